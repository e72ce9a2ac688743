//! The functions that both editions have with the same meaning.

use super::{
    convert::{flag, is_current, to_f64, to_i32, to_integer, to_size},
    data::{self, Pointer},
    failure::wrong_count,
    operators::order_numbers,
    printf::{self, Number},
    text::{contains, contents, edited, join, occurrences, print, to_text, to_texts, trim},
};
use crate::float;
use core::cmp::Ordering;
use pentad_vm::{
    IntegerType::{self, I8, I16, U8, U16, U32},
    Intrinsic, Kind, Module, Native, Request, Result, Runtime, Value,
};

/// The functions.
pub const MODULE: Module = Module { name: "Both editions", natives: NATIVES };

const NATIVES: &[Native] = &[
    Native::new("print", "values..", "Writes each value and a space, then a newline. Gives true.", print),
    Native::new(
        "exec",
        "command, argument",
        "Has the host run a command. Gives whether it did.",
        |runtime, arguments| {
            let command = to_text(runtime, arguments[0])?;
            runtime.request_of_context(Request::Command(command, arguments[1])).map(has_succeeded)
        },
    ),
    Native::new("int", "value", "The value as an i32. A float loses its fraction.", int).known_as(Intrinsic::ToInteger),
    Native::new("i32", "value", "The same as `int`.", int).known_as(Intrinsic::ToInteger),
    Native::new("i8", "value", "The low 8 bits, signed.", |runtime, arguments| to_integer(runtime, I8, arguments[0])),
    Native::new("u8", "value", "The low 8 bits.", |runtime, arguments| to_integer(runtime, U8, arguments[0]))
        .known_as(Intrinsic::Plain),
    Native::new("i16", "value", "The low 16 bits, signed.", |runtime, arguments| {
        to_integer(runtime, I16, arguments[0])
    }),
    Native::new("u16", "value", "The low 16 bits.", |runtime, arguments| to_integer(runtime, U16, arguments[0]))
        .known_as(Intrinsic::Plain),
    Native::new("u32", "value", "The low 32 bits.", |runtime, arguments| to_integer(runtime, U32, arguments[0]))
        .known_as(Intrinsic::Plain),
    Native::new("number", "value", "The value as an f64. A string gives the number that it starts with, or 0.", number)
        .known_as(Intrinsic::ToDouble),
    Native::new(
        "str",
        "value, [as_bytes]",
        "The text of a value. With a true flag, the bytes of a pointer or binary up to the first zero.",
        string,
    )
    .known_as(Intrinsic::Plain),
    Native::new("string", "value, [as_bytes]", "The same as `str`.", string),
    Native::new(
        "iformat",
        "format, value",
        "C's `printf` with one i32 (`%d %i %u %x %X %o %c`), cut to 62 bytes.",
        |runtime, arguments| printf::format(runtime, arguments[0], Number::Integer(to_i32(runtime, arguments[1])?)),
    ),
    Native::new(
        "fformat",
        "format, value",
        "C's `printf` with one f64 (`%f %lf %e %g`), cut to 62 bytes.",
        |runtime, arguments| printf::format(runtime, arguments[0], Number::Float(to_f64(runtime, arguments[1])?)),
    ),
    Native::new(
        "join",
        "separator, first, more..",
        "The text of each value, with the separator between them.",
        |runtime, arguments| join(runtime, arguments[0], &arguments[1..]),
    ),
    Native::new("toupper", "text", "The text with its ASCII letters in upper case.", |runtime, arguments| {
        edited(runtime, arguments[0], <[u8]>::make_ascii_uppercase)
    }),
    Native::new("tolower", "text", "The text with its ASCII letters in lower case.", |runtime, arguments| {
        edited(runtime, arguments[0], <[u8]>::make_ascii_lowercase)
    }),
    Native::new("trim", "text", "The text without spaces, tabs and line ends around it.", |runtime, arguments| {
        trim(runtime, arguments[0], true, true)
    }),
    Native::new("contains", "text, part", "Whether the part occurs in the text.", |runtime, arguments| {
        let texts: [Value; 2] = to_texts(runtime, arguments)?;
        let [text, part] = texts.each_ref().map(|text| contents(&runtime.heap, text));
        contains(&runtime.heap, text, part).map(Value::bool)
    })
    .known_as(Intrinsic::Plain),
    Native::new("substr", "text, from, count", "Up to `count` bytes, starting at byte `from`.", substring)
        .known_as(Intrinsic::Substring),
    Native::new("replace", "text, old, new", "The text with each `old` replaced, from left to right.", replace),
    Native::new("sin", "radians", "The sine.", |runtime, arguments| real(runtime, arguments, float::sin))
        .known_as(Intrinsic::Real(float::sin)),
    Native::new("cos", "radians", "The cosine.", |runtime, arguments| real(runtime, arguments, float::cos))
        .known_as(Intrinsic::Real(float::cos)),
    Native::new("tan", "radians", "The tangent.", |runtime, arguments| real(runtime, arguments, float::tan))
        .known_as(Intrinsic::Real(float::tan)),
    Native::new("asin", "number", "The inverse sine.", |runtime, arguments| real(runtime, arguments, float::asin)),
    Native::new("acos", "number", "The inverse cosine.", |runtime, arguments| real(runtime, arguments, float::acos)),
    Native::new("atan", "number", "The inverse tangent.", |runtime, arguments| real(runtime, arguments, float::atan))
        .known_as(Intrinsic::Real(float::atan)),
    Native::new("sqrt", "number", "The square root.", |runtime, arguments| real(runtime, arguments, float::sqrt))
        .known_as(Intrinsic::Real(float::sqrt)),
    Native::new("pow", "base, exponent", "The power.", |runtime, arguments| real_pair(runtime, arguments, float::pow))
        .known_as(Intrinsic::Plain),
    Native::new(
        "random",
        "[low], [high]",
        "A random i32: from `low` up to but not including `high`, or with no arguments any that is not negative.",
        random,
    ),
    Native::new("time_now", "", "The seconds since 1970, as a u64.", |runtime, _| Ok(now(runtime, 1_000_000))),
    Native::new("time_now_ms", "", "The milliseconds since 1970, as a u64.", |runtime, _| Ok(now(runtime, 1000))),
    Native::new("time_now_us", "", "The microseconds since 1970, as a u64.", |runtime, _| Ok(now(runtime, 1))),
    Native::new("@wrong_arguments", "name, arguments..", "The soft failure of a wrong count.", |runtime, arguments| {
        let name = to_text(runtime, arguments[0])?;
        wrong_count(runtime, name, arguments.len() - 1)
    }),
];

/// Whether the host's answer to a command, or to the question whether one can run, means yes.
pub fn has_succeeded(answer: Option<Value>) -> Value {
    Value::bool(answer.is_some_and(|value| value != Value::bool(false)))
}

fn int(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    Ok(Value::int(to_i32(runtime, arguments[0])?.into()))
}

/// The argument as an `f64`.
pub fn number(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    to_f64(runtime, arguments[0]).map(Value::float)
}

/// Applies a function to the argument as an `f64`.
#[inline]
pub fn real(runtime: &Runtime<'_>, arguments: &[Value], function: fn(f64) -> f64) -> Result<Value> {
    Ok(Value::float(function(to_f64(runtime, arguments[0])?)))
}

/// Applies a function to two arguments as `f64`s.
#[inline]
pub fn real_pair(runtime: &Runtime<'_>, arguments: &[Value], function: fn(f64, f64) -> f64) -> Result<Value> {
    Ok(Value::float(function(to_f64(runtime, arguments[0])?, to_f64(runtime, arguments[1])?)))
}

fn string(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let value = arguments[0];
    if flag(runtime, arguments.get(1), false)? {
        let pointed = if is_current(runtime) { Pointer::owner(&runtime.heap, value) } else { None };
        if let Some(owner) = pointed.or((value.kind() == Kind::Bytes).then_some(value)) {
            let mut text = runtime.heap.buffer();
            text.push(data::until_zero(data::bytes(&runtime.heap, &owner)))?;
            return runtime.heap.finish_text(text);
        }
    }
    to_text(runtime, value)
}

fn substring(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let text = to_text(runtime, arguments[0])?;
    let (from, count) = (to_size(runtime, arguments[1])?, to_size(runtime, arguments[2])?);
    runtime.heap.slice_text(text, from..from.saturating_add(count))
}

fn replace(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let texts: [Value; 3] = to_texts(runtime, arguments)?;
    let heap = &mut runtime.heap;
    let [text, old, new] = texts.each_ref().map(|text| contents(heap, text));
    if old.is_empty() {
        return Ok(texts[0]);
    }
    let (mut output, mut copied) = (heap.buffer(), 0);
    for found in occurrences(heap, text, old)? {
        heap.charge(1)?;
        output.push(&text[copied..found])?;
        output.push(new)?;
        copied = found + old.len();
    }
    if copied == 0 {
        return Ok(texts[0]);
    }
    output.push(&text[copied..])?;
    heap.finish_text(output)
}

fn random(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let (low, high): (i64, i64) = match *arguments {
        [] => (0, 1 << 31),
        [low, high] => (to_i32(runtime, low)?.into(), to_i32(runtime, high)?.into()),
        _ => {
            let name = runtime.heap.new_text("random")?;
            return wrong_count(runtime, name, arguments.len());
        }
    };
    Ok(Value::int(low + (runtime.host().random() % (high - low).max(1) as u64) as i64))
}

/// The time since 1970 in units of so many microseconds.
pub fn now(runtime: &Runtime<'_>, unit: u64) -> Value {
    Value::sized(IntegerType::U64, (runtime.host().now().max(0) as u64 / unit) as i64)
}

/// The first argument, or the second unless the first is on the `wanted` side of it.
#[inline]
pub fn extreme(runtime: &Runtime<'_>, arguments: &[Value], wanted: Ordering) -> Result<Value> {
    let is_first = order_numbers(runtime, arguments[0], arguments[1])? == Some(wanted);
    Ok(arguments[usize::from(!is_first)])
}

/// The first argument, or the bound that it is beyond.
#[inline]
pub fn clamp(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    for (bound, side) in [(arguments[1], Ordering::Less), (arguments[2], Ordering::Greater)] {
        if order_numbers(runtime, arguments[0], bound)? == Some(side) {
            return Ok(bound);
        }
    }
    Ok(arguments[0])
}
