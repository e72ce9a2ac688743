//! The evaluation behind `pentad.pysel`.

use crate::{
    error::to_python,
    world::{Names, Program, to_builtin, unlimited},
};
use pentad::{ErrorKind, Language, Source};
use pyo3::{
    exceptions::{PyKeyError, PyRuntimeError},
    prelude::*,
    types::{PyDict, PyString, PyTuple},
};
use std::sync::{Arc, OnceLock};

/// The names that have a meaning unless the environment gives them another.
const DEFAULT_NAMES: [&str; 4] = ["str", "int", "float", "bool"];

struct Variable {
    name: Py<PyString>,
    default: Option<Py<PyAny>>,
}

struct Compiled {
    program: Program,
    source: Source,
    /// A call may change the environment, so that no name can be read ahead of it.
    has_calls: bool,
    variables: Box<[Variable]>,
}

/// The base of `Expression` and `VirtualMachine`, so that no Python code stands between a caller and `evaluate`.
#[pyclass(module = "pentad._native", frozen, subclass)]
pub struct Evaluator(OnceLock<Arc<Compiled>>);

#[pymethods]
impl Evaluator {
    #[new]
    #[pyo3(signature = (*_arguments, **_keywords))]
    fn new(_arguments: &Bound<'_, PyTuple>, _keywords: Option<&Bound<'_, PyDict>>) -> Self {
        Self(OnceLock::new())
    }

    /// Compiles the expression if necessary, and gives its value for the names in the mapping `env`.
    ///
    /// `use_ast` is accepted and changes nothing.
    #[pyo3(signature = (env = None, use_ast = None))]
    fn evaluate(
        this: &Bound<'_, Self>,
        env: Option<&Bound<'_, PyAny>>,
        use_ast: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Py<PyAny>> {
        let _ = use_ast;
        if this.get().0.get().is_none() {
            this.call_method0("compile")?;
        }
        let (py, Compiled { program, has_calls, variables, .. }) = (this.py(), &**this.get().compiled()?);
        let unwatched = env.filter(|_| !has_calls).and_then(|mapping| mapping.cast_exact().ok());
        program.run(py, Environment { py, mapping: env, unwatched, variables })
    }

    fn _load(&self, py: Python<'_>, text: &str) -> PyResult<()> {
        let source = Source::new(Language::Sel, "expression", text);
        let program = Program::new(&source).map_err(|error| match error.kind() {
            ErrorKind::Syntax => to_python(error),
            _ => to_builtin(py, &error),
        })?;
        let variables = program.script.variables().iter().map(|name| {
            let default = DEFAULT_NAMES.contains(&name.as_str()).then(|| py.import("builtins")?.getattr(name));
            Ok(Variable { name: PyString::intern(py, name).unbind(), default: default.transpose()?.map(Bound::unbind) })
        });
        let variables = variables.collect::<PyResult<_>>()?;
        _ = self.0.set(Arc::new(Compiled { has_calls: program.script.has_calls(), program, source, variables }));
        Ok(())
    }

    fn _share(&self, other: &Self) -> PyResult<()> {
        other.compiled().map(|compiled| _ = self.0.set(Arc::clone(compiled)))
    }

    fn _layout(&self) -> PyResult<String> {
        let text = unlimited().format(&self.compiled()?.source).map_err(to_python)?;
        Ok(String::from_utf8_lossy(text.trim_ascii_end()).into())
    }

    fn _listing(&self) -> PyResult<String> {
        Ok(self.compiled()?.program.script.disassemble())
    }
}

impl Evaluator {
    #[inline]
    fn compiled(&self) -> PyResult<&Arc<Compiled>> {
        self.0.get().ok_or_else(|| PyRuntimeError::new_err("the expression has not been compiled"))
    }
}

struct Environment<'a, 'py> {
    py: Python<'py>,
    mapping: Option<&'a Bound<'py, PyAny>>,
    /// The same, if it can be read ahead. Any mapping but a plain dict can see its look-ups.
    unwatched: Option<&'a Bound<'py, PyDict>>,
    variables: &'a [Variable],
}

impl<'py> Names<'py> for Environment<'_, 'py> {
    const COMPUTES: bool = true;

    #[inline]
    fn peek(&self, variable: usize) -> Option<Bound<'py, PyAny>> {
        self.unwatched?.get_item(self.variables[variable].name.bind(self.py)).ok()?
    }

    fn read(&self, variable: usize) -> PyResult<Bound<'py, PyAny>> {
        let Variable { name, default } = &self.variables[variable];
        match (self.mapping, default) {
            (Some(mapping), None) => mapping.get_item(name),
            // Asking first keeps a `defaultdict` from making up a value for `str`.
            (Some(mapping), Some(_)) if mapping.contains(name)? => mapping.get_item(name),
            (_, Some(default)) => Ok(default.bind(self.py).clone()),
            (None, None) => Err(PyKeyError::new_err(name.clone_ref(self.py))),
        }
    }
}
