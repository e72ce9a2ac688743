//! An instruction being specialised, with the code and the values around it.

use crate::{
    bytecode::{Instruction, Opcode, Operand},
    fast::numbers::integer,
    library::Dialect,
    link::Link,
    operator::BinaryOperator::{self, *},
    ops::WORDS_PER_OP,
    program::Program,
    runtime::State,
    value::{Value, tag},
};

/// An op that has been chosen this often sees operands of many types, and gives way to one that takes any.
const MOST_CHOICES: u8 = 5;

pub(super) struct Site<'a> {
    pub state: &'a State,
    pub program: &'a Program,
    pub link: &'a Link,
    pub dialect: Dialect,
    pub position: usize,
    pub base: usize,
    /// How many different ops it has had.
    pub choices: u8,
}

/// The operator that gives the same with its operands exchanged.
pub(super) fn mirrored(operator: BinaryOperator) -> Option<BinaryOperator> {
    match operator {
        Less => Some(Greater),
        LessOrEqual => Some(GreaterOrEqual),
        Greater => Some(Less),
        GreaterOrEqual => Some(LessOrEqual),
        Add | Multiply | BitAnd | BitOr | BitXor | Equal | NotEqual => Some(operator),
        _ => None,
    }
}

pub(super) fn is_register(operand: Operand) -> bool {
    !operand.is_constant()
}

/// Whether `reader` is the only use of what `writer` gives.
pub(super) fn feeds(writer: Instruction, reader: Operand) -> bool {
    writer.is_transient() && is_register(reader) && writer.a.index() == reader.index()
}

impl Site<'_> {
    pub(super) fn value(&self, operand: Operand) -> Value {
        if operand.is_constant() {
            self.link.constants[operand.index()]
        } else {
            self.state.variables.registers[self.base + operand.index()]
        }
    }

    /// A constant that is a plain integer within `i32`.
    pub(super) fn small(&self, operand: Operand) -> Option<i64> {
        let value = self.value(operand);
        integer(&value)
            .filter(|&number| operand.is_constant() && value.head == tag::INT && i32::try_from(number).is_ok())
    }

    /// The instruction `offset` further on, if it has this opcode.
    pub(super) fn ahead(&self, offset: usize, opcode: Opcode) -> Option<Instruction> {
        self.program.image.instruction(self.position + offset).filter(|instruction| instruction.opcode == opcode)
    }

    /// The words from the end of the jump `offset` further on to its target.
    pub(super) fn words_to(&self, jump: Instruction, offset: usize) -> isize {
        (jump.wide() as isize - (self.position + offset + 1) as isize) * WORDS_PER_OP as isize
    }

    pub(super) fn distance(&self, jump: Instruction, offset: usize) -> Option<u16> {
        i16::try_from(self.words_to(jump, offset)).ok().map(|words| words as u16)
    }

    pub(super) fn is_unstable(&self) -> bool {
        self.choices >= MOST_CHOICES
    }

    /// Whether the op has never missed. Fused ops take only the commonest types, so one that missed is taken apart.
    pub(super) fn is_first_choice(&self) -> bool {
        self.choices == 0
    }

    /// The sense and distance of a jump `offset` further on that only tests what `writer` gives.
    pub(super) fn jump_on(&self, writer: Instruction, offset: usize) -> Option<(bool, u16)> {
        let jump = self.ahead(offset, Opcode::JumpIf).filter(|jump| feeds(writer, jump.a))?;
        Some((jump.x != 0, self.distance(jump, offset)?))
    }
}
