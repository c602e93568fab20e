//! Whether a smooth model over Q has real and p-adic points.

use itertools::Itertools;
use malachite::Integer;

use super::invariants::{completed_square, discriminant};
use super::local::square_value;
use super::shape::{Shape, forms};
use super::{local_cubic, pair};
use crate::budget::{Budget, Limit};
use crate::integer::factor::each_prime;
use crate::integer::symbol::Place;
use crate::outcome::{Attempt, Obstruction};
use crate::poly::multi::MultiPoly;

pub(super) fn is_soluble(
    shape: Shape,
    equations: &[MultiPoly<Integer>],
    place: &Place,
    budget: &Budget,
) -> Result<bool, Limit> {
    match (shape, place) {
        (Shape::Cubic, Place::Real) => Ok(true),
        (Shape::Cubic, Place::Prime(p)) => local_cubic::is_soluble(&equations[0], p, budget),
        (Shape::Quartic { .. }, _) => {
            Ok(square_value(&completed_square(&equations[0]), place, budget)?.is_some())
        }
        (Shape::Plane, _) => Err(Limit::Fault("only a smooth model is tested for local points")),
        (Shape::Quadrics, _) => pair::local::is_soluble(&forms(equations), place, budget),
    }
}

/// Fails with a place at which the model has no point, if there is one.
///
/// At a prime of good reduction there is a point by Hasse's bound and Hensel's lemma.
pub(super) fn check(
    shape: Shape,
    equations: &[MultiPoly<Integer>],
    invariants: &[Integer; 2],
    budget: &Budget,
) -> Attempt<()> {
    let require = |place: Place| -> Attempt<bool> {
        if is_soluble(shape, equations, &place, budget)? {
            Ok(true)
        } else {
            Err(Obstruction::Local(place).into())
        }
    };
    require(Place::Real)?;
    let hints = equations.iter().flat_map(MultiPoly::coefficients).chain(invariants).collect_vec();
    each_prime(&discriminant(invariants), &hints, budget, |p, is_prime| {
        if is_prime { require(Place::Prime(p.clone())) } else { Ok(false) }
    })
}
