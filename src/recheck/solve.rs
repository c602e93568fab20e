//! Rechecks the solutions of a system, and the maps that give the others.
//!
//! That there are no others has no short witness, so for that the system is solved again.

use std::collections::HashSet;

use itertools::Itertools;
use serde_json::Value as Json;

use super::claims::{Claims, NOT_A_SOLUTION, Status};
use super::nonzero;
use super::verdict::{Check, demand, in_field, refuted};
use crate::base::Base;
use crate::budget::Limit;
use crate::elliptic::CurvePoint;
use crate::error::Error;
use crate::poly::multi::MultiPoly;
use crate::solve::base::SolveBase;
use crate::solve::case::Solutions;
use crate::solve::system::{MAX_SOLUTIONS, SolveOptions, System};
use crate::text::algebra::{Algebra, Map, are_forms};
use crate::text::problem::{Name, Naming, Source};
use crate::text::read::{self, Reader, Room};
use crate::variety::Space;
use crate::variety::point::Point;

/// The fields that describe a case.
const OF_A_CASE: [&str; 7] =
    ["parametrization", "curve", "curve_variables", "from_curve", "generators", "torsion", "rank"];

pub(super) fn check<R: SolveBase>(claims: &mut Claims) -> Check {
    let naming = Naming { variables: Some(claims.variables.clone()), parameter: claims.read.parameter };
    let source = Source::of_unknowns(claims.input, &naming)?.within(claims.budget);
    let problem = source.with_denominators().problem::<R>()?;
    let system = System::in_space(problem.equations, problem.nonzero, problem.space)?;
    claims.expect_space(system.space())?;
    nonzero::check(claims, system.nonzero())?;
    let positive = truth(claims, "positive")?;
    let listed = check_solutions(claims, &system, positive)?;
    demand(
        "status",
        (claims.status == Status::None) == listed.is_empty() || claims.status == Status::Unknown,
        "it does not fit the solutions",
    )?;

    let first = OF_A_CASE
        .iter()
        .map(|&key| Ok((key, claims.take(key)?.unwrap_or_default())))
        .collect::<Check<Json>>()?;
    for key in check_maps(&first, &system, &claims.variables, claims.read)? {
        claims.confirm(key, true, "")?;
    }
    let (variables, reader) = (claims.variables.clone(), claims.read);
    let mut count = 0;
    claims
        .for_each("other_cases", |case| check_maps(&case, &system, &variables, reader).map(|_| count += 1))?;
    if count > 0 {
        claims.skip("other_cases", "their maps hold, and the rest of them is not checked");
    }
    if !first["rank"].is_null() {
        claims.skip("rank", "`conica points` on the curve proves the rank and the torsion again");
    }

    let (is_complete, assumes) = (truth(claims, "complete")?, claims.take("assumes")?);
    let obstruction = claims.if_status("obstruction", Status::None)?;
    if !is_complete && obstruction.is_none() {
        return Ok(());
    }
    demand("obstruction", obstruction.is_none() || listed.is_empty(), "there is a solution")?;
    let options = SolveOptions { count: Some((listed.len() + 1).min(MAX_SOLUTIONS)), positive };
    let fresh = system.solve(None, &options, claims.budget)?;
    check_completeness(claims, &listed, &fresh, assumes.as_ref())?;
    if let Some(stored) = obstruction {
        let is_same =
            fresh.obstruction.is_some() && claims.read.obstruction(&stored).ok() == fresh.obstruction;
        claims.confirm_or_skip("obstruction", is_same, "the system, solved again, gives another reason")?;
    }
    Ok(())
}

/// A field that is false if it is missing.
fn truth(claims: &mut Claims, key: &str) -> Check<bool> {
    claims
        .take(key)?
        .map_or(Ok(false), |value| value.as_bool().ok_or_else(|| refuted(key, "expected true or false")))
}

fn check_solutions<R: Base>(
    claims: &mut Claims,
    system: &System<R>,
    positive: bool,
) -> Check<HashSet<Point<R>>> {
    let (reader, algebra, mut listed) = (claims.read, Algebra::free(claims.budget), HashSet::new());
    claims.expect("solutions", Status::Solved)?;
    let is_given = claims.for_each("solutions", |stored| {
        let point = Reader { room: &Room::new(), ..reader }.point::<R>(&stored, system.space())?;
        let is_positive = |x: &R| !x.is_negative() && !x.is_zero();
        let fault = if point.projective != system.space().projective
            || !lands_on(&algebra, &Map::to_point(&point), system)?
        {
            NOT_A_SOLUTION
        } else if positive
            && (R::parameter().is_some()
                || !reader.vector::<R>(&stored)?.iter().all(|x| is_positive(x.numerator())))
        {
            "one is not positive"
        } else if listed.len() > MAX_SOLUTIONS || !listed.insert(point) {
            "one is listed twice, or there are too many"
        } else {
            return Ok(());
        };
        Err(Error::invalid(fault).into())
    })?;
    if is_given {
        claims.confirm("solutions", true, "")?;
    }
    Ok(listed)
}

/// Whether the equations hold on the image of a map, and no denominator vanishes on all of it.
fn lands_on<R: Base>(algebra: &Algebra<R>, map: &Map<R>, system: &System<R>) -> Result<bool, Limit> {
    Ok(algebra.satisfies(map, system.equations())? && nonzero::avoids(map, system.nonzero(), algebra)?)
}

/// Checks the maps of a case, and names the fields that hold.
fn check_maps<R: Base>(
    case: &Json,
    system: &System<R>,
    variables: &[Name],
    reader: Reader,
) -> Check<Vec<&'static str>> {
    let mut checked = Vec::new();
    if !case["parametrization"].is_null() {
        check_parametrization(&case["parametrization"], system, variables, reader)
            .map_err(in_field("parametrization"))?;
        checked.push("parametrization");
    }
    if OF_A_CASE[1..].iter().any(|&key| !case[key].is_null()) {
        let curve = reader.curve::<R>(&case["curve"]).map_err(in_field("curve"))?;
        let names = read::names(&case["curve_variables"]).map_err(in_field("curve_variables"))?;
        let map = Map::<R>::read(&case["from_curve"], variables.len(), &names, reader)
            .map_err(in_field("from_curve"))?;
        let algebra = Algebra::modulo(&curve.equation(), 1, reader.budget).map_err(in_field("curve"))?;
        demand("from_curve", lands_on(&algebra, &map, system)?, "it does not give solutions")?;
        let plane = Space::standard::<R>(2, false);
        let generators = reader.points::<R>(&case["generators"], &plane).map_err(in_field("generators"))?;
        let is_on = |point: &Point<R>| {
            CurvePoint::of_vector(&point.homogeneous).is_some_and(|point| curve.contains(&point))
        };
        demand("generators", generators.iter().all(is_on), "one is not on the curve")?;
        checked.extend(["curve", "from_curve"]);
    }
    Ok(checked)
}

/// The map gives solutions, and has a left inverse.
fn check_parametrization<R: Base>(
    chart: &Json,
    system: &System<R>,
    variables: &[Name],
    reader: Reader,
) -> Check {
    let (algebra, projective) = (Algebra::free(reader.budget), system.space().projective);
    let parameters = read::names(&chart["parameters"]).map_err(in_field("parameters"))?;
    let map = Map::<R>::read(&chart["map"], variables.len(), &parameters, reader).map_err(in_field("map"))?;
    let inverse = Map::<R>::read(&chart["inverse"], parameters.len(), variables, reader)
        .map_err(in_field("inverse"))?;
    let is_homogeneous = |map: &Map<R>| are_forms(map.numerators()) && map.denominator().degree() == 0;
    demand("map", !projective || is_homogeneous(&map) && is_homogeneous(&inverse), "it is not homogeneous")?;
    demand("map", lands_on(&algebra, &map, system)?, "it does not give solutions")?;
    let back: &[MultiPoly<R>] = if projective { inverse.numerators() } else { &inverse.0 };
    demand("inverse", algebra.is_inverse(back, &map, projective)?, "it does not undo the map")?;
    demand(
        "centre",
        chart["centre"].is_null() && chart["misses"].is_null(),
        "a system's parametrization has none",
    )
}

fn check_completeness<R: Base>(
    claims: &mut Claims,
    listed: &HashSet<Point<R>>,
    fresh: &Solutions<R>,
    assumes: Option<&Json>,
) -> Check {
    if let Some(point) = fresh.points.iter().find(|point| !listed.contains(point)) {
        return Err(refuted("complete", &format!("there is the solution {:.200}", point.to_string())));
    }
    let named = assumes.and_then(Json::as_array).into_iter().flatten().filter_map(Json::as_str).collect_vec();
    let is_covered =
        fresh.assumes().iter().all(|hypothesis| named.contains(&hypothesis.to_string().as_str()));
    claims.confirm_or_skip(
        "complete",
        fresh.is_complete && is_covered,
        "solving the system again did not prove it",
    )
}
