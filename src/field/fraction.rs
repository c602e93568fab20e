//! The field of fractions of a ring.

use std::ops::Neg;

use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::operators::field_operators;
use crate::ring::{Ring, lcm, unhurried};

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

    /// [`Fraction::ratio`] for parts that may be too large for the budget.
    pub(crate) fn ratio_within(numerator: &R, denominator: &R, budget: &Budget) -> Result<Self, Limit> {
        let gcd = denominator.gcd_within(numerator, budget)?;
        Ok(Self::coprime(numerator.over_within(&gcd, budget)?, denominator.over_within(&gcd, budget)?))
    }

    /// The quotient of parts whose gcd is known to be 1.
    pub(crate) fn coprime(numerator: R, denominator: R) -> Self {
        if denominator.is_negative() {
            Self { numerator: -numerator, denominator: -denominator }
        } else {
            Self { numerator, denominator }
        }
    }

    /// Henrici's sum: only the common factor of the denominators can cancel.
    fn henrici_sum(&self, other: &Self, budget: &Budget) -> Result<Self, Limit> {
        if self.denominator.is_one() && other.denominator.is_one() {
            return Ok(Self { numerator: self.numerator.plus(&other.numerator), denominator: R::one() });
        }
        let (times, over) =
            (|a: &R, b: &R| a.times_within(b, budget), |a: &R, b: &R| a.over_within(b, budget));
        let common = self.denominator.gcd_within(&other.denominator, budget)?;
        let (left, right) = (over(&self.denominator, &common)?, over(&other.denominator, &common)?);
        let sum = times(&self.numerator, &right)? + times(&other.numerator, &left)?;
        let cancelled = common.gcd_within(&sum, budget)?;
        let denominator = times(&left, &over(&other.denominator, &cancelled)?)?;
        Ok(Self { numerator: over(&sum, &cancelled)?, denominator })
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

    fn plus(&self, other: &Self) -> Self {
        unhurried(|budget| self.henrici_sum(other, budget))
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&-other.clone())
    }

    fn times(&self, other: &Self) -> Self {
        unhurried(|budget| self.times_within(other, budget))
    }

    fn squared(&self) -> Self {
        Self { numerator: self.numerator.squared(), denominator: self.denominator.squared() }
    }

    fn checked_div(&self, divisor: &Self) -> Option<Self> {
        Some(divisor.inverse()? * self)
    }

    fn gcd(&self, other: &Self) -> Self {
        unhurried(|budget| self.gcd_within(other, budget))
    }

    fn plus_within(self, other: Self, budget: &Budget) -> Result<Self, Limit> {
        self.henrici_sum(&other, budget)
    }

    fn times_within(&self, other: &Self, budget: &Budget) -> Result<Self, Limit> {
        if self.denominator.is_one() && other.denominator.is_one() {
            let numerator = self.numerator.times_within(&other.numerator, budget)?;
            return Ok(Self { numerator, denominator: R::one() });
        }
        let left = Self::ratio_within(&self.numerator, &other.denominator, budget)?;
        let right = Self::ratio_within(&other.numerator, &self.denominator, budget)?;
        Ok(Self {
            numerator: left.numerator.times_within(&right.numerator, budget)?,
            denominator: left.denominator.times_within(&right.denominator, budget)?,
        })
    }

    fn checked_div_within(&self, divisor: &Self, budget: &Budget) -> Result<Option<Self>, Limit> {
        divisor.inverse().map(|inverse| self.times_within(&inverse, budget)).transpose()
    }

    fn gcd_within(&self, other: &Self, budget: &Budget) -> Result<Self, Limit> {
        let missing = Self::ratio_within(&self.denominator, &other.denominator, budget)?.numerator;
        Ok(Self {
            numerator: self.numerator.gcd_within(&other.numerator, budget)?,
            denominator: missing.times_within(&other.denominator, budget)?,
        })
    }
}
