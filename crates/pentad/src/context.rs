//! A context: one user's variables, and the running of scripts on them.

use crate::{
    bridge::{Attachments, Bridge},
    engine::Engine,
    error::{Error, Position, Result},
    language::Language,
    script::Script,
    value::{FromValue, Object, ToValue, Value, load_variable},
};
use alloc::{boxed::Box, string::String, sync::Arc, vec::Vec};
use core::{
    any::Any,
    sync::atomic::{AtomicBool, AtomicU32, Ordering},
};
use pentad_vm::{self as vm, ErrorKind, Library, Machine, Outcome, Runtime};

/// One user's variables and state. It runs any number of scripts, one at a time, and stays usable after any error.
///
/// Running a script again allocates nothing beyond what the script itself builds. A context is `Send`.
pub struct Context {
    machine: Machine,
    attachments: Attachments,
    /// The script of the run that [`start`](Self::start) began.
    started: Option<Script>,
    /// How many of the engine's values have been copied in.
    values_copied: usize,
    /// Whether the engine may have changed since the machine last saw it.
    is_stale: bool,
    id: u32,
}

/// A variable of one context, resolved once so that a hot loop need not look its name up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    slot: u32,
    context: u32,
}

/// How far a run has come; see [`Context::resume`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Progress<T = Value> {
    /// The run is over, with this result.
    Done(T),
    /// The slice of steps is used up.
    Paused,
    /// A host function returned [`Error::suspend`].
    Suspended,
}

/// Stops a context's run from another thread; see [`Context::interrupter`].
#[derive(Clone, Debug)]
pub struct Interrupter(Arc<AtomicBool>);

impl Interrupter {
    /// Ends the current run, or if there is none the next, with [`ErrorKind::Interrupted`].
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Takes back an interrupt that no run has seen yet.
    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

impl Engine {
    /// A new context, with the declarations and limits that the engine has now.
    pub fn context(&self) -> Context {
        static NEXT_ID: AtomicU32 = AtomicU32::new(0);
        Context {
            machine: Machine::new(self.0.limits),
            attachments: Attachments::new(self.clone()),
            started: None,
            values_copied: 0,
            is_stale: true,
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
        }
    }

    /// Compiles a script and runs it once in a new context.
    ///
    /// ```
    /// use pentad::{Engine, Language};
    ///
    /// assert_eq!(Engine::new().eval::<i64>(Language::Sel, "6 * 7")?, 42);
    /// # Ok::<(), pentad::Error>(())
    /// ```
    #[cfg(feature = "compiler")]
    pub fn eval<T: FromValue>(&self, language: Language, text: &str) -> Result<T> {
        self.context().evaluate(&self.compile(language, text)?)
    }
}

impl core::fmt::Debug for Context {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.debug_struct("Context").field("memory", &self.memory()).finish_non_exhaustive()
    }
}

/// Variables.
impl Context {
    /// Writes a variable. eve's `$x` is named `x`.
    pub fn set(&mut self, name: &str, value: impl ToValue) -> Result<()> {
        let variable = self.variable(name)?;
        self.bind(variable, value)
    }

    /// Reads a variable, if it has a value.
    pub fn get<T: FromValue>(&mut self, name: &str) -> Result<Option<T>> {
        self.access(|runtime| load_variable(runtime, name))
    }

    /// Takes the value from a variable.
    pub fn remove(&mut self, name: &str) -> Result<()> {
        let variable = self.variable(name)?;
        self.unbind(variable)
    }

    /// Puts every variable back as it was in a new context. Handles stay valid.
    pub fn clear(&mut self) {
        self.machine.state.variables.clear();
        (self.values_copied, self.is_stale) = (0, self.is_stale || !self.engine().0.values.is_empty());
    }

    /// The names of the variables that have a value.
    pub fn names(&mut self) -> Result<Vec<String>> {
        self.access(|runtime| {
            let names = runtime.variables.entries(&runtime.heap);
            Ok(names.filter_map(|(name, _)| Some(String::from_utf8_lossy(runtime.heap.text(&name)?).into())).collect())
        })
    }

    /// A handle to a variable, which need not have a value yet.
    pub fn variable(&mut self, name: &str) -> Result<Variable> {
        let slot = self.access(|runtime| {
            let vm::State { heap, variables, .. } = &mut **runtime;
            variables.declare(heap, name.as_bytes())
        })?;
        Ok(Variable { slot, context: self.id })
    }

    /// Writes a variable through its handle. Numbers, bools and text of up to 14 bytes take a few nanoseconds.
    #[inline]
    pub fn bind(&mut self, variable: Variable, value: impl ToValue) -> Result<()> {
        let slot = self.slot(variable)?;
        let Some(value) = value.immediate() else { return self.store(slot, &value) };
        self.machine.state.variables.set(slot, value);
        Ok(())
    }

    #[inline(never)]
    fn store(&mut self, slot: u32, value: &impl ToValue) -> Result<()> {
        self.access(|runtime| value.store(&mut runtime.heap).map(|value| runtime.variables.set(slot, value)))
    }

    /// Takes the value from a variable through its handle.
    #[inline]
    pub fn unbind(&mut self, variable: Variable) -> Result<()> {
        let slot = self.slot(variable)?;
        self.machine.state.variables.set(slot, vm::Value::UNSET);
        Ok(())
    }

    /// Gives `target` the value of `source`, sharing a list or map instead of copying it. This is how a hot loop
    /// switches between records that it has prepared in variables of their own.
    #[inline]
    pub fn assign(&mut self, target: Variable, source: Variable) -> Result<()> {
        let (source, target) = (self.slot(source)?, self.slot(target)?);
        let variables = &mut self.machine.state.variables;
        variables.set(target, variables.get(source));
        Ok(())
    }

    #[inline]
    fn slot(&mut self, variable: Variable) -> Result<u32> {
        if variable.context == self.id && !self.is_stale { Ok(variable.slot) } else { self.check_handle(variable) }
    }

    #[cold]
    fn check_handle(&mut self, variable: Variable) -> Result<u32> {
        if variable.context != self.id {
            return Err(Error::new(ErrorKind::Usage, "this variable handle belongs to another context"));
        }
        self.refresh().map(|()| variable.slot)
    }

    fn access<T>(&mut self, work: impl FnMut(&mut Runtime<'_>) -> vm::Result<T>) -> Result<T> {
        self.refresh()?;
        self.machine
            .access(&Bridge { attachments: &self.attachments, script: None }, &Library::EMPTY, work)
            .map_err(Error)
    }
}

/// The host's side.
impl Context {
    /// The declarations and limits of this context.
    pub fn engine(&self) -> &Engine {
        &self.attachments.engine
    }

    /// The same, to change for this context alone: a private function, its own output sink, other limits.
    ///
    /// ```
    /// use pentad::{Engine, Language};
    ///
    /// let engine = Engine::new();
    /// let script = engine.compile(Language::Fscript, "secret() + 1")?;
    /// let mut context = engine.context();
    /// context.engine_mut().function("secret", || 41);
    /// assert_eq!(context.evaluate::<i64>(&script)?, 42);
    /// assert_eq!(engine.context().evaluate::<i64>(&script)?, 1);
    /// # Ok::<(), pentad::Error>(())
    /// ```
    pub fn engine_mut(&mut self) -> &mut Engine {
        self.is_stale = true;
        &mut self.attachments.engine
    }

    /// Keeps something for host functions to reach through [`Call::data`](crate::Call::data).
    pub fn set_data(&mut self, data: impl Any + Send) {
        *self.attachments.data.get_mut() = Some(Box::new(data));
    }

    /// What was given to [`set_data`](Self::set_data), if it is a `T`.
    pub fn data<T: Any>(&mut self) -> Option<&mut T> {
        self.attachments.data.get_mut().as_deref_mut()?.downcast_mut()
    }

    /// Sets the object whose [commands](Object::command) fscript's `exec` runs.
    pub fn set_object(&mut self, object: Arc<dyn Object>) {
        self.attachments.object = Some(object);
    }

    #[inline]
    fn refresh(&mut self) -> Result<()> {
        if self.is_stale { self.take_declarations() } else { Ok(()) }
    }

    #[cold]
    fn take_declarations(&mut self) -> Result<()> {
        let (bridge, declarations) =
            (Bridge { attachments: &self.attachments, script: None }, &self.attachments.engine.0);
        self.machine.set_limits(declarations.limits);
        self.machine.forget_host();
        for (name, value) in declarations.values.iter().skip(self.values_copied) {
            let copy = |runtime: &mut Runtime<'_>| {
                value.store(&mut runtime.heap).and_then(|it| runtime.set_variable(name.as_bytes(), it))
            };
            self.machine.access(&bridge, &Library::EMPTY, copy).map_err(Error)?;
        }
        (self.values_copied, self.is_stale) = (declarations.values.len(), false);
        Ok(())
    }
}

/// Running.
impl Context {
    /// Runs a script to its end and gives its value: an expression's result, fscript's last value, a template's text,
    /// and otherwise none.
    #[inline]
    pub fn run(&mut self, script: &Script) -> Result<Value> {
        self.evaluate(script)
    }

    /// As [`run`](Self::run), giving the value as a `T`. With `()`, the value is not even looked at.
    #[inline]
    pub fn evaluate<T: FromValue>(&mut self, script: &Script) -> Result<T> {
        let value = self.run_to_end(script)?;
        self.result(script, value)
    }

    /// Runs a template and lends its text, which is not copied and need not be UTF-8.
    ///
    /// ```
    /// use pentad::{Engine, Language};
    ///
    /// let engine = Engine::new();
    /// let template = engine.compile(Language::Template, "movej({{ target }}, v={{ speed }})")?;
    /// let mut context = engine.context();
    /// context.set("target", "home")?;
    /// context.set("speed", 2)?;
    /// assert_eq!(context.render(&template)?, b"movej(home, v=2)");
    /// # Ok::<(), pentad::Error>(())
    /// ```
    pub fn render(&mut self, template: &Script) -> Result<&[u8]> {
        if template.language() != Language::Template {
            return Err(Error::new(ErrorKind::Usage, "only a template can be rendered"));
        }
        self.run_to_end(template).map(|_| self.machine.state.output())
    }

    /// Begins a run that [`resume`](Self::resume) carries out in slices. A run that is not over is abandoned.
    ///
    /// ```
    /// use pentad::{Engine, Error, Language, Progress};
    ///
    /// let mut engine = Engine::new();
    /// engine.function("ask", || Err::<(), _>(Error::suspend()));
    /// let mut context = engine.context();
    /// context.start(&engine.compile(Language::Fscript2, "repeat_times(5000) {} ask() + 1")?)?;
    /// let result: i64 = loop {
    ///     match context.resume(1000)? {
    ///         Progress::Done(result) => break result,
    ///         Progress::Suspended => context.provide(41)?,
    ///         _ => { /* other work */ }
    ///     }
    /// };
    /// assert_eq!(result, 42);
    /// # Ok::<(), pentad::Error>(())
    /// ```
    pub fn start(&mut self, script: &Script) -> Result<()> {
        self.refresh()?;
        self.started = Some(script.clone());
        self.machine
            .start(&script.program, &Bridge { attachments: &self.attachments, script: Some(script) })
            .map_err(Error)
    }

    /// Goes on with the run for about `steps` steps. It pauses between instructions, so one long operation overshoots.
    /// Variables may be read and written between slices, and the step limit applies to the run as a whole.
    pub fn resume<T: FromValue>(&mut self, steps: u64) -> Result<Progress<T>> {
        self.refresh()?;
        let script = self.started.take().ok_or_else(|| Error::new(ErrorKind::Usage, "there is no run to resume"))?;
        let outcome = self.machine.resume(&Bridge { attachments: &self.attachments, script: Some(&script) }, steps);
        let progress = match outcome.map_err(|fault| self.explain(fault, &script))? {
            Outcome::Finished(value) => return self.result(&script, value).map(Progress::Done),
            Outcome::Paused => Progress::Paused,
            Outcome::Suspended => Progress::Suspended,
        };
        self.started = Some(script);
        Ok(progress)
    }

    /// Gives the result of the host function that suspended the run. Without this, the call gives none.
    pub fn provide(&mut self, value: impl ToValue) -> Result<()> {
        let value = self.access(|runtime| value.store(&mut runtime.heap))?;
        self.machine.provide(value).map_err(Error)
    }

    /// Where a paused or suspended run is.
    pub fn position(&self) -> Option<Position> {
        self.machine.location().map(Position)
    }

    /// A handle with which another thread can stop this context's runs.
    pub fn interrupter(&mut self) -> Interrupter {
        Interrupter(Arc::clone(self.machine.interrupt_flag()))
    }

    /// Sets a function that a long run calls every so often on its own thread, and that interrupts it by giving true.
    #[doc(hidden)]
    pub fn set_watcher(&mut self, watcher: fn() -> bool) {
        self.machine.set_watcher(watcher);
    }

    /// The steps that the current or the last run has taken.
    pub fn steps(&self) -> u64 {
        self.machine.steps()
    }

    /// The bytes that count towards the memory limit now, garbage included.
    pub fn memory(&self) -> usize {
        self.machine.state.heap.used()
    }

    /// Frees garbage now, and so drops the host's objects that scripts no longer hold. It also happens by itself.
    pub fn collect_garbage(&mut self) {
        self.machine.collect();
    }

    #[inline(always)]
    fn run_to_end(&mut self, script: &Script) -> Result<vm::Value> {
        self.refresh()?;
        let outcome =
            self.machine.run(&script.program, &Bridge { attachments: &self.attachments, script: Some(script) });
        outcome.map_err(|fault| self.explain(fault, script))
    }

    #[inline]
    fn result<T: FromValue>(&mut self, script: &Script, value: vm::Value) -> Result<T> {
        if script.program.library().dialect == vm::Dialect::Template {
            return self.rendered();
        }
        T::from_immediate(value).map_or_else(|| self.load_result(script, value), Ok)
    }

    fn load_result<T: FromValue>(&mut self, script: &Script, value: vm::Value) -> Result<T> {
        let bridge = Bridge { attachments: &self.attachments, script: Some(script) };
        self.machine.inspect_result(&bridge, value, T::load).map_err(Error)
    }

    fn rendered<T: FromValue>(&mut self) -> Result<T> {
        let direct = T::from_output(self.machine.state.output()).or_else(|| T::from_immediate(vm::Value::EMPTY_TEXT));
        direct.map_or_else(
            || {
                self.access(|runtime| {
                    let text = runtime.output().to_vec();
                    runtime.heap.new_text(text).and_then(|text| T::load(runtime, text))
                })
            },
            Ok,
        )
    }

    #[cold]
    fn explain(&self, mut fault: vm::Fault, script: &Script) -> Error {
        // A file that is compiled during the run is refused before its first byte, so the place to show is its include.
        if fault.span == Some(vm::Span::default()) && script.language() == Language::Template && !fault.trace.is_empty()
        {
            let vm::Location { source, span } = fault.trace.remove(0);
            (fault.source, fault.span) = (Some(source), Some(span));
        }
        #[cfg(feature = "tools")]
        self.attachments.recorder.abandon(self.engine().0.listener.as_deref());
        Error(self.attachments.suggest(fault, &self.machine.state, script.program.library()))
    }
}
