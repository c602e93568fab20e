//! From two quadrics with a point to a plane cubic, by projection from the point.
//!
//! The numbers in brackets are those of the equations in Knaf, Selder and Spindler, *Explicit
//! transformation of an intersection of two quadrics to an elliptic curve in Weierstraß form*, section 2.

use itertools::Itertools;

use super::shape::{coordinates, forms, member};
use super::stage::{Map, Stage, Step, constants, linear_forms};
use super::substitution::primitive_part;
use crate::budget::{Budget, Limit};
use crate::linear::form::Form;
use crate::linear::within::{cross, minor, primitive};
use crate::linear::{blend, unit_vector};
use crate::poly::multi::{Coefficient, MultiPoly};
use crate::ring::{Ring, content_within};

/// The projection from a point P onto the coordinate plane `axis` = 0, which P is not on.
struct Projection<'a, R> {
    centre: &'a [R],
    axis: usize,
}

/// A quadric through P, on the lines through P. At w + λP it is q(w) + λ·ℓ(w), for w in the plane (9).
struct QuadricOnLines<R> {
    q: MultiPoly<R>,
    /// The coefficients of ℓ, which is the tangent plane at P.
    tangent: Vec<R>,
}

impl<R: Coefficient> QuadricOnLines<R> {
    fn tangent_form(&self) -> MultiPoly<R> {
        MultiPoly::linear(&self.tangent, 3)
    }
}

impl<'a, R: Coefficient> Projection<'a, R> {
    fn from(centre: &'a [R]) -> Self {
        Self { centre, axis: centre.iter().rposition(|x| !x.is_zero()).expect("a point is not zero") }
    }

    fn plane_coordinates(&self) -> Vec<usize> {
        (0..4).filter(|&i| i != self.axis).collect()
    }

    /// Yᵢ = Pₖ·Xᵢ − Pᵢ·Xₖ, where k is the axis (6).
    fn formula(&self) -> Vec<MultiPoly<R>> {
        let (p, k) = (self.centre, self.axis);
        let row = |i: usize| blend(&p[k], &unit_vector(4, i), &-p[i].clone(), &unit_vector(4, k));
        linear_forms(&self.plane_coordinates().into_iter().map(row).collect_vec())
    }

    /// q and ℓ (10).
    fn on_lines(&self, quadric: &Form<R>) -> QuadricOnLines<R> {
        let (plane, polar) = (self.plane_coordinates(), quadric.polar(self.centre));
        let tangent = plane.iter().map(|&i| polar[i].scaled(2)).collect();
        QuadricOnLines { q: quadric.select(&plane).polynomial(3), tangent }
    }

    /// ℓ(w)·w − q(w)·P, where the line from P towards w meets the quadric again (14).
    fn second_point(&self, quadric: &QuadricOnLines<R>) -> Vec<MultiPoly<R>> {
        let mut w = coordinates().to_vec();
        w.insert(self.axis, MultiPoly::zero());
        blend(&quadric.tangent_form(), &w, &-quadric.q.clone(), &constants(self.centre))
    }
}

/// The stage from two quadrics to their image, as seen from `point`.
pub(super) fn to_cubic<R: Coefficient>(
    equations: &[MultiPoly<R>],
    point: &[R],
    budget: &Budget,
) -> Result<Stage<R>, Limit> {
    let (projection, pencil) = (Projection::from(point), forms(equations));
    let [first, second] = pencil.each_ref().map(|quadric| projection.on_lines(quadric));
    // A line meets both quadrics at the same λ if q₁ℓ₂ = q₂ℓ₁ (11).
    let cubic = minor([&first.q, &second.q], [&first.tangent_form(), &second.tangent_form()], budget)?;
    let equation = primitive_part(&cubic, budget)?;
    // P itself goes along its tangent line, to the point z where ℓ₁ = ℓ₂ = 0 (16).
    let z = primitive(cross(&first.tangent, &second.tangent, budget)?, budget)?;
    // For the member that holds that line, ℓ is the cubic's tangent at z, and a factor drops out of the
    // composed map. So its way back is the general formula.
    let holding = member(&pencil, &second.q.at_within(&z, budget)?, &-first.q.at_within(&z, budget)?);
    let common = content_within(holding.entries(), budget)?;
    let osculating = projection.on_lines(&holding.map(|entry| entry.over(&common)));
    Ok(Stage {
        step: Step::Projection,
        forward: Map(vec![projection.formula(), constants(&z)]),
        backward: Map([&osculating, &first, &second].map(|quadric| projection.second_point(quadric)).into()),
        equation,
        point: z,
    })
}

#[cfg(test)]
mod tests {
    use malachite::Integer;

    use super::*;
    use crate::linear::subspace::lift;

    #[test]
    fn the_second_point_lies_on_the_quadric_and_projects_to_where_it_came_from() {
        let (quadric, centre) = (Form::<Integer>::diagonal(&lift(&[1, 2, -11, 5])), lift(&[3, 1, 1, 0]));
        let projection = Projection::from(&centre);
        let on_lines = projection.on_lines(&quadric);
        let point = projection.second_point(&on_lines);
        assert!(quadric.polynomial(4).compose(&point).is_zero());
        let image = projection.formula().iter().map(|f| f.compose(&point)).collect_vec();
        assert_eq!(image, coordinates().map(|w| w * on_lines.tangent_form()));
    }
}
