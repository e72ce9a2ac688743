//! Dotted paths into objects.
//!
//! A path goes down for as long as the part before its next dot names an object. What is left is one key, dots and
//! all, except in a JSON document, where writing makes the objects that are missing on the way.

use super::{
    convert::TRUE,
    failure::{soft, wrong_type},
    member::{self, is_object, numbered_entry},
    name::index,
    text::type_name,
};
use alloc::{string::String, vec::Vec};
use pentad_vm::{ErrorKind, Result, Runtime, Value};

/// The parts before and after the first dot.
pub fn split(path: &[u8]) -> Option<(&[u8], &[u8])> {
    path.iter().position(|&byte| byte == b'.').map(|dot| (&path[..dot], &path[dot + 1..]))
}

/// The last object that a path reaches, and the rest of the path.
fn descend<'a>(runtime: &mut Runtime<'_>, mut object: Value, mut path: &'a [u8]) -> Result<(Value, &'a [u8])> {
    while let Some((head, tail)) = split(path).filter(|&(_, tail)| tail != b"#name") {
        runtime.heap.charge(1)?;
        match member::get(runtime, object, head)? {
            Some(child) if is_object(&runtime.heap, child) => (object, path) = (child, tail),
            _ => break,
        }
    }
    Ok((object, path))
}

/// What is at the end of a path.
pub fn get(runtime: &mut Runtime<'_>, root: Value, path: &[u8]) -> Result<Option<Value>> {
    let (object, rest) = descend(runtime, root, path)?;
    let Some(name) = rest.strip_suffix(b".#name").filter(|_| runtime.heap.is_document(object)) else {
        return member::get(runtime, object, rest);
    };
    match numbered_entry(&runtime.heap, object, name)? {
        Some((key, _)) => Ok(Some(key)),
        None => member::get(runtime, object, name)?.map(|_| runtime.heap.new_text(name)).transpose(),
    }
}

/// Writes at the end of a path. Gives true, or what a soft failure gives.
pub fn set(runtime: &mut Runtime<'_>, root: Value, path: &[u8], value: Value) -> Result<Value> {
    if !is_object(&runtime.heap, root) {
        return wrong_type(runtime, "an object", root);
    }
    let (object, rest) = descend(runtime, root, path)?;
    let is_set = match split(rest) {
        Some((head, tail)) if runtime.heap.is_document(object) => match wrap(runtime, tail, value)? {
            Some(branch) => member::set(runtime, object, head, branch)?,
            None => false,
        },
        _ => member::set(runtime, object, rest, value)?,
    };
    if is_set {
        return Ok(TRUE);
    }
    let (name, owner) = (String::from_utf8_lossy(&rest[..rest.len().min(200)]), type_name(&runtime.heap, object));
    soft(runtime, ErrorKind::Attribute, &["cannot set `", &name, "` of this ", owner])
}

/// Builds the part of a document in which `path` leads to `value`, from the inside out, so that nothing that the
/// script can see changes until all of it exists.
fn wrap(runtime: &mut Runtime<'_>, path: &[u8], mut value: Value) -> Result<Option<Value>> {
    for name in path.rsplit(|&byte| byte == b'.') {
        let heap = &mut runtime.heap;
        let parent =
            if index(name).is_some() || name == b"[size]" { heap.new_list(Vec::new())? } else { heap.new_map()? };
        heap.mark_document(parent);
        if !member::set(runtime, parent, name, value)? {
            return Ok(None);
        }
        value = parent;
    }
    Ok(Some(value))
}

/// Removes what is at the end of a path, and says whether there was something.
pub fn remove(runtime: &mut Runtime<'_>, root: Value, path: &[u8]) -> Result<bool> {
    let (object, rest) = descend(runtime, root, path)?;
    member::remove(&mut runtime.heap, object, rest)
}
