//! The `math` module: logarithms, angles in degrees, and tests on numbers.

use crate::{
    float,
    fscript::{
        convert::{kind, to_f64},
        operators::magnitude,
        shared::{real, real_pair},
    },
};
use pentad_vm::{Kind, Module, Native, Result, Runtime, Value};

/// The functions.
pub const MODULE: Module = Module { name: "math", natives: NATIVES };

const NATIVES: &[Native] = &[
    Native::new("atan2", "y, x", "The angle of a point, in radians.", |runtime, arguments| {
        real_pair(runtime, arguments, float::atan2)
    }),
    Native::new("exp", "exponent", "A power of e.", |runtime, arguments| real(runtime, arguments, float::exp)),
    Native::new("logf", "number", "The natural logarithm.", |runtime, arguments| real(runtime, arguments, float::ln)),
    Native::new("log10", "number", "The logarithm to base 10.", |runtime, arguments| {
        real(runtime, arguments, float::log10)
    }),
    Native::new("pow10", "exponent", "A power of 10.", |runtime, arguments| {
        real(runtime, arguments, |exponent| float::pow(10.0, exponent))
    }),
    Native::new("d2r", "degrees", "The angle in radians.", |runtime, arguments| {
        real(runtime, arguments, f64::to_radians)
    }),
    Native::new("r2d", "radians", "The angle in degrees.", |runtime, arguments| {
        real(runtime, arguments, f64::to_degrees)
    }),
    Native::new("random0to1", "", "A random f64 from 0 up to but not including 1.", |runtime, _| {
        Ok(Value::float((runtime.host().random() >> 11) as f64 / (1_u64 << 53) as f64))
    }),
    Native::new("sin_deg", "degrees", "The sine.", |runtime, arguments| {
        real(runtime, arguments, |angle| float::sin(angle.to_radians()))
    }),
    Native::new("cos_deg", "degrees", "The cosine.", |runtime, arguments| {
        real(runtime, arguments, |angle| float::cos(angle.to_radians()))
    }),
    Native::new("tan_deg", "degrees", "The tangent.", |runtime, arguments| {
        real(runtime, arguments, |angle| float::tan(angle.to_radians()))
    }),
    Native::new("asin_deg", "number", "The inverse sine, in degrees.", |runtime, arguments| {
        real(runtime, arguments, |number| float::asin(number).to_degrees())
    }),
    Native::new("acos_deg", "number", "The inverse cosine, in degrees.", |runtime, arguments| {
        real(runtime, arguments, |number| float::acos(number).to_degrees())
    }),
    Native::new("atan_deg", "number", "The inverse tangent, in degrees.", |runtime, arguments| {
        real(runtime, arguments, |number| float::atan(number).to_degrees())
    }),
    Native::new("atan2_deg", "y, x", "The angle of a point, in degrees.", |runtime, arguments| {
        real_pair(runtime, arguments, |y, x| float::atan2(y, x).to_degrees())
    }),
    Native::new("is_int", "number", "Whether it has no fraction.", |runtime, arguments| {
        Ok(Value::bool(whole(runtime, arguments[0])?.is_some()))
    }),
    Native::new("is_odd", "number", "Whether it is whole and odd.", |runtime, arguments| {
        Ok(Value::bool(whole(runtime, arguments[0])?.is_some_and(|(_, size)| size % 2 == 1)))
    }),
    Native::new("is_even", "number", "Whether it is whole and even.", |runtime, arguments| {
        Ok(Value::bool(whole(runtime, arguments[0])?.is_some_and(|(_, size)| size % 2 == 0)))
    }),
    Native::new("is_prime", "number", "Whether it is a prime.", |runtime, arguments| {
        let Some((false, number)) = whole(runtime, arguments[0])? else { return Ok(Value::bool(false)) };
        runtime.heap.charge(WITNESSES.len() * (64 - number.leading_zeros() as usize))?;
        Ok(Value::bool(is_prime(number)))
    }),
    Native::new("is_positive", "number", "Whether it is above 0.", |runtime, arguments| {
        Ok(Value::bool(to_f64(runtime, arguments[0])? > 0.0))
    }),
    Native::new("is_negative", "number", "Whether it is below 0.", |runtime, arguments| {
        Ok(Value::bool(to_f64(runtime, arguments[0])? < 0.0))
    }),
];

/// The sign and magnitude of a whole number. A float beyond `u64` is even, and stands as the largest even one.
fn whole(runtime: &Runtime<'_>, value: Value) -> Result<Option<(bool, u64)>> {
    if matches!(kind(&runtime.heap, value), Kind::Int(_) | Kind::Unsigned(_)) {
        return magnitude(runtime, value).map(Some);
    }
    let number = to_f64(runtime, value)?;
    Ok((number.is_finite() && float::trunc(number) == number)
        .then(|| (number < 0.0, (number.abs() as u64).min(u64::MAX - 1))))
}

/// With these bases the Miller-Rabin test is exact for every `u64`.
const WITNESSES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

fn is_prime(number: u64) -> bool {
    if number < 2 || WITNESSES.iter().any(|&prime| number.is_multiple_of(prime)) {
        return WITNESSES.contains(&number);
    }
    let times = |left: u64, right: u64| (u128::from(left) * u128::from(right) % u128::from(number)) as u64;
    let twos = (number - 1).trailing_zeros();
    let odd = (number - 1) >> twos;
    WITNESSES.iter().all(|&base| {
        let bits = (0..=odd.ilog2()).rev();
        let power = bits.fold(1, |power, bit| times(times(power, power), if odd >> bit & 1 == 1 { base } else { 1 }));
        let squares = core::iter::successors(Some(power), |&power| Some(times(power, power)));
        power == 1 || squares.take(twos as usize).any(|square| square == number - 1)
    })
}
