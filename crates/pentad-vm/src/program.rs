//! A verified program.

use crate::source::Location;

/// A verified program.
pub struct Program;

impl Program {
    pub(crate) fn location(&self, _position: usize) -> Option<Location> {
        None
    }
}
