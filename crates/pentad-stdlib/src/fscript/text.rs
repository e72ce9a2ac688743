//! The text of a value, as `print`, `+`, `join` and `str` give it.

use super::convert::{is_current, kind};
use crate::decimal::{self, Digits};
use alloc::vec::Vec;
use pentad_vm::{Buffer, Heap, Kind, Request, Result, Runtime, Value};

/// Writes the text of a value, with `missing` for undefined. It does not ask a host's object for its own.
pub fn write_plain(heap: &Heap, output: &mut Buffer, value: Value, missing: &str) -> Result<()> {
    match kind(heap, value) {
        Kind::Text => output.push(contents(heap, &value)),
        Kind::Int(number) => output.push(&*Digits::signed(number)),
        Kind::Unsigned(number) => output.push(&*Digits::unsigned(number)),
        Kind::Float(number) => {
            let start = output.len();
            decimal::write_fixed(output, number, 6)?;
            heap.charge(output.len() - start)
        }
        Kind::Bool(truth) => output.push(if truth { "true" } else { "false" }),
        Kind::None => output.push(missing),
        Kind::Version(parts) => parts.iter().enumerate().try_for_each(|(index, &part)| {
            output.push(if index == 0 { "" } else { "." })?;
            output.push(&*Digits::unsigned(part.into()))
        }),
        _ => output.push(type_name(heap, value)),
    }
}

/// What messages call the type of a value.
pub fn type_name(heap: &Heap, value: Value) -> &'static str {
    match kind(heap, value) {
        Kind::None | Kind::Unset => "undefined",
        Kind::Bool(_) => "bool",
        Kind::Int(_) | Kind::Unsigned(_) | Kind::Big => "integer",
        Kind::Float(_) => "float",
        Kind::Text => "string",
        Kind::Bytes => "binary",
        Kind::List | Kind::Tuple => "array",
        Kind::Version(_) => "version",
        Kind::Builtin(_) | Kind::Function(_) => "function",
        Kind::Map | Kind::Object | Kind::Foreign => {
            heap.any_object(value).map_or("object", |object| object.type_name())
        }
    }
}

/// The text that a host's object gives of itself; any other value as it is.
fn described(runtime: &mut Runtime<'_>, value: Value) -> Result<Value> {
    if value.kind() == Kind::Foreign { Ok(runtime.request(value, Request::Text)?.unwrap_or(value)) } else { Ok(value) }
}

/// The bytes of a value that is known to be a string.
#[inline]
pub fn contents<'a>(heap: &'a Heap, text: &'a Value) -> &'a [u8] {
    heap.text(text).unwrap_or_default()
}

/// Appends the text of a value.
pub fn push_text(runtime: &mut Runtime<'_>, output: &mut Buffer, value: Value) -> Result<()> {
    let value = described(runtime, value)?;
    write_plain(&runtime.heap, output, value, if is_current(runtime) { "undefined" } else { "" })
}

/// The text of a value, as a string.
#[inline]
pub fn to_text(runtime: &mut Runtime<'_>, value: Value) -> Result<Value> {
    if value.is_text() { Ok(value) } else { spell(runtime, value) }
}

fn spell(runtime: &mut Runtime<'_>, value: Value) -> Result<Value> {
    match value.kind() {
        Kind::Int(number) => runtime.heap.new_text(&*Digits::signed(number)),
        _ => join(runtime, Value::EMPTY_TEXT, &[value]),
    }
}

/// The text of each of the first `N` arguments.
#[inline]
pub fn to_texts<const N: usize>(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<[Value; N]> {
    let mut texts = [Value::EMPTY_TEXT; N];
    for (text, &argument) in texts.iter_mut().zip(arguments) {
        *text = to_text(runtime, argument)?;
    }
    Ok(texts)
}

/// The text of `count` values with that of `separator` between them. `item` gives the value at an index.
pub fn join_with(
    runtime: &mut Runtime<'_>,
    separator: Value,
    count: usize,
    item: &dyn Fn(&Heap, usize) -> Option<Value>,
) -> Result<Value> {
    let separator = to_text(runtime, separator)?;
    let mut output = runtime.heap.buffer();
    for index in 0..count {
        let Some(value) = item(&runtime.heap, index) else { break };
        runtime.heap.charge(1)?;
        if index > 0 {
            output.push(contents(&runtime.heap, &separator))?;
        }
        push_text(runtime, &mut output, value)?;
    }
    runtime.heap.finish_text(output)
}

/// The text of each value, with that of `separator` between them.
pub fn join(runtime: &mut Runtime<'_>, separator: Value, values: &[Value]) -> Result<Value> {
    join_with(runtime, separator, values.len(), &|_, index| values.get(index).copied())
}

/// Prints each value and a space, then a newline.
pub fn print(runtime: &mut Runtime<'_>, values: &[Value]) -> Result<Value> {
    let mut descriptions = Vec::new();
    if values.iter().any(|value| value.kind() == Kind::Foreign) {
        for &value in values {
            let description = described(runtime, value)?;
            runtime.heap.push_item(&mut descriptions, description)?;
        }
    }
    let values = if descriptions.is_empty() { values } else { &descriptions };
    let missing = if is_current(runtime) { "undefined" } else { "(null)" };
    runtime.edit_output(|heap, output| {
        for &value in values {
            write_plain(heap, output, value, missing)?;
            output.push(" ")?;
        }
        output.push("\n")
    })?;
    runtime.print_output()?;
    Ok(Value::bool(true))
}

/// A string without the blanks at its start, its end, or both.
pub fn trim(runtime: &mut Runtime<'_>, value: Value, trims_start: bool, trims_end: bool) -> Result<Value> {
    let value = to_text(runtime, value)?;
    let text = contents(&runtime.heap, &value);
    let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t' | b'\r' | b'\n');
    let leading = if trims_start { text.iter().take_while(is_blank).count() } else { 0 };
    let trailing = if trims_end { text[leading..].iter().rev().take_while(is_blank).count() } else { 0 };
    runtime.heap.charge((leading + trailing) / 4)?;
    let end = text.len() - trailing;
    runtime.heap.slice_text(value, leading..end)
}

/// A copy of a string that `edit` has changed in place.
pub fn edited(runtime: &mut Runtime<'_>, value: Value, edit: fn(&mut [u8])) -> Result<Value> {
    let mut output = runtime.heap.buffer();
    push_text(runtime, &mut output, value)?;
    edit(output.as_mut_slice());
    runtime.heap.finish_text(output)
}

/// Gives `look` the bytes of the first two arguments, and charges for one pass over them.
#[inline]
pub fn search<R>(runtime: &mut Runtime<'_>, arguments: &[Value], look: impl Fn(&[u8], &[u8]) -> R) -> Result<R> {
    let [text, part] = to_texts(runtime, arguments)?;
    let (text, part) = (contents(&runtime.heap, &text), contents(&runtime.heap, &part));
    runtime.heap.charge_bytes(text.len() + part.len())?;
    Ok(look(text, part))
}

/// Where `part` starts in `text`, from left to right and without overlap. It charges for the whole search.
#[inline]
pub fn occurrences<'a>(heap: &Heap, text: &'a [u8], part: &'a [u8]) -> Result<impl Iterator<Item = usize> + use<'a>> {
    #[cfg(feature = "fast")]
    return heap.charge_bytes(text.len() + part.len()).map(|()| memchr::memmem::find_iter(text, part));
    // Trying every place takes little code, and is charged as at its worst.
    #[cfg(not(feature = "fast"))]
    heap.charge_bytes((text.len() + 1).saturating_sub(part.len()).saturating_mul(part.len())).map(|()| {
        let mut free = 0;
        (0..=text.len()).filter(move |&start| {
            let is_found = start >= free && text[start..].starts_with(part);
            free = if is_found { start + part.len() } else { free };
            is_found
        })
    })
}

/// Whether `part` occurs in `text`.
#[inline]
pub fn contains(heap: &Heap, text: &[u8], part: &[u8]) -> Result<bool> {
    if cfg!(feature = "fast") {
        // Unlike the iterator, this prepares nothing for a short text.
        return heap.charge_bytes(text.len() + part.len()).map(|()| memchr::memmem::find(text, part).is_some());
    }
    Ok(occurrences(heap, text, part)?.next().is_some())
}

/// Whether a byte of UTF-8 belongs to the character before it.
pub fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// The characters of a string. Bytes that are not UTF-8 still split somewhere, and none is lost.
pub fn characters(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.chunk_by(|_, &next| is_continuation(next))
}

/// The difference of the first bytes that differ within `limit`, ignoring ASCII case, as C's `strncasecmp` gives it.
pub fn caseless_difference(left: &[u8], right: &[u8], limit: usize) -> i16 {
    let same = left.iter().zip(right).take(limit).take_while(|(left, right)| left.eq_ignore_ascii_case(right)).count();
    let byte = |text: &[u8]| text.get(same).filter(|_| same < limit).map_or(0, |byte| byte.to_ascii_lowercase().into());
    byte(left) - byte(right)
}
