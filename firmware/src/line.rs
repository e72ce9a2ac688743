//! The stand-in for a serial line: the file that QEMU's `-append` names, read as a stream of messages.
//!
//! A message is a byte for its kind, four for its length in little-endian order, and its content.

use alloc::vec::Vec;
use cortex_m_semihosting::{nr, syscall, syscall1};
use pentad::{Error, ErrorKind, Limit, Result};

/// A longer message is dropped, which leaves the heap room to load one that is not.
const LONGEST_MESSAGE: usize = 8 << 10;

/// The receiving end.
pub struct Line {
    handle: usize,
}

impl Line {
    /// Opens the line. If QEMU was given no file, nothing ever arrives.
    #[inline(never)]
    pub fn open() -> Self {
        let mut text = [0_u8; 512];
        let mut request = [text.as_mut_ptr() as usize, text.len()];
        // SAFETY: the emulator writes no more than the length given, a final zero included, and then the length used.
        unsafe { syscall1(nr::GET_CMDLINE, request.as_mut_ptr() as usize) };
        // The image's own path comes first.
        let name = text
            .get(..request[1])
            .and_then(|text| text.rsplit(|&byte| byte == b' ').next().filter(|name| name.len() < text.len()));
        let name = name.unwrap_or(b"\0");
        // SAFETY: a zero ends the name, which the emulator only reads.
        Self { handle: unsafe { syscall!(OPEN, name.as_ptr(), nr::open::R_BINARY, name.len()) } }
    }

    fn byte(&mut self) -> Option<u8> {
        let mut byte = 0_u8;
        // SAFETY: the emulator writes at most the one byte, and gives the number that it did not write.
        (unsafe { syscall!(READ, self.handle, &raw mut byte, 1) } == 0).then_some(byte)
    }

    /// The kind and content of the next message, or `None` once the line is closed. That cuts a message short.
    pub fn receive(&mut self) -> Option<(u8, Result<Vec<u8>>)> {
        let kind = self.byte()?;
        let length = u32::from_le_bytes([self.byte()?, self.byte()?, self.byte()?, self.byte()?]) as usize;
        let mut content = Vec::new();
        let has_room = length <= LONGEST_MESSAGE && content.try_reserve_exact(length).is_ok();
        for byte in (0..length).map_while(|_| self.byte()).filter(|_| has_room) {
            content.push(byte);
        }
        let too_long = || Error::new(ErrorKind::Limit(Limit::Source), "the message is too long");
        Some((kind, has_room.then_some(content).ok_or_else(too_long)))
    }
}
