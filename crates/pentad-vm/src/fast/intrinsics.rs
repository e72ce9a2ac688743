//! The commonest cases of the library functions that declare themselves an [`Intrinsic`], and of
//! indexing and fields. Each gives `None`, having changed nothing, for any other case.

use super::{
    cursor::{present, truncate},
    numbers::{double, integer, order_numbers, real, whole},
};
use crate::{
    heap::{Cell, Heap},
    library::{
        Dialect::{self, Classic, Current, Python},
        Intrinsic,
    },
    value::{IntegerType, Value, tag},
};
use alloc::vec::Vec;
use core::cmp::Ordering;

/// The value under `key` in a map, if it is at the entry where the op last found it.
#[inline(always)]
pub(super) fn hinted<'a>(heap: &'a mut Heap, object: &Value, key: &Value, hint: u16) -> Option<&'a mut Value> {
    match heap.cells.get_mut(object.handle()) {
        Some(Cell::Map { map, .. }) if object.head == tag::MAP => {
            let entry = map.entries.get_mut(usize::from(hint))?;
            (entry.key.head == key.head && entry.key.payload == key.payload).then_some(&mut entry.value)
        }
        _ => None,
    }
}

#[inline(always)]
fn list<'a>(heap: &'a Heap, value: &Value) -> Option<&'a [Value]> {
    match heap.cells.get(value.handle()) {
        Some(Cell::List { items, .. }) if value.head == tag::LIST => Some(items),
        _ => None,
    }
}

#[inline(always)]
fn list_mut<'a>(heap: &'a mut Heap, value: &Value) -> Option<&'a mut Vec<Value>> {
    match heap.cells.get_mut(value.handle()) {
        Some(Cell::List { items, .. }) if value.head == tag::LIST => Some(items),
        _ => None,
    }
}

/// An index that is not negative, or else one beyond any list.
#[inline(always)]
fn position(dialect: Dialect, index: &Value) -> Option<usize> {
    usize::try_from(whole(dialect, index)? as u64).ok()
}

#[inline(always)]
pub(super) fn item<'a>(heap: &'a Heap, dialect: Dialect, container: &Value, index: &Value) -> Option<&'a Value> {
    let index = position(dialect, index)?;
    list(heap, container)?.get(index)
}

#[inline(always)]
pub(super) fn get_item(heap: &Heap, dialect: Dialect, container: &Value, index: &Value) -> Option<Value> {
    item(heap, dialect, container, index).map(Value::copied)
}

#[inline(always)]
pub(super) fn set_item(container: &Value, index: &Value, value: &Value, heap: &mut Heap) -> Option<Value> {
    let (index, value) = (position(Current, index)?, present(value)?);
    *list_mut(heap, container)?.get_mut(index)? = value;
    Some(Value::bool(true))
}

#[inline(always)]
pub(super) fn get_element(intrinsic: Intrinsic, heap: &Heap, container: &Value, index: &Value) -> Option<Value> {
    let Intrinsic::GetElement(get) = intrinsic else { return None };
    get(heap, *container, position(Current, index)?).as_ref().map(Value::copied)
}

#[inline(always)]
pub(super) fn set_element(
    intrinsic: Intrinsic,
    container: &Value,
    index: &Value,
    value: &Value,
    heap: &mut Heap,
) -> Option<Value> {
    let Intrinsic::SetElement(set) = intrinsic else { return None };
    set(heap, *container, position(Current, index)?, value).map(|()| Value::bool(true))
}

#[inline(always)]
pub(super) fn push(dialect: Dialect, container: &Value, value: &Value, heap: &mut Heap) -> Option<Value> {
    list_mut(heap, container).filter(|items| items.len() < items.capacity())?.push(present(value)?);
    Some(if dialect == Python { Value::NONE } else { Value::sized(IntegerType::U32, 1) })
}

#[inline(always)]
pub(super) fn pop(container: &Value, heap: &mut Heap) -> Option<Value> {
    list_mut(heap, container)?.pop()
}

/// Whether a name that fscript computed is short, and no path or special member.
#[inline(always)]
fn is_plain_name(name: &Value) -> bool {
    const ONES: u64 = u64::MAX / 0xff;
    let has_dot = |word: u64| (word ^ (ONES * u64::from(b'.'))).wrapping_sub(ONES) & !word & (ONES << 7) != 0;
    name.tag() == tag::SHORT_TEXT
        && !has_dot(name.head)
        && !has_dot(name.payload)
        && !matches!((name.head >> 16) as u8, b'[' | b'#')
}

/// `object_get` of a member that is there.
#[inline(always)]
pub(super) fn get_member(heap: &Heap, object: &Value, name: &Value) -> Option<Value> {
    let map = heap.map(*object).filter(|_| is_plain_name(name))?;
    map.entries.get(map.find_quickly(*name)?).map(|entry| entry.value.copied())
}

/// `object_set` of a member that is there.
#[inline(always)]
pub(super) fn set_member(object: &Value, name: &Value, value: &Value, heap: &mut Heap) -> Option<Value> {
    let map = heap.map_mut(*object).filter(|_| is_plain_name(name))?;
    let position = map.find_quickly(*name)?;
    map.entries.get_mut(position)?.value = present(value)?;
    Some(Value::bool(true))
}

/// The number of items in a list, with the tag `head`.
#[inline(always)]
pub(super) fn count(heap: &Heap, container: &Value, head: u64) -> Option<Value> {
    list(heap, container).map(|items| Value::new(head, items.len() as u64))
}

/// A text's bytes, where those are what the dialect counts.
#[inline(always)]
fn units<'a>(heap: &'a Heap, dialect: Dialect, text: &'a Value) -> Option<&'a [u8]> {
    if dialect == Python { heap.ascii(text).map(str::as_bytes) } else { heap.text(text) }
}

#[inline(always)]
pub(super) fn length(heap: &Heap, dialect: Dialect, value: &Value) -> Option<Value> {
    let head = if dialect == Current { tag::U32 } else { tag::INT };
    match units(heap, dialect, value) {
        Some(text) => Some(Value::new(head, text.len() as u64)),
        None => count(heap, value, head).filter(|_| dialect != Classic),
    }
}

/// Python's `text[index]`.
#[inline(always)]
pub(super) fn character(heap: &Heap, text: &Value, index: &Value) -> Option<Value> {
    let byte = *units(heap, Python, text)?.get(usize::try_from(integer(index)?).ok()?)?;
    Some(Value::from_short_bits(byte.into(), 1))
}

/// fscript's `substr`, if the result is short.
#[inline(always)]
pub(super) fn substring(heap: &Heap, text: &Value, from: &Value, count: &Value) -> Option<Value> {
    let size = |value| usize::try_from(whole(Current, value)?).ok();
    match (heap.text(text)?.get(size(from)?..)?, size(count)?) {
        ([byte, ..], 1) => Some(Value::from_short_bits((*byte).into(), 1)),
        (rest, count) => Value::short_text(&rest[..count.min(rest.len())]),
    }
}

/// The byte of a text of one ASCII character.
#[inline(always)]
pub(super) fn code_point(text: &Value) -> Option<i64> {
    let byte = (text.head >> 16) as u8;
    (byte.is_ascii() && text.head == Value::from_short_bits(byte.into(), 1).head).then_some(byte.into())
}

/// `int`
#[inline(always)]
pub(super) fn to_integer(dialect: Dialect, value: &Value) -> Option<Value> {
    let digit = || code_point(value).map(|code| code - i64::from(b'0')).filter(|digit| (0..10).contains(digit));
    let number = if let Some(number) = double(value) { truncate(number)? } else { integer(value).or_else(digit)? };
    (dialect == Python || i32::try_from(number).is_ok()).then_some(Value::int(number))
}

/// A double made an integer: its whole part, plus what `adjust` makes of its fraction.
#[inline(always)]
fn to_whole(dialect: Dialect, value: &Value, adjust: impl FnOnce(f64) -> Option<i64>) -> Option<Value> {
    let number = double(value)?;
    let whole = truncate(number)?;
    let whole = whole + adjust(number - whole as f64)?;
    Some(if dialect == Python { Value::int(whole) } else { Value::sized(IntegerType::I64, whole) })
}

#[inline(always)]
pub(super) fn floor(dialect: Dialect, value: &Value) -> Option<Value> {
    to_whole(dialect, value, |fraction| Some(-i64::from(fraction < 0.0)))
}

/// The dialects differ on ties, which are left to them.
#[inline(always)]
pub(super) fn round(dialect: Dialect, value: &Value) -> Option<Value> {
    to_whole(dialect, value, |fraction| {
        (fraction.abs() != 0.5).then(|| i64::from(fraction > 0.5) - i64::from(fraction < -0.5))
    })
}

#[inline(always)]
pub(super) fn absolute(value: &Value) -> Option<Value> {
    if let Some(number) = double(value) {
        return Some(Value::float(number.abs()));
    }
    i32::try_from(value.payload as i64)
        .ok()
        .filter(|_| value.head == tag::INT)
        .map(|number| Value::int(i64::from(number).abs()))
}

/// `min` or `max`. On a tie Python gives the first and fscript the second.
#[inline(always)]
pub(super) fn extreme(dialect: Dialect, wanted: Ordering, left: &Value, right: &Value) -> Option<Value> {
    let order = order_numbers(left, right)?;
    Some(Value::copied(if order == wanted || dialect == Python && order.is_eq() { left } else { right }))
}

#[inline(always)]
pub(super) fn clamp(value: &Value, low: &Value, high: &Value) -> Option<Value> {
    if let (Some(number), Some(low), Some(high)) = (double(value), double(low), double(high)) {
        // Branches, where the compiler would choose selects, keep the bounds off the chain of dependent results.
        if number < low || number > high {
            core::hint::cold_path();
            return Some(Value::float(if number < low { low } else { high }));
        }
        return Some(Value::float(number));
    }
    let (below, above) = (order_numbers(value, low)?.is_lt(), order_numbers(value, high)?.is_gt());
    Some(Value::copied(if below {
        low
    } else if above {
        high
    } else {
        value
    }))
}

/// A function of one double. A result that is not finite may be an error, which is for the library to say.
#[inline(always)]
pub(super) fn apply(intrinsic: Intrinsic, value: &Value) -> Option<Value> {
    let Intrinsic::Real(function) = intrinsic else { return None };
    Some(function(real(value)?)).filter(|result| result.is_finite()).map(Value::float)
}

/// `bit_get`, of a bit that every type of at least 32 bits has.
#[inline(always)]
pub(super) fn bit(value: &Value, bit: &Value) -> Option<Value> {
    let bit =
        integer(bit).filter(|bit| (0..32).contains(bit) && matches!(value.head, tag::INT | tag::U32 | tag::I64))?;
    Some(Value::bool(value.payload >> bit & 1 != 0))
}

/// pyi's check that a variable can hold a value.
#[inline(always)]
pub(super) fn storable(value: &Value) -> Option<Value> {
    (value.head <= tag::FLOAT || value.is_text()).then(|| value.copied())
}

/// fscript's test of whether a dotted name is a path.
#[inline(always)]
pub(super) fn is_object(value: &Value) -> Option<bool> {
    if value.head == tag::MAP || value.head == tag::LIST { Some(true) } else { (!value.is_handle()).then_some(false) }
}

#[inline(always)]
pub(super) fn negate(dialect: Dialect, value: &Value) -> Option<Value> {
    if let Some(number) = double(value) {
        return Some(Value::float(-number));
    }
    let number = integer(value)
        .filter(|&number| value.head == tag::INT && (dialect == Python || i32::try_from(number).is_ok()))?;
    number.checked_neg().map(Value::int)
}
