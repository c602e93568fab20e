//! The group that some points generate modulo torsion, kept as a basis that is reduced for the height.
//!
//! Heights only choose the steps, and every step is an exact unimodular change of the generators. A point
//! is dropped only when such steps have turned it into a torsion point, which is its exact relation. So
//! the basis always generates every point that was put in. That it is independent is proved by
//! [`Basis::saturate`].

use itertools::Itertools;
use malachite::Integer;

use super::height::{Height, HeightDigits, USUAL_BITS};
use super::torsion::Torsion;
use super::{CurvePoint, EllipticCurve};
use crate::budget::{Budget, Limit};
use crate::field::fraction::Fraction;
use crate::linear::form::Form;
use crate::real::ball::Ball;
use crate::ring::Ring;

/// Lovász's constant.
const DELTA: f64 = 0.99;
/// A coefficient up to this is left as it is, so that rounding cannot make a tie swing for ever.
const REDUCED: f64 = 0.501;
/// The bits after the point that a bound on the regulator keeps of the pairing.
const SCALE_BITS: usize = 30;

#[derive(Clone)]
pub(crate) struct Basis {
    /// A minimal model.
    pub curve: EllipticCurve<Integer>,
    pub torsion: Torsion,
    height: Height,
    lattice: HeightLattice,
}

/// Points of infinite order with their height pairing.
#[derive(Clone, Default)]
struct HeightLattice {
    points: Vec<CurvePoint<Integer>>,
    pairing: Vec<Vec<Ball>>,
}

impl HeightLattice {
    /// Gram–Schmidt on the first `count` points. Each row holds a point's coefficients on the earlier
    /// orthogonal vectors, and last the norm of its own.
    fn orthogonal(&self, count: usize) -> Vec<Vec<f64>> {
        let mut rows: Vec<Vec<f64>> = Vec::new();
        for (i, products) in self.pairing[..count].iter().enumerate() {
            let mut row = Vec::new();
            for (j, product) in products[..=i].iter().enumerate() {
                let other = rows.get(j).unwrap_or(&row);
                let rest = product.to_f64() - (0..j).map(|k| row[k] * other[k] * rows[k][k]).sum::<f64>();
                row.push(if j < i { rest / rows[j][j] } else { rest });
            }
            rows.push(row);
        }
        rows
    }

    fn remove(&mut self, k: usize) -> CurvePoint<Integer> {
        self.pairing.remove(k);
        self.pairing.iter_mut().for_each(|row| _ = row.remove(k));
        self.points.remove(k)
    }

    /// Exchanges point k with the one before it.
    fn swap(&mut self, k: usize) {
        self.points.swap(k - 1, k);
        self.pairing.swap(k - 1, k);
        self.pairing.iter_mut().for_each(|row| row.swap(k - 1, k));
    }

    /// Puts a point at position k, with ⟨P, Q⟩ = (ĥ(P + Q) − ĥ(P) − ĥ(Q))/2.
    fn insert(
        &mut self,
        k: usize,
        point: CurvePoint<Integer>,
        basis: &Basis,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let measure = |point: &CurvePoint<Integer>| {
            budget.check()?;
            basis.height.ball(point, USUAL_BITS, budget)
        };
        let height = measure(&point)?;
        let mut row = Vec::new();
        for (i, other) in self.points.iter().enumerate() {
            let of_sum = measure(&basis.curve.add(&point, other))?;
            row.push((of_sum - &height - &self.pairing[i][i]) >> 1);
        }
        self.pairing.iter_mut().zip(&row).for_each(|(other, product)| other.insert(k, product.clone()));
        row.insert(k, height);
        self.pairing.insert(k, row);
        self.points.insert(k, point);
        Ok(())
    }
}

/// Babai's nearest plane: the multiples of the earlier points to add to the last one of `orthogonal`.
fn size_reduction(orthogonal: &[Vec<f64>]) -> Vec<i64> {
    let last = orthogonal.len() - 1;
    let (mut coefficients, mut multiples) = (orthogonal[last][..last].to_vec(), vec![0; last]);
    for j in (0..last).rev() {
        if coefficients[j].abs() > REDUCED {
            let nearest = coefficients[j].round();
            coefficients[..j].iter_mut().zip(&orthogonal[j]).for_each(|(c, mu)| *c -= nearest * mu);
            multiples[j] = -nearest as i64;
        }
    }
    multiples
}

impl Basis {
    pub(crate) fn new(minimal: EllipticCurve<Integer>, torsion: Torsion) -> Self {
        Self { torsion, height: Height::new(&minimal), curve: minimal, lattice: HeightLattice::default() }
    }

    pub(crate) fn points(&self) -> &[CurvePoint<Integer>] {
        &self.lattice.points
    }

    /// A proved upper bound on the rank of the points that were put in.
    pub(crate) fn len(&self) -> usize {
        self.lattice.points.len()
    }

    pub(crate) fn height_of(&self, point: &CurvePoint<Integer>, budget: &Budget) -> Result<f64, Limit> {
        budget.check()?;
        self.height.of(point, budget)
    }

    /// The height of Σ weightᵢ·Pᵢ.
    pub(super) fn height_of_combination(&self, weights: &[i64]) -> f64 {
        let weights = || weights.iter().map(|&weight| weight as f64);
        let product = |row: &Vec<Ball>| row.iter().zip(weights()).map(|(p, w)| p.to_f64() * w).sum::<f64>();
        self.lattice.pairing.iter().zip(weights()).map(|(row, w)| product(row) * w).sum()
    }

    pub(crate) fn regulator(&self) -> f64 {
        self.lattice.orthogonal(self.len()).iter().map(|row| row[row.len() - 1]).product()
    }

    /// A proved upper bound on the regulator. If no entry is off by more than ε, then adding rε to the diagonal
    /// gives a larger positive form, and so a larger determinant.
    pub(crate) fn regulator_bound(&self, budget: &Budget) -> Result<Fraction<Integer>, Limit> {
        if self.len() == 0 {
            return Ok(Fraction::one());
        }
        let (rank, mut error, mut gram) = (self.len(), Integer::zero(), Vec::new());
        for row in &self.lattice.pairing {
            let floors = row.iter().map(|entry| (entry.clone() << SCALE_BITS as i64).floors());
            let floors: Vec<_> = floors.collect::<Option<_>>().ok_or(Limit::Fault("a height is finite"))?;
            error = floors.iter().map(|[low, high]| high - low).fold(error, Ord::max);
            gram.push(floors.into_iter().map(|[_, high]| high).collect_vec());
        }
        // A scaled entry lies in [low, high + 1), so the matrix of errors has norm at most this.
        let excess = (error + Integer::one()) * Integer::from(rank);
        (0..rank).for_each(|i| gram[i][i] += &excess);
        Ok(Fraction::ratio(&Form { gram }.determinant(budget)?, &(Integer::one() << (SCALE_BITS * rank))))
    }

    /// Extends the group by a point, and tells whether that took one more generator. A dependent point
    /// may still enlarge the group. On a limit nothing changes.
    ///
    /// This is LLL for vectors that may be dependent (Pohst). The pairing is measured again after each
    /// change of a point, so that the cancellation in a long combination never builds up.
    pub(crate) fn push(&mut self, point: CurvePoint<Integer>, budget: &Budget) -> Result<bool, Limit> {
        if self.torsion.points.contains(&point) {
            return Ok(false);
        }
        let (mut lattice, mut k) = (self.lattice.clone(), self.len());
        lattice.insert(k, point, self, budget)?;
        while k < lattice.points.len() {
            budget.check()?;
            let rows = lattice.orthogonal(k + 1);
            let multiples = size_reduction(&rows);
            if multiples.iter().any(|&multiple| multiple != 0) {
                let point = lattice.remove(k);
                let point =
                    self.curve.add(&point, &self.curve.combination(&multiples, &lattice.points, budget)?);
                if !self.torsion.points.contains(&point) {
                    lattice.insert(k, point, self, budget)?;
                }
            } else if k > 0 && rows[k][k] < (DELTA - rows[k][k - 1].powi(2)) * rows[k - 1][k - 1] {
                lattice.swap(k);
                k -= 1;
            } else {
                k += 1;
            }
        }
        let has_grown = lattice.points.len() > self.len();
        self.lattice = lattice;
        Ok(has_grown)
    }

    /// The positions of the points, by rising height.
    fn order(&self) -> Vec<usize> {
        let height = |&i: &usize| self.lattice.pairing[i][i].to_f64();
        (0..self.len()).sorted_by(|i, j| height(i).total_cmp(&height(j))).collect()
    }

    /// The points with their heights, by rising height.
    pub(crate) fn by_height(&self) -> Vec<(&CurvePoint<Integer>, f64)> {
        self.order().into_iter().map(|i| (&self.points()[i], self.lattice.pairing[i][i].to_f64())).collect()
    }

    /// Their heights in that order and their regulator, to `count` significant digits. They must be independent.
    pub(crate) fn digits(&self, count: u32, budget: &Budget) -> Result<HeightDigits, Limit> {
        let order = self.order();
        let row = |&i: &usize| order.iter().map(|&j| self.lattice.pairing[i][j].clone()).collect();
        match HeightDigits::of_pairing(&order.iter().map(row).collect_vec(), count) {
            Some(digits) => Ok(digits),
            None => self.height.digits(
                &order.iter().map(|&i| self.points()[i].clone()).collect_vec(),
                count,
                budget,
            ),
        }
    }

    /// Of ±P + T for torsion T, the one with the shortest x, and then with the larger y.
    pub(crate) fn normal_form(&self, point: &CurvePoint<Integer>) -> CurvePoint<Integer> {
        let size = |point: &CurvePoint<Integer>| match point {
            CurvePoint::Affine(x, _) => Some((x.naive_height(), x.denominator().clone(), x.is_negative())),
            CurvePoint::Infinity => None,
        };
        let translates = self.torsion.points.iter().map(|t| self.curve.add(point, t));
        let best = translates.min_by_key(size).unwrap_or_else(|| point.clone());
        match (&best, self.curve.negate(&best)) {
            (CurvePoint::Affine(_, y), CurvePoint::Affine(x, other)) if y.minus(&other).is_negative() => {
                CurvePoint::Affine(x, other)
            }
            _ => best,
        }
    }
}

impl EllipticCurve<Integer> {
    /// Σ weightᵢ·Pᵢ, with the doublings shared between the terms.
    pub(crate) fn combination(
        &self,
        weights: &[i64],
        points: &[CurvePoint<Integer>],
        budget: &Budget,
    ) -> Result<CurvePoint<Integer>, Limit> {
        let longest = weights.iter().map(|weight| weight.unsigned_abs()).max().unwrap_or(0);
        let mut sum = CurvePoint::Infinity;
        for bit in (0..u64::BITS - longest.leading_zeros()).rev() {
            sum = self.add(&sum, &sum);
            for (weight, point) in
                weights.iter().zip(points).filter(|(w, _)| w.unsigned_abs() >> bit & 1 == 1)
            {
                budget.check()?;
                sum = if *weight < 0 { self.subtract(&sum, point) } else { self.add(&sum, point) };
            }
            budget.check()?;
        }
        Ok(sum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn size_reduction_carries_each_step_into_the_earlier_coefficients() {
        let orthogonal = [vec![1.0], vec![0.4, 1.0], vec![0.1, 3.0, 1.0]];
        assert_eq!(size_reduction(&orthogonal), [1, -3]);
    }
}
