//! The L-series at 1, in doubles with a carried bound on the error.
//!
//! With κ = 2π/√N, the functional equation gives L(1) = 2·Σ (aₙ/n)·e^(−κn) if the root number is 1, and
//! L′(1) = 2·Σ (aₙ/n)·E₁(κn) if it is −1. A nonzero value proves that the rank is 0 or 1 (Gross and Zagier;
//! Kolyvagin). A value within its error of 0 proves nothing.

use std::f64::consts::PI;

use itertools::iproduct;
use malachite::Integer;

use crate::budget::{Budget, Limit, ensure};
use crate::elliptic::EllipticCurve;
use crate::elliptic::finite::FiniteCurve;
use crate::elliptic::tate::Reduction;
use crate::field::prime::Fp;
use crate::integer::prime::primes_below;
use crate::integer::symbol::legendre_symbol;
use crate::linear::lll::Wide;
use crate::word::word_residue;

/// The sum goes on until its tail is below this.
const TAIL: f64 = 1e-5;
/// A bound on the relative error of one term. Those of κ, of the exponential and of [`exponential_integral`]
/// together are below 10⁻¹².
const TERM_ERROR: f64 = 1e-9;
/// The most terms, which take 40 MB.
const MAX_TERMS: f64 = 5e6;
/// The t at which the functional equation is checked.
const SKEW: f64 = 1.1;
const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;

pub(crate) struct LSeries {
    minimal: EllipticCurve<Integer>,
    conductor: Integer,
    root_number: i8,
    kappa: f64,
}

/// A real number, and a bound on its distance from the true one.
pub(crate) struct Estimate {
    pub value: f64,
    pub error: f64,
}

/// E₁(x) = ∫ e^(−t)/t from x to ∞, for x > 0, with a relative error below 10⁻¹³.
fn exponential_integral(x: f64) -> f64 {
    if x <= 2.0 {
        // The series alternates, and its term number 30 is below 10⁻²⁴.
        let powers = (1..30).scan(-1.0, |power, k| {
            *power *= -x / f64::from(k);
            Some(*power / f64::from(k))
        });
        return powers.sum::<f64>() - EULER_GAMMA - x.ln();
    }
    // Stieltjes's continued fraction, whose convergents lie on alternate sides. At this depth they are within
    // 10⁻¹⁶ of each other for x = 2, and closer beyond.
    (-x).exp() / (1..=64).rev().map(f64::from).fold(x, |rest, k| x + k / (1.0 + k / rest))
}

impl LSeries {
    pub(crate) fn new(minimal: &EllipticCurve<Integer>, budget: &Budget) -> Result<Self, Limit> {
        let conductor: Integer = minimal.bad_reductions(budget)?.iter().map(Reduction::conductor).product();
        let kappa = 2.0 * PI * (-Wide::of(&conductor).ln() / 2.0).exp();
        Ok(Self { minimal: minimal.clone(), root_number: minimal.root_number(budget)?, conductor, kappa })
    }

    /// The least order of vanishing at 1 that the functional equation allows.
    pub(crate) fn parity(&self) -> usize {
        usize::from(self.root_number < 0)
    }

    /// How many terms [`LSeries::leading_term`] takes. Since |aₙ| ≤ d(n)·√n ≤ 2n, and E₁(x) ≤ e^(−x) from 1 on,
    /// the tail after m terms is below 4·e^(−κm)/κ. The check of the functional equation has κ/[`SKEW`] for κ.
    pub(crate) fn terms(&self) -> f64 {
        let kappa = self.kappa / SKEW;
        ((4.0 / (kappa * TAIL)).ln() / kappa).ceil() + 1.0
    }

    /// aₚ = p + 1 − #E(F_p), which counts the singular point at a bad prime.
    fn trace(&self, p: u32, short: &[Integer; 2]) -> i64 {
        if p <= 3 {
            let [a1, a2, a3, a4, a6] =
                self.minimal.coefficients().each_ref().map(|a| word_residue(a.numerator(), p.into()));
            let p = u64::from(p);
            let affine = iproduct!(0..p, 0..p)
                .filter(|(x, y)| (y + a1 * x + a3) * y % p == (((x + a2) * x + a4) * x + a6) % p);
            return p as i64 - affine.count() as i64;
        }
        match FiniteCurve::new(Fp::new(p), short) {
            Some(curve) => i64::from(p) + 1 - i64::from(curve.order()),
            // A node is split if −c₆ is a square, and at a cusp p divides c₆.
            None => legendre_symbol(&(&short[1] * Integer::from(6)), &p.into()).into(),
        }
    }

    /// a₀ = 0, a₁, …, by aₚₙ = aₚ·aₙ − p·a_{n/p}, without the last term if p is bad or does not divide n.
    fn coefficients(&self, count: usize, budget: &Budget) -> Result<Vec<i64>, Limit> {
        let (short, mut a) = (self.minimal.short_coefficients(), vec![0; count + 1]);
        a[1] = 1;
        // After each prime the entries with no larger prime are right, and the others are still 0.
        for p in primes_below(count as u64 + 1).map(|p| p as usize) {
            budget.check()?;
            let trace = self.trace(p as u32, &short);
            let weight = if word_residue(&self.conductor, p as u64) == 0 { 0 } else { p as i64 };
            for n in 1..=count / p {
                a[p * n] = trace * a[n] - if n % p == 0 { weight * a[n / p] } else { 0 };
            }
        }
        Ok(a)
    }

    /// L(1) or L′(1), whichever the functional equation does not force to be 0, unless the terms are too many.
    pub(crate) fn leading_term(&self, budget: &Budget) -> Result<Option<Estimate>, Limit> {
        let Some(count) = Some(self.terms()).filter(|&terms| terms <= MAX_TERMS) else { return Ok(None) };
        let (a, sign) = (self.coefficients(count as usize, budget)?, f64::from(self.root_number));
        // L(1) = Σ (aₙ/n)·(e^(−κnt) + w·e^(−κn/t)) for every t. That tests the conductor, w and the aₚ.
        let at = |t: f64| self.sum(&a, |x| [(-x * t).exp(), sign * (-x / t).exp()], budget);
        let (value, skewed) = (at(1.0)?, at(SKEW)?);
        ensure((value.value - skewed.value).abs() <= value.error + skewed.error, "the functional equation")?;
        if self.parity() == 0 {
            return Ok(Some(value));
        }
        self.sum(&a, |x| [exponential_integral(x); 2], budget).map(Some)
    }

    /// Σ (aₙ/n)·(f + g)(κn), for two functions that fall at least as fast as the tail's bound needs.
    fn sum(&self, a: &[i64], weights: impl Fn(f64) -> [f64; 2], budget: &Budget) -> Result<Estimate, Limit> {
        let (mut value, mut size) = (0.0, 0.0);
        for (count, (n, &a)) in a.iter().enumerate().filter(|(_, a)| **a != 0).enumerate() {
            if count % 4096 == 0 {
                budget.check()?;
            }
            let ([f, g], ratio) = (weights(self.kappa * n as f64), a as f64 / n as f64);
            value += ratio * (f + g);
            size += ratio.abs() * (f.abs() + g.abs());
        }
        // Each addition is off by at most ε times the sum of the sizes.
        Ok(Estimate { value, error: TAIL + size * (TERM_ERROR + a.len() as f64 * f64::EPSILON) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn series(coefficients: [i64; 5]) -> LSeries {
        let curve = EllipticCurve::new(coefficients.map(|a| Integer::from(a).into())).unwrap();
        LSeries::new(&curve, &Budget::default()).unwrap()
    }

    #[test]
    fn the_exponential_integral_on_both_sides_of_2() {
        for (x, value) in [
            (0.001, 6.331_539_364_136_149),
            (2.0, 0.048_900_510_708_061_12),
            (2.5, 0.024_914_917_870_269_736),
        ] {
            assert!((exponential_integral(x) / value - 1.0).abs() < 1e-13, "{x}");
        }
        assert!((exponential_integral(2f64.next_up()) / exponential_integral(2.0) - 1.0).abs() < 1e-13);
    }

    /// The newform of level 11 is q·∏(1 − qⁿ)²·(1 − q¹¹ⁿ)².
    #[test]
    fn the_coefficients_of_level_11() {
        let a = series([0, -1, 1, -10, -20]).coefficients(16, &Budget::default()).unwrap();
        assert_eq!(a, [0, 1, -2, -1, 2, 1, 2, -2, 0, -2, -2, 1, -2, 4, 4, -1, -4]);
    }

    /// The curves of least conductor for the ranks 0 to 3, and y² = x³ − 25x.
    #[test]
    fn known_values_are_within_the_error() {
        for (curve, known) in [
            ([0, -1, 1, -10, -20], 0.253_841_860_856),
            ([0, 0, 1, -1, 0], 0.305_999_773_834),
            ([0, 1, 1, -2, 0], 0.0),
            ([0, 0, 1, -7, 6], 0.0),
            ([0, 0, 0, -25, 0], 2.227_370_379_544),
        ] {
            let Estimate { value, error } = series(curve).leading_term(&Budget::default()).unwrap().unwrap();
            assert!((value - known).abs() < error && error < 2e-5, "{curve:?}: {value}");
        }
    }
}
