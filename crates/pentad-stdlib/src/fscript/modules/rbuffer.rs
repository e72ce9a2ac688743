//! The `rbuffer` module: reads little-endian values from bytes.

use crate::fscript::{
    convert::{ZERO, to_size},
    cursor::Cursor,
    data::{
        self, Data,
        Scalar::{self, Double, Integer, Single},
    },
    failure::soft,
};
use pentad_vm::{
    ErrorKind, Heap,
    IntegerType::{I8, I16, I32, I64, U8, U16, U32, U64},
    Module, Native, Result, Runtime, Value,
};

/// A buffer for reading.
pub type Reader = Cursor<false>;

/// The functions.
pub const MODULE: Module = Module { name: "rbuffer", natives: NATIVES };

const NATIVES: &[Native] = &[
    Native::new(
        "rbuffer_create",
        "data, [size]",
        "A buffer over bytes; a string includes its zero byte. A read past the end gives 0 and does not move.",
        |runtime, arguments| {
            let Some(data) = Data::with_terminator(runtime, arguments)? else { return Ok(ZERO) };
            runtime.heap.new_object(Reader { owner: data.owner, limit: Some(data.length), position: 0 })
        },
    ),
    Native::new("rbuffer_read_int8", "buffer", "Reads an i8.", |runtime, arguments| {
        read_number(runtime, arguments, Integer(I8))
    }),
    Native::new("rbuffer_read_int16", "buffer", "Reads an i16.", |runtime, arguments| {
        read_number(runtime, arguments, Integer(I16))
    }),
    Native::new("rbuffer_read_int32", "buffer", "Reads an i32.", |runtime, arguments| {
        read_number(runtime, arguments, Integer(I32))
    }),
    Native::new("rbuffer_read_int64", "buffer", "Reads an i64.", |runtime, arguments| {
        read_number(runtime, arguments, Integer(I64))
    }),
    Native::new("rbuffer_read_uint8", "buffer", "Reads a u8.", |runtime, arguments| {
        read_number(runtime, arguments, Integer(U8))
    }),
    Native::new("rbuffer_read_uint16", "buffer", "Reads a u16.", |runtime, arguments| {
        read_number(runtime, arguments, Integer(U16))
    }),
    Native::new("rbuffer_read_uint32", "buffer", "Reads a u32.", |runtime, arguments| {
        read_number(runtime, arguments, Integer(U32))
    }),
    Native::new("rbuffer_read_uint64", "buffer", "Reads a u64.", |runtime, arguments| {
        read_number(runtime, arguments, Integer(U64))
    }),
    Native::new("rbuffer_read_float", "buffer", "Reads an f32.", |runtime, arguments| {
        read_number(runtime, arguments, Single)
    }),
    Native::new("rbuffer_read_double", "buffer", "Reads an f64.", |runtime, arguments| {
        read_number(runtime, arguments, Double)
    }),
    Native::new("rbuffer_read_string", "buffer", "Reads a string up to a zero byte or the end.", read_string),
    Native::new("rbuffer_read_binary", "buffer, size", "Reads so many bytes into a binary.", read_binary),
    Native::new(
        "rbuffer_skip",
        "buffer, distance",
        "Moves the cursor either way. Gives false and stays if that would leave the buffer.",
        Reader::skip,
    ),
    Native::new("rbuffer_rewind", "buffer", "Moves the cursor to the start. Gives true.", Reader::rewind),
    Native::new("rbuffer_get_data", "buffer", "The member `data`: a pointer to the start.", |runtime, arguments| {
        Reader::get(runtime, arguments, b"data")
    }),
    Native::new("rbuffer_get_cursor", "buffer", "The member `cursor`, a u32.", |runtime, arguments| {
        Reader::get(runtime, arguments, b"cursor")
    }),
    Native::new("rbuffer_get_capacity", "buffer", "The member `capacity`, a u32.", |runtime, arguments| {
        Reader::get(runtime, arguments, b"capacity")
    }),
];

/// The bytes that are still to be read.
fn unread<'a>(heap: &'a Heap, reader: &'a Reader) -> &'a [u8] {
    data::bytes(heap, &reader.owner).get(reader.position..reader.limit.unwrap_or(0)).unwrap_or_default()
}

fn past_the_end(runtime: &mut Runtime<'_>) -> Result<Value> {
    soft(runtime, ErrorKind::Index, &["this reads past the end of the rbuffer"])
}

fn read_number(runtime: &mut Runtime<'_>, arguments: &[Value], scalar: Scalar) -> Result<Value> {
    Reader::with(runtime, arguments, |runtime, reader| match scalar.decode(unread(&runtime.heap, &reader), 0) {
        Some(number) => {
            Reader::seek(&mut runtime.heap, arguments[0], reader.position + scalar.width()).map(|()| number)
        }
        None => past_the_end(runtime).map(|zero| scalar.decode(&[0; 8], 0).unwrap_or(zero)),
    })
}

fn read_string(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    Reader::with(runtime, arguments, |runtime, reader| {
        let (heap, mut text) = (&runtime.heap, runtime.heap.buffer());
        let rest = unread(heap, &reader);
        text.push(data::until_zero(rest))?;
        let position = reader.position + rest.len().min(text.len() + 1);
        let text = runtime.heap.finish_text(text)?;
        Reader::seek(&mut runtime.heap, arguments[0], position).map(|()| text)
    })
}

fn read_binary(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    Reader::with(runtime, arguments, |runtime, reader| {
        let (size, mut bytes) = (to_size(runtime, arguments[1])?, runtime.heap.buffer());
        let Some(part) = unread(&runtime.heap, &reader).get(..size) else { return past_the_end(runtime) };
        bytes.push(part)?;
        let binary = runtime.heap.finish_bytes(bytes)?;
        Reader::seek(&mut runtime.heap, arguments[0], reader.position + size).map(|()| binary)
    })
}
