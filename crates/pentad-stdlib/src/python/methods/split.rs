//! The methods of `str` and `bytes` that take text apart, trim it or join it.

use super::search::{End, most};
use crate::python::{
    error::error,
    integer::expect_index,
    iterate::{Items, tuple_of},
    text::{Character, Text, finish_like, part_of},
    types::type_name,
    unicode,
};
use alloc::vec::Vec;
use core::ops::Range;
use pentad_vm::{Heap, Result, Runtime, Value};

/// Takes the characters that `is_wanted` from one end of the bytes `rest` of a text, and gives their range.
fn take_while(
    text: Text<'_>,
    rest: &mut Range<usize>,
    end: End,
    is_wanted: impl Fn(Character<'_>) -> bool,
) -> Range<usize> {
    let (part, size) = (text.part(rest.clone()), |character: Character<'_>| character.0.len());
    let length = match end {
        End::Left => part.take_while(|&character| is_wanted(character)).map(size).sum(),
        End::Right => part.rev().take_while(|&character| is_wanted(character)).map(size).sum(),
    };
    take(rest, end, length)
}

/// Takes `length` bytes from one end of a range.
fn take(rest: &mut Range<usize>, end: End, length: usize) -> Range<usize> {
    let cut = if end == End::Left { rest.start + length } else { rest.end - length };
    let (left, right) = (rest.start..cut, cut..rest.end);
    let taken;
    (taken, *rest) = if end == End::Left { (left, right) } else { (right, left) };
    taken
}

/// Takes the bytes from one end of `rest` up to the nearest separator, and drops that.
fn take_field(
    heap: &Heap,
    text: Text<'_>,
    rest: &mut Range<usize>,
    end: End,
    separator: &[u8],
) -> Result<Option<Range<usize>>> {
    let Some(offset) = end.find(heap, text.part(rest.clone()), separator)? else { return Ok(None) };
    let field = take(rest, end, if end == End::Left { offset } else { rest.len() - offset - separator.len() });
    take(rest, end, separator.len());
    Ok(Some(field))
}

fn separator<'a>(heap: &'a Heap, text: Text<'_>, value: &'a Value) -> Result<&'a [u8]> {
    Some(text.operand(heap, value)?.bytes)
        .filter(|bytes| !bytes.is_empty())
        .ok_or_else(|| error!(Value, "empty separator"))
}

fn optional(argument: Option<&Value>) -> Option<&Value> {
    argument.filter(|value| **value != Value::NONE)
}

pub(super) fn strip(runtime: &mut Runtime<'_>, arguments: &[Value], ends: &[End]) -> Result<Value> {
    let heap = &mut runtime.heap;
    let text = Text::expect(heap, &arguments[0])?;
    let mut unwanted = None;
    if let Some(characters) = optional(arguments.get(1)) {
        if arguments[0].is_text() && !characters.is_text() {
            let name = match ends {
                [End::Left] => "lstrip",
                [End::Right] => "rstrip",
                _ => "strip",
            };
            return Err(error!(Type, "{name} arg must be None or str"));
        }
        // Sorted, so that a long set does not make the work quadratic.
        let characters = text.operand(heap, characters)?;
        heap.afford(characters.bytes.len(), size_of::<&[u8]>())?;
        heap.charge(4 * characters.bytes.len())?;
        unwanted.insert(characters.map(|character| character.0).collect::<Vec<_>>()).sort_unstable();
    }
    let mut rest = 0..text.bytes.len();
    for &end in ends {
        let stripped = take_while(text, &mut rest, end, |character| match &unwanted {
            Some(unwanted) => unwanted.binary_search(&character.0).is_ok(),
            None => text.is_space(character),
        });
        heap.charge(stripped.len())?;
    }
    part_of(heap, arguments[0], rest)
}

/// A list of the parts of `whole` that `next` takes from what is left of it.
fn parts(
    heap: &mut Heap,
    whole: Value,
    mut next: impl FnMut(&Heap, Text<'_>, &mut Range<usize>) -> Result<Option<Range<usize>>>,
) -> Result<Vec<Value>> {
    let (mut items, mut rest) = (Vec::new(), 0..Text::read(heap, &whole)?.bytes.len());
    while let Some(range) = next(heap, Text::expect(heap, &whole)?, &mut rest)? {
        heap.charge(4)?;
        let part = part_of(heap, whole, range)?;
        heap.push_item(&mut items, part)?;
    }
    Ok(items)
}

/// `split` and `rsplit`.
pub(super) fn split(runtime: &mut Runtime<'_>, arguments: &[Value], end: End) -> Result<Value> {
    let heap = &mut runtime.heap;
    // The splits that may still be made, until the last part is taken.
    let mut allowed = Some(most(heap, arguments.get(2))?);
    let mut items = parts(heap, arguments[0], |heap, text, rest| {
        let Some(splits) = allowed else { return Ok(None) };
        let field = match optional(arguments.get(1)) {
            Some(value) => match separator(heap, text, value)? {
                _ if splits == 0 => None,
                separator => take_field(heap, text, rest, end, separator)?,
            },
            None => {
                take_while(text, rest, end, |character| text.is_space(character));
                if rest.start == rest.end {
                    return Ok(None);
                }
                (splits > 0).then(|| take_while(text, rest, end, |character| !text.is_space(character)))
            }
        };
        allowed = field.as_ref().map(|_| splits - 1);
        Ok(field.or(Some(rest.clone())))
    })?;
    if end == End::Right {
        items.reverse();
    }
    heap.new_list(items)
}

pub(super) fn split_lines(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let heap = &mut runtime.heap;
    let keeps_ends = arguments.get(1).map_or(Ok(0), |&flag| expect_index(heap, flag))? != 0;
    let lines = parts(heap, arguments[0], |_, text, rest| {
        let line = take_while(text, rest, End::Left, |character| match text.is_binary() {
            true => !matches!(character.0, b"\n" | b"\r"),
            false => !unicode::is_line_break(character.decoded()),
        });
        let mut after = text.part(rest.clone());
        let length =
            if after.bytes.starts_with(b"\r\n") { 2 } else { after.next().map_or(0, |character| character.0.len()) };
        let ended = line.start..take(rest, End::Left, length).end;
        Ok((!ended.is_empty()).then_some(if keeps_ends { ended } else { line }))
    })?;
    heap.new_list(lines)
}

/// `partition` and `rpartition`.
pub(super) fn partition(runtime: &mut Runtime<'_>, arguments: &[Value], end: End) -> Result<Value> {
    let (heap, whole) = (&mut runtime.heap, arguments[0]);
    let text = Text::expect(heap, &whole)?;
    let mut rest = 0..text.bytes.len();
    let mut parts = match take_field(heap, text, &mut rest, end, separator(heap, text, &arguments[1])?)? {
        Some(field) => [part_of(heap, whole, field)?, arguments[1], part_of(heap, whole, rest)?],
        None => part_of(heap, whole, 0..0).map(|empty| [whole, empty, empty])?,
    };
    if end == End::Right {
        parts.reverse();
    }
    tuple_of(heap, &parts)
}

pub(super) fn join(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let mut items = Items::try_of(runtime, arguments[1])?.ok_or_else(|| error!(Type, "can only join an iterable"))?;
    let (mut output, mut position) = (runtime.heap.buffer(), 0);
    while let Some(item) = items.next(runtime)? {
        let heap = &runtime.heap;
        if item.kind() != arguments[0].kind() {
            let wanted = if arguments[0].is_text() { "str instance" } else { "a bytes-like object" };
            return Err(error!(Type, "sequence item {position}: expected {wanted}, {} found", type_name(heap, item)));
        }
        if position > 0 {
            output.push(Text::expect(heap, &arguments[0])?.bytes)?;
        }
        output.push(Text::expect(heap, &item)?.bytes)?;
        position += 1;
    }
    finish_like(&mut runtime.heap, arguments[0], output)
}
