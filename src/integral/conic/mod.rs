//! The integer points of ax² + bxy + cy² + dx + ey + f = 0, by the cases of Lagrange and Gauss.

mod central;
mod collector;
mod congruence;
mod cycle;
mod equation;
mod hyperbola;
mod lines;
mod listing;
mod norm_equation;
mod parabola;
mod reduction;

use malachite::Integer;

use super::options::IntegralSearch;
use super::points::IntegralPoints;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use central::CentralConic;
use collector::Collector;
use equation::Quadratic;
use norm_equation::NormEquation;

/// The integer zeros of a nonzero polynomial of degree at most 2 in two variables.
pub(super) fn integer_points(
    polynomial: &MultiPoly<Integer>,
    search: &IntegralSearch,
    budget: &Budget,
) -> IntegralPoints {
    let equation = Quadratic::new(polynomial);
    let mut collector = Collector::new(&equation, search, budget);
    let end = solve(&equation, &mut collector);
    let mut found = collector.finish(end);
    if !found.families.is_empty() {
        found.limit = listing::list(&mut found, &equation, search, budget).err();
    }
    found.sort();
    found
}

fn solve(equation: &Quadratic, collector: &mut Collector) -> Result<(), Limit> {
    let budget = collector.budget;
    budget.check()?;
    if equation.form.discriminant().is_zero() {
        return parabola::solve(equation, collector);
    }
    let Some(conic) = CentralConic::new(equation, budget)? else { return Ok(()) };
    let discriminant = conic.form.discriminant();
    if let Some(root) = discriminant.sqrt() {
        return conic.solve_split(&root, collector);
    } else if conic.value.is_zero() {
        // Two conjugate lines have only their common point.
        let centre = conic.centre.point([Integer::zero(), Integer::zero()]);
        return centre.map_or(Ok(()), |point| collector.point(point));
    }
    if discriminant.is_negative() {
        collector.found.finite = Some(true);
    }
    match NormEquation::new(conic, budget)? {
        None => Ok(()),
        Some(norm) if discriminant.is_negative() => norm.solve_definite(collector),
        Some(norm) => hyperbola::solve(&norm, collector),
    }
}
