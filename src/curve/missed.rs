//! The point that the parametrization of an affine curve leaves out.

use itertools::Itertools;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::linear::{are_proportional, cross};
use crate::poly::multi::MultiPoly;
use crate::poly::zeros::roots;
use crate::ring::content_within;
use crate::variety::point::Point;

/// The limit of (x/z, y/z) at s = ∞, for coprime polynomials in s, if it is finite and no rational s gives it too.
pub(crate) fn missed_point<R: Domain>(
    map: &[MultiPoly<R>],
    budget: &Budget,
) -> Result<Option<Point<R>>, Limit> {
    let degree = map.iter().map(MultiPoly::degree).max().unwrap_or(0);
    let leading = map.iter().map(|f| f.coefficient(&[degree])).collect_vec();
    let Some(limit) = Point::of_vector_within(leading, false, budget)? else { return Ok(None) };
    // Where the map meets the point, it meets every line through it.
    let lines = cross(map, &limit.homogeneous.iter().cloned().map(MultiPoly::constant).collect_vec());
    let common = content_within(&lines, budget)?;
    let coefficients = (0..=common.degree()).map(|i| common.coefficient(&[i])).collect_vec();
    let is_met = roots(&coefficients, budget)?.iter().any(|s| {
        let pair = [s.numerator().clone(), s.denominator().clone()];
        let value = map.iter().map(|f| f.homogenize(&[1], degree, 1).at(&pair)).collect_vec();
        !value[2].is_zero() && are_proportional(&value, &limit.homogeneous)
    });
    Ok((!is_met).then_some(limit))
}
