//! The search on the open coverings of a curve with a rational point of order 2, and of its 2-isogenous curves.

use std::collections::HashMap;

use malachite::Integer;

use super::covering_search::CoveringSearch;
use super::schedule::{Reach, Round, Schedule};
use super::small_points::small_squares;
use crate::budget::{Budget, Limit};
use crate::descent::covering::above::Level;
use crate::descent::log::Log;
use crate::descent::rank_bound::RankBound;
use crate::descent::spaces::HomogeneousSpace;
use crate::descent::two_isogeny::lifts::Lifts;
use crate::descent::two_isogeny::open::{Method, OpenCoverings, SelmerClass};
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::field::fraction::Fraction;
use crate::search::lattice::octic::is_searchable;

/// The pairs that are tried on each quartic of the first descent, before the second descent and after it.
const FIRST_PAIRS: [f64; 2] = [100.0, 1000.0];
/// The most of those quartics on one curve, and the most points on one of them that are looked at.
const MAX_FIRST: usize = 64;
const MAX_TRIED: usize = 4;
/// The most coverings of one curve in one round.
const MAX_LIVE: usize = 256;
/// The work in a round, in lattices, that pays for building one cover of the third descent. That takes some
/// ten times as long, but a point that the sieve has missed by then is seldom near.
const THIRD_DESCENT_COST: f64 = 8000.0;
/// The same for one 4-covering.
const FOUR_DESCENT_COST: f64 = 12_000.0;
/// The same for one double cover of a 4-covering.
const FIFTH_DESCENT_COST: f64 = 20_000.0;

pub(super) struct IsogenySchedule {
    open: OpenCoverings,
    bound: RankBound,
    /// It knows the bad primes.
    budget: Budget,
    /// The points of the first descent's quartics that are still to be handed on.
    small: std::vec::IntoIter<CurvePoint<Integer>>,
    /// For each quartic of a class, its search and, once it is needed, its third descent.
    searches: HashMap<SelmerClass, Vec<(CoveringSearch, Option<Lifts>)>>,
}

/// The new points among about this many `pairs` on each quartic of the first descent, until they attain its bound.
fn first_points(
    open: &mut OpenCoverings,
    pairs: f64,
    log: &mut Log,
    budget: &Budget,
) -> Result<Vec<CurvePoint<Integer>>, Limit> {
    let mut points = Vec::new();
    for curve in open.curves() {
        if open.is_attained() {
            break;
        }
        budget.check()?;
        for covering in open.first_coverings(curve).take(MAX_FIRST) {
            let Some(g) = open.first_quartic(covering) else { continue };
            for pair in small_squares(&g, pairs).take(MAX_TRIED) {
                if let Some(point) = open.learn_if_new(covering, &pair, log)? {
                    points.push(point);
                    break;
                }
            }
        }
    }
    Ok(points)
}

impl IsogenySchedule {
    /// Most curves have generators so small that the quartics of the first descent show them, and then nothing
    /// more is built.
    pub(super) fn new(
        minimal: &EllipticCurve<Integer>,
        x: &Fraction<Integer>,
        method: Method,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut open = OpenCoverings::new(minimal, x, method, budget)?;
        let (mut small, mut finds) = (Vec::new(), Log(log.0.as_ref().map(|_| Vec::new())));
        if method == Method::Auto {
            small.extend(first_points(&mut open, FIRST_PAIRS[0], &mut finds, budget)?);
        }
        if method != Method::Auto || !open.is_attained() {
            open.descend_again(budget)?;
        }
        if method == Method::Auto {
            small.extend(first_points(&mut open, FIRST_PAIRS[1], &mut finds, budget)?);
        }
        open.describe(log);
        finds.0.into_iter().flatten().for_each(|line| log.note(|| line));
        let (bound, budget) = (open.descent().bound(), open.descent().informed(budget));
        Ok(Self { open, bound, budget, small: small.into_iter(), searches: HashMap::new() })
    }

    /// One round on one class.
    fn advance(&mut self, class: SelmerClass, round: i32, log: &mut Log) -> Result<Round, Limit> {
        let mut searches = match self.searches.remove(&class) {
            Some(searches) => searches,
            None => {
                self.open.quartics(class, log)?.into_iter().map(|g| (CoveringSearch::new(g), None)).collect()
            }
        };
        for (search, lifts) in &mut searches {
            if let Some(x) = self.search(search, lifts, class.curve, round, log)? {
                return self.open.learn_from(class, &x, log).map(Round::Found);
            }
        }
        let reaches = searches.iter().map(|(search, _)| search.reach(self.open.name(class))).collect();
        self.searches.insert(class, searches);
        Ok(Round::Searched(reaches))
    }

    /// The higher descents take over from the sieve and from each other as soon as a round's work pays for
    /// building their coverings, so the third serves where the 4-coverings are many.
    fn search(
        &self,
        search: &mut CoveringSearch,
        lifts: &mut Option<Lifts>,
        curve: usize,
        round: i32,
        log: &mut Log,
    ) -> Result<Option<Fraction<Integer>>, Limit> {
        let (descent, budget) = (self.open.descent(), &self.budget);
        let is_paid = |level, cost| CoveringSearch::work(round) >= cost * descent.count_above(curve, level);
        let level = match self.open.may_lift(curve) && is_paid(Level::Third, THIRD_DESCENT_COST) {
            true if is_paid(Level::Fifth, FIFTH_DESCENT_COST) && is_searchable(descent.primes()) => {
                Level::Fifth
            }
            true if is_paid(Level::Fourth, FOUR_DESCENT_COST) => Level::Fourth,
            true => Level::Third,
            false => return search.sieve(round, descent.primes(), log, budget),
        };
        search.search_above(round, level, descent.primes(), log, budget, |g, log| {
            let lifts = match lifts {
                Some(lifts) => lifts,
                None => lifts.insert(Lifts::new(g, descent, curve, log, budget)?),
            };
            lifts.coverings(level, descent, log, budget)
        })
    }
}

impl Schedule for IsogenySchedule {
    fn bound(&self) -> RankBound {
        self.bound
    }

    fn bad_primes(&self) -> &[Integer] {
        self.open.descent().primes()
    }

    fn learn(&mut self, point: &CurvePoint<Integer>) -> Result<(), Limit> {
        self.open.learn(point)
    }

    fn pair_next(&mut self, log: &mut Log) -> Result<bool, Limit> {
        self.open.descend_again(&self.budget)?;
        let Some(bound) = self.open.pair_next(log)? else { return Ok(false) };
        self.bound = self.bound.min(bound);
        Ok(true)
    }

    fn round(&mut self, round: i32, log: &mut Log) -> Result<Round, Limit> {
        if let Some(point) = self.small.next() {
            return Ok(Round::Found(point));
        }
        self.open.descend_again(&self.budget)?;
        let mut reaches: Vec<Reach> = Vec::new();
        for curve in self.open.curves() {
            let last = reaches.len() + MAX_LIVE;
            for candidate in self.open.candidates(curve) {
                if reaches.len() >= last {
                    break;
                }
                let Some(class) = self.open.if_open(candidate)? else { continue };
                match self.advance(class, round, log)? {
                    Round::Searched(reached) => reaches.extend(reached),
                    found => return Ok(found),
                }
            }
        }
        if reaches.is_empty() {
            self.bound = self.open.bound_by_exhaustion()?.map_or(self.bound, |bound| bound.min(self.bound));
        }
        Ok(Round::Searched(reaches))
    }

    fn spaces(
        &mut self,
        generators: &[CurvePoint<Integer>],
        is_complete: bool,
        budget: &Budget,
    ) -> Result<Vec<HomogeneousSpace>, Limit> {
        self.open.descend_again(budget)?;
        self.open.descent().spaces(generators, is_complete, budget)
    }
}
