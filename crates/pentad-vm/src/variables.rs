//! A context's variables and its register stack.
//!
//! Each name has a slot for good. While a program is resident, the variables that it names live in its first
//! registers, where instructions use them directly, and their slots only point there. A program stays resident after
//! its run, so running it again moves nothing.

use crate::{
    IS_COMPLETE,
    fault::Result,
    heap::Heap,
    value::{Value, tag},
};
use alloc::vec::Vec;

/// Names that are compared in about the time of an instruction.
const NAMES_PER_STEP: usize = 8;

/// The variables of one context.
pub struct Variables {
    /// A map from each name to its slot, or none while there is no name. A device has just a list of the names.
    pub(crate) names: Value,
    pub(crate) slots: Vec<Value>,
    pub(crate) registers: Vec<Value>,
}

impl Variables {
    pub(crate) const fn new() -> Self {
        Self { names: Value::NONE, slots: Vec::new(), registers: Vec::new() }
    }

    /// The number of slots.
    pub fn count(&self) -> usize {
        self.slots.len()
    }

    /// The slot of a name, if it has one.
    pub fn find(&self, heap: &Heap, name: &[u8]) -> Result<Option<u32>> {
        if self.slots.is_empty() {
            return Ok(None);
        }
        if !IS_COMPLETE {
            heap.charge(self.slots.len() / NAMES_PER_STEP)?;
            let mut names = heap.items(self.names).unwrap_or_default().iter();
            return Ok(names.position(|known| heap.text(known) == Some(name)).map(|slot| slot as u32));
        }
        Ok(heap.map_get_text(self.names, name)?.map(|slot| slot.payload as u32))
    }

    /// The slot of a name, made if necessary.
    pub fn declare(&mut self, heap: &mut Heap, name: &[u8]) -> Result<u32> {
        if let Some(slot) = self.find(heap, name)? {
            return Ok(slot);
        }
        if self.names == Value::NONE {
            self.names = if IS_COMPLETE { heap.new_map() } else { heap.new_list(Vec::new()) }?;
        }
        let (slot, name) = (self.slots.len() as u32, heap.new_text(name)?);
        heap.reserve(&mut self.slots, 1)?;
        if IS_COMPLETE {
            heap.map_insert(self.names, name, Value::int(slot.into()))?;
        } else {
            heap.edit_list(self.names, 1)?.push(name);
        }
        self.slots.push(Value::UNSET);
        Ok(slot)
    }

    /// The value in a slot, which may be unset.
    #[inline]
    pub fn get(&self, slot: u32) -> Value {
        self.lend(slot).map_or(Value::UNSET, Value::copied)
    }

    /// The same in its place, so that short text can be borrowed from it.
    #[inline]
    pub fn lend(&self, slot: u32) -> Option<&Value> {
        match self.slots.get(slot as usize) {
            Some(home) if home.head == tag::RESIDENT => self.registers.get(home.handle()),
            home => home,
        }
    }

    /// Writes a slot.
    #[inline]
    pub fn set(&mut self, slot: u32, value: Value) {
        let place = match self.slots.get_mut(slot as usize) {
            Some(home) if home.head == tag::RESIDENT => self.registers.get_mut(home.handle()),
            home => home,
        };
        if let Some(place) = place {
            *place = value;
        }
    }

    /// The name and value of each variable that has one.
    pub fn entries<'a>(&'a self, heap: &'a Heap) -> impl Iterator<Item = (Value, Value)> + 'a {
        let names = heap
            .entries(self.names)
            .map(|(name, _)| name)
            .chain(heap.items(self.names).unwrap_or_default().iter().copied());
        let all = names.zip(0..).map(|(name, slot)| (name, self.get(slot)));
        all.filter(|(_, value)| !value.is_unset())
    }

    /// Takes the value from every variable. Slots stay valid.
    pub fn clear(&mut self) {
        (0..self.slots.len()).for_each(|slot| self.set(slot as u32, Value::UNSET));
    }

    /// Moves a variable into a register.
    pub(crate) fn move_in(&mut self, slot: u32, register: usize) {
        let value = self.get(slot);
        self.registers[register] = value;
        self.slots[slot as usize] = Value::new(tag::RESIDENT, register as u64);
    }

    /// Moves a variable back to its slot.
    pub(crate) fn move_out(&mut self, slot: u32) {
        self.slots[slot as usize] = self.get(slot);
    }
}
