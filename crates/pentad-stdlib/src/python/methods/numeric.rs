//! The methods of ints and floats.

use crate::{
    float,
    python::{
        codec,
        convert::bytes_from_items,
        error::{error, wrong_count},
        integer::{Integer, allow_bits, expect_index, expect_size},
        number::expect_float,
        text::{Text, expect_str},
    },
};
use alloc::format;
use num_bigint::{BigInt, Sign};
use pentad_vm::{Heap, Kind, Result, Runtime, Value};

pub(super) fn bit_length(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    Ok(Value::int(Integer::expect(&runtime.heap, arguments[0])?.bits() as i64))
}

pub(super) fn bit_count(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    Ok(Value::int(Integer::expect(&runtime.heap, arguments[0])?.big().magnitude().count_ones() as i64))
}

pub(super) fn is_integer(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    expect_float(&runtime.heap, arguments[0])
        .map(|number| Value::bool(number.is_finite() && number == float::trunc(number)))
}

/// `hex` of a float or of bytes.
pub(super) fn hex(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let Kind::Float(number) = arguments[0].kind() else { return codec::hex(runtime, arguments) };
    if arguments.len() > 1 {
        return Err(wrong_count("hex", 0, Some(0), arguments.len() - 1));
    }
    let (sign, bits) = (if number.is_sign_negative() { "-" } else { "" }, number.abs().to_bits());
    let (exponent, fraction) = ((bits >> 52) as i32, bits & ((1 << 52) - 1));
    runtime.heap.new_text(match number {
        _ if !number.is_finite() => format!("{number}").to_ascii_lowercase(),
        0.0 => format!("{sign}0x0.0p+0"),
        _ => format!("{sign}0x{}.{fraction:013x}p{:+}", exponent.min(1), exponent.max(1) - 1023),
    })
}

fn is_big_endian(heap: &Heap, order: Option<&Value>) -> Result<bool> {
    match order.map(|order| expect_str(heap, order)).transpose()? {
        None | Some(b"big") => Ok(true),
        Some(b"little") => Ok(false),
        Some(_) => Err(error!(Value, "byteorder must be either 'little' or 'big'")),
    }
}

pub(super) fn to_bytes(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let heap = &mut runtime.heap;
    let (number, length) = (Integer::expect(heap, arguments[0])?, arguments.get(1).copied().unwrap_or(Value::int(1)));
    let (is_negative_length, is_big_endian) = (expect_index(heap, length)? < 0, is_big_endian(heap, arguments.get(2))?);
    if is_negative_length {
        return Err(error!(Value, "length argument must be non-negative"));
    }
    if number.is_negative() {
        return Err(error!(Overflow, "can't convert negative int to unsigned"));
    }
    let (used, mut output) = (number.bits().div_ceil(8) as usize, heap.buffer());
    let zeros =
        expect_size(heap, length)?.checked_sub(used).ok_or_else(|| error!(Overflow, "int too big to convert"))?;
    output.push(&number.big().magnitude().to_bytes_le()[..used])?;
    output.push_repeated(&[0], zeros)?;
    if is_big_endian {
        output.as_mut_slice().reverse();
    }
    heap.finish_bytes(output)
}

pub(super) fn from_bytes(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let is_big_endian = is_big_endian(&runtime.heap, arguments.get(2))?;
    let bytes = bytes_from_items(runtime, arguments[1])?;
    let heap = &mut runtime.heap;
    let mut bytes = Text::read(heap, &bytes)?.detach(heap)?;
    if is_big_endian {
        bytes.as_mut_slice().reverse();
    }
    let highest = bytes.iter().rposition(|&byte| byte != 0).unwrap_or(0);
    allow_bits(heap, 8 * highest as u64)?;
    Integer::from(BigInt::from_bytes_le(Sign::Plus, bytes.get(..=highest).unwrap_or_default())).store(heap)
}
