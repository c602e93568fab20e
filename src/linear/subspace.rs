//! Subspaces cut out by linear equations, and small vectors in them.

use super::{Matrix, blend, dot, identity, primitive};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::ring::Ring;

/// The indices of a maximal independent set of rows, and a basis of the vectors that all rows annul.
pub(crate) fn kernel<R: Ring>(rows: &[Vec<R>], budget: &Budget) -> Result<(Vec<usize>, Matrix<R>), Limit> {
    let (mut independent, mut basis) = (Vec::new(), identity(rows.first().map_or(0, Vec::len)));
    for (index, row) in rows.iter().enumerate() {
        budget.check()?;
        let Some(pivot) = basis.iter().position(|v| !dot(row, v).is_zero()) else { continue };
        let pivot = basis.remove(pivot);
        let value = dot(row, &pivot);
        basis.iter_mut().for_each(|v| *v = primitive(blend(&value, v, &-dot(row, v), &pivot)));
        independent.push(index);
    }
    Ok((independent, basis))
}

/// A basis of all integral combinations of `basis` that `linear` annuls.
pub(crate) fn integral_kernel<R: Domain>(
    basis: Matrix<R>,
    linear: &[R],
    budget: &Budget,
) -> Result<Matrix<R>, Limit> {
    let (mut kernel, mut rest): (Matrix<R>, Matrix<R>) =
        basis.into_iter().partition(|v| dot(linear, v).is_zero());
    rest.sort_by(|u, v| dot(linear, v).cmp_size(&dot(linear, u)));
    let Some(mut pivot) = rest.pop() else { return Ok(kernel) };
    for v in rest.into_iter().rev() {
        let (a, b) = (dot(linear, &pivot), dot(linear, &v));
        let (gcd, s, t) = a.extended_gcd(&b, budget)?;
        kernel.push(blend(&b.over(&gcd), &pivot, &-a.over(&gcd), &v));
        pivot = blend(&s, &pivot, &t, &v);
    }
    Ok(kernel)
}

/// The first result of `visit` on the first `count` nonzero integer vectors, by growing sum of
/// absolute values and one of each pair ±v.
pub(crate) fn find_small_vector<T>(
    length: usize,
    count: usize,
    mut visit: impl FnMut(&[i64]) -> Option<T>,
) -> Option<T> {
    /// Spreads `rest` over the entries before `end`; stops at `Some`.
    fn spread<T>(
        v: &mut [i64],
        end: usize,
        rest: i64,
        signs: &[i64],
        visit: &mut impl FnMut(&[i64]) -> Option<T>,
    ) -> Option<T> {
        if rest == 0 {
            return visit(v);
        }
        for last in 0..end {
            for size in if last == 0 { rest } else { 1 }..=rest {
                for sign in signs {
                    v[last] = sign * size;
                    if let Some(found) = spread(v, last, rest - size, &[1, -1], visit) {
                        return Some(found);
                    }
                }
            }
            v[last] = 0;
        }
        None
    }
    let (mut v, mut left) = (vec![0; length], count);
    let mut counted = |v: &[i64]| {
        left -= 1;
        let found = visit(v);
        (found.is_some() || left == 0).then_some(found)
    };
    (1..=count as i64).find_map(|norm| spread(&mut v, length, norm, &[1], &mut counted)).flatten()
}

pub(crate) fn lift<R: Ring>(v: &[i64]) -> Vec<R> {
    v.iter().map(|&x| R::integer(x)).collect()
}
