//! `iformat` and `fformat`: C's `printf` with one number.
//!
//! The first conversion that suits the number takes it. Any other is copied as text, where C would read past its
//! arguments.

use super::{
    data::until_zero,
    text::{contents, to_text},
};
use crate::decimal;
use pentad_vm::{Buffer, Result, Runtime, Value};

/// The original formats into a fixed buffer.
const LONGEST_RESULT: usize = 62;
/// A width or precision above this changes nothing that fits in the result.
const LARGEST_FIELD: usize = 400;

/// The number to format.
#[derive(Clone, Copy)]
pub enum Number {
    Integer(i32),
    Float(f64),
}

/// What follows a `%`.
struct Conversion<'a> {
    flags: &'a [u8],
    width: usize,
    precision: Option<usize>,
    modifiers: &'a [u8],
    letter: u8,
}

fn take<'a>(rest: &mut &'a [u8], set: &[u8]) -> &'a [u8] {
    let taken;
    (taken, *rest) = rest.split_at(rest.iter().take_while(|byte| set.contains(byte)).count());
    taken
}

fn take_field(rest: &mut &[u8]) -> usize {
    take(rest, b"0123456789").iter().fold(0, |sum, digit| (10 * sum + usize::from(digit - b'0')).min(LARGEST_FIELD))
}

impl<'a> Conversion<'a> {
    /// Reads a conversion that suits `number`, and gives the text after it.
    fn read(mut rest: &'a [u8], number: Number) -> Option<(Self, &'a [u8])> {
        let (flags, width) = (take(&mut rest, b"-+ #0"), take_field(&mut rest));
        let precision = (take(&mut rest, b".") == b".").then(|| take_field(&mut rest));
        let modifiers = take(&mut rest, b"hl");
        let (&letter, rest) = rest.split_first()?;
        let letters: &[u8] = if matches!(number, Number::Integer(_)) { b"diuxXoc" } else { b"fFeEgG" };
        letters.contains(&letter).then_some((Self { flags, width, precision, modifiers, letter }, rest))
    }

    fn has(&self, flag: u8) -> bool {
        self.flags.contains(&flag)
    }

    fn sign(&self, is_negative: bool) -> &'static str {
        match (is_negative, self.has(b'+'), self.has(b' ')) {
            (true, ..) => "-",
            (_, true, _) => "+",
            (.., true) => " ",
            _ => "",
        }
    }

    /// Writes the digits of an integer, and gives what goes before them.
    fn write_integer(&self, body: &mut Buffer, number: i32) -> Result<&'static str> {
        let unused = match self.modifiers {
            b"hh" => 24,
            b"h" => 16,
            _ => 0,
        };
        let (signed, unsigned) = (number << unused >> unused, (number as u32) << unused >> unused);
        let (prefix, mut rest, radix) = match self.letter {
            b'c' => return body.push([number as u8]).map(|()| ""),
            b'd' | b'i' => (self.sign(signed < 0), signed.unsigned_abs(), 10),
            b'u' => ("", unsigned, 10),
            b'o' => ("", unsigned, 8),
            _ if !self.has(b'#') || unsigned == 0 => ("", unsigned, 16),
            b'x' => ("0x", unsigned, 16),
            _ => ("0X", unsigned, 16),
        };
        while rest != 0 {
            body.push([b"0123456789abcdef"[(rest % radix) as usize]])?;
            rest /= radix;
        }
        let zeros = self.precision.unwrap_or(1).saturating_sub(body.len());
        body.push_repeated(b"0", zeros.max(usize::from(radix == 8 && self.has(b'#'))))?;
        body.as_mut_slice().reverse();
        Ok(prefix)
    }

    /// Writes the magnitude of a float, and gives its sign.
    fn write_float(&self, body: &mut Buffer, number: f64) -> Result<&'static str> {
        let precision = self.precision.unwrap_or(6);
        match self.letter.to_ascii_lowercase() {
            b'f' => decimal::write_fixed(body, number.abs(), precision)?,
            b'e' => drop(decimal::write_scientific(body, number.abs(), precision)?),
            _ => decimal::write_general(body, number.abs(), precision, self.has(b'#'))?,
        }
        if self.has(b'#') && number.is_finite() && !body.contains(&b'.') {
            let digits = body.iter().take_while(|byte| byte.is_ascii_digit()).count();
            body.push(".")?;
            (digits + 1..body.len()).rev().for_each(|index| body.as_mut_slice().swap(index - 1, index));
        }
        Ok(self.sign(number.is_sign_negative() && !number.is_nan()))
    }

    fn write(&self, output: &mut Buffer, mut body: Buffer, number: Number) -> Result<()> {
        let (prefix, takes_zeros) = match number {
            Number::Integer(number) => {
                (self.write_integer(&mut body, number)?, self.precision.is_none() && self.letter != b'c')
            }
            Number::Float(number) => (self.write_float(&mut body, number)?, number.is_finite()),
        };
        if self.letter.is_ascii_uppercase() {
            body.as_mut_slice().make_ascii_uppercase();
        }
        let padding = self.width.saturating_sub(prefix.len() + body.len());
        let (before, zeros, after) = match (self.has(b'-'), self.has(b'0') && takes_zeros) {
            (true, _) => (0, 0, padding),
            (_, true) => (0, padding, 0),
            _ => (padding, 0, 0),
        };
        output.push_repeated(b" ", before)?;
        output.push(prefix)?;
        output.push_repeated(b"0", zeros)?;
        output.push(&*body)?;
        output.push_repeated(b" ", after)
    }
}

/// Fills in a format.
pub fn format(runtime: &mut Runtime<'_>, format: Value, number: Number) -> Result<Value> {
    let format = to_text(runtime, format)?;
    let heap = &mut runtime.heap;
    let (mut rest, mut output, mut is_used) = (contents(heap, &format), heap.buffer(), false);
    heap.charge(rest.len())?;
    while output.len() < LONGEST_RESULT
        && let [byte, tail @ ..] = rest
    {
        rest = tail;
        if *byte == b'%' {
            if let [b'%', tail @ ..] = rest {
                rest = tail;
            } else if !is_used && let Some((conversion, tail)) = Conversion::read(rest, number) {
                conversion.write(&mut output, heap.buffer(), number)?;
                (rest, is_used) = (tail, true);
                continue;
            }
        }
        output.push([*byte])?;
    }
    heap.charge(output.len())?;
    output.truncate(until_zero(&output).len().min(LONGEST_RESULT));
    heap.finish_text(output)
}
