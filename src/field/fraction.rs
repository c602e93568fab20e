//! The field of fractions of a ring.

use std::ops::Neg;

use malachite::Integer;

use crate::domain::Domain;
use crate::operators::field_operators;
use crate::ring::{Ring, lcm};

/// A fraction in lowest terms with a positive denominator: Q is `Fraction<Integer>` and Q(t) is
/// `Fraction<Poly>`. Over Q(t) both parts have integer coefficients.
///
/// `/` panics on a zero divisor; [`Ring::checked_div`] does not.
///
/// ```
/// use conica::{Fraction, Poly};
///
/// let t = Fraction::from(Poly::t());
/// assert_eq!(((&t + 1 / &t) / 2).to_string(), "(t^2 + 1)/(2*t)");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fraction<R> {
    numerator: R,
    denominator: R,
}

impl<R: Ring> Fraction<R> {
    /// `numerator / denominator`, unless the denominator is zero.
    pub fn new(numerator: R, denominator: R) -> Option<Self> {
        (!denominator.is_zero()).then(|| Self::ratio(&numerator, &denominator))
    }

    /// The quotient by a denominator that is known not to be zero.
    pub(crate) fn ratio(numerator: &R, denominator: &R) -> Self {
        let gcd = denominator.gcd(numerator);
        Self::coprime(numerator.over(&gcd), denominator.over(&gcd))
    }

    /// The quotient of parts whose gcd is known to be 1.
    pub(crate) fn coprime(numerator: R, denominator: R) -> Self {
        if denominator.is_negative() {
            Self { numerator: -numerator, denominator: -denominator }
        } else {
            Self { numerator, denominator }
        }
    }

    /// The numerator.
    pub fn numerator(&self) -> &R {
        &self.numerator
    }

    /// The denominator.
    pub fn denominator(&self) -> &R {
        &self.denominator
    }

    /// The reciprocal, unless this is zero.
    pub fn inverse(&self) -> Option<Self> {
        (!self.is_zero()).then(|| Self::coprime(self.denominator.clone(), self.numerator.clone()))
    }
}

impl<R: Domain> Fraction<R> {
    /// The square root that is not negative, if this is a square.
    pub fn sqrt(&self) -> Option<Self> {
        Some(Self { numerator: self.numerator.sqrt()?, denominator: self.denominator.sqrt()? })
    }
}

/// The numerators of `values` over their least common denominator, and that denominator.
pub(crate) fn clear_denominators<R: Ring>(values: &[Fraction<R>]) -> (Vec<R>, R) {
    let common = values.iter().fold(R::one(), |common, value| lcm(&common, &value.denominator));
    (values.iter().map(|value| common.over(&value.denominator) * &value.numerator).collect(), common)
}

impl Fraction<Integer> {
    /// max(|u|, v) for u/v.
    pub(crate) fn naive_height(&self) -> Integer {
        self.numerator().magnitude().max(self.denominator().clone())
    }
}

impl<R: Ring> From<R> for Fraction<R> {
    fn from(value: R) -> Self {
        Self::ratio(&value, &R::one())
    }
}

field_operators!([R: Ring] Fraction<R>);

impl<R: Ring> Neg for Fraction<R> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { numerator: -self.numerator, denominator: self.denominator }
    }
}

impl<R: Ring> Ring for Fraction<R> {
    fn integer(n: impl Into<Integer>) -> Self {
        Self { numerator: R::integer(n), denominator: R::one() }
    }

    fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    fn is_one(&self) -> bool {
        self.numerator == self.denominator
    }

    fn is_negative(&self) -> bool {
        self.numerator.is_negative()
    }

    /// Henrici's sum: only the common factor of the denominators can cancel.
    fn plus(&self, other: &Self) -> Self {
        let common = self.denominator.gcd(&other.denominator);
        let (left, right) = (self.denominator.over(&common), other.denominator.over(&common));
        let sum = self.numerator.times(&right) + other.numerator.times(&left);
        let cancelled = common.gcd(&sum);
        Self { numerator: sum.over(&cancelled), denominator: left * other.denominator.over(&cancelled) }
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&-other.clone())
    }

    fn times(&self, other: &Self) -> Self {
        let left = Self::ratio(&self.numerator, &other.denominator);
        let right = Self::ratio(&other.numerator, &self.denominator);
        Self {
            numerator: left.numerator * right.numerator,
            denominator: left.denominator * right.denominator,
        }
    }

    fn squared(&self) -> Self {
        Self { numerator: self.numerator.squared(), denominator: self.denominator.squared() }
    }

    fn checked_div(&self, divisor: &Self) -> Option<Self> {
        Some(divisor.inverse()? * self)
    }

    fn gcd(&self, other: &Self) -> Self {
        Self {
            numerator: self.numerator.gcd(&other.numerator),
            denominator: lcm(&self.denominator, &other.denominator),
        }
    }
}
