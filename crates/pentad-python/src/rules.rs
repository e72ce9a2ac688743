//! The compiler, decompiler and executor behind `pentad.evescript`.
//!
//! A form runs as the program of its shape, in which each name and constant is only its number among the leaves. So a
//! constant can be any object, a changed form needs no new program, and the cache holds on to nothing of the host's.

use crate::{
    error::to_python,
    form::{Form, Mark},
    shared::Shared,
    world::{Names, Program, to_builtin, unlimited},
};
use pentad::{Language, Source};
use pyo3::{
    intern,
    prelude::*,
    types::{PyDict, PyString},
};
use std::{cell::Cell, collections::BTreeMap, sync::Arc};

/// The cache starts over once its shapes weigh this much, which is some megabytes of programs.
const CACHE_WEIGHT: usize = 1 << 18;
/// What a program weighs beside its marks.
const PROGRAM_WEIGHT: usize = 32;

/// The program of one shape.
struct Compiled {
    program: Program,
    /// The leaf that each of its variables stands for.
    variables: Box<[usize]>,
    /// What each of its functions stands for.
    functions: Box<[Function]>,
}

enum Function {
    Leaf(usize),
    /// `&&`, `||` or `!`, which are part of the shape.
    Logic(Py<PyAny>),
}

#[derive(Default)]
struct Cache {
    programs: BTreeMap<Box<[Mark]>, Arc<Compiled>>,
    weight: usize,
}

static CACHE: Shared<Cache> = Shared::new(Cache { programs: BTreeMap::new(), weight: 0 });

fn source(text: impl Into<Vec<u8>>) -> Source {
    Source::new(Language::Eve, "script", text)
}

/// A script's compiled form, as JSON.
#[pyfunction]
pub fn compile_rules(text: &str) -> PyResult<String> {
    unlimited().to_eve_json(&source(text)).map_err(to_python)
}

/// The text of a list of statements in the compiled form.
#[pyfunction]
pub fn decompile_rules(statements: &Bound<'_, PyAny>) -> PyResult<String> {
    let py = statements.py();
    let dumps = py.import("json")?.getattr("dumps")?;
    let json = Form::of(statements)?.to_json(|_, mark, leaf| {
        let json: String = dumps.call1((leaf,))?.extract()?;
        Ok(match mark {
            Mark::Constant if leaf.is_instance_of::<PyString>() => format!(r#"{{"string":{json}}}"#),
            Mark::VariableParameter => format!(r#"{{"variable":{json}}}"#),
            _ => json,
        })
    })?;
    let text = unlimited().strip_comments(&source(format!(r#"{{"statements":{json}}}"#)));
    Ok(String::from_utf8_lossy(text.map_err(|error| to_builtin(py, &error))?.trim_ascii_end()).into())
}

/// Runs a block of the compiled form: one statement, or a list of them.
#[pyfunction]
#[pyo3(signature = (block, actions, variables, operators, /))]
pub fn run_rules<'py>(
    block: &Bound<'py, PyAny>,
    actions: &Bound<'py, PyAny>,
    variables: &Bound<'py, PyAny>,
    operators: &Bound<'py, PyAny>,
) -> PyResult<()> {
    let (py, form) = (block.py(), Form::of(block)?);
    let compiled = program_for(py, &form)?;
    let (leaves, found, has_acted) = (&form.leaves, Vec::new(), Cell::new(false));
    let mut names =
        Executor { leaves, compiled: &compiled, actions, variables, operators, found, has_acted, is_strict: false };
    names.find_all();
    compiled.program.run(py, names).map(|nothing| nothing.drop_ref(py))
}

fn program_for(py: Python<'_>, form: &Form<'_>) -> PyResult<Arc<Compiled>> {
    let key = &form.shape[..];
    if let Some(known) = CACHE.borrow(py).and_then(|cache| cache.programs.get(key).cloned()) {
        return Ok(known);
    }
    let json = form.to_json(|number, mark, _| {
        Ok(match mark {
            Mark::Constant | Mark::VariableParameter => format!(r#"{{"variable":"${number}"}}"#),
            // The fast loop makes calls but reads no computed variable, so this is a call, which ignores its operands.
            Mark::Variable => format!(r#"{{"operator":"{number}","operands":["$0","$0"]}}"#),
            _ => format!(r#""{number}""#),
        })
    })?;
    let program = Program::new(&source(format!(r#"{{"statements":{json}}}"#))).map_err(|it| to_builtin(py, &it))?;
    let variables = program.script.variables().iter().filter_map(|name| name.parse().ok()).collect();
    let logic = |name| Function::Logic(PyString::intern(py, name).into_any().unbind());
    let functions = program.script.functions().iter().map(|it| it.parse().map_or_else(|_| logic(it), Function::Leaf));
    let compiled = Arc::new(Compiled { variables, functions: functions.collect(), program });
    if let Some(mut cache) = CACHE.borrow(py) {
        if cache.weight + key.len() > CACHE_WEIGHT {
            *cache = Cache::default();
        }
        cache.weight += key.len() + PROGRAM_WEIGHT;
        cache.programs.insert(key.into(), Arc::clone(&compiled));
    }
    Ok(compiled)
}

/// The leaves of the running form, and the executor's three tables, in which a name is looked up when it is reached.
struct Executor<'a, 'py> {
    leaves: &'a [(Mark, Bound<'py, PyAny>)],
    compiled: &'a Compiled,
    actions: &'a Bound<'py, PyAny>,
    variables: &'a Bound<'py, PyAny>,
    operators: &'a Bound<'py, PyAny>,
    /// What each function was when the run began. This holds until an action has been called.
    found: Vec<Option<Bound<'py, PyAny>>>,
    has_acted: Cell<bool>,
    /// Whether an action or an operator is missing, whose error must come before its operands are evaluated.
    is_strict: bool,
}

impl<'py> Executor<'_, 'py> {
    /// A function's mark, the table that has it, and its name.
    #[inline]
    fn entry(&self, function: usize) -> (Mark, &Bound<'py, PyAny>, &Bound<'py, PyAny>) {
        let (mark, name) = match &self.compiled.functions[function] {
            Function::Leaf(leaf) => (self.leaves[*leaf].0, &self.leaves[*leaf].1),
            Function::Logic(name) => (Mark::Operator, name.bind(self.operators.py())),
        };
        let table = match mark {
            Mark::Operator => self.operators,
            Mark::Variable => self.variables,
            _ => self.actions,
        };
        (mark, table, name)
    }

    #[inline]
    fn find_all(&mut self) {
        let mut is_strict = false;
        let found = (0..self.compiled.functions.len()).map(|function| {
            let (mark, table, name) = Some(self.entry(function)).filter(|(mark, ..)| *mark != Mark::Variable)?;
            let found = look_up(table, name).ok().flatten().filter(|_| mark != Mark::BareAction);
            is_strict |= found.is_none();
            found
        });
        self.found = found.collect();
        self.is_strict = is_strict;
    }
}

impl<'py> Names<'py> for Executor<'_, 'py> {
    const COMPUTES: bool = false;

    #[inline]
    fn peek(&self, variable: usize) -> Option<Bound<'py, PyAny>> {
        let (mark, leaf) = &self.leaves[self.compiled.variables[variable]];
        (*mark != Mark::VariableParameter).then(|| leaf.clone())
    }

    fn read(&self, variable: usize) -> PyResult<Bound<'py, PyAny>> {
        let (mark, name) = &self.leaves[self.compiled.variables[variable]];
        look_up(self.variables, name)?.ok_or_else(|| invalid(*mark, name, false))?.call0()
    }

    fn is_strict(&self) -> bool {
        self.is_strict
    }

    #[inline]
    fn is_variable(&self, function: usize) -> bool {
        self.entry(function).0 == Mark::Variable
    }

    #[inline(always)]
    fn find(&self, function: usize) -> PyResult<Bound<'py, PyAny>> {
        let (mark, table, name) = self.entry(function);
        if let (Some(found), false) = (&self.found[function], self.has_acted.get()) {
            self.has_acted.set(mark == Mark::Action);
            return Ok(found.clone());
        }
        self.has_acted.update(|has_acted| has_acted || mark == Mark::Action);
        match look_up(table, name)? {
            Some(found) if mark != Mark::BareAction => Ok(found),
            found => Err(invalid(mark, name, found.is_some())),
        }
    }
}

/// An entry of one of the executor's tables, in which `None` counts as missing.
#[inline(always)]
fn look_up<'py>(table: &Bound<'py, PyAny>, name: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
    let entry = match table.cast_exact::<PyDict>() {
        Ok(dict) => dict.get_item(name)?,
        Err(_) => Some(table.call_method1(intern!(table.py(), "get"), (name,))?),
    };
    Ok(entry.filter(|entry| !entry.is_none()))
}

#[cold]
fn invalid(mark: Mark, name: &Bound<'_, PyAny>, is_known: bool) -> PyErr {
    let (class, message) = match mark {
        Mark::BareAction if is_known => ("InvalidActionParams", "Params not provided for action"),
        Mark::Action | Mark::BareAction => ("InvalidAction", "Invalid action"),
        Mark::Operator => ("InvalidOperator", "Invalid operator"),
        _ => ("InvalidVariable", "Invalid variable"),
    };
    let exceptions = name.py().import("pentad.evescript.exceptions");
    let exception = exceptions.and_then(|module| module.call_method1(class, (format!("{message} `{name}'"),)));
    exception.map_or_else(|failure| failure, PyErr::from_value)
}
