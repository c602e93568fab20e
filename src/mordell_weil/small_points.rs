//! The sieve for points on a minimal model itself.

use itertools::Itertools;
use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::elliptic::EllipticCurve;
use crate::elliptic::basis::Basis;
use crate::field::fraction::Fraction;
use crate::linear::lll::Wide;
use crate::search::{MAX_BOUND, square_values};

/// The x of least height among about this many `pairs` of a numerator and a square, the largest first.
///
/// The height of u/v is about that of max(|u|, R·v), where R is the size of the cubic's roots.
pub(super) fn among(
    curve: &EllipticCurve<Integer>,
    pairs: f64,
    budget: &Budget,
) -> Result<Vec<Fraction<Integer>>, Limit> {
    let [c4, c6] = curve.c_invariants().map(|c| Wide::of(c.numerator()).ln());
    let root_size = ((c4 / 2.0).max(c6 / 3.0).exp() / 6.0).max(1.0);
    let numerator = (pairs * root_size.sqrt()).powf(2.0 / 3.0).min(pairs).min(MAX_BOUND as f64);
    let bounds = [numerator, numerator / root_size].map(|bound| bound.max(1.0) as u64);
    let (values, limit) = square_values(&curve.two_division_polynomial(), bounds, budget);
    limit.map_or(Ok(()), Err)?;
    Ok(values
        .into_iter()
        .sorted_by_cached_key(|x| (x.denominator().clone(), x.naive_height()))
        .rev()
        .collect())
}

/// Puts into the basis every point whose x has numerator and denominator up to `bound`, the smallest first,
/// until it has `wanted`.
pub(super) fn fill(basis: &mut Basis, bound: u64, wanted: usize, budget: &Budget) -> Result<(), Limit> {
    let (cubic, mut done) = (basis.curve.two_division_polynomial(), 0);
    while done < bound {
        let next = (done * 16).max(256).min(bound);
        budget.report(|| format!("rank at least {}, searching up to {next}", basis.len()));
        let (values, limit) = square_values(&cubic, [next; 2], budget);
        let grace = budget.with_grace();
        for x in values.iter().filter(|x| x.naive_height() > done).sorted_by_cached_key(|x| x.naive_height())
        {
            if basis.len() >= wanted {
                return Ok(());
            }
            basis.push(basis.curve.point_above(x)?, &grace)?;
        }
        limit.map_or(Ok(()), Err)?;
        done = next;
    }
    Ok(())
}
