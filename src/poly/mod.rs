//! The domain Q\[t\], and polynomials in several variables over a domain.

pub(crate) mod bezout;
pub(crate) mod binary;
pub(crate) mod coefficient;
mod digits;
mod division;
mod euclidean;
mod factor;
pub(crate) mod function;
mod gcd;
mod hensel;
mod kronecker;
pub(crate) mod modular;
mod modular_gcd;
pub(crate) mod monomial;
pub(crate) mod multi;
mod multi_factor;
mod multi_gcd;
mod multi_ring;
mod product;
mod quadratic;
mod real;
mod root;
mod root_lift;
pub(crate) mod zeros;

use malachite::Integer;
use malachite::base::num::arithmetic::traits::DivExact;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::base::polynomial::{Derivative, Evaluate, Polynomial};
use malachite::integer_polynomial::IntegerPolynomial;
use malachite_q::rational_polynomial::RationalPolynomial;

use crate::budget::{Budget, Limit};
use crate::cost;
use crate::field::fraction::Fraction;
use crate::ring::{Ring, content_within, unhurried};

/// A polynomial in t over Q.
///
/// Its operators take polynomials, integers and rational numbers, by value or by reference. Dividing by a
/// number gives a polynomial, and dividing by a polynomial gives a [`Fraction`]. `/` panics on a zero divisor.
///
/// ```
/// use conica::{Poly, Ring};
///
/// let t = Poly::variable();
/// let f = t.power(4) - 1;
/// assert_eq!(f.gcd(&(&t * &t + 2 * &t + 1)), &t + 1);
/// assert_eq!((f / (&t * &t - &t)).to_string(), "(t^3 + t^2 + t + 1)/t");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Poly(RationalPolynomial);

impl Poly {
    /// The polynomial t.
    pub fn t() -> Self {
        Self(RationalPolynomial::x())
    }

    /// The same as [`Poly::t`].
    pub fn variable() -> Self {
        Self::t()
    }

    /// The polynomial with these integer coefficients, lowest degree first.
    pub fn from_coefficients(coefficients: impl IntoIterator<Item = impl Into<Integer>>) -> Self {
        Self::integral(IntegerPolynomial::from_coefficients_asc(
            coefficients.into_iter().map(Into::into).collect(),
        ))
    }

    /// The degree, or `None` for zero.
    pub fn degree(&self) -> Option<usize> {
        self.numerators().len().checked_sub(1)
    }

    /// The value at `t`.
    pub fn evaluate(&self, t: &Fraction<Integer>) -> Fraction<Integer> {
        unhurried(|budget| self.evaluate_within(t, budget))
    }

    pub(crate) fn evaluate_within(
        &self,
        t: &Fraction<Integer>,
        budget: &Budget,
    ) -> Result<Fraction<Integer>, Limit> {
        let (mut value, mut scale) = (Integer::zero(), Integer::one());
        for coefficient in self.numerators().iter().rev() {
            scale = scale.times_within(t.denominator(), budget)?;
            value = value.times_within(t.numerator(), budget)? + coefficient.times_within(&scale, budget)?;
        }
        Fraction::ratio_within(&value, &(scale * self.denominator()), budget)
    }

    /// The derivative.
    pub fn derivative(&self) -> Self {
        Self((&self.0).derivative())
    }

    /// The result of putting `inner` for t.
    pub fn compose(&self, inner: &Self) -> Self {
        let value = self.numerators().iter().rev().fold(Self::zero(), |value, c| &(value * inner) + c);
        value / self.denominator()
    }

    fn integral(polynomial: IntegerPolynomial) -> Self {
        Self(polynomial.into())
    }

    /// The constant polynomial.
    pub fn constant(value: &Fraction<Integer>) -> Self {
        Self::quotient(vec![value.numerator().clone()], value.denominator())
    }

    fn quotient(numerators: Vec<Integer>, denominator: &Integer) -> Self {
        let numerator = IntegerPolynomial::from_coefficients_asc(numerators);
        if denominator.is_one() {
            return Self::integral(numerator);
        }
        let numerator = if denominator.is_negative() { -numerator } else { numerator };
        Self(RationalPolynomial::from_numerator_and_denominator(
            numerator,
            denominator.unsigned_abs_ref().clone(),
        ))
    }

    /// [`Poly::quotient`] for numbers so long that their gcds may outlast the budget.
    fn quotient_within(
        mut numerators: Vec<Integer>,
        denominator: &Integer,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        if cost::words(denominator) < 64 {
            return Ok(Self::quotient(numerators, denominator));
        }
        let common = content_within([denominator].into_iter().chain(&numerators), budget)?;
        for c in &mut numerators {
            *c = c.over_within(&common, budget)?;
        }
        let denominator = denominator.over_within(&common, budget)?;
        budget.afford(cost::gcd(cost::words(&denominator), cost::words(&denominator)))?;
        Ok(Self::quotient(numerators, &denominator))
    }

    pub(crate) fn numerators(&self) -> &[Integer] {
        self.0.numerator_ref().coefficients_asc()
    }

    /// The bits of the largest numerator.
    pub(crate) fn height(&self) -> u64 {
        self.numerators().iter().map(SignificantBits::significant_bits).max().unwrap_or(0)
    }

    fn denominator(&self) -> Integer {
        self.0.denominator_ref().into()
    }

    /// The coefficient of t to the power `degree`.
    pub fn coefficient(&self, degree: usize) -> Fraction<Integer> {
        self.numerators().get(degree).map_or_else(Fraction::zero, |c| Fraction::ratio(c, &self.denominator()))
    }

    /// The coefficient of the highest power, or 0 for zero.
    pub fn leading_coefficient(&self) -> Fraction<Integer> {
        self.coefficient(self.degree().unwrap_or(0))
    }

    /// The value at `t` of a polynomial with integer coefficients.
    pub(crate) fn integer_value(&self, t: &Integer) -> Integer {
        debug_assert!(self.denominator().is_one());
        self.0.numerator_ref().evaluate(t)
    }

    /// (c, f) with `self` = c·f, where f has coprime integer coefficients and a positive leading one.
    pub(crate) fn split_content(&self) -> (Fraction<Integer>, Self) {
        unhurried(|budget| self.split_content_within(budget))
    }

    fn split_content_within(&self, budget: &Budget) -> Result<(Fraction<Integer>, Self), Limit> {
        let mut gcd = content_within(self.numerators(), budget)?;
        if self.is_negative() {
            gcd = -gcd;
        }
        let mut primitive = Vec::with_capacity(self.numerators().len());
        for c in self.numerators() {
            budget.afford(cost::quotient(cost::words(c), cost::words(&gcd)))?;
            primitive.push(if gcd.is_one() { c.clone() } else { c.div_exact(&gcd) });
        }
        Ok((Fraction::coprime(gcd, self.denominator()), Self::from_coefficients(primitive)))
    }

    fn primitive(&self) -> Self {
        self.split_content().1
    }
}
