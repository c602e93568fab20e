//! Reduction of an integral quadratic form of any signature.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use super::form::{Form, Square, denominators};
use super::lll::{self, Wide};
use super::sublattice::Congruence;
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
        let measured = |mut v: Vec<Integer>| {
            let mut row = self.squares.iter().map(|square| dot(&square.linear, &v)).collect_vec();
            row.append(&mut v);
            row
        };
        let mut rows = basis.into_iter().map(measured).collect();
        lll::reduce(
            &mut rows,
            &self.weights.iter().map(|weight| Wide::of(weight).inverse_root()).collect_vec(),
            budget,
        )?;
        Ok(rows.into_iter().map(|mut row| row.split_off(size)).collect())
    }
}
