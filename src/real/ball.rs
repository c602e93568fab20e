//! Real balls, after Johansson's Arb: the result of an operation holds the result for all numbers in its
//! operands.
//!
//! No operation fails. A quotient by a ball that holds 0 is the whole line, of which no test is true. So a
//! caller computes, asks for what it needs, and on a refusal begins again with more precision.

use std::ops::{Add, Div, Mul, Neg, Shl, Shr, Sub};

use malachite::Integer;
use malachite::base::num::conversion::traits::WrappingFrom;

use super::magnitude::{Magnitude, power_of_two};
use super::mantissa::Mantissa;
use crate::field::fraction::Fraction;
use crate::ring::Ring;

/// The real numbers within a radius of mantissa·2^exponent.
///
/// The operators take balls, references and, on the right, an `i64`; `<<` and `>>` scale by a power of 2. A
/// result has the greater precision of its operands.
#[derive(Clone, Debug)]
pub(crate) struct Ball {
    mantissa: Mantissa,
    exponent: i64,
    radius: Magnitude,
    /// The bits that a result keeps of its mantissa.
    precision: u64,
}

/// No ball is turned into exact numbers of more bits than this.
const LONGEST: i64 = 1 << 28;

/// Drops the last `bits` of mantissa·2^exponent, and returns the error too.
#[inline]
fn cut(mantissa: Mantissa, exponent: i64, bits: u64) -> (Mantissa, Magnitude) {
    let (rest, is_exact) = mantissa.cut(bits);
    (rest, if is_exact { Magnitude::ZERO } else { Magnitude::unit(exponent + bits as i64) })
}

/// At least |mantissa|·2^exponent.
#[inline]
fn size_of(mantissa: &Mantissa, exponent: i64) -> Magnitude {
    let (size, shift) = mantissa.leading();
    Magnitude::above(size, exponent + shift)
}

/// Making balls.
impl Ball {
    fn rounded(mut mantissa: Mantissa, mut exponent: i64, mut radius: Magnitude, precision: u64) -> Self {
        let excess = mantissa.bits().saturating_sub(precision);
        if excess > 0 {
            let error;
            (mantissa, error) = cut(mantissa, exponent, excess);
            radius = radius + error;
            exponent += excess as i64;
        }
        if !radius.is_finite() || exponent.abs() > 1 << 56 {
            return Self::whole_line(precision);
        }
        let exponent = if mantissa.is_zero() { 0 } else { exponent };
        Self { mantissa, exponent, radius, precision }
    }

    /// The ball that says nothing.
    pub(crate) fn whole_line(precision: u64) -> Self {
        Self { mantissa: Mantissa::Short(0), exponent: 0, radius: Magnitude::INFINITE, precision }
    }

    pub(crate) fn integer(n: impl Into<Integer>, precision: u64) -> Self {
        Self::rounded(n.into().into(), 0, Magnitude::ZERO, precision)
    }

    pub(crate) fn fraction(x: &Fraction<Integer>, precision: u64) -> Self {
        let numerator = Self::integer(x.numerator().clone(), precision);
        if x.denominator().is_one() {
            return numerator;
        }
        numerator / Self::integer(x.denominator().clone(), precision)
    }

    /// The number that a double is exactly.
    pub(crate) fn from_f64(x: f64, precision: u64) -> Self {
        if !x.is_finite() {
            return Self::whole_line(precision);
        }
        let (biased, fraction) = ((x.to_bits() >> 52 & 0x7ff) as i64, (x.to_bits() & ((1 << 52) - 1)) as i64);
        let size = if biased == 0 { fraction } else { fraction | 1 << 52 };
        let mantissa = Mantissa::Short(if x < 0.0 { -size } else { size }.into());
        Self::rounded(mantissa, biased.max(1) - 1075, Magnitude::ZERO, precision)
    }

    /// The same number, for work at another precision.
    pub(crate) fn with_precision(&self, precision: u64) -> Self {
        Self::rounded(self.mantissa.clone(), self.exponent, self.radius, precision)
    }

    /// The ball widened by the largest size in `error`.
    pub(crate) fn plus_or_minus(self, error: &Self) -> Self {
        self.widened(error.size())
    }

    pub(super) fn widened(self, error: Magnitude) -> Self {
        Self::rounded(self.mantissa, self.exponent, self.radius + error, self.precision)
    }

    /// The midpoint as an exact number. It is a guess, and no longer a bound.
    pub(crate) fn midpoint(&self) -> Self {
        Self { radius: Magnitude::ZERO, ..self.clone() }
    }

    /// A ball that holds both, and all between them.
    pub(crate) fn hull(&self, other: &Self) -> Self {
        ((self + other) >> 1).plus_or_minus(&((self - other) >> 1))
    }
}

/// What is known of every number in a ball. A test that is false proves nothing.
impl Ball {
    pub(crate) fn precision(&self) -> u64 {
        self.precision
    }

    pub(super) fn radius(&self) -> Magnitude {
        self.radius
    }

    fn size_of_midpoint(&self) -> Magnitude {
        size_of(&self.mantissa, self.exponent)
    }

    /// (m, e) with |midpoint| = m·2^e and ½ ≤ m < 1. Of m, `places` bits are given, which are fewer than 128.
    pub(super) fn leading_bits(&self, places: u32) -> (u128, i64) {
        let length = self.mantissa.bits() as i64;
        let leading = self.mantissa.integer().unsigned_abs_ref() << (i64::from(places) - length);
        (u128::wrapping_from(&leading), self.exponent + length)
    }

    /// A bound on |x|.
    pub(super) fn size(&self) -> Magnitude {
        self.size_of_midpoint() + self.radius
    }

    /// A bound on 1/|x|, from 1/(m − r) = (1/m)·Σ (r/m)ⁿ.
    pub(super) fn size_of_reciprocal(&self) -> Magnitude {
        let (size, shift) = self.mantissa.leading();
        if size == 0.0 {
            return Magnitude::INFINITE;
        }
        let reciprocal = Magnitude::above(1.0 / size, -self.exponent - shift);
        reciprocal * (self.radius * reciprocal).geometric_sum()
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.radius.is_finite()
    }

    pub(crate) fn is_nonzero(&self) -> bool {
        self.size_of_reciprocal().is_finite()
    }

    pub(crate) fn is_positive(&self) -> bool {
        !self.mantissa.is_negative() && self.is_nonzero()
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.mantissa.is_negative() && self.is_nonzero()
    }

    pub(crate) fn is_below(&self, other: &Self) -> bool {
        (self - other).is_negative()
    }

    /// An e with |x| < 2^e. It is 2⁵⁸ or more for the whole line.
    pub(crate) fn size_bits(&self) -> i64 {
        self.size().bits()
    }

    /// The bits that are known after the binary point: the radius is below 2 to minus this.
    pub(crate) fn absolute_accuracy(&self) -> i64 {
        -self.radius.bits()
    }

    /// The leading bits that are known. It is not positive if the ball holds 0.
    #[cfg(test)]
    pub(crate) fn relative_accuracy(&self) -> i64 {
        -(self.radius * self.size_of_reciprocal()).bits()
    }

    /// The ends, as multiples of one power of 2.
    fn dyadic_ends(&self) -> Option<([Integer; 2], i64)> {
        let (radius, scale) = self.radius.dyadic();
        // A radius far below the last bit is rounded up, and so is the error of a midpoint far below the radius.
        let unit = match (radius, self.mantissa.is_zero()) {
            (0, _) => self.exponent,
            (_, true) => scale,
            _ => scale.max(self.exponent - self.precision as i64),
        };
        if !self.is_finite() || unit.abs() > LONGEST {
            return None;
        }
        let (middle, error) = self.mantissa_at(unit);
        let middle = middle.integer().into_owned();
        let radius = -(Integer::from(-radius) >> (unit - scale)) + Integer::from(error != Magnitude::ZERO);
        Some(([&middle - &radius, middle + radius], unit))
    }

    /// Bounds on ⌊x⌋ from below and above.
    pub(crate) fn floors(&self) -> Option<[Integer; 2]> {
        self.dyadic_ends().map(|(ends, unit)| ends.map(|end| end << unit))
    }

    /// The integer nearest to the midpoint.
    pub(crate) fn round(&self) -> Integer {
        ((&*self.mantissa.integer() << (self.exponent + 1)) + Integer::one()) >> 1u32
    }

    /// About the midpoint.
    pub(crate) fn to_f64(&self) -> f64 {
        let (size, shift) = self.mantissa.leading();
        let exponent = (self.exponent + shift).clamp(-2000, 2000);
        let size = size * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2);
        if self.mantissa.is_negative() { -size } else { size }
    }

    /// A double that is at least every number in the ball.
    #[cfg(test)]
    pub(crate) fn upper_f64(&self) -> f64 {
        let near = self.to_f64().clamp(f64::MIN, f64::MAX);
        let (error, scale) = (self - Self::from_f64(near, self.precision.max(64))).size().dyadic();
        if scale > 900 {
            return f64::INFINITY;
        }
        (near + error as f64 * power_of_two(scale.max(-1000))).next_up()
    }

    /// A double that is at most every number in the ball.
    #[cfg(test)]
    pub(crate) fn lower_f64(&self) -> f64 {
        -(-self).upper_f64()
    }

    /// About log |x| at the midpoint, which may be far beyond a double.
    pub(crate) fn ln_f64(&self) -> f64 {
        let (size, shift) = self.mantissa.leading();
        size.ln() + (self.exponent + shift) as f64 * std::f64::consts::LN_2
    }
}

/// Arithmetic.
impl Ball {
    /// The mantissa for another exponent, and its error.
    #[inline]
    fn mantissa_at(&self, exponent: i64) -> (Mantissa, Magnitude) {
        if exponent <= self.exponent {
            return (self.mantissa.shifted((self.exponent - exponent) as u64), Magnitude::ZERO);
        }
        cut(self.mantissa.clone(), self.exponent, (exponent - self.exponent) as u64)
    }

    fn signed_sum(&self, other: &Self, subtracts: bool) -> Self {
        let (precision, radius) = (self.precision.max(other.precision), self.radius + other.radius);
        // The exponents of the lowest and above the highest bit.
        let span = |x: &Self| (x.exponent, x.exponent + x.mantissa.bits() as i64);
        let (first, second) = match (self.mantissa.is_zero(), other.mantissa.is_zero()) {
            (true, _) => (span(other), span(other)),
            (_, true) => (span(self), span(self)),
            _ => (span(self), span(other)),
        };
        let exponent = first.0.min(second.0).max(first.1.max(second.1) - precision as i64 - 1);
        let ((a, a_error), (b, b_error)) = (self.mantissa_at(exponent), other.mantissa_at(exponent));
        Self::rounded(a.plus(if subtracts { -b } else { b }), exponent, radius + a_error + b_error, precision)
    }

    fn sum(&self, other: &Self) -> Self {
        self.signed_sum(other, false)
    }

    fn difference(&self, other: &Self) -> Self {
        self.signed_sum(other, true)
    }

    fn product(&self, other: &Self) -> Self {
        let radius = self.size_of_midpoint() * other.radius + self.radius * other.size();
        let precision = self.precision.max(other.precision);
        let (mantissa, dropped) = self.mantissa.times(&other.mantissa, precision);
        Self::rounded(mantissa, self.exponent + other.exponent + dropped, radius, precision)
    }

    /// With midpoints a and b, x/y − a/b = ((x − a) − (a/b)(y − b))/y.
    fn quotient(&self, other: &Self) -> Self {
        let (precision, reciprocal) = (self.precision.max(other.precision), other.size_of_reciprocal());
        if !reciprocal.is_finite() {
            return Self::whole_line(precision);
        }
        let shift = (precision + other.mantissa.bits()).saturating_sub(self.mantissa.bits());
        let mantissa = self.mantissa.over(shift, &other.mantissa);
        let exponent = self.exponent - other.exponent - shift as i64;
        let rounding = if self.mantissa.is_zero() { Magnitude::ZERO } else { Magnitude::unit(exponent) };
        let size = size_of(&mantissa, exponent) + rounding;
        Self::rounded(
            mantissa,
            exponent,
            (self.radius + size * other.radius) * reciprocal + rounding,
            precision,
        )
    }

    pub(crate) fn squared(&self) -> Self {
        let radius = (self.size_of_midpoint() + self.size()) * self.radius;
        let (mantissa, dropped) = self.mantissa.times(&self.mantissa, self.precision);
        Self::rounded(mantissa, 2 * self.exponent + dropped, radius, self.precision)
    }

    pub(crate) fn power(&self, exponent: u64) -> Self {
        match exponent {
            0 => Self::integer(1, self.precision),
            1 => self.clone(),
            _ if exponent.is_multiple_of(2) => self.power(exponent / 2).squared(),
            _ => self.power(exponent - 1) * self,
        }
    }

    pub(crate) fn reciprocal(&self) -> Self {
        Self::integer(1, self.precision) / self
    }

    pub(crate) fn abs(&self) -> Self {
        if self.mantissa.is_negative() { -self } else { self.clone() }
    }

    pub(crate) fn max(&self, other: &Self) -> Self {
        // The maximum moves by no more than its arguments do.
        let gap = self - other;
        let (large, small) = if gap.mantissa.is_negative() { (other, self) } else { (self, other) };
        let doubt = if gap.is_nonzero() { Magnitude::ZERO } else { small.radius + gap.radius };
        large.clone().widened(doubt)
    }

    /// The root of a number that is known not to be negative.
    pub(crate) fn sqrt(&self) -> Self {
        if self.is_negative() {
            return Self::whole_line(self.precision);
        }
        if !self.is_positive() {
            return Self::integer(0, self.precision).widened(self.size().sqrt());
        }
        let top = self.exponent + self.mantissa.bits() as i64;
        let exponent = ((top >> 1) - self.precision as i64 + 1).min(self.exponent >> 1);
        let root = self.mantissa.sqrt((self.exponent - 2 * exponent) as u64);
        // The derivative is 1/2√x.
        let radius = self.radius * self.size_of_reciprocal().sqrt().shifted(-1) + Magnitude::unit(exponent);
        Self::rounded(root, exponent, radius, self.precision)
    }
}

/// An operator on values and references of `$type`, with a `$right` or its reference after it.
macro_rules! binary_operator {
    ($type:ty, $right:ty, $trait:ident $method:ident, $function:expr) => {
        binary_operator!(@one $type, $type, $right, $trait $method, $function);
        binary_operator!(@one $type, $type, &$right, $trait $method, $function);
        binary_operator!(@one $type, &$type, $right, $trait $method, $function);
        binary_operator!(@one $type, &$type, &$right, $trait $method, $function);
    };
    (@one $type:ty, $left:ty, $right:ty, $trait:ident $method:ident, $function:expr) => {
        impl $trait<$right> for $left {
            type Output = $type;
            fn $method(self, other: $right) -> $type {
                $function(&self, &other)
            }
        }
    };
}
pub(super) use binary_operator;

macro_rules! ball_operator {
    ($trait:ident $method:ident, $function:expr) => {
        binary_operator!(Ball, Ball, $trait $method, $function);
        ball_operator!(@integer Ball, $trait $method, $function);
        ball_operator!(@integer &Ball, $trait $method, $function);
    };
    (@integer $left:ty, $trait:ident $method:ident, $function:expr) => {
        binary_operator!(@one Ball, $left, i64, $trait $method, |x: &Ball, n: &i64| {
            $function(x, &Ball::rounded(Mantissa::Short((*n).into()), 0, Magnitude::ZERO, x.precision))
        });
    };
}
ball_operator!(Add add, Ball::sum);
ball_operator!(Sub sub, Ball::difference);
ball_operator!(Mul mul, Ball::product);
ball_operator!(Div div, Ball::quotient);

impl Neg for Ball {
    type Output = Self;

    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

impl Neg for &Ball {
    type Output = Ball;

    fn neg(self) -> Ball {
        -self.clone()
    }
}

impl Shl<i64> for Ball {
    type Output = Self;

    #[expect(clippy::suspicious_arithmetic_impl, reason = "a shift adds to the exponent")]
    fn shl(self, bits: i64) -> Self {
        Self::rounded(self.mantissa, self.exponent + bits, self.radius.shifted(bits), self.precision)
    }
}

impl Shr<i64> for Ball {
    type Output = Self;

    fn shr(self, bits: i64) -> Self {
        self << -bits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Rational = Fraction<Integer>;

    fn holds(ball: &Ball, x: &Rational) -> bool {
        ball.dyadic_ends().is_none_or(|([low, high], unit)| {
            let x = Rational::ratio(&(x.numerator() << (-unit).max(0)), &(x.denominator() << unit.max(0)));
            !(&x - low).is_negative() && !(-x + high).is_negative()
        })
    }

    /// Fractions of both signs and many sizes, each in a ball of a few bits.
    fn samples() -> Vec<(Rational, Ball)> {
        let mut state = 1u64;
        let mut next = move || {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            state
        };
        let mut sample = || {
            let mut part = || Integer::from(next() as i64 >> (next() >> 58)) << (next() >> 57);
            let x = Rational::new(part(), part()).unwrap_or_else(Rational::zero);
            (x.clone(), Ball::fraction(&x, 2 + (next() >> 57)))
        };
        (0..60).map(|_| sample()).collect()
    }

    #[test]
    fn a_result_holds_the_exact_one() {
        let samples = samples();
        for (x, a) in &samples {
            assert!(holds(a, x) && holds(&a.squared(), &x.squared()) && holds(&a.abs(), &x.magnitude()));
            assert!(holds(&a.squared().sqrt(), &x.magnitude()));
            let [low, high] = [a.lower_f64(), a.upper_f64()].map(|end| Ball::from_f64(end, 64));
            assert!(holds(&low.hull(&high), x));
            for (y, b) in &samples {
                let larger = if x.minus(y).is_negative() { y } else { x };
                assert!(holds(&(a + b), &(x + y)) && holds(&(a - b), &(x - y)) && holds(&(a * b), &(x * y)));
                assert!(holds(&(a + b - a), y) && holds(&a.max(b), larger) && holds(&a.hull(b), y));
                assert!(x.checked_div(y).map_or(!(a / b).is_finite(), |quotient| holds(&(a / b), &quotient)));
                assert!(!a.is_below(b) || x.minus(y).is_negative());
            }
        }
    }

    #[test]
    fn little_accuracy_is_lost() {
        let third = Ball::integer(1, 200) / 3;
        assert!(((&third * 7 + 1).sqrt() / third).relative_accuracy() > 192);
    }

    #[test]
    fn the_whole_line_passes_no_test_and_spreads() {
        let unknown = Ball::integer(1, 64) / (Ball::integer(1, 64) / 3 * 3 - 1);
        for x in [
            &unknown * Ball::integer(0, 64),
            unknown.sqrt(),
            unknown.clone() >> 1000,
            Ball::integer(0, 64) / &unknown,
        ] {
            assert!(!x.is_finite() && !x.is_nonzero() && x.floors().is_none() && x.upper_f64().is_infinite());
        }
    }

    #[test]
    fn floors_are_bounded_on_both_sides() {
        let x = Ball::integer(-7, 64) / 2;
        assert_eq!(x.floors().unwrap(), [-4, -4]);
        assert_eq!(x.plus_or_minus(&Ball::integer(1, 64)).floors().unwrap(), [-5, -3]);
    }
}
