//! One lattice of rank 8, cut down to a disc and reduced.
//!
//! As in the batches of rank 4, the Gram–Schmidt data are only ever updated. A cut moves the metric by a relative
//! 10⁻¹⁶·p⁷, and the change of basis is exact.

#![allow(clippy::needless_range_loop, reason = "the indices are those of the formulas")]

use std::array::from_fn;
use std::num::Wrapping;

use super::discs::{Disc, Vector};
use super::powers::Powers;
use crate::search::lattice::batch::{round, word};
use crate::search::lattice::metric::Metric;

/// Lovász's constants. The first is loose, and does most of the way in fewer swaps.
const DELTAS: [f64; 2] = [0.4, 0.9];

/// The Gram–Schmidt data of a lattice, and its basis in that of the lattice it was cut from.
pub(super) struct Reduced {
    /// With 1 on the diagonal and 0 above it.
    mu: [[f64; 8]; 8],
    squares: [f64; 8],
    pub basis: [[Wrapping<i64>; 8]; 8],
}

impl Reduced {
    /// Z⁸, as an orthogonal sum.
    pub(super) fn new(halves: &[Metric; 2]) -> Self {
        let mu = |i: usize, j: usize| {
            if j < i && i / 4 == j / 4 { halves[i / 4].mu[i % 4][j % 4] } else { f64::from(i == j) }
        };
        Self {
            mu: from_fn(|i| from_fn(|j| mu(i, j))),
            squares: from_fn(|i| halves[i / 4].squares[i % 4]),
            basis: from_fn(|i| from_fn(|j| Wrapping((i == j).into()))),
        }
    }

    /// The sublattice of a disc. `residues` are this lattice's basis vectors modulo the highest power of p.
    pub(super) fn cut(&self, residues: &[Vector; 8], disc: &Disc, powers: &Powers) -> Self {
        let mut rows: [Vector; 8] = from_fn(|i| from_fn(|j| (i == j).into()));
        for (plane, weight) in disc {
            let modulus = powers.get(*weight);
            let on_basis = residues.each_ref().map(|v| modulus.dot(v, plane));
            let values = rows.each_ref().map(|row| modulus.dot(row, &on_basis));
            impose(&mut rows, values, *weight, powers);
        }
        bring_to_hermite_form(&mut rows, powers);
        let mut sublattice = self.measure(&rows);
        DELTAS.iter().for_each(|&delta| sublattice.reduce(delta));
        sublattice
    }

    /// The sublattice with a triangular basis.
    fn measure(&self, rows: &[Vector; 8]) -> Self {
        let (mut mu, diagonal) = ([[0.0; 8]; 8], from_fn::<_, 8, _>(|j| rows[j][j] as f64));
        for i in 0..8 {
            for k in 0..=i {
                mu[i] = from_fn(|j| mu[i][j] + rows[i][k] as f64 * self.mu[k][j]);
            }
            mu[i] = from_fn(|j| mu[i][j] / diagonal[j]);
        }
        let squares = from_fn(|j| self.squares[j] * diagonal[j] * diagonal[j]);
        Self { mu, squares, basis: rows.map(|row| row.map(Wrapping)) }
    }

    /// LLL.
    fn reduce(&mut self, delta: f64) {
        let mut k = 1;
        while k < 8 {
            self.shorten(k, k - 1);
            let (mu, first) = (self.mu[k][k - 1], self.squares[k - 1]);
            let projected = self.squares[k] + mu * mu * first;
            if projected < delta * first {
                self.swap(k, mu, first / projected);
                self.squares[k - 1] = projected;
                k = (k - 1).max(1);
            } else {
                (0..k - 1).rev().for_each(|j| self.shorten(k, j));
                k += 1;
            }
        }
    }

    /// Subtracts the nearest multiple of vector j from vector i.
    #[inline(always)]
    fn shorten(&mut self, i: usize, j: usize) {
        let (multiple, exact) = (round(self.mu[i][j]), word(self.mu[i][j]));
        let (mu, row) = (self.mu[j], self.basis[j]);
        for k in 0..8 {
            self.mu[i][k] -= multiple * mu[k];
            self.basis[i][k] -= exact * row[k];
        }
    }

    /// Swaps vector k with the one before, whose square shrinks by `ratio`.
    #[inline(always)]
    fn swap(&mut self, k: usize, mu: f64, ratio: f64) {
        self.basis.swap(k - 1, k);
        self.mu.swap(k - 1, k);
        self.squares[k] *= ratio;
        (self.mu[k - 1][k - 1], self.mu[k - 1][k]) = (1.0, 0.0);
        (self.mu[k][k - 1], self.mu[k][k]) = (mu * ratio, 1.0);
        for row in &mut self.mu[k + 1..] {
            let rest = row[k - 1] - mu * row[k];
            (row[k - 1], row[k]) = (row[k] + mu * ratio * rest, rest);
        }
    }
}

/// Keeps the vectors on which a linear form, with these `values` on the rows, is divisible by p to the `weight`. The
/// rows stay triangular, since the pivot is the first of least valuation, and goes only as far as those before it.
fn impose(rows: &mut [Vector; 8], mut values: Vector, weight: usize, powers: &Powers) {
    let (modulus, highest) = (powers.get(weight), powers.highest());
    loop {
        let (mut pivot, mut least, mut before) = (0, weight, weight);
        for (i, &value) in values.iter().enumerate() {
            let valuation = powers.valuation(value, least);
            if valuation < least {
                (pivot, least, before) = (i, valuation, least);
            }
        }
        if least == weight {
            return;
        }
        let (common, step) = (powers.get(least).0, powers.get(before - least));
        let inverse = powers.inverse(values[pivot] / common, before - least);
        for i in pivot + 1..8 {
            let multiple = step.times(values[i] / common, inverse);
            values[i] = modulus.less(values[i], multiple, values[pivot]);
            for j in 0..=pivot {
                rows[i][j] = highest.less(rows[i][j], multiple, rows[pivot][j]);
            }
        }
        values[pivot] = modulus.times(values[pivot], step.0);
        rows[pivot][..pivot].iter_mut().for_each(|x| *x = highest.times(*x, step.0));
        rows[pivot][pivot] *= step.0;
    }
}

/// Makes each entry of triangular rows at most half the diagonal one above it. In doubles that would cost the metric a
/// further factor p⁶. The lattice holds the highest power times Z⁸, so the entries to the left may be reduced by it.
fn bring_to_hermite_form(rows: &mut [Vector; 8], powers: &Powers) {
    let highest = powers.highest();
    for j in (0..7).rev() {
        let (pivot, scale) = (rows[j], (rows[j][j] as f64).recip());
        for row in &mut rows[j + 1..] {
            let multiple = word(row[j] as f64 * scale).0;
            row[j] -= multiple * pivot[j];
            (0..j).for_each(|k| row[k] = highest.less(row[k], multiple, pivot[k]));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::prime::Fp;
    use crate::word::Dice;

    /// At the small primes most forms have a first value that is no unit.
    #[test]
    fn a_cut_has_its_index_meets_its_conditions_and_keeps_the_metric() {
        let (mut dice, root) = (Dice::default(), Reduced::new(&[Metric::EUCLIDEAN; 2]));
        let unit: [Vector; 8] = from_fn(|i| from_fn(|j| (i == j).into()));
        for p in [3, 5, 13, 71].repeat(25) {
            let powers = Powers::new(Fp::new(p), 7);
            // They are independent modulo p.
            let mut plane = |weight: usize| {
                let mut entry = || dice.below(powers.get(weight).0 as u64) as i64;
                (from_fn(|j| if j < weight { entry() } else { (j == weight).into() }), weight)
            };
            let disc: Disc = (1..8).rev().map(&mut plane).collect();
            let Reduced { mu, squares, basis } = root.cut(&unit, &disc, &powers);
            assert!((squares.iter().product::<f64>().log(p.into()) - 56.0).abs() < 1e-9);
            for (i, v) in basis.iter().map(|v| v.map(|x| x.0)).enumerate() {
                assert!(disc.iter().all(|(plane, weight)| powers.get(*weight).dot(plane, &v) == 0));
                let square: f64 = (0..8).map(|j| mu[i][j].powi(2) * squares[j]).sum();
                assert!(
                    (square / v.iter().map(|&x| (x as f64).powi(2)).sum::<f64>() - 1.0).abs() < 0.05,
                    "{p}"
                );
            }
        }
    }
}
