//! The elimination of a variable from two polynomials, by Bézout's matrix.

use crate::budget::{Budget, Limit};
use crate::linear::form::Form;
use crate::linear::within::minor;
use crate::ring::Ring;

/// The determinant of (f(u)·g(v) − f(v)·g(u))/(u − v), for coefficients from the lowest power on.
///
/// Up to sign it is the resultant, times the leading coefficient of the longer polynomial for each term that it has more.
pub(crate) fn eliminant<R: Ring>(f: &[R], g: &[R], budget: &Budget) -> Result<R, Limit> {
    let (degree, zero) = (f.len().max(g.len()) - 1, R::zero());
    let pair = |i: usize| [f, g].map(|polynomial| polynomial.get(i).unwrap_or(&zero));
    let entry = |i: usize, j: usize| {
        let mut powers = (0..=i).rev().zip(j + 1..=degree);
        powers.try_fold(R::zero(), |sum, (low, high)| Ok(sum + minor(pair(high), pair(low), budget)?))
    };
    let rows = (0..degree).map(|i| (0..degree).map(|j| entry(i, j)).collect());
    Form { gram: rows.collect::<Result<_, Limit>>()? }.determinant(budget)
}

#[cfg(test)]
mod tests {
    use malachite::Integer;

    use super::*;
    use crate::linear::subspace::lift;

    /// The first is (x − 1)(x − 2)(x + 3), so the resultant is the product of the values of the second there.
    #[test]
    fn the_eliminant_is_the_resultant() {
        let of =
            |g: &[i64]| eliminant::<Integer>(&lift(&[6, -7, 0, 1]), &lift(g), &Budget::unlimited()).unwrap();
        assert_eq!([of(&[1, 0, 1]).magnitude(), of(&[-2, 1])], [2 * 5 * 10, 0]);
    }
}
