//! The curves that are linked to a given one by isogenies of degree 2.

use itertools::Itertools;
use malachite::Integer;

use super::classes::{Class, Support};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::elliptic::change::ModelChange;
use crate::elliptic::models::remove_weighted_content;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::field::fraction::Fraction;
use crate::ring::Ring;

/// A curve as y² = x(x² + ax + b), that is, with one point of order 2 singled out.
#[derive(Clone)]
pub(super) struct TwoIsogeny {
    pub a: Integer,
    pub b: Integer,
    /// The x of that point on the first edge of the same curve.
    pub shift: Integer,
    /// The curve that the isogeny with this kernel leads to, and its edge that leads back.
    pub target: (usize, usize),
    /// That edge has this u as its scale against y² = x(x² − 2ax + a² − 4b).
    scale: Fraction<Integer>,
}

impl TwoIsogeny {
    pub(super) fn curve(&self) -> EllipticCurve<Integer> {
        EllipticCurve::of_cubic([self.a.clone(), self.b.clone(), Integer::zero()])
    }

    /// a² − 4b, the b of the isogenous curve.
    pub(super) fn dual_b(&self) -> Integer {
        self.a.squared() - self.b.scaled(4)
    }

    /// The other two roots, the smaller first, if they are rational.
    pub(super) fn other_roots(&self) -> Option<[Integer; 2]> {
        let root = self.dual_b().sqrt()?;
        Some([-&self.a - &root, root - &self.a].map(|twice| twice >> 1u32))
    }

    fn moved_to(&self, e: &Integer) -> Self {
        let (a, b) = (e.scaled(3) + &self.a, (e.scaled(3) + self.a.scaled(2)) * e + &self.b);
        Self { a, b, shift: e.clone(), ..self.clone() }
    }

    /// The class of x, for a point in the coordinates of the curve's first edge.
    pub(super) fn class(&self, point: &CurvePoint<Integer>, support: &Support) -> Class {
        let CurvePoint::Affine(x, _) = point else { return 0 };
        let x = x.numerator() - &self.shift * x.denominator();
        support.class(if x.is_zero() { &self.b } else { &x })
    }
}

/// For each curve, its one or three edges. Points on it are in the coordinates of the first.
pub(super) struct IsogenyClass {
    pub curves: Vec<Vec<TwoIsogeny>>,
}

/// The model with this a and b made small, and with the edges at its other roots.
fn edges(
    a: Integer,
    b: Integer,
    target: (usize, usize),
    budget: &Budget,
) -> Result<(Vec<TwoIsogeny>, Integer), Limit> {
    let ([a, b], scale) = remove_weighted_content([a, b], [2, 4], budget)?;
    let first = TwoIsogeny {
        a,
        b,
        shift: Integer::zero(),
        target,
        scale: Fraction::ratio(&Integer::from(2), &scale),
    };
    let others = first.other_roots().into_iter().flatten().map(|e| first.moved_to(&e)).collect_vec();
    Ok(([first].into_iter().chain(others).collect(), scale))
}

impl IsogenyClass {
    /// The class of a minimal model with a rational point of order 2 at `x`, and the change from that
    /// model to the first edge of curve 0.
    pub(super) fn new(
        minimal: &EllipticCurve<Integer>,
        x: &Fraction<Integer>,
        budget: &Budget,
    ) -> Result<(Self, ModelChange<Integer>), Limit> {
        // In 4x the cubic is monic and integral.
        let ([b2, b4, ..], e) = (minimal.b_invariants(), x.scaled(4));
        let (a, b) = (e.scaled(3) + &b2, (e.scaled(3) + b2.scaled(2)) * e + b4.scaled(8));
        let mut curves = vec![edges(a.numerator().clone(), b.numerator().clone(), (0, 0), budget)?.0];
        // Over Q the graph is a tree, and the first edge of each later curve leads to its parent.
        let mut index = 0;
        while index < curves.len() {
            for k in usize::from(index > 0)..curves[index].len() {
                let edge = &curves[index][k];
                let (child, scale) = edges(edge.a.scaled(-2), edge.dual_b(), (index, k), budget)?;
                (curves[index][k].target, curves[index][k].scale) = ((curves.len(), 0), scale.into());
                curves.push(child);
            }
            index += 1;
        }
        let change = minimal.isomorphism(&curves[0][0].curve(), budget)?.ok_or(Limit::Unverified)?;
        Ok((Self { curves }, change))
    }

    /// The image of a point under the isogeny of one edge.
    fn image(&self, edge: &TwoIsogeny, point: &CurvePoint<Integer>) -> CurvePoint<Integer> {
        let CurvePoint::Affine(x, y) = point else { return CurvePoint::Infinity };
        let x = x.minus(&edge.shift.clone().into());
        let Some(ratio) = Fraction::from(edge.b.clone()).checked_div(&x) else { return CurvePoint::Infinity };
        let (new_x, new_y) =
            (x.plus(&ratio) + Fraction::from(edge.a.clone()), (Fraction::one() - ratio.over(&x)) * y);
        let shift = self.curves[edge.target.0][edge.target.1].shift.clone();
        CurvePoint::Affine(
            new_x.over(&edge.scale.squared()) + Fraction::from(shift),
            new_y.over(&edge.scale.power(3)),
        )
    }

    /// A point's image on every curve, along the shortest path.
    pub(super) fn spread(&self, curve: usize, point: CurvePoint<Integer>) -> Vec<CurvePoint<Integer>> {
        let (mut images, mut waiting) = (vec![None; self.curves.len()], vec![(curve, point)]);
        while let Some((index, point)) = waiting.pop() {
            let onward = self.curves[index].iter().filter(|edge| images[edge.target.0].is_none());
            waiting.extend(onward.map(|edge| (edge.target.0, self.image(edge, &point))));
            images[index] = Some(point);
        }
        images.into_iter().flatten().collect()
    }

    /// The torsion points of one curve whose order is a power of 2.
    pub(super) fn two_power_torsion(
        &self,
        curve: usize,
        support: &Support,
        budget: &Budget,
    ) -> Result<Vec<CurvePoint<Integer>>, Limit> {
        let edges = &self.curves[curve];
        let mut points = edges
            .iter()
            .map(|edge| CurvePoint::Affine(edge.shift.clone().into(), Fraction::zero()))
            .collect_vec();
        let mut next = 0;
        while let Some(point) = points.get(next).cloned() {
            // A double has a square x − e at every root e.
            if edges.iter().all(|edge| edge.class(&point, support) == 0) {
                points.extend(edges[0].curve().divide(&point, 2, budget)?);
            }
            next += 1;
        }
        Ok(points)
    }
}
