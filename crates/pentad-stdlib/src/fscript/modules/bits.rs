//! The `bits` module: single bits of an integer.

use crate::fscript::{
    convert::to_i64,
    data::Scalar,
    failure::bad_index,
    operators::{Word, not_an_integer},
};
use pentad_vm::{Intrinsic, Module, Native, Result, Runtime, Value};

/// The functions.
pub const MODULE: Module = Module { name: "bits", natives: NATIVES };

const NATIVES: &[Native] = &[
    Native::new("bit_get", "integer, bit", "Whether the bit is set. Bit 0 is the lowest.", |runtime, arguments| {
        with_bit(runtime, arguments, |word, mask| Value::bool(word.bits & mask != 0))
    })
    .known_as(Intrinsic::Bit),
    Native::new("bit_set", "integer, bit", "The integer with the bit set, in the same type.", |runtime, arguments| {
        with_bit(runtime, arguments, |word, mask| word.with(word.bits | mask))
    }),
    Native::new(
        "bit_clear",
        "integer, bit",
        "The integer with the bit cleared, in the same type.",
        |runtime, arguments| with_bit(runtime, arguments, |word, mask| word.with(word.bits & !mask)),
    ),
    Native::new(
        "bit_toggle",
        "integer, bit",
        "The integer with the bit inverted, in the same type.",
        |runtime, arguments| with_bit(runtime, arguments, |word, mask| word.with(word.bits ^ mask)),
    ),
];

/// Gives undefined unless the first argument is an integer that has the bit.
fn with_bit(runtime: &mut Runtime<'_>, arguments: &[Value], apply: fn(Word, i64) -> Value) -> Result<Value> {
    let (value, bit) = (arguments[0], to_i64(runtime, arguments[1])?);
    let width = 8 * Scalar::of(value).map_or(0, Scalar::width);
    match Word::of(runtime, value)? {
        Some(word) if (0..width as i64).contains(&bit) => return Ok(apply(word, 1 << bit)),
        Some(_) => bad_index(runtime, bit, width)?,
        None => not_an_integer(runtime, value)?,
    };
    Ok(Value::NONE)
}
