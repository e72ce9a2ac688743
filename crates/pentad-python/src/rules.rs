//! The compiler, decompiler and executor behind `pentad.evescript`.
//!
//! A form runs as the program of its shape, in which each name and constant is only its number among the leaves. So a
//! constant can be any object, a changed form needs no new program, and the cache holds on to nothing of the host's.

use crate::{
    error::to_python,
    form::{Form, Mark},
    world::{Names, Program, to_builtin, unlimited},
};
use pentad::{Language, Source, internal::Role};
use pyo3::{
    intern,
    prelude::*,
    types::{PyDict, PyString},
};
use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, PoisonError},
};

/// The cache starts over once its shapes weigh this much, which is some megabytes of programs.
const CACHE_WEIGHT: usize = 1 << 18;
/// What a program weighs beside its marks.
const PROGRAM_WEIGHT: usize = 32;

/// The program of one shape.
struct Compiled {
    program: Program,
    /// The leaf that each of its variables stands for.
    leaves: Box<[usize]>,
}

#[derive(Default)]
struct Cache {
    programs: BTreeMap<Box<[Mark]>, Arc<Compiled>>,
    weight: usize,
}

static CACHE: Mutex<Cache> = Mutex::new(Cache { programs: BTreeMap::new(), weight: 0 });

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
        let is_text = mark == Mark::Constant && leaf.is_instance_of::<PyString>();
        Ok(if is_text { format!(r#"{{"string":{json}}}"#) } else { json })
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
    let names = Executor { leaves: &form.leaves, numbers: &compiled.leaves, actions, variables, operators };
    compiled.program.run(py, names).map(|nothing| nothing.drop_ref(py))
}

fn program_for(py: Python<'_>, form: &Form<'_>) -> PyResult<Arc<Compiled>> {
    let cache = || CACHE.lock().unwrap_or_else(PoisonError::into_inner);
    let key = &form.shape[..];
    if let Some(known) = cache().programs.get(key) {
        return Ok(Arc::clone(known));
    }
    let json = form.to_json(|number, mark, _| {
        Ok(match mark {
            Mark::Constant => format!(r#"{{"variable":"${number}"}}"#),
            Mark::Variable => format!(r#""${number}""#),
            _ => format!(r#""{number}""#),
        })
    })?;
    let program = Program::new(&source(format!(r#"{{"statements":{json}}}"#))).map_err(|it| to_builtin(py, &it))?;
    let leaves = program.script.variables().iter().map(|name| number(name.as_bytes())).collect();
    let (compiled, weight, mut cache) = (Arc::new(Compiled { program, leaves }), key.len() + PROGRAM_WEIGHT, cache());
    if cache.weight + weight > CACHE_WEIGHT {
        *cache = Cache::default();
    }
    cache.weight += weight;
    cache.programs.insert(key.into(), Arc::clone(&compiled));
    Ok(compiled)
}

fn number(digits: &[u8]) -> usize {
    digits.iter().fold(0, |number, digit| number * 10 + usize::from(digit - b'0'))
}

/// The leaves of the running form, and the executor's three tables, which are looked at only when a name is reached.
struct Executor<'a, 'py> {
    leaves: &'a [(Mark, Bound<'py, PyAny>)],
    numbers: &'a [usize],
    actions: &'a Bound<'py, PyAny>,
    variables: &'a Bound<'py, PyAny>,
    operators: &'a Bound<'py, PyAny>,
}

impl<'py> Names<'py> for Executor<'_, 'py> {
    const COMPUTES: bool = false;

    fn peek(&self, variable: usize) -> Option<Bound<'py, PyAny>> {
        let (mark, leaf) = &self.leaves[self.numbers[variable]];
        (*mark == Mark::Constant).then(|| leaf.clone())
    }

    fn read(&self, variable: usize) -> PyResult<Bound<'py, PyAny>> {
        let (_, name) = &self.leaves[self.numbers[variable]];
        look_up(self.variables, name, "InvalidVariable", "Invalid variable")?.call0()
    }

    fn find(&self, _: Role, name: &[u8]) -> PyResult<Bound<'py, PyAny>> {
        let py = self.operators.py();
        let (mark, name) = match name {
            b"&&" => (Mark::Operator, intern!(py, "&&").as_any()),
            b"||" => (Mark::Operator, intern!(py, "||").as_any()),
            b"!" => (Mark::Operator, intern!(py, "!").as_any()),
            digits => {
                let (mark, name) = &self.leaves[number(digits)];
                (*mark, name)
            }
        };
        if mark == Mark::Operator {
            return look_up(self.operators, name, "InvalidOperator", "Invalid operator");
        }
        let action = look_up(self.actions, name, "InvalidAction", "Invalid action")?;
        match mark {
            Mark::BareAction => Err(invalid(name, "InvalidActionParams", "Params not provided for action")),
            _ => Ok(action),
        }
    }
}

/// An entry of one of the executor's tables, in which `None` counts as missing.
#[inline]
fn look_up<'py>(
    table: &Bound<'py, PyAny>,
    name: &Bound<'py, PyAny>,
    class: &str,
    message: &str,
) -> PyResult<Bound<'py, PyAny>> {
    let entry = match table.cast_exact::<PyDict>() {
        Ok(dict) => dict.get_item(name)?,
        Err(_) => Some(table.call_method1(intern!(table.py(), "get"), (name,))?),
    };
    entry.filter(|entry| !entry.is_none()).ok_or_else(|| invalid(name, class, message))
}

#[cold]
fn invalid(name: &Bound<'_, PyAny>, class: &str, message: &str) -> PyErr {
    let exceptions = name.py().import("pentad.evescript.exceptions");
    let exception = exceptions.and_then(|module| module.call_method1(class, (format!("{message} `{name}'"),)));
    exception.map_or_else(|failure| failure, PyErr::from_value)
}
