//! The integer points of a curve of genus one, from its group of rational points.
//!
//! The list is proved complete on a Weierstrass equation with a proved basis, and on any model that has finitely
//! many rational points.

mod ellipsoid;
mod logarithms;
mod scaling;
pub(crate) mod scan;
mod span;

use std::collections::HashSet;

use itertools::Itertools;
use malachite::Integer;

use super::options::IntegralSearch;
use super::plane::Pair;
use super::points::IntegralPoints;
use crate::budget::{Budget, Limit, ensure};
use crate::curve::plane::PlaneCurve;
use crate::elliptic::CurvePoint;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::genus_one::GenusOneCurve;
use crate::genus_one::map::Model;
use crate::mordell_weil::group::{Hypothesis, MordellWeil};
use crate::mordell_weil::options::PointSearch;
use crate::outcome::Outcome;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::variety::point::Point;
use scaling::Scaling;
use scan::scan;
use span::Span;

/// Without a proof, about these many small combinations of the generators are tried in turn.
const COMBINATIONS: [f64; 3] = [60.0, 500.0, 4000.0];
/// None of those has a height above this plus four times the greatest of a generator.
const SMALL_HEIGHT: f64 = 100.0;

/// The integer point of the curve that a point of the minimal model stands for, if any.
type Pullback<'a> = &'a dyn Fn(&CurvePoint<Integer>) -> Result<Option<Pair>, Limit>;

/// A search in progress. Its methods succeed only if they prove that no point is missing.
struct Finder<'a> {
    curve: &'a GenusOneCurve<Integer>,
    equation: MultiPoly<Integer>,
    search: &'a IntegralSearch,
    points: HashSet<Pair>,
    /// Where the points have been looked for, in words.
    covered: Vec<String>,
}

/// The integer points of an affine plane curve.
pub(super) fn integer_points(
    curve: &GenusOneCurve<Integer>,
    search: &IntegralSearch,
    budget: &Budget,
) -> Result<IntegralPoints, Error> {
    let equation = curve.polynomials().swap_remove(0);
    let mut finder = Finder { curve, equation, search, points: HashSet::new(), covered: Vec::new() };
    let proof = match Scaling::new(&finder.equation, budget) {
        Ok(Some(scaling)) => finder.on_weierstrass_equation(&scaling, budget),
        Ok(None) => finder.on_other_model(budget),
        Err(limit) => Err(limit.into()),
    };
    // Siegel's theorem.
    let mut found = IntegralPoints { finite: Some(true), ..IntegralPoints::default() };
    match proof {
        Ok(assumes) => found.assumes = assumes,
        Err(Error::Limit(limit)) if !limit.is_fault() => {
            unless_fault(finder.scan(&budget.with_grace()))?;
            found.covered = Some(finder.covered.join("; ")).filter(|words| !words.is_empty());
            found.limit = Some(limit);
        }
        Err(error) => return Err(error),
    }
    ensure(
        finder.points.iter().all(|point| finder.equation.at(point).is_zero()),
        "the points lie on the curve",
    )?;
    found.points.extend(finder.points);
    found.sort();
    if found.points.len() as u64 > search.max_points {
        let count = found.points.len();
        found.points.truncate(search.max_points as usize);
        found.covered =
            Some(format!("the {} smallest of the {count} points that were found", search.max_points));
        found.limit = Some(Limit::Search(format!("there are more than {} points", search.max_points)));
    }
    Ok(found)
}

/// Lets a search that proves nothing end at a limit.
fn unless_fault(result: Result<(), Limit>) -> Result<(), Limit> {
    result.or_else(|limit| if limit.is_fault() { Err(limit) } else { Ok(()) })
}

/// The span of a group's points, in words.
fn span_in_words(group: &MordellWeil) -> String {
    match group.generators.len() {
        0 => "the torsion points".into(),
        1 => "the combinations of the torsion and 1 generator".into(),
        count => format!("the combinations of the torsion and {count} generators"),
    }
}

impl Finder<'_> {
    fn on_weierstrass_equation(
        &mut self,
        scaling: &Scaling,
        budget: &Budget,
    ) -> Result<Vec<Hypothesis>, Error> {
        let (minimal, denominator) = (&scaling.minimal, &scaling.denominator);
        // A point that is small here may be large on the minimal model.
        let small = if denominator.is_one() { Vec::new() } else { self.curve.small_points(budget)? };
        let affine = small.iter().filter(|point| !point.projective);
        let known = affine.map(|point| scaling.image(&point.coordinates())).collect();
        let group = minimal.points(&PointSearch { prove_basis: true, ..self.options(known) }, budget)?;

        let pull_back = |point: &CurvePoint<Integer>| Ok(scaling.integer_point(point));
        let grace = budget.with_grace();
        let span = Span::new(minimal, &group, &grace)?;
        let mut keep = |point: &CurvePoint<Integer>| pull_back(point).map(|pair| self.points.extend(pair));
        match span.visit_integral(denominator, &grace, &mut keep) {
            Ok(()) if group.has_basis() => Ok(group.assumes),
            Ok(()) => {
                self.covered.push(span_in_words(&group));
                let unproved = || Limit::Search("the generators are not proved to be a basis".into());
                Err(group.limit.or(budget.check().err()).unwrap_or_else(unproved).into())
            }
            Err(limit) => {
                unless_fault(self.small_combinations(&span, &group, &pull_back, &budget.with_grace()))?;
                Err(limit.into())
            }
        }
    }

    fn on_other_model(&mut self, budget: &Budget) -> Result<Vec<Hypothesis>, Error> {
        // The group sees only the normalisation, and a singular point need not have a rational branch.
        if self.curve.is_singular() {
            let plane = PlaneCurve::new(&self.equation, self.curve.space().clone())?;
            self.points.extend(plane.singular_points(budget)?.iter().filter_map(integer_coordinates));
        }
        let origin = match self.curve.solve(budget) {
            Outcome::Solved(origin) => origin,
            Outcome::None(_) => return Ok(Vec::new()),
            Outcome::Unknown(limit) => return Err(limit.into()),
        };
        let map = self.curve.to_weierstrass(&origin, Model::Minimal, budget)?;
        let known = self.curve.small_points(budget)?.iter().map(|point| map.map(point)).try_collect()?;
        let group = map.curve().points(&self.options(known), budget)?;

        // `unmap` reaches every rational branch, even where its formulas are not defined.
        let pull_back = |point: &CurvePoint<Integer>| match map.unmap(point) {
            Ok(point) => Ok(integer_coordinates(&point)),
            Err(Error::Limit(limit)) => Err(limit),
            Err(_) => Err(Limit::Fault("a combination of points lies on the curve")),
        };
        if group.generators.is_empty() {
            for point in &group.torsion.points {
                self.points.extend(pull_back(point)?);
            }
            if group.has_basis() {
                return Ok(group.assumes);
            }
            self.covered.push(span_in_words(&group));
        } else {
            let grace = budget.with_grace();
            unless_fault(self.small_combinations(
                &Span::new(map.curve(), &group, &grace)?,
                &group,
                &pull_back,
                &grace,
            ))?;
        }
        let reason =
            "the rank is positive, and then only a Weierstrass equation has its list proved complete";
        let limit = if group.generators.is_empty() { group.limit } else { None };
        Err(limit.unwrap_or_else(|| Limit::Search(reason.into())).into())
    }

    fn options(&self, known: Vec<CurvePoint<Integer>>) -> PointSearch {
        PointSearch { known, unconditional: self.search.unconditional, ..PointSearch::default() }
    }

    fn small_combinations(
        &mut self,
        span: &Span,
        group: &MordellWeil,
        pull_back: Pullback,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let greatest = SMALL_HEIGHT + 4.0 * group.heights.iter().copied().fold(0.0, f64::max);
        let heights = COMBINATIONS.map(|count| span.height_for(count).min(greatest).ceil() as u64);
        let place = self.covered.len();
        for height in heights.into_iter().dedup() {
            span.visit_below(height, budget, &mut |point| {
                pull_back(point).map(|pair| self.points.extend(pair))
            })?;
            self.covered.truncate(place);
            self.covered.push(format!("{} up to canonical height {height}", span_in_words(group)));
        }
        Ok(())
    }

    fn scan(&mut self, budget: &Budget) -> Result<(), Limit> {
        let scan = scan(&self.equation, budget)?;
        self.points.extend(scan.points);
        self.covered.push(format!(
            "every {} up to {} in size",
            self.curve.space().variables[scan.variable],
            scan.bound
        ));
        Ok(())
    }
}

fn integer_coordinates(point: &Point<Integer>) -> Option<Pair> {
    let integer = |c: Fraction<Integer>| c.denominator().is_one().then(|| c.numerator().clone());
    let coordinates = (!point.projective).then(|| point.coordinates())?;
    coordinates.into_iter().map(integer).collect::<Option<Vec<_>>>()?.try_into().ok()
}
