//! The methods of `str` and `bytes` that pad.

use crate::python::{
    error::error,
    integer::expect_size,
    text::{Text, finish_like},
};
use pentad_vm::{Result, Runtime, Value};

/// Where a text stands within its padding.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Left,
    Middle,
    Right,
    /// On the right, with zeros between it and its sign.
    AfterZeros,
}

pub(super) fn justify(runtime: &mut Runtime<'_>, arguments: &[Value], place: Place) -> Result<Value> {
    let heap = &mut runtime.heap;
    let (text, width) = (Text::expect(heap, &arguments[0])?, expect_size(heap, arguments[1])?);
    let mut fill: &[u8] = if matches!(place, Place::AfterZeros) { b"0" } else { b" " };
    if let Some(character) = arguments.get(2).map(|fill| text.operand(heap, fill)).transpose()? {
        if character.length(heap)? != 1 {
            return Err(error!(Type, "The fill character must be exactly one character long"));
        }
        fill = character.bytes;
    }
    let missing = width.saturating_sub(text.length(heap)?);
    let (sign, before) = match place {
        Place::Left => (0, 0),
        // An odd one goes on the left only if the width is odd too.
        Place::Middle => (0, missing / 2 + (missing & width & 1)),
        Place::Right => (0, missing),
        Place::AfterZeros => (usize::from(matches!(text.bytes, [b'+' | b'-', ..])), missing),
    };
    let mut output = heap.buffer();
    output.reserve(missing.saturating_mul(fill.len()).saturating_add(text.bytes.len()))?;
    output.push(&text.bytes[..sign])?;
    output.push_repeated(fill, before)?;
    output.push(&text.bytes[sign..])?;
    output.push_repeated(fill, missing - before)?;
    finish_like(heap, arguments[0], output)
}

pub(super) fn expand_tabs(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let heap = &mut runtime.heap;
    let size = arguments.get(1).map_or(Ok(8), |&size| expect_size(heap, size))?;
    let (mut output, mut column) = (heap.buffer(), 0_usize);
    for character in Text::expect(heap, &arguments[0])? {
        heap.charge(1)?;
        match character.0 {
            b"\t" => output.push_repeated(b" ", column.checked_rem(size).map_or(0, |past| size - past))?,
            bytes => output.push(bytes)?,
        }
        column = if matches!(character.0, b"\t" | b"\n" | b"\r") { 0 } else { column + 1 };
    }
    finish_like(heap, arguments[0], output)
}
