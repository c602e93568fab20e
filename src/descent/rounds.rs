//! The search for generators, in rounds over every isogenous curve.

use itertools::Itertools;
use malachite::Integer;

use super::hunt::Reach;
use super::log::Log;
use super::schedule::{Round, Schedule};
use super::{Descent, Method};
use crate::budget::{Budget, Limit};
use crate::elliptic::CurvePoint;
use crate::elliptic::basis::Basis;
use crate::elliptic::odd_isogeny::Relative;

/// From this round on the Cassels–Tate pairing is used, and curves with an isogeny of odd degree join in.
/// Easy curves are done before, and pay for neither.
const HARD_ROUND: i32 = 3;

/// How many coverings a report names.
const NAMED: usize = 4;

pub(crate) struct Rounds {
    /// The given curve comes first.
    schedules: Vec<(Relative, Schedule)>,
    method: Method,
    /// A proved bound on the rank.
    pub upper: usize,
    /// How far the last whole round went, by rising height.
    reaches: Vec<Reach>,
}

impl Rounds {
    /// `root` is a point of order 2 on the curve of `basis`.
    pub(crate) fn new(
        basis: &Basis,
        root: &CurvePoint<Integer>,
        method: Method,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut rounds = Self { schedules: Vec::new(), method, upper: usize::MAX, reaches: Vec::new() };
        rounds.add(Relative::itself(&basis.curve), root, basis, log, budget)?;
        Ok(rounds)
    }

    pub(crate) fn descent(&self) -> &Descent {
        &self.schedules[0].1.descent
    }

    fn add(
        &mut self,
        relative: Relative,
        root: &CurvePoint<Integer>,
        basis: &Basis,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let CurvePoint::Affine(x, _) = relative.receive(root)? else { return Err(Limit::Unverified) };
        let mut schedule =
            Schedule::new(Descent::new(&relative.curve, &x, log, budget)?, self.method, budget)?;
        basis.points.iter().try_for_each(|point| schedule.learn(&relative.receive(point)?))?;
        self.upper = self.upper.min(schedule.descent.upper);
        self.schedules.push((relative, schedule));
        Ok(())
    }

    /// Adds points to `basis` until it has `wanted` or the bounds on the rank meet.
    pub(crate) fn search(
        &mut self,
        basis: &mut Basis,
        root: &CurvePoint<Integer>,
        wanted: usize,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let budget = &self.descent().informed(budget);
        self.run(basis, root, wanted, log, budget).map_err(|limit| match (&limit, self.report()) {
            (Limit::Time | Limit::Interrupted, Some(report)) => Limit::Search(format!("{limit}; {report}")),
            _ => limit,
        })
    }

    fn report(&self) -> Option<String> {
        let line = |reach: &Reach| {
            format!(
                "{} up to coordinates of {:.0e} (height about {:.0})",
                reach.coverings, reach.radius, reach.height
            )
        };
        let rest = self.reaches.len().saturating_sub(NAMED);
        let rest = (rest > 0).then(|| format!("{rest} more up to no less a height"));
        let list = self.reaches.iter().take(NAMED).map(line).chain(rest).join(", nor on ");
        (!list.is_empty()).then(|| format!("no point was found on {list}"))
    }

    fn run(
        &mut self,
        basis: &mut Basis,
        root: &CurvePoint<Integer>,
        wanted: usize,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let (mut round, mut index, mut reaches) = (0, 0, Vec::new());
        while basis.points.len() < wanted.min(self.upper) {
            if index == self.schedules.len() {
                self.reaches =
                    reaches.drain(..).sorted_by(|a: &Reach, b| a.height.total_cmp(&b.height)).collect();
                let height = self.reaches.first().map_or(0.0, |reach| reach.height);
                budget.report(|| {
                    format!("rank {} to {}, searched to height {height:.0}", basis.points.len(), self.upper)
                });
                (round, index) = (round + 1, 0);
                if round == HARD_ROUND && self.method == Method::Auto {
                    for relative in self.schedules[0].0.others(budget)? {
                        log.note(|| format!("an isogeny of odd degree leads to {}", relative.curve));
                        self.add(relative, root, basis, log, budget)?;
                    }
                }
            }
            let (relative, schedule) = &mut self.schedules[index];
            // The pairing is alternating, so it can lower the bound only by an even number.
            let has_gap = round > 0 && self.upper >= basis.points.len() + 2;
            if (has_gap || round >= HARD_ROUND)
                && let Some(upper) = schedule.pair_next(log)?
            {
                self.upper = self.upper.min(upper);
                continue;
            }
            match schedule.round(round, log)? {
                Round::Found(point) => {
                    let point = relative.send(&point)?;
                    basis.push(point.clone(), &budget.with_grace())?;
                    let mut others =
                        self.schedules.iter_mut().enumerate().filter(|(other, _)| *other != index);
                    others.try_for_each(|(_, (relative, schedule))| {
                        schedule.learn(&relative.receive(&point)?)
                    })?;
                }
                Round::Searched(reached) if reached.is_empty() => self.upper = basis.points.len(),
                Round::Searched(reached) => {
                    reaches.extend(reached);
                    index += 1;
                }
            }
        }
        Ok(())
    }
}
