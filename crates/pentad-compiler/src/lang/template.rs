//! The front end of templates. The rendered text is the run's output.

mod ast;
mod files;
mod lexer;
mod lint;
mod lower;
mod packing;
mod parser;
mod print;

use crate::{Comments, Options, ir::Module};
use alloc::{string::String, sync::Arc, vec, vec::Vec};
use pentad_vm::{Fault, Result, Source};

/// Parses and lowers a template, with the files that it includes by constant names.
pub fn lower(source: &Arc<Source>, options: &Options<'_>) -> Result<Module, Vec<Fault>> {
    Ok(lower::files(&files::gather(source, options)?, options))
}

/// Asks for every file that a template may include, for a compiled file that must hold them all. Gives a warning for
/// each include that will fail when it is reached, or the error for one that only a run could find.
pub fn survey(source: &Arc<Source>, options: &Options<'_>) -> Result<Vec<Fault>, Vec<Fault>> {
    packing::survey(files::gather(source, options)?, options).map_err(|fault| vec![fault])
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
