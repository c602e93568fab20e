//! Rechecks a parametrization of a hypersurface.

use serde_json::Value as Json;

use super::claims::{Claims, NOT_A_SOLUTION};
use super::nonzero::avoids;
use super::verdict::{Check, demand, in_field};
use crate::base::Base;
use crate::curve::missed::missed_point;
use crate::poly::multi::MultiPoly;
use crate::text::algebra::{Algebra, Map, are_forms};
use crate::text::read::{self, Reader};
use crate::variety::Space;
use crate::variety::point::Point;

/// The map lands on the hypersurface and has a left inverse, so with the right number of parameters it is
/// birational onto a component. That there is only one is for the caller to show.
pub(super) fn check<R: Base>(
    claims: &mut Claims,
    equation: &MultiPoly<R>,
    divisors: &[MultiPoly<R>],
    space: &Space,
) -> Check {
    let (reader, variables) = (claims.read, claims.variables.clone());
    let (count, algebra) = (variables.len(), Algebra::free(claims.budget));
    let equations = std::slice::from_ref(equation);
    claims.check("parametrization", "the inverse does not undo the map", |chart| {
        let parameters = read::names(&chart["parameters"]).map_err(in_field("parameters"))?;
        demand("parameters", parameters.len() + 1 == count, "there must be one fewer than variables")?;
        let map = Map::<R>::read(&chart["map"], count, &parameters, reader).map_err(in_field("map"))?;
        let inverse =
            Map::<R>::read(&chart["inverse"], count - 1, &variables, reader).map_err(in_field("inverse"))?;
        let back = if space.projective { inverse.numerators() } else { &inverse.0 };
        let is_homogeneous = |map: &Map<R>| are_forms(map.numerators()) && map.denominator().degree() == 0;
        demand(
            "map",
            !space.projective || is_homogeneous(&map) && is_homogeneous(&inverse),
            "it is not homogeneous",
        )?;
        demand("map", algebra.satisfies(&map, equations)?, "it does not satisfy the equation")?;
        if !algebra.is_inverse(back, &map, space.projective)? {
            return Ok(false);
        }
        if let Some(centre) = optional_point::<R>(chart, "centre", space, reader)? {
            let at_centre = Map::to_point(&centre);
            let is_on = centre.projective == space.projective && algebra.satisfies(&at_centre, equations)?;
            demand("centre", is_on, NOT_A_SOLUTION)?;
            demand("centre", algebra.satisfies(&at_centre, back)?, "the inverse does not project from it")?;
        }
        let missed =
            if count == 2 && !space.projective { missed_point(&map.0, reader.budget)? } else { None };
        let missed = match missed {
            Some(point) if avoids(&Map::to_point(&point), divisors, &algebra)? => Some(point),
            _ => None,
        };
        let stored = optional_point(chart, "misses", space, reader)?;
        demand("misses", stored == missed, "it is not what the map misses").map(|()| true)
    })
}

fn optional_point<R: Base>(
    chart: &Json,
    key: &str,
    space: &Space,
    reader: Reader,
) -> Check<Option<Point<R>>> {
    (!chart[key].is_null()).then(|| reader.point(&chart[key], space)).transpose().map_err(in_field(key))
}
