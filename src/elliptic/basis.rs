//! Independent points on a minimal model, with their height pairing.

use itertools::Itertools;
use malachite::Integer;

use super::height::Height;
use super::torsion::Torsion;
use super::{CurvePoint, EllipticCurve};
use crate::budget::{Budget, Limit, verify};
use crate::ring::Ring;

/// A point is taken to depend on others if its height orthogonal to them is below this share of its
/// height. Saturation then proves the independence of those that are kept.
const DEPENDENT: f64 = 1e-9;

pub(crate) struct Basis {
    pub curve: EllipticCurve<Integer>,
    pub torsion: Torsion,
    pub points: Vec<CurvePoint<Integer>>,
    /// The lower triangle of the height pairing.
    pairing: Vec<Vec<f64>>,
    height: Height,
}

impl Basis {
    pub(crate) fn new(minimal: EllipticCurve<Integer>, torsion: Torsion) -> Self {
        Self {
            torsion,
            height: Height::new(&minimal),
            curve: minimal,
            points: Vec::new(),
            pairing: Vec::new(),
        }
    }

    pub(crate) fn heights(&self) -> Vec<f64> {
        self.pairing.iter().map(|row| row[row.len() - 1]).collect()
    }

    /// Gram–Schmidt: each row holds the coefficients on the earlier orthogonal vectors, and last its own norm.
    fn orthogonal(&self) -> Vec<Vec<f64>> {
        let mut rows: Vec<Vec<f64>> = Vec::new();
        for (i, products) in self.pairing.iter().enumerate() {
            let mut row = Vec::new();
            for (j, product) in products.iter().enumerate() {
                let other = rows.get(j).unwrap_or(&row);
                let rest = product - (0..j).map(|k| row[k] * other[k] * rows[k][k]).sum::<f64>();
                row.push(if j < i { rest / rows[j][j] } else { rest });
            }
            rows.push(row);
        }
        rows
    }

    pub(crate) fn regulator(&self) -> f64 {
        self.orthogonal().iter().map(|row| row[row.len() - 1]).product()
    }

    /// Appends a point, unless it is torsion or depends on the others.
    pub(crate) fn push(&mut self, point: CurvePoint<Integer>, budget: &Budget) -> Result<bool, Limit> {
        if self.torsion.points.contains(&point) {
            return Ok(false);
        }
        let height = self.height.of(&point, budget)?;
        let pair = |(other, its_height)| {
            Ok((self.height.of(&self.curve.add(&point, other), budget)? - height - its_height) / 2.0)
        };
        let row = self
            .points
            .iter()
            .zip(self.heights())
            .map(pair)
            .chain([Ok(height)])
            .collect::<Result<_, Limit>>()?;
        self.pairing.push(row);
        let is_new = self
            .orthogonal()
            .last()
            .and_then(|row| row.last())
            .is_some_and(|&rest| rest > DEPENDENT * height);
        self.points.extend(is_new.then_some(point));
        self.pairing.truncate(self.points.len());
        Ok(is_new)
    }

    /// Replaces the points by others with the same span over Q. On a limit nothing changes.
    pub(crate) fn replace(&mut self, points: Vec<CurvePoint<Integer>>, budget: &Budget) -> Result<(), Limit> {
        let old = (std::mem::take(&mut self.points), std::mem::take(&mut self.pairing));
        let result = points.into_iter().try_for_each(|point| verify(self.push(point, budget)?));
        if result.is_err() {
            (self.points, self.pairing) = old;
        }
        result
    }

    /// LLL-reduces the points for the height, and then orders them by it.
    pub(crate) fn reduce(&mut self, budget: &Budget) -> Result<(), Limit> {
        loop {
            budget.check()?;
            let (rows, mut points) = (self.orthogonal(), self.points.clone());
            let count = points.len();
            let long = (1..count)
                .flat_map(|i| (0..i).rev().map(move |j| (i, j)))
                .find(|&(i, j)| rows[i][j].abs() > 0.501);
            if let Some((i, j)) = long {
                points[i] = self.curve.add(
                    &points[i],
                    &self.curve.multiply(&points[j], &Integer::from(-rows[i][j].round() as i64)),
                );
            } else if let Some(i) =
                (1..count).find(|&i| rows[i][i] < (0.99 - rows[i][i - 1].powi(2)) * rows[i - 1][i - 1])
            {
                points.swap(i - 1, i);
            } else {
                break;
            }
            self.replace(points, budget)?;
        }
        let heights = self.heights();
        if !heights.is_sorted() {
            let order = (0..heights.len()).sorted_by(|&i, &j| heights[i].total_cmp(&heights[j]));
            self.replace(order.map(|i| self.points[i].clone()).collect(), budget)?;
        }
        Ok(())
    }

    /// Of ±P + T for torsion T, the one with the shortest x, and then with the larger y.
    pub(crate) fn normal_form(&self, point: &CurvePoint<Integer>) -> CurvePoint<Integer> {
        let size = |point: &CurvePoint<Integer>| match point {
            CurvePoint::Affine(x, _) => Some((x.naive_height(), x.denominator().clone(), x.is_negative())),
            CurvePoint::Infinity => None,
        };
        let best = self
            .torsion
            .points
            .iter()
            .map(|t| self.curve.add(point, t))
            .min_by_key(size)
            .unwrap_or_else(|| point.clone());
        match (&best, self.curve.negate(&best)) {
            (CurvePoint::Affine(_, y), CurvePoint::Affine(x, other)) if y.minus(&other).is_negative() => {
                CurvePoint::Affine(x, other)
            }
            _ => best,
        }
    }
}
