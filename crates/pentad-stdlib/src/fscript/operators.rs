//! The operators of both editions.

use super::{
    convert::{is_current, kind, to_f64, to_i64, to_size, to_u64, truth},
    data::{Pointer, push_binary},
    failure::{soft, wrong_type},
    text::{contents, join, to_text},
};
use core::cmp::Ordering;
use pentad_vm::{BinaryOperator, ErrorKind, Fault, IntegerType, Kind, Result, Runtime, UnaryOperator, Value};

/// Numbers closer than this are equal in fscript.
const CLASSIC_TOLERANCE: f64 = 1e-7;
/// Numbers closer than this are equal in fscript2, unless both are integers.
const CURRENT_TOLERANCE: f64 = 1e-4;

/// Applies an infix operator.
pub fn binary(runtime: &mut Runtime<'_>, operator: BinaryOperator, left: Value, right: Value) -> Result<Value> {
    use BinaryOperator::*;
    Ok(match operator {
        Add if left.is_text() || right.is_text() => {
            let (left, right) = (to_text(runtime, left)?, to_text(runtime, right)?);
            runtime.heap.concatenate(left, right)?
        }
        Add => sum(runtime, &[left, right])?,
        Subtract => match (as_i32(left), as_i32(right)) {
            (Some(left), Some(right)) if is_current(runtime) => Value::int(left - right),
            _ => Value::float(to_f64(runtime, left)? - to_f64(runtime, right)?),
        },
        Multiply => Value::float(to_f64(runtime, left)? * to_f64(runtime, right)?),
        Divide => Value::float(to_f64(runtime, left)? / to_f64(runtime, right)?),
        Remainder => remainder(runtime, left, right)?,
        Less | LessOrEqual | Greater | GreaterOrEqual => Value::bool(operator.holds(order(runtime, left, right)?)),
        Equal | NotEqual => Value::bool(are_equal(runtime, left, right)? == (operator == Equal)),
        And => Value::bool(truth(runtime, left)? & truth(runtime, right)?),
        Or => Value::bool(truth(runtime, left)? | truth(runtime, right)?),
        BitAnd | BitOr | BitXor => bitwise(runtime, operator, left, right)?,
        ShiftLeft | ShiftRight if is_current(runtime) => shift(runtime, operator, left, right)?,
        _ => soft(runtime, ErrorKind::Type, &["fscript has no operator `", operator.spelling(), "`"])?,
    })
}

/// Applies a prefix operator.
pub fn unary(runtime: &mut Runtime<'_>, operator: UnaryOperator, operand: Value) -> Result<Value> {
    Ok(match operator {
        UnaryOperator::Negate => match as_i32(operand) {
            Some(number) => Value::int(-number),
            None => Value::float(-to_f64(runtime, operand)?),
        },
        UnaryOperator::Plus => operand,
        UnaryOperator::Not => Value::bool(!truth(runtime, operand)?),
        UnaryOperator::Invert => match Word::of(runtime, operand)? {
            Some(word) => word.with(!word.bits),
            None => not_an_integer(runtime, operand)?,
        },
    })
}

#[inline]
fn as_i32(value: Value) -> Option<i64> {
    match value.kind() {
        Kind::Int(number) if value.integer_type() == Some(IntegerType::I32) => Some(number),
        _ => None,
    }
}

/// Whether a value is a string. In the first edition, a missing `$name` is one.
#[inline]
fn is_string(runtime: &Runtime<'_>, value: Value) -> bool {
    value.is_text() || value == Value::NONE && !is_current(runtime)
}

/// Joins strings, concatenates binaries, or adds numbers.
pub fn sum(runtime: &mut Runtime<'_>, terms: &[Value]) -> Result<Value> {
    if terms.iter().any(|&term| is_string(runtime, term)) {
        return join(runtime, Value::EMPTY_TEXT, terms);
    }
    if is_current(runtime) && terms.iter().any(|term| term.kind() == Kind::Bytes) {
        let mut output = runtime.heap.buffer();
        terms.iter().try_for_each(|&term| push_binary(runtime, &mut output, term))?;
        return runtime.heap.finish_bytes(output);
    }
    if terms.iter().any(|&term| matches!(kind(&runtime.heap, term), Kind::Float(_))) {
        // Adding to -0 changes nothing, not even the sign of a zero.
        return terms.iter().try_fold(-0.0, |sum, &term| Ok(sum + to_f64(runtime, term)?)).map(Value::float);
    }
    terms.iter().try_fold(0_i64, |sum, &term| Ok(sum.wrapping_add(to_i64(runtime, term)?))).map(Value::int)
}

/// The sign and magnitude of a value truncated to an integer, which covers `i64` and `u64` alike.
pub fn magnitude(runtime: &Runtime<'_>, value: Value) -> Result<(bool, u64)> {
    match kind(&runtime.heap, value) {
        Kind::Unsigned(number) => Ok((false, number)),
        _ => to_i64(runtime, value).map(|number| (number < 0, number.unsigned_abs())),
    }
}

fn remainder(runtime: &Runtime<'_>, left: Value, right: Value) -> Result<Value> {
    let ((is_negative, dividend), (_, divisor)) = (magnitude(runtime, left)?, magnitude(runtime, right)?);
    match dividend.checked_rem(divisor).map(|rest| rest as i64) {
        None => Err(Fault::new(ErrorKind::ZeroDivision, "remainder of a division by zero")),
        Some(rest) if is_negative => Ok(Value::int(rest.wrapping_neg())),
        Some(rest @ 0..) => Ok(Value::int(rest)),
        Some(rest) => Ok(Value::sized(IntegerType::U64, rest)),
    }
}

/// Orders two integers exactly, and gives `None` for any other pair.
#[inline]
fn order_integers(runtime: &Runtime<'_>, left: Value, right: Value) -> Option<Ordering> {
    match (kind(&runtime.heap, left), kind(&runtime.heap, right)) {
        (Kind::Int(left), Kind::Int(right)) => Some(left.cmp(&right)),
        (Kind::Unsigned(left), Kind::Unsigned(right)) => Some(left.cmp(&right)),
        (Kind::Int(_), Kind::Unsigned(_)) => Some(Ordering::Less),
        (Kind::Unsigned(_), Kind::Int(_)) => Some(Ordering::Greater),
        _ => None,
    }
}

/// Orders two values as numbers, whatever they are.
#[inline]
pub fn order_numbers(runtime: &Runtime<'_>, left: Value, right: Value) -> Result<Option<Ordering>> {
    match order_integers(runtime, left, right) {
        None => Ok(to_f64(runtime, left)?.partial_cmp(&to_f64(runtime, right)?)),
        exact => Ok(exact),
    }
}

/// Orders two runs of bytes, and charges for it.
#[inline]
pub fn order_bytes(runtime: &Runtime<'_>, left: &[u8], right: &[u8]) -> Result<Ordering> {
    runtime.heap.charge_bytes(left.len().min(right.len()))?;
    Ok(left.cmp(right))
}

fn order(runtime: &Runtime<'_>, left: Value, right: Value) -> Result<Option<Ordering>> {
    if is_string(runtime, left) && is_string(runtime, right) {
        return order_bytes(runtime, contents(&runtime.heap, &left), contents(&runtime.heap, &right)).map(Some);
    }
    order_numbers(runtime, left, right)
}

/// The rule of `==`.
pub fn are_equal(runtime: &Runtime<'_>, left: Value, right: Value) -> Result<bool> {
    let heap = &runtime.heap;
    if is_string(runtime, left) && is_string(runtime, right) {
        return Ok(order(runtime, left, right)? == Some(Ordering::Equal));
    }
    if let Some(order) = order_integers(runtime, left, right) {
        return Ok(order.is_eq());
    }
    let is_number =
        |value| matches!(kind(heap, value), Kind::Bool(_) | Kind::Int(_) | Kind::Unsigned(_) | Kind::Float(_));
    if !is_current(runtime) || is_number(left) && is_number(right) {
        let (left, right) = (to_f64(runtime, left)?, to_f64(runtime, right)?);
        let tolerance = if is_current(runtime) { CURRENT_TOLERANCE } else { CLASSIC_TOLERANCE };
        return Ok(left == right || (left - right).abs() < tolerance);
    }
    if let (Some(left), Some(right)) = (heap.bytes(left), heap.bytes(right)) {
        return Ok(order_bytes(runtime, left, right)?.is_eq());
    }
    Ok(left == right || Pointer::owner(heap, left).is_some_and(|owner| Pointer::owner(heap, right) == Some(owner)))
}

/// An operand of the bit operators.
#[derive(Clone, Copy)]
pub struct Word {
    /// `None` for a bool, which makes the order of these the order of promotion.
    integer_type: Option<IntegerType>,
    /// Extended by the sign, if the type has one.
    pub bits: i64,
}

impl Word {
    /// Any value as a `u32` in fscript; an integer or bool as it is in fscript2.
    #[inline]
    pub fn of(runtime: &Runtime<'_>, value: Value) -> Result<Option<Self>> {
        let integer_type = match kind(&runtime.heap, value) {
            _ if !is_current(runtime) => Some(IntegerType::U32),
            Kind::Bool(_) => None,
            Kind::Int(_) => value.integer_type(),
            Kind::Unsigned(_) => Some(IntegerType::U64),
            _ => return Ok(None),
        };
        Ok(Some(Self { integer_type, bits: to_u64(runtime, value)? as i64 }))
    }

    /// Other bits in this word's type.
    #[inline]
    pub fn with(self, bits: i64) -> Value {
        self.integer_type.map_or(Value::bool(bits & 1 != 0), |integer_type| Value::sized(integer_type, bits))
    }
}

/// Warns of an operand that has no bits, and gives 0.
pub fn not_an_integer(runtime: &mut Runtime<'_>, operand: Value) -> Result<Value> {
    wrong_type(runtime, "an integer for a bit operation", operand)
}

fn bitwise(runtime: &mut Runtime<'_>, operator: BinaryOperator, left: Value, right: Value) -> Result<Value> {
    let Some(left) = Word::of(runtime, left)? else { return not_an_integer(runtime, left) };
    let Some(right) = Word::of(runtime, right)? else { return not_an_integer(runtime, right) };
    let later = if left.integer_type < right.integer_type { right } else { left };
    Ok(later.with(match operator {
        BinaryOperator::BitAnd => left.bits & right.bits,
        BinaryOperator::BitOr => left.bits | right.bits,
        _ => left.bits ^ right.bits,
    }))
}

/// The distance may be a float, since `8 * index` is one. Bits shifted past the end are lost, however far.
fn shift(runtime: &mut Runtime<'_>, operator: BinaryOperator, left: Value, right: Value) -> Result<Value> {
    let Some(word) = Word::of(runtime, left)? else { return not_an_integer(runtime, left).map(|_| Value::NONE) };
    if right.is_text() {
        return not_an_integer(runtime, right).map(|_| Value::NONE);
    }
    let distance = to_size(runtime, right)?.min(64) as u32;
    Ok(word.with(match (operator, word.integer_type) {
        (BinaryOperator::ShiftLeft, _) => word.bits.unbounded_shl(distance),
        (_, Some(IntegerType::U64)) => (word.bits as u64).unbounded_shr(distance) as i64,
        _ => word.bits.unbounded_shr(distance),
    }))
}
