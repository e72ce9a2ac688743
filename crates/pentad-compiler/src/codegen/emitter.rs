//! One function's instructions, registers and jump targets.

use super::{assignments::Assignments, tables::Tables};
use crate::{
    ir::{Function, Label, Local, Variable},
    passes::effects::Writes,
};
use alloc::vec::Vec;
use pentad_vm::{
    Fault, Positions, Result, Span, Value,
    bytecode::{Entry, Instruction, Opcode, Operand},
};

/// The most locals that are registers. The others are spilled to the heap.
const REGISTER_LOCALS: u32 = 8_000;

/// Fills the parts of an instruction that mean nothing.
pub(super) const UNUSED: Operand = Operand(0);

/// A position in the code that may not be known yet.
#[derive(Clone, Copy)]
pub(super) struct Target(u32);

/// Where `break` and `continue` go.
#[derive(Clone, Copy)]
pub(super) struct LoopTargets {
    pub end: Target,
    pub step: Target,
}

/// An operand, and where the source names it if it is a variable, which can turn out to be unknown.
#[derive(Clone, Copy)]
pub(super) struct Input(pub Operand, pub Option<Span>);

pub(super) struct Emitter<'a, 'b> {
    pub tables: &'b mut Tables<'a>,
    pub writes: &'b Writes,
    pub assignments: Assignments,
    pub innermost_loop: Option<LoopTargets>,
    pub optimize: bool,
    pub is_top_level: bool,
    /// The next free register. Callers put it back to free their temporaries.
    pub free: u16,
    function: &'a Function,
    /// How many of the first registers are variables.
    resident: u16,
    /// The register that holds the spilled locals, if there are any; the temporaries follow it.
    after_locals: u16,
    frame_size: u16,
    code: Vec<(Instruction, Span)>,
    variable_spans: Vec<(u32, Operand, Span)>,
    /// The position of each target.
    targets: Vec<u32>,
    /// The target of each of the front end's labels.
    labels: Vec<Target>,
    /// Where the registers ran out.
    overflow: Option<Span>,
}

impl<'a, 'b> Emitter<'a, 'b> {
    /// `resident` is given for the top level.
    pub fn new(
        tables: &'b mut Tables<'a>,
        writes: &'b Writes,
        function: &'a Function,
        resident: Option<u16>,
        optimize: bool,
    ) -> Self {
        let (is_top_level, resident) = (resident.is_some(), resident.unwrap_or(0));
        let after_locals = resident + function.locals.min(REGISTER_LOCALS) as u16;
        let free = after_locals + u16::from(function.locals > REGISTER_LOCALS);
        Self {
            tables,
            writes,
            assignments: Assignments::new(after_locals),
            innermost_loop: None,
            optimize,
            is_top_level,
            free,
            function,
            resident,
            after_locals,
            frame_size: free,
            code: Vec::with_capacity(16),
            variable_spans: Vec::new(),
            targets: Vec::new(),
            labels: Vec::new(),
            overflow: (function.parameters > REGISTER_LOCALS).then_some(function.body.span),
        }
    }

    pub fn temporary(&mut self, span: Span) -> Operand {
        if self.free == Operand::RANGE {
            self.overflow.get_or_insert(span);
            return Operand(self.free - 1);
        }
        self.free += 1;
        self.frame_size = self.frame_size.max(self.free);
        Operand(self.free - 1)
    }

    /// A number of arguments as a part of an instruction.
    pub fn count(&mut self, count: usize, span: Span) -> u16 {
        u16::try_from(count).unwrap_or_else(|_| {
            self.overflow.get_or_insert(span);
            0
        })
    }

    pub fn is_temporary(&self, register: Operand) -> bool {
        register.0 >= self.after_locals && !register.is_constant()
    }

    pub fn variable_register(&self, variable: Variable) -> Option<Operand> {
        (variable.0 < self.resident.into()).then_some(Operand(variable.0 as u16))
    }

    pub fn local_register(&self, local: Local) -> Option<Operand> {
        (local.0 < REGISTER_LOCALS).then(|| Operand(self.resident + local.0 as u16))
    }

    /// The room and the index of a local that has no register.
    pub fn spilled(&mut self, local: Local, span: Span) -> [Input; 2] {
        let index = Value::int((local.0 - REGISTER_LOCALS).into());
        [Input(Operand(self.after_locals), None), self.constant(Entry::Scalar(index), span)]
    }

    /// A constant as an operand, by way of a temporary if it is too far on in the table.
    pub fn constant(&mut self, constant: Entry<'a>, span: Span) -> Input {
        let index = self.tables.constant(constant);
        let operand = Operand::constant(index).unwrap_or_else(|| {
            let register = self.temporary(span);
            self.emit_wide(Opcode::LoadConstant, 0, Input(register, None), index, span);
            register
        });
        Input(operand, None)
    }

    fn note_variables(&mut self, inputs: &[Input]) {
        let position = self.code.len() as u32;
        self.variable_spans.extend(inputs.iter().filter_map(|&Input(operand, span)| Some((position, operand, span?))));
    }

    /// Emits an instruction with up to three short parts, followed by its arguments.
    pub fn emit(&mut self, opcode: Opcode, x: u8, parts: &[Input], arguments: &[Input], span: Span) {
        self.note_variables(parts);
        self.note_variables(arguments);
        let word = |opcode, x, parts: &[Input]| {
            (
                Instruction::new(
                    opcode,
                    x,
                    core::array::from_fn(|index| parts.get(index).map_or(UNUSED, |part| part.0)),
                ),
                span,
            )
        };
        self.code.push(word(opcode, x, parts));
        self.code.extend(arguments.chunks(3).map(|three| word(Opcode::Arguments, 0, three)));
    }

    pub fn emit_wide(&mut self, opcode: Opcode, x: u8, a: Input, wide: u32, span: Span) {
        self.note_variables(&[a]);
        self.code.push((Instruction::with_wide(opcode, x, a.0, wide), span));
    }

    /// Hints that the temporary which the last instruction wrote will be read only once.
    pub fn mark_transient(&mut self, register: Operand) {
        let mut instructions = self.code.iter_mut().rev().map(|(instruction, _)| instruction);
        if let Some(last) = instructions.find(|instruction| instruction.opcode != Opcode::Arguments)
            && last.has_destination()
            && last.a == register
        {
            last.a.0 |= Operand::RANGE;
        }
    }

    pub fn new_target(&mut self) -> Target {
        self.targets.push(0);
        Target(self.targets.len() as u32 - 1)
    }

    pub fn label(&mut self, label: Label) -> Target {
        while self.labels.len() <= label.0 as usize {
            let target = self.new_target();
            self.labels.push(target);
        }
        self.labels[label.0 as usize]
    }

    pub fn place(&mut self, target: Target) {
        self.targets[target.0 as usize] = self.code.len() as u32;
    }

    /// Emits a `Jump`, `JumpIf` or `Gosub`.
    pub fn emit_jump(&mut self, opcode: Opcode, when: bool, a: Input, target: Target, span: Span) {
        self.emit_wide(opcode, when.into(), a, target.0, span);
    }

    pub fn jump(&mut self, target: Target, span: Span) {
        self.emit_jump(Opcode::Jump, false, Input(UNUSED, None), target, span);
    }

    /// Clears the locals that may be read before they are written.
    fn prologue(&mut self) -> Vec<(Instruction, Span)> {
        let (body, span) = (core::mem::take(&mut self.code), self.function.body.span);
        let mut early = core::mem::take(&mut self.assignments.read_early);
        early.retain(|&register| u32::from(register) >= u32::from(self.resident) + self.function.parameters);
        early.sort_unstable();
        early.dedup();
        for register in early {
            let none = self.tables.constant(Entry::Scalar(Value::NONE));
            self.emit_wide(Opcode::LoadConstant, 0, Input(Operand(register), None), none, span);
        }
        if let Some(spilled @ 1..) = self.function.locals.checked_sub(REGISTER_LOCALS) {
            self.emit_wide(Opcode::NewSpill, 0, Input(Operand(self.after_locals), None), spilled, span);
        }
        core::mem::replace(&mut self.code, body)
    }

    /// Where a jump ends up, past the first few jumps that it lands on whose outcome it implies.
    fn final_position(&self, jump: Instruction) -> u32 {
        const HOPS: usize = 4;
        let next = |&position: &u32| {
            let (next, _) = self.code.get(position as usize).filter(|_| self.optimize)?;
            let is_same_test = jump.opcode == Opcode::JumpIf && next.a == jump.a && self.is_temporary(jump.a);
            match next.opcode {
                Opcode::JumpIf if is_same_test && next.x != jump.x => Some(position + 1),
                Opcode::JumpIf if !is_same_test => None,
                Opcode::Jump | Opcode::JumpIf => Some(self.targets[next.wide() as usize]),
                _ => None,
            }
        };
        core::iter::successors(Some(self.targets[jump.wide() as usize]), next).take(HOPS).last().unwrap_or(0)
    }

    /// Appends the function to the program and gives its frame size. A `Call` still names its function by index.
    pub fn finish(mut self, code: &mut Vec<Instruction>, positions: &mut Positions) -> Result<u16> {
        if let Some(span) = self.overflow {
            return Err(Fault::syntax("too many arguments or parameters in one place", span));
        }
        let prologue = self.prologue();
        let start = (code.len() + prologue.len()) as u32;
        let body = self.code.iter().map(|&(instruction, span)| match instruction {
            Instruction { opcode: opcode @ (Opcode::Jump | Opcode::JumpIf | Opcode::Gosub), x, a, .. } => {
                (Instruction::with_wide(opcode, x, a, start + self.final_position(instruction)), span)
            }
            _ => (instruction, span),
        });
        code.reserve(prologue.len() + self.code.len());
        positions.spans.reserve(prologue.len() + self.code.len());
        for (instruction, span) in prologue.into_iter().chain(body) {
            code.push(instruction);
            positions.spans.push(span);
        }
        positions.operands.extend(self.variable_spans.iter().map(|&(at, operand, span)| (start + at, operand, span)));
        Ok(self.frame_size)
    }
}
