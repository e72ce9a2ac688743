//! The methods of `str` and `bytes` that look for one text in another.

use crate::python::{
    error::error,
    integer::{expect_index, size_value},
    sequence::bound,
    text::{Text, finish_like, part_of},
    types::type_name,
};
use memchr::memmem;
use pentad_vm::{Heap, Kind, Result, Runtime, Value};

/// An end of a text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Left,
    Right,
}

impl End {
    /// The offset of the `needle` nearest to this end.
    pub fn find(self, heap: &Heap, text: Text<'_>, needle: &[u8]) -> Result<Option<usize>> {
        if self == Self::Left { text.find(heap, needle) } else { text.find_last(heap, needle) }
    }

    fn has(self, text: Text<'_>, affix: Text<'_>) -> bool {
        if self == Self::Left { text.bytes.starts_with(affix.bytes) } else { text.bytes.ends_with(affix.bytes) }
    }
}

/// The part of a text between the optional bounds and the index at which it starts, unless the start is beyond the end.
fn window<'a>(heap: &Heap, text: Text<'a>, bounds: &[Value]) -> Result<Option<(Text<'a>, usize)>> {
    if bounds.is_empty() {
        return Ok(Some((text, 0)));
    }
    let length = text.length(heap)? as i64;
    let resolve = |index: i64| if index < 0 { (index + length).max(0) } else { index };
    let (start, end) =
        (bound(heap, bounds.first())?.map_or(0, resolve), bound(heap, bounds.get(1))?.map_or(length, resolve));
    if start > end.min(length) {
        return Ok(None);
    }
    Ok(Some((text.part(text.offsets(heap, start as usize..end.min(length) as usize)?), start as usize)))
}

fn locate(heap: &Heap, arguments: &[Value], end: End) -> Result<Option<Value>> {
    let text = Text::expect(heap, &arguments[0])?;
    let (window, needle) = (window(heap, text, &arguments[2..])?, text.needle(heap, &arguments[1])?);
    let Some((part, start)) = window else { return Ok(None) };
    end.find(heap, part, needle)?.map(|offset| Ok(size_value(start + part.part(0..offset).length(heap)?))).transpose()
}

pub(super) fn find(runtime: &mut Runtime<'_>, arguments: &[Value], end: End) -> Result<Value> {
    Ok(locate(&runtime.heap, arguments, end)?.unwrap_or(Value::int(-1)))
}

pub(super) fn index(runtime: &mut Runtime<'_>, arguments: &[Value], end: End) -> Result<Value> {
    let what = if arguments[0].is_text() { "substring" } else { "subsection" };
    locate(&runtime.heap, arguments, end)?.ok_or_else(|| error!(Value, "{what} not found"))
}

pub(super) fn count(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let heap = &runtime.heap;
    let text = Text::expect(heap, &arguments[0])?;
    Ok(size_value(match (window(heap, text, &arguments[2..])?, text.needle(heap, &arguments[1])?) {
        (None, _) => 0,
        (Some((part, _)), []) => part.length(heap)? + 1,
        (Some((part, _)), needle) => {
            heap.charge_bytes(part.bytes.len())?;
            memmem::find_iter(part.bytes, needle).try_fold(0, |count, _| heap.charge(1).map(|()| count + 1))?
        }
    }))
}

/// `startswith` and `endswith`, which also take a tuple of choices.
pub(super) fn has_affix(runtime: &mut Runtime<'_>, arguments: &[Value], end: End) -> Result<Value> {
    let heap = &runtime.heap;
    let text = Text::expect(heap, &arguments[0])?;
    let window = window(heap, text, &arguments[2..])?;
    let choices = match arguments[1].kind() {
        Kind::Tuple => heap.items(arguments[1]).unwrap_or_default(),
        kind if kind == arguments[0].kind() => &arguments[1..2],
        _ => {
            let name = if end == End::Left { "startswith" } else { "endswith" };
            let (class, found) = (type_name(heap, arguments[0]), type_name(heap, arguments[1]));
            return Err(error!(Type, "{name} first arg must be {class} or a tuple of {class}, not {found}"));
        }
    };
    for choice in choices {
        heap.charge(1)?;
        let affix = text.operand(heap, choice)?;
        if window.is_some_and(|(part, _)| end.has(part, affix)) {
            return Ok(Value::bool(true));
        }
    }
    Ok(Value::bool(false))
}

pub(super) fn remove_affix(runtime: &mut Runtime<'_>, arguments: &[Value], end: End) -> Result<Value> {
    let heap = &mut runtime.heap;
    let text = Text::expect(heap, &arguments[0])?;
    let affix = text.operand(heap, &arguments[1])?;
    let (length, removed) = (text.bytes.len(), if end.has(text, affix) { affix.bytes.len() } else { 0 });
    part_of(heap, arguments[0], if end == End::Left { removed..length } else { 0..length - removed })
}

/// An optional greatest count, for which a negative number means any.
pub(super) fn most(heap: &Heap, argument: Option<&Value>) -> Result<usize> {
    Ok(usize::try_from(argument.map_or(Ok(-1), |&count| expect_index(heap, count))?).unwrap_or(usize::MAX))
}

pub(super) fn replace(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let heap = &mut runtime.heap;
    let text = Text::expect(heap, &arguments[0])?;
    let (old, new) = (text.operand(heap, &arguments[1])?.bytes, text.operand(heap, &arguments[2])?.bytes);
    let (most, mut output, mut copied) = (most(heap, arguments.get(3))?, heap.buffer(), 0);
    let mut substitute = |offset: usize| {
        heap.charge(2)?;
        output.push(&text.bytes[copied..offset])?;
        copied = offset + old.len();
        output.push(new)
    };
    heap.charge_bytes(text.bytes.len())?;
    if old.is_empty() {
        let ends = text.scan(0, |end, character| {
            *end += character.0.len();
            Some(*end)
        });
        core::iter::once(0).chain(ends).take(most).try_for_each(&mut substitute)?;
    } else {
        memmem::find_iter(text.bytes, old).take(most).try_for_each(&mut substitute)?;
    }
    output.push(&text.bytes[copied..])?;
    finish_like(heap, arguments[0], output)
}
