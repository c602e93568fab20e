//! A plane curve of degree d with a rational point of multiplicity d − 2, as y² = quartic.
//!
//! The lines through that point meet the curve twice more. Edwards curves, and all that are quadratic in a variable,
//! are of this kind. The quartic has invariants, local tests and coverings, none of which needs a base point.

use itertools::Itertools;

use super::local_chart::LocalChart;
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::curve::plane::PlaneCurve;
use crate::error::Error;
use crate::genus_one::curve::GenusOneCurve;
use crate::genus_one::shape::Shape;
use crate::genus_one::stage::linear_forms;
use crate::genus_one::substitution::compose;
use crate::linear::{Matrix, combine, transpose, unit_vector, within};
use crate::poly::multi::MultiPoly;
use crate::poly::zeros::roots;
use crate::ring::{Ring, content_within};
use crate::variety::Space;
use crate::variety::point::Point;

/// A birational model y² = g(x) of a plane curve.
pub(crate) struct DoubleCover<'a, R> {
    plane: &'a GenusOneCurve<R>,
    /// The line of (x : z) joins the second of these to x times the first plus z times the last.
    basis: Matrix<R>,
    /// On that basis the curve is ay² + by + c = 0. These are c, b and a.
    parts: Vec<MultiPoly<R>>,
    pub quartic: GenusOneCurve<R>,
}

fn fault(error: Error) -> Limit {
    if let Error::Limit(limit) = error { limit } else { Limit::Fault("a plane model has genus one") }
}

impl<R: Base> GenusOneCurve<R> {
    /// The rational singular points of a plane model, in homogeneous coordinates.
    fn singular_points(&self, budget: &Budget) -> Result<Vec<Vec<R>>, Limit> {
        let curve = PlaneCurve::new(&self.polynomials()[0], self.space.clone()).map_err(fault)?;
        Ok(curve.singular_points(budget).map_err(fault)?.into_iter().map(|point| point.homogeneous).collect())
    }

    /// The first of some points of a plane model that a rational branch passes through.
    fn first_with_branch(&self, points: Vec<Vec<R>>, budget: &Budget) -> Result<Option<Point<R>>, Limit> {
        for v in points {
            if LocalChart::at(&self.equations[0], &v, budget)?.is_some() {
                return Ok(Some(self.point(v)));
            }
        }
        Ok(None)
    }

    /// The least singular point with a rational branch.
    pub(in crate::genus_one) fn singular_base_point(
        &self,
        budget: &Budget,
    ) -> Result<Option<Point<R>>, Limit> {
        self.first_with_branch(self.singular_points(budget)?, budget)
    }

    /// The model y² = quartic of a singular plane curve, if it has a rational point of multiplicity d − 2.
    pub(crate) fn double_cover(&self, budget: &Budget) -> Result<Option<DoubleCover<'_, R>>, Limit> {
        if self.shape != Shape::Plane {
            return Ok(None);
        }
        let vertex = [1, 0, 2].into_iter().find(|&i| self.equations[0].degree_in(i) == 2);
        let centres = vertex.map_or_else(|| self.singular_points(budget), |i| Ok(vec![unit_vector(3, i)]))?;
        for centre in centres {
            let pivot =
                centre.iter().position(|x| !x.is_zero()).ok_or(Limit::Fault("a point is not zero"))?;
            let mut basis = (0..3).filter(|&i| i != pivot).map(|i| unit_vector(3, i)).collect_vec();
            basis.insert(1, centre);
            let parts = compose(&self.equations[0], &linear_forms(&transpose(&basis)), budget)?.collect(1);
            if let [c, b, a] = &parts[..] {
                let discriminant = within::minor([b, &a.scaled(4)], [c, b], budget)?;
                let g = without_squares(&discriminant.substitute(2, &MultiPoly::one()), budget)?;
                let equation = MultiPoly::variable(1).squared() - g;
                let quartic =
                    Self::new(&[equation], Space::standard::<R>(2, false), budget).map_err(fault)?;
                return Ok(Some(DoubleCover { plane: self, basis, parts, quartic }));
            }
        }
        Ok(None)
    }
}

/// A nonzero polynomial over its repeated factors, and over the evident squares of its content.
fn without_squares<R: Base>(f: &MultiPoly<R>, budget: &Budget) -> Result<MultiPoly<R>, Limit> {
    let content = content_within(f.coefficients(), budget)?;
    let mut root = MultiPoly::constant(content.evident_root(budget)?);
    for (factor, exponent) in f.irreducible_factors(budget)? {
        root = root.times_within(&factor.power_within(exponent / 2, budget)?, budget)?;
    }
    f.over_within(&root.times_within(&root, budget)?, budget)
}

impl<R: Base> DoubleCover<'_, R> {
    /// A point of the plane curve, with a rational branch, on the line that a point of the quartic gives.
    pub(crate) fn point_above(&self, point: &Point<R>, budget: &Budget) -> Result<Point<R>, Limit> {
        let [x, z] = match &point.homogeneous[..] {
            [x, _, z] if !z.is_zero() => [x.clone(), z.clone()],
            _ => [R::one(), R::zero()],
        };
        let on_line = self.parts.iter().map(|part| part.at(&[x.clone(), R::zero(), z.clone()])).collect_vec();
        let others = roots(&on_line, budget)?.into_iter().map(|y| {
            combine(&[x.times(y.denominator()), y.numerator().clone(), z.times(y.denominator())], &self.basis)
        });
        let found = self.plane.first_with_branch(others.chain([self.basis[1].clone()]).collect(), budget)?;
        found.ok_or(Limit::Fault("a point of the quartic is a branch of the plane curve"))
    }
}
