//! The coefficients aₙ of a curve's newform, a segment at a time.
//!
//! Only the aₚ are kept, and all the sums for one curve share them. Beyond the memory that a run may use they are
//! computed again for each multiple of p, which costs a factor that grows as the logarithm of the excess.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use itertools::{Itertools, iproduct};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Gcd;
use rayon::prelude::*;

use super::frobenius::{Frobenius, LEAST_PRIME, Trace};
use crate::budget::{Budget, Limit};
use crate::elliptic::EllipticCurve;
use crate::elliptic::finite::FiniteCurve;
use crate::elliptic::tate::Reduction;
use crate::field::prime::Fp;
use crate::integer::prime::primes_below;
use crate::integer::symbol::legendre_symbol;
use crate::word::word_residue;

/// The most terms of any sum. The primes fit in 32 bits, and so does aₙ.
pub(super) const MAX_TERMS: f64 = 4e9;
/// Every curve may keep the traces below this, which take 2 MB.
const ALWAYS_KEPT: u64 = 1 << 22;
/// How much further the curves of a run may still go, all together. That takes at most 150 MB.
static ALLOWANCE: AtomicU64 = AtomicU64::new(1 << 28);
/// The primes among this many numbers are one task.
const TASK: u64 = 1 << 15;

/// A multiplicative sequence with the odd part of the newform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sequence {
    /// aₙ.
    Newform,
    /// bₙ = aₙ + 2·b_{n/2}. With F(q) = Σ (aₙ/n)·qⁿ, the series of bₙ/n is F(q) + F(q²) + F(q⁴) + ….
    /// It fits in 32 bits below 2²⁸, since |bₙ| < 6n.
    Dyadic,
}

pub(super) struct Coefficients {
    pub minimal: EllipticCurve<Integer>,
    short: [Integer; 2],
    /// Those that fit in a word.
    bad_primes: Vec<u32>,
    /// At the primes below `covered`.
    kept: Vec<Trace>,
    covered: u64,
}

/// About the nanoseconds that the first `count` coefficients take.
pub(super) fn work(count: f64) -> f64 {
    let per_prime = 600.0 + 12.0 * count.powf(0.25) + 0.15 * count.sqrt();
    let repeats = 1.0 + (count / 5e8).max(1.0).ln();
    count * (per_prime * repeats / count.max(3.0).ln() + 6.0)
}

/// How many coefficients are best taken at once, in a sum of this many.
pub(super) fn segment_length(count: u64) -> u64 {
    (32 * count.isqrt()).max(1 << 15)
}

fn primes_in(range: Range<u64>) -> impl Iterator<Item = u32> {
    let first = range.start.max(3) | 1;
    let mut is_prime = vec![true; range.end.saturating_sub(first).div_ceil(2) as usize];
    for p in primes_below(range.end.isqrt() + 1).skip(1) {
        let multiple = (first.div_ceil(p).max(p) | 1) * p;
        is_prime
            .iter_mut()
            .skip(((multiple - first) / 2) as usize)
            .step_by(p as usize)
            .for_each(|x| *x = false);
    }
    let odd = is_prime.into_iter().zip((first..).step_by(2)).filter(|(is_prime, _)| *is_prime);
    range.contains(&2).then_some(2).into_iter().chain(odd.map(|(_, p)| p as u32))
}

impl Coefficients {
    pub(super) fn new(minimal: &EllipticCurve<Integer>, reductions: &[Reduction]) -> Self {
        Self {
            minimal: minimal.clone(),
            short: minimal.short_coefficients(),
            bad_primes: reductions.iter().filter_map(|fibre| u32::try_from(&fibre.prime).ok()).collect(),
            kept: Vec::new(),
            covered: 0,
        }
    }

    /// aₚ = p + 1 − #E(F_p) for a small or a bad prime, at which the singular point counts.
    fn counted_trace(&self, p: u32) -> i32 {
        if p <= 3 {
            let [a1, a2, a3, a4, a6] =
                self.minimal.coefficients().each_ref().map(|a| word_residue(a.numerator(), p.into()));
            let p = u64::from(p);
            let affine = iproduct!(0..p, 0..p)
                .filter(|(x, y)| (y + a1 * x + a3) * y % p == (((x + a2) * x + a4) * x + a6) % p);
            return p as i32 - affine.count() as i32;
        }
        match (!self.bad_primes.contains(&p)).then(|| FiniteCurve::new(Fp::new(p), &self.short)).flatten() {
            Some(curve) => p as i32 + 1 - curve.order() as i32,
            // A node is split if −c₆ is a square, and at a cusp p divides c₆.
            None => legendre_symbol(&(&self.short[1] * Integer::from(6)), &p.into()).into(),
        }
    }

    pub(super) fn is_additive(&self, p: u32) -> bool {
        self.bad_primes.contains(&p) && self.counted_trace(p) == 0
    }

    /// The greatest common divisor of some #E(F_p). The torsion of every isogenous curve divides it.
    pub(super) fn torsion_bound(&self) -> u64 {
        let good = primes_in(3..200).filter(|p| !self.bad_primes.contains(p));
        good.map(|p| (p as i32 + 1 - self.counted_trace(p)) as u64).fold(0, Gcd::gcd)
    }

    fn traces_in(&self, range: Range<u64>, budget: &Budget) -> Result<Vec<Trace>, Limit> {
        let mut traces = primes_in(range).map(|p| Trace { p, a: 0 }).collect_vec();
        let (counted, others): (Vec<_>, _) =
            traces.iter_mut().partition(|trace| trace.p < LEAST_PRIME || self.bad_primes.contains(&trace.p));
        counted.into_iter().for_each(|trace| trace.a = self.counted_trace(trace.p));
        Frobenius::new(&self.short).fill(others, budget)?;
        Ok(traces)
    }

    /// Computes and keeps the traces below `end`, or as many as there is memory for.
    pub(super) fn prepare(&mut self, end: u64, budget: &Budget) -> Result<(), Limit> {
        while self.covered < end {
            let next = end.min(self.covered + ALWAYS_KEPT);
            let needed = next.max(ALWAYS_KEPT) - self.covered.max(ALWAYS_KEPT);
            let take = |left: u64| left.checked_sub(needed);
            if ALLOWANCE.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take).is_err() {
                let end = end.min(ALWAYS_KEPT);
                return if self.covered < end { self.prepare(end, budget) } else { Ok(()) };
            }
            let starts = (self.covered..next).step_by(TASK as usize).collect_vec();
            let tasks =
                starts.into_par_iter().map(|start| self.traces_in(start..next.min(start + TASK), budget));
            let parts = tasks.collect::<Result<Vec<_>, _>>();
            let parts = parts.inspect_err(|_| _ = ALLOWANCE.fetch_add(needed, Ordering::Relaxed))?;
            self.kept.extend(parts.into_iter().flatten());
            self.covered = next;
        }
        Ok(())
    }

    fn kept_in(&self, range: Range<u64>) -> &[Trace] {
        let rest = &self.kept[self.kept.partition_point(|trace| u64::from(trace.p) < range.start)..];
        let near = &rest[..rest.len().min(range.end.saturating_sub(range.start) as usize)];
        &near[..near.partition_point(|trace| u64::from(trace.p) < range.end)]
    }

    /// The terms of a sequence in a range of positive numbers, after [`Coefficients::prepare`] for its end.
    pub(super) fn segment(
        &self,
        sequence: Sequence,
        Range { start, end }: Range<u64>,
        budget: &Budget,
    ) -> Result<Vec<i32>, Limit> {
        budget.check()?;
        let (mut terms, large) = (vec![1; (end - start) as usize], 4 * end.isqrt());
        for &trace in self.kept_in(0..large.min(end)) {
            self.multiply_by_powers(trace, sequence, start, &mut terms);
        }
        // A number has at most one large prime, and the term of its cofactor is now in place.
        for cofactor in 1..=end / large {
            let (low, high) = (start.div_ceil(cofactor).max(large), end.div_ceil(cofactor));
            let mut multiply = |traces: &[Trace]| {
                for trace in traces {
                    terms[(u64::from(trace.p) * cofactor - start) as usize] *= trace.a;
                }
            };
            multiply(self.kept_in(low..high));
            for first in (low.max(self.covered)..high).step_by(4 * TASK as usize) {
                multiply(&self.traces_in(first..high.min(first + 4 * TASK), budget)?);
            }
        }
        Ok(terms)
    }

    /// Gives each term from `start` on its factor at one prime, by a_{pᵏ⁺¹} = aₚ·a_{pᵏ} − p·a_{pᵏ⁻¹}, without the
    /// last term if p is bad.
    fn multiply_by_powers(&self, Trace { p, a }: Trace, sequence: Sequence, start: u64, terms: &mut [i32]) {
        let weight = if self.bad_primes.contains(&p) { 0 } else { i64::from(p) };
        let carried = if p == 2 && sequence == Sequence::Dyadic { 2 } else { 0 };
        let (p, end) = (u64::from(p), start + terms.len() as u64);
        let (mut power, mut previous, mut current, mut factor) = (p, 1, i64::from(a), 1);
        while power < end {
            factor = current + carried * factor;
            let cofactor = start.div_ceil(power);
            let (mut index, mut residue) = ((cofactor * power - start) as usize, cofactor % p);
            while let Some(term) = terms.get_mut(index) {
                *term *= if residue == 0 { 1 } else { factor as i32 };
                (index, residue) = (index + power as usize, if residue + 1 == p { 0 } else { residue + 1 });
            }
            (power, previous, current) = (power * p, current, i64::from(a) * current - weight * previous);
        }
    }
}

impl Drop for Coefficients {
    fn drop(&mut self) {
        ALLOWANCE.fetch_add(self.covered.saturating_sub(ALWAYS_KEPT), Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn level_11(prepared: u64) -> Coefficients {
        let (curve, budget) =
            (EllipticCurve::from_coefficients([0, -1, 1, -10, -20]).unwrap(), Budget::unlimited());
        let mut coefficients = Coefficients::new(&curve, &curve.bad_reductions(&budget).unwrap());
        coefficients.prepare(prepared, &budget).unwrap();
        coefficients
    }

    /// The newform of level 11 is q·∏(1 − qⁿ)²·(1 − q¹¹ⁿ)².
    #[test]
    fn the_coefficients_of_level_11_are_those_of_its_product() {
        const COUNT: usize = 1500;
        let mut product = vec![0i128; COUNT];
        product[0] = 1;
        for n in (1..COUNT).rev().flat_map(|n| [n, n, 11 * n, 11 * n]) {
            (n..COUNT).rev().for_each(|i| product[i] = product[i].wrapping_sub(product[i - n]));
        }
        let coefficients = level_11(COUNT as u64 + 1);
        for range in [1..2, 1..17, 1..COUNT + 1, 1021..1332] {
            let terms = coefficients.segment(
                Sequence::Newform,
                range.start as u64..range.end as u64,
                &Budget::unlimited(),
            );
            assert!(terms.unwrap().into_iter().map(i128::from).eq(range.map(|n| product[n - 1])));
        }
    }

    #[test]
    fn traces_that_are_not_kept_are_computed_again() {
        let segment =
            |prepared| level_11(prepared).segment(Sequence::Newform, 19_000..20_000, &Budget::unlimited());
        assert_eq!(segment(600).unwrap(), segment(20_000).unwrap());
    }

    #[test]
    fn the_dyadic_sequence_follows_its_recurrence() {
        let coefficients = level_11(300);
        let [a, b] = [Sequence::Newform, Sequence::Dyadic]
            .map(|sequence| coefficients.segment(sequence, 1..300, &Budget::unlimited()).unwrap());
        assert!((1..300).all(|n| b[n - 1] == a[n - 1] + if n % 2 == 0 { 2 * b[n / 2 - 1] } else { 0 }));
    }
}
