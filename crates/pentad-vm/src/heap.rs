//! A context's heap: every long text, container and object, and the budgets that bound them.
//!
//! Values refer to cells by index, and a mark-and-sweep collector frees them, so cycles and long chains need no care.
//! The collector runs only between instructions: a library function may keep values in Rust variables freely.
//!
//! Memory is charged before it is allocated. When a request is refused, the VM collects and runs the instruction again,
//! so **a function must allocate before it changes anything** that a script can see. Allocating also charges steps in
//! proportion to the size, so a function charges by itself only for work that builds nothing.

mod buffer;
mod collect;
mod key;
mod list;
mod map;
mod object;
mod text;

pub use buffer::Buffer;
pub use object::Object;

use crate::{
    fault::{ErrorKind, Fault, Result},
    limits::{Limit, Limits},
    meter::Meter,
    value::{Value, tag},
};
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::any::Any;

/// Bytes that are copied, compared or searched in about the time of one instruction.
const BYTES_PER_STEP: usize = 32;
/// What a typical allocator adds to each block.
const BLOCK_OVERHEAD: usize = 2 * size_of::<usize>();
const NO_CELL: u32 = u32::MAX;

// An explicit tag makes a match one comparison; a niche would have to be decoded.
#[repr(u8)]
pub(crate) enum Cell {
    Free { next: u32 },
    Bytes { is_ascii: bool, bytes: Vec<u8> },
    List { is_document: bool, items: Vec<Value> },
    Map { is_document: bool, map: map::Map },
    Object(Box<dyn Object>),
    Foreign(Arc<dyn Any + Send + Sync>),
}

impl Cell {
    /// The bytes that the cell owns outside the cell table.
    fn size(&self) -> usize {
        BLOCK_OVERHEAD
            + match self {
                Self::Free { .. } => return 0,
                Self::Bytes { bytes, .. } => bytes.capacity(),
                Self::List { items, .. } => items.capacity() * size_of::<Value>(),
                Self::Map { map, .. } => map.size(),
                Self::Object(object) => size_of_val(&**object) + object.size(),
                Self::Foreign(object) => size_of_val(&**object) + BLOCK_OVERHEAD,
            }
    }
}

/// The memory and the step counter of one context.
pub struct Heap {
    pub(crate) cells: Vec<Cell>,
    first_free: u32,
    used: usize,
    collect_at: usize,
    pub(crate) meter: Meter,
    /// The bounds in force.
    pub limits: Limits,
}

impl Heap {
    /// An empty heap. It allocates nothing yet.
    pub fn new(limits: Limits) -> Self {
        let mut heap =
            Self { cells: Vec::new(), first_free: NO_CELL, used: 0, collect_at: 0, meter: Meter::default(), limits };
        heap.schedule_collection(0);
        heap
    }

    /// Charges `steps`, each about the time of an instruction. This is also where an interrupt is noticed.
    #[inline]
    pub fn charge(&self, steps: usize) -> Result<()> {
        self.meter.charge(steps, self.limits.steps)
    }

    /// Fails if the run was interrupted, for a function that waits instead of working.
    pub fn poll(&self) -> Result<()> {
        self.meter.refill(self.limits.steps)
    }

    /// Charges for copying, comparing or searching `bytes` bytes.
    #[inline]
    pub fn charge_bytes(&self, bytes: usize) -> Result<()> {
        self.charge(bytes / BYTES_PER_STEP)
    }

    /// Enters one more level of nested data and gives the new depth. The outermost container is entered from depth 0.
    #[inline]
    pub fn descend(&self, depth: u32) -> Result<u32> {
        if depth >= self.limits.nesting {
            return Err(Fault::limit(Limit::Nesting));
        }
        self.charge(1)?;
        Ok(depth + 1)
    }

    /// The bytes in use, garbage included.
    pub fn used(&self) -> usize {
        self.used
    }

    #[inline]
    fn room(&self) -> usize {
        self.limits.memory.saturating_sub(self.used)
    }

    /// Refuses unless `count` items of `size` bytes fit. Call it before building anything that a script can make large.
    #[inline]
    pub fn afford(&self, count: usize, size: usize) -> Result<()> {
        if count.saturating_mul(size) > self.room() { Err(Fault::limit(Limit::Memory)) } else { Ok(()) }
    }

    /// Counts memory that lives outside the cells, until it is [released](Self::release).
    #[inline]
    pub(crate) fn claim(&mut self, bytes: usize) -> Result<()> {
        self.afford(bytes, 1)?;
        self.charge_bytes(bytes)?;
        self.used += bytes;
        Ok(())
    }

    /// Counts memory that a run can do without, at no charge in steps, and says whether there was room.
    #[cfg(feature = "fast")]
    pub(crate) fn claim_if_free(&mut self, bytes: usize) -> bool {
        let is_free = bytes <= self.room();
        self.used += if is_free { bytes } else { 0 };
        is_free
    }

    #[inline]
    pub(crate) fn release(&mut self, bytes: usize) {
        self.used = self.used.saturating_sub(bytes);
    }

    /// Makes room for `additional` items in a vector that the context keeps, and counts the growth.
    #[inline]
    pub(crate) fn reserve<T>(&mut self, vector: &mut Vec<T>, additional: usize) -> Result<()> {
        self.used += grow(vector, additional, self.room())?;
        Ok(())
    }

    fn allocate(&mut self, head: u64, cell: Cell) -> Result<Value> {
        if self.first_free == NO_CELL {
            let room = if self.cells.len() < NO_CELL as usize { self.room() } else { 0 };
            self.used += grow(&mut self.cells, 1, room)?;
            self.first_free = self.cells.len() as u32;
            self.cells.push(Cell::Free { next: NO_CELL });
        }
        self.claim(cell.size())?;
        let handle = self.first_free;
        if let Cell::Free { next } = core::mem::replace(&mut self.cells[handle as usize], cell) {
            self.first_free = next;
        }
        Ok(Value::new(head, handle.into()))
    }

    #[inline]
    pub(crate) fn cell(&self, value: Value) -> Option<&Cell> {
        if value.is_handle() { self.cells.get(value.handle()) } else { None }
    }

    #[inline]
    pub(crate) fn cell_mut(&mut self, value: Value) -> Option<&mut Cell> {
        if value.is_handle() { self.cells.get_mut(value.handle()) } else { None }
    }

    /// Whether a list or map is part of an fscript JSON document, whose path rules differ.
    pub fn is_document(&self, value: Value) -> bool {
        matches!(self.cell(value), Some(Cell::List { is_document: true, .. } | Cell::Map { is_document: true, .. }))
    }

    /// Makes a list or map part of an fscript JSON document.
    pub fn mark_document(&mut self, value: Value) {
        if let Some(Cell::List { is_document, .. } | Cell::Map { is_document, .. }) = self.cell_mut(value) {
            *is_document = true;
        }
    }

    /// Wraps an object of the host.
    pub fn new_foreign(&mut self, object: Arc<dyn Any + Send + Sync>) -> Result<Value> {
        self.allocate(tag::FOREIGN, Cell::Foreign(object))
    }

    /// The host's object behind a value.
    pub fn foreign(&self, value: Value) -> Option<&Arc<dyn Any + Send + Sync>> {
        match self.cell(value)? {
            Cell::Foreign(object) => Some(object),
            _ => None,
        }
    }
}

/// Grows `vector` to take `additional` more items using at most `room` more bytes, and gives the bytes added.
///
/// The capacity doubles while there is room for that, so the last of the budget can still be used.
#[inline]
fn grow<T>(vector: &mut Vec<T>, additional: usize, room: usize) -> Result<usize> {
    let (length, capacity) = (vector.len(), vector.capacity());
    if additional <= capacity - length {
        return Ok(0);
    }
    let growth = growth(additional - (capacity - length), capacity, room / size_of::<T>())?;
    vector.try_reserve_exact(capacity - length + growth).map_err(|_| Fault::limit(Limit::Memory))?;
    Ok((vector.capacity() - capacity) * size_of::<T>())
}

fn growth(needed: usize, capacity: usize, room: usize) -> Result<usize> {
    if needed > room { Err(Fault::limit(Limit::Memory)) } else { Ok(needed.max(capacity.min(room / 2))) }
}

#[cold]
fn wrong_type(message: &str) -> Fault {
    Fault::new(ErrorKind::Type, message)
}
