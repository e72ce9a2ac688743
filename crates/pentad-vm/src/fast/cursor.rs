//! The fast loop's position, registers and step count as raw pointers. All of its `unsafe` is here.
//!
//! Everything rests on one invariant. An op comes only from [`specialize`](super::specialize), which takes its
//! registers, constants, distances and widths from verified instructions at the same position. So:
//!
//! - a register is below the frame size, and a frame size of registers exist from `base` and from `bottom`, which
//!   [`Cursor::new`] and [`Cursor::call`] check;
//! - a constant is inside the link's constants;
//! - moving on by an op's width or distance reaches another op, since code ends with an instruction that never moves on.

#![allow(unsafe_code)]

use crate::{
    activation::{Activation, Frame},
    failure::Failure,
    heap::Heap,
    host::Host,
    ops::{Op, WORD},
    runtime::State,
    value::{Value, tag},
};
use core::num::NonZeroUsize;

/// Why the fast loop stopped.
pub(crate) enum Exit {
    /// The op at the position does not apply, and has changed nothing.
    Miss,
    /// The portion of steps is used up, or garbage should be collected.
    Chores,
    Finished(Value),
    /// The instruction at the position failed.
    Failed(Failure),
}

/// What the fast loop borrows from the machine.
pub(crate) struct Surroundings<'a> {
    pub state: &'a mut State,
    pub activation: &'a mut Activation,
    pub host: &'a dyn Host,
    pub exit: Exit,
}

impl<'a> Surroundings<'a> {
    #[inline(always)]
    pub fn new(state: &'a mut State, activation: &'a mut Activation, host: &'a dyn Host) -> Self {
        Self { state, activation, host, exit: Exit::Miss }
    }
}

/// What the loop keeps in machine registers.
pub(super) struct Cursor<'a, 'b> {
    op: *const Op,
    base: *mut Value,
    bottom: *mut Value,
    ops: *const Op,
    constants: *const Value,
    /// Where `op` would be when the portion of steps ran out, if it went straight on. A jump moves both alike, so steps
    /// are counted exactly and looked at only there.
    deadline: isize,
    pub around: &'a mut Surroundings<'b>,
}

/// Reads the operands of one op.
#[derive(Clone, Copy)]
pub(super) struct Registers {
    base: *const Value,
    constants: *const Value,
}

impl Registers {
    /// A register. The reference must not be used after a write.
    #[inline(always)]
    pub fn get<'c>(self, register: u16) -> &'c Value {
        // SAFETY: by the module's invariant.
        unsafe { &*self.base.byte_add(usize::from(register) * WORD) }
    }

    /// A register or a constant. The reference must not be used after a write.
    #[inline(always)]
    pub fn either<'c>(self, operand: u16) -> &'c Value {
        let table = if operand & 1 == 0 { self.base } else { self.constants };
        // SAFETY: by the module's invariant.
        unsafe { &*table.byte_add(usize::from(operand & !1) * WORD) }
    }
}

/// The number of ops in so many bytes. The division is exact, so multiplying by the inverse of three does it.
#[inline(always)]
fn ops_in(bytes: isize) -> isize {
    const { assert!(size_of::<Op>() == 3 * WORD) };
    (bytes >> WORD.ilog2()).wrapping_mul((usize::MAX / 3 * 2 + 1) as isize)
}

/// Stops the compiler from merging the like ends of different ops, which would cost each of them another jump.
#[inline(always)]
fn keep_apart() {
    #[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "arm"), not(miri)))]
    // SAFETY: it is empty.
    unsafe {
        core::arch::asm!("", options(nomem, nostack, preserves_flags));
    }
}

/// A double without its fraction, if that fits an `i64` with room to spare.
#[inline(always)]
pub(super) fn truncate(number: f64) -> Option<i64> {
    // SAFETY: the test excludes NaN and all that is out of range.
    (number.abs() < 9e18).then(|| unsafe { number.to_int_unchecked() })
}

/// A copy of a value, unless it is a variable without one, which only the general step can read.
#[inline(always)]
pub(super) fn present(value: &Value) -> Option<Value> {
    Some(value.copied()).filter(|value| value.head != tag::UNSET)
}

impl<'a, 'b> Cursor<'a, 'b> {
    #[inline(always)]
    pub fn new(around: &'a mut Surroundings<'b>) -> Option<Self> {
        let activation = &*around.activation;
        let has_frame =
            activation.bottom <= activation.base && activation.top() <= around.state.variables.registers.len();
        if !has_frame || activation.position >= activation.link.code.ops.len() {
            return None;
        }
        let (op, base, constants) = (core::ptr::null(), core::ptr::null_mut(), activation.link.constants.as_ptr());
        let mut cursor = Self { op, base, bottom: base, ops: op, constants, deadline: 0, around };
        cursor.load();
        Some(cursor)
    }

    #[inline(always)]
    fn stack(&mut self) -> *mut Value {
        self.around.state.variables.registers.as_mut_ptr()
    }

    #[inline(always)]
    fn base_index(&mut self) -> usize {
        (self.base.addr() - self.stack().addr()) / size_of::<Value>()
    }

    #[inline(always)]
    fn load(&mut self) {
        self.ops = self.around.activation.link.code.ops.as_ptr();
        self.op = self.ops.wrapping_add(self.around.activation.position);
        self.base = self.stack().wrapping_add(self.around.activation.base);
        self.bottom = self.stack().wrapping_add(self.around.activation.bottom);
        self.load_fuel();
    }

    #[inline(always)]
    fn load_fuel(&mut self) {
        let fuel = self.around.state.heap.meter.fuel.get();
        self.deadline = (self.op.addr() as isize).wrapping_add(fuel.wrapping_mul(size_of::<Op>() as isize));
    }

    /// Puts the position, base and fuel where the rest of the VM looks for them.
    #[inline(always)]
    pub fn save(&mut self) {
        self.around.activation.base = self.base_index();
        self.around.activation.position = ops_in(self.op.addr().wrapping_sub(self.ops.addr()) as isize) as usize;
        let fuel = ops_in(self.deadline.wrapping_sub(self.op.addr() as isize));
        self.around.state.heap.meter.fuel.set(fuel);
    }

    /// Has the current op's work done outside the loop, and moves on by the width that that gives.
    #[inline(always)]
    pub fn run_errand(
        &mut self,
        errand: fn(&mut Surroundings<'_>, Registers, &Op) -> Option<NonZeroUsize>,
    ) -> Option<()> {
        let op = self.op();
        self.run_writing_errand(|around, registers| errand(around, registers, op))
    }

    /// As [`run_errand`](Self::run_errand), for an errand that may write to the op.
    #[inline(always)]
    pub fn run_writing_errand(
        &mut self,
        errand: impl FnOnce(&mut Surroundings<'_>, Registers) -> Option<NonZeroUsize>,
    ) -> Option<()> {
        // With the portion of steps used up this is a miss, so that the general step looks at the limits first.
        if self.deadline.wrapping_sub(self.op.addr() as isize) <= 0 {
            return None;
        }
        self.save();
        let registers = self.registers();
        let width = errand(self.around, registers);
        // No errand moves the registers or the ops, but it may have borrowed them, so the pointers are taken anew.
        self.ops = self.around.activation.link.code.ops.as_ptr();
        self.op = self.ops.with_addr(self.op.addr());
        (self.base, self.bottom) =
            (self.stack().with_addr(self.base.addr()), self.stack().with_addr(self.bottom.addr()));
        self.load_fuel();
        self.next(width?.get());
        if self.heap().wants_collection() { self.leave(Exit::Chores) } else { Some(()) }
    }

    /// The current op. The reference must not outlive the op's handler.
    #[inline(always)]
    pub fn op<'c>(&self) -> &'c Op {
        // SAFETY: by the module's invariant. Ops are written only by an errand that is not given one.
        unsafe { &*self.op }
    }

    #[inline(always)]
    pub fn heap(&self) -> &Heap {
        &self.around.state.heap
    }

    #[inline(always)]
    pub fn heap_mut(&mut self) -> &mut Heap {
        &mut self.around.state.heap
    }

    #[inline(always)]
    pub fn registers(&self) -> Registers {
        Registers { base: self.base, constants: self.constants }
    }

    #[inline(always)]
    pub fn get<'c>(&self, register: u16) -> &'c Value {
        self.registers().get(register)
    }

    #[inline(always)]
    pub fn either<'c>(&self, operand: u16) -> &'c Value {
        self.registers().either(operand)
    }

    #[inline(always)]
    pub fn set(&mut self, register: u16, value: Value) {
        // SAFETY: by the module's invariant.
        unsafe { self.base.byte_add(usize::from(register) * WORD).write(value) }
    }

    /// A register of the top level, from any function.
    #[inline(always)]
    pub fn variable(&self, register: u16) -> &Value {
        // SAFETY: by the module's invariant; there are no more resident variables than the frame size.
        unsafe { &*self.bottom.byte_add(usize::from(register) * WORD) }
    }

    /// Writes a register of the top level and moves on.
    #[inline(always)]
    pub fn store_variable(&mut self, register: u16, value: Value) -> Option<()> {
        // SAFETY: as for `variable`.
        unsafe { self.bottom.byte_add(usize::from(register) * WORD).write(value) };
        self.next(1)
    }

    /// Moves on past `width` instructions.
    #[inline(always)]
    pub fn next(&mut self, width: usize) -> Option<()> {
        self.op = self.op.wrapping_add(width);
        keep_apart();
        Some(())
    }

    /// Writes the register `a` and moves on.
    #[inline(always)]
    pub fn give(&mut self, value: Value, width: usize) -> Option<()> {
        self.set(self.op().a, value);
        self.next(width)
    }

    /// Stops the loop.
    #[inline(always)]
    pub fn leave(&mut self, exit: Exit) -> Option<()> {
        // The old exit is `Miss`, so there is nothing to drop.
        core::mem::forget(core::mem::replace(&mut self.around.exit, exit));
        None
    }

    /// Goes `words` on from the end of an op `width` wide.
    #[inline(always)]
    pub fn jump(&mut self, width: usize, words: isize) -> Option<()> {
        let bytes = words * WORD as isize;
        (self.op, self.deadline) =
            (self.op.wrapping_add(width).wrapping_byte_offset(bytes), self.deadline.wrapping_add(bytes));
        self.look_at_steps()
    }

    /// Stops the loop if the portion of steps is used up. Every op that goes anywhere but straight on ends here.
    #[inline(always)]
    fn look_at_steps(&mut self) -> Option<()> {
        if self.deadline.wrapping_sub(self.op.addr() as isize) < 0 {
            core::hint::cold_path();
            return self.leave(Exit::Chores);
        }
        keep_apart();
        Some(())
    }

    /// Jumps by the distance in `c` if a condition holds.
    #[inline(always)]
    pub fn branch(&mut self, condition: bool, width: usize) -> Option<()> {
        if condition { self.jump(width, self.op().c as i16 as isize) } else { self.next(width) }
    }

    /// Calls with the registers from `b` on. The result goes to `a`, and `k` holds the distance and where to resume.
    #[inline(always)]
    pub fn call(&mut self) -> Option<()> {
        let (op, base) = (self.op(), self.base_index());
        let callee = base + usize::from(op.b) * WORD / size_of::<Value>();
        let (state, Activation { frames, program, depth_below, .. }) =
            (&*self.around.state, &mut *self.around.activation);
        let has_registers = callee + usize::from(program.image.frame_size) <= state.variables.registers.len();
        if !has_registers
            || frames.len() == frames.capacity()
            || *depth_below + frames.len() >= state.heap.limits.calls as usize
        {
            return None;
        }
        let result = (usize::from(op.a) * WORD / size_of::<Value>()) as u16;
        frames.push(Frame { resume: op.k.head as u32, base: base as u32, result });
        self.base = self.base.wrapping_byte_add(usize::from(op.b) * WORD);
        self.jump(1, op.k.payload as isize)
    }

    /// Returns to the caller, if there is one.
    #[inline(always)]
    pub fn give_back(&mut self, value: Value) -> Option<()> {
        let Frame { resume, base, result } = self.around.activation.frames.pop()?;
        self.base = self.stack().wrapping_add(base as usize);
        // SAFETY: a frame is made only by a verified call, whose caller had its frame size of registers.
        unsafe { self.base.add(result.into()).write(value) };
        let resume = self.ops.wrapping_add(resume as usize);
        self.deadline = self.deadline.wrapping_add(resume.addr().wrapping_sub(self.op.wrapping_add(1).addr()) as isize);
        self.op = resume;
        self.look_at_steps()
    }
}
