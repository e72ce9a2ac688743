//! Work that an op has done outside the loop, because it calls a library, allocates or searches.
//!
//! An errand finds the position, base and fuel in its [`Surroundings`], and moves them on. Giving `None` stops the loop.

use super::{
    cursor::{Exit, Registers, Surroundings, present},
    numbers::on_any,
};
use crate::{
    bytecode::Table,
    failure::Failure,
    fault::Result,
    library::Dialect,
    operator::BinaryOperator,
    ops::{Op, OpKind},
    runtime::Runtime,
    value::{Value, tag},
};

pub(super) type Errand = fn(&mut Surroundings<'_>, Registers) -> Option<()>;

/// The current op. With the portion of steps used up there is none, so that the general step looks at the limits.
#[inline(always)]
fn current(around: &Surroundings<'_>) -> Option<Op> {
    around
        .activation
        .link
        .code
        .ops
        .get(around.activation.position)
        .copied()
        .filter(|_| around.state.heap.meter.fuel.get() > 0)
}

/// Does an op's work and moves on by its width, or records the failure.
#[inline(always)]
fn attempt<T>(
    around: &mut Surroundings<'_>,
    width: usize,
    work: impl FnOnce(&mut Runtime<'_>) -> Result<T>,
) -> Option<T> {
    let fuel = &around.state.heap.meter.fuel;
    fuel.set(fuel.get() - width as isize);
    let mut runtime = around.activation.runtime(around.state, around.host);
    let result = work(&mut runtime).map_err(|fault| around.exit = Exit::Failed(Failure::of(fault, &runtime))).ok()?;
    around.activation.position += width;
    Some(result)
}

/// Writes the register `a`, and stops the loop if it is time to collect.
#[inline(always)]
fn give(around: &mut Surroundings<'_>, op: &Op, value: Value) -> Option<()> {
    *around.state.variables.registers.get_mut(around.activation.base + usize::from(op.a) / 2)? = value;
    go_on(around)
}

#[inline(always)]
fn go_on(around: &mut Surroundings<'_>) -> Option<()> {
    if around.state.heap.wants_collection() {
        around.exit = Exit::Chores;
        return None;
    }
    Some(())
}

#[inline(never)]
pub(super) fn binary(around: &mut Surroundings<'_>, registers: Registers) -> Option<()> {
    let op = current(around)?;
    let (left, right) = (present(registers.either(op.b))?, present(registers.either(op.c))?);
    let (operator, library) = (BinaryOperator::from_byte(op.x)?, around.activation.program.library);
    let value = attempt(around, 1, |runtime| {
        let quick = on_any(library.dialect, operator, &left, &right);
        quick.map_or_else(|| (library.binary)(runtime, operator, left, right), Ok)
    })?;
    give(around, &op, value)
}

#[inline(never)]
pub(super) fn join(around: &mut Surroundings<'_>, registers: Registers) -> Option<()> {
    let op = current(around)?;
    let (left, right) = (present(registers.either(op.b))?, present(registers.either(op.c))?);
    let value = match (left.is_text(), right.is_text()) {
        (true, true) => attempt(around, 1, |runtime| runtime.heap.concatenate(left, right)),
        (false, false) => None,
        _ => attempt(around, 1, |runtime| (runtime.library.binary)(runtime, BinaryOperator::Add, left, right)),
    }?;
    give(around, &op, value)
}

/// Calls `function` with the arguments that the current op packs.
#[inline(always)]
fn call(
    around: &mut Surroundings<'_>,
    registers: Registers,
    op: &Op,
    function: impl FnOnce(&mut Runtime<'_>, &[Value]) -> Result<Value>,
) -> Option<()> {
    let mut arguments = [Value::NONE; 4];
    let arguments = arguments.get_mut(..op.x.into())?;
    for (index, argument) in arguments.iter_mut().enumerate() {
        *argument = present(registers.either(op.argument(index)))?;
    }
    let result = attempt(around, 1 + arguments.len().div_ceil(3), |runtime| {
        function(runtime, arguments).inspect_err(|_| runtime.can_suspend = true)
    })?;
    give(around, op, result)
}

#[inline(never)]
pub(super) fn call_native(around: &mut Surroundings<'_>, registers: Registers) -> Option<()> {
    let op = current(around)?;
    call(around, registers, &op, around.activation.program.natives.get(op.k.head as usize)?.run)
}

#[inline(never)]
pub(super) fn call_value(around: &mut Surroundings<'_>, registers: Registers) -> Option<()> {
    let op = current(around)?;
    let callee = present(registers.either(op.b))?;
    call(around, registers, &op, |runtime, arguments| runtime.call(callee, arguments))
}

#[inline(never)]
pub(super) fn write(around: &mut Surroundings<'_>, _: Registers) -> Option<()> {
    let index = current(around)?.k.head as usize;
    attempt(around, 1, |runtime| {
        let text = runtime.program.map_or(&[][..], |program| program.image.name(Table::Texts, index));
        runtime.append_output(text)
    })
}

fn width_of_field(op: &Op) -> usize {
    1 + usize::from(matches!(op.kind, OpKind::GetPath | OpKind::SetPath))
}

/// Reads a field whose hint was wrong. Without a path to fall back on, fscript gives undefined for a missing one.
#[inline(never)]
pub(super) fn get_field(around: &mut Surroundings<'_>, registers: Registers) -> Option<()> {
    let (op, position) = (current(around)?, around.activation.position);
    let (heap, object) = (&around.state.heap, *registers.get(op.b));
    let map = heap.map(object).filter(|_| object.head == tag::MAP)?;
    let found = heap.position(map, op.k).map(|found| found.map(|entry| (entry, map.entries[entry].value)));
    if matches!(found, Ok(None))
        && (around.activation.program.library.dialect != Dialect::Current || op.kind == OpKind::GetPath)
    {
        return None;
    }
    let (hint, value) = attempt(around, width_of_field(&op), |_| found)?.unwrap_or((op.c.into(), Value::NONE));
    around.activation.link.code.ops[position].c = hint as u16;
    give(around, &op, value)
}

/// Writes a field whose hint was wrong, or adds it.
#[inline(never)]
pub(super) fn set_field(around: &mut Surroundings<'_>, registers: Registers) -> Option<()> {
    let (op, position) = (current(around)?, around.activation.position);
    let (object, value) =
        (Some(*registers.get(op.a)).filter(|it| it.head == tag::MAP)?, present(registers.either(op.b))?);
    let hint = attempt(around, width_of_field(&op), |runtime| runtime.heap.insert_entry(object, op.k, value))?;
    around.activation.link.code.ops[position].c = hint as u16;
    go_on(around)
}
