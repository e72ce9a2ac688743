//! The value rules of Python.

use pentad_vm::{Dialect, Library};

/// The rules of sel.
pub static SEL: Library = Library { id: 2, dialect: Dialect::Python, ..Library::EMPTY };

/// The rules of pyi.
pub static PYI: Library = Library { id: 3, dialect: Dialect::Python, ..Library::EMPTY };
