//! The standard models of a curve. [`EllipticCurve::isomorphism`] gives the way to each.

use itertools::Itertools;
use malachite::Integer;

use super::change::ModelChange;
use super::{EllipticCurve, c_invariants};
use crate::budget::{Budget, Limit};
use crate::cost;
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::integer::prime::small_prime_divisors;
use crate::poly::Poly;
use crate::poly::multi::Coefficient;
use crate::poly::zeros::roots;
use crate::ring::{Ring, content, content_within, lcm};
use crate::word::word_residue;

/// The part of [`Base`](crate::Base) that models of elliptic curves need.
pub trait CurveBase: Domain {
    /// The best standard model of a curve: minimal over Q, short over Q(t).
    #[doc(hidden)]
    fn standard_model(curve: &EllipticCurve<Self>, budget: &Budget) -> Result<EllipticCurve<Self>, Limit>;
}

impl CurveBase for Integer {
    fn standard_model(curve: &EllipticCurve<Self>, budget: &Budget) -> Result<EllipticCurve<Self>, Limit> {
        curve.minimal_model(budget)
    }
}

impl CurveBase for Poly {
    fn standard_model(curve: &EllipticCurve<Self>, budget: &Budget) -> Result<EllipticCurve<Self>, Limit> {
        curve.short_model(budget)
    }
}

/// A nonzero `x` over the highest power of `m` that divides it, rational content included. The powers are
/// squared as they go, since there may be a hundred thousand.
fn without_powers<R: Coefficient>(mut x: R, m: &R, budget: &Budget) -> Result<R, Limit> {
    let mut powers = vec![m.clone()];
    while let Some(power) = powers.pop() {
        budget.check()?;
        if x.gcd_within(&power, budget)? == power {
            x = x.over_within(&power, budget)?;
            powers.extend([power.clone(), power.power_within(2, budget)?]);
        }
    }
    Ok(x)
}

/// Divides each value by k to its weight, for a k as large as gcds and evident squares show, and returns k too.
///
/// Over Q\[t\] that removes every polynomial factor that can be removed.
pub(crate) fn remove_weighted_content<R: Coefficient, const N: usize>(
    mut values: [R; N],
    weights: [u64; N],
    budget: &Budget,
) -> Result<([R; N], R), Limit> {
    // The rational content is a unit of Q[t], which only integer arithmetic can see into.
    let common = content_within(&values, budget)?;
    let constant = content(common.integer_terms().map(|(_, c)| c));
    let mut waiting = vec![common.over(&R::integer(constant.clone()))];
    waiting.extend(
        [R::integer(constant.clone())]
            .into_iter()
            .chain(small_prime_divisors(constant.unsigned_abs_ref()).map(R::integer)),
    );
    let mut scale = R::one();
    while let Some(m) = waiting.pop() {
        budget.check()?;
        if m.is_one() {
            continue;
        }
        let divides = |values: &[R; N]| {
            for (value, weight) in values.iter().zip(weights) {
                let power = m.power_within(weight, budget)?;
                if value.gcd_within(&power, budget)? != power {
                    return Ok(false);
                }
            }
            Ok::<_, Limit>(true)
        };
        while divides(&values)? {
            for (value, weight) in values.iter_mut().zip(weights) {
                *value = value.over_within(&m.power_within(weight, budget)?, budget)?;
            }
            scale = scale * &m;
            budget.check()?;
        }
        // Parts of m may still go: those that divide some value more often, and those that m holds twice.
        let mut part = None;
        for value in values.iter().filter(|value| !value.is_zero()) {
            let common = without_powers(value.clone(), &m, budget)?.gcd_within(&m, budget)?;
            if !common.is_one() {
                part = Some(common);
                break;
            }
        }
        let part = part.map_or_else(|| m.evident_square_root(budget), Ok)?;
        if !part.is_one() {
            waiting.extend([m.over(&part), part]);
        }
    }
    Ok((values, scale))
}

impl<R: Coefficient> EllipticCurve<R> {
    /// The integral \[c₄, c₆\] of some model.
    fn integral_invariants(&self) -> [R; 2] {
        if self.is_integral() {
            return c_invariants(self.numerators());
        }
        let [c4, c6] = self.c_invariants();
        let scale = Fraction::from(self.a.iter().fold(R::one(), |scale, a| lcm(&scale, a.denominator())));
        [c4 * scale.power(4), c6 * scale.power(6)].map(|c| c.numerator().clone())
    }

    /// The \[A, B\] of y² = x³ − 27c₄x − 54c₆, scaled to be integral if this model is not.
    pub(crate) fn short_coefficients(&self) -> [R; 2] {
        let [c4, c6] = self.integral_invariants();
        [c4.scaled(-27), c6.scaled(-54)]
    }

    /// An integral model y² = x³ + Ax + B without needless factors, found without factoring.
    ///
    /// Over Q(t) it is minimal at every polynomial. A large repeated prime may go unnoticed, unless the
    /// curve comes from [`EllipticCurve::minimal_model`].
    ///
    /// # Errors
    /// The limit that was reached.
    pub fn short_model(&self, budget: &Budget) -> Result<Self, Limit> {
        let ([a, b], _) = remove_weighted_content(self.short_coefficients(), [4, 6], budget)?;
        Ok(Self::of_cubic([R::zero(), a, b]))
    }
}

impl<R: Domain> EllipticCurve<R> {
    /// The model y² = x(x + A)(x + B) with 0 < A < B, if all points of order 2 are rational.
    ///
    /// # Errors
    /// The limit that was reached.
    ///
    /// ```
    /// use conica::{Budget, EllipticCurve, Integer};
    ///
    /// let curve: EllipticCurve<Integer> = "[-25, 0]".parse()?;
    /// assert_eq!(curve.split_model(&Budget::default())?.unwrap().to_string(), "[0, 15, 0, 50, 0]");
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn split_model(&self, budget: &Budget) -> Result<Option<Self>, Limit> {
        let [.., a, b] = self.short_model(budget)?.a.map(|a| a.numerator().clone());
        let roots =
            roots(&[b, a, R::zero(), R::one()], budget)?.into_iter().map(|root| root.numerator().clone());
        let sorted = roots.sorted_by(|a, b| b.minus(a).is_negative().cmp(&a.minus(b).is_negative()));
        let Some([low, middle, high]) = sorted.collect_array() else { return Ok(None) };
        let ([a, b], _) = remove_weighted_content([high.minus(&middle), high - low], [2, 2], budget)?;
        Ok(Some(Self::of_cubic([a.plus(&b), a * b, R::zero()])))
    }
}

/// The reduced model with these invariants, if there is an integral one (Kraus; Connell).
pub(crate) fn reduced_model(c4: &Integer, c6: &Integer) -> Option<EllipticCurve<Integer>> {
    let quotient = |x: Integer, by: i32| x.checked_div(&by.into());
    let b2 = Integer::from(word_residue(&(Integer::from(5) - c6), 12)) - Integer::from(5);
    let b4 = quotient(b2.squared() - c4, 24)?;
    let b6 = quotient((b4.scaled(36) - b2.squared()) * &b2 - c6, 216)?;
    let [a1, a3] = [&b2, &b6].map(|b| Integer::from(word_residue(b, 2)));
    let (a2, a4, a6) = (quotient(b2 - &a1, 4)?, quotient(b4 - &a1 * &a3, 2)?, quotient(b6 - &a3, 4)?);
    Some(EllipticCurve { a: [a1, a2, a3, a4, a6].map(Fraction::from) })
}

impl EllipticCurve<Integer> {
    /// The integral model of least discriminant with a₁, a₃ in {0, 1} and a₂ in {−1, 0, 1}.
    ///
    /// # Errors
    /// The limit that was reached.
    ///
    /// # Cost
    /// That of factoring what is left of gcd(c₄, c₆) in the [short model](EllipticCurve::short_model).
    ///
    /// ```
    /// use conica::{Budget, EllipticCurve, Integer};
    ///
    /// let curve: EllipticCurve<Integer> = "[0, 5988, 0, 9222672, 2682825616]".parse()?;
    /// assert_eq!(curve.minimal_model(&Budget::default())?.to_string(), "[0, 0, 1, -26, 5]");
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn minimal_model(&self, budget: &Budget) -> Result<Self, Limit> {
        let [mut c4, mut c6] = self.integral_invariants();
        // If gcd(c₄, c₆) may be too long to factor, the gcds that lead to the short model shorten it first.
        if [&c4, &c6].iter().all(|c| c.is_zero() || cost::words(c) > 1) {
            [c4, c6] = self.short_model(budget)?.integral_invariants();
        }
        for (p, _) in c4.gcd(&c6).factor(budget)?.primes.into_iter().filter(|(_, exponent)| *exponent >= 4) {
            while let Some(smaller) = c4.checked_div(&p.power(4)).zip(c6.checked_div(&p.power(6)))
                && reduced_model(&smaller.0, &smaller.1).is_some()
            {
                (c4, c6) = smaller;
            }
        }
        reduced_model(&c4, &c6)
            .ok_or(Limit::Fault("the invariants of an integral model meet Kraus's conditions"))
    }

    /// Whether a₁ and a₃ are 0 or 1, and a₂ is −1, 0 or 1, as in the minimal model.
    pub(crate) fn is_reduced(&self) -> bool {
        let [a1, a2, a3, ..] = &self.a;
        [a1, &a2.squared(), a3].iter().all(|a| a.is_zero() || a.is_one())
    }

    /// The minimal model, with the change that leads to it.
    pub(crate) fn minimized(&self, budget: &Budget) -> Result<(Self, ModelChange<Integer>), Limit> {
        let minimal = self.minimal_model(budget)?;
        if minimal == *self {
            return Ok((minimal, ModelChange::identity()));
        }
        let change =
            self.isomorphism(&minimal, budget)?.ok_or(Limit::Fault("the minimal model is isomorphic"))?;
        Ok((minimal, change))
    }
}
