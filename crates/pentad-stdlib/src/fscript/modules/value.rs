//! The `value` module: tests for missing values, and binaries.

use crate::fscript::{
    convert::{ZERO, count, to_size},
    data::{Data, Pointer, Scalar, push_binary},
    failure::wrong_type,
    member::is_object,
};
use pentad_vm::{Kind, Module, Native, Result, Runtime, Value};

/// The functions.
pub const MODULE: Module = Module { name: "value", natives: NATIVES };

const NATIVES: &[Native] = &[
    Native::new("value_is_valid", "value", "Whether it is not undefined.", |_, arguments| {
        Ok(Value::bool(arguments[0] != Value::NONE))
    }),
    Native::new(
        "value_is_null",
        "value",
        "Whether it is none of a string, an object and a pointer.",
        |runtime, arguments| {
            let value = arguments[0];
            Ok(Value::bool(!matches!(value.kind(), Kind::Text | Kind::Object) && !is_object(&runtime.heap, value)))
        },
    ),
    Native::new(
        "binary",
        "value, [size], [copies]",
        "A copy of the bytes of a number (little-endian), string, binary or pointer, cut to `size`.",
        binary,
    ),
    Native::new("value_get_binary_size", "binary", "The number of bytes, as a u32.", |runtime, arguments| {
        let length = runtime.heap.bytes(arguments[0]).map(<[u8]>::len);
        length.map_or_else(|| wrong_type(runtime, "a binary", arguments[0]), |length| Ok(count(length)))
    }),
    Native::new("value_get_binary_data", "binary", "A pointer to the bytes.", |runtime, arguments| {
        match arguments[0].kind() {
            Kind::Bytes => Pointer::to(&mut runtime.heap, arguments[0]),
            _ => wrong_type(runtime, "a binary", arguments[0]),
        }
    }),
];

fn binary(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    if Scalar::of(arguments[0]).is_none() {
        let Some(data) = Data::from_arguments(runtime, arguments)? else { return Ok(ZERO) };
        return data.copy(&runtime.heap).and_then(|bytes| runtime.heap.finish_bytes(bytes));
    }
    let mut bytes = runtime.heap.buffer();
    push_binary(runtime, &mut bytes, arguments[0])?;
    if let Some(&size) = arguments.get(1) {
        bytes.truncate(to_size(runtime, size)?);
    }
    runtime.heap.finish_bytes(bytes)
}
