//! The front end of template.

use crate::{Comments, Options, ir::Module};
use alloc::{sync::Arc, vec::Vec};
use pentad_vm::{Fault, Result, Source};

/// Parses and lowers a script.
pub fn lower(_source: &Arc<Source>, _options: &Options<'_>) -> Result<Module, Vec<Fault>> {
    Err(Vec::new())
}

/// Prints a script in the one layout.
pub fn format(_text: &[u8], _comments: Comments, _options: &Options<'_>) -> Result<Vec<u8>, Vec<Fault>> {
    Err(Vec::new())
}

/// Finds the language's traps in a script that parses.
pub fn lint(_text: &[u8], _options: &Options<'_>) -> Vec<Fault> {
    Vec::new()
}
