//! The `%` operator of `str` and `bytes`.

use super::spec::{Spec, character_for_code, take_enclosed, take_number, take_one_of};
use crate::{
    float,
    python::{
        error::error,
        integer::Integer,
        number::{Number, expect_float},
        repr::{to_str, write_ascii, write_repr, written},
        sequence::index,
        text::{Encoding, Text, finish_like},
        types::{Type, type_name},
    },
};
use pentad_vm::{Buffer, Heap, Kind, Result, Runtime, Value};

/// `template % operand`.
pub(in crate::python) fn percent(runtime: &mut Runtime<'_>, template: Value, operand: Value) -> Result<Value> {
    let text = Text::read(&runtime.heap, &template)?;
    let (bytes, encoding) = (text.detach(&runtime.heap)?, text.encoding);
    let is_mapping = match Type::of(&runtime.heap, operand) {
        Type::Bytes => template.is_text(),
        class => matches!(class, Type::Dict | Type::List | Type::Range | Type::Object),
    };
    let mut operands = Operands { source: operand, is_spread: operand.kind() == Kind::Tuple, used: 0 };
    let (mut output, mut rest) = (runtime.heap.buffer(), &*bytes);
    while let Some(distance) = memchr::memchr(b'%', rest) {
        runtime.heap.charge(8)?;
        output.push(&rest[..distance])?;
        rest = &rest[distance + 1..];
        if take_one_of(&mut rest, b"%").is_some() {
            output.push("%")?;
            continue;
        }
        if take_one_of(&mut rest, b"(").is_some() {
            if !is_mapping {
                return Err(error!(Type, "format requires a mapping"));
            }
            let mut key = runtime.heap.buffer();
            key.push(take_enclosed(&mut rest, *b"()").ok_or_else(|| error!(Value, "incomplete format key"))?)?;
            let key = finish_like(&mut runtime.heap, template, key)?;
            operands = Operands { source: index(runtime, operand, key)?, is_spread: false, used: 0 };
        }
        let spec = take_spec(&runtime.heap, &mut rest, &mut operands)?;
        let (before, mut after) =
            (Text { bytes: &bytes[..bytes.len() - rest.len()], encoding }, Text { bytes: rest, encoding });
        let code = after.next().ok_or_else(|| error!(Value, "incomplete format"))?.decoded();
        let value = operands.next(&runtime.heap)?;
        if !write_value(runtime, &mut output, spec, code, value, encoding == Encoding::Binary)? {
            let (shown, index) = (if matches!(code, ' '..='~') { code } else { '?' }, before.length(&runtime.heap)?);
            return Err(error!(
                Value,
                "unsupported format character '{shown}' ({:#x}) at index {index}",
                u32::from(code)
            ));
        }
        rest = after.bytes;
    }
    output.push(rest)?;
    if !is_mapping && operands.peek(&runtime.heap).is_some() {
        let class = if template.is_text() { "string" } else { "bytes" };
        return Err(error!(Type, "not all arguments converted during {class} formatting"));
    }
    finish_like(&mut runtime.heap, template, output)
}

/// The values that are left: the items of a tuple, or one other value.
struct Operands {
    source: Value,
    is_spread: bool,
    used: usize,
}

impl Operands {
    fn peek(&self, heap: &Heap) -> Option<Value> {
        let single = [self.source];
        heap.items(self.source).filter(|_| self.is_spread).unwrap_or(&single).get(self.used).copied()
    }

    fn next(&mut self, heap: &Heap) -> Result<Value> {
        let value = self.peek(heap).ok_or_else(|| error!(Type, "not enough arguments for format string"))?;
        self.used += 1;
        Ok(value)
    }

    /// The number that a `*` at the start of `rest` stands for.
    fn take_star(&mut self, heap: &Heap, rest: &mut &[u8]) -> Result<Option<i64>> {
        if take_one_of(rest, b"*").is_none() {
            return Ok(None);
        }
        Ok(Some(Integer::of(heap, self.next(heap)?)?.ok_or_else(|| error!(Type, "* wants int"))?.clamped()))
    }
}

/// Takes the flags, the width and the precision.
fn take_spec(heap: &Heap, rest: &mut &[u8], operands: &mut Operands) -> Result<Spec> {
    let size = |number: i64| usize::try_from(number).unwrap_or(usize::MAX);
    let mut spec = Spec::default();
    while let Some(flag) = take_one_of(rest, b"-+ #0") {
        match flag {
            b'-' => spec.align = Some(b'<'),
            b'#' => spec.is_alternate = true,
            b'0' => spec.pads_with_zeros = true,
            sign => spec.sign = spec.sign.filter(|&earlier| earlier == b'+').or(Some(sign)),
        }
    }
    let star = operands.take_star(heap, rest)?;
    spec.width = star.map(|width| size(width.abs())).or_else(|| take_number(rest)).unwrap_or(0);
    if star.is_some_and(i64::is_negative) {
        spec.align = Some(b'<');
    }
    if take_one_of(rest, b".").is_some() {
        let star = operands.take_star(heap, rest)?;
        spec.precision = star.map(|precision| size(precision.max(0))).or_else(|| take_number(rest)).or(Some(0));
    }
    // C's length modifiers are allowed and mean nothing.
    take_one_of(rest, b"hlL");
    spec.pads_with_zeros &= spec.align.is_none();
    Ok(spec)
}

/// Gives false for an unknown code.
fn write_value(
    runtime: &mut Runtime<'_>,
    output: &mut Buffer,
    mut spec: Spec,
    code: char,
    value: Value,
    is_binary: bool,
) -> Result<bool> {
    spec.code = Some(code);
    let heap = &runtime.heap;
    let class = type_name(heap, value);
    let text = match (code, is_binary) {
        ('d' | 'i' | 'u', _) => {
            let number = Number::of(heap, value)?;
            let number =
                number.ok_or_else(|| error!(Type, "%{code} format: a real number is required, not {class}"))?;
            return spec.write_integer(heap, output, &number.to_integer(float::trunc)?).map(|()| true);
        }
        ('o' | 'x' | 'X', _) => {
            let number = Integer::of(heap, value)?;
            let number = number.ok_or_else(|| error!(Type, "%{code} format: an integer is required, not {class}"))?;
            return spec.write_integer(heap, output, &number).map(|()| true);
        }
        ('e' | 'E' | 'f' | 'F' | 'g' | 'G', _) => {
            return spec.format_float(heap, output, expect_float(heap, value)?).map(|()| true);
        }
        ('c', _) => {
            spec.precision = None;
            single_character(&mut runtime.heap, value, is_binary)?
        }
        ('s', false) => to_str(runtime, value)?,
        ('s' | 'b', true) if value.kind() == Kind::Bytes => value,
        ('s' | 'b', true) => {
            return Err(error!(
                Type,
                "%b requires a bytes-like object, or an object that implements __bytes__, not '{class}'"
            ));
        }
        ('r', false) => written(runtime, write_repr, value)?,
        ('r' | 'a', _) => written(runtime, write_ascii, value)?,
        _ => return Ok(false),
    };
    let spec = Spec { align: spec.align.or(Some(b'>')), pads_with_zeros: false, ..spec };
    spec.write_text(&runtime.heap, output, Text::expect(&runtime.heap, &text)?).map(|()| true)
}

fn single_character(heap: &mut Heap, value: Value, is_binary: bool) -> Result<Value> {
    match (Integer::of(heap, value)?, Text::of(heap, &value)) {
        (Some(code), _) if is_binary => {
            heap.new_bytes(&[u8::try_from(code.clamped()).map_err(|_| error!(Overflow, "%c arg not in range(256)"))?])
        }
        (Some(code), _) => heap.new_text(character_for_code(&code)?.encode_utf8(&mut [0; 4])),
        (_, Some(text)) if text.is_binary() == is_binary && text.length(heap)? == 1 => Ok(value),
        _ if is_binary => Err(error!(Type, "%c requires an integer in range(256) or a single byte")),
        _ => Err(error!(Type, "%c requires int or char")),
    }
}
