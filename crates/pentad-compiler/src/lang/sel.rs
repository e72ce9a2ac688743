//! The front end of sel: one expression, with Python's values and C's logical operators.

mod ast;
mod lexer;
mod lint;
mod lower;
mod parser;
mod print;

use crate::{Comments, Options, ir::Module};
use alloc::{sync::Arc, vec::Vec};
use pentad_vm::{Fault, Result, Source};

/// Parses and lowers a script.
///
/// The subject of a syntax error is what PySEL calls the pending item (`expr`, `)`, `]`, `:`, `identifier` or
/// `expr | :`), or `string` for an unclosed string, or the character that starts no token. With nothing pending there
/// is none.
pub fn lower(source: &Arc<Source>, options: &Options<'_>) -> Result<Module, Vec<Fault>> {
    lower::lower(parser::parse(&source.text, &options.limits)?, options)
}

/// Prints a script in the one layout. sel has no comments.
pub fn format(text: &[u8], _comments: Comments, options: &Options<'_>) -> Result<Vec<u8>, Vec<Fault>> {
    Ok(print::print(&parser::parse(text, &options.limits)?, text))
}

/// Finds the language's traps in a script that parses.
pub fn lint(text: &[u8], options: &Options<'_>) -> Vec<Fault> {
    parser::parse(text, &options.limits).map(|expression| lint::lint(&expression, text)).unwrap_or_default()
}
