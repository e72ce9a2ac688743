//! The `str` module: strings by character, searching, and SHA-256.

use crate::fscript::{
    convert::{count, position, to_i64, to_index, to_size},
    data::Data,
    operators::binary,
    text::{caseless_difference, characters, contents, edited, is_continuation, search, to_text, to_texts, trim},
};
use memchr::memmem;
use pentad_vm::{BinaryOperator, Heap, Kind, Module, Native, Result, Runtime, Value};
use sha2::{Digest, Sha256};

/// The functions.
pub const MODULE: Module = Module { name: "str", natives: NATIVES };

const NATIVES: &[Native] = &[
    Native::new("ulen", "text", "The number of characters.", |runtime, arguments| {
        let text = to_text(runtime, arguments[0])?;
        Ok(Value::int(character_count(&runtime.heap, text)? as i64))
    }),
    Native::new(
        "char_at",
        "text, index",
        "One character, counted from the end if the index is negative, or `\"\"`.",
        |runtime, arguments| {
            let index = to_i64(runtime, arguments[1])?;
            character(runtime, arguments[0], |_| index)
        },
    ),
    Native::new("char_at_first", "text", "The first character.", |runtime, arguments| {
        character(runtime, arguments[0], |_| 0)
    }),
    Native::new("char_at_last", "text", "The last character.", |runtime, arguments| {
        character(runtime, arguments[0], |_| -1)
    }),
    Native::new("char_at_random", "text", "A random character.", |runtime, arguments| {
        let random = runtime.host().random();
        character(runtime, arguments[0], |length| (random % length.max(1) as u64) as i64)
    }),
    Native::new("text_reverse", "text", "The characters in reverse order.", reverse),
    Native::new(
        "usubstr",
        "text, [start], [end]",
        "The characters from `start` to before `end`; negatives count from the end. `\"\"` if either is outside.",
        substring,
    ),
    Native::new("index_of", "text, part", "The byte at which the part first occurs, or -1.", |runtime, arguments| {
        search(runtime, arguments, memmem::find).map(position)
    }),
    Native::new(
        "last_index_of",
        "text, part",
        "The byte at which the part last occurs, or -1.",
        |runtime, arguments| search(runtime, arguments, memmem::rfind).map(position),
    ),
    Native::new("str_len", "text", "The number of bytes, as a u32.", |runtime, arguments| {
        to_text(runtime, arguments[0]).map(|text| count(contents(&runtime.heap, &text).len()))
    }),
    Native::new("text_count", "text, part", "How often the part occurs without overlapping.", occurrences),
    Native::new("trim_left", "text", "The text without blanks at its start.", |runtime, arguments| {
        trim(runtime, arguments[0], true, false)
    }),
    Native::new("trim_right", "text", "The text without blanks at its end.", |runtime, arguments| {
        trim(runtime, arguments[0], false, true)
    }),
    Native::new("str_is_empty", "text", "Whether the text has no bytes.", |runtime, arguments| {
        Ok(Value::bool(to_text(runtime, arguments[0])? == Value::EMPTY_TEXT))
    }),
    Native::new("str_append", "text, more", "The two joined.", |runtime, arguments| {
        to_text(runtime, arguments[0]).and_then(|text| binary(runtime, BinaryOperator::Add, text, arguments[1]))
    }),
    Native::new("str_start_with", "text, part", "Whether the text starts with the part.", |runtime, arguments| {
        compare(runtime, arguments, <[u8]>::starts_with).map(Value::bool)
    }),
    Native::new("str_end_with", "text, part", "Whether the text ends with the part.", |runtime, arguments| {
        compare(runtime, arguments, <[u8]>::ends_with).map(Value::bool)
    }),
    Native::new(
        "sha256",
        "data",
        "The SHA-256 of a string or binary in lower-case hex; `\"\"` for any other value.",
        sha256,
    ),
    Native::new(
        "totitle",
        "text",
        "Raises each ASCII letter that follows no ASCII letter or digit.",
        |runtime, arguments| {
            edited(runtime, arguments[0], |text| {
                for word in text.split_mut(|byte| !byte.is_ascii_alphanumeric()) {
                    word.iter_mut().take(1).for_each(u8::make_ascii_uppercase);
                }
            })
        },
    ),
    Native::new(
        "strcasecmp",
        "left, right",
        "Negative, 0 or positive as `left` sorts before, with or after `right`, ignoring ASCII case.",
        |runtime, arguments| {
            compare(runtime, arguments, |left, right| caseless_difference(left, right, usize::MAX).into())
                .map(Value::int)
        },
    ),
    Native::new(
        "strncasecmp",
        "left, right, count",
        "As `strcasecmp`, on the first `count` bytes.",
        |runtime, arguments| {
            let limit = to_size(runtime, arguments[2])?;
            compare(runtime, arguments, |left, right| caseless_difference(left, right, limit).into()).map(Value::int)
        },
    ),
];

fn character_count(heap: &Heap, text: Value) -> Result<usize> {
    if let Some(ascii) = heap.ascii(&text) {
        return Ok(ascii.len());
    }
    let bytes = contents(heap, &text);
    heap.charge(bytes.len() / 4)?;
    Ok(bytes.iter().skip(1).filter(|&&byte| !is_continuation(byte)).count() + bytes.len().min(1))
}

/// The characters from `start` to before `end` of a text that has `length` of them.
fn slice(heap: &mut Heap, text: Value, length: usize, start: i64, end: i64) -> Result<Value> {
    if start < 0 || start >= end || end > length as i64 {
        return Ok(Value::EMPTY_TEXT);
    }
    let (bytes, start, end) = (contents(heap, &text), start as usize, end as usize);
    if bytes.len() == length {
        return heap.slice_text(text, start..end);
    }
    let mut widths = characters(bytes).map(<[u8]>::len);
    let from: usize = widths.by_ref().take(start).sum();
    let size: usize = widths.take(end - start).sum();
    heap.slice_text(text, from..from + size)
}

/// The character at the index that `choose` gives for the number of characters.
fn character(runtime: &mut Runtime<'_>, value: Value, choose: impl FnOnce(usize) -> i64) -> Result<Value> {
    let text = to_text(runtime, value)?;
    let length = character_count(&runtime.heap, text)?;
    let index = to_index(runtime, Value::int(choose(length)), length)?;
    slice(&mut runtime.heap, text, length, index, index.saturating_add(1))
}

fn substring(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let text = to_text(runtime, arguments[0])?;
    let length = character_count(&runtime.heap, text)?;
    let start = arguments.get(1).map_or(Ok(0), |&start| to_index(runtime, start, length))?;
    let end = arguments.get(2).map_or(Ok(length as i64), |&end| to_index(runtime, end, length))?;
    slice(&mut runtime.heap, text, length, start, end)
}

fn reverse(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let text = to_text(runtime, arguments[0])?;
    let (heap, mut output) = (&runtime.heap, runtime.heap.buffer());
    output.reserve(contents(heap, &text).len())?;
    for character in characters(contents(heap, &text)).rev() {
        heap.charge(1)?;
        output.push(character)?;
    }
    runtime.heap.finish_text(output)
}

fn occurrences(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let found = search(
        runtime,
        arguments,
        |text, part| if part.is_empty() { 0 } else { memmem::find_iter(text, part).count() },
    )?;
    runtime.heap.charge(found)?;
    Ok(Value::int(found as i64))
}

/// Gives `look` the bytes of two strings, of which it reads no more than the shorter has.
fn compare<R>(runtime: &mut Runtime<'_>, arguments: &[Value], look: impl Fn(&[u8], &[u8]) -> R) -> Result<R> {
    let [left, right] = to_texts(runtime, arguments)?;
    let (left, right) = (contents(&runtime.heap, &left), contents(&runtime.heap, &right));
    runtime.heap.charge(left.len().min(right.len()) / 8)?;
    Ok(look(left, right))
}

fn sha256(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let is_hashable = matches!(arguments[0].kind(), Kind::Text | Kind::Bytes);
    let data = if is_hashable { Data::from_arguments(runtime, arguments)? } else { None };
    let Some(data) = data else { return Ok(Value::EMPTY_TEXT) };
    let mut hasher = Sha256::new();
    data.digest(&runtime.heap, |piece| hasher.update(piece))?;
    let mut output = runtime.heap.buffer();
    runtime.heap.charge(64)?;
    write!(output, "{:x}", hasher.finalize())?;
    runtime.heap.finish_text(output)
}
