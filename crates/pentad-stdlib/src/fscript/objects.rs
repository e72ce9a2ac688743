//! The members of the objects that optional modules define. Each module answers for its own type only.

#![allow(unused_variables, reason = "a build may have none of these modules")]

#[allow(unused_imports, reason = "a build may have none of these modules")]
use super::modules;
use pentad_vm::{Heap, Result, Runtime, Value};

type Reader = fn(&mut Heap, Value, &[u8]) -> Result<Option<Value>>;

const READERS: &[Reader] = &[];

/// The member `name`, if there is one.
pub fn member(heap: &mut Heap, object: Value, name: &[u8]) -> Result<Option<Value>> {
    READERS.iter().find_map(|read| read(heap, object, name).transpose()).transpose()
}

/// Writes the member `name`, and says whether the object has one that can be written.
pub fn set_member(runtime: &mut Runtime<'_>, object: Value, name: &[u8], value: Value) -> Result<bool> {
    Ok(false)
}

/// The element at an index, if there is one.
pub fn element(heap: &Heap, object: Value, index: usize) -> Option<Value> {
    None
}

/// Writes the element at an index, and says whether there is one.
pub fn set_element(runtime: &mut Runtime<'_>, object: Value, index: usize, value: Value) -> Result<bool> {
    Ok(false)
}
