//! Between `str` and `bytes`: the encodings UTF-8, ASCII and Latin-1, and hexadecimal.

use super::{
    error::error,
    integer::expect_index,
    repr::{shorten, write_escape},
    text::{Text, expect_str},
    types::lossy,
};
use pentad_vm::{Buffer, Heap, Result, Runtime, Value};

#[derive(Clone, Copy, PartialEq)]
enum Codec {
    Utf8,
    Ascii,
    Latin1,
}

impl Codec {
    fn named(heap: &Heap, name: Option<&Value>) -> Result<Self> {
        let Some(name) = name else { return Ok(Self::Utf8) };
        let name = shorten(heap, expect_str(heap, name)?)?;
        match name.to_ascii_lowercase().replace(['-', '_', ' '], "").as_str() {
            "utf8" => Ok(Self::Utf8),
            "ascii" | "usascii" => Ok(Self::Ascii),
            "latin1" | "latin" | "iso88591" => Ok(Self::Latin1),
            _ => Err(error!(Value, "unknown encoding: {name}").with_help("the encodings are utf-8, ascii and latin-1")),
        }
    }

    fn name(self) -> &'static str {
        ["utf-8", "ascii", "latin-1"][self as usize]
    }
}

/// Writes what the `errors` argument puts in the place of `codes`. Gives false if it allows no errors.
fn recover(heap: &Heap, output: &mut Buffer, errors: Option<&Value>, mark: &str, codes: &[u32]) -> Result<bool> {
    heap.charge(4)?;
    match errors.map_or(Ok(&b"strict"[..]), |errors| expect_str(heap, errors))? {
        b"strict" => return Ok(false),
        b"ignore" => {}
        b"replace" => output.push(mark)?,
        b"backslashreplace" => codes.iter().try_for_each(|&code| write_escape(output, code))?,
        other => return Err(error!(Value, "unknown error handler name '{}'", shorten(heap, other)?)),
    }
    Ok(true)
}

/// `text.encode([encoding], [errors])`.
pub(super) fn encode(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let heap = &runtime.heap;
    let (text, codec) = (Text::read(heap, &arguments[0])?, Codec::named(heap, arguments.get(1))?);
    arguments.get(2).map(|errors| expect_str(heap, errors)).transpose()?;
    let mut output = heap.buffer();
    if codec == Codec::Utf8 {
        output.push(text.bytes)?;
        return runtime.heap.finish_bytes(output);
    }
    let end = if codec == Codec::Ascii { 128 } else { 256 };
    for (position, code) in text.map(|character| u32::from(character.decoded())).enumerate() {
        if code < end {
            output.push([code as u8])?;
        } else if !recover(heap, &mut output, arguments.get(2), "?", &[code])? {
            let (mut escape, codec) = (heap.buffer(), codec.name());
            write_escape(&mut escape, code)?;
            let place = alloc::format!("character '{}' in position {position}", lossy(&escape));
            return Err(error!(Value, "'{codec}' codec can't encode {place}: ordinal not in range({end})"));
        }
    }
    runtime.heap.finish_bytes(output)
}

/// `bytes.decode([encoding], [errors])`.
pub(super) fn decode(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let heap = &runtime.heap;
    let (bytes, codec) = (Text::read(heap, &arguments[0])?.bytes, Codec::named(heap, arguments.get(1))?);
    arguments.get(2).map(|errors| expect_str(heap, errors)).transpose()?;
    let mut output = heap.buffer();
    let refuse = |output: &mut Buffer, position: usize, invalid: &[u8], reason: &str| {
        let codes: alloc::vec::Vec<u32> = invalid.iter().map(|&byte| byte.into()).collect();
        if invalid.is_empty() || recover(heap, output, arguments.get(2), "\u{fffd}", &codes)? {
            return Ok(());
        }
        let place = match invalid {
            [byte] => alloc::format!("byte {byte:#04x} in position {position}"),
            _ => alloc::format!("bytes in position {position}-{}", position + invalid.len() - 1),
        };
        Err(error!(Value, "'{}' codec can't decode {place}: {reason}", codec.name()))
    };
    if codec == Codec::Utf8 {
        let mut end = 0;
        for chunk in bytes.utf8_chunks() {
            output.push(chunk.valid())?;
            end += chunk.valid().len() + chunk.invalid().len();
            let reason = match chunk.invalid() {
                [0xc2..=0xf4, ..] if end == bytes.len() => "unexpected end of data",
                [0xc2..=0xf4, ..] => "invalid continuation byte",
                _ => "invalid start byte",
            };
            refuse(&mut output, end - chunk.invalid().len(), chunk.invalid(), reason)?;
        }
    } else {
        for (position, &byte) in bytes.iter().enumerate() {
            match byte.is_ascii() || codec == Codec::Latin1 {
                true => output.push_char(byte.into())?,
                false => refuse(&mut output, position, &[byte], "ordinal not in range(128)")?,
            }
        }
    }
    runtime.heap.finish_text(output)
}

/// `bytes.hex([separator], [group])`. Groups are counted from the right, or from the left if `group` is negative.
pub(super) fn hex(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let heap = &runtime.heap;
    let bytes = Text::read(heap, &arguments[0])?.bytes;
    let group = arguments.get(2).map_or(Ok(1), |&group| expect_index(heap, group))?;
    let separator = match arguments.get(1).map(|separator| Text::expect(heap, separator)).transpose()? {
        None => None,
        Some(text) if text.length(heap)? != 1 => return Err(error!(Value, "sep must be length 1.")),
        Some(text) if !text.bytes.is_ascii() => return Err(error!(Value, "sep must be ASCII.")),
        Some(text) => Some(text.bytes),
    };
    let mut output = heap.buffer();
    output.reserve(2 * bytes.len())?;
    for (position, byte) in bytes.iter().enumerate() {
        let counted = if group > 0 { bytes.len() - position } else { position };
        if let Some(separator) = separator.filter(|_| position > 0 && (counted as i64).checked_rem(group) == Some(0)) {
            output.push(separator)?;
        }
        heap.charge(1)?;
        output.push([byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]))?;
    }
    runtime.heap.finish_text(output)
}

/// `bytes.fromhex(text)`.
pub(super) fn from_hex(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let (text, mut output) = (expect_str(&runtime.heap, &arguments[1])?, runtime.heap.buffer());
    let digit = |position: usize| {
        let value = text.get(position).and_then(|&byte| char::from(byte).to_digit(16));
        value.ok_or_else(|| error!(Value, "non-hexadecimal number found in fromhex() arg at position {position}"))
    };
    let mut position = 0;
    while let Some(byte) = text.get(position) {
        runtime.heap.charge(1)?;
        if !matches!(byte, b' ' | b'\t'..=b'\r') {
            output.push([(digit(position)? << 4 | digit(position + 1)?) as u8])?;
            position += 1;
        }
        position += 1;
    }
    runtime.heap.finish_bytes(output)
}
