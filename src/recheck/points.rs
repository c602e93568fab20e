//! Rechecks what is claimed of the group of an elliptic curve.

use itertools::Itertools;
use malachite::Integer;
use serde_json::{Value as Json, json};

use super::claims::{Claims, NOT_A_SOLUTION, Status};
use super::curve;
use super::verdict::{Check, demand, in_field, refuted};
use crate::budget::Limit;
use crate::elliptic::basis::Basis;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::error::Error;
use crate::genus_one::GenusOneCurve;
use crate::mordell_weil::options::{MAX_SATURATION, PointSearch};
use crate::text::read;

/// The relative error allowed in a height or a regulator.
const TOLERANCE: f64 = 1e-11;

fn is_close(stored: &Json, value: f64) -> bool {
    let stored = stored.as_str().and_then(|text| text.parse::<f64>().ok());
    stored.is_some_and(|stored| (stored - value).abs() <= TOLERANCE * value)
}

pub(super) fn check(claims: &mut Claims) -> Check {
    let (problem, reader, budget) = (claims.source()?.problem::<Integer>()?, claims.read, claims.budget);
    claims.expect_space(&problem.space)?;
    let given = GenusOneCurve::new(&problem.equations, problem.space.clone(), budget)?;
    curve::obstruction(claims, &given)?;
    let map =
        claims.has("origin").then(|| curve::isomorphism(claims, "origin", &given, &problem)).transpose()?;
    let Some(rank) = claims.if_status("rank", Status::Solved)? else { return Ok(()) };
    let curve = map.as_ref().map(|map| map.curve().clone()).or_else(|| given.as_weierstrass());
    let curve = curve.ok_or_else(|| refuted("origin", "the record lacks it"))?;
    let (minimal, change) = curve.minimized(budget)?;
    let on_minimal = |stored: &Json| {
        let point = reader.point(stored, &problem.space)?;
        let image = match &map {
            Some(map) => Some(map.map(&point)?),
            None => CurvePoint::of_vector(&point.homogeneous).filter(|point| curve.contains(point)),
        };
        image.map(|image| change.point(&image)).ok_or_else(|| Error::invalid(NOT_A_SOLUTION))
    };
    let points =
        |stored: &Json| read::list(stored)?.iter().map(on_minimal).collect::<Result<Vec<_>, Error>>();
    let torsion = minimal.torsion(budget)?;
    claims.expect("torsion", claims.status)?;
    claims.check("torsion", "it is not the torsion subgroup", |stored| {
        let is_same =
            points(&stored["points"])?.into_iter().counts() == torsion.points.iter().cloned().counts();
        Ok(is_same && stored["structure"] == Json::from(torsion.structure.clone()))
    })?;
    let generators = points(&claims.require("generators")?).map_err(in_field("generators"))?;
    lattice(claims, Basis::new(minimal.clone(), torsion), generators.clone())?;
    rank_bounds(claims, &rank, &minimal, generators)
}

/// Independence, heights and saturation.
fn lattice(claims: &mut Claims, mut basis: Basis, generators: Vec<CurvePoint<Integer>>) -> Check {
    const DEPENDENT: &str = "they are not independent";
    let heights: Vec<_> =
        generators.iter().map(|point| basis.height_of(point, claims.budget)).try_collect()?;
    for point in generators {
        demand("generators", basis.push(point, claims.budget)?, DEPENDENT)?;
    }
    let (count, regulator) = (basis.len(), basis.regulator());
    let bound = claims.take("saturated")?.map(|bound| {
        let bound = bound.as_u64().and_then(|bound| u32::try_from(bound).ok());
        let bound = bound.filter(|bound| (2..=MAX_SATURATION).contains(bound));
        bound.ok_or_else(|| refuted("saturated", "it is out of range"))
    });
    let bound = bound.transpose()?;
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

/// The generators have been shown to be independent. The upper bound needs the descent again.
fn rank_bounds(
    claims: &mut Claims,
    rank: &Json,
    curve: &EllipticCurve<Integer>,
    generators: Vec<CurvePoint<Integer>>,
) -> Check {
    let (lower, upper) =
        (generators.len(), rank["upper"].as_u64().and_then(|upper| usize::try_from(upper).ok()));
    claims.confirm("rank.lower", rank["lower"] == lower, "it is not the number of generators")?;
    demand("rank.upper", upper.is_some() || rank["upper"].is_null(), "it is not a number")?;
    demand("rank.upper", upper.is_none_or(|upper| upper >= lower), "it is below the lower bound")?;
    let is_settled = upper == Some(lower);
    demand("status", (claims.status == Status::Solved) == is_settled, "it does not agree with the rank")?;
    // A record from before there were hypotheses has no list of them.
    let assumes = claims.take("assumes")?.unwrap_or_else(|| json!([]));
    demand("assumes", assumes == json!([]) || assumes == json!(["GRH"]), "it is not a list of hypotheses")?;
    let Some(upper) = upper else { return Ok(()) };
    // A settled rank is pursued until it is proved, or refuted by one more point. The search that left a
    // rank open is not repeated, and so neither are the higher descents within it.
    let wanted = Some(lower + usize::from(is_settled));
    let unconditional = assumes == json!([]);
    let search = PointSearch {
        known: generators,
        saturate: 2,
        bound: 1,
        unconditional,
        wanted,
        ..PointSearch::default()
    };
    match curve.points(&search, claims.budget) {
        Ok(group) if group.generators.len() > upper => {
            Err(refuted("rank.upper", "there are more independent points"))
        }
        Ok(group) => {
            let is_proved = group.upper_bound.is_some_and(|proved| proved <= upper);
            claims.confirm_or_skip("rank.upper", is_proved, "the descent did not reach it again")
        }
        Err(Error::Limit(limit)) if !limit.is_fault() => {
            claims.confirm_or_skip("rank.upper", false, &limit.to_string())
        }
        Err(error) => Err(error.into()),
    }
}
