//! A format specification, and how it lays out text, integers and floats.

use crate::{
    decimal,
    python::{
        error::error,
        integer::Integer,
        repr::{shorten, write_float},
        text::{Text, character_of},
    },
};
use pentad_vm::{Buffer, Fault, Heap, Result};

/// `[[fill]align][sign][z][#][0][width][grouping][.precision][code]`.
#[derive(Clone, Copy, Default)]
pub(in crate::python) struct Spec {
    pub fill: Option<char>,
    pub align: Option<u8>,
    pub sign: Option<u8>,
    pub hides_negative_zero: bool,
    pub is_alternate: bool,
    pub pads_with_zeros: bool,
    pub width: usize,
    pub grouping: Option<u8>,
    pub precision: Option<usize>,
    pub code: Option<char>,
}

/// Takes the first byte of `rest` if it is one of `choices`.
pub(super) fn take_one_of(rest: &mut &[u8], choices: &[u8]) -> Option<u8> {
    rest.first().filter(|byte| choices.contains(byte))?;
    rest.split_off_first().copied()
}

/// Takes the digits that start `rest`. A number too large for a size is beyond the memory limit anyway.
pub(super) fn take_number(rest: &mut &[u8]) -> Option<usize> {
    let count = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let digits = rest.split_off(..count).filter(|_| count > 0)?;
    Some(digits.iter().fold(0_usize, |number, digit| number.saturating_mul(10).saturating_add((digit - b'0').into())))
}

/// Takes what is left inside a pair of brackets that is open already, and drops the closing one.
pub(super) fn take_enclosed<'a>(rest: &mut &'a [u8], [opening, closing]: [u8; 2]) -> Option<&'a [u8]> {
    let mut open = 1_usize;
    let end = rest.iter().position(|&byte| {
        open = open + usize::from(byte == opening) - usize::from(byte == closing);
        open == 0
    })?;
    rest.split_off(..=end)?.get(..end)
}

impl Spec {
    /// Reads the specification for a value of the type named `class`.
    pub fn parse(heap: &Heap, text: &[u8], class: &str) -> Result<Self> {
        heap.charge(text.len())?;
        let (mut spec, mut rest, mut characters) = (Self::default(), text, Text::utf8(text));
        if let Some(fill) = characters.next().filter(|_| matches!(characters.bytes, [b'<' | b'>' | b'^' | b'=', ..])) {
            (spec.fill, rest) = (Some(fill.decoded()), characters.bytes);
        }
        spec.align = take_one_of(&mut rest, b"<>^=");
        spec.sign = take_one_of(&mut rest, b"+- ");
        spec.hides_negative_zero = take_one_of(&mut rest, b"z").is_some();
        spec.is_alternate = take_one_of(&mut rest, b"#").is_some();
        spec.pads_with_zeros = spec.fill.is_none() && take_one_of(&mut rest, b"0").is_some();
        spec.width = take_number(&mut rest).unwrap_or(0);
        spec.grouping = take_one_of(&mut rest, b",_");
        if matches!((spec.grouping, rest), (Some(b','), [b'_', ..]) | (Some(b'_'), [b',', ..])) {
            return Err(error!(Value, "Cannot specify both ',' and '_'."));
        }
        if take_one_of(&mut rest, b".").is_some() {
            spec.precision =
                Some(take_number(&mut rest).ok_or_else(|| error!(Value, "Format specifier missing precision"))?);
        }
        let mut characters = Text::utf8(rest);
        spec.code = characters.next().map(|code| code.decoded());
        if characters.next().is_some() {
            return Err(error!(
                Value,
                "Invalid format specifier '{}' for object of type '{class}'",
                shorten(heap, text)?
            ));
        }
        match (spec.grouping, spec.code.or((class == "str").then_some('s'))) {
            (Some(b'_'), Some('b' | 'o' | 'x' | 'X')) => Ok(spec),
            (Some(separator), Some(code)) if !"deEfFgG%".contains(code) => {
                Err(error!(Value, "Cannot specify '{}' with '{code}'.", char::from(separator)))
            }
            _ => Ok(spec),
        }
    }

    fn unknown_code(&self, class: &str) -> Fault {
        error!(Value, "Unknown format code '{}' for object of type '{class}'", self.code.unwrap_or_default())
    }

    /// Formats a `str`.
    pub fn format_text(&self, heap: &Heap, output: &mut Buffer, text: Text<'_>) -> Result<()> {
        let refused = match self {
            Self { code: Some(code), .. } if *code != 's' => return Err(self.unknown_code("str")),
            Self { sign: Some(b' '), .. } => "Space",
            Self { sign: Some(_), .. } => "Sign",
            Self { hides_negative_zero: true, .. } => "Negative zero coercion (z)",
            Self { is_alternate: true, .. } => "Alternate form (#)",
            Self { align: Some(b'='), .. } => "'=' alignment",
            _ => return self.write_text(heap, output, text),
        };
        Err(error!(Value, "{refused} not allowed in string format specifier"))
    }

    /// Formats an int or a bool.
    pub fn format_integer(&self, heap: &Heap, output: &mut Buffer, number: &Integer, class: &str) -> Result<()> {
        let refused = match self.code.unwrap_or('d') {
            'e' | 'E' | 'f' | 'F' | 'g' | 'G' | '%' => return self.format_float(heap, output, number.to_float()?),
            code if !"dnboxXc".contains(code) => return Err(self.unknown_code(class)),
            _ if self.precision.is_some() => "Precision not allowed in integer format specifier",
            _ if self.hides_negative_zero => "Negative zero coercion (z) not allowed in integer format specifier",
            'c' if self.sign.is_some() => "Sign not allowed with integer format specifier 'c'",
            'c' if self.is_alternate => "Alternate form (#) not allowed with integer format specifier 'c'",
            'c' => {
                let mut encoded = [0; 4];
                let text = character_for_code(number)?.encode_utf8(&mut encoded);
                return self.pad(output, self.align.unwrap_or(b'>'), 1, |output| output.push(&text));
            }
            _ => return self.write_integer(heap, output, number),
        };
        Err(error!(Value, "{refused}"))
    }

    /// Writes text, cut to the precision and padded to the width.
    pub fn write_text(&self, heap: &Heap, output: &mut Buffer, text: Text<'_>) -> Result<()> {
        let kept = text.part(0..text.offset(heap, self.precision.unwrap_or(usize::MAX))?);
        self.pad(output, self.align.unwrap_or(b'<'), kept.length(heap)?, |output| output.push(kept.bytes))
    }

    /// Writes an integer in the radix of the code. The precision is the least number of digits.
    pub fn write_integer(&self, heap: &Heap, output: &mut Buffer, number: &Integer) -> Result<()> {
        let (radix, prefix) = match self.code {
            Some('b') => (2, "0b"),
            Some('o') => (8, "0o"),
            Some('x') => (16, "0x"),
            Some('X') => (16, "0X"),
            _ => (10, ""),
        };
        let mut digits = number.digits(heap, radix)?;
        if self.code == Some('X') {
            digits.make_ascii_uppercase();
        }
        let numeral = Numeral {
            is_negative: number.is_negative(),
            prefix: if self.is_alternate { prefix } else { "" },
            digits: digits.as_bytes(),
            least_digits: self.precision.unwrap_or(0),
            group: if radix == 10 { 3 } else { 4 },
            tail: b"",
        };
        self.write_numeral(heap, output, numeral)
    }

    /// Formats a float.
    pub fn format_float(&self, heap: &Heap, output: &mut Buffer, number: f64) -> Result<()> {
        let (mut body, magnitude, places) = (heap.buffer(), number.abs(), self.precision.unwrap_or(6));
        // Exact digits cost in proportion to how many there are, which the exponent adds to.
        heap.charge(32 + 4 * places.min(1100) + libm::frexp(number).1.unsigned_abs() as usize)?;
        match self.code {
            Some('f' | 'F') => decimal::write_fixed(&mut body, magnitude, places)?,
            Some('%') => decimal::write_fixed(&mut body, magnitude * 100.0, places)?,
            Some('e' | 'E') => decimal::write_scientific(&mut body, magnitude, places).map(drop)?,
            Some('g' | 'G' | 'n') => decimal::write_general(&mut body, magnitude, places, self.is_alternate)?,
            None if self.precision.is_none() || !number.is_finite() => write_float(&mut body, magnitude)?,
            None => self.write_plain_float(&mut body, magnitude, places.max(1))?,
            Some(_) => return Err(self.unknown_code("float")),
        }
        let mantissa = body.iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.').count();
        let whole = body.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let is_zero = mantissa > 0 && body[..mantissa].iter().all(|byte| matches!(byte, b'0' | b'.'));
        if self.is_alternate && whole == mantissa && whole > 0 {
            body.push(".")?;
            body.as_mut_slice()[whole..].rotate_right(1);
        }
        match self.code {
            Some('%') => body.push("%")?,
            Some('E' | 'F' | 'G') => body.as_mut_slice().make_ascii_uppercase(),
            _ => {}
        }
        let is_negative = number.is_sign_negative() && !number.is_nan() && !(is_zero && self.hides_negative_zero);
        let (digits, tail) = body.split_at(whole);
        self.write_numeral(heap, output, Numeral { is_negative, prefix: "", digits, least_digits: 0, group: 3, tail })
    }

    /// Like the code `g`, but a digit always follows the point, so the exponent is used one size sooner.
    fn write_plain_float(&self, body: &mut Buffer, magnitude: f64, digits: usize) -> Result<()> {
        let digits = if self.is_alternate { digits } else { digits.min(1100) };
        let exponent = decimal::write_scientific(body, magnitude, digits - 1)?;
        if usize::try_from(exponent) == Ok(digits - 1) {
            let zeros = body[..=digits].iter().rev().take_while(|&&digit| digit == b'0' && !self.is_alternate).count();
            body.truncate(0);
            return decimal::write_scientific(body, magnitude, (digits - 1).saturating_sub(zeros)).map(drop);
        }
        body.truncate(0);
        decimal::write_general(body, magnitude, digits, self.is_alternate)?;
        body.push(if body.iter().all(u8::is_ascii_digit) { ".0" } else { "" })
    }

    fn write_numeral(&self, heap: &Heap, output: &mut Buffer, numeral: Numeral<'_>) -> Result<()> {
        let Numeral { is_negative, prefix, digits, least_digits, group, tail } = numeral;
        let sign = if is_negative { Some(b'-') } else { self.sign.filter(|&sign| sign != b'-') };
        let align = self.align.unwrap_or(if self.pads_with_zeros { b'=' } else { b'>' });
        let separator = self.grouping.filter(|_| !digits.is_empty());
        let around = sign.as_slice().len() + prefix.len() + tail.len();

        let mut count = digits.len().max(least_digits);
        if separator.is_some() && align == b'=' && self.fill() == '0' {
            // Zeros that pad are grouped too, and a separator never comes first.
            let room = self.width.saturating_sub(around);
            count = count.max(room - room.saturating_sub(1) / (group + 1));
        }
        heap.afford(count, 1)?;
        let length = around + count + separator.map_or(0, |_| (count - 1) / group);

        let write_lead = |output: &mut Buffer| output.push(sign.as_slice()).and_then(|()| output.push(prefix));
        if align == b'=' {
            write_lead(output)?;
        }
        self.pad(output, align, length, |output| {
            if align != b'=' {
                write_lead(output)?;
            }
            if let Some(separator) = separator {
                for left in (0..count).rev() {
                    heap.charge(1)?;
                    output.push([digits.len().checked_sub(left + 1).map_or(b'0', |position| digits[position])])?;
                    output.push_repeated(&[separator], usize::from(left > 0 && left % group == 0))?;
                }
            } else {
                output.push_repeated(b"0", count - digits.len())?;
                output.push(digits)?;
            }
            output.push(tail)
        })
    }

    fn fill(&self) -> char {
        self.fill.unwrap_or(if self.pads_with_zeros { '0' } else { ' ' })
    }

    /// Puts the fill around the `length` characters that `write` appends.
    fn pad(
        &self,
        output: &mut Buffer,
        align: u8,
        length: usize,
        write: impl FnOnce(&mut Buffer) -> Result<()>,
    ) -> Result<()> {
        let missing = self.width.saturating_sub(length);
        if missing == 0 {
            return write(output);
        }
        let before = match align {
            b'<' => 0,
            b'^' => missing / 2,
            _ => missing,
        };
        let mut encoded = [0; 4];
        let fill = self.fill().encode_utf8(&mut encoded).as_bytes();
        output.reserve(missing.saturating_mul(fill.len()))?;
        output.push_repeated(fill, before)?;
        write(output)?;
        output.push_repeated(fill, missing - before)
    }
}

/// The parts of a number's text, before padding and grouping.
struct Numeral<'a> {
    is_negative: bool,
    prefix: &'static str,
    digits: &'a [u8],
    least_digits: usize,
    /// The digits between two separators.
    group: usize,
    /// The fraction and the exponent, or `inf` or `nan`.
    tail: &'a [u8],
}

/// What the code `c` writes.
pub(super) fn character_for_code(code: &Integer) -> Result<char> {
    character_of(code.clamped()).ok_or_else(|| error!(Overflow, "%c arg not in range(0x110000)"))
}
