//! Values as text: Python's `repr`, `str` and `ascii`.

use super::{
    integer::Integer,
    text::Text,
    types::{Binding, Function, Range, Type, ask, full_type_name, lossy, type_name},
    unicode,
};
use crate::decimal::{self, Digits};
use alloc::{string::String, vec::Vec};
use pentad_vm::{Buffer, Heap, Kind, Request, Result, Runtime, Value};

/// Appends what Python's `repr` gives.
pub fn write_repr(runtime: &mut Runtime<'_>, output: &mut Buffer, value: Value) -> Result<()> {
    Writer { runtime, output, open: Vec::new() }.value(value)
}

/// Appends what Python's `str` gives.
pub fn write_str(runtime: &mut Runtime<'_>, output: &mut Buffer, value: Value) -> Result<()> {
    let text = ask(runtime, value, Request::Text)?.unwrap_or(value);
    match runtime.heap.text(&text) {
        Some(bytes) => runtime.heap.charge_bytes(bytes.len()).and_then(|()| output.push(bytes)),
        None => write_repr(runtime, output, value),
    }
}

/// Appends what Python's `ascii` gives.
pub(super) fn write_ascii(runtime: &mut Runtime<'_>, output: &mut Buffer, value: Value) -> Result<()> {
    let mut unescaped = runtime.heap.buffer();
    write_repr(runtime, &mut unescaped, value)?;
    Text::utf8(&unescaped).try_for_each(|character| match character.0 {
        [..0x80] => output.push(character.0),
        _ => write_escape(output, character.decoded().into()),
    })
}

/// The text that one of the functions above writes.
pub(super) fn written(
    runtime: &mut Runtime<'_>,
    write: fn(&mut Runtime<'_>, &mut Buffer, Value) -> Result<()>,
    value: Value,
) -> Result<Value> {
    let mut buffer = runtime.heap.buffer();
    write(runtime, &mut buffer, value)?;
    runtime.heap.finish_text(buffer)
}

/// What Python's `str` gives.
#[inline]
pub(super) fn to_str(runtime: &mut Runtime<'_>, value: Value) -> Result<Value> {
    match value.kind() {
        Kind::Text => Ok(value),
        Kind::Int(number) => runtime.heap.new_text(&*Digits::signed(number)),
        _ => written(runtime, write_str, value),
    }
}

/// A value's `repr`, cut to a length that suits a message.
#[cold]
pub(super) fn quote(runtime: &mut Runtime<'_>, value: Value) -> Result<String> {
    let mut buffer = runtime.heap.buffer();
    write_repr(runtime, &mut buffer, value)?;
    shorten(&runtime.heap, &buffer)
}

/// As much of a text as suits a message.
pub(super) fn shorten(heap: &Heap, text: &[u8]) -> Result<String> {
    const MOST_CHARACTERS: usize = 200;
    Ok(lossy(&text[..Text::utf8(text).offset(heap, MOST_CHARACTERS)?]))
}

struct Writer<'a, 'b> {
    runtime: &'a mut Runtime<'b>,
    output: &'a mut Buffer,
    /// The containers being written. One that holds itself shows as `...`.
    open: Vec<Value>,
}

impl Writer<'_, '_> {
    fn value(&mut self, value: Value) -> Result<()> {
        let (opening, closing) = match value.kind() {
            Kind::List => ("[", "]"),
            Kind::Tuple => ("(", ")"),
            Kind::Map => ("{", "}"),
            Kind::Foreign => return self.foreign(value),
            _ => return write_plain(&self.runtime.heap, self.output, value),
        };
        self.output.push(opening)?;
        self.runtime.heap.charge(self.open.len() / 8)?;
        if self.open.contains(&value) {
            self.output.push("...")?;
        } else {
            self.runtime.heap.descend(self.open.len() as u32)?;
            self.open.push(value);
            if value.kind() == Kind::Map { self.entries(value) } else { self.items(value) }?;
            self.open.pop();
        }
        self.output.push(closing)
    }

    fn items(&mut self, sequence: Value) -> Result<()> {
        let mut count = 0;
        while let Some(&item) = self.runtime.heap.items(sequence).and_then(|items| items.get(count)) {
            self.separate(count)?;
            self.value(item)?;
            count += 1;
        }
        self.output.push(if count == 1 && sequence.kind() == Kind::Tuple { "," } else { "" })
    }

    fn entries(&mut self, map: Value) -> Result<()> {
        let (mut cursor, mut count) = (0, 0);
        while let Some((key, value)) = self.runtime.heap.next_entry(map, &mut cursor) {
            self.separate(count)?;
            count += 1;
            self.value(key)?;
            self.output.push(": ")?;
            self.value(value)?;
        }
        Ok(())
    }

    fn separate(&mut self, position: usize) -> Result<()> {
        self.runtime.heap.charge(4)?;
        self.output.push(if position == 0 { "" } else { ", " })
    }

    fn foreign(&mut self, object: Value) -> Result<()> {
        for request in [Request::Representation, Request::Text] {
            let answer = self.runtime.request(object, request)?.unwrap_or(Value::NONE);
            if let Some(text) = self.runtime.heap.text(&answer) {
                return self.output.push(text);
            }
        }
        write!(self.output, "<{} object>", full_type_name(self.runtime, object)?)
    }
}

/// Appends the `repr` of a value that holds no others.
pub(super) fn write_plain(heap: &Heap, output: &mut Buffer, value: Value) -> Result<()> {
    match value.kind() {
        Kind::None | Kind::Unset => output.push("None"),
        Kind::Bool(truth) => output.push(if truth { "True" } else { "False" }),
        Kind::Int(number) => output.push(&*Digits::signed(number)),
        Kind::Unsigned(_) | Kind::Big => {
            let number = Integer::expect(heap, value)?;
            output.push(if number.is_negative() { "-" } else { "" })?;
            output.push(number.digits(heap, 10)?)
        }
        Kind::Float(number) => heap.charge(16).and_then(|()| write_float(output, number)),
        Kind::Text | Kind::Bytes => write_quoted(output, Text::read(heap, &value)?),
        Kind::Version([major, minor, patch, 0]) => write!(output, "{major}.{minor}.{patch}"),
        Kind::Version([major, minor, patch, build]) => write!(output, "{major}.{minor}.{patch}.{build}"),
        _ => write_object(heap, output, value),
    }
}

fn write_object(heap: &Heap, output: &mut Buffer, value: Value) -> Result<()> {
    if let Some(class) = Type::from_value(value) {
        return write!(output, "<class '{}'>", class.name());
    }
    if let Some(Range { start, stop, step }) = heap.object(value) {
        return match step {
            1 => write!(output, "range({start}, {stop})"),
            _ => write!(output, "range({start}, {stop}, {step})"),
        };
    }
    match heap.object::<Function>(value).map(|function| (function.name(), function.binding)) {
        Some((name, Binding::Free)) => write!(output, "<built-in function {name}>"),
        Some((name, Binding::Unbound(owner))) => write!(output, "<method '{name}' of '{}' objects>", owner.name()),
        Some((name, Binding::Bound(owner))) => {
            write!(output, "<built-in method {name} of {} object>", type_name(heap, owner))
        }
        None => write!(output, "<{} object>", type_name(heap, value)),
    }
}

fn write_quoted(output: &mut Buffer, text: Text<'_>) -> Result<()> {
    let quote = if text.bytes.contains(&b'\'') && !text.bytes.contains(&b'"') { b'"' } else { b'\'' };
    output.reserve(text.bytes.len() + 3)?;
    output.push(if text.is_binary() { "b" } else { "" })?;
    output.push([quote])?;
    for character in text {
        match *character.0 {
            [b'\n'] => output.push("\\n"),
            [b'\r'] => output.push("\\r"),
            [b'\t'] => output.push("\\t"),
            [byte] if byte == quote || byte == b'\\' => output.push([b'\\', byte]),
            [byte @ b' '..=b'~'] => output.push([byte]),
            [byte] => write_escape(output, byte.into()),
            _ if unicode::is_printable(character.decoded()) => output.push_char(character.decoded()),
            _ => write_escape(output, character.decoded().into()),
        }?;
    }
    output.push([quote])
}

pub(super) fn write_escape(output: &mut Buffer, code: u32) -> Result<()> {
    match code {
        ..0x100 => write!(output, "\\x{code:02x}"),
        0x100..0x10000 => write!(output, "\\u{code:04x}"),
        _ => write!(output, "\\U{code:08x}"),
    }
}

/// Appends the shortest text that reads back as the same float.
pub(super) fn write_float(output: &mut Buffer, number: f64) -> Result<()> {
    if !number.is_finite() {
        return decimal::write_fixed(output, number, 0);
    }
    let start = output.len();
    let is_positional = number == 0.0 || (1e-4..1e16).contains(&number.abs());
    if is_positional { write!(output, "{number}") } else { write!(output, "{number:e}") }?;
    let end = output[start..].iter().position(|&byte| byte == b'e').map_or(output.len(), |offset| start + offset);
    let places = output[start..end].iter().rev().position(|&byte| byte == b'.');

    // Of two texts that are equally short and equally near, Rust takes the greater and Python the even one. Only a long
    // text of a float with few binary places can be such a tie.
    if let Some(places) = places.filter(|_| end - start > 16 && (number * f64::from(1 << 30)) % 1.0 == 0.0) {
        let even =
            if is_positional { alloc::format!("{number:.places$}") } else { alloc::format!("{number:.places$e}") };
        if even.len() == output.len() - start && even.parse() == Ok(number) {
            output.as_mut_slice()[start..].copy_from_slice(even.as_bytes());
        }
    }
    if is_positional {
        return output.push(if places.is_none() { ".0" } else { "" });
    }
    let exponent = decimal::parse_float(&output[end + 1..]).unwrap_or_default() as i32;
    output.truncate(end);
    write!(output, "e{exponent:+03}")
}
