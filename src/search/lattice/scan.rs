//! The values of one quadric on all the short vectors of a batch, modulo 2¹⁶.
//!
//! A value for each of sixteen lattices fills one register, so a vector costs about a sixteenth of a cycle. That is why
//! the tree can stop at lattices that still hold a hundred vectors.

#![allow(clippy::needless_range_loop, reason = "the indices are those of the formulas")]

use std::num::Wrapping;
use std::ops::{Add, Mul, Sub};

use super::batch::{Batch, LANES, Lanes, Matrix, sum, unrolled, word};

/// The largest coefficient of each basis vector. A lattice that needs more is too skew to share a box with the others.
const MAX_REACH: [usize; 4] = [14, 7, 5, 4];

/// One number modulo 2¹⁶ for each lattice.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Shorts([u16; LANES]);

impl Shorts {
    #[inline(always)]
    fn from_fn(entry: impl Fn(usize) -> u16) -> Self {
        let mut entries = [0; LANES];
        for (lane, x) in entries.iter_mut().enumerate() {
            *x = entry(lane);
        }
        Self(entries)
    }

    #[inline(always)]
    fn all(n: i64) -> Self {
        Self([n as u16; LANES])
    }

    #[inline(always)]
    fn of(lanes: &Lanes) -> Self {
        Self::from_fn(|lane| word(lanes[lane]).0 as u16)
    }

    /// With all bits set in the lanes where `a` and `b` agree.
    #[inline(always)]
    fn mark(self, a: Self, b: Self) -> Self {
        Self::from_fn(|lane| self.0[lane] | if a.0[lane] == b.0[lane] { u16::MAX } else { 0 })
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.0.iter().fold(0, |any, x| any | x) == 0
    }
}

macro_rules! lanewise {
    ($($name:ident $method:ident $wrapping:ident),*) => {$(
        impl $name for Shorts {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_fn(|lane| self.0[lane].$wrapping(other.0[lane]))
            }
        }
    )*};
}

lanewise!(Add add wrapping_add, Sub sub wrapping_sub, Mul mul wrapping_mul);

/// The box of coefficients that holds the ball in every lattice of a batch, except in those that are skew.
pub(super) struct Reach {
    /// The largest size of each coefficient.
    most: [i64; 4],
    /// One bit for each lane.
    pub skew: u32,
}

impl Reach {
    /// A coefficient is the product with a vector of the dual basis, so it is at most the radius times that length.
    #[inline(always)]
    pub(super) fn new(batch: &Batch, square_radius: f64) -> Self {
        let (mut squares, mut is_skew) = ([[0.0; LANES]; 4], [0u64; LANES]);
        for lane in 0..LANES {
            let (mu, room) = (
                |i: usize, j: usize| batch.mu[i][j][lane],
                |i: usize| square_radius / batch.squares[i][lane],
            );
            // The entries of the inverse of μ that are not its own, up to sign.
            let (m20, m31) = (mu(2, 0) - mu(2, 1) * mu(1, 0), mu(3, 1) - mu(3, 2) * mu(2, 1));
            let m30 = mu(3, 0) - mu(3, 2) * mu(2, 0) - m31 * mu(1, 0);
            // The squares of the largest coefficients that a vector of the ball has in this lattice.
            let own = [
                room(0) + mu(1, 0).powi(2) * room(1) + m20 * m20 * room(2) + m30 * m30 * room(3),
                room(1) + mu(2, 1).powi(2) * room(2) + m31 * m31 * room(3),
                room(2) + mu(3, 2).powi(2) * room(3),
                room(3),
            ];
            let fits = |i: usize| own[i] < ((MAX_REACH[i] + 1) as f64).powi(2);
            let fits = fits(0) & fits(1) & fits(2) & fits(3);
            for i in 0..4 {
                squares[i][lane] = if fits { own[i] } else { 0.0 };
            }
            is_skew[lane] = u64::from(!fits) << lane;
        }
        let mut most = [0; 4];
        for (most, squares) in most.iter_mut().zip(&squares) {
            // Numbers that are not negative have the order of their bits.
            let largest = squares.iter().fold(0, |largest, x| largest.max(x.to_bits() as i64));
            *most = (f64::from_bits(largest as u64).sqrt() as i64).min(MAX_REACH[0] as i64);
        }
        Self { most, skew: is_skew.iter().sum::<u64>() as u32 }
    }
}

/// A quadratic form v·U·vᵀ on each lattice of a batch. U need not be symmetric.
#[derive(Clone)]
pub(super) struct QuadricResidues(Matrix<Shorts>);

impl QuadricResidues {
    /// Half the form of an even Gram matrix.
    pub(super) fn new(gram: &Matrix<Wrapping<i64>>) -> Self {
        let entry = |i: usize, j: usize| if i > j { 0 } else { gram[i][j].0 >> u32::from(i == j) };
        Self(std::array::from_fn(|i| std::array::from_fn(|j| Shorts::all(entry(i, j)))))
    }

    /// Becomes the form of `parent` on a sublattice.
    #[inline(always)]
    pub(super) fn restrict(&mut self, parent: &Self, basis: &Matrix<Lanes>) {
        let mut rows = [[Shorts::all(0); 4]; 4];
        for (short, lanes) in rows.as_flattened_mut().iter_mut().zip(basis.as_flattened()) {
            *short = Shorts::of(lanes);
        }
        let entry = |matrix: &Matrix<Shorts>, i: usize, j: usize, lane: usize| Wrapping(matrix[i][j].0[lane]);
        for i in 0..4 {
            for lane in 0..LANES {
                let mut polar = [Wrapping(0); 4];
                unrolled!(j in [0, 1, 2, 3] { polar[j] = sum(|k| entry(&rows, i, k, lane) * entry(&parent.0, k, j, lane)) });
                unrolled!(j in [0, 1, 2, 3] { self.0[i][j].0[lane] = sum(|k| polar[k] * entry(&rows, j, k, lane)).0 });
            }
        }
    }

    /// Adds to `zeros` each lane and coefficients in the box at which the form vanishes, one of each pair ±v. Of the
    /// multiples of the first basis vector, only that itself is looked at.
    #[inline(always)]
    pub(super) fn scan(&self, Reach { most, .. }: &Reach, zeros: &mut Vec<(usize, [i64; 4])>) {
        let (u, zero) = (&self.0, Shorts::all(0));
        let mixed = |i: usize, j: usize| u[i][j] + u[j][i];
        let (ab, ac, ad, bc, bd, cd) =
            (mixed(0, 1), mixed(0, 2), mixed(0, 3), mixed(1, 2), mixed(1, 3), mixed(2, 3));
        let (mut squares, length) = ([zero; MAX_REACH[0]], most[0] as usize);
        for (a, square) in (1..).zip(&mut squares[..length]) {
            *square = Shorts::all(-a * a) * u[0][0];
        }
        if !zero.mark(u[0][0], zero).is_zero() {
            zeros.extend((0..LANES).filter(|&lane| u[0][0].0[lane] == 0).map(|lane| (lane, [1, 0, 0, 0])));
        }
        for d in 0..most[3] + 1 {
            for c in if d == 0 { 0 } else { -most[2] }..most[2] + 1 {
                let (z, w) = (Shorts::all(c), Shorts::all(d));
                let first = if c == 0 && d == 0 { 1 } else { -most[1] };
                let (y, along_b) = (Shorts::all(first), bc * z + bd * w);
                // The value and the slope at a = 0, and what the value gains with the next b.
                let mut value = (u[1][1] * y + along_b) * y + (u[2][2] * z + cd * w) * z + u[3][3] * w * w;
                let (mut slope, mut step) =
                    (ab * y + ac * z + ad * w, along_b + u[1][1] * Shorts::all(2 * first + 1));
                for b in first..most[1] + 1 {
                    // The form vanishes at ±a where value ± a·slope = −a²·U₀₀, which `squares` holds.
                    let (mut right, mut left, mut hits) = (value, value, zero.mark(value, zero));
                    for &square in &squares[..length] {
                        (right, left) = (right + slope, left - slope);
                        hits = hits.mark(right, square).mark(left, square);
                    }
                    if !hits.is_zero() {
                        locate(hits, [value, slope, u[0][0]], [most[0], b, c, d], zeros);
                    }
                    (value, slope, step) = (value + step, slope + ab, step + u[1][1] + u[1][1]);
                }
            }
        }
    }
}

/// The zeros in one row, which ends at `last`, in the lanes that have any.
#[cold]
fn locate(hits: Shorts, polynomial: [Shorts; 3], last: [i64; 4], zeros: &mut Vec<(usize, [i64; 4])>) {
    let [most, b, c, d] = last;
    for lane in (0..LANES).filter(|&lane| hits.0[lane] != 0) {
        let [value, slope, square] = polynomial.map(|coefficient| i64::from(coefficient.0[lane]));
        let roots = (-most..=most).filter(|a| ((square * a + slope) * a + value) as u16 == 0);
        zeros.extend(roots.map(|a| (lane, [a, b, c, d])));
    }
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;
    use crate::search::lattice::Metric;
    use crate::word::Dice;

    /// The coefficients are multiples of 2¹¹, so that zeros abound.
    #[test]
    fn a_scan_has_every_zero_in_the_ball() {
        let (mut dice, mut total) = (Dice::default(), 0);
        for _ in 0..20 {
            let mut batch = Batch::new(&Metric::EUCLIDEAN);
            let mut fill = |lanes: &mut [Lanes], step: f64, least: f64| {
                lanes.as_flattened_mut().fill_with(|| least + step * dice.below(9) as f64)
            };
            fill(batch.mu.as_flattened_mut(), 0.25, -1.0);
            fill(&mut batch.squares, 0.5, 0.5);
            fill(batch.basis.as_flattened_mut(), 1.0, -4.0);
            let gram = [[2, 1, -3, 1], [1, 2, 2, 3], [-3, 2, 6, 0], [1, 3, 0, 0]];
            let root = QuadricResidues::new(&gram.map(|row| row.map(|x| Wrapping(x << 11))));
            let (mut quadric, reach, mut zeros) = (root.clone(), Reach::new(&batch, 5.0), Vec::new());
            quadric.restrict(&root, &batch.basis);
            quadric.scan(&reach, &mut zeros);
            assert!(zeros.iter().all_unique());

            let lanes = (0..LANES).filter(|lane| reach.skew >> lane & 1 == 0);
            for (lane, a, b, c, d) in iproduct!(lanes, -16..17, -8..9, -6..7, 0..5) {
                let x = [a, b, c, d];
                let along = |j: usize| {
                    x[j] as f64 + (j + 1..4).map(|i| x[i] as f64 * batch.mu[i][j][lane]).sum::<f64>()
                };
                if ((d, c, b) > (0, 0, 0) || x == [1, 0, 0, 0])
                    && sum(|j| along(j).powi(2) * batch.squares[j][lane]) < 4.999
                {
                    let v = [0, 1, 2, 3].map(|j| sum(|i| x[i] * batch.basis[i][j][lane] as i64));
                    let is_zero = sum(|i| sum(|j| v[i] * gram[i][j] * v[j])) % 64 == 0;
                    assert_eq!(zeros.contains(&(lane, x)), is_zero);
                    total += usize::from(is_zero);
                }
            }
        }
        assert!(total > 100);
    }
}
