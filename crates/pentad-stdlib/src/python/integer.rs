//! Integers of any size. Up to 128 bits, which covers 64-bit hashes and generators, they compute without allocating.

use super::{error::error, types::type_name};
use alloc::{borrow::Cow, string::String};
use core::cmp::Ordering;
use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer as _;
use num_traits::{FromPrimitive, ToPrimitive};
use pentad_vm::{BinaryOperator, Fault, Heap, Kind, Limit, Result, Value};

/// An integer outside the heap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Integer {
    Small(i128),
    /// Only what does not fit an `i128`.
    Large(BigInt),
}

use Integer::{Large, Small};

impl From<BigInt> for Integer {
    fn from(number: BigInt) -> Self {
        number.to_i128().map_or(Large(number), Small)
    }
}

impl Ord for Integer {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Small(left), Small(right)) => left.cmp(right),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Integer {
    pub const ZERO: Self = Small(0);
    pub const ONE: Self = Small(1);

    /// The integer that a value is. A bool counts.
    #[inline]
    pub fn of(heap: &Heap, value: Value) -> Result<Option<Self>> {
        Ok(match value.kind() {
            Kind::Int(number) => Some(Small(number.into())),
            Kind::Bool(truth) => Some(Small(truth.into())),
            Kind::Unsigned(number) => Some(Small(number.into())),
            Kind::Big => Some(Self::from_bytes(heap, heap.big(value).unwrap_or_default())?),
            _ => None,
        })
    }

    fn from_bytes(heap: &Heap, bytes: &[u8]) -> Result<Self> {
        let mut padded = [if bytes.last().is_some_and(|&top| top >= 0x80) { 0xff } else { 0 }; 16];
        if let Some(low) = padded.get_mut(..bytes.len()) {
            low.copy_from_slice(bytes);
            return Ok(Small(i128::from_le_bytes(padded)));
        }
        heap.charge(bytes.len() / 4)?;
        Ok(Large(BigInt::from_signed_bytes_le(bytes)))
    }

    /// An argument that has to be an integer.
    #[inline]
    pub fn expect(heap: &Heap, value: Value) -> Result<Self> {
        Self::of(heap, value)?
            .ok_or_else(|| error!(Type, "'{}' object cannot be interpreted as an integer", type_name(heap, value)))
    }

    /// The whole part of a float.
    pub fn from_float(number: f64) -> Result<Self> {
        if number.abs() < 9e18 {
            return Ok(Small((number as i64).into()));
        }
        BigInt::from_f64(number).map(Self::from).ok_or_else(|| match number.is_nan() {
            true => error!(Value, "cannot convert float NaN to integer"),
            false => error!(Overflow, "cannot convert float infinity to integer"),
        })
    }

    #[inline]
    pub fn store(&self, heap: &mut Heap) -> Result<Value> {
        match self {
            Small(number) => match i64::try_from(*number) {
                Ok(plain) => Ok(Value::int(plain)),
                Err(_) => heap.new_integer(&number.to_le_bytes()),
            },
            Large(number) => heap.new_integer(&number.to_signed_bytes_le()),
        }
    }

    pub fn big(&self) -> Cow<'_, BigInt> {
        match self {
            Small(number) => Cow::Owned((*number).into()),
            Large(number) => Cow::Borrowed(number),
        }
    }

    /// The nearest `i64` that can be negated. As an index or a size, a larger number would mean the same.
    #[inline]
    pub fn clamped(&self) -> i64 {
        match self {
            Small(number) => (*number).clamp((-i64::MAX).into(), i64::MAX.into()) as i64,
            Large(_) if self.is_negative() => -i64::MAX,
            Large(_) => i64::MAX,
        }
    }

    #[inline]
    pub fn to_float(&self) -> Result<f64> {
        match self {
            Small(number) => Ok(i64::try_from(*number).map_or_else(|_| *number as f64, |plain| plain as f64)),
            Large(_) => self.ratio(&Self::ONE).ok_or_else(|| error!(Overflow, "int too large to convert to float")),
        }
    }

    /// The float nearest to `self / divisor`, unless that overflows. The divisor is not zero.
    pub fn ratio(&self, divisor: &Self) -> Option<f64> {
        let sign = if self.is_negative() == divisor.is_negative() { 1.0 } else { -1.0 };
        let scale = self.bits() as i64 - divisor.bits() as i64;
        let (numerator, denominator) = (self.big(), divisor.big());
        let (numerator, denominator) = (numerator.magnitude(), denominator.magnitude());
        // Scales the quotient to two or three bits more than a float holds at that size, then rounds those off once.
        let shift = scale.max(f64::MIN_EXP.into()) - 55;
        let (quotient, remainder) = match shift {
            ..0 => (numerator << -shift).div_rem(denominator),
            _ => numerator.div_rem(&(denominator << shift)),
        };
        let bits = quotient.to_u64()? | u64::from(remainder != BigUint::ZERO);
        let extra = if bits >> 55 == 0 { 2 } else { 3 };
        let rounded = (bits + (1 << (extra - 1)) - 1 + (bits >> extra & 1)) >> extra;
        let result = libm::ldexp(rounded as f64, i32::try_from(shift + extra).ok()?);
        result.is_finite().then_some(sign * result)
    }

    /// The digits of the magnitude, in lower case.
    pub fn digits(&self, heap: &Heap, radix: u32) -> Result<String> {
        heap.afford(self.bits() as usize / radix.ilog2() as usize, 1)?;
        heap.charge(self.words().saturating_mul(if radix == 10 { self.words() } else { 16 }))?;
        Ok(match (self, radix) {
            (Small(number), 2) => alloc::format!("{:b}", number.unsigned_abs()),
            (Small(number), 10) => alloc::format!("{}", number.unsigned_abs()),
            (Small(number), 16) => alloc::format!("{:x}", number.unsigned_abs()),
            _ => self.big().magnitude().to_str_radix(radix),
        })
    }

    /// The bits of the magnitude.
    pub fn bits(&self) -> u64 {
        match self {
            Small(number) => (128 - number.unsigned_abs().leading_zeros()).into(),
            Large(number) => number.bits(),
        }
    }

    fn words(&self) -> usize {
        (self.bits() / 64) as usize + 1
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Small(number) => *number < 0,
            Large(number) => number.sign() == Sign::Minus,
        }
    }

    pub fn is_odd(&self) -> bool {
        match self {
            Small(number) => number & 1 == 1,
            Large(number) => number.is_odd(),
        }
    }

    pub fn negated(&self) -> Self {
        match self {
            Small(number) if *number != i128::MIN => Small(-number),
            _ => (-self.big().into_owned()).into(),
        }
    }

    pub fn magnitude(self) -> Self {
        if self.is_negative() { self.negated() } else { self }
    }

    /// Applies an operator that gives an integer. An exponent is not negative.
    #[inline]
    pub fn apply(&self, heap: &Heap, operator: BinaryOperator, other: &Self) -> Result<Self> {
        if let (Small(left), Small(right)) = (self, other)
            && let Some(result) = apply_small(operator, *left, *right)
        {
            return Ok(Small(result));
        }
        self.apply_large(heap, operator, other)
    }

    fn apply_large(&self, heap: &Heap, operator: BinaryOperator, other: &Self) -> Result<Self> {
        use BinaryOperator::*;
        heap.charge(4 + self.words() + other.words())?;
        let (left, right, count) = (self.big(), other.big(), other.clamped().unsigned_abs());
        let (left, right) = (&*left, &*right);
        Ok(Self::from(match operator {
            Add => left + right,
            Subtract => left - right,
            BitAnd => left & right,
            BitOr => left | right,
            BitXor => left ^ right,
            Multiply => {
                allow_bits(heap, (self.bits() + other.bits()).saturating_sub(1))?;
                return self.times(heap, other);
            }
            FloorDivide => return Ok(self.divide(heap, other)?.0),
            Remainder if other.is_zero() => return Err(error!(ZeroDivision, "integer modulo by zero")),
            Remainder => return Ok(self.divide(heap, other)?.1),
            ShiftLeft | ShiftRight if other.is_negative() => return Err(error!(Value, "negative shift count")),
            ShiftLeft if self.is_zero() => return Ok(Self::ZERO),
            ShiftLeft => {
                allow_bits(heap, self.bits().saturating_add(count))?;
                left << count
            }
            ShiftRight => left >> count.min(self.bits()),
            _ => return self.power(heap, other),
        }))
    }

    /// A product that may exceed the integer limit, for a caller that reduces it at once.
    pub fn times(&self, heap: &Heap, other: &Self) -> Result<Self> {
        heap.charge(1 + self.words().saturating_mul(other.words()) / 2)?;
        if let (Small(left), Small(right)) = (self, other)
            && let Some(product) = left.checked_mul(*right)
        {
            return Ok(Small(product));
        }
        Ok((&*self.big() * &*other.big()).into())
    }

    /// The floored quotient and the remainder.
    pub fn divide(&self, heap: &Heap, divisor: &Self) -> Result<(Self, Self)> {
        heap.charge((self.words().saturating_sub(divisor.words()) + 1).saturating_mul(divisor.words()))?;
        match (self, divisor) {
            (_, Small(0)) => Err(error!(ZeroDivision, "integer division or modulo by zero")),
            (Small(left), Small(right)) if *left != i128::MIN => {
                let (quotient, remainder) = left.div_mod_floor(right);
                Ok((Small(quotient), Small(remainder)))
            }
            _ => {
                let (quotient, remainder) = self.big().div_mod_floor(&divisor.big());
                Ok((quotient.into(), remainder.into()))
            }
        }
    }

    fn power(&self, heap: &Heap, exponent: &Self) -> Result<Self> {
        if self.bits() <= 1 {
            return Ok(if self.is_zero() || exponent.is_odd() { self.clone() } else { Self::ONE });
        }
        let count = exponent.clamped().unsigned_abs();
        allow_bits(heap, (self.bits() - 1).saturating_mul(count))?;
        self.square_and_multiply(exponent, |left, right| left.apply(heap, BinaryOperator::Multiply, right))
    }

    fn square_and_multiply(&self, exponent: &Self, multiply: impl Fn(&Self, &Self) -> Result<Self>) -> Result<Self> {
        let bits = exponent.big();
        (0..exponent.bits()).rev().try_fold(Self::ONE, |result, position| {
            let square = multiply(&result, &result)?;
            if bits.bit(position) { multiply(&square, self) } else { Ok(square) }
        })
    }

    /// `pow` with three arguments. It is a loop of charged steps, since it can take minutes within the integer limit.
    pub fn modular_power(&self, heap: &Heap, exponent: Self, modulus: &Self) -> Result<Self> {
        if modulus.is_zero() {
            return Err(error!(Value, "pow() 3rd argument cannot be 0"));
        }
        let reduce = |number: &Self| Ok(number.divide(heap, modulus)?.1);
        let base = if exponent.is_negative() { self.inverse(heap, modulus)? } else { reduce(self)? };
        reduce(&base.square_and_multiply(&exponent.magnitude(), |left, right| reduce(&left.times(heap, right)?))?)
    }

    /// The inverse under a modulus, by the extended Euclidean algorithm.
    fn inverse(&self, heap: &Heap, modulus: &Self) -> Result<Self> {
        let (mut previous, mut current) = ((self.clone(), Self::ONE), (modulus.clone().magnitude(), Self::ZERO));
        while !current.0.is_zero() {
            let (quotient, remainder) = previous.0.divide(heap, &current.0)?;
            let factor = previous.1.apply(heap, BinaryOperator::Subtract, &quotient.times(heap, &current.1)?)?;
            previous = core::mem::replace(&mut current, (remainder, factor));
        }
        if previous.0 != Self::ONE {
            return Err(error!(Value, "base is not invertible for the given modulus"));
        }
        Ok(previous.1)
    }
}

/// The result, where it fits and is no error.
#[inline]
fn apply_small(operator: BinaryOperator, left: i128, right: i128) -> Option<i128> {
    use BinaryOperator::*;
    // Dividing 128 bits is a call, where 64 bits take one instruction.
    let narrow = || u64::try_from(left).ok().zip(u64::try_from(right).ok());
    match operator {
        Add => left.checked_add(right),
        Subtract => left.checked_sub(right),
        Multiply => left.checked_mul(right),
        FloorDivide | Remainder if right == 0 || left == i128::MIN => None,
        FloorDivide => {
            Some(narrow().map_or_else(|| left.div_mod_floor(&right).0, |(left, right)| (left / right).into()))
        }
        Remainder if right > 0 && right & (right - 1) == 0 => Some(left & (right - 1)),
        Remainder => Some(narrow().map_or_else(|| left.mod_floor(&right), |(left, right)| (left % right).into())),
        BitAnd => Some(left & right),
        BitOr => Some(left | right),
        BitXor => Some(left ^ right),
        ShiftLeft if (0..128).contains(&right) => Some(left << right).filter(|shifted| shifted >> right == left),
        ShiftRight if right >= 0 => Some(left >> right.min(127)),
        Power => left.checked_pow(u32::try_from(right).ok()?),
        _ => None,
    }
}

/// Refuses a result of about `bits` bits before it is computed. The heap applies the exact limit when it is stored.
pub(super) fn allow_bits(heap: &Heap, bits: u64) -> Result<()> {
    if bits > u64::from(heap.limits.integer_bits.max(128)) + 1 {
        return Err(Fault::limit(Limit::IntegerBits));
    }
    heap.afford((bits / 8) as usize, 1)
}

/// An argument that is an index or a size.
#[inline]
pub(super) fn expect_index(heap: &Heap, value: Value) -> Result<i64> {
    Ok(Integer::expect(heap, value)?.clamped())
}

/// An argument that is a size, for which a negative number means zero.
pub(super) fn expect_size(heap: &Heap, value: Value) -> Result<usize> {
    Ok(usize::try_from(expect_index(heap, value)?.max(0)).unwrap_or(usize::MAX))
}

/// A length or an index as a value.
#[inline]
pub(super) fn size_value(size: usize) -> Value {
    Value::int(size as i64)
}
