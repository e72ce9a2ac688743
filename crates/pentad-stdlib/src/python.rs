//! Python's values, for sel and pyi, with CPython 3.11 as the reference.
//!
//! The modules build on each other in this order:
//!
//! - `error`, `types`, `literal`, `unicode`: what all the others use.
//! - `integer`, `number`, `text`: numbers and text outside the heap.
//! - `repr`, `iterate`, `sequence`, `compare`, `format`, `codec`: what several operators and functions share.
//! - `operator`, `convert`, `builtins`, `math`, `methods`, `call`, `internal`: what the VM calls.
//!
//! The two languages differ only in the names that they know.

mod builtins;
mod call;
mod codec;
mod compare;
mod convert;
mod error;
mod format;
mod integer;
mod internal;
mod iterate;
mod literal;
mod math;
mod methods;
mod number;
mod operator;
mod repr;
mod sequence;
mod text;
mod types;
mod unicode;

pub use literal::{decode_escapes, integer_text, parse_integer};
pub use math::math_constant;
pub use repr::{write_repr, write_str};

use pentad_vm::{Dialect, Library, Module};

const RULES: Library = Library {
    dialect: Dialect::Python,
    binary: operator::binary,
    unary: operator::unary,
    truth: compare::truth,
    get_field: methods::get_field,
    call: call::call,
    ..Library::EMPTY
};

/// The rules of sel.
pub static SEL: Library = Library {
    id: 2,
    unknown_name: call::sel_name,
    modules: &[
        Module { name: "methods", natives: methods::METHODS },
        Module { name: "expressions", natives: &internal::EXPRESSIONS },
    ],
    ..RULES
};

/// The rules of pyi.
pub static PYI: Library = Library {
    id: 3,
    unknown_name: call::pyi_name,
    modules: &[
        Module { name: "types", natives: &convert::CONSTRUCTORS },
        Module { name: "builtins", natives: &builtins::BUILTINS },
        Module { name: "math", natives: math::MATH },
        Module { name: "methods", natives: methods::METHODS },
        Module { name: "expressions", natives: &internal::EXPRESSIONS },
        Module { name: "statements", natives: &internal::STATEMENTS },
    ],
    ..RULES
};
