//! A byte buffer that cannot outgrow the memory limit, for building text.

use super::{Heap, grow};
use crate::fault::{Fault, Result};
use crate::limits::Limit;
use alloc::vec::Vec;
use core::{fmt, ops::Deref};

/// A device would rather grow a buffer than waste the room.
const FIRST_CAPACITY: usize = if cfg!(feature = "fast") { 32 } else { 16 };

/// Text or bytes under construction. It borrows nothing, so the heap can be read and changed meanwhile.
#[derive(Debug)]
pub struct Buffer {
    pub(crate) bytes: Vec<u8>,
    room: usize,
}

impl Heap {
    /// An empty buffer that may grow into the memory that is free now.
    #[inline]
    pub fn buffer(&self) -> Buffer {
        self.buffer_from(Vec::new())
    }

    /// Continues in `bytes`, whose capacity is counted already.
    #[inline]
    pub(crate) fn buffer_from(&self, bytes: Vec<u8>) -> Buffer {
        Buffer { bytes, room: self.room() }
    }

    /// Takes back the bytes of [`buffer_from`](Self::buffer_from) and counts what they grew by.
    #[inline]
    pub(crate) fn keep_buffer(&mut self, buffer: Buffer, capacity_before: usize) -> Vec<u8> {
        self.used += buffer.bytes.capacity() - capacity_before;
        buffer.bytes
    }
}

impl Buffer {
    /// Makes room for `additional` more bytes.
    #[inline]
    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        // Skips the smallest sizes, through which most buffers would otherwise grow.
        let additional =
            if self.bytes.capacity() == 0 { additional.max(self.room.min(FIRST_CAPACITY)) } else { additional };
        self.room = self.room.saturating_sub(grow(&mut self.bytes, additional, self.room)?);
        Ok(())
    }

    /// Appends bytes or text.
    #[inline]
    pub fn push(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.push_slice(bytes.as_ref())
    }

    #[inline]
    fn push_slice(&mut self, bytes: &[u8]) -> Result<()> {
        self.reserve(bytes.len())?;
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    /// Appends a character as UTF-8.
    pub fn push_char(&mut self, character: char) -> Result<()> {
        self.push(character.encode_utf8(&mut [0; 4]))
    }

    /// Appends `count` copies of `bytes`, or refuses before writing any.
    pub fn push_repeated(&mut self, bytes: &[u8], count: usize) -> Result<()> {
        let total = bytes.len().saturating_mul(count);
        self.reserve(total)?;
        let start = self.bytes.len();
        self.bytes.extend_from_slice(&bytes[..bytes.len().min(total)]);
        while let missing @ 1.. = start + total - self.bytes.len() {
            self.bytes.extend_from_within(start..start + missing.min(self.bytes.len() - start));
        }
        Ok(())
    }

    /// Lets `write!` append. A failure can only be the memory limit.
    pub fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) -> Result<()> {
        struct Adapter<'a>(&'a mut Buffer);
        impl fmt::Write for Adapter<'_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.push(text).map_err(|_| fmt::Error)
            }
        }
        fmt::write(&mut Adapter(self), arguments).map_err(|_| Fault::limit(Limit::Memory))
    }

    /// Keeps the first `length` bytes.
    pub fn truncate(&mut self, length: usize) {
        self.bytes.truncate(length);
    }

    /// The bytes so far, for changing in place.
    pub fn as_mut_slice(&mut self) -> &mut [u8] {
        &mut self.bytes
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes
    }
}
