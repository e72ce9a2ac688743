//! An upper bound on the steps of a program: the dearest way through its bytecode.
//!
//! An instruction costs a step for each word, and the library charges more for its own work. The part of that which
//! does not grow with the data is allowed for here, and a property test holds real runs to the result.

use alloc::{vec, vec::Vec};
use pentad_vm::{
    BinaryOperator, Program,
    bytecode::{Instruction, Opcode, Table},
};

/// Comparing short texts, or reading a number from one.
const COMPARISON: u64 = 4;
/// Looking up a field or making a small value.
const ACCESS: u64 = 16;
/// Arithmetic that leaves 64 bits, or that writes a number as text.
const ARITHMETIC: u64 = 64;
/// A function of the library, and each of its arguments: most of it is for writing a float.
const CALL: u64 = 64;
/// The functions that try many divisors or digits.
const DEAR_CALL: u64 = 1_024;
const DEAR_FUNCTIONS: [&[u8]; 1] = [b"is_prime"];
/// Writing the program's own text costs less than a step for this many bytes.
const BYTES_PER_STEP: usize = 16;

#[derive(Clone, Copy)]
enum Mark {
    Unvisited,
    /// Waits for the instructions that may follow it. To meet it again is a loop or a recursion.
    Open,
    Costs(u64),
}

/// The bound, if no instruction can be reached from itself.
pub fn step_bound(program: &Program) -> Option<u64> {
    let code: Vec<_> = program.instructions().collect();
    let [natives, texts] = [Table::Natives, Table::Texts].map(|table| program.names(table).collect::<Vec<_>>());
    let (mut marks, mut waiting) = (vec![Mark::Unvisited; code.len()], vec![(0, false)]);
    while let Some((position, is_ready)) = waiting.pop() {
        let instruction = *code.get(position)?;
        let next = (!instruction.is_terminal()).then_some(position + instruction.length());
        let ways = [next, instruction.target()];
        match marks[position] {
            _ if matches!(instruction.opcode, Opcode::Evaluate | Opcode::Switch) => return None,
            Mark::Costs(_) => {}
            Mark::Unvisited => {
                marks[position] = Mark::Open;
                waiting.push((position, true));
                waiting.extend(ways.into_iter().flatten().map(|way| (way, false)));
            }
            Mark::Open if !is_ready => return None,
            Mark::Open => {
                let cost = |way: usize| if let Mark::Costs(cost) = marks[way] { cost } else { 0 };
                let [next, target] = ways.map(|way| way.map_or(0, cost));
                let is_call = matches!(instruction.opcode, Opcode::Call | Opcode::Gosub);
                let rest = if is_call { next.checked_add(target)? } else { next.max(target) };
                let own = instruction.length() as u64 + allowance(instruction, &natives, &texts);
                marks[position] = Mark::Costs(rest.checked_add(own)?);
            }
        }
    }
    if let Mark::Costs(cost) = marks[0] { Some(cost) } else { None }
}

/// What the library may charge for an instruction on small data.
fn allowance(instruction: Instruction, natives: &[&[u8]], texts: &[&[u8]]) -> u64 {
    let call = CALL * (1 + instruction.argument_count() as u64);
    match instruction.opcode {
        Opcode::Binary if BinaryOperator::from_byte(instruction.x).is_some_and(BinaryOperator::is_comparison) => {
            COMPARISON
        }
        Opcode::Binary => ARITHMETIC,
        Opcode::Unary | Opcode::GetField | Opcode::SetField | Opcode::Finish => ACCESS,
        Opcode::NewSpill => instruction.wide().into(),
        Opcode::CallNative if DEAR_FUNCTIONS.contains(&natives[instruction.b.index()]) => DEAR_CALL + call,
        Opcode::CallNative | Opcode::CallValue => call,
        Opcode::Write => (texts[instruction.wide() as usize].len() / BYTES_PER_STEP) as u64,
        _ => 0,
    }
}
