//! The `json` module: documents in JSON text and in UBJSON.
//!
//! A document is made of ordinary maps and lists that carry a mark, which changes only how paths treat them.

mod document;
mod text;
mod universal;

use crate::{
    decimal::Digits,
    fscript::{
        data::Data,
        failure::{ascii, soft, wrong_type},
    },
};
use document::{Input, Refusal};
use pentad_vm::{Buffer, ErrorKind, Heap, Kind, Module, Native, Result, Runtime, Value};

/// The functions.
pub const MODULE: Module = Module { name: "json", natives: NATIVES };

const NATIVES: &[Native] = &[
    Native::new(
        "json_load",
        "data, [size]",
        "Reads JSON into a document, or gives undefined. Paths into one may also use `[i]` on an object, `#size` and `#name`, and writing makes what is missing.",
        |runtime, arguments| load(runtime, arguments, "JSON", text::read),
    ),
    Native::new(
        "json_save_to_string",
        "document",
        "A document, object or array as indented JSON. Floats keep four decimals.",
        |runtime, arguments| save(runtime, arguments[0], text::write, Heap::finish_text),
    ),
    Native::new("json_save", "document", "The same JSON, as a binary.", |runtime, arguments| {
        save(runtime, arguments[0], text::write, Heap::finish_bytes)
    }),
    Native::new(
        "ubjson_load",
        "data, [size]",
        "Reads UBJSON into a document, or gives undefined.",
        |runtime, arguments| load(runtime, arguments, "UBJSON", universal::read),
    ),
    Native::new(
        "ubjson_save",
        "document",
        "A document, object or array as UBJSON, in a binary.",
        |runtime, arguments| save(runtime, arguments[0], universal::write, Heap::finish_bytes),
    ),
];

fn load(
    runtime: &mut Runtime<'_>,
    arguments: &[Value],
    format: &str,
    read: fn(&mut Input<'_>) -> Result<Value, Refusal>,
) -> Result<Value> {
    let Some(data) = Data::from_arguments(runtime, arguments)? else { return Ok(Value::NONE) };
    let bytes = data.copy(&runtime.heap)?;
    runtime.heap.charge(bytes.len() / 4)?;
    let mut input = Input { heap: &mut runtime.heap, rest: &bytes };
    match read(&mut input) {
        Ok(document) => Ok(document),
        Err(Refusal::Fault(fault)) => Err(fault),
        Err(Refusal::Expected(what)) => {
            let offset = Digits::unsigned((bytes.len() - input.rest.len()) as u64);
            soft(runtime, ErrorKind::Value, &["invalid ", format, ": expected ", what, " at byte ", ascii(&offset)])?;
            Ok(Value::NONE)
        }
    }
}

fn save(
    runtime: &mut Runtime<'_>,
    document: Value,
    write: fn(&Heap, &mut Buffer, Value, u32) -> Result<()>,
    finish: fn(&mut Heap, Buffer) -> Result<Value>,
) -> Result<Value> {
    if !matches!(document.kind(), Kind::Map | Kind::List | Kind::Tuple) {
        return wrong_type(runtime, "a document, an object or an array", document);
    }
    let mut output = runtime.heap.buffer();
    write(&runtime.heap, &mut output, document, 0)?;
    finish(&mut runtime.heap, output)
}
