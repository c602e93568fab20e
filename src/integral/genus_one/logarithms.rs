//! The bound on the heights of integer points, by elliptic logarithms (Stroeker and Tzanakis; Gebel, Pethő and
//! Zimmer).
//!
//! The angle of a real point is Re z/ω₁ modulo 1, for its elliptic logarithm z. It is additive, on both components.
//! An integer point of great height has a large x, and so an angle near 0. Lattice reduction shows that no
//! combination of the generators within an astronomical first bound has an angle so small.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use super::ellipsoid::{HeightForm, LEAST_STRETCH, UNIT_BITS};
use crate::analytic::periods::PeriodLattice;
use crate::budget::{Budget, Limit, ensure};
use crate::cost;
use crate::domain::Domain;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::linear::lll;
use crate::linear::wide::Wide;
use crate::linear::{Matrix, dot};
use crate::real::ball::Ball;
use crate::ring::Ring;

/// The precision of the bounds.
const BITS: u64 = 64;
/// The published first bound is multiplied by 10 to this power, so that no slip in its constants can matter.
const MARGIN_DIGITS: u64 = 30;
/// A reduction is worth making if it lowers the bound by one part in this many.
const LEAST_GAIN: i64 = 20;

fn constant(n: i64) -> Ball {
    Ball::integer(n, BITS)
}

/// The angles of points, each with an error below 2^−`bits`.
pub(super) fn angles(
    curve: &EllipticCurve<Integer>,
    points: &[CurvePoint<Integer>],
    bits: u64,
    budget: &Budget,
) -> Result<Vec<Ball>, Limit> {
    for asked in (0..8).map(|doublings| bits << doublings) {
        let words = asked / 64 + cost::words(curve.discriminant().numerator());
        let afford = || budget.afford((200 + 4 * asked.isqrt()).saturating_mul(cost::product(words, words)));
        let lattice = afford().map(|()| PeriodLattice::new(curve, asked))?;
        let angle = |point| afford().map(|()| lattice.logarithm(point).re / &lattice.real);
        let angles: Vec<_> = points.iter().map(angle).try_collect()?;
        if angles.iter().all(|angle| angle.absolute_accuracy() >= bits as i64) {
            return Ok(angles);
        }
    }
    Err(Limit::Fault("more precision gives an elliptic logarithm"))
}

/// How near to the identity the points of a minimal model are whose x has a denominator that divides D: if the
/// height is `threshold` + h with h > 0, then the angle is at most `angle`·e^(−h/2) in size.
pub(super) struct Nearness {
    pub threshold: Ball,
    pub angle: Ball,
    /// A bound on the height of all those points.
    first_bound: Ball,
}

impl Nearness {
    /// Write the curve as Y² = X³ + pX + q with X = x + b₂/12, and take ρ with |p| ≤ ρ² and |q| ≤ ρ³.
    ///
    /// In X/ρ the coefficients of each form of the duplication formula sum to at most 12, so the real local height
    /// is at most log max(|X|, ρ) + ⅓·log 12. The other places add at most log D. Hence |X| ≥ 2ρ·eʰ, for the
    /// threshold log 2ρD + ⅓·log 12. No real point has X ≤ −2ρ, and from 2ρ on Y² ≥ ⅝·X³, so |z| ≤ √(8/5X).
    pub(super) fn new(minimal: &EllipticCurve<Integer>, denominator: &Integer) -> Result<Self, Limit> {
        let [c4, c6] = minimal.c_invariants().map(|c| Ball::fraction(&c, BITS).abs());
        let (p, q) = (&c4 / 48, c6 / 864);
        let rho = Ball::from_f64((p.ln_f64() / 2.0).max(q.ln_f64() / 3.0) + 0.001, BITS).exp();
        ensure(p.is_below(&rho.squared()) && q.is_below(&rho.power(3)), "the scale bounds the coefficients")?;
        let threshold = ((&rho * Ball::integer(denominator.clone(), BITS) * 2).power(3) * 12).ln() / 3;
        let angle = (constant(4) / (rho * 5)).sqrt() / PeriodLattice::new(minimal, BITS).real;

        // The points are integral on the model that is scaled by u.
        let u = Ball::integer(denominator.sqrt().unwrap_or_else(|| denominator.clone()), BITS);
        let discriminant = Ball::fraction(&minimal.discriminant(), BITS).abs();
        let first_bound = logarithm_of_x(&(c4 * u.power(4)), &(discriminant * u.power(12))) + threshold.abs();
        Ok(Self { threshold, angle, first_bound })
    }
}

/// A bound on log |x| at the integer points of an integral model with these |c₄| and |Δ|. It is that of Hajdu and
/// Herendi for y² = x³ − 27c₄x − 54c₆, in the form of Pethő, Zimmer, Gebel and Herrmann, *Computing all S-integral
/// points on elliptic curves*.
fn logarithm_of_x(c4: &Ball, discriminant: &Ball) -> Ball {
    let short = discriminant * (4 * 3i64.pow(9) * 1728);
    let k3 = short.sqrt() * ((short.ln() >> 1) + 8).power(4) * 32 / 3;
    let k4 = (c4.squared() * 3i64.pow(6)).max(&(short.sqrt().power(3) * 16)) * 20i64.pow(4);
    constant(10).power(95 + MARGIN_DIGITS) * 2 * &k3 * k3.ln().squared() * (&k3 + k4.ln() + 1)
}

/// De Weger's reduction of the bound, for the group that some points generate with the torsion.
pub(super) struct BoundReduction<'a> {
    pub curve: &'a EllipticCurve<Integer>,
    pub generators: &'a [CurvePoint<Integer>],
    pub form: &'a HeightForm,
    pub nearness: &'a Nearness,
    /// The exponent t of the torsion.
    pub exponent: i64,
}

impl BoundReduction<'_> {
    /// A small bound on the height of the points that the nearness is about.
    pub(super) fn height_bound(&self, budget: &Budget) -> Result<Ball, Limit> {
        let (mut bound, mut known_angles) = (self.nearness.first_bound.clone(), Vec::new());
        while let Some(lower) = self.lowered(&bound, &mut known_angles, budget)? {
            bound = lower;
        }
        Ok(bound)
    }

    /// Let Σ nᵢPᵢ + T be such a point with n ≠ 0, so that |nL| ≤ B, and let its angle be ε. The lattice with the rows
    /// (Lᵢ, about C·t·φᵢ) and (0, C), for the angles φᵢ of the Pᵢ, then has a vector (nL, y) with |y| ≤ C·t·|ε| + B/8.
    /// If no vector is shorter than √2·B, then |ε| ≥ 7B/8Ct, which bounds the height.
    fn lowered(&self, bound: &Ball, known: &mut Vec<Ball>, budget: &Budget) -> Result<Option<Ball>, Limit> {
        let [_, radius] = (bound.sqrt() << UNIT_BITS).floors().ok_or(Limit::Fault("the bound is finite"))?;
        let radius = radius + Integer::one();
        let least_y = Ball::integer(radius.clone(), BITS) * (LEAST_STRETCH - 1) / LEAST_STRETCH;
        // The determinant C·det L must be about the power r + 1 of the length that is wanted.
        let radius_bits = least_y.ln_f64() / std::f64::consts::LN_2;
        let needed = (self.generators.len() + 1) as f64 * (radius_bits + 0.7) - self.form.volume_bits();
        let mut spare = radius.significant_bits() / 16;
        loop {
            let bits = needed.max(radius_bits) as u64 + spare;
            let ratio = ((&self.nearness.angle * self.exponent) << bits as i64) / &least_y;
            let lower = &self.nearness.threshold + (ratio.max(&constant(1)).ln() << 1);
            let lower = lower.max(&constant(1));
            if !(&lower + &lower / LEAST_GAIN).is_below(bound) {
                return Ok(None);
            }
            // With t ≤ 12, each rounded entry is then within 1 of C·t·φᵢ.
            let accuracy = bits + 5;
            if known.is_empty() || known.iter().any(|angle| angle.absolute_accuracy() < accuracy as i64) {
                *known = angles(self.curve, self.generators, accuracy, budget)?;
            }
            let mut rows = self.lattice(known, bits);
            let weights = vec![Wide::of(&Integer::one()); rows.len()];
            lll::reduce(&mut rows, &weights, budget)?;
            if has_no_vector_below(&rows, &radius.squared().scaled(2), budget)? {
                return Ok(Some(lower));
            }
            spare += spare / 2 + 2;
        }
    }

    /// The rows for C = 2^`bits`.
    fn lattice(&self, angles: &[Ball], bits: u64) -> Matrix<Integer> {
        let row = |start: &[i64], last: Integer| {
            start
                .iter()
                .map(|&x| x.into())
                .pad_using(angles.len(), |_| Integer::zero())
                .chain([last])
                .collect()
        };
        let scaled = angles.iter().map(|angle| {
            ((angle.midpoint().with_precision(bits + 64) * self.exponent) << bits as i64).round()
        });
        let of_generators = self.form.rows.iter().zip(scaled).map(|(start, last)| row(start, last));
        [row(&[], Integer::one() << bits)].into_iter().chain(of_generators).collect()
    }
}

/// Whether every Gram–Schmidt vector, and so every nonzero vector of the lattice, has at least this `norm`. Their
/// norms are the ratios of the Gram matrix's leading minors, which are Bareiss's pivots.
fn has_no_vector_below(rows: &[Vec<Integer>], norm: &Integer, budget: &Budget) -> Result<bool, Limit> {
    let lower_triangle = |(i, u): (usize, &Vec<Integer>)| rows[..=i].iter().map(|v| dot(u, v)).collect_vec();
    let (mut gram, mut previous) =
        (rows.iter().enumerate().map(lower_triangle).collect_vec(), Integer::one());
    for k in 0..rows.len() {
        let pivot = gram[k][k].clone();
        if pivot < norm * &previous {
            return Ok(false);
        }
        for (i, j) in (k + 1..rows.len()).flat_map(|i| (k + 1..=i).map(move |j| (i, j))) {
            let minor = pivot.times_within(&gram[i][j], budget)? - &gram[i][k] * &gram[j][k];
            gram[i][j] = minor.over_within(&previous, budget)?;
        }
        previous = pivot;
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::elliptic::height::{Height, USUAL_BITS};
    use crate::field::fraction::Fraction;
    use crate::linear::subspace::lift;
    use crate::word::Dice;

    #[test]
    fn the_test_of_a_lattice_is_exact() {
        // The Gram–Schmidt norms are 9, 4 and 25.
        let rows = [lift(&[3, 0, 0]), lift(&[1, 2, 0]), lift(&[7, -1, 5])];
        let passes = |norm: i32| has_no_vector_below(&rows, &norm.into(), &Budget::default()).unwrap();
        assert_eq!([4, 5].map(passes), [true, false]);
    }

    /// The multiples of planted points have denominators of every size, and some lie near the identity.
    #[test]
    fn points_are_as_near_to_the_identity_as_is_claimed() {
        let (mut dice, budget, mut tightest) = (Dice::default(), Budget::default(), 0f64);
        for _ in 0..40 {
            let mut small = |size: u64| Integer::from(dice.below(2 * size) as i64 - size as i64);
            let a = [small(2), small(9), small(30), small(900), Integer::zero()];
            let Ok(given) = EllipticCurve::<Integer>::from_coefficients(a) else { continue };
            let (curve, change) = given.minimized(&budget).unwrap();
            let planted = change.point(&CurvePoint::Affine(Fraction::zero(), Fraction::zero()));
            for point in (1..=9).map(|n| curve.multiply(&planted, &n.into())) {
                let CurvePoint::Affine(x, _) = &point else { continue };
                let nearness = Nearness::new(&curve, x.denominator()).unwrap();
                let excess =
                    Height::new(&curve).ball(&point, USUAL_BITS, &budget).unwrap() - nearness.threshold;
                let angle = angles(&curve, &[point], 64, &budget).unwrap()[0].to_f64();
                let ratio =
                    (angle - angle.round()).abs() / (nearness.angle * (-excess.clone() >> 1).exp()).to_f64();
                tightest = tightest.max(if excess.is_positive() { ratio } else { 0.0 });
            }
        }
        assert!((0.4..1.0).contains(&tightest), "{tightest}");
    }
}
