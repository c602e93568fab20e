//! Sums Σ (aₙ/n)·W(κn) in doubles, with a bound on the error.
//!
//! The terms are read once, into the moments of blocks on which any weight W is close to its Taylor polynomial.
//! After that a sum costs a few operations for each block, and there are about a hundred.

use std::ops::Range;

use itertools::Itertools;
use rayon::prelude::*;

use super::coefficients::{Coefficients, Sequence, segment_length};
use crate::budget::{Budget, Limit};

const MOMENTS: usize = 10;
/// A bound on the relative error of one term. Those of κ and of the weights are below 10⁻¹¹, and adding up the
/// at most 2²¹ terms of a block, and then the blocks, costs less than 10⁻⁹.
const ROUNDING: f64 = 2e-9;
/// The number of divisors of n is below this times ∛n. The ratio is largest at 2520.
const DIVISORS: f64 = 3.53;
const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;

/// A real number, and a bound on its distance from the true one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub value: f64,
    pub error: f64,
}

/// A function whose derivatives all fall in size, and which is at most e^(−x) from 1 on.
#[derive(Clone, Copy)]
pub(super) enum Weight {
    /// e^(−x).
    Exponential,
    /// E₁(x) = ∫ e^(−t)/t from x to ∞.
    ExponentialIntegral,
}

/// E₁(x) for x > 0, with a relative error below 10⁻¹³.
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

impl Weight {
    /// The coefficients of W(x + ru) as a series in u.
    fn taylor(self, x: f64, r: f64) -> [f64; MOMENTS + 1] {
        let mut exponential = [(-x).exp(); MOMENTS + 1];
        (1..=MOMENTS).for_each(|k| exponential[k] = exponential[k - 1] * -r / k as f64);
        if let Self::Exponential = self {
            return exponential;
        }
        // The derivative is −r·e^(−x − ru)/(x + ru).
        let (mut integral, mut quotient) = ([exponential_integral(x); MOMENTS + 1], 0.0);
        for k in 0..MOMENTS {
            quotient = (exponential[k] - r * quotient) / x;
            integral[k + 1] = -r * quotient / (k + 1) as f64;
        }
        integral
    }
}

/// The terms with n = `centre` + `radius`·u for |u| ≤ 1.
struct Block {
    centre: f64,
    radius: f64,
    /// Σ (aₙ/n)·uᵏ.
    moments: [f64; MOMENTS],
    /// Σ |aₙ/n|.
    size: f64,
}

impl Block {
    fn new(first: u64, terms: &[i32]) -> Self {
        let radius = (terms.len() - 1) as f64 / 2.0;
        let (centre, scale) = (first as f64 + radius, 1.0 / radius.max(0.5));
        let (mut moments, mut size, mut n) = ([0.0; MOMENTS], 0.0, first as f64);
        for &a in terms {
            let (ratio, u) = (f64::from(a) / n, (n - centre) * scale);
            let mut pair = [ratio, ratio * u];
            for moments in moments.as_chunks_mut::<2>().0 {
                *moments = [moments[0] + pair[0], moments[1] + pair[1]];
                pair = [pair[0] * (u * u), pair[1] * (u * u)];
            }
            (size, n) = (size + ratio.abs(), n + 1.0);
        }
        Self { centre, radius, moments, size }
    }
}

pub(super) struct Moments {
    blocks: Vec<Block>,
    terms: u64,
}

/// A bound on the sum of the terms after the first m ≥ 1/κ, from |aₙ| ≤ d(n)·√n.
pub(super) fn tail(kappa: f64, m: f64) -> f64 {
    DIVISORS * m.powf(-1.0 / 6.0) * (-kappa * m).exp() / kappa
}

impl Moments {
    /// Of the first `terms` numbers aₙ·χ(n), where `character` is one period of χ from 0 on.
    pub(super) fn new(
        coefficients: &mut Coefficients,
        character: &[i8],
        terms: u64,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        coefficients.prepare(terms + 1, budget)?;
        let blocks_in = |range: Range<u64>| {
            let mut segment = coefficients.segment(Sequence::Newform, range.clone(), budget)?;
            let values = character.iter().cycle().skip(range.start as usize % character.len());
            segment.iter_mut().zip(values).for_each(|(a, &value)| *a *= i32::from(value));
            let (mut blocks, mut first, mut rest) = (Vec::new(), range.start, &segment[..]);
            while !rest.is_empty() {
                // A block reaches a ninth of the way from its centre to the singularity at 0.
                let (block, later) = rest.split_at(rest.len().min(first as usize / 4 + 1));
                blocks.push(Block::new(first, block));
                (first, rest) = (first + block.len() as u64, later);
            }
            Ok(blocks)
        };
        let length = segment_length(terms);
        let starts = (1..=terms).step_by(length as usize).collect_vec();
        let parts = starts.into_par_iter().map(|start| blocks_in(start..(start + length).min(terms + 1)));
        Ok(Self { blocks: parts.collect::<Result<Vec<_>, Limit>>()?.into_iter().flatten().collect(), terms })
    }

    /// The whole infinite sum, for a κ that is at least 1 over the number of terms.
    pub(super) fn sum(&self, weight: Weight, kappa: f64) -> Estimate {
        let (mut value, mut error) = (0.0, tail(kappa, self.terms as f64));
        for Block { centre, radius, moments, size } in &self.blocks {
            let (x, r) = (kappa * centre, kappa * radius);
            let (taylor, at_left) = (weight.taylor(x, r), weight.taylor(x - r, r));
            value += taylor.iter().zip(moments).map(|(c, moment)| c * moment).sum::<f64>();
            // The coefficients alternate, so their sizes add up to W(x − r). Lagrange's remainder is largest there.
            error += size * (ROUNDING * at_left[0] + at_left[MOMENTS].abs());
        }
        Estimate { value, error }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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

    /// Equal signs let no errors cancel.
    #[test]
    fn a_block_is_within_its_error_of_the_sum_of_its_terms() {
        let terms = (0..251).map(|i| 1 + i * i % 17).collect_vec();
        let moments = Moments { blocks: vec![Block::new(1000, &terms)], terms: u64::MAX };
        for (weight, kappa) in
            itertools::iproduct!([Weight::Exponential, Weight::ExponentialIntegral], [1e-6, 1e-3, 0.02])
        {
            let term = |(&a, n): (&i32, i32)| {
                f64::from(a) / f64::from(n) * weight.taylor(kappa * f64::from(n), 0.0)[0]
            };
            let (sum, Estimate { value, error }) =
                (terms.iter().zip(1000..).map(term).sum::<f64>(), moments.sum(weight, kappa));
            assert!((value - sum).abs() <= error && error < 1e-7, "{kappa}: {value} ± {error} against {sum}");
        }
    }
}
