//! The builtin functions of pyi, other than the types.

use super::{
    compare::{holds, sort},
    error::error,
    format::{Spec, write_formatted},
    integer::{Integer, expect_index},
    iterate::{Items, collect, tuple_of},
    number::{Number, divide_floats},
    operator::binary,
    repr::{to_str, write_ascii, write_repr, written},
    sequence::length,
    text::{Text, character_of},
    types::{Type, ask, ask_method, full_type_name, type_name},
};
use crate::float;
use alloc::vec::Vec;
use pentad_vm::{BinaryOperator, ErrorKind, Fault, Heap, Intrinsic, Kind, Native, Request, Result, Runtime, Value};

pub(super) static BUILTINS: [Native; 24] = [
    Native::new("abs", "number", "The number without its sign.", abs).known_as(Intrinsic::Absolute),
    Native::new("all", "items", "Whether every item is true.", |runtime, arguments| {
        has_item_that_is(runtime, arguments[0], false).map(|found| Value::bool(!found))
    }),
    Native::new("any", "items", "Whether some item is true.", |runtime, arguments| {
        has_item_that_is(runtime, arguments[0], true).map(Value::bool)
    }),
    Native::new("ascii", "value", "Like `repr`, with escapes for all but ASCII.", |runtime, arguments| {
        written(runtime, write_ascii, arguments[0])
    }),
    Native::new("bin", "integer", "Binary digits after `0b`.", |runtime, arguments| {
        with_prefix(&mut runtime.heap, arguments[0], 'b')
    }),
    Native::new("chr", "code", "The character with this code point.", chr).known_as(Intrinsic::Plain),
    Native::new("divmod", "number, divisor", "The floored quotient and the remainder.", divmod),
    Native::new("enumerate", "items, [start]", "A list of each item after its position.", enumerate),
    Native::new(
        "format",
        "value, [spec]",
        "A value as text, laid out by a format specification.",
        |runtime, arguments| format(runtime, arguments[0], arguments.get(1).copied().unwrap_or(Value::EMPTY_TEXT)),
    ),
    Native::new("hex", "integer", "Hexadecimal digits after `0x`.", |runtime, arguments| {
        with_prefix(&mut runtime.heap, arguments[0], 'x')
    }),
    Native::new("isinstance", "value, types", "Whether a value has a type, or one of a tuple of types.", is_instance),
    Native::new("len", "value", "The number of characters or items.", len).known_as(Intrinsic::Length),
    Native::new("map", "function, items", "A list of what the function gives for each item.", map),
    Native::new("max", "first, more..", "The greatest of the arguments, or of one iterable.", |runtime, arguments| {
        extreme(runtime, arguments, "max", BinaryOperator::Greater)
    })
    .known_as(Intrinsic::Maximum),
    Native::new("min", "first, more..", "The least of the arguments, or of one iterable.", |runtime, arguments| {
        extreme(runtime, arguments, "min", BinaryOperator::Less)
    })
    .known_as(Intrinsic::Minimum),
    Native::new("oct", "integer", "Octal digits after `0o`.", |runtime, arguments| {
        with_prefix(&mut runtime.heap, arguments[0], 'o')
    }),
    Native::new("ord", "character", "The code point of a character.", ord).known_as(Intrinsic::CodePoint),
    Native::new("pow", "base, exponent, [modulus]", "A power, or its remainder under a modulus.", pow),
    Native::new("repr", "value", "A value as it would be written.", |runtime, arguments| {
        written(runtime, write_repr, arguments[0])
    }),
    Native::new("reversed", "items", "A list of the items, last first.", |runtime, arguments| {
        let mut items = collect(runtime, arguments[0])?;
        items.reverse();
        runtime.heap.new_list(items)
    }),
    Native::new("round", "number, [places]", "The nearest number with so many places; ties go to even.", round)
        .known_as(Intrinsic::Round),
    Native::new("sorted", "items", "A list of the items in ascending order.", |runtime, arguments| {
        let items = collect(runtime, arguments[0]).and_then(|items| sort(runtime, items))?;
        runtime.heap.new_list(items)
    }),
    Native::new("sum", "items, [start]", "The items added up.", sum),
    Native::new("zip", "iterables..", "A list of tuples, each with the next item of every iterable.", zip),
];

fn abs(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    match Number::of(&runtime.heap, arguments[0])? {
        Some(Number::Int(number)) => number.magnitude().store(&mut runtime.heap),
        Some(Number::Float(number)) => Ok(Value::float(number.abs())),
        None => match ask_method(runtime, arguments[0], "__abs__", &[])? {
            Some(answer) => Ok(answer),
            None => Err(error!(Type, "bad operand type for abs(): '{}'", full_type_name(runtime, arguments[0])?)),
        },
    }
}

fn has_item_that_is(runtime: &mut Runtime<'_>, iterable: Value, truth: bool) -> Result<bool> {
    let mut items = Items::of(runtime, iterable)?;
    while let Some(item) = items.next(runtime)? {
        if runtime.truth(item)? == truth {
            return Ok(true);
        }
    }
    Ok(false)
}

fn with_prefix(heap: &mut Heap, value: Value, code: char) -> Result<Value> {
    let (spec, mut output) = (Spec { is_alternate: true, code: Some(code), ..Spec::default() }, heap.buffer());
    spec.write_integer(heap, &mut output, &Integer::expect(heap, value)?)?;
    heap.finish_text(output)
}

fn chr(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let code = expect_index(&runtime.heap, arguments[0])?;
    match character_of(code) {
        Some(character) => runtime.heap.new_text(character.encode_utf8(&mut [0; 4])),
        None if (0xd800..0xe000).contains(&code) => {
            Err(error!(Value, "chr() arg is a surrogate, which is no character"))
        }
        None => Err(error!(Value, "chr() arg not in range(0x110000)")),
    }
}

fn ord(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let heap = &runtime.heap;
    let text = Text::of(heap, &arguments[0]).ok_or_else(|| {
        error!(Type, "ord() expected string of length 1, but {} found", type_name(heap, arguments[0]))
    })?;
    let mut characters = text;
    match (text.bytes, characters.next(), characters.next()) {
        ([byte], ..) => Ok(Value::int((*byte).into())),
        (_, Some(character), None) => Ok(Value::int(u32::from(character.decoded()).into())),
        _ => Err(error!(Type, "ord() expected a character, but string of length {} found", text.length(heap)?)),
    }
}

fn divmod(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let heap = &mut runtime.heap;
    let pair = match (Number::of(heap, arguments[0])?, Number::of(heap, arguments[1])?) {
        (Some(Number::Int(left)), Some(Number::Int(right))) => {
            let (quotient, remainder) = left.divide(heap, &right)?;
            [quotient.store(heap)?, remainder.store(heap)?]
        }
        (Some(left), Some(right)) => match (left.to_float()?, right.to_float()?) {
            (_, 0.0) => return Err(error!(ZeroDivision, "float divmod()")),
            (left, right) => <[f64; 2]>::from(divide_floats(left, right)).map(Value::float),
        },
        _ => {
            let (left, right) = (type_name(heap, arguments[0]), type_name(heap, arguments[1]));
            return Err(error!(Type, "unsupported operand type(s) for divmod(): '{left}' and '{right}'"));
        }
    };
    tuple_of(heap, &pair)
}

fn enumerate(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let mut position = arguments.get(1).map_or(Ok(Integer::ZERO), |&start| Integer::expect(&runtime.heap, start))?;
    transform(runtime, arguments[0], |runtime, item| {
        let pair = [position.store(&mut runtime.heap)?, item];
        position = position.apply(&runtime.heap, BinaryOperator::Add, &Integer::ONE)?;
        tuple_of(&mut runtime.heap, &pair)
    })
}

fn map(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    transform(runtime, arguments[1], |runtime, item| {
        runtime.heap.charge(4)?;
        runtime.call(arguments[0], &[item]).map_err(|fault| match fault.kind {
            // The value that the host resumed with would be taken for that of the whole `map`.
            ErrorKind::Suspended => Fault::new(ErrorKind::Usage, "a function that `map` calls cannot suspend the run"),
            _ => fault,
        })
    })
}

/// A list of what `change` makes of each item.
fn transform(
    runtime: &mut Runtime<'_>,
    iterable: Value,
    mut change: impl FnMut(&mut Runtime<'_>, Value) -> Result<Value>,
) -> Result<Value> {
    let mut items = collect(runtime, iterable)?;
    for item in &mut items {
        *item = change(runtime, *item)?;
    }
    runtime.heap.new_list(items)
}

fn zip(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let mut sources = arguments.iter().map(|&iterable| Items::of(runtime, iterable)).collect::<Result<Vec<_>>>()?;
    let most = if sources.is_empty() { 0 } else { usize::MAX };
    let count =
        sources.iter().try_fold(most, |count, source| source.remaining(&runtime.heap).map(|left| left.min(count)))?;
    let mut rows = runtime.heap.items_with_capacity(count)?;
    for _ in 0..count {
        let mut row = runtime.heap.items_with_capacity(sources.len())?;
        for source in &mut sources {
            row.extend(source.next(runtime)?);
        }
        rows.push(runtime.heap.new_tuple(row)?);
    }
    runtime.heap.new_list(rows)
}

pub(super) fn format(runtime: &mut Runtime<'_>, value: Value, spec: Value) -> Result<Value> {
    if spec == Value::EMPTY_TEXT {
        return to_str(runtime, value);
    }
    let Some(spec) = runtime.heap.text(&spec).map(|spec| Text::utf8(spec).detach(&runtime.heap)).transpose()? else {
        return Err(error!(Type, "format() argument 2 must be str, not {}", type_name(&runtime.heap, spec)));
    };
    let mut output = runtime.heap.buffer();
    write_formatted(runtime, &mut output, value, &spec)?;
    runtime.heap.finish_text(output)
}

fn is_instance(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let heap = &runtime.heap;
    for &class in heap.items(arguments[1]).filter(|_| arguments[1].kind() == Kind::Tuple).unwrap_or(&arguments[1..]) {
        heap.charge(1)?;
        let class = Type::from_value(class)
            .ok_or_else(|| error!(Type, "isinstance() arg 2 must be a type, a tuple of types, or a union"))?;
        if class.includes(Type::of(heap, arguments[0])) {
            return Ok(Value::bool(true));
        }
    }
    Ok(Value::bool(false))
}

fn len(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    if let Some(length) = length(&runtime.heap, arguments[0])? {
        return Ok(Value::int(length));
    }
    match ask(runtime, arguments[0], Request::Length)? {
        Some(length) => Ok(length),
        None => Err(error!(Type, "object of type '{}' has no len()", full_type_name(runtime, arguments[0])?)),
    }
}

/// The first item that no later one `beats`.
fn extreme(runtime: &mut Runtime<'_>, arguments: &[Value], name: &str, beats: BinaryOperator) -> Result<Value> {
    let better =
        |runtime: &mut Runtime<'_>, best, item| Ok(if holds(runtime, beats, item, best)? { item } else { best });
    if arguments.len() > 1 {
        return arguments[1..].iter().try_fold(arguments[0], |best, &item| better(runtime, best, item));
    }
    let mut items = Items::of(runtime, arguments[0])?;
    let mut best = items.next(runtime)?.ok_or_else(|| error!(Value, "{name}() arg is an empty sequence"))?;
    while let Some(item) = items.next(runtime)? {
        best = better(runtime, best, item)?;
    }
    Ok(best)
}

fn pow(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let Some(&modulus) = arguments.get(2).filter(|modulus| **modulus != Value::NONE) else {
        return binary(runtime, BinaryOperator::Power, arguments[0], arguments[1]);
    };
    let heap = &mut runtime.heap;
    match (Integer::of(heap, arguments[0])?, Integer::of(heap, arguments[1])?, Integer::of(heap, modulus)?) {
        (Some(base), Some(exponent), Some(modulus)) => base.modular_power(heap, exponent, &modulus)?.store(heap),
        _ => Err(error!(Type, "pow() 3rd argument not allowed unless all arguments are integers")),
    }
}

fn round(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let heap = &mut runtime.heap;
    match (Number::of(heap, arguments[0])?, arguments.get(1).filter(|places| **places != Value::NONE)) {
        (Some(number), Some(&places)) => number.round(heap, expect_index(heap, places)?)?.store(heap),
        (Some(number), None) => number.to_integer(round_half_to_even)?.store(heap),
        (None, _) => match ask_method(runtime, arguments[0], "__round__", &arguments[1..])? {
            Some(answer) => Ok(answer),
            None => {
                Err(error!(Type, "type {} doesn't define __round__ method", full_type_name(runtime, arguments[0])?))
            }
        },
    }
}

fn round_half_to_even(number: f64) -> f64 {
    let rounded = float::round(number);
    if (rounded - number).abs() == 0.5 { 2.0 * float::round(number / 2.0) } else { rounded }
}

fn sum(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let (items, start) = (Items::of(runtime, arguments[0])?, arguments.get(1).copied().unwrap_or(Value::int(0)));
    match start.kind() {
        Kind::Text => Err(error!(Type, "sum() can't sum strings [use ''.join(seq) instead]")),
        Kind::Bytes => Err(error!(Type, "sum() can't sum bytes [use b''.join(seq) instead]")),
        _ => accumulate(runtime, BinaryOperator::Add, start, items),
    }
}

/// Applies an operator to the total so far and each item. A numeric total stays off the heap, so it leaves no garbage.
pub(super) fn accumulate(
    runtime: &mut Runtime<'_>,
    operator: BinaryOperator,
    start: Value,
    mut items: Items,
) -> Result<Value> {
    let (mut total, mut item) = (start, items.next(runtime)?);
    if let Some(mut number) = Number::of(&runtime.heap, start)?.filter(|_| item.is_some()) {
        while let Some(operand) = item.map(|item| Number::of(&runtime.heap, item)).transpose()?.flatten()
            && let Some(result) = number.apply(&runtime.heap, operator, &operand)?
        {
            (number, item) = (result, items.next(runtime)?);
        }
        total = number.store(&mut runtime.heap)?;
    }
    while let Some(operand) = item {
        (total, item) = (binary(runtime, operator, total, operand)?, items.next(runtime)?);
    }
    Ok(total)
}
