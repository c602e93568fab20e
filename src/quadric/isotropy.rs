//! A zero of a quadratic form of any size and rank, by the method that suits its nonsingular part.

use itertools::Itertools;

use super::base::QuadricBase;
use crate::budget::{Budget, Limit, ensure};
use crate::conic::degenerate::non_square_witness;
use crate::conic::{self, evident_zero};
use crate::linear::form::Form;
use crate::linear::subspace::kernel;
use crate::linear::{Matrix, blend, identity, is_zero_vector, within};
use crate::outcome::{Attempt, Obstruction};
use crate::ring::Ring;
use crate::variety::point::Point;

/// A form as a nonsingular form in some of its variables, and its radical.
pub(super) struct Parts<R> {
    pub variables: Vec<usize>,
    pub regular: Form<R>,
    pub radical: Matrix<R>,
}

impl<R: QuadricBase> Parts<R> {
    pub(super) fn new(form: &Form<R>, budget: &Budget) -> Result<Self, Limit> {
        // Independent rows of a symmetric matrix meet their columns in a nonsingular block.
        let (variables, radical) = match form.squares(|_| 0, budget)?.len() {
            rank if rank == form.size() => ((0..rank).collect(), Vec::new()),
            _ => kernel(&form.gram, budget)?,
        };
        Ok(Self { regular: form.select(&variables).primitive(), variables, radical })
    }

    /// A vector of the regular part, in all the variables.
    pub(super) fn embed<S: Ring>(&self, v: Vec<S>) -> Vec<S> {
        let mut whole = vec![S::zero(); self.variables.len() + self.radical.len()];
        self.variables.iter().zip(v).for_each(|(&i, x)| whole[i] = x);
        whole
    }

    /// A zero outside the radical.
    pub(super) fn smooth_zero(&self, budget: &Budget) -> Attempt<Vec<R>> {
        Ok(self.embed(zero(&self.regular, budget)?))
    }
}

/// A primitive zero of a nonsingular form, checked.
pub(super) fn zero<R: QuadricBase>(form: &Form<R>, budget: &Budget) -> Attempt<Vec<R>> {
    let zero = match (form.size(), evident_zero(form, budget)?) {
        (_, Some(zero)) => zero,
        (0 | 1, _) => return Err(Obstruction::at_infinity::<R>().into()),
        (2, _) => return Err(non_square_witness(&form.discriminant_within(0, 1, budget)?, budget)?.into()),
        (3, _) => conic::zero(form, budget)?,
        _ => R::quadric_zero(form, budget)?,
    };
    ensure(
        !is_zero_vector(&zero) && form.value_within(&zero, budget)?.is_zero(),
        "the vector is a zero of the form",
    )?;
    Ok(within::primitive(zero, budget)?)
}

/// A point on the quadric of any form, smooth if one can be found.
pub(super) fn point<R: QuadricBase>(form: &Form<R>, projective: bool, budget: &Budget) -> Attempt<Point<R>> {
    let parts = Parts::new(form, budget)?;
    let visible = |mut v: Vec<R>| {
        form.prefer_positive(&mut v);
        Point::of_vector_within(v, projective, budget)
    };
    let point = match parts.smooth_zero(budget) {
        Ok(zero) if projective || !zero[form.size() - 1].is_zero() => visible(zero)?,
        Ok(zero) => {
            // Leave infinity along a chord towards a small finite point.
            let (one, axes) = (R::one(), identity(form.size()));
            let targets = axes.iter().flat_map(|axis| {
                [one.clone(), -one.clone()].map(|sign| blend(&one, &axes[axes.len() - 1], &sign, axis))
            });
            let points = targets.map(|w| visible(form.second_intersection(&zero, &w)));
            points.process_results(|points| points.flatten().min_by(Point::cmp_height))?
        }
        // Any vertex will do, even if the budget has ended.
        Err(failure) => {
            let vertex = |mut v: Vec<R>| {
                form.prefer_positive(&mut v);
                Point::of_vector(v, projective)
            };
            let vertex =
                parts.radical.into_iter().filter_map(vertex).min_by(Point::cmp_height).ok_or(failure)?;
            ensure(form.value(&vertex.homogeneous).is_zero(), "a vertex is on the quadric")?;
            return Ok(vertex);
        }
    };
    let point = point.ok_or(Limit::Fault("a quadric with a smooth point has a finite one"))?;
    ensure(form.value_within(&point.homogeneous, budget)?.is_zero(), "the point is on the quadric")?;
    Ok(point)
}
