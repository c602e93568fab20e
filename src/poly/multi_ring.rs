//! The arithmetic of polynomials in several variables.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::{Div, Neg};

use itertools::{EitherOrBoth, Itertools};
use malachite::Integer;

use super::Poly;
use super::monomial::Monomial;
use super::multi::{Coefficient, MultiPoly};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::operators::{Operand, ValueOperand, division, ring_operators, subring};
use crate::ring::{Ring, unhurried};

/// A pass over fewer terms than this is too short to look at the clock for.
const FEW_TERMS: usize = 32;

impl<R: Coefficient> MultiPoly<R> {
    fn merge(&self, other: &Self, combine: impl Fn(&R, &R) -> R) -> Self {
        let pairs = self.0.iter().merge_join_by(&other.0, |a, b| -> Ordering { b.0.cmp(&a.0) });
        let terms = pairs.map(|pair| match pair {
            EitherOrBoth::Left(term) => term.clone(),
            EitherOrBoth::Right((monomial, b)) => (monomial.clone(), combine(&R::zero(), b)),
            EitherOrBoth::Both((monomial, a), (_, b)) => (monomial.clone(), combine(a, b)),
        });
        Self(terms.filter(|(_, c)| !c.is_zero()).collect())
    }

    /// The product with a run of terms, halved so that like terms meet early.
    fn times_terms(&self, terms: &[(Monomial, R)], budget: &Budget) -> Result<Self, Limit> {
        match terms {
            [] => Ok(Self::zero()),
            [(monomial, c)] => {
                if self.0.len() >= FEW_TERMS {
                    budget.check()?;
                }
                let mut product = Vec::with_capacity(self.0.len());
                for (other, d) in &self.0 {
                    product.push((other.times(monomial), d.times_within(c, budget)?));
                }
                Ok(Self(product))
            }
            _ => {
                let (high, low) = terms.split_at(terms.len() / 2);
                Ok(self.times_terms(high, budget)? + self.times_terms(low, budget)?)
            }
        }
    }
}

ring_operators!([R: Coefficient] MultiPoly<R>);
subring!([] Poly, MultiPoly<Poly>, MultiPoly::constant);
subring!([R: Domain] MultiPoly<R>, Fraction<MultiPoly<R>>, Fraction::from);
impl ValueOperand<MultiPoly<Poly>> for &Poly {}
impl<R: Domain> ValueOperand<MultiPoly<R>> for &Integer {}
impl<R: Domain> ValueOperand<Fraction<MultiPoly<R>>> for &MultiPoly<R> {}
impl<R: Domain> ValueOperand<Fraction<MultiPoly<R>>> for &Integer {}
division!([R: Domain] i64, MultiPoly<R> => Fraction<MultiPoly<R>>);
division!([R: Domain] Integer, MultiPoly<R> => Fraction<MultiPoly<R>>);

impl<R: Domain, X: Operand<Fraction<MultiPoly<R>>>> Div<X> for MultiPoly<R> {
    type Output = Fraction<Self>;

    fn div(self, divisor: X) -> Fraction<Self> {
        Fraction::from(self) / divisor
    }
}

impl<R: Domain, X: Operand<Fraction<MultiPoly<R>>>> Div<X> for &MultiPoly<R> {
    type Output = Fraction<MultiPoly<R>>;

    fn div(self, divisor: X) -> Self::Output {
        self.clone() / divisor
    }
}

impl<R: Coefficient> Neg for MultiPoly<R> {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.into_iter().map(|(monomial, c)| (monomial, -c)).collect())
    }
}

impl<R: Coefficient> Ring for MultiPoly<R> {
    fn integer(n: impl Into<Integer>) -> Self {
        Self::constant(R::integer(n))
    }

    fn zero() -> Self {
        Self(Vec::new())
    }

    fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    fn is_one(&self) -> bool {
        matches!(&self.0[..], [(monomial, c)] if monomial.degree() == 0 && c.is_one())
    }

    fn is_negative(&self) -> bool {
        self.coefficients().next().is_some_and(R::is_negative)
    }

    fn plus(&self, other: &Self) -> Self {
        self.merge(other, R::plus)
    }

    fn minus(&self, other: &Self) -> Self {
        self.merge(other, R::minus)
    }

    fn times(&self, other: &Self) -> Self {
        unhurried(|budget| self.times_within(other, budget))
    }

    fn checked_div(&self, divisor: &Self) -> Option<Self> {
        unhurried(|budget| self.checked_div_within(divisor, budget))
    }

    fn gcd(&self, other: &Self) -> Self {
        unhurried(|budget| self.gcd_within(other, budget))
    }

    fn times_within(&self, other: &Self, budget: &Budget) -> Result<Self, Limit> {
        let (long, short) = if self.0.len() < other.0.len() { (other, self) } else { (self, other) };
        long.times_terms(&short.0, budget)
    }

    fn checked_div_within(&self, divisor: &Self, budget: &Budget) -> Result<Option<Self>, Limit> {
        let Some(((leading, scale), tail)) = divisor.0.split_first() else { return Ok(None) };
        let divide = |monomial: &Monomial, c: &R| match monomial.checked_div(leading) {
            Some(monomial) => Ok(c.checked_div_within(scale, budget)?.map(|c| (monomial, c))),
            None => Ok::<_, Limit>(None),
        };
        if tail.is_empty() {
            let terms: Result<Option<_>, _> =
                self.0.iter().map(|(monomial, c)| divide(monomial, c)).collect();
            return Ok(terms?.map(Self));
        }
        let (mut rest, mut quotient) = (BTreeMap::from_iter(self.0.iter().cloned()), Vec::new());
        while let Some((top, c)) = rest.pop_last() {
            budget.check()?;
            let Some((monomial, c)) = divide(&top, &c)? else { return Ok(None) };
            for (other, d) in tail {
                let product = d.times_within(&c, budget)?;
                match rest.entry(other.times(&monomial)) {
                    Entry::Vacant(term) => _ = term.insert(-product),
                    Entry::Occupied(term) if *term.get() == product => _ = term.remove(),
                    Entry::Occupied(mut term) => _ = term.insert(term.get().minus(&product)),
                }
            }
            quotient.push((monomial, c));
        }
        Ok(Some(Self(quotient)))
    }

    fn gcd_within(&self, other: &Self, budget: &Budget) -> Result<Self, Limit> {
        R::polynomial_gcd(self, other, budget)
    }
}
