//! The search for generators, in rounds over every isogenous curve.

use itertools::Itertools;
use malachite::Integer;

use super::isogeny_schedule::IsogenySchedule;
use super::schedule::{Reach, Round, Schedule};
use crate::budget::{Budget, Limit, ensure};
use crate::descent::log::Log;
use crate::descent::rank_bound::RankBound;
use crate::descent::two_isogeny::open::{Method, OpenCoverings};
use crate::elliptic::CurvePoint;
use crate::elliptic::basis::Basis;
use crate::elliptic::odd_isogeny::Relative;

/// From this round on the Cassels–Tate pairing is used, and curves with an isogeny of odd degree join in.
/// Easy curves are done before, and pay for neither.
const HARD_ROUND: i32 = 3;

pub(super) struct Rounds {
    /// A point of order 2 on the given curve.
    root: CurvePoint<Integer>,
    method: Method,
    /// The given curve comes first.
    schedules: Vec<(Relative, Box<dyn Schedule>)>,
    /// How far the last whole round went, by rising height.
    pub reaches: Vec<Reach>,
}

impl Rounds {
    pub(super) fn new(root: CurvePoint<Integer>, method: Method) -> Self {
        Self { root, method, schedules: Vec::new(), reaches: Vec::new() }
    }

    /// The best that any descent has proved.
    pub(super) fn bound(&self) -> Option<RankBound> {
        self.schedules.iter().map(|(_, schedule)| schedule.bound()).min()
    }

    /// That of the given curve, once its descent is done.
    pub(super) fn own_schedule(&self) -> Option<&dyn Schedule> {
        self.schedules.first().map(|(_, schedule)| schedule.as_ref())
    }

    /// How many generators may be missing.
    fn gap(&self, basis: &Basis) -> usize {
        self.bound().map_or(usize::MAX, |bound| bound.value().saturating_sub(basis.len()))
    }

    fn add(&mut self, relative: Relative, log: &mut Log, budget: &Budget) -> Result<(), Limit> {
        let CurvePoint::Affine(x, _) = relative.receive(&self.root)? else {
            return Err(Limit::Fault("an isogeny of odd degree keeps a point of order 2"));
        };
        let open = OpenCoverings::new(&relative.curve, &x, self.method, log, budget)?;
        self.schedules.push((relative, Box::new(IsogenySchedule::new(open, budget))));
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
                (round, index) = (round + 1, 0);
                if round == HARD_ROUND {
                    self.begin_hard_rounds(basis, log, budget)?;
                    continue;
                }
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
        Ok(())
    }

    fn begin_hard_rounds(&mut self, basis: &mut Basis, log: &mut Log, budget: &Budget) -> Result<(), Limit> {
        if self.gap(basis) == 0 {
            return Ok(());
        }
        for relative in
            if self.method == Method::Auto { self.schedules[0].0.others(budget)? } else { Vec::new() }
        {
            log.note(|| format!("an isogeny of odd degree leads to {}", relative.curve));
            self.add(relative, log, budget)?;
        }
        // A double would explain no covering.
        basis.saturate(2, budget)?;
        for (relative, schedule) in &mut self.schedules {
            basis.points().iter().try_for_each(|point| schedule.learn(&relative.receive(point)?))?;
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
