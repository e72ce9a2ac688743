//! The value rules of Python.

mod literal;

pub use literal::{decode_escapes, integer_text, parse_integer};

use pentad_vm::{Dialect, Library, Value};

/// The rules of sel.
pub static SEL: Library = Library { id: 2, dialect: Dialect::Python, ..Library::EMPTY };

/// The rules of pyi.
pub static PYI: Library = Library { id: 3, dialect: Dialect::Python, ..Library::EMPTY };

/// The value of `math.NAME`, where that is a constant.
pub fn math_constant(name: &[u8]) -> Option<Value> {
    Some(Value::float(match name {
        b"pi" => core::f64::consts::PI,
        b"e" => core::f64::consts::E,
        b"tau" => core::f64::consts::TAU,
        b"inf" => f64::INFINITY,
        b"nan" => f64::NAN,
        _ => return None,
    }))
}
