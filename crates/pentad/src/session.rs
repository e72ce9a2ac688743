//! For the REPL: compiles one entry after another, so that what each defines is there for the next.

use crate::{
    bridge::library_functions,
    compile::{Compilation, first, lower},
    engine::Engine,
    error::Result,
    language::Language,
    script::Script,
    source::{Source, Switches},
};
use alloc::{collections::BTreeMap, string::String, vec::Vec};
use pentad_compiler::{
    ir::{Expression, Module, Node, Operation},
    lang::fscript,
};
use pentad_vm::{ErrorKind, Role, Span};

const ENTRY_NAME: &str = "<repl>";
/// How the front ends word an error that points at a bracket, comment or block that has no end.
const LEFT_OPEN: [&str; 3] = ["is never closed", "has no closing `}`", "has no `endif`"];
/// pyi has expressions only as arguments, so a bare one is compiled as this command's.
const PYI_WRAPPER: [&str; 2] = ["print (", ")"];
const PYI_KEYWORDS: [&str; 11] =
    ["else", "exit", "for", "gosub", "goto", "if", "label", "print", "return", "sub", "var"];

/// The entries of one REPL so far.
pub struct Session {
    language: Language,
    /// The text of each function of fscript2, by its name.
    functions: BTreeMap<Vec<u8>, Vec<u8>>,
}

/// A compiled entry.
pub struct Entry {
    /// What to run.
    pub script: Script,
    /// Whether it ends in an expression, whose value its author wants to see.
    pub has_value: bool,
}

impl Session {
    /// A session without entries.
    pub fn new(language: Language) -> Self {
        Self { language, functions: BTreeMap::new() }
    }

    fn source(&self, text: impl Into<Vec<u8>>) -> Source {
        Source::new(self.language, ENTRY_NAME, text)
            .with_switches(Switches { keeps_locals: true, ..Switches::default() })
    }

    /// Whether more lines could mend the text: its first syntax error is at its end, or about something left open.
    pub fn is_incomplete(&self, engine: &Engine, text: &str) -> bool {
        engine.compile_source(&self.source(text)).is_err_and(|error| {
            let is_at_end = error.position().is_some_and(|it| it.span().start >= text.trim_end().len());
            let is_left_open = LEFT_OPEN.iter().any(|ending| error.message().ends_with(ending));
            // Only a block of pyi goes on beyond its line.
            error.kind() == ErrorKind::Syntax && (is_left_open || is_at_end && self.language != Language::Pyi)
        })
    }

    /// Compiles an entry, and keeps the functions that it defines.
    pub fn compile(&mut self, engine: &Engine, text: &str) -> Result<Entry> {
        let mut source = self.source(text);
        let compilation = Compilation { engine, origin: &source.origin() };
        let options = compilation.options(&source)?;
        if self.language == Language::Pyi
            && may_be_expression(engine, text)
            && let Ok(mut module) = lower(&self.source([PYI_WRAPPER[0], text, PYI_WRAPPER[1]].concat()), &options)
            && unwrap_print(&mut module).is_some()
        {
            return Ok(Entry {
                script: Script::new(compilation.generate(module, &source, &options)?),
                has_value: true,
            });
        }
        let module = lower(&source, &options).map_err(|faults| first(faults, &source))?;
        let has_value = match self.language {
            Language::Fscript | Language::Fscript2 => {
                let body = &module.functions[0].body;
                matches!(body.node, Node::Block(_)) && ends_in_expression(body)
            }
            language => language == Language::Sel,
        };
        if self.language == Language::Fscript2 {
            let own = fscript::definitions(source.text(), &options);
            // Functions can be called from anywhere, so the earlier ones go last and the entry keeps its positions.
            self.functions.retain(|name, _| own.iter().all(|(new, _)| new != name));
            let mut whole = Vec::from(text);
            self.functions.values().for_each(|function| whole.extend([&b"\n;"[..], function].concat()));
            self.functions.extend(own.into_iter().map(|(name, text)| (name.into(), text.into())));
            source = self.source(whole);
        }
        Ok(Entry { script: engine.compile_source(&source)?, has_value })
    }

    /// The names that can be completed, other than the context's variables.
    pub fn names(&self, engine: &Engine) -> Vec<String> {
        let example = if self.language == Language::Sel { "0" } else { "" };
        let library = engine.compile(self.language, example).map(|script| script.program.library());
        let mut names: Vec<String> = library.iter().flat_map(|it| library_functions(it)).map(Into::into).collect();
        names.extend(engine.0.registry.declarations.iter().map(|declared| declared.name.clone()));
        names.extend(self.functions.keys().map(|name| String::from_utf8_lossy(name).into()));
        names.extend(PYI_KEYWORDS.into_iter().filter(|_| self.language == Language::Pyi).map(String::from));
        names
    }
}

/// Whether an entry of pyi is one line that does not start as a command or an assignment does.
fn may_be_expression(engine: &Engine, text: &str) -> bool {
    let (word, rest) = text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
    let is_name = word.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    let is_command =
        PYI_KEYWORDS.contains(&word) || engine.0.registry.resolve(Role::Command, word.as_bytes()).is_some();
    !(text.contains('\n') || word.is_empty() || is_command || is_name && rest.trim_start().starts_with('('))
}

/// Makes a module that prints an expression give it instead, with the spans of the expression by itself.
fn unwrap_print(module: &mut Module) -> Option<()> {
    let body = &mut module.functions[0].body;
    let Node::Block(statements) = &mut body.node else { return None };
    statements.truncate(1);
    let Node::Chain(_, links) = &mut statements.first_mut()?.node else { return None };
    let last = links.pop()?;
    shift(body);
    matches!(last.operation, Operation::Native(native, _) if native.name == "@print").then_some(())
}

fn shift(expression: &mut Expression) {
    let shift_span = |span: &mut Span| {
        let back = |offset: u32| offset.saturating_sub(PYI_WRAPPER[0].len() as u32);
        *span = Span { start: back(span.start), end: back(span.end) };
    };
    shift_span(&mut expression.span);
    if let Node::Chain(_, links) = &mut expression.node {
        links.iter_mut().for_each(|link| shift_span(&mut link.span));
    }
    expression.for_each_child_mut(&mut shift);
}

/// In fscript everything has a value, but nobody asks for that of an assignment, a loop or a `print`.
fn ends_in_expression(body: &Expression) -> bool {
    match &body.node {
        Node::Block(statements) => match &statements[..] {
            [.., _, last] if matches!(last.node, Node::Constant(_)) && last.span == body.span => false,
            [.., last] => ends_in_expression(last),
            [] => false,
        },
        Node::If(arms, _) => {
            arms.iter().all(|arm| !matches!(arm.body.node, Node::Block(_)) && ends_in_expression(&arm.body))
        }
        Node::Native(native, _) => native.name != "print",
        _ => true,
    }
}
