//! Rechecks conics and quadrics.

use std::collections::HashSet;

use malachite::Integer;
use serde_json::Value as Json;

use super::claims::{Claims, NO_PROOF, NOT_A_SOLUTION, Status};
use super::verdict::{Check, demand};
use super::{nonzero, parametrization};
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::linear::form::Form;
use crate::linear::subspace::kernel;
use crate::linear::transpose;
use crate::outcome::Obstruction;
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::quadric::Quadric;
use crate::quadric::witness::Defect;
use crate::ring::Ring;
use crate::text::algebra::{Algebra, Map};
use crate::text::problem::{Name, Problem};
use crate::text::prose::quadric_kind;
use crate::text::read::{self, Reader, Room};
use crate::text::size;
use crate::variety::Space;
use crate::variety::open::OpenSet;
use crate::variety::point::Point;

/// Whether the stored obstruction shows that `form` has no zero, or if not `projective` none with its
/// last coordinate 1.
pub(super) fn has_no_point<R: Base>(
    form: &Form<R>,
    projective: bool,
    stored: &Json,
    reader: Reader,
) -> Check<bool> {
    let vertices = kernel(&form.gram, reader.budget)?.1;
    let has_vertex = vertices.into_iter().any(|v| Point::of_vector(v, projective).is_some());
    Ok(!has_vertex && is_proved(Defect::NoZero, form, &reader.obstruction(stored)?, reader.budget)?)
}

/// Whether some vertex of the quadric is in `open`.
fn has_vertex_in<R: Base>(open: &OpenSet<R>, form: &Form<R>, budget: &Budget) -> Result<bool, Limit> {
    let vertices = kernel(&form.gram, budget)?.1;
    if vertices.is_empty() {
        return Ok(false);
    }
    let general = transpose(&vertices).into_iter().map(|column| MultiPoly::linear(&column, column.len()));
    let map = Map(general.chain([MultiPoly::one()]).collect());
    nonzero::avoids(&map, open.forms(), &Algebra::free(budget))
}

/// [`Defect::is_proved`], unless the residue forms would be huge numbers.
pub(super) fn is_proved<R: Base>(
    defect: Defect,
    form: &Form<R>,
    obstruction: &Obstruction,
    budget: &Budget,
) -> Result<bool, Limit> {
    if let Obstruction::Residue(prime) = obstruction
        && prime.degree() == Some(1)
        && !size::is_quick_at_root(form.gram.iter().flatten(), form.size(), prime)
    {
        return Err(read::too_large());
    }
    defect.is_proved(form, obstruction, budget)
}

pub(super) fn check<R: Base>(claims: &mut Claims) -> Check {
    let (problem, reader, variables) =
        (claims.source()?.with_denominators().problem::<R>()?, claims.read, claims.variables.clone());
    let (equation, space) = (problem.equation()?, &problem.space);
    claims.expect_space(space)?;
    nonzero::check(claims, &problem.nonzero)?;
    let quadric = Quadric::new(equation, space.clone())?;
    let rank = quadric.rank(claims.budget)?;
    match quadric.as_conic() {
        Some(conic) => claims.compare("kind", conic.kind().to_string())?,
        None => {
            claims.compare("kind", quadric_kind(rank, space)).and_then(|()| claims.compare("rank", rank))?
        }
    }
    claims.check("lines", "their product is not the equation", |lines| {
        are_factors(lines, equation, &variables, reader)
    })?;
    let is_on = |point: &Point<R>| nonzero::is_solution(point, &problem, reader.budget);
    claims.expect("point", Status::Solved)?;
    claims.check("point", NOT_A_SOLUTION, |point| is_on(&reader.point(point, space)?))?;
    check_points(claims, space, is_on)?;
    if claims.has("parametrization") {
        demand("parametrization", rank >= 3, "the quadric is reducible")?;
    }
    parametrization::check(claims, equation, &problem.nonzero, space)?;
    claims.expect("obstruction", Status::None)?;
    claims.check("obstruction", NO_PROOF, |stored| {
        let form = Form::of_polynomial(equation, space.size());
        if let Obstruction::Fibre { at, .. } = reader.obstruction(stored)? {
            demand("at", fibre_rank(&form, &at, reader)? == rank, "the fibre is not smooth")?;
        }
        if problem.nonzero.is_empty() {
            return has_no_point(&form, space.projective, stored, reader);
        }
        Ok(!has_vertex_in(&OpenSet::new(&problem.nonzero, space), &form, reader.budget)?
            && is_proved(Defect::NoZero, &form, &reader.obstruction(stored)?, reader.budget)?)
    })?;
    claims.check("real_point", "it is not a real solution", |point| is_real_point(point, &problem, reader))
}

/// The rank of a form without denominators where t = `at`.
fn fibre_rank<R: Base>(form: &Form<R>, at: &Fraction<Integer>, reader: Reader) -> Result<usize, Limit> {
    let fibre =
        form.map(|entry| Poly::from_coefficients(entry.coefficients().0.iter().cloned()).evaluate(at));
    Ok(kernel(&fibre.gram, reader.budget)?.0.len())
}

/// Checks that the `points` are distinct solutions, and returns their number if the record has any list.
pub(super) fn check_points<R: Base>(
    claims: &mut Claims,
    space: &Space,
    is_solution: impl Fn(&Point<R>) -> Check<bool>,
) -> Check<Option<usize>> {
    let (reader, mut seen, mut count) = (claims.read, HashSet::new(), 0);
    let is_listed = claims.for_each("points", |point| {
        let point = Reader { room: &Room::new(), ..reader }.point(&point, space)?;
        if !is_solution(&point)? {
            return Err(Error::invalid(NOT_A_SOLUTION).into());
        }
        // Lowest terms in digits take a tenth of the room of the point.
        seen.insert(point.to_string().into_boxed_str());
        count += 1;
        Ok(())
    })?;
    is_listed
        .then(|| claims.confirm("points", seen.len() == count, "one is listed twice").map(|()| count))
        .transpose()
}

fn is_real_point<R: Base>(
    point: &Json,
    Problem { equations, nonzero, space, .. }: &Problem<R>,
    reader: Reader,
) -> Check<bool> {
    let (map, radicand) = Map::<R>::read_with_root(point, space.variables.len(), &[], reader)?;
    let is_real = !radicand.is_negative() && radicand.numerator().coefficients().0.len() == 1;
    let algebra = Algebra::with_root(&radicand, 0, reader.budget)?;
    let mut is_origin = true;
    for coordinate in map.numerators() {
        is_origin &= algebra.reduce(coordinate.clone())?.is_zero();
    }
    Ok(is_real
        && radicand.sqrt().is_none()
        && !(space.projective && is_origin)
        && algebra.satisfies(&map, equations)?
        && nonzero::avoids(&map, nonzero, &algebra)?)
}

/// Whether the equation is a constant times the product of the two lines, or the square of the one.
fn are_factors<R: Base>(
    lines: &Json,
    equation: &MultiPoly<R>,
    variables: &[Name],
    reader: Reader,
) -> Check<bool> {
    let count = read::list(lines)?.len();
    if count > 2 {
        return Ok(false);
    }
    let (map, radicand) = Map::<R>::read_with_root(lines, count, variables, reader)?;
    let ([first, second] | [first @ second]) = map.numerators() else { return Ok(false) };
    let root = variables.len();
    let is_linear = |line: &MultiPoly<R>| line.collect(root).iter().all(|part| part.degree() <= 1);
    if map.denominator().degree() > 0 || !is_linear(first) || !is_linear(second) {
        return Ok(false);
    }
    let algebra = Algebra::with_root(&radicand, root, reader.budget)?;
    let product = algebra.times(first, second)?;
    let leading =
        |f: &MultiPoly<R>| MultiPoly::constant(f.coefficients().next().cloned().unwrap_or_else(R::zero));
    Ok(!product.is_zero()
        && algebra.times(&product, &leading(equation))? == algebra.times(equation, &leading(&product))?)
}
