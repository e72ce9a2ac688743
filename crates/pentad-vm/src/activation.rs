//! A program in progress, and its call frames. All of it is on the heap, so a run can stop at any instruction.

use crate::{
    fault::{Fault, Result},
    host::Host,
    limits::Limit,
    link::Link,
    program::Program,
    runtime::{Runtime, State},
    value::Value,
};
use alloc::{boxed::Box, sync::Arc, vec::Vec};

/// Where a call returns to.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    /// The instruction to go on with.
    pub resume: u32,
    /// The caller's first register.
    pub base: u32,
    /// The caller's register for the result.
    pub result: u16,
}

/// One program and where it is. `eval` and includes named by data stack one activation on another.
pub(crate) struct Activation {
    pub program: Arc<Program>,
    pub link: Box<Link>,
    pub frames: Vec<Frame>,
    /// The next instruction.
    pub position: usize,
    /// The current function's first register. At least a frame size of registers exist from here on.
    pub base: usize,
    /// The top level's first register, where the resident variables are.
    pub bottom: usize,
    /// The calls in the activations below this one.
    pub depth_below: usize,
    /// The program's, which every run needs first and would otherwise find at the end of three pointers.
    #[cfg(feature = "fast")]
    pub dialect: crate::library::Dialect,
}

impl Activation {
    pub fn new(program: Arc<Program>, link: Box<Link>, bottom: usize, depth_below: usize) -> Self {
        Self {
            #[cfg(feature = "fast")]
            dialect: program.library.dialect,
            program,
            link,
            frames: Vec::new(),
            position: 0,
            base: bottom,
            bottom,
            depth_below,
        }
    }

    /// Goes back to the start of a program at the bottom of the stack, and forgets what its last run left.
    #[inline(always)]
    pub fn restart(&mut self, state: &mut State) {
        (self.position, self.base, state.notes) = (0, 0, Value::NONE);
        self.frames.clear();
        state.output.clear();
    }

    /// The runtime for the next instruction.
    #[inline]
    pub fn runtime<'a>(&'a self, state: &'a mut State, host: &'a dyn Host) -> Runtime<'a> {
        Runtime {
            program: Some(&self.program),
            position: self.position,
            ..Runtime::new(state, host, self.program.library)
        }
    }

    /// One past the last register in use.
    pub fn top(&self) -> usize {
        self.base + usize::from(self.program.image.frame_size)
    }

    fn resident_slots(&self) -> impl Iterator<Item = u32> {
        self.link.variables.iter().take(self.program.image.resident.into()).map(|binding| binding.slot)
    }

    /// Brings the program's variables into its registers, which must exist.
    pub fn move_in(&self, state: &mut State) {
        self.resident_slots().zip(self.bottom..).for_each(|(slot, register)| state.variables.move_in(slot, register));
    }

    /// Puts the program's variables back into their slots.
    pub fn move_out(&self, state: &mut State) {
        self.resident_slots().for_each(|slot| state.variables.move_out(slot));
        state.variables.registers[self.bottom..][..self.program.image.resident.into()].fill(Value::NONE);
    }

    /// The call depth with one more call, if the limit allows that.
    pub fn deeper(&self, state: &State) -> Result<usize> {
        let depth = self.depth_below + self.frames.len() + 1;
        if depth > state.heap.limits.calls as usize { Err(Fault::limit(Limit::Calls)) } else { Ok(depth) }
    }

    /// Calls the code at `target` with registers from `base` on. Its value will go to the register `result`.
    pub fn call(&mut self, state: &mut State, target: usize, base: usize, result: u16) -> Result<()> {
        self.deeper(state)?;
        state.heap.reserve(&mut self.frames, 1)?;
        extend_registers(state, base + usize::from(self.program.image.frame_size))?;
        self.frames.push(Frame { resume: self.position as u32 + 1, base: self.base as u32, result });
        (self.position, self.base) = (target, base);
        Ok(())
    }

    /// Gives back the memory of the frames.
    pub fn drop_frames(&mut self, state: &mut State) {
        state.heap.release(core::mem::take(&mut self.frames).capacity() * size_of::<Frame>());
        self.base = self.bottom;
    }
}

/// Makes sure that `count` registers exist.
pub(crate) fn extend_registers(State { heap, variables, .. }: &mut State, count: usize) -> Result<()> {
    if let Some(missing @ 1..) = count.checked_sub(variables.registers.len()) {
        // Frames hold register numbers in 32 bits.
        heap.reserve(&mut variables.registers, if count > u32::MAX as usize / 4 { usize::MAX } else { missing })?;
        variables.registers.resize(count, Value::NONE);
    }
    Ok(())
}
