//! The rational singular points of a curve.

use itertools::Itertools;

use super::discriminant::Projection;
use super::sample::sites;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::{Fraction, clear_denominators};
use crate::linear::dot;
use crate::linear::subspace::lift;
use crate::poly::modular::Polynomials;
use crate::poly::multi::MultiPoly;
use crate::poly::zeros::roots;
use crate::ring::Ring;

/// How many sites are searched for one with no singular point, before the discriminant is computed.
const SITES_TRIED: usize = 12;

/// Every rational zero of the gradient of a squarefree ternary form, once.
///
/// In a good position none is at infinity, and the x of each is a repeated root of the discriminant.
pub(crate) fn singular_points<R: Domain>(form: &MultiPoly<R>, budget: &Budget) -> Result<Vec<Vec<R>>, Limit> {
    let projection = Projection::of(form, budget)?;
    for site in sites().take(SITES_TRIED) {
        if let Some(repeated) = projection.repeated_part_at(site, budget)?
            && Polynomials(site.field).roots(&repeated, budget)?.is_empty()
        {
            return Ok(Vec::new());
        }
    }
    let repeated = projection.repeated_part(budget)?.primitive();
    let coefficients = (0..=repeated.degree()).map(|i| repeated.coefficient(&[i])).collect_vec();
    let (gradient, mut points) = ([0, 1, 2].map(|v| form.derivative(v)), Vec::new());
    for x in roots(&coefficients, budget)? {
        let at_x = |row: &Vec<R>| {
            row.iter().rev().fold(Fraction::zero(), |sum, c| sum * &x + Fraction::from(c.clone()))
        };
        let fibre = clear_denominators(&projection.rows.iter().map(at_x).collect_vec()).0;
        for y in roots(&fibre, budget)? {
            budget.check()?;
            let moved = clear_denominators(&[x.clone(), y, Fraction::one()]).0;
            let point = projection.position.matrix().map(|row| dot(&lift(&row), &moved));
            if gradient.iter().all(|partial| partial.at(&point).is_zero()) {
                points.push(point.into());
            }
        }
    }
    Ok(points)
}
