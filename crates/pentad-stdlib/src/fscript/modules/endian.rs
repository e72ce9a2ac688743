//! The `endian` module. Every host counts as little-endian, so each conversion swaps the bytes.

use crate::fscript::{convert::TRUE, data::Scalar};
use pentad_vm::{IntegerType, Module, Native, NativeBody, Result, Runtime, Value};

/// The functions.
pub const MODULE: Module = Module { name: "endian", natives: NATIVES };

const NATIVES: &[Native] = &[
    Native::new("is_little", "", "True.", |_, _| Ok(TRUE)),
    Native::new("htons", "number", "The u16 with its bytes swapped.", SHORT),
    Native::new("ntohs", "number", "The same as `htons`.", SHORT),
    Native::new("htonl", "number", "The u32 with its bytes swapped.", LONG),
    Native::new("ntohl", "number", "The same as `htonl`.", LONG),
    Native::new("htonll", "number", "The i64 with its bytes swapped.", LONG_LONG),
    Native::new("ntohll", "number", "The same as `htonll`.", LONG_LONG),
    Native::new("htonf", "number", "The f32 with its bytes swapped.", FLOAT),
    Native::new("ntohf", "number", "The same as `htonf`.", FLOAT),
];

const SHORT: NativeBody = |runtime, arguments| swap(runtime, Scalar::Integer(IntegerType::U16), arguments[0]);
const LONG: NativeBody = |runtime, arguments| swap(runtime, Scalar::Integer(IntegerType::U32), arguments[0]);
const LONG_LONG: NativeBody = |runtime, arguments| swap(runtime, Scalar::Integer(IntegerType::I64), arguments[0]);
const FLOAT: NativeBody = |runtime, arguments| swap(runtime, Scalar::Single, arguments[0]);

fn swap(runtime: &mut Runtime<'_>, scalar: Scalar, value: Value) -> Result<Value> {
    let mut bytes = scalar.encode(runtime, value)?;
    bytes[..scalar.width()].reverse();
    Ok(scalar.decode(&bytes, 0).unwrap_or(Value::NONE))
}
