//! Rechecks curves of genus one and their Weierstrass forms.

use itertools::Itertools;
use malachite::Integer;

use super::claims::{Claims, ensure, in_field};
use super::maps::{Algebra, Map, are_forms};
use super::quadric::{NO_PROOF, NOT_A_SOLUTION};
use super::read;
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::cli::record::Status;
use crate::cli::weierstrass::rational_invariants;
use crate::elliptic::EllipticCurve;
use crate::error::Error;
use crate::genus_one::GenusOneCurve;
use crate::genus_one::map::{Model, WeierstrassMap};
use crate::poly::multi::Multi;
use crate::text::problem::{Name, Naming, Problem, Source};

const NOT_A_MODEL: &str = "it is not a model of the Jacobian";

fn is_model<R: Base>(
    model: &EllipticCurve<R>,
    curve: &GenusOneCurve<R>,
    budget: &Budget,
) -> Result<bool, Limit> {
    Ok(model.isomorphism(&curve.jacobian(budget)?, budget)?.is_some())
}

/// Repeats the local test at the stored place.
pub(super) fn obstruction<R: Base>(
    claims: &mut Claims,
    curve: &GenusOneCurve<R>,
    parameter: Option<Name>,
) -> Result<(), Error> {
    let Some(stored) = claims.if_status("obstruction", Status::None)? else { return Ok(()) };
    let stored = read::obstruction(&stored, parameter, claims.budget).map_err(in_field("obstruction"))?;
    claims.confirm("obstruction", curve.is_obstructed(&stored, claims.budget)?, NO_PROOF)
}

/// The isomorphism onto the stored `curve` that takes the stored point in `key` to infinity.
pub(super) fn isomorphism<R: Base>(
    claims: &mut Claims,
    key: &str,
    curve: &GenusOneCurve<R>,
    parameter: Option<Name>,
) -> Result<WeierstrassMap<R>, Error> {
    let point = read::point(&claims.require(key)?, curve.space()).map_err(in_field(key))?;
    claims.confirm(key, curve.contains(&point), NOT_A_SOLUTION)?;
    let model = read::curve::<R>(&claims.require("curve")?, parameter).map_err(in_field("curve"))?;
    ensure("curve", model.coefficients().iter().all(|a| a.denominator().is_one()), "it is not integral")?;
    claims.confirm("curve", is_model(&model, curve, claims.budget)?, NOT_A_MODEL)?;
    curve.to_model(&point, Model::Minimal, Some(model), claims.budget)
}

pub(super) fn over_q(claims: &mut Claims, naming: &Naming) -> Result<(), Error> {
    let (model, budget) = (transformation::<Integer>(claims, naming)?, claims.budget);
    match model.filter(|_| claims.has("reduction")) {
        Some(model) => claims.compare(|record| rational_invariants(&model, budget, record)),
        None => Ok(()),
    }
}

pub(super) fn weierstrass<R: Base>(claims: &mut Claims, naming: &Naming) -> Result<(), Error> {
    transformation::<R>(claims, naming).map(drop)
}

/// Returns the model that the record's invariants are those of.
fn transformation<R: Base>(claims: &mut Claims, naming: &Naming) -> Result<Option<EllipticCurve<R>>, Error> {
    let (problem, budget) = (Source::new(&claims.input, naming)?.problem::<R>()?, claims.budget);
    let (curve, mut shown) = (GenusOneCurve::new(&problem.equations, problem.space.clone(), budget)?, None);
    claims.check("jacobian", NOT_A_MODEL, |stored| {
        Ok(is_model(shown.insert(read::curve(stored, naming.parameter)?), &curve, budget)?)
    })?;
    obstruction(claims, &curve, naming.parameter)?;
    if claims.status == Status::Solved || claims.has("curve") {
        let map = isomorphism(claims, "point", &curve, naming.parameter)?;
        formulas(claims, &problem, &map, naming)?;
        shown = Some(map.curve().clone());
    }
    claims.check("point", NOT_A_SOLUTION, |point| Ok(curve.contains(&read::point(point, curve.space())?)))?;
    if let Some(model) = &shown {
        for (key, value) in [("discriminant", model.discriminant()), ("j", model.j_invariant())] {
            claims.check(key, "it is not the curve's", |stored| {
                Ok(read::scalar(stored, naming.parameter)? == value)
            })?;
        }
    }
    Ok(shown)
}

/// The stored formulas are checked as identities on the model. They may be undefined at the base point,
/// so where that goes is settled by comparing them with `map`.
fn formulas<R: Base>(
    claims: &mut Claims,
    problem: &Problem<R>,
    map: &WeierstrassMap<R>,
    naming: &Naming,
) -> Result<(), Error> {
    let (space, plane) = (&problem.space, map.plane());
    let algebra = Algebra::modulo(&map.curve().equation(), 1, claims.budget)?;
    let on_plane =
        Naming { variables: Some(plane.variables.iter().map(|name| name.parse()).try_collect()?), ..*naming };
    let from = Map::read(&claims.require("from_curve")?, space.variables.len(), &on_plane)
        .map_err(in_field("from_curve"))?;
    claims.confirm(
        "from_curve",
        algebra.satisfies(&from, &problem.equations)?,
        "it does not satisfy the equation",
    )?;
    let to = Map::<R>::read(&claims.require("to_curve")?, 2, naming).map_err(in_field("to_curve"))?;
    let undoes = |back: &[Multi<R>]| {
        Ok::<_, Limit>((!space.projective || are_forms(back)) && algebra.is_inverse(back, &from, false)?)
    };
    claims.confirm("to_curve", undoes(&to.0)?, "it does not undo from_curve")?;
    // Two isomorphisms with the same X differ at most by the sign of the group law.
    let known = Map::new(&map.to_curve);
    let is_same = known.0 == to.0 || undoes(&known.0)?;
    ensure(
        "point",
        is_same || undoes(&Map::new(&map.to_curve[..1]).0)?,
        "to_curve does not take it to infinity",
    )?;
    for (key, sources, images) in
        [("mapped", "mapped_from", "mapped"), ("unmapped", "unmapped", "unmapped_from")]
    {
        if is_same && claims.has(key) {
            let sources = read::points(&claims.require(sources)?, space).map_err(in_field(key))?;
            let images = read::points(&claims.require(images)?, &plane).map_err(in_field(key))?;
            let found: Vec<_> =
                sources.iter().map(|point| map.map(point)).try_collect().map_err(in_field(key))?;
            claims.confirm(
                key,
                found.iter().map(|image| image.in_plane()).eq(images),
                "the map gives other points",
            )?;
        }
    }
    Ok(())
}
