//! State that threads share, guarded by the GIL. A mutex would add a tenth to the time of a short expression.

use pyo3::Python;
use std::cell::{RefCell, RefMut};

/// A value that one caller at a time may change.
pub struct Shared<T>(RefCell<T>);

// SAFETY: the module declares that it needs the GIL, and the borrow flag is only touched with the GIL held: `borrow`
// takes the proof of that, and its guard, which is not `Send`, is dropped within the same call from Python. The flag
// keeps other threads from the value while the GIL is released in between.
#[expect(unsafe_code)]
unsafe impl<T: Send> Sync for Shared<T> {}

impl<T> Shared<T> {
    pub const fn new(value: T) -> Self {
        Self(RefCell::new(value))
    }

    /// The value, unless a caller further out or on another thread has it.
    #[inline]
    pub fn borrow<'a>(&'a self, _: Python<'a>) -> Option<RefMut<'a, T>> {
        self.0.try_borrow_mut().ok()
    }
}
