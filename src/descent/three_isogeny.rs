//! Descent by 3-isogeny on the curves x³ + y³ = n, which needs no field but Q.
//!
//! For a cubefree n that curve is E: y² = x³ − 432n². It has an isogeny φ with kernel μ₃ onto
//! E′: y² + ny = x³, and y maps E′(Q)/φE(Q) into Q×/cubes, with (0, 0) going to n². The class d is a value
//! at a place if and only if X³ + dY³ + (n/d)Z³ = 0 has a point there. Let Lₚ be these local images.
//!
//! The Selmer group of φ is the d that lie in every Lₚ. Let t be its dimension, and t′ that of the dual
//! isogeny's. Of the two kernels only the dual's is rational, so rank ≤ t + t′ − 1. Cassels' formula, in
//! the form of Greenberg and Wiles, is t − t′ + 1 = Σₚ (dim Lₚ − dim μ₃(Qₚ)). So
//!
//! rank ≤ 2t − Σₚ (dim Lₚ − dim μ₃(Qₚ)).
//!
//! The real place adds nothing. Nor does a p prime to 3n, where Lₚ is the classes of the units.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::ModPow;

use super::log::Log;
use super::rank_bound::RankBound;
use crate::budget::{Budget, Limit};
use crate::domain::{Domain, Factored};
use crate::elliptic::EllipticCurve;
use crate::linear::modulo::Subspace;
use crate::ring::Ring;
use crate::word::{residue, word_residue};

/// The bound on the rank, if the curve is E or E′ for some n. For n > 2 those are the whole isogeny class.
pub(crate) fn bound(
    minimal: &EllipticCurve<Integer>,
    log: &mut Log,
    budget: &Budget,
) -> Result<Option<RankBound>, Limit> {
    let Some(n) = sum_of_cubes(minimal, budget)? else { return Ok(None) };
    let (mut conditions, mut local_dimensions) = (Vec::new(), 0);
    let three = Integer::from(3);
    for p in n.primes.iter().map(|(p, _)| p).chain([&three]).unique() {
        let image = ImageModuloCubes::at(p, &n);
        conditions.extend(image.condition(p, &n));
        local_dimensions += image.dimension() - usize::from(word_residue(p, 3) == 1);
    }
    let selmer_dimension = n.primes.len() - Subspace::new(n.primes.len(), conditions, &three).dimension();
    let rank = (2 * selmer_dimension).checked_sub(local_dimensions);
    let rank = rank.ok_or(Limit::Fault("the Selmer groups of a 3-isogeny hold the torsion"))?;
    log.note(|| format!("3-isogeny descent on x^3 + y^3 = {}: rank at most {rank}", n.expand()));
    Ok(Some(RankBound::by_three_isogeny(rank)))
}

/// The positive cubefree n for which the curve is E or E′.
fn sum_of_cubes(
    minimal: &EllipticCurve<Integer>,
    budget: &Budget,
) -> Result<Option<Factored<Integer>>, Limit> {
    let [c4, c6] = minimal.c_invariants();
    if !c4.is_zero() {
        return Ok(None);
    }
    // The curve is y² = x³ + k. Up to sixth powers, k is (4n)² on E′, and −27k is (4n)² on E.
    let k = c6.numerator().scaled(-54);
    let Some(root) = if k.is_negative() { k.scaled(-27) } else { k }.sqrt() else { return Ok(None) };
    let mut n = root.scaled(2).factor(budget)?;
    n.primes.retain_mut(|(_, exponent)| {
        *exponent %= 3;
        *exponent > 0
    });
    Ok(Some(n))
}

/// Lₚ, for a prime of 3n. It always holds n.
#[derive(Clone, Copy)]
enum ImageModuloCubes {
    Trivial,
    /// The classes of the units of Z₃.
    Units,
    /// The powers of n, where p divides n.
    PowersOfN,
    /// All nine classes of Q₃.
    Everything,
}

impl ImageModuloCubes {
    fn at(p: &Integer, n: &Factored<Integer>) -> Self {
        if *p != 3 {
            // The reduction is additive: E′(Qₚ) has a pro-p subgroup of index at most 4, so |Lₚ| ≤ 3.
            return Self::PowersOfN;
        }
        // The cubes among the units of Z₃ are ±1 modulo 9. So for units a, b and c, the cubic
        // aX³ + bY³ + cZ³ has a zero unless they are ±1, ±2 and ±4 modulo 9, aX³ + bY³ + 3cZ³ always has,
        // aX³ + bY³ + 9cZ³ has if and only if a ≡ ±b modulo 9, and aX³ + 3bY³ + 9cZ³ never has.
        match word_residue(&n.expand(), 9) {
            1 | 8 => Self::Trivial,
            3 | 6 => Self::Everything,
            0 => Self::PowersOfN,
            _ => Self::Units,
        }
    }

    fn dimension(self) -> usize {
        match self {
            Self::Trivial => 0,
            Self::Units | Self::PowersOfN => 1,
            Self::Everything => 2,
        }
    }

    /// The linear form modulo 3, in the exponents of a product d of the primes of n, that vanishes when
    /// d is in this image. There is none if every such d is.
    fn condition(self, p: &Integer, n: &Factored<Integer>) -> Option<Vec<Integer>> {
        if matches!(self, Self::Units | Self::Everything) || word_residue(p, 3) == 2 {
            return None;
        }
        // χ is the character of the part prime to p.
        let mut form =
            n.primes.iter().map(|(q, _)| if q == p { 0 } else { cubic_character(q, p) }).collect_vec();
        // d is a power of n if χ(d) = χ(n)·v(d)/v(n), and v(n) is its own inverse modulo 3.
        if let Some(own) = n.primes.iter().position(|(q, _)| q == p) {
            let of_n: i64 = form.iter().zip(&n.primes).map(|(value, (_, e))| value * *e as i64).sum();
            form[own] = -of_n * n.primes[own].1 as i64;
        }
        Some(form.into_iter().map(Integer::from).collect())
    }
}

/// An isomorphism from the units of Zₚ modulo cubes onto Z/3, for p = 3 or p ≡ 1 modulo 3.
fn cubic_character(unit: &Integer, p: &Integer) -> i64 {
    // The units modulo 9, or modulo p, are a cyclic group that tells the cubes apart.
    let (modulus, order) = if *p == 3 { (9.into(), 6.into()) } else { (p.clone(), p - Integer::one()) };
    let (modulus, exponent) = (modulus.unsigned_abs_ref(), order.over(&Integer::from(3)));
    let root_of_unity = residue(unit, modulus).mod_pow(exponent.unsigned_abs_ref(), modulus);
    // The lesser of the two primitive cube roots of unity is taken as the generator.
    match root_of_unity {
        root if root == 1u32 => 0,
        root if root < (&root * &root) % modulus => 1,
        _ => 2,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mordell(k: Integer) -> EllipticCurve<Integer> {
        EllipticCurve::of_cubic([Integer::zero(), Integer::zero(), k])
            .minimal_model(&Budget::unlimited())
            .unwrap()
    }

    fn bound_on(curve: &EllipticCurve<Integer>) -> Option<usize> {
        bound(curve, &mut Log(None), &Budget::unlimited()).unwrap().map(RankBound::value)
    }

    /// It must be the same on both curves of the class.
    fn bound_for(n: u128) -> usize {
        let [own, isogenous] = [-432, 16].map(|c| bound_on(&mordell(Integer::from(n).squared().scaled(c))));
        assert_eq!(own, isogenous, "{n}");
        own.unwrap()
    }

    #[test]
    fn the_bound_is_the_rank_up_to_40() {
        let of_rank_1 = [6, 7, 9, 12, 13, 15, 17, 20, 22, 26, 28, 31, 33, 34, 35];
        for n in 1..=40 {
            let rank = if [19, 30, 37].contains(&n) { 2 } else { usize::from(of_rank_1.contains(&n)) };
            assert_eq!(bound_for(n), rank, "{n}");
        }
    }

    #[test]
    fn the_bound_is_the_rank_on_known_curves_of_ranks_3_to_11() {
        let records = [
            657,
            21691,
            489489,
            9902523,
            1144421889,
            1683200989470,
            349043376293530,
            137006962414679910,
            13293998056584952174157235,
        ];
        assert_eq!(records.map(bound_for), [3, 4, 5, 6, 7, 8, 9, 10, 11]);
    }

    /// The ranks are 0, 0 and 1.
    #[test]
    fn elements_of_order_3_in_sha_leave_a_gap() {
        assert_eq!([60, 73, 330].map(bound_for), [2, 2, 3]);
    }

    #[test]
    fn the_bound_has_the_parity_of_the_root_number() {
        for n in 1..=400 {
            let sign = mordell(Integer::from(16 * n * n)).root_number(&Budget::unlimited()).unwrap();
            assert_eq!(bound_for(n) % 2 == 1, sign == -1, "{n}");
        }
    }

    #[test]
    fn other_curves_get_no_bound() {
        for k in [2, -2, -16, 432, 7823] {
            assert_eq!(bound_on(&mordell(k.into())), None, "{k}");
        }
        assert_eq!(bound_on(&EllipticCurve::of_cubic([0, 1, 1].map(Integer::from))), None);
    }

    #[test]
    fn the_cubic_character_is_a_homomorphism_onto_z_modulo_3() {
        for p in [3, 7, 13, 31] {
            let character = |a: i64| cubic_character(&a.into(), &p.into());
            let units = (1..20).filter(|a| a % p != 0).collect_vec();
            assert_eq!(units.iter().map(|&a| character(a)).unique().count(), 3);
            for (&a, &b) in units.iter().cartesian_product(&units) {
                assert_eq!(character(a * b), (character(a) + character(b)) % 3);
            }
        }
    }
}
