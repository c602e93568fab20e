//! Rechecks the points that were found on a curve.

use itertools::Itertools;
use malachite::Integer;
use serde_json::Value as Json;

use super::claims::{Claims, ensure, in_field};
use super::quadric::NOT_A_SOLUTION;
use super::{curve, read};
use crate::budget::Limit;
use crate::cli::record::Status;
use crate::elliptic::CurvePoint;
use crate::elliptic::basis::Basis;
use crate::error::Error;
use crate::genus_one::GenusOneCurve;
use crate::mordell_weil::options::MAX_SATURATION;
use crate::ring::Ring;
use crate::text::problem::{Naming, Source};
use crate::variety::point::Point;

/// The relative error allowed in a height or a regulator.
const TOLERANCE: f64 = 1e-9;

fn is_close(stored: &Json, value: f64) -> bool {
    let stored = stored.as_str().and_then(|text| text.parse::<f64>().ok());
    stored.is_some_and(|stored| (stored - value).abs() <= TOLERANCE * value)
}

pub(super) fn search(claims: &mut Claims, naming: &Naming) -> Result<(), Error> {
    let problem = Source::new(&claims.input, naming)?.problem::<Integer>()?;
    ensure("status", claims.status != Status::None, "a search proves nothing beyond its bound")?;
    let Some(points) = claims.if_status("points", Status::Solved)? else { return Ok(()) };
    let points = read::points::<Integer>(&points, &problem.space).map_err(in_field("points"))?;
    // An affine curve's point at infinity satisfies the homogeneous equations.
    let (count, weights) = (problem.space.variables.len(), vec![1; problem.space.variables.len()]);
    let equations = problem.equations.iter().map(|f| f.homogenize(&weights, f.degree(), count)).collect_vec();
    for point in &points {
        claims.budget.check()?;
        let is_allowed = point.projective == problem.space.projective || equations.len() > 1;
        ensure(
            "points",
            is_allowed && equations.iter().all(|f| f.at(&point.homogeneous).is_zero()),
            NOT_A_SOLUTION,
        )?;
    }
    claims.confirm(
        "points",
        points.iter().map(|point| &point.homogeneous).all_unique(),
        "one is listed twice",
    )?;
    claims.check("count", "it is not the number of points", |count| Ok(*count == points.len()))?;
    for key in ["bound", "complete_to"] {
        if claims.take(key).is_some() {
            claims.skip(key, "that these are all the points up to it needs the search again");
        }
    }
    Ok(())
}

pub(super) fn group(claims: &mut Claims, naming: &Naming) -> Result<(), Error> {
    let (problem, budget) = (Source::new(&claims.input, naming)?.problem::<Integer>()?, claims.budget);
    let given = GenusOneCurve::new(&problem.equations, problem.space.clone(), budget)?;
    curve::obstruction(claims, &given, None)?;
    let map = claims.has("origin").then(|| curve::isomorphism(claims, "origin", &given, None)).transpose()?;
    let Some(rank) = claims.if_status("rank", Status::Solved)? else { return Ok(()) };
    let curve = map.as_ref().map(|map| map.curve().clone()).or_else(|| given.as_weierstrass());
    let curve = curve.ok_or_else(|| Error::invalid("origin: the record lacks it"))?;
    let minimal = curve.minimal_model(budget)?;
    let change = curve.isomorphism(&minimal, budget)?.ok_or(Limit::Unverified)?;
    let on_minimal = |point: &Point<Integer>| {
        let image = match &map {
            Some(map) => Some(map.map(point)?),
            None => CurvePoint::of_vector(&point.homogeneous).filter(|point| curve.contains(point)),
        };
        image.map(|image| change.point(&image)).ok_or_else(|| Error::invalid(NOT_A_SOLUTION))
    };
    let points = |stored: &Json| -> Result<Vec<_>, Error> {
        read::points(stored, &problem.space)?.iter().map(on_minimal).collect()
    };
    let torsion = minimal.torsion(budget)?;
    claims.expect("torsion", claims.status)?;
    claims.check("torsion", "it is not the torsion subgroup", |stored| {
        let is_same =
            points(&stored["points"])?.into_iter().counts() == torsion.points.iter().cloned().counts();
        Ok(is_same && stored["structure"] == Json::from(torsion.structure.clone()))
    })?;
    let generators = points(&claims.require("generators")?).map_err(in_field("generators"))?;
    let (lower, upper) = (generators.len() as u64, rank["upper"].as_u64());
    lattice(claims, Basis::new(minimal, torsion), generators)?;
    claims.confirm("rank.lower", rank["lower"] == lower, "it is not the number of generators")?;
    ensure("rank.upper", upper.is_none_or(|upper| upper >= lower), "it is below the lower bound")?;
    ensure(
        "status",
        (claims.status == Status::Solved) == (upper == Some(lower)),
        "it does not agree with the rank",
    )?;
    if upper.is_some() {
        claims.skip("rank.upper", "it needs the descent again");
    }
    Ok(())
}

/// Independence, heights and saturation.
fn lattice(claims: &mut Claims, mut basis: Basis, generators: Vec<CurvePoint<Integer>>) -> Result<(), Error> {
    const DEPENDENT: &str = "they are not independent";
    let heights: Vec<_> =
        generators.iter().map(|point| basis.height_of(point, claims.budget)).try_collect()?;
    for point in generators {
        ensure("generators", basis.push(point, claims.budget)?, DEPENDENT)?;
    }
    let (count, regulator) = (basis.len(), basis.regulator());
    let bound = claims.take("saturated").map(|bound| {
        let bound = bound.as_u64().filter(|bound| (2..=MAX_SATURATION.into()).contains(bound));
        bound.ok_or_else(|| Error::invalid("saturated: it is out of range"))
    });
    let bound = bound.transpose()?.map(|bound| bound as u32);
    // The heights are rounded, but saturation at 2 is an exact proof of independence.
    let reached = basis.saturate(bound.unwrap_or(2), claims.budget)?;
    claims.confirm("generators", basis.len() == count, DEPENDENT)?;
    claims.check("heights", "they are not those of the generators", |stored| {
        let stored = read::list(stored)?;
        Ok(stored.len() == heights.len()
            && stored.iter().zip(heights).all(|(stored, height)| is_close(stored, height)))
    })?;
    claims
        .check("regulator", "it is not that of the generators", |stored| Ok(is_close(stored, regulator)))?;
    match bound {
        Some(bound) if reached < bound => Err(claims.budget.check().err().unwrap_or(Limit::Time).into()),
        // An index of at least 2 divides the regulator by at least 4.
        Some(_) => claims.confirm(
            "saturated",
            basis.regulator() > regulator / 2.0,
            "a smaller prime divides the index",
        ),
        None => Ok(()),
    }
}
