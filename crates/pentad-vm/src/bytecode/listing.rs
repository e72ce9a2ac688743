//! Instructions as text, for `pentad disasm`.

use super::{
    image::{Entry, Image, Table},
    instruction::{Instruction, Opcode, Operand, Part},
};
use crate::{
    operator::{BinaryOperator, UnaryOperator},
    value::Kind,
};
use alloc::{format, string::String, vec::Vec};

/// Longer text is cut.
const SHOWN_BYTES: usize = 40;

/// One line for the instruction at `position`, with its arguments. The first `named` registers are variables.
pub(crate) fn list_instruction(image: &Image, position: usize, instruction: Instruction, named: usize) -> String {
    let is_call = matches!(instruction.opcode, Opcode::CallNative | Opcode::CallValue);
    let own = instruction.used_parts().filter(|(part, _)| !(is_call && *part == Part::Number));
    let following = (1..instruction.length()).filter_map(|offset| image.instruction(position + offset));
    let arguments = following.flat_map(Instruction::used_parts).take(instruction.argument_count());
    let is_field = matches!(instruction.opcode, Opcode::GetField | Opcode::SetField);
    let shown = own.chain(arguments).filter(|(part, _)| !(is_field && *part == Part::Flag));
    let parts: Vec<_> = shown.map(|(part, value)| show(image, part, value, named)).collect();
    format!("{:<13} {}", format!("{:?}", instruction.opcode), parts.join(", "))
}

fn show(image: &Image, part: Part, value: u32, named: usize) -> String {
    let (operand, index) = (Operand(value as u16), value as usize);
    match part {
        Part::Input if operand.is_constant() => constant(image, operand.index()),
        Part::Input | Part::Destination if operand.index() < named => {
            show(image, Part::Index(Table::Variables), operand.index() as u32, 0)
        }
        Part::Input | Part::Destination => format!("r{}", operand.index()),
        Part::Binary => BinaryOperator::from_byte(value as u8).map_or("?", BinaryOperator::spelling).into(),
        Part::Unary => UnaryOperator::from_byte(value as u8).map_or("?", UnaryOperator::spelling).into(),
        Part::Flag => format!("{}", value != 0),
        Part::Target => format!("-> {value}"),
        Part::Unused | Part::Number => format!("{value}"),
        Part::Index(Table::Constants) => constant(image, index),
        Part::Index(Table::Texts) => quoted(image.name(Table::Texts, index)),
        Part::Index(Table::Variables) => format!("${}", String::from_utf8_lossy(image.name(Table::Variables, index))),
        Part::Index(table) => String::from_utf8_lossy(image.name(table, index)).into(),
    }
}

fn quoted(text: &[u8]) -> String {
    let shown = String::from_utf8_lossy(&text[..text.len().min(SHOWN_BYTES)]);
    format!("{shown:?}{}", if text.len() > SHOWN_BYTES { "..." } else { "" })
}

fn constant(image: &Image, index: usize) -> String {
    match image.constant(index) {
        Some(Entry::Text(text)) => quoted(text),
        Some(Entry::Bytes(bytes)) => format!("b{}", quoted(bytes)),
        Some(Entry::Integer(bytes)) => format!("<integer of {} bytes>", bytes.len()),
        Some(Entry::Scalar(value)) => match value.kind() {
            Kind::Bool(truth) => format!("{truth}"),
            Kind::Int(number) => format!("{number}"),
            Kind::Unsigned(number) => format!("{number}"),
            Kind::Float(number) => format!("{number:?}"),
            Kind::Version([major, minor, patch, build]) => format!("v{major}.{minor}.{patch}.{build}"),
            Kind::Unset => "unset".into(),
            _ => "none".into(),
        },
        None => "?".into(),
    }
}
