//! Soft failures, which warn and let the script go on, and the last error that fscript2 keeps.

use super::{
    convert::{ZERO, is_current},
    text::{contents, type_name},
};
use crate::decimal::Digits;
use alloc::string::String;
use pentad_vm::{ErrorKind, Fault, Location, Object, Request, Result, Role, Runtime, Value};

/// Why an error was recorded. Each number is that of a `RET_` constant.
#[derive(Clone, Copy)]
pub enum Cause {
    Assertion = 2,
    UnknownName = 9,
    ArgumentCount = 16,
}

/// The last error, kept in the run's notes. Its message, line and column are worked out only if the script asks.
pub struct LastError {
    pub cause: Cause,
    /// The name of the variable or function.
    pub subject: Value,
    pub location: Option<Location>,
}

impl Object for LastError {
    fn type_name(&self) -> &'static str {
        "error"
    }

    fn values(&self) -> &[Value] {
        core::slice::from_ref(&self.subject)
    }
}

/// Keeps an error for `get_last_error`.
pub fn record(runtime: &mut Runtime<'_>, cause: Cause, subject: Value) -> Result<()> {
    if !is_current(runtime) {
        return Ok(());
    }
    let (error, notes) = (LastError { cause, subject, location: runtime.location() }, runtime.notes);
    if runtime.heap.object::<LastError>(notes).is_some() {
        return runtime.heap.edit_object(notes, 0, |last| *last = error);
    }
    runtime.notes = runtime.heap.new_object(error)?;
    Ok(())
}

/// Warns, and gives 0.
#[cold]
pub fn soft(runtime: &mut Runtime<'_>, kind: ErrorKind, parts: &[&str]) -> Result<Value> {
    runtime.warn(|| Fault::new(kind, parts.concat()))?;
    Ok(ZERO)
}

/// Warns that `found` is not the `expected` kind of argument, and gives 0.
#[cold]
pub fn wrong_type(runtime: &mut Runtime<'_>, expected: &str, found: Value) -> Result<Value> {
    soft(runtime, ErrorKind::Type, &["expected ", expected, ", found ", type_name(&runtime.heap, found)])
}

/// Warns that an index is not one of `size` items, and gives 0.
#[cold]
pub fn bad_index(runtime: &mut Runtime<'_>, index: i64, size: usize) -> Result<Value> {
    let (index, size) = (Digits::signed(index), Digits::unsigned(size as u64));
    soft(runtime, ErrorKind::Index, &["index ", ascii(&index), " is out of range for a size of ", ascii(&size)])
}

/// Digits as part of a message.
pub fn ascii(digits: &Digits) -> &str {
    // Messages need these chunks anyway, and `from_utf8` would be more code for firmware.
    digits.utf8_chunks().next().map_or("", |chunk| chunk.valid())
}

/// The start of a name, for a warning. A computed name can be any length, and a loop can warn on every pass.
pub fn shown(runtime: &Runtime<'_>, name: Value) -> String {
    String::from_utf8_lossy(clipped(contents(&runtime.heap, &name))).into_owned()
}

fn clipped(name: &[u8]) -> &[u8] {
    &name[..name.len().min(200)]
}

/// Records and reports a call of the function `name` with `count` arguments, and gives what such a call gives.
#[cold]
pub fn wrong_count(runtime: &mut Runtime<'_>, name: Value, count: usize) -> Result<Value> {
    record(runtime, Cause::ArgumentCount, name)?;
    let (name, library) = (shown(runtime, name), runtime.library);
    runtime.warn(|| {
        let (digits, noun) = (Digits::unsigned(count as u64), if count == 1 { " argument" } else { " arguments" });
        let fault = Fault::new(ErrorKind::Arguments, ["`", &name, "` does not take ", ascii(&digits), noun].concat());
        match library.native(name.as_bytes()) {
            #[cfg(feature = "help")]
            Some(native) => fault.with_help(["call it as `", native.name, "(", native.parameters, ")`"].concat()),
            _ => fault,
        }
    })?;
    Ok(if name == "join" { Value::bool(false) } else { ZERO })
}

/// What a name without a value stands for: its own text.
pub fn unknown_name(runtime: &mut Runtime<'_>, role: Role, name: &[u8]) -> Result<Value> {
    let text = runtime.heap.new_text(name)?;
    // An unknown function is reported when it is called.
    if role == Role::Variable {
        record(runtime, Cause::UnknownName, text)?;
        runtime.warn(|| {
            let mut fault = role.unknown(clipped(name));
            fault.message.push_str(", read as its own text");
            fault
        })?;
    }
    Ok(text)
}

/// Whether the original has this function in a module that reaches outside the script.
fn reaches_outside(name: &str) -> bool {
    const STARTS: &str = "file_ path_ fs_ istream_ ostream_ iostream_ app_conf require widget_ window_ locale_ theme_";
    const NAMES: &str = "open close back back_to_home quit tr send_key prompt mem_dump";
    let name = name.as_bytes();
    let words = |list: &'static str| list.as_bytes().split(|&byte| byte == b' ');
    name.ends_with(b"_timer") || words(STARTS).any(|start| name.starts_with(start)) || words(NAMES).any(|it| it == name)
}

/// Calls what is not a function: a host's object that may know what to do, or the text of a name that nobody provides.
pub fn call(runtime: &mut Runtime<'_>, callee: Value, arguments: &[Value]) -> Result<Value> {
    if !callee.is_text() {
        let answer = ask(runtime, callee, Request::Call(arguments))?;
        return answer.map_or_else(|| wrong_type(runtime, "a function", callee), Ok);
    }
    let name = shown(runtime, callee);
    runtime.warn(|| {
        if !(cfg!(feature = "help") && reaches_outside(&name)) {
            return Role::Function.unknown(name.as_bytes());
        }
        Fault::new(
            ErrorKind::UnknownFunction,
            ["`", &name, "` reaches outside the script and is left to the host"].concat(),
        )
        .with_help(["a host adds it with `Engine::function(\"", &name, "\", ..)`"].concat())
    })?;
    Ok(ZERO)
}

/// Puts a request to a host's object. Any other value has no answer, and a refusal is a soft failure.
pub fn ask(runtime: &mut Runtime<'_>, object: Value, request: Request<'_>) -> Result<Option<Value>> {
    if runtime.heap.foreign(object).is_none() {
        return Ok(None);
    }
    match runtime.request(object, request) {
        Err(fault) if !fault.is_fatal() => runtime.warn(|| fault).map(|()| None),
        answer => answer,
    }
}

/// Gives `work` a copy of the object behind an argument, unless that is not the `expected` type.
#[inline]
pub fn with_object<T: Object + Copy>(
    runtime: &mut Runtime<'_>,
    argument: Value,
    expected: &str,
    work: impl FnOnce(&mut Runtime<'_>, T) -> Result<Value>,
) -> Result<Value> {
    match runtime.heap.object::<T>(argument) {
        Some(&object) => work(runtime, object),
        None => wrong_type(runtime, expected, argument),
    }
}
