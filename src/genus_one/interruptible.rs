//! Products, substitutions and contents that watch the budget between coefficients.
//!
//! The polynomials of a transformation have few terms, but each step multiplies the size of their
//! coefficients. Over Q(t) one substitution can take minutes.

use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::domain::bits;
use crate::field::fraction::Fraction;
use crate::poly::function::RationalFunction;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;

/// Polynomials with fewer bits than this in all are multiplied and composed in one go.
const LIGHT_BITS: u64 = 1 << 14;

fn are_light<'a, R: Base>(polynomials: impl IntoIterator<Item = &'a MultiPoly<R>>) -> bool {
    bits(polynomials.into_iter().flat_map(MultiPoly::coefficients)) < LIGHT_BITS
}

pub(super) fn product<R: Base>(
    a: &MultiPoly<R>,
    b: &MultiPoly<R>,
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    if are_light([a, b]) {
        return Ok(a.times(b));
    }
    let single = |term: &(_, R)| MultiPoly::new([term.clone()]);
    b.terms().iter().map(single).try_fold(MultiPoly::zero(), |sum, factor| {
        let mut row = Vec::new();
        for term in a.terms() {
            budget.check()?;
            row.extend(single(term).times(&factor).into_terms());
        }
        Ok(sum + MultiPoly::new(row))
    })
}

/// ad − bc.
pub(super) fn minor<R: Base>(
    [a, b]: [&MultiPoly<R>; 2],
    [c, d]: [&MultiPoly<R>; 2],
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    Ok(product(a, d, budget)? - product(b, c, budget)?)
}

/// The determinant of a 3 × 3 matrix.
pub(super) fn determinant<R: Base>(
    m: &[[MultiPoly<R>; 3]; 3],
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    [(0, 1, 2), (1, 2, 0), (2, 0, 1)].into_iter().try_fold(MultiPoly::zero(), |sum, (i, j, k)| {
        let cofactor = minor([&m[1][j], &m[1][k]], [&m[2][j], &m[2][k]], budget)?;
        Ok(sum + product(&m[0][i], &cofactor, budget)?)
    })
}

/// The result of putting `values` for the variables of `f`.
pub(super) fn compose<R: Base>(
    f: &MultiPoly<R>,
    values: &[MultiPoly<R>],
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    budget.check()?;
    if are_light(values.iter().chain([f])) { Ok(f.compose(values)) } else { horner(f, values, budget) }
}

/// Horner's rule in the last of the variables, and so on down.
fn horner<R: Base>(
    f: &MultiPoly<R>,
    values: &[MultiPoly<R>],
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    let Some((last, rest)) = values.split_last().filter(|_| f.degree() > 0) else { return Ok(f.clone()) };
    let step = |sum: MultiPoly<R>, part: &MultiPoly<R>| {
        Ok(product(&sum, last, budget)? + horner(part, rest, budget)?)
    };
    f.collect(rest.len()).iter().rev().try_fold(MultiPoly::zero(), step)
}

pub(super) fn compose_all<R: Base>(
    formulas: &[MultiPoly<R>],
    values: &[MultiPoly<R>],
    budget: &Budget,
) -> Result<Vec<MultiPoly<R>>, Limit> {
    formulas.iter().map(|f| compose(f, values, budget)).collect()
}

/// The gcd of all the items.
pub(super) fn content<'a, S: Ring>(
    items: impl IntoIterator<Item = &'a S>,
    budget: &Budget,
) -> Result<S, Limit> {
    items
        .into_iter()
        .try_fold(S::zero(), |gcd, item| budget.check().and_then(|()| gcd.gcd_within(item, budget)))
}

/// Each item over their content, which is negated if `is_reversed`.
pub(super) fn without_content<R: Base>(
    items: Vec<R>,
    is_reversed: bool,
    budget: &Budget,
) -> Result<Vec<R>, Limit> {
    let gcd = content(&items, budget)?;
    let gcd = if is_reversed { -gcd } else { gcd };
    if gcd.is_one() || gcd.is_zero() {
        return Ok(items);
    }
    items.iter().map(|item| budget.check().and_then(|()| item.over_within(&gcd, budget))).collect()
}

/// `v` without its content, and with its last nonzero entry positive.
pub(super) fn primitive<R: Base>(v: Vec<R>, budget: &Budget) -> Result<Vec<R>, Limit> {
    let is_reversed = v.iter().rfind(|x| !x.is_zero()).is_some_and(R::is_negative);
    without_content(v, is_reversed, budget)
}

/// `f` without the content of its coefficients.
pub(super) fn primitive_part<R: Base>(f: MultiPoly<R>, budget: &Budget) -> Result<MultiPoly<R>, Limit> {
    let (monomials, coefficients): (Vec<_>, _) = f.into_terms().into_iter().unzip();
    Ok(MultiPoly::new(monomials.into_iter().zip(without_content(coefficients, false, budget)?)))
}

/// In lowest terms.
pub(super) fn ratio<R: Base>(
    top: &MultiPoly<R>,
    bottom: &MultiPoly<R>,
    budget: &Budget,
) -> Result<RationalFunction<R>, Limit> {
    let gcd = bottom.gcd_within(top, budget)?;
    Ok(Fraction::coprime(top.over_within(&gcd, budget)?, bottom.over_within(&gcd, budget)?))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use malachite::Integer;

    use super::super::shape::coordinates;
    use super::*;

    #[test]
    fn heavy_polynomials_give_the_plain_results_and_can_be_stopped() {
        let ([x, y, z], heavy) = (coordinates::<Integer>(), MultiPoly::integer(7).power(LIGHT_BITS));
        let f = x.power(3) * &heavy - y.times(&z).scaled(6) * &x + z.squared() + MultiPoly::integer(4);
        let values = [y.plus(&z), x.times(&heavy) - &y, MultiPoly::one()];
        let (budget, spent) = (Budget::unlimited(), Budget::new(Duration::ZERO));
        assert_eq!(product(&f, &values[1], &budget), Ok(f.times(&values[1])));
        assert_eq!(compose(&f, &values, &budget), Ok(f.compose(&values)));
        assert_eq!(primitive_part(f.scaled(-10), &budget), Ok(-f.clone()));
        assert_eq!(product(&f, &f, &spent), Err(Limit::Time));
    }
}
