//! The L-series at 1.
//!
//! With κ = 2π/√N, the functional equation gives L(1) = 2·Σ (aₙ/n)·e^(−κn) if the root number is 1, and
//! L′(1) = 2·Σ (aₙ/n)·E₁(κn) if it is −1. A nonzero value proves that the rank is 0 or 1 (Gross and Zagier;
//! Kolyvagin). A value within its error of 0 proves nothing.

use std::f64::consts::PI;

use malachite::Integer;

use super::coefficients::{self, Coefficients, MAX_TERMS};
use super::moments::{Estimate, Moments, Weight, tail};
use crate::budget::{Budget, Limit, ensure};
use crate::elliptic::EllipticCurve;
use crate::elliptic::tate::Reduction;
use crate::linear::wide::Wide;

/// The sum first goes on until the bound on its tail is below the first of these, and then if need be the second.
const TAILS: [f64; 2] = [0.05, 1e-5];
/// It goes at least to this κn. The true tail, whose terms cancel, is then near 10⁻⁵ or less.
const LEAST_DECAY: f64 = 12.0;
/// A first value below this is taken for 0, and no more is spent on it.
const NEGLIGIBLE: f64 = 1e-4;
/// The t at which the functional equation is checked, and how well it must hold for the first sum to be used.
const SKEW: f64 = 1.1;
const AGREEMENT: f64 = 1e-3;
/// The step of the trapezoidal rule for higher derivatives. Its error is about e^(−π²/step).
const STEP: f64 = 0.4;

pub(crate) struct LSeries {
    pub(super) coefficients: Coefficients,
    pub(crate) conductor: Integer,
    root_number: i8,
    pub(super) kappa: f64,
    /// Those for the first of [`TAILS`], once they are needed.
    moments: Option<Moments>,
}

/// At most the [`LSeries::work`] of a curve, given its bad primes and perhaps 2.
pub(crate) fn least_work(bad_primes: &[Integer]) -> f64 {
    let log_conductor: f64 = bad_primes.iter().filter(|p| **p > 2).map(|p| Wide::of(p).ln()).sum();
    coefficients::work((LEAST_DECAY / (2.0 * PI) * (log_conductor / 2.0).exp()).min(2.0 * MAX_TERMS))
}

impl LSeries {
    pub(crate) fn new(minimal: &EllipticCurve<Integer>, budget: &Budget) -> Result<Self, Limit> {
        let reductions = minimal.bad_reductions(budget)?;
        let conductor: Integer = reductions.iter().map(Reduction::conductor).product();
        Ok(Self {
            coefficients: Coefficients::new(minimal, &reductions),
            kappa: 2.0 * PI * (-Wide::of(&conductor).ln() / 2.0).exp(),
            conductor,
            root_number: minimal.root_number(budget)?,
            moments: None,
        })
    }

    /// The least order of vanishing at 1 that the functional equation allows.
    pub(crate) fn parity(&self) -> usize {
        usize::from(self.root_number < 0)
    }

    /// How many terms leave a tail below `bound`.
    fn terms(&self, bound: f64) -> f64 {
        let least = LEAST_DECAY / self.kappa;
        (least + (tail(self.kappa, least) / bound).ln().max(0.0) / self.kappa).ceil()
    }

    /// About the nanoseconds that any value at 1 still takes. It is infinite if the terms are too many.
    pub(crate) fn work(&self) -> f64 {
        match self.terms(TAILS[0]) {
            _ if self.moments.is_some() => 0.0,
            terms if terms <= MAX_TERMS => coefficients::work(terms),
            _ => f64::INFINITY,
        }
    }

    fn moments_for(&mut self, bound: f64, budget: &Budget) -> Result<Option<Moments>, Limit> {
        let terms = Some(self.terms(bound)).filter(|&terms| terms <= MAX_TERMS);
        terms.map(|terms| Moments::new(&mut self.coefficients, &[1], terms as u64, budget)).transpose()
    }

    fn sum_once(&mut self, budget: &Budget) -> Result<(), Limit> {
        if self.moments.is_none() {
            self.moments = self.moments_for(TAILS[0], budget)?;
        }
        Ok(())
    }

    /// L(1) or L′(1), whichever the functional equation does not force to be 0, and by how much that equation
    /// seems to fail. L(1) = Σ (aₙ/n)·(e^(−κnt) + w·e^(−κn/t)) for every t, which tests N, w and the aₚ.
    fn value(&self, moments: &Moments) -> Result<(Estimate, f64), Limit> {
        let [level, fast, slow] =
            [1.0, SKEW, 1.0 / SKEW].map(|t| moments.sum(Weight::Exponential, self.kappa * t));
        let sign = f64::from(self.root_number);
        let defect = ((1.0 + sign) * level.value - fast.value - sign * slow.value).abs();
        ensure(defect <= 2.0 * level.error + fast.error + slow.error, "the functional equation")?;
        let half = if sign > 0.0 { level } else { moments.sum(Weight::ExponentialIntegral, self.kappa) };
        Ok((Estimate { value: 2.0 * half.value, error: 2.0 * half.error }, defect))
    }

    /// The derivative at 1 of order [`LSeries::parity`], if it is proved not to be 0.
    pub(crate) fn nonzero_value(&mut self, budget: &Budget) -> Result<Option<Estimate>, Limit> {
        let is_nonzero = |estimate: &Estimate| estimate.value.abs() > estimate.error;
        self.sum_once(budget)?;
        match self.moments.as_ref().map(|moments| self.value(moments)).transpose()? {
            Some((first, defect)) if is_nonzero(&first) && defect < AGREEMENT => Ok(Some(first)),
            Some((first, _)) if first.value.abs() > NEGLIGIBLE => {
                let Some(moments) = self.moments_for(TAILS[1], budget)? else { return Ok(None) };
                Ok(Some(self.value(&moments)?.0).filter(is_nonzero))
            }
            _ => Ok(None),
        }
    }

    /// About L⁽ʳ⁾(1)/r! for r ≥ 1, if the lower derivatives vanish, r has the right parity, and this one does not
    /// seem to vanish too. It only steers.
    ///
    /// With F(x) = Σ (aₙ/n)·e^(−nx) it is the integral of F(κeᵘ)·uʳ⁻¹/(r − 1)! over the line. By the functional
    /// equation that function is even, and it falls doubly exponentially, so the trapezoidal rule converges fast.
    pub(crate) fn leading_coefficient(&mut self, r: usize, budget: &Budget) -> Result<Option<f64>, Limit> {
        self.sum_once(budget)?;
        let Some(moments) = self.moments.as_ref().filter(|_| r % 2 == self.parity()) else { return Ok(None) };
        let nodes = (0..).map(|k| (f64::from(k) + 0.5) * STEP).take_while(|u| self.kappa * u.exp() < 40.0);
        let integrand = |u: f64| {
            moments.sum(Weight::Exponential, self.kappa * u.exp()).value
                * (1..r).map(|k| u / k as f64).product::<f64>()
        };
        Ok(Some(2.0 * STEP * nodes.map(integrand).sum::<f64>()).filter(|&value| value > NEGLIGIBLE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn series(coefficients: [i64; 5]) -> LSeries {
        LSeries::new(&EllipticCurve::from_coefficients(coefficients).unwrap(), &Budget::unlimited()).unwrap()
    }

    /// The curves of least conductor for the ranks 0 and 1, y² = x³ − 25x, and y² = x³ + 7823.
    #[test]
    fn known_values_are_within_the_error() {
        for (curve, known) in [
            ([0, -1, 1, -10, -20], 0.253_841_860_856),
            ([0, 0, 1, -1, 0], 0.305_999_773_834),
            ([0, 0, 0, -25, 0], 2.227_370_379_544),
            ([0, 0, 0, 0, 7823], 73.280_985_665_204),
        ] {
            let mut series = series(curve);
            let first = series.nonzero_value(&Budget::unlimited()).unwrap().unwrap();
            assert!((first.value - known).abs() < first.error.min(1e-4), "{curve:?}: {first:?}");
            let longer = series.moments_for(TAILS[1], &Budget::unlimited()).unwrap().unwrap();
            let Estimate { value, error } = series.value(&longer).unwrap().0;
            assert!((value - known).abs() < error && error < 1e-4, "{curve:?}: {value} ± {error}");
        }
    }

    /// The curves of least conductor for the ranks 2 to 4.
    #[test]
    fn a_higher_order_of_vanishing_proves_nothing_and_has_its_leading_coefficient() {
        for (curve, rank, known) in [
            ([0, 1, 1, -2, 0], 2, 0.759_316_500),
            ([0, 0, 1, -7, 6], 3, 1.731_849_900),
            ([1, -1, 0, -79, 289], 4, 8.943_847_396),
        ] {
            let (mut series, budget) = (series(curve), &Budget::unlimited());
            assert!(series.nonzero_value(budget).unwrap().is_none());
            assert!((series.leading_coefficient(rank, budget).unwrap().unwrap() - known).abs() < 1e-4);
            assert_eq!(series.leading_coefficient(rank - 1, budget), Ok(None));
        }
    }

    #[test]
    fn a_wrong_root_number_is_a_fault() {
        let mut series = LSeries { root_number: 1, ..series([0, 0, 1, -1, 0]) };
        assert_eq!(
            series.nonzero_value(&Budget::unlimited()).err(),
            Some(Limit::Fault("the functional equation"))
        );
    }

    #[test]
    fn a_huge_conductor_is_refused() {
        let mut series = series([0, 0, 0, 1_000_000_007, 1]);
        assert!(series.work().is_infinite() && series.nonzero_value(&Budget::unlimited()).unwrap().is_none());
    }
}
