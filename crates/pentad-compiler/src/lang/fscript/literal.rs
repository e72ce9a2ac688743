//! The values of number and string literals, which differ between the editions.

use super::edition::Edition;
use alloc::vec::Vec;
use pentad_stdlib::fscript::leading_float;
use pentad_vm::{IntegerType, Value};

/// The value of a number, which may start with a sign. As in the original, whatever follows its digits is ignored.
pub fn number(edition: Edition, written: &[u8]) -> Value {
    if written.contains(&b'.') {
        return Value::float(leading_float(written));
    }
    let (is_negative, radix, digits) = split_integer(written);
    let mut magnitude = 0_u64;
    for digit in digits.iter().map_while(|&digit| char::from(digit).to_digit(radix)) {
        magnitude = if edition.is_current() {
            let most = if is_negative { i64::MIN.unsigned_abs() } else { u64::MAX };
            magnitude.saturating_mul(radix.into()).saturating_add(digit.into()).min(most)
        } else {
            magnitude.wrapping_mul(radix.into()).wrapping_add(digit.into())
        };
    }
    let integer_type = if !edition.is_current() || magnitude < i32::MAX as u64 {
        IntegerType::I32
    } else if is_negative {
        IntegerType::I64
    } else if magnitude < u32::MAX.into() {
        IntegerType::U32
    } else {
        IntegerType::U64
    };
    Value::sized(integer_type, if is_negative { magnitude.wrapping_neg() } else { magnitude } as i64)
}

/// Whether an integer has a minus, its radix, and the text after its sign and prefix.
pub fn split_integer(written: &[u8]) -> (bool, u32, &[u8]) {
    let (is_negative, unsigned) = match written {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, written),
    };
    match unsigned {
        [b'0', b'x' | b'X', digits @ ..] => (is_negative, 16, digits),
        [b'0', b'b' | b'B', digits @ ..] => (is_negative, 2, digits),
        _ => (is_negative, 10, unsigned),
    }
}

/// The content of a string, given with its quotes.
pub fn string(edition: Edition, quoted: &[u8]) -> Vec<u8> {
    let mut content = with_plain_line_ends(&quoted[1..quoted.len() - 1]);
    let mut is_escaped = false;
    content.retain_mut(|byte| {
        let is_kept = is_escaped || *byte != b'\\';
        if is_escaped && edition.is_current() {
            *byte = match *byte {
                b'n' => b'\n',
                b'r' => b'\r',
                b't' => b'\t',
                other => other,
            };
        }
        is_escaped = !is_kept;
        is_kept
    });
    content
}

/// The text without carriage returns at the ends of its lines.
pub fn with_plain_line_ends(text: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(text.len());
    for &byte in text {
        while byte == b'\n' && plain.last() == Some(&b'\r') {
            plain.pop();
        }
        plain.push(byte);
    }
    plain
}
