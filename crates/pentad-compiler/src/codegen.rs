//! Turns the IR into a verified program.
//!
//! A function's registers are its locals and then its temporaries, which are used like a stack. At the top level the
//! context's variables come before both, so a script that keeps everything in variables runs as fast as any other.

mod assignments;
mod control;
mod emitter;
mod expression;
mod tables;

use crate::{
    Options,
    ir::Module,
    passes::{effects::Writes, fold::fold, skips::skip_reads},
};
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use emitter::Emitter;
use pentad_vm::{
    FunctionStart, Positions, Program, Result, Source,
    bytecode::{Instruction, Opcode, Table},
};
use tables::Tables;

/// The most variables that are registers of the top level. The others are reached by slot.
const RESIDENT_VARIABLES: usize = 8_000;

/// Generates the code of a module whose main file is `source`.
pub fn generate(mut module: Module, source: &Arc<Source>, options: &Options<'_>) -> Result<Program> {
    skip_reads(&mut module);
    if options.optimize {
        fold(&mut module);
    }
    let (mut tables, names) = (Tables::default(), module.variables.in_order());
    names.iter().for_each(|name| _ = tables.assembler.add(Table::Variables, 0, name));
    let (writes, resident) = (Writes::of(&module), names.len().min(RESIDENT_VARIABLES) as u16);
    let (mut code, mut positions, mut frame_size) = (Vec::new(), Box::<Positions>::default(), 1);
    for (index, function) in module.functions.iter().enumerate() {
        let source = function.include.map_or(source, |include| &module.includes[include]);
        let start =
            FunctionStart { position: code.len() as u32, name: function.name.clone(), source: Arc::clone(source) };
        positions.functions.push(start);
        let mut emitter =
            Emitter::new(&mut tables, &writes, function, (index == 0).then_some(resident), options.optimize);
        emitter.body(&function.body);
        frame_size =
            emitter.finish(&mut code, &mut positions).map_err(|fault| fault.in_source(source))?.max(frame_size);
    }
    for call in code.iter_mut().filter(|instruction| instruction.opcode == Opcode::Call) {
        *call = Instruction::with_wide(Opcode::Call, 0, call.a, positions.functions[call.wide() as usize].position);
    }
    let image = tables.assembler.finish(module.library.id, frame_size, resident, &code);
    Program::load(image.into(), |_| Some(module.library), Some(positions))
}
