//! Hands an activation to the fast loop, and takes it back.

use super::{
    activation::Activation,
    failure::Failure,
    link::{Binding, Link},
};
use crate::{
    fast::{self, Code, Exit, Names, Surroundings},
    host::Host,
    runtime::{Runtime, State},
    value::Value,
};

/// A program of up to this many instructions gets its ops at once, so that running it again never allocates.
const SMALL_PROGRAM: usize = 1024;
/// Ops may take this share of the memory limit at most.
const MEMORY_SHARE: usize = 4;

/// What the machine should do after the fast loop.
pub(super) enum Next {
    /// Run one instruction in the general way.
    Step,
    /// Look at the limits and the collector.
    Chores,
    Finish(Value),
}

struct LinkedNames<'a> {
    variables: &'a [Binding],
    imports: &'a [Option<u32>],
}

impl Names for LinkedNames<'_> {
    fn import(&self, index: usize) -> Option<u32> {
        self.imports[index]
    }

    fn is_computed(&self, variable: usize) -> bool {
        self.variables[variable].computed.is_some()
    }
}

impl Activation {
    /// Runs ops for as long as they apply.
    #[inline(always)]
    pub(super) fn sprint(&mut self, state: &mut State, host: &dyn Host) -> Result<Next, Failure> {
        if self.link.code.is_empty() && !self.warm_up(state) {
            return Ok(Next::Step);
        }
        let (program, Link { constants, variables, imports, code, .. }) = (&*self.program, &mut *self.link);
        let most_frames = (state.heap.limits.calls as usize).saturating_sub(self.depth_below);
        let mut around = Surroundings {
            runtime: Runtime {
                program: Some(program),
                position: self.position,
                ..Runtime::new(state, host, program.library)
            },
            code,
            constants,
            natives: &program.natives,
            frames: &mut self.frames,
            most_frames,
            frame_size: program.image.frame_size.into(),
            bottom: self.bottom,
            base: self.base,
            exit: Exit::Miss,
        };
        fast::run(&mut around);
        (self.position, self.base) = (around.runtime.position, around.base);
        match around.exit {
            Exit::Finished(value) => Ok(Next::Finish(value)),
            Exit::Chores => {
                core::hint::cold_path();
                Ok(Next::Chores)
            }
            Exit::Failed(fault) => Err(Failure::of(fault, &around.runtime)),
            Exit::Miss => {
                fast::specialize(&mut around, &LinkedNames { variables, imports });
                Ok(Next::Step)
            }
        }
    }

    /// Makes the ops of a large program once it has run more instructions than it has, and so must loop or run again.
    #[cold]
    fn warm_up(&mut self, state: &mut State) -> bool {
        let count = self.program.image.instruction_count();
        let size = count.saturating_mul(Code::BYTES_PER_INSTRUCTION);
        self.link.general_steps = self.link.general_steps.saturating_add(1);
        let is_worthwhile =
            !self.program.is_general_only && (count <= SMALL_PROGRAM || self.link.general_steps > count);
        if !is_worthwhile || size > state.heap.limits.memory / MEMORY_SHARE || state.heap.claim(size).is_err() {
            return false;
        }
        self.link.code = Code::new(count);
        self.link.size += size;
        true
    }
}
