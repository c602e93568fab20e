//! The search on the pairs of quadrics above one 2-covering.

use malachite::Integer;
use rayon::prelude::*;

use super::Descent;
use super::classes::Class;
use super::fourth::Fourth;
use super::log::Log;
use super::third::Third;
use crate::budget::{Budget, Limit, verify};
use crate::genus_one::pair::{Models, Pair};
use crate::linear::form::Form;
use crate::search::lattice::{MAX_BOUND, radius_for};

pub(super) const OUT_OF_RANGE: &str = "the coverings have no point within the search's range";

/// The models of a covering, and r and s as forms on it. Without those, they are its first coordinates.
struct Target {
    models: Models,
    line: Option<[Form<Integer>; 2]>,
}

pub(super) struct Higher {
    /// Whether these are 4-coverings, and not those of the third descent.
    pub is_fourth: bool,
    targets: Vec<Target>,
    /// How far every model has been searched.
    pub radius: f64,
}

impl Higher {
    /// The covers of the third descent, or else the 4-coverings above them. The 2-covering must pair
    /// trivially with all others, so that there are some.
    pub(super) fn new(
        third: &Third,
        twists: &[Class],
        is_fourth: bool,
        (descent, curve): (&Descent, usize),
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut targets = Vec::new();
        for &k in twists {
            let number = descent.support.number(k);
            if !is_fourth {
                let models = Pair::new(&third.cover(&number), budget)?.models(budget)?;
                log.pair(|| format!("third descent, k = {number}"), &models);
                targets.push(Target { models, line: None });
                continue;
            }
            let fourth = Fourth::new(third, k, descent, budget)?;
            for covering in fourth.coverings(descent, curve)? {
                let models = Pair::new(&covering.pair, budget)?.models(&fourth.budget)?;
                log.pair(|| format!("4-covering, k = {number}, n = {}", covering.n), &models);
                targets.push(Target { models, line: Some(covering.line) });
            }
        }
        verify(!targets.is_empty())?;
        Ok(Self { is_fourth, targets, radius: 0.0 })
    }

    pub(super) fn len(&self) -> usize {
        self.targets.len()
    }

    /// About the height on the covered curve up to which there is no point.
    pub(super) fn height(&self) -> f64 {
        // The Jacobian of a third descent's cover is the isogenous curve, where the height is double.
        let heights = self.targets.iter().map(|target| target.models.height(self.radius));
        heights.fold(f64::MAX, f64::min) / if self.is_fourth { 1.0 } else { 2.0 }
    }

    /// Searches all models as far as about this many lattices reach, and returns the (r, s) below a point.
    pub(super) fn search(&mut self, lattices: f64, budget: &Budget) -> Result<Option<[Integer; 2]>, Limit> {
        let radius = radius_for(
            lattices / self.targets.iter().map(|target| target.models.list.len()).sum::<usize>() as f64,
        );
        if radius > MAX_BOUND as f64 {
            return Err(Limit::Search(OUT_OF_RANGE.into()));
        } else if radius <= self.radius {
            return Ok(None);
        }
        let search = |target: &Target| {
            let below = |x: Vec<Integer>| {
                [0, 1].map(|i| target.line.as_ref().map_or_else(|| x[i].clone(), |line| line[i].value(&x)))
            };
            target.models.point(radius, budget).map(|point| point.map(below)).transpose()
        };
        let found = self.targets.par_iter().find_map_first(search).transpose()?;
        self.radius = radius;
        Ok(found)
    }
}
