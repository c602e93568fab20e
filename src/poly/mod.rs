//! The domain Q\[t\], and polynomials in several variables over a domain.

pub(crate) mod binary;
mod division;
mod factor;
mod gcd;
mod hensel;
pub(crate) mod modular;
pub(crate) mod multi;
mod multi_gcd;
mod real;
mod root;
pub(crate) mod zeros;

use std::cmp::Ordering;
use std::ops::Neg;

use malachite::base::num::arithmetic::traits::DivExact;
use malachite::base::num::basic::traits::One;
use malachite::base::polynomial::{Derivative, Evaluate, Polynomial};
use malachite::integer_polynomial::IntegerPolynomial;
use malachite::{Integer, Natural};
use malachite_q::rational_polynomial::RationalPolynomial;

use crate::budget::{Budget, Limit};
use crate::domain::{Domain, Factored};
use crate::field::fraction::Fraction;
use crate::ring::{Ring, content, ring_operators};

/// A polynomial in t over Q.
///
/// ```
/// use conica::{Poly, Ring};
///
/// let f: Poly = "t^4 - 1".parse().unwrap();
/// assert_eq!(f.gcd(&Poly::from_coefficients([1, 2, 1])).to_string(), "t + 1");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Poly(RationalPolynomial);

impl Poly {
    /// The polynomial t.
    pub fn t() -> Self {
        Self(RationalPolynomial::x())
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
        let (mut value, mut scale) = (Integer::zero(), Integer::one());
        for coefficient in self.numerators().iter().rev() {
            scale *= t.denominator();
            value = value * t.numerator() + coefficient * &scale;
        }
        Fraction::ratio(&value, &(scale * self.denominator()))
    }

    /// The derivative.
    pub fn derivative(&self) -> Self {
        Self((&self.0).derivative())
    }

    fn integral(polynomial: IntegerPolynomial) -> Self {
        Self(polynomial.into())
    }

    pub(crate) fn constant(value: &Fraction<Integer>) -> Self {
        Self::quotient(vec![value.numerator().clone()], value.denominator())
    }

    fn quotient(numerators: Vec<Integer>, denominator: &Integer) -> Self {
        let numerator = IntegerPolynomial::from_coefficients_asc(numerators);
        let numerator = if denominator.is_negative() { -numerator } else { numerator };
        Self(RationalPolynomial::from_numerator_and_denominator(
            numerator,
            denominator.unsigned_abs_ref().clone(),
        ))
    }

    pub(crate) fn numerators(&self) -> &[Integer] {
        self.0.numerator_ref().coefficients_asc()
    }

    fn denominator(&self) -> Integer {
        self.0.denominator_ref().into()
    }

    pub(crate) fn coefficient(&self, degree: usize) -> Fraction<Integer> {
        self.numerators().get(degree).map_or_else(Fraction::zero, |c| Fraction::ratio(c, &self.denominator()))
    }

    pub(crate) fn leading_coefficient(&self) -> Fraction<Integer> {
        self.coefficient(self.degree().unwrap_or(0))
    }

    /// The value at `t` of a polynomial with integer coefficients.
    pub(crate) fn integer_value(&self, t: &Integer) -> Integer {
        debug_assert!(self.denominator().is_one());
        self.0.numerator_ref().evaluate(t)
    }

    /// (c, f) with `self` = c·f, where f has coprime integer coefficients and a positive leading one.
    pub(crate) fn split_content(&self) -> (Fraction<Integer>, Self) {
        let mut gcd = content(self.numerators());
        if self.is_negative() {
            gcd = -gcd;
        }
        let primitive =
            self.numerators().iter().map(|c| if gcd.is_one() { c.clone() } else { c.div_exact(&gcd) });
        let primitive = Self::from_coefficients(primitive);
        (Fraction::coprime(gcd, self.denominator()), primitive)
    }

    fn primitive(&self) -> Self {
        self.split_content().1
    }
}

ring_operators!([] Poly);

impl Neg for Poly {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Ring for Poly {
    fn integer(n: impl Into<Integer>) -> Self {
        Self::integral(n.into().into())
    }

    fn is_zero(&self) -> bool {
        self.numerators().is_empty()
    }

    fn is_one(&self) -> bool {
        self.numerators() == [Integer::ONE] && *self.0.denominator_ref() == Natural::ONE
    }

    fn is_negative(&self) -> bool {
        self.numerators().last().is_some_and(Ring::is_negative)
    }

    fn plus(&self, other: &Self) -> Self {
        Self(&self.0 + &other.0)
    }

    fn minus(&self, other: &Self) -> Self {
        Self(&self.0 - &other.0)
    }

    fn times(&self, other: &Self) -> Self {
        Self(&self.0 * &other.0)
    }

    fn checked_div(&self, divisor: &Self) -> Option<Self> {
        division::checked_div(self, divisor)
    }

    fn gcd(&self, other: &Self) -> Self {
        gcd::gcd(self, other)
    }
}

impl Domain for Poly {
    fn parameter() -> Option<Self> {
        Some(Self::t())
    }

    fn coefficients(&self) -> (&[Integer], &Natural) {
        (self.numerators(), self.0.denominator_ref())
    }

    fn from_integers(coefficients: Vec<Integer>) -> Self {
        Self::from_coefficients(coefficients)
    }

    fn cmp_size(&self, other: &Self) -> Ordering {
        self.degree().cmp(&other.degree())
    }

    fn is_unit(&self) -> bool {
        self.degree() == Some(0)
    }

    fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        division::div_rem(self, divisor)
    }

    fn sqrt(&self) -> Option<Self> {
        root::sqrt(self)
    }

    fn factor(&self, budget: &Budget) -> Result<Factored<Self>, Limit> {
        factor::factor(self, budget)
    }

    fn sqrt_mod_prime(&self, prime: &Self, budget: &Budget) -> Result<Option<(Self, Self)>, Limit> {
        root::sqrt_mod_prime(self, prime, budget)
    }

    fn extended_gcd(&self, other: &Self, budget: &Budget) -> Result<(Self, Self, Self), Limit> {
        gcd::extended_gcd(self, other, budget)
    }
}
