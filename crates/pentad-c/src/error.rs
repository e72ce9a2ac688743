//! Errors

use crate::{
    failure::{self, Error, failure, guard},
    pointer::{In, Out},
    status::{PENTAD_ERROR_HOST, PENTAD_OK, PENTAD_SUSPENDED, Status},
};
use std::{ffi::c_char, panic::AssertUnwindSafe};

/// A stretch of a script's text. Its pointers are borrowed from wherever it came from.
#[repr(C)]
#[derive(Default)]
pub struct Position {
    /// The name of the script or included file.
    file: *const c_char,
    /// The line on which it starts, from 1.
    line: usize,
    /// The column in characters at which it starts, from 1.
    column: usize,
    /// Its offset in the file's text, in bytes.
    offset: usize,
    /// The text of the stretch, without a terminator.
    text: *const c_char,
    /// The length of that, in bytes.
    length: usize,
}

impl Position {
    pub(crate) fn new(position: &pentad::Position, file: *const c_char) -> Self {
        let (span, line, column) = (position.span(), position.line(), position.column());
        let text = &position.source()[span.clone()];
        Self { file, line, column, offset: span.start, text: text.as_ptr().cast(), length: text.len() }
    }
}

fn part<T: Into<String>>(error: In<Error>, pick: impl FnOnce(&Error) -> T) -> *const c_char {
    let text = std::panic::catch_unwind(AssertUnwindSafe(|| error.optional().map(|error| error.lend(pick(error)))));
    text.ok().flatten().unwrap_or(c"".as_ptr())
}

/// Why this thread's latest failed call failed, or null if none has. It is borrowed until another call fails, and
/// inside a callback no longer than until that returns. The functions below take null as an error with nothing in it.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_last_error() -> *const Error {
    failure::last()
}

/// The status of an error, or the kind of a warning.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_error_status(error: In<Error>) -> Status {
    error.optional().map_or(PENTAD_OK, Error::status)
}

/// The error as one line, `file:line:column: message`. Borrowed from the error.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_error_text(error: In<Error>) -> *const c_char {
    part(error, |error| error.inner.to_string())
}

/// What went wrong, without the position. Its wording may change between releases. Borrowed from the error.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_error_message(error: In<Error>) -> *const c_char {
    part(error, |error| error.inner.message().to_owned())
}

/// How to fix it, or an empty text. Borrowed from the error.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_error_help(error: In<Error>) -> *const c_char {
    part(error, |error| error.inner.help().unwrap_or_default().to_owned())
}

/// The unknown name or missing key that it is about, or an empty text. Borrowed from the error.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_error_subject(error: In<Error>) -> *const c_char {
    part(error, |error| error.inner.subject().unwrap_or_default().to_owned())
}

/// Several lines with the source, a caret and the fix, in terminal colours if asked. Borrowed from the error.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_error_report(error: In<Error>, colored: bool) -> *const c_char {
    part(error, |error| error.inner.report(colored))
}

/// As `pentad_error_report`, headed as a warning. Borrowed from the error.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_error_report_as_warning(error: In<Error>, colored: bool) -> *const c_char {
    part(error, |error| error.inner.report_as_warning(colored))
}

/// Where it happened, at depth 0, and at greater depths the calls and includes that led there. False if there is no
/// such position. The position borrows from the error.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_error_position(error: In<Error>, depth: usize, position: Out<Position>) -> bool {
    let found = error.optional().and_then(|error| {
        let place = error.inner.position().into_iter().chain(error.inner.trace()).nth(depth)?;
        Some(Position::new(&place, error.lend(place.file())))
    });
    position.write_found(found)
}

/// Makes this the last error and gives its status, for a callback to return. The message is copied, and the engine
/// adds the position. A status that is not a failure becomes `PENTAD_ERROR_HOST`.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_fail(status: Status, message: In<c_char>) -> Status {
    let status = if (PENTAD_OK..=PENTAD_SUSPENDED).contains(&status) { PENTAD_ERROR_HOST } else { status };
    // `strerror` may give another encoding, and the failure matters more than its spelling.
    guard(|| Err(failure(status, String::from_utf8_lossy(message.bytes(usize::MAX, "message")?))))
}
