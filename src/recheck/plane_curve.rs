//! Rechecks the genus of a plane curve, its parametrization, and the conic that rules one out.

use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::claims::{Claims, NO_PROOF, Status};
use super::verdict::{Check, demand, in_field};
use super::{nonzero, parametrization, quadric};
use crate::base::Base;
use crate::conic::Conic;
use crate::curve::model::{ConicModel, plane_beside};
use crate::curve::plane::PlaneCurve;
use crate::linear::form::Form;
use crate::outcome::Obstruction;
use crate::poly::multi::MultiPoly;
use crate::text::algebra::Map;
use crate::text::problem::Name;
use crate::variety::open::OpenSet;

pub(super) fn check<R: Base>(claims: &mut Claims) -> Check {
    let (problem, reader, budget) =
        (claims.source()?.with_denominators().problem::<R>()?, claims.read, claims.budget);
    claims.expect_space(&problem.space)?;
    nonzero::check(claims, &problem.nonzero)?;
    let curve = PlaneCurve::new(problem.equation()?, problem.space.clone())?;
    claims.expect("parametrization", Status::Solved)?;
    claims.expect("obstruction", Status::None)?;
    if !["genus", "parametrization", "obstruction", "conic"].iter().any(|key| claims.has(key)) {
        return Ok(());
    }
    // This also proves that the curve is irreducible, without which a map onto one component would pass.
    let genus = curve.genus(budget)?;
    claims.compare("genus", genus)?;
    parametrization::check(claims, curve.polynomial(), &problem.nonzero, curve.space())?;
    let conic = claims.has("conic").then(|| conic_model(claims, &curve)).transpose()?;
    claims.check("obstruction", NO_PROOF, |stored| match (reader.obstruction(stored)?, &conic) {
        (Obstruction::Genus(stored), _) => Ok(stored == genus),
        (_, Some(model)) => {
            quadric::has_no_point(&Form::of_polynomial(&model.conic.polynomial(), 3), true, stored, reader)
        }
        (_, None) => Ok(false),
    })?;
    claims.check("singular_points", "they are not the rational singular points", |stored| {
        let stored = reader.points::<R>(stored, curve.space())?.into_iter().map(|point| point.homogeneous);
        let mut points = curve.singular_points(budget)?;
        if !problem.nonzero.is_empty() {
            points = OpenSet::new(&problem.nonzero, curve.space()).select(points, budget)?;
        }
        Ok(stored.counts() == points.into_iter().map(|point| point.homogeneous).counts())
    })
}

/// The stored conic, once its map is shown to be birational onto the curve.
fn conic_model<R: Base>(claims: &mut Claims, curve: &PlaneCurve<R>) -> Check<ConicModel<R>> {
    let (plane, reader) = (plane_beside(curve.space()), claims.read);
    let is_named = claims.require("conic_variables")? == json!(plane.variables);
    claims.confirm("conic_variables", is_named, "they are not the conic's")?;
    let names: Vec<Name> = plane.variables.iter().map(|name| name.parse()).try_collect()?;
    let forms = |key: &str, stored: &Json, count: usize| -> Check<Vec<MultiPoly<R>>> {
        let map = Map::<R>::read(stored, count, &names, reader).map_err(in_field(key))?;
        let are_forms =
            map.denominator().degree() == 0 && map.numerators().iter().all(MultiPoly::is_homogeneous);
        demand(key, are_forms, "it is not homogeneous").map(|()| map.numerators().to_vec())
    };
    let equation = forms("conic", &json!([claims.require("conic")?]), 1)?;
    let conic = Conic::new(&equation[0], plane).map_err(in_field("conic"))?;
    let map = forms("from_conic", &claims.require("from_conic")?, 3)?;
    let model = ConicModel { conic, map: [0, 1, 2].map(|i| map[i].clone()) };
    claims.confirm(
        "from_conic",
        curve.has_model(&model, reader.budget)?,
        "it does not map the conic onto the curve",
    )?;
    claims.confirm("conic", !model.conic.is_degenerate(), "it is degenerate").map(|()| model)
}
