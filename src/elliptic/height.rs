//! The canonical height over Q, normalised as in PARI, Sage and the LMFDB: about log max(|u|, v) for x = u/v.

use std::sync::OnceLock;

use malachite::Integer;

use super::landen::{LandenChain, RealPoint};
use super::{CurvePoint, EllipticCurve, b_invariants, c_invariants, discriminant};
use crate::budget::{Budget, Limit, ensure};
use crate::cost;
use crate::domain::Domain;
use crate::poly::binary::evaluate;
use crate::real::ball::Ball;
use crate::real::decimal::Decimal;
use crate::real::gram::gram_determinant;
use crate::ring::{Ring, content};

/// The bits after the point that a height has unless more are asked for.
pub(crate) const USUAL_BITS: u64 = 52;
/// About how many long products a height takes, apart from its logarithms.
const PRODUCTS: u64 = 200;
/// How often the precision is doubled for digits that are in doubt.
const DOUBLINGS: u32 = 8;

/// Canonical heights and their regulator, each correctly rounded, by a proved bound on its error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HeightDigits {
    /// The height of each point.
    pub heights: Vec<Decimal>,
    /// The determinant of their height pairing.
    pub regulator: Decimal,
}

impl HeightDigits {
    /// To `count` significant digits, unless the balls leave one in doubt.
    pub(super) fn of_pairing(pairing: &[Vec<Ball>], count: u32) -> Option<Self> {
        let heights: Vec<_> =
            pairing.iter().enumerate().map(|(i, row)| row[i].decimal(count)).collect::<Option<_>>()?;
        let regulator = match &heights[..] {
            [height] => height.clone(),
            _ => gram_determinant(pairing).decimal(count)?,
        };
        Some(Self { heights, regulator })
    }
}

/// The height on a minimal model.
#[derive(Clone)]
pub(crate) struct Height {
    curve: EllipticCurve<Integer>,
    /// The 3-division polynomial.
    psi3: [Integer; 5],
    c4: Integer,
    discriminant: Integer,
    usual_chain: OnceLock<LandenChain>,
}

/// A multiple of log p, as \[p, numerator, denominator\].
type Correction = [Integer; 3];

impl Height {
    pub(crate) fn new(minimal: &EllipticCurve<Integer>) -> Self {
        let a = minimal.numerators();
        let ([b2, b4, b6, b8], [c4, _], discriminant) = (b_invariants(a), c_invariants(a), discriminant(a));
        let psi3 = [b8, b6.scaled(3), b4.scaled(3), b2, 3.into()];
        Self { curve: minimal.clone(), psi3, c4, discriminant, usual_chain: OnceLock::new() }
    }

    /// ĥ(P), to about 15 digits.
    pub(crate) fn of(&self, point: &CurvePoint<Integer>, budget: &Budget) -> Result<f64, Limit> {
        Ok(self.ball(point, USUAL_BITS, budget)?.to_f64())
    }

    /// ĥ(P), with a radius below 2^−`bits`.
    pub(crate) fn ball(
        &self,
        point: &CurvePoint<Integer>,
        bits: u64,
        budget: &Budget,
    ) -> Result<Ball, Limit> {
        let CurvePoint::Affine(x, y) = point else { return Ok(Ball::integer(0, bits)) };
        // With x = u/v and y = w/dv, the numerators of the equation's partial derivatives.
        let (u, v, w) = (x.numerator(), x.denominator(), y.numerator());
        let [a1, a2, a3, a4, _] = self.curve.numerators();
        let d = y.denominator().over(v);
        let psi2 = w.scaled(2) + (a1 * u + a3 * v) * &d;
        if psi2.is_zero() {
            return Ok(Ball::integer(0, bits));
        }
        let slope = (u.scaled(3) + a2.scaled(2) * v) * u + a4 * v * v - a1 * w * d;
        let singular = content([&self.discriminant, &slope, &psi2]);
        let corrections = self.corrections([u, v], &psi2, &singular, budget)?;

        // The logarithms lose no more than the bits before the point, whatever the chain needs.
        let (mut asked, mut short_bits) = (bits, bits.max(USUAL_BITS) + 24);
        loop {
            let words = asked / 64 + cost::words(&self.discriminant);
            let products = PRODUCTS + 3 * asked.isqrt() * (1 + corrections.len() as u64);
            budget.afford(products.saturating_mul(cost::product(words, words)))?;
            let finer = (asked > USUAL_BITS).then(|| LandenChain::new(&self.curve, asked));
            let usual = || self.usual_chain.get_or_init(|| LandenChain::new(&self.curve, USUAL_BITS));
            let chain = finer.as_ref().unwrap_or_else(usual);
            let ball = |n: &Integer| Ball::integer(n.clone(), chain.precision());
            let point = RealPoint {
                x: ball(u) / ball(v) - &chain.root,
                y: (ball(&psi2) / ball(y.denominator())) >> 1,
            };
            let short = |x: Ball| x.with_precision(short_bits);
            let uncorrected = short(chain.local_height(point) * ball(v)).ln();
            let height = corrections
                .iter()
                .fold(uncorrected, |height, [p, n, d]| height - short(ball(p)).ln() * ball(n) / ball(d));
            if height.absolute_accuracy() >= bits as i64 {
                return Ok(height);
            }
            let input = bits + 64 * [u, v, &self.discriminant, &self.c4].map(cost::words).iter().sum::<u64>();
            ensure(asked < 16 * input, "more precision gives a height")?;
            budget.check()?;
            (asked, short_bits) = (2 * asked.max(USUAL_BITS), short_bits + 8);
        }
    }

    /// What the primes at which P is singular take off. Silverman, *Computing heights on elliptic curves*,
    /// Theorem 5.2.
    fn corrections(
        &self,
        [u, v]: [&Integer; 2],
        psi2: &Integer,
        singular: &Integer,
        budget: &Budget,
    ) -> Result<Vec<Correction>, Limit> {
        if singular.is_one() {
            return Ok(Vec::new());
        }
        let correction = |(p, _): (Integer, u64)| {
            let (n, second) = (self.discriminant.remove(&p).0, psi2.remove(&p).0);
            let [numerator, denominator] = if self.c4.checked_div(&p).is_none() {
                let twice = n.min(2 * second);
                [twice * (2 * n - twice), 4 * n]
            } else {
                let psi3 = evaluate(&self.psi3, &[u.clone(), v.clone()]);
                let third = psi3.remove(&p).0;
                if psi3.is_zero() || third >= 3 * second { [2 * second, 3] } else { [third, 4] }
            };
            [p, numerator.into(), denominator.into()]
        };
        let primes = singular.factor(budget)?.primes.into_iter();
        Ok(primes.filter(|(p, _)| v.checked_div(p).is_none()).map(correction).collect())
    }

    /// The matrix of ⟨P, Q⟩ = (ĥ(P + Q) − ĥ(P) − ĥ(Q))/2, from heights with a radius below 2^−`bits`.
    pub(crate) fn pairing(
        &self,
        points: &[CurvePoint<Integer>],
        bits: u64,
        budget: &Budget,
    ) -> Result<Vec<Vec<Ball>>, Limit> {
        let mut matrix: Vec<Vec<Ball>> = Vec::new();
        for point in points {
            let (height, mut row) = (self.ball(point, bits, budget)?, Vec::new());
            for (j, earlier) in matrix.iter_mut().enumerate() {
                budget.check()?;
                let of_sum = self.ball(&self.curve.add(point, &points[j]), bits, budget)?;
                row.push((of_sum - &height - &earlier[j]) >> 1);
                earlier.push(row[j].clone());
            }
            row.push(height);
            matrix.push(row);
        }
        Ok(matrix)
    }

    /// The heights and the regulator of independent points, to `count` significant digits.
    pub(crate) fn digits(
        &self,
        points: &[CurvePoint<Integer>],
        count: u32,
        budget: &Budget,
    ) -> Result<HeightDigits, Limit> {
        let mut bits = (u64::from(count) * 10 / 3 + 8).max(USUAL_BITS);
        for _ in 0..DOUBLINGS {
            if let Some(digits) = HeightDigits::of_pairing(&self.pairing(points, bits, budget)?, count) {
                return Ok(digits);
            }
            bits *= 2;
        }
        Err(Limit::Fault("independent points have a positive regulator"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Minimal models with points on both components that are singular at primes of both kinds.
    const CASES: [(&str, &str); 6] = [
        ("[0, 0, 1, -1, 0]", "(0, 0)"),
        ("[0, -2]", "(3, 5)"),
        ("[-25, 0]", "(-4, 6)"),
        ("[-36, 0]", "(-3, 9)"),
        ("[1, 0, 1, -118, 584]", "(-2, 29)"),
        ("[0, 10^40, 0, -10^40 - 1, 1]", "(1, 1)"),
    ];

    #[test]
    fn heights_agree_with_pari_and_are_quadratic() {
        let expected = [
            "0.051111408239968840235886099756942021609538202280853",
            "1.3495768356801180454777611856446018690596807458530",
            "1.8994821725317955901072055095945979196726428068770",
            "0.88862587483961923979418733498068928657184682365751",
            "1.6507352458008804295803754293087644140581924469675",
            "45.589603739507616807415007679381833106638365124350",
        ];
        for ((curve, point), expected) in CASES.iter().zip(expected) {
            let (curve, point) = (curve.parse().unwrap(), point.parse().unwrap());
            let ball = |point: &_, bits| Height::new(&curve).ball(point, bits, &Budget::default()).unwrap();
            let height = ball(&point, 600);
            assert_eq!(height.decimal(50).unwrap().to_string(), expected);
            for (n, bits) in [(2, 52), (3, 10), (5, 52), (6, 600)] {
                let error = ball(&curve.multiply(&point, &n.into()), bits) - &height * (n * n);
                assert!(!error.is_nonzero() && error.size_bits() < 8 - bits as i64, "{curve} {n}");
            }
        }
    }

    #[test]
    fn the_regulator_of_389a_agrees_with_pari() {
        let points = ["(0, 0)", "(1, 0)"].map(|point| point.parse().unwrap());
        let digits =
            Height::new(&"[0, 1, 1, -2, 0]".parse().unwrap()).digits(&points, 40, &Budget::default());
        assert_eq!(digits.unwrap().regulator.to_string(), "0.1524601779431437516243247570494558232437");
    }
}
