//! The record of one call.

/// Where a call returns to.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    /// The instruction to go on with.
    pub resume: u32,
    /// The caller's first register.
    pub base: u32,
    /// The caller's register for the result.
    pub result: u16,
}
