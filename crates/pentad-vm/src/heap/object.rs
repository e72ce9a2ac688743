//! Objects that a library defines, such as fscript's buffers or Python's bound methods.

use super::{Cell, Heap, wrong_type};
use crate::{
    fault::Result,
    value::{Value, tag},
};
use alloc::boxed::Box;
use core::any::Any;

/// A library's own kind of heap object. The library reaches it by downcasting.
pub trait Object: Any + Send {
    /// What messages call it.
    fn type_name(&self) -> &'static str;

    /// The bytes that it owns beyond its own size.
    fn size(&self) -> usize {
        0
    }

    /// The values that it keeps alive.
    fn values(&self) -> &[Value] {
        &[]
    }
}

impl Heap {
    /// Moves an object to the heap.
    pub fn new_object(&mut self, object: impl Object) -> Result<Value> {
        self.allocate(tag::OBJECT, Cell::Object(Box::new(object)))
    }

    /// The object behind a value, of whatever type.
    #[inline]
    pub fn any_object(&self, value: Value) -> Option<&dyn Object> {
        match self.cell(value)? {
            Cell::Object(object) => Some(&**object),
            _ => None,
        }
    }

    /// The object behind a value, if it is a `T`.
    pub fn object<T: Object>(&self, value: Value) -> Option<&T> {
        (self.any_object(value)? as &dyn Any).downcast_ref()
    }

    /// The same, for a change that leaves its size as it is.
    pub fn object_mut<T: Object>(&mut self, value: Value) -> Option<&mut T> {
        match self.cell_mut(value)? {
            Cell::Object(object) => (&mut **object as &mut dyn Any).downcast_mut(),
            _ => None,
        }
    }

    /// Changes an object, which may grow by about `growth` bytes.
    pub fn edit_object<T: Object, R>(
        &mut self,
        value: Value,
        growth: usize,
        edit: impl FnOnce(&mut T) -> R,
    ) -> Result<R> {
        self.afford(growth, 1)?;
        self.charge_bytes(growth)?;
        let object = self.object_mut::<T>(value).ok_or_else(|| wrong_type("expected another kind of object"))?;
        let before = object.size();
        let result = edit(object);
        let after = object.size();
        self.used += after;
        self.release(before);
        Ok(result)
    }
}
