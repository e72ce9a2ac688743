//! Work that an op has done outside the loop, because it calls a library, allocates or searches.
//!
//! An errand finds the position and the fuel in its [`Surroundings`], and gives the op's width. For a miss or a failure
//! it gives `None`.

use super::{
    cursor::{Exit, Registers, Surroundings, present},
    numbers::on_any,
};
use crate::{
    bytecode::Table,
    failure::Failure,
    fault::{Fault, Result},
    library::{Dialect, Field},
    operator::BinaryOperator,
    ops::{Op, OpKind},
    runtime::Runtime,
    value::{Value, tag},
};
use core::num::NonZeroUsize;

pub(super) type Width = Option<NonZeroUsize>;

/// Does an op's work, or records the failure.
#[inline(always)]
fn attempt<T>(around: &mut Surroundings<'_>, work: impl FnOnce(&mut Runtime<'_>) -> Result<T>) -> Option<T> {
    #[cold]
    fn fail(exit: &mut Exit, fault: Fault, runtime: &Runtime<'_>) {
        *exit = Exit::Failed(Failure::of(fault, runtime));
    }
    let mut runtime = around.activation.runtime(around.state, around.host);
    work(&mut runtime).map_err(|fault| fail(&mut around.exit, fault, &runtime)).ok()
}

/// Does work that gives a value, and writes the register `a`.
#[inline(always)]
fn give(around: &mut Surroundings<'_>, op: &Op, work: impl FnOnce(&mut Runtime<'_>) -> Result<Value>) -> Option<()> {
    let value = attempt(around, |runtime| match work(runtime) {
        Ok(ref value) => Ok(value.copied()),
        failed => failed,
    })?;
    let register = around.activation.base + usize::from(op.a) / 2;
    around.state.variables.registers.get_mut(register).map(|place| *place = value)
}

#[inline(never)]
pub(super) fn binary(around: &mut Surroundings<'_>, registers: Registers, op: &Op) -> Width {
    let (left, right) = (present(registers.either(op.b))?, present(registers.either(op.c))?);
    let operator = BinaryOperator::from_byte(op.x)?;
    give(around, op, |runtime| {
        let are_numbers = left.head <= tag::FLOAT && right.head <= tag::FLOAT;
        let quick = are_numbers.then(|| on_any(runtime.library.dialect, operator, &left, &right));
        quick.flatten().map_or_else(|| (runtime.library.binary)(runtime, operator, left, right), Ok)
    })?;
    NonZeroUsize::new(1)
}

#[inline(never)]
pub(super) fn join(around: &mut Surroundings<'_>, registers: Registers, op: &Op) -> Width {
    let (left, right) = (present(registers.either(op.b))?, present(registers.either(op.c))?);
    match (left.is_text(), right.is_text()) {
        (true, true) => give(around, op, |runtime| runtime.heap.concatenate(left, right)).and(NonZeroUsize::new(1)),
        (false, false) => None,
        _ => binary(around, registers, op),
    }
}

/// Calls `function` with the arguments that an op packs.
#[inline(always)]
fn call(
    around: &mut Surroundings<'_>,
    registers: Registers,
    op: &Op,
    function: impl FnOnce(&mut Runtime<'_>, &[Value]) -> Result<Value>,
) -> Width {
    let argument =
        |index| if index < op.x.into() { present(registers.either(op.argument(index))) } else { Some(Value::int(0)) };
    let (first, second) = (argument(0)?, argument(1)?);
    let (two, four);
    let arguments = if op.x <= 2 {
        two = [first, second];
        &two[..op.x.into()]
    } else {
        four = [first, second, argument(2)?, argument(3)?];
        four.get(..op.x.into())?
    };
    give(around, op, |runtime| function(runtime, arguments).inspect_err(|_| runtime.can_suspend = true))?;
    NonZeroUsize::new(1 + usize::from(op.x > 0) + usize::from(op.x > 3))
}

#[inline(never)]
pub(super) fn call_native(around: &mut Surroundings<'_>, registers: Registers, op: &Op) -> Width {
    call(around, registers, op, around.activation.program.natives.get(op.k.head as usize)?.run)
}

#[inline(never)]
pub(super) fn call_value(around: &mut Surroundings<'_>, registers: Registers, op: &Op) -> Width {
    let callee = present(registers.either(op.b))?;
    call(around, registers, op, |runtime, arguments| runtime.call(callee, arguments))
}

#[inline(never)]
pub(super) fn write(around: &mut Surroundings<'_>, _: Registers, op: &Op) -> Width {
    attempt(around, |runtime| {
        let text = runtime.program.map_or(&[][..], |program| program.image.name(Table::Texts, op.k.head as usize));
        runtime.append_output(text)
    })?;
    NonZeroUsize::new(1)
}

/// Stores where the current op found its field, and gives its width.
fn remember(around: &mut Surroundings<'_>, hint: usize) -> Width {
    let op = around.activation.link.code.ops.get_mut(around.activation.position)?;
    op.c = hint as u16;
    NonZeroUsize::new(1 + usize::from(matches!(op.kind, OpKind::GetPath | OpKind::SetPath)))
}

/// Reads a field whose hint was wrong. Without a path to fall back on, fscript gives undefined for a missing one.
#[inline(never)]
pub(super) fn get_field(around: &mut Surroundings<'_>, registers: Registers, op: Op) -> Width {
    let (heap, object) = (&around.state.heap, *registers.get(op.b));
    let map = heap.map(object).filter(|_| object.head == tag::MAP)?;
    let found = heap.position(map, op.k).map(|found| found.map(|entry| (entry, map.entries[entry].value)));
    let has_default = around.activation.dialect == Dialect::Current && op.kind == OpKind::GetField;
    let (hint, value) = attempt(around, |_| found)?.or(has_default.then_some((op.c.into(), Value::NONE)))?;
    give(around, &op, |_| Ok(value))?;
    remember(around, hint)
}

/// Writes a field whose hint was wrong, or adds it.
#[inline(never)]
pub(super) fn set_field(around: &mut Surroundings<'_>, registers: Registers, op: Op) -> Width {
    let object = Some(*registers.get(op.a)).filter(|it| it.head == tag::MAP)?;
    let value = present(registers.either(op.b))?;
    let hint = attempt(around, |runtime| runtime.heap.insert_entry(object, op.k, value))?;
    remember(around, hint)
}

#[inline(never)]
pub(super) fn host_field(around: &mut Surroundings<'_>, registers: Registers, op: &Op) -> Width {
    let object = Some(registers.get(op.b).copied()).filter(|it| it.head == tag::FOREIGN || it.head == tag::BUILTIN)?;
    give(around, op, |runtime| (runtime.library.get_field)(runtime, Field { object, name: op.k, path: Value::NONE }))?;
    NonZeroUsize::new(1)
}
