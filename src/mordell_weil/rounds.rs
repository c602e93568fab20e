//! The search for generators, in rounds over every isogenous curve.

use itertools::Itertools;
use malachite::Integer;

use super::covering_search::{CoveringSearch, LATTICE_TIME};
use super::field_schedule::FieldSchedule;
use super::forecast::Forecast;
use super::isogeny_schedule::IsogenySchedule;
use super::options::PointSearch;
use super::schedule::{Reach, Round, Schedule};
use super::series_schedule::SeriesSchedule;
use crate::analytic::l_series::least_work;
use crate::budget::{Budget, Limit, ensure};
use crate::descent::log::Log;
use crate::descent::rank_bound::RankBound;
use crate::descent::three_isogeny;
use crate::descent::two_isogeny::open::Method;
use crate::elliptic::CurvePoint;
use crate::elliptic::basis::Basis;
use crate::elliptic::isogeny::{Degrees, Relative};

/// By this round a gap of 2 or more has been through the Cassels–Tate pairing.
const PAIRED_ROUND: i32 = 2;
/// From this round on the Cassels–Tate pairing is used, and curves with an isogeny of odd degree join in.
/// Easy curves are done before, and pay for neither.
const HARD_ROUND: i32 = 3;
/// A prediction may take this part of the work of the search.
const PREDICTION_SHARE: f64 = 1.0 / 16.0;
/// The nanoseconds of an L-series that is short. It is summed to remove GRH even after an easy search, and its
/// conductor is small enough for Heegner points.
const SHORT_SUM: f64 = 1e7;
/// The nanoseconds of a quick search.
const QUICK_WORK: f64 = 1e8;

pub(super) struct Rounds {
    /// A point of order 2 on the given curve, if it has one.
    root: Option<CurvePoint<Integer>>,
    method: Method,
    unconditional: bool,
    is_quick: bool,
    /// The given curve comes first.
    schedules: Vec<(Relative, Box<dyn Schedule>)>,
    /// Those of the descent by a 3-isogeny and of the L-series, which give no coverings to search.
    further_bounds: Vec<RankBound>,
    /// It is made when it is first needed.
    series: Option<SeriesSchedule>,
    /// About the nanoseconds of the rounds so far. They are estimated, and never timed.
    spent: f64,
    /// How far the last whole round went, by rising height.
    pub reaches: Vec<Reach>,
}

impl Rounds {
    pub(super) fn new(root: Option<CurvePoint<Integer>>, options: &PointSearch) -> Self {
        let (method, unconditional) = (options.method, options.unconditional);
        Self {
            root,
            method,
            unconditional,
            is_quick: options.is_quick,
            schedules: Vec::new(),
            further_bounds: Vec::new(),
            series: None,
            spent: 0.0,
            reaches: Vec::new(),
        }
    }

    fn bounds(&self) -> impl Iterator<Item = RankBound> {
        self.schedules.iter().map(|(_, schedule)| schedule.bound()).chain(self.further_bounds.iter().copied())
    }

    /// The best that any descent has proved, with the hypotheses that the caller allows.
    pub(super) fn bound(&self) -> Option<RankBound> {
        self.bounds().filter(|bound| !(self.unconditional && bound.assumes_grh())).min()
    }

    /// That of the given curve, once its descent is done.
    pub(super) fn own_schedule(&mut self) -> Option<&mut Box<dyn Schedule>> {
        self.schedules.first_mut().map(|(_, schedule)| schedule)
    }

    /// How many generators are worth looking for. A hypothesis may always steer.
    fn gap(&self, basis: &Basis) -> usize {
        self.bounds().min().map_or(usize::MAX, |bound| bound.value().saturating_sub(basis.len()))
    }

    fn add(&mut self, relative: Relative, log: &mut Log, budget: &Budget) -> Result<(), Limit> {
        let schedule: Box<dyn Schedule> =
            match self.root.as_ref().map(|root| relative.receive(root)).transpose()? {
                None => Box::new(FieldSchedule::new(&relative.curve, log, budget)?),
                Some(CurvePoint::Affine(x, _)) => {
                    Box::new(IsogenySchedule::new(&relative.curve, &x, self.method, log, budget)?)
                }
                Some(CurvePoint::Infinity) => {
                    return Err(Limit::Fault("an odd isogeny keeps a point of order 2"));
                }
            };
        self.schedules.push((relative, schedule));
        Ok(())
    }

    fn rests_on_grh(&self) -> bool {
        self.bounds().min().is_some_and(RankBound::assumes_grh)
    }

    /// Tries to prove the best bound without GRH: by the L-series if that takes at most `allowance`. If the caller
    /// allows no hypothesis, then at any cost, by the cheaper method first.
    fn remove_hypothesis(
        &mut self,
        allowance: f64,
        basis: &Basis,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let best = self.schedules.iter().position_min_by_key(|(_, schedule)| schedule.bound());
        let Some(best) = best.filter(|_| self.rests_on_grh()) else { return Ok(()) };
        let rival = if self.unconditional { self.schedules[best].1.work_without_hypothesis() } else { 0.0 };
        self.try_l_series(allowance.max(rival), basis, log, budget)?;
        if self.unconditional && self.rests_on_grh() {
            self.schedules[best].1.remove_hypothesis()?;
        }
        Ok(())
    }

    /// Adds points to `basis` until it has `wanted` or the bounds on the rank meet.
    ///
    /// The quick rounds ignore the points that it starts with. Those may span a group of any index, and the
    /// small generators that they would hide enlarge it at once.
    pub(super) fn search(
        &mut self,
        basis: &mut Basis,
        wanted: usize,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<(), Limit> {
        self.add(Relative::itself(&basis.curve), log, budget)?;
        let budget = &budget.clone().with_factors(self.schedules[0].1.bad_primes().to_vec());
        let (mut round, mut index, mut reaches) = (0, 0, Vec::new());
        let has_known = basis.len() > 0;
        while (basis.len() < wanted && self.gap(basis) > 0) || (has_known && round < HARD_ROUND) {
            if index == self.schedules.len() {
                self.end_round(std::mem::take(&mut reaches), basis, budget);
                self.spent += self.work_of(round);
                (round, index) = (round + 1, 0);
                if self.is_quick
                    && round >= HARD_ROUND
                    && self.gap(basis) > 0
                    && self.spent + self.work_of(round) > QUICK_WORK
                {
                    return Err(Limit::Search("a quick search did not settle the rank".into()));
                }
                self.use_series(round, basis, log, budget)?;
                if round == HARD_ROUND {
                    self.begin_hard_rounds(basis, log, budget)?;
                }
                continue;
            }
            // The pairing is alternating, so it can lower the bound only by an even number.
            let may_gain = round > 0 && self.gap(basis) >= 2;
            let own_round = self.round_of(index, round, basis);
            let schedule = &mut self.schedules[index].1;
            if (may_gain || round >= HARD_ROUND) && schedule.pair_next(log)? {
                continue;
            }
            match schedule.round(own_round, log)? {
                Round::Found(point) => {
                    self.share(Some(index), self.schedules[index].0.send(&point)?, basis, budget)?
                }
                Round::Searched(reached) => {
                    ensure(!reached.is_empty() || self.gap(basis) == 0, "a gap leaves a covering open")?;
                    reaches.extend(reached);
                    index += 1;
                }
            }
        }
        if self.rests_on_grh() && round < HARD_ROUND {
            self.try_three_isogeny(basis, log, budget)?;
        }
        self.remove_hypothesis(self.spent.max(SHORT_SUM), basis, log, budget)
    }

    fn try_three_isogeny(&mut self, basis: &Basis, log: &mut Log, budget: &Budget) -> Result<(), Limit> {
        self.further_bounds.extend(three_isogeny::bound(&basis.curve, log, budget)?);
        Ok(())
    }

    fn begin_hard_rounds(&mut self, basis: &mut Basis, log: &mut Log, budget: &Budget) -> Result<(), Limit> {
        // Known points lead here with no gap, and the bound may still rest on GRH.
        if self.gap(basis) > 0 || self.rests_on_grh() {
            self.try_three_isogeny(basis, log, budget)?;
        }
        if self.gap(basis) == 0 {
            return Ok(());
        }
        for relative in if self.method == Method::Auto {
            self.schedules[0].0.others(Degrees::Odd, budget)?
        } else {
            Vec::new()
        } {
            log.note(|| format!("an isogeny of odd degree leads to {}", relative.curve));
            self.add(relative, log, budget)?;
        }
        // The search may now take all the time that is left.
        self.remove_hypothesis(0.0, basis, log, budget)?;
        // A double would explain no covering.
        basis.saturate(2, budget)?;
        for (relative, schedule) in &mut self.schedules {
            basis.points().iter().try_for_each(|point| schedule.learn(&relative.receive(point)?))?;
        }
        Ok(())
    }

    fn series(&mut self, basis: &Basis, budget: &Budget) -> Result<&mut SeriesSchedule, Limit> {
        Ok(match self.series.take() {
            Some(series) => self.series.insert(series),
            None => self.series.insert(SeriesSchedule::new(&basis.curve, budget)?),
        })
    }

    /// Tries to prove rank 0 or 1 by the L-series, if that takes at most `allowance`.
    fn try_l_series(
        &mut self,
        allowance: f64,
        basis: &Basis,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<(), Limit> {
        if basis.len() <= 1 && least_work(self.schedules[0].1.bad_primes()) <= allowance {
            let bound = self.series(basis, budget)?.bound(allowance, log, budget)?;
            self.further_bounds.extend(bound);
        }
        Ok(())
    }

    /// The steps before a round that the work up to its end pays for.
    fn use_series(
        &mut self,
        round: i32,
        basis: &mut Basis,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let paid = self.spent + self.work_of(round);
        // The pairing leaves a gap for ever where Sha has elements of order 4.
        if round >= PAIRED_ROUND && self.gap(basis) >= 2 {
            self.try_l_series(paid, basis, log, budget)?;
        }
        if round < HARD_ROUND || self.gap(basis) != 1 {
            return Ok(());
        }
        let may_use_heegner = self.method == Method::Auto && basis.len() == 0;
        let allowance =
            (paid * PREDICTION_SHARE).max(if may_use_heegner { SHORT_SUM.min(paid / 2.0) } else { 0.0 });
        self.series(basis, budget)?.predict(basis, allowance, log, budget)?;
        if self.rests_on_grh() {
            self.try_l_series(allowance, basis, log, budget)?;
        }
        let may_run_ahead = !self.is_quick;
        if may_use_heegner
            && let Some(point) = self.series(basis, budget)?.point(paid, may_run_ahead, log, budget)?
        {
            self.share(None, point, basis, budget)?;
        }
        Ok(())
    }

    /// About the nanoseconds of a round on the coverings that were last open.
    fn work_of(&self, round: i32) -> f64 {
        CoveringSearch::work(round) * LATTICE_TIME * self.reaches.len().max(1) as f64
    }

    /// The round that one curve is in. It lags if the generator should be smaller on another. That is a guess, since
    /// the prediction includes the order of Sha.
    fn round_of(&self, index: usize, round: i32, basis: &Basis) -> i32 {
        let height = |(relative, _): &(Relative, _)| self.series.as_ref()?.height_on(&relative.curve, basis);
        let least = self.schedules.iter().filter_map(height).fold(f64::INFINITY, f64::min);
        round - i32::from(height(&self.schedules[index]).is_some_and(|height| height > 2.0 * least))
    }

    /// What is predicted, if exactly one generator is missing.
    pub(super) fn forecast(&self, basis: &Basis) -> Option<Forecast> {
        self.series.as_ref().filter(|_| self.gap(basis) == 1)?.forecast(basis, self.method == Method::Auto)
    }

    fn end_round(&mut self, reaches: Vec<Reach>, basis: &Basis, budget: &Budget) {
        self.reaches = reaches.into_iter().sorted_by(|a, b| a.height.total_cmp(&b.height)).collect();
        let (lower, height) = (basis.len(), self.reaches.first().map_or(0.0, |reach| reach.height));
        budget.report(|| {
            format!("rank {lower} to {}, searched to height {height:.0}", lower + self.gap(basis))
        });
    }

    /// Gives a point of the given curve to the basis, and to every schedule but the one that found it.
    fn share(
        &mut self,
        finder: Option<usize>,
        point: CurvePoint<Integer>,
        basis: &mut Basis,
        budget: &Budget,
    ) -> Result<(), Limit> {
        basis.push(point.clone(), &budget.with_grace())?;
        let mut others = self.schedules.iter_mut().enumerate().filter(|(index, _)| Some(*index) != finder);
        others.try_for_each(|(_, (relative, schedule))| schedule.learn(&relative.receive(&point)?))
    }
}
