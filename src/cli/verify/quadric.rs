//! Rechecks conics, quadrics and surfaces.

use itertools::Itertools;
use malachite::Integer;
use serde_json::Value as Json;

use super::claims::{Claims, ensure, in_field};
use super::maps::{Algebra, Map, are_forms};
use super::read;
use crate::base::Base;
use crate::budget::Budget;
use crate::cli::record::{Status, Value};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::linear::form::Form;
use crate::linear::subspace::kernel;
use crate::poly::Poly;
use crate::poly::multi::Multi;
use crate::quadric::Quadric;
use crate::quadric::witness::Defect;
use crate::ring::Ring;
use crate::text::problem::{self, Name, Naming, Source};
use crate::variety::Space;
use crate::variety::point::Point;

pub(super) const NO_PROOF: &str = "it does not rule out a solution";
pub(super) const NOT_A_SOLUTION: &str = "the equation does not hold there";

/// Whether the stored obstruction shows that `form` has no zero, or if not `projective` none with its
/// last coordinate 1.
pub(super) fn has_no_point<R: Base>(
    form: &Form<R>,
    projective: bool,
    stored: &Json,
    parameter: Option<Name>,
    budget: &Budget,
) -> Result<bool, Error> {
    let has_vertex =
        kernel(&form.gram, budget)?.1.into_iter().any(|v| Point::of_vector(v, projective).is_some());
    Ok(!has_vertex
        && Defect::NoZero.is_proved(form, &read::obstruction(stored, parameter, budget)?, budget)?)
}

pub(super) fn quadric<R: Base>(claims: &mut Claims, naming: &Naming) -> Result<(), Error> {
    let (problem, budget) = (Source::new(&claims.input, naming)?.problem::<R>()?, claims.budget);
    let (equation, space) = (problem.equation()?, &problem.space);
    let quadric = Quadric::new(equation, space.clone())?;
    claims.compare(|record| {
        match quadric.as_conic() {
            Some(conic) => record.push("kind", Value::Text(conic.kind().to_string())),
            None => crate::cli::quadric::describe(quadric.rank(budget)?, space, record),
        }
        Ok(())
    })?;
    claims.check("lines", "their product is not the equation", |lines| {
        are_factors(lines, equation, naming, budget)
    })?;
    let is_on = |point: &Point<R>| point.projective == space.projective && quadric.contains(point);
    claims.expect("point", Status::Solved)?;
    claims.check("point", NOT_A_SOLUTION, |point| Ok(is_on(&read::point(point, space)?)))?;
    claims.check("points", NOT_A_SOLUTION, |points| Ok(read::points(points, space)?.iter().all(is_on)))?;
    parametrization(claims, equation, space, naming)?;
    claims.expect("obstruction", Status::None)?;
    claims.check("obstruction", NO_PROOF, |stored| {
        let form = Form::of_polynomial(equation, space.size());
        has_no_point(&form, space.projective, stored, naming.parameter, budget)
    })?;
    claims.check("real_point", "it is not a real solution", |point| {
        let constants = Naming { variables: Some(Vec::new()), ..*naming };
        let (map, radicand) = Map::<R>::with_root(point, space.variables.len(), &constants)?;
        let is_real = !radicand.is_negative() && radicand.numerator().coefficients().0.len() == 1;
        let algebra = Algebra::with_root(&radicand, 0, budget)?;
        let is_zero = |x: &Multi<R>| algebra.reduce(x.clone()).is_zero();
        Ok(is_real
            && radicand.sqrt().is_none()
            && !(space.projective && map.numerators().iter().all(is_zero))
            && algebra.satisfies(&map, &problem.equations)?)
    })
}

fn are_factors<R: Base>(
    lines: &Json,
    equation: &Multi<R>,
    naming: &Naming,
    budget: &Budget,
) -> Result<bool, Error> {
    let (map, radicand) = Map::<R>::with_root(lines, read::list(lines)?.len(), naming)?;
    let ([first, second] | [first @ second]) = map.numerators() else { return Ok(false) };
    let root = naming.variables.as_ref().map_or(0, Vec::len);
    let product = Algebra::with_root(&radicand, root, budget)?.reduce(first.times(second));
    let is_linear = |line: &Multi<R>| line.collect(root).iter().all(|part| part.degree() <= 1);
    Ok(map.denominator().degree() == 0
        && is_linear(first)
        && is_linear(second)
        && product.primitive().magnitude() == equation.primitive().magnitude())
}

/// The map lands on the variety and has a left inverse, so with the right number of parameters it is birational.
fn parametrization<R: Base>(
    claims: &mut Claims,
    equation: &Multi<R>,
    space: &Space,
    naming: &Naming,
) -> Result<(), Error> {
    let (count, algebra) = (space.variables.len(), Algebra::free(claims.budget));
    claims.check("parametrization", "the inverse does not undo the map", |chart| {
        let parameters = read::names(&chart["parameters"]).map_err(in_field("parameters"))?;
        ensure("parameters", parameters.len() + 1 == count, "there must be one fewer than variables")?;
        let source = Naming { variables: Some(parameters), ..*naming };
        let map = Map::<R>::read(&chart["map"], count, &source).map_err(in_field("map"))?;
        let inverse = Map::<R>::read(&chart["inverse"], count - 1, naming).map_err(in_field("inverse"))?;
        let back = if space.projective { inverse.numerators() } else { &inverse.0 };
        let is_homogeneous = |map: &Map<R>| are_forms(map.numerators()) && map.denominator().degree() == 0;
        ensure(
            "map",
            !space.projective || is_homogeneous(&map) && is_homogeneous(&inverse),
            "it is not homogeneous",
        )?;
        ensure(
            "map",
            algebra.satisfies(&map, std::slice::from_ref(equation))?,
            "it does not satisfy the equation",
        )?;
        let stored =
            |key: &str| (!chart[key].is_null()).then(|| read::point::<R>(&chart[key], space)).transpose();
        if let Some(centre) = stored("centre").map_err(in_field("centre"))? {
            let value = equation.evaluate_in(&centre.coordinates(), |c| Fraction::from(c.clone()));
            ensure("centre", centre.projective == space.projective && value.is_zero(), NOT_A_SOLUTION)?;
        }
        // An affine conic's parametrization misses only its value at infinity.
        let degree = map.0.iter().map(Multi::degree).max().unwrap_or(0);
        let limit = || Point::of_vector(map.0.iter().map(|f| f.coefficient(&[degree])).collect(), false);
        let missed = (count == 2 && !space.projective).then(limit).flatten();
        ensure(
            "misses",
            stored("misses").map_err(in_field("misses"))? == missed,
            "it is not what the map misses",
        )?;
        Ok(algebra.is_inverse(back, &map, space.projective)?)
    })
}

/// Here `naming` has the section's variable as its parameter.
pub(super) fn surface(claims: &mut Claims, naming: &Naming) -> Result<(), Error> {
    let (surface, budget) = (problem::surface(&claims.input, naming.variables.clone())?, claims.budget);
    let (equation, space) = (&surface.equation, surface.space());
    let position = |name: Option<Name>| {
        let index = naming.variables.iter().flatten().position(|variable| Some(*variable) == name);
        index.ok_or_else(|| Error::invalid("its parameter is not one of the variables"))
    };
    claims.check("section", "it is not a section", |section| {
        let (values, t) = (read::vector::<Poly>(section, naming.parameter)?, position(naming.parameter)?);
        let embed = |c: &Integer| Fraction::integer(c.clone());
        Ok(values.len() == 3
            && values[t] == Poly::t().into()
            && equation.evaluate_in(&values, embed).is_zero())
    })?;
    claims.check("no_section", NO_PROOF, |list| {
        let rules_out = |stored: &Json| {
            let parameter = Some(read::text(&stored["parameter"])?.parse()?);
            let fibre = surface.fibration(position(parameter)?);
            Ok(fibre.degree() == 2
                && has_no_point(&Form::of_polynomial(&fibre, 3), false, stored, parameter, budget)?)
        };
        read::list(list)?.iter().map(rules_out).fold_ok(true, |all, one| all && one)
    })?;
    claims.expect("parametrization", Status::Solved)?;
    parametrization(claims, equation, space, &Naming { parameter: None, ..naming.clone() })?;
    claims.expect("obstruction", Status::None)?;
    claims.check("obstruction", NO_PROOF, |stored| {
        let obstruction = read::obstruction(stored, None, budget)?;
        Ok(equation.degree() == 2
            && Defect::NoZero.is_proved(&Form::of_polynomial(equation, 4), &obstruction, budget)?)
    })
}
