//! The specialised form of an instruction, and a context's copy of a program in that form.

mod table;

pub(crate) use table::for_each_op;

use crate::{bytecode::Operand, value::Value};
use alloc::{boxed::Box, vec};

macro_rules! define_kinds {
    ($cursor:ident, $op:ident, $dialect:ident; $($(#[$meta:meta])* $name:ident => $body:expr,)*) => {
        /// What an [`Op`] does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub(crate) enum OpKind {
            $($(#[$meta])* $name,)*
        }
    };
}
for_each_op!(define_kinds);

/// The unit of register numbers and jump distances in an op, which addressing modes can scale by.
pub(crate) const WORD: usize = size_of::<u64>();
pub(crate) const WORDS_PER_OP: usize = size_of::<Op>() / WORD;

/// A specialised instruction. The table says what each kind keeps in which part.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Op {
    pub kind: OpKind,
    pub x: u8,
    pub a: u16,
    pub b: u16,
    pub c: u16,
    /// A constant, or two words of anything.
    pub k: Value,
}

impl Op {
    pub const fn new(kind: OpKind) -> Self {
        Self { kind, x: 0, a: 0, b: 0, c: 0, k: Value::NONE }
    }

    /// One of the four operands that a call packs into `k`.
    #[inline(always)]
    pub fn argument(&self, index: usize) -> u16 {
        (self.k.payload >> (16 * index)) as u16
    }
}

/// A register as its offset in words. Its low bit is clear.
pub(crate) fn register(operand: Operand) -> u16 {
    (operand.index() * size_of::<Value>() / WORD) as u16
}

/// A register or a constant: the offset in words, with the low bit set for a constant.
pub(crate) fn either(operand: Operand) -> u16 {
    register(operand) | u16::from(operand.is_constant())
}

/// The ops of one program in one context.
#[derive(Default)]
pub(crate) struct Code {
    pub ops: Box<[Op]>,
    /// How often each op has been chosen, to notice one that keeps changing.
    pub choices: Box<[u8]>,
}

impl Code {
    /// The memory that each instruction takes.
    pub const BYTES_PER_INSTRUCTION: usize = size_of::<Op>() + 1;

    pub fn new(instructions: usize) -> Self {
        Self { ops: vec![Op::new(OpKind::Unspecialized); instructions].into(), choices: vec![0; instructions].into() }
    }

    pub fn is_empty(&self) -> bool {
        self.ops.is_empty()
    }
}
