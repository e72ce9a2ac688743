//! Float mathematics: the platform's under the `std` feature, and the libm crate's without it.

/// Defines each function from its name in `std` and its name in libm.
macro_rules! functions {
    ($($(#[$meta:meta])* $name:ident($($parameter:ident),+) = $standard:ident, $portable:ident;)*) => {$(
        $(#[$meta])*
        #[inline]
        pub fn $name($($parameter: f64),+) -> f64 {
            #[cfg(feature = "std")]
            return f64::$standard($($parameter),+);
            #[cfg(not(feature = "std"))]
            return libm::$portable($($parameter),+);
        }
    )*};
}

functions! {
    /// The sine of an angle in radians.
    sin(angle) = sin, sin;
    /// The cosine of an angle in radians.
    cos(angle) = cos, cos;
    /// The tangent of an angle in radians.
    tan(angle) = tan, tan;
    /// The inverse sine.
    asin(number) = asin, asin;
    /// The inverse cosine.
    acos(number) = acos, acos;
    /// The inverse tangent.
    atan(number) = atan, atan;
    /// The angle of the point (x, y).
    atan2(y, x) = atan2, atan2;
    /// The hyperbolic sine.
    sinh(number) = sinh, sinh;
    /// The hyperbolic cosine.
    cosh(number) = cosh, cosh;
    /// The hyperbolic tangent.
    tanh(number) = tanh, tanh;
    /// e to the power given.
    exp(exponent) = exp, exp;
    /// Two to the power given.
    exp2(exponent) = exp2, exp2;
    /// `exp(exponent) - 1`, accurate near zero.
    expm1(exponent) = exp_m1, expm1;
    /// The natural logarithm.
    ln(number) = ln, log;
    /// `ln(1 + number)`, accurate near zero.
    ln_1p(number) = ln_1p, log1p;
    /// The logarithm to base 2.
    log2(number) = log2, log2;
    /// The logarithm to base 10.
    log10(number) = log10, log10;
    /// `base` to the power of `exponent`.
    pow(base, exponent) = powf, pow;
    /// The square root.
    sqrt(number) = sqrt, sqrt;
    /// The cube root.
    cbrt(number) = cbrt, cbrt;
    /// The distance of the point (x, y) from the origin.
    hypot(x, y) = hypot, hypot;
    /// The nearest whole number that is not greater.
    floor(number) = floor, floor;
    /// The nearest whole number that is not less.
    ceil(number) = ceil, ceil;
    /// The whole part.
    trunc(number) = trunc, trunc;
    /// The nearest whole number, with halves away from zero.
    round(number) = round, round;
}
