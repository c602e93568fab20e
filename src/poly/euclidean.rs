//! Q\[t\] as a ring and a Euclidean domain, from the algorithms in the files beside this one.

use std::cmp::Ordering;
use std::ops::Neg;

use malachite::base::num::basic::traits::One;
use malachite::{Integer, Natural};

use super::{Poly, division, factor, gcd, product, root};
use crate::budget::{Budget, Limit};
use crate::domain::{Domain, Factored};
use crate::field::fraction::Fraction;
use crate::integer::evident_root;
use crate::operators::{division, operator, quotient, ring_operators, subring};
use crate::ring::{Ring, unhurried};

ring_operators!([] Poly);
subring!([] Fraction<Integer>, Poly, Poly::from);
subring!([] Poly, Fraction<Poly>, Fraction::from);
operator!([] Poly, Fraction<Integer>, Operand, Div div DivAssign div_assign, |f, c| quotient(f, &Poly::constant(c)));
division!([] Poly, Poly => Fraction<Poly>);
division!([] Poly, Fraction<Poly> => Fraction<Poly>);
division!([] i64, Poly => Fraction<Poly>);
division!([] Integer, Poly => Fraction<Poly>);

impl From<Integer> for Poly {
    fn from(n: Integer) -> Self {
        Self::integer(n)
    }
}

impl From<Fraction<Integer>> for Poly {
    fn from(value: Fraction<Integer>) -> Self {
        Self::constant(&value)
    }
}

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
        if self.numerators().len().min(other.numerators().len()) < 2 {
            return Self(&self.0 * &other.0);
        }
        unhurried(|budget| self.times_within(other, budget))
    }

    fn checked_div(&self, divisor: &Self) -> Option<Self> {
        unhurried(|budget| self.checked_div_within(divisor, budget))
    }

    fn gcd(&self, other: &Self) -> Self {
        unhurried(|budget| self.gcd_within(other, budget))
    }

    fn plus_within(self, other: Self, _: &Budget) -> Result<Self, Limit> {
        Ok(Self(self.0 + other.0))
    }

    fn times_within(&self, other: &Self, budget: &Budget) -> Result<Self, Limit> {
        product::product(self, other, budget)
    }

    fn checked_div_within(&self, divisor: &Self, budget: &Budget) -> Result<Option<Self>, Limit> {
        division::checked_div(self, divisor, budget)
    }

    fn gcd_within(&self, other: &Self, budget: &Budget) -> Result<Self, Limit> {
        gcd::gcd(self, other, budget)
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
        unhurried(|budget| self.div_rem_within(divisor, budget))
    }

    fn div_rem_within(&self, divisor: &Self, budget: &Budget) -> Result<(Self, Self), Limit> {
        division::div_rem(self, divisor, budget)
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

    fn evident_root(&self, budget: &Budget) -> Result<Self, Limit> {
        let content = self.split_content().0;
        let constant = evident_root(&content.numerator().times(content.denominator()));
        let start = Self::constant(&Fraction::ratio(&constant, content.denominator()));
        Ok(self
            .squarefree_decomposition(budget)?
            .iter()
            .fold(start, |root, (part, exponent)| root * part.power(exponent / 2)))
    }
}
