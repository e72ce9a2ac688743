//! Raw bytes: pointers, the storage behind buffers and typed arrays, and numbers in their little-endian form.
//!
//! A pointer holds its owner, which the collector therefore keeps, and every use takes the owner's bytes afresh. So no
//! script can reach outside them, whatever has happened to the owner since.

use super::{
    convert::{to_f32, to_f64, to_i32, to_i64, to_size, to_u64, truth},
    failure::{soft, wrong_type},
};
use alloc::vec::Vec;
use pentad_vm::{Buffer, ErrorKind, Fault, Heap, IntegerType, Kind, Limit, Object, Result, Runtime, Value};

/// A handle to the bytes of a binary or a [`Storage`].
pub struct Pointer(Value);

impl Object for Pointer {
    fn type_name(&self) -> &'static str {
        "pointer"
    }

    fn values(&self) -> &[Value] {
        core::slice::from_ref(&self.0)
    }
}

impl Pointer {
    /// A pointer to the bytes of `owner`.
    pub fn to(heap: &mut Heap, owner: Value) -> Result<Value> {
        heap.new_object(Self(owner))
    }

    /// What a value points to, if it is a pointer.
    pub fn owner(heap: &Heap, value: Value) -> Option<Value> {
        heap.object::<Self>(value).map(|pointer| pointer.0)
    }
}

/// Bytes that can grow. Scripts see them only through a pointer, a buffer or a typed array.
pub struct Storage(Vec<u8>);

impl Object for Storage {
    fn type_name(&self) -> &'static str {
        "storage"
    }

    fn size(&self) -> usize {
        self.0.capacity()
    }
}

impl Storage {
    /// Storage of `length` zero bytes.
    pub fn create(heap: &mut Heap, length: usize) -> Result<Value> {
        let storage = heap.new_object(Self(Vec::new()))?;
        Self::extend(heap, storage, length)?;
        Ok(storage)
    }

    /// Grows storage to at least `length` bytes. Growth by half keeps appending linear.
    #[inline]
    pub fn provide(heap: &mut Heap, owner: Value, length: usize) -> Result<()> {
        let present = bytes(heap, &owner).len();
        if length <= present {
            return Ok(());
        }
        let needed = length - present;
        // A multiple of eight holds a whole number of elements of any type.
        let generous = needed.max((present / 2).next_multiple_of(8));
        Self::extend(heap, owner, if heap.afford(generous, 2).is_ok() { generous } else { needed })
    }

    /// Writes the low `width` bytes of `bits`, if there is room.
    #[inline]
    pub fn put(heap: &mut Heap, storage: Value, offset: usize, width: usize, bits: u64) -> Option<()> {
        let place = heap.object_mut::<Self>(storage)?.0.get_mut(offset..)?;
        // With a known length the copy is one move.
        match width {
            1 => *place.first_chunk_mut()? = (bits as u8).to_le_bytes(),
            2 => *place.first_chunk_mut()? = (bits as u16).to_le_bytes(),
            4 => *place.first_chunk_mut()? = (bits as u32).to_le_bytes(),
            _ => *place.first_chunk_mut()? = bits.to_le_bytes(),
        }
        Some(())
    }

    fn extend(heap: &mut Heap, storage: Value, additional: usize) -> Result<()> {
        heap.edit_object(storage, additional, |Self(bytes): &mut Self| {
            bytes.try_reserve_exact(additional).map_err(|_| Fault::limit(Limit::Memory))?;
            bytes.resize(bytes.len() + additional, 0);
            Ok(())
        })?
    }
}

/// The bytes of a string, a binary or storage.
#[inline]
pub fn bytes<'a>(heap: &'a Heap, owner: &'a Value) -> &'a [u8] {
    let stored = heap.object::<Storage>(*owner).map(|storage| &*storage.0);
    stored.or_else(|| heap.bytes(*owner)).or_else(|| heap.text(owner)).unwrap_or_default()
}

/// Changes the bytes of a binary or storage.
#[inline]
pub fn edit(heap: &mut Heap, owner: Value, change: impl FnOnce(&mut [u8])) -> Result<()> {
    match heap.bytes_mut(owner) {
        Some(bytes) => change(bytes),
        None => heap.edit_object(owner, 0, |storage: &mut Storage| change(&mut storage.0))?,
    }
    Ok(())
}

/// Overwrites the bytes of `owner` from `offset`, if they are all there.
#[inline]
pub fn store(heap: &mut Heap, owner: Value, offset: usize, new: &[u8]) -> Result<()> {
    heap.charge_bytes(new.len())?;
    edit(heap, owner, |bytes| {
        if let Some(place) = bytes.get_mut(offset..).and_then(|rest| rest.get_mut(..new.len())) {
            place.copy_from_slice(new);
        }
    })
}

/// The bytes before the first zero, as C reads a string.
pub fn until_zero(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len())]
}

/// What a function's "data" stands for: the first `length` bytes of `owner`.
#[derive(Clone, Copy)]
pub struct Data {
    pub owner: Value,
    pub length: usize,
}

impl Data {
    /// Reads a string, a binary or a pointer, and then a size, which a pointer needs. Warns where it gives `None`.
    pub fn from_arguments(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Option<Self>> {
        let (value, size) = (arguments[0], arguments.get(1));
        let owner = match (Pointer::owner(&runtime.heap, value), size) {
            (Some(owner), Some(_)) => owner,
            (Some(_), None) => return soft(runtime, ErrorKind::Arguments, &["a pointer needs a size"]).map(|_| None),
            _ if matches!(value.kind(), Kind::Text | Kind::Bytes) => value,
            _ => return wrong_type(runtime, "a string, a binary or a pointer", value).map(|_| None),
        };
        let size = size.map_or(Ok(usize::MAX), |&size| to_size(runtime, size))?;
        Ok(Some(Self { owner, length: size.min(bytes(&runtime.heap, &owner).len()) }))
    }

    /// As [`from_arguments`](Self::from_arguments), with a string counting as its bytes and a zero.
    pub fn with_terminator(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Option<Self>> {
        let Some(text) = runtime.heap.text(&arguments[0]) else { return Self::from_arguments(runtime, arguments) };
        let mut copy = runtime.heap.buffer();
        copy.reserve(text.len() + 1)?;
        copy.push(text)?;
        copy.push([0])?;
        let length = arguments.get(1).map_or(Ok(usize::MAX), |&size| to_size(runtime, size))?.min(copy.len());
        Ok(Some(Self { owner: runtime.heap.finish_bytes(copy)?, length }))
    }

    /// The bytes.
    #[inline]
    pub fn bytes<'a>(&'a self, heap: &'a Heap) -> &'a [u8] {
        bytes(heap, &self.owner).get(..self.length).unwrap_or_default()
    }

    /// A copy of the bytes, to keep while the heap changes.
    pub fn copy(&self, heap: &Heap) -> Result<Buffer> {
        let mut copy = heap.buffer();
        heap.charge_bytes(self.length)?;
        copy.push(self.bytes(heap))?;
        Ok(copy)
    }

    /// Hands the bytes to a digest in pieces, so that a long run of them can be interrupted.
    pub fn digest(&self, heap: &Heap, mut update: impl FnMut(&[u8])) -> Result<()> {
        self.bytes(heap).chunks(4096).try_for_each(|piece| heap.charge(piece.len()).map(|()| update(piece)))
    }
}

/// A type of fixed width.
#[derive(Clone, Copy)]
pub enum Scalar {
    Bool,
    Integer(IntegerType),
    Single,
    Double,
}

impl Scalar {
    /// The type of a number or bool.
    pub fn of(value: Value) -> Option<Self> {
        match value.kind() {
            Kind::Bool(_) => Some(Self::Bool),
            Kind::Float(_) if value.is_single() => Some(Self::Single),
            Kind::Float(_) | Kind::Big => Some(Self::Double),
            _ => value.integer_type().map(Self::Integer),
        }
    }

    /// Its size in bytes.
    #[inline]
    pub fn width(self) -> usize {
        match self {
            Self::Bool | Self::Integer(IntegerType::I8 | IntegerType::U8) => 1,
            Self::Integer(IntegerType::I16 | IntegerType::U16) => 2,
            Self::Single | Self::Integer(IntegerType::I32 | IntegerType::U32) => 4,
            Self::Double | Self::Integer(IntegerType::I64 | IntegerType::U64) => 8,
        }
    }

    /// Converts a value to this type. The first [`width`](Self::width) bytes are the result.
    #[inline]
    pub fn encode(self, runtime: &mut Runtime<'_>, value: Value) -> Result<[u8; 8]> {
        let bits = match self {
            Self::Bool => truth(runtime, value)?.into(),
            Self::Integer(IntegerType::I32) => to_i32(runtime, value)? as u64,
            Self::Integer(IntegerType::I64) => to_i64(runtime, value)? as u64,
            Self::Integer(_) => to_u64(runtime, value)?,
            Self::Single => to_f32(runtime, value)?.to_bits().into(),
            Self::Double => to_f64(runtime, value)?.to_bits(),
        };
        Ok(bits.to_le_bytes())
    }

    /// The value at `offset`, if all of it is there.
    #[inline]
    pub fn decode(self, bytes: &[u8], offset: usize) -> Option<Value> {
        let bytes = bytes.get(offset..)?;
        // Each type ignores the bytes beyond its width.
        let bits = match bytes.first_chunk() {
            Some(word) => u64::from_le_bytes(*word),
            None => bytes.get(..self.width())?.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte)),
        };
        Some(match self {
            Self::Bool => Value::bool(bits as u8 != 0),
            Self::Integer(integer_type) => Value::sized(integer_type, bits as i64),
            Self::Single => Value::single(f32::from_bits(bits as u32)),
            Self::Double => Value::float(f64::from_bits(bits)),
        })
    }
}

/// Appends a binary, or a number in the width of its type. Any other value adds nothing.
pub fn push_binary(runtime: &mut Runtime<'_>, output: &mut Buffer, value: Value) -> Result<()> {
    match Scalar::of(value) {
        Some(scalar) => output.push(&scalar.encode(runtime, value)?[..scalar.width()]),
        None => output.push(runtime.heap.bytes(value).unwrap_or_default()),
    }
}
