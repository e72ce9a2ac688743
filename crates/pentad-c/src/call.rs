//! Inside a callback

use crate::{
    callback::{Callback, UserData, failed},
    error::Position,
    failure::{failure, guard},
    pointer::{Handle, In, Out},
    status::{PENTAD_ERROR_BUSY, Status},
    value::{Storage, Value},
};
use pentad::{Error, ErrorKind, FromValue, Result};
use std::{
    cell::RefCell,
    ffi::{c_char, c_void},
    time::Duration,
};

/// A call from a script to the host. A callback borrows it until it returns.
pub struct Call<'a, 'b, 'c> {
    count: usize,
    state: RefCell<State<'a, 'b, 'c>>,
}

/// A call as C holds it, which is for no longer than its true lifetimes.
pub(crate) type LentCall = Call<'static, 'static, 'static>;

/// A function, operator, command or computed variable. It gives its result with `pentad_return`, or else none.
///
/// It returns `PENTAD_OK`, `PENTAD_SUSPENDED`, or a failure: from `pentad_fail`, or from a call of its own that failed.
pub type Function = Option<extern "C-unwind" fn(call: *mut LentCall, data: *mut c_void) -> Status>;

pub(crate) enum Caller<'a, 'b, 'c> {
    Script(&'a mut pentad::Call<'b, 'c>),
    /// A request to an object, which has a name and arguments but no context.
    Request(&'a str, &'a [pentad::Value]),
}

struct State<'a, 'b, 'c> {
    caller: Caller<'a, 'b, 'c>,
    /// What the callback has borrowed.
    storage: Storage,
    result: Option<pentad::Value>,
}

impl<F: Copy> Callback<F> {
    /// Has the callback answer a call, and gives what it passed to `pentad_return`.
    pub(crate) fn answer(
        &self,
        caller: Caller<'_, '_, '_>,
        run: impl FnOnce(F, *mut LentCall, *mut c_void) -> Status,
    ) -> Result<Option<pentad::Value>> {
        let count = match &caller {
            Caller::Script(call) => call.count(),
            Caller::Request(_, arguments) => arguments.len(),
        };
        let call = Call { count, state: RefCell::new(State { caller, storage: Storage::default(), result: None }) };
        self.invoke(
            |function, data| run(function, (&raw const call).cast_mut().cast(), data),
            |status| match call.state.borrow().caller.name() {
                "" => failed("an object", status),
                name => failed(&format!("`{name}`"), status),
            },
        )?;
        Ok(call.state.into_inner().result)
    }
}

/// A C function as a closure for the Rust API.
pub(crate) fn host_function(
    callback: Callback<extern "C-unwind" fn(*mut LentCall, *mut c_void) -> Status>,
) -> impl Fn(&mut pentad::Call<'_, '_>) -> Result<Option<pentad::Value>> + Send + Sync {
    move |call| callback.answer(Caller::Script(call), |function, call, data| function(call, data))
}

impl<'b, 'c> Caller<'_, 'b, 'c> {
    fn name(&self) -> &str {
        match self {
            Self::Script(call) => call.name(),
            Self::Request(name, _) => name,
        }
    }

    fn script(&mut self) -> Result<&mut pentad::Call<'b, 'c>> {
        match self {
            Self::Script(call) => Ok(call),
            Self::Request(..) => Err(Error::new(ErrorKind::Usage, "a request to an object has no context")),
        }
    }

    /// An argument as a `T`. For an object, `convert` stands in for the engine's own conversion.
    fn argument<T: FromValue>(
        &mut self,
        index: usize,
        expected: &str,
        convert: fn(&pentad::Value) -> Option<T>,
    ) -> Result<T> {
        match self {
            Self::Script(call) => call.argument(index),
            Self::Request(name, arguments) => {
                convert(arguments.get(index).unwrap_or(&pentad::Value::None)).ok_or_else(|| {
                    let place = index.saturating_add(1);
                    Error::new(ErrorKind::Type, format!("argument {place} of `{name}`: expected {expected}"))
                })
            }
        }
    }
}

impl Handle<LentCall> {
    fn with<T>(&self, work: impl FnOnce(&mut State<'static, 'static, 'static>) -> Result<T>) -> Result<T> {
        let state = self.get("call")?.state.try_borrow_mut();
        work(&mut *state.map_err(|_| failure(PENTAD_ERROR_BUSY, "the call is in use"))?)
    }
}

/// The error for reading a variable that has no value.
pub(crate) fn unset(name: &str) -> Error {
    Error::new(ErrorKind::UnknownVariable, format!("the variable `{name}` has no value"))
}

/// Gives the callback's result, which is copied at once and so may point to the callback's own stack.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_return(call: Handle<LentCall>, result: Value) -> Status {
    guard(|| call.with(|state| result.read().map(|result| state.result = Some(result))))
}

/// The name that the script used, or null for a null call. Borrowed until the callback returns.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_call_name(call: Handle<LentCall>) -> In<c_char> {
    call.with(|state| Ok(state.storage.lend_text(state.caller.name()).data)).unwrap_or_default()
}

/// The number of arguments, or 0 for a null call.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_call_count(call: Handle<LentCall>) -> usize {
    call.optional().map_or(0, |call| call.count)
}

/// Fails unless the number of arguments is from `minimum` to `maximum`. When a function returns this failure or one of
/// the next four, fscript treats it as its own functions' wrong arguments: a warning, and the result 0.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_call_expect(call: Handle<LentCall>, minimum: usize, maximum: usize) -> Status {
    guard(|| {
        call.with(|state| match &mut state.caller {
            Caller::Script(call) => call.expect_count(minimum, maximum),
            Caller::Request(_, arguments) if (minimum..=maximum).contains(&arguments.len()) => Ok(()),
            Caller::Request(name, arguments) => {
                Err(Error::new(ErrorKind::Arguments, format!("`{name}` cannot take {} arguments", arguments.len())))
            }
        })
    })
}

/// The argument at `index`, from 0, which must be a bool.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_call_bool(call: Handle<LentCall>, index: usize, boolean: Out<bool>) -> Status {
    boolean.fill("boolean", || call.with(|state| state.caller.argument(index, "bool", pentad::Value::as_bool)))
}

/// An argument that must be an integer or a whole float, since fscript's `*` and `/` always give floats.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_call_int(call: Handle<LentCall>, index: usize, integer: Out<i64>) -> Status {
    let whole = |value: &pentad::Value| {
        let float = || value.as_float().filter(|number| number.fract() == 0.0);
        value.as_int().or_else(|| (float()? as i128).try_into().ok())
    };
    integer.fill("integer", || call.with(|state| state.caller.argument(index, "int", whole)))
}

/// An argument that must be a float or an integer.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_call_float(call: Handle<LentCall>, index: usize, number: Out<f64>) -> Status {
    number.fill("number", || call.with(|state| state.caller.argument(index, "float", pentad::Value::as_float)))
}

/// An argument that must be text, borrowed until the callback returns. `length` may be null; text that holds a zero
/// byte is then refused, so that it is never taken for a shorter one.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_call_text(
    call: Handle<LentCall>,
    index: usize,
    text: Out<In<c_char>>,
    length: Out<usize>,
) -> Status {
    length.write(0);
    text.fill("text", || {
        call.with(|State { caller, storage, .. }| {
            let text = caller.argument(index, "text", |value| value.as_str().map(String::from))?;
            if !length.is_wanted() && text.contains('\0') {
                let message = format!("argument {} of `{}`: the text holds a zero byte", index + 1, caller.name());
                return Err(Error::new(ErrorKind::Value, message));
            }
            length.write(text.len());
            Ok(storage.lend_text(text).data)
        })
    })
}

/// An argument of any type, borrowed until the callback returns. One that was not given is none.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_call_argument(call: Handle<LentCall>, index: usize, value: Out<Value>) -> Status {
    value.fill("value", || {
        call.with(|state| Ok(state.storage.lend(state.caller.argument(index, "any", |value| Some(value.clone()))?)))
    })
}

/// Reads a variable of the running context, borrowed until the callback returns. One without a value gives
/// `PENTAD_ERROR_UNKNOWN_VARIABLE`. This and the next five need a context, which a request to an object lacks.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_call_get(call: Handle<LentCall>, name: In<c_char>, value: Out<Value>) -> Status {
    value.fill("value", || {
        let name = name.text("name")?;
        call.with(|state| Ok(state.storage.lend(state.caller.script()?.get(name)?.ok_or_else(|| unset(name))?)))
    })
}

/// Writes a variable of the running context. The value is copied.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_call_set(call: Handle<LentCall>, name: In<c_char>, value: Value) -> Status {
    guard(|| call.with(|state| state.caller.script()?.set(name.text("name")?, value.read()?)))
}

/// What was given to `pentad_context_set_data`, or null. The context still owns it.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_call_context_data(call: Handle<LentCall>) -> *mut c_void {
    let data = call.with(|state| Ok(state.caller.script()?.data::<UserData>().map(|data| data.pointer)));
    data.ok().flatten().unwrap_or_default()
}

/// Counts the callback's own work towards the step limit. It fails if that is reached or the run is interrupted.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_call_charge(call: Handle<LentCall>, steps: usize) -> Status {
    guard(|| call.with(|state| state.caller.script()?.charge(steps)))
}

/// Waits as fscript's `sleep_ms` does; see `pentad_engine_on_sleep`.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_call_sleep(call: Handle<LentCall>, microseconds: u64) -> Status {
    guard(|| call.with(|state| state.caller.script()?.sleep(Duration::from_micros(microseconds))))
}

/// Where in the script the call is, borrowed until the callback returns. False if that is not known.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_call_position(call: Handle<LentCall>, position: Out<Position>) -> bool {
    let found = call.with(|State { caller, storage, .. }| {
        // The running script keeps the text alive.
        Ok(caller.script()?.position().map(|place| Position::new(&place, storage.lend_text(place.file()).data.raw())))
    });
    position.write_found(found.ok().flatten())
}
