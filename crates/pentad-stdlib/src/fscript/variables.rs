//! What a whole name means in fscript2: a constant, a path into a variable's object, or one flat key.

use super::{
    convert::TRUE,
    failure::unknown_name,
    member::{self, is_object},
    name::{Name, set_flat, without_dollar},
    path,
};
use pentad_vm::{Field, Kind, Result, Role, Runtime, Value};

/// The names after `RET_`, in the order of their values.
const RESULT_CODES: &str = "OK OOM FAIL NOT_IMPL QUIT FOUND BUSY REMOVE REPEAT NOT_FOUND DONE STOP SKIP CONTINUE \
    OBJECT_CHANGED ITEMS_CHANGED BAD_PARAMS TIMEOUT CRC IO EOS NOT_MODIFIED NO_PERMISSION";

/// The value of `fconsts.PI` or of a `RET_` constant.
pub fn constant(name: &[u8]) -> Option<Value> {
    if name == b"fconsts.PI" {
        #[allow(clippy::approx_constant, reason = "the original has only these digits")]
        return Some(Value::float(3.141_592_6));
    }
    let code = name.strip_prefix(b"RET_")?;
    RESULT_CODES.split(' ').position(|known| known.as_bytes() == code).map(|number| Value::int(number as i64))
}

/// The object that a dotted name starts at, and the path into it. `global.` belongs to the variable's name.
fn root<'a>(runtime: &mut Runtime<'_>, name: &'a [u8]) -> Result<Option<(Value, &'a [u8])>> {
    let Some((_, path)) = path::split(name.strip_prefix(b"global.").unwrap_or(name)) else { return Ok(None) };
    let value = runtime.variable(&name[..name.len() - path.len() - 1])?;
    Ok(value.filter(|&value| is_object(&runtime.heap, value)).map(|object| (object, path)))
}

/// The value of a name, if it has one.
pub fn get(runtime: &mut Runtime<'_>, name: &[u8]) -> Result<Option<Value>> {
    let name = without_dollar(name);
    if let Some(value) = constant(name) {
        return Ok(Some(value));
    }
    match root(runtime, name)? {
        Some((object, path)) => path::get(runtime, object, path),
        None => runtime.variable(name),
    }
}

/// The value of a name as a script's text has it: without one, undefined after `$` and the name's own text otherwise.
pub fn read(runtime: &mut Runtime<'_>, name: &[u8]) -> Result<Value> {
    match get(runtime, name)? {
        Some(value) => Ok(value),
        None if name.starts_with(b"$") => Ok(Value::NONE),
        None => unknown_name(runtime, Role::Variable, name),
    }
}

/// Gives a name a value, or with [`Value::UNSET`] removes it.
pub fn set(runtime: &mut Runtime<'_>, name: &[u8], value: Value) -> Result<Value> {
    let name = without_dollar(name);
    match root(runtime, name)? {
        Some((object, path)) if value.is_unset() => path::remove(runtime, object, path).map(drop),
        Some((object, path)) => path::set(runtime, object, path, value).map(drop),
        None => set_flat(runtime, name, value),
    }?;
    Ok(TRUE)
}

/// Reads one part of a dotted name.
pub fn get_field(runtime: &mut Runtime<'_>, field: Field) -> Result<Value> {
    if field.object.kind() == Kind::Map
        && field.name.is_text()
        && let Some(value) = runtime.heap.map_get(field.object, field.name)?
    {
        return Ok(value);
    }
    let name = Name::of(runtime, field.name)?;
    match member::get(runtime, field.object, &name)? {
        Some(value) => Ok(value),
        None if field.path == Value::NONE => Ok(Value::NONE),
        None => Name::of(runtime, field.path).and_then(|whole| read(runtime, &whole)),
    }
}

/// Writes the last part of a dotted name.
pub fn set_field(runtime: &mut Runtime<'_>, field: Field, value: Value) -> Result<()> {
    if field.path == Value::NONE || is_object(&runtime.heap, field.object) {
        let name = Name::of(runtime, field.name)?;
        return path::set(runtime, field.object, &name, value).map(drop);
    }
    let whole = Name::of(runtime, field.path)?;
    set(runtime, &whole, value).map(drop)
}
