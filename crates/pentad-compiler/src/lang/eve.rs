//! The front end of eve, the language of rules.
//!
//! Every entry point also takes EveScript's compiled form as JSON, which starts with a `{` as no script can.

mod ast;
mod form;
mod json;
mod lexer;
mod lint;
mod lower;
mod parser;
mod print;
#[cfg(feature = "sel")]
mod rules;

#[cfg(feature = "sel")]
pub use rules::Rule;

use crate::{Comments, Options, ir::Module, syntax::Cursor};
use alloc::{string::String, sync::Arc, vec, vec::Vec};
use pentad_vm::{Fault, Result, Source};

/// Parses and lowers a script.
pub fn lower(source: &Arc<Source>, options: &Options<'_>) -> Result<Module, Vec<Fault>> {
    Ok(lower::script(&parse(&source.text, options)?, options))
}

/// Prints a script in the one layout, which is that of EveScript's decompiler.
pub fn format(text: &[u8], comments: Comments, options: &Options<'_>) -> Result<Vec<u8>, Vec<Fault>> {
    let script = parse(text, options)?;
    let comments = if comments == Comments::Keep { &script.comments[..] } else { &[] };
    let printed = print::statements(&script.statements, text, comments);
    printed.unwritable.map_or(Ok(printed.text), |fault| Err(vec![fault]))
}

/// Finds the language's traps in a script that parses.
pub fn lint(text: &[u8], options: &Options<'_>) -> Vec<Fault> {
    parse(text, options).map(|script| lint::script(&script)).unwrap_or_default()
}

/// Lowers each top-level statement by itself. Their values are built with sel's `+`, hence the feature.
#[cfg(feature = "sel")]
pub fn rules(source: &Arc<Source>, options: &Options<'_>) -> Result<Vec<Rule>, Vec<Fault>> {
    Ok(parse(&source.text, options)?.statements.iter().map(|statement| Rule::new(statement, options)).collect())
}

/// Writes a script in EveScript's compiled form, on one line.
pub fn to_json(text: &[u8], options: &Options<'_>) -> Result<String, Vec<Fault>> {
    Ok(form::write(&parse(text, options)?))
}

/// Whether a text is in EveScript's compiled form.
pub fn is_json(text: &[u8]) -> bool {
    let mut cursor = Cursor::new(text);
    cursor.skip_white_space();
    cursor.peek() == Some(b'{')
}

fn parse<'a>(text: &'a [u8], options: &Options<'_>) -> Result<ast::Script<'a>, Vec<Fault>> {
    if is_json(text) {
        form::read(text, &options.limits).map_err(|fault| vec![fault])
    } else {
        parser::parse(text, &options.limits)
    }
}
