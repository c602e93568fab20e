//! A bound on the index of some independent points in their saturation.
//!
//! Let every point with good reduction at some primes have height at least λ. In a lattice of rank r such points
//! form a sublattice, of index at most k, and Hermite's constant puts its regulator above (λ/γ)ʳ. So points with
//! the regulator R have index at most k·√(R·γʳ/λʳ) (Siksek, *Infinite descent on elliptic curves*).

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::FloorSqrt;

use super::height_bound::{Components, HeightBounds};
use crate::field::fraction::Fraction;
use crate::linear::wide::Wide;
use crate::ring::{Ring, lcm};

/// The multipliers that are tried. Those with many divisors lead into the formal group at many primes.
const MULTIPLIERS: [u32; 20] = [1, 2, 3, 4, 5, 6, 8, 10, 12, 18, 24, 36, 48, 60, 72, 120, 180, 240, 360, 720];
pub(crate) const MAX_MULTIPLIER: u32 = MULTIPLIERS[MULTIPLIERS.len() - 1];
/// To try a multiplier up to this many times the index bound is less work than to saturate up to that bound.
const WORTHWHILE: u32 = 4;

/// The witness that generators which are saturated up to `index_bound` are saturated at every prime.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BasisProof {
    /// Points with the generators' regulator have at most this index, by the bound on heights.
    pub index_bound: u32,
    /// No point of infinite order with good reduction at the primes `good_at` has a lower canonical height.
    pub height_bound: Fraction<Integer>,
    /// The bound comes from the local heights of this multiple of such a point.
    pub multiplier: u32,
    /// Primes with a Tamagawa number above 1, in rising order. Without any, the bound holds for all points.
    pub good_at: Vec<Integer>,
}

/// An upper bound on γʳ. It is exact up to rank 8, and then Blichfeldt's (2/π)ʳ·Γ(2 + r/2)².
fn hermite_power(rank: usize) -> Fraction<Integer> {
    const THIRDS: [i64; 9] = [3, 3, 4, 6, 12, 24, 64, 192, 768];
    if let Some(&thirds) = THIRDS.get(rank) {
        return Fraction::ratio(&thirds.into(), &3.into());
    }
    let double_factorial: Integer = (1..=rank + 2).rev().step_by(2).map(Integer::from).product();
    let (below_pi, odd) = (Fraction::<Integer>::ratio(&333.into(), &106.into()), rank % 2);
    Fraction::from(double_factorial.squared()).over(&below_pi.power((rank - odd) as u64).scaled(4 << odd))
}

/// The largest order of a subgroup with `rank` generators in the product of these groups. That is the product
/// of the largest invariant factors.
fn largest_image<'a>(groups: impl IntoIterator<Item = &'a Components>, rank: usize) -> Integer {
    let mut factors = vec![Integer::one(); rank];
    for &order in groups.into_iter().flat_map(|components| &components.structure) {
        let mut rest = Integer::from(order);
        factors.iter_mut().for_each(|factor| (*factor, rest) = (lcm(factor, &rest), factor.gcd(&rest)));
    }
    factors.into_iter().product()
}

impl HeightBounds {
    /// The index bound for `rank` points whose regulator is at most `regulator`, from a bound on the `height` of
    /// the points with good reduction at the primes `good_at`. There is none if that is not positive.
    pub(crate) fn index(
        &self,
        (rank, regulator): (usize, &Fraction<Integer>),
        height: &Fraction<Integer>,
        good_at: &[Integer],
    ) -> Option<Integer> {
        let least_volume = Some(height).filter(|height| *height.numerator() > 0)?.power(rank as u64);
        let groups = self.components.iter().filter(|components| good_at.contains(&components.prime));
        let square =
            (hermite_power(rank) * regulator * largest_image(groups, rank).squared()).over(&least_volume);
        Some((square.numerator() / square.denominator()).floor_sqrt())
    }

    /// Good reduction at a prime saves its correction, and costs its Tamagawa number. The primes are taken in the
    /// order of that ratio, as far as is best. This only steers.
    fn choose_primes(&mut self, multiplier: u32, rank: usize) -> Vec<Integer> {
        let whole = self.before_corrections(multiplier);
        let ratio = |(components, correction): &(&Components, i64)| {
            *correction as f64 / (components.structure.iter().product::<u64>() as f64).ln()
        };
        let corrections =
            self.components.iter().map(|components| (components, components.correction(multiplier)));
        let ranked = corrections.sorted_by(|a, b| ratio(b).total_cmp(&ratio(a))).collect_vec();
        let log_index = |count: usize| {
            let height = whole - ranked[count..].iter().map(|(_, correction)| correction).sum::<i64>();
            let image = largest_image(ranked[..count].iter().map(|(components, _)| *components), rank);
            (Wide::of(&image).ln() - rank as f64 / 2.0 * (height.max(0) as f64).ln(), count)
        };
        let best = (0..=ranked.len()).map(log_index).min_by(|a, b| a.0.total_cmp(&b.0));
        let chosen = &ranked[..best.map_or(0, |(_, count)| count)];
        chosen.iter().map(|(components, _)| components.prime.clone()).sorted().collect()
    }

    /// The least index bound that is worth its work, if there is one that fits a `u32`.
    pub(crate) fn best_proof(
        &mut self,
        (rank, regulator): (usize, &Fraction<Integer>),
    ) -> Option<BasisProof> {
        let mut best: Option<BasisProof> = None;
        for multiplier in MULTIPLIERS {
            let least = best.as_ref().map_or(u32::MAX, |best| best.index_bound);
            // The points are saturated at 2 in any case.
            if least <= 2 || multiplier / WORTHWHILE > least {
                break;
            }
            let good_at = self.choose_primes(multiplier, rank);
            let height_bound = self.height(multiplier, &good_at);
            let index = self.index((rank, regulator), &height_bound, &good_at);
            if let Some(index_bound) =
                index.and_then(|index| u32::try_from(&index).ok().filter(|&n| n < least))
            {
                best = Some(BasisProof { index_bound, height_bound, multiplier, good_at });
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::elliptic::EllipticCurve;

    /// (2/π)⁹·Γ(6.5)² is 1423.5, and (2/π)¹⁰·720² is 5668.5. The Leech lattice has γ = 4.
    #[test]
    fn blichfeldts_bound_takes_over_from_rank_9() {
        let floor = |rank| hermite_power(rank).numerator() / hermite_power(rank).denominator();
        assert_eq!([8, 9, 10].map(floor), [256, 1423, 5669]);
        assert!(floor(24) > Integer::from(4).power(24));
    }

    /// The Tamagawa numbers are 8, 8, 4 and 2, and each group is cyclic.
    #[test]
    fn few_points_reach_only_some_components() {
        let curve = EllipticCurve::<Integer>::from_coefficients([1, 0, 0, -1070, 7812]).unwrap();
        let bounds = HeightBounds::new(&curve, &[], &Budget::unlimited()).unwrap();
        assert_eq!([1, 2, 3, 5].map(|rank| largest_image(&bounds.components, rank)), [8, 64, 256, 512]);
    }
}
