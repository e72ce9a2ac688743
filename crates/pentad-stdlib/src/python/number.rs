//! Arithmetic, order and rounding of ints and floats together.

use super::{error::error, integer::Integer, types::type_name};
use crate::float;
use core::cmp::Ordering;
use pentad_vm::{BinaryOperator, Heap, Kind, Result, Value};

/// A number outside the heap.
#[derive(Clone, Debug)]
pub(super) enum Number {
    Int(Integer),
    Float(f64),
}

impl Number {
    #[inline]
    pub fn of(heap: &Heap, value: Value) -> Result<Option<Self>> {
        match value.kind() {
            Kind::Float(number) => Ok(Some(Self::Float(number))),
            _ => Ok(Integer::of(heap, value)?.map(Self::Int)),
        }
    }

    /// An argument that has to be a number.
    #[inline]
    pub fn expect(heap: &Heap, value: Value) -> Result<Self> {
        Self::of(heap, value)?.ok_or_else(|| error!(Type, "must be real number, not {}", type_name(heap, value)))
    }

    #[inline]
    pub fn store(&self, heap: &mut Heap) -> Result<Value> {
        match self {
            Self::Int(number) => number.store(heap),
            Self::Float(number) => Ok(Value::float(*number)),
        }
    }

    #[inline]
    pub fn to_float(&self) -> Result<f64> {
        match self {
            Self::Int(number) => number.to_float(),
            Self::Float(number) => Ok(*number),
        }
    }

    /// An int as it is, and a float made whole by `rounding`.
    #[inline]
    pub fn to_integer(&self, rounding: fn(f64) -> f64) -> Result<Integer> {
        match self {
            Self::Int(number) => Ok(number.clone()),
            Self::Float(number) => Integer::from_float(rounding(*number)),
        }
    }

    /// Orders by exact value.
    pub fn order(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(left), Self::Int(right)) => Some(left.cmp(right)),
            (Self::Float(left), Self::Float(right)) => left.partial_cmp(right),
            (Self::Float(_), Self::Int(_)) => other.order(self).map(Ordering::reverse),
            (Self::Int(_), Self::Float(right)) if !right.is_finite() => 0.0.partial_cmp(right),
            (Self::Int(left), Self::Float(right)) => {
                Some(left.cmp(&Integer::from_float(*right).ok()?).then(float::trunc(*right).partial_cmp(right)?))
            }
        }
    }

    /// Applies an arithmetic or bitwise operator, if these numbers have it.
    #[inline]
    pub fn apply(&self, heap: &Heap, operator: BinaryOperator, other: &Self) -> Result<Option<Self>> {
        use BinaryOperator::*;
        Ok(Some(match (self, operator, other) {
            (Self::Int(left), Divide, Self::Int(right)) => Self::Float(divide_integers(heap, left, right)?),
            (Self::Int(left), _, Self::Int(right)) if operator != Power || !right.is_negative() => {
                Self::Int(left.apply(heap, operator, right)?)
            }
            (_, BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight, _) => return Ok(None),
            _ => Self::Float(apply_to_floats(operator, self.to_float()?, other.to_float()?)?),
        }))
    }

    /// Rounds to `places` after the point, which may be negative, with ties to even on the exact value.
    pub fn round(&self, heap: &Heap, places: i64) -> Result<Self> {
        /// No float has a digit that matters further from the point.
        const MOST_PLACES: i64 = 323;
        Ok(match self {
            Self::Int(number) if places < 0 => Self::Int(round_to_tens(heap, number, -places, false)?),
            Self::Float(number) if number.is_finite() && places < 0 => {
                let whole = Integer::from_float(number.abs())?;
                let rounded = round_to_tens(heap, &whole, -places, float::trunc(*number) != *number)?.to_float();
                let rounded = rounded.map_err(|_| error!(Overflow, "rounded value too large to represent"))?;
                Self::Float(rounded.copysign(*number))
            }
            Self::Float(number) if number.is_finite() && places <= MOST_PLACES => {
                Self::Float(round_float(heap, *number, places as usize)?)
            }
            _ => self.clone(),
        })
    }
}

fn round_float(heap: &Heap, number: f64, places: usize) -> Result<f64> {
    // Where the scale is exact and the scaled number is clear of a tie, its rounding error cannot change the result.
    if let Some(scale) = 10_u32.checked_pow(places as u32).map(f64::from) {
        let (scaled, rounded) = (number * scale, float::round(number * scale));
        if scaled.abs() < 1e12 && (scaled - rounded).abs() < 0.499 {
            return Ok(rounded / scale);
        }
    }
    heap.charge(32 + places)?;
    Ok(alloc::format!("{number:.places$}").parse().unwrap_or(number))
}

/// Rounds to a multiple of `10 ** zeros`. With `has_fraction`, the true number is a little more, which settles a tie.
fn round_to_tens(heap: &Heap, number: &Integer, zeros: i64, has_fraction: bool) -> Result<Integer> {
    if zeros as f64 > (number.bits() + 1) as f64 * core::f64::consts::LOG10_2 {
        return Ok(Integer::ZERO);
    }
    let unit = Integer::Small(10).apply(heap, BinaryOperator::Power, &Integer::Small(zeros.into()))?;
    let (quotient, remainder) = number.divide(heap, &unit)?;
    let rounds_up = match remainder.times(heap, &Integer::Small(2))?.cmp(&unit) {
        Ordering::Equal => has_fraction || quotient.is_odd(),
        order => order.is_gt(),
    };
    quotient.apply(heap, BinaryOperator::Add, &Integer::Small(rounds_up.into()))?.times(heap, &unit)
}

fn divide_integers(heap: &Heap, left: &Integer, right: &Integer) -> Result<f64> {
    if right.is_zero() {
        return Err(error!(ZeroDivision, "division by zero"));
    }
    let bits = left.bits().max(right.bits());
    if bits <= f64::MANTISSA_DIGITS.into() {
        return Ok(left.to_float()? / right.to_float()?);
    }
    heap.charge(32 + (bits / 32) as usize)?;
    left.ratio(right).ok_or_else(|| error!(Overflow, "integer division result too large for a float"))
}

fn apply_to_floats(operator: BinaryOperator, left: f64, right: f64) -> Result<f64> {
    use BinaryOperator::*;
    match operator {
        Add => Ok(left + right),
        Subtract => Ok(left - right),
        Multiply => Ok(left * right),
        Divide if right == 0.0 => Err(error!(ZeroDivision, "float division by zero")),
        Divide => Ok(left / right),
        FloorDivide if right == 0.0 => Err(error!(ZeroDivision, "float floor division by zero")),
        FloorDivide => Ok(divide_floats(left, right).0),
        Remainder if right == 0.0 => Err(error!(ZeroDivision, "float modulo")),
        Remainder => Ok(divide_floats(left, right).1),
        _ => raise_float(left, right),
    }
}

/// The floored quotient, and the remainder with the sign of the divisor, which is not zero.
pub(super) fn divide_floats(left: f64, right: f64) -> (f64, f64) {
    let truncated = left % right;
    let overshoots = truncated != 0.0 && (truncated < 0.0) != (right < 0.0);
    let remainder = if overshoots { truncated + right } else { truncated.copysign(right) };
    // This is whole but for a rounding error.
    let quotient = (left - truncated) / right - f64::from(u8::from(overshoots));
    let floor = float::floor(quotient);
    let whole = if quotient - floor > 0.5 { floor + 1.0 } else { floor };
    (if quotient == 0.0 { quotient.copysign(left / right) } else { whole }, remainder)
}

pub(super) fn raise_float(base: f64, exponent: f64) -> Result<f64> {
    let result = float::pow(base, exponent);
    if result.is_finite() || !base.is_finite() || !exponent.is_finite() {
        Ok(result)
    } else if base == 0.0 {
        Err(error!(ZeroDivision, "0.0 cannot be raised to a negative power"))
    } else if result.is_nan() {
        Err(error!(Value, "negative number cannot be raised to a fractional power"))
    } else {
        Err(error!(Overflow, "(34, 'Numerical result out of range')"))
    }
}

/// An argument that is used as a float.
#[inline]
pub(super) fn expect_float(heap: &Heap, value: Value) -> Result<f64> {
    Number::expect(heap, value)?.to_float()
}
