//! What firmware offers to scripts, and the values that pass between them.

use crate::error::{Error, Result};
use core::cell::RefCell;
use pentad_vm::{self as vm, Fault, Heap, Kind, Role, Runtime};

/// A value as firmware sees it. Text is borrowed, so nothing is allocated to pass one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// Python's `None` and fscript's `undefined`.
    None,
    /// True or false.
    Bool(bool),
    /// An integer of any of fscript's types.
    Int(i64),
    /// A double.
    Float(f64),
    /// Bytes that are normally UTF-8.
    Text(&'a [u8]),
    /// Anything else, such as a list or an integer beyond `i64`. Given to a script, it is none.
    Other,
}

impl<'a> Value<'a> {
    pub(super) fn of(heap: &'a Heap, value: &'a vm::Value) -> Self {
        match value.kind() {
            Kind::None | Kind::Unset => Self::None,
            Kind::Bool(truth) => Self::Bool(truth),
            Kind::Int(number) => Self::Int(number),
            Kind::Float(number) => Self::Float(number),
            _ => heap.text(value).map_or(Self::Other, Self::Text),
        }
    }

    pub(super) fn store(self, heap: &mut Heap) -> vm::Result<vm::Value> {
        Ok(match self {
            Self::None | Self::Other => vm::Value::NONE,
            Self::Bool(truth) => vm::Value::bool(truth),
            Self::Int(number) => vm::Value::int(number),
            Self::Float(number) => vm::Value::float(number),
            Self::Text(text) => heap.new_text(text)?,
        })
    }
}

/// What a script passed to a function of the [`Host`].
#[derive(Clone, Copy)]
pub struct Arguments<'a> {
    heap: &'a Heap,
    values: &'a [vm::Value],
}

impl<'a> Arguments<'a> {
    /// The argument at an index from 0, if there are that many.
    pub fn get(self, index: usize) -> Option<Value<'a>> {
        self.values.get(index).map(|value| Value::of(self.heap, value))
    }

    /// Every argument.
    pub fn iter(self) -> impl ExactSizeIterator<Item = Value<'a>> {
        self.values.iter().map(move |value| Value::of(self.heap, value))
    }
}

impl core::fmt::Debug for Arguments<'_> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.debug_list().entries(self.iter()).finish()
    }
}

/// All that a script can reach outside its context. The defaults give it nothing.
#[allow(unused_variables)]
pub trait Host {
    /// The host's number for a variable that is computed on each read, such as a sensor. eve's `$x` is named `x`.
    fn variable(&self, name: &[u8]) -> Option<u32> {
        None
    }

    /// The host's number for a function, which also serves as an action or operator in eve and a statement in pyi.
    fn function(&self, name: &[u8]) -> Option<u32> {
        None
    }

    /// Calls the function with this number, or with no arguments reads the variable. An error ends the run.
    fn call(&mut self, number: u32, arguments: Arguments<'_>) -> Result<Value<'_>> {
        Ok(Value::None)
    }

    /// Runs the command of fscript's `exec`, and says whether it did.
    fn command(&mut self, name: &[u8], argument: Value<'_>) -> bool {
        false
    }

    /// Takes a line that a script prints, with its line end.
    fn print(&mut self, line: &[u8]) {}

    /// Takes one of fscript's soft failures. Returning it as the error ends the run.
    fn warn(&mut self, warning: Error) -> Result<()> {
        Ok(())
    }

    /// Microseconds since 1970.
    fn now(&mut self) -> i64 {
        0
    }

    /// Sixty-four random bits.
    fn random(&mut self) -> u64 {
        0
    }
}

/// A host that offers nothing.
impl Host for () {}

/// The VM's view of a host. No method of a host can reach the VM, so it is never borrowed twice.
pub(super) struct Adapter<'a>(RefCell<&'a mut dyn Host>);

impl<'a> Adapter<'a> {
    pub fn new(host: &'a mut dyn Host) -> Self {
        Self(RefCell::new(host))
    }
}

impl vm::Host for Adapter<'_> {
    fn resolve(&self, role: Role, name: &[u8]) -> Option<u32> {
        let host = self.0.borrow();
        if role == Role::Variable { host.variable(name) } else { host.function(name) }
    }

    fn call(&self, runtime: &mut Runtime<'_>, function: u32, values: &[vm::Value]) -> vm::Result<vm::Value> {
        let host = &mut *self.0.borrow_mut();
        host.call(function, Arguments { heap: &runtime.heap, values }).map_err(|Error(it)| it)?.store(&mut runtime.heap)
    }

    #[cfg(feature = "fscript")]
    fn request(
        &self,
        runtime: &mut Runtime<'_>,
        _: Option<vm::Value>,
        request: vm::Request<'_>,
    ) -> vm::Result<Option<vm::Value>> {
        let vm::Request::Command(name, argument) = request else { return Ok(None) };
        let (name, argument) = (runtime.heap.text(&name).unwrap_or_default(), Value::of(&runtime.heap, &argument));
        Ok(Some(vm::Value::bool(self.0.borrow_mut().command(name, argument))))
    }

    fn write(&self, bytes: &[u8]) -> vm::Result<()> {
        self.0.borrow_mut().print(bytes);
        Ok(())
    }

    fn wants_warnings(&self) -> bool {
        true
    }

    fn warn(&self, _: &Runtime<'_>, warning: Fault) -> vm::Result<()> {
        self.0.borrow_mut().warn(Error(warning)).map_err(|Error(fault)| fault)
    }

    fn now(&self) -> i64 {
        self.0.borrow_mut().now()
    }

    fn random(&self) -> u64 {
        self.0.borrow_mut().random()
    }
}
