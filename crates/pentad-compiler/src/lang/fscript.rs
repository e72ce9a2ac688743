//! The front end of fscript, whose two editions share one grammar.

mod ast;
mod builtin;
mod edition;
mod layout;
mod lexer;
mod lint;
mod literal;
mod lower;
mod parser;
mod print;

pub use edition::Edition;

use crate::{Comments, Options, ir::Module};
use alloc::{sync::Arc, vec::Vec};
use pentad_vm::{Fault, Result, Source};

/// Parses and lowers a script.
pub fn lower(edition: Edition, source: &Arc<Source>, options: &Options<'_>) -> Result<Module, Vec<Fault>> {
    lower::lower(&parser::parse(edition, &source.text, &options.limits)?, options)
}

/// Prints a script in the one layout.
pub fn format(edition: Edition, text: &[u8], comments: Comments, options: &Options<'_>) -> Result<Vec<u8>, Vec<Fault>> {
    Ok(print::print(&parser::parse(edition, text, &options.limits)?, comments))
}

/// The name and the whole text of each function that a script of the current edition defines, if it parses.
pub fn definitions<'a>(text: &'a [u8], options: &Options<'_>) -> Vec<(&'a [u8], &'a [u8])> {
    let statements = parser::parse(Edition::Current, text, &options.limits).map(|script| script.statements);
    let definition = |statement: ast::Expression| match statement.kind {
        ast::Kind::Function(function) => Some((&text[function.name.range()], &text[statement.span.range()])),
        _ => None,
    };
    statements.into_iter().flatten().filter_map(definition).collect()
}

/// Finds the language's traps in a script that parses.
pub fn lint(edition: Edition, text: &[u8], options: &Options<'_>) -> Vec<Fault> {
    parser::parse(edition, text, &options.limits).map_or_else(|_| Vec::new(), |script| lint::lint(&script, options))
}
