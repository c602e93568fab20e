//! Isogenies of degree 3, 5 and 7 over Q. A curve with a rational point of order 2 has no others of odd
//! prime degree, and one of degree 7 only with complex multiplication by √−7.

use itertools::Itertools;
use malachite::Integer;

use super::change::ModelChange;
use super::{CurvePoint, EllipticCurve};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::poly::Poly;
use crate::ring::Ring;

/// An isogeny between minimal models, up to sign.
#[derive(Clone)]
struct Isogeny {
    to_short: ModelChange<Integer>,
    /// The numerator and denominator of the new x, between short models.
    x: [Poly; 2],
    short_target: EllipticCurve<Integer>,
    to_target: ModelChange<Integer>,
}

impl Isogeny {
    fn apply(&self, point: &CurvePoint<Integer>) -> Result<CurvePoint<Integer>, Limit> {
        let CurvePoint::Affine(x, _) = self.to_short.point(point) else { return Ok(CurvePoint::Infinity) };
        let Some(x) = self.x[0].evaluate(&x).checked_div(&self.x[1].evaluate(&x)) else {
            return Ok(CurvePoint::Infinity);
        };
        Ok(self.to_target.point(
            &self.short_target.points_above(&x).pop().ok_or(Limit::Fault("an isogeny maps to its target"))?,
        ))
    }

    fn target(&self) -> EllipticCurve<Integer> {
        self.to_target.curve(&self.short_target)
    }
}

/// Vélu's formulas, in Kohel's form: the new x and curve, if the monic `h` lists the x of a subgroup.
fn quotient(short: &EllipticCurve<Integer>, h: &Poly) -> Option<([Poly; 2], EllipticCurve<Integer>)> {
    let ([.., a, b], n) = (&short.a, h.degree()? as i64);
    let f = Poly::t().power(3) + Poly::t() * Poly::constant(a) + Poly::constant(b);
    // The symmetric functions of the roots, up to sign, and then their power sums.
    let zero = Fraction::zero;
    let [e1, e2, e3] =
        [1, 2, 3].map(|k| usize::try_from(n - k).map_or_else(|_| zero(), |i| h.coefficient(i)));
    let p1 = -e1;
    let (p2, p3) = (p1.squared() - e2.scaled(2), (p1.squared() - e2.scaled(3)) * &p1 - e3.scaled(3));
    let new_a = a.minus(&(p2.scaled(30) + a.scaled(10 * n)));
    let new_b = b.minus(&(p3.scaled(70) + a.times(&p1).scaled(42) + b.scaled(28 * n)));
    let (slope, bottom) = (h.derivative(), h.squared());
    let top = (Poly::t().scaled(2 * n + 1) - Poly::constant(&p1.scaled(2))) * &bottom
        - (f.derivative() * &slope * h).scaled(2)
        + ((slope.squared() - slope.derivative() * h) * &f).scaled(4);
    let left = (top.derivative() * h - top.times(&slope).scaled(2)).squared() * f;
    let right = top.power(3)
        + (top.times(&Poly::constant(&new_a)) + bottom.times(&Poly::constant(&new_b))) * bottom.squared();
    Some(([top, bottom], EllipticCurve::new([zero(), zero(), zero(), new_a, new_b]).ok()?))
        .filter(|_| left == right)
}

fn isogenies(minimal: &EllipticCurve<Integer>, budget: &Budget) -> Result<Vec<Isogeny>, Limit> {
    let short = minimal.short_model(budget)?;
    let has_seven = [-3375, 16_581_375].map(Fraction::integer).contains(&minimal.j_invariant());
    let last = if has_seven { 7 } else { 5 };
    let (psi, mut found) = (short.division_polynomials(last, budget)?, Vec::new());
    for ell in (3..=last).step_by(2) {
        let monic = |(factor, _): (Poly, _)| factor.over(&Poly::constant(&factor.leading_coefficient()));
        let factors = psi[ell].factor(budget)?.primes.into_iter().map(monic).collect_vec();
        let pairs = factors.iter().array_combinations().map(|[f, g]| f.times(g));
        let kernels = pairs.chain(factors.iter().cloned()).filter(|h| h.degree() == Some(ell / 2));
        for (x, short_target) in kernels.filter_map(|h| quotient(&short, &h)) {
            let to_short = short.minimized(budget)?.1.inverse();
            let to_target = short_target.minimized(budget)?.1;
            found.push(Isogeny { to_short, x, short_target, to_target });
        }
    }
    Ok(found)
}

/// A minimal model with isogenies of odd degree from and to a given one.
#[derive(Clone)]
pub(crate) struct Relative {
    pub curve: EllipticCurve<Integer>,
    /// Each step away from the given curve, with its dual.
    steps: Vec<[Isogeny; 2]>,
}

impl Relative {
    pub(crate) fn itself(minimal: &EllipticCurve<Integer>) -> Self {
        Self { curve: minimal.clone(), steps: Vec::new() }
    }

    /// All the others.
    pub(crate) fn others(&self, budget: &Budget) -> Result<Vec<Self>, Limit> {
        let (mut all, mut next) = (vec![self.clone()], 0);
        while let Some(parent) = all.get(next).cloned() {
            for step in isogenies(&parent.curve, budget)? {
                let curve = step.target();
                if all.iter().all(|known| known.curve != curve) {
                    let dual =
                        isogenies(&curve, budget)?.into_iter().find(|dual| dual.target() == parent.curve);
                    all.push(Self {
                        curve,
                        steps: [
                            parent.steps.clone(),
                            vec![[step, dual.ok_or(Limit::Fault("an isogeny has a dual"))?]],
                        ]
                        .concat(),
                    });
                }
            }
            next += 1;
        }
        Ok(all.split_off(1))
    }

    /// The image here of a point of the given curve.
    pub(crate) fn receive(&self, point: &CurvePoint<Integer>) -> Result<CurvePoint<Integer>, Limit> {
        self.steps.iter().try_fold(point.clone(), |point, [step, _]| step.apply(&point))
    }

    /// The image on the given curve of a point here.
    pub(crate) fn send(&self, point: &CurvePoint<Integer>) -> Result<CurvePoint<Integer>, Limit> {
        self.steps.iter().rev().try_fold(point.clone(), |point, [_, dual]| dual.apply(&point))
    }
}
