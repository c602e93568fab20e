//! Sparse polynomials in numbered variables.

use std::cmp::Ordering;
use std::ops::Neg;

use itertools::{EitherOrBoth, Itertools};
use malachite::Integer;

pub(crate) use super::monomial::Monomial;
use crate::domain::Domain;
use crate::ring::{Ring, content, ring_operators};

/// A polynomial over `R` in variables 0, 1, 2, …, as its nonzero terms from the leading one down.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Multi<R>(Vec<(Monomial, R)>);

impl<R: Domain> Multi<R> {
    /// The sum of the terms.
    pub(crate) fn new(terms: impl IntoIterator<Item = (Monomial, R)>) -> Self {
        let mut terms = Vec::from_iter(terms);
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        terms.dedup_by(|next, kept| {
            next.0 == kept.0 && {
                kept.1 = kept.1.plus(&next.1);
                true
            }
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self(terms)
    }

    pub(crate) fn constant(value: R) -> Self {
        Self::new([(Monomial::one(), value)])
    }

    pub(crate) fn variable(index: usize) -> Self {
        Self(vec![(Monomial::of(&[index]), R::one())])
    }

    /// Σ cᵢ·xᵢ, except that from index `variables` on xᵢ is 1.
    pub(crate) fn linear(coefficients: &[R], variables: usize) -> Self {
        let monomial = |i| if i < variables { Monomial::of(&[i]) } else { Monomial::one() };
        Self::new(coefficients.iter().enumerate().map(|(i, c)| (monomial(i), c.clone())))
    }

    pub(crate) fn terms(&self) -> &[(Monomial, R)] {
        &self.0
    }

    pub(crate) fn into_terms(self) -> Vec<(Monomial, R)> {
        self.0
    }

    pub(crate) fn coefficients(&self) -> impl Iterator<Item = &R> + Clone {
        self.0.iter().map(|(_, coefficient)| coefficient)
    }

    /// The total degree, 0 for zero.
    pub(crate) fn degree(&self) -> usize {
        self.0.first().map_or(0, |(monomial, _)| monomial.degree())
    }

    pub(crate) fn degree_in(&self, variable: usize) -> usize {
        self.0.iter().map(|(monomial, _)| monomial.exponent(variable)).max().unwrap_or(0)
    }

    /// One more than the highest variable that occurs.
    pub(crate) fn variable_count(&self) -> usize {
        self.0.iter().map(|(monomial, _)| monomial.exponents().len()).max().unwrap_or(0)
    }

    pub(crate) fn is_homogeneous(&self) -> bool {
        self.0.iter().map(|(monomial, _)| monomial.degree()).all_equal()
    }

    pub(crate) fn as_constant(&self) -> Option<R> {
        (self.degree() == 0).then(|| self.coefficients().next().cloned().unwrap_or_else(R::zero))
    }

    /// Applies a map that keeps nonzero coefficients nonzero.
    fn map(&self, f: impl Fn(&R) -> R) -> Self {
        Self(self.0.iter().map(|(monomial, c)| (monomial.clone(), f(c))).collect())
    }

    pub(crate) fn scale(&self, factor: &R) -> Self {
        if factor.is_zero() { Self::zero() } else { self.map(|c| c.times(factor)) }
    }

    /// The coefficients of the powers of one variable, lowest first.
    pub(crate) fn collect(&self, variable: usize) -> Vec<Self> {
        let mut parts = vec![Self::zero(); self.degree_in(variable) + 1];
        for (monomial, c) in &self.0 {
            parts[monomial.exponent(variable)].0.push((monomial.with_exponent(variable, 0), c.clone()));
        }
        parts
    }

    /// The polynomial with each variable replaced by the one that `new` gives for it.
    pub(crate) fn rename(&self, new: impl Fn(usize) -> usize) -> Self {
        Self::new(self.0.iter().map(|(monomial, c)| (monomial.rename(&new), c.clone())))
    }

    /// Makes t a variable; the inverse of [`Multi::absorb`]. There must be no denominators.
    pub(crate) fn release(&self, variable: usize) -> Multi<Integer> {
        Multi::new(self.0.iter().flat_map(|(monomial, c)| {
            c.coefficients()
                .0
                .iter()
                .zip(0..)
                .map(|(c, power)| (monomial.with_exponent(variable, power), c.clone()))
        }))
    }

    pub(crate) fn coefficient(&self, exponents: &[usize]) -> R {
        self.coefficient_of(&Monomial::new(exponents.iter().copied()))
    }

    pub(crate) fn coefficient_of(&self, wanted: &Monomial) -> R {
        self.0.iter().find(|(monomial, _)| monomial == wanted).map_or_else(R::zero, |(_, c)| c.clone())
    }

    /// The remainder by y² + by + c, for the variable y.
    pub(crate) fn modulo_quadratic(&self, variable: usize, b: &Self, c: &Self) -> Self {
        let step = |(low, high): (Self, Self), next: Self| (next - high.times(c), low - high * b);
        let (low, high) = self.collect(variable).into_iter().rev().fold((Self::zero(), Self::zero()), step);
        low + high * Self::variable(variable)
    }

    pub(crate) fn derivative(&self, variable: usize) -> Self {
        let lower = |(monomial, c): &(Monomial, R)| {
            let exponent = monomial.exponent(variable);
            Some((monomial.with_exponent(variable, exponent.checked_sub(1)?), R::integer(exponent) * c))
        };
        Self(self.0.iter().filter_map(lower).collect())
    }

    /// Without the content of its coefficients.
    pub(crate) fn primitive(&self) -> Self {
        self.checked_div(&Self::constant(content(self.coefficients()))).unwrap_or_else(Self::zero)
    }

    /// Raises each term to this degree, where a variable counts with its weight, by powers of `variable`.
    pub(crate) fn homogenize(&self, weights: &[usize], degree: usize, variable: usize) -> Self {
        let weight =
            |monomial: &Monomial| monomial.exponents().zip(weights).map(|(e, w)| e * w).sum::<usize>();
        Self::new(self.0.iter().map(|(monomial, c)| {
            let missing = degree.checked_sub(weight(monomial)).expect("no term is above the degree");
            (monomial.with_exponent(variable, missing), c.clone())
        }))
    }

    pub(crate) fn at(&self, point: &[R]) -> R {
        self.evaluate(point, R::clone)
    }

    /// The result of putting `values` for the variables.
    pub(crate) fn compose(&self, values: &[Self]) -> Self {
        self.evaluate(values, |c| Self::constant(c.clone()))
    }

    /// The value at `point` in any ring that the coefficients embed in.
    pub(crate) fn evaluate<S: Ring>(&self, point: &[S], embed: impl Fn(&R) -> S) -> S {
        let mut powers: Vec<Vec<S>> = point.iter().map(|x| vec![x.clone()]).collect();
        self.0.iter().fold(S::zero(), |sum, (monomial, c)| {
            let mut term = embed(c);
            for (powers, exponent) in powers.iter_mut().zip(monomial.exponents()).filter(|(_, e)| *e > 0) {
                while powers.len() < exponent {
                    powers.push(powers[powers.len() - 1].times(&powers[0]));
                }
                term = term * &powers[exponent - 1];
            }
            sum + term
        })
    }

    fn merge(&self, other: &Self, combine: impl Fn(&R, &R) -> R) -> Self {
        let pairs = self.0.iter().merge_join_by(&other.0, |a, b| -> Ordering { b.0.cmp(&a.0) });
        let terms = pairs.map(|pair| match pair {
            EitherOrBoth::Left(term) => term.clone(),
            EitherOrBoth::Right((monomial, b)) => (monomial.clone(), combine(&R::zero(), b)),
            EitherOrBoth::Both((monomial, a), (_, b)) => (monomial.clone(), combine(a, b)),
        });
        Self(terms.filter(|(_, c)| !c.is_zero()).collect())
    }

    fn times_term(&self, (monomial, c): &(Monomial, R)) -> Self {
        Self(self.0.iter().map(|(m, d)| (m.times(monomial), d.times(c))).collect())
    }

    /// The product with a run of terms, halved so that like terms meet early.
    fn times_terms(&self, terms: &[(Monomial, R)]) -> Self {
        match terms {
            [] => Self::zero(),
            [term] => self.times_term(term),
            _ => {
                let (high, low) = terms.split_at(terms.len() / 2);
                self.times_terms(high) + self.times_terms(low)
            }
        }
    }
}

impl Multi<Integer> {
    /// Makes a variable the t of the coefficients. Over Z it must not occur.
    pub(crate) fn absorb<R: Domain>(self, variable: usize) -> Multi<R> {
        if R::parameter().is_none() {
            return Multi(self.0.into_iter().map(|(monomial, c)| (monomial, R::integer(c))).collect());
        }
        let split = |(monomial, c): (Monomial, Integer)| {
            (monomial.with_exponent(variable, 0), (monomial.exponent(variable), c))
        };
        Multi::new(self.0.into_iter().map(split).into_group_map().into_iter().map(|(monomial, powers)| {
            // The terms came in falling order.
            let mut coefficients = vec![Integer::zero(); powers[0].0 + 1];
            powers.into_iter().for_each(|(power, c)| coefficients[power] = c);
            (monomial, R::from_integers(coefficients))
        }))
    }
}

ring_operators!([R: Domain] Multi<R>);

impl<R: Domain> Neg for Multi<R> {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.into_iter().map(|(monomial, c)| (monomial, -c)).collect())
    }
}

impl<R: Domain> Ring for Multi<R> {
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
        if self.0.len() < other.0.len() { other.times_terms(&self.0) } else { self.times_terms(&other.0) }
    }

    fn checked_div(&self, divisor: &Self) -> Option<Self> {
        let (leading, scale) = divisor.0.first()?;
        let divide =
            |(monomial, c): &(Monomial, R)| Some((monomial.checked_div(leading)?, c.checked_div(scale)?));
        if divisor.0.len() == 1 {
            return self.0.iter().map(divide).collect::<Option<_>>().map(Self);
        }
        let (mut rest, mut quotient) = (self.clone(), Vec::new());
        while let Some(top) = rest.0.first() {
            let term = divide(top)?;
            rest = rest - divisor.times_term(&term);
            quotient.push(term);
        }
        Some(Self(quotient))
    }

    fn gcd(&self, other: &Self) -> Self {
        super::multi_gcd::gcd(self, other)
    }
}
