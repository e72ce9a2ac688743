//! Reads standard JSON, and writes it in AWTK's layout.

use super::document::{Input, Refusal, brackets, children, with_key};
use crate::{
    decimal, float,
    fscript::{
        convert::kind,
        text::{contents, write_plain},
    },
};
use pentad_vm::{Buffer, Heap, Kind, Result, Value};

/// The letter after a backslash, and the byte that it stands for.
const ESCAPES: [(u8, u8); 7] =
    [(b'"', b'"'), (b'\\', b'\\'), (b'n', b'\n'), (b'r', b'\r'), (b't', b'\t'), (b'b', 8), (b'f', 12)];

/// Reads a whole text. It may start with a byte order mark, and end at a zero byte as a C string does.
pub fn read(input: &mut Input<'_>) -> Result<Value, Refusal> {
    input.eat("\u{feff}".as_bytes());
    let value = read_value(input, 0)?;
    if input.rest.is_empty() || input.eat(b"\0") { Ok(value) } else { Err(Refusal::Expected("the end")) }
}

fn skip_blanks(input: &mut Input<'_>) {
    input.take_while(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n'));
}

/// Reads a value and the blanks around it.
fn read_value(input: &mut Input<'_>, depth: u32) -> Result<Value, Refusal> {
    skip_blanks(input);
    let value = match input.rest.first().copied() {
        Some(b'{' | b'[') => read_container(input, depth),
        Some(b'"') => read_string(input),
        Some(b'-' | b'0'..=b'9') => read_number(input),
        _ if input.eat(b"true") => Ok(Value::bool(true)),
        _ if input.eat(b"false") => Ok(Value::bool(false)),
        _ if input.eat(b"null") => Ok(Value::NONE),
        _ => Err(Refusal::Expected("a value")),
    }?;
    skip_blanks(input);
    Ok(value)
}

fn read_container(input: &mut Input<'_>, depth: u32) -> Result<Value, Refusal> {
    let (depth, is_object) = (input.heap.descend(depth)?, input.take(1)? == b"{");
    let container = input.container(is_object)?;
    let end = brackets(container)[1].as_bytes();
    skip_blanks(input);
    if input.eat(end) {
        return Ok(container);
    }
    loop {
        let key = is_object.then(|| read_key(input)).transpose()?;
        let value = read_value(input, depth)?;
        input.add(container, key, value)?;
        if input.eat(end) {
            return Ok(container);
        }
        if !input.eat(b",") {
            return Err(Refusal::Expected(if is_object { "`,` or `}`" } else { "`,` or `]`" }));
        }
    }
}

fn read_key(input: &mut Input<'_>) -> Result<Value, Refusal> {
    skip_blanks(input);
    let key = read_string(input)?;
    skip_blanks(input);
    if input.eat(b":") { Ok(key) } else { Err(Refusal::Expected("`:`")) }
}

/// Control characters may stand as they are, since a script's own `\n` has become one before the text gets here.
fn read_string(input: &mut Input<'_>) -> Result<Value, Refusal> {
    if !input.eat(b"\"") {
        return Err(Refusal::Expected("a string"));
    }
    let mut text = input.heap.buffer();
    loop {
        let plain = input.take_while(|byte| byte != b'"' && byte != b'\\');
        let is_last = input.eat(b"\"");
        if is_last && text.is_empty() {
            return Ok(input.heap.new_text(plain)?);
        }
        text.push(plain)?;
        if is_last {
            return Ok(input.heap.finish_text(text)?);
        }
        let character = read_escape(input)?;
        text.push_char(character)?;
    }
}

fn read_escape(input: &mut Input<'_>) -> Result<char, Refusal> {
    if let Some(unit) = code_unit(input.rest) {
        // Half a surrogate pair becomes the replacement character.
        let units = [Some(unit), code_unit(&input.rest[6..])].into_iter().flatten();
        let character = char::decode_utf16(units).next().and_then(Result::ok).unwrap_or(char::REPLACEMENT_CHARACTER);
        return input.take(6 * character.len_utf16()).map(|_| character);
    }
    if input.rest.is_empty() {
        return Err(Refusal::Expected("a closing quote"));
    }
    let known = ESCAPES.into_iter().chain([(b'/', b'/')]).find(|&(letter, _)| input.eat(&[b'\\', letter]));
    known.map(|(_, byte)| byte.into()).ok_or(Refusal::Expected("a valid escape"))
}

/// The number in a `\uXXXX` at the start of `text`.
fn code_unit(text: &[u8]) -> Option<u16> {
    let digits = text.strip_prefix(b"\\u")?.get(..4)?;
    digits.iter().try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)? as u16))
}

fn read_number(input: &mut Input<'_>) -> Result<Value, Refusal> {
    let start = input.rest;
    let digits = |input: &mut Input<'_>| match input.take_while(|byte| byte.is_ascii_digit()) {
        [] => Err(Refusal::Expected("a digit")),
        _ => Ok(()),
    };
    input.eat(b"-");
    digits(input)?;
    if input.eat(b".") {
        digits(input)?;
    }
    if input.eat(b"e") || input.eat(b"E") {
        if !input.eat(b"+") {
            input.eat(b"-");
        }
        digits(input)?;
    }
    number(&start[..start.len() - input.rest.len()])
}

/// An integer if it is written as one and fits an `i64`, and otherwise a float.
pub fn number(text: &[u8]) -> Result<Value, Refusal> {
    let integer = core::str::from_utf8(text).ok().and_then(|text| text.parse().ok()).map(Value::int);
    integer.or_else(|| decimal::parse_float(text).map(Value::float)).ok_or(Refusal::Expected("a number"))
}

/// Writes a value that is `depth` levels inside the document. What JSON cannot hold becomes `null`.
pub fn write(heap: &Heap, output: &mut Buffer, value: Value, depth: u32) -> Result<()> {
    match kind(heap, value) {
        Kind::Map | Kind::List | Kind::Tuple => write_container(heap, output, value, depth),
        Kind::Text => write_string(heap, output, contents(heap, &value)),
        Kind::Bool(_) | Kind::Int(_) | Kind::Unsigned(_) => write_plain(heap, output, value, ""),
        Kind::Float(number) if number.is_finite() => {
            heap.charge(16)?;
            // Adding zero drops the sign of -0.
            decimal::write_fixed(output, number + 0.0, if float::trunc(number) == number { 0 } else { 4 })
        }
        _ => output.push("null"),
    }
}

fn write_container(heap: &Heap, output: &mut Buffer, container: Value, depth: u32) -> Result<()> {
    const INDENT: &[u8] = b"    ";
    let (inner, [open, close]) = (heap.descend(depth)?, brackets(container));
    output.push(open)?;
    output.push("\n")?;
    for (index, (key, value)) in children(heap, container).enumerate() {
        heap.charge(1)?;
        output.push(if index == 0 { "" } else { ",\n" })?;
        output.push_repeated(INDENT, inner as usize)?;
        if let Some(key) = key {
            with_key(heap, key, |key| write_string(heap, output, key))?;
            output.push(" : ")?;
        }
        write(heap, output, value, inner)?;
    }
    output.push("\n")?;
    output.push_repeated(INDENT, depth as usize)?;
    output.push(close)
}

fn write_string(heap: &Heap, output: &mut Buffer, mut text: &[u8]) -> Result<()> {
    heap.charge(text.len() / 4)?;
    output.push("\"")?;
    while let Some(special) = text.iter().position(|&byte| byte < b' ' || byte == b'"' || byte == b'\\') {
        output.push(&text[..special])?;
        match ESCAPES.iter().find(|&&(_, byte)| byte == text[special]) {
            Some(&(letter, _)) => output.push([b'\\', letter])?,
            None => write!(output, "\\u{:04x}", text[special])?,
        }
        text = &text[special + 1..];
    }
    output.push(text)?;
    output.push("\"")
}
