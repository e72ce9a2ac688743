//! The start of a value as text. It takes no steps and asks the host nothing, so a script cannot tell that it was made.

use crate::value::{self, Version};
use alloc::{format, string::String, string::ToString};
use pentad_vm::{Dialect, Kind, Runtime, Value};

/// About how many bytes are shown. It also bounds the depth, since each level writes a bracket.
const LONGEST: usize = 72;

pub fn preview(runtime: &Runtime<'_>, value: Value) -> String {
    let mut text = String::new();
    write(runtime, value, &mut text);
    if let Some((end, _)) = text.char_indices().find(|(offset, _)| *offset >= LONGEST) {
        text.replace_range(end.., "…");
    }
    text
}

fn write(runtime: &Runtime<'_>, value: Value, text: &mut String) {
    let heap = &runtime.heap;
    let (opening, closing) = match value.kind() {
        _ if text.len() > LONGEST => return,
        Kind::List => ('[', ']'),
        Kind::Tuple => ('(', ')'),
        Kind::Map => ('{', '}'),
        _ => return text.push_str(&scalar(runtime, value)),
    };
    text.push(opening);
    let items = heap.items(value).unwrap_or_default().iter().map(|&item| (None, item));
    let entries = (value.kind() == Kind::Map).then(|| heap.entries(value)).into_iter().flatten();
    for (index, (key, item)) in items.chain(entries.map(|(key, item)| (Some(key), item))).enumerate() {
        if text.len() > LONGEST {
            return;
        }
        text.push_str(if index == 0 { "" } else { ", " });
        if let Some(key) = key {
            write(runtime, key, text);
            text.push_str(": ");
        }
        write(runtime, item, text);
    }
    text.push(closing);
}

fn scalar(runtime: &Runtime<'_>, value: Value) -> String {
    let (heap, library) = (&runtime.heap, runtime.library);
    let is_python = matches!(crate::Language::from_id(library.id), crate::Language::Sel | crate::Language::Pyi);
    let quote = |bytes: &[u8]| format!("{:?}", String::from_utf8_lossy(&bytes[..bytes.len().min(2 * LONGEST)]));
    match value.kind() {
        Kind::None | Kind::Unset if is_python => "None".into(),
        Kind::None | Kind::Unset if matches!(library.dialect, Dialect::Classic | Dialect::Current) => {
            "undefined".into()
        }
        Kind::None | Kind::Unset => "null".into(),
        Kind::Bool(truth) if is_python => if truth { "True" } else { "False" }.into(),
        Kind::Bool(truth) => truth.to_string(),
        Kind::Int(number) => number.to_string(),
        Kind::Unsigned(number) => number.to_string(),
        Kind::Float(number) => format!("{number:?}"),
        Kind::Big => match heap.big(value).unwrap_or_default() {
            bytes if bytes.len() <= LONGEST => value::Value::BigInt(value::BigInt::from_le_bytes(bytes)).to_json(),
            bytes => format!("<an integer of about {} bits>", bytes.len() * 8),
        },
        Kind::Text => quote(heap.text(&value).unwrap_or_default()),
        Kind::Bytes => format!("<{} bytes>", heap.bytes(value).unwrap_or_default().len()),
        Kind::Version([major, minor, patch, build]) => format!("v{}", Version::new(major, minor, patch, build)),
        Kind::Builtin(_) | Kind::Function(_) => "<function>".into(),
        _ => format!("<{}>", heap.any_object(value).map_or("object", |object| object.type_name())),
    }
}
