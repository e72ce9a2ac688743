//! Output, warnings, time and files

use crate::{
    callback::{Callback, Destructor, failed},
    engine::Engine,
    failure::Error,
    pointer::{Handle, In, Owned},
    source::Source,
    status::{PENTAD_ERROR_INCLUDE, Status},
};
use pentad::{ErrorKind, Result};
use std::{
    cell::RefCell,
    ffi::{CString, c_char, c_void},
    time::Duration,
};

/// Takes a line that a script prints, with its line end and without a terminator. It borrows the text.
pub type Sink = Option<extern "C-unwind" fn(text: *const c_char, length: usize, data: *mut c_void) -> Status>;

/// Takes a warning, which it borrows. Returning its status makes it the error that ends the run.
pub type WarningHandler = Option<extern "C-unwind" fn(warning: *const Error, data: *mut c_void) -> Status>;

/// Waits, or returns `PENTAD_SUSPENDED`.
pub type Sleeper = Option<extern "C-unwind" fn(microseconds: u64, data: *mut c_void) -> Status>;

/// Gives the time, or random bits.
pub type NumberSource = Option<extern "C-unwind" fn(data: *mut c_void) -> u64>;

/// Finds the include `name`, which the file `from` of the template `root` asks for. It borrows the names, and makes a
/// source, which Pentad frees. It must give one file the same name each time, so that a cycle is seen.
pub type Loader = Option<
    extern "C-unwind" fn(
        name: *const c_char,
        from: *const c_char,
        root: *const c_char,
        source: *mut Owned<Source>,
        data: *mut c_void,
    ) -> Status,
>;

/// Sends what scripts print to a callback, and not to C's `stdout`. It takes `data`.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_on_output(
    engine: Handle<Engine>,
    callback: Sink,
    data: *mut c_void,
    destroy: Destructor,
) -> Status {
    let sink = Callback::new(callback, data, destroy).map(|callback| {
        move |text: &[u8]| {
            callback
                .invoke(|sink, data| sink(text.as_ptr().cast(), text.len(), data), |status| failed("printing", status))
        }
    });
    engine.edit(|engine| Ok(engine.on_output(sink?)))
}

/// A C warning handler as a closure for the Rust API.
pub(crate) fn warning_handler(
    callback: Callback<extern "C-unwind" fn(*const Error, *mut c_void) -> Status>,
) -> impl Fn(pentad::Error) -> Result<()> + Send + Sync {
    move |warning| {
        let warning = RefCell::new(Error::new(warning));
        callback.invoke(
            |handle, data| handle(&*warning.borrow(), data),
            |status| {
                let (warning, other) = (&mut *warning.borrow_mut(), failed("the warning handler", status));
                if warning.status() == status { std::mem::replace(&mut warning.inner, other) } else { other }
            },
        )
    }
}

/// Sends fscript's soft failures, which are otherwise ignored, to a callback. It takes `data`.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_on_warning(
    engine: Handle<Engine>,
    callback: WarningHandler,
    data: *mut c_void,
    destroy: Destructor,
) -> Status {
    let handler = Callback::new(callback, data, destroy).map(warning_handler);
    engine.edit(|engine| Ok(engine.on_warning(handler?)))
}

/// Has a callback do the waiting for fscript's `sleep_ms`. It takes `data`. By default the thread sleeps, at a step for
/// each microsecond, and can be interrupted.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_on_sleep(
    engine: Handle<Engine>,
    callback: Sleeper,
    data: *mut c_void,
    destroy: Destructor,
) -> Status {
    let sleeper = Callback::new(callback, data, destroy).map(|callback| {
        move |length: Duration| {
            let microseconds = length.as_micros().try_into().unwrap_or(u64::MAX);
            callback.invoke(|sleep, data| sleep(microseconds, data), |status| failed("sleeping", status))
        }
    });
    engine.edit(|engine| Ok(engine.on_sleep(sleeper?)))
}

fn numbers(callback: NumberSource, data: *mut c_void, destroy: Destructor) -> Result<impl Fn() -> u64 + Send + Sync> {
    Callback::new(callback, data, destroy).map(|callback| move || (callback.function)(callback.data()))
}

/// Has a callback give the microseconds since 1970, and not the system's clock. It takes `data`.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_clock(
    engine: Handle<Engine>,
    callback: NumberSource,
    data: *mut c_void,
    destroy: Destructor,
) -> Status {
    let now = numbers(callback, data, destroy).map(|next| move || Duration::from_micros(next()));
    engine.edit(|engine| Ok(engine.clock(now?)))
}

/// Sets the seconds by which local time is ahead of UTC, for fscript's `date_time_create`. The default is zero.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_utc_offset(engine: Handle<Engine>, seconds: i32) -> Status {
    engine.edit(|engine| Ok(engine.utc_offset(seconds)))
}

/// Has a callback give random bits. It takes `data`. The default generator is fast, and not fit for secrets.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_random(
    engine: Handle<Engine>,
    callback: NumberSource,
    data: *mut c_void,
    destroy: Destructor,
) -> Status {
    let next = numbers(callback, data, destroy);
    engine.edit(|engine| Ok(engine.random(next?)))
}

/// Lets templates include files from a folder and those below it, besides the template's own. The path is copied.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_include_folder(engine: Handle<Engine>, path: In<c_char>) -> Status {
    engine.edit(|engine| Ok(engine.include_folder(path.path("path")?)))
}

/// Has a callback find templates' includes, in place of the file system. It takes `data`.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_on_include(
    engine: Handle<Engine>,
    callback: Loader,
    data: *mut c_void,
    destroy: Destructor,
) -> Status {
    let loader = Callback::new(callback, data, destroy).map(|callback| {
        move |include: pentad::Include<'_>| {
            let missing =
                || pentad::Error::new(ErrorKind::Include, format!("cannot find the include `{}`", include.name));
            let terminate = |name: &str| CString::new(name).map_err(|_| missing());
            let (name, from, root) = (terminate(include.name)?, terminate(include.from)?, terminate(include.main)?);
            let mut source = None;
            callback.invoke(
                |load, data| load(name.as_ptr(), from.as_ptr(), root.as_ptr(), &raw mut source, data),
                |status| if status == PENTAD_ERROR_INCLUDE { missing() } else { failed("loading the include", status) },
            )?;
            source.map(|source| source.0).ok_or_else(missing)
        }
    });
    engine.edit(|engine| Ok(engine.on_include(loader?)))
}

/// Reads files without a byte-order mark in this encoding, such as "gbk" or "windows-1252". The label is not kept.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_encoding(engine: Handle<Engine>, label: In<c_char>) -> Status {
    engine.edit(|engine| engine.encoding(label.text("label")?))
}
