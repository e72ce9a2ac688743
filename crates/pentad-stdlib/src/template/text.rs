//! The text of values, and the end of a file's output.

use super::describe;
use crate::decimal::{self, Digits};
use alloc::format;
use pentad_vm::{Buffer, ErrorKind, Fault, Heap, Kind, Request, Result, Runtime, Value};

pub(super) fn write(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let value = printable(runtime, arguments[0])?;
    runtime.edit_output(|heap, output| write_value(heap, output, value))?;
    Ok(Value::NONE)
}

pub(super) fn join(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let (value, mut end) = (printable(runtime, arguments[1])?, runtime.heap.buffer());
    write_value(&runtime.heap, &mut end, value)?;
    runtime.heap.append(arguments[0], &end)
}

pub(super) fn mark(runtime: &mut Runtime<'_>, _: &[Value]) -> Result<Value> {
    Ok(Value::int(runtime.output().len() as i64))
}

pub(super) fn trim(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let length = runtime.output().len();
    if matches!(arguments[0].kind(), Kind::Int(mark) if mark < length as i64) && runtime.output().ends_with(b"\n") {
        runtime.edit_output(|_, output| {
            output.truncate(length - 1);
            Ok(())
        })?;
    }
    Ok(Value::NONE)
}

/// Lets an object of the host give its own text.
#[inline]
fn printable(runtime: &mut Runtime<'_>, value: Value) -> Result<Value> {
    match value.kind() {
        Kind::Foreign => Ok(runtime.request(value, Request::Text)?.unwrap_or(value)),
        _ => Ok(value),
    }
}

#[inline]
fn write_value(heap: &Heap, output: &mut Buffer, value: Value) -> Result<()> {
    match value.kind() {
        Kind::Text => output.push(heap.text(&value).unwrap_or_default()),
        Kind::Int(number) => output.push(&*Digits::signed(number)),
        Kind::Unsigned(number) => output.push(&*Digits::unsigned(number)),
        Kind::Float(number) => write_float(output, number),
        Kind::Bool(truth) => output.push(if truth { "True" } else { "False" }),
        Kind::Version([major, rest @ ..]) => {
            output.push(&*Digits::unsigned(major.into()))?;
            rest.into_iter().try_for_each(|part| output.push(".").and(output.push(&*Digits::unsigned(part.into()))))
        }
        #[cfg(feature = "python")]
        Kind::Big => {
            let bytes = heap.big(value).unwrap_or_default();
            // Finding the digits takes a pass over the number for each word of it.
            heap.charge((bytes.len() / 8).saturating_mul(bytes.len() / 8))?;
            output.push(crate::python::integer_text(bytes))
        }
        _ => Err(Fault::new(ErrorKind::Type, format!("a placeholder cannot show {}", describe(value)))
            .with_help("give it a string, a number, a boolean or a version")),
    }
}

/// Writes C's `%f`. Numbers of everyday size are rounded exactly in 128 bits, which is far quicker than the general way.
fn write_float(output: &mut Buffer, number: f64) -> Result<()> {
    const MILLION: u64 = 1_000_000;
    if number != 0.0 && !(1e-9..1e12).contains(&number.abs()) {
        return decimal::write_fixed(output, number, 6);
    }
    let bits = number.abs().to_bits();
    let scaled = u128::from(bits & ((1 << 52) - 1) | 1 << 52) * u128::from(MILLION);
    let shift = (1075 - (bits >> 52)).min(127);
    // Adding just under a half, and one more where the result would be odd, sends ties to even.
    let millionths = ((scaled + (1 << (shift - 1)) - 1 + (scaled >> shift & 1)) >> shift) as u64;
    if number.is_sign_negative() {
        output.push("-")?;
    }
    output.push(&*Digits::unsigned(millionths / MILLION))?;
    output.push(".")?;
    output.push(&Digits::unsigned(MILLION + millionths % MILLION)[1..])
}

#[cfg(test)]
mod tests {
    use super::*;
    use pentad_vm::Limits;

    #[test]
    fn the_quick_way_rounds_as_the_general_one() {
        let heap = Heap::new(Limits::DEFAULT);
        let ties = (-600..600).map(|count| f64::from(count) / 128.0);
        let spread = (0..4000).map(|power| 1e-10 * 1.0137_f64.powi(power));
        for number in ties.chain(spread).chain([-0.0, 0.9999995, 5e-7, f64::NAN]) {
            let (mut quick, mut general) = (heap.buffer(), heap.buffer());
            write_float(&mut quick, number).unwrap();
            decimal::write_fixed(&mut general, number, 6).unwrap();
            assert_eq!(*quick, *general, "{number}");
        }
    }
}
