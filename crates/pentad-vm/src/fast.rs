//! The fast loop: specialised instructions, chosen while the program runs.
//!
//! Each context keeps one [`Op`] for every instruction of a program. An op starts out unspecialised. The first time it
//! is reached, [`specialize`] looks at the instruction, at those after it, and at the values in its registers, and puts
//! an op for just that case in its place. Every op checks what it assumes. If that fails it *misses*: it changes
//! nothing, the general step runs the instruction, and the op is chosen anew.
//!
//! Ops and instructions share their positions, so the two paths can hand over anywhere, a jump into the middle of a fused
//! op finds an op of its own there, and both count the same steps. Nothing here is needed for correctness.

mod cursor;
mod errands;
mod intrinsics;
mod numbers;
mod op;
mod run;
mod specialize;
mod table;

pub(crate) use cursor::{Exit, Surroundings};
pub(crate) use op::Code;
pub(crate) use run::run;
pub(crate) use specialize::{Names, specialize};
