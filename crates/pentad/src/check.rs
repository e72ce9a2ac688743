//! Finds a script's mistakes without running it.
//!
//! The front end gives syntax errors and its language's traps. Everything else is worked out once for all languages:
//! names and types on the IR, and the bound on steps on the bytecode.

mod bound;
mod findings;
mod names;
mod samples;
mod walk;

use crate::{
    compile::{Compilation, lint, lower},
    declarations::Variables,
    engine::Engine,
    error::{Error, Position},
    source::Source,
};
use alloc::{string::String, sync::Arc, vec, vec::Vec};
use pentad_compiler::{Environment, Options};
use pentad_vm::{self as vm, ErrorKind, Fault, Role};

/// What [`Engine::check`] found out about a script.
#[derive(Debug, Default)]
pub struct Analysis {
    problems: Vec<Error>,
    needs: Vec<Need>,
    step_bound: Option<u64>,
}

impl Analysis {
    /// Errors and warnings, in order of position. A warning has the kind [`ErrorKind::Suspicious`].
    pub fn problems(&self) -> &[Error] {
        &self.problems
    }

    /// The same, to keep.
    pub fn into_problems(self) -> Vec<Error> {
        self.problems
    }

    /// Whether any problem is more than a warning.
    pub fn has_errors(&self) -> bool {
        self.problems.iter().any(|problem| problem.kind() != ErrorKind::Suspicious)
    }

    /// What the script takes from its host, by kind and then by name. One with syntax errors has none.
    pub fn needs(&self) -> &[Need] {
        &self.needs
    }

    /// The most steps that a run can take, unless the script can loop, recurse or compile more code.
    ///
    /// This leaves aside work that grows with the data (long texts, lists and integers), sleeping, and what the host's
    /// functions charge.
    pub fn step_bound(&self) -> Option<u64> {
        self.step_bound
    }
}

/// A name that a script takes from its host.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Need {
    /// How the script uses it.
    pub kind: NeedKind,
    /// The name, or a path such as `user.age`. An include's is as written, placeholders and all.
    pub name: String,
    /// Its first use.
    pub position: Position,
}

/// How a script uses a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum NeedKind {
    /// As a variable, or a field of one.
    Variable,
    /// As a function, an action of eve or a command of pyi.
    Function,
    /// As a custom operator of eve.
    Operator,
    /// As a file that a template includes.
    Include,
}

impl NeedKind {
    /// What messages call it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Variable => "variable",
            Self::Function => "function",
            Self::Operator => "operator",
            Self::Include => "include",
        }
    }
}

impl Engine {
    /// Finds a script's syntax errors, its language's traps, and whatever does not fit this engine's declarations, in
    /// branches that would not be taken too. Nothing is run, and no function of the host but the include loader is called.
    ///
    /// Unknown variables are reported once the engine declares any; see [`declare_variable`](Self::declare_variable).
    ///
    /// ```
    /// use pentad::{Engine, Language, Source, Type};
    ///
    /// let mut engine = Engine::new();
    /// engine.declare_variable("user.age", Type::Int);
    /// let analysis = engine.check(&Source::new(Language::Sel, "rule", "user.aeg >= 18"));
    /// assert_eq!(analysis.problems()[0].help(), Some("did you mean `age`?"));
    /// ```
    pub fn check(&self, source: &Source) -> Analysis {
        self.analyse(source).unwrap_or_else(|faults| {
            let problems = faults.into_iter().map(|fault| Error(fault.in_source(&source.file))).collect();
            Analysis { problems, ..Analysis::default() }
        })
    }

    fn analyse(&self, source: &Source) -> Result<Analysis, Vec<Fault>> {
        let compilation = Compilation { engine: self, origin: &source.origin() };
        let options = compilation.options(source).map_err(|Error(fault)| vec![fault])?;
        let module = lower(source, &options)?;
        let variables = Variables::of(self);
        let findings = walk::walk(&module, &source.file, self, &variables);
        let environment = Declared { compilation: &compilation, variables: &variables };
        let (problems, needs) = findings.finish(lint(source, &Options { environment: &environment, ..options }));
        let program = pentad_compiler::generate(module, &source.file, &options).map_err(|fault| vec![fault])?;
        Ok(Analysis { problems, needs, step_bound: bound::step_bound(&program) })
    }
}

/// The host as the lints should see it: with the variables that it will set later.
struct Declared<'a> {
    compilation: &'a Compilation<'a>,
    variables: &'a Variables,
}

impl Environment for Declared<'_> {
    fn declares(&self, role: Role, name: &[u8]) -> bool {
        self.compilation.declares(role, name)
            || role == Role::Variable && self.variables.get(&String::from_utf8_lossy(name)).is_some()
    }

    fn include(&self, name: &[u8], from: &str) -> vm::Result<Arc<vm::Source>> {
        // A lint is given the main file's text without its name.
        self.compilation.include(name, if from.is_empty() { &self.compilation.origin.name } else { from })
    }

    fn settled(&self, variable: &[u8]) -> Option<Vec<u8>> {
        self.compilation.settled(variable)
    }
}
