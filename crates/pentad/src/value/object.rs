//! Objects that a host shares with scripts.

use super::Value;
use crate::error::Result;
use core::any::Any;

/// An object of the host with fields, methods, indexing and commands. Scripts reach only what it implements.
///
/// Each method gives `None` where the object has no such member, and the script's language decides what that means.
///
/// ```
/// use pentad::{Engine, Language, Object, Result, Value};
///
/// struct Tank(f64);
///
/// impl Object for Tank {
///     fn field(&self, name: &str) -> Result<Option<Value>> {
///         Ok((name == "level").then_some(Value::Float(self.0)))
///     }
/// }
///
/// let mut engine = Engine::new();
/// engine.value("tank", Value::object(Tank(0.75)));
/// assert!(engine.eval::<bool>(Language::Sel, "tank.level > 0.5")?);
/// # Ok::<(), pentad::Error>(())
/// ```
#[allow(unused_variables)]
pub trait Object: Any + Send + Sync {
    /// What messages call its type.
    fn type_name(&self) -> &str {
        "object"
    }

    /// Reads a field.
    fn field(&self, name: &str) -> Result<Option<Value>> {
        Ok(None)
    }

    /// Writes a field, and says whether it could.
    fn set_field(&self, name: &str, value: Value) -> Result<bool> {
        Ok(false)
    }

    /// Calls a method.
    fn call_method(&self, name: &str, arguments: &[Value]) -> Result<Option<Value>> {
        Ok(None)
    }

    /// Reads `object[key]`.
    fn index(&self, key: &Value) -> Result<Option<Value>> {
        Ok(None)
    }

    /// Runs a command, for fscript's `exec`.
    fn command(&self, name: &str, argument: &Value) -> Result<Option<Value>> {
        Ok(None)
    }

    /// Whether a command could run now, for fscript's `can_exec`.
    fn can_command(&self, name: &str, argument: &Value) -> Result<bool> {
        Ok(false)
    }

    /// Does one of the rarer things that sel and pyi can ask of a value.
    fn operate(&self, operation: Operation<'_>) -> Result<Option<Value>> {
        Ok(None)
    }
}

/// What [`Object::operate`] is asked to do. Operators are given as Python spells them.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Operation<'a> {
    /// `object(arguments)`
    Call(&'a [Value]),
    /// `object operator other`
    Binary(&'static str, &'a Value),
    /// `other operator object`, when `other` had no answer.
    Reflected(&'static str, &'a Value),
    /// `operator object`
    Unary(&'static str),
    /// `object[start:stop:step]`; a part left out is none.
    Slice(&'a [Value; 3]),
    /// Its truth, as a bool. Without an answer it is true.
    Truth,
    /// Its length, as an integer.
    Length,
    /// Its text, as Python's `str` gives.
    Text,
    /// Its text, as Python's `repr` gives.
    Repr,
}

impl core::fmt::Debug for dyn Object {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(formatter, "<{}>", self.type_name())
    }
}

/// Objects are equal when they are the same one.
impl PartialEq for dyn Object {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::addr_eq(self, other)
    }
}
