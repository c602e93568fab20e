//! Substitution into polynomials, within a budget.
//!
//! The polynomials of a transformation have few terms, but each step multiplies the size of their
//! coefficients. Over Q(t) one substitution can take minutes.

use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::poly::multi::MultiPoly;
use crate::ring::{Ring, content_within};

/// The result of putting `values` for all the variables of `f`, by Horner's rule in each.
pub(super) fn compose<R: Base>(
    f: &MultiPoly<R>,
    values: &[MultiPoly<R>],
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    let Some(last) = f.variable_count().checked_sub(1) else { return Ok(f.clone()) };
    let step = |sum: MultiPoly<R>, part: &MultiPoly<R>| {
        Ok(sum.times_within(&values[last], budget)? + compose(part, values, budget)?)
    };
    f.collect(last).iter().rev().try_fold(MultiPoly::zero(), step)
}

pub(super) fn compose_all<R: Base>(
    formulas: &[MultiPoly<R>],
    values: &[MultiPoly<R>],
    budget: &Budget,
) -> Result<Vec<MultiPoly<R>>, Limit> {
    budget.check()?;
    formulas.iter().map(|f| compose(f, values, budget)).collect()
}

/// A nonzero `f` without the content of its coefficients.
pub(super) fn primitive_part<R: Base>(f: &MultiPoly<R>, budget: &Budget) -> Result<MultiPoly<R>, Limit> {
    f.over_within(&MultiPoly::constant(content_within(f.coefficients(), budget)?), budget)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use malachite::Integer;

    use super::super::shape::coordinates;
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
