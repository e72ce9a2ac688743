//! The `typed_array` module: numbers of one type, packed in little-endian bytes.

use crate::fscript::{
    convert::{TRUE, ZERO, count, to_i64, to_size},
    data::{self, Pointer, Scalar, Storage},
    failure::{bad_index, with_object},
    name::index,
    text::{contents, join_with, to_text},
};
use pentad_vm::{Heap, IntegerType, Intrinsic, Kind, Module, Native, Object, Result, Runtime, Value};

/// The functions.
pub const MODULE: Module = Module { name: "typed_array", natives: NATIVES };

const NATIVES: &[Native] = &[
    Native::new(
        "typed_array_create",
        "type, capacity",
        "An empty array of `i8 u8 i16 u16 i32 u32 i64 u64 f32 bool` or `float` (f64), with the members `size capacity bytes size_in_bytes capacity_in_bytes data [i]`.",
        create,
    ),
    Native::new(
        "typed_array_push",
        "array, first, more..",
        "Converts and appends values. Gives their number, as a u32.",
        |runtime, arguments| {
            with_array(runtime, arguments, |runtime, array| {
                array.insert(runtime, arguments[0], array.size, &arguments[1..]).map(|()| count(arguments.len() - 1))
            })
        },
    ),
    Native::new("typed_array_pop", "array", "Removes and gives the last element, or 0.", |runtime, arguments| {
        with_array(runtime, arguments, |runtime, array| {
            resize(&mut runtime.heap, arguments[0], array.size.saturating_sub(1))?;
            Ok(array.get(&runtime.heap, array.size.wrapping_sub(1)).unwrap_or(ZERO))
        })
    }),
    Native::new("typed_array_get", "array, index", "An element, or 0.", |runtime, arguments| {
        at(runtime, arguments, ZERO, |runtime, array, index| Ok(array.get(&runtime.heap, index).unwrap_or(ZERO)))
    })
    .known_as(Intrinsic::GetElement(element)),
    Native::new(
        "typed_array_set",
        "array, index, value",
        "Replaces an element. Gives whether there was one.",
        |runtime, arguments| {
            at(runtime, arguments, FALSE, |runtime, array, index| {
                array.set(runtime, index, arguments[2]).map(|()| TRUE)
            })
        },
    )
    .known_as(Intrinsic::SetElement(set_number)),
    Native::new(
        "typed_array_insert",
        "array, index, value",
        "Inserts before an element, or appends past the end. Gives true.",
        |runtime, arguments| {
            with_array(runtime, arguments, |runtime, array| {
                // To the original a negative index is a very large one.
                let index = (to_i64(runtime, arguments[1])? as u64).min(array.size as u64) as usize;
                array.insert(runtime, arguments[0], index, &arguments[2..]).map(|()| TRUE)
            })
        },
    ),
    Native::new(
        "typed_array_remove",
        "array, index",
        "Removes an element. Gives whether there was one.",
        |runtime, arguments| {
            at(runtime, arguments, FALSE, |runtime, array, index| {
                array.move_tail(&mut runtime.heap, index + 1, index)?;
                resize(&mut runtime.heap, arguments[0], array.size - 1).map(|()| TRUE)
            })
        },
    ),
    Native::new("typed_array_clear", "array", "Removes every element. Gives true.", |runtime, arguments| {
        with_array(runtime, arguments, |runtime, _| resize(&mut runtime.heap, arguments[0], 0).map(|()| TRUE))
    }),
    Native::new(
        "typed_array_join",
        "array, separator",
        "The text of each element, with the separator between them.",
        |runtime, arguments| {
            with_array(runtime, arguments, |runtime, array| {
                join_with(runtime, arguments[1], array.size, &|heap, index| array.get(heap, index))
            })
        },
    ),
];

const FALSE: Value = Value::bool(false);

#[derive(Clone, Copy)]
struct TypedArray {
    /// As long as the capacity.
    storage: Value,
    element: Scalar,
    size: usize,
}

impl Object for TypedArray {
    fn type_name(&self) -> &'static str {
        "typed_array"
    }

    fn values(&self) -> &[Value] {
        core::slice::from_ref(&self.storage)
    }
}

impl TypedArray {
    #[inline]
    fn get(self, heap: &Heap, index: usize) -> Option<Value> {
        let offset = (index < self.size).then(|| index * self.element.width())?;
        self.element.decode(data::bytes(heap, &self.storage), offset)
    }

    fn set(self, runtime: &mut Runtime<'_>, index: usize, value: Value) -> Result<()> {
        let (bytes, width) = (self.element.encode(runtime, value)?, self.element.width());
        data::store(&mut runtime.heap, self.storage, index * width, &bytes[..width])
    }

    /// Moves the elements from index `from` on, so that they start at index `to`, within the capacity.
    fn move_tail(self, heap: &mut Heap, from: usize, to: usize) -> Result<()> {
        let width = self.element.width();
        heap.charge_bytes((self.size - from) * width)?;
        data::edit(heap, self.storage, |bytes| bytes.copy_within(from * width..self.size * width, to * width))
    }

    /// Inserts values into the array `object`, of which this is a copy.
    fn insert(self, runtime: &mut Runtime<'_>, object: Value, index: usize, values: &[Value]) -> Result<()> {
        let size = self.size + values.len();
        Storage::provide(&mut runtime.heap, self.storage, size * self.element.width())?;
        self.move_tail(&mut runtime.heap, index, index + values.len())?;
        (index..).zip(values).try_for_each(|(index, &value)| self.set(runtime, index, value))?;
        resize(&mut runtime.heap, object, size)
    }
}

fn resize(heap: &mut Heap, object: Value, size: usize) -> Result<()> {
    heap.edit_object(object, 0, |array: &mut TypedArray| array.size = size)
}

fn with_array(
    runtime: &mut Runtime<'_>,
    arguments: &[Value],
    work: impl FnOnce(&mut Runtime<'_>, TypedArray) -> Result<Value>,
) -> Result<Value> {
    with_object(runtime, arguments[0], "a typed_array", work)
}

/// Gives `work` the array and the index that the arguments name, or gives `missing` if there is no such element.
fn at(
    runtime: &mut Runtime<'_>,
    arguments: &[Value],
    missing: Value,
    work: impl FnOnce(&mut Runtime<'_>, TypedArray, usize) -> Result<Value>,
) -> Result<Value> {
    with_array(runtime, arguments, |runtime, array| match to_i64(runtime, arguments[1])? {
        index if (0..array.size as i64).contains(&index) => work(runtime, array, index as usize),
        index => bad_index(runtime, index, array.size).map(|_| missing),
    })
}

fn create(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let name = to_text(runtime, arguments[0])?;
    let element = match contents(&runtime.heap, &name) {
        b"i8" => Scalar::Integer(IntegerType::I8),
        b"u8" => Scalar::Integer(IntegerType::U8),
        b"i16" => Scalar::Integer(IntegerType::I16),
        b"u16" => Scalar::Integer(IntegerType::U16),
        b"u32" => Scalar::Integer(IntegerType::U32),
        b"i64" => Scalar::Integer(IntegerType::I64),
        b"u64" => Scalar::Integer(IntegerType::U64),
        b"f32" => Scalar::Single,
        b"float" => Scalar::Double,
        b"bool" => Scalar::Bool,
        _ => Scalar::Integer(IntegerType::I32),
    };
    let length = to_size(runtime, arguments[1])?.saturating_mul(element.width());
    let storage = Storage::create(&mut runtime.heap, length)?;
    runtime.heap.new_object(TypedArray { storage, element, size: 0 })
}

/// A member, if the object is a typed array.
pub fn member(heap: &mut Heap, object: Value, name: &[u8]) -> Result<Option<Value>> {
    let Some(&TypedArray { storage, element, size }) = heap.object(object) else { return Ok(None) };
    let room = data::bytes(heap, &storage).len();
    Ok(Some(match name {
        b"size" | b"#size" => count(size),
        b"capacity" => count(room / element.width()),
        b"size_in_bytes" | b"bytes" => count(size * element.width()),
        b"capacity_in_bytes" => count(room),
        b"data" => Pointer::to(heap, storage)?,
        _ => return Ok(None),
    }))
}

/// An element, if the object is a typed array that has it.
pub fn element(heap: &Heap, object: Value, index: usize) -> Option<Value> {
    heap.object::<TypedArray>(object)?.get(heap, index)
}

/// Replaces an element with a number, in the commonest cases.
fn set_number(heap: &mut Heap, object: Value, index: usize, value: &Value) -> Option<()> {
    let array = *heap.object::<TypedArray>(object).filter(|array| index < array.size)?;
    let bits = match (array.element, value.kind()) {
        (Scalar::Integer(_), Kind::Int(number)) => number as u64,
        (Scalar::Integer(_), Kind::Float(number)) if (0.0..=i32::MAX.into()).contains(&number) => number as u64,
        (Scalar::Double, Kind::Float(number)) => number.to_bits(),
        _ => return None,
    };
    Storage::put(heap, array.storage, index * array.element.width(), array.element.width(), bits)
}

/// Writes the member `[i]`, and says whether the object is a typed array that has it.
pub fn set_member(runtime: &mut Runtime<'_>, object: Value, name: &[u8], value: Value) -> Result<bool> {
    match (runtime.heap.object::<TypedArray>(object), index(name)) {
        (Some(&array), Some(index)) if index < array.size => array.set(runtime, index, value).map(|()| true),
        _ => Ok(false),
    }
}
