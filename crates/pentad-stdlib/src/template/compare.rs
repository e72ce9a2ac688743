//! The conditions of a template, which convert almost nothing.

use super::describe;
use crate::scalar;
use alloc::format;
use pentad_vm::{BinaryOperator, ErrorKind, Fault, Kind, Library, Result, Runtime, Value};

/// How near to 0 or 1 a number must be to equal a bool.
const TOLERANCE: f64 = 1e-6;

pub(super) fn binary(runtime: &mut Runtime<'_>, operator: BinaryOperator, left: Value, right: Value) -> Result<Value> {
    if !operator.is_comparison() {
        return (Library::EMPTY.binary)(runtime, operator, left, right);
    }
    let is_equality = matches!(operator, BinaryOperator::Equal | BinaryOperator::NotEqual);
    let is_number = |kind| matches!(kind, Kind::Int(_) | Kind::Unsigned(_) | Kind::Big | Kind::Float(_));
    let order = match (left.kind(), right.kind()) {
        (Kind::Version(left), Kind::Version(right)) => Some(Some(left.cmp(&right))),
        (Kind::Bool(truth), Kind::Float(number)) if is_equality => {
            Some(((f64::from(truth) - number).abs() < TOLERANCE).then_some(core::cmp::Ordering::Equal))
        }
        (Kind::Bool(_), Kind::Big) if is_equality => Some(None),
        (Kind::Text, Kind::Text) | (Kind::Bool(_), Kind::Bool(_) | Kind::Int(_) | Kind::Unsigned(_)) if is_equality => {
            scalar::order(&runtime.heap, left, right)?
        }
        #[cfg(feature = "python")]
        (Kind::Big, other) | (other, Kind::Big) if is_number(other) => {
            return (crate::python::SEL.binary)(runtime, operator, left, right);
        }
        (first, second) if is_number(first) && is_number(second) => scalar::order(&runtime.heap, left, right)?,
        _ => None,
    };
    order.map(|order| Value::bool(operator.holds(order))).ok_or_else(|| mismatch(operator, left, right))
}

#[cold]
fn mismatch(operator: BinaryOperator, left: Value, right: Value) -> Fault {
    let message = format!("`{}` cannot compare {} with {}", operator.spelling(), describe(left), describe(right));
    let fault = Fault::new(ErrorKind::Type, message);
    match (left.kind(), right.kind()) {
        (Kind::Version(_), _) => fault.with_help("write a version with a `v` and no quotes, as in `v5.23.0`"),
        (Kind::Text, Kind::Version(_)) => {
            fault.with_help("give the variable as a version: `{\"$version\": \"5.23.0\"}` in JSON, or `v5.23.0`")
        }
        (Kind::Text, Kind::Text) | (Kind::Bool(_), Kind::Bool(_)) => fault.with_help("use `==` or `!=`"),
        _ => fault,
    }
}

pub(super) fn truth(_: &mut Runtime<'_>, value: Value) -> Result<bool> {
    match value.kind() {
        Kind::Bool(truth) => Ok(truth),
        _ => Err(Fault::new(ErrorKind::Type, format!("a name on its own must be a boolean, not {}", describe(value)))
            .with_help("compare it with a value, as in `count > 0` or `label != \"\"`")),
    }
}
