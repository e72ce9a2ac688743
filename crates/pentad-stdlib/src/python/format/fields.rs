//! One value with a conversion and a specification, and the `{}` fields of `str.format`.

use super::spec::{Spec, take_enclosed, take_number, take_one_of};
use crate::python::{
    error::error,
    number::Number,
    repr::{to_str, write_ascii, write_repr, write_str, written},
    sequence::index,
    text::Text,
    types::{ask_method, full_type_name, lossy, type_name},
};
use pentad_vm::{Buffer, Field, Kind, Result, Runtime, Value};

/// Applies `!r`, `!s` or `!a`, given the letter, or nothing.
#[inline]
pub(in crate::python) fn convert(runtime: &mut Runtime<'_>, value: Value, conversion: &[u8]) -> Result<Value> {
    match conversion {
        b"" => Ok(value),
        b"s" => to_str(runtime, value),
        b"r" => written(runtime, write_repr, value),
        b"a" => written(runtime, write_ascii, value),
        _ => Err(error!(Value, "Unknown conversion specifier {}", lossy(conversion))),
    }
}

/// Appends what `format(value, spec)` gives.
pub(in crate::python) fn write_formatted(
    runtime: &mut Runtime<'_>,
    output: &mut Buffer,
    value: Value,
    spec: &[u8],
) -> Result<()> {
    if spec.is_empty() {
        return write_str(runtime, output, value);
    }
    let (heap, class) = (&runtime.heap, type_name(&runtime.heap, value));
    match (Number::of(heap, value)?, Text::of(heap, &value)) {
        (Some(Number::Int(number)), _) => Spec::parse(heap, spec, class)?.format_integer(heap, output, &number, class),
        (Some(Number::Float(number)), _) => Spec::parse(heap, spec, class)?.format_float(heap, output, number),
        (_, Some(text)) if !text.is_binary() => Spec::parse(heap, spec, class)?.format_text(heap, output, text),
        _ => {
            let spec = runtime.heap.new_text(spec)?;
            match ask_method(runtime, value, "__format__", &[spec])? {
                Some(text) => write_str(runtime, output, text),
                None => Err(error!(
                    Type,
                    "unsupported format string passed to {}.__format__",
                    full_type_name(runtime, value)?
                )),
            }
        }
    }
}

/// What the fields of a format string refer to.
pub(in crate::python) enum Arguments<'a> {
    /// Those of `format`.
    Positional(&'a [Value]),
    /// The mapping of `format_map`.
    Named(Value),
}

/// `template.format(...)`.
pub(in crate::python) fn fill_fields(
    runtime: &mut Runtime<'_>,
    template: Value,
    arguments: Arguments<'_>,
) -> Result<Value> {
    let template = Text::read(&runtime.heap, &template)?.detach(&runtime.heap)?;
    let mut output = runtime.heap.buffer();
    Filler { runtime, arguments, numbering: Numbering::Open }.fill(&mut output, &template, 0)?;
    runtime.heap.finish_text(output)
}

/// A format string numbers either all of its fields or none.
enum Numbering {
    Open,
    Automatic { next: usize },
    Manual,
}

struct Filler<'a, 'b> {
    runtime: &'a mut Runtime<'b>,
    arguments: Arguments<'a>,
    numbering: Numbering,
}

impl Filler<'_, '_> {
    fn fill(&mut self, output: &mut Buffer, mut rest: &[u8], depth: u32) -> Result<()> {
        while let Some(distance) = memchr::memchr2(b'{', b'}', rest) {
            self.runtime.heap.charge(8)?;
            output.push(&rest[..distance])?;
            let brace = rest[distance];
            rest = &rest[distance + 1..];
            if take_one_of(&mut rest, &[brace]).is_some() {
                output.push([brace])?;
            } else if brace == b'}' || rest.is_empty() {
                return Err(error!(Value, "Single '{}' encountered in format string", char::from(brace)));
            } else {
                self.field(output, &mut rest, depth)?;
            }
        }
        output.push(rest)
    }

    /// Fills the field that `rest` is inside, and moves past its closing brace.
    fn field(&mut self, output: &mut Buffer, rest: &mut &[u8], depth: u32) -> Result<()> {
        let name = take_name(rest)?;
        let mut conversion: &[u8] = b"";
        if take_one_of(rest, b"!").is_some() {
            let mut characters = Text::utf8(rest);
            let letter = characters
                .next()
                .ok_or_else(|| error!(Value, "end of string while looking for conversion specifier"))?;
            (conversion, *rest) = (letter.0, characters.bytes);
            if rest.first().is_some_and(|next| !b":}".contains(next)) {
                return Err(error!(Value, "expected ':' after conversion specifier"));
            }
        }
        take_one_of(rest, b":");
        let spec = take_enclosed(rest, *b"{}").ok_or_else(|| error!(Value, "unmatched '{{' in format spec"))?;
        let value = self.look_up(name)?;
        let value = convert(self.runtime, value, conversion)?;
        if !spec.contains(&b'{') {
            return write_formatted(self.runtime, output, value, spec);
        }
        if depth > 0 {
            return Err(error!(Value, "Max string recursion exceeded"));
        }
        let mut filled = self.runtime.heap.buffer();
        self.fill(&mut filled, spec, depth + 1)?;
        write_formatted(self.runtime, output, value, &filled)
    }

    /// The value of an argument followed by any `.attribute` and `[key]`.
    fn look_up(&mut self, mut rest: &[u8]) -> Result<Value> {
        let mut value = self.argument(take_until(&mut rest, b".["))?;
        while let Some(&opener) = rest.split_off_first() {
            self.runtime.heap.charge(4)?;
            let name = take_until(&mut rest, if opener == b'.' { b".[" } else { b"]" });
            value = match opener {
                b'.' | b'[' if name.is_empty() => return Err(error!(Value, "Empty attribute in format string")),
                b'.' => {
                    let name = self.runtime.heap.new_text(name)?;
                    (self.runtime.library.get_field)(self.runtime, Field { object: value, name, path: Value::NONE })?
                }
                b'[' => {
                    rest.split_off_first();
                    let key = self.key(name)?;
                    index(self.runtime, value, key)?
                }
                _ => return Err(error!(Value, "Only '.' or '[' may follow ']' in format field specifier")),
            };
        }
        Ok(value)
    }

    /// Digits are a number, and anything else is text.
    fn key(&mut self, name: &[u8]) -> Result<Value> {
        let mut rest = name;
        match take_number(&mut rest).filter(|_| rest.is_empty()).map(i64::try_from) {
            Some(number) => {
                number.map(Value::int).map_err(|_| error!(Value, "Too many decimal digits in format string"))
            }
            None => self.runtime.heap.new_text(name),
        }
    }

    fn argument(&mut self, name: &[u8]) -> Result<Value> {
        let key = self.key(name)?;
        let arguments = match (&self.arguments, key.is_text() && !name.is_empty()) {
            (Arguments::Positional(arguments), false) => *arguments,
            (Arguments::Named(mapping), true) => return index(self.runtime, *mapping, key),
            (Arguments::Named(_), false) => return Err(error!(Value, "Format string contains positional fields")),
            (Arguments::Positional(_), true) => {
                let name = lossy(name);
                let fault = error!(Key, "the format string names the argument '{name}'").with_subject(name);
                return Err(fault.with_help("number the fields, or pass a dict to `format_map`"));
            }
        };
        let position;
        (position, self.numbering) = match (key.kind(), &self.numbering) {
            (Kind::Int(position), Numbering::Open | Numbering::Manual) => (position as usize, Numbering::Manual),
            (Kind::Int(_), _) => {
                return Err(error!(
                    Value,
                    "cannot switch from automatic field numbering to manual field specification"
                ));
            }
            (_, Numbering::Open) => (0, Numbering::Automatic { next: 1 }),
            (_, Numbering::Automatic { next }) => (*next, Numbering::Automatic { next: next + 1 }),
            (_, Numbering::Manual) => {
                return Err(error!(
                    Value,
                    "cannot switch from manual field specification to automatic field numbering"
                ));
            }
        };
        let argument = arguments.get(position).copied();
        argument.ok_or_else(|| error!(Index, "Replacement index {position} out of range for positional args tuple"))
    }
}

fn take_until<'a>(rest: &mut &'a [u8], ends: &[u8]) -> &'a [u8] {
    let length = rest.iter().position(|byte| ends.contains(byte)).unwrap_or(rest.len());
    rest.split_off(..length).unwrap_or_default()
}

/// Takes a field's name, within whose square brackets nothing is special.
fn take_name<'a>(rest: &mut &'a [u8]) -> Result<&'a [u8]> {
    let whole = *rest;
    loop {
        take_until(rest, b"[{}:!");
        match rest.first() {
            Some(b'[') => take_until(rest, b"]"),
            Some(b'{') => return Err(error!(Value, "unexpected '{{' in field name")),
            Some(_) => return Ok(&whole[..whole.len() - rest.len()]),
            None => return Err(error!(Value, "expected '}}' before end of string")),
        };
    }
}
