//! The operations on vectors, for entries that may be too large for a budget.

use super::Matrix;
use crate::budget::{Budget, Limit};
use crate::ring::{Ring, content_within};
use crate::word::{of_double_word, sum_of_word_products};

#[inline]
fn sum_of_products<'a, R: Ring>(
    pairs: impl IntoIterator<Item = (&'a R, &'a R)> + Clone,
    budget: &Budget,
) -> Result<R, Limit> {
    if let Some(sum) = sum_of_word_products(pairs.clone()) {
        return Ok(sum);
    }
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
    if let (Some(a), Some(b), Some(c), Some(d)) = (a.as_word(), b.as_word(), c.as_word(), d.as_word()) {
        return Ok(R::integer(of_double_word(i128::from(a) * i128::from(d) - i128::from(b) * i128::from(c))));
    }
    if b.is_zero() || c.is_zero() {
        return if a.is_zero() || d.is_zero() { Ok(R::zero()) } else { a.times_within(d, budget) };
    }
    a.times_within(d, budget)?.plus_within(-b.times_within(c, budget)?, budget)
}

/// The entries, in a vector of just their number. Collecting results would not know it.
#[inline]
pub(super) fn vector<R>(entries: impl ExactSizeIterator<Item = Result<R, Limit>>) -> Result<Vec<R>, Limit> {
    let mut vector = Vec::with_capacity(entries.len());
    for entry in entries {
        vector.push(entry?);
    }
    Ok(vector)
}

pub(crate) fn cross<R: Ring>(u: &[R], v: &[R], budget: &Budget) -> Result<Vec<R>, Limit> {
    vector([(1, 2), (2, 0), (0, 1)].iter().map(|&(i, j)| minor([&u[i], &u[j]], [&v[i], &v[j]], budget)))
}

pub(crate) fn divide<R: Ring>(v: &[R], divisor: &R, budget: &Budget) -> Result<Vec<R>, Limit> {
    vector(v.iter().map(|x| x.over_within(divisor, budget)))
}

/// a·u + b·v.
pub(crate) fn blend<R: Ring>(a: &R, u: &[R], b: &R, v: &[R], budget: &Budget) -> Result<Vec<R>, Limit> {
    vector(u.iter().zip(v).map(|(x, y)| sum_of_products([(a, x), (b, y)], budget)))
}

/// u + k·v.
pub(crate) fn add_multiple<R: Ring>(u: &[R], k: &R, v: &[R], budget: &Budget) -> Result<Vec<R>, Limit> {
    vector(u.iter().zip(v).map(|(x, y)| k.times_within(y, budget)?.plus_within(x.clone(), budget)))
}

/// Σ weightsᵢ·rowsᵢ.
pub(crate) fn combine<R: Ring>(weights: &[R], rows: &[Vec<R>], budget: &Budget) -> Result<Vec<R>, Limit> {
    let entry = |j| sum_of_products(weights.iter().zip(rows.iter().map(|row: &Vec<R>| &row[j])), budget);
    vector((0..rows[0].len()).map(entry))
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
    vector(v.iter().map(|x| x.times_within(factor, budget)))
}

pub(crate) fn multiply<R: Ring>(
    left: &[Vec<R>],
    right: &[Vec<R>],
    budget: &Budget,
) -> Result<Matrix<R>, Limit> {
    left.iter().map(|row| budget.check().and_then(|()| combine(row, right, budget))).collect()
}
