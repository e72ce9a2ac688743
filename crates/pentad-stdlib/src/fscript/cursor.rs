//! A position in some bytes: what a `wbuffer` and an `rbuffer` have in common.

use super::{
    convert::{TRUE, count, to_i64},
    data::{self, Pointer, Storage},
    failure::with_object,
};
use pentad_vm::{Heap, Object, Result, Runtime, Value};

/// A `wbuffer` if it `WRITES`, and otherwise an `rbuffer`.
#[derive(Clone, Copy)]
pub struct Cursor<const WRITES: bool> {
    /// A binary or storage.
    pub owner: Value,
    /// How many of the owner's bytes are in reach, or `None` where they grow as needed.
    pub limit: Option<usize>,
    /// Never beyond the capacity.
    pub position: usize,
}

impl<const WRITES: bool> Object for Cursor<WRITES> {
    fn type_name(&self) -> &'static str {
        if WRITES { "wbuffer" } else { "rbuffer" }
    }

    fn values(&self) -> &[Value] {
        core::slice::from_ref(&self.owner)
    }
}

impl<const WRITES: bool> Cursor<WRITES> {
    /// Gives `work` a copy of the buffer in the first argument.
    pub fn with(
        runtime: &mut Runtime<'_>,
        arguments: &[Value],
        work: impl FnOnce(&mut Runtime<'_>, Self) -> Result<Value>,
    ) -> Result<Value> {
        with_object(runtime, arguments[0], if WRITES { "a wbuffer" } else { "an rbuffer" }, work)
    }

    /// Whether the first `length` bytes are in reach, after growing a buffer that can.
    pub fn reaches(self, heap: &mut Heap, length: usize) -> Result<bool> {
        self.limit
            .map_or_else(|| Storage::provide(heap, self.owner, length).map(|()| true), |limit| Ok(length <= limit))
    }

    /// Moves the buffer `object` to a position within its reach.
    pub fn seek(heap: &mut Heap, object: Value, position: usize) -> Result<()> {
        heap.edit_object(object, 0, |cursor: &mut Self| cursor.position = position)
    }

    /// A member, if the object is such a buffer.
    pub fn member(heap: &mut Heap, object: Value, name: &[u8]) -> Result<Option<Value>> {
        let Some(&Self { owner, limit, position }) = heap.object(object) else { return Ok(None) };
        Ok(Some(match name {
            b"cursor" => count(position),
            b"capacity" => count(limit.unwrap_or_else(|| data::bytes(heap, &owner).len())),
            b"data" => Pointer::to(heap, owner)?,
            _ => return Ok(None),
        }))
    }

    /// The body of a function that gives a member.
    pub fn get(runtime: &mut Runtime<'_>, arguments: &[Value], name: &[u8]) -> Result<Value> {
        Self::with(runtime, arguments, |runtime, _| {
            Ok(Self::member(&mut runtime.heap, arguments[0], name)?.unwrap_or(Value::NONE))
        })
    }

    /// The body of the function that moves by a distance.
    pub fn skip(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
        Self::with(runtime, arguments, |runtime, cursor| {
            let target = to_i64(runtime, arguments[1])?.saturating_add(cursor.position as i64);
            let position = usize::try_from(target).unwrap_or(usize::MAX);
            if target < 0 || !cursor.reaches(&mut runtime.heap, position)? {
                return Ok(Value::bool(false));
            }
            Self::seek(&mut runtime.heap, arguments[0], position).map(|()| TRUE)
        })
    }

    /// The body of the function that moves to the start.
    pub fn rewind(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
        Self::with(runtime, arguments, |runtime, _| Self::seek(&mut runtime.heap, arguments[0], 0).map(|()| TRUE))
    }
}
