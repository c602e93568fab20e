//! The search on a curve with no rational point of order 2: first for its own small points, and then on the
//! 2-coverings that those do not explain.

use std::collections::HashMap;

use itertools::Itertools;
use malachite::Integer;

use super::covering_search::CoveringSearch;
use super::schedule::{Round, Schedule};
use super::small_points;
use crate::budget::{Budget, Limit};
use crate::descent::covering::above::Level;
use crate::descent::cubic_field::four_coverings::four_coverings;
use crate::descent::cubic_field::open::OpenClasses;
use crate::descent::cubic_field::selmer::{SelmerElement, SelmerGroup};
use crate::descent::log::Log;
use crate::descent::rank_bound::RankBound;
use crate::descent::spaces::HomogeneousSpace;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::field::fraction::Fraction;
use crate::linear::binary::{ones, sums};
use crate::linear::wide::Wide;

/// The most coverings in the first round. The number doubles with each round, up to the second figure.
const LIVE: [usize; 2] = [3, 256];
/// The work in a round, in lattices, that pays for building one 4-covering from the relations.
const COVERING_COST: f64 = 6000.0;
/// The same for the relations of a quartic field, as a multiple of the tenth root of the curve's discriminant.
const FIELD_COST: f64 = 20.0;
/// The nanoseconds of the proof by Minkowski's bound, over the square root of the cubic field's discriminant.
const MINKOWSKI_TIME: f64 = 150.0;

pub(super) struct FieldSchedule {
    curve: EllipticCurve<Integer>,
    open: OpenClasses,
    searches: HashMap<SelmerElement, CoveringSearch>,
    /// The last round in which the curve itself was sieved, and the x that are left from it, largest first.
    sieved: (Option<i32>, Vec<Fraction<Integer>>),
}

impl FieldSchedule {
    pub(super) fn new(
        minimal: &EllipticCurve<Integer>,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let open = OpenClasses::new(SelmerGroup::new(minimal, log, budget)?);
        Ok(Self { curve: minimal.clone(), open, searches: HashMap::new(), sieved: (None, Vec::new()) })
    }

    /// The next small point of the curve in a new class. Where the rank is high, the curve has many more small
    /// points than any one covering, so it gets the share of all the open ones.
    fn small_point(&mut self, round: i32, log: &mut Log) -> Result<Option<CurvePoint<Integer>>, Limit> {
        let missing = self.open.bases()[0].len() as i32;
        if self.sieved.0 != Some(round) && (round == 0 || missing >= 2) {
            let pairs = CoveringSearch::pairs(round) * 2f64.powi(missing.min(12) - 2);
            self.sieved = (Some(round), small_points::among(&self.curve, pairs, &self.open.group.budget)?);
        }
        while let Some(x) = self.sieved.1.pop() {
            if self.open.learn(&x)? {
                let point = self.curve.point_above(&x)?;
                log.note(|| format!("the sieve finds {point} on {}", self.curve));
                return Ok(Some(point));
            }
        }
        Ok(None)
    }

    /// The open classes, those first that differ by no known point. Adding one can make a generator smaller.
    fn live(&self, round: i32) -> Vec<SelmerElement> {
        let [open, known] = self.open.bases();
        let cosets = sums(known.to_vec())
            .flat_map(|shift| sums(open.to_vec()).skip(1).map(move |class| class ^ shift));
        let most = (LIVE[0] << round.min(8)).min(LIVE[1]);
        cosets.take(if open.is_empty() { 0 } else { most }).collect()
    }

    fn name(&self, class: SelmerElement) -> String {
        format!("{} of {}", ones(class).map(|i| format!("a{}", i + 1)).join("*"), self.curve)
    }

    /// Whether the work of a round pays for the 4-descent on one quartic.
    fn pays_for_lift(&self, round: i32) -> bool {
        let field = FIELD_COST * (Wide::of(self.curve.discriminant().numerator()).ln() / 10.0).exp();
        CoveringSearch::work(round)
            >= field + COVERING_COST * 2f64.powi(self.open.group.dimension() as i32 - 1)
    }

    /// One round on one class.
    fn advance(&mut self, class: SelmerElement, round: i32, log: &mut Log) -> Result<Round, Limit> {
        let mut search = match self.searches.remove(&class) {
            Some(search) => search,
            None => {
                log.note(|| format!("covering {}", self.name(class)));
                CoveringSearch::new(self.open.covering(class, log)?.clone()).following_arcs()
            }
        };
        let group @ SelmerGroup { bad_primes, budget, .. } = &self.open.group;
        let found = if self.open.is_paired() && self.pays_for_lift(round) {
            search.search_above(round, Level::Fourth, bad_primes, log, budget, |g, log| {
                four_coverings(g, group, log)
            })?
        } else {
            search.sieve(round, bad_primes, log, budget)?
        };
        let Some(x) = found else {
            let reach = search.reach(self.name(class));
            self.searches.insert(class, search);
            return Ok(Round::Searched(vec![reach]));
        };
        let point = self.curve.point_above(&x)?;
        log.note(|| format!("covering {} gives {point}", self.name(class)));
        self.open.learn(&x)?;
        Ok(Round::Found(point))
    }
}

impl Schedule for FieldSchedule {
    fn bound(&self) -> RankBound {
        self.open.bound()
    }

    fn remove_hypothesis(&mut self) -> Result<(), Limit> {
        self.open.group.remove_hypothesis()
    }

    fn work_without_hypothesis(&self) -> f64 {
        MINKOWSKI_TIME * (self.open.group.log_discriminant() / 2.0).exp()
    }

    fn bad_primes(&self) -> &[Integer] {
        &self.open.group.bad_primes
    }

    fn learn(&mut self, point: &CurvePoint<Integer>) -> Result<(), Limit> {
        let CurvePoint::Affine(x, _) = point else { return Ok(()) };
        self.open.learn(x).map(drop)
    }

    fn pair_next(&mut self, log: &mut Log) -> Result<bool, Limit> {
        self.open.pair(log)
    }

    fn round(&mut self, round: i32, log: &mut Log) -> Result<Round, Limit> {
        if let Some(point) = self.small_point(round, log)? {
            return Ok(Round::Found(point));
        }
        let mut reaches = Vec::new();
        for class in self.live(round) {
            match self.advance(class, round, log)? {
                Round::Searched(reached) => reaches.extend(reached),
                found => return Ok(found),
            }
        }
        Ok(Round::Searched(reaches))
    }

    fn spaces(
        &mut self,
        generators: &[CurvePoint<Integer>],
        is_complete: bool,
        budget: &Budget,
    ) -> Result<Vec<HomogeneousSpace>, Limit> {
        generators.iter().try_for_each(|point| self.learn(point))?;
        self.open.spaces(is_complete, budget)
    }
}
