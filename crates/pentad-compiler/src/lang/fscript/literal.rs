//! The values of number and string literals, which differ between the editions.

use super::edition::Edition;
use alloc::vec::Vec;
use pentad_stdlib::decimal::parse_float;
use pentad_vm::{ErrorKind, Fault, IntegerType, Result, Span, Value};

/// The value of the number at `span`, which may start with a sign.
pub fn number(edition: Edition, text: &[u8], span: Span) -> Result<Value> {
    let written = &text[span.range()];
    let malformed = || {
        let help = "write numbers like `12`, `0.5`, `1.5e3`, `0xff` or `0b101`, and text in double quotes";
        Fault::about(ErrorKind::Syntax, "malformed number", written).at(span).with_help(help)
    };
    let (is_negative, unsigned) = match written {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, written),
    };
    let (radix, digits) = match unsigned {
        [b'.', ..] => return Err(malformed()),
        [b'0', b'x' | b'X', digits @ ..] if !digits.is_empty() => (16, digits),
        [b'0', b'b' | b'B', digits @ ..] if !digits.is_empty() => (2, digits),
        _ if unsigned.contains(&b'.') => return parse_float(written).map(Value::float).ok_or_else(malformed),
        _ => (10, unsigned),
    };
    let (mut magnitude, mut is_too_large) = (0_u64, false);
    for &digit in digits {
        let digit = char::from(digit).to_digit(radix).ok_or_else(malformed)?;
        let (shifted, lost_high) = magnitude.overflowing_mul(radix.into());
        let (sum, lost_low) = shifted.overflowing_add(digit.into());
        (magnitude, is_too_large) = (sum, is_too_large || lost_high || lost_low);
    }
    let integer_type = if !edition.is_current() {
        IntegerType::I32
    } else if is_too_large || (is_negative && magnitude > i64::MIN.unsigned_abs()) {
        return Err(
            Fault::syntax("this integer does not fit in 64 bits", span).with_help("add `.0` to make it a float")
        );
    } else if magnitude < i32::MAX as u64 {
        IntegerType::I32
    } else if is_negative {
        IntegerType::I64
    } else if magnitude < u32::MAX.into() {
        IntegerType::U32
    } else {
        IntegerType::U64
    };
    Ok(Value::sized(integer_type, if is_negative { magnitude.wrapping_neg() } else { magnitude } as i64))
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
