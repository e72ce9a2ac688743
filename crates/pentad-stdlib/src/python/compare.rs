//! Truth, equality, order and sorting.

use super::{
    error::error,
    number::Number,
    sequence::length,
    types::{Function, Range, ask, full_type_name},
};
use crate::{scalar, sort::sorted};
use alloc::vec::Vec;
use core::cmp::Ordering;
use pentad_vm::{BinaryOperator, Heap, Kind, Request, Result, Runtime, Value};

pub(super) fn truth(runtime: &mut Runtime<'_>, value: Value) -> Result<bool> {
    if let Some(truth) = scalar::truth(&runtime.heap, value) {
        return Ok(truth);
    }
    Ok(match value.kind() {
        Kind::Unset => false,
        Kind::Foreign => runtime.request(value, Request::Truth)? != Some(Value::bool(false)),
        Kind::Object => runtime.heap.object::<Range>(value).is_none_or(|range| range.length() != 0),
        _ => length(&runtime.heap, value)? != Some(0),
    })
}

/// Lets a host's object on either side apply an operator.
pub(super) fn ask_operands(
    runtime: &mut Runtime<'_>,
    operator: BinaryOperator,
    left: Value,
    right: Value,
) -> Result<Option<Value>> {
    match ask(runtime, left, Request::Binary(operator, right))? {
        None => ask(runtime, right, Request::Reflected(operator, left)),
        answer => Ok(answer),
    }
}

/// Applies a comparison. A host's object may answer with something other than a bool.
#[inline]
pub(super) fn compare(runtime: &mut Runtime<'_>, operator: BinaryOperator, left: Value, right: Value) -> Result<Value> {
    compare_at(runtime, operator, left, right, 0)
}

/// The truth of a comparison.
#[inline]
pub(super) fn holds(runtime: &mut Runtime<'_>, operator: BinaryOperator, left: Value, right: Value) -> Result<bool> {
    let answer = compare(runtime, operator, left, right)?;
    runtime.truth(answer)
}

/// Whether two items are the same or equal, which is how containers compare and search.
#[inline]
pub(super) fn is_same(runtime: &mut Runtime<'_>, left: Value, right: Value, depth: u32) -> Result<bool> {
    runtime.heap.charge(1)?;
    if left == right {
        return Ok(true);
    }
    let answer = compare_at(runtime, BinaryOperator::Equal, left, right, depth)?;
    runtime.truth(answer)
}

fn compare_at(
    runtime: &mut Runtime<'_>,
    operator: BinaryOperator,
    left: Value,
    right: Value,
    depth: u32,
) -> Result<Value> {
    if let Some(order) = order_scalars(&runtime.heap, left, right)? {
        return Ok(Value::bool(operator.holds(order)));
    }
    let is_equal = match (left.kind(), right.kind()) {
        (Kind::List, Kind::List) | (Kind::Tuple, Kind::Tuple) => {
            return compare_sequences(runtime, operator, left, right, runtime.heap.descend(depth)?);
        }
        (Kind::Map, Kind::Map) if is_equality(operator) => {
            are_equal_maps(runtime, left, right, runtime.heap.descend(depth)?)?
        }
        _ => return compare_unordered(runtime, operator, left, right),
    };
    Ok(Value::bool(is_equal == (operator == BinaryOperator::Equal)))
}

fn is_equality(operator: BinaryOperator) -> bool {
    matches!(operator, BinaryOperator::Equal | BinaryOperator::NotEqual)
}

/// The order of two values that have one without looking into others. The inner `None` is for NaN.
#[inline]
fn order_scalars(heap: &Heap, left: Value, right: Value) -> Result<Option<Option<Ordering>>> {
    if let Some(order) = scalar::order(heap, left, right)? {
        return Ok(Some(order));
    }
    if let Some((left, right)) = heap.bytes(left).zip(heap.bytes(right)) {
        heap.charge_bytes(left.len().min(right.len()))?;
        return Ok(Some(Some(left.cmp(right))));
    }
    if let (Kind::Version(left), Kind::Version(right)) = (left.kind(), right.kind()) {
        return Ok(Some(Some(left.cmp(&right))));
    }
    Ok(Number::of(heap, left)?.zip(Number::of(heap, right)?).map(|(left, right)| left.order(&right)))
}

fn compare_sequences(
    runtime: &mut Runtime<'_>,
    operator: BinaryOperator,
    left: Value,
    right: Value,
    depth: u32,
) -> Result<Value> {
    let mut position = 0;
    loop {
        let (lefts, rights) = runtime.heap.items(left).zip(runtime.heap.items(right)).unwrap_or_default();
        let lengths = lefts.len().cmp(&rights.len());
        let pair = lefts.get(position).zip(rights.get(position)).filter(|_| lengths.is_eq() || !is_equality(operator));
        let Some((&left, &right)) = pair else { return Ok(Value::bool(operator.holds(Some(lengths)))) };
        if !is_same(runtime, left, right, depth)? {
            return match is_equality(operator) {
                true => Ok(Value::bool(operator == BinaryOperator::NotEqual)),
                false => compare_at(runtime, operator, left, right, depth),
            };
        }
        position += 1;
    }
}

fn are_equal_maps(runtime: &mut Runtime<'_>, left: Value, right: Value, depth: u32) -> Result<bool> {
    if runtime.heap.map_length(left) != runtime.heap.map_length(right) {
        return Ok(false);
    }
    let mut cursor = 0;
    while let Some((key, value)) = runtime.heap.next_entry(left, &mut cursor) {
        match runtime.heap.map_get(right, key)? {
            Some(other) if is_same(runtime, value, other, depth)? => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}

fn compare_unordered(runtime: &mut Runtime<'_>, operator: BinaryOperator, left: Value, right: Value) -> Result<Value> {
    if let Some(answer) = ask_operands(runtime, operator, left, right)? {
        return Ok(answer);
    }
    if !is_equality(operator) {
        let (left, right) = (full_type_name(runtime, left)?, full_type_name(runtime, right)?);
        return Err(error!(
            Type,
            "'{}' not supported between instances of '{left}' and '{right}'",
            operator.spelling()
        ));
    }
    let heap = &runtime.heap;
    let ranges = heap.object::<Range>(left).zip(heap.object(right));
    let is_equal = is_identical(heap, left, right) || ranges.is_some_and(|(left, right)| left.has_same_items(right));
    Ok(Value::bool(is_equal == (operator == BinaryOperator::Equal)))
}

/// `left is right`. A function or a host's object may have been wrapped once for each side.
pub(super) fn is_identical(heap: &Heap, left: Value, right: Value) -> bool {
    let functions = heap.object::<Function>(left).zip(heap.object::<Function>(right));
    left == right
        || functions
            .is_some_and(|(left, right)| core::ptr::eq(left.native, right.native) && left.binding == right.binding)
        || heap
            .foreign(left)
            .zip(heap.foreign(right))
            .is_some_and(|(left, right)| alloc::sync::Arc::ptr_eq(left, right))
}

/// Sorts as `sorted` does, by `<` alone.
pub(super) fn sort(runtime: &mut Runtime<'_>, items: Vec<Value>) -> Result<Vec<Value>> {
    sorted(runtime, items, |runtime, left, right| holds(runtime, BinaryOperator::Less, left, right))
}
