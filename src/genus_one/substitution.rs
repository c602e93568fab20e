//! Substitution into polynomials, within a budget.
//!
//! The polynomials of a transformation have few terms, but each step multiplies the size of their
//! coefficients. Over Q(t) one substitution can take minutes.

use super::shape::coordinates;
use crate::budget::{Budget, Limit};
use crate::elliptic::EllipticCurve;
use crate::poly::multi::{Coefficient, MultiPoly};
use crate::ring::{Ring, content_within};

/// Horner's rule in each variable of `f`, modulo the equation of `curve` if there is one.
fn horner<R: Coefficient>(
    f: &MultiPoly<R>,
    values: &[MultiPoly<R>],
    curve: Option<&EllipticCurve<R>>,
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    let Some(last) = f.variable_count().checked_sub(1) else { return Ok(f.clone()) };
    let step = |sum: MultiPoly<R>, part: &MultiPoly<R>| {
        let next = sum.times_within(&values[last], budget)? + horner(part, values, curve, budget)?;
        match curve {
            Some(curve) => reduce(&next, curve, budget),
            None => Ok(next),
        }
    };
    f.collect(last).iter().rev().try_fold(MultiPoly::zero(), step)
}

/// The result of putting `values` for all the variables of `f`.
pub(super) fn compose<R: Coefficient>(
    f: &MultiPoly<R>,
    values: &[MultiPoly<R>],
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    horner(f, values, None, budget)
}

/// The same for polynomials in x and y, modulo the equation of an integral curve.
pub(super) fn compose_modulo<R: Coefficient>(
    f: &MultiPoly<R>,
    values: &[MultiPoly<R>],
    curve: &EllipticCurve<R>,
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    horner(f, values, Some(curve), budget)
}

/// A polynomial in x and y modulo y² + (a₁x + a₃)·y = x³ + a₂x² + a₄x + a₆, for an integral curve.
pub(super) fn reduce<R: Coefficient>(
    f: &MultiPoly<R>,
    curve: &EllipticCurve<R>,
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    let ([x, y, _], [a1, a2, a3, a4, a6]) =
        (coordinates(), curve.coefficients().each_ref().map(|a| MultiPoly::constant(a.numerator().clone())));
    let (slope, cubic) = (a1 * &x + a3, (x.plus(&a2) * &x + a4) * x + a6);
    // Horner's rule in y, on low + high·y.
    let (mut low, mut high) = (MultiPoly::zero(), MultiPoly::zero());
    for next in f.collect(1).into_iter().rev() {
        (low, high) = (next + high.times_within(&cubic, budget)?, low - high.times_within(&slope, budget)?);
    }
    Ok(low + high * y)
}

pub(super) fn compose_all<R: Coefficient>(
    formulas: &[MultiPoly<R>],
    values: &[MultiPoly<R>],
    budget: &Budget,
) -> Result<Vec<MultiPoly<R>>, Limit> {
    budget.check()?;
    formulas.iter().map(|f| compose(f, values, budget)).collect()
}

/// A nonzero `f` without the content of its coefficients.
pub(super) fn primitive_part<R: Coefficient>(
    f: &MultiPoly<R>,
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    f.over_within(&MultiPoly::constant(content_within(f.coefficients(), budget)?), budget)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use malachite::Integer;

    use super::*;

    #[test]
    fn a_substitution_is_the_plain_one_and_can_be_stopped() {
        let ([x, y, z], heavy) = (coordinates::<Integer>(), MultiPoly::integer(7).power(1 << 14));
        let f = x.power(3) * &heavy - y.times(&z).scaled(6) * &x + z.squared() + MultiPoly::integer(4);
        let values = [y.plus(&z) * &heavy, x.minus(&y), MultiPoly::one()];
        assert_eq!(compose(&f, &values, &Budget::unlimited()), Ok(f.compose(&values)));
        assert_eq!(compose(&f, &values, &Budget::new(Duration::ZERO)), Err(Limit::Time));
        assert_eq!(primitive_part(&f.scaled(-10), &Budget::unlimited()), Ok(-f));
    }
}
