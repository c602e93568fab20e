//! The residue discs of a double cover of two quadrics at a good prime, and the lattice that each spans.
//!
//! Along a disc the points are a power series P(ps). Its j-th difference at s = 0 is divisible by pʲ·j!, so the points
//! at s = 0 to 7 span all the others, in a lattice of index p²⁸ times the powers of p in 2!, …, 7!.

use std::array::from_fn;

use itertools::Itertools;

use super::curve::{Octic, monomials};
use super::powers::Powers;
use crate::field::prime::Fp;
use crate::search::lattice::branches;

pub(super) type Vector = [i64; 8];

/// Linear forms, each with the exponent of the power of p that divides it on the disc. The heaviest comes first.
pub(super) type Disc = Vec<(Vector, usize)>;

/// The exponent of p in the j-th difference.
pub(super) fn weight(field: Fp, j: u32) -> u32 {
    j + j / field.p()
}

/// The curve modulo the highest power of p that a disc needs.
struct Reduction<'a> {
    grams: [[[i64; 4]; 4]; 2],
    products: [[[i64; 10]; 4]; 4],
    twist: i64,
    powers: &'a Powers,
}

/// One disc of each pair that (u, v) ↦ (u, −v) swaps.
pub(super) fn discs(curve: &Octic, powers: &Powers) -> Vec<Disc> {
    let (modulus, mut products) = (powers.highest(), [[[0; 10]; 4]; 4]);
    for ((i, j), quadric) in monomials().zip(&curve.products) {
        products[i][j] = from_fn(|k| modulus.of(&quadric[k]));
        products[j][i] = products[i][j];
    }
    let grams = curve.pair.each_ref().map(|form| from_fn(|i| from_fn(|j| modulus.of(&form.gram[i][j]))));
    let reduction = Reduction { grams, products, twist: modulus.of(&curve.twist), powers };
    let points = branches::points(&curve.pair, powers.field).into_iter();
    points.filter_map(|u| reduction.samples(u)).map(|samples| reduction.span(&samples)).collect()
}

/// The other disc of such a pair.
pub(super) fn opposite(disc: &Disc) -> Disc {
    disc.iter()
        .map(|(plane, weight)| (from_fn(|i| if i < 4 { plane[i] } else { -plane[i] }), *weight))
        .collect()
}

impl Reduction<'_> {
    fn polars(&self, u: &[i64; 4]) -> [[i64; 4]; 2] {
        self.grams.each_ref().map(|gram| gram.each_ref().map(|row| self.powers.highest().dot(row, u)))
    }

    /// The twist times vᵢ·v.
    fn row(&self, u: &[i64; 4], i: usize) -> [i64; 4] {
        let (modulus, mut values) = (self.powers.highest(), [0; 10]);
        values.iter_mut().zip(monomials()).for_each(|(value, (k, l))| *value = modulus.times(u[k], u[l]));
        self.products[i].each_ref().map(|quadric| modulus.dot(quadric, &values))
    }

    /// The points at s = 0 to 7 of a disc above a point of the pair, if there is one. Each is scaled to
    /// z·(u, v), where z is the twist times a unit vᵢ.
    fn samples(&self, mut u: [i64; 4]) -> Option<[Vector; 8]> {
        let (powers, prime, modulus) = (self.powers, self.powers.get(1), self.powers.highest());
        let (i, diagonal) = (0..4).map(|i| (i, prime.reduce(self.row(&u, i)[i]))).find(|&(_, x)| x != 0)?;
        let mut z = (1..prime.0).find(|&z| prime.dot(&[z, -diagonal], &[z, self.twist]) == 0)?;
        // Two coordinates follow the others. Of those, one that is a unit stays as it is, and the last moves.
        let [a, b] = self.polars(&u).map(|polar| polar.map(|x| prime.reduce(x)));
        let minor = |[k, l]: [usize; 2]| prime.dot(&[a[k], -a[l]], &[b[l], b[k]]);
        let [k, l] = (0..4).array_combinations().find(|&columns| minor(columns) != 0)?;
        let moving = (0..4).filter(|m| ![k, l].contains(m)).min_by_key(|&m| u[m])?;
        let (by_minor, by_root) = (powers.inverse(2 * minor([k, l]), 1), powers.inverse(2 * z, 1));
        let steps = [[b[l], -a[l]], [-b[k], a[k]]].map(|row| row.map(|x| prime.times(x, by_minor)));
        Some(from_fn(|_| {
            // With the derivatives known modulo p, each of Newton's steps gains a digit.
            u[moving] += prime.0;
            for _ in 1..powers.digits() {
                let values = self.polars(&u).map(|polar| modulus.dot(&polar, &u));
                (u[k], u[l]) =
                    (u[k] - modulus.dot(&steps[0], &values), u[l] - modulus.dot(&steps[1], &values));
                u = u.map(|x| modulus.reduce(x));
            }
            let row = self.row(&u, i);
            for _ in 1..powers.digits() {
                z = modulus.less(z, by_root, modulus.dot(&[z, -row[i]], &[z, self.twist]));
            }
            from_fn(|m| if m < 4 { modulus.times(z, u[m]) } else { row[m - 4] })
        }))
    }

    /// By elimination: each point in turn takes away the form that is least divisible on it.
    fn span(&self, samples: &[Vector; 8]) -> Disc {
        let (powers, modulus, digits) = (self.powers, self.powers.highest(), self.powers.digits());
        let (mut planes, mut disc) =
            ((0..8).map(|i| from_fn(|j| i64::from(i == j))).collect_vec(), Disc::new());
        for (done, point) in samples.iter().enumerate() {
            let mut values = planes.iter().map(|plane| modulus.dot(plane, point)).collect_vec();
            let valuations = values.iter().map(|&value| powers.valuation(value, digits));
            let Some((place, least)) = valuations.enumerate().min_by_key(|&(_, valuation)| valuation) else {
                break;
            };
            let (pivot, value, common) = (planes.remove(place), values.remove(place), powers.get(least).0);
            let inverse = powers.inverse(value / common, digits);
            for (plane, value) in planes.iter_mut().zip(values) {
                let multiple = modulus.times(value / common, inverse);
                *plane = from_fn(|j| modulus.less(plane[j], multiple, pivot[j]));
            }
            let later = samples[done + 1..].iter().map(|point| modulus.dot(&pivot, point));
            let weight = later.fold(least, |least, value| powers.valuation(value, least));
            disc.extend((weight > 0).then(|| (pivot.map(|x| powers.get(weight).reduce(x)), weight)));
        }
        disc.reverse();
        disc
    }
}
