//! Universal Binary JSON, draft 12: a marker byte before each value, and numbers in big-endian order.

use super::{
    document::{Input, Refusal, brackets, children, with_key},
    text,
};
use crate::{
    decimal::Digits,
    fscript::{convert::kind, text::contents},
};
use pentad_vm::{Buffer, Heap, Kind, Result, Value};

/// Reads one value. What follows it is ignored, as a buffer is often longer than its content.
pub fn read(input: &mut Input<'_>) -> Result<Value, Refusal> {
    let marker = read_marker(input)?;
    read_value(input, marker, 0)
}

fn skip_padding(input: &mut Input<'_>) {
    input.take_while(|byte| byte == b'N');
}

fn read_marker(input: &mut Input<'_>) -> Result<u8, Refusal> {
    skip_padding(input);
    Ok(input.take(1)?[0])
}

fn read_bits(input: &mut Input<'_>, width: usize) -> Result<u64, Refusal> {
    Ok(input.take(width)?.iter().fold(0, |bits, &byte| bits << 8 | u64::from(byte)))
}

/// The integer after a marker, if that is an integer's.
fn read_integer(input: &mut Input<'_>, marker: u8) -> Result<Option<i64>, Refusal> {
    Ok(Some(match marker {
        b'i' => (read_bits(input, 1)? as i8).into(),
        b'U' => read_bits(input, 1)? as i64,
        b'I' => (read_bits(input, 2)? as i16).into(),
        b'l' => (read_bits(input, 4)? as i32).into(),
        b'L' => read_bits(input, 8)? as i64,
        _ => return Ok(None),
    }))
}

fn read_length(input: &mut Input<'_>) -> Result<usize, Refusal> {
    let marker = read_marker(input)?;
    read_integer(input, marker)?.and_then(|length| length.try_into().ok()).ok_or(Refusal::Expected("a length"))
}

fn read_counted<'a>(input: &mut Input<'a>) -> Result<&'a [u8], Refusal> {
    read_length(input).and_then(|length| input.take(length))
}

fn read_string(input: &mut Input<'_>) -> Result<Value, Refusal> {
    let text = read_counted(input)?;
    Ok(input.heap.new_text(text)?)
}

fn read_value(input: &mut Input<'_>, marker: u8, depth: u32) -> Result<Value, Refusal> {
    if matches!(marker, b'[' | b'{') {
        read_container(input, marker == b'{', depth)
    } else {
        read_scalar(input, marker)
    }
}

fn read_scalar(input: &mut Input<'_>, marker: u8) -> Result<Value, Refusal> {
    Ok(match marker {
        b'Z' => Value::NONE,
        b'T' | b'F' => Value::bool(marker == b'T'),
        b'd' => Value::single(f32::from_bits(read_bits(input, 4)? as u32)),
        b'D' => Value::float(f64::from_bits(read_bits(input, 8)?)),
        b'H' => text::number(read_counted(input)?)?,
        b'C' => Value::short_text(input.take(1)?).unwrap_or(Value::EMPTY_TEXT),
        b'S' => read_string(input)?,
        _ => Value::int(read_integer(input, marker)?.ok_or(Refusal::Expected("a type marker"))?),
    })
}

/// The marker that all elements share, and their number, where a container states them.
fn read_header(input: &mut Input<'_>) -> Result<(Option<u8>, Option<usize>), Refusal> {
    let shared = if input.eat(b"$") { Some(input.take(1)?[0]) } else { None };
    if !input.eat(b"#") {
        return if shared.is_none() { Ok((None, None)) } else { Err(Refusal::Expected("a count")) };
    }
    let count = read_length(input)?;
    // These take no bytes, so the input's size does not bound them.
    if matches!(shared, Some(b'Z' | b'T' | b'F')) {
        input.heap.afford(count, size_of::<Value>())?;
    }
    Ok((shared, Some(count)))
}

fn read_container(input: &mut Input<'_>, is_object: bool, depth: u32) -> Result<Value, Refusal> {
    let (depth, container) = (input.heap.descend(depth)?, input.container(is_object)?);
    let (shared, count) = read_header(input)?;
    for _ in 0..count.unwrap_or(usize::MAX) {
        if count.is_none() {
            skip_padding(input);
            if input.eat(brackets(container)[1].as_bytes()) {
                break;
            }
        }
        let key = is_object.then(|| read_string(input)).transpose()?;
        let marker = shared.map_or_else(|| read_marker(input), Ok)?;
        let value = read_value(input, marker, depth)?;
        input.add(container, key, value)?;
    }
    Ok(container)
}

/// Writes a value that is `depth` levels inside the document. What UBJSON cannot hold becomes null.
pub fn write(heap: &Heap, output: &mut Buffer, value: Value, depth: u32) -> Result<()> {
    heap.charge(1)?;
    match kind(heap, value) {
        Kind::Map | Kind::List | Kind::Tuple => {
            let (depth, [open, close]) = (heap.descend(depth)?, brackets(value));
            output.push(open)?;
            for (key, child) in children(heap, value) {
                key.map_or(Ok(()), |key| with_key(heap, key, |key| write_counted(output, "", key)))?;
                write(heap, output, child, depth)?;
            }
            output.push(close)
        }
        Kind::Bool(truth) => output.push(if truth { "T" } else { "F" }),
        Kind::Int(number) => write_integer(output, number),
        Kind::Unsigned(number) => write_counted(output, "H", &Digits::unsigned(number)),
        Kind::Float(number) => match value.as_single() {
            Some(single) => write_marked(output, b'd', &single.to_be_bytes()),
            None => write_marked(output, b'D', &number.to_be_bytes()),
        },
        Kind::Text => write_counted(output, "S", contents(heap, &value)),
        Kind::Bytes => write_counted(output, "[$U#", heap.bytes(value).unwrap_or_default()),
        _ => output.push("Z"),
    }
}

fn write_marked(output: &mut Buffer, marker: u8, bytes: &[u8]) -> Result<()> {
    output.push([marker])?;
    output.push(bytes)
}

fn write_integer(output: &mut Buffer, number: i64) -> Result<()> {
    let (marker, width) = match number {
        _ if i8::try_from(number).is_ok() => (b'i', 1),
        _ if u8::try_from(number).is_ok() => (b'U', 1),
        _ if i16::try_from(number).is_ok() => (b'I', 2),
        _ if i32::try_from(number).is_ok() => (b'l', 4),
        _ => (b'L', 8),
    };
    write_marked(output, marker, &number.to_be_bytes()[8 - width..])
}

fn write_counted(output: &mut Buffer, markers: &str, bytes: &[u8]) -> Result<()> {
    output.push(markers)?;
    write_integer(output, bytes.len() as i64)?;
    output.push(bytes)
}
