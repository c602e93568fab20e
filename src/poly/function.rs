//! Rational functions of one variable and of several.

use itertools::Itertools;
use malachite::Integer;

use super::Poly;
use super::multi::MultiPoly;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::ring::{Ring, unhurried};

/// A rational function of the variables 0, 1, 2, … over Q or Q(t), in lowest terms.
///
/// [`Formula`](crate::Formula) is the same with names for the variables.
///
/// ```
/// use conica::{Integer, MultiPoly};
///
/// let [x, y] = MultiPoly::<Integer>::variables();
/// let slope = (&y * &y - 1) / (&x * &y + &x);
/// assert_eq!(slope, (&y - 1) / &x);
/// assert_eq!(slope.evaluate(&[2.into(), 7.into()]), Some(3.into()));
/// assert_eq!(slope.substitute(0, &(1 / &y)), Some((&y * &y - &y).into()));
/// ```
pub type RationalFunction<R> = Fraction<MultiPoly<R>>;

impl<R: Domain> RationalFunction<R> {
    /// One more than the highest variable that occurs.
    pub fn variable_count(&self) -> usize {
        self.numerator().variable_count().max(self.denominator().variable_count())
    }

    /// The value at a point, unless the denominator vanishes there or the point has too few coordinates.
    pub fn evaluate(&self, point: &[Fraction<R>]) -> Option<Fraction<R>> {
        unhurried(|budget| self.evaluate_within(point, budget))
    }

    pub(crate) fn evaluate_within(
        &self,
        point: &[Fraction<R>],
        budget: &Budget,
    ) -> Result<Option<Fraction<R>>, Limit> {
        let top = self.numerator().evaluate_within(point, budget)?;
        let parts = top.zip(self.denominator().evaluate_within(point, budget)?);
        parts.map_or(Ok(None), |(top, bottom)| top.checked_div_within(&bottom, budget))
    }

    /// The result of putting `values` for the first variables, all at once, unless that makes the
    /// denominator zero. Later variables stay.
    pub fn compose(&self, values: &[Self]) -> Option<Self> {
        unhurried(|budget| self.compose_within(values, budget))
    }

    pub(crate) fn compose_within(&self, values: &[Self], budget: &Budget) -> Result<Option<Self>, Limit> {
        let parts = [self.numerator(), self.denominator()];
        let degrees = (0..self.variable_count()).map(|v| parts[0].degree_in(v).max(parts[1].degree_in(v)));
        let degrees = degrees.collect_vec();
        let [top, bottom] = parts.map(|part| cleared(part, &degrees, values, budget));
        let (top, bottom) = (top?, bottom?);
        (!bottom.is_zero()).then(|| Self::ratio_within(&top, &bottom, budget)).transpose()
    }

    /// The result of putting `value` for one variable, unless that makes the denominator zero.
    pub fn substitute(&self, variable: usize, value: &Self) -> Option<Self> {
        let image = |v| if v == variable { value.clone() } else { MultiPoly::variable(v).into() };
        self.compose(&(0..self.variable_count()).map(image).collect_vec())
    }

    /// The partial derivative.
    pub fn derivative(&self, variable: usize) -> Self {
        quotient_rule(self, |part| part.derivative(variable))
    }

    /// With distinct variables replaced by the distinct ones that `new` gives for them.
    pub(crate) fn rename(&self, new: impl Fn(usize) -> usize) -> Self {
        Self::coprime(self.numerator().rename(&new), self.denominator().rename(&new))
    }

    /// Makes t a variable, which must not occur yet.
    pub(crate) fn release(&self, variable: usize) -> RationalFunction<Integer> {
        Fraction::coprime(self.numerator().release(variable), self.denominator().release(variable))
    }
}

impl<R: Domain> MultiPoly<R> {
    /// The value at rational functions, times powers of their denominators that make it a polynomial.
    pub(crate) fn cleared_at(&self, values: &[RationalFunction<R>], budget: &Budget) -> Result<Self, Limit> {
        cleared(self, &(0..self.variable_count()).map(|v| self.degree_in(v)).collect_vec(), values, budget)
    }
}

/// The value of `f`, times the denominator of each value to its degree. Variables without a value stay.
fn cleared<R: Domain>(
    f: &MultiPoly<R>,
    degrees: &[usize],
    values: &[RationalFunction<R>],
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    let pairs = (0..degrees.len()).flat_map(|v| match values.get(v) {
        Some(value) => [value.numerator().clone(), value.denominator().clone()],
        None => [MultiPoly::variable(v), MultiPoly::one()],
    });
    f.in_pairs(degrees).compose_within(&pairs.collect_vec(), budget)
}

impl Fraction<Poly> {
    /// The value at `t`, unless that is a pole.
    pub fn evaluate(&self, t: &Fraction<Integer>) -> Option<Fraction<Integer>> {
        self.numerator().evaluate(t).checked_div(&self.denominator().evaluate(t))
    }

    /// The result of putting `inner` for t, unless that is a constant at which there is a pole.
    pub fn compose(&self, inner: &Self) -> Option<Self> {
        let at = |f: &Poly| f.numerators().iter().rev().fold(Self::zero(), |value, c| &(value * inner) + c);
        at(self.numerator()).checked_div(&at(self.denominator()))
    }

    /// The derivative.
    pub fn derivative(&self) -> Self {
        quotient_rule(self, Poly::derivative)
    }
}

fn quotient_rule<R: Ring>(f: &Fraction<R>, derivative: impl Fn(&R) -> R) -> Fraction<R> {
    let (top, bottom) = (f.numerator(), f.denominator());
    Fraction::ratio(&(derivative(top) * bottom - derivative(bottom) * top), &bottom.squared())
}
