//! The loop itself, built from the table once for each dialect, and what its entries share.

use super::{
    cursor::{Cursor, Exit, Surroundings, present},
    errands,
    intrinsics::*,
    numbers::*,
};
use crate::{
    library::{Dialect, Intrinsic},
    operator::BinaryOperator::{self, *},
    ops::{Op, OpKind, for_each_op},
    value::{Value, tag},
};
use core::cmp::Ordering;

/// Runs ops until one stops the loop. The reason is left in `around`.
pub(crate) fn run(around: &mut Surroundings<'_>) {
    match around.activation.dialect {
        Dialect::Current => run_as::<CurrentRules>(around),
        Dialect::Classic => run_as::<ClassicRules>(around),
        // No op that depends on the dialect is chosen for a template.
        _ => run_as::<PythonRules>(around),
    }
}

trait Rules {
    const DIALECT: Dialect;
}

struct PythonRules;
struct ClassicRules;
struct CurrentRules;

impl Rules for PythonRules {
    const DIALECT: Dialect = Dialect::Python;
}

impl Rules for ClassicRules {
    const DIALECT: Dialect = Dialect::Classic;
}

impl Rules for CurrentRules {
    const DIALECT: Dialect = Dialect::Current;
}

/// Gives the result of a short cut, or without one calls the function.
macro_rules! shortcut {
    ($cursor:ident, $result:expr) => {
        match $result {
            Some(value) => $cursor.give(value, 2),
            None => {
                core::hint::cold_path();
                $cursor.run_errand(errands::call_native)
            }
        }
    };
}

macro_rules! define_step {
    ($cursor:ident, $op:ident, $dialect:ident; $($(#[$meta:meta])* $name:ident => $body:expr,)*) => {
        #[inline(always)]
        #[allow(non_snake_case)]
        fn step($cursor: &mut Cursor<'_, '_>, $dialect: Dialect) -> Option<()> {
            let $op = $cursor.op();
            match $op.kind {
                $(OpKind::$name => $body,)*
            }
        }
    };
}
for_each_op!(define_step);

#[inline(never)]
fn run_as<R: Rules>(around: &mut Surroundings<'_>) {
    let Some(mut cursor) = Cursor::new(around) else { return };
    while step(&mut cursor, R::DIALECT).is_some() {}
    cursor.save();
}

/// The constant of an op that has an `i32` there.
#[inline(always)]
fn small(op: &Op) -> Value {
    Value::int((op.k.payload as i32).into())
}

/// The constant of an op that shifts by less than 64.
#[inline(always)]
fn distance(op: &Op) -> Value {
    Value::int((op.k.payload % 64) as i64)
}

#[inline(always)]
fn integer_constant(op: &Op) -> Value {
    Value::new(tag::INT, op.k.payload)
}

#[inline(always)]
fn double_constant(op: &Op) -> Value {
    Value::new(tag::FLOAT, op.k.payload)
}

/// Which operand is the constant.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

#[inline(always)]
fn with_constant(cursor: &mut Cursor<'_, '_>, dialect: Dialect, operator: BinaryOperator, side: Side) -> Option<()> {
    let op = cursor.op();
    let (operand, constant) = (cursor.get(op.b), f64::from_bits(op.k.payload));
    if let Some(number) = double(operand) {
        let (left, right) = if side == Side::Left { (constant, number) } else { (number, constant) };
        return cursor.give(on_doubles(dialect, operator, left, right)?, 1);
    }
    core::hint::cold_path();
    let (left, right) =
        if side == Side::Left { (cursor.either(op.c), operand) } else { (operand, cursor.either(op.c)) };
    cursor.give(on_numbers(dialect, operator, left, right)?, 1)
}

#[inline(always)]
fn count_on(cursor: &mut Cursor<'_, '_>, step: i64, operator: BinaryOperator, bound: &Value) -> Option<()> {
    let register = cursor.op().a;
    let counter = Value::int(integer(cursor.get(register))?.checked_add(step)?);
    let goes_on = compare_integers(operator, &counter, bound)?;
    cursor.set(register, counter);
    cursor.branch(goes_on, 3)
}

#[inline(always)]
fn intrinsic(cursor: &Cursor<'_, '_>) -> Option<Intrinsic> {
    cursor.around.activation.program.natives.get(cursor.op().k.head as usize)?.intrinsic
}

/// Gives a bool, and jumps if it is `decisive`.
#[inline(always)]
fn decide(cursor: &mut Cursor<'_, '_>, truth: bool, decisive: bool) -> Option<()> {
    cursor.set(cursor.op().a, Value::bool(truth));
    cursor.branch(truth == decisive, 2)
}

/// The first operator of a fused pair.
#[inline(always)]
fn pair(cursor: &Cursor<'_, '_>, operator: BinaryOperator) -> Option<f64> {
    let op = cursor.op();
    double(&on_doubles(Dialect::Python, operator, double(cursor.get(op.b))?, double(cursor.get(op.c))?)?)
}

#[inline(always)]
fn scaled(cursor: &Cursor<'_, '_>) -> Option<f64> {
    Some(double(cursor.get(cursor.op().b))? * f64::from_bits(cursor.op().k.payload))
}

#[inline(always)]
fn third(cursor: &Cursor<'_, '_>) -> Option<f64> {
    double(cursor.get(cursor.op().k.head as u16))
}

#[inline(always)]
fn join(cursor: &mut Cursor<'_, '_>) -> Option<()> {
    match join_texts(cursor.either(cursor.op().b), cursor.either(cursor.op().c)) {
        Some(text) => cursor.give(text, 1),
        None => cursor.run_errand(errands::join),
    }
}

#[inline(always)]
fn get_field(cursor: &mut Cursor<'_, '_>, width: usize) -> Option<()> {
    let (op, registers) = (cursor.op(), cursor.registers());
    if let Some(value) = hinted(cursor.heap_mut(), registers.get(op.b), &op.k, op.c).map(|value| value.copied()) {
        return cursor.give(value, width);
    }
    core::hint::cold_path();
    let op = *op;
    cursor.run_writing_errand(|around, registers| errands::get_field(around, registers, op))
}

#[inline(always)]
fn set_field(cursor: &mut Cursor<'_, '_>, width: usize) -> Option<()> {
    let (op, registers) = (cursor.op(), cursor.registers());
    let value = present(registers.either(op.b))?;
    if let Some(place) = hinted(cursor.heap_mut(), registers.get(op.a), &op.k, op.c) {
        *place = value;
        return cursor.next(width);
    }
    core::hint::cold_path();
    let op = *op;
    cursor.run_writing_errand(|around, registers| errands::set_field(around, registers, op))
}
