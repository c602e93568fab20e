//! The search for generators, in rounds over every isogenous curve.

use itertools::Itertools;
use malachite::Integer;

use super::covering_search::CoveringSearch;
use super::field_schedule::FieldSchedule;
use super::isogeny_schedule::IsogenySchedule;
use super::options::PointSearch;
use super::schedule::{Reach, Round, Schedule};
use crate::analytic::l_series::LSeries;
use crate::budget::{Budget, Limit, ensure};
use crate::descent::log::Log;
use crate::descent::rank_bound::RankBound;
use crate::descent::three_isogeny;
use crate::descent::two_isogeny::open::{Method, OpenCoverings};
use crate::elliptic::CurvePoint;
use crate::elliptic::basis::Basis;
use crate::elliptic::odd_isogeny::Relative;

/// By this round a gap of 2 or more has been through the Cassels–Tate pairing.
const PAIRED_ROUND: i32 = 2;
/// From this round on the Cassels–Tate pairing is used, and curves with an isogeny of odd degree join in.
/// Easy curves are done before, and pay for neither.
const HARD_ROUND: i32 = 3;

pub(super) struct Rounds {
    /// A point of order 2 on the given curve, if it has one.
    root: Option<CurvePoint<Integer>>,
    method: Method,
    unconditional: bool,
    /// The given curve comes first.
    schedules: Vec<(Relative, Box<dyn Schedule>)>,
    /// Those of the descent by a 3-isogeny and of the L-series, which give no coverings to search.
    further_bounds: Vec<RankBound>,
    /// Once it is needed, the L-series and whether it has been summed.
    series: Option<(LSeries, bool)>,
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
            schedules: Vec::new(),
            further_bounds: Vec::new(),
            series: None,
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
                Some(CurvePoint::Affine(x, _)) => Box::new(IsogenySchedule::new(
                    OpenCoverings::new(&relative.curve, &x, self.method, log, budget)?,
                    budget,
                )),
                Some(CurvePoint::Infinity) => {
                    return Err(Limit::Fault("an odd isogeny keeps a point of order 2"));
                }
            };
        self.schedules.push((relative, schedule));
        Ok(())
    }

    /// If the caller allows no hypothesis, tries to remove it from the best bound.
    fn remove_hypothesis(&mut self) -> Result<(), Limit> {
        if self.bound() == self.bounds().min() {
            return Ok(());
        }
        let best = self.schedules.iter_mut().min_by_key(|(_, schedule)| schedule.bound());
        best.map_or(Ok(()), |(_, schedule)| schedule.remove_hypothesis())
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
                (round, index) = (round + 1, 0);
                if round == HARD_ROUND {
                    self.begin_hard_rounds(basis, log, budget)?;
                }
                if round >= PAIRED_ROUND && self.gap(basis) >= 2 && basis.len() <= 1 {
                    self.try_l_series(round, basis, log, budget)?;
                }
                continue;
            }
            // The pairing is alternating, so it can lower the bound only by an even number.
            let may_gain = round > 0 && self.gap(basis) >= 2;
            let schedule = &mut self.schedules[index].1;
            if (may_gain || round >= HARD_ROUND) && schedule.pair_next(log)? {
                continue;
            }
            match schedule.round(round, log)? {
                Round::Found(point) => self.share(index, &point, basis, budget)?,
                Round::Searched(reached) => {
                    ensure(!reached.is_empty() || self.gap(basis) == 0, "a gap leaves a covering open")?;
                    reaches.extend(reached);
                    index += 1;
                }
            }
        }
        if self.bounds().min().is_some_and(RankBound::assumes_grh) && round < HARD_ROUND {
            self.try_three_isogeny(basis, log, budget)?;
        }
        self.remove_hypothesis()
    }

    fn try_three_isogeny(&mut self, basis: &Basis, log: &mut Log, budget: &Budget) -> Result<(), Limit> {
        self.further_bounds.extend(three_isogeny::bound(&basis.curve, log, budget)?);
        Ok(())
    }

    fn begin_hard_rounds(&mut self, basis: &mut Basis, log: &mut Log, budget: &Budget) -> Result<(), Limit> {
        if self.gap(basis) > 0 {
            self.try_three_isogeny(basis, log, budget)?;
        }
        if self.gap(basis) == 0 {
            return Ok(());
        }
        for relative in
            if self.method == Method::Auto { self.schedules[0].0.others(budget)? } else { Vec::new() }
        {
            log.note(|| format!("an isogeny of odd degree leads to {}", relative.curve));
            self.add(relative, log, budget)?;
        }
        // The search may now take all the time that is left.
        self.remove_hypothesis()?;
        // A double would explain no covering.
        basis.saturate(2, budget)?;
        for (relative, schedule) in &mut self.schedules {
            basis.points().iter().try_for_each(|point| schedule.learn(&relative.receive(point)?))?;
        }
        Ok(())
    }

    /// The pairing leaves a gap for ever where Sha has elements of order 4. The series is summed in the first
    /// round that pays for it, a term costing about as much as a lattice.
    fn try_l_series(
        &mut self,
        round: i32,
        basis: &Basis,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let (series, is_summed) = match &mut self.series {
            Some(known) => known,
            None => self.series.insert((LSeries::new(&basis.curve, budget)?, false)),
        };
        if series.terms() <= CoveringSearch::work(round) && !std::mem::replace(is_summed, true) {
            self.further_bounds.extend(RankBound::by_l_series(series, log, budget)?);
        }
        Ok(())
    }

    fn end_round(&mut self, reaches: Vec<Reach>, basis: &Basis, budget: &Budget) {
        self.reaches = reaches.into_iter().sorted_by(|a, b| a.height.total_cmp(&b.height)).collect();
        let (lower, height) = (basis.len(), self.reaches.first().map_or(0.0, |reach| reach.height));
        budget.report(|| {
            format!("rank {lower} to {}, searched to height {height:.0}", lower + self.gap(basis))
        });
    }

    /// Gives a point that one schedule found to the basis and to all the others.
    fn share(
        &mut self,
        finder: usize,
        point: &CurvePoint<Integer>,
        basis: &mut Basis,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let point = self.schedules[finder].0.send(point)?;
        basis.push(point.clone(), &budget.with_grace())?;
        let mut others = self.schedules.iter_mut().enumerate().filter(|(index, _)| *index != finder);
        others.try_for_each(|(_, (relative, schedule))| schedule.learn(&relative.receive(&point)?))
    }
}
