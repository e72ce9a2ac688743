//! The front end of pyi: statements made of words, each argument a Python expression, and jumps by line number.

mod ast;
mod flow;
mod lexer;
mod lint;
mod lower;
mod parser;
mod print;
mod symbols;
mod words;

use crate::{Comments, Options, ir::Module, syntax::Cursor};
use alloc::{sync::Arc, vec::Vec};
use pentad_vm::{Fault, Result, Source, Span};

/// Parses and lowers a script.
///
/// Where PyInterpreter has a text for a syntax error, such as `String not closed on line.`, that is the subject.
pub fn lower(source: &Arc<Source>, options: &Options<'_>) -> Result<Module, Vec<Fault>> {
    lower::lower(parser::parse(&source.text, &options.limits, options.line_hooks)?, options)
}

/// Prints a script in the one layout. Every statement stays on its line.
pub fn format(text: &[u8], comments: Comments, options: &Options<'_>) -> Result<Vec<u8>, Vec<Fault>> {
    Ok(print::print(&parser::parse(text, &options.limits, false)?, text, comments))
}

/// Finds the language's traps in a script that parses.
pub fn lint(text: &[u8], options: &Options<'_>) -> Vec<Fault> {
    let script = parser::parse(text, &options.limits, false);
    script.map(|script| lint::lint(&script, options.environment)).unwrap_or_default()
}

/// The words of one line, `;` among them, as far as they can be told apart.
pub fn split_line(line: &[u8]) -> Vec<Span> {
    let mut found = Vec::new();
    _ = words::split(Cursor::new(line), &mut found);
    found.iter().map(|word| word.span).collect()
}
