//! For the event runner: an eve file as rules that run one by one, and sel expressions with the names that they read.

use crate::{
    compile::{Compilation, first, lower},
    engine::Engine,
    error::{Error, Position, Result},
    script::Script,
    source::Source,
};
use alloc::{string::String, sync::Arc, vec::Vec};
use pentad_compiler::{
    ir::{Expression, Node},
    lang::eve,
};
use pentad_stdlib::cron::{Cron, LocalTime};
use pentad_vm::{ErrorKind, Fault, Location, Role};

/// One top-level statement of an eve file.
#[derive(Debug)]
pub struct Rule {
    /// Runs it. Two runs give equal values exactly when they take the same branches.
    pub script: Script,
    /// Where it is.
    pub position: Position,
    /// The statement in the one layout, without comments.
    pub text: String,
    /// The variables that it mentions, without their `$`, each once.
    pub variables: Vec<String>,
    /// The actions that it mentions.
    pub actions: Vec<String>,
}

/// Compiles each top-level statement by itself. A cron pattern that cannot be read is an error.
pub fn compile_rules(engine: &Engine, source: &Source) -> Result<Vec<Rule>> {
    let compilation = Compilation { engine, origin: &source.origin() };
    let options = compilation.options(source)?;
    let compile = |eve::Rule { module, span, text, variables, cron_patterns }| {
        for pattern in cron_patterns {
            Cron::parse(&pattern).map_err(|fault| Error(fault.at(span).in_source(&source.file)))?;
        }
        let (position, mut actions) = (Position(Location { source: Arc::clone(&source.file), span }), Vec::new());
        module.functions.iter().for_each(|function| find_actions(&function.body, &mut actions));
        Ok(Rule {
            script: Script::new(compilation.generate(module, source, &options)?),
            position,
            text,
            variables,
            actions,
        })
    };
    eve::rules(&source.file, &options).map_err(|faults| first(faults, source))?.into_iter().map(compile).collect()
}

/// Compiles a sel expression, and lists the names that it reads.
pub fn compile_expression(engine: &Engine, source: &Source) -> Result<(Script, Vec<String>)> {
    let compilation = Compilation { engine, origin: &source.origin() };
    let options = compilation.options(source)?;
    let module = lower(source, &options).map_err(|faults| first(faults, source))?;
    let names = module.variables.in_order().into_iter().map(|name| String::from_utf8_lossy(name).into()).collect();
    Ok((Script::new(compilation.generate(module, source, &options)?), names))
}

fn find_actions(expression: &Expression, actions: &mut Vec<String>) {
    if let Node::Import(Role::Action, name) = &expression.node {
        actions.push(String::from_utf8_lossy(name).into());
    }
    expression.for_each_child(&mut |child| find_actions(child, actions));
}

/// An error or a warning about a place in a script.
pub fn error_at(Position(Location { source, span }): &Position, kind: ErrorKind, message: String) -> Error {
    Error(Fault::new(kind, message).at(*span).in_source(source))
}

/// Reads the right side of `matchCron`.
pub fn parse_cron(pattern: &str) -> Result<Cron> {
    Cron::parse(pattern).map_err(Error)
}

/// Reads the left side of `matchCron`.
pub fn parse_time(text: &str) -> Result<LocalTime> {
    LocalTime::parse(text).map_err(Error)
}
