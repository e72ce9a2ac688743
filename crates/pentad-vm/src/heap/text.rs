//! Text, bytes and big integers: the values whose content is a run of bytes.
//!
//! Long text is a handle and a length, so several values can share one cell as prefixes of it. Appending to the longest
//! of them extends the cell in place, which makes `line = line + more` linear without counting references.

use super::{Buffer, Cell, Heap, grow, wrong_type};
use crate::{
    fault::{Fault, Result},
    limits::Limit,
    value::{SHORT_TEXT, Value, tag},
};
use alloc::vec::Vec;
use core::ops::Range;

fn long_text(handle: usize, length: usize) -> Result<Value> {
    let length = u32::try_from(length).map_err(|_| Fault::limit(Limit::Memory))?;
    Ok(Value::new(tag::TEXT, u64::from(length) << 32 | handle as u64))
}

impl Heap {
    /// The bytes of a text.
    #[inline]
    pub fn text<'a>(&'a self, value: &'a Value) -> Option<&'a [u8]> {
        match value.tag() {
            tag::SHORT_TEXT => Some(value.short_bytes()),
            tag::TEXT => self.content(*value)?.get(..(value.payload >> 32) as usize),
            _ => None,
        }
    }

    /// The bytes of a text that is known, without a scan, to be ASCII, so that a character is a byte.
    #[inline]
    #[allow(unsafe_code)]
    pub fn ascii<'a>(&'a self, value: &'a Value) -> Option<&'a str> {
        const HIGH_BITS: u64 = 0x8080_8080_8080_8080;
        let is_ascii = match self.cell(*value) {
            Some(Cell::Bytes { is_ascii, .. }) => *is_ascii,
            _ => !value.is_handle() && (value.head | value.payload) & HIGH_BITS == 0,
        };
        // SAFETY: ASCII is UTF-8. Short text was just tested; every function that writes to a cell keeps its flag true
        // only for ASCII content.
        self.text(value).filter(|_| is_ascii).map(|bytes| unsafe { core::str::from_utf8_unchecked(bytes) })
    }

    /// The content of a [`Kind::Bytes`](crate::Kind::Bytes).
    #[inline]
    pub fn bytes(&self, value: Value) -> Option<&[u8]> {
        self.content(value).filter(|_| value.head == tag::BYTES)
    }

    /// The content of a [`Kind::Bytes`](crate::Kind::Bytes), for fscript's buffers to write into.
    pub fn bytes_mut(&mut self, value: Value) -> Option<&mut [u8]> {
        match self.cell_mut(value)? {
            Cell::Bytes { is_ascii: false, bytes } if value.head == tag::BYTES => Some(bytes),
            _ => None,
        }
    }

    /// A [`Kind::Big`](crate::Kind::Big) in its shortest little-endian two's complement form.
    pub fn big(&self, value: Value) -> Option<&[u8]> {
        self.content(value).filter(|_| value.head == tag::BIG)
    }

    #[inline]
    fn content(&self, value: Value) -> Option<&[u8]> {
        match self.cells.get(value.handle())? {
            Cell::Bytes { bytes, .. } => Some(bytes),
            _ => None,
        }
    }

    fn copy(&self, bytes: &[u8]) -> Result<Vec<u8>> {
        let mut copy = Vec::new();
        grow(&mut copy, bytes.len(), self.room())?;
        copy.extend_from_slice(bytes);
        Ok(copy)
    }

    /// Copies `text` into a value.
    #[inline]
    pub fn new_text(&mut self, text: impl AsRef<[u8]>) -> Result<Value> {
        match Value::short_text(text.as_ref()) {
            Some(short) => Ok(short),
            None => self.new_long_text(self.copy(text.as_ref())?),
        }
    }

    /// Turns a buffer into text.
    pub fn finish_text(&mut self, buffer: Buffer) -> Result<Value> {
        Value::short_text(&buffer).map_or_else(|| self.new_long_text(buffer.bytes), Ok)
    }

    fn new_long_text(&mut self, bytes: Vec<u8>) -> Result<Value> {
        let length = bytes.len();
        long_text(self.allocate(tag::TEXT, Cell::Bytes { is_ascii: bytes.is_ascii(), bytes })?.handle(), length)
    }

    /// Copies `bytes` into a value.
    pub fn new_bytes(&mut self, bytes: &[u8]) -> Result<Value> {
        self.allocate(tag::BYTES, Cell::Bytes { is_ascii: false, bytes: self.copy(bytes)? })
    }

    /// Turns a buffer into bytes.
    pub fn finish_bytes(&mut self, buffer: Buffer) -> Result<Value> {
        self.allocate(tag::BYTES, Cell::Bytes { is_ascii: false, bytes: buffer.bytes })
    }

    /// An integer from its little-endian two's complement form: a plain one if it fits, and within the integer limit.
    pub fn new_integer(&mut self, mut bytes: &[u8]) -> Result<Value> {
        let sign = if bytes.last().is_some_and(|&top| top >= 0x80) { 0xff } else { 0 };
        while let [.., below, top] = *bytes
            && top == sign
            && (below ^ sign) < 0x80
        {
            bytes = &bytes[..bytes.len() - 1];
        }
        if bytes.len() <= 8 {
            return Ok(Value::int(
                bytes.iter().rev().fold(i64::from(sign as i8), |bits, &byte| bits << 8 | i64::from(byte)),
            ));
        }
        let bits = bytes.len() as u64 * 8 - u64::from((bytes[bytes.len() - 1] ^ sign).leading_zeros());
        if bits > self.limits.integer_bits.into() {
            return Err(Fault::limit(Limit::IntegerBits));
        }
        self.allocate(tag::BIG, Cell::Bytes { is_ascii: false, bytes: self.copy(bytes)? })
    }

    /// The bytes `range` of a text, clipped to it.
    #[inline]
    pub fn slice_text(&mut self, value: Value, range: Range<usize>) -> Result<Value> {
        let text = self.text(&value).ok_or_else(not_text)?;
        let part = text.get(range.start..range.end.min(text.len())).unwrap_or_default();
        match Value::short_text(part) {
            Some(short) => Ok(short),
            None if part.len() == text.len() => Ok(value),
            None => self.new_long_text(self.copy(part)?),
        }
    }

    /// Two texts joined.
    #[inline]
    pub fn concatenate(&mut self, left: Value, right: Value) -> Result<Value> {
        if right.tag() == tag::SHORT_TEXT {
            let length = left.short_length() + right.short_length();
            if left.tag() == tag::SHORT_TEXT && length <= SHORT_TEXT {
                let bits = left.short_bits() | right.short_bits() << (8 * left.short_length());
                return Ok(Value::from_short_bits(bits, length));
            }
            return self.append(left, right.short_bytes());
        }
        let (start, end) = self.text(&left).zip(self.text(&right)).ok_or_else(not_text)?;
        if end.len() <= start.len() && self.is_whole_cell(left) {
            let end = self.copy(end)?;
            return self.append(left, &end);
        }
        self.new_long_text(self.join(start, end)?)
    }

    /// A text followed by `end`.
    pub fn append(&mut self, text: Value, end: &[u8]) -> Result<Value> {
        let room = self.room();
        let length = (text.payload >> 32) as usize;
        // An addition longer than the text gets a cell of its own, or the short prefix would keep all of it alive.
        if end.len() <= length && self.is_whole_cell(text) {
            self.charge_bytes(end.len())?;
            if let Some(Cell::Bytes { is_ascii, bytes }) = self.cells.get_mut(text.handle()) {
                self.used += grow(bytes, end.len(), room)?;
                *is_ascii &= end.is_ascii();
                bytes.extend_from_slice(end);
                return long_text(text.handle(), bytes.len());
            }
        }
        let joined = self.join(self.text(&text).ok_or_else(not_text)?, end)?;
        Value::short_text(&joined).map_or_else(|| self.new_long_text(joined), Ok)
    }

    #[inline]
    fn is_whole_cell(&self, text: Value) -> bool {
        text.head == tag::TEXT && self.content(text).is_some_and(|bytes| bytes.len() as u64 == text.payload >> 32)
    }

    fn join(&self, start: &[u8], end: &[u8]) -> Result<Vec<u8>> {
        let mut joined = Vec::new();
        // What was just appended to is likely to be appended to again.
        grow(&mut joined, start.len() + end.len() + SHORT_TEXT, self.room())?;
        joined.extend_from_slice(start);
        joined.extend_from_slice(end);
        Ok(joined)
    }
}

fn not_text() -> Fault {
    wrong_type("expected text")
}
