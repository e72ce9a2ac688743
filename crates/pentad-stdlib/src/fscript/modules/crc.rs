//! The `crc` module: checksums. Neither CRC is inverted at the end.

use crate::fscript::{convert::ZERO, data::Data};
use crc::{CRC_16_MCRF4XX, CRC_32_JAMCRC, Crc};
use pentad_vm::{Heap, IntegerType, Module, Native, Result, Runtime, Value};

static CRC_16: Crc<u16> = Crc::<u16>::new(&CRC_16_MCRF4XX);
static CRC_32: Crc<u32> = Crc::<u32>::new(&CRC_32_JAMCRC);

/// The functions.
pub const MODULE: Module = Module { name: "crc", natives: NATIVES };

const NATIVES: &[Native] = &[
    Native::new(
        "crc16",
        "data, [size]",
        "CRC-16/MCRF4XX, as a u16: reflected 0x8408 from 0xffff.",
        |runtime, arguments| {
            checksum(runtime, arguments, IntegerType::U16, |heap, data| {
                let mut digest = CRC_16.digest();
                data.digest(heap, |piece| digest.update(piece))?;
                Ok(digest.finalize().into())
            })
        },
    ),
    Native::new(
        "crc32",
        "data, [size]",
        "CRC-32/JAMCRC, as a u32: reflected 0xedb88320 from 0xffffffff.",
        |runtime, arguments| {
            checksum(runtime, arguments, IntegerType::U32, |heap, data| {
                let mut digest = CRC_32.digest();
                data.digest(heap, |piece| digest.update(piece))?;
                Ok(digest.finalize().into())
            })
        },
    ),
    Native::new("cksum", "data, [size]", "0xffff minus the sum of the bytes, as a u16.", |runtime, arguments| {
        checksum(runtime, arguments, IntegerType::U16, |heap, data| {
            let mut rest = 0xffff;
            data.digest(heap, |piece| rest -= piece.iter().map(|&byte| i64::from(byte)).sum::<i64>())?;
            Ok(rest)
        })
    }),
];

fn checksum(
    runtime: &mut Runtime<'_>,
    arguments: &[Value],
    integer_type: IntegerType,
    compute: fn(&Heap, Data) -> Result<i64>,
) -> Result<Value> {
    let Some(data) = Data::from_arguments(runtime, arguments)? else { return Ok(ZERO) };
    Ok(Value::sized(integer_type, compute(&runtime.heap, data)?))
}
