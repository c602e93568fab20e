//! Subspaces cut out by linear equations, and small vectors in them.

use itertools::Itertools;

use super::{Matrix, identity, within};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::ring::Ring;

/// The indices of a maximal independent set of rows, and a basis of the vectors that all rows annul.
pub(crate) fn kernel<R: Ring>(rows: &[Vec<R>], budget: &Budget) -> Result<(Vec<usize>, Matrix<R>), Limit> {
    let (mut independent, mut basis) = (Vec::new(), identity(rows.first().map_or(0, Vec::len)));
    for (index, row) in rows.iter().enumerate() {
        budget.check()?;
        let values: Vec<R> = basis.iter().map(|v| within::dot(row, v, budget)).try_collect()?;
        let Some(place) = values.iter().position(|value| !value.is_zero()) else { continue };
        let pivot = basis.remove(place);
        for v in &mut basis {
            budget.check()?;
            *v = within::eliminate(v, &pivot, row, &values[place], budget)?;
        }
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
    let (mut kernel, mut rest) = (Vec::new(), Vec::new());
    for v in basis {
        match within::dot(linear, &v, budget)? {
            value if value.is_zero() => kernel.push(v),
            value => rest.push((value, v)),
        }
    }
    rest.sort_by(|(a, _), (b, _)| b.cmp_size(a));
    let Some((mut a, mut pivot)) = rest.pop() else { return Ok(kernel) };
    for (b, v) in rest.into_iter().rev() {
        budget.check()?;
        let (gcd, s, t) = a.extended_gcd(&b, budget)?;
        let weights = within::divide(&[b, -a], &gcd, budget)?;
        kernel.push(within::blend(&weights[0], &pivot, &weights[1], &v, budget)?);
        (a, pivot) = (gcd, within::blend(&s, &pivot, &t, &v, budget)?);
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

#[cfg(test)]
mod tests {
    use malachite::Integer;

    use super::*;
    use crate::linear::{cross, dot};

    #[test]
    fn an_integral_kernel_is_saturated() {
        let linear = lift::<Integer>(&[6, 10, 15]);
        let kernel = integral_kernel(identity(3), &linear, &Budget::unlimited()).unwrap();
        assert_eq!(dot(&cross(&kernel[0], &kernel[1]), &[1, 1, -1].map(Integer::from)).magnitude(), 1);
        assert!(kernel.iter().all(|v| dot(v, &linear).is_zero()));
    }

    #[test]
    fn small_vectors_come_by_size_and_up_to_sign() {
        let mut seen = Vec::new();
        let found: Option<()> = find_small_vector(2, 6, |v| {
            seen.push([v[0], v[1]]);
            None
        });
        assert_eq!((found, seen), (None, vec![[1, 0], [0, 1], [2, 0], [1, 1], [-1, 1], [0, 2]]));
    }
}
