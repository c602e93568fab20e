//! The integer points of a line.

use malachite::Integer;

use super::collector::Collector;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::integral::plane::{Pair, inner, opposite};
use crate::poly::Poly;
use crate::ring::Ring;

/// A basis of the integer plane in which a primitive linear form is the first coordinate.
pub(super) struct AdaptedBasis {
    /// A shortest vector on which the form is 1.
    pub across: Pair,
    /// The generator of its kernel whose first nonzero entry is positive.
    pub along: Pair,
}

impl AdaptedBasis {
    pub(super) fn new([a, b]: &Pair, budget: &Budget) -> Result<Self, Limit> {
        let ((_, u, v), along) = (a.extended_gcd(b, budget)?, [b.clone(), -a]);
        let along = along.clone().max(opposite(&along));
        Ok(Self { across: shortest([u, v], &along), along })
    }

    /// Adds the line on which the form has this `value`.
    pub(super) fn collect_line(&self, value: &Integer, collector: &mut Collector) -> Result<(), Limit> {
        let start = shortest(self.across.each_ref().map(|x| x * value), &self.along);
        collector
            .polynomials([0, 1].map(|i| Poly::from_coefficients([start[i].clone(), self.along[i].clone()])))
    }
}

/// The shortest vector in `v` + Z·`step`.
fn shortest(v: Pair, step: &Pair) -> Pair {
    let (multiple, _) = inner(&v, step).div_rem(&inner(step, step));
    [0, 1].map(|i| &v[i] - &multiple * &step[i])
}

/// Adds the line `normal`·P = `value`, if it has an integer point. The normal is not zero.
pub(super) fn solve(normal: &Pair, value: &Integer, collector: &mut Collector) -> Result<(), Limit> {
    let common = normal[0].gcd_within(&normal[1], collector.budget)?;
    let Some(value) = value.checked_div(&common) else { return Ok(()) };
    AdaptedBasis::new(&normal.each_ref().map(|x| x.over(&common)), collector.budget)?
        .collect_line(&value, collector)
}
