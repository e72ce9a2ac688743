//! One view of `str` and `bytes` as a row of characters, so that what they share is written once.
//!
//! Text from another language may not be UTF-8. A character is therefore a byte with the continuation bytes after it,
//! and one that does not decode has no class and no case.

use super::{error::error, integer::Integer, types::type_name, unicode};
use core::ops::Range;
use memchr::memmem;
use pentad_vm::{Buffer, Heap, Result, Value};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Ascii,
    Utf8,
    Binary,
}

/// The content of a `str` or `bytes`. It iterates over its characters.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub bytes: &'a [u8],
    pub encoding: Encoding,
}

/// The bytes of one character.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Character<'a>(pub &'a [u8]);

impl Character<'_> {
    #[inline]
    pub fn decoded(self) -> char {
        match self.0 {
            [byte @ ..0x80] => char::from(*byte),
            bytes => str::from_utf8(bytes).ok().and_then(|text| text.chars().next()).unwrap_or('\u{fffd}'),
        }
    }
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

impl<'a> Text<'a> {
    #[inline]
    pub fn of(heap: &'a Heap, value: &'a Value) -> Option<Self> {
        if let Some(ascii) = heap.ascii(value) {
            return Some(Self { bytes: ascii.as_bytes(), encoding: Encoding::Ascii });
        }
        heap.text(value)
            .map(Self::utf8)
            .or_else(|| Some(Self { bytes: heap.bytes(*value)?, encoding: Encoding::Binary }))
    }

    pub fn utf8(bytes: &'a [u8]) -> Self {
        Self { bytes, encoding: Encoding::Utf8 }
    }

    /// The receiver of a method, for which the caller charges.
    #[inline]
    pub fn expect(heap: &'a Heap, value: &'a Value) -> Result<Self> {
        Self::of(heap, value).ok_or_else(|| error!(Type, "must be str, not {}", type_name(heap, *value)))
    }

    /// The receiver of a method that looks at each character, which is charged here.
    #[inline]
    pub fn read(heap: &'a Heap, value: &'a Value) -> Result<Self> {
        let text = Self::expect(heap, value)?;
        heap.charge(if text.encoding == Encoding::Utf8 { text.bytes.len() } else { text.bytes.len() / 4 })?;
        Ok(text)
    }

    /// An argument that has to be of the same type as this text.
    #[inline]
    pub fn operand<'b>(self, heap: &'b Heap, value: &'b Value) -> Result<Text<'b>> {
        let Some(operand) = Text::of(heap, value).filter(|other| other.is_binary() == self.is_binary()) else {
            return Err(match self.is_binary() {
                true => error!(Type, "a bytes-like object is required, not '{}'", type_name(heap, *value)),
                false => error!(Type, "must be str, not {}", type_name(heap, *value)),
            });
        };
        heap.charge_bytes(operand.bytes.len())?;
        Ok(operand)
    }

    /// An argument to search for, which in `bytes` may also be one byte's number.
    pub fn needle<'b>(self, heap: &'b Heap, value: &'b Value) -> Result<&'b [u8]> {
        static EVERY_BYTE: [u8; 256] = {
            let (mut bytes, mut byte) = ([0; 256], 0);
            while byte < 256 {
                bytes[byte] = byte as u8;
                byte += 1;
            }
            bytes
        };
        match Integer::of(heap, *value)?.filter(|_| self.is_binary()).map(|byte| u8::try_from(byte.clamped())) {
            Some(Ok(byte)) => Ok(core::slice::from_ref(&EVERY_BYTE[usize::from(byte)])),
            Some(Err(_)) => Err(error!(Value, "byte must be in range(0, 256)")),
            None => Ok(self.operand(heap, value)?.bytes),
        }
    }

    /// The offset of the first `needle`. Only the bytes before it are charged, so a loop of searches stays linear.
    pub fn find(self, heap: &Heap, needle: &[u8]) -> Result<Option<usize>> {
        let found = memmem::find(self.bytes, needle);
        heap.charge_bytes(found.unwrap_or(self.bytes.len()))?;
        Ok(found)
    }

    /// The offset of the last `needle`.
    pub fn find_last(self, heap: &Heap, needle: &[u8]) -> Result<Option<usize>> {
        let found = memmem::rfind(self.bytes, needle);
        heap.charge_bytes(self.bytes.len() - found.unwrap_or(0))?;
        Ok(found)
    }

    #[inline]
    pub fn is_binary(self) -> bool {
        self.encoding == Encoding::Binary
    }

    /// A copy within the memory limit, for a caller that goes on to change the heap.
    pub fn detach(self, heap: &Heap) -> Result<Buffer> {
        let mut copy = heap.buffer();
        copy.push(self.bytes).map(|()| copy)
    }

    /// The number of characters.
    #[inline]
    pub fn length(self, heap: &Heap) -> Result<usize> {
        if self.encoding != Encoding::Utf8 {
            return Ok(self.bytes.len());
        }
        heap.charge(self.bytes.len() / 8)?;
        Ok(self.bytes.len() - self.bytes.iter().skip(1).filter(|&&byte| is_continuation(byte)).count())
    }

    /// Where the character at `index` starts, or else the end.
    #[inline]
    pub fn offset(self, heap: &Heap, index: usize) -> Result<usize> {
        if self.encoding != Encoding::Utf8 || index == 0 || index >= self.bytes.len() {
            return Ok(index.min(self.bytes.len()));
        }
        let mut starts = (1..self.bytes.len()).filter(|&offset| !is_continuation(self.bytes[offset]));
        let offset = starts.nth(index - 1).unwrap_or(self.bytes.len());
        heap.charge(offset / 4)?;
        Ok(offset)
    }

    /// The bytes of the characters `range`.
    #[inline]
    pub fn offsets(self, heap: &Heap, range: Range<usize>) -> Result<Range<usize>> {
        let start = self.offset(heap, range.start)?;
        Ok(start..start + self.part(start..self.bytes.len()).offset(heap, range.len())?)
    }

    /// The bytes `range`.
    #[inline]
    pub fn part(self, range: Range<usize>) -> Self {
        Self { bytes: self.bytes.get(range).unwrap_or_default(), ..self }
    }

    pub fn is_space(self, character: Character<'_>) -> bool {
        match self.encoding {
            Encoding::Binary => matches!(character.0, [b' ' | b'\t'..=b'\r']),
            _ => unicode::is_space(character.decoded()),
        }
    }
}

impl<'a> Iterator for Text<'a> {
    type Item = Character<'a>;

    #[inline]
    fn next(&mut self) -> Option<Character<'a>> {
        let (_, rest) = self.bytes.split_first()?;
        let more = match self.encoding {
            Encoding::Utf8 => rest.iter().take_while(|&&byte| is_continuation(byte)).count(),
            _ => 0,
        };
        self.bytes.split_off(..=more).map(Character)
    }
}

impl DoubleEndedIterator for Text<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        let last = self.bytes.len().checked_sub(1)?;
        let start = match self.encoding {
            Encoding::Utf8 => self.bytes.iter().rposition(|&byte| !is_continuation(byte)).unwrap_or(0),
            _ => last,
        };
        self.bytes.split_off(start..).map(Character)
    }
}

/// The bytes `range` of a `str` or `bytes`, as a value of the same type.
#[inline]
pub(super) fn part_of(heap: &mut Heap, whole: Value, range: Range<usize>) -> Result<Value> {
    if whole.is_text() {
        return heap.slice_text(whole, range);
    }
    heap.finish_bytes(Text::expect(heap, &whole)?.part(range).detach(heap)?)
}

/// Turns a buffer into a value of the same type as `model`.
#[inline]
pub(super) fn finish_like(heap: &mut Heap, model: Value, buffer: Buffer) -> Result<Value> {
    if model.is_text() { heap.finish_text(buffer) } else { heap.finish_bytes(buffer) }
}

/// An argument that has to be a `str`.
pub(super) fn expect_str<'a>(heap: &'a Heap, value: &'a Value) -> Result<&'a [u8]> {
    Ok(Text::utf8(b"").operand(heap, value)?.bytes)
}

/// The character for a code point.
pub(super) fn character_of(code: i64) -> Option<char> {
    char::from_u32(u32::try_from(code).ok()?)
}
