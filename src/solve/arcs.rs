//! The arcs of a real elliptic curve on which some functions all have one sign.
//!
//! With W = 2y + a₁x + a₃ the curve is W² = Φ(x), and a polynomial on it is a(x) + b(x)·W. That keeps its sign
//! between the real roots of Φ and of its norm a² − b²Φ. So the arcs are found exactly. Their elliptic logarithms
//! are floats, which only choose the points to try.

use itertools::Itertools;
use malachite::Integer;

use super::intervals::{Interval, between_roots};
use crate::analytic::periods::PeriodLattice;
use crate::budget::{Budget, Limit};
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::field::fraction::Fraction;
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::real::complex::ComplexBall;
use crate::ring::Ring;

const BITS: u64 = 64;

/// A real point, as a member of Z/2 × R/Z: its component, and its logarithm over the real period.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Phase {
    pub is_on_egg: bool,
    turn: f64,
}

impl Phase {
    pub(super) fn plus_multiple(self, other: Self, n: i64) -> Self {
        let is_on_egg = self.is_on_egg ^ (other.is_on_egg && n % 2 != 0);
        Self { is_on_egg, turn: (self.turn + n as f64 * other.turn).rem_euclid(1.0) }
    }
}

pub(super) struct PositiveArcs {
    lattice: PeriodLattice,
    /// The ends of each arc, in rising order.
    arcs: Vec<[Phase; 2]>,
    /// The rational points that are on no arc, and not between two: those above the roots, and infinity.
    pub ends: Vec<CurvePoint<Integer>>,
}

/// a and b, for a polynomial in x and y.
fn in_x_and_w(
    f: &MultiPoly<Integer>,
    curve: &EllipticCurve<Integer>,
    phi: &Poly,
    budget: &Budget,
) -> Result<[Poly; 2], Limit> {
    let [a1, _, a3, ..] = curve.coefficients().each_ref().map(Poly::constant);
    let shift = a1 * Poly::t() + a3;
    let [mut a, mut b] = [Poly::zero(), Poly::zero()];
    for coefficient in f.clone().absorb::<Poly>(0).collect(1).iter().rev() {
        // y = (W − shift)/2.
        let [low, high] = [b.times_within(phi, budget)? - a.times(&shift), a - b.times(&shift)];
        [a, b] = [low / 2 + coefficient.coefficient(&[]), high / 2];
    }
    Ok([a, b])
}

impl PositiveArcs {
    /// Those on which the polynomials in x and y are all positive or all negative.
    pub(super) fn new(
        curve: &EllipticCurve<Integer>,
        polynomials: &[MultiPoly<Integer>],
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let [b2, b4, b6, _] = curve.b_invariants().map(|b| b.numerator().clone());
        let phi = Poly::from_coefficients([b6, b4.scaled(2), b2, 4.into()]);
        let (mut parts, mut critical) = (Vec::new(), phi.clone());
        for f in polynomials {
            let [a, b] = in_x_and_w(f, curve, &phi, budget)?;
            let norm =
                a.times_within(&a, budget)? - b.times_within(&b, budget)?.times_within(&phi, budget)?;
            critical = critical.times_within(&norm, budget)?;
            parts.push([a, b, norm]);
        }
        let mut positive =
            Self { lattice: PeriodLattice::new(curve, BITS), arcs: Vec::new(), ends: Vec::new() };
        if critical.is_zero() {
            return Ok(positive);
        }
        for interval in between_roots(&critical, BITS, budget)? {
            let x = interval.simplest();
            for w_is_negative in [false, true].into_iter().filter(|_| !phi.evaluate(&x).is_negative()) {
                // The larger of a and bW gives the sign.
                let is_negative = |[a, b, norm]: &[Poly; 3]| match norm.evaluate(&x).is_negative() {
                    true => b.evaluate(&x).is_negative() != w_is_negative,
                    false => a.evaluate(&x).is_negative(),
                };
                if parts.iter().map(is_negative).all_equal() {
                    positive.arcs.push(positive.arc(&interval, w_is_negative));
                }
            }
        }
        let above_roots = critical.rational_roots(budget)?.into_iter().flat_map(|x| {
            let [a1, _, a3, ..] = curve.coefficients();
            let roots = phi.evaluate(&x).sqrt().into_iter().flat_map(|w| [w.clone(), -w]);
            roots.map(move |w| CurvePoint::affine(x.clone(), (w - a1.times(&x) - a3) / 2))
        });
        positive.ends = above_roots.chain([CurvePoint::Infinity]).collect();
        Ok(positive)
    }

    /// The arc above an interval where Φ is positive, which is so bounded below.
    fn arc(&self, interval: &Interval, w_is_negative: bool) -> [Phase; 2] {
        let far = || (interval.simplest().magnitude() + 1) * Fraction::integer(Integer::one() << (2 * BITS));
        let mut ends = [&interval.low, &interval.high].map(|x| {
            self.of_logarithm(&self.lattice.logarithm_above(&x.clone().unwrap_or_else(far), w_is_negative))
        });
        ends.sort_by(|a, b| a.turn.total_cmp(&b.turn));
        ends
    }

    fn of_logarithm(&self, z: &ComplexBall) -> Phase {
        Phase { is_on_egg: z.im.is_nonzero(), turn: (&z.re / &self.lattice.real).to_f64() }
    }

    pub(super) fn phase(&self, point: &CurvePoint<Integer>) -> Phase {
        self.of_logarithm(&self.lattice.logarithm(point))
    }

    /// Whether there is an arc on the component of 0, or on the egg if that `may_be_on_egg`. This is exact.
    pub(super) fn can_be_met(&self, may_be_on_egg: bool) -> bool {
        self.arcs.iter().any(|[end, _]| may_be_on_egg || !end.is_on_egg)
    }

    pub(super) fn seem_to_hold(&self, point: Phase) -> bool {
        self.arcs.iter().any(|[low, high]| {
            low.is_on_egg == point.is_on_egg && (low.turn..=high.turn).contains(&point.turn)
        })
    }
}
