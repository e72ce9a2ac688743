//! Maps in insertion order, which serve as Python's dicts, fscript's objects and the table of variable names.
//!
//! Entries sit in a vector, so an instruction can remember where it last found its field. A small map is searched
//! from the start; a larger one also has an open-addressed index. A removed entry stays as a gap until the next rebuild.

use super::{Cell, Heap, grow, key::hash_text, wrong_type};
use crate::{
    fault::{Fault, Result},
    value::{Value, tag},
};
use alloc::{boxed::Box, vec::Vec};

/// Up to this many entries, comparing each key is quicker than hashing one.
const SMALL: usize = 8;
/// Most maps are records of a few fields. A device would rather grow one than waste the room.
const FIRST_CAPACITY: usize = if cfg!(feature = "fast") { 4 } else { 1 };
const VACANT: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    /// Unset in a gap.
    pub key: Value,
    pub value: Value,
}

#[derive(Default)]
pub(crate) struct Map {
    pub entries: Vec<Entry>,
    /// Empty, or a power of two long and at most half full.
    index: Box<[u32]>,
    gaps: u32,
}

impl Map {
    /// Where a short text is a key, if a few probes find it.
    #[cfg(feature = "fast")]
    #[inline(always)]
    pub fn find_quickly(&self, key: Value) -> Option<usize> {
        if self.index.is_empty() {
            return self.entries.iter().position(|entry| entry.key == key);
        }
        let (hash, mask) = (super::key::hash_bits(key) as usize, self.index.len() - 1);
        let mut positions =
            (0..SMALL).map_while(|probe| Some(*self.index.get(hash.wrapping_add(probe) & mask)? as usize));
        positions.find(|&position| self.entries.get(position).is_none_or(|entry| entry.key == key))
    }

    pub(super) fn size(&self) -> usize {
        self.entries.capacity() * size_of::<Entry>() + size_of_val(&*self.index)
    }
}

fn record(index: &mut [u32], hash: u32, position: usize) -> usize {
    let mask = index.len() - 1;
    let probes =
        (0..index.len()).find(|probe| index[(hash as usize).wrapping_add(*probe) & mask] == VACANT).unwrap_or(0);
    index[(hash as usize).wrapping_add(probes) & mask] = position as u32;
    probes
}

fn not_a_map() -> Fault {
    wrong_type("expected a map")
}

impl Heap {
    /// A new, empty map.
    pub fn new_map(&mut self) -> Result<Value> {
        self.allocate(tag::MAP, Cell::Map { is_document: false, map: Map::default() })
    }

    #[inline]
    pub(crate) fn map(&self, value: Value) -> Option<&Map> {
        match self.cell(value)? {
            Cell::Map { map, .. } => Some(map),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn map_mut(&mut self, value: Value) -> Option<&mut Map> {
        match self.cell_mut(value)? {
            Cell::Map { map, .. } => Some(map),
            _ => None,
        }
    }

    /// The number of keys in a map.
    pub fn map_length(&self, map: Value) -> Option<usize> {
        self.map(map).map(|map| map.entries.len() - map.gaps as usize)
    }

    /// The keys and values of a map in insertion order; nothing for any other value.
    pub fn entries(&self, map: Value) -> impl DoubleEndedIterator<Item = (Value, Value)> + Clone + '_ {
        let entries = self.map(map).map_or(&[][..], |map| &map.entries);
        entries.iter().filter(|entry| !entry.key.is_unset()).map(|entry| (entry.key, entry.value))
    }

    /// The next key and value of a walk that borrows nothing between steps. The `cursor` starts at 0.
    pub fn next_entry(&self, map: Value, cursor: &mut usize) -> Option<(Value, Value)> {
        let mut rest = self.map(map)?.entries.get(*cursor..)?.iter().inspect(|_| *cursor += 1);
        rest.find(|entry| !entry.key.is_unset()).map(|entry| (entry.key, entry.value))
    }

    /// The key and value at a position in insertion order.
    pub fn entry_at(&self, map: Value, position: usize) -> Result<Option<(Value, Value)>> {
        let table = self.map(map).ok_or_else(not_a_map)?;
        if table.gaps == 0 {
            return Ok(table.entries.get(position).map(|entry| (entry.key, entry.value)));
        }
        self.charge(position.min(table.entries.len()))?;
        Ok(self.entries(map).nth(position))
    }

    #[inline]
    fn search(&self, map: &Map, hash: u32, is_wanted: impl Fn(Value) -> Result<bool>) -> Result<Option<usize>> {
        let candidates = if map.index.is_empty() { map.entries.len() } else { map.index.len() };
        for probe in 0..candidates {
            let slot = (hash as usize).wrapping_add(probe) & map.index.len().wrapping_sub(1);
            let position = map.index.get(slot).map_or(probe, |&position| position as usize);
            let Some(entry) = map.entries.get(position) else { break };
            if is_wanted(entry.key)? {
                return Ok(Some(position));
            }
            if probe >= SMALL {
                self.charge(1)?;
            }
        }
        Ok(None)
    }

    /// Where in `entries` a key is.
    #[inline]
    pub(crate) fn position(&self, map: &Map, key: Value) -> Result<Option<usize>> {
        // Hashing is also what refuses a list as a key.
        let hash = if map.index.is_empty() && key.is_text() { 0 } else { self.hash_key(key, 0)? };
        self.search(map, hash, |candidate| self.is_same_key(key, candidate, 0))
    }

    /// The value under a key.
    #[inline]
    pub fn map_get(&self, map: Value, key: Value) -> Result<Option<Value>> {
        let map = self.map(map).ok_or_else(not_a_map)?;
        Ok(self.position(map, key)?.map(|position| map.entries[position].value))
    }

    /// The value under a text key that is not a value yet.
    pub fn map_get_text(&self, map: Value, key: &[u8]) -> Result<Option<Value>> {
        let map = self.map(map).ok_or_else(not_a_map)?;
        let found = self.search(map, hash_text(key), |candidate| Ok(self.text(&candidate) == Some(key)))?;
        Ok(found.map(|position| map.entries[position].value))
    }

    /// Sets the value under a key. A new key goes last.
    pub fn map_insert(&mut self, map: Value, key: Value, value: Value) -> Result<()> {
        self.insert_entry(map, key, value).map(drop)
    }

    /// Sets the value under a key, and gives its position in `entries`.
    #[inline]
    pub(crate) fn insert_entry(&mut self, map: Value, key: Value, value: Value) -> Result<usize> {
        let table = self.map(map).ok_or_else(not_a_map)?;
        if let Some(position) = self.position(table, key)? {
            self.map_mut(map).ok_or_else(not_a_map)?.entries[position].value = value;
            return Ok(position);
        }
        let length = table.entries.len();
        if length >= SMALL && 2 * length >= table.index.len() {
            self.rebuild(map)?;
        }
        let (hash, room) = (self.hash_key(key, 0)?, self.room());
        let table = self.map_mut(map).ok_or_else(not_a_map)?;
        let grown = grow(&mut table.entries, if length == 0 { FIRST_CAPACITY } else { 1 }, room)?;
        if !table.index.is_empty() {
            record(&mut table.index, hash, table.entries.len());
        }
        let position = table.entries.len();
        table.entries.push(Entry { key, value });
        self.used += grown;
        Ok(position)
    }

    /// Removes a key and gives its value.
    pub fn map_remove(&mut self, map: Value, key: Value) -> Result<Option<Value>> {
        let table = self.map(map).ok_or_else(not_a_map)?;
        // With gaps kept to half the entries, walking a map stays proportional to its length.
        if table.gaps as usize > SMALL.max(table.entries.len() / 2) {
            self.rebuild(map)?;
        }
        let Some(position) = self.position(self.map(map).ok_or_else(not_a_map)?, key)? else { return Ok(None) };
        let table = self.map_mut(map).ok_or_else(not_a_map)?;
        table.gaps += 1;
        let gap = Entry { key: Value::UNSET, value: Value::NONE };
        Ok(Some(core::mem::replace(&mut table.entries[position], gap).value))
    }

    /// Removes every key.
    pub fn map_clear(&mut self, map: Value) -> Result<()> {
        let size = core::mem::take(self.map_mut(map).ok_or_else(not_a_map)?).size();
        self.release(size);
        Ok(())
    }

    /// Closes the gaps and builds an index with room to grow.
    #[cold]
    fn rebuild(&mut self, map: Value) -> Result<()> {
        let slots = (3 * self.map_length(map).unwrap_or(0) + 4).next_power_of_two();
        let mut index = Vec::new();
        let added = grow(&mut index, slots, self.room())?;
        index.resize(slots, VACANT);
        for (position, (key, _)) in self.entries(map).enumerate() {
            self.charge(1 + record(&mut index, self.hash_key(key, 0)?, position))?;
        }
        let table = self.map_mut(map).ok_or_else(not_a_map)?;
        table.entries.retain(|entry| !entry.key.is_unset());
        table.gaps = 0;
        let removed = size_of_val(&*core::mem::replace(&mut table.index, index.into_boxed_slice()));
        self.used += added;
        self.release(removed);
        Ok(())
    }
}
