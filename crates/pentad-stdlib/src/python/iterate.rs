//! Going through the items of a text, a container, a range or a host's object.

use super::{
    error::error,
    integer::Integer,
    text::Text,
    types::{Range, ask, ask_method, full_type_name},
};
use alloc::vec::Vec;
use pentad_vm::{BinaryOperator, Heap, Kind, Request, Result, Runtime, Value};

/// A place in an iterable. It borrows nothing, so the heap may change between items.
pub(super) enum Items {
    Sequence {
        sequence: Value,
        position: usize,
    },
    Text {
        text: Value,
        offset: usize,
    },
    Keys {
        map: Value,
        cursor: usize,
        remaining: usize,
    },
    Range {
        next: i128,
        step: i128,
        remaining: i128,
    },
    /// A host's object that has a length and takes indices, and no method `__iter__` to list its items.
    Foreign {
        object: Value,
        positions: core::ops::Range<i64>,
    },
}

impl Items {
    pub fn of(runtime: &mut Runtime<'_>, value: Value) -> Result<Self> {
        match Self::try_of(runtime, value)? {
            Some(items) => Ok(items),
            None => Err(error!(Type, "'{}' object is not iterable", full_type_name(runtime, value)?)),
        }
    }

    pub fn try_of(runtime: &mut Runtime<'_>, value: Value) -> Result<Option<Self>> {
        let heap = &runtime.heap;
        Ok(match value.kind() {
            Kind::List | Kind::Tuple => Some(Self::Sequence { sequence: value, position: 0 }),
            Kind::Text | Kind::Bytes => Some(Self::Text { text: value, offset: 0 }),
            Kind::Map => heap.map_length(value).map(|remaining| Self::Keys { map: value, cursor: 0, remaining }),
            Kind::Object => heap.object::<Range>(value).map(|range| Self::Range {
                next: range.start,
                step: range.step,
                remaining: range.length(),
            }),
            _ => Self::of_foreign(runtime, value)?,
        })
    }

    fn of_foreign(runtime: &mut Runtime<'_>, object: Value) -> Result<Option<Self>> {
        if let Some(sequence) = ask_method(runtime, object, "__iter__", &[])?
            && runtime.heap.items(sequence).is_some()
        {
            return Ok(Some(Self::Sequence { sequence, position: 0 }));
        }
        Ok(match ask(runtime, object, Request::Length)?.map(Value::kind) {
            Some(Kind::Int(length)) => Some(Self::Foreign { object, positions: 0..length }),
            _ => None,
        })
    }

    /// The next item, for which a step is charged.
    #[inline]
    pub fn next(&mut self, runtime: &mut Runtime<'_>) -> Result<Option<Value>> {
        let heap = &mut runtime.heap;
        heap.charge(1)?;
        match self {
            Self::Sequence { sequence, position } => {
                *position += 1;
                Ok(heap.items(*sequence).and_then(|items| items.get(*position - 1)).copied())
            }
            Self::Text { text, offset } => {
                let (whole, start) = (Text::expect(heap, text)?, *offset);
                let Some(character) = whole.part(start..whole.bytes.len()).next() else { return Ok(None) };
                *offset += character.0.len();
                if whole.is_binary() {
                    return Ok(Some(Value::int(character.0[0].into())));
                }
                heap.slice_text(*text, start..*offset).map(Some)
            }
            Self::Keys { map, cursor, remaining } => {
                *remaining = remaining.saturating_sub(1);
                Ok(heap.next_entry(*map, cursor).map(|(key, _)| key))
            }
            Self::Range { remaining: 0, .. } => Ok(None),
            Self::Range { next, step, remaining } => {
                let item = Integer::Small(*next);
                (*next, *remaining) = (*next + *step, *remaining - 1);
                item.store(heap).map(Some)
            }
            Self::Foreign { object, positions } => {
                let Some(position) = positions.next() else { return Ok(None) };
                let item = runtime.request(*object, Request::Binary(BinaryOperator::Index, Value::int(position)))?;
                item.map(Some).ok_or_else(|| error!(Type, "this object of the host is not iterable"))
            }
        }
    }

    /// How many items are left.
    pub fn remaining(&self, heap: &Heap) -> Result<usize> {
        Ok(match self {
            Self::Sequence { sequence, position } => {
                heap.items(*sequence).map_or(0, <[_]>::len).saturating_sub(*position)
            }
            Self::Text { text, offset } => {
                let whole = Text::expect(heap, text)?;
                whole.part(*offset..whole.bytes.len()).length(heap)?
            }
            Self::Keys { remaining, .. } => *remaining,
            Self::Range { remaining, .. } => usize::try_from(*remaining).unwrap_or(usize::MAX),
            Self::Foreign { positions, .. } => positions.size_hint().0,
        })
    }

    /// All that is left, which is refused at once if it cannot fit.
    pub fn collect(mut self, runtime: &mut Runtime<'_>) -> Result<Vec<Value>> {
        let mut items = runtime.heap.items_with_capacity(self.remaining(&runtime.heap)?)?;
        while let Some(item) = self.next(runtime)? {
            items.push(item);
        }
        Ok(items)
    }
}

/// A copy of the items of any iterable.
pub(super) fn collect(runtime: &mut Runtime<'_>, iterable: Value) -> Result<Vec<Value>> {
    match runtime.heap.items(iterable) {
        Some(items) => copy(&runtime.heap, items),
        None => Items::of(runtime, iterable)?.collect(runtime),
    }
}

pub(super) fn copy(heap: &Heap, items: &[Value]) -> Result<Vec<Value>> {
    let mut copy = heap.items_with_capacity(items.len())?;
    heap.charge_bytes(size_of_val(items))?;
    copy.extend_from_slice(items);
    Ok(copy)
}

/// What `pick` takes from each entry of a dict, in one row.
pub(super) fn gather<const COUNT: usize>(
    heap: &Heap,
    map: Value,
    pick: fn((Value, Value)) -> [Value; COUNT],
) -> Result<Vec<Value>> {
    let length = heap.map_length(map).unwrap_or(0);
    let mut items = heap.items_with_capacity(length * COUNT)?;
    heap.charge(length)?;
    items.extend(heap.entries(map).flat_map(pick));
    Ok(items)
}

/// A tuple of the given items.
pub(super) fn tuple_of(heap: &mut Heap, items: &[Value]) -> Result<Value> {
    heap.new_tuple(copy(heap, items)?)
}
