//! What any value is as a number or as a condition.

use super::scan::{self, Written};
use pentad_vm::{Dialect, Heap, IntegerType, Kind, Result, Runtime, Value};

/// The result of most soft failures.
pub const ZERO: Value = Value::int(0);
/// The result of most functions that change something.
pub const TRUE: Value = Value::bool(true);
/// Digits that are read in about the time of an instruction.
const DIGITS_PER_STEP: usize = 4;

/// Whether the running script is fscript2. Without that feature this is a constant, and its branches leave the image.
#[inline]
pub fn is_current(runtime: &Runtime<'_>) -> bool {
    cfg!(feature = "fscript2") && runtime.library.dialect == Dialect::Current
}

/// The kind that fscript sees. It has no big integers, so one from another language is a `u64` or a float.
#[inline]
pub fn kind(heap: &Heap, value: Value) -> Kind {
    match value.kind() {
        Kind::Big => narrowed(heap.big(value).unwrap_or_default()),
        Kind::Unset => Kind::None,
        kind => kind,
    }
}

#[cold]
fn narrowed(bytes: &[u8]) -> Kind {
    match (bytes.split_first_chunk(), bytes.split_last()) {
        (Some((low, [0])), _) => Kind::Unsigned(u64::from_le_bytes(*low)),
        (_, Some((&top, rest))) => {
            // A double overflows within this many bytes, so the others cannot matter.
            let leading = rest.iter().rev().take(130);
            Kind::Float(leading.fold(f64::from(top as i8), |sum, &byte| sum * 256.0 + f64::from(byte)))
        }
        _ => Kind::Int(0),
    }
}

/// A size or a count as fscript's `u32`.
pub fn count(number: usize) -> Value {
    Value::sized(IntegerType::U32, number as i64)
}

/// The bytes of a string that is about to be read as a number.
fn numeral<'a>(heap: &'a Heap, value: &'a Value) -> Result<&'a [u8]> {
    let text = heap.text(value).unwrap_or_default();
    heap.charge(text.len() / DIGITS_PER_STEP)?;
    Ok(text)
}

fn written(runtime: &Runtime<'_>, value: Value) -> Result<Written> {
    Ok(Written::read(numeral(&runtime.heap, &value)?, is_current(runtime)))
}

/// The value as an `f64`.
#[inline]
pub fn to_f64(runtime: &Runtime<'_>, value: Value) -> Result<f64> {
    Ok(match kind(&runtime.heap, value) {
        Kind::Float(number) => number,
        Kind::Int(number) => number as f64,
        Kind::Unsigned(number) => number as f64,
        Kind::Bool(truth) => u8::from(truth).into(),
        Kind::Text => scan::float(numeral(&runtime.heap, &value)?),
        _ => 0.0,
    })
}

/// The value as an `f32`. One that is an `f32` already keeps its bits.
pub fn to_f32(runtime: &Runtime<'_>, value: Value) -> Result<f32> {
    value.as_single().map_or_else(|| Ok(to_f64(runtime, value)? as f32), Ok)
}

/// The value as an `i64`.
#[inline]
pub fn to_i64(runtime: &Runtime<'_>, value: Value) -> Result<i64> {
    Ok(match kind(&runtime.heap, value) {
        Kind::Int(number) => number,
        Kind::Float(number) => number as i64,
        Kind::Unsigned(number) => number as i64,
        Kind::Bool(truth) => truth.into(),
        Kind::Text => written(runtime, value)?.signed(),
        _ => 0,
    })
}

/// The value as a `u64`, whose low bits are also what the value is when it is stored in a narrower unsigned type.
pub fn to_u64(runtime: &Runtime<'_>, value: Value) -> Result<u64> {
    Ok(match kind(&runtime.heap, value) {
        Kind::Float(number) if number > 0.0 => number as u64,
        Kind::Text => written(runtime, value)?.unsigned(),
        _ => to_i64(runtime, value)? as u64,
    })
}

/// The value as an `i32`.
#[inline]
pub fn to_i32(runtime: &Runtime<'_>, value: Value) -> Result<i32> {
    Ok(match kind(&runtime.heap, value) {
        Kind::Float(number) if is_current(runtime) => number as i32,
        // Out of range, this is what the original gives on a PC.
        Kind::Float(number) => i32::try_from(number as i64).unwrap_or(i32::MIN),
        Kind::Text => match written(runtime, value)? {
            decimal @ Written::Decimal { .. } if is_current(runtime) => {
                decimal.signed().clamp(i32::MIN.into(), i32::MAX.into()) as i32
            }
            other => other.signed() as i32,
        },
        _ => to_i64(runtime, value)? as i32,
    })
}

/// The value as a size or an offset, which cannot be negative.
#[inline]
pub fn to_size(runtime: &Runtime<'_>, value: Value) -> Result<usize> {
    let number = match value.kind() {
        Kind::Unsigned(_) => i64::MAX,
        _ => to_i64(runtime, value)?,
    };
    Ok(usize::try_from(number.max(0)).unwrap_or(usize::MAX))
}

/// The value as an index into `length` items, counted from the end if it is negative. It may still be out of range.
#[inline]
pub fn to_index(runtime: &Runtime<'_>, value: Value, length: usize) -> Result<i64> {
    Ok(match (value.kind(), to_i64(runtime, value)?) {
        (Kind::Unsigned(_), _) => i64::MAX,
        (_, index @ ..0) => index + length as i64,
        (_, index) => index,
    })
}

/// What the function named after an integer type makes of the value.
pub fn to_integer(runtime: &Runtime<'_>, integer_type: IntegerType, value: Value) -> Result<Value> {
    let bits = match integer_type {
        IntegerType::I64 => to_i64(runtime, value)?,
        IntegerType::U64 => to_u64(runtime, value)? as i64,
        IntegerType::U32 if value.is_text() || !is_current(runtime) => to_u64(runtime, value)? as i64,
        _ => to_i32(runtime, value)?.into(),
    };
    Ok(Value::sized(integer_type, bits))
}

/// The value as a condition.
pub fn truth(runtime: &mut Runtime<'_>, value: Value) -> Result<bool> {
    Ok(match kind(&runtime.heap, value) {
        Kind::Bool(truth) => truth,
        Kind::Int(number) => number as i32 != 0,
        Kind::Unsigned(number) => number as i32 != 0,
        Kind::Float(number) => number.abs() >= 1.0,
        Kind::Text => match runtime.heap.text(&value).unwrap_or_default() {
            [b'f' | b'F', ..] => false,
            b"" | b"0" => !is_current(runtime),
            _ => true,
        },
        Kind::None => false,
        _ => true,
    })
}

/// An optional argument as a condition.
pub fn flag(runtime: &mut Runtime<'_>, argument: Option<&Value>, default: bool) -> Result<bool> {
    argument.map_or(Ok(default), |&value| truth(runtime, value))
}

/// Where a search found something, or -1.
pub fn position(found: Option<usize>) -> Value {
    Value::int(found.map_or(-1, |index| index as i64))
}
