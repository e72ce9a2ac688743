//! The `wbuffer` module: writes little-endian values into bytes that grow, or into fixed ones.

use crate::fscript::{
    convert::{ZERO, count, to_size},
    cursor::Cursor,
    data::{
        self, Data,
        Scalar::{self, Double, Integer, Single},
        Storage,
    },
    failure::soft,
    text::push_text,
};
use pentad_vm::{
    Buffer, ErrorKind,
    IntegerType::{I8, I16, I32, I64, U8, U16, U32, U64},
    Module, Native, Result, Runtime, Value,
};

/// A buffer for writing.
pub type Writer = Cursor<true>;

/// The functions.
pub const MODULE: Module = Module { name: "wbuffer", natives: NATIVES };

const VALUES: &str = "buffer, first, more..";

const NATIVES: &[Native] = &[
    Native::new(
        "wbuffer_create",
        "",
        "A buffer that grows. Each write gives the number of bytes written.",
        |runtime, _| {
            let owner = Storage::create(&mut runtime.heap, 0)?;
            runtime.heap.new_object(Writer { owner, limit: None, position: 0 })
        },
    ),
    Native::new(
        "wbuffer_attach",
        "data, [size]",
        "A buffer that writes into the given bytes (a copy, for a string), and stops at the first value that does not fit.",
        attach,
    ),
    Native::new("wbuffer_write_int8", VALUES, "Writes each value as an i8.", |runtime, arguments| {
        write_numbers(runtime, arguments, Integer(I8))
    }),
    Native::new("wbuffer_write_int16", VALUES, "Writes each value as an i16.", |runtime, arguments| {
        write_numbers(runtime, arguments, Integer(I16))
    }),
    Native::new("wbuffer_write_int32", VALUES, "Writes each value as an i32.", |runtime, arguments| {
        write_numbers(runtime, arguments, Integer(I32))
    }),
    Native::new("wbuffer_write_int64", VALUES, "Writes each value as an i64.", |runtime, arguments| {
        write_numbers(runtime, arguments, Integer(I64))
    }),
    Native::new("wbuffer_write_uint8", VALUES, "Writes each value as a u8.", |runtime, arguments| {
        write_numbers(runtime, arguments, Integer(U8))
    }),
    Native::new("wbuffer_write_uint16", VALUES, "Writes each value as a u16.", |runtime, arguments| {
        write_numbers(runtime, arguments, Integer(U16))
    }),
    Native::new("wbuffer_write_uint32", VALUES, "Writes each value as a u32.", |runtime, arguments| {
        write_numbers(runtime, arguments, Integer(U32))
    }),
    Native::new("wbuffer_write_uint64", VALUES, "Writes each value as a u64.", |runtime, arguments| {
        write_numbers(runtime, arguments, Integer(U64))
    }),
    Native::new("wbuffer_write_float", VALUES, "Writes each value as an f32.", |runtime, arguments| {
        write_numbers(runtime, arguments, Single)
    }),
    Native::new("wbuffer_write_double", VALUES, "Writes each value as an f64.", |runtime, arguments| {
        write_numbers(runtime, arguments, Double)
    }),
    Native::new("wbuffer_write_string", VALUES, "Writes each string and a zero byte after it.", write_strings),
    Native::new(
        "wbuffer_write_binary",
        "buffer, data, [size]",
        "Writes bytes, and gives a u32. A string needs its size, which may include its zero byte.",
        write_binary,
    ),
    Native::new(
        "wbuffer_skip",
        "buffer, distance",
        "Moves the cursor either way. Gives false and stays if that would leave the buffer.",
        Writer::skip,
    ),
    Native::new("wbuffer_rewind", "buffer", "Moves the cursor to the start. Gives true.", Writer::rewind),
    Native::new("wbuffer_get_data", "buffer", "The member `data`: a pointer to the start.", |runtime, arguments| {
        Writer::get(runtime, arguments, b"data")
    }),
    Native::new("wbuffer_get_cursor", "buffer", "The member `cursor`, a u32.", |runtime, arguments| {
        Writer::get(runtime, arguments, b"cursor")
    }),
    Native::new("wbuffer_get_capacity", "buffer", "The member `capacity`, a u32.", |runtime, arguments| {
        Writer::get(runtime, arguments, b"capacity")
    }),
];

fn attach(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let Some(data) = Data::from_arguments(runtime, arguments)? else { return Ok(ZERO) };
    let heap = &mut runtime.heap;
    let owner =
        if data.owner.is_text() { data.copy(heap).and_then(|copy| heap.finish_bytes(copy))? } else { data.owner };
    heap.new_object(Writer { owner, limit: Some(data.length), position: 0 })
}

/// Writes what `encode` makes of each value, up to the first that does not fit, and gives the bytes written.
///
/// Everything is encoded first, so that running out of memory leaves the buffer as it was.
fn write(
    runtime: &mut Runtime<'_>,
    object: Value,
    values: &[Value],
    encode: &dyn Fn(&mut Runtime<'_>, &mut Buffer, Value) -> Result<()>,
) -> Result<Value> {
    Writer::with(runtime, &[object], |runtime, writer| {
        let (mut encoded, mut fitting) = (runtime.heap.buffer(), 0);
        for &value in values {
            encode(runtime, &mut encoded, value)?;
            if !writer.reaches(&mut runtime.heap, writer.position + encoded.len())? {
                soft(runtime, ErrorKind::Index, &["the wbuffer has no room for this value"])?;
                break;
            }
            fitting = encoded.len();
        }
        data::store(&mut runtime.heap, writer.owner, writer.position, &encoded[..fitting])?;
        Writer::seek(&mut runtime.heap, object, writer.position + fitting)?;
        Ok(Value::int(fitting as i64))
    })
}

fn write_numbers(runtime: &mut Runtime<'_>, arguments: &[Value], scalar: Scalar) -> Result<Value> {
    write(runtime, arguments[0], &arguments[1..], &|runtime, output, value| {
        output.push(&scalar.encode(runtime, value)?[..scalar.width()])
    })
}

fn write_strings(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    write(runtime, arguments[0], &arguments[1..], &|runtime, output, value| {
        push_text(runtime, output, value).and_then(|()| output.push([0]))
    })
}

fn write_binary(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    if arguments[1].is_text() && arguments.len() == 2 {
        return soft(runtime, ErrorKind::Arguments, &["a string needs a size here"]);
    }
    let Some(data) = Data::with_terminator(runtime, &arguments[1..])? else { return Ok(ZERO) };
    let written =
        write(runtime, arguments[0], &[data.owner], &|runtime, output, _| output.push(data.bytes(&runtime.heap)))?;
    to_size(runtime, written).map(count)
}
