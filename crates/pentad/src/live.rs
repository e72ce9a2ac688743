//! Runs eve and sel on a host's own objects, for the Python package's drop-ins. This is no sandbox.
//!
//! The code is the language's own, bound to other rules. Numbers and short text are the VM's values as ever, and sel's
//! operators apply to them. Any other object is its number in a table that lasts for one run, and whatever the script
//! does to it is left to the host's [`World`]. So nothing is copied, and nothing outlives the run.

mod rules;
mod run;

pub use pentad_vm::{BinaryOperator, UnaryOperator};
pub use run::Runner;

use crate::{
    compile::{Compilation, first, lower},
    engine::Engine,
    error::{Error, Result},
    source::Source,
};
use alloc::{boxed::Box, string::String, sync::Arc};
use pentad_vm::{
    Limits, Program,
    bytecode::{Opcode, Table},
};

/// A value that both the engine and the host can make.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Plain<'a> {
    None,
    Bool(bool),
    Int(i64),
    /// In little-endian two's complement.
    BigInt(&'a [u8]),
    Float(f64),
    Text(&'a [u8]),
}

/// The host's objects, and what can be done to them. Variables and functions are numbered as in [`LiveScript`].
pub trait World {
    /// A reference to one of the host's objects.
    type Object;

    /// The value that an object is exactly, if the engine may work on that instead.
    fn plain<'a>(&'a self, object: &'a Self::Object) -> Option<Plain<'a>>;

    /// The object for a value.
    fn make(&self, value: Plain<'_>) -> Result<Self::Object>;

    /// The object for the name of an attribute. It is kept for later runs.
    fn make_name(&self, name: &str) -> Self::Object;

    /// Gives a reference back.
    fn release(&self, object: Self::Object);

    /// A variable's value, if nobody can tell that it was read before the run.
    fn peek(&self, variable: usize) -> Option<Self::Object>;

    /// Reads a variable, at each mention.
    fn read(&self, variable: usize) -> Result<Self::Object>;

    /// Whether a function is [found](Self::find) before its arguments are evaluated and then called like any object,
    /// instead of being [applied](Self::apply), which is quicker. A runner asks once.
    fn is_found_first(&self, function: usize) -> bool;

    /// Finds an action or an operator of eve, each time it is reached.
    fn find(&self, function: usize) -> Result<Self::Object>;

    /// Finds and calls an action or an operator of eve.
    fn apply<'a>(
        &self,
        function: usize,
        arguments: impl ExactSizeIterator<Item = &'a Self::Object>,
    ) -> Result<Self::Object>
    where
        Self::Object: 'a;

    /// Judges a condition.
    fn truth(&self, object: &Self::Object) -> Result<bool>;

    /// Applies a sign.
    fn unary(&self, operator: UnaryOperator, operand: &Self::Object) -> Result<Self::Object>;

    /// Applies an operator, indexing included.
    fn binary(&self, operator: BinaryOperator, left: &Self::Object, right: &Self::Object) -> Result<Self::Object>;

    /// Takes a slice, by its start, stop and step.
    fn slice(&self, object: &Self::Object, bounds: [&Self::Object; 3]) -> Result<Self::Object>;

    /// Reads an attribute.
    fn attribute(&self, object: &Self::Object, name: &Self::Object) -> Result<Self::Object>;

    /// Calls an object.
    fn call<'a>(
        &self,
        callee: &Self::Object,
        arguments: impl ExactSizeIterator<Item = &'a Self::Object>,
    ) -> Result<Self::Object>
    where
        Self::Object: 'a;
}

/// A script of eve or sel for a [`Runner`].
pub struct LiveScript {
    program: Arc<Program>,
    limits: Limits,
    variables: Box<[String]>,
    functions: Box<[String]>,
}

impl LiveScript {
    /// Compiles a script, to run under an engine's limits.
    pub fn new(engine: &Engine, source: &Source) -> Result<Self> {
        let compilation = Compilation { engine, origin: &source.origin() };
        let options = pentad_compiler::Options { host_operators: true, ..compilation.options(source)? };
        let mut module = lower(source, &options).map_err(|faults| first(faults, source))?;
        module.library = &rules::LIBRARY;
        let program = pentad_compiler::generate(module, &source.file, &options).map_err(Error)?;
        let names = |table| program.names(table).map(|name| String::from_utf8_lossy(name).into()).collect();
        let (variables, functions) = (names(Table::Variables), names(Table::Imports));
        Ok(Self { program: Arc::new(program), limits: options.limits, variables, functions })
    }

    /// The names of its variables.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The names of its actions and operators, which must differ.
    pub fn functions(&self) -> &[String] {
        &self.functions
    }

    /// Whether it calls anything.
    pub fn has_calls(&self) -> bool {
        self.program.instructions().any(|instruction| instruction.opcode == Opcode::CallValue)
    }

    /// Its bytecode, for a person to read.
    pub fn disassemble(&self) -> String {
        self.program.listing()
    }
}
