//! What the readers and writers of both formats share.

use crate::fscript::text::write_plain;
use alloc::vec::Vec;
use pentad_vm::{Fault, Heap, Kind, Result, Value};

/// Why a reader stopped.
pub enum Refusal {
    /// The input is wrong, which is a soft failure.
    Expected(&'static str),
    /// A limit was reached.
    Fault(Fault),
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

/// What is left to read, and the heap that the document goes into.
pub struct Input<'a> {
    pub heap: &'a mut Heap,
    pub rest: &'a [u8],
}

impl<'a> Input<'a> {
    /// Steps over `expected` if it comes next.
    pub fn eat(&mut self, expected: &[u8]) -> bool {
        self.rest.strip_prefix(expected).map(|rest| self.rest = rest).is_some()
    }

    /// The next `count` bytes.
    pub fn take(&mut self, count: usize) -> Result<&'a [u8], Refusal> {
        self.rest.split_off(..count).ok_or(Refusal::Expected("more data"))
    }

    /// The longest run of bytes that `is_wanted`.
    pub fn take_while(&mut self, is_wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.iter().take_while(|&&byte| is_wanted(byte)).count());
        taken
    }

    /// An empty object or array of the document.
    pub fn container(&mut self, is_object: bool) -> Result<Value> {
        let container = if is_object { self.heap.new_map()? } else { self.heap.new_list(Vec::new())? };
        self.heap.mark_document(container);
        Ok(container)
    }

    /// Adds a member with its key, or an element.
    pub fn add(&mut self, container: Value, key: Option<Value>, value: Value) -> Result<()> {
        self.heap.charge(1)?;
        match key {
            Some(key) => self.heap.map_insert(container, key, value),
            None => self.heap.edit_list(container, 1).map(|items| items.push(value)),
        }
    }
}

/// The brackets of an object or an array.
pub fn brackets(container: Value) -> [&'static str; 2] {
    if container.kind() == Kind::Map { ["{", "}"] } else { ["[", "]"] }
}

/// The members of an object with their keys, or the elements of an array.
pub fn children(heap: &Heap, container: Value) -> impl Iterator<Item = (Option<Value>, Value)> {
    let elements = heap.items(container).unwrap_or_default().iter().map(|&element| (None, element));
    heap.entries(container).map(|(key, member)| (Some(key), member)).chain(elements)
}

/// Gives `write` the text of a key, which in another language's map may be a number.
pub fn with_key(heap: &Heap, key: Value, write: impl FnOnce(&[u8]) -> Result<()>) -> Result<()> {
    if let Some(text) = heap.text(&key) {
        return write(text);
    }
    let mut text = heap.buffer();
    write_plain(heap, &mut text, key, "null")?;
    write(&text)
}
