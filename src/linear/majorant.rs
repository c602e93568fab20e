//! Reduction of an integral quadratic form of any signature.

use itertools::{Itertools, izip};
use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use super::form::{Form, Square, denominators};
use super::lll;
use super::sublattice::Congruence;
use super::wide::Wide;
use super::{Matrix, dot, identity};
use crate::budget::{Budget, Limit};
use crate::ring::Ring;

/// A form as Σ linear²/weight, on the largest pivots. Then Σ linear²/|weight| is a definite form of the
/// same determinant that bounds it and is not far from the Euclidean norm of its coordinates. For a
/// diagonal form it is |a|x² + |b|y² + ….
pub(crate) struct Majorant {
    pub squares: Vec<Square<Integer>>,
    pub weights: Vec<Integer>,
}

impl Majorant {
    pub(crate) fn new(form: &Form<Integer>, budget: &Budget) -> Result<Self, Limit> {
        let squares = form.squares(|x| -(x.significant_bits() as i64), budget)?;
        Ok(Self { weights: denominators(&squares), squares })
    }

    /// How many squares are positive, and how many negative.
    pub(crate) fn signature(&self) -> (usize, usize) {
        let negative = self.weights.iter().filter(|weight| weight.is_negative()).count();
        (self.weights.len() - negative, negative)
    }

    /// The determinant of a nonsingular form.
    pub(crate) fn determinant(&self) -> &Integer {
        &self.squares[self.squares.len() - 1].minor
    }

    /// A reduced basis of the vectors that meet the congruences, for a nonsingular form.
    pub(crate) fn reduced_basis(
        &self,
        congruences: &[Congruence<Integer>],
        budget: &Budget,
    ) -> Result<Matrix<Integer>, Limit> {
        let size = self.squares.len();
        let mut basis = identity(size);
        for congruence in congruences {
            congruence.impose(&mut basis);
            budget.check()?;
        }
        // A row holds the values of the linear forms, and then the coordinates. A form that is a multiple of one
        // coordinate leaves the multiple to its weight, and the coordinate is not carried again.
        let axis_of =
            |square: &Square<Integer>| square.linear.iter().positions(|x| !x.is_zero()).exactly_one().ok();
        let axes = self.squares.iter().map(axis_of).collect_vec();
        let carried = (0..size).filter(|&i| !axes.contains(&Some(i))).collect_vec();
        let weights = izip!(&self.squares, &self.weights, &axes).map(|(square, weight, axis)| {
            let root = Wide::of(weight).inverse_root();
            axis.map_or(root, |i| root.times(Wide::of(&square.linear[i])))
        });
        let row_of = |v: Vec<Integer>| {
            let values = self.squares.iter().zip(&axes);
            let values =
                values.map(|(square, axis)| axis.map_or_else(|| dot(&square.linear, &v), |i| v[i].clone()));
            values.chain(carried.iter().map(|&i| v[i].clone())).collect_vec()
        };
        let mut rows = basis.into_iter().map(row_of).collect();
        lll::reduce(&mut rows, &weights.collect_vec(), budget)?;
        let vector_of = |row: Vec<Integer>| {
            let mut v = vec![Integer::zero(); size];
            for (entry, place) in
                row.into_iter().zip(axes.iter().copied().chain(carried.iter().copied().map(Some)))
            {
                if let Some(i) = place {
                    v[i] = entry;
                }
            }
            v
        };
        Ok(rows.into_iter().map(vector_of).collect())
    }
}
