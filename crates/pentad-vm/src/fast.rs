//! The fast loop: specialised instructions, chosen while the program runs.
//!
//! Each context keeps one [`Op`](crate::ops::Op) for every instruction of a program. An op starts out unspecialised. The first time it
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
mod run;
mod specialize;

pub(crate) use cursor::{Exit, Surroundings};
pub(crate) use run::run;

use crate::{activation::Activation, ops::Code, runtime::State};
use specialize::specialize;

/// A program of up to this many instructions gets its ops at once, so that running it again never allocates.
const SMALL_PROGRAM: usize = 1024;
/// Ops may take this share of the memory limit at most.
const MEMORY_SHARE: usize = 4;

/// Chooses the op that missed. A large program gets ops only once it has run more instructions than it has, and so must
/// be looping or running again.
pub(crate) fn prepare(state: &mut State, activation: &mut Activation) {
    let Activation { program, link, .. } = activation;
    if link.code.is_empty() {
        let count = program.image.instruction_count();
        let size = count.saturating_mul(Code::BYTES_PER_INSTRUCTION);
        link.general_steps = link.general_steps.saturating_add(1);
        let is_worthwhile = !program.is_general_only && (count <= SMALL_PROGRAM || link.general_steps > count);
        if !is_worthwhile || size > state.heap.limits.memory / MEMORY_SHARE || !state.heap.claim_if_free(size) {
            return;
        }
        (link.code, link.size) = (Code::new(count), link.size + size);
    }
    specialize(state, activation);
}
