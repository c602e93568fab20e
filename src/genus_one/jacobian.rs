//! The Jacobian of a curve of genus one: from invariants, or on a singular plane model from a point.

use super::base_point::{Nearby, nearby};
use super::curve::GenusOneCurve;
use super::plane::maps::PointedCurve;
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::elliptic::EllipticCurve;
use crate::error::Error;
use crate::outcome::Failure;
use crate::variety::point::Point;

impl<R: Base> GenusOneCurve<R> {
    /// The Jacobian, as a [short model](EllipticCurve::short_model). It is isomorphic to the curve only
    /// if that has a rational point.
    ///
    /// # Errors
    /// The limit that was reached. A singular plane curve of degree d > 4 needs a small point, unless it has a rational
    /// point of multiplicity d − 2. [`GenusOneCurve::to_weierstrass`] takes any point.
    pub fn jacobian(&self, budget: &Budget) -> Result<EllipticCurve<R>, Limit> {
        if let Some(jacobian) = self.jacobian_by_invariants(budget)? {
            return Ok(jacobian);
        }
        let point = match nearby(self, budget) {
            Ok(Nearby::Point(point)) => point,
            Err(Failure::Unknown(limit)) => return Err(limit),
            _ => {
                return Err(Limit::Search(
                    "the Jacobian of this model needs a point, and it has no small one".into(),
                ));
            }
        };
        let checked = || {
            let pointed = PointedCurve::new(&self.equations[0], &point.homogeneous, budget)?;
            let model = pointed.model()?;
            let short = model.short_model(budget)?;
            Ok(pointed.formulas(&model, &short, true).map(|_| short)?)
        };
        checked().map_err(Error::into_limit)
    }

    /// The same, if it can be had without a point.
    pub(crate) fn jacobian_by_invariants(&self, budget: &Budget) -> Result<Option<EllipticCurve<R>>, Limit> {
        let smooth = self.smooth_model(budget)?;
        let raw = smooth.as_ref().map_or(self, |smooth| &smooth.curve).raw_jacobian();
        raw.map(|raw| raw.short_model(budget)).transpose()
    }

    /// The same, given a point. For a singular plane model it is proved only by a map onto it.
    pub(crate) fn jacobian_at(&self, point: &Point<R>, budget: &Budget) -> Result<EllipticCurve<R>, Error> {
        let point = self.vector(point)?;
        let model = match self.raw_jacobian() {
            Some(raw) => raw,
            None => PointedCurve::new(&self.equations[0], &point, budget)?.model()?,
        };
        Ok(model.short_model(budget)?)
    }
}
