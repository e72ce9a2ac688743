//! The value rules of eve: Python's comparisons and truth, and nothing else.
//!
//! A device that runs rules links only this, so it formats nothing. Values other than scalars go to sel's rules in a
//! build that has them.

use crate::scalar;
use pentad_vm::{BinaryOperator, Dialect, ErrorKind, Fault, Kind, Library, Result, Role, Runtime, Value};

/// The rules of eve.
pub static LIBRARY: Library =
    Library { id: 1, dialect: Dialect::Python, binary, truth, unknown_name, ..Library::EMPTY };

#[cfg(feature = "python")]
const FALLBACK: &Library = &crate::python::SEL;
#[cfg(not(feature = "python"))]
const FALLBACK: &Library = &Library::EMPTY;

fn binary(runtime: &mut Runtime<'_>, operator: BinaryOperator, left: Value, right: Value) -> Result<Value> {
    if !(operator.is_comparison() && is_scalar(left) && is_scalar(right)) {
        return (FALLBACK.binary)(runtime, operator, left, right);
    }
    let order = match scalar::order(&runtime.heap, left, right)? {
        Some(order) => order,
        None if matches!(operator, BinaryOperator::Equal | BinaryOperator::NotEqual) => {
            (left == right).then_some(core::cmp::Ordering::Equal)
        }
        None => {
            let words = ["`", operator.spelling(), "` cannot compare ", describe(left), " with ", describe(right)];
            return Err(Fault::new(ErrorKind::Type, words.concat()));
        }
    };
    Ok(Value::bool(operator.holds(order)))
}

fn is_scalar(value: Value) -> bool {
    matches!(value.kind(), Kind::None | Kind::Bool(_) | Kind::Int(_) | Kind::Unsigned(_) | Kind::Float(_) | Kind::Text)
}

fn describe(scalar: Value) -> &'static str {
    match scalar.kind() {
        Kind::None => "null",
        Kind::Bool(_) => "a boolean",
        Kind::Text => "a string",
        _ => "a number",
    }
}

fn truth(runtime: &mut Runtime<'_>, value: Value) -> Result<bool> {
    scalar::truth(&runtime.heap, value).map_or_else(|| (FALLBACK.truth)(runtime, value), Ok)
}

fn unknown_name(_: &mut Runtime<'_>, role: Role, name: &[u8]) -> Result<Value> {
    let mut fault = role.unknown(name);
    if let (Role::Variable, Some(name)) = (role, &fault.subject) {
        fault.message = ["unknown variable `$", name, "`"].concat();
    }
    Err(fault)
}
