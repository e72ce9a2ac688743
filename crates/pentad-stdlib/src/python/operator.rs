//! The operators, for every pair of types.

use super::{
    compare::{ask_operands, compare, is_identical, is_same},
    error::error,
    format::percent,
    integer::{Integer, expect_size},
    iterate::{Items, gather},
    number::{Number, raise_float},
    sequence::{concatenate, index, repeat},
    text::Text,
    types::{Range, Type, ask, full_type_name, type_name},
};
use crate::float;
use pentad_vm::{BinaryOperator, Fault, Heap, Kind, Request, Result, Runtime, UnaryOperator, Value};

pub(super) fn binary(runtime: &mut Runtime<'_>, operator: BinaryOperator, left: Value, right: Value) -> Result<Value> {
    use BinaryOperator::*;
    match (operator, left.kind(), right.kind()) {
        (Power, Kind::Float(base), Kind::Float(exponent)) => raise_float(base, exponent).map(Value::float),
        (Power, Kind::Float(base), Kind::Int(exponent)) => raise_float(base, exponent as f64).map(Value::float),
        (Index, ..) => index(runtime, left, right),
        (Add, Kind::Text, Kind::Text) => runtime.heap.concatenate(left, right),
        _ if operator.is_comparison() => compare(runtime, operator, left, right),
        (In, ..) => contains(runtime, right, left).map(Value::bool),
        (Is, ..) => Ok(Value::bool(is_identical(&runtime.heap, left, right))),
        (And | Or, ..) => Err(unsupported(runtime, operator, left, right)?),
        (BitAnd, Kind::Bool(left), Kind::Bool(right)) => Ok(Value::bool(left & right)),
        (BitOr, Kind::Bool(left), Kind::Bool(right)) => Ok(Value::bool(left | right)),
        (BitXor, Kind::Bool(left), Kind::Bool(right)) => Ok(Value::bool(left ^ right)),
        _ => {
            let heap = &mut runtime.heap;
            if let (Some(left), Some(right)) = (Number::of(heap, left)?, Number::of(heap, right)?)
                && let Some(result) = left.apply(heap, operator, &right)?
            {
                return result.store(heap);
            }
            apply_to_others(runtime, operator, left, right)
        }
    }
}

fn is_sequence(value: Value) -> bool {
    matches!(value.kind(), Kind::Text | Kind::Bytes | Kind::List | Kind::Tuple)
}

fn apply_to_others(runtime: &mut Runtime<'_>, operator: BinaryOperator, left: Value, right: Value) -> Result<Value> {
    use BinaryOperator::*;
    let heap = &mut runtime.heap;
    match (operator, Type::of(heap, left), Type::of(heap, right)) {
        (Remainder, Type::Str | Type::Bytes, _) => percent(runtime, left, right),
        (Add, one, other) if one == other && is_sequence(left) => concatenate(heap, left, right),
        (Multiply, _, Type::Int | Type::Bool) if is_sequence(left) => repeat_by(heap, left, right),
        (Multiply, Type::Int | Type::Bool, _) if is_sequence(right) => repeat_by(heap, right, left),
        (BitOr, Type::Dict, Type::Dict) => {
            let union = copy_map(heap, left)?;
            insert_all(heap, union, &gather(heap, right, Into::into)?).map(|()| union)
        }
        _ => match ask_operands(runtime, operator, left, right)? {
            Some(answer) => Ok(answer),
            None => Err(unsupported(runtime, operator, left, right)?),
        },
    }
}

fn repeat_by(heap: &mut Heap, sequence: Value, count: Value) -> Result<Value> {
    // A count beyond 64 bits is an error even where the result would be empty. Otherwise the memory limit says more.
    let result = repeat(heap, sequence, expect_size(heap, count)?)?;
    match count.kind() {
        Kind::Big | Kind::Unsigned(_) => Err(error!(Overflow, "cannot fit 'int' into an index-sized integer")),
        _ => Ok(result),
    }
}

/// Sets keys and values, which alternate in `pairs`.
pub(super) fn insert_all(heap: &mut Heap, map: Value, pairs: &[Value]) -> Result<()> {
    pairs.chunks_exact(2).try_for_each(|pair| heap.charge(2).and_then(|()| heap.map_insert(map, pair[0], pair[1])))
}

pub(super) fn copy_map(heap: &mut Heap, map: Value) -> Result<Value> {
    let copy = heap.new_map()?;
    insert_all(heap, copy, &gather(heap, map, Into::into)?).map(|()| copy)
}

#[cold]
fn unsupported(runtime: &mut Runtime<'_>, operator: BinaryOperator, left: Value, right: Value) -> Result<Fault> {
    let (one, other) = (full_type_name(runtime, left)?, full_type_name(runtime, right)?);
    let spelling = if operator == BinaryOperator::Power { "** or pow()" } else { operator.spelling() };
    Ok(match operator {
        BinaryOperator::Add if left.kind() == Kind::Bytes => error!(Type, "can't concat {other} to bytes"),
        BinaryOperator::Add if is_sequence(left) => {
            error!(Type, "can only concatenate {one} (not \"{other}\") to {one}")
        }
        BinaryOperator::Multiply if is_sequence(left) || is_sequence(right) => {
            error!(Type, "can't multiply sequence by non-int of type '{}'", if is_sequence(left) { other } else { one })
        }
        _ => error!(Type, "unsupported operand type(s) for {spelling}: '{one}' and '{other}'"),
    })
}

fn contains(runtime: &mut Runtime<'_>, container: Value, item: Value) -> Result<bool> {
    let heap = &runtime.heap;
    if let Some(text) = Text::of(heap, &container) {
        if !text.is_binary() && !item.is_text() {
            return Err(error!(Type, "'in <string>' requires string as left operand, not {}", type_name(heap, item)));
        }
        return Ok(text.find(heap, text.needle(heap, &item)?)?.is_some());
    }
    if container.kind() == Kind::Map {
        return Ok(heap.map_get(container, item)?.is_some());
    }
    if let Some((range, number)) = heap.object::<Range>(container).zip(Number::of(heap, item)?) {
        let whole = number.to_integer(float::trunc).ok();
        let is_exact =
            whole.clone().and_then(|whole| number.order(&Number::Int(whole))).is_some_and(|order| order.is_eq());
        return Ok(is_exact && matches!(whole, Some(Integer::Small(whole)) if range.contains(whole)));
    }
    if let Some(answer) = ask(runtime, container, Request::Reflected(BinaryOperator::In, item))? {
        return runtime.truth(answer);
    }
    let Some(mut items) = Items::try_of(runtime, container)? else {
        return Err(error!(Type, "argument of type '{}' is not iterable", full_type_name(runtime, container)?));
    };
    while let Some(candidate) = items.next(runtime)? {
        if is_same(runtime, candidate, item, 0)? {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(super) fn unary(runtime: &mut Runtime<'_>, operator: UnaryOperator, operand: Value) -> Result<Value> {
    let heap = &mut runtime.heap;
    match (operator, Number::of(heap, operand)?) {
        (UnaryOperator::Not, _) => Ok(Value::bool(!runtime.truth(operand)?)),
        (UnaryOperator::Plus, Some(number)) => number.store(heap),
        (UnaryOperator::Negate, Some(Number::Float(number))) => Ok(Value::float(-number)),
        (UnaryOperator::Negate, Some(Number::Int(number))) => number.negated().store(heap),
        (UnaryOperator::Invert, Some(Number::Int(number))) => {
            number.apply(heap, BinaryOperator::BitXor, &Integer::Small(-1))?.store(heap)
        }
        _ => match ask(runtime, operand, Request::Unary(operator))? {
            Some(answer) => Ok(answer),
            None => {
                let class = full_type_name(runtime, operand)?;
                Err(error!(Type, "bad operand type for unary {}: '{class}'", operator.spelling()))
            }
        },
    }
}
