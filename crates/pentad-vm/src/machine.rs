//! One context's machine: it starts, pauses, resumes and ends runs, and collects garbage between instructions.

mod nested;
mod step;

#[cfg(feature = "fast")]
use crate::fast::{self, Exit, Surroundings};
use crate::{
    IS_COMPLETE,
    activation::{Activation, extend_registers},
    bytecode::{Instruction, damaged},
    failure::Failure,
    fault::{ErrorKind, Fault, Result},
    host::Host,
    library::Library,
    limits::{Limit, Limits},
    link::Links,
    program::Program,
    runtime::{Runtime, State},
    source::Location,
    value::Value,
};
use alloc::{boxed::Box, sync::Arc};
use core::sync::atomic::AtomicBool;
use nested::Nested;
use step::{Flow, Step};

/// An error names at most this many of the calls that led to it.
const TRACE_LENGTH: usize = 32;

/// How a stretch of a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The run is over. The value lives until the machine is next used.
    Finished(Value),
    /// The slice of steps is used up.
    Paused,
    /// A function of the host suspended the run.
    Suspended,
}

/// What came of some instructions: an outcome, a failure, or nothing yet.
type Progress = Result<Option<Outcome>, Failure>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Idle,
    Running,
    Suspended,
}

/// Runs programs, one at a time, over one set of variables.
pub struct Machine {
    /// The heap and the variables.
    pub state: State,
    /// The running program, or the last one, whose variables are still resident.
    current: Option<Activation>,
    links: Links,
    nested: Option<Box<Nested>>,
    status: Status,
    /// Whether the host's names have changed since the links were made.
    is_stale: bool,
}

impl Machine {
    /// A machine without variables. It allocates nothing yet.
    pub fn new(limits: Limits) -> Self {
        let (state, links) = (State::new(limits), Links::default());
        Self { state, current: None, links, nested: None, status: Status::Idle, is_stale: false }
    }

    /// The flag that ends the current or the next run when set. The run that it ends clears it.
    pub fn interrupt_flag(&mut self) -> &Arc<AtomicBool> {
        self.state.heap.meter.interrupt.get_or_insert_default()
    }

    /// Sets a function that a long run calls every so often, and that interrupts it by giving true.
    pub fn set_watcher(&mut self, watcher: fn() -> bool) {
        self.state.heap.meter.watcher = Some(watcher);
    }

    /// The steps of the current or the last run.
    pub fn steps(&self) -> u64 {
        self.state.heap.meter.used()
    }

    /// Changes the limits, for a paused run too.
    pub fn set_limits(&mut self, limits: Limits) {
        self.state.heap.limits = limits;
        self.state.heap.schedule_collection(0);
    }

    /// Makes the next run ask the host for its names again.
    pub fn forget_host(&mut self) {
        self.is_stale = true;
    }

    /// Where a paused or suspended run is.
    pub fn location(&self) -> Option<Location> {
        self.current
            .as_ref()
            .filter(|_| self.status != Status::Idle)
            .and_then(|it| it.program.location(it.position, None))
    }

    /// Works on the context between instructions or runs, at no charge in steps. As in an instruction, `work` runs again
    /// after a collection if memory is short, and values that it does not store die with it.
    pub fn access<T>(
        &mut self,
        host: &dyn Host,
        library: &'static Library,
        mut work: impl FnMut(&mut Runtime<'_>) -> Result<T>,
    ) -> Result<T> {
        self.unmetered(|machine| work(&mut Runtime::new(&mut machine.state, host, library)))
    }

    /// Works on the value of the run that has just finished. This counts towards the run's limits, since the script
    /// decides how much work it is.
    pub fn inspect_result<T>(
        &mut self,
        host: &dyn Host,
        value: Value,
        work: impl FnOnce(&mut Runtime<'_>, Value) -> Result<T>,
    ) -> Result<T> {
        let current = self.current.as_ref().ok_or_else(damaged)?;
        let mut runtime = current.runtime(&mut self.state, host);
        work(&mut runtime, value).map_err(|fault| Failure::of(fault, &runtime).fault)
    }

    fn unmetered<T>(&mut self, mut work: impl FnMut(&mut Self) -> Result<T>) -> Result<T> {
        let meter = core::mem::take(&mut self.state.heap.meter);
        let steps = core::mem::replace(&mut self.state.heap.limits.steps, u64::MAX);
        let mut must_collect = self.state.heap.wants_collection();
        let result = loop {
            if must_collect {
                self.collect();
            }
            match work(self) {
                Err(fault) if fault.kind == ErrorKind::Limit(Limit::Memory) && !must_collect => must_collect = true,
                result => break result,
            }
        };
        (self.state.heap.meter, self.state.heap.limits.steps) = (meter, steps);
        result
    }

    /// Runs a program to its end. The value lives until the machine is next used.
    #[inline(always)]
    pub fn run(&mut self, program: &Arc<Program>, host: &dyn Host) -> Result<Value> {
        // Returned in a `Result`, the value would be copied in one wide move, which stalls on the two that wrote it.
        let mut value = Value::NONE;
        self.run_into(program, host, &mut value).map(|()| value.copied())
    }

    /// A short script that is run again and again ends within one sprint, so that is all that is inline.
    #[inline(always)]
    fn run_into(&mut self, program: &Arc<Program>, host: &dyn Host, result: &mut Value) -> Result<()> {
        #[cfg(feature = "fast")]
        if self.is_ready_for(program)
            && let (Some(current), None, false) = (&mut self.current, &self.nested, self.state.heap.wants_collection())
            && self.state.heap.meter.begin(self.state.heap.limits.steps)
        {
            current.restart(&mut self.state);
            let mut around = Surroundings::new(&mut self.state, current, host);
            // If a function of the host panics, the next run must not find the machine ready.
            self.status = Status::Running;
            fast::run(&mut around);
            if let (Exit::Finished(value), fuel @ 1..) = (&around.exit, around.state.heap.meter.fuel.get_mut()) {
                (*result, *fuel, self.status) = (value.copied(), *fuel - 1, Status::Idle);
                return Ok(());
            }
            let exit = around.exit;
            return self.run_after_sprint(exit, host, result);
        }
        self.run_from_start(program, host, result)
    }

    #[cfg(feature = "fast")]
    #[inline(never)]
    fn run_after_sprint(&mut self, exit: Exit, host: &dyn Host, result: &mut Value) -> Result<()> {
        let progress = self.after_sprint(exit, host);
        self.run_on(progress, host, result)
    }

    #[inline(never)]
    fn run_from_start(&mut self, program: &Arc<Program>, host: &dyn Host, result: &mut Value) -> Result<()> {
        self.start(program, host)?;
        let allowed = self.state.heap.meter.allow(u64::MAX, self.state.heap.limits.steps);
        self.run_on(allowed.map(|()| None).map_err(Failure::from), host, result)
    }

    fn run_on(&mut self, progress: Progress, host: &dyn Host, result: &mut Value) -> Result<()> {
        let Outcome::Finished(value) = self.drive(progress, host)? else {
            return Err(
                self.fail(Fault::new(ErrorKind::Suspended, "the host suspended a run that it did not start in slices"))
            );
        };
        *result = value;
        Ok(())
    }

    /// Begins a run, abandoning any that is not over. [`resume`](Self::resume) carries it out.
    pub fn start(&mut self, program: &Arc<Program>, host: &dyn Host) -> Result<()> {
        self.state.heap.meter.reset();
        if !self.is_ready_for(program) {
            self.switch_to(program, host)?;
        }
        self.current.iter_mut().for_each(|current| current.restart(&mut self.state));
        self.status = Status::Running;
        Ok(())
    }

    /// Whether a program is the last that ran, and can run again as it is linked.
    #[inline(always)]
    fn is_ready_for(&self, program: &Arc<Program>) -> bool {
        let is_resident = self.current.as_ref().is_some_and(|current| Arc::ptr_eq(&current.program, program));
        is_resident && !self.is_stale && self.status == Status::Idle
    }

    fn switch_to(&mut self, program: &Arc<Program>, host: &dyn Host) -> Result<()> {
        self.abandon();
        if let Some(last) = self.current.take() {
            self.retire(last);
        }
        if core::mem::take(&mut self.is_stale) && IS_COMPLETE {
            self.links.prune(&mut self.state.heap, true);
            self.nested.iter_mut().for_each(|nested| nested.cache.clear());
        }
        self.state.variables.registers.clear();
        self.unmetered(|machine| {
            machine.current = Some(machine.activate(program, host, 0, 0)?);
            machine.current.iter().for_each(|current| current.move_in(&mut machine.state));
            Ok(())
        })
    }

    fn activate(&mut self, program: &Arc<Program>, host: &dyn Host, bottom: usize, depth: usize) -> Result<Activation> {
        extend_registers(&mut self.state, bottom + usize::from(program.image.frame_size))?;
        let link = self.links.take(program, &mut self.state, host, depth > 0)?;
        Ok(Activation::new(Arc::clone(program), link, bottom, depth))
    }

    fn retire(&mut self, mut activation: Activation) {
        activation.move_out(&mut self.state);
        activation.drop_frames(&mut self.state);
        self.links.put(&activation.program, activation.link, &mut self.state.heap);
    }

    /// Ends the innermost nested program and makes the one that waits for it current. False if there is none.
    fn leave_nested(&mut self) -> bool {
        if !IS_COMPLETE {
            return false;
        }
        let Some(outer) = self.nested.as_mut().and_then(|nested| nested.waiting.pop()) else { return false };
        if let Some(inner) = self.current.take() {
            self.retire(inner);
        }
        self.current.insert(outer).move_in(&mut self.state);
        true
    }

    /// Ends the run, if there is one, and gives back what it held. The variables keep their values.
    pub fn abandon(&mut self) {
        if core::mem::replace(&mut self.status, Status::Idle) == Status::Idle {
            return;
        }
        while self.leave_nested() {}
        let Some(current) = &mut self.current else { return };
        current.drop_frames(&mut self.state);
        let State { heap, variables, output, notes } = &mut self.state;
        let capacity = variables.registers.capacity();
        variables.registers.truncate(current.top());
        variables.registers.shrink_to_fit();
        variables.registers[current.program.image.resident.into()..].fill(Value::NONE);
        heap.release(
            (capacity - variables.registers.capacity()) * size_of::<Value>() + core::mem::take(output).capacity(),
        );
        *notes = Value::NONE;
    }

    /// Gives the result of the call that suspended the run.
    pub fn provide(&mut self, value: Value) -> Result<()> {
        if self.status != Status::Suspended {
            return Err(Fault::new(ErrorKind::Usage, "no call is waiting for a value"));
        }
        self.status = Status::Running;
        self.complete_instruction(value)
    }

    /// Ends the current instruction with a result that came from elsewhere.
    fn complete_instruction(&mut self, result: Value) -> Result<()> {
        let current = self.current.as_mut().ok_or_else(damaged)?;
        let instruction = current.program.image.instruction(current.position).ok_or_else(damaged)?;
        self.state.variables.registers[current.base + instruction.a.index()] = result;
        current.position += instruction.length();
        Ok(())
    }

    /// Runs for about `slice` steps. A suspended call whose value was not [provided](Self::provide) gives none.
    pub fn resume(&mut self, host: &dyn Host, slice: u64) -> Result<Outcome> {
        match self.status {
            Status::Running => {}
            Status::Suspended => self.provide(Value::NONE)?,
            Status::Idle => return Err(Fault::new(ErrorKind::Usage, "there is no run to resume")),
        }
        let steps = self.state.heap.limits.steps;
        let allowed = self.state.heap.meter.allow(slice, steps);
        self.drive(allowed.map(|()| None).map_err(Failure::from), host)
    }

    /// Goes on from some progress until the run ends or stops.
    fn drive(&mut self, mut progress: Progress, host: &dyn Host) -> Result<Outcome> {
        loop {
            match progress.or_else(|failure| self.recover(failure, host)) {
                Ok(None) => progress = self.advance(host),
                Ok(Some(outcome)) => return Ok(outcome),
                Err(fault) => return Err(self.fail(fault)),
            }
        }
    }

    /// Goes on after a failed instruction, if a collection makes room for it or it only suspended the run.
    #[cold]
    fn recover(&mut self, mut failure: Failure, host: &dyn Host) -> Result<Option<Outcome>> {
        if failure.can_retry && failure.fault.kind == ErrorKind::Limit(Limit::Memory) {
            self.collect();
            if !self.state.heap.is_nearly_full() {
                match self.step(host) {
                    Ok(outcome) => return Ok(outcome),
                    Err(again) => failure = again,
                }
            }
        }
        if failure.can_suspend && failure.fault.kind == ErrorKind::Suspended {
            self.status = Status::Suspended;
            return Ok(Some(Outcome::Suspended));
        }
        Err(failure.fault)
    }

    /// Runs one instruction, after as many as the fast loop can.
    fn advance(&mut self, host: &dyn Host) -> Progress {
        if self.state.heap.wants_collection() {
            self.collect();
        }
        if self.state.heap.meter.wants_pause() {
            return Ok(Some(Outcome::Paused));
        }
        #[cfg(feature = "fast")]
        if let Some(current) = &mut self.current {
            let mut around = Surroundings::new(&mut self.state, current, host);
            fast::run(&mut around);
            let exit = around.exit;
            return self.after_sprint(exit, host);
        }
        self.step(host)
    }

    #[cfg(feature = "fast")]
    #[inline(never)]
    fn after_sprint(&mut self, exit: Exit, host: &dyn Host) -> Progress {
        match exit {
            Exit::Finished(value) => Ok(self.state.heap.charge(1).and_then(|()| self.finish(value))?),
            Exit::Chores => Ok(self.state.heap.charge(0).map(|()| None)?),
            Exit::Failed(failure) => Err(failure),
            Exit::Miss => {
                self.current.iter_mut().for_each(|current| fast::prepare(&mut self.state, current));
                self.step(host)
            }
        }
    }

    /// Runs one instruction.
    fn step(&mut self, host: &dyn Host) -> Progress {
        let current = self.current.as_mut().ok_or_else(damaged)?;
        let instruction = current.program.image.instruction(current.position).ok_or_else(damaged)?;
        self.state.heap.charge(instruction.length())?;
        let mut runtime = current.runtime(&mut self.state, host);
        let flow = Step { runtime: &mut runtime, activation: current }.run(instruction);
        match flow.map_err(|fault| Failure::of(fault, &runtime))? {
            Flow::Goto(position) => current.position = position,
            Flow::Call { target, base } => current.call(&mut self.state, target, base, instruction.a.index() as u16)?,
            Flow::Return(value) => {
                let frame = current.frames.pop().ok_or_else(step::stray_return)?;
                (current.position, current.base) = (frame.resume as usize, frame.base as usize);
                self.state.variables.registers[current.base + usize::from(frame.result)] = value;
            }
            Flow::Finish(value) => return Ok(self.finish(value)?),
            Flow::Evaluate { text, origin } => self.enter_nested(host, instruction, [text, origin])?,
        }
        Ok(None)
    }

    /// Ends the current program, and the run unless another program waits for its value.
    #[inline]
    fn finish(&mut self, value: Value) -> Result<Option<Outcome>> {
        if self.nested.is_some() && self.leave_nested() {
            return self.complete_instruction(value).map(|()| None);
        }
        self.status = Status::Idle;
        Ok(Some(Outcome::Finished(value)))
    }

    fn enter_nested(&mut self, host: &dyn Host, instruction: Instruction, key: [Value; 2]) -> Result<()> {
        let (outer, nested) = (self.current.as_ref().ok_or_else(damaged)?, self.nested.get_or_insert_default());
        let (depth, bottom) = (outer.deeper(&self.state)?, outer.top());
        let mut runtime = outer.runtime(&mut self.state, host);
        let program = match nested.program(&mut runtime, key) {
            Err(fault) if instruction.x != 0 && fault.kind == ErrorKind::Syntax => {
                runtime.warn(|| fault)?;
                return self.complete_instruction(Value::UNSET);
            }
            program => program?,
        };
        self.state.heap.charge(usize::from(outer.program.image.resident) + usize::from(program.image.resident))?;
        self.state.heap.reserve(&mut nested.waiting, 1)?;
        let inner = self.activate(&program, host, bottom, depth)?;
        if let (Some(outer), Some(nested)) = (self.current.take(), &mut self.nested) {
            outer.move_out(&mut self.state);
            nested.waiting.push(outer);
        }
        self.current.insert(inner).move_in(&mut self.state);
        Ok(())
    }

    /// Adds the place and the chain of calls to a fault, and ends the run.
    #[cold]
    fn fail(&mut self, mut fault: Fault) -> Fault {
        if IS_COMPLETE {
            self.trace(&mut fault);
        }
        self.abandon();
        fault
    }

    fn trace(&self, fault: &mut Fault) {
        let waiting = self.nested.iter().flat_map(|nested| nested.waiting.iter().rev());
        for activation in self.current.iter().chain(waiting).take(TRACE_LENGTH) {
            let calls = activation.frames.iter().rev().map(|frame| frame.resume as usize - 1);
            for position in [activation.position].into_iter().chain(calls).take(TRACE_LENGTH - fault.trace.len()) {
                fault.trace.extend(activation.program.location(position, None));
            }
        }
        // The innermost place is the fault's own, unless the fault lies in code that was only being compiled.
        if let Some(Location { source, span }) = fault.trace.first().cloned()
            && fault.source.as_ref().is_none_or(|own| Arc::ptr_eq(own, &source))
        {
            fault.trace.remove(0);
            fault.span = fault.source.replace(source).and(fault.span).or(Some(span));
        }
    }

    /// Frees what nothing refers to any more.
    pub fn collect(&mut self) {
        let State { heap, variables, notes, .. } = &mut self.state;
        self.links.prune(heap, false);
        let live = match &self.current {
            Some(current) if self.status == Status::Idle => current.program.image.resident.into(),
            current => current.as_ref().map_or(0, Activation::top),
        };
        variables.registers[live..].fill(Value::NONE);
        let mut marker = heap.marker();
        marker.mark(&[variables.names, *notes]);
        marker.mark(&variables.slots);
        marker.mark(&variables.registers[..live]);
        self.current.iter().for_each(|current| marker.mark(&current.link.constants));
        if IS_COMPLETE {
            self.links.iter().for_each(|link| marker.mark(&link.constants));
            self.nested.iter().for_each(|nested| nested.roots().for_each(|values| marker.mark(values)));
        }
        heap.collect(marker);
    }
}
