//! User data

use crate::{
    failure::{failure, replace_last},
    pointer::null,
    status::{PENTAD_ERROR_HOST, PENTAD_OK, PENTAD_PAUSED, PENTAD_SUSPENDED, Status},
};
use pentad::{Error, ErrorKind, Limit, Result};
use std::{cell::Cell, ffi::c_void};

/// Frees user data. A function that takes `data` and `destroy` owns the data from then on, even if it fails: `destroy`
/// is called exactly once, when the last engine, context or value that could use the data is gone, on the thread that
/// let go of it. Either may be null.
pub type Destructor = Option<extern "C-unwind" fn(data: *mut c_void)>;

/// A pointer of the host, with its destructor.
pub(crate) struct UserData {
    pub(crate) pointer: *mut c_void,
    destroy: Destructor,
}

// SAFETY: the pointer is only handed back, and by the header, callbacks must suit the threads that reach them.
unsafe impl Send for UserData {}
// SAFETY: as above.
unsafe impl Sync for UserData {}

impl UserData {
    pub(crate) fn new(pointer: *mut c_void, destroy: Destructor) -> Self {
        Self { pointer, destroy }
    }
}

impl Drop for UserData {
    fn drop(&mut self) {
        if let Some(destroy) = self.destroy {
            destroy(self.pointer);
        }
    }
}

/// A function of the host, with its user data. Its type unwinds so that a C++ exception aborts and is not undefined.
pub(crate) struct Callback<F> {
    pub(crate) function: F,
    data: UserData,
}

/// How deep callbacks may run scripts that call callbacks. Such recursion is up to the script, and on the native stack.
const DEEPEST: u32 = 64;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
}

impl<F: Copy> Callback<F> {
    /// Takes the data before anything can fail, so that it is destroyed if something does.
    pub(crate) fn new(function: Option<F>, data: *mut c_void, destroy: Destructor) -> Result<Self> {
        let data = UserData::new(data, destroy);
        Ok(Self { function: function.ok_or_else(|| null("callback"))?, data })
    }

    pub(crate) fn data(&self) -> *mut c_void {
        self.data.pointer
    }

    /// Calls the function. If it fails and leaves no last error with that status, `unexplained` makes the error.
    pub(crate) fn invoke(
        &self,
        call: impl FnOnce(F, *mut c_void) -> Status,
        unexplained: impl FnOnce(Status) -> Error,
    ) -> Result<()> {
        let depth = DEPTH.get();
        if depth == DEEPEST {
            let message = format!("callbacks that run scripts are nested {DEEPEST} deep");
            return Err(Error::new(ErrorKind::Limit(Limit::Calls), message));
        }
        DEPTH.set(depth + 1);
        let earlier = replace_last(None);
        let status = call(self.function, self.data());
        let own = replace_last(earlier);
        DEPTH.set(depth);
        match status {
            PENTAD_OK => Ok(()),
            PENTAD_SUSPENDED => Err(Error::suspend()),
            _ => Err(own.filter(|own| own.status() == status).map_or_else(|| unexplained(status), |own| own.inner)),
        }
    }
}

/// The error of a callback that gave no message.
pub(crate) fn failed(what: &str, status: Status) -> Error {
    failure(
        if status == PENTAD_PAUSED { PENTAD_ERROR_HOST } else { status },
        format!("{what} failed with status {status}"),
    )
}
