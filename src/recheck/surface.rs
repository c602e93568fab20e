//! Rechecks surfaces. The record's parameter is the variable that its section is parametrized by.

use itertools::{Itertools, iproduct};
use malachite::Integer;
use serde_json::Value as Json;

use super::claims::{Claims, NO_PROOF, Status};
use super::quadric::has_no_point;
use super::verdict::{Check, demand};
use super::{nonzero, parametrization};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::error::Error;
use crate::linear::form::Form;
use crate::outcome::{Failure, Obstruction};
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::quadric::bundle::{IRRATIONAL_FROM, SimpleBundle};
use crate::quadric::surface::Surface;
use crate::quadric::witness::{Defect, has_conjugate_lines};
use crate::ring::Ring;
use crate::text::algebra::{Algebra, Map, cofactors};
use crate::text::problem::{Name, Source};
use crate::text::read::{self, Reader, too_large};
use crate::text::size;
use crate::variety::point::Point;

pub(super) fn check(claims: &mut Claims) -> Check {
    let (reader, budget, variables) = (claims.read, claims.budget, claims.variables.clone());
    let (surface, divisors) =
        Source::of_surface(claims.input, Some(variables.clone()))?.within(budget).surface()?;
    let equation = &surface.equation;
    claims.check("section", "it is not a section", |section| {
        let (values, t) = (reader.vector::<Poly>(section)?, position(reader.parameter, &variables)?);
        // The variable after the last does not occur, so this only widens the coefficients.
        let widened = |f: &MultiPoly<Integer>| f.clone().absorb::<Poly>(3);
        let (map, algebra) = (Map::to_point(&Point::affine(&values)), Algebra::free(budget));
        Ok(values.len() == 3
            && values[t] == Poly::t().into()
            && algebra.satisfies(&map, &[widened(equation)])?
            && nonzero::avoids(&map, &divisors.iter().map(widened).collect::<Vec<_>>(), &algebra)?)
    })?;
    claims.check("no_section", NO_PROOF, |list| {
        read::list(list)?
            .iter()
            .try_fold(true, |all, one| Ok(all && has_no_section(&surface, one, &variables, reader)?))
    })?;
    claims.read.parameter = None;
    nonzero::check(claims, &divisors)?;
    claims.expect("parametrization", Status::Solved)?;
    if claims.has("parametrization") {
        parametrization::check(claims, equation, &divisors, surface.space())?;
        match is_irreducible(equation, budget)? {
            Some(holds) => demand("parametrization", holds, "the surface is reducible")?,
            None => claims.skip("parametrization", "the surface was not shown to have only this component"),
        }
    }
    claims.expect("obstruction", Status::None)?;
    claims.check("obstruction", NO_PROOF, |stored| {
        Ok(match reader.over(None).obstruction(stored)? {
            Obstruction::SingularFibres { variable, primes, at_infinity } => {
                let t = position(Some(variable.parse()?), &variables)?;
                has_too_many_fibres(&surface, t, &primes, at_infinity, budget)?
            }
            local @ Obstruction::Local(_) => has_no_smooth_point(&surface, &local, budget)?,
            _ => false,
        })
    })
}

/// Whether the places are distinct, have conjugate lines above them, and are enough for Iskovskikh's theorem.
fn has_too_many_fibres(
    surface: &Surface,
    t: usize,
    primes: &[Poly],
    at_infinity: bool,
    budget: &Budget,
) -> Result<bool, Limit> {
    let Some(conic) = surface.smooth_fibre(t, budget)? else { return Ok(false) };
    let count = primes.iter().filter_map(Poly::degree).sum::<usize>() + usize::from(at_infinity);
    let places = primes.iter().map(Some).chain(at_infinity.then_some(None));
    Ok(count >= IRRATIONAL_FROM
        && primes.iter().map(|prime| prime.split_content().1).all_unique()
        && places
            .map(|place| has_conjugate_lines(&conic, place, budget))
            .process_results(|mut all| all.all(|is| is))?)
}

/// Whether the surface is a quadric with no smooth point at a place, or a conic bundle that reduces to one.
fn has_no_smooth_point(surface: &Surface, local: &Obstruction, budget: &Budget) -> Result<bool, Limit> {
    let is_pointless_quadric = |equation: &MultiPoly<Integer>| {
        Ok::<_, Limit>(
            equation.degree() == 2
                && Defect::NoZero.is_proved(&Form::of_polynomial(equation, 4), local, budget)?,
        )
    };
    if surface.equation.degree() == 2 {
        return Ok(is_irreducible(&surface.equation, budget)? == Some(true)
            && is_pointless_quadric(&surface.equation)?);
    }
    for (t, name) in surface.space().variables().iter().enumerate() {
        let Some(conic) = surface.smooth_fibre(t, budget)? else { continue };
        match SimpleBundle::new(&conic, name, budget) {
            Ok(bundle) if is_pointless_quadric(&bundle.equation)? => return Ok(true),
            Err(Failure::Unknown(limit)) => return Err(limit),
            _ => {}
        }
    }
    Ok(false)
}

fn position(parameter: Option<Name>, variables: &[Name]) -> Result<usize, Error> {
    let index = variables.iter().position(|variable| Some(*variable) == parameter);
    index.ok_or_else(|| Error::invalid("its parameter is not one of the variables"))
}

/// Whether the stored obstruction shows that the conic over Q(t), for the stored variable t, has no point.
fn has_no_section(surface: &Surface, stored: &Json, variables: &[Name], reader: Reader) -> Check<bool> {
    let parameter = Some(read::text(&stored["parameter"])?.parse()?);
    let t = position(parameter, variables)?;
    let degree =
        surface.equation.terms().iter().map(|(monomial, _)| monomial.degree() - monomial.exponent(t)).max();
    Ok(degree == Some(2)
        && has_no_point(
            &Form::of_polynomial(&surface.fibration(t), 3),
            false,
            stored,
            reader.over(parameter),
        )?)
}

/// Whether F is irreducible over Q, or `None` if that stays open.
///
/// F is if its coefficients in one variable z are coprime, and some F(a, b, z) is irreducible of the same
/// degree in z. By Hilbert's theorem most (a, b) will then do. A quadric is told by its rank.
fn is_irreducible(f: &MultiPoly<Integer>, budget: &Budget) -> Result<Option<bool>, Limit> {
    if f.degree() == 2 && Form::of_polynomial(f, 4).squares(|_| 0, budget)?.len() < 3 {
        return Ok(Some(false));
    }
    let Some(z) = (0..3).filter(|&v| f.degree_in(v) > 0).min_by_key(|&v| f.degree_in(v)) else {
        return Ok(Some(false));
    };
    let coefficients = f.collect(z);
    if !are_coprime(&coefficients, budget)? {
        return Ok(Some(false));
    } else if coefficients.len() == 2 {
        return Ok(Some(true));
    }
    for (a, b) in iproduct!([2, -3, 5, 7, -11], [13, -17, 19, 23]) {
        budget.check()?;
        let mut point = vec![Integer::from(a), Integer::from(b)];
        point.insert(z, Integer::zero());
        let line = Poly::from_coefficients(coefficients.iter().map(|coefficient| coefficient.at(&point)));
        if !size::have_quick_gcds([&line]) {
            return Err(too_large());
        } else if line.degree() == Some(f.degree_in(z)) && matches!(line.factor(budget)?.primes[..], [(_, 1)])
        {
            return Ok(Some(true));
        }
    }
    Ok(None)
}

fn are_coprime(polynomials: &[MultiPoly<Integer>], budget: &Budget) -> Result<bool, Limit> {
    let mut common = MultiPoly::zero();
    for f in polynomials.iter().filter(|f| !f.is_zero()) {
        common = if common.is_zero() { f.clone() } else { common.over(&cofactors(&common, f, budget)?.0) };
    }
    Ok(common.degree() == 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn irreducible_surfaces_are_told_from_products() {
        for (text, expected) in [
            ("x^2 + y^2 = z^4 + 1", Some(true)),
            ("z*(x + y) = x^2 + y^2 + 1", Some(true)),
            ("(z - x^2)*(y^2 + 1)", Some(false)),
            ("x^2 + 0*z = y^2", Some(false)),
            ("(z - x*y)*(z + x*y + 1)", None),
        ] {
            let surface: Surface = text.parse().unwrap();
            assert_eq!(is_irreducible(&surface.equation, &Budget::unlimited()), Ok(expected), "{text}");
        }
    }
}
