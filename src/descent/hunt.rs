//! The search on one 2-covering, in rounds of growing work.
//!
//! It starts with the sieve. The third descent and the 4-descent take over as soon as a round's work pays
//! for building their coverings, so the third serves where the 4-coverings are many. Work is estimated
//! and never timed, so the same point is found on every run.

use malachite::Integer;
use rayon::prelude::*;

use super::classes::Class;
use super::covering::{Builder, Covering};
use super::higher::{Higher, OUT_OF_RANGE};
use super::log::Log;
use super::quartic::{Model, shell};
use super::third::Third;
use super::{Descent, Twists};
use crate::budget::{Budget, Limit};
use crate::field::fraction::Fraction;
use crate::poly::binary::evaluate;
use crate::search::sieve::Sieve;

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
/// The work in a round that pays for building one cover of the third descent, and one 4-covering. That
/// takes some ten times as long, but a point that the sieve has missed by then is seldom near.
const BUILDING: [f64; 2] = [8000.0, 12_000.0];

fn sieve_radius(round: i32) -> f64 {
    if round == 0 { FIRST_RADIUS } else { SECOND_RADIUS * GROWTH.powi(round - 1) }
}

/// How far the coverings of one kind above a 2-covering have been searched.
#[derive(Clone)]
pub(super) struct Reach {
    /// What they are, in words.
    pub coverings: String,
    /// About the largest coordinate.
    pub radius: f64,
    /// About the height on the covered curve up to which there is no point.
    pub height: f64,
}

pub(super) struct Hunt {
    covering: Covering,
    /// Each with the boundary of its points of least height.
    models: Vec<(Model, Vec<[[f64; 2]; 2]>)>,
    /// The third descent on the first model, and its k.
    third: Option<(Third, Vec<Class>)>,
    higher: Option<Higher>,
    /// On the quartics.
    radius: f64,
}

impl Hunt {
    pub(super) fn new(covering: Covering) -> Self {
        Self { covering, models: Vec::new(), third: None, higher: None, radius: 0.0 }
    }

    /// `name` gives that of the 2-covering.
    pub(super) fn reach(&self, name: String) -> Reach {
        let Some(higher) = &self.higher else {
            let radius = self.radius.max(1.0);
            let offset = self.models.first().map_or(0.0, |(model, _)| model.height_offset());
            return Reach {
                coverings: format!("the 2-covering {name}"),
                radius,
                height: 4.0 * radius.ln() + offset,
            };
        };
        let kind = if higher.is_fourth { "4-covering" } else { "third-descent covering" };
        let coverings = match higher.len() {
            1 => format!("the {kind} above {name}"),
            count => format!("the {count} {kind}s above {name}"),
        };
        Reach { coverings, radius: higher.radius, height: higher.height() }
    }

    /// Searches as far as `round` goes, and returns the x of the first point. The covering is of `curve`,
    /// and may be lifted if it is known to pair trivially with all others.
    pub(super) fn advance(
        &mut self,
        round: i32,
        (descent, curve): (&Descent, usize),
        may_lift: bool,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Option<Fraction<Integer>>, Limit> {
        let primes = &descent.support.primes;
        if may_lift {
            // A covering that joins late is sieved as briefly as the others were.
            if let Some(x) = self.sieve(round.min(SIEVE_ROUND), primes, log, budget)? {
                return Ok(Some(x));
            }
            let outer = sieve_radius(round);
            let work = outer * outer / PAIRS;
            self.lift(work, (descent, curve), log, budget)?;
            if let Some(higher) = &mut self.higher {
                return Ok(higher
                    .search(work, budget)?
                    .and_then(|pair| self.image(&self.models[0].0, &pair)));
            }
        }
        self.sieve(round, primes, log, budget)
    }

    /// Goes on to the highest coverings that `work` pays for.
    fn lift(
        &mut self,
        work: f64,
        (descent, curve): (&Descent, usize),
        log: &mut Log,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let covers = descent.torsion[curve][0].extension(&descent.selmer[curve][0].first).len() as i32 - 1;
        let costs = [
            2f64.powi(covers),
            2f64.powi(covers + descent.twist_basis(curve, Twists::UpToTorsion).len() as i32),
        ];
        let is_fourth = work >= BUILDING[1] * costs[1];
        if work < BUILDING[0] * costs[0]
            || self.higher.as_ref().is_some_and(|higher| higher.is_fourth == is_fourth)
        {
            return Ok(());
        }
        let (third, twists) = match self.third.take() {
            Some(third) => third,
            None => {
                let mut builder = Builder { support: &descent.support, budget, log };
                let third = Third::new(&self.models[0].0.g, descent, curve, &mut builder)?;
                let twists = third.twists(descent, curve, budget)?;
                (third, twists)
            }
        };
        self.higher = Some(Higher::new(&third, &twists, is_fourth, (descent, curve), log, budget)?);
        self.third = Some((third, twists));
        Ok(())
    }

    /// Finds one minimal model, or `all`, unless that has been done.
    fn minimise(
        &mut self,
        all: bool,
        primes: &[Integer],
        log: &mut Log,
        budget: &Budget,
    ) -> Result<(), Limit> {
        if self.radius <= FIRST_RADIUS {
            let start = self
                .models
                .first()
                .map_or_else(|| Model::new(self.covering.g.clone()), |(model, _)| model.clone());
            let models = start.minimal(primes, all, budget)?;
            if self.models.is_empty() {
                log.quartic("is searched", &models[0].g);
            }
            self.models = models.into_iter().map(|model| (model.clone(), model.boundary())).collect();
            self.radius = 0.0;
        }
        Ok(())
    }

    fn image(&self, model: &Model, pair: &[Integer; 2]) -> Option<Fraction<Integer>> {
        let pair = model.back.each_ref().map(|form| evaluate(form, pair));
        let [top, bottom] = self.covering.x.each_ref().map(|form| evaluate(form, &pair));
        Fraction::new(top, bottom)
    }

    /// Sieves what is left of the quartics as far as `round` goes.
    fn sieve(
        &mut self,
        round: i32,
        primes: &[Integer],
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Option<Fraction<Integer>>, Limit> {
        let outer = sieve_radius(round);
        if outer > MAX_RADIUS {
            return Err(Limit::Search(OUT_OF_RANGE.into()));
        } else if self.radius >= outer {
            return Ok(None);
        }
        self.minimise(round > 0, primes, log, budget)?;
        let search = |(model, boundary): &(Model, Vec<_>)| {
            let (pairs, limit) =
                Sieve::new(&model.g).search(&shell(boundary, self.radius, outer), None, budget);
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
}
