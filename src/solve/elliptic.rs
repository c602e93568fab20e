//! The solutions on a curve of genus one over Q, from the group of its Weierstrass model.

use itertools::Itertools;
use malachite::Integer;

use super::arcs::{Phase, PositiveArcs};
use super::case::EllipticFamily;
use super::combinations::Combinations;
use super::family::{coordinates, without_denominators};
use super::piece::unknown;
use super::solver::Solver;
use super::split::pseudo_remainder;
use crate::budget::Limit;
use crate::domain::bits;
use crate::elliptic::CurvePoint;
use crate::error::Error;
use crate::genus_one::GenusOneCurve;
use crate::genus_one::base_point::{Nearby, nearby, point_at_infinity};
use crate::genus_one::map::{Model, WeierstrassMap};
use crate::mordell_weil::group::MordellWeil;
use crate::mordell_weil::options::PointSearch;
use crate::outcome::{Failure, Obstruction, Outcome};
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::variety::point::Point;
use crate::variety::{Space, dehomogenize_within};

/// No solution is computed whose coordinates would have many more digits than this.
const MOST_DIGITS: f64 = 1e5;
/// So many combinations of the generators are looked at by their logarithms, and so many may fail exactly.
const MOST_COMBINATIONS: usize = 300_000;
const MOST_FAILURES: usize = 60;

impl Solver<'_, Integer> {
    pub(super) fn on_genus_one(
        &mut self,
        curve: &GenusOneCurve<Integer>,
        singular: &[Point<Integer>],
    ) -> Result<(), Limit> {
        let origin = match self.origin(curve, singular)? {
            Outcome::Solved(origin) => origin,
            Outcome::None(obstruction) => {
                self.case.obstruction = Some(obstruction);
                return self.exhaust(singular);
            }
            Outcome::Unknown(limit) => {
                singular.iter().try_for_each(|point| self.offer(point).map(drop))?;
                return Err(limit);
            }
        };
        let small = curve.small_points(&self.budget).map_err(Error::into_limit)?;
        let mut solutions = 0;
        for point in [&origin].into_iter().chain(singular).chain(&small) {
            solutions += self.offer(point)?;
        }
        let map = curve.to_weierstrass(&origin, Model::Minimal, &self.budget).map_err(Error::into_limit)?;
        if solutions == 0 && self.is_excluded(&map)? {
            (self.case.obstruction, self.case.is_exhausted) = (Some(Obstruction::Elimination), true);
            return Ok(());
        }
        let known = small.iter().filter_map(|point| map.map(point).ok()).collect();
        let search = PointSearch { known, is_quick: !self.is_thorough, ..PointSearch::default() };
        let group = map.curve().points(&search, &self.budget).map_err(Error::into_limit)?;
        (self.case.assumes, self.case.limit) = (group.assumes.clone(), group.limit.clone());

        // What is known of the group is used even if its search took all the time.
        self.budget = self.budget.with_grace();
        self.on_group(&map, group, singular, bits(&origin.homogeneous))
    }

    /// Whether something that must not vanish does so on the whole curve. For a plane curve the factoring has ruled
    /// that out, and a curve on two quadrics lies in no plane.
    fn is_excluded(&self, map: &WeierstrassMap<Integer>) -> Result<bool, Limit> {
        let (piece, budget) = (self.piece, &self.budget);
        let free = piece.others().into_iter().zip((2..).map(unknown));
        let values = piece.values(piece.core().into_iter().zip(map.from_curve.iter().cloned()).chain(free));
        for f in piece.nonzero.iter().filter(|f| piece.equations.len() > 1 && f.degree() > 1) {
            if pseudo_remainder(&f.cleared_at(&values, budget)?, &map.curve().equation(), 1, budget)?
                .is_zero()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn origin(
        &self,
        curve: &GenusOneCurve<Integer>,
        singular: &[Point<Integer>],
    ) -> Result<Outcome<Point<Integer>>, Limit> {
        if let Some(point) = self.known_point()?.filter(|point| !singular.contains(point)) {
            return Ok(Outcome::Solved(point));
        } else if let Some(point) = point_at_infinity(curve, &self.budget)? {
            // It is often a flex, and the maps are then linear.
            return Ok(Outcome::Solved(point));
        } else if self.is_thorough {
            return Ok(curve.solve(&self.budget));
        }
        Ok(match nearby(curve, &self.budget) {
            Ok(Nearby::Point(point)) => Outcome::Solved(point),
            Ok(Nearby::Nothing(reason)) => Outcome::Unknown(Limit::Search(reason)),
            Err(Failure::None(obstruction)) => Outcome::None(obstruction),
            Err(Failure::Unknown(limit)) => Outcome::Unknown(limit),
        })
    }

    fn on_group(
        &mut self,
        map: &WeierstrassMap<Integer>,
        group: MordellWeil,
        singular: &[Point<Integer>],
        origin_bits: u64,
    ) -> Result<(), Limit> {
        let (piece, budget) = (self.piece, &self.budget.clone());
        let image = match piece.covers.is_empty() {
            true => coordinates(piece, &map.from_curve, 2, self.space.projective, budget)?,
            false => None,
        };
        let forms = image.map(|image| without_denominators(&image, budget)).transpose()?;
        if let Some(forms) = &forms {
            let parameters = self.space.parameters(piece.others().len()).variables;
            let variables = [&self.space.capitals()[..2], &parameters].concat();
            self.case.elliptic = Some(EllipticFamily {
                curve: map.curve().clone(),
                group: group.clone(),
                space: Space { variables, parameter: None, projective: false },
                map: dehomogenize_within(forms.clone(), self.space.projective, budget)?,
            });
        }
        if group.upper_bound == Some(0) {
            let torsion: Vec<_> = group
                .torsion
                .points
                .iter()
                .map(|point| map.unmap(point))
                .try_collect()
                .map_err(Error::into_limit)?;
            return self.exhaust(&[&torsion, singular].concat());
        }
        let mut arcs = None;
        if let Some(forms) = forms.filter(|_| self.found.positive) {
            // Any free unknown is 1.
            let values =
                [&MultiPoly::variables::<2>()[..], &vec![MultiPoly::one(); piece.others().len()]].concat();
            let forms: Vec<_> =
                forms.iter().map(|form| form.compose_within(&values, budget)).try_collect()?;
            let arcs = arcs.insert(PositiveArcs::new(map.curve(), &forms, budget)?);
            arcs.ends.iter().try_for_each(|point| self.offer_image(map, point).map(drop))?;
            // The component of 0 has index 2 at most, and the generators are saturated at 2.
            let mut points = group.generators.iter().chain(&group.torsion.points);
            let may_be_on_egg = group.limit.is_some() || points.any(|point| arcs.phase(point).is_on_egg);
            if piece.others().is_empty() && !arcs.can_be_met(may_be_on_egg) {
                self.case.obstruction = Some(Obstruction::NotPositive);
                (self.case.is_exhausted, self.case.limit) = (true, None);
                return Ok(());
            }
        }
        self.walk(map, &group, arcs.as_ref(), origin_bits)?;
        if !piece.covers.is_empty() {
            let reason = "no method applies, and small points of an elliptic curve below this one were tried";
            self.case.limit.get_or_insert(Limit::Search(reason.into()));
        }
        Ok(())
    }

    fn offer_image(
        &mut self,
        map: &WeierstrassMap<Integer>,
        point: &CurvePoint<Integer>,
    ) -> Result<usize, Limit> {
        self.offer(&map.unmap(point).map_err(Error::into_limit)?)
    }

    /// Offers the points of the group by rising height, or only those that seem to be on the `arcs`.
    fn walk(
        &mut self,
        map: &WeierstrassMap<Integer>,
        group: &MordellWeil,
        arcs: Option<&PositiveArcs>,
        origin_bits: u64,
    ) -> Result<(), Limit> {
        let (curve, budget) = (map.curve(), &self.budget.clone());
        let phases = |points: &[CurvePoint<Integer>]| {
            points
                .iter()
                .map(|point| arcs.map_or_else(Phase::default, |arcs| arcs.phase(point)))
                .collect_vec()
        };
        let (generators, torsion) = (phases(&group.generators), phases(&group.torsion.points));
        // On a model of degree d the naive height is about d/2 times the canonical height, from a centre near the origin.
        let degree = self.piece.equations.iter().map(MultiPoly::degree).product::<usize>() as f64;
        let (slack, mut last) = (1.0 + (origin_bits as f64 / degree).sqrt(), f64::INFINITY);
        let (mut solutions, mut failures) = (0, 0);
        for (weights, height) in Combinations::new(curve, &group.generators, budget)?.take(MOST_COMBINATIONS)
        {
            budget.check()?;
            if height.sqrt() > last
                || solutions >= 4 * self.found.target + 20
                || failures > MOST_FAILURES * torsion.len()
            {
                return Ok(());
            }
            let terms = generators.iter().zip(&weights);
            let phase = terms.fold(Phase::default(), |sum, (&generator, &n)| sum.plus_multiple(generator, n));
            let is_wanted =
                |&i: &usize| arcs.is_none_or(|arcs| arcs.seem_to_hold(phase.plus_multiple(torsion[i], 1)));
            let wanted = (0..torsion.len()).filter(is_wanted).collect_vec();
            let digits = height * degree / 2.0 / std::f64::consts::LN_10;
            if wanted.is_empty() {
                continue;
            } else if digits > MOST_DIGITS {
                let reason =
                    format!("the next solution has about {digits:.0} digits, and the limit is {MOST_DIGITS}");
                self.case.limit.get_or_insert(Limit::Search(reason));
                return Ok(());
            }
            let sum = curve.combination(&weights, &group.generators, budget)?;
            for i in wanted {
                budget.check()?;
                match self.offer_image(map, &curve.add(&sum, &group.torsion.points[i]))? {
                    0 => failures += 1,
                    count => solutions += count,
                }
            }
            if solutions >= self.found.target {
                last = last.min(height.sqrt() + slack);
            }
        }
        if !group.generators.is_empty() {
            let reason = format!("{MOST_COMBINATIONS} combinations of the generators were tried");
            self.case.limit.get_or_insert(Limit::Search(reason));
        }
        Ok(())
    }
}
