//! The first places to look: a minimal model itself, and the smallest pairs of a quartic.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::CoprimeWith;
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::elliptic::EllipticCurve;
use crate::elliptic::basis::Basis;
use crate::field::fraction::Fraction;
use crate::genus_one::invariants::Quartic;
use crate::linear::binary::ones;
use crate::linear::wide::Wide;
use crate::poly::binary::evaluate;
use crate::search::{MAX_BOUND, square_values};

/// Adding and subtracting this rounds a double to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// Up to this value a double shows whether its root is near an integer.
const LARGEST_VALUE: f64 = 1e22;
/// How near.
const TOLERANCE: f64 = 1e-4;
/// The pairs that are tried at once.
const LANES: usize = 8;

/// Coprime (u, v) with v > 0 at which the quartic is a square, by rising v, among about this many `pairs` at which
/// its terms are small. So few are tried sooner than a sieve is set up. Doubles choose what to test exactly, and
/// a pair that they miss is left to the sieve.
pub(super) fn small_squares(g: &Quartic<Integer>, pairs: f64) -> impl Iterator<Item = [Integer; 2]> {
    let c = g.each_ref().map(|c| f64::rounding_from(c, RoundingMode::Nearest).0);
    // The size of the largest root, which is the shape of the box.
    let ratios = [0, 1, 2, 3].map(|i| (c[i] / c[4]).abs());
    let slope = ratios[0].sqrt().sqrt().max(ratios[2].sqrt()).max(ratios[3]).clamp(1.0 / pairs, pairs);
    let is_even = c[1] == 0.0 && c[3] == 0.0;
    let area = if is_even { pairs } else { pairs / 2.0 };
    let (width, height) = ((area * slope).sqrt().min(area), (area / slope).sqrt().clamp(1.0, area));
    let largest = (0..5).map(|i| c[i].abs() * width.powi(i as i32) * height.powi(4 - i as i32)).sum::<f64>();
    let (last, rows) = (width as i64, if largest < LARGEST_VALUE { height as i64 } else { 0 });
    let first = if is_even { 1 } else { -last };
    let row = move |v: i64| {
        let (z, square) = (v as f64, (v * v) as f64);
        let along = [c[4], c[3] * z, c[2] * square, c[1] * square * z, c[0] * square * square];
        (first..=last).step_by(LANES).flat_map(move |start| {
            let mut near = 0;
            for lane in 0..LANES {
                let u = start as f64 + lane as f64;
                let root = along.into_iter().reduce(|value, c| value * u + c).unwrap_or_default().sqrt();
                near |= u64::from((root + ROUNDER - ROUNDER - root).abs() < TOLERANCE) << lane;
            }
            ones(near).map(move |lane| [start + lane as i64, v])
        })
    };
    let candidates =
        (1..=rows).flat_map(row).filter(|[u, v]| u.unsigned_abs().coprime_with(v.unsigned_abs()));
    candidates.map(|pair| pair.map(Integer::from)).filter(|pair| evaluate(g, pair).sqrt().is_some())
}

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

#[cfg(test)]
mod tests {
    use super::*;

    fn squares(g: [i64; 5]) -> Vec<[Integer; 2]> {
        small_squares(&g.map(Integer::from), 1000.0).collect()
    }

    #[test]
    fn the_smallest_squares_of_a_quartic_are_found() {
        // Ljunggren's 2u⁴ − v⁴.
        assert_eq!(squares([-1, 0, 0, 0, 2]), [[1, 1], [13, 1]]);
        assert_eq!(squares([8, -3, 2, 1, 7]), [[1, 2], [-8, 3]]);
    }

    #[test]
    fn a_quartic_beyond_doubles_is_left_to_the_sieve() {
        let huge = Integer::from(1) << 2000u32;
        for g in [[0, 1, 0, 0, 1], [1, 0, 1, 0, 0], [1, 1, 1, 1, 1]] {
            assert_eq!(small_squares(&g.map(|c| Integer::from(c) * &huge), 1000.0).count(), 0);
        }
    }
}
