//! The collector: mark from the roots with a work list, then sweep. Nothing here recurses.

use super::{BYTES_PER_STEP, Cell, Heap, NO_CELL};
use crate::value::Value;
use alloc::{vec, vec::Vec};

/// The least allocation between two collections, so that a small heap is not swept all the time.
const MINIMUM_INTERVAL: usize = 128 << 10;
/// With less than this share of the limit free after a collection, the next ones would free too little for their cost.
const RESERVE_SHARE: usize = 32;
/// What a free cell adds to the interval, to pay for sweeping it. It is less than the least that a cell in use takes.
const FREE_CELL_WEIGHT: usize = 4;

/// The cells found alive so far.
pub(crate) struct Marker {
    alive: Vec<bool>,
    pending: Vec<u32>,
}

impl Marker {
    /// Keeps `values` alive.
    pub fn mark(&mut self, values: &[Value]) {
        for value in values.iter().filter(|value| value.is_handle()) {
            if let Some(alive @ false) = self.alive.get_mut(value.handle()) {
                *alive = true;
                self.pending.push(value.handle() as u32);
            }
        }
    }
}

impl Heap {
    #[inline]
    pub(crate) fn wants_collection(&self) -> bool {
        self.used > self.collect_at
    }

    /// Whether so much is alive that a run should stop instead of collecting again and again.
    pub(crate) fn is_nearly_full(&self) -> bool {
        self.room() < self.limits.memory / RESERVE_SHARE
    }

    /// The next collection comes after as many bytes again as are in use, less the `idle` ones.
    pub(crate) fn schedule_collection(&mut self, idle: usize) {
        let interval = self.used.saturating_sub(idle).max(MINIMUM_INTERVAL).min(self.room() / 2);
        self.collect_at = self.used.saturating_add(interval.max(self.limits.memory.min(self.used) / RESERVE_SHARE));
    }

    /// A marker to which the caller adds every root.
    pub(crate) fn marker(&self) -> Marker {
        Marker { alive: vec![false; self.cells.len()], pending: Vec::new() }
    }

    /// Frees what the marker's roots do not reach.
    pub(crate) fn collect(&mut self, mut marker: Marker) {
        while let Some(handle) = marker.pending.pop() {
            match &self.cells[handle as usize] {
                Cell::List { items, .. } => marker.mark(items),
                Cell::Map { map, .. } => map.entries.iter().for_each(|entry| marker.mark(&[entry.key, entry.value])),
                Cell::Object(object) => marker.mark(object.values()),
                Cell::Free { .. } | Cell::Bytes { .. } | Cell::Foreign(_) => {}
            }
        }
        let length = marker.alive.iter().rposition(|&alive| alive).map_or(0, |last| last + 1);
        let (mut freed, mut survivors) = (0, 0);
        self.first_free = NO_CELL;
        for (handle, (cell, alive)) in self.cells.iter_mut().zip(marker.alive).enumerate().rev() {
            if !alive || matches!(cell, Cell::Free { .. }) {
                freed += core::mem::replace(cell, Cell::Free { next: self.first_free }).size();
                if handle < length {
                    self.first_free = handle as u32;
                }
            } else {
                survivors += 1;
            }
        }
        let (capacity, was_mostly_empty) = (self.cells.capacity(), self.cells.len() < self.cells.capacity() / 4);
        self.cells.truncate(length);
        if was_mostly_empty || capacity * size_of::<Cell>() > self.limits.memory / 8 {
            self.cells.shrink_to(length + length / 4);
        }
        self.release(freed + (capacity - self.cells.capacity()) * size_of::<Cell>());
        // Allocating has paid for a collection, except near the limit, where one follows another ever sooner.
        if self.room() < self.used / 2 {
            self.meter.count(self.used / BYTES_PER_STEP);
        }
        // If free cells counted in full, each interval would outlast them, and the table would double without end.
        self.schedule_collection((self.cells.capacity() - survivors) * (size_of::<Cell>() - FREE_CELL_WEIGHT));
    }
}
