//! Rechecks what is claimed of the group of an elliptic curve.

use itertools::Itertools;
use malachite::Integer;
use serde_json::{Value as Json, json};

use super::claims::{Claims, NOT_A_SOLUTION, Status};
use super::nonzero;
use super::verdict::{Check, demand, in_field, refuted};
use super::{curve, heights};
use crate::analytic::l_series::LSeries;
use crate::descent::log::Log;
use crate::descent::rank_bound::{RankBound, RankProof};
use crate::descent::three_isogeny;
use crate::elliptic::basis::Basis;
use crate::elliptic::characters::MAX_PRIME;
use crate::elliptic::height_bound::HeightBounds;
use crate::elliptic::index_bound::MAX_MULTIPLIER;
use crate::elliptic::saturation::Saturation;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::error::Error;
use crate::genus_one::GenusOneCurve;
use crate::mordell_weil::group::MordellWeil;
use crate::mordell_weil::options::PointSearch;
use crate::ring::Ring;
use crate::text::read;

pub(super) fn check(claims: &mut Claims) -> Check {
    let (problem, reader, budget) =
        (claims.source()?.with_denominators().problem::<Integer>()?, claims.read, claims.budget);
    claims.expect_space(&problem.space)?;
    nonzero::check(claims, &problem.nonzero)?;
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
        // A singular point is listed for each of its branches, and is read as the first of them.
        let as_read = |point: &CurvePoint<Integer>| match &map {
            Some(map) => Ok(change.point(&map.map(&map.unmap(&change.inverse().point(point))?)?)),
            None => Ok::<_, Error>(point.clone()),
        };
        let expected: Vec<_> = torsion.points.iter().map(as_read).try_collect()?;
        let is_same = points(&stored["points"])?.into_iter().counts() == expected.into_iter().counts();
        Ok(is_same && stored["structure"] == Json::from(torsion.structure.clone()))
    })?;
    let generators = points(&claims.require("generators")?).map_err(in_field("generators"))?;
    let mut basis = Basis::new(minimal.clone(), torsion);
    let mut saturation = lattice(claims, &mut basis, generators.clone())?;
    let is_saturated = match claims.take("basis_proof")? {
        Some(proof) => basis_proof(claims, &proof, &mut basis, &mut saturation).map(|()| true)?,
        None => generators.is_empty(),
    };
    let has_hypothesis = claims.has("assumes") && !claims.is("assumes", &json!([]));
    let is_bounded = rank_bounds(claims, &rank, &minimal, generators)?;
    match claims.take("basis_proved")? {
        // A record from before there were proofs has no such field, and `false` claims nothing.
        None | Some(Json::Bool(false)) => Ok(()),
        Some(Json::Bool(true)) => {
            demand("basis_proved", claims.status == Status::Solved, "the rank is open")?;
            demand("basis_proved", !has_hypothesis, "the rank rests on a hypothesis")?;
            demand("basis_proved", is_saturated, "the record lacks `basis_proof`")?;
            claims.confirm_or_skip("basis_proved", is_bounded, "it rests on `rank.upper`")
        }
        Some(_) => Err(refuted("basis_proved", "it is neither true nor false")),
    }
}

/// A number from 1 to `limit`.
fn up_to(stored: &Json, limit: u32) -> Option<u32> {
    stored.as_u64().and_then(|n| u32::try_from(n).ok()).filter(|n| (1..=limit).contains(n))
}

/// Independence, heights and saturation.
fn lattice(
    claims: &mut Claims,
    basis: &mut Basis,
    generators: Vec<CurvePoint<Integer>>,
) -> Check<Saturation> {
    const DEPENDENT: &str = "they are not independent";
    for point in &generators {
        demand("generators", basis.push(point.clone(), claims.budget)?, DEPENDENT)?;
    }
    let (count, mut saturation) = (basis.len(), Saturation::new(basis));
    let bound = claims.take("saturated")?.map(|bound| {
        let bound = up_to(&bound, MAX_PRIME).filter(|&bound| bound >= 2);
        bound.ok_or_else(|| refuted("saturated", "it is out of range"))
    });
    let bound = bound.transpose()?;
    // The heights are rounded, but saturation at 2 is an exact proof of independence.
    let has_grown = saturation.advance(basis, bound.unwrap_or(2), claims.budget)?;
    claims.confirm("generators", basis.len() == count, DEPENDENT)?;
    heights::check(claims, &basis.curve, &generators)?;
    let divides = format!("{} divides the index", saturation.reached());
    if bound.is_some() {
        claims.confirm("saturated", !has_grown, &divides)?;
    }
    demand("basis_proof", !has_grown || !claims.has("basis_proof"), &divides).map(|()| saturation)
}

/// The bound on heights is derived again from the stored multiplier and primes, and the index bound from that.
fn basis_proof(claims: &mut Claims, stored: &Json, basis: &mut Basis, saturation: &mut Saturation) -> Check {
    const KEY: &str = "basis_proof";
    let (reader, budget) = (claims.read, claims.budget);
    let numbers = up_to(&stored["index_bound"], MAX_PRIME).zip(up_to(&stored["multiplier"], MAX_MULTIPLIER));
    let (index_bound, multiplier) =
        numbers.ok_or_else(|| refuted(KEY, "a number is missing or out of range"))?;
    let height_bound = reader.scalar::<Integer>(&stored["height_bound"]).map_err(in_field(KEY))?;
    let good_at = reader.vector::<Integer>(&stored["good_at"]).map_err(in_field(KEY))?;
    demand(KEY, good_at.iter().all(|p| p.denominator().is_one()), "a prime is not an integer")?;
    let good_at = good_at.iter().map(|p| p.numerator().clone()).collect_vec();

    let mut bounds = HeightBounds::new(&basis.curve, &[], budget)?;
    let height = bounds.height(multiplier, &good_at);
    let follows = *height_bound.numerator() > 0 && !height.minus(&height_bound).is_negative();
    demand(KEY, follows, "the bound on heights does not follow")?;
    let index = bounds.index((basis.len(), &basis.regulator_bound(budget)?), &height, &good_at);
    demand(KEY, index.is_some_and(|index| index <= index_bound), "the index bound does not follow")?;
    let has_grown = saturation.advance(basis, index_bound, budget)?;
    claims.confirm(KEY, !has_grown, &format!("{} divides the index", saturation.reached()))
}

/// The generators have been shown to be independent. The upper bound needs the descent again, and the result
/// tells whether that reached it.
fn rank_bounds(
    claims: &mut Claims,
    rank: &Json,
    curve: &EllipticCurve<Integer>,
    generators: Vec<CurvePoint<Integer>>,
) -> Check<bool> {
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
    let proof = claims.take("rank_proof")?.map(|name| read::text(&name)?.parse()).transpose();
    let proof: Option<RankProof> = proof.map_err(in_field("rank_proof"))?;
    demand("rank_proof", proof.is_none() || upper.is_some(), "there is no upper bound")?;
    let Some(upper) = upper else { return Ok(false) };
    if let Some(proof) = proof.filter(|&proof| proof != RankProof::TwoDescent) {
        return bound_without_search(claims, proof, curve, upper);
    }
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
    let group = curve.points(&search, claims.budget);
    if proof.is_some() {
        let is_same = |group: &MordellWeil| group.rank_proof == proof && group.upper_bound <= Some(upper);
        claims.confirm_or_skip(
            "rank_proof",
            group.as_ref().is_ok_and(is_same),
            "it did not give the bound again",
        )?;
    }
    match group {
        Ok(group) if group.generators.len() > upper => {
            Err(refuted("rank.upper", "there are more independent points"))
        }
        Ok(group) => {
            let is_proved = group.upper_bound.is_some_and(|proved| proved <= upper);
            claims
                .confirm_or_skip("rank.upper", is_proved, "the descent did not reach it again")
                .map(|()| is_proved)
        }
        Err(Error::Limit(limit)) if !limit.is_fault() => {
            claims.confirm_or_skip("rank.upper", false, &limit.to_string()).map(|()| false)
        }
        Err(error) => Err(error.into()),
    }
}

/// Repeats the sum of the L-series or the descent by a 3-isogeny, and tells whether there was time for it.
fn bound_without_search(
    claims: &mut Claims,
    proof: RankProof,
    curve: &EllipticCurve<Integer>,
    upper: usize,
) -> Check<bool> {
    let (log, budget) = (&mut Log(None), claims.budget);
    let bound = match proof {
        RankProof::LSeries => LSeries::new(curve, budget)
            .and_then(|mut series| RankBound::by_l_series(&mut series, log, budget)),
        _ => three_isogeny::bound(curve, log, budget),
    };
    match bound {
        Ok(bound) => {
            let holds = bound.is_some_and(|bound| bound.value() <= upper);
            claims.confirm("rank_proof", holds, "it does not give that bound")?;
            claims.confirm_or_skip("rank.upper", true, "").map(|()| true)
        }
        Err(limit) if limit.is_fault() => Err(limit.into()),
        Err(limit) => {
            claims.confirm_or_skip("rank_proof", false, &limit.to_string())?;
            claims.confirm_or_skip("rank.upper", false, &limit.to_string()).map(|()| false)
        }
    }
}
