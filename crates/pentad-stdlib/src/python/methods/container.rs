//! The methods of lists, tuples and dicts. Each allocates before it changes anything.

use super::search::{self, End};
use crate::python::{
    compare::{self, is_same},
    convert,
    error::{error, wrong_count},
    integer::{expect_index, size_value},
    iterate::{collect, gather, tuple_of},
    operator::copy_map,
    repr::quote,
    sequence::{missing_key, position},
};
use core::ops::Range;
use pentad_vm::{Heap, Kind, Result, Runtime, Value};

fn length(heap: &Heap, sequence: Value) -> usize {
    heap.items(sequence).map_or(0, <[_]>::len)
}

/// An index as a place between items, which is never out of range.
fn place(heap: &Heap, index: Value, length: usize) -> Result<usize> {
    let (index, length) = (expect_index(heap, index)?, length as i64);
    Ok((if index < 0 { index + length } else { index }).clamp(0, length) as usize)
}

/// The first of `positions` at which a list or tuple holds `wanted`.
fn search(runtime: &mut Runtime<'_>, sequence: Value, wanted: Value, positions: Range<usize>) -> Result<Option<usize>> {
    for position in positions {
        let Some(&item) = runtime.heap.items(sequence).and_then(|items| items.get(position)) else { break };
        if is_same(runtime, item, wanted, 0)? {
            return Ok(Some(position));
        }
    }
    Ok(None)
}

#[inline]
pub(super) fn append(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    runtime.heap.edit_list(arguments[0], 1)?.push(arguments[1]);
    Ok(Value::NONE)
}

pub(super) fn extend(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let more = collect(runtime, arguments[1])?;
    runtime.heap.edit_list(arguments[0], more.len())?.extend(more);
    Ok(Value::NONE)
}

pub(super) fn insert(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let heap = &mut runtime.heap;
    let length = length(heap, arguments[0]);
    let place = place(heap, arguments[1], length)?;
    heap.charge_bytes((length - place) * size_of::<Value>())?;
    heap.edit_list(arguments[0], 1)?.insert(place, arguments[2]);
    Ok(Value::NONE)
}

fn remove_at(heap: &mut Heap, list: Value, index: i64) -> Result<Value> {
    let length = length(heap, list);
    let position = position(index, length).ok_or_else(|| match length {
        0 => error!(Index, "pop from empty list"),
        _ => error!(Index, "pop index out of range"),
    })?;
    heap.charge_bytes((length - position) * size_of::<Value>())?;
    Ok(heap.edit_list(list, 0)?.remove(position))
}

pub(super) fn pop(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let (heap, container, given) = (&mut runtime.heap, arguments[0], arguments.len() - 1);
    match (container.kind(), &arguments[1..]) {
        (Kind::List, []) => remove_at(heap, container, -1),
        (Kind::List, [index]) => remove_at(heap, container, expect_index(heap, *index)?),
        (Kind::List, _) => Err(wrong_count("pop", 0, Some(1), given)),
        (_, []) => Err(wrong_count("pop", 1, Some(2), given)),
        (_, [key, default @ ..]) => match heap.map_remove(container, *key)?.or(default.first().copied()) {
            Some(value) => Ok(value),
            None => Err(missing_key(runtime, container, *key)?),
        },
    }
}

pub(super) fn remove(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let found = search(runtime, arguments[0], arguments[1], 0..usize::MAX)?;
    let position = found.ok_or_else(|| error!(Value, "list.remove(x): x not in list"))?;
    remove_at(&mut runtime.heap, arguments[0], position as i64).map(|_| Value::NONE)
}

pub(super) fn reverse(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    runtime.heap.charge(length(&runtime.heap, arguments[0]) / 2)?;
    runtime.heap.edit_list(arguments[0], 0)?.reverse();
    Ok(Value::NONE)
}

pub(super) fn sort(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let sorted = collect(runtime, arguments[0]).and_then(|items| compare::sort(runtime, items))?;
    runtime.heap.edit_list(arguments[0], 0)?.iter_mut().zip(sorted).for_each(|(slot, item)| *slot = item);
    Ok(Value::NONE)
}

pub(super) fn clear(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    match arguments[0].kind() {
        Kind::List => runtime.heap.edit_list(arguments[0], 0)?.clear(),
        _ => runtime.heap.map_clear(arguments[0])?,
    }
    Ok(Value::NONE)
}

pub(super) fn copy(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    match arguments[0].kind() {
        Kind::List => collect(runtime, arguments[0]).and_then(|items| runtime.heap.new_list(items)),
        _ => copy_map(&mut runtime.heap, arguments[0]),
    }
}

/// `count` of any sequence.
pub(super) fn count(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    if runtime.heap.items(arguments[0]).is_none() {
        return search::count(runtime, arguments);
    }
    let [sequence, wanted] = *arguments else { return Err(wrong_count("count", 1, Some(1), arguments.len() - 1)) };
    let (mut count, mut start) = (0, 0);
    while let Some(position) = search(runtime, sequence, wanted, start..usize::MAX)? {
        (count, start) = (count + 1, position + 1);
    }
    Ok(Value::int(count))
}

/// `index` of any sequence.
pub(super) fn index(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let Some(length) = runtime.heap.items(arguments[0]).map(<[_]>::len) else {
        return search::index(runtime, arguments, End::Left);
    };
    let bound =
        |at: usize, default| arguments.get(at).map_or(Ok(default), |&index| place(&runtime.heap, index, length));
    let positions = bound(2, 0)?..bound(3, length)?;
    match search(runtime, arguments[0], arguments[1], positions)? {
        Some(position) => Ok(size_value(position)),
        None if arguments[0].kind() == Kind::Tuple => Err(error!(Value, "tuple.index(x): x not in tuple")),
        None => Err(error!(Value, "{} is not in list", quote(runtime, arguments[1])?)),
    }
}

pub(super) fn get(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    Ok(runtime.heap.map_get(arguments[0], arguments[1])?.or(arguments.get(2).copied()).unwrap_or(Value::NONE))
}

pub(super) fn set_default(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let value = get(runtime, arguments)?;
    runtime.heap.map_insert(arguments[0], arguments[1], value).map(|()| value)
}

pub(super) fn update(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    convert::update(runtime, arguments[0], arguments.get(1)).map(|()| Value::NONE)
}

/// `keys` and `values`, as lists.
pub(super) fn column(
    runtime: &mut Runtime<'_>,
    arguments: &[Value],
    pick: fn((Value, Value)) -> [Value; 1],
) -> Result<Value> {
    gather(&runtime.heap, arguments[0], pick).and_then(|items| runtime.heap.new_list(items))
}

pub(super) fn items(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let heap = &mut runtime.heap;
    let entries = gather(heap, arguments[0], Into::into)?;
    let mut pairs = heap.items_with_capacity(entries.len() / 2)?;
    for pair in entries.chunks_exact(2) {
        pairs.push(tuple_of(heap, pair)?);
    }
    heap.new_list(pairs)
}
