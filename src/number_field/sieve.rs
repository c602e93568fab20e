//! The lattice sieve for pairs (x, z) at which the form is smooth (Pollard).
//!
//! It only proposes pairs. Each is then factored exactly, so it may miss some and propose others in vain.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::CoprimeWith;

use super::base::{BasePrime, FactorBase};
use super::field::NumberField;
use super::lattice::{Centre, PairLattice};
use crate::linear::wide::Wide;
use crate::poly::binary::substitute;
use crate::ring::Ring;

/// Primes below this cost more to sieve with than they tell.
const LEAST_PRIME: u32 = 7;
/// The bits of a value, beyond those of one prime of the base, that the sieve need not account for.
const SLACK: f64 = 3.0;

/// The sieve along one centre.
pub(super) struct FormSieve {
    pub centre: Centre,
    /// Each prime with its root in the centre's coordinates, and its logarithm in bits.
    primes: Vec<(BasePrime, u8)>,
    slack: f64,
}

/// The points i·e₁ + j·e₂ of a lattice with −width/2 ≤ i < width/2 and 0 < j ≤ height, row by row. Each holds
/// the bits of the primes that are known to divide its value.
struct Rectangle {
    width: usize,
    bits: Vec<u8>,
}

impl Rectangle {
    /// Adds `log` at each point with i ≡ `slope`·j modulo p.
    fn mark(&mut self, p: usize, slope: usize, log: u8) {
        if p >= self.width {
            return self.mark_sparse(p, slope, log);
        }
        let mut start = self.width / 2 % p;
        for row in self.bits.chunks_exact_mut(self.width) {
            start += slope;
            start -= if start >= p { p } else { 0 };
            row[start..].iter_mut().step_by(p).for_each(|bits| *bits = bits.wrapping_add(log));
        }
    }

    /// With at most one point a row, the next is one of two vectors away, or their sum (Franke and Kleinjung).
    fn mark_sparse(&mut self, p: usize, slope: usize, log: u8) {
        let width = self.width;
        // The vectors are (−left, up) and (right, over), each shorter than a row and together longer.
        let ([mut left, mut up], [mut right, mut over]) = ([p, 0], [slope, 1]);
        while left >= width || right >= width {
            if left == 0 || right == 0 {
                return;
            }
            let steps = |long: usize, short: usize| {
                if short < width { (long - width) / short + 1 } else { long / short }
            };
            if left > right {
                let k = steps(left, right);
                (left, up) = (left - k * right, up + k * over);
            } else {
                let k = steps(right, left);
                (right, over) = (right - k * left, over + k * up);
            }
        }
        let (mut column, mut row) = (width / 2, 0);
        loop {
            let (fits_left, fits_right) = (column >= left, column + right < width);
            if fits_right || !fits_left {
                (column, row) = (column + right, row + over);
            }
            if !fits_right {
                (column, row) = (column - left, row + up);
            }
            let Some(bits) = self.bits.get_mut((row - 1) * width + column) else { return };
            *bits = bits.wrapping_add(log);
        }
    }
}

impl FormSieve {
    pub(super) fn new(centre: Centre, base: &FactorBase) -> Self {
        let shifted = |&BasePrime { field, root }: &BasePrime| {
            let log = f64::from(field.p()).log2().round() as u8;
            (BasePrime { field, root: field.sub(root, field.of(&centre.shift)) }, log)
        };
        let primes = base.primes.iter().filter(|prime| prime.field.p() >= LEAST_PRIME).map(shifted).collect();
        Self { centre, primes, slack: f64::from(base.bound).log2() + SLACK }
    }

    fn rectangle(&self, lattice: &PairLattice, points: usize) -> Rectangle {
        let width = ((2.0 * points as f64 * lattice.skew).sqrt() as usize).clamp(2, points) / 2 * 2;
        let mut rectangle = Rectangle { width, bits: vec![0; points / width * width] };
        for &(BasePrime { field, root }, log) in &self.primes {
            let residue = |n: i64| {
                if n < 0 { field.neg(field.reduce(n.unsigned_abs())) } else { field.reduce(n as u64) }
            };
            let [first, second] =
                lattice.basis.map(|[x, z]| field.sub(residue(x), field.mul(root, residue(z))));
            if let Some(inverse) = field.inverse(first) {
                rectangle.mark(field.p() as usize, field.mul(field.neg(second), inverse) as usize, log);
            }
        }
        rectangle
    }

    /// The likely pairs among about this many `points` of a lattice of index q. Each has z ≥ 0.
    pub(super) fn candidates(
        &self,
        field: &NumberField,
        (q, root): (i64, Option<&Integer>),
        points: usize,
    ) -> impl Iterator<Item = [Integer; 2]> + use<> {
        let lattice = self.centre.lattice(q, root, points as f64);
        let Rectangle { width, bits } = self.rectangle(&lattice, points);
        let [first, second] = self.centre.unshifted(&lattice);

        // F(i·e₁ + j·e₂)/q, in units that leave out the slack.
        let along = substitute(&field.form, &[0, 1].map(|k| vec![second[k].clone(), first[k].clone()]));
        let unit = (q as f64).ln() + self.slack * std::f64::consts::LN_2;
        let real = |c: &Integer| (Wide::of(c).ln() - unit).exp() * if c.is_negative() { -1.0 } else { 1.0 };
        let mut form = [0.0; 5];
        form.iter_mut().zip(&along).for_each(|(slot, c)| *slot = real(c));
        let (degree, half) = (field.degree() as i32, (width / 2) as i64);

        let survivors = (1..=bits.len() / width).flat_map(move |j| {
            let row: [f64; 5] = std::array::from_fn(|k| form[k] * (j as f64).powi(degree - k as i32));
            let is_likely = |i: i64, bits: u8| {
                let value = row.iter().rev().fold(0.0, |value, c| value * i as f64 + c);
                value.abs() < f64::from_bits((1023 + u64::from(bits)) << 52)
            };
            let columns = (-half..).zip(&bits[(j - 1) * width..j * width]);
            columns.filter(|&(i, &bits)| is_likely(i, bits)).map(|(i, _)| [i, j as i64]).collect_vec()
        });
        survivors.filter(|[i, j]| i.unsigned_abs().coprime_with(j.unsigned_abs())).filter_map(
            move |[i, j]| {
                let [x, z] = [0, 1].map(|k| first[k].scaled(i) + second[k].scaled(j));
                x.gcd(&z).is_one().then(|| if z.is_negative() { [-x, -z] } else { [x, z] })
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_fall_on_exactly_the_lattice() {
        for (p, slope) in [7, 31, 37, 101, 1009].into_iter().flat_map(|p| (1..p).map(move |slope| (p, slope)))
        {
            let mut rectangle = Rectangle { width: 32, bits: vec![0; 32 * 70] };
            rectangle.mark(p, slope, 1);
            for (index, &bits) in rectangle.bits.iter().enumerate() {
                let (i, j) = (index % 32 + 16 * (p - 1), index / 32 + 1);
                assert_eq!(bits == 1, i % p == slope * j % p, "{p} {slope} {index}");
            }
        }
    }
}
