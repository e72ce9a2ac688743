//! The core of fscript2: the functions that it has without any module, beyond those of both editions.

use super::{
    convert::{TRUE, ZERO, count, flag, kind, to_f32, to_f64, to_i32, to_i64, to_integer, to_size, truth},
    failure::{Cause, LastError, record, soft},
    member::{self, is_object},
    name::Name,
    operators::{binary, sum, unary},
    path,
    scan::Written,
    shared::{clamp, extreme, has_succeeded, number},
    text::{characters, contents, to_text},
    variables,
};
use crate::float;
use core::cmp::Ordering;
use memchr::memmem;
use pentad_vm::{
    BinaryOperator, ErrorKind, Fault,
    IntegerType::{I32, I64, U64},
    Intrinsic, Kind, Module, Native, Request, Result, Runtime, UnaryOperator, Value,
};

/// The functions.
pub const MODULE: Module = Module { name: "fscript2 core", natives: NATIVES };

const NATIVES: &[Native] = &[
    Native::new("float", "value", "The value as an f32.", single),
    Native::new("f32", "value", "The same as `float`.", single),
    Native::new("f64", "value", "The same as `number`.", number).known_as(Intrinsic::ToDouble),
    Native::new("double", "value", "The same as `number`.", number).known_as(Intrinsic::ToDouble),
    Native::new("i64", "value", "The value as an i64.", |runtime, arguments| to_integer(runtime, I64, arguments[0]))
        .known_as(Intrinsic::Plain),
    Native::new("u64", "value", "The value as a u64.", |runtime, arguments| to_integer(runtime, U64, arguments[0])),
    Native::new(
        "len",
        "value",
        "As a u32: the bytes in a string or binary, the `size` of an object, or else the bytes in the value's text.",
        length,
    )
    .known_as(Intrinsic::Length),
    Native::new("strlen", "value", "The same as `len`.", length).known_as(Intrinsic::Length),
    Native::new(
        "sum",
        "first, more..",
        "The values added as `+` adds them, but all joined as text if any is a string.",
        sum,
    ),
    Native::new(
        "sub",
        "left, [right]",
        "The same as `left - right`, or `-left`.",
        |runtime, arguments| match *arguments {
            [left, right] => binary(runtime, BinaryOperator::Subtract, left, right),
            _ => unary(runtime, UnaryOperator::Negate, arguments[0]),
        },
    ),
    Native::new("round", "number", "The nearest i64, with halves away from zero.", |runtime, arguments| {
        whole(runtime, arguments[0], float::round)
    })
    .known_as(Intrinsic::Round),
    Native::new("floor", "number", "Rounds down, to an i64.", |runtime, arguments| {
        whole(runtime, arguments[0], float::floor)
    })
    .known_as(Intrinsic::Floor),
    Native::new("ceil", "number", "Rounds up, to an i64.", |runtime, arguments| {
        whole(runtime, arguments[0], float::ceil)
    })
    .known_as(Intrinsic::Plain),
    Native::new("abs", "number", "The magnitude: an integer in its own type, anything else as an f64.", absolute)
        .known_as(Intrinsic::Absolute),
    Native::new("min", "left, right", "The smaller, unchanged; `right` on a tie.", |runtime, arguments| {
        extreme(runtime, arguments, Ordering::Less)
    })
    .known_as(Intrinsic::Minimum),
    Native::new("max", "left, right", "The larger, unchanged; `right` on a tie.", |runtime, arguments| {
        extreme(runtime, arguments, Ordering::Greater)
    })
    .known_as(Intrinsic::Maximum),
    Native::new("clamp", "number, low, high", "The number, or the bound that it is beyond, unchanged.", clamp)
        .known_as(Intrinsic::Clamp),
    Native::new(
        "one_of",
        "list, index, [separator]",
        "A field of a string split at one character, `;` by default; `\"\"` past the end.",
        one_of,
    ),
    Native::new(
        "levelize",
        "ranges, number",
        "The index of the first range in `\"0-20;21-60\"` that holds the number or starts above it, or else the last.",
        levelize,
    ),
    Native::new("var_exists", "name", "Whether the context has a value under this name.", |runtime, arguments| {
        let name = Name::of(runtime, arguments[0])?;
        Ok(Value::bool(variables::get(runtime, &name)?.is_some()))
    }),
    Native::new(
        "assert",
        "condition, [is_fatal]",
        "Records `RET_FAIL` if the condition is false, or with a true flag ends the script. Gives 0.",
        assert,
    ),
    Native::new("has_error", "", "Whether an error has been recorded.", |runtime, _| {
        Ok(Value::bool(runtime.heap.object::<LastError>(runtime.notes).is_some()))
    }),
    Native::new("clear_error", "", "Forgets the last error. Gives true.", |runtime, _| {
        runtime.notes = Value::NONE;
        Ok(TRUE)
    }),
    Native::new(
        "get_last_error",
        "",
        "An object with `code`, `message`, `line` and `col` (both from 0), or undefined.",
        last_error,
    ),
    Native::new("can_exec", "command, argument", "Whether the host could run a command.", |runtime, arguments| {
        let command = to_text(runtime, arguments[0])?;
        runtime.request_of_context(Request::CanCommand(command, arguments[1])).map(has_succeeded)
    }),
    Native::new(
        "exec_ex",
        "command, argument",
        "Has the host run a command. Gives its value, or 0.",
        |runtime, arguments| {
            let command = to_text(runtime, arguments[0])?;
            Ok(runtime.request_of_context(Request::Command(command, arguments[1]))?.unwrap_or(ZERO))
        },
    ),
    Native::new("sleep_ms", "milliseconds", "Waits. Gives true.", |runtime, arguments| {
        let milliseconds = to_size(runtime, arguments[0])? as u64;
        runtime.sleep(milliseconds.saturating_mul(1000)).map(|()| TRUE)
    }),
    Native::new("@get", "name", "Reads a name that may be missing.", |runtime, arguments| {
        let name = Name::of(runtime, arguments[0])?;
        Ok(variables::get(runtime, &name)?.unwrap_or(Value::NONE))
    }),
    Native::new("@read", "name", "Reads a name as a script's text does.", |runtime, arguments| {
        Name::of(runtime, arguments[0]).and_then(|name| variables::read(runtime, &name))
    }),
    Native::new("@set", "name, value", "Writes a name.", |runtime, arguments| {
        Name::of(runtime, arguments[0]).and_then(|name| variables::set(runtime, &name, arguments[1]))
    }),
    Native::new("@unset", "name", "Removes a name.", |runtime, arguments| {
        Name::of(runtime, arguments[0]).and_then(|name| variables::set(runtime, &name, Value::UNSET))
    }),
    Native::new("@get_path", "root, path", "Reads at the end of a path.", |runtime, arguments| {
        let path = Name::of(runtime, arguments[1])?;
        Ok(path::get(runtime, arguments[0], &path)?.unwrap_or(Value::NONE))
    }),
    Native::new(
        "@set_path",
        "root, path, value",
        "Writes at the end of a path, or removes if unset.",
        |runtime, arguments| {
            let path = Name::of(runtime, arguments[1])?;
            match arguments[2] {
                Value::UNSET => path::remove(runtime, arguments[0], &path).map(|_| TRUE),
                value => path::set(runtime, arguments[0], &path, value).map(|_| TRUE),
            }
        },
    ),
    Native::new("@is_object", "value", "Whether a value can have members.", |runtime, arguments| {
        Ok(Value::bool(is_object(&runtime.heap, arguments[0])))
    })
    .known_as(Intrinsic::IsObject),
    Native::new("@iterate", "value", "What `for_in` walks.", |runtime, arguments| {
        member::iterate(runtime, arguments[0])
    }),
    Native::new("@count", "walked", "The number of its elements.", |runtime, arguments| {
        Ok(Value::int(member::size(runtime, arguments[0])? as i64))
    }),
    Native::new("@item", "walked, index", "One of its elements.", |runtime, arguments| {
        let index = to_size(runtime, arguments[1])?;
        Ok(member::item(runtime, arguments[0], index)?.unwrap_or(Value::NONE))
    })
    .known_as(Intrinsic::GetItem),
];

fn single(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    to_f32(runtime, arguments[0]).map(Value::single)
}

fn length(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let value = arguments[0];
    Ok(count(match runtime.heap.text(&value).or_else(|| runtime.heap.bytes(value)) {
        Some(bytes) => bytes.len(),
        None if is_object(&runtime.heap, value) => member::size(runtime, value)?,
        None => to_text(runtime, value).map(|text| contents(&runtime.heap, &text).len())?,
    }))
}

#[inline]
fn whole(runtime: &Runtime<'_>, value: Value, round: fn(f64) -> f64) -> Result<Value> {
    let number = match value.kind() {
        Kind::Int(number) => number,
        _ => round(to_f64(runtime, value)?) as i64,
    };
    Ok(Value::sized(I64, number))
}

fn absolute(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let value = arguments[0];
    Ok(match (kind(&runtime.heap, value), value.integer_type()) {
        (Kind::Int(number), Some(I32)) => Value::int(number.abs()),
        (Kind::Int(number), Some(integer_type)) => Value::sized(integer_type, number.wrapping_abs()),
        (Kind::Unsigned(_), _) => value,
        _ => Value::float(to_f64(runtime, value)?.abs()),
    })
}

fn one_of(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let (list, index) = (to_text(runtime, arguments[0])?, to_i64(runtime, arguments[1])?);
    let separator = to_text(runtime, arguments.get(2).copied().unwrap_or(Value::EMPTY_TEXT))?;
    let (text, separator) = (contents(&runtime.heap, &list), contents(&runtime.heap, &separator));
    runtime.heap.charge((text.len() + separator.len()) / 4)?;
    let separator = characters(separator).next().unwrap_or(b";");
    let mut start = 0;
    let mut fields = memmem::find_iter(text, separator)
        .chain([text.len()])
        .map(|end| core::mem::replace(&mut start, end + separator.len())..end);
    let field = usize::try_from(index).ok().and_then(|index| fields.nth(index));
    runtime.heap.slice_text(list, field.unwrap_or_default())
}

fn levelize(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let (ranges, number) = (to_text(runtime, arguments[0])?, i64::from(to_i32(runtime, arguments[1])?));
    let ranges = contents(&runtime.heap, &ranges);
    runtime.heap.charge(ranges.len())?;
    let mut level = 0;
    for (index, range) in
        ranges.split(|&byte| byte == b';').map(<[u8]>::trim_ascii).filter(|range| !range.is_empty()).enumerate()
    {
        // A minus at the very start is the lower bound's sign.
        let high = range[1..].iter().position(|&byte| byte == b'-').map_or(range, |dash| &range[dash + 2..]);
        level = index;
        if number < Written::read(range, false).signed() || number <= Written::read(high, false).signed() {
            break;
        }
    }
    Ok(Value::int(level as i64))
}

const ASSERTION_FAILED: &str = "the assertion failed";

fn assert(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    if truth(runtime, arguments[0])? {
        return Ok(ZERO);
    }
    if flag(runtime, arguments.get(1), false)? {
        return Err(Fault::new(ErrorKind::Assertion, ASSERTION_FAILED));
    }
    record(runtime, Cause::Assertion, Value::EMPTY_TEXT)?;
    soft(runtime, ErrorKind::Assertion, &[ASSERTION_FAILED])
}

fn last_error(runtime: &mut Runtime<'_>, _: &[Value]) -> Result<Value> {
    let notes = runtime.notes;
    let heap = &mut runtime.heap;
    let Some(error) = heap.object::<LastError>(notes) else { return Ok(Value::NONE) };
    let (before, after) = match error.cause {
        Cause::Assertion => (ASSERTION_FAILED, ""),
        Cause::UnknownName => ("unknown variable `", "`"),
        Cause::ArgumentCount => ("wrong number of arguments for `", "`"),
    };
    let mut message = heap.buffer();
    [before.as_bytes(), contents(heap, &error.subject), after.as_bytes()]
        .iter()
        .try_for_each(|part| message.push(part))?;
    heap.charge(error.location.as_ref().map_or(0, |location| location.span.start as usize / 8))?;
    let (line, column) = error.location.as_ref().map_or((1, 1), |location| location.line_and_column());
    let members = [
        ("code", Value::int(error.cause as i64)),
        ("message", heap.finish_text(message)?),
        ("line", Value::int(line as i64 - 1)),
        ("col", Value::int(column as i64 - 1)),
    ];
    let object = heap.new_map()?;
    for (name, value) in members {
        let key = heap.new_text(name)?;
        heap.map_insert(object, key, value)?;
    }
    Ok(object)
}
