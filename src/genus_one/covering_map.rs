//! The map of degree n² from a quartic (n = 2) or a cubic (n = 3) over Q to its Jacobian, and its fibres.
//!
//! It takes P to the class of n·P − H, for a hyperplane section H. The formulas are the covariants of Hermite and of
//! Salmon; see An, Kim, Marshall, Marshall, McCallum and Perlis, *Jacobians of genus one curves*.

use itertools::Itertools;
use malachite::Integer;

use super::base_point::{has_point_at_infinity, point_above};
use super::curve::GenusOneCurve;
use super::invariants::{Quartic, completed_square, cubic_hessian, quartic_hessian};
use super::shape::Shape;
use crate::budget::{Budget, Limit};
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::field::fraction::Fraction;
use crate::linear::{adjugate, combine, dot, within};
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::variety::point::Point;

/// The x of the map to y² = x³ − 27c₄x − 54c₆.
pub(crate) struct CoveringMap<'a> {
    curve: &'a GenusOneCurve<Integer>,
    /// Its numerator and denominator on the affine curve, as polynomials in y over Q\[x\].
    x: [Vec<Poly>; 2],
    /// The curve that it goes to.
    pub jacobian: EllipticCurve<Integer>,
    /// The n. The image of the rational points is empty, or a coset of n·E(Q).
    pub n: u32,
}

/// The coefficients of the powers of y, with z = 1.
fn in_y(form: &MultiPoly<Integer>) -> Vec<Poly> {
    let affine = form.substitute(2, &MultiPoly::one()).absorb::<Poly>(0);
    affine.collect(1).iter().map(|part| part.coefficient(&[])).collect()
}

impl GenusOneCurve<Integer> {
    /// The g of a quartic model, which is y² = g(x, z) with its own x.
    pub(crate) fn binary_quartic(&self) -> Option<Quartic<Integer>> {
        matches!(self.shape, Shape::Quartic { .. }).then(|| completed_square(&self.equations[0]))
    }

    /// `None` unless the model is a cubic or a quartic with no rational point at infinity, where lifts are not looked for.
    pub(crate) fn covering_map(&self, budget: &Budget) -> Result<Option<CoveringMap<'_>>, Limit> {
        if !matches!(self.shape, Shape::Cubic | Shape::Quartic { .. }) || has_point_at_infinity(self, budget)?
        {
            return Ok(None);
        }
        let (x, n) = if let Some(g) = self.binary_quartic() {
            let hessian = Poly::from_coefficients(quartic_hessian(&g));
            ([vec![hessian.scaled(3)], vec![Poly::from_coefficients(g)]], 2)
        } else {
            // x = −∇Hᵀ·adj(∂²U)·∇H / H².
            let (cubic, hessian) = (&self.equations[0], cubic_hessian(&self.equations[0], budget)?);
            let second = [0, 1, 2].map(|i| (0..3).map(|j| cubic.derivative(i).derivative(j)).collect_vec());
            let gradient = [0, 1, 2].map(|i| hessian.derivative(i));
            let theta = dot(&gradient, &combine(&gradient, &adjugate(&second)));
            ([in_y(&-theta), in_y(&hessian.squared())], 3)
        };
        Ok(self.raw_jacobian().map(|jacobian| CoveringMap { curve: self, x, jacobian, n }))
    }
}

impl CoveringMap<'_> {
    /// The least rational point that goes to `image` or to its opposite.
    pub(crate) fn lift(
        &self,
        image: &CurvePoint<Integer>,
        budget: &Budget,
    ) -> Result<Option<Point<Integer>>, Limit> {
        let [top, bottom] = match image {
            CurvePoint::Infinity => [Integer::one(), Integer::zero()],
            CurvePoint::Affine(x, _) => [x.numerator().clone(), x.denominator().clone()],
        };
        let fibre = self.x[0].iter().zip_longest(&self.x[1]).map(|pair| {
            let (numerator, denominator) =
                pair.map_any(Clone::clone, Clone::clone).or_else(Poly::zero, Poly::zero);
            &numerator * &bottom - &denominator * &top
        });
        let roots = self.eliminate_y(fibre.collect(), budget)?.rational_roots(budget)?;
        let above = |x: &Fraction<Integer>| point_above(self.curve, x, budget).transpose();
        roots.iter().filter_map(above).process_results(|points| points.min_by(Point::cmp_height))
    }

    /// A polynomial in x that vanishes wherever `f` does on the curve. On a cubic it is the norm of f.
    fn eliminate_y(&self, mut f: Vec<Poly>, budget: &Budget) -> Result<Poly, Limit> {
        if self.n == 2 {
            return Ok(f.swap_remove(0));
        }
        let cubic = in_y(&self.curve.equations[0]);
        let leading = cubic.get(3).ok_or(Limit::Fault("(0 : 1 : 0) is not on the cubic"))?;
        let mut rows = Vec::new();
        for _ in 0..3 {
            while f.len() > 3 {
                let (top, start) = (f.swap_remove(f.len() - 1).over_within(leading, budget)?, f.len() - 3);
                f[start..].iter_mut().zip(&cubic).for_each(|(c, d)| *c = c.minus(&top.times(d)));
            }
            f.resize(3, Poly::zero());
            rows.push(f.clone());
            f.insert(0, Poly::zero());
        }
        within::dot(&rows[0], &within::cross(&rows[1], &rows[2], budget)?, budget)
    }
}
