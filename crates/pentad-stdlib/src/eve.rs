//! The value rules of eve.

use pentad_vm::{Dialect, Library};

/// The rules of eve.
pub static LIBRARY: Library = Library { id: 1, dialect: Dialect::Python, ..Library::EMPTY };
