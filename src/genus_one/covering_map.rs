//! The map of degree n² to its Jacobian from a quartic (n = 2), a cubic (3) or two quadrics (4) over Q, and its fibres.
//!
//! It takes P to the class of n·P − H, for a hyperplane section H. The formulas are classical covariants; see An, Kim,
//! Marshall, Marshall, McCallum and Perlis, *Jacobians of genus one curves*.

use itertools::Itertools;
use malachite::Integer;

use super::base_point::{eliminate_third, point_above, point_at_infinity};
use super::curve::GenusOneCurve;
use super::invariants::{Quartic, completed_square, cubic_hessian, pencil_determinant, quartic_hessian};
use super::shape::{Shape, forms, member};
use crate::budget::{Budget, Limit};
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::linear::form::Form;
use crate::linear::{adjugate, blend, combine, dot};
use crate::poly::Poly;
use crate::poly::bezout::eliminant;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::variety::point::Point;

/// The map to y² = x³ − 27c₄x − 54c₆.
pub(crate) struct CoveringMap<'a> {
    curve: &'a GenusOneCurve<Integer>,
    /// The curve that it goes to.
    pub jacobian: EllipticCurve<Integer>,
    /// The image of the rational points is empty, or a coset of n·E(Q).
    pub n: usize,
}

impl GenusOneCurve<Integer> {
    /// The g of a quartic model, which is y² = g(x, z) with its own x.
    pub(crate) fn binary_quartic(&self) -> Option<Quartic<Integer>> {
        matches!(self.shape, Shape::Quartic { .. }).then(|| completed_square(&self.equations[0]))
    }

    /// `None` unless the model is smooth and has no rational point at infinity, where lifts are not looked for.
    pub(crate) fn covering_map(&self, budget: &Budget) -> Result<Option<CoveringMap<'_>>, Limit> {
        let Some(jacobian) = self.raw_jacobian() else { return Ok(None) };
        let n = if self.binary_quartic().is_some() { 2 } else { self.space.size() };
        Ok(point_at_infinity(self, budget)?.is_none().then_some(CoveringMap { curve: self, jacobian, n }))
    }
}

impl CoveringMap<'_> {
    /// A rational point, if one goes to `image` or to its opposite.
    pub(crate) fn lift(
        &self,
        image: &CurvePoint<Integer>,
        budget: &Budget,
    ) -> Result<Option<Point<Integer>>, Limit> {
        let x = match image {
            CurvePoint::Infinity => [Integer::one(), Integer::zero()],
            CurvePoint::Affine(x, _) => [x.numerator().clone(), x.denominator().clone()],
        };
        // Their roots are the ratios of the first and last coordinates in the fibre, and perhaps some others.
        let eliminants = match self.curve.binary_quartic() {
            Some(g) => vec![quartic_fibre(&g, &x)],
            None if self.n == 3 => vec![cubic_fibre(&self.curve.equations[0], &x, budget)?],
            None => pair_fibres(&self.curve.equations, &x, budget)?,
        };
        let mut points = Vec::new();
        for eliminant in eliminants {
            if eliminant.is_zero() {
                return Err(Limit::Fault("a fibre of the covering map is finite"));
            }
            for ratio in eliminant.rational_roots(budget)? {
                points.extend(point_above(self.curve, &ratio, budget)?);
            }
        }
        Ok(points.into_iter().min_by(Point::cmp_height))
    }
}

/// On y² = g the map has x = 3H/g, for the Hessian H.
fn quartic_fibre(g: &Quartic<Integer>, [top, bottom]: &[Integer; 2]) -> Poly {
    Poly::from_coefficients(blend(&bottom.scaled(3), &quartic_hessian(g), &-top, g))
}

/// On U = 0 the map has x = −∇Hᵀ·adj(∂²U)·∇H/H², for the Hessian H.
fn cubic_fibre(
    cubic: &MultiPoly<Integer>,
    [top, bottom]: &[Integer; 2],
    budget: &Budget,
) -> Result<Poly, Limit> {
    let hessian = cubic_hessian(cubic, budget)?;
    let second = [0, 1, 2].map(|i| (0..3).map(|j| cubic.derivative(i).derivative(j)).collect_vec());
    let gradient = [0, 1, 2].map(|i| hessian.derivative(i));
    let theta = dot(&gradient, &combine(&gradient, &adjugate(&second)));
    eliminate_second(cubic, &(theta.scale(bottom) + hessian.squared().scale(top)), budget)
}

/// Two quadrics A and B go first to y² = det(XA + ZB). A point goes to the member M that holds its tangent. So for
/// another member N the polar plane of the point touches M, which says that N·adj(M)·N vanishes at the point.
fn pair_fibres(
    equations: &[MultiPoly<Integer>],
    x: &[Integer; 2],
    budget: &Budget,
) -> Result<Vec<Poly>, Limit> {
    let pencil = forms(equations);
    let below = quartic_fibre(&pencil_determinant(&pencil, budget)?, x);
    let finite =
        below.rational_roots(budget)?.into_iter().map(|r| [r.numerator().clone(), r.denominator().clone()]);
    let infinite = (below.degree() < Some(4)).then(|| [Integer::one(), Integer::zero()]);
    // The curve does not pass through (0 : 0 : 1 : 0), so one of its equations has the square of that coordinate.
    let first = usize::from(equations[0].degree_in(2) < 2);
    let (first, second) = (&equations[first], &equations[1 - first]);
    let plane = eliminate_third(first, second, budget)?;
    let fibre = |[a, b]: [Integer; 2]| {
        let other = &pencil[usize::from(!a.is_zero())];
        let third =
            Form { gram: adjugate(&member(&pencil, &a, &b).gram) }.restrict(&other.gram).polynomial(4);
        // The cone over the plane curve cuts one more curve out of `first`, and `third` may hold that.
        let along = |third: &MultiPoly<Integer>| {
            eliminate_second(&plane, &eliminate_third(first, third, budget)?, budget)
        };
        along(&third).and_then(|found| if found.is_zero() { along(&third.plus(second)) } else { Ok(found) })
    };
    finite.chain(infinite).map(fibre).collect()
}

/// A polynomial in the first coordinate that vanishes wherever two forms in it, the second and the last do, with 1 for
/// the last.
fn eliminate_second(f: &MultiPoly<Integer>, g: &MultiPoly<Integer>, budget: &Budget) -> Result<Poly, Limit> {
    let [x, y] = MultiPoly::variables();
    let affine = [x, y, MultiPoly::one(), MultiPoly::one()];
    let [f, g] = [f, g].map(|form| form.compose(&affine).absorb::<Poly>(0).collect(1));
    let [f, g] = [f, g].map(|parts| parts.iter().map(|part| part.coefficient(&[])).collect_vec());
    eliminant(&f, &g, budget)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each curve has a point with all coordinates small, and a Jacobian of positive rank.
    #[test]
    fn a_whole_class_lifts() {
        let budget = &Budget::default();
        for (text, n) in [
            ("y^2 = -2x^4 + x^3 + 5x + 5", 2),
            ("2x^3 + 3y^3 + xyz = 6z^3", 3),
            ("a^2 + ab + 2b^2 = c^2 + 3d^2; 3a^2 + bc + 2c^2 = ad + 5d^2", 4),
            ("a^2 + 2b^2 = 3d^2; 5a^2 + c^2 = 6d^2", 4),
        ] {
            let curve: GenusOneCurve<Integer> = text.parse().unwrap();
            let map = curve.covering_map(budget).unwrap().unwrap();
            let group = map.jacobian.points(&Default::default(), budget).unwrap();
            let small = group.generators.iter().map(|_| -1..=2i64).multi_cartesian_product();
            let small =
                small.map(|weights| map.jacobian.combination(&weights, &group.generators, budget).unwrap());
            let mut classes =
                small.cartesian_product(&group.torsion.points).map(|(p, t)| map.jacobian.add(&p, t));
            let image = classes.find(|image| map.lift(image, budget).unwrap().is_some()).unwrap();
            let shifted = map.jacobian.add(&image, &map.jacobian.multiply(&group.generators[0], &n.into()));
            assert_eq!(map.n, n);
            assert!(curve.contains(&map.lift(&shifted, budget).unwrap().unwrap()), "{text}");
        }
    }
}
