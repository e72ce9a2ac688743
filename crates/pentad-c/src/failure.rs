//! Turns errors and panics into statuses, and keeps each thread's last error.

use crate::status::{KINDS, PENTAD_ERROR_HOST, PENTAD_ERROR_INTERNAL, PENTAD_OK, Status};
use pentad::{ErrorKind, Result};
use std::{
    cell::RefCell,
    collections::BTreeMap,
    error::Error as _,
    ffi::{CString, c_char},
    fmt,
    panic::{AssertUnwindSafe, catch_unwind},
};

/// An error or a warning. It is only ever borrowed, and so is each text that it gives.
pub struct Error {
    pub(crate) inner: pentad::Error,
    texts: RefCell<BTreeMap<String, CString>>,
}

impl Error {
    pub(crate) fn new(inner: pentad::Error) -> Self {
        Self { inner, texts: RefCell::default() }
    }

    pub(crate) fn status(&self) -> Status {
        let own = self.inner.source().and_then(|cause| cause.downcast_ref::<OwnStatus>()).map(|own| own.0);
        let listed = || KINDS.iter().find(|(_, kind)| *kind == self.inner.kind()).map(|&(status, _)| status);
        own.or_else(listed).unwrap_or(PENTAD_ERROR_HOST)
    }

    /// A C string that lives as long as the error. A zero byte is spelled out, so that it hides nothing.
    pub(crate) fn lend(&self, text: impl Into<String>) -> *const c_char {
        let terminate = |text: &String| CString::new(text.replace('\0', "\\0")).unwrap_or_default();
        self.texts.borrow_mut().entry(text.into()).or_insert_with_key(terminate).as_ptr()
    }
}

/// A status that no [`ErrorKind`] stands for. As an error's cause, it passes through a script unchanged.
#[derive(Debug)]
struct OwnStatus(Status);

impl fmt::Display for OwnStatus {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "status {}", self.0)
    }
}

impl std::error::Error for OwnStatus {}

/// An error that has this status.
#[cold]
pub(crate) fn failure(status: Status, message: impl Into<String>) -> pentad::Error {
    match KINDS.iter().find(|&&(listed, _)| listed == status) {
        Some(&(_, kind)) => pentad::Error::new(kind, message),
        None => pentad::Error::host(OwnStatus(status)).with_message(message),
    }
}

/// An error for a number that is none of an enumeration's constants.
#[cold]
pub(crate) fn unknown_constant(number: i32, enumeration: &str) -> pentad::Error {
    pentad::Error::new(ErrorKind::Usage, format!("{number} is not a `{enumeration}` that can be used here"))
}

thread_local! {
    static LAST: RefCell<Option<Box<Error>>> = const { RefCell::new(None) };
}

/// Replaces this thread's last error. A thread that is ending has none.
pub(crate) fn replace_last(error: Option<Box<Error>>) -> Option<Box<Error>> {
    LAST.try_with(|last| last.replace(error)).ok().flatten()
}

/// This thread's last error, or null.
pub(crate) fn last() -> *const Error {
    LAST.try_with(|last| last.borrow().as_deref().map(std::ptr::from_ref)).ok().flatten().unwrap_or_default()
}

/// Does the work of an exported function, so that no panic reaches C.
#[inline]
pub(crate) fn guard(work: impl FnOnce() -> Result<()>) -> Status {
    // What a panic leaves half done is behind a lock, which it poisons.
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(())) => PENTAD_OK,
        Ok(Err(error)) => record(error),
        Err(panic) => {
            let reason = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            record(failure(PENTAD_ERROR_INTERNAL, format!("a bug in Pentad: {}", reason.unwrap_or("it panicked"))))
        }
    }
}

#[cold]
fn record(error: pentad::Error) -> Status {
    let error = Box::new(Error::new(error));
    let status = error.status();
    replace_last(Some(error));
    status
}
