//! A rational point from its exact height and half the digits of its logarithm (Cremona and Silverman).
//!
//! If x = a/d², then ĥ = 2·log d − 2·log |σ(z)| − Σ cₚ·log p. Here σ is Weierstrass's function, made periodic in
//! size, and each cₚ takes a few values that depend on the component of the fibre. So a logarithm z that is known
//! to within 1/d gives the integer d, and then the same equation gives z as precisely as ĥ is known.

use std::f64::consts::{LN_2, PI};

use itertools::{Itertools, iproduct};
use malachite::Integer;
use rayon::prelude::*;

use crate::analytic::bsd::BsdTerms;
use crate::analytic::periods::PeriodLattice;
use crate::budget::{Budget, Limit};
use crate::elliptic::CurvePoint;
use crate::elliptic::tate::{Kodaira, Reduction};
use crate::field::fraction::Fraction;
use crate::linear::wide::Wide;
use crate::real::ball::Ball;
use crate::real::complex::ComplexBall;
use crate::ring::Ring;

/// The candidates in one task.
const TASK: u64 = 256;
/// A true d is this many bits closer to an integer than the test demands.
const SLACK: f64 = 6.0;

/// The values of cₚ other than 0, as fractions. Silverman, *Computing heights on elliptic curves*, Theorem 5.2.
fn corrections(fibre: &Reduction) -> Vec<[i64; 2]> {
    match (fibre.kodaira, fibre.tamagawa_number as i64) {
        (_, 1) | (Kodaira::II | Kodaira::IIStar, _) => Vec::new(),
        (Kodaira::I(m), 2) => vec![[m as i64, 4]],
        (Kodaira::I(_), m) => (1..=m / 2).map(|i| [i * (m - i), m]).collect(),
        (Kodaira::III, _) => vec![[1, 2]],
        (Kodaira::IV, _) => vec![[2, 3]],
        (Kodaira::IStar(m @ 1..), 4) => vec![[1, 1], [m as i64 + 4, 4]],
        (Kodaira::IStar(_), _) => vec![[1, 1]],
        (Kodaira::IVStar, _) => vec![[4, 3]],
        (Kodaira::IIIStar, _) => vec![[3, 2]],
    }
}

/// ±σ on one real component, as a function of s = sin πt for Re z = tω. It is θ₁(πt), or θ₄(πt) on the egg, times
/// ω/πθ₁′(0).
struct Sigma {
    is_egg: bool,
    /// Those of Chebyshev's polynomials T₁(s), T₃(s), …, or on the egg of T₀(s), T₂(s), ….
    coefficients: Vec<Ball>,
}

/// Im τ for the basis that begins with the real period.
fn shape(lattice: &PeriodLattice) -> f64 {
    (&lattice.imaginary / &lattice.real).to_f64()
}

/// The bits that cancel in θ₁′(0), and some more.
fn guard_bits(lattice: &PeriodLattice) -> u64 {
    (PI / (4.0 * LN_2 * shape(lattice))) as u64 + 24
}

fn theta_terms(lattice: &PeriodLattice, bits: f64) -> f64 {
    (bits * LN_2 / (PI * shape(lattice))).sqrt() + 2.0
}

impl Sigma {
    fn on_each_component(lattice: &PeriodLattice, bits: u64) -> Vec<Self> {
        let (pi, count) = (Ball::pi(bits), theta_terms(lattice, bits as f64) as usize);
        let root = ((-(&pi * &lattice.imaginary) / &lattice.real).with_precision(bits) >> 2).exp();
        // The nome is root⁴, or i times that if Δ < 0.
        let nome = root.squared().squared();
        let square = if lattice.has_two_components() { nome.squared() } else { -nome.squared() };
        let powers = |first_ratio: &Ball| {
            let next = |(power, ratio): &(Ball, Ball)| Some((power * ratio, ratio * &square));
            let first = (Ball::integer(1, bits), first_ratio.clone());
            std::iter::successors(Some(first), next).map(|(power, _)| power).take(count).collect_vec()
        };
        let odd = powers(&square);
        let slopes =
            odd.iter().zip(0..).map(|(power, n)| power * if n % 2 == 0 { 2 * n + 1 } else { -2 * n - 1 });
        let scale =
            lattice.real.with_precision(bits) / (slopes.fold(Ball::integer(0, bits), |sum, x| sum + x) * pi);
        let mut all =
            vec![Self { is_egg: false, coefficients: odd.iter().map(|power| power * &scale).collect() }];
        if lattice.has_two_components() {
            let scale = scale / root;
            let mut coefficients = powers(&nome).iter().map(|power| power * &scale).collect_vec();
            coefficients[0] = scale >> 1;
            all.push(Self { is_egg: true, coefficients });
        }
        all
    }

    /// |σ|, by Clenshaw's recurrence.
    fn at(&self, sine: &Ball) -> Ball {
        let twice_t2 = (sine.squared() << 2) - 2;
        let zero = || Ball::integer(0, sine.precision());
        let step = |(last, before): (Ball, Ball), c: &Ball| (&last * &twice_t2 - before + c, last);
        let (last, before) = self.coefficients.iter().rev().fold((zero(), zero()), step);
        (if self.is_egg { last - ((before * twice_t2) >> 1) } else { (last - before) * sine }).abs()
    }

    /// About the logarithm of the largest derivative in πt.
    fn log_slope(&self) -> f64 {
        let terms = self.coefficients.iter().zip(0..).map(|(c, n)| c.abs() * (2 * n + 1));
        terms.reduce(|sum, term| sum + term).map_or(0.0, |sum| sum.ln_f64())
    }
}

/// The numbers t = `first` + j/`spacing` for j below `count`. One of them is Re z/ω for the point.
pub(super) struct Candidates {
    pub first: Ball,
    pub spacing: u64,
    pub count: u64,
}

/// What is known in advance of the denominators on one curve.
pub(super) struct Denominators {
    pub terms: BsdTerms,
    /// The number of ways to choose a component at every place.
    choices: f64,
    /// The logarithm of the largest derivative of d/e^(ĥ/2) in t.
    log_slope: f64,
}

impl Denominators {
    pub(super) fn new(terms: BsdTerms) -> Self {
        let bits = 32 + guard_bits(&terms.lattice);
        let sigmas = Sigma::on_each_component(&PeriodLattice::new(&terms.curve, bits), bits);
        let mut log_slope = sigmas.iter().map(Sigma::log_slope).fold(f64::MIN, f64::max) + PI.ln();
        let mut choices = sigmas.len() as f64;
        for fibre in &terms.reductions {
            let values =
                corrections(fibre).into_iter().map(|[top, bottom]| top as f64 / bottom as f64).collect_vec();
            choices *= values.len() as f64 + 1.0;
            log_slope += values.into_iter().fold(0.0, f64::max) * Wide::of(&fibre.prime).ln() / 2.0;
        }
        Self { terms, choices, log_slope }
    }

    fn size_bits(&self, height: f64) -> f64 {
        ((height / 2.0 + self.log_slope) / LN_2).max(0.0)
    }

    /// How close to an integer d must be, so that few wrong candidates pass.
    fn tolerance_bits(&self, count: f64) -> f64 {
        (count * self.choices).log2() + 2.0
    }

    /// The bits of t that a point of this height needs, among `count` candidates.
    pub(super) fn logarithm_bits(&self, height: f64, count: f64) -> f64 {
        self.size_bits(height) + self.tolerance_bits(count) + SLACK
    }

    /// The bits of its height, and of the periods.
    pub(super) fn height_bits(&self, height: f64) -> u64 {
        let size_of_x = (-2.0 * self.terms.lattice.real.ln_f64() / LN_2).max(0.0);
        (2.0 * self.size_bits(height) + size_of_x) as u64 + 40 + guard_bits(&self.terms.lattice)
    }

    /// About the nanoseconds that [`Denominators::point`] takes.
    pub(super) fn work(&self, height: f64, count: f64) -> f64 {
        let bits = self.logarithm_bits(height, count) + 60.0;
        let products = 2.0 * theta_terms(&self.terms.lattice, bits) + 2.0 * self.choices;
        (count * products + 3000.0) * (300.0 + 3.0 * (bits / 64.0).powf(1.7))
    }

    /// e^(ĥ/2)·∏ p^(cₚ/2) for each choice of the cₚ.
    fn scales(&self, height: &Ball, budget: &Budget) -> Result<Vec<Ball>, Limit> {
        let mut scales = vec![(height.clone() >> 1).exp()];
        for fibre in self.terms.reductions.iter().filter(|fibre| fibre.tamagawa_number > 1) {
            let (log, plain) = (Ball::integer(fibre.prime.clone(), height.precision()).ln(), scales.clone());
            for [top, bottom] in corrections(fibre) {
                budget.check()?;
                let factor = (&log * top / (2 * bottom)).exp();
                scales.extend(plain.iter().map(|scale| scale * &factor));
            }
        }
        Ok(scales)
    }

    /// The point of this height at the first candidate that has one. It is checked exactly.
    pub(super) fn point(
        &self,
        height: &Ball,
        lattice: &PeriodLattice,
        candidates: &Candidates,
        budget: &Budget,
    ) -> Result<Option<CurvePoint<Integer>>, Limit> {
        let Candidates { first, spacing, count } = candidates;
        let bits = self.logarithm_bits(height.to_f64(), *count as f64) as u64 + guard_bits(lattice) + 16;
        let tolerance = -self.tolerance_bits(*count as f64) as i64;
        let (sigmas, scales) = (Sigma::on_each_component(lattice, bits), self.scales(height, budget)?);
        let rough_scales = scales.iter().map(|scale| scale.with_precision(bits)).collect_vec();
        let exact_sigmas = Sigma::on_each_component(lattice, height.precision());
        let angle = |j: u64, bits| {
            (first.with_precision(bits) + Ball::integer(j, bits) / *spacing as i64) * Ball::pi(bits)
        };
        let [step_sine, step_cosine] = (Ball::pi(bits) / *spacing as i64).sin_cos();
        let search = |start: u64| {
            let [mut sine, cosine] = angle(start, bits).midpoint().sin_cos();
            let mut previous = &sine * &step_cosine - cosine * &step_sine;
            for j in start..(start + TASK).min(*count) {
                budget.check()?;
                let values = sigmas.iter().map(|sigma| sigma.at(&sine)).collect_vec();
                for (component, choice) in iproduct!(0..values.len(), 0..scales.len()) {
                    let value = (&values[component] * &rough_scales[choice]).midpoint();
                    let d = value.round();
                    if d > 0 && (value - Ball::integer(d.clone(), bits)).size_bits() <= tolerance {
                        let angle = angle(j, height.precision()).midpoint();
                        let found = self.with_denominator(
                            &d,
                            &scales[choice],
                            angle,
                            &exact_sigmas[component],
                            lattice,
                        );
                        if found.is_some() {
                            return Ok(found);
                        }
                    }
                }
                let next = (((&sine * &step_cosine) << 1) - previous).midpoint();
                previous = std::mem::replace(&mut sine, next);
            }
            Ok(None)
        };
        (0..count.div_ceil(TASK))
            .into_par_iter()
            .find_map_first(|task| search(task * TASK).transpose())
            .transpose()
    }

    /// Solves `scale`·|σ| = d from an angle πt with half the digits, and rounds d²x.
    fn with_denominator(
        &self,
        d: &Integer,
        scale: &Ball,
        angle: Ball,
        sigma: &Sigma,
        lattice: &PeriodLattice,
    ) -> Option<CurvePoint<Integer>> {
        let bits = scale.precision();
        let target = Ball::integer(d.clone(), bits) / scale;
        let defect = |angle: &Ball| (sigma.at(&angle.sin_cos()[0]) - &target).midpoint();
        let (at_start, step) = (defect(&angle), Ball::integer(1, bits) >> (bits / 2) as i64);
        let slope = (defect(&(&angle + &step)) - &at_start) / step;
        let mut angle = (angle - at_start / &slope).midpoint();
        for _ in 0..2 {
            angle = (&angle - defect(&angle) / &slope).midpoint();
        }
        let im = if sigma.is_egg { lattice.imaginary.clone() >> 1 } else { Ball::integer(0, bits) };
        let [x, _] = lattice.point(&ComplexBall { re: angle * &lattice.real / Ball::pi(bits), im });
        let numerator = (x.re * Ball::integer(d.squared(), bits)).round();
        let point = self.terms.curve.points_above(&Fraction::ratio(&numerator, &d.squared())).pop();
        point.filter(|point| !self.terms.torsion.points.contains(point))
    }
}
