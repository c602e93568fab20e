//! Rechecks curves of genus one and their Weierstrass forms.

use itertools::Itertools;
use malachite::Integer;
use serde_json::json;

use super::claims::{Claims, NO_PROOF, NOT_A_SOLUTION, Status};
use super::nonzero;
use super::verdict::{Check, demand, in_field};
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::elliptic::tate::Reduction;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::genus_one::GenusOneCurve;
use crate::genus_one::map::{Model, WeierstrassMap};
use crate::poly::multi::MultiPoly;
use crate::text::algebra::{Algebra, Map, are_forms};
use crate::text::problem::{Name, Problem};
use crate::variety::point::Point;

const NOT_A_MODEL: &str = "it is not a model of the Jacobian";

fn is_model<R: Base>(
    model: &EllipticCurve<R>,
    jacobian: &EllipticCurve<R>,
    budget: &Budget,
) -> Result<bool, Limit> {
    Ok(model.isomorphism(jacobian, budget)?.is_some())
}

/// Repeats the local test at the stored place, or the descent on the Jacobian.
pub(super) fn obstruction<R: Base>(claims: &mut Claims, curve: &GenusOneCurve<R>) -> Check {
    let Some(stored) = claims.if_status("obstruction", Status::None)? else { return Ok(()) };
    let stored = claims.read.obstruction(&stored).map_err(in_field("obstruction"))?;
    claims.confirm("obstruction", curve.is_obstructed(&stored, claims.budget)?, NO_PROOF)
}

/// The isomorphism onto the stored `curve` that takes the stored point in `key` to infinity.
pub(super) fn isomorphism<R: Base>(
    claims: &mut Claims,
    key: &str,
    curve: &GenusOneCurve<R>,
    problem: &Problem<R>,
) -> Check<WeierstrassMap<R>> {
    let point = claims.read.point(&claims.require(key)?, curve.space()).map_err(in_field(key))?;
    let is_given = problem.point.as_ref().is_none_or(|given| given.homogeneous == point.homogeneous);
    demand(key, is_given, "it is not the point that the input gives")?;
    claims.confirm(key, curve.contains(&point), NOT_A_SOLUTION)?;
    let model = claims.read.curve::<R>(&claims.require("curve")?).map_err(in_field("curve"))?;
    demand("curve", model.coefficients().iter().all(|a| a.denominator().is_one()), "it is not integral")?;
    let jacobian = curve.jacobian_at(&point, claims.budget).map_err(in_field(key))?;
    claims.confirm("curve", is_model(&model, &jacobian, claims.budget)?, NOT_A_MODEL)?;
    Ok(curve.to_model(&point, Model::Minimal, Some(model), claims.budget)?)
}

pub(super) fn check_over_q(claims: &mut Claims) -> Check {
    let Some(model) = check::<Integer>(claims)? else { return Ok(()) };
    if claims.has("torsion") {
        claims.compare("torsion", model.torsion(claims.budget)?.structure)?;
    }
    if claims.has("conductor") || claims.has("reduction") {
        let reductions = model.bad_reductions(claims.budget)?;
        claims.compare(
            "conductor",
            reductions.iter().map(Reduction::conductor).product::<Integer>().to_string(),
        )?;
        claims.compare("reduction", json!(reductions))?;
    }
    Ok(())
}

/// Returns the model that the record's invariants are those of.
pub(super) fn check<R: Base>(claims: &mut Claims) -> Check<Option<EllipticCurve<R>>> {
    let (problem, reader, budget) =
        (claims.source()?.with_denominators().problem::<R>()?, claims.read, claims.budget);
    claims.expect_space(&problem.space)?;
    nonzero::check(claims, &problem.nonzero)?;
    let (curve, mut shown) = (GenusOneCurve::new(&problem.equations, problem.space.clone(), budget)?, None);
    obstruction(claims, &curve)?;
    if claims.status == Status::Solved || claims.has("curve") {
        let map = isomorphism(claims, "point", &curve, &problem)?;
        formulas(claims, &problem, &map)?;
        shown = Some(map.curve().clone());
    }
    claims.check("jacobian", NOT_A_MODEL, |stored| {
        let (stored, jacobian) =
            (reader.curve(stored)?, shown.clone().map_or_else(|| curve.jacobian(budget), Ok)?);
        shown.get_or_insert_with(|| stored.clone());
        Ok(is_model(&stored, &jacobian, budget)?)
    })?;
    claims.check(
        "point",
        NOT_A_SOLUTION,
        |point| Ok(curve.contains(&reader.point(point, curve.space())?)),
    )?;
    if let Some(model) = &shown {
        const WRONG: &str = "it is not the curve's";
        claims.check("discriminant", WRONG, |stored| Ok(reader.scalar(stored)? == model.discriminant()))?;
        claims.check("j", WRONG, |stored| Ok(reader.scalar(stored)? == model.j_invariant()))?;
    }
    Ok(shown)
}

/// The stored formulas are checked as identities on the model. They may be undefined at the base point,
/// so where that goes is settled by comparing them with `map`.
fn formulas<R: Base>(claims: &mut Claims, problem: &Problem<R>, map: &WeierstrassMap<R>) -> Check {
    let (space, plane, reader) = (&problem.space, map.plane(), claims.read);
    claims.check("curve_variables", "they are not the model's", |stored| {
        Ok(*stored == json!(plane.variables))
    })?;
    let algebra = Algebra::modulo(&map.curve().equation(), 1, claims.budget)?;
    let on_plane: Vec<Name> = plane.variables.iter().map(|name| name.parse()).try_collect()?;
    let from = Map::read(&claims.require("from_curve")?, space.variables.len(), &on_plane, reader)
        .map_err(in_field("from_curve"))?;
    claims.confirm(
        "from_curve",
        algebra.satisfies(&from, &problem.equations)?,
        "it does not satisfy the equation",
    )?;
    let to = Map::<R>::read(&claims.require("to_curve")?, 2, &claims.variables, reader)
        .map_err(in_field("to_curve"))?;
    let undoes = |back: &[MultiPoly<R>]| {
        Ok::<_, Limit>((!space.projective || are_forms(back)) && algebra.is_inverse(back, &from, false)?)
    };
    claims.confirm("to_curve", undoes(&to.0)?, "it does not undo from_curve")?;
    // Two isomorphisms with the same X differ at most by the sign of the group law.
    let known = Map::new(&map.to_curve, reader.budget)?;
    let is_same = known == to || undoes(&known.0)?;
    demand(
        "point",
        is_same || undoes(&Map::new(&map.to_curve[..1], reader.budget)?.0)?,
        "to_curve does not take it to infinity",
    )?;
    for (key, sources, images) in
        [("mapped", "mapped_from", "mapped"), ("unmapped", "unmapped", "unmapped_from")]
    {
        if is_same && claims.has(key) {
            let sources = reader.points(&claims.require(sources)?, space).map_err(in_field(key))?;
            let images = reader.points(&claims.require(images)?, &plane).map_err(in_field(key))?;
            // A singular point has several images, so they are carried back.
            let is_image = |(source, image): (&Point<R>, &Point<R>)| -> Check<bool> {
                reader.budget.check()?;
                let image =
                    CurvePoint::of_vector(&image.homogeneous).filter(|image| map.curve().contains(image));
                Ok(image.map(|image| map.unmap(&image)).transpose()? == Some(map.source().accept(source)?))
            };
            let agree: Vec<_> =
                sources.iter().zip(&images).map(is_image).try_collect().map_err(in_field(key))?;
            claims.confirm(
                key,
                sources.len() == images.len() && !agree.contains(&false),
                "the map gives other points",
            )?;
        }
    }
    Ok(())
}
