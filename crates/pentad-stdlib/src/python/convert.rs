//! What calling a type does: `int`, `float`, `str` and the others.

use super::{
    codec,
    error::error,
    integer::{Integer, expect_index, expect_size},
    iterate::{Items, collect, gather},
    literal::parse_digits,
    number::Number,
    operator::insert_all,
    repr::{quote, to_str},
    sequence::too_large,
    text::{Encoding, Text},
    types::{Range, Type, ask_method, full_type_name, type_name},
    unicode,
};
use crate::{decimal, float};
use alloc::{borrow::Cow, vec::Vec};
use pentad_vm::{Heap, Intrinsic, Kind, Native, Result, Runtime, Value};

/// One function for each type that can be called, under the type's name.
pub(super) static CONSTRUCTORS: [Native; 10] = [
    Native::new("str", "[value], [encoding], [errors]", "A value as text, or bytes decoded.", str)
        .known_as(Intrinsic::Plain),
    Native::new("int", "[value], [base]", "The whole part of a number, or the integer that a text spells.", int)
        .known_as(Intrinsic::ToInteger),
    Native::new("float", "[value]", "A number as a float, or the float that a text spells.", float)
        .known_as(Intrinsic::ToDouble),
    Native::new("bool", "[value]", "Whether a value is true.", |runtime, arguments| {
        Ok(Value::bool(runtime.truth(arguments.first().copied().unwrap_or(Value::NONE))?))
    }),
    Native::new("bytes", "[source], [encoding], [errors]", "Bytes from their numbers, a text or a count.", bytes),
    Native::new("list", "[items]", "A new list of the items.", |runtime, arguments| {
        collect_optional(runtime, arguments).and_then(|items| runtime.heap.new_list(items))
    }),
    Native::new("tuple", "[items]", "A tuple of the items.", |runtime, arguments| {
        collect_optional(runtime, arguments).and_then(|items| runtime.heap.new_tuple(items))
    }),
    Native::new("dict", "[pairs]", "A new dict from another one or from pairs.", |runtime, arguments| {
        let map = runtime.heap.new_map()?;
        update(runtime, map, arguments.first()).map(|()| map)
    }),
    Native::new("range", "[start], stop, [step]", "The integers from start up to but not including stop.", range),
    Native::new("type", "value", "The type of a value.", |runtime, arguments| {
        Ok(Type::of(&runtime.heap, arguments[0]).value())
    }),
];

fn collect_optional(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Vec<Value>> {
    arguments.first().map_or(Ok(Vec::new()), |&iterable| collect(runtime, iterable))
}

fn str(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    match *arguments {
        [] => Ok(Value::EMPTY_TEXT),
        [value] => to_str(runtime, value),
        [value, ..] => match value.kind() {
            Kind::Bytes => codec::decode(runtime, arguments),
            Kind::Text => Err(error!(Type, "decoding str is not supported")),
            _ => Err(error!(
                Type,
                "decoding to str: need a bytes-like object, {} found",
                type_name(&runtime.heap, value)
            )),
        },
    }
}

/// The text of a number without the blanks around it, and with the digits of other scripts as ASCII.
fn numeral<'a>(heap: &Heap, text: Text<'a>) -> Result<Cow<'a, [u8]>> {
    fn trim(bytes: &[u8]) -> &[u8] {
        let text = Text { bytes, encoding: Encoding::Binary };
        let start = text.take_while(|&character| text.is_space(character)).count();
        let end = text.rev().take_while(|&character| text.is_space(character)).count();
        bytes.get(start..bytes.len() - end).unwrap_or_default()
    }
    heap.charge(text.bytes.len() / 2)?;
    if text.encoding != Encoding::Utf8 {
        return Ok(trim(text.bytes).into());
    }
    let mut ascii = heap.buffer();
    for character in text.map(|character| character.decoded()) {
        heap.charge(16)?;
        ascii.push([match character {
            ..'\u{80}' => character as u8,
            _ if character.is_whitespace() => b' ',
            _ => unicode::to_ascii_digit(character).unwrap_or(b'?'),
        }])?;
    }
    Ok(trim(&ascii).to_vec().into())
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

/// Whether every underscore stands between two digits.
fn has_sound_underscores(text: &[u8], radix: u32) -> bool {
    let is_digit = |position: usize| text.get(position).is_some_and(|&byte| char::from(byte).is_digit(radix));
    (0..text.len())
        .all(|position| text[position] != b'_' || is_digit(position.wrapping_sub(1)) && is_digit(position + 1))
}

fn int(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let Some(&value) = arguments.first() else { return Ok(Value::int(0)) };
    let heap = &mut runtime.heap;
    if let (Some(number), [_]) = (Number::of(heap, value)?, arguments) {
        return number.to_integer(float::trunc)?.store(heap);
    }
    let base = match arguments.get(1).map_or(Ok(10), |&base| expect_index(heap, base))? {
        base @ (0 | 2..=36) => base as u32,
        _ => return Err(error!(Value, "int() base must be >= 2 and <= 36, or 0")),
    };
    match Text::of(heap, &value) {
        Some(text) => match read_integer(heap, &numeral(heap, text)?, base)? {
            Some(number) => number.store(heap),
            None => Err(error!(Value, "invalid literal for int() with base {base}: {}", quote(runtime, value)?)),
        },
        None if arguments.len() > 1 => Err(error!(Type, "int() can't convert non-string with explicit base")),
        None => convert_object(runtime, value, "int", "a string, a bytes-like object or a real number"),
    }
}

fn read_integer(heap: &Heap, text: &[u8], base: u32) -> Result<Option<Integer>> {
    let (is_negative, unsigned) = split_sign(text);
    let prefixed = match unsigned {
        [b'0', b'b' | b'B', ..] => Some(2),
        [b'0', b'o' | b'O', ..] => Some(8),
        [b'0', b'x' | b'X', ..] => Some(16),
        _ => None,
    };
    let (radix, digits) = match prefixed.filter(|&radix| base == 0 || base == radix) {
        Some(radix) => (radix, unsigned[2..].strip_prefix(b"_").unwrap_or(&unsigned[2..])),
        // Without a prefix, base 0 allows a leading zero only in zero itself.
        None if base == 0 && unsigned.starts_with(b"0") && unsigned.iter().any(|byte| !b"0_".contains(byte)) => {
            return Ok(None);
        }
        None => (if base == 0 { 10 } else { base }, unsigned),
    };
    let mut values = digits.iter().filter(|&&byte| byte != b'_').map(|&byte| char::from(byte).to_digit(radix));
    if digits.is_empty() || values.clone().any(|value| value.is_none()) || !has_sound_underscores(digits, radix) {
        return Ok(None);
    }
    let small = values.try_fold(0_u64, |number, value| number.checked_mul(radix.into())?.checked_add(value?.into()));
    let number = match small {
        Some(number) => Integer::Small(number.into()),
        None => {
            let number = parse_digits(digits, radix, &heap.limits)?;
            heap.charge(((number.bits() / 64) as usize).saturating_pow(2))?;
            number.into()
        }
    };
    Ok(Some(if is_negative { number.negated() } else { number }))
}

fn float(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let (heap, value) = (&runtime.heap, arguments.first().copied().unwrap_or(Value::int(0)));
    match (Number::of(heap, value)?, Text::of(heap, &value)) {
        (Some(number), _) => number.to_float().map(Value::float),
        (_, Some(text)) => match read_float(&numeral(heap, text)?) {
            Some(number) => Ok(Value::float(number)),
            None => Err(error!(Value, "could not convert string to float: {}", quote(runtime, value)?)),
        },
        _ => convert_object(runtime, value, "float", "a string or a real number"),
    }
}

fn read_float(text: &[u8]) -> Option<f64> {
    let (is_negative, word) = split_sign(text);
    if word.eq_ignore_ascii_case(b"inf") || word.eq_ignore_ascii_case(b"infinity") {
        Some(if is_negative { f64::NEG_INFINITY } else { f64::INFINITY })
    } else if word.eq_ignore_ascii_case(b"nan") {
        Some(if is_negative { -f64::NAN } else { f64::NAN })
    } else if text.contains(&b'_') && has_sound_underscores(text, 10) {
        decimal::parse_float(&text.iter().copied().filter(|&byte| byte != b'_').collect::<Vec<_>>())
    } else {
        decimal::parse_float(text)
    }
}

/// Lets a host's object convert itself.
#[cold]
fn convert_object(runtime: &mut Runtime<'_>, value: Value, class: &str, allowed: &str) -> Result<Value> {
    match ask_method(runtime, value, &["__", class, "__"].concat(), &[])? {
        Some(number) => Ok(number),
        None => Err(error!(Type, "{class}() argument must be {allowed}, not '{}'", full_type_name(runtime, value)?)),
    }
}

fn bytes(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let (source, mut output) = (arguments.first().copied().unwrap_or(Value::int(0)), runtime.heap.buffer());
    match (Type::of(&runtime.heap, source), arguments.len() > 1) {
        (Type::Str, true) => return codec::encode(runtime, arguments),
        (Type::Str, false) => return Err(error!(Type, "string argument without an encoding")),
        (_, true) => return Err(error!(Type, "encoding without a string argument")),
        (Type::Int | Type::Bool, _) if expect_index(&runtime.heap, source)? < 0 => {
            return Err(error!(Value, "negative count"));
        }
        (Type::Int | Type::Bool, _) => output.push_repeated(&[0], expect_size(&runtime.heap, source)?)?,
        _ => return bytes_from_items(runtime, source),
    }
    runtime.heap.finish_bytes(output)
}

/// Bytes from an iterable of their numbers.
pub(super) fn bytes_from_items(runtime: &mut Runtime<'_>, source: Value) -> Result<Value> {
    let Some(mut items) = Items::try_of(runtime, source)?.filter(|_| !source.is_text()) else {
        return Err(error!(Type, "cannot convert '{}' object to bytes", full_type_name(runtime, source)?));
    };
    let mut output = runtime.heap.buffer();
    while let Some(item) = items.next(runtime)? {
        let byte = u8::try_from(expect_index(&runtime.heap, item)?);
        output.push([byte.map_err(|_| error!(Value, "bytes must be in range(0, 256)"))?])?;
    }
    runtime.heap.finish_bytes(output)
}

/// Adds the entries of a dict, or an iterable of pairs. Doing that again after a refusal changes nothing more.
pub(super) fn update(runtime: &mut Runtime<'_>, map: Value, source: Option<&Value>) -> Result<()> {
    let Some(&source) = source else { return Ok(()) };
    if source.kind() == Kind::Map {
        let pairs = gather(&runtime.heap, source, Into::into)?;
        return insert_all(&mut runtime.heap, map, &pairs);
    }
    let (mut items, mut position) = (Items::of(runtime, source)?, 0);
    while let Some(item) = items.next(runtime)? {
        let Some(pair) = Items::try_of(runtime, item)? else {
            return Err(error!(Type, "cannot convert dictionary update sequence element #{position} to a sequence"));
        };
        let length = pair.remaining(&runtime.heap)?;
        if length != 2 {
            return Err(error!(
                Value,
                "dictionary update sequence element #{position} has length {length}; 2 is required"
            ));
        }
        let pair = pair.collect(runtime)?;
        insert_all(&mut runtime.heap, map, &pair)?;
        position += 1;
    }
    Ok(())
}

fn range(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let mut parts = [0, 0, 1];
    for (part, &argument) in parts.iter_mut().skip(usize::from(arguments.len() == 1)).zip(arguments) {
        *part = match Integer::expect(&runtime.heap, argument)? {
            Integer::Small(number) if number.unsigned_abs() < Range::BOUND => number,
            _ => return Err(too_large()),
        };
    }
    match parts {
        [_, _, 0] => Err(error!(Value, "range() arg 3 must not be zero")),
        [start, stop, step] => runtime.heap.new_object(Range { start, stop, step }),
    }
}
