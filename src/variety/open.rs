//! The part of a space where no denominator vanishes.

use itertools::Itertools;

use super::Space;
use super::point::Point;
use crate::budget::{Budget, Limit};
use crate::poly::multi::{Coefficient, MultiPoly};

/// The points of a space at which none of some polynomials is 0.
pub(crate) struct OpenSet<R> {
    /// In homogeneous coordinates. For an affine space the last coordinate is one of them.
    forms: Vec<MultiPoly<R>>,
}

impl<R: Coefficient> OpenSet<R> {
    /// In a projective space the polynomials must be homogeneous.
    pub(crate) fn new(nonzero: &[MultiPoly<R>], space: &Space) -> Self {
        let count = space.variables.len();
        let forms = nonzero.iter().map(|f| f.as_form(f.degree(), count));
        Self { forms: forms.chain((!space.projective).then(|| MultiPoly::variable(count))).collect() }
    }

    pub(crate) fn forms(&self) -> &[MultiPoly<R>] {
        &self.forms
    }

    /// The degree of the hypersurface that is left out.
    pub(crate) fn degree(&self) -> usize {
        self.forms.iter().map(MultiPoly::degree).sum()
    }

    /// Whether the set has the point with these homogeneous coordinates.
    pub(crate) fn contains(&self, v: &[R], budget: &Budget) -> Result<bool, Limit> {
        let values = self.forms.iter().map(|f| f.at_within(v, budget));
        values.process_results(|mut values| values.all(|value| !value.is_zero()))
    }

    /// Whether it has both the points a ± b√d, which is when no form's value there has the norm 0.
    pub(crate) fn contains_surd(&self, [a, b]: [&[R]; 2], d: &R, budget: &Budget) -> Result<bool, Limit> {
        let line = a.iter().zip(b).map(|(a, b)| MultiPoly::linear(&[b.clone(), a.clone()], 1)).collect_vec();
        for f in &self.forms {
            let value = f.compose_within(&line, budget)?;
            let horner = |[p, q]: [R; 2], power| [q * d + value.coefficient(&[power]), p];
            let [p, q] = (0..=f.degree()).rev().fold([R::zero(), R::zero()], horner);
            if p.squared() == q.squared() * d {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Those of the points that are in the set.
    pub(crate) fn select(&self, points: Vec<Point<R>>, budget: &Budget) -> Result<Vec<Point<R>>, Limit> {
        let kept = |point: Point<R>| Ok(self.contains(&point.homogeneous, budget)?.then_some(point));
        points.into_iter().map(kept).flatten_ok().collect()
    }

    /// Whether the set has a point in the span of some vectors.
    ///
    /// A form of degree d vanishes on the span if it does at every sum of d of the vectors, and the span is not a
    /// union of proper subvarieties.
    pub(crate) fn meets_span(&self, basis: &[Vec<R>], budget: &Budget) -> Result<bool, Limit> {
        let sum = |vectors: Vec<&Vec<R>>| {
            (0..vectors[0].len()).map(|i| vectors.iter().fold(R::zero(), |sum, v| sum + &v[i])).collect_vec()
        };
        for f in &self.forms {
            let sums = basis.iter().combinations_with_replacement(f.degree().max(1)).map(sum);
            if sums
                .map(|v| f.at_within(&v, budget))
                .process_results(|mut values| values.all(|x| x.is_zero()))?
            {
                return Ok(false);
            }
        }
        Ok(!basis.is_empty())
    }
}
