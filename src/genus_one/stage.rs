//! One isomorphism in the chain from a model to a Weierstrass curve.

use super::substitution::{compose, primitive_part};
use crate::budget::{Budget, Limit};
use crate::linear::within::{cross, divide, primitive};
use crate::linear::{Matrix, is_zero_vector, transpose};
use crate::poly::multi::{Coefficient, MultiPoly};
use crate::ring::content_within;

/// A map given by homogeneous formulas. The first is the general one. Each later formula needs to be
/// right only at the points of the curve where all before it vanish.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Map<R>(pub Vec<Vec<MultiPoly<R>>>);

impl<R: Coefficient> Map<R> {
    pub(super) fn apply(&self, v: &[R]) -> Vec<R> {
        let mut images = self.0.iter().map(|formula| formula.iter().map(|f| f.at(v)).collect::<Vec<R>>());
        images.find(|image| !is_zero_vector(image)).unwrap_or_else(|| vec![R::zero(); self.0[0].len()])
    }
}

/// What a stage does. The numbers are those of Knaf, Selder and Spindler's section 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// From two quadrics to a plane cubic.
    Projection,
    /// To y² = quartic with the point at x = 0.
    CentreQuartic,
    /// From there to a Weierstrass cubic.
    QuarticToCubic,
    /// From a singular plane curve to the model that was asked for.
    Plane,
    Nagell(u8),
    /// Steps 3 to 5 when the point is a flex.
    Flex,
    /// To the model that was asked for.
    Model,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stage<R> {
    pub step: Step,
    pub forward: Map<R>,
    pub backward: Map<R>,
    /// The curve that is reached, in three homogeneous coordinates.
    pub equation: MultiPoly<R>,
    /// The base point on it.
    pub point: Vec<R>,
}

pub(super) fn constants<R: Coefficient>(v: &[R]) -> Vec<MultiPoly<R>> {
    v.iter().cloned().map(MultiPoly::constant).collect()
}

/// The linear forms with these rows of coefficients.
pub(super) fn linear_forms<R: Coefficient>(rows: &[Vec<R>]) -> Vec<MultiPoly<R>> {
    rows.iter().map(|row| MultiPoly::linear(row, row.len())).collect()
}

impl<R: Coefficient> Stage<R> {
    /// The change from a plane curve and its point to new coordinates, which are the linear forms in `rows`.
    pub(super) fn linear(
        step: Step,
        rows: Matrix<R>,
        equation: &MultiPoly<R>,
        point: &[R],
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let formula = |rows: Matrix<R>| {
            let common = content_within(rows.iter().flatten(), budget)?;
            rows.iter()
                .map(|row| Ok(MultiPoly::linear(&divide(row, &common, budget)?, 3)))
                .collect::<Result<Vec<_>, Limit>>()
        };
        let [u, v, w] = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| cross(&rows[i], &rows[j], budget));
        let adjugate = transpose(&[u?, v?, w?]);
        let (backward, forward) = (formula(adjugate)?, Map(vec![formula(rows)?]));
        let equation = primitive_part(&compose(equation, &backward, budget)?, budget)?;
        let point = primitive(forward.apply(point), budget)?;
        Ok(Self { step, forward, backward: Map(vec![backward]), equation, point })
    }

    /// The same from where this stage ends.
    pub(super) fn then(&self, step: Step, rows: [[R; 3]; 3], budget: &Budget) -> Result<Self, Limit> {
        Self::linear(step, rows.map(Vec::from).into(), &self.equation, &self.point, budget)
    }
}
