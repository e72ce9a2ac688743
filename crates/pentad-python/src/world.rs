//! Python's objects as the world of a live script, in which attributes, items, calls and operators are Python's own.

use crate::{
    data::{exactly, integer_from_bytes},
    error::{carried, carry},
    operator,
    shared::Shared,
};
use pentad::{
    Error, ErrorKind, Limit, Result, Source,
    internal::{BinaryOperator, LiveScript, Plain, Runner, UnaryOperator, World},
};
use pyo3::{
    IntoPyObjectExt,
    exceptions::{
        PyAttributeError, PyIndexError, PyMemoryError, PyOverflowError, PyRecursionError, PyTypeError, PyValueError,
        PyZeroDivisionError,
    },
    ffi,
    prelude::*,
    types::{PyBool, PyDict, PyFloat, PyInt, PyString, PyTuple},
};

type Object = Py<PyAny>;

/// No longer text fits in one of the engine's values, so it is not worth encoding.
const SHORT_TEXT: usize = 14;

/// Where a script's names lead.
pub trait Names<'py> {
    /// Whether the script has operators of the engine, which then needs the values of numbers and text.
    const COMPUTES: bool;

    /// See [`World::peek`].
    fn peek(&self, _variable: usize) -> Option<Bound<'py, PyAny>> {
        None
    }

    /// See [`World::read`].
    fn read(&self, variable: usize) -> PyResult<Bound<'py, PyAny>>;

    /// Whether this run must find functions before it evaluates their arguments, so that it needs a machine of its own.
    fn is_strict(&self) -> bool {
        false
    }

    /// Whether a function stands for a variable, and so takes none of its arguments.
    fn is_variable(&self, _function: usize) -> bool {
        false
    }

    /// See [`World::find`].
    fn find(&self, _function: usize) -> PyResult<Bound<'py, PyAny>> {
        Err(PyTypeError::new_err("this language has no actions or operators"))
    }
}

/// A compiled script, with a machine that is ready to run it.
pub struct Program {
    pub script: LiveScript,
    runner: Shared<Runner<Object>>,
}

/// An engine for the drop-ins, which like the originals count no steps.
pub fn unlimited() -> pentad::Engine {
    let mut engine = pentad::Engine::new();
    engine.set_limit(Limit::Steps, u64::MAX);
    engine
}

impl Program {
    /// Compiles a script of eve or sel.
    pub fn new(source: &Source) -> Result<Self> {
        let script = LiveScript::new(&unlimited(), source)?;
        Ok(Self { runner: Shared::new(Runner::new(&script)?), script })
    }

    /// Runs the script. If a callback or another thread is running it already, this run gets a machine of its own.
    #[inline]
    pub fn run<'py>(&self, py: Python<'py>, names: impl Names<'py>) -> PyResult<Object> {
        let world = Objects { py, names };
        let result = match self.runner.borrow(py).filter(|_| !world.names.is_strict()) {
            Some(mut runner) => runner.run(&self.script, &world),
            None => self.run_beside(&world),
        };
        result.map_err(|error| to_builtin(py, &error))
    }

    #[cold]
    fn run_beside(&self, world: &impl World<Object = Object>) -> Result<Object> {
        Runner::new(&self.script)?.run(&self.script, world)
    }
}

/// The exception that Python raises where the engine gives this error.
#[cold]
pub fn to_builtin(py: Python<'_>, error: &Error) -> PyErr {
    let message = error.message().to_owned();
    carried(py, error).unwrap_or_else(|| match error.kind() {
        ErrorKind::Type | ErrorKind::Arguments => PyTypeError::new_err(message),
        ErrorKind::Index => PyIndexError::new_err(message),
        ErrorKind::ZeroDivision => PyZeroDivisionError::new_err(message),
        ErrorKind::Overflow | ErrorKind::Limit(Limit::IntegerBits) => PyOverflowError::new_err(message),
        ErrorKind::Limit(Limit::Nesting) => PyRecursionError::new_err(message),
        ErrorKind::Limit(_) => PyMemoryError::new_err(message),
        _ => PyValueError::new_err(message),
    })
}

struct Objects<'py, N> {
    py: Python<'py>,
    names: N,
}

#[inline]
fn answer(result: PyResult<Bound<'_, PyAny>>) -> Result<Object> {
    result.map(Bound::unbind).map_err(carry)
}

impl<'py, N: Names<'py>> World for Objects<'py, N> {
    type Object = Object;

    /// A subclass may have operators of its own, so only the exact types count.
    #[inline(always)]
    fn plain<'a>(&'a self, object: &'a Object) -> Option<Plain<'a>> {
        let object = object.bind(self.py);
        if let Some(truth) = exactly::<PyBool>(object) {
            Some(Plain::Bool(truth.is_true()))
        } else if !N::COMPUTES {
            None
        } else if let Some(number) = exactly::<PyFloat>(object) {
            Some(Plain::Float(number.value()))
        } else if let Some(number) = exactly::<PyInt>(object) {
            number.extract().ok().map(Plain::Int)
        } else if let Some(text) = exactly::<PyString>(object) {
            text.len().ok().filter(|&length| length <= SHORT_TEXT)?;
            text.to_str().ok().map(|text| Plain::Text(text.as_bytes()))
        } else {
            None
        }
    }

    #[inline]
    fn make(&self, value: Plain<'_>) -> Result<Object> {
        answer(match value {
            Plain::None => return Ok(self.py.None()),
            Plain::Bool(truth) => truth.into_bound_py_any(self.py),
            Plain::Int(number) => number.into_bound_py_any(self.py),
            Plain::BigInt(bytes) => integer_from_bytes(self.py, bytes),
            Plain::Float(number) => number.into_bound_py_any(self.py),
            Plain::Text(text) => PyString::from_bytes(self.py, text).map(Bound::into_any),
        })
    }

    fn make_name(&self, name: &str) -> Object {
        PyString::intern(self.py, name).into_any().unbind()
    }

    #[inline]
    fn release(&self, object: Object) {
        object.drop_ref(self.py);
    }

    #[inline]
    fn peek(&self, variable: usize) -> Option<Object> {
        self.names.peek(variable).map(Bound::unbind)
    }

    fn read(&self, variable: usize) -> Result<Object> {
        answer(self.names.read(variable))
    }

    fn is_found_first(&self, function: usize) -> bool {
        self.names.is_strict() && !self.names.is_variable(function)
    }

    fn find(&self, function: usize) -> Result<Object> {
        answer(self.names.find(function))
    }

    #[inline(always)]
    fn apply<'a>(&self, function: usize, mut arguments: impl ExactSizeIterator<Item = &'a Object>) -> Result<Object> {
        let callee = self.names.find(function).map_err(carry)?;
        if self.names.is_variable(function) {
            answer(callee.call0())
        } else if arguments.len() == 2
            && let (Some(left), Some(right)) = (arguments.next(), arguments.next())
        {
            let result = operator::without_call(&callee, left.bind(self.py), right.bind(self.py));
            answer(result.unwrap_or_else(|| call_with_few(&callee, [Some(left), Some(right), None])))
        } else {
            self.call(callee.as_unbound(), arguments)
        }
    }

    fn truth(&self, object: &Object) -> Result<bool> {
        object.is_truthy(self.py).map_err(carry)
    }

    fn unary(&self, operator: UnaryOperator, operand: &Object) -> Result<Object> {
        answer(operator::unary(operator.spelling(), operand.bind(self.py)))
    }

    fn binary(&self, operator: BinaryOperator, left: &Object, right: &Object) -> Result<Object> {
        answer(operator::binary(operator.spelling(), left.bind(self.py), right.bind(self.py)))
    }

    fn slice(&self, object: &Object, [start, stop, step]: [&Object; 3]) -> Result<Object> {
        answer(operator::slice(object.bind(self.py), (start, stop, step)))
    }

    /// A dict that lacks the attribute gives its item of that name, as everywhere in sel.
    #[inline(always)]
    fn attribute(&self, object: &Object, name: &Object) -> Result<Object> {
        let (object, name) = (object.bind(self.py), name.bind(self.py));
        let name = name.cast_exact::<PyString>().map_err(|error| carry(error.into()))?;
        if let Some(dict) = exactly::<PyDict>(object)
            && !name.to_str().is_ok_and(may_be_attribute_of_dict)
            && let Ok(Some(item)) = dict.get_item(name)
        {
            return Ok(item.unbind());
        }
        object.getattr(name).map(Bound::unbind).or_else(|error| answer(item_instead(object, name, error)))
    }

    #[inline]
    fn call<'a>(&self, callee: &Object, mut arguments: impl ExactSizeIterator<Item = &'a Object>) -> Result<Object> {
        let callee = callee.bind(self.py);
        answer(match arguments.len() {
            0 => callee.call0(),
            1..=3 => call_with_few(callee, [arguments.next(), arguments.next(), arguments.next()]),
            _ => PyTuple::new(self.py, arguments).and_then(|arguments| callee.call1(arguments)),
        })
    }
}

#[cold]
fn item_instead<'py>(
    object: &Bound<'py, PyAny>,
    name: &Bound<'py, PyAny>,
    error: PyErr,
) -> PyResult<Bound<'py, PyAny>> {
    match object.cast::<PyDict>() {
        Ok(dict) if error.is_instance_of::<PyAttributeError>(object.py()) => dict.get_item(name)?.ok_or(error),
        _ => Err(error),
    }
}

/// Calls without building a tuple, which in the stable ABI of Python 3.10 only this function of the C API can.
#[inline]
#[expect(unsafe_code)]
fn call_with_few<'py>(callee: &Bound<'py, PyAny>, arguments: [Option<&Object>; 3]) -> PyResult<Bound<'py, PyAny>> {
    let end = std::ptr::null_mut::<ffi::PyObject>();
    let [first, second, third] = arguments.map(|argument| argument.map_or(end, Py::as_ptr));
    // SAFETY: `callee` proves that the thread is attached. Each pointer is a borrowed live object up to the first null,
    // which ends the list. The result is a new reference, or null with an exception set.
    unsafe {
        let result = ffi::PyObject_CallFunctionObjArgs(callee.as_ptr(), first, second, third, end);
        Bound::from_owned_ptr_or_err(callee.py(), result)
    }
}

/// Asking Python for an attribute that is missing builds an exception, which takes ten times as long as the look-up.
fn may_be_attribute_of_dict(name: &str) -> bool {
    name.starts_with("__")
        || matches!(
            name,
            "clear"
                | "copy"
                | "fromkeys"
                | "get"
                | "items"
                | "keys"
                | "pop"
                | "popitem"
                | "setdefault"
                | "update"
                | "values"
        )
}
