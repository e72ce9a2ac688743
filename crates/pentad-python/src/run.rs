//! Runs a script as a good citizen of the interpreter: other threads go on, and Ctrl-C stops it.
//!
//! A run goes in slices. The GIL is released while the script only computes, and kept while it calls back, since
//! taking it again for each call would cost a whole switch interval whenever another thread is busy.

use crate::error::carry;
use pentad::{Context, Error, ErrorKind, FromValue, Limit, Progress, Script};
use pyo3::prelude::*;
use std::{
    cell::Cell,
    time::{Duration, Instant},
};

/// Some microseconds of work, which is all that most runs need.
const SLICE: u64 = 4096;
/// How long a run goes without looking for signals and letting other threads in: twice CPython's switch interval.
const PATIENCE: Duration = Duration::from_millis(10);

thread_local! {
    /// Whether the script has called Python in this slice.
    static HAS_CALLED: Cell<bool> = const { Cell::new(false) };
    /// When signals were last looked for.
    static LAST_LOOK: Cell<Option<Instant>> = const { Cell::new(None) };
    /// What a signal handler raised, until the run that it ends has unwound.
    static SIGNAL: Cell<Option<PyErr>> = const { Cell::new(None) };
    /// How much longer the innermost run may sleep.
    static SLEEP_LEFT: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

/// Runs a script to its end.
pub fn run<T: FromValue + Send>(py: Python<'_>, context: &mut Context, script: &Script) -> pentad::Result<T> {
    context.set_watcher(is_signalled);
    let outer = SLEEP_LEFT.replace(Duration::from_micros(context.engine().limit(Limit::Steps)));
    let result = context.start(script).and_then(|()| drive(py, context));
    SLEEP_LEFT.set(outer);
    result.map_err(|error| SIGNAL.take().map_or(error, carry))
}

fn drive<T: FromValue + Send>(py: Python<'_>, context: &mut Context) -> pentad::Result<T> {
    let mut progress = slice(context)?;
    loop {
        progress = match progress {
            Progress::Done(result) => return Ok(result),
            _ if HAS_CALLED.get() => watched_slice(context)?,
            _ => py.detach(|| {
                loop {
                    match watched_slice(context) {
                        Ok(Progress::Paused) if !HAS_CALLED.get() => {}
                        progress => break progress,
                    }
                }
            })?,
        };
    }
}

fn slice<T: FromValue>(context: &mut Context) -> pentad::Result<Progress<T>> {
    HAS_CALLED.set(false);
    context.resume(SLICE)
}

fn watched_slice<T: FromValue>(context: &mut Context) -> pentad::Result<Progress<T>> {
    if is_signalled() { Err(Error::new(ErrorKind::Interrupted, "a signal arrived")) } else { slice(context) }
}

/// If it is time to, lets other threads in and runs signal handlers. True if one of those raised.
fn is_signalled() -> bool {
    if LAST_LOOK.get().is_some_and(|last| last.elapsed() < PATIENCE) {
        return false;
    }
    let signal = Python::attach(|py| {
        py.detach(|| ());
        py.check_signals()
    });
    LAST_LOOK.set(Some(Instant::now()));
    signal.map_err(|signal| SIGNAL.set(Some(signal))).is_err()
}

/// Runs Python code for a script. Its exception ends the run and reaches the caller unchanged.
pub fn call_back<T>(work: impl FnOnce(Python<'_>) -> PyResult<T>) -> pentad::Result<T> {
    let result = Python::attach(work);
    // Set afterwards, since the callback may have run a script of its own.
    HAS_CALLED.set(true);
    result.map_err(carry)
}

/// Waits for a script, by `time.sleep`. A run may sleep a microsecond for each step of its limit.
pub fn sleep(length: Duration) -> pentad::Result<()> {
    let left = SLEEP_LEFT.get().checked_sub(length);
    SLEEP_LEFT.set(left.ok_or_else(|| Error::new(ErrorKind::Limit(Limit::Steps), "the script sleeps too long"))?);
    call_back(|py| py.import("time")?.call_method1("sleep", (length.as_secs_f64(),)).map(drop))
}
