//! Lists and tuples.

use super::{Cell, Heap, grow, wrong_type};
use crate::{
    fault::Result,
    value::{Value, tag},
};
use alloc::vec::Vec;

impl Heap {
    /// An empty vector with room for `count` values, if the memory limit allows it.
    pub fn items_with_capacity(&self, count: usize) -> Result<Vec<Value>> {
        let mut items = Vec::new();
        grow(&mut items, count, self.room())?;
        Ok(items)
    }

    /// Adds to a vector that will become a list, if the memory limit allows it.
    #[inline]
    pub fn push_item(&self, items: &mut Vec<Value>, item: Value) -> Result<()> {
        grow(items, 1, self.room().saturating_sub(items.capacity() * size_of::<Value>()))?;
        items.push(item);
        Ok(())
    }

    /// A new list.
    pub fn new_list(&mut self, items: Vec<Value>) -> Result<Value> {
        self.allocate(tag::LIST, Cell::List { is_document: false, items })
    }

    /// A new tuple.
    pub fn new_tuple(&mut self, items: Vec<Value>) -> Result<Value> {
        self.allocate(tag::TUPLE, Cell::List { is_document: false, items })
    }

    /// The items of a list or tuple.
    #[inline]
    pub fn items(&self, value: Value) -> Option<&[Value]> {
        match self.cell(value)? {
            Cell::List { items, .. } => Some(items),
            _ => None,
        }
    }

    /// The number of items that a list can hold before it has to grow.
    pub fn list_capacity(&self, value: Value) -> Option<usize> {
        match self.cell(value)? {
            Cell::List { items, .. } => Some(items.capacity()),
            _ => None,
        }
    }

    /// The vector of a list, with room for `additional` more items. The caller must not grow it further.
    #[inline]
    pub fn edit_list(&mut self, list: Value, additional: usize) -> Result<&mut Vec<Value>> {
        let room = self.room();
        match self.cells.get_mut(list.handle()) {
            Some(Cell::List { items, .. }) if list.head == tag::LIST => {
                self.used += grow(items, additional, room)?;
                Ok(items)
            }
            _ => Err(wrong_type("expected a list")),
        }
    }
}
