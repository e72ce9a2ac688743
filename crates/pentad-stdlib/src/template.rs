//! The value rules of templates.

use pentad_vm::{Dialect, Library};

/// The rules of templates.
pub static LIBRARY: Library = Library { id: 6, dialect: Dialect::Template, ..Library::EMPTY };
