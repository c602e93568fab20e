//! The complex roots of a squarefree integer polynomial of small degree, each in a proved disc.
//!
//! Weierstrass's iteration moves every zᵢ by Wᵢ = F(zᵢ)/(a·∏(zᵢ − zⱼ)). If the discs of radius n·|Wᵢ| around
//! the zᵢ are disjoint, each holds exactly one root (Smith). Doubles give the start, and the rest is exact.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::base::rounding_modes::RoundingMode;

use crate::budget::{Budget, Limit};
use crate::linear::wide::Wide;
use crate::ring::Ring;

/// A root is within this many units of the last place of its approximation.
pub(super) const ERROR: u32 = 16;
/// The precision at which the iteration passes from doubles to integers, beside what the form needs.
const FIRST_PRECISION: u64 = 80;
/// The iteration keeps real approximations real, and conjugate ones conjugate, even if the roots are not so.
/// One step in this many is therefore turned aside.
const TURN_EVERY: u64 = 64;

/// A Gaussian integer, which stands for a complex number in fixed point.
#[derive(Clone)]
pub(crate) struct Complex {
    pub re: Integer,
    pub im: Integer,
}

impl Complex {
    pub(super) fn real(re: Integer) -> Self {
        Self { re, im: Integer::zero() }
    }

    pub(super) fn plus_real(self, x: &Integer) -> Self {
        Self { re: self.re + x, im: self.im }
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        Self { re: &self.re - &other.re, im: &self.im - &other.im }
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        Self {
            re: &self.re * &other.re - &self.im * &other.im,
            im: &self.re * &other.im + &self.im * &other.re,
        }
    }

    /// Times 2^`bits`, rounded down.
    pub(super) fn shifted(self, bits: i64) -> Self {
        Self { re: self.re << bits, im: self.im << bits }
    }

    /// Times 1 + i/2.
    fn turned(&self) -> Self {
        self.times(&Self { re: 2.into(), im: 1.into() }).shifted(-1)
    }

    /// The quotient, with each part cut to an integer.
    fn over(&self, other: &Self) -> Option<Self> {
        let norm = Some(other.re.squared() + other.im.squared()).filter(|norm| !norm.is_zero())?;
        let product = self.times(&Self { re: other.re.clone(), im: -&other.im });
        Some(Self { re: product.re / &norm, im: product.im / norm })
    }

    /// Those of the larger part.
    pub(crate) fn bits(&self) -> u64 {
        self.re.significant_bits().max(self.im.significant_bits())
    }
}

/// All the roots, times 2^`precision`.
#[derive(Clone)]
pub(crate) struct Roots {
    form: Vec<Integer>,
    pub precision: u64,
    values: Vec<Complex>,
}

/// The bits of the largest coefficient.
pub(super) fn height(form: &[Integer]) -> u64 {
    form.iter().map(SignificantBits::significant_bits).max().unwrap_or(0)
}

impl Roots {
    /// For coefficients from the constant one up. The precision is enough to keep the roots far apart.
    pub(crate) fn new(form: &[Integer], budget: &Budget) -> Result<Self, Limit> {
        let precision = FIRST_PRECISION + (form.len() as u64 - 2) * height(form);
        let (scale, rough) = rough_roots(form);
        let fixed = |x: f64| Integer::rounding_from(x * 2f64.powi(60), RoundingMode::Nearest).0;
        let values = rough.into_iter().map(|[re, im]| Complex { re: fixed(re), im: fixed(im) });
        let values = values.map(|z| z.shifted(precision as i64 + scale - 60)).collect();
        Self { form: form.to_vec(), precision, values }.converged(budget)
    }

    /// The same roots to at least this precision.
    pub(super) fn refined(&self, precision: u64, budget: &Budget) -> Result<Self, Limit> {
        let mut roots = self.clone();
        while roots.precision < precision {
            let gain = (precision - roots.precision).min(roots.precision);
            roots.values = roots.values.into_iter().map(|z| z.shifted(gain as i64)).collect();
            roots.precision += gain;
            roots = roots.converged(budget)?;
        }
        Ok(roots)
    }

    /// Wᵢ, unless two approximations coincide.
    fn correction(&self, i: usize) -> Option<Complex> {
        let (z, (leading, lower)) = (&self.values[i], self.form.split_last()?);
        let start = Complex::real(leading.clone());
        let terms = lower.iter().rev().zip(1..).map(|(c, power)| c << (power * self.precision));
        let value = terms.fold(start.clone(), |value, term| value.times(z).plus_real(&term));
        let others = self.values.iter().enumerate().filter(|(j, _)| *j != i);
        value.over(&others.fold(start, |product, (_, other)| product.times(&z.minus(other))))
    }

    fn converged(mut self, budget: &Budget) -> Result<Self, Limit> {
        // A cluster is resolved by about one bit a step.
        for step in 1..200 + 4 * self.precision {
            budget.check()?;
            let corrections = (0..self.values.len()).map(|i| self.correction(i)).collect_vec();
            // Then |Wᵢ| < 2√2, and n·|Wᵢ| is within the error.
            let is_settled = corrections.iter().all(|w| w.as_ref().is_some_and(|w| w.bits() <= 1));
            let is_apart = |[a, b]: [&Complex; 2]| a.minus(b).bits() > u64::from(ERROR.ilog2()) + 3;
            if is_settled && self.values.iter().array_combinations().all(is_apart) {
                return Ok(self);
            }
            for (i, (z, w)) in self.values.iter_mut().zip(corrections).enumerate() {
                let w = w.unwrap_or_else(|| Complex { re: (i * i).into(), im: i.into() }.shifted(40));
                *z = z.minus(&if step % TURN_EVERY == 0 { w.turned() } else { w });
            }
        }
        Err(Limit::Fault("Weierstrass's iteration converges"))
    }

    /// A disc that meets the real axis holds a real root, since the conjugate can be in no other disc.
    fn is_real(z: &Complex) -> bool {
        z.im.magnitude() <= ERROR
    }

    /// In rising order.
    pub(crate) fn real(&self) -> Vec<Integer> {
        self.values.iter().filter(|z| Self::is_real(z)).map(|z| z.re.clone()).sorted().collect()
    }

    /// One for each infinite place: the real roots in rising order, then those in the upper half-plane.
    pub(crate) fn places(&self) -> Vec<Complex> {
        let upper = self.values.iter().filter(|z| z.im > ERROR).cloned();
        self.real().into_iter().map(Complex::real).chain(upper).collect()
    }

    /// About log₂ of the distance from one root to each of the others.
    pub(crate) fn distances(&self, root: &Complex) -> impl Iterator<Item = i64> {
        let all = self.values.iter().map(|other| root.minus(other).bits() as i64 - self.precision as i64);
        all.sorted().skip(1)
    }
}

/// An exponent e, and the roots over 2^e as far as doubles find them.
fn rough_roots(form: &[Integer]) -> (i64, Vec<[f64; 2]>) {
    let n = form.len() - 1;
    let log = |c: &Integer| (Wide::of(c).ln() - Wide::of(&form[n]).ln()) / std::f64::consts::LN_2;
    let sizes =
        form[..n].iter().enumerate().filter(|(_, c)| !c.is_zero()).map(|(i, c)| log(c) / (n - i) as f64);
    let scale = sizes.fold(f64::MIN, f64::max).ceil();
    let monic = |(i, c): (usize, &Integer)| {
        let size = if c.is_zero() { 0.0 } else { (log(c) - scale * (n - i) as f64).exp2() };
        if c.is_negative() == form[n].is_negative() { size } else { -size }
    };
    let coefficients = form.iter().enumerate().map(monic).collect_vec();

    let times = |[a, b]: [f64; 2], [c, d]: [f64; 2]| [a * c - b * d, a * d + b * c];
    let mut roots =
        std::iter::successors(Some([0.4, 0.9]), |&z| Some(times(z, [0.4, 0.9]))).take(n).collect_vec();
    for _ in 0..60 {
        let mut largest: f64 = 0.0;
        for i in 0..n {
            let z = roots[i];
            let value = coefficients
                .iter()
                .rev()
                .fold([0.0; 2], |value, c| [times(value, z)[0] + c, times(value, z)[1]]);
            let others = roots.iter().enumerate().filter(|(j, _)| *j != i);
            let [re, im] =
                others.fold([1.0, 0.0], |product, (_, w)| times(product, [z[0] - w[0], z[1] - w[1]]));
            let step = times(value, [re, -im]).map(|x| x / (re * re + im * im));
            if step.iter().all(|x| x.abs() < 1e3) {
                roots[i] = [z[0] - step[0], z[1] - step[1]];
                largest = largest.max(step[0].abs() + step[1].abs());
            }
        }
        // Stopping early leaves a cluster off the real axis, from where it can split either way.
        if largest < 1e-7 {
            break;
        }
    }
    (scale as i64, roots)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::word::Dice;

    fn roots(form: &[Integer]) -> Roots {
        Roots::new(form, &Budget::default()).unwrap()
    }

    #[test]
    fn the_cube_root_of_2_to_300_bits() {
        let roots = roots(&[-2, 0, 0, 1].map(Integer::from)).refined(300, &Budget::default()).unwrap();
        let ([root], target) = (&roots.real()[..], Integer::from(2) << (3 * roots.precision)) else {
            panic!("one is real")
        };
        let error = Integer::from(ERROR);
        assert!((root - &error).power(3) < target && target < (root + error).power(3));
    }

    /// Mignotte's x⁴ ∓ 2(ax − 1)² has two roots within a⁻³ of each other, real or not by the sign.
    #[test]
    fn close_roots_are_told_apart() {
        let a = Integer::from(10).power(30);
        let form =
            |sign: i64| [Integer::from(-2), a.scaled(4), a.squared().scaled(-2), 0.into(), sign.into()];
        assert_eq!([1, -1].map(|sign| roots(&form(sign)).real().len()), [4, 0]);
    }

    /// Doubles cannot resolve these clusters, and leave some with the wrong number of approximations on the axis.
    #[test]
    fn a_cluster_of_three_splits_the_right_way() {
        let first = [28_428_739, 132_789_740, 206_752_224, 107_303_677].map(Integer::from);
        assert_eq!(roots(&first).real().len(), 1);
        let mut dice = Dice::default();
        for _ in 0..300 {
            let [a, b] = [0; 2].map(|_| Integer::from(1 + dice.below(100_000)));
            let c = dice.below(15) as i64 - 7;
            // u³ + cu + 1 for u = ax + b.
            let constant = b.power(3) + b.scaled(c) + Integer::one();
            let form = [
                constant,
                (b.squared().scaled(3) + Integer::from(c)) * &a,
                a.squared().scaled(3) * b,
                a.power(3),
            ];
            assert_eq!(roots(&form).real().len(), if c < -1 { 3 } else { 1 }, "{form:?}");
        }
    }
}
