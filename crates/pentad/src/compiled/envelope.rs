//! The wrapping that a compiled file and its code section share: magic bytes, a version, a length, the body, a checksum.
//!
//! This is all of the format that firmware links.

use alloc::vec::Vec;
use pentad_vm::{ErrorKind, Fault, Result, bytecode};

/// The first bytes of a compiled file. No UTF-8 starts with the first of them.
pub const FILE: [u8; 4] = *b"\x89PBC";
/// The first bytes of a code section.
pub const CODE: [u8; 4] = *b"\x89PBS";
/// Names the layout of a compiled file around its code and positions, which have [`bytecode::VERSION`].
pub const FORMAT_VERSION: u32 = 1;

const HEADER_SIZE: usize = 12;

/// A file or a code section whose checksum is right.
pub struct Envelope<'a> {
    pub magic: [u8; 4],
    version: u32,
    body: &'a [u8],
}

#[cold]
fn refusal(message: &'static str) -> Fault {
    Fault::new(ErrorKind::Format, message)
}

pub fn other_bytecode() -> Fault {
    refusal("the code is for another release; compile the script again")
}

impl<'a> Envelope<'a> {
    /// The envelope at the start of `bytes`, and what follows it.
    pub fn open(bytes: &'a [u8]) -> Result<(Self, &'a [u8])> {
        let Some(&magic @ (FILE | CODE)) = bytes.first_chunk() else {
            return Err(refusal("it is not a compiled file"));
        };
        let split = || {
            let &[_, version, length, ..] = bytes.as_chunks().0 else { return None };
            let (sealed, rest) =
                bytes.split_at_checked(HEADER_SIZE.checked_add(u32::from_le_bytes(length) as usize)?)?;
            Some((u32::from_le_bytes(version), sealed, rest.split_first_chunk()?))
        };
        let (version, sealed, (&expected, rest)) = split().ok_or_else(|| refusal("the compiled file is cut short"))?;
        if checksum(sealed) != u32::from_le_bytes(expected) {
            return Err(refusal("the compiled file is damaged: its checksum is wrong"));
        }
        Ok((Self { magic, version, body: sealed.get(HEADER_SIZE..).unwrap_or_default() }, rest))
    }

    /// The code section of a whole file, and the rest of its body.
    pub fn code_section(&self) -> Result<(Self, &'a [u8])> {
        if self.version != FORMAT_VERSION {
            return Err(refusal("the compiled file's format version is too new for this release"));
        }
        Self::open(self.body)
    }

    /// The program in a code section, if this release can run it.
    pub fn image(&self) -> Result<&'a [u8]> {
        if self.magic == CODE && self.version == bytecode::VERSION { Ok(self.body) } else { Err(other_bytecode()) }
    }
}

/// Wraps a body of less than 4 GiB.
pub fn seal(magic: [u8; 4], version: u32, body: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(HEADER_SIZE + body.len() + 4);
    bytes.extend([magic, version.to_le_bytes(), (body.len() as u32).to_le_bytes()].as_flattened());
    bytes.extend(body);
    bytes.extend(checksum(&bytes).to_le_bytes());
    bytes
}

/// CRC-32 as in zlib, four bits at a time so that its table is small enough for any device.
fn checksum(bytes: &[u8]) -> u32 {
    const TABLE: [u32; 16] = {
        let (mut table, mut step) = ([0; 16], 0);
        while step < 4 * 16 {
            let last = if step % 4 == 0 { step as u32 / 4 } else { table[step / 4] };
            table[step / 4] = last >> 1 ^ if last & 1 == 0 { 0 } else { 0xedb8_8320 };
            step += 1;
        }
        table
    };
    let shift = |sum: u32| sum >> 4 ^ TABLE[sum as usize & 15];
    !bytes.iter().fold(!0, |sum, &byte| shift(shift(sum ^ u32::from(byte))))
}

#[test]
fn the_checksum_is_crc_32() {
    assert_eq!(checksum(b"123456789"), 0xcbf4_3926);
}
