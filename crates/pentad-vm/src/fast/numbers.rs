//! The cases of operators that need no library: numbers that fit a machine word, and short text.
//!
//! Each function gives `None` for any other case. All are inlined with the dialect and operator as constants, so each
//! use shrinks to a few instructions. `tests/fast_loop.rs` in the `pentad` crate holds them to the libraries' results.

use crate::{
    library::Dialect::{self, Classic, Current, Python},
    operator::BinaryOperator::{self, *},
    value::{IntegerType, SHORT_TEXT, Value, tag},
};
use core::cmp::Ordering;

/// Whether both are bools or integers within `i64`.
#[inline(always)]
pub(super) fn are_integers(left: &Value, right: &Value) -> bool {
    left.head | right.head < tag::FLOAT
}

#[inline(always)]
pub(super) fn integer(value: &Value) -> Option<i64> {
    (value.head < tag::FLOAT).then_some(value.payload as i64)
}

#[inline(always)]
fn integers(left: &Value, right: &Value) -> Option<(i64, i64)> {
    are_integers(left, right).then_some((left.payload as i64, right.payload as i64))
}

/// Both as fscript's `i32`.
#[inline(always)]
fn narrow(left: &Value, right: &Value) -> Option<(i64, i64)> {
    let fits = |value: &Value| value.payload as i64 == i64::from(value.payload as i32);
    (left.head | right.head == tag::INT && fits(left) && fits(right))
        .then_some((left.payload as i64, right.payload as i64))
}

#[inline(always)]
pub(super) fn double(value: &Value) -> Option<f64> {
    (value.head == tag::FLOAT).then_some(f64::from_bits(value.payload))
}

/// A double, or an integer rounded to one.
#[inline(always)]
pub(super) fn real(value: &Value) -> Option<f64> {
    if value.head == tag::FLOAT {
        Some(f64::from_bits(value.payload))
    } else {
        integer(value).map(|number| number as f64)
    }
}

/// A double, or an integer that is one exactly.
#[inline(always)]
pub(super) fn exact(value: &Value) -> Option<f64> {
    const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;
    if value.head == tag::FLOAT {
        return Some(f64::from_bits(value.payload));
    }
    core::hint::cold_path();
    integer(value).filter(|&number| (number as u64).wrapping_add(EXACT) <= 2 * EXACT).map(|number| number as f64)
}

/// An integer, or in fscript a double without its fraction, as `%` and indexes take it.
#[inline(always)]
pub(super) fn whole(dialect: Dialect, value: &Value) -> Option<i64> {
    if value.head < tag::FLOAT {
        return Some(value.payload as i64);
    }
    core::hint::cold_path();
    double(value).filter(|_| dialect != Python).and_then(super::cursor::truncate)
}

#[inline(always)]
pub(super) fn truth(dialect: Dialect, value: &Value) -> Option<bool> {
    match dialect {
        Python if value.head < tag::FLOAT => Some(value.payload != 0),
        _ if value.head < tag::FLOAT => Some(value.payload as i32 != 0),
        _ => other_truth(dialect, value),
    }
}

#[inline(always)]
fn other_truth(dialect: Dialect, value: &Value) -> Option<bool> {
    core::hint::cold_path();
    match dialect {
        _ if value.head == tag::NONE => Some(false),
        Python if value.tag() == tag::SHORT_TEXT => Some(value.head != tag::SHORT_TEXT),
        Python => None,
        _ if value.head == tag::MAP || value.head == tag::LIST => Some(true),
        _ => double(value).map(|number| number.abs() >= 1.0),
    }
}

/// Arithmetic on two integers.
#[inline(always)]
pub(super) fn on_integers(dialect: Dialect, operator: BinaryOperator, left: &Value, right: &Value) -> Option<Value> {
    if let (Current, Subtract, Some((left, right))) = (dialect, operator, narrow(left, right)) {
        return Some(Value::int(left - right));
    }
    let (first, second) = integers(left, right)?;
    match (dialect, operator) {
        (_, Add) => first.checked_add(second).map(Value::int),
        (Python, Subtract) => first.checked_sub(second).map(Value::int),
        (Python, Multiply) => first.checked_mul(second).map(Value::int),
        (Python, Divide) => on_doubles(dialect, operator, exact(left)?, exact(right)?),
        _ => on_doubles(dialect, operator, first as f64, second as f64),
    }
}

#[inline(always)]
pub(super) fn on_doubles(dialect: Dialect, operator: BinaryOperator, left: f64, right: f64) -> Option<Value> {
    Some(Value::float(match operator {
        Add => left + right,
        Subtract => left - right,
        Multiply => left * right,
        Divide if dialect != Python || right != 0.0 => left / right,
        _ => return None,
    }))
}

/// Arithmetic on any two numbers, quickest on doubles.
#[inline(always)]
pub(super) fn on_numbers(dialect: Dialect, operator: BinaryOperator, left: &Value, right: &Value) -> Option<Value> {
    if left.head == tag::FLOAT && right.head == tag::FLOAT {
        return on_doubles(dialect, operator, f64::from_bits(left.payload), f64::from_bits(right.payload));
    }
    core::hint::cold_path();
    if are_integers(left, right) {
        return on_integers(dialect, operator, left, right);
    }
    on_doubles(dialect, operator, real(left)?, real(right)?)
}

/// `%`, and Python's `//`, with a positive divisor.
#[inline(always)]
pub(super) fn divide(dialect: Dialect, operator: BinaryOperator, left: &Value, right: &Value) -> Option<Value> {
    if dialect == Python && !are_integers(left, right) {
        core::hint::cold_path();
        let (left, right) = (real(left)?, real(right)?);
        return (operator == Remainder && left > 0.0 && right > 0.0 && left.is_finite())
            .then(|| Value::float(left % right));
    }
    let (left, right) = (whole(dialect, left)?, whole(dialect, right).filter(|&divisor| divisor > 0)?);
    match (dialect, operator) {
        (Python, FloorDivide) => Some(Value::int(left.div_euclid(right))),
        (Python, Remainder) => Some(Value::int(left.rem_euclid(right))),
        (_, Remainder) => Some(Value::int(left % right)),
        _ => None,
    }
}

/// Python's `**` on integers.
#[inline(always)]
pub(super) fn power(left: &Value, right: &Value) -> Option<Value> {
    let (base, exponent) = integers(left, right)?;
    base.checked_pow(exponent.try_into().ok()?).map(Value::int)
}

/// `~`
#[inline(always)]
pub(super) fn invert(dialect: Dialect, value: &Value) -> Option<Value> {
    let bits = !integer(value)?;
    Some(match dialect {
        Current if is_wide(value.head) => wide(value.head, bits),
        Current => Value::sized(value.integer_type()?, bits),
        Classic => Value::sized(IntegerType::U32, bits),
        _ => Value::int(bits),
    })
}

/// A constant divisor with its reciprocal, which turns dividing into multiplying.
pub(super) fn prepare_divisor(divisor: &Value) -> Option<Value> {
    integer(divisor).filter(|&divisor| divisor > 0).map(|divisor| Value::new(u64::MAX / divisor as u64, divisor as u64))
}

/// The quotient and remainder by a [prepared](prepare_divisor) divisor.
#[inline(always)]
pub(super) fn divide_by_constant(dialect: Dialect, dividend: i64, divisor: &Value) -> (i64, i64) {
    let (reciprocal, divisor) = (divisor.head, divisor.payload);
    if dividend < 0 {
        core::hint::cold_path();
        let divisor = (divisor as i64).max(1);
        return (
            dividend.div_euclid(divisor),
            if dialect == Python { dividend.rem_euclid(divisor) } else { dividend % divisor },
        );
    }
    // The estimate is the quotient or one less.
    let estimate = ((u128::from(dividend as u64) * u128::from(reciprocal)) >> 64) as u64;
    let rest = (dividend as u64).wrapping_sub(estimate.wrapping_mul(divisor));
    ((estimate + u64::from(rest >= divisor)) as i64, rest.min(rest.wrapping_sub(divisor)) as i64)
}

/// The bit operators.
#[inline(always)]
pub(super) fn on_bits(dialect: Dialect, operator: BinaryOperator, left: &Value, right: &Value) -> Option<Value> {
    let (first, second) = match dialect {
        Python if left.head | right.head == tag::INT => (left.payload as i64, right.payload as i64),
        Classic if !matches!(operator, ShiftLeft | ShiftRight) => integers(left, right)?,
        Current => match narrow(left, right) {
            Some(both) => both,
            None => return on_sized_bits(operator, *left, *right),
        },
        _ => return None,
    };
    let bits = combine(operator, first, second)?;
    match (dialect, operator) {
        (Python, ShiftLeft) => (bits >> second == first).then_some(Value::int(bits)),
        (Current, ShiftLeft) => Some(Value::sized(IntegerType::I32, bits)),
        (Classic, _) => Some(Value::sized(IntegerType::U32, bits)),
        _ => Some(Value::int(bits)),
    }
}

#[inline(always)]
fn combine(operator: BinaryOperator, left: i64, right: i64) -> Option<i64> {
    match operator {
        BitAnd => Some(left & right),
        BitOr => Some(left | right),
        BitXor => Some(left ^ right),
        _ if right as u64 >= 64 => None,
        ShiftLeft => Some(left << right),
        _ => Some(left >> right),
    }
}

/// Whether a tag is that of `i64` or `u64`, which win over the other types and are in their own order.
#[inline(always)]
fn is_wide(head: u64) -> bool {
    matches!(head, tag::I64 | tag::U64)
}

#[inline(always)]
fn wide(head: u64, bits: i64) -> Value {
    Value::new(if head == tag::U64 && bits < 0 { tag::UNSIGNED } else { head }, bits as u64)
}

/// fscript2's bit operators on its other integer types.
#[inline(always)]
fn on_sized_bits(operator: BinaryOperator, left: Value, right: Value) -> Option<Value> {
    core::hint::cold_path();
    if left.head == tag::U32 && (right.head == tag::U32 || narrow(&right, &right).is_some()) {
        return Some(Value::sized(IntegerType::U32, combine(operator, left.payload as i64, right.payload as i64)?));
    }
    let head = if matches!(operator, ShiftLeft | ShiftRight) { left.head } else { left.head.max(right.head) };
    if is_wide(head) && right.head <= tag::U64 {
        return Some(wide(head, combine(operator, left.payload as i64, right.payload as i64)?));
    }
    let (left_type, right_type) = (left.integer_type()?, right.integer_type()?);
    let bits = combine(operator, left.payload as i64, right.payload as i64)?;
    Some(match (operator, left_type) {
        (ShiftRight, IntegerType::U64) => Value::sized(left_type, (left.payload >> right.payload) as i64),
        (ShiftLeft | ShiftRight, _) => Value::sized(left_type, bits),
        _ => Value::sized(left_type.max(right_type), bits),
    })
}

/// A comparison of two integers.
#[inline(always)]
pub(super) fn compare_integers(operator: BinaryOperator, left: &Value, right: &Value) -> Option<bool> {
    integers(left, right).map(|(left, right)| operator.holds(Some(left.cmp(&right))))
}

/// A comparison of two numbers that are doubles exactly. NaN is left out, so that a comparison can be negated.
#[inline(always)]
pub(super) fn compare_numbers(dialect: Dialect, operator: BinaryOperator, left: &Value, right: &Value) -> Option<bool> {
    let (left, right) = (exact(left)?, exact(right)?);
    let tolerance = if dialect == Classic { 1e-7 } else { 1e-4 };
    let is_equal = || left == right || dialect != Python && (left - right).abs() < tolerance;
    match operator {
        Less if left < right => Some(true),
        Less => (left >= right).then_some(false),
        LessOrEqual if left <= right => Some(true),
        LessOrEqual => (left > right).then_some(false),
        Greater if left > right => Some(true),
        Greater => (left <= right).then_some(false),
        GreaterOrEqual if left >= right => Some(true),
        GreaterOrEqual => (left < right).then_some(false),
        _ => Some(is_equal() == (operator == Equal)),
    }
}

/// The orders that a comparison accepts, as bits for less, equal and greater.
pub(super) fn mask(operator: BinaryOperator) -> u8 {
    let orders = [Ordering::Less, Ordering::Equal, Ordering::Greater];
    orders.into_iter().rev().fold(0, |mask, order| mask << 1 | u8::from(operator.holds(Some(order))))
}

#[inline(always)]
pub(super) fn accepts(mask: u8, order: Ordering) -> bool {
    mask >> (order as i8 + 1) & 1 != 0
}

#[inline(always)]
pub(super) fn order_integers(left: &Value, right: &Value) -> Option<Ordering> {
    integers(left, right).map(|(left, right)| left.cmp(&right))
}

/// The order of two numbers.
#[inline(always)]
pub(super) fn order_numbers(left: &Value, right: &Value) -> Option<Ordering> {
    order_integers(left, right).or_else(|| exact(left)?.partial_cmp(&exact(right)?))
}

/// The integers that compare with a constant as wanted: the least of them, and how many follow it.
pub(super) fn integer_range(operator: BinaryOperator, constant: i64) -> Option<Value> {
    let (low, high) =
        range(operator, [i64::MIN, constant.checked_sub(1)?, constant, constant.checked_add(1)?, i64::MAX])?;
    Some(Value::new(low as u64, high.wrapping_sub(low) as u64))
}

/// The least and the greatest double that compare with a finite constant as wanted.
pub(super) fn number_range(operator: BinaryOperator, constant: f64) -> Option<Value> {
    let (low, high) =
        range(operator, [f64::NEG_INFINITY, constant.next_down(), constant, constant.next_up(), f64::INFINITY])?;
    constant.is_finite().then_some(Value::new(low.to_bits(), high.to_bits()))
}

fn range<T: Copy>(operator: BinaryOperator, [least, below, constant, above, greatest]: [T; 5]) -> Option<(T, T)> {
    match operator {
        Less => Some((least, below)),
        LessOrEqual => Some((least, constant)),
        Equal => Some((constant, constant)),
        GreaterOrEqual => Some((constant, greatest)),
        Greater => Some((above, greatest)),
        _ => None,
    }
}

#[inline(always)]
pub(super) fn integer_within(value: &Value, range: &Value) -> Option<bool> {
    Some((integer(value)? as u64).wrapping_sub(range.head) <= range.payload)
}

#[inline(always)]
pub(super) fn number_within(value: &Value, range: &Value) -> Option<bool> {
    exact(value).map(|number| (number >= f64::from_bits(range.head)) & (number <= f64::from_bits(range.payload)))
}

/// The order of two short texts.
#[inline(always)]
pub(super) fn order_texts(left: &Value, right: &Value) -> Option<Ordering> {
    // The first byte becomes the most significant, and the length breaks ties between trailing zeros.
    let key = |text: &Value| ((text.head >> 16).swap_bytes(), text.payload.swap_bytes(), text.head as u16);
    (left.tag() == tag::SHORT_TEXT && right.tag() == tag::SHORT_TEXT).then(|| key(left).cmp(&key(right)))
}

/// Whether a text equals a short one.
#[inline(always)]
pub(super) fn equals_text(value: &Value, short: &Value) -> Option<bool> {
    if value.head == short.head && value.payload == short.payload {
        Some(true)
    } else {
        value.is_text().then_some(false)
    }
}

/// Two short texts joined, if that is short too.
#[inline(always)]
pub(super) fn join_texts(left: &Value, right: &Value) -> Option<Value> {
    let length = left.short_length() + right.short_length();
    (left.tag() == tag::SHORT_TEXT && right.tag() == tag::SHORT_TEXT && length <= SHORT_TEXT)
        .then(|| Value::from_short_bits(left.short_bits() | right.short_bits() << (8 * left.short_length()), length))
}

/// fscript's `&&` and `||`.
#[inline(always)]
pub(super) fn on_truths(dialect: Dialect, operator: BinaryOperator, left: &Value, right: &Value) -> Option<Value> {
    let (left, right) = match integers(left, right) {
        Some((left, right)) => (left as i32 != 0, right as i32 != 0),
        None => (truth(dialect, left)?, truth(dialect, right)?),
    };
    Some(Value::bool(if operator == And { left & right } else { left | right }))
}

/// Any operator, for an instruction whose operands keep changing their types.
#[inline(never)]
pub(super) fn on_any(dialect: Dialect, operator: BinaryOperator, left: &Value, right: &Value) -> Option<Value> {
    match operator {
        _ if dialect == Dialect::Template => None,
        Add | Subtract | Multiply | Divide => on_numbers(dialect, operator, left, right),
        Power if dialect == Python => power(left, right),
        FloorDivide | Remainder => divide(dialect, operator, left, right),
        BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight => on_bits(dialect, operator, left, right),
        And | Or if dialect != Python => on_truths(dialect, operator, left, right),
        _ if operator.is_comparison() => compare_integers(operator, left, right)
            .or_else(|| compare_numbers(dialect, operator, left, right))
            .map(Value::bool),
        _ => None,
    }
}
