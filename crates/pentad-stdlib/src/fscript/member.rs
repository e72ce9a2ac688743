//! One step into an object of any kind: reading, writing and removing a member, and walking all of them.

use super::{
    convert::{count, to_size},
    data::Pointer,
    failure::{ask, wrong_type},
    name::index,
    objects,
    operators::order_bytes,
    text::contents,
};
use crate::sort::sorted;
use pentad_vm::{BinaryOperator, Heap, Kind, Request, Result, Runtime, Value};

/// Whether a value can have members.
pub fn is_object(heap: &Heap, value: Value) -> bool {
    match value.kind() {
        Kind::Map | Kind::List | Kind::Tuple | Kind::Foreign => true,
        Kind::Object => Pointer::owner(heap, value).is_none(),
        _ => false,
    }
}

/// The key and value of the member that `[i]` names in an object of a JSON document.
pub fn numbered_entry(heap: &Heap, object: Value, name: &[u8]) -> Result<Option<(Value, Value)>> {
    match index(name) {
        Some(position) if object.kind() == Kind::Map && heap.is_document(object) => heap.entry_at(object, position),
        _ => Ok(None),
    }
}

/// The member `name`, if there is one.
pub fn get(runtime: &mut Runtime<'_>, object: Value, name: &[u8]) -> Result<Option<Value>> {
    let heap = &runtime.heap;
    Ok(match (object.kind(), name) {
        (Kind::Map, _) => match heap.map_get_text(object, name)? {
            None if name == b"#size" => heap.map_length(object).map(count),
            None => numbered_entry(heap, object, name)?.map(|(_, value)| value),
            found => found,
        },
        (Kind::List | Kind::Tuple, b"size" | b"length") => {
            heap.items(object).map(|items| Value::int(items.len() as i64))
        }
        (Kind::List | Kind::Tuple, b"#size") => heap.items(object).map(|items| count(items.len())),
        (Kind::List | Kind::Tuple, b"capacity") => heap.list_capacity(object).map(|room| Value::int(room as i64)),
        (_, [b'[', ..]) => index(name).map_or(Ok(None), |index| item(runtime, object, index))?,
        (Kind::Object, _) => objects::member(&mut runtime.heap, object, name)?,
        (Kind::Foreign, _) => {
            let field = runtime.heap.new_text(name)?;
            match ask(runtime, object, Request::Field(field))? {
                None if matches!(name, b"size" | b"length" | b"#size") => ask(runtime, object, Request::Length)?,
                found => found,
            }
        }
        _ => None,
    })
}

/// Writes the member `name`, and says whether the object took it.
pub fn set(runtime: &mut Runtime<'_>, object: Value, name: &[u8], value: Value) -> Result<bool> {
    let heap = &mut runtime.heap;
    match object.kind() {
        Kind::Map => {
            let key = numbered_entry(heap, object, name)?.map_or_else(|| heap.new_text(name), |(key, _)| Ok(key))?;
            heap.map_insert(object, key, value).map(|()| true)
        }
        Kind::List => {
            let length = heap.items(object).map_or(0, <[Value]>::len);
            match if name == b"[size]" { Some(length) } else { index(name) } {
                Some(index) if index < length => heap.edit_list(object, 0)?[index] = value,
                Some(index) if index == length && heap.is_document(object) => heap.edit_list(object, 1)?.push(value),
                _ => return Ok(false),
            }
            Ok(true)
        }
        Kind::Object => objects::set_member(runtime, object, name, value),
        Kind::Foreign => {
            let field = heap.new_text(name)?;
            Ok(ask(runtime, object, Request::SetField(field, value))?.is_some())
        }
        _ => Ok(false),
    }
}

/// Removes the member `name`, and says whether there was one.
pub fn remove(heap: &mut Heap, object: Value, name: &[u8]) -> Result<bool> {
    match (object.kind(), index(name)) {
        (Kind::Map, _) => {
            let key = numbered_entry(heap, object, name)?.map_or_else(|| heap.new_text(name), |(key, _)| Ok(key))?;
            Ok(heap.map_remove(object, key)?.is_some())
        }
        (Kind::List, Some(index)) => Ok(remove_item(heap, object, index)?.is_some()),
        _ => Ok(false),
    }
}

/// What `for_in` walks: a sequence itself, or an object's values, in the byte order of the keys unless it is JSON.
pub fn iterate(runtime: &mut Runtime<'_>, value: Value) -> Result<Value> {
    let heap = &runtime.heap;
    let Some(length) = heap.map_length(value) else {
        return if is_object(heap, value) { Ok(value) } else { wrong_type(runtime, "an array or an object", value) };
    };
    let mut items = heap.items_with_capacity(length)?;
    if heap.is_document(value) {
        items.extend(heap.entries(value).map(|(_, member)| member));
        return runtime.heap.new_list(items);
    }
    items.extend(heap.entries(value).map(|(key, _)| key));
    let mut items = sorted(runtime, items, |runtime, left, right| {
        Ok(order_bytes(runtime, contents(&runtime.heap, &left), contents(&runtime.heap, &right))?.is_lt())
    })?;
    for item in &mut items {
        *item = runtime.heap.map_get(value, *item)?.unwrap_or(Value::NONE);
    }
    runtime.heap.new_list(items)
}

/// The `size` member as a number, or 0.
pub fn size(runtime: &mut Runtime<'_>, object: Value) -> Result<usize> {
    get(runtime, object, b"size")?.map_or(Ok(0), |size| to_size(runtime, size))
}

/// An element of a sequence of any kind.
#[inline]
pub fn item(runtime: &mut Runtime<'_>, sequence: Value, index: usize) -> Result<Option<Value>> {
    match (runtime.heap.items(sequence), sequence.kind()) {
        (Some(items), _) => Ok(items.get(index).copied()),
        (_, Kind::Object) => Ok(objects::element(&runtime.heap, sequence, index)),
        _ => ask(runtime, sequence, Request::Binary(BinaryOperator::Index, Value::int(index as i64))),
    }
}

/// Takes an element out of a list.
pub fn remove_item(heap: &mut Heap, list: Value, index: usize) -> Result<Option<Value>> {
    let Some(moved) = heap.items(list).and_then(|items| items.get(index..)).filter(|moved| !moved.is_empty()) else {
        return Ok(None);
    };
    heap.charge_bytes(size_of_val(moved))?;
    Ok(Some(heap.edit_list(list, 0)?.remove(index)))
}
