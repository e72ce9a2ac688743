//! Numbers as decimal text, for every language. All float printing and parsing that firmware links goes through here.

#[cfg(any(test, not(feature = "fast")))]
mod compact;
#[cfg(feature = "fast")]
mod quick;

#[cfg(not(feature = "fast"))]
use compact as float;
use core::ops::Deref;
use pentad_vm::{Buffer, Result};
#[cfg(feature = "fast")]
use quick as float;

/// An integer's decimal text, made without allocating.
pub struct Digits {
    bytes: [u8; 21],
    start: usize,
}

impl Digits {
    /// The text of a signed integer.
    #[inline]
    pub fn signed(number: i64) -> Self {
        let mut digits = Self::unsigned(number.unsigned_abs());
        if number < 0 {
            digits.start -= 1;
        }
        digits
    }

    /// The text of an unsigned integer.
    #[inline]
    pub fn unsigned(mut number: u64) -> Self {
        let mut digits = Self { bytes: [b'-'; 21], start: 21 };
        loop {
            digits.start -= 1;
            digits.bytes[digits.start] = b'0' + (number % 10) as u8;
            number /= 10;
            if number == 0 {
                return digits;
            }
        }
    }
}

impl Deref for Digits {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.bytes[self.start..]
    }
}

/// No double has a digit other than zero this far from the point or from its first digit.
const EXACT_PLACES: usize = 1100;

fn write_not_finite(output: &mut Buffer, number: f64) -> Result<()> {
    output.push(match number {
        f64::INFINITY => "inf",
        f64::NEG_INFINITY => "-inf",
        _ => "nan",
    })
}

/// Writes C's `%.Nf`: rounded from the exact binary value, ties to even.
pub fn write_fixed(output: &mut Buffer, number: f64, places: usize) -> Result<()> {
    if !number.is_finite() {
        return write_not_finite(output, number);
    }
    float::write(output, number, places.min(EXACT_PLACES), false)?;
    output.push_repeated(b"0", places.saturating_sub(EXACT_PLACES))
}

/// Writes C's `%.Ne`, and gives the exponent.
pub fn write_scientific(output: &mut Buffer, number: f64, places: usize) -> Result<i32> {
    if !number.is_finite() {
        return write_not_finite(output, number).map(|()| 0);
    }
    let exponent = float::write(output, number, places.min(EXACT_PLACES), true)?;
    output.push_repeated(b"0", places.saturating_sub(EXACT_PLACES))?;
    output.push(if exponent < 0 { "e-" } else { "e+" })?;
    output.push_repeated(b"0", usize::from(exponent.abs() < 10))?;
    output.push(&*Digits::unsigned(exponent.unsigned_abs().into()))?;
    Ok(exponent)
}

/// Writes C's `%.Ng`. With `keeps_zeros`, as under the `#` flag, trailing zeros stay.
pub fn write_general(output: &mut Buffer, number: f64, digits: usize, keeps_zeros: bool) -> Result<()> {
    let (start, digits) = (output.len(), if keeps_zeros { digits.max(1) } else { digits.clamp(1, EXACT_PLACES) });
    let exponent = write_scientific(output, number, digits - 1)?;
    if let Some(places) = (digits - 1).checked_add_signed(-exponent as isize).filter(|_| exponent >= -4) {
        output.truncate(start);
        write_fixed(output, number, places)?;
    }
    if !keeps_zeros && output[start..].contains(&b'.') {
        let end = output[start..].iter().position(|&byte| byte == b'e').map_or(output.len(), |offset| start + offset);
        let last = output[..end].iter().rposition(|&byte| byte != b'0').unwrap_or(start);
        let kept = if output[last] == b'.' { last } else { last + 1 };
        // A loop, since firmware links nothing else that needs `memmove`.
        (end..output.len()).zip(kept..).for_each(|(from, to)| output.as_mut_slice().swap(from, to));
        output.truncate(output.len() - (end - kept));
    }
    Ok(())
}

/// Reads an optional sign, digits with an optional point, and an optional exponent, correctly rounded.
pub fn parse_float(text: &[u8]) -> Option<f64> {
    float::parse(text)
}

#[cfg(test)]
mod tests {
    use super::*;
    use pentad_vm::{Heap, Limits};

    fn text(write: impl FnOnce(&mut Buffer) -> Result<()>) -> alloc::string::String {
        let mut buffer = Heap::new(Limits::DEFAULT).buffer();
        write(&mut buffer).unwrap();
        core::str::from_utf8(&buffer).unwrap().into()
    }

    #[test]
    fn integers_cover_their_range() {
        assert_eq!(&*Digits::signed(i64::MIN), b"-9223372036854775808");
        assert_eq!(&*Digits::unsigned(u64::MAX), b"18446744073709551615");
        assert_eq!(&*Digits::signed(0), b"0");
    }

    #[test]
    fn floats_print_as_in_c() {
        assert_eq!(text(|output| write_fixed(output, 0.0078125, 6)), "0.007812");
        assert_eq!(text(|output| write_fixed(output, -1e-9, 6)), "-0.000000");
        assert_eq!(text(|output| write_scientific(output, 1500.0, 6).map(drop)), "1.500000e+03");
        for (number, expected) in
            [(0.5, "0.5"), (1e6, "1e+06"), (100000.0, "100000"), (1.25e-5, "1.25e-05"), (0.0, "0")]
        {
            assert_eq!(text(|output| write_general(output, number, 6, false)), expected);
        }
        assert_eq!(text(|output| write_general(output, 0.5, 6, true)), "0.500000");
    }
}
