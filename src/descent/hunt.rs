//! The search on one covering, in rounds of growing height.

use malachite::Integer;
use rayon::prelude::*;

use super::covering::Covering;
use super::log::Log;
use super::quartic::{Model, shell};
use crate::budget::{Budget, Limit};
use crate::field::fraction::Fraction;
use crate::poly::binary::evaluate;
use crate::search::sieve::Sieve;

/// The first round looks at one model, up to this radius: about its square in pairs.
const FIRST_RADIUS: f64 = 300.0;
/// The second round starts again, on all the minimal models.
const SECOND_RADIUS: f64 = 1500.0;
const GROWTH: f64 = 1.7;
/// From here on a model is worth a thread.
const PARALLEL_RADIUS: f64 = 5000.0;
const MAX_RADIUS: f64 = 1e9;

pub(super) struct Hunt {
    covering: Covering,
    /// Each with the boundary of its points of least height.
    models: Vec<(Model, Vec<[[f64; 2]; 2]>)>,
    radius: f64,
}

impl Hunt {
    pub(super) fn new(covering: Covering) -> Self {
        Self { covering, models: Vec::new(), radius: 0.0 }
    }

    /// About the naive height on the covered curve up to which there is no point.
    pub(super) fn height(&self) -> f64 {
        self.models.first().map_or(0.0, |(model, _)| 4.0 * self.radius.max(1.0).ln() + model.height_offset())
    }

    /// Searches as far as `round` goes, and returns the x of the first point.
    pub(super) fn advance(
        &mut self,
        round: i32,
        primes: &[Integer],
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Option<Fraction<Integer>>, Limit> {
        let outer = if round == 0 { FIRST_RADIUS } else { SECOND_RADIUS * GROWTH.powi(round - 1) };
        if outer > MAX_RADIUS {
            return Err(Limit::Search("the coverings have no point within the sieve's range".into()));
        }
        if self.radius >= outer {
            return Ok(None);
        } else if self.radius <= FIRST_RADIUS {
            let start = self
                .models
                .first()
                .map_or_else(|| Model::new(self.covering.g.clone()), |(model, _)| model.clone());
            let models = start.minimal(primes, round > 0, budget)?;
            if self.models.is_empty() {
                log.quartic("is searched", &models[0].g);
            }
            self.models = models.into_iter().map(|model| (model.clone(), model.boundary())).collect();
            self.radius = 0.0;
        }
        let search = |(model, boundary): &(Model, Vec<_>)| {
            let (pairs, limit) =
                Sieve::new(&model.g).search(&shell(boundary, self.radius, outer), None, budget);
            let x = pairs.into_iter().find_map(|pair| {
                let pair = model.back.each_ref().map(|form| evaluate(form, &pair.map(Integer::from)));
                let [top, bottom] = self.covering.x.each_ref().map(|form| evaluate(form, &pair));
                (bottom != 0).then(|| Fraction::ratio(&top, &bottom))
            });
            x.map(Ok).or(limit.map(Err))
        };
        let found = if outer < PARALLEL_RADIUS {
            self.models.iter().find_map(search)
        } else {
            self.models.par_iter().find_map_first(search)
        };
        let found = found.transpose()?;
        self.radius = outer;
        Ok(found)
    }
}
