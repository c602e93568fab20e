//! The base curve of a pencil of quadrics in space, for the solver of forms over Q(t).

use malachite::Integer;

use super::base_point::{Nearby, nearby};
use super::curve::GenusOneCurve;
use super::pair;
use super::shape::forms;
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::integer::symbol::Place;
use crate::outcome::Attempt;
use crate::quadric::pencil::{BaseCurve, Pencil};
use crate::variety::Space;

impl BaseCurve for Pencil {
    fn common_zero(&self, budget: &Budget) -> Attempt<Vec<Integer>> {
        let equations = self.0.each_ref().map(|form| form.polynomial(4));
        let curve = match GenusOneCurve::new(&equations, Space::standard::<Integer>(4, true), budget) {
            Ok(curve) => curve,
            Err(Error::Limit(limit)) => return Err(limit.into()),
            Err(_) => return Err(Limit::Fault("a squarefree determinant gives a smooth curve").into()),
        };
        match nearby(&curve, budget)? {
            Nearby::Point(point) => Ok(point.homogeneous),
            Nearby::Nothing(reason) => {
                Err(Limit::Search(format!("there are points at every place, but {reason}")).into())
            }
        }
    }

    fn is_insoluble_at(&self, place: &Place, budget: &Budget) -> Result<bool, Limit> {
        let equations = self.0.each_ref().map(|form| form.polynomial(4).primitive());
        Ok(!pair::local::is_soluble(&forms(&equations), place, budget)?)
    }
}
