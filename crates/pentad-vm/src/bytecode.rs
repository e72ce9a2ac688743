//! The portable form of a program: what the compiler writes, a compiled file holds and every build can run.

mod image;
mod instruction;
mod listing;
mod verify;

pub use image::{Assembler, Entry, Table};
pub(crate) use image::{Image, damaged};
pub use instruction::{Instruction, Opcode, Operand, Part};
pub(crate) use listing::list_instruction;
pub(crate) use verify::verify;

/// Names the layout of an image and of its positions, and the meaning of every instruction and library function. Code of
/// another version never runs: a compiled file is then compiled again from the script that it carries.
pub const VERSION: u32 = 1;
