//! Copies C's values into Rust's, and lays Rust's out for C.

use super::layout::*;
use crate::{
    failure::unknown_constant,
    pointer::{In, utf8},
};
use pentad::{BigInt, Error, ErrorKind, Limit, Result, Value as Rust, Version};
use std::sync::Arc;

/// Bounds the recursion into a host's value, which could contain itself. The nesting limit applies afterwards.
const DEEPEST: u32 = 512;

impl Value {
    /// A copy that owns its content.
    #[inline]
    pub(crate) fn read(&self) -> Result<Rust> {
        self.read_at(0)
    }

    fn read_at(&self, depth: u32) -> Result<Rust> {
        if depth > DEEPEST {
            let message = format!("the value is nested more than {DEEPEST} deep, or contains itself");
            return Err(Error::new(ErrorKind::Limit(Limit::Nesting), message));
        }
        let read = |value: &Self| value.read_at(depth + 1);
        match self.r#type {
            PENTAD_LIST | PENTAD_TUPLE => {
                // SAFETY: the type says which member holds the content.
                let ListView { items, count } = unsafe { self.r#as.list };
                let items = items.slice(count, "as.list.items")?.iter().map(read).collect::<Result<_>>()?;
                Ok(if self.r#type == PENTAD_LIST { Rust::List(items) } else { Rust::Tuple(items) })
            }
            PENTAD_MAP => {
                let pairs = self.entries()?.iter().map(|entry| Ok((read(&entry.key)?, read(&entry.value)?)));
                pairs.collect::<Result<_>>().map(Rust::Map)
            }
            _ => self.read_leaf(),
        }
    }

    fn read_leaf(&self) -> Result<Rust> {
        let content = &self.r#as;
        // SAFETY: the type says which member holds the content.
        Ok(unsafe {
            match self.r#type {
                PENTAD_NONE => Rust::None,
                PENTAD_BOOL => Rust::Bool(content.boolean),
                PENTAD_INT => Rust::Int(content.integer),
                PENTAD_FLOAT => Rust::Float(content.number),
                PENTAD_TEXT => Rust::Text(utf8(content.text.get()?, "as.text")?.into()),
                PENTAD_OPAQUE => Rust::Opaque(utf8(content.text.get()?, "as.text")?.into()),
                PENTAD_BYTES => Rust::Bytes(content.bytes.get()?.into()),
                PENTAD_BIG_INT => Rust::BigInt(BigInt::from_le_bytes(content.bytes.get()?)),
                PENTAD_VERSION => {
                    let [major, minor, patch, build] = content.version;
                    Rust::Version(Version::new(major, minor, patch, build))
                }
                PENTAD_OBJECT => Rust::Object(Arc::clone(&content.object.get("as.object")?.0)),
                other => return Err(unknown_constant(other, "pentad_type")),
            }
        })
    }

    /// Its entries, of which anything but a map has none.
    pub(crate) fn entries(&self) -> Result<&[Entry]> {
        // SAFETY: the type says which member holds the content.
        let map = if self.r#type == PENTAD_MAP { unsafe { &self.r#as.map } } else { return Ok(&[]) };
        map.entries.slice(map.count, "as.map.entries")
    }

    pub(crate) fn text(&self) -> Option<&[u8]> {
        // SAFETY: the type says which member holds the content.
        if self.r#type == PENTAD_TEXT { unsafe { self.r#as.text.get().ok() } } else { None }
    }

    pub(crate) fn object(&self) -> Option<&Object> {
        // SAFETY: the type says which member holds the content.
        if self.r#type == PENTAD_OBJECT { unsafe { self.r#as.object.optional() } } else { None }
    }

    /// Lays a value out for C, which frees it.
    #[inline]
    pub(crate) fn owning(value: Rust) -> Self {
        let mut storage = Storage::default();
        let view = storage.lend(value);
        if storage.is_empty() { view } else { Self { owner: Box::into_raw(Box::new(storage)).cast(), ..view } }
    }

    /// Frees what [`owning`](Self::owning) kept, and becomes none.
    pub(crate) fn free(&mut self) {
        let owner = std::mem::take(self).owner.cast::<Storage>();
        if !owner.is_null() {
            // SAFETY: only `owning` sets an owner, and C frees a value once.
            drop(unsafe { Box::from_raw(owner) });
        }
    }
}

impl TextView {
    pub(crate) fn get(&self) -> Result<&[u8]> {
        self.data.bytes(self.length, "as.text.data")
    }
}

impl BytesView {
    fn get(&self) -> Result<&[u8]> {
        self.data.slice(self.length, "as.bytes.data")
    }
}

/// The memory that values point to. Each inner vector stays where it is until the whole is dropped.
#[derive(Default)]
pub(crate) struct Storage {
    bytes: Vec<Vec<u8>>,
    items: Vec<Vec<Value>>,
    entries: Vec<Vec<Entry>>,
    objects: Vec<Vec<Object>>,
}

fn keep<T>(shelf: &mut Vec<Vec<T>>, items: Vec<T>) -> In<T> {
    shelf.push(items);
    In::lend(&shelf[shelf.len() - 1])
}

impl Storage {
    fn is_empty(&self) -> bool {
        self.bytes.is_empty() && self.items.is_empty() && self.entries.is_empty() && self.objects.is_empty()
    }

    /// Keeps bytes with a terminator after them.
    pub(crate) fn lend_text(&mut self, text: impl Into<Vec<u8>>) -> TextView {
        let mut bytes = text.into();
        let length = bytes.len();
        bytes.reserve_exact(1);
        bytes.push(0);
        TextView { data: keep(&mut self.bytes, bytes).cast(), length }
    }

    /// Lays a value out for C, for as long as the storage lives.
    pub(crate) fn lend(&mut self, value: Rust) -> Value {
        // `TextView` and `BytesView` have one layout.
        let (r#type, content) = match value {
            Rust::Bool(boolean) => (PENTAD_BOOL, Content { boolean }),
            Rust::Int(integer) => (PENTAD_INT, Content { integer }),
            Rust::Float(number) => (PENTAD_FLOAT, Content { number }),
            Rust::Text(text) => (PENTAD_TEXT, Content { text: self.lend_text(text) }),
            Rust::Opaque(text) => (PENTAD_OPAQUE, Content { text: self.lend_text(text) }),
            Rust::Bytes(bytes) => (PENTAD_BYTES, Content { text: self.lend_text(bytes) }),
            Rust::BigInt(number) => (PENTAD_BIG_INT, Content { text: self.lend_text(number.as_le_bytes()) }),
            Rust::List(items) => (PENTAD_LIST, self.lend_items(items)),
            Rust::Tuple(items) => (PENTAD_TUPLE, self.lend_items(items)),
            Rust::Map(pairs) => (PENTAD_MAP, self.lend_entries(pairs)),
            Rust::Version(version) => (PENTAD_VERSION, Content { version: version.parts() }),
            Rust::Object(object) => (PENTAD_OBJECT, Content { object: keep(&mut self.objects, vec![Object(object)]) }),
            _ => return Value::default(),
        };
        Value::new(r#type, content)
    }

    fn lend_items(&mut self, items: Vec<Rust>) -> Content {
        let items: Vec<_> = items.into_iter().map(|item| self.lend(item)).collect();
        Content { list: ListView { count: items.len(), items: keep(&mut self.items, items) } }
    }

    fn lend_entries(&mut self, pairs: Vec<(Rust, Rust)>) -> Content {
        let entries: Vec<_> =
            pairs.into_iter().map(|(key, value)| Entry { key: self.lend(key), value: self.lend(value) }).collect();
        Content { map: MapView { count: entries.len(), entries: keep(&mut self.entries, entries) } }
    }
}
