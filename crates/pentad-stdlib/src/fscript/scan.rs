//! Reads the number at the start of a string, as C's `strtod` and `strtol` do.

use crate::decimal;

/// The text after blanks and a sign, and whether that sign is a minus.
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    let blanks = text.iter().take_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r')).count();
    match &text[blanks..] {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        rest => (false, rest),
    }
}

fn digits(text: &[u8], radix: u32) -> impl Iterator<Item = u32> {
    text.iter().map_while(move |&byte| char::from(byte).to_digit(radix))
}

/// An integer as it was written, before it is fitted to a type.
#[derive(Clone, Copy)]
pub enum Written {
    /// Hexadecimal or binary digits, which spell a bit pattern: their low 64 bits.
    Pattern(u64),
    /// Decimal digits, which saturate.
    Decimal { is_negative: bool, magnitude: u64 },
}

impl Written {
    /// Reads `0x..`, `0b..`, `#..` where that is allowed, or a decimal prefix. Anything else is zero.
    pub fn read(text: &[u8], allows_hash: bool) -> Self {
        let (radix, rest) = match text {
            [b'0', b'x' | b'X', rest @ ..] => (16, rest),
            [b'0', b'b' | b'B', rest @ ..] => (2, rest),
            [b'#', rest @ ..] if allows_hash => (16, rest),
            _ => return Self::decimal(text),
        };
        Self::Pattern(
            digits(rest, radix).fold(0, |bits: u64, digit| bits.wrapping_mul(radix.into()) | u64::from(digit)),
        )
    }

    fn decimal(text: &[u8]) -> Self {
        let (is_negative, rest) = split_sign(text);
        let magnitude = digits(rest, 10).fold(0, |sum: u64, digit| sum.saturating_mul(10).saturating_add(digit.into()));
        Self::Decimal { is_negative, magnitude }
    }

    /// As `strtoll` gives it.
    pub fn signed(self) -> i64 {
        match self {
            Self::Pattern(bits) => bits as i64,
            Self::Decimal { is_negative: true, magnitude } => 0_i64.saturating_sub_unsigned(magnitude),
            Self::Decimal { magnitude, .. } => 0_i64.saturating_add_unsigned(magnitude),
        }
    }

    /// As `strtoull` gives it.
    pub fn unsigned(self) -> u64 {
        match self {
            Self::Decimal { is_negative: true, magnitude } => magnitude.wrapping_neg(),
            Self::Pattern(magnitude) | Self::Decimal { magnitude, .. } => magnitude,
        }
    }
}

/// The longest prefix that is a float, or zero.
pub fn float(text: &[u8]) -> f64 {
    let (is_negative, rest) = split_sign(text);
    let magnitude = match rest {
        [b'0', b'x' | b'X', rest @ ..] => Some(hexadecimal(rest)),
        [b'i' | b'I', b'n' | b'N', b'f' | b'F', ..] => Some(f64::INFINITY),
        [b'n' | b'N', b'a' | b'A', b'n' | b'N', ..] => Some(f64::NAN),
        _ => {
            let (_, _, tail) = split_mantissa(rest, 10);
            decimal::parse_float(&rest[..rest.len() - tail.len() + exponent(tail, b'e').len()])
        }
    };
    magnitude.map_or(0.0, |magnitude| if is_negative { -magnitude } else { magnitude })
}

/// The digits before the point, those after it, and what follows.
fn split_mantissa(text: &[u8], radix: u32) -> (&[u8], &[u8], &[u8]) {
    let (whole, rest) = text.split_at(digits(text, radix).count());
    let [b'.', rest @ ..] = rest else { return (whole, &[], rest) };
    let (fraction, rest) = rest.split_at(digits(rest, radix).count());
    (whole, fraction, rest)
}

/// The exponent that starts `text`, marker included, or nothing.
fn exponent(text: &[u8], marker: u8) -> &[u8] {
    let start = match text {
        [first, b'+' | b'-', ..] if first.to_ascii_lowercase() == marker => 2,
        [first, ..] if first.to_ascii_lowercase() == marker => 1,
        _ => return &[],
    };
    match digits(&text[start..], 10).count() {
        0 => &[],
        count => &text[..start + count],
    }
}

fn hexadecimal(text: &[u8]) -> f64 {
    let (whole, fraction, tail) = split_mantissa(text, 16);
    let written = Written::decimal(exponent(tail, b'p').get(1..).unwrap_or_default()).signed();
    let (mut mantissa, mut power) = (0_u64, written.saturating_sub(4 * fraction.len() as i64));
    for digit in digits(whole, 16).chain(digits(fraction, 16)) {
        if mantissa >> 60 == 0 {
            mantissa = mantissa << 4 | u64::from(digit);
        } else {
            // A digit that no longer fits still decides a tie in the rounding.
            (mantissa, power) = (mantissa | u64::from(digit != 0), power.saturating_add(4));
        }
    }
    // Two steps, since the power alone may be beyond a double where the product is not.
    let power = power.clamp(-2000, 2000);
    let two_to = |power: i64| f64::from_bits(((1023 + power) as u64) << 52);
    mantissa as f64 * two_to(power / 2) * two_to(power - power / 2)
}
