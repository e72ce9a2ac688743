//! The functions whose meaning is the first edition's own. It computes in `f64`, and a dotted name is one flat key.

use super::{
    convert::{TRUE, to_f32},
    failure::unknown_name,
    name::{Name, set_flat, without_dollar},
    operators::{binary, sum},
    shared::{clamp, extreme, number, real},
    text::contents,
};
use crate::float;
use core::cmp::Ordering;
use pentad_vm::{BinaryOperator, Intrinsic, Kind, Module, Native, Result, Role, Runtime, Value};

/// The functions.
pub const MODULE: Module = Module { name: "fscript only", natives: NATIVES };

const NATIVES: &[Native] = &[
    Native::new("float", "value", "The value as an f64.", number).known_as(Intrinsic::ToDouble),
    Native::new("f32", "value", "The value as an f32. A bool gives 0.", |runtime, arguments| {
        let is_bool = matches!(arguments[0].kind(), Kind::Bool(_));
        Ok(Value::single(if is_bool { 0.0 } else { to_f32(runtime, arguments[0])? }))
    }),
    Native::new("len", "text", "The bytes in a string, or 0 for any other value.", |runtime, arguments| {
        Ok(Value::int(contents(&runtime.heap, &arguments[0]).len() as i64))
    })
    .known_as(Intrinsic::Length),
    Native::new(
        "sum",
        "first, more..",
        "The sum as an f64, or the joined text if any value is a string.",
        |runtime, arguments| {
            let total = sum(runtime, arguments)?;
            if total.is_text() { Ok(total) } else { number(runtime, &[total]) }
        },
    ),
    Native::new("sub", "left, right", "The difference, as an f64.", |runtime, arguments| {
        binary(runtime, BinaryOperator::Subtract, arguments[0], arguments[1])
    }),
    Native::new("round", "number", "The nearest whole f64, with halves away from zero.", |runtime, arguments| {
        real(runtime, arguments, float::round)
    })
    .known_as(Intrinsic::Real(float::round)),
    Native::new("floor", "number", "Rounds down, to an f64.", |runtime, arguments| {
        real(runtime, arguments, float::floor)
    })
    .known_as(Intrinsic::Real(float::floor)),
    Native::new("ceil", "number", "Rounds up, to an f64.", |runtime, arguments| real(runtime, arguments, float::ceil))
        .known_as(Intrinsic::Real(float::ceil)),
    Native::new("abs", "number", "The magnitude, as an f64.", |runtime, arguments| real(runtime, arguments, f64::abs))
        .known_as(Intrinsic::Real(f64::abs)),
    Native::new("min", "left, right", "The smaller, as an f64.", |runtime, arguments| {
        number(runtime, &[extreme(runtime, arguments, Ordering::Less)?])
    })
    .known_as(Intrinsic::Plain),
    Native::new("max", "left, right", "The larger, as an f64.", |runtime, arguments| {
        number(runtime, &[extreme(runtime, arguments, Ordering::Greater)?])
    })
    .known_as(Intrinsic::Plain),
    Native::new("clamp", "number, low, high", "The number kept within its bounds, as an f64.", |runtime, arguments| {
        clamp(runtime, arguments).and_then(|chosen| number(runtime, &[chosen]))
    })
    .known_as(Intrinsic::Plain),
    Native::new("@remainder", "left, right", "The call form of `%`.", |runtime, arguments| {
        binary(runtime, BinaryOperator::Remainder, arguments[0], arguments[1]).and_then(|rest| number(runtime, &[rest]))
    }),
    Native::new("@get", "name", "Reads a variable that may be missing.", |runtime, arguments| {
        let name = Name::of(runtime, arguments[0])?;
        Ok(runtime.variable(without_dollar(&name))?.unwrap_or(Value::NONE))
    }),
    Native::new("@read", "name", "Reads a variable as a bare name does.", |runtime, arguments| {
        let name = Name::of(runtime, arguments[0])?;
        runtime.variable(without_dollar(&name))?.map_or_else(|| unknown_name(runtime, Role::Variable, &name), Ok)
    }),
    Native::new("@set", "name, value", "Writes a variable.", |runtime, arguments| {
        set(runtime, arguments[0], arguments[1])
    }),
    Native::new("@unset", "name", "Removes a variable.", |runtime, arguments| set(runtime, arguments[0], Value::UNSET)),
];

fn set(runtime: &mut Runtime<'_>, variable: Value, value: Value) -> Result<Value> {
    let name = Name::of(runtime, variable)?;
    set_flat(runtime, without_dollar(&name), value).map(|()| TRUE)
}
