//! Making and reading values

mod convert;
pub(crate) mod layout;

pub(crate) use convert::Storage;
pub(crate) use layout::{PENTAD_TERMINATED, Value};

use crate::{
    pointer::{In, Out},
    status::Status,
};
use layout::*;
use std::ffi::{c_char, c_void};

/// None. It owns nothing.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_none() -> Value {
    Value::default()
}

/// True or false. It owns nothing.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_bool(boolean: bool) -> Value {
    Value::new(PENTAD_BOOL, Content { boolean })
}

/// An integer. It owns nothing.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_int(integer: i64) -> Value {
    Value::new(PENTAD_INT, Content { integer })
}

/// A double. It owns nothing.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_float(number: f64) -> Value {
    Value::new(PENTAD_FLOAT, Content { number })
}

/// A C string as text. It borrows the string.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_text(text: In<c_char>) -> Value {
    pentad_sized_text(text, PENTAD_TERMINATED)
}

/// Text that may hold zero bytes and needs no terminator. It borrows the text.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_sized_text(text: In<c_char>, length: usize) -> Value {
    // Null stays unmeasured, to be refused where the value is used.
    let length = text.bytes(length, "text").map_or(length, <[u8]>::len);
    Value::new(PENTAD_TEXT, Content { text: TextView { data: text, length } })
}

/// Bytes. It borrows them.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_bytes(bytes: In<c_void>, length: usize) -> Value {
    Value::new(PENTAD_BYTES, Content { bytes: BytesView { data: bytes.cast(), length } })
}

/// A list. It borrows the items.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_list(items: In<Value>, count: usize) -> Value {
    Value::new(PENTAD_LIST, Content { list: ListView { items, count } })
}

/// A map. It borrows the entries.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_map(entries: In<Entry>, count: usize) -> Value {
    Value::new(PENTAD_MAP, Content { map: MapView { entries, count } })
}

/// A template's software version. It owns nothing.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_version(major: u32, minor: u32, patch: u32, build: u32) -> Value {
    Value::new(PENTAD_VERSION, Content { version: [major, minor, patch, build] })
}

/// Reads two to four numbers joined by dots, with or without a `v` before them. The version owns nothing.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_version_parse(text: In<c_char>, version: Out<Value>) -> Status {
    version.fill("version", || Ok(Value::owning(pentad::Value::Version(text.text("text")?.parse()?))))
}

/// The value under a text key of a map, or null. It is borrowed from the map.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_map_find(map: Value, key: In<c_char>) -> *const Value {
    let (Ok(entries), Ok(key)) = (map.entries(), key.bytes(PENTAD_TERMINATED, "key")) else { return std::ptr::null() };
    entries.iter().rfind(|entry| entry.key.text() == Some(key)).map_or(std::ptr::null(), |entry| &entry.value)
}

/// Copies a value with all that it points to, for the caller to free. Objects are shared.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_value_copy(value: Value, copy: Out<Value>) -> Status {
    copy.fill("copy", || value.read().map(Value::owning))
}

/// Writes a value as compact JSON: text for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_value_to_json(value: Value, json: Out<Value>) -> Status {
    json.fill("json", || Ok(Value::owning(value.read()?.to_json().into())))
}

/// Frees what a value owns, if anything, and makes it none. Of a value and its copies by assignment, free only one.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_value_free(value: Option<&mut Value>) {
    if let Some(value) = value {
        value.free();
    }
}
