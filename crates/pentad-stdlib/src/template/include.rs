//! Keeps includes within their limits, whether they were compiled ahead or named by data.
//!
//! The run's notes are a list: the bytes of source used so far, then the name of each file that is being rendered.

use alloc::{format, string::String, vec};
use pentad_vm::{ErrorKind, Fault, Kind, Limit, Result, Runtime, Value};

/// The ways in which an include can fail to compile. Compiled files hold the positions.
const FAILURES: [ErrorKind; 8] = [
    ErrorKind::Include,
    ErrorKind::Syntax,
    ErrorKind::Host,
    ErrorKind::Format,
    ErrorKind::Limit(Limit::Source),
    ErrorKind::Limit(Limit::Nesting),
    ErrorKind::Limit(Limit::Includes),
    ErrorKind::Limit(Limit::Memory),
];

/// The first argument of `@fail` for an error of this kind.
pub fn failure_code(kind: ErrorKind) -> Value {
    Value::int(FAILURES.iter().position(|&failure| failure == kind).unwrap_or(0) as i64)
}

pub(super) fn fail(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let text = |index: usize| runtime.heap.text(&arguments[index]).map(|text| String::from_utf8_lossy(text).into());
    let kind = usize::try_from(count(arguments[0])).ok().and_then(|code| FAILURES.get(code));
    let mut fault = Fault::new(kind.copied().unwrap_or(ErrorKind::Include), text(1).unwrap_or_else(String::new));
    (fault.subject, fault.help) = (text(2), text(3));
    Err(fault)
}

pub(super) fn enter(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    if runtime.heap.items(runtime.notes).is_none_or(<[Value]>::is_empty) {
        runtime.notes = runtime.heap.new_list(vec![Value::int(0)])?;
    }
    let (notes, heap) = (runtime.notes, &mut runtime.heap);
    let (items, name) = (heap.items(notes).unwrap_or_default(), heap.text(&arguments[0]).unwrap_or_default());
    let (used, open) = (count(items[0]).saturating_add(count(arguments[1])), &items[1..]);
    heap.charge(open.len())?;
    if open.iter().any(|file| heap.text(file) == Some(name)) {
        let name = String::from_utf8_lossy(name);
        return Err(Fault::new(ErrorKind::Include, format!("`{name}` includes itself")).with_subject(name));
    }
    if open.len() > heap.limits.includes as usize {
        return Err(Fault::limit(Limit::Includes));
    }
    if used > heap.limits.source.into() {
        return Err(Fault::limit(Limit::Source));
    }
    let items = heap.edit_list(notes, 1)?;
    items[0] = Value::int(used as i64);
    items.push(arguments[0]);
    Ok(Value::NONE)
}

pub(super) fn leave(runtime: &mut Runtime<'_>, _: &[Value]) -> Result<Value> {
    let notes = runtime.notes;
    runtime.heap.edit_list(notes, 0)?.pop();
    Ok(Value::NONE)
}

fn count(value: Value) -> u64 {
    match value.kind() {
        Kind::Int(number) => number.unsigned_abs(),
        _ => 0,
    }
}
