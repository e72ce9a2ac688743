//! Exact conversions between doubles and decimal text in little code and with no tables, for firmware.
//!
//! Both directions rest on one generator of a binary number's decimal digits. Reading bisects the doubles with it.

use core::cmp::Ordering;
use pentad_vm::{Buffer, Result};

/// Holds a hundred times the denominator of half the smallest double.
const WORDS: usize = 34;

/// A natural number, low words first. Those from `length` on are zero.
struct Natural {
    words: [u32; WORDS],
    length: usize,
}

impl Natural {
    fn multiply(&mut self, factor: u32) {
        let mut carry = 0;
        for word in self.words.iter_mut().take(self.length) {
            carry += u64::from(*word) * u64::from(factor);
            (*word, carry) = (carry as u32, carry >> 32);
        }
        if let (Some(top), 1..) = (self.words.get_mut(self.length), carry) {
            (*top, self.length) = (carry as u32, self.length + 1);
        }
    }

    fn is_below(&self, other: &Self) -> bool {
        let pairs = self.words.iter().zip(&other.words).take(self.length.max(other.length));
        pairs.fold(false, |is_below, (own, other)| if own == other { is_below } else { own < other })
    }

    /// `other` is not greater.
    fn subtract(&mut self, other: &Self) {
        let mut borrow = 0;
        for (word, &other) in self.words.iter_mut().zip(&other.words).take(self.length) {
            borrow += i64::from(*word) - i64::from(other);
            (*word, borrow) = (borrow as u32, borrow >> 32);
        }
    }
}

/// The digits still to come of a number: those of `rest / unit`, which is below ten.
struct Expansion {
    rest: Natural,
    unit: Natural,
}

impl Expansion {
    const EMPTY: Self =
        Self { rest: Natural { words: [0; WORDS], length: 0 }, unit: Natural { words: [0; WORDS], length: 0 } };

    /// Fills an empty expansion with the magnitude of the double with these bits, or with `is_halfway` the number between
    /// that and the next. Gives the power of ten of the first digit: the first that is not zero, or `lowest`.
    fn start(&mut self, bits: u64, is_halfway: bool, lowest: i32) -> i32 {
        let exponent = (bits >> 52 & 0x7ff) as i32;
        let mantissa = (bits & ((1 << 52) - 1) | u64::from(exponent != 0) << 52) << 1 | u64::from(is_halfway);
        let (Self { rest, unit }, twos) = (self, if mantissa == 0 { 0 } else { exponent.max(1) - 1076 });
        (rest.words[0], rest.words[1], rest.length) = (mantissa as u32, (mantissa >> 32) as u32, 2);
        (unit.words[0], unit.length) = (1, 1);
        let (scaled, count) = (if twos < 0 { &mut *unit } else { &mut *rest }, twos.unsigned_abs());
        (0..=count / 16).for_each(|step| scaled.multiply(1 << if step == 0 { count % 16 } else { 16 }));
        let mut power = 0;
        while !rest.is_below(unit) {
            unit.multiply(10);
            power += 1;
        }
        while power > lowest && rest.is_below(unit) {
            rest.multiply(10);
            power -= 1;
        }
        power
    }

    fn next_digit(&mut self) -> u8 {
        let mut digit = b'0';
        while !self.rest.is_below(&self.unit) {
            self.rest.subtract(&self.unit);
            digit += 1;
        }
        self.rest.multiply(10);
        digit
    }

    fn is_exhausted(&self) -> bool {
        self.rest.words.iter().all(|&word| word == 0)
    }
}

/// Writes a finite number with so many places after the point, and if it `is_scientific` one digit before. Gives the
/// power of ten that the text is then to be multiplied by.
pub fn write(output: &mut Buffer, number: f64, places: usize, is_scientific: bool) -> Result<i32> {
    output.push(if number.is_sign_negative() { "-" } else { "" })?;
    let (start, mut expansion) = (output.len(), Expansion::EMPTY);
    let power = expansion.start(number.to_bits(), false, if is_scientific && number != 0.0 { i32::MIN } else { 0 });
    let (whole, mut last) = (if is_scientific { 1 } else { power as usize + 1 }, b'0');
    for index in 0..whole + places {
        last = expansion.next_digit();
        output.push(if index == whole { "." } else { "" })?;
        output.push([last])?;
    }
    // A tie goes to the even digit.
    let mut carries = expansion.next_digit() + (last & 1 | u8::from(!expansion.is_exhausted())) > b'5';
    for digit in output.as_mut_slice().iter_mut().skip(start).rev().filter(|digit| **digit != b'.') {
        (*digit, carries) = if carries && *digit == b'9' { (b'0', true) } else { (*digit + u8::from(carries), false) };
    }
    if carries {
        // Every digit was a nine.
        output.truncate(start);
        output.push("1")?;
        output.push_repeated(b"0", if is_scientific { 0 } else { whole })?;
        output.push(if places == 0 { "" } else { "." })?;
        output.push_repeated(b"0", places)?;
    }
    Ok(if is_scientific { power + i32::from(carries) } else { 0 })
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

/// Reads a float, correctly rounded.
pub fn parse(text: &[u8]) -> Option<f64> {
    let (is_negative, text) = split_sign(text);
    let (mut count, mut point, mut zeros, mut rest) = (0_i32, None, 0, text);
    loop {
        match rest {
            [b'.', ..] if point.is_none() => point = Some(count),
            [digit @ b'0'..=b'9', ..] => {
                zeros += i32::from(zeros == count && *digit == b'0');
                count = count.checked_add(1)?;
            }
            _ => break,
        }
        rest = &rest[1..];
    }
    let exponent = match rest {
        _ if count == 0 => return None,
        [] => 0,
        [b'e' | b'E', exponent @ ..] => parse_exponent(exponent)?,
        _ => return None,
    };
    let power = (point.unwrap_or(count) - zeros - 1).saturating_add(exponent);
    let first = text.iter().position(|byte| matches!(byte, b'1'..=b'9'));
    let magnitude =
        first.and_then(|first| text.get(first..text.len() - rest.len())).map_or(0.0, |it| nearest(it, power));
    Some(if is_negative { -magnitude } else { magnitude })
}

fn parse_exponent(text: &[u8]) -> Option<i32> {
    let (is_negative, digits) = split_sign(text);
    let add = |sum: i32, digit: &u8| digit.is_ascii_digit().then(|| sum.min(1 << 27) * 10 + i32::from(digit - b'0'));
    digits.iter().try_fold(0, add).filter(|_| !digits.is_empty()).map(|size| if is_negative { -size } else { size })
}

/// The double nearest to digits, with perhaps a point among them, whose first is not zero and counts `10^power`.
fn nearest(text: &[u8], power: i32) -> f64 {
    let digits = || text.iter().copied().filter(|&byte| byte != b'.');
    // Doubles hold fifteen digits and 10^22 exactly, so for most numbers one operation rounds correctly.
    let count = digits().count();
    if let (..=15, scale @ -22..=22) = (count, power.saturating_sub(count as i32 - 1)) {
        let mantissa = digits().fold(0, |sum: i64, digit| 10 * sum + i64::from(digit - b'0')) as f64;
        let factor = (0..scale.abs()).fold(1.0, |product, _| product * 10.0);
        return if scale < 0 { mantissa / factor } else { mantissa * factor };
    }
    let (mut low, mut high) = (0, f64::INFINITY.to_bits());
    while low < high {
        let (middle, mut halfway) = (low + (high - low) / 2, Expansion::EMPTY);
        let mut order = power.cmp(&halfway.start(middle, true, i32::MIN));
        for digit in digits() {
            order = order.then_with(|| digit.cmp(&halfway.next_digit()));
        }
        let is_above =
            order == Ordering::Greater || order == Ordering::Equal && halfway.is_exhausted() && middle & 1 == 1;
        (low, high) = if is_above { (middle + 1, high) } else { (low, middle) };
    }
    f64::from_bits(low)
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::{format, string::String, vec::Vec};
    use pentad_vm::{Heap, Limits};

    /// The edges of the format, ties and runs of nines, then seeded bit patterns and everyday numbers.
    fn samples(count: usize) -> Vec<f64> {
        let edges = [0.0, -0.0, 5e-324, f64::MIN_POSITIVE, f64::MAX, 0.5, 1.5, -2.5, 9.5, 99.9999999, 0.0078125, 1e23];
        let bits = core::iter::successors(Some(1_u64), |bits| Some(bits.wrapping_mul(6_364_136_223_846_793_005) ^ 9));
        let seeded = bits.flat_map(|bits| [f64::from_bits(bits), (bits >> 40) as f64 / 1000.0]);
        edges.into_iter().chain(seeded.filter(|number| number.is_finite()).take(count)).collect()
    }

    fn written(number: f64, places: usize, is_scientific: bool) -> (String, i32) {
        let mut buffer = Heap::new(Limits::DEFAULT).buffer();
        let power = write(&mut buffer, number, places, is_scientific).unwrap();
        (core::str::from_utf8(&buffer).unwrap().into(), power)
    }

    fn assert_reads_as_core_does(text: &str) {
        assert_eq!(parse(text.as_bytes()).map(f64::to_bits), text.parse().ok().map(f64::to_bits), "{text}");
    }

    #[test]
    fn writing_agrees_with_core() {
        for (number, places) in samples(100).into_iter().flat_map(|it| [0, 1, 6, 17, 1100].map(|places| (it, places))) {
            assert_eq!(written(number, places, false), (format!("{number:.places$}"), 0));
            let (digits, power) = written(number, places, true);
            assert_eq!(format!("{digits}e{power}"), format!("{number:.places$e}"));
        }
    }

    #[test]
    fn reading_agrees_with_core() {
        for number in samples(60) {
            [format!("{number}"), format!("{number:e}"), format!("{number:.20E}")]
                .iter()
                .for_each(|it| assert_reads_as_core_does(it));
        }
        let ties = "9007199254740993 9007199254740995 9007199254740993.00000000000000000000001 2.4703282292062327e-324 \
                    2.4703282292062328e-324 1.7976931348623158e308 1.7976931348623159e308";
        let forms = "1. .5 +1 -0 00.010 1e+2 1e400 1e-400 0e99999999999 1e99999999999 1e-99999999999";
        let refused = " . - e5 1e 1e+ 1.2.3 1e2.0 --1 1-";
        [ties, forms, refused].iter().flat_map(|list| list.split(' ')).for_each(assert_reads_as_core_does);
    }
}
