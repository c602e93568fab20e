//! The search on one 2-covering, in rounds of growing work: by the sieve on its quartics, or by lattices on
//! the coverings above it. Work is estimated and never timed, so the same point is found on every run.

use malachite::Integer;
use rayon::prelude::*;

use super::schedule::Reach;
use super::small_points::small_squares;
use crate::budget::{Budget, Limit};
use crate::descent::covering::TwoCovering;
use crate::descent::covering::above::{CoveringsAbove, Level};
use crate::descent::covering::quartic::{Boundary, QuarticModel};
use crate::descent::log::Log;
use crate::field::fraction::Fraction;
use crate::genus_one::invariants::Quartic;
use crate::poly::binary::evaluate;
use crate::search::lattice::first_found;
use crate::search::sieve::Sieve;

/// The pairs that are tried before a sieve is set up.
const GLANCE: f64 = 4000.0;
/// The first round looks at one model, up to this radius: about its square in pairs.
const FIRST_RADIUS: f64 = 300.0;
/// The second round starts again, on all the minimal models.
const SECOND_RADIUS: f64 = 1500.0;
/// Every covering is sieved as far as this round goes.
const SIEVE_ROUND: i32 = 2;
const GROWTH: f64 = 1.7;
/// From here on a model is worth a thread.
const PARALLEL_RADIUS: f64 = 5000.0;
const MAX_RADIUS: f64 = 1e9;
/// The unit of work is one lattice. It takes as long as sieving this many pairs.
const PAIRS: f64 = 1500.0;
/// And about this many nanoseconds.
pub(super) const LATTICE_TIME: f64 = 500.0;
/// The work in a round that pays for tracing the real curve of one covering, and for each of its models.
const ARCS_COST: [f64; 2] = [30_000.0, 5000.0];

fn sieve_radius(round: i32) -> f64 {
    if round == 0 { FIRST_RADIUS } else { SECOND_RADIUS * GROWTH.powi(round - 1) }
}

fn out_of_range() -> Limit {
    Limit::Search("the coverings have no point within the search's range".into())
}

pub(super) struct CoveringSearch {
    covering: TwoCovering,
    /// Each with the boundary of its points of least height.
    models: Vec<(QuarticModel, Boundary)>,
    /// How far those have been sieved.
    radius: f64,
    /// The coverings above the first model, and the work that each of their models has had.
    above: Option<(CoveringsAbove, f64)>,
    /// Whether their balls are still to give way to ellipsoids around the real curve.
    wants_arcs: bool,
}

impl CoveringSearch {
    pub(super) fn new(covering: TwoCovering) -> Self {
        Self { covering, models: Vec::new(), radius: 0.0, above: None, wants_arcs: false }
    }

    /// A search that follows the real curve once that pays. With a point of order 2 the fifth descent comes first.
    pub(super) fn following_arcs(self) -> Self {
        Self { wants_arcs: true, ..self }
    }

    /// What a round may spend on one covering, in pairs of the sieve.
    pub(super) fn pairs(round: i32) -> f64 {
        sieve_radius(round) * sieve_radius(round)
    }

    /// The same in lattices.
    pub(super) fn work(round: i32) -> f64 {
        Self::pairs(round) / PAIRS
    }

    /// `name` is that of the 2-covering.
    pub(super) fn reach(&self, name: String) -> Reach {
        let Some((above, work)) = &self.above else {
            let coordinates = self.radius.max(1.0);
            let offset = self.models.first().map_or(0.0, |(_, boundary)| boundary.height_offset);
            let height = 4.0 * coordinates.ln() + offset;
            return Reach { coverings: format!("the 2-covering {name}"), coordinates, height };
        };
        let kind = if above.level == Level::Third { "third-descent covering" } else { "4-covering" };
        let coverings = match above.list.len() {
            1 => format!("the {kind} above {name}"),
            count => format!("the {count} {kind}s above {name}"),
        };
        Reach { coverings, coordinates: above.list[0].models.radius(*work), height: above.height(*work) }
    }

    /// Sieves what is left of the quartics as far as `round` goes, and returns the x of the first point.
    /// `primes` are all those at which the quartic may not be minimal.
    pub(super) fn sieve(
        &mut self,
        round: i32,
        primes: &[Integer],
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Option<Fraction<Integer>>, Limit> {
        let outer = sieve_radius(round);
        if outer > MAX_RADIUS {
            return Err(out_of_range());
        } else if self.radius >= outer {
            return Ok(None);
        }
        if let Some(x) = self.minimise(round > 0, primes, log, budget)? {
            return Ok(Some(x));
        }
        let search = |(model, boundary): &(QuarticModel, Boundary)| {
            let (pairs, limit) =
                Sieve::new(&model.g).search(&boundary.shell(self.radius, outer), None, budget);
            let x = pairs.into_iter().find_map(|pair| self.image(model, &pair.map(Integer::from)));
            x.map(Ok).or(limit.map(Err))
        };
        let found = if outer < PARALLEL_RADIUS {
            self.models.iter().find_map(search)
        } else {
            self.models.par_iter().find_map_first(search)
        }
        .transpose()?;
        self.radius = outer;
        Ok(found)
    }

    /// The same on the coverings of `level`, which `build` makes from a minimal quartic if they are new.
    pub(super) fn search_above(
        &mut self,
        round: i32,
        level: Level,
        primes: &[Integer],
        log: &mut Log,
        budget: &Budget,
        build: impl FnOnce(&Quartic<Integer>, &mut Log) -> Result<CoveringsAbove, Limit>,
    ) -> Result<Option<Fraction<Integer>>, Limit> {
        // A covering that joins late is sieved as briefly as the others were.
        if let Some(x) = self.sieve(round.min(SIEVE_ROUND), primes, log, budget)? {
            return Ok(Some(x));
        }
        let (above, done) = match self.above.take() {
            Some(kept) if kept.0.level == level => self.above.insert(kept),
            _ => self.above.insert((build(&self.models[0].0.g, log)?, 0.0)),
        };
        let models: usize = above.list.iter().map(|covering| covering.models.count()).sum();
        let arcs_cost = ARCS_COST[0] * above.list.len() as f64 + ARCS_COST[1] * models as f64;
        if Self::work(round) >= arcs_cost && std::mem::take(&mut self.wants_arcs) {
            above.list.par_iter_mut().try_for_each(|covering| covering.models.follow_arcs(budget))?;
            *done = 0.0;
        }
        let weight: f64 = above.list.iter().map(|covering| covering.models.weight()).sum();
        // Lattices take about a third of their nominal time, so they go one round ahead.
        let total = Self::work(round + 1);
        // A fifth descent leaves no model if no double cover has points at every place.
        let work = total / if models == 0 { 1.0 } else { weight };
        if !above.list[0].models.can_spend(total / models.max(1) as f64) {
            return Err(out_of_range());
        } else if work <= *done {
            return Ok(None);
        }
        let found = first_found(&above.list, total / above.list.len() as f64, |covering| {
            covering.models.point(work, budget).map(|point| point.map(|x| covering.image(&x))).transpose()
        });
        let found = found.transpose()?;
        *done = work;
        Ok(found.and_then(|pair| self.image(&self.models[0].0, &pair)))
    }

    /// Finds one minimal model, or `all`, unless that has been done. The very first is tried at its smallest pairs,
    /// which may give the x of a point.
    fn minimise(
        &mut self,
        all: bool,
        primes: &[Integer],
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Option<Fraction<Integer>>, Limit> {
        if self.radius <= FIRST_RADIUS {
            let first = self.models.first().map(|(model, _)| model.clone());
            let start = first.unwrap_or_else(|| QuarticModel::new(self.covering.g.clone()));
            let models = start.minimal(primes, all, budget)?;
            if self.models.is_empty() {
                log.quartic("is searched", &models[0].g);
                let found =
                    small_squares(&models[0].g, GLANCE).find_map(|pair| self.image(&models[0], &pair));
                if found.is_some() {
                    return Ok(found);
                }
            }
            self.models = models.into_iter().map(|model| (model.clone(), model.boundary())).collect();
            self.radius = 0.0;
        }
        Ok(None)
    }

    fn image(&self, model: &QuarticModel, pair: &[Integer; 2]) -> Option<Fraction<Integer>> {
        self.covering.image(&model.back.each_ref().map(|form| evaluate(form, pair)))
    }
}
