//! The runs behind `pentad.pyinterpreter`.

use crate::{
    data::{Lent, scalar, to_object, to_tuple},
    error::{carried, describe, to_python},
    operator,
    run::{call_back, run},
    world::unlimited,
};
use pentad::{
    Call, Error, ErrorKind, Language, Limit, Object, Operation, Result, Source, Type, Value, internal::Switches,
};
use pyo3::{
    IntoPyObjectExt,
    exceptions::{PyException, PyRecursionError},
    prelude::*,
    types::{PyBool, PyBytes, PyFloat, PyInt, PyString, PyTuple},
};
use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

/// How deep in one another the tuples of a value may lie.
const TUPLE_DEPTH: usize = 256;

/// One run of a script, which can be asked to stop.
#[pyclass(module = "pentad._native", frozen)]
pub struct Sequence {
    is_stopped: Arc<AtomicBool>,
}

#[pymethods]
impl Sequence {
    #[new]
    fn new() -> Self {
        Self { is_stopped: Arc::default() }
    }

    /// Ends the run before its next line.
    fn stop(&self) {
        self.is_stopped.store(true, Ordering::Relaxed);
    }

    /// Runs the script, and gives its own error if it has one. What a callback raises is raised.
    ///
    /// A command gives the reason why it refuses its arguments, or `None` once it has run.
    #[expect(clippy::too_many_arguments)]
    #[pyo3(signature = (text, *, variables, functions, commands, on_line, on_statement, max_steps))]
    fn run<'py>(
        &self,
        py: Python<'py>,
        text: &[u8],
        variables: Vec<(String, Bound<'_, PyAny>)>,
        functions: Vec<(String, Py<PyAny>)>,
        commands: Vec<(String, usize, Py<PyAny>)>,
        on_line: Option<Py<PyAny>>,
        on_statement: Option<Py<PyAny>>,
        max_steps: Option<u64>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let mut engine = unlimited();
        engine.set_limit(Limit::Steps, max_steps.unwrap_or(u64::MAX));
        for (name, object) in variables {
            match lend(&object, 0)? {
                // Unlike a value, this is known to the compiler, so an object can hide `math` or a builtin.
                object @ Value::Object(_) => engine.computed(&name, move || object.clone()),
                value => engine.value(&name, value),
            };
        }
        for (name, function) in functions {
            // A function would serve as a statement too.
            engine.command(&name, &[], || Err::<(), _>(Error::new(ErrorKind::UnknownFunction, "this is no command")));
            engine.function(&name, move |call: &mut Call| {
                let arguments = call.arguments()?;
                evaluate(|py| function.bind(py).call1(to_tuple(py, &arguments)?))
            });
        }
        for (name, count, command) in commands {
            engine.command(&name, &vec![&[Type::Any][..]; count], move |call: &mut Call| {
                let arguments = call.arguments()?;
                let refusal = call_back(|py| command.bind(py).call1(to_tuple(py, &arguments)?)?.extract())?;
                Option::map_or(refusal, Ok(()), |refusal: String| Err(Error::new(ErrorKind::Usage, refusal)))
            });
        }
        let is_stopped = Arc::clone(&self.is_stopped);
        engine.function("@line", move |line: usize| match &on_line {
            _ if is_stopped.load(Ordering::Relaxed) => Ok(true),
            Some(callback) => call_back(|py| callback.call1(py, (line.saturating_sub(1),)).map(|_| false)),
            None => Ok(false),
        });
        engine.function("@statement", move |is_var: bool| {
            on_statement.iter().try_for_each(|callback| call_back(|py| callback.call1(py, (is_var,)).map(drop)))
        });
        let switches = Switches { line_hooks: true, ..Switches::default() };
        let script = engine.compile_source(&Source::new(Language::Pyi, "script", text).with_switches(switches));
        let outcome = script.and_then(|script| run::<()>(py, &mut engine.context(), &script));
        outcome.err().map(|error| carried(py, &error).map_or_else(|| describe(py, error), Err)).transpose()
    }
}

/// A file's bytes without a byte-order mark, and in UTF-8 if they were UTF-16.
#[pyfunction]
pub fn decode_file(name: &str, bytes: &[u8]) -> PyResult<Vec<u8>> {
    unlimited().read_text(name, bytes).map_err(to_python)
}

/// Where each word of a line starts and ends, in characters.
#[pyfunction]
pub fn split_line(line: &str) -> Vec<(usize, usize)> {
    let (mut offset, mut characters) = (0, 0);
    let mut advance = |to: u32| {
        characters += line.get(offset..to as usize).map_or(0, |passed| passed.chars().count());
        offset = to as usize;
        characters
    };
    pentad::internal::split_line(line.as_bytes()).iter().map(|word| (advance(word.start), advance(word.end))).collect()
}

/// Copies what cannot change and is exactly one of the engine's types, and lends anything else.
fn lend(object: &Bound<'_, PyAny>, depth: usize) -> PyResult<Value> {
    if let Ok(tuple) = object.cast_exact::<PyTuple>() {
        if depth == TUPLE_DEPTH {
            return Err(PyRecursionError::new_err("the tuple is nested too deeply"));
        }
        return tuple.iter().map(|item| lend(&item, depth + 1)).collect::<PyResult<_>>().map(Value::Tuple);
    }
    let is_plain = object.is_none()
        || object.is_exact_instance_of::<PyBool>()
        || object.is_exact_instance_of::<PyInt>()
        || object.is_exact_instance_of::<PyFloat>()
        || object.is_exact_instance_of::<PyString>()
        || object.is_exact_instance_of::<PyBytes>();
    if is_plain && let Ok(Some(value)) = scalar(object) {
        return Ok(value);
    }
    Ok(Value::object(Lent { type_name: object.get_type().name()?.to_string(), object: object.clone().unbind() }))
}

/// Runs Python code for an expression, in which an ordinary exception is the script's error.
fn evaluate(work: impl FnOnce(Python<'_>) -> PyResult<Bound<'_, PyAny>>) -> Result<Value> {
    call_back(|py| match work(py).and_then(|result| lend(&result, 0)) {
        Err(error) if error.is_instance_of::<PyException>(py) => {
            Ok(Err(Error::new(ErrorKind::Value, error.value(py).to_string())))
        }
        result => result.map(Ok),
    })?
}

impl Lent {
    fn answer(
        &self,
        work: impl for<'py> FnOnce(&Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>>,
    ) -> Result<Option<Value>> {
        evaluate(|py| work(self.object.bind(py))).map(Some)
    }
}

impl Object for Lent {
    fn type_name(&self) -> &str {
        &self.type_name
    }

    fn field(&self, name: &str) -> Result<Option<Value>> {
        self.answer(|object| object.getattr(name))
    }

    /// The engine asks for special methods too, and has its own answer where one is missing.
    fn call_method(&self, name: &str, arguments: &[Value]) -> Result<Option<Value>> {
        if name.starts_with("__") && !call_back(|py| self.object.bind(py).hasattr(name))? {
            return Ok(None);
        }
        self.answer(|object| match name {
            "__iter__" => object.py().get_type::<PyTuple>().call1((object,)),
            _ => object.call_method1(name, to_tuple(object.py(), arguments)?),
        })
    }

    fn index(&self, key: &Value) -> Result<Option<Value>> {
        self.operate(Operation::Binary("[]", key))
    }

    fn operate(&self, operation: Operation<'_>) -> Result<Option<Value>> {
        self.answer(|object| {
            let py = object.py();
            match operation {
                Operation::Call(arguments) => object.call1(to_tuple(py, arguments)?),
                Operation::Binary(operator, other) => operator::binary(operator, object, &to_object(py, other)?),
                Operation::Reflected(operator, other) => operator::binary(operator, &to_object(py, other)?, object),
                Operation::Unary(operator) => operator::unary(operator, object),
                Operation::Slice(bounds) => operator::slice(object, to_tuple(py, bounds)?),
                Operation::Truth => object.is_truthy()?.into_bound_py_any(py),
                Operation::Length => object.len()?.into_bound_py_any(py),
                Operation::Text => object.str()?.into_bound_py_any(py),
                _ => object.repr()?.into_bound_py_any(py),
            }
        })
    }
}
