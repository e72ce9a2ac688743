//! Refuses a second use of an engine or a context, where C would have a data race or an alias.

use crate::{
    failure::failure,
    status::{PENTAD_ERROR_BUSY, PENTAD_ERROR_INTERNAL},
};
use pentad::{Error, Result};
use std::sync::{RwLock, TryLockError};

/// A lock that never waits, since the holder may be a run further up this thread's stack.
pub(crate) struct Guarded<T> {
    /// Empty once closed.
    content: RwLock<Option<T>>,
    noun: &'static str,
}

impl<T> Guarded<T> {
    pub(crate) fn new(noun: &'static str, content: T) -> Self {
        Self { content: RwLock::new(Some(content)), noun }
    }

    pub(crate) fn read<R>(&self, work: impl FnOnce(&T) -> R) -> Result<R>
    where
        T: Sync,
    {
        let content = self.content.try_read().map_err(|cause| self.refusal(&cause))?;
        content.as_ref().map(work).ok_or_else(|| self.busy())
    }

    #[inline]
    pub(crate) fn write<R>(&self, work: impl FnOnce(&mut T) -> Result<R>) -> Result<R> {
        let mut content = self.content.try_write().map_err(|cause| self.refusal(&cause))?;
        work(content.as_mut().ok_or_else(|| self.busy())?)
    }

    /// Drops the content under the lock, so that a destructor which comes back to it is refused.
    pub(crate) fn close(&self) -> Result<()> {
        let mut content = match self.content.try_write() {
            Ok(content) => content,
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => return Err(self.busy()),
        };
        *content = None;
        Ok(())
    }

    #[cold]
    fn busy(&self) -> Error {
        failure(PENTAD_ERROR_BUSY, format!("the {} is in use", self.noun)).with_help(
            "a callback reaches its context through its `pentad_call`, and each thread needs its own context",
        )
    }

    #[cold]
    fn refusal<G>(&self, cause: &TryLockError<G>) -> Error {
        match cause {
            TryLockError::WouldBlock => self.busy(),
            TryLockError::Poisoned(_) => {
                failure(PENTAD_ERROR_INTERNAL, format!("the {} met a bug in Pentad, and can only be freed", self.noun))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::failure::{guard, replace_last};

    #[test]
    fn a_panic_becomes_a_status_and_leaves_only_freeing() {
        let guarded = Guarded::new("context", 0);
        assert_eq!(guard(|| guarded.write(|_| panic!("on purpose"))), PENTAD_ERROR_INTERNAL);
        assert_eq!(replace_last(None).unwrap().inner.message(), "a bug in Pentad: on purpose");
        assert_eq!(guard(|| guarded.write(|_| Ok(()))), PENTAD_ERROR_INTERNAL);
        assert!(guarded.close().is_ok());
    }
}
