//! A lower bound on the height that is a sum of squares of integer linear forms, and the vectors below a value
//! of it. All that follows from it is exact.

use itertools::Itertools;
use malachite::Integer;

use crate::budget::{Budget, Limit, ensure};
use crate::real::ball::Ball;
use crate::real::gram::gram_schmidt;

/// A height of 1 is a length of 2 to this power.
pub(super) const UNIT_BITS: i64 = 20;
/// The share of each length that is kept, so that rounding cannot lift it above the true one.
const SHRUNK: f64 = 0.998;
/// The length of a vector n is at least this times Σ |nᵢ|.
pub(super) const LEAST_STRETCH: i64 = 8;
/// The budget is checked once in this many vectors.
const STRIDE: u64 = 1 << 12;

/// Receives a vector and its norm.
type VectorVisitor<'a> = &'a mut dyn FnMut(&[i64], u64) -> Result<(), Limit>;

/// A triangular matrix L with |nL|² ≤ 4^`UNIT_BITS`·ĥ(Σ nᵢPᵢ). The norm of n is |nL|².
pub(super) struct HeightForm {
    /// Each row up to the diagonal.
    pub rows: Vec<Vec<i64>>,
}

fn is_positive_definite(size: usize, entry: impl Fn(usize, usize) -> Ball) -> bool {
    let matrix = (0..size).map(|i| (0..=i).map(|j| entry(i, j)).collect()).collect_vec();
    gram_schmidt(&matrix).iter().flat_map(|row| row.last()).all(Ball::is_positive)
}

impl HeightForm {
    /// Cholesky's factor of the height pairing of a reduced basis, rounded and then proved to be a lower bound.
    pub(super) fn new(pairing: &[Vec<Ball>]) -> Result<Self, Limit> {
        let orthogonal = gram_schmidt(pairing);
        let entry = |i: usize, j: usize| {
            let length = orthogonal[j][j].to_f64().sqrt() * SHRUNK * f64::from(1 << UNIT_BITS);
            (if j < i { length * orthogonal[i][j].to_f64() } else { length }) as i64
        };
        let rank = pairing.len();
        let rows = (0..rank).map(|i| (0..=i).map(|j| entry(i, j)).collect_vec()).collect_vec();
        let product = |i: usize, j: usize| {
            let terms = rows[i].iter().zip(&rows[j]).map(|(&a, &b)| Integer::from(a) * Integer::from(b));
            Ball::integer(terms.sum::<Integer>(), 128)
        };
        let excess = |i: usize, j: usize| (pairing[i][j].clone() << (2 * UNIT_BITS)) - product(i, j);
        ensure(is_positive_definite(rank, excess), "the rounded form is below the height")?;
        // By Cauchy and Schwarz, this least eigenvalue gives the stretch.
        let eigenvalue = LEAST_STRETCH.pow(2) * rank as i64;
        let shifted = |i: usize, j: usize| product(i, j) - if i == j { eigenvalue } else { 0 };
        ensure(is_positive_definite(rank, shifted), "no point has a height near 0")?;
        Ok(Self { rows })
    }

    /// About log₂ det L.
    pub(super) fn volume_bits(&self) -> f64 {
        self.rows.iter().flat_map(|row| row.last()).map(|&length| (length as f64).log2()).sum()
    }

    /// About the height below which there are `count` vectors. The unit ball's volume is Vᵣ = 2π·Vᵣ₋₂/r.
    pub(super) fn height_for(&self, count: f64) -> f64 {
        let rank = self.rows.len();
        let ball: f64 = (2..=rank).rev().step_by(2).map(|r| (std::f64::consts::TAU / r as f64).log2()).sum();
        let bits = (count.log2() + self.volume_bits() - ball - (rank % 2) as f64) / rank as f64;
        (2.0 * (bits - UNIT_BITS as f64)).exp2()
    }

    /// Calls `visit` with n and its norm, for 0 and one of each ±n with a height up to `height`, and for a few more
    /// (Fincke and Pohst).
    pub(super) fn for_each_below(
        &self,
        height: &Ball,
        budget: &Budget,
        visit: VectorVisitor,
    ) -> Result<(), Limit> {
        let bound =
            (height.clone() << (2 * UNIT_BITS)).floors().and_then(|[_, bound]| u64::try_from(&bound).ok());
        let bound =
            bound.ok_or_else(|| Limit::Search("the points to be tested have millions of digits".into()))?;
        let mut walk =
            Walk { rows: &self.rows, vector: vec![0; self.rows.len()], bound, steps: 0, budget, visit };
        walk.descend(self.rows.len(), 0)
    }
}

struct Walk<'a> {
    rows: &'a [Vec<i64>],
    vector: Vec<i64>,
    bound: u64,
    steps: u64,
    budget: &'a Budget,
    visit: VectorVisitor<'a>,
}

impl Walk<'_> {
    /// Chooses the first `free` entries. The others give the last coordinates of nL, whose squares sum to `norm`.
    fn descend(&mut self, free: usize, norm: u64) -> Result<(), Limit> {
        self.steps += 1;
        if self.steps.is_multiple_of(STRIDE) {
            self.budget.check()?;
        }
        let Some(j) = free.checked_sub(1) else { return (self.visit)(&self.vector, norm) };
        let chosen = self.vector[free..].iter().zip(&self.rows[free..]);
        let offset: i64 = chosen.map(|(n, row)| n * row[j]).sum();
        let (step, reach) = (self.rows[j][j], (self.bound - norm).isqrt() as i64);
        // The last entry that is not 0 is positive.
        let least = if norm == 0 { 0 } else { -(reach + offset).div_euclid(step) };
        for n in least..=(reach - offset).div_euclid(step) {
            self.vector[j] = n;
            self.descend(j, norm + (n * step + offset).unsigned_abs().pow(2))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_walk_meets_one_of_each_pair_of_vectors_in_the_ellipsoid() {
        let gram = [[4, 2, -1], [2, 5, 1], [-1, 1, 9]];
        let pairing = gram.map(|row| row.map(|x| Ball::integer(x, 64)).to_vec());
        let height = |n: &[i64]| (0..9).map(|k| n[k / 3] * n[k % 3] * gram[k / 3][k % 3]).sum::<i64>();
        let (form, mut met) = (HeightForm::new(&pairing).unwrap(), Vec::new());
        let mut visit = |n: &[i64], norm: u64| {
            assert!(norm <= (height(n) as u64) << (2 * UNIT_BITS));
            met.push(n.to_vec());
            Ok(())
        };
        form.for_each_below(&Ball::integer(100, 64), &Budget::default(), &mut visit).unwrap();
        let is_positive = |n: &Vec<i64>| n.iter().rfind(|&&x| x != 0).is_none_or(|&x| x > 0);
        let all =
            (0..3).map(|_| -9..=9).multi_cartesian_product().filter(|n| height(n) <= 100 && is_positive(n));
        assert_eq!(met.iter().cloned().sorted().collect_vec(), all.collect_vec());
        assert!((form.height_for(2.0 * met.len() as f64) - 100.0).abs() < 5.0);
    }
}
