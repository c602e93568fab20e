//! The image of a point of a plane curve at which the formulas to its Weierstrass model are 0/0.

use itertools::Itertools;

use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::field::fraction::{Fraction, clear_denominators};
use crate::genus_one::stage::Map;
use crate::genus_one::stage::constants;
use crate::genus_one::substitution::reduce;
use crate::linear::{are_proportional, cross};
use crate::poly::multi::MultiPoly;
use crate::poly::zeros::roots;
use crate::ring::Ring;

/// The first point of `curve` that `back` takes to `point`: infinity, or else the least. There is one for each rational
/// branch through the point.
pub(crate) fn preimage<R: Base>(
    back: &Map<R>,
    curve: &EllipticCurve<R>,
    point: &[R],
    budget: &Budget,
) -> Result<Option<CurvePoint<R>>, Limit> {
    let is_above =
        |image: &CurvePoint<R>| are_proportional(point, &back.apply(&image.in_plane().homogeneous));
    if is_above(&CurvePoint::Infinity) {
        return Ok(Some(CurvePoint::Infinity));
    }
    // A line through the point pulls back to a + bY, whose norm has the X of every such point as a root.
    let lines = cross(&back.0[0], &constants(point));
    let line = lines.iter().find(|line| !line.is_zero()).ok_or(Limit::Fault("from_curve is not constant"))?;
    let line = line.substitute(2, &MultiPoly::one());
    let in_y = curve.equation().collect(1);
    let conjugate = line.substitute(1, &-(MultiPoly::variable(1) + &in_y[1]));
    let norm = reduce(&line.times_within(&conjugate, budget)?, curve, budget)?;
    let mut images = Vec::new();
    for x in roots(&norm.collect(0).iter().map(|c| c.coefficient(&[])).collect_vec(), budget)? {
        let at_x = in_y.iter().filter_map(|c| c.evaluate(std::slice::from_ref(&x))).collect_vec();
        let above = |y: Fraction<R>| CurvePoint::Affine(x.clone(), y);
        images.extend(roots(&clear_denominators(&at_x).0, budget)?.into_iter().map(above).filter(is_above));
    }
    Ok(images.into_iter().min_by(|p, q| p.in_plane().cmp_height(&q.in_plane())))
}
