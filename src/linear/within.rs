//! The operations on vectors, for entries that may be too large for a budget.

use itertools::Itertools;

use super::Matrix;
use crate::budget::{Budget, Limit};
use crate::ring::{Ring, content_within};

#[inline]
fn sum_of_products<'a, R: Ring>(
    pairs: impl IntoIterator<Item = (&'a R, &'a R)>,
    budget: &Budget,
) -> Result<R, Limit> {
    let mut pairs = pairs.into_iter().filter(|(a, b)| !a.is_zero() && !b.is_zero());
    let Some((a, b)) = pairs.next() else { return Ok(R::zero()) };
    pairs.try_fold(a.times_within(b, budget)?, |sum, (a, b)| {
        sum.plus_within(a.times_within(b, budget)?, budget)
    })
}

pub(crate) fn dot<R: Ring>(u: &[R], v: &[R], budget: &Budget) -> Result<R, Limit> {
    sum_of_products(u.iter().zip(v), budget)
}

/// ad − bc.
pub(crate) fn minor<R: Ring>([a, b]: [&R; 2], [c, d]: [&R; 2], budget: &Budget) -> Result<R, Limit> {
    if b.is_zero() || c.is_zero() {
        return if a.is_zero() || d.is_zero() { Ok(R::zero()) } else { a.times_within(d, budget) };
    }
    a.times_within(d, budget)?.plus_within(-b.times_within(c, budget)?, budget)
}

pub(crate) fn cross<R: Ring>(u: &[R], v: &[R], budget: &Budget) -> Result<Vec<R>, Limit> {
    [(1, 2), (2, 0), (0, 1)].iter().map(|&(i, j)| minor([&u[i], &u[j]], [&v[i], &v[j]], budget)).collect()
}

pub(crate) fn divide<R: Ring>(v: &[R], divisor: &R, budget: &Budget) -> Result<Vec<R>, Limit> {
    v.iter().map(|x| x.over_within(divisor, budget)).collect()
}

/// a·u + b·v.
pub(crate) fn blend<R: Ring>(a: &R, u: &[R], b: &R, v: &[R], budget: &Budget) -> Result<Vec<R>, Limit> {
    u.iter().zip(v).map(|(x, y)| sum_of_products([(a, x), (b, y)], budget)).collect()
}

/// u + k·v.
pub(crate) fn add_multiple<R: Ring>(u: &[R], k: &R, v: &[R], budget: &Budget) -> Result<Vec<R>, Limit> {
    u.iter().zip(v).map(|(x, y)| k.times_within(y, budget)?.plus_within(x.clone(), budget)).collect()
}

/// Σ weightsᵢ·rowsᵢ.
pub(crate) fn combine<R: Ring>(weights: &[R], rows: &[Vec<R>], budget: &Budget) -> Result<Vec<R>, Limit> {
    let entry = |j| sum_of_products(weights.iter().zip(rows.iter().map(|row: &Vec<R>| &row[j])), budget);
    (0..rows[0].len()).map(entry).try_collect()
}

/// `v` without its content, and with its last nonzero entry positive.
pub(crate) fn primitive<R: Ring>(v: Vec<R>, budget: &Budget) -> Result<Vec<R>, Limit> {
    let Some(last) = v.iter().rfind(|x| !x.is_zero()) else { return Ok(v) };
    let gcd = content_within(&v, budget)?;
    let gcd = if last.is_negative() { -gcd } else { gcd };
    if gcd.is_one() { Ok(v) } else { divide(&v, &gcd, budget) }
}

/// The primitive combination of `v` and `pivot` that `linear` annuls, given its nonzero `value` at the pivot.
pub(crate) fn eliminate<R: Ring>(
    v: &[R],
    pivot: &[R],
    linear: &[R],
    value: &R,
    budget: &Budget,
) -> Result<Vec<R>, Limit> {
    primitive(blend(value, v, &-dot(v, linear, budget)?, pivot, budget)?, budget)
}

pub(crate) fn scale<R: Ring>(v: &[R], factor: &R, budget: &Budget) -> Result<Vec<R>, Limit> {
    v.iter().map(|x| x.times_within(factor, budget)).collect()
}

pub(crate) fn multiply<R: Ring>(
    left: &[Vec<R>],
    right: &[Vec<R>],
    budget: &Budget,
) -> Result<Matrix<R>, Limit> {
    left.iter().map(|row| budget.check().and_then(|()| combine(row, right, budget))).collect()
}
