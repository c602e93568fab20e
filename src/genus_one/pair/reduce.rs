//! Reduction of a pair of quadrics.
//!
//! Over the reals there is one frame, up to rotation, in which the pair has the least coefficients. Its
//! norm is the reduction covariant of Cremona, Fisher and Stoll. It is found here by making the two
//! matrices, and their rows, more nearly orthonormal in turn. Doubles see only part of the way from a very skew
//! basis, so LLL and this scaling alternate.

#![allow(clippy::needless_range_loop, reason = "the indices are those of the formulas")]

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode;

use super::forms::Pair;
use crate::budget::{Budget, Limit};
use crate::domain::bits;
use crate::linear::lll;
use crate::linear::wide::Wide;
use crate::linear::{Matrix, blend, combine, determinant, divide, dot, identity, multiply, transpose};
use crate::ring::Ring;
use crate::search::lattice::Metric;

type Real = [[f64; 4]; 4];

/// Scaling ends at a step this small: one that is enough to reduce a basis by, and one that is enough to
/// tell equivalent models by their frames.
pub(super) const ROUGH: f64 = 1e-2;
pub(super) const FINE: f64 = 1e-5;
/// The scaling is slow only where the curve is nearly singular, and the frame matters little there.
const MAX_SCALINGS: usize = 2000;
/// This much is added to the second matrix's square length, in case rounding has left nothing of it.
const FLOOR: f64 = 1e-26;
/// A frame that is this skew is not scaled further.
const MAX_SKEW: f64 = 1e40;
/// How often in a row a change of basis may fail to shorten the coefficients.
const MAX_STALLS: usize = 3;

#[inline(always)]
fn inner(u: &[f64], v: &[f64]) -> f64 {
    u.iter().zip(v).map(|(x, y)| x * y).sum()
}

/// Makes the two matrices orthonormal.
fn scale_pencil([a, b]: &mut [Real; 2]) {
    let (a, b) = (a.as_flattened_mut(), b.as_flattened_mut());
    let length = inner(a, a).sqrt();
    a.iter_mut().for_each(|x| *x /= length);
    let along = inner(a, b);
    b.iter_mut().zip(a).for_each(|(x, y)| *x -= along * *y);
    let length = (inner(b, b) + FLOOR).sqrt();
    b.iter_mut().for_each(|x| *x /= length);
}

/// One step towards orthonormal rows, taken on both sides of the matrices. Returns the old basis in the new.
fn scale_space(pair: &mut [Real; 2]) -> Real {
    // Cholesky's factor of the rows' Gram matrix plus its mean, which makes the step half as long.
    let mut old = [[0.0; 4]; 4];
    for i in 0..4 {
        for j in 0..=i {
            let rest =
                inner(&pair[0][i], &pair[0][j]) + inner(&pair[1][i], &pair[1][j]) - inner(&old[i], &old[j]);
            old[i][j] = if j < i { rest / old[j][j] } else { (rest + 0.5).sqrt() };
        }
    }
    for matrix in pair {
        for _ in 0..2 {
            for i in 0..4 {
                for k in 0..4 {
                    matrix[i][k] =
                        (matrix[i][k] - (0..i).map(|j| old[i][j] * matrix[j][k]).sum::<f64>()) / old[i][i];
                }
            }
            *matrix = std::array::from_fn(|j| matrix.map(|row| row[j]));
        }
    }
    old
}

impl Pair {
    pub(super) fn covariant(&self, tolerance: f64) -> Norm {
        let mut pair = self.forms.each_ref().map(|form| {
            let largest = form.entries().map(|x| Wide::of(x).ln()).fold(0.0, f64::max);
            std::array::from_fn(|i| std::array::from_fn(|j| real(&form.gram[i][j], largest)))
        });
        let mut frame: Real = std::array::from_fn(|i| std::array::from_fn(|j| f64::from(i == j)));
        for _ in 0..MAX_SCALINGS {
            scale_pencil(&mut pair);
            let old = scale_space(&mut pair);
            let mean = (0..4).map(|i| old[i][i]).product::<f64>().sqrt().sqrt();
            frame = frame.map(|row| std::array::from_fn(|j| inner(&row, &old.map(|row| row[j])) / mean));
            let has_settled =
                (0..4).all(|i| (0..=i).all(|j| (old[i][j] / mean - f64::from(i == j)).abs() < tolerance));
            if has_settled || (0..4).any(|i| !(MAX_SKEW.recip()..MAX_SKEW).contains(&frame[i][i])) {
                break;
            }
        }
        Norm::of_frame(frame)
    }

    /// The same lattice in a basis that is reduced for the covariant norm.
    pub(super) fn reduced(&self, budget: &Budget) -> Result<Self, Limit> {
        let size = |pair: &Self| bits(pair.forms.iter().flat_map(|form| form.entries()));
        let (mut pair, mut least, mut stalls) = (self.clone(), size(self), 0);
        while stalls < MAX_STALLS {
            budget.check()?;
            let basis = pair.covariant(ROUGH).reduce(identity(4), budget)?.0;
            if basis == identity::<Integer>(4) {
                break;
            }
            pair = pair.restrict(&basis, budget)?;
            stalls = if size(&pair) < least { 0 } else { stalls + 1 };
            least = least.min(size(&pair));
        }
        Ok(pair)
    }
}

/// A Euclidean norm up to scale: the length of v times this matrix.
pub(super) struct Norm(pub Matrix<Integer>);

impl Norm {
    /// From a lower triangular matrix of determinant 1.
    fn of_frame(frame: Real) -> Self {
        let unit = (0..4).map(|i| frame[i][i]).fold(1.0, f64::min) / f64::from(1 << 30);
        let whole = |x: f64| Integer::rounding_from(x / unit, RoundingMode::Nearest).0;
        Self(frame.map(|row| row.map(whole).to_vec()).into())
    }

    /// The logarithm of the length of v, if the span of `basis` has covolume 1.
    pub(super) fn log_length(&self, v: &[Integer], basis: &[Vec<Integer>]) -> f64 {
        let image = combine(v, &self.0);
        Wide::of(&dot(&image, &image)).ln() / 2.0
            - Wide::of(&(determinant(&self.0) * determinant(basis))).ln() / 4.0
    }

    /// A reduced basis of the span of `basis`, and its norm.
    pub(super) fn reduce(
        &self,
        basis: Matrix<Integer>,
        budget: &Budget,
    ) -> Result<(Matrix<Integer>, Metric), Limit> {
        let images = multiply(&basis, &self.0);
        let mut rows = images.into_iter().zip(basis).map(|(image, own)| [image, own].concat()).collect_vec();
        lll::reduce(&mut rows, &[Wide::of(&Integer::one()); 4], budget)?;
        let basis = rows.iter_mut().map(|row| row.split_off(4)).collect();
        // The Gram–Schmidt data are ratios of the minors of the Gram matrix, which are exact.
        let (mut minors, mut previous) = (multiply(&rows, &transpose(&rows)), Integer::one());
        let (mut mu, mut logs) = ([[0.0; 4]; 4], [0.0; 4]);
        for k in 0..4 {
            logs[k] = Wide::of(&minors[k][k]).ln() - Wide::of(&previous).ln();
            for i in k + 1..4 {
                mu[i][k] = real(&minors[i][k], Wide::of(&minors[k][k]).ln());
                minors[i] = divide(&blend(&minors[k][k], &minors[i], &-&minors[i][k], &minors[k]), &previous);
            }
            previous = minors[k][k].clone();
        }
        let mean = logs.iter().sum::<f64>() / 4.0;
        Ok((basis, Metric { mu, squares: logs.map(|log| (log - mean).exp()) }))
    }
}

/// `x` over the exponential of `log`.
fn real(x: &Integer, log: f64) -> f64 {
    (Wide::of(x).ln() - log).exp().copysign(if x.is_negative() { -1.0 } else { 1.0 })
}

/// Whether two reduced bases have vectors of the same lengths.
pub(super) fn are_alike(first: &Metric, second: &Metric) -> bool {
    let lengths = |metric: &Metric| {
        let square = |i: usize| {
            metric.squares[i] + (0..i).map(|j| metric.mu[i][j].powi(2) * metric.squares[j]).sum::<f64>()
        };
        (0..4).map(square).sorted_by(f64::total_cmp)
    };
    lengths(first).zip(lengths(second)).all(|(a, b)| (a / b - 1.0).abs() < 5e-3)
}
