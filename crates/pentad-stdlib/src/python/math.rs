//! Python's `math` module.

use super::{
    builtins::accumulate,
    error::error,
    integer::{Integer, allow_bits},
    iterate::{Items, collect, tuple_of},
    number::{Number, expect_float},
};
use crate::float;
use alloc::vec::Vec;
use core::f64::consts::{E, PI, TAU};
use num_bigint::BigInt;
use pentad_vm::{BinaryOperator, Fault, Heap, Intrinsic, Native, Result, Runtime, Value};

/// The value of `math.NAME`, where that is a constant.
pub fn math_constant(name: &[u8]) -> Option<Value> {
    Some(Value::float(match name {
        b"pi" => PI,
        b"e" => E,
        b"tau" => TAU,
        b"inf" => f64::INFINITY,
        b"nan" => f64::NAN,
        _ => return None,
    }))
}

/// Declares functions as `"name" "parameters" "help" => adapter(function)`, where the adapter reads the arguments.
macro_rules! functions {
    ($($name:tt $parameters:literal $help:literal => $adapter:ident($($function:expr)?);)*) => {
        &[$(Native::new(concat!("math.", $name), $parameters, $help, |runtime, arguments| {
            $adapter(runtime, arguments, $($function)?)
        }).known_as(intrinsic!($name $adapter $($function)?))),*]
    };
}

macro_rules! intrinsic {
    ($name:tt real $function:expr) => {
        Intrinsic::Real($function)
    };
    ($name:tt growing $function:expr) => {
        Intrinsic::Real($function)
    };
    ("floor" $($rest:tt)*) => {
        Intrinsic::Floor
    };
    ($($other:tt)*) => {
        Intrinsic::Plain
    };
}

pub(super) static MATH: &[Native] = functions! {
    "acos" "x" "The inverse cosine." => real(float::acos);
    "acosh" "x" "The inverse hyperbolic cosine." => real(libm::acosh);
    "asin" "x" "The inverse sine." => real(float::asin);
    "asinh" "x" "The inverse hyperbolic sine." => real(libm::asinh);
    "atan" "x" "The inverse tangent." => real(float::atan);
    "atan2" "y, x" "The angle of the point (x, y)." => of_two(float::atan2);
    "atanh" "x" "The inverse hyperbolic tangent." => real(libm::atanh);
    "cbrt" "x" "The cube root." => real(float::cbrt);
    "ceil" "x" "The least integer that is not below x." => whole(float::ceil);
    "comb" "n, k" "The ways to choose k of n items." => choose(Order::Ignored);
    "copysign" "x, y" "x with the sign of y." => of_two(f64::copysign);
    "cos" "x" "The cosine of an angle in radians." => real(float::cos);
    "cosh" "x" "The hyperbolic cosine." => growing(float::cosh);
    "degrees" "x" "Radians as degrees." => scaled(180.0 / PI);
    "dist" "p, q" "The distance between two points." => distance();
    "erf" "x" "The error function." => real(libm::erf);
    "erfc" "x" "One minus the error function." => real(libm::erfc);
    "exp" "x" "e to the power x." => growing(float::exp);
    "exp2" "x" "Two to the power x." => growing(float::exp2);
    "expm1" "x" "exp(x) - 1, accurate near zero." => growing(float::expm1);
    "fabs" "x" "x without its sign, as a float." => real(f64::abs);
    "factorial" "n" "The product of 1 to n." => factorial();
    "floor" "x" "The greatest integer that is not above x." => whole(float::floor);
    "fmod" "x, y" "The remainder with the sign of x." => of_two(|x, y| x % y);
    "frexp" "x" "The mantissa and the binary exponent." => split_exponent();
    "fsum" "items" "A sum of floats that is rounded only once." => exact_sum();
    "gamma" "x" "The gamma function." => gamma(libm::tgamma);
    "gcd" "integers.." "The greatest common divisor." => fold_integers((Integer::ZERO, common_divisor));
    "hypot" "coordinates.." "The distance of a point from the origin." => hypotenuse();
    "isclose" "a, b" "Whether two numbers agree to about nine digits." => is_close();
    "isfinite" "x" "Whether x is neither infinite nor NaN." => test(f64::is_finite);
    "isinf" "x" "Whether x is infinite." => test(f64::is_infinite);
    "isnan" "x" "Whether x is NaN." => test(f64::is_nan);
    "isqrt" "n" "The whole part of the square root." => integer_root();
    "lcm" "integers.." "The least common multiple." => fold_integers((Integer::ONE, common_multiple));
    "ldexp" "x, exponent" "x times two to the power of an integer." => join_exponent();
    "lgamma" "x" "The logarithm of the size of the gamma function." => gamma(libm::lgamma);
    "log" "x, [base]" "The logarithm, by default the natural one." => logarithm(float::ln);
    "log10" "x" "The logarithm to base 10." => logarithm(float::log10);
    "log1p" "x" "log(1 + x), accurate near zero." => real(float::ln_1p);
    "log2" "x" "The logarithm to base 2." => logarithm(float::log2);
    "modf" "x" "The fraction and the whole part." => split_fraction();
    "nextafter" "x, y" "The next float after x towards y." => next_after();
    "perm" "n, [k]" "The ways to choose k of n items in order." => choose(Order::Counted);
    "pow" "x, y" "x to the power y, as a float." => power();
    "prod" "items" "The items multiplied." => product();
    "radians" "x" "Degrees as radians." => scaled(PI / 180.0);
    "remainder" "x, y" "What is left of x after the nearest multiple of y." => of_two(libm::remainder);
    "sin" "x" "The sine of an angle in radians." => real(float::sin);
    "sinh" "x" "The hyperbolic sine." => growing(float::sinh);
    "sqrt" "x" "The square root." => real(float::sqrt);
    "tan" "x" "The tangent of an angle in radians." => real(float::tan);
    "tanh" "x" "The hyperbolic tangent." => real(float::tanh);
    "trunc" "x" "The whole part, as an integer." => whole(float::trunc);
    "ulp" "x" "The value of the last bit of x." => real(last_place);
};

fn domain_error() -> Fault {
    error!(Value, "math domain error")
}

fn range_error() -> Fault {
    error!(Overflow, "math range error")
}

/// Refuses a NaN or an infinity that did not come from one among the `inputs`.
#[inline]
fn checked(inputs: &[f64], result: f64, on_infinity: fn() -> Fault) -> Result<Value> {
    if result.is_nan() && !inputs.iter().any(|input| input.is_nan()) {
        Err(domain_error())
    } else if result.is_infinite() && inputs.iter().all(|input| input.is_finite()) {
        Err(on_infinity())
    } else {
        Ok(Value::float(result))
    }
}

#[inline]
fn floats<const COUNT: usize>(runtime: &Runtime<'_>, arguments: &[Value]) -> Result<[f64; COUNT]> {
    let mut numbers = [0.0; COUNT];
    for (number, &argument) in numbers.iter_mut().zip(arguments) {
        *number = expect_float(&runtime.heap, argument)?;
    }
    Ok(numbers)
}

/// A function that is infinite only at a pole.
#[inline]
fn real(runtime: &mut Runtime<'_>, arguments: &[Value], function: impl Fn(f64) -> f64) -> Result<Value> {
    floats(runtime, arguments).and_then(|[x]| checked(&[x], function(x), domain_error))
}

/// A function that can overflow.
#[inline]
fn growing(runtime: &mut Runtime<'_>, arguments: &[Value], function: impl Fn(f64) -> f64) -> Result<Value> {
    floats(runtime, arguments).and_then(|[x]| checked(&[x], function(x), range_error))
}

#[inline]
fn of_two(runtime: &mut Runtime<'_>, arguments: &[Value], function: impl Fn(f64, f64) -> f64) -> Result<Value> {
    floats(runtime, arguments).and_then(|[x, y]| checked(&[x, y], function(x, y), range_error))
}

fn scaled(runtime: &mut Runtime<'_>, arguments: &[Value], factor: f64) -> Result<Value> {
    floats(runtime, arguments).map(|[x]| Value::float(x * factor))
}

fn test(runtime: &mut Runtime<'_>, arguments: &[Value], predicate: fn(f64) -> bool) -> Result<Value> {
    floats(runtime, arguments).map(|[x]| Value::bool(predicate(x)))
}

#[inline]
fn whole(runtime: &mut Runtime<'_>, arguments: &[Value], rounding: fn(f64) -> f64) -> Result<Value> {
    Number::expect(&runtime.heap, arguments[0])?.to_integer(rounding)?.store(&mut runtime.heap)
}

fn gamma(runtime: &mut Runtime<'_>, arguments: &[Value], function: fn(f64) -> f64) -> Result<Value> {
    let [x] = floats(runtime, arguments)?;
    checked(&[x], function(x), if x <= 0.0 && x == float::floor(x) { domain_error } else { range_error })
}

fn power(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let [x, y] = floats(runtime, arguments)?;
    checked(&[x, y], float::pow(x, y), if x == 0.0 { domain_error } else { range_error })
}

fn next_after(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    floats(runtime, arguments).map(|[x, y]| Value::float(libm::nextafter(x, y)))
}

fn last_place(number: f64) -> f64 {
    match number.abs() {
        size @ f64::MAX => size - size.next_down(),
        size @ f64::INFINITY => size,
        size => size.next_up() - size,
    }
}

fn is_close(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let [a, b] = floats(runtime, arguments)?;
    Ok(Value::bool(a == b || a.is_finite() && b.is_finite() && (a - b).abs() <= 1e-9 * a.abs().max(b.abs())))
}

fn split_exponent(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let (mantissa, exponent) = floats(runtime, arguments).map(|[x]| libm::frexp(x))?;
    tuple_of(&mut runtime.heap, &[Value::float(mantissa), Value::int(exponent.into())])
}

fn join_exponent(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let [x] = floats(runtime, arguments)?;
    let exponent = Integer::of(&runtime.heap, arguments[1])?;
    let exponent = exponent.ok_or_else(|| error!(Type, "Expected an int as second argument to ldexp."))?;
    checked(&[x], libm::ldexp(x, exponent.clamped().clamp(-10_000, 10_000) as i32), range_error)
}

fn split_fraction(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let parts: [f64; 2] = floats(runtime, arguments).map(|[x]| libm::modf(x).into())?;
    tuple_of(&mut runtime.heap, &parts.map(Value::float))
}

/// An integer's logarithm exists even where the integer is too large for a float.
fn logarithm(runtime: &mut Runtime<'_>, arguments: &[Value], function: fn(f64) -> f64) -> Result<Value> {
    let heap = &runtime.heap;
    let of = |value| match Number::expect(heap, value)? {
        Number::Int(number) if number.is_negative() => Err(domain_error()),
        Number::Int(number) if number.bits() > 1023 && number.to_float().is_err() => {
            let exponent = number.bits();
            let scale = Integer::ONE.apply(heap, BinaryOperator::ShiftLeft, &Integer::Small(exponent.into()))?;
            Ok(function(number.ratio(&scale).unwrap_or(1.0)) + function(2.0) * exponent as f64)
        }
        number => number.to_float().and_then(|x| if x <= 0.0 { Err(domain_error()) } else { Ok(function(x)) }),
    };
    match (of(arguments[0])?, arguments.get(1).map(|&base| of(base)).transpose()?) {
        (_, Some(0.0)) => Err(error!(ZeroDivision, "float division by zero")),
        (logarithm, base) => Ok(Value::float(logarithm / base.unwrap_or(1.0))),
    }
}

fn hypotenuse(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let coordinates: Result<Vec<f64>> = arguments.iter().map(|&value| expect_float(&runtime.heap, value)).collect();
    Ok(Value::float(norm(&coordinates?)))
}

fn distance(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let (from, to) = (collect(runtime, arguments[0])?, collect(runtime, arguments[1])?);
    if from.len() != to.len() {
        return Err(error!(Value, "both points must have the same number of dimensions"));
    }
    runtime.heap.charge(4 * from.len())?;
    let differences = from.iter().zip(to).map(|(&from, to)| floats(runtime, &[from, to]).map(|[from, to]| from - to));
    Ok(Value::float(norm(&differences.collect::<Result<Vec<_>>>()?)))
}

/// The length of a vector. The squares are added in twice a float's precision, so an exact result comes out exact.
fn norm(coordinates: &[f64]) -> f64 {
    let largest = coordinates.iter().fold(0.0, |largest, x| x.abs().max(largest));
    if largest == 0.0 || largest.is_infinite() {
        return if largest == 0.0 && coordinates.iter().any(|x| x.is_nan()) { f64::NAN } else { largest };
    }
    let exponent = libm::frexp(largest).1;
    let (mut high, mut low) = (0.0, 0.0);
    for x in coordinates.iter().map(|&x| libm::ldexp(x, -exponent)) {
        let square = x * x;
        let sum = high + square;
        low += libm::fma(x, x, -square) + (square.max(high) - sum + square.min(high));
        high = sum;
    }
    let root = float::sqrt(high);
    libm::ldexp(root + (libm::fma(-root, root, high) + low) / (2.0 * root), exponent)
}

/// Adds the floats as whole multiples of the smallest one, which is exact.
fn exact_sum(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    const SMALLEST_EXPONENT: i32 = -1074;
    let mut items = Items::of(runtime, arguments[0])?;
    let (mut total, mut infinities, mut has_nan) = (BigInt::ZERO, 0.0, false);
    while let Some(item) = items.next(runtime)? {
        runtime.heap.charge(16)?;
        match expect_float(&runtime.heap, item)? {
            number if number.is_nan() => has_nan = true,
            number if number.is_infinite() => infinities += number,
            number => {
                let exponent = (libm::frexp(number).1 - 53).max(SMALLEST_EXPONENT);
                total += BigInt::from(libm::ldexp(number, -exponent) as i64) << (exponent - SMALLEST_EXPONENT);
            }
        }
    }
    let scale = Integer::from(BigInt::from(1) << -SMALLEST_EXPONENT);
    match infinities {
        _ if f64::is_nan(infinities) => Err(error!(Value, "-inf + inf in fsum")),
        _ if has_nan => Ok(f64::NAN),
        0.0 => Integer::from(total).ratio(&scale).ok_or_else(|| error!(Overflow, "intermediate overflow in fsum")),
        _ => Ok(infinities),
    }
    .map(Value::float)
}

fn product(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    Items::of(runtime, arguments[0])
        .and_then(|items| accumulate(runtime, BinaryOperator::Multiply, Value::int(1), items))
}

fn natural(heap: &Heap, value: Value, complaint: &str) -> Result<Integer> {
    Some(Integer::expect(heap, value)?)
        .filter(|number| !number.is_negative())
        .ok_or_else(|| error!(Value, "{complaint}"))
}

fn integer_root(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let heap = &mut runtime.heap;
    match natural(heap, arguments[0], "isqrt() argument must be nonnegative")? {
        Integer::Small(number) => Integer::Small(number.isqrt()).store(heap),
        Integer::Large(number) => {
            heap.charge(((number.bits() / 32) as usize).saturating_pow(2))?;
            Integer::from(number.sqrt()).store(heap)
        }
    }
}

type Combine = fn(&Heap, Integer, Integer) -> Result<Integer>;

fn fold_integers(
    runtime: &mut Runtime<'_>,
    arguments: &[Value],
    (start, combine): (Integer, Combine),
) -> Result<Value> {
    let heap = &mut runtime.heap;
    let result =
        arguments.iter().try_fold(start, |result, &next| combine(heap, result, Integer::expect(heap, next)?))?;
    result.magnitude().store(heap)
}

fn common_divisor(heap: &Heap, mut left: Integer, mut right: Integer) -> Result<Integer> {
    while !right.is_zero() {
        let remainder = left.divide(heap, &right)?.1;
        (left, right) = (right, remainder);
    }
    Ok(left)
}

fn common_multiple(heap: &Heap, left: Integer, right: Integer) -> Result<Integer> {
    if right.is_zero() {
        return Ok(right);
    }
    left.divide(heap, &common_divisor(heap, left.clone(), right.clone())?)?.0.apply(
        heap,
        BinaryOperator::Multiply,
        &right,
    )
}

/// Whether choosing the same items in another order is another way.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    Counted,
    Ignored,
}

fn factorial(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let number = natural(&runtime.heap, arguments[0], "factorial() not defined for negative values")?;
    count_ways(&runtime.heap, number.clone(), &number, Order::Counted)?.store(&mut runtime.heap)
}

fn choose(runtime: &mut Runtime<'_>, arguments: &[Value], order: Order) -> Result<Value> {
    let Some(&chosen) = arguments.get(1).filter(|chosen| **chosen != Value::NONE || order == Order::Ignored) else {
        return factorial(runtime, arguments);
    };
    let heap = &mut runtime.heap;
    Integer::expect(heap, arguments[0]).and(Integer::expect(heap, chosen))?;
    let total = natural(heap, arguments[0], "n must be a non-negative integer")?;
    let chosen = natural(heap, chosen, "k must be a non-negative integer")?;
    let others = total.apply(heap, BinaryOperator::Subtract, &chosen)?;
    if others.is_negative() {
        return Ok(Value::int(0));
    }
    count_ways(heap, total, &if order == Order::Ignored { chosen.min(others) } else { chosen }, order)?.store(heap)
}

/// Multiplies `chosen` factors down from `total`. Without order, `chosen` is at most half of `total`.
fn count_ways(heap: &Heap, mut total: Integer, chosen: &Integer, order: Order) -> Result<Integer> {
    // Every factor but the last at least doubles the result.
    allow_bits(heap, chosen.clamped().unsigned_abs())?;
    let mut ways = Integer::ONE;
    for taken in 1..=chosen.clamped() {
        ways = ways.times(heap, &total)?;
        if order == Order::Ignored {
            ways = ways.divide(heap, &Integer::Small(taken.into()))?.0;
        }
        allow_bits(heap, ways.bits())?;
        total = total.apply(heap, BinaryOperator::Subtract, &Integer::ONE)?;
    }
    Ok(ways)
}
