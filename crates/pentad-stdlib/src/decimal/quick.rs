//! Conversions between doubles and decimal text by `core`, which is quick and takes 27 KiB of flash.

use pentad_vm::{Buffer, Result};

/// Writes a finite number with so many places after the point, and if it `is_scientific` one digit before. Gives the
/// power of ten that the text is then to be multiplied by.
#[inline]
pub fn write(output: &mut Buffer, number: f64, places: usize, is_scientific: bool) -> Result<i32> {
    if !is_scientific {
        return write!(output, "{number:.places$}").map(|()| 0);
    }
    write!(output, "{number:.places$e}")?;
    let marker = output.iter().rposition(|&byte| byte == b'e').unwrap_or(0);
    let exponent = core::str::from_utf8(&output[marker + 1..]).ok().and_then(|text| text.parse().ok()).unwrap_or(0);
    output.truncate(marker);
    Ok(exponent)
}

/// Reads a float, correctly rounded.
pub fn parse(text: &[u8]) -> Option<f64> {
    let is_plain = text.iter().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(byte));
    core::str::from_utf8(text).ok().filter(|_| is_plain)?.parse().ok()
}
