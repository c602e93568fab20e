//! Sparse polynomials in numbered variables.

use std::collections::BTreeMap;

use itertools::Itertools;
use malachite::Integer;

pub(crate) use super::monomial::Monomial;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::ring::{Ring, content, unhurried};

/// A polynomial in the variables 0, 1, 2, … over Z (`MultiPoly<Integer>`) or Q\[t\] (`MultiPoly<Poly>`).
///
/// Its operators take polynomials, coefficients and integers, by value or by reference. `/` gives a
/// [`RationalFunction`](crate::RationalFunction), and panics on a zero divisor. The total degree must stay
/// below 2³²; see [`Monomial`].
///
/// ```
/// use conica::{Integer, MultiPoly, Ring};
///
/// let [x, y] = MultiPoly::<Integer>::variables();
/// let circle = &x * &x + &y * &y - 25;
/// assert_eq!(circle.evaluate(&[3.into(), 4.into()]), Some(0.into()));
/// assert_eq!(circle.substitute(1, &(&x + 1)), 2 * (&x - 3) * (&x + 4));
/// assert_eq!(circle.derivative(0), 2 * x);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MultiPoly<R>(
    /// The nonzero terms, from the leading one down.
    pub(super) Vec<(Monomial, R)>,
);

/// A ring that polynomials take their coefficients from: a [`Domain`], or Z\[a, b, …\].
///
/// It has gcds but perhaps no division with remainder, and that is enough for the maps from a known point.
pub trait Coefficient: Ring {
    /// The terms of the numerator as a polynomial in t, or in a, b, …, from the leading one down.
    #[doc(hidden)]
    fn integer_terms(&self) -> impl Iterator<Item = (Monomial, &Integer)>;

    /// The gcd of two polynomials over this ring.
    #[doc(hidden)]
    fn polynomial_gcd(
        a: &MultiPoly<Self>,
        b: &MultiPoly<Self>,
        budget: &Budget,
    ) -> Result<MultiPoly<Self>, Limit>;

    /// The square root that is not negative, or the root of an odd degree, if there is one.
    #[doc(hidden)]
    fn exact_root(&self, degree: usize, budget: &Budget) -> Result<Option<Self>, Limit>;

    /// A large s, found without factoring an integer, such that the nonzero `self`/s² is integral.
    #[doc(hidden)]
    fn evident_square_root(&self, budget: &Budget) -> Result<Self, Limit>;
}

impl<R: Coefficient> MultiPoly<R> {
    /// The sum of the terms.
    pub fn new(terms: impl IntoIterator<Item = (Monomial, R)>) -> Self {
        let mut terms = Vec::from_iter(terms);
        if !terms.is_sorted_by(|a, b| a.0 > b.0) {
            terms.sort_by(|a, b| b.0.cmp(&a.0));
            terms.dedup_by(|next, kept| {
                next.0 == kept.0 && {
                    kept.1 = kept.1.plus(&next.1);
                    true
                }
            });
        }
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self(terms)
    }

    /// The constant polynomial.
    pub fn constant(value: R) -> Self {
        Self::term(Monomial::one(), value)
    }

    pub(crate) fn term(monomial: Monomial, coefficient: R) -> Self {
        Self(if coefficient.is_zero() { Vec::new() } else { vec![(monomial, coefficient)] })
    }

    /// The variable with this number.
    pub fn variable(index: usize) -> Self {
        Self(vec![(Monomial::of(&[index]), R::one())])
    }

    /// The first `N` variables.
    pub fn variables<const N: usize>() -> [Self; N] {
        std::array::from_fn(Self::variable)
    }

    /// Σ cᵢ·xᵢ, except that from index `variables` on xᵢ is 1.
    pub(crate) fn linear(coefficients: &[R], variables: usize) -> Self {
        let monomial = |i| if i < variables { Monomial::of(&[i]) } else { Monomial::one() };
        Self::new(coefficients.iter().enumerate().map(|(i, c)| (monomial(i), c.clone())))
    }

    /// The nonzero terms, from the leading one down.
    pub fn terms(&self) -> &[(Monomial, R)] {
        &self.0
    }

    pub(crate) fn into_terms(self) -> Vec<(Monomial, R)> {
        self.0
    }

    pub(crate) fn coefficients(&self) -> impl Iterator<Item = &R> + Clone {
        self.0.iter().map(|(_, coefficient)| coefficient)
    }

    /// The total degree, 0 for zero.
    pub fn degree(&self) -> usize {
        self.0.first().map_or(0, |(monomial, _)| monomial.degree())
    }

    /// The degree in one variable, 0 for zero.
    pub fn degree_in(&self, variable: usize) -> usize {
        self.0.iter().map(|(monomial, _)| monomial.exponent(variable)).max().unwrap_or(0)
    }

    /// One more than the highest variable that occurs.
    pub fn variable_count(&self) -> usize {
        self.0.iter().map(|(monomial, _)| monomial.exponents().len()).max().unwrap_or(0)
    }

    /// Whether all terms have one degree.
    pub fn is_homogeneous(&self) -> bool {
        self.0.iter().map(|(monomial, _)| monomial.degree()).all_equal()
    }

    /// The value, if no variable occurs.
    pub fn as_constant(&self) -> Option<R> {
        (self.degree() == 0).then(|| self.coefficients().next().cloned().unwrap_or_else(R::zero))
    }

    /// Applies a map that keeps nonzero coefficients nonzero.
    fn map(&self, f: impl Fn(&R) -> R) -> Self {
        Self(self.0.iter().map(|(monomial, c)| (monomial.clone(), f(c))).collect())
    }

    /// The product with a coefficient.
    pub fn scale(&self, factor: &R) -> Self {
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

    /// The coefficient of the monomial with these exponents.
    pub fn coefficient(&self, exponents: &[usize]) -> R {
        self.coefficient_of(&Monomial::new(exponents.iter().copied()))
    }

    pub(crate) fn coefficient_of(&self, wanted: &Monomial) -> R {
        let place = self.0.binary_search_by(|(monomial, _)| wanted.cmp(monomial));
        place.map_or_else(|_| R::zero(), |place| self.0[place].1.clone())
    }

    /// The partial derivative.
    pub fn derivative(&self, variable: usize) -> Self {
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

    /// This polynomial in `count` variables as a form of this degree in one more.
    pub(crate) fn as_form(&self, degree: usize, count: usize) -> Self {
        self.homogenize(&vec![1; count], degree, count)
    }

    /// The coefficient of the highest power of `variable`, and the terms below that power.
    pub(crate) fn leading_and_tail(&self, variable: usize) -> (Self, Self) {
        let degree = self.degree_in(variable);
        let tail = self.terms().iter().filter(|(monomial, _)| monomial.exponent(variable) < degree);
        (self.collect(variable).swap_remove(degree), Self::new(tail.cloned()))
    }

    /// The value at a point, unless a variable occurs that the point has no coordinate for.
    pub fn evaluate(&self, point: &[Fraction<R>]) -> Option<Fraction<R>> {
        unhurried(|budget| self.evaluate_within(point, budget))
    }

    /// Numerators and denominators are kept apart, so that only the last step needs a gcd.
    pub(crate) fn evaluate_within(
        &self,
        point: &[Fraction<R>],
        budget: &Budget,
    ) -> Result<Option<Fraction<R>>, Limit> {
        let Some(point) = point.get(..self.variable_count()) else { return Ok(None) };
        let degrees = (0..point.len()).map(|v| self.degree_in(v)).collect_vec();
        let pairs = point.iter().flat_map(|x| [x.numerator(), x.denominator()]).cloned().collect_vec();
        let at = |f: &Self| f.in_pairs(&degrees).sum_of_terms(&pairs, R::clone, budget);
        Fraction::ratio_within(&at(self)?, &at(&Self::one())?, budget).map(Some)
    }

    /// With each variable v as the quotient of the variables 2v and 2v + 1, and cleared to a form of
    /// `degrees[v]` in those two.
    pub(super) fn in_pairs(&self, degrees: &[usize]) -> Self {
        let paired = |monomial: &Monomial| {
            let exponents = degrees.iter().enumerate().map(|(v, degree)| (monomial.exponent(v), degree));
            Monomial::new(exponents.flat_map(|(exponent, degree)| [exponent, degree - exponent]))
        };
        Self::new(self.0.iter().map(|(monomial, c)| (paired(monomial), c.clone())))
    }

    pub(crate) fn at(&self, point: &[R]) -> R {
        self.evaluate_in(point, R::clone)
    }

    pub(crate) fn at_within(&self, point: &[R], budget: &Budget) -> Result<R, Limit> {
        self.sum_of_terms(point, R::clone, budget)
    }

    /// The result of putting `values` for the first variables, all at once. Later variables stay.
    pub fn compose(&self, values: &[Self]) -> Self {
        unhurried(|budget| self.compose_within(values, budget))
    }

    pub(crate) fn compose_within(&self, values: &[Self], budget: &Budget) -> Result<Self, Limit> {
        let others = (values.len()..self.variable_count()).map(Self::variable);
        self.sum_of_terms(
            &values.iter().cloned().chain(others).collect_vec(),
            |c| Self::constant(c.clone()),
            budget,
        )
    }

    /// The result of putting `value` for one variable.
    pub fn substitute(&self, variable: usize, value: &Self) -> Self {
        let image = |v| if v == variable { value.clone() } else { Self::variable(v) };
        self.compose(&(0..self.variable_count()).map(image).collect_vec())
    }

    /// The value at `point` in any ring that the coefficients embed in. Variables beyond the point are 1.
    pub(crate) fn evaluate_in<S: Ring>(&self, point: &[S], embed: impl Fn(&R) -> S) -> S {
        unhurried(|budget| self.sum_of_terms(point, embed, budget))
    }

    fn sum_of_terms<S: Ring>(
        &self,
        point: &[S],
        embed: impl Fn(&R) -> S,
        budget: &Budget,
    ) -> Result<S, Limit> {
        let powers = point.iter().enumerate().map(|(variable, x)| self.powers(variable, x, budget));
        let powers: Vec<_> = powers.try_collect()?;
        let terms = self.0.iter().map(|(monomial, c)| {
            budget.check()?;
            let mut factors = powers.iter().zip(monomial.exponents()).filter(|&(_, exponent)| exponent > 0);
            factors
                .try_fold(embed(c), |term, (powers, exponent)| term.times_within(&powers[&exponent], budget))
        });
        terms.process_results(|terms| terms.tree_reduce(|a, b| a + b).unwrap_or_else(S::zero))
    }

    /// `x` to each positive exponent that `variable` has.
    fn powers<S: Ring>(&self, variable: usize, x: &S, budget: &Budget) -> Result<BTreeMap<usize, S>, Limit> {
        let mut powers = BTreeMap::<usize, S>::new();
        let exponents = self.0.iter().map(|(monomial, _)| monomial.exponent(variable)).filter(|&e| e > 0);
        for exponent in exponents.sorted_unstable().dedup() {
            let power = match powers.last_key_value() {
                Some((last, power)) => {
                    x.power_within((exponent - last) as u64, budget)?.times_within(power, budget)?
                }
                None => x.power_within(exponent as u64, budget)?,
            };
            powers.insert(exponent, power);
        }
        Ok(powers)
    }
}

impl<R: Domain> MultiPoly<R> {
    /// Makes t a variable; the inverse of [`MultiPoly::absorb`]. There must be no denominators.
    pub(crate) fn release(&self, variable: usize) -> MultiPoly<Integer> {
        MultiPoly::new(self.0.iter().flat_map(|(monomial, c)| {
            c.coefficients()
                .0
                .iter()
                .zip(0..)
                .map(|(c, power)| (monomial.with_exponent(variable, power), c.clone()))
        }))
    }
}

impl MultiPoly<Integer> {
    /// The order in which factors are listed: by degree, and then x before y.
    pub(crate) fn cmp_as_factors(&self, other: &Self) -> std::cmp::Ordering {
        self.degree().cmp(&other.degree()).then_with(|| other.0.cmp(&self.0))
    }

    /// Makes a variable the t of the coefficients. Over Z it must not occur.
    pub(crate) fn absorb<R: Domain>(self, variable: usize) -> MultiPoly<R> {
        if R::parameter().is_none() {
            return MultiPoly(self.0.into_iter().map(|(monomial, c)| (monomial, R::integer(c))).collect());
        }
        let split = |(monomial, c): (Monomial, Integer)| {
            (monomial.with_exponent(variable, 0), (monomial.exponent(variable), c))
        };
        MultiPoly::new(self.0.into_iter().map(split).into_group_map().into_iter().map(
            |(monomial, powers)| {
                // The terms came in falling order.
                let mut coefficients = vec![Integer::zero(); powers[0].0 + 1];
                powers.into_iter().for_each(|(power, c)| coefficients[power] = c);
                (monomial, R::from_integers(coefficients))
            },
        ))
    }
}
