//! Proves what the interpreter relies on, for freshly compiled and loaded code alike:
//!
//! - every register named is below the frame size, and every index is inside its table;
//! - every jump, call and switch lands on an instruction, and control cannot run off the end;
//! - an instruction's arguments are all there, and are as many as its native function accepts.
//!
//! It proves nothing about types. A wrong value is an error or a wrong result, never a wrong memory access.

use super::{
    image::{Image, Table},
    instruction::{Instruction, Opcode, Operand, Part},
};
use crate::{
    host::Role,
    library::Native,
    operator::{BinaryOperator, UnaryOperator},
};

pub(crate) fn verify(image: &Image, natives: &[&Native]) -> bool {
    let count = image.instruction_count();
    let all = |table, is_valid: &dyn Fn(usize) -> bool| (0..image.length(table)).all(is_valid);
    let role = |index| image.pooled(Table::Imports, index).and_then(|(kind, _)| Role::from_byte(kind));
    image.frame_size <= Operand::RANGE
        && image.resident <= image.frame_size
        && usize::from(image.resident) <= image.length(Table::Variables)
        && all(Table::Constants, &|index| image.constant(index).is_some())
        && all(Table::Variables, &|index| image.pooled(Table::Variables, index).is_some())
        && all(Table::Texts, &|index| image.pooled(Table::Texts, index).is_some())
        && all(Table::Imports, &|index| role(index).is_some())
        && image.instruction(count.wrapping_sub(1)).is_some_and(Instruction::is_terminal)
        && (0..count)
            .all(|position| image.instruction(position).is_some_and(|it| is_sound(image, natives, position, it)))
}

fn is_sound(image: &Image, natives: &[&Native], position: usize, instruction: Instruction) -> bool {
    let is_argument =
        |offset| image.instruction(position + offset).is_some_and(|next| next.opcode == Opcode::Arguments);
    instruction.opcode.is_built()
        && instruction.used_parts().all(|(part, value)| is_in_range(image, part, value))
        && (1..instruction.length()).all(is_argument)
        && match instruction.opcode {
            Opcode::Switch => (instruction.wide() as usize) < image.instruction_count() - position - 1,
            Opcode::CallNative => {
                natives.get(usize::from(instruction.b.0)).is_some_and(|native| native.accepts(instruction.c.0.into()))
            }
            _ => true,
        }
}

fn is_in_range(image: &Image, part: Part, value: u32) -> bool {
    let operand = Operand(value as u16);
    match part {
        Part::Unused | Part::Number => true,
        Part::Input if operand.is_constant() => operand.index() < image.length(Table::Constants),
        Part::Input | Part::Destination => operand.index() < image.frame_size.into(),
        Part::Binary => BinaryOperator::from_byte(value as u8).is_some(),
        Part::Unary => UnaryOperator::from_byte(value as u8).is_some(),
        Part::Flag => value <= 1,
        Part::Target => (value as usize) < image.instruction_count(),
        Part::Index(table) => (value as usize) < image.length(table),
    }
}
