//! Values

use crate::pointer::In;
use std::{
    ffi::{c_char, c_void},
    sync::Arc,
};

/// The type of a value. Each is a bit, so that `pentad_engine_command` can take sets of them.
pub type Type = i32;

/// Python's `None`, fscript's `undefined`, JSON's `null`. A value of all zeros is this.
pub const PENTAD_NONE: Type = 0;
/// In `as.boolean`.
pub const PENTAD_BOOL: Type = 1;
/// In `as.integer`.
pub const PENTAD_INT: Type = 2;
/// In `as.number`.
pub const PENTAD_FLOAT: Type = 4;
/// UTF-8, in `as.text`.
pub const PENTAD_TEXT: Type = 8;
/// In `as.bytes`. A script's text that is not UTF-8 arrives as these too.
pub const PENTAD_BYTES: Type = 16;
/// A list or fscript's array, in `as.list`.
pub const PENTAD_LIST: Type = 32;
/// Python's tuple, in `as.list`.
pub const PENTAD_TUPLE: Type = 64;
/// A dict or fscript's object, in `as.map`.
pub const PENTAD_MAP: Type = 128;
/// A template's software version, in `as.version`.
pub const PENTAD_VERSION: Type = 256;
/// An integer beyond 64 bits: little-endian two's complement in `as.bytes`. `pentad_value_to_json` gives its digits.
pub const PENTAD_BIG_INT: Type = 512;
/// An object of the host; see `pentad_object_new`.
pub const PENTAD_OBJECT: Type = 1024;
/// Something that only makes sense inside a script, such as a buffer, described in `as.text`.
pub const PENTAD_OPAQUE: Type = 2048;
/// The set of all types.
pub const PENTAD_ANY: Type = -1;

/// As the length of a text that the host passes: it ends at its first zero byte.
pub const PENTAD_TERMINATED: usize = usize::MAX;

/// An object of the host, as a value refers to it.
pub struct Object(pub(crate) Arc<dyn pentad::Object>);

/// Text, which may hold zero bytes. In a value that comes from Pentad, a zero byte follows it too.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TextView {
    pub(crate) data: In<c_char>,
    pub(crate) length: usize,
}

/// Bytes. When they come from Pentad, a zero byte follows them.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct BytesView {
    pub(crate) data: In<u8>,
    pub(crate) length: usize,
}

/// The items of a list or tuple.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct ListView {
    pub(crate) items: In<Value>,
    pub(crate) count: usize,
}

/// The entries of a map, in order.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct MapView {
    pub(crate) entries: In<Entry>,
    pub(crate) count: usize,
}

/// What a value holds. Its type says which member to read.
#[repr(C)]
#[derive(Clone, Copy)]
pub union Content {
    pub(crate) boolean: bool,
    pub(crate) integer: i64,
    pub(crate) number: f64,
    pub(crate) text: TextView,
    pub(crate) bytes: BytesView,
    pub(crate) list: ListView,
    pub(crate) map: MapView,
    pub(crate) version: [u32; 4],
    pub(crate) object: In<Object>,
}

/// Any value that passes between a host and a script.
///
/// One that the host makes only points to the host's memory, and needs no freeing: a function that takes it copies it.
/// One that Pentad gives "for the caller to free" owns all that it points to, until `pentad_value_free`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Value {
    pub(crate) r#type: Type,
    pub(crate) r#as: Content,
    /// Pentad's own. Null in a value that the host makes.
    pub(crate) owner: *mut c_void,
}

/// A key of a map, and its value.
#[repr(C)]
pub struct Entry {
    pub(crate) key: Value,
    pub(crate) value: Value,
}

impl Value {
    /// `content` must be the member that goes with the type.
    pub(crate) fn new(r#type: Type, content: Content) -> Self {
        Self { r#type, r#as: content, owner: std::ptr::null_mut() }
    }
}

impl Default for Value {
    fn default() -> Self {
        Self::new(PENTAD_NONE, Content { version: [0; 4] })
    }
}
