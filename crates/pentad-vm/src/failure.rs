//! A failed instruction.

use crate::{fault::Fault, runtime::Runtime, source::Location};

/// A fault, and what may still be done about it.
pub(crate) struct Failure {
    pub fault: Fault,
    pub can_retry: bool,
    pub can_suspend: bool,
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self { fault, can_retry: true, can_suspend: false }
    }
}

impl Failure {
    #[cold]
    pub fn of(mut fault: Fault, runtime: &Runtime<'_>) -> Self {
        if let (None, Some(Location { source, span })) = (&fault.source, runtime.location()) {
            (fault.source, fault.span) = (Some(source), Some(span));
        }
        Self { fault, can_retry: !runtime.is_committed, can_suspend: runtime.can_suspend }
    }
}
