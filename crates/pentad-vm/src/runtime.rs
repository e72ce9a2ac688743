//! What a library or host function works with while it runs.

use crate::{
    bytecode::Operand,
    fault::{Fault, Result},
    heap::{Buffer, Heap},
    host::{Host, Request, Role},
    library::Library,
    limits::Limits,
    program::Program,
    source::Location,
    value::Value,
    variables::Variables,
};
use alloc::vec::Vec;

/// The part of a context that functions can reach.
pub struct State {
    /// Memory, limits and the step counter.
    pub heap: Heap,
    /// The variables.
    pub variables: Variables,
    /// A value for the library's own use, none at the start of each run: fscript's last error, a template's includes.
    pub notes: Value,
    /// A template's text so far, or the line being printed. Its capacity is counted and kept between runs.
    pub(crate) output: Vec<u8>,
}

impl State {
    /// A context without variables.
    pub fn new(limits: Limits) -> Self {
        Self { heap: Heap::new(limits), variables: Variables::new(), notes: Value::NONE, output: Vec::new() }
    }

    /// What the run has added to its output and not printed.
    pub fn output(&self) -> &[u8] {
        &self.output
    }

    /// Adds to the output.
    #[inline]
    pub fn append_output(&mut self, bytes: &[u8]) -> Result<()> {
        self.heap.reserve(&mut self.output, bytes.len())?;
        self.heap.charge_bytes(bytes.len())?;
        self.output.extend_from_slice(bytes);
        Ok(())
    }

    /// Changes the output. What was added is charged, and taken back if `edit` fails.
    #[inline]
    pub fn edit_output(&mut self, edit: impl FnOnce(&Heap, &mut Buffer) -> Result<()>) -> Result<()> {
        let (length, capacity) = (self.output.len(), self.output.capacity());
        let mut buffer = self.heap.buffer_from(core::mem::take(&mut self.output));
        let result = edit(&self.heap, &mut buffer);
        self.output = self.heap.keep_buffer(buffer, capacity);
        if result.is_err() {
            self.output.truncate(length);
        }
        result.and_then(|()| self.heap.charge_bytes(self.output.len().saturating_sub(length)))
    }
}

/// A context together with its host, for the length of one instruction. It dereferences to the [`State`].
pub struct Runtime<'a> {
    pub(crate) state: &'a mut State,
    pub(crate) host: &'a dyn Host,
    /// The rules of the running language.
    pub library: &'static Library,
    pub(crate) program: Option<&'a Program>,
    pub(crate) position: usize,
    /// The variable being read, while it is.
    pub(crate) operand: Option<Operand>,
    /// Set once the host has seen something of this instruction, which must then not run again.
    pub(crate) is_committed: bool,
    /// Set where a suspension would leave the instruction waiting only for its result.
    pub(crate) can_suspend: bool,
}

impl<'a> Runtime<'a> {
    /// A runtime outside any program, for folding constants and for converting values.
    pub fn new(state: &'a mut State, host: &'a dyn Host, library: &'static Library) -> Self {
        Self {
            state,
            host,
            library,
            program: None,
            position: 0,
            operand: None,
            is_committed: false,
            can_suspend: false,
        }
    }

    /// The host, for its clock and random source.
    pub fn host(&self) -> &'a dyn Host {
        self.host
    }

    /// Where in the source the running instruction comes from, if the program knows.
    pub fn location(&self) -> Option<Location> {
        self.program?.location(self.position, self.operand)
    }

    /// Reads a variable by name, computed ones included.
    pub fn variable(&mut self, name: &[u8]) -> Result<Option<Value>> {
        let stored = self.variables.find(&self.heap, name)?.map(|slot| self.variables.get(slot));
        match (stored.filter(|value| !value.is_unset()), self.host) {
            (None, host) => host.resolve(Role::Variable, name).map(|source| self.call_host(source, &[])).transpose(),
            (value, _) => Ok(value),
        }
    }

    /// Writes a variable by name. [`Value::UNSET`] removes it.
    pub fn set_variable(&mut self, name: &[u8], value: Value) -> Result<()> {
        let State { heap, variables, .. } = &mut *self.state;
        let slot = variables.declare(heap, name)?;
        variables.set(slot, value);
        Ok(())
    }

    /// Calls a function of the host.
    pub fn call_host(&mut self, function: u32, arguments: &[Value]) -> Result<Value> {
        self.is_committed = true;
        self.host.call(self, function, arguments)
    }

    /// Calls any value.
    pub fn call(&mut self, callee: Value, arguments: &[Value]) -> Result<Value> {
        match callee.kind() {
            crate::Kind::Function(function) => self.call_host(function, arguments),
            _ => (self.library.call)(self, callee, arguments),
        }
    }

    /// Judges a condition.
    #[inline]
    pub fn truth(&mut self, value: Value) -> Result<bool> {
        match value.kind() {
            crate::Kind::Bool(truth) => Ok(truth),
            _ => (self.library.truth)(self, value),
        }
    }

    /// Asks something of a [`Kind::Foreign`](crate::Kind::Foreign). Gives `None` where it does not support that.
    pub fn request(&mut self, object: Value, request: Request<'_>) -> Result<Option<Value>> {
        self.is_committed = true;
        self.host.request(self, Some(object), request)
    }

    /// Asks something of the context's own object, if the host gave one.
    pub fn request_of_context(&mut self, request: Request<'_>) -> Result<Option<Value>> {
        self.is_committed = true;
        self.host.request(self, None, request)
    }

    /// Waits, or suspends the run.
    pub fn sleep(&mut self, microseconds: u64) -> Result<()> {
        self.is_committed = true;
        self.host.sleep(self, microseconds)
    }

    /// Hands the output to the host and empties it.
    pub fn print_output(&mut self) -> Result<()> {
        self.is_committed = true;
        let result = self.host.write(&self.output);
        self.output.clear();
        result
    }

    /// Reports a soft failure, which a strict host turns into the error.
    pub fn warn(&mut self, warning: impl FnOnce() -> Fault) -> Result<()> {
        if self.host.wants_warnings() { self.deliver(warning()) } else { Ok(()) }
    }

    fn deliver(&mut self, mut warning: Fault) -> Result<()> {
        if let Some(Location { source, span }) = self.location() {
            (warning.source, warning.span) = (Some(source), Some(span));
        }
        self.host.warn(self, warning)
    }
}

impl core::ops::Deref for Runtime<'_> {
    type Target = State;

    #[inline]
    fn deref(&self) -> &State {
        self.state
    }
}

impl core::ops::DerefMut for Runtime<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut State {
        self.state
    }
}
