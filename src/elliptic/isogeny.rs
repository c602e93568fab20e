//! Isogenies of prime degree over Q, up to 19. Those of degree 37, 43, 67 and 163, which only the twists
//! of five curves have, are not found.

use itertools::Itertools;
use malachite::Integer;

use super::change::ModelChange;
use super::finite::FiniteCurve;
use super::{CurvePoint, EllipticCurve};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::integer::symbol::legendre_symbol;
use crate::poly::Poly;
use crate::ring::{Ring, product};

/// How many traces of Frobenius are used to rule out degrees.
const TRACES: usize = 24;

/// Which prime degrees are followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Degrees {
    Odd,
    All,
}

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
        Ok(self.to_target.point(&self.short_target.point_above(&x)?))
    }

    fn target(&self) -> EllipticCurve<Integer> {
        self.to_target.curve(&self.short_target)
    }
}

/// Vélu's formulas, in Kohel's form: the new x and curve, if the monic `h` lists the x of a subgroup of odd order.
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

/// The same for the point of order 2 at `e`.
fn quotient_by_root(
    short: &EllipticCurve<Integer>,
    e: &Fraction<Integer>,
) -> Option<([Poly; 2], EllipticCurve<Integer>)> {
    let ([.., a, b], zero) = (&short.a, Fraction::zero);
    let (slope, bottom) = (e.squared().scaled(3) + a, Poly::t() - Poly::constant(e));
    let (new_a, new_b) = (a.minus(&slope.scaled(5)), b.minus(&slope.times(e).scaled(7)));
    let top = Poly::t() * &bottom + Poly::constant(&slope);
    Some(([top, bottom], EllipticCurve::new([zero(), zero(), zero(), new_a, new_b]).ok()?))
}

/// The odd degrees that an isogeny could have. On its kernel Frobenius has an eigenvalue, so aₚ² − 4p is a square
/// modulo ℓ at every other good prime.
fn possible_degrees(curve: &EllipticCurve<Integer>) -> Vec<usize> {
    let discriminant = |reduction: FiniteCurve| {
        let p = i64::from(reduction.field.p());
        (p + 1 - i64::from(reduction.order())).pow(2) - 4 * p
    };
    let discriminants =
        FiniteCurve::all_from(23, &curve.short_coefficients()).take(TRACES).map(discriminant).collect_vec();
    let is_possible =
        |&ell: &usize| discriminants.iter().all(|&d| legendre_symbol(&d.into(), &ell.into()) >= 0);
    [3, 5, 7, 11, 13, 17, 19].into_iter().filter(is_possible).collect()
}

/// The monic divisors of ψ that could list a subgroup of order ℓ. The factors of one have the same degree.
fn kernel_polynomials(psi: &Poly, ell: usize, budget: &Budget) -> Result<Vec<Poly>, Limit> {
    let monic = |(factor, _): (Poly, _)| factor.over(&Poly::constant(&factor.leading_coefficient()));
    let factors = psi.factor(budget)?.primes.into_iter().map(monic).collect_vec();
    let of_degree = |degree: usize| {
        let alike = factors.iter().filter(move |factor| factor.degree() == Some(degree));
        alike.combinations(ell / 2 / degree).map(product)
    };
    Ok((1..=ell / 2).filter(|degree| (ell / 2).is_multiple_of(*degree)).flat_map(of_degree).collect())
}

fn isogenies(
    minimal: &EllipticCurve<Integer>,
    degrees: Degrees,
    budget: &Budget,
) -> Result<Vec<Isogeny>, Limit> {
    let (short, mut quotients) = (minimal.short_model(budget)?, Vec::new());
    if degrees == Degrees::All {
        let roots = short.two_division_polynomial().rational_roots(budget)?;
        quotients.extend(roots.iter().filter_map(|e| quotient_by_root(&short, e)));
    }
    for ell in possible_degrees(minimal) {
        let kernels =
            kernel_polynomials(&short.division_polynomials(ell, budget)?[ell], ell, budget)?.into_iter();
        quotients.extend(kernels.filter_map(|h| quotient(&short, &h)));
    }
    let between_minimal = |(x, short_target): (_, EllipticCurve<Integer>)| {
        let (to_short, to_target) = (short.minimized(budget)?.1.inverse(), short_target.minimized(budget)?.1);
        Ok(Isogeny { to_short, x, short_target, to_target })
    };
    quotients.into_iter().map(between_minimal).collect()
}

/// A minimal model with isogenies from and to a given one.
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

    /// All the others that these degrees lead to.
    pub(crate) fn others(&self, degrees: Degrees, budget: &Budget) -> Result<Vec<Self>, Limit> {
        let (mut all, mut next) = (vec![self.clone()], 0);
        while let Some(parent) = all.get(next).cloned() {
            for step in isogenies(&parent.curve, degrees, budget)? {
                let curve = step.target();
                if all.iter().all(|known| known.curve != curve) {
                    let dual = isogenies(&curve, degrees, budget)?
                        .into_iter()
                        .find(|dual| dual.target() == parent.curve);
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
