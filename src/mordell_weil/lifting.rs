//! The points of a quartic, a cubic or two quadrics, from the generators of its Jacobian E.
//!
//! The curve is an n-covering of E, with n = 2, 3 or 4. The image of its rational points is empty or a whole class of
//! E(Q) modulo n. So it has a point exactly if one point of some class lifts to it.

use itertools::Itertools;
use malachite::Integer;

use super::group::MordellWeil;
use super::options::PointSearch;
use crate::budget::{Budget, Limit};
use crate::elliptic::change::ModelChange;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::error::Error;
use crate::genus_one::covering_map::CoveringMap;
use crate::outcome::{Attempt, Obstruction};
use crate::variety::point::Point;

/// Generators whose index has no prime up to this reach every class modulo n.
const SATURATION: u32 = 3;

/// The Jacobian of a covering.
pub(super) struct Jacobian<'a> {
    map: CoveringMap<'a>,
    pub minimal: EllipticCurve<Integer>,
    /// From there to the model that the map goes to.
    change: ModelChange<Integer>,
    budget: &'a Budget,
}

impl<'a> Jacobian<'a> {
    pub(super) fn new(map: CoveringMap<'a>, budget: &'a Budget) -> Result<Self, Limit> {
        let (minimal, change) = map.jacobian.minimized(budget)?;
        Ok(Self { map, minimal, change: change.inverse(), budget })
    }

    /// A point of the covering above the first of these points of the minimal model that has any.
    pub(super) fn first_lift(
        &self,
        points: impl Iterator<Item = Result<CurvePoint<Integer>, Limit>>,
    ) -> Result<Option<Point<Integer>>, Limit> {
        let lifts = points.map(|point| self.map.lift(&self.change.point(&point?), self.budget));
        lifts.filter_map(Result::transpose).next().transpose()
    }

    /// Finds one generator after another, and lifts the classes that they span. If the rank stays open, or rests on a
    /// hypothesis, the result is `None`, and `remarks` say what is known.
    pub(super) fn lift_generators(&self, remarks: &mut Vec<String>) -> Attempt<Option<Point<Integer>>> {
        let mut options = PointSearch { saturate: SATURATION, ..PointSearch::default() };
        loop {
            options.wanted = Some(options.known.len() + 1);
            let group = self.minimal.points(&options, self.budget).map_err(Error::into_limit)?;
            let rank = group.generators.len();
            let is_whole = group.upper_bound == Some(rank) && group.saturated_to >= SATURATION;
            if !is_whole && rank == options.known.len() {
                remarks.extend(open_rank(&group).filter(|_| !options.unconditional));
                return Ok(self.budget.check().map(|()| None)?);
            } else if let Some(point) = self.first_lift(self.classes(&group))? {
                return Ok(Some(point));
            } else if is_whole && group.assumes.is_empty() {
                return Err(
                    if rank == 0 { Obstruction::RankZero } else { Obstruction::NoLift { rank } }.into()
                );
            } else if is_whole {
                remarks.push(format!("under GRH there is no point, for the Jacobian then has rank {rank}"));
                if std::mem::replace(&mut options.unconditional, true) {
                    return Err(Limit::Fault("an unconditional bound assumes nothing").into());
                }
            }
            options.known = group.generators;
        }
    }

    /// A point in each class of the group modulo n, up to sign.
    fn classes(&self, group: &MordellWeil) -> impl Iterator<Item = Result<CurvePoint<Integer>, Limit>> {
        let digits = group.generators.iter().map(|_| [0, 1, -1, 2].into_iter().take(self.map.n));
        let weights = digits.multi_cartesian_product();
        let weights = weights.filter(|weights| weights.iter().find(|&&weight| weight != 0) != Some(&-1));
        weights.cartesian_product(&group.torsion.points).map(|(weights, torsion)| {
            Ok(self
                .minimal
                .add(&self.minimal.combination(&weights, &group.generators, self.budget)?, torsion))
        })
    }
}

/// How far the search on the Jacobian went.
fn open_rank(group: &MordellWeil) -> Option<String> {
    let (lower, upper) = (group.generators.len(), group.upper_bound?);
    let assumes = if group.assumes.is_empty() { "" } else { " under GRH" };
    let reach =
        group.searched.first().map(|reach| format!(", and was searched to height about {:.0}", reach.height));
    Some(format!("the Jacobian has rank from {lower} to {upper}{assumes}{}", reach.unwrap_or_default()))
}
