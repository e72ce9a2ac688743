//! The sandbox: the engine, its scripts and its contexts, which `pentad.Engine` wraps.

use crate::{
    data::{Budget, to_object, to_tuple},
    error::{LIMITS, describe, to_python},
    run::{call_back, run, sleep},
};
use pentad::{Call, Language, Source, Value};
use pyo3::{
    exceptions::{PyKeyError, PyRuntimeError, PyValueError},
    prelude::*,
};
use std::{
    collections::HashMap,
    path::PathBuf,
    sync::{Mutex, MutexGuard, PoisonError, TryLockError},
};

/// Declarations and limits.
#[pyclass(module = "pentad._native", frozen)]
pub struct Engine(Mutex<pentad::Engine>);

impl Engine {
    /// A copy, so that no lock is held while Python code runs.
    fn get(&self) -> pentad::Engine {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

#[pymethods]
impl Engine {
    #[new]
    fn new(
        limits: HashMap<String, u64>,
        include_folders: Vec<PathBuf>,
        encoding: Option<&str>,
        on_output: Py<PyAny>,
        on_warning: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let mut engine = pentad::Engine::new();
        for (limit, name) in LIMITS {
            limits.get(name).into_iter().for_each(|&value| _ = engine.set_limit(limit, value));
        }
        include_folders.into_iter().for_each(|folder| _ = engine.include_folder(folder));
        if let Some(encoding) = encoding {
            engine.encoding(encoding).map_err(misuse)?;
        }
        if let Some(handler) = on_warning {
            engine.on_warning(move |warning| call_back(|py| handler.call1(py, (describe(py, warning)?,)).map(drop)));
        }
        engine.match_cron().on_sleep(sleep);
        engine.on_output(move |line| call_back(|py| on_output.call1(py, (String::from_utf8_lossy(line),)).map(drop)));
        Ok(Self(Mutex::new(engine)))
    }

    fn declare(&self, kind: &str, name: &str, callback: Py<PyAny>) {
        let mut engine = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let budget = Budget::of(&engine);
        let body = move |call: &mut Call| {
            let arguments = call.arguments()?;
            call_back(|py| budget.copy(&callback.bind(py).call1(to_tuple(py, &arguments)?)?))
        };
        match kind {
            "computed" => engine.computed(name, body),
            "operator" => engine.operator(name, body),
            _ => engine.function(name, body),
        };
    }

    fn compile(&self, language: &str, name: &str, text: &str) -> PyResult<Script> {
        let source = Source::new(language.parse().map_err(misuse)?, name, text);
        self.get().compile_source(&source).map(Script).map_err(to_python)
    }

    fn compile_file(&self, py: Python<'_>, path: PathBuf, language: Option<&str>) -> PyResult<Script> {
        let (engine, language) = (self.get(), language.map(str::parse::<Language>).transpose().map_err(misuse)?);
        py.detach(|| engine.compile_source(&engine.read(path, language)?)).map(Script).map_err(to_python)
    }

    fn context(&self) -> Context {
        Context(Mutex::new(self.get().context()))
    }
}

/// The exception for a wrong argument.
fn misuse(error: pentad::Error) -> PyErr {
    PyValueError::new_err(error.help().map_or_else(|| error.to_string(), |help| format!("{error}; {help}")))
}

/// A compiled script.
#[pyclass(module = "pentad._native", frozen)]
pub struct Script(pentad::Script);

#[pymethods]
impl Script {
    #[getter]
    fn language(&self) -> &'static str {
        self.0.language().name()
    }
}

/// One user's variables.
#[pyclass(module = "pentad._native", frozen)]
pub struct Context(Mutex<pentad::Context>);

impl Context {
    /// Waiting could only end in a deadlock, since the holder needs the GIL or is this very thread.
    fn lock(&self) -> PyResult<MutexGuard<'_, pentad::Context>> {
        self.0.try_lock().or_else(|error| match error {
            TryLockError::Poisoned(poisoned) => Ok(poisoned.into_inner()),
            TryLockError::WouldBlock => Err(PyRuntimeError::new_err(
                "this context is running a script; a callback or another thread needs a context of its own",
            )),
        })
    }
}

#[pymethods]
impl Context {
    fn get<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let value = self.lock()?.get::<Value>(name);
        to_object(py, &value.map_err(to_python)?.ok_or_else(|| PyKeyError::new_err(name.to_owned()))?)
    }

    fn has(&self, name: &str) -> PyResult<bool> {
        self.lock()?.get::<()>(name).map(|value| value.is_some()).map_err(to_python)
    }

    fn set(&self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let mut context = self.lock()?;
        let value = Budget::of(context.engine()).copy(value)?;
        context.set(name, value).map_err(to_python)
    }

    fn remove(&self, name: &str) -> PyResult<()> {
        self.lock()?.remove(name).map_err(to_python)
    }

    fn names(&self) -> PyResult<Vec<String>> {
        self.lock()?.names().map_err(to_python)
    }

    fn run<'py>(&self, py: Python<'py>, script: &Script) -> PyResult<Bound<'py, PyAny>> {
        let value = run(py, &mut *self.lock()?, &script.0);
        to_object(py, &value.map_err(to_python)?)
    }
}
