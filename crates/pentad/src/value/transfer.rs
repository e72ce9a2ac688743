//! Copies values into and out of a context's heap, within its limits, and passes requests on to hosts' objects.

use super::{BigInt, Object, Operation, Value, Version};
use crate::error::Error;
use alloc::{string::String, sync::Arc, vec::Vec};
use pentad_vm::{self as vm, BinaryOperator, ErrorKind, Fault, Heap, IntegerType, Kind, Request, Result, Runtime};

/// How the heap holds a host's object: the VM knows only `Any`.
struct Held(Arc<dyn Object>);

fn held(heap: &Heap, value: vm::Value) -> Option<Arc<dyn Object>> {
    heap.foreign(value)?.downcast_ref::<Held>().map(|held| Arc::clone(&held.0))
}

/// Copies a value into the heap.
pub(super) fn store(heap: &mut Heap, value: &Value, depth: u32) -> Result<vm::Value> {
    match value {
        Value::None => Ok(vm::Value::NONE),
        Value::Bool(truth) => Ok(vm::Value::bool(*truth)),
        Value::Int(number) => Ok(vm::Value::int(*number)),
        Value::BigInt(number) => match *number.as_le_bytes() {
            // fscript has a type for these.
            [a, b, c, d, e, f, g, h, 0] => {
                Ok(vm::Value::sized(IntegerType::U64, i64::from_le_bytes([a, b, c, d, e, f, g, h])))
            }
            ref bytes => heap.new_integer(bytes),
        },
        Value::Float(number) => Ok(vm::Value::float(*number)),
        Value::Text(text) | Value::Opaque(text) => heap.new_text(text),
        Value::Bytes(bytes) => heap.new_bytes(bytes),
        Value::List(items) | Value::Tuple(items) => {
            let (depth, mut stored) = (heap.descend(depth)?, heap.items_with_capacity(items.len())?);
            for item in items {
                stored.push(store(heap, item, depth)?);
            }
            if matches!(value, Value::List(_)) { heap.new_list(stored) } else { heap.new_tuple(stored) }
        }
        Value::Map(entries) => {
            let (depth, map) = (heap.descend(depth)?, heap.new_map()?);
            for (key, value) in entries {
                let (key, value) = (store(heap, key, depth)?, store(heap, value, depth)?);
                heap.map_insert(map, key, value)?;
            }
            Ok(map)
        }
        Value::Version(Version(parts)) => vm::Value::version(*parts)
            .ok_or_else(|| Fault::new(ErrorKind::Value, "the version's first part is too large")),
        Value::Object(object) => heap.new_foreign(Arc::new(Held(Arc::clone(object)))),
    }
}

/// Copies values out of the heap. What a script shares is copied once for each use, so the total is bounded too.
pub(super) struct Loader<'a, 'b> {
    runtime: &'a mut Runtime<'b>,
    bytes: usize,
}

impl<'a, 'b> Loader<'a, 'b> {
    pub fn new(runtime: &'a mut Runtime<'b>) -> Self {
        Self { runtime, bytes: 0 }
    }

    fn count(&mut self, bytes: usize) -> Result<()> {
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes > self.runtime.heap.limits.memory {
            return Err(Fault::limit(vm::Limit::Memory));
        }
        self.runtime.heap.charge_bytes(bytes)
    }

    pub fn load(&mut self, value: vm::Value, depth: u32) -> Result<Value> {
        match value.kind() {
            Kind::List => self.load_items(value, depth).map(Value::List),
            Kind::Tuple => self.load_items(value, depth).map(Value::Tuple),
            Kind::Map => self.load_entries(value, depth).map(Value::Map),
            _ => self.load_leaf(value),
        }
    }

    fn load_all(&mut self, values: &[vm::Value], depth: u32) -> Result<Vec<Value>> {
        self.count(values.len() * size_of::<Value>())?;
        let mut loaded = Vec::with_capacity(values.len());
        for &value in values {
            loaded.push(self.load(value, depth)?);
        }
        Ok(loaded)
    }

    fn load_items(&mut self, list: vm::Value, depth: u32) -> Result<Vec<Value>> {
        let (depth, items) =
            (self.runtime.heap.descend(depth)?, self.runtime.heap.items(list).unwrap_or_default().to_vec());
        self.load_all(&items, depth)
    }

    fn load_entries(&mut self, map: vm::Value, depth: u32) -> Result<Vec<(Value, Value)>> {
        let (depth, entries) = (self.runtime.heap.descend(depth)?, self.runtime.heap.entries(map).collect::<Vec<_>>());
        self.count(entries.len() * size_of::<(Value, Value)>())?;
        let mut loaded = Vec::with_capacity(entries.len());
        for (key, value) in entries {
            loaded.push((self.load(key, depth)?, self.load(value, depth)?));
        }
        Ok(loaded)
    }

    fn load_leaf(&mut self, value: vm::Value) -> Result<Value> {
        let heap = &self.runtime.heap;
        self.count(heap.text(&value).or(heap.bytes(value)).or(heap.big(value)).map_or(0, <[u8]>::len))?;
        let heap = &self.runtime.heap;
        // The host will probably print it, which takes quadratic time.
        heap.charge(heap.big(value).map_or(0, |bytes| (bytes.len() / 8).saturating_pow(2)))?;
        Ok(match value.kind() {
            Kind::Unset | Kind::None => Value::None,
            Kind::Bool(truth) => Value::Bool(truth),
            Kind::Int(number) => Value::Int(number),
            Kind::Unsigned(number) => Value::BigInt(BigInt::from_le_bytes(&u128::from(number).to_le_bytes())),
            Kind::Big => Value::BigInt(BigInt::from_le_bytes(heap.big(value).unwrap_or_default())),
            Kind::Float(number) => Value::Float(number),
            Kind::Text => text_or_bytes(heap.text(&value).unwrap_or_default()),
            Kind::Bytes => Value::Bytes(heap.bytes(value).unwrap_or_default().into()),
            Kind::Version(parts) => Value::Version(Version(parts)),
            Kind::Foreign => held(heap, value).map_or(Value::None, Value::Object),
            _ => Value::Opaque(describe(self.runtime, value)?),
        })
    }
}

/// Copies several values out of the heap.
pub(crate) fn load_all(runtime: &mut Runtime<'_>, values: &[vm::Value]) -> Result<Vec<Value>> {
    Loader::new(runtime).load_all(values, 0)
}

/// Checking a rendered template the standard way would take longer than rendering it.
pub(super) fn as_utf8(text: &[u8]) -> Option<&str> {
    #[cfg(feature = "std")]
    return simdutf8::basic::from_utf8(text).ok();
    #[cfg(not(feature = "std"))]
    core::str::from_utf8(text).ok()
}

pub(super) fn text_or_bytes(text: &[u8]) -> Value {
    as_utf8(text).map_or_else(|| Value::Bytes(text.into()), Value::from)
}

/// A value as Python's `repr` shows it.
#[cfg(any(feature = "sel", feature = "pyi"))]
pub(super) fn describe(runtime: &mut Runtime<'_>, value: vm::Value) -> Result<String> {
    let mut text = runtime.heap.buffer();
    pentad_stdlib::python::write_repr(runtime, &mut text, value)?;
    Ok(String::from_utf8_lossy(&text).into())
}

#[cfg(not(any(feature = "sel", feature = "pyi")))]
fn describe(runtime: &mut Runtime<'_>, value: vm::Value) -> Result<String> {
    Ok(["<", runtime.heap.any_object(value).map_or("function", vm::Object::type_name), ">"].concat())
}

/// Passes a request to the host's object in `target`, or without one to the context's own.
pub(crate) fn serve(
    runtime: &mut Runtime<'_>,
    target: Option<vm::Value>,
    own: Option<&Arc<dyn Object>>,
    request: Request<'_>,
) -> Result<Option<vm::Value>> {
    let Some(object) = target.map_or_else(|| own.cloned(), |target| held(&runtime.heap, target)) else {
        return Ok(None);
    };
    let name = match request {
        Request::Field(name) | Request::SetField(name, _) | Request::Method(name, _) => name,
        Request::Command(name, _) | Request::CanCommand(name, _) => name,
        _ => vm::Value::EMPTY_TEXT,
    };
    let mut loader = Loader::new(runtime);
    let (operand, operands) = match request {
        Request::SetField(_, value) | Request::Command(_, value) | Request::CanCommand(_, value) => {
            (loader.load(value, 0)?, Vec::new())
        }
        Request::Binary(_, other) | Request::Reflected(_, other) => (loader.load(other, 0)?, Vec::new()),
        Request::Method(_, arguments) | Request::Call(arguments) => (Value::None, loader.load_all(arguments, 0)?),
        Request::Slice(bounds) => (Value::None, loader.load_all(&bounds, 0)?),
        _ => (Value::None, Vec::new()),
    };
    let name = String::from_utf8_lossy(runtime.heap.text(&name).unwrap_or_default());
    let answer = match request {
        Request::Field(_) => object.field(&name),
        Request::SetField(..) => object.set_field(&name, operand).map(|is_done| is_done.then_some(Value::Bool(true))),
        Request::Method(..) => object.call_method(&name, &operands),
        Request::Binary(BinaryOperator::Index, _) => object.index(&operand),
        Request::Command(..) => object.command(&name, &operand),
        Request::CanCommand(..) => object.can_command(&name, &operand).map(|can| Some(Value::Bool(can))),
        Request::TypeName => Ok(Some(object.type_name().into())),
        Request::Call(_) => object.operate(Operation::Call(&operands)),
        Request::Binary(operator, _) => object.operate(Operation::Binary(operator.spelling(), &operand)),
        Request::Reflected(operator, _) => object.operate(Operation::Reflected(operator.spelling(), &operand)),
        Request::Unary(operator) => object.operate(Operation::Unary(operator.spelling())),
        Request::Slice(_) => operands.first_chunk().map_or(Ok(None), |bounds| object.operate(Operation::Slice(bounds))),
        Request::Truth => object.operate(Operation::Truth),
        Request::Length => object.operate(Operation::Length),
        Request::Text => object.operate(Operation::Text),
        Request::Representation => object.operate(Operation::Repr),
    };
    answer.map_err(|Error(fault)| fault)?.map(|answer| store(&mut runtime.heap, &answer, 0)).transpose()
}
