//! What Python's integer and string literals mean, for the front ends and for `int()`.

use alloc::{string::String, vec::Vec};
use num_bigint::{BigInt, Sign};
use pentad_vm::{ErrorKind, Fault, Limit, Limits, Result};

/// Reads `digits` in a `radix` from 2 to 36, skipping underscores, as little-endian two's complement.
pub fn parse_integer(digits: &[u8], radix: u32, limits: &Limits) -> Result<Vec<u8>> {
    parse_digits(digits, radix, limits).map(|number| number.to_signed_bytes_le())
}

pub(super) fn parse_digits(digits: &[u8], radix: u32, limits: &Limits) -> Result<BigInt> {
    let significant = digits.iter().filter(|&&digit| digit != b'_').skip_while(|&&digit| digit == b'0');
    // Conversion is quadratic, so what is certainly too long is refused by its length.
    let least_bits = (significant.clone().count() as u64).saturating_sub(1) * u64::from(radix.max(2).ilog2());
    if least_bits > limits.integer_bits.max(64).into() {
        return Err(Fault::limit(Limit::IntegerBits));
    }
    let values: Option<Vec<u8>> =
        significant.map(|&digit| char::from(digit).to_digit(36).map(|value| value as u8)).collect();
    let number = values
        .filter(|_| (2..=36).contains(&radix))
        .and_then(|values| BigInt::from_radix_be(Sign::Plus, &values, radix))
        .ok_or_else(|| Fault::new(ErrorKind::Value, "invalid digit in an integer"))?;
    if number.bits() > limits.integer_bits.max(63).into() {
        return Err(Fault::limit(Limit::IntegerBits));
    }
    Ok(number)
}

/// The decimal text of an integer in little-endian two's complement.
pub fn integer_text(bytes: &[u8]) -> String {
    BigInt::from_signed_bytes_le(bytes).to_str_radix(10)
}

/// The content of a string or bytes literal, given the `text` between its quotes. The error is an offset and a message.
pub fn decode_escapes(text: &str, is_bytes: bool) -> Result<Vec<u8>, (usize, &'static str)> {
    let bytes = text.as_bytes();
    if let Some(offset) = bytes.iter().position(|byte| !byte.is_ascii()).filter(|_| is_bytes) {
        return Err((offset, "a bytes literal can only hold ASCII characters"));
    }
    let (mut content, mut position) = (Vec::with_capacity(bytes.len()), 0);
    while let Some(distance) = memchr::memchr(b'\\', &bytes[position..]) {
        let start = position + distance;
        content.extend_from_slice(&bytes[position..start]);
        let (code, length) = escape(&bytes[start + 1..], is_bytes).map_err(|message| (start, message))?;
        match code {
            Some(code) if is_bytes => content.push(code as u8),
            Some(code) => {
                let character = char::from_u32(code).ok_or((start, "this escape is not a Unicode character"))?;
                content.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            }
            None => {}
        }
        position = start + 1 + length;
    }
    content.extend_from_slice(&bytes[position..]);
    Ok(content)
}

/// The code that the text after a backslash stands for, if any, and how many of its bytes the escape takes.
fn escape(text: &[u8], is_bytes: bool) -> Result<(Option<u32>, usize), &'static str> {
    let number = |digits: &[u8], radix| {
        digits.iter().try_fold(0, |code, &digit| Some(code * radix + char::from(digit).to_digit(radix)?))
    };
    let hexadecimal = |count: usize, message| {
        let code = text.get(1..=count).and_then(|digits| number(digits, 16)).ok_or(message)?;
        Ok((Some(code), count + 1))
    };
    let byte = match text {
        [b'\n', ..] => return Ok((None, 1)),
        [b'\r', b'\n', ..] => return Ok((None, 2)),
        [b'0'..=b'7', ..] => {
            let count = text.iter().take(3).take_while(|digit| matches!(digit, b'0'..=b'7')).count();
            return Ok((number(&text[..count], 8), count));
        }
        [b'x', ..] => return hexadecimal(2, "`\\x` needs two hexadecimal digits"),
        [b'u', ..] if !is_bytes => return hexadecimal(4, "`\\u` needs four hexadecimal digits"),
        [b'U', ..] if !is_bytes => return hexadecimal(8, "`\\U` needs eight hexadecimal digits"),
        [b'N', b'{', ..] if !is_bytes => return Err("`\\N{...}` is not supported; write the character or `\\uXXXX`"),
        [quoted @ (b'\\' | b'\'' | b'"'), ..] => *quoted,
        [b'a', ..] => 0x07,
        [b'b', ..] => 0x08,
        [b'f', ..] => 0x0c,
        [b'n', ..] => b'\n',
        [b'r', ..] => b'\r',
        [b't', ..] => b'\t',
        [b'v', ..] => 0x0b,
        _ => return Ok((Some(b'\\'.into()), 0)),
    };
    Ok((Some(byte.into()), 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_pythons() {
        assert_eq!(decode_escapes(r"a\n\d\101\xe9\u20ac\\", false).unwrap(), "a\n\\dAé€\\".as_bytes());
        assert_eq!(decode_escapes(r"\xe9\u20ac", true).unwrap(), b"\xe9\\u20ac");
        assert_eq!(decode_escapes(r"ab\x4", false).unwrap_err().0, 2);
        assert_eq!(decode_escapes(r"\U00110000", false).unwrap_err().0, 0);
    }

    #[test]
    fn integers_stop_at_the_limit() {
        let limits = Limits { integer_bits: 80, ..Limits::DEFAULT };
        let parse = |digits: &str, radix| parse_integer(digits.as_bytes(), radix, &limits);
        assert_eq!(integer_text(&parse("00_0", 10).unwrap()), "0");
        assert_eq!(integer_text(&parse(&"f".repeat(20), 16).unwrap()), "1208925819614629174706175");
        assert_eq!(parse("1208925819614629174706176", 10).unwrap_err().kind, ErrorKind::Limit(Limit::IntegerBits));
    }
}
