//! Copies plain data between Python and the engine.

use crate::{error::to_python, version::Version};
use pentad::{BigInt, Error, ErrorKind, Limit, Object, Value};
use pyo3::{
    IntoPyObjectExt,
    exceptions::PyTypeError,
    intern,
    prelude::*,
    types::{IntoPyDict, PyBool, PyByteArray, PyBytes, PyDict, PyFloat, PyInt, PyList, PyMapping, PyString, PyTuple},
};
use std::any::Any;

/// A Python object that a script of pyi may use.
pub struct Lent {
    pub object: Py<PyAny>,
    pub type_name: String,
}

/// What is left for one copy. Data that holds itself, or one list many times over, runs out of it.
#[derive(Clone, Copy)]
pub struct Budget {
    depth: u64,
    bytes: u64,
}

impl Budget {
    /// As much as an engine's limits allow.
    pub fn of(engine: &pentad::Engine) -> Self {
        Self { depth: engine.limit(Limit::Nesting), bytes: engine.limit(Limit::Memory) }
    }

    /// Copies an object. One of a subclass, such as an `IntEnum`, counts as its base.
    pub fn copy(mut self, object: &Bound<'_, PyAny>) -> PyResult<Value> {
        self.value(object)
    }

    fn value(&mut self, object: &Bound<'_, PyAny>) -> PyResult<Value> {
        let Some(value) = scalar(object)? else {
            self.depth = self.depth.checked_sub(1).ok_or_else(|| exhausted(Limit::Nesting, "nested too deeply"))?;
            let container = self.container(object)?;
            self.depth += 1;
            return self.spend(0).map(|()| container);
        };
        self.spend(match &value {
            Value::Text(text) => text.len(),
            Value::Bytes(bytes) => bytes.len(),
            Value::BigInt(number) => number.as_le_bytes().len(),
            _ => 0,
        })?;
        Ok(value)
    }

    fn spend(&mut self, bytes: usize) -> PyResult<()> {
        /// What any value takes in a context.
        const VALUE_SIZE: u64 = 16;
        let left = self.bytes.checked_sub(VALUE_SIZE + bytes as u64);
        left.map(|left| self.bytes = left).ok_or_else(|| exhausted(Limit::Memory, "too large"))
    }

    fn container(&mut self, object: &Bound<'_, PyAny>) -> PyResult<Value> {
        if let Ok(list) = object.cast::<PyList>() {
            list.iter().map(|item| self.value(&item)).collect::<PyResult<_>>().map(Value::List)
        } else if let Ok(tuple) = object.cast::<PyTuple>() {
            tuple.iter().map(|item| self.value(&item)).collect::<PyResult<_>>().map(Value::Tuple)
        } else if let Ok(mapping) = object.cast::<PyMapping>() {
            let entries = mapping.items()?.into_iter().map(|entry| {
                let (key, value) = entry.extract()?;
                Ok((self.value(&key)?, self.value(&value)?))
            });
            entries.collect::<PyResult<_>>().map(Value::Map)
        } else {
            Err(PyTypeError::new_err(format!(
                "a script cannot be given an object of type '{}': it takes None, bool, int, float, str, bytes, \
                 Version, and lists, tuples and mappings of those",
                object.get_type().name()?
            )))
        }
    }
}

fn exhausted(limit: Limit, fault: &str) -> PyErr {
    to_python(Error::new(ErrorKind::Limit(limit), format!("the data for the script is {fault}")))
}

/// The value of an object that holds no other.
pub fn scalar(object: &Bound<'_, PyAny>) -> PyResult<Option<Value>> {
    Ok(Some(if object.is_none() {
        Value::None
    } else if let Ok(truth) = object.cast::<PyBool>() {
        Value::Bool(truth.is_true())
    } else if let Ok(number) = object.cast::<PyInt>() {
        number.extract().map(Value::Int).or_else(|_| big_integer(number).map(Value::BigInt))?
    } else if let Ok(text) = object.cast::<PyString>() {
        Value::Text(text.to_str()?.into())
    } else if let Ok(number) = object.cast::<PyFloat>() {
        Value::Float(number.value())
    } else if let Ok(bytes) = object.cast::<PyBytes>() {
        Value::Bytes(bytes.as_bytes().into())
    } else if let Ok(bytes) = object.cast::<PyByteArray>() {
        Value::Bytes(bytes.to_vec())
    } else if let Ok(version) = object.cast::<Version>() {
        Value::Version(version.get().0)
    } else {
        return Ok(None);
    }))
}

fn signed(py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
    [(intern!(py, "signed"), true)].into_py_dict(py)
}

fn big_integer(number: &Bound<'_, PyInt>) -> PyResult<BigInt> {
    let length = number.call_method0("bit_length")?.extract::<usize>()? / 8 + 1;
    let bytes = number.call_method("to_bytes", (length, "little"), Some(&signed(number.py())?))?;
    Ok(BigInt::from_le_bytes(bytes.extract()?))
}

/// The integer with this little-endian two's complement form.
pub fn integer_from_bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyAny>> {
    py.get_type::<PyInt>().call_method("from_bytes", (PyBytes::new(py, bytes), "little"), Some(&signed(py)?))
}

/// The object for a value. The engine has held its depth and size to the limits.
pub fn to_object<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Bool(truth) => truth.into_bound_py_any(py),
        Value::Int(number) => number.into_bound_py_any(py),
        Value::BigInt(number) => integer_from_bytes(py, number.as_le_bytes()),
        Value::Float(number) => number.into_bound_py_any(py),
        Value::Text(text) | Value::Opaque(text) => text.into_bound_py_any(py),
        Value::Bytes(bytes) => PyBytes::new(py, bytes).into_bound_py_any(py),
        Value::List(items) => to_objects(py, items)?.into_bound_py_any(py),
        Value::Tuple(items) => to_tuple(py, items)?.into_bound_py_any(py),
        Value::Map(entries) => {
            let dict = PyDict::new(py);
            entries.iter().try_for_each(|(key, value)| dict.set_item(to_object(py, key)?, to_object(py, value)?))?;
            dict.into_bound_py_any(py)
        }
        Value::Version(version) => Version(*version).into_bound_py_any(py),
        Value::Object(object) => lent(&**object).into_bound_py_any(py),
        _ => Ok(py.None().into_bound(py)),
    }
}

fn lent(object: &dyn Object) -> Option<&Py<PyAny>> {
    (object as &dyn Any).downcast_ref::<Lent>().map(|lent| &lent.object)
}

fn to_objects<'py>(py: Python<'py>, values: &[Value]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    values.iter().map(|value| to_object(py, value)).collect()
}

/// The tuple of some values, as a call takes its arguments.
pub fn to_tuple<'py>(py: Python<'py>, values: &[Value]) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(py, to_objects(py, values)?)
}

/// The object as a `T`, unless it is of a subclass. A cast that fails builds an error, so the type is tested first.
#[inline(always)]
pub fn exactly<'a, 'py, T: pyo3::PyTypeInfo>(object: &'a Bound<'py, PyAny>) -> Option<&'a Bound<'py, T>> {
    if object.is_exact_instance_of::<T>() { object.cast_exact().ok() } else { None }
}
