//! All that a script can reach outside its context. The defaults give it nothing.

use crate::{
    fault::{ErrorKind, Fault, Result},
    operator::{BinaryOperator, UnaryOperator, spelled_enum},
    program::Program,
    runtime::Runtime,
    value::Value,
};
use alloc::sync::Arc;

spelled_enum! {
    /// How a script uses a name that the host may provide.
    Role {
        /// computed on each read.
        Variable = "variable",
        /// in an expression.
        Function = "function",
        /// a statement of pyi.
        Command = "command",
        /// a statement of eve.
        Action = "action",
        /// a custom operator of eve.
        Operator = "operator",
    }
}

/// Something that a library asks of a host's object. Names are text values.
#[derive(Clone, Copy, Debug)]
pub enum Request<'a> {
    /// Read a field.
    Field(Value),
    /// Write a field: its name and value.
    SetField(Value, Value),
    /// Call the named method.
    Method(Value, &'a [Value]),
    /// Call the object itself.
    Call(&'a [Value]),
    /// Apply an operator, indexing included, with the object on the left.
    Binary(BinaryOperator, Value),
    /// Apply an operator with the object on the right.
    Reflected(BinaryOperator, Value),
    /// Apply an operator other than `!`.
    Unary(UnaryOperator),
    /// Take a slice: start, stop and step, each of which may be none.
    Slice([Value; 3]),
    /// Run the named command with an argument.
    Command(Value, Value),
    /// Say, as a bool, whether that command could run.
    CanCommand(Value, Value),
    /// Give its truth as a bool. An object that has no answer is true.
    Truth,
    /// Give its length.
    Length,
    /// Give its text, as Python's `str` does.
    Text,
    /// Give its text, as Python's `repr` does.
    Representation,
    /// Give the name of its type.
    TypeName,
}

/// The embedding side of a run.
#[allow(unused_variables)]
pub trait Host {
    /// The host's number for a name. It is asked once for each program and context, before the run.
    fn resolve(&self, role: Role, name: &[u8]) -> Option<u32> {
        None
    }

    /// Calls a function, or reads a computed variable. A fault of kind [`ErrorKind::Suspended`] suspends the run.
    fn call(&self, runtime: &mut Runtime<'_>, function: u32, arguments: &[Value]) -> Result<Value> {
        Ok(Value::NONE)
    }

    /// Serves a request to one of the host's objects, or with `None` to the context's own object, as `exec` makes.
    /// Gives `None` where the object does not support it.
    fn request(&self, runtime: &mut Runtime<'_>, object: Option<Value>, request: Request<'_>) -> Result<Option<Value>> {
        Ok(None)
    }

    /// Takes what a script prints.
    fn write(&self, bytes: &[u8]) -> Result<()> {
        Ok(())
    }

    /// Whether [`warn`](Self::warn) does anything, so that a warning is worth its message.
    fn wants_warnings(&self) -> bool {
        false
    }

    /// Takes a soft failure. Returning it as the error ends the run.
    fn warn(&self, runtime: &Runtime<'_>, warning: Fault) -> Result<()> {
        Ok(())
    }

    /// Microseconds since 1970 in UTC.
    fn now(&self) -> i64 {
        0
    }

    /// The seconds by which local time is ahead of UTC now.
    fn utc_offset(&self) -> i32 {
        0
    }

    /// Sixty-four random bits.
    fn random(&self) -> u64 {
        0
    }

    /// Waits, or suspends the run.
    fn sleep(&self, runtime: &mut Runtime<'_>, microseconds: u64) -> Result<()> {
        Ok(())
    }

    /// Compiles more code in the running program's language: the text of fscript's `eval`, or the file that a template
    /// includes, given its name and that of the including file. The VM caches the result.
    fn compile(&self, runtime: &mut Runtime<'_>, text: &[u8], origin: &[u8]) -> Result<Arc<Program>> {
        Err(Fault::new(ErrorKind::Format, "this build cannot compile at run time"))
    }
}
