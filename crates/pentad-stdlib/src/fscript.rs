//! The value rules of fscript.

use pentad_vm::{Dialect, Library};

/// The rules of fscript.
pub static CLASSIC: Library = Library { id: 4, dialect: Dialect::Classic, ..Library::EMPTY };

/// The rules of fscript2.
pub static CURRENT: Library = Library { id: 5, dialect: Dialect::Current, ..Library::EMPTY };
