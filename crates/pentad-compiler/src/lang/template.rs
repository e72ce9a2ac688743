//! The front end of templates. The rendered text is the run's output.

mod ast;
mod files;
mod lexer;
mod lint;
mod lower;
mod parser;
mod print;

use crate::{Comments, Options, ir::Module};
use alloc::{string::String, sync::Arc, vec::Vec};
use pentad_vm::{Fault, Result, Source};

/// Parses and lowers a template, with the files that it includes by constant names.
pub fn lower(source: &Arc<Source>, options: &Options<'_>) -> Result<Module, Vec<Fault>> {
    Ok(lower::files(&files::gather(source, options)?, options))
}

/// Evens out the spacing inside placeholders and directives. All else, comments included, is text and stays.
pub fn format(text: &[u8], _comments: Comments, options: &Options<'_>) -> Result<Vec<u8>, Vec<Fault>> {
    parser::parse(text, &options.limits)?;
    Ok(print::template(text))
}

/// Finds the language's traps in a template that parses, and in the files that it includes.
pub fn lint(text: &[u8], options: &Options<'_>) -> Vec<Fault> {
    let source = Arc::new(Source { name: String::new(), text: text.into() });
    files::gather(&source, options).map(lint::files).unwrap_or_default()
}
