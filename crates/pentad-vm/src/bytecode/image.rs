//! A program as bytes, read in place so that it can stay in flash. All numbers are little-endian.
//!
//! | Bytes | Content |
//! |---|---|
//! | 4 × 9 | the library's id, the frame size, the resident variables, the instructions, and each [`Table`]'s length |
//! | 8 each | the instructions |
//! | 9 each | the tables' entries: a kind, and then a number, or an offset and a length in the pool |
//! | the rest | the pool |

use super::instruction::Instruction;
use crate::{
    fault::{ErrorKind, Fault},
    value::{IntegerType, Kind, Value},
};
use alloc::{borrow::Cow, vec::Vec};

const TABLES: usize = 5;
const HEADER_WORDS: usize = 4 + TABLES;
const HEADER_SIZE: usize = 4 * HEADER_WORDS;
const INSTRUCTION_SIZE: usize = 8;
const ENTRY_SIZE: usize = 9;

/// Enough for a table or the pool of a one-line script, which then never has to be moved.
const FIRST_CAPACITY: usize = 8 * ENTRY_SIZE;

/// The lists that instructions index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Table {
    /// Values.
    Constants,
    /// The names of the context's variables.
    Variables,
    /// The names of the host's functions, each with its [`Role`](crate::Role) as the kind.
    Imports,
    /// The names of the library's functions.
    Natives,
    /// What templates write.
    Texts,
}

/// The kinds of constant. Those from `TEXT` on are in the pool.
mod kind {
    /// The eight integer types in order come first.
    pub const BOOL: u8 = 8;
    pub const FLOAT: u8 = 9;
    pub const SINGLE: u8 = 10;
    pub const NONE: u8 = 11;
    pub const UNSET: u8 = 12;
    pub const TEXT: u8 = 13;
    pub const BYTES: u8 = 14;
    pub const INTEGER: u8 = 15;
    pub const VERSION: u8 = 16;
}

const INTEGER_TYPES: [IntegerType; 8] = {
    use IntegerType::*;
    [I8, U8, I16, U16, I32, U32, I64, U64]
};

/// A constant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Entry<'a> {
    /// A number, bool, version, none or unset.
    Scalar(Value),
    /// Text.
    Text(&'a [u8]),
    /// Bytes.
    Bytes(&'a [u8]),
    /// An integer in little-endian two's complement.
    Integer(&'a [u8]),
}

#[cold]
pub(crate) fn damaged() -> Fault {
    Fault::new(ErrorKind::Format, "the compiled code is damaged")
}

/// The bytes of a program, and where its parts start. Every accessor checks its bounds.
#[derive(Debug)]
pub(crate) struct Image {
    pub bytes: Cow<'static, [u8]>,
    /// The offset of each table, and last of the pool.
    starts: [u32; TABLES + 1],
    pub library: u8,
    /// No function names a register beyond this.
    pub frame_size: u16,
    /// This many of the first variables are the top level's first registers.
    pub resident: u16,
}

impl Image {
    pub fn new(bytes: Cow<'static, [u8]>) -> Option<Self> {
        let word = |index: usize| Some(u32::from_le_bytes(*bytes.get(4 * index..)?.first_chunk()?));
        let mut end = word(3)?.checked_mul(INSTRUCTION_SIZE as u32)?.checked_add(HEADER_SIZE as u32)?;
        let mut starts = [end; TABLES + 1];
        for (table, start) in starts.iter_mut().enumerate().skip(1) {
            end = word(3 + table)?.checked_mul(ENTRY_SIZE as u32)?.checked_add(end)?;
            *start = end;
        }
        let (library, frame_size, resident) =
            (word(0)?.try_into().ok()?, word(1)?.try_into().ok()?, word(2)?.try_into().ok()?);
        (end as usize <= bytes.len()).then_some(Self { bytes, starts, library, frame_size, resident })
    }

    pub fn instruction_count(&self) -> usize {
        (self.starts[0] as usize - HEADER_SIZE) / INSTRUCTION_SIZE
    }

    #[inline]
    pub fn instruction(&self, position: usize) -> Option<Instruction> {
        let code = self.bytes.get(HEADER_SIZE..self.starts[0] as usize)?;
        Instruction::from_bytes(*code.as_chunks().0.get(position)?)
    }

    pub fn length(&self, table: Table) -> usize {
        (self.starts[table as usize + 1] - self.starts[table as usize]) as usize / ENTRY_SIZE
    }

    #[inline]
    fn raw_entry(&self, table: Table, index: usize) -> Option<(u8, u64)> {
        let entries = self.bytes.get(self.starts[table as usize] as usize..self.starts[table as usize + 1] as usize)?;
        let [kind, number @ ..] = *entries.as_chunks::<ENTRY_SIZE>().0.get(index)?;
        Some((kind, u64::from_le_bytes(number)))
    }

    /// The kind and the bytes of an entry that is in the pool.
    #[inline]
    pub fn pooled(&self, table: Table, index: usize) -> Option<(u8, &[u8])> {
        let (kind, range) = self.raw_entry(table, index)?;
        let pool = self.bytes.get(self.starts[TABLES] as usize..)?;
        Some((kind, pool.get(range as u32 as usize..)?.get(..(range >> 32) as usize)?))
    }

    /// The bytes of an entry that the verifier has seen.
    #[inline]
    pub fn name(&self, table: Table, index: usize) -> &[u8] {
        self.pooled(table, index).map_or(&[], |(_, bytes)| bytes)
    }

    pub fn constant(&self, index: usize) -> Option<Entry<'_>> {
        let (kind, number) = self.raw_entry(Table::Constants, index)?;
        let pooled = || Some(self.pooled(Table::Constants, index)?.1);
        Some(Entry::Scalar(match kind {
            kind::BOOL => Value::bool(number != 0),
            kind::FLOAT => Value::float(f64::from_bits(number)),
            kind::SINGLE => Value::new(crate::value::tag::F32, number),
            kind::NONE => Value::NONE,
            kind::UNSET => Value::UNSET,
            kind::TEXT => return pooled().map(Entry::Text),
            kind::BYTES => return pooled().map(Entry::Bytes),
            kind::INTEGER => return pooled().map(Entry::Integer),
            kind::VERSION => {
                Value::version(<[[u8; 4]; 4]>::try_from(pooled()?.as_chunks().0).ok()?.map(u32::from_le_bytes))?
            }
            _ => Value::sized(*INTEGER_TYPES.get(usize::from(kind))?, number as i64),
        }))
    }
}

/// Writes an image.
#[derive(Debug, Default)]
pub struct Assembler {
    tables: [Vec<u8>; TABLES],
    pool: Vec<u8>,
}

impl Assembler {
    fn add_number(&mut self, table: Table, kind: u8, number: u64) -> u32 {
        let entries = &mut self.tables[table as usize];
        entries.reserve(FIRST_CAPACITY.saturating_sub(entries.len()));
        entries.push(kind);
        entries.extend_from_slice(&number.to_le_bytes());
        (entries.len() / ENTRY_SIZE - 1) as u32
    }

    /// Adds a name or text to a table and gives its index.
    pub fn add(&mut self, table: Table, kind: u8, bytes: &[u8]) -> u32 {
        let range = self.pool.len() as u64 | (bytes.len() as u64) << 32;
        self.pool.reserve(FIRST_CAPACITY.saturating_sub(self.pool.len()));
        self.pool.extend_from_slice(bytes);
        self.add_number(table, kind, range)
    }

    /// Adds a constant and gives its index.
    pub fn add_constant(&mut self, constant: Entry<'_>) -> u32 {
        let value = match constant {
            Entry::Scalar(value) => value,
            Entry::Text(text) => return self.add(Table::Constants, kind::TEXT, text),
            Entry::Bytes(bytes) => return self.add(Table::Constants, kind::BYTES, bytes),
            Entry::Integer(bytes) => return self.add(Table::Constants, kind::INTEGER, bytes),
        };
        let kind = match (value.kind(), value.integer_type()) {
            (_, Some(integer_type)) => integer_type as u8,
            (Kind::Text, _) => return self.add_constant(Entry::Text(value.short_bytes())),
            (Kind::Version(parts), _) => {
                return self.add(Table::Constants, kind::VERSION, parts.map(u32::to_le_bytes).as_flattened());
            }
            // The sign and payload of a NaN depend on the processor that made it.
            (Kind::Float(number), _) if number.is_nan() && !value.is_single() => {
                return self.add_number(Table::Constants, kind::FLOAT, 0x7ff8 << 48);
            }
            (Kind::Float(_), _) if value.is_single() => kind::SINGLE,
            (Kind::Float(_), _) => kind::FLOAT,
            (Kind::Bool(_), _) => kind::BOOL,
            (Kind::Unset, _) => kind::UNSET,
            _ => kind::NONE,
        };
        self.add_number(Table::Constants, kind, value.payload)
    }

    /// The finished image.
    pub fn finish(self, library: u8, frame_size: u16, resident: u16, code: &[Instruction]) -> Vec<u8> {
        let tables: usize = self.tables.iter().map(Vec::len).sum();
        let mut bytes = Vec::with_capacity(HEADER_SIZE + code.len() * INSTRUCTION_SIZE + tables + self.pool.len());
        let lengths = self.tables.iter().map(|table| (table.len() / ENTRY_SIZE) as u32);
        for word in [library.into(), frame_size.into(), resident.into(), code.len() as u32].into_iter().chain(lengths) {
            bytes.extend_from_slice(&word.to_le_bytes());
        }
        code.iter().for_each(|instruction| bytes.extend_from_slice(&instruction.to_bytes()));
        self.tables.iter().chain([&self.pool]).for_each(|part| bytes.extend_from_slice(part));
        bytes
    }
}
