//! A point of infinite order on a curve of analytic rank 1, as a sum of Heegner points.
//!
//! The modular parametrization takes τ to z = Σ (aₙ/n)·e^(2πinτ) modulo the periods. Over a Heegner divisor, 2·Re z
//! adds up to the logarithm of a rational point. The formulas of Gross and Zagier and of Birch and Swinnerton-Dyer
//! tell which multiple of a generator that is. The generator is checked exactly, so nothing here needs a proof.

mod denominator;
mod divisor;

use std::f64::consts::{LN_2, PI};

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::KroneckerSymbol;
use rayon::prelude::*;

use self::denominator::{Candidates, Denominators};
use self::divisor::{HeegnerDivisor, Level, LevelFactor, WeightedForm};
use super::bsd::BsdTerms;
use super::coefficients::{self, MAX_TERMS, Sequence};
use super::l_series::LSeries;
use super::moments::{Moments, Weight};
use super::periods::PeriodLattice;
use super::q_series::{self, Node};
use crate::budget::{Budget, Limit};
use crate::elliptic::CurvePoint;
use crate::linear::wide::Wide;
use crate::real::ball::Ball;

/// The conductor and the height beyond which no sum is short enough, or fits in memory.
const MAX_CONDUCTOR: f64 = 1e11;
const MAX_HEIGHT: f64 = 50_000.0;
/// The most terms of [`Sequence::Dyadic`].
const MAX_DYADIC_TERMS: f64 = 2.5e8;
/// The largest |D|, and the largest A/N.
const MAX_DISCRIMINANT: i64 = 1 << 22;
const MAX_MULTIPLE: f64 = 4096.0;
/// The search for a good discriminant may take this part of the work of the best one.
const PLANNING_SHARE: f64 = 0.03;
/// After this many sums that gave no point, the method is given up.
const MAX_FAILURES: usize = 3;

/// About the nanoseconds for a point of this height, before a discriminant is chosen. Infinite if out of reach.
pub(crate) fn rough_work(series: &LSeries, height: f64) -> f64 {
    let (conductor, bits) = (Wide::of(&series.conductor).ln().exp(), height / (2.0 * LN_2) + 20.0);
    let terms = q_series::terms(40.0 / conductor, bits);
    let is_within_reach = conductor <= MAX_CONDUCTOR && height <= MAX_HEIGHT && terms <= MAX_TERMS;
    let work = coefficients::work(terms)
        + 4.0 * q_series::work(terms, 2.0, bits)
        + derivative_work(series, 2.0 * bits);
    if is_within_reach { work } else { f64::INFINITY }
}

/// The number of nodes in each doubling of [`derivative`].
fn nodes_per_octave(bits: f64) -> f64 {
    ((bits + 12.0) * (LN_2 / PI).powi(2)).ceil()
}

fn derivative_work(series: &LSeries, bits: f64) -> f64 {
    let terms = q_series::terms(series.kappa, bits);
    if terms <= MAX_DYADIC_TERMS {
        nodes_per_octave(bits) * q_series::work(0.72 * terms, 1.0, bits)
    } else {
        f64::INFINITY
    }
}

/// L′(1) to about 2^(−bits), by the trapezoidal rule of [`LSeries::leading_coefficient`]. Its step divides log 2, so
/// the q of the later nodes are squares of earlier ones, and [`Sequence::Dyadic`] adds all those in one series.
fn derivative(series: &mut LSeries, bits: u64, budget: &Budget) -> Result<Ball, Limit> {
    let (count, precision) = (nodes_per_octave(bits as f64) as i64, bits + 64);
    let kappa = (Ball::pi(precision) << 1) / Ball::integer(series.conductor.clone(), precision).sqrt();
    let step = Ball::integer(2, precision).ln() / count;
    let half_ratio = (step.clone() >> 1).exp();
    let node = |k: i64| {
        budget.check()?;
        let decay = &kappa * half_ratio.power(2 * k as u64 + 1);
        Ok(Node { q: vec![(-&decay).exp()], decay: decay.to_f64(), weight: 2 })
    };
    let nodes = (0..count).into_par_iter().map(node).collect::<Result<Vec<_>, Limit>>()?;
    Ok(q_series::sum(&mut series.coefficients, Sequence::Dyadic, &nodes, bits, budget)? * step)
}

/// The search for a generator of one curve.
pub(crate) struct Heegner {
    level: Level,
    denominators: Denominators,
    /// R·|Sha|, as predicted.
    height: f64,
    /// A multiple T of the torsion of every isogenous curve. Neither the optimal curve nor its Manin constant is
    /// needed: T times any period of the newform, or the image of any W_Q(∞), is a period of each of them.
    torsion_bound: u64,
    /// The cheapest that has not been rejected, and once it is known, the n of [`Heegner::multiple`].
    divisor: Option<(HeegnerDivisor, Option<u64>)>,
    rejected: Vec<i64>,
    failures: usize,
}

impl Heegner {
    /// For a curve in the isogeny class of `series`, whose [`rough_work`] is finite.
    pub(crate) fn new(
        series: &LSeries,
        terms: BsdTerms,
        height: f64,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let factor = |fibre: &crate::elliptic::tate::Reduction| {
            Ok(LevelFactor {
                prime: i64::try_from(&fibre.prime)
                    .map_err(|_| Limit::Fault("the conductor is within reach"))?,
                exponent: fibre.conductor_exponent as u32,
                root_number: terms.curve.root_number_at(&fibre.prime)?,
            })
        };
        let mut heegner = Self {
            level: Level::new(terms.reductions.iter().map(factor).collect::<Result<_, Limit>>()?),
            denominators: Denominators::new(terms),
            height,
            torsion_bound: series.coefficients.torsion_bound(),
            divisor: None,
            rejected: Vec::new(),
            failures: 0,
        };
        heegner.choose_divisor(series, budget).map(|()| heegner)
    }

    /// The discriminant of the next attempt, unless the method has been given up.
    pub(crate) fn discriminant(&self) -> Option<i64> {
        self.divisor.as_ref().map(|(divisor, _)| divisor.discriminant)
    }

    /// About the nanoseconds of the next attempt, if Sha has order `root`².
    pub(crate) fn work(&self, series: &LSeries, root: u64) -> f64 {
        self.divisor.as_ref().map_or(f64::INFINITY, |(divisor, _)| self.work_for(divisor, series, root))
    }

    /// With L(E_D, 1) = 1 this is n, where 2T·Re z is n times the logarithm of a point of height R·|Sha|, up to
    /// torsion. In general n² is proportional to L(E_D, 1). Each ramified prime doubles it (Cai, Shu and Tian).
    fn multiple(&self, discriminant: i64, ramified: usize) -> f64 {
        let terms = &self.denominators.terms;
        let volume = (terms.factor(&terms.lattice) * terms.lattice.area()).to_f64();
        self.torsion_bound as f64
            * ((-discriminant as f64).sqrt() * 2f64.powi(ramified as i32) / volume).sqrt()
    }

    /// The κ of the twist by D, and the κn up to which its series is summed, for n to be within a tenth.
    fn twist(&self, discriminant: i64, ramified: &[i64], series: &LSeries) -> [f64; 2] {
        let kappa = series.kappa * (ramified.iter().product::<i64>() as f64).sqrt() / -discriminant as f64;
        [kappa, (20.0 * self.multiple(discriminant, ramified.len())).ln().max(7.0)]
    }

    /// How many candidates there are for each unit of n, and their spacing. Translates by torsion need not be tried.
    fn translates(&self) -> [u64; 2] {
        let exponent = self.denominators.terms.torsion.structure.first().map_or(1, |&order| u64::from(order));
        [2 - exponent % 2, exponent]
    }

    /// The bits of Re z, if the point that is looked for is an nth of 2T·Re z.
    fn bits(&self, height: f64, n: f64) -> f64 {
        let gain = (n / (2 * self.torsion_bound) as f64).log2()
            + self.denominators.terms.lattice.real.ln_f64() / LN_2;
        (self.denominators.logarithm_bits(height, n * self.translates()[0] as f64) - gain).max(16.0)
    }

    fn work_for(&self, divisor: &HeegnerDivisor, series: &LSeries, root: u64) -> f64 {
        let HeegnerDivisor { discriminant, ramified, forms } = divisor;
        let (height, n) =
            (self.height / (root * root) as f64, self.multiple(*discriminant, ramified.len()) * root as f64);
        let (bits, [kappa, reach]) =
            (self.bits(height, n.max(1.0)), self.twist(*discriminant, ramified, series));
        let terms = |form: &WeightedForm| q_series::terms(decay(*discriminant, form.a), bits);
        let longest = terms(&forms[0]).max(reach / kappa);
        if longest > MAX_TERMS {
            return f64::INFINITY;
        }
        coefficients::work(longest)
            + 12.0 * reach / kappa
            + forms.iter().map(|form| q_series::work(terms(form), 2.0, bits)).sum::<f64>()
            + derivative_work(series, self.denominators.height_bits(height) as f64)
            + self.denominators.work(height, n * self.translates()[0] as f64)
    }

    /// Rejects the present divisor, and takes the one of least work that a short search finds.
    fn choose_divisor(&mut self, series: &LSeries, budget: &Budget) -> Result<(), Limit> {
        self.rejected.extend(self.divisor.take().map(|(divisor, _)| divisor.discriminant));
        let bits = self.bits(self.height, self.multiple(-100, 0).max(1.0));
        let (mut least, mut spent) =
            (coefficients::work(MAX_TERMS).min(1e3 * rough_work(series, self.height) + 1e9), 0.0);
        for discriminant in (5..MAX_DISCRIMINANT).map(|d| -d) {
            spent += 30.0;
            if spent > PLANNING_SHARE * least.min(1e10) {
                break;
            } else if !self.level.admits(discriminant) || self.rejected.contains(&discriminant) {
                continue;
            }
            let terms = q_series::terms(decay(discriminant, self.level.conductor), bits);
            let most = (least / coefficients::work(terms)).min(MAX_MULTIPLE) as i64;
            let Some(divisor) = self.level.divisor(discriminant, most, &mut spent, budget)? else { continue };
            let work = self.work_for(&divisor, series, 1);
            spent += 5000.0;
            if work < least {
                (least, self.divisor) = (work, Some((divisor, None)));
            }
        }
        Ok(())
    }

    /// The n of [`Heegner::multiple`], unless L(E_D, 1) seems to be 0, so that the point is torsion.
    fn measure_multiple(
        &self,
        divisor: &HeegnerDivisor,
        series: &mut LSeries,
        budget: &Budget,
    ) -> Result<Option<u64>, Limit> {
        let HeegnerDivisor { discriminant, ramified, .. } = divisor;
        let [kappa, reach] = self.twist(*discriminant, ramified, series);
        let character = (0..-discriminant).map(|n| discriminant.kronecker_symbol(n)).collect_vec();
        let moments =
            Moments::new(&mut series.coefficients, &character, (reach / kappa).ceil() as u64, budget)?;
        let (value, doubt) = (2.0 * moments.sum(Weight::Exponential, kappa).value, (-reach).exp());
        let n = self.multiple(*discriminant, ramified.len()) * value.max(0.0).sqrt();
        let is_clear = value > 10.0 * doubt && n * doubt < value / 2.0 && (n - n.round()).abs() < 0.25;
        Ok(Some(n.round() as u64).filter(|&n| is_clear && n > 0))
    }

    /// Looks for a point of height R·|Sha|/`root`². If the discriminant turns out to be useless, or there is no
    /// point for `root` = 1, the next attempt has another.
    pub(crate) fn attempt(
        &mut self,
        series: &mut LSeries,
        root: u64,
        budget: &Budget,
    ) -> Result<Option<CurvePoint<Integer>>, Limit> {
        let Some((divisor, known)) = &self.divisor else { return Ok(None) };
        let n = if known.is_some() { *known } else { self.measure_multiple(divisor, series, budget)? };
        let point = n.map(|n| self.point(divisor, n * root, root, series, budget)).transpose()?.flatten();
        self.divisor.iter_mut().for_each(|(_, known)| *known = n);
        if point.is_none() && (n.is_none() || root == 1) {
            self.failures += usize::from(n.is_some());
            self.choose_divisor(series, budget)?;
            self.divisor.take_if(|_| self.failures == MAX_FAILURES);
        }
        Ok(point)
    }

    /// The point of height R·|Sha|/`root`² whose nth multiple has the logarithm 2T·Re z, up to torsion.
    fn point(
        &self,
        divisor: &HeegnerDivisor,
        n: u64,
        root: u64,
        series: &mut LSeries,
        budget: &Budget,
    ) -> Result<Option<CurvePoint<Integer>>, Limit> {
        let (terms, rough_height) = (&self.denominators.terms, self.height / (root * root) as f64);
        let real_part = real_part(divisor, self.bits(rough_height, n as f64).ceil() as u64, series, budget)?;
        let bits = self.denominators.height_bits(rough_height);
        let lattice = PeriodLattice::new(&terms.curve, bits + 32);
        let height = derivative(series, bits, budget)? * terms.factor(&lattice) / (root * root) as i64;
        let [count, spacing] = self.translates().map(|factor| factor * n);
        let first = real_part * (2 * self.torsion_bound) as i64 / (&lattice.real * n as i64);
        self.denominators.point(&height.midpoint(), &lattice, &Candidates { first, spacing, count }, budget)
    }
}

/// 2π·Im τ.
fn decay(discriminant: i64, a: i64) -> f64 {
    PI * (-discriminant as f64).sqrt() / a as f64
}

/// Re z, summed over a divisor to about 2^(−bits).
fn real_part(
    divisor: &HeegnerDivisor,
    bits: u64,
    series: &mut LSeries,
    budget: &Budget,
) -> Result<Ball, Limit> {
    let (pi, root) = (Ball::pi(bits + 64), Ball::integer(-divisor.discriminant, bits + 64).sqrt());
    let node = |&WeightedForm { a, b, weight }: &WeightedForm| {
        budget.check()?;
        let ([sine, cosine], size) = ((&pi * b / a).sin_cos(), (-(&pi * &root) / a).exp());
        Ok(Node { q: vec![cosine * &size, sine * size], decay: decay(divisor.discriminant, a), weight })
    };
    let nodes = divisor.forms.par_iter().map(node).collect::<Result<Vec<_>, Limit>>()?;
    q_series::sum(&mut series.coefficients, Sequence::Newform, &nodes, bits, budget)
}

#[cfg(test)]
mod tests {

    use super::*;
    use crate::elliptic::EllipticCurve;
    use crate::elliptic::basis::Basis;
    use crate::elliptic::isogeny::{Degrees, Relative};

    fn curve(coefficients: [i64; 5]) -> EllipticCurve<Integer> {
        EllipticCurve::from_coefficients(coefficients).unwrap()
    }

    fn plan(curve: &EllipticCurve<Integer>) -> (Heegner, LSeries) {
        let budget = &Budget::unlimited();
        let (mut series, terms) =
            (LSeries::new(curve, budget).unwrap(), BsdTerms::new(curve, budget).unwrap());
        let height = terms.predict(series.leading_coefficient(1, budget).unwrap().unwrap());
        (Heegner::new(&series, terms, height, budget).unwrap(), series)
    }

    /// The point of the first discriminant whose twist does not vanish has the predicted height.
    fn assert_finds(heegner: &mut Heegner, series: &mut LSeries, root: u64) {
        let (budget, BsdTerms { curve, torsion, .. }) =
            (&Budget::unlimited(), heegner.denominators.terms.clone());
        let point = (0..8).find_map(|_| heegner.attempt(series, root, budget).unwrap());
        let height = Basis::new(curve.clone(), torsion).height_of(&point.expect("a point"), budget).unwrap();
        assert!((height * (root * root) as f64 / heegner.height - 1.0).abs() < 1e-3, "{curve}: {height}");
        assert_eq!(heegner.failures, 0, "{curve}");
    }

    /// The classes have isogenies of degrees 2, 3, 5 and 7, torsion of orders up to 9, one and two real components,
    /// complex multiplication, and additive reduction at 2, 3, 5 and 7.
    #[test]
    fn every_curve_of_some_awkward_classes_has_its_point() {
        let mut count = 0;
        for first in [
            [0, 0, 1, -1, 0],
            [0, 1, 1, -7, 5],
            [1, -1, 1, 4, 6],
            [0, 1, 1, -10, 10],
            [1, 0, 1, -33, 68],
            [0, -1, 0, -784, 8704],
            [1, -1, 1, -19353, 958_713],
            [1, 0, 0, 12948, 421_776],
            [0, 0, 0, -25, 0],
            [0, 0, 1, 0, 12],
        ] {
            let own = Relative::itself(&curve(first));
            for relative in own.others(Degrees::All, &Budget::unlimited()).unwrap().iter().chain([&own]) {
                let (mut heegner, mut series) = plan(&relative.curve);
                assert_finds(&mut heegner, &mut series, 1);
                count += 1;
            }
        }
        assert_eq!(count, 31);
    }

    #[test]
    fn discriminants_with_and_without_a_prime_of_the_conductor_give_the_point() {
        // The conductor is 2·5·13, and the root number is 1 at 2.
        let (mut heegner, mut series) = plan(&curve([1, 0, 1, -33, 68]));
        let mut kinds = Vec::new();
        for discriminant in (5..400).map(|d| -d).filter(|&d| heegner.level.admits(d)).collect_vec() {
            let budget = &Budget::unlimited();
            let Some(divisor) = heegner.level.divisor(discriminant, 100, &mut 0.0, budget).unwrap() else {
                continue;
            };
            if heegner.measure_multiple(&divisor, &mut series, budget).unwrap().is_some() {
                kinds.push(divisor.ramified.clone());
                heegner.divisor = Some((divisor, None));
                assert_finds(&mut heegner, &mut series, 1);
            }
        }
        assert!(kinds.contains(&vec![]) && kinds.contains(&vec![2]), "{kinds:?}");
    }

    #[test]
    fn where_sha_has_order_4_a_quarter_of_the_height_will_do() {
        let (mut heegner, mut series) = plan(&curve([1, -1, 1, -8587, -304_111]));
        assert_finds(&mut heegner, &mut series, 1);
        assert_finds(&mut heegner, &mut series, 2);
        assert_eq!(heegner.attempt(&mut series, 3, &Budget::unlimited()), Ok(None));
    }

    #[test]
    fn the_derivative_of_level_37_to_sixty_digits() {
        let budget = &Budget::unlimited();
        let value =
            derivative(&mut LSeries::new(&curve([0, 0, 1, -1, 0]), budget).unwrap(), 220, budget).unwrap();
        let digits = (value * Ball::integer(10, 300).power(60)).round();
        assert_eq!(digits.to_string(), "305999773834052301820483683321676474452637774590771998534542");
    }
}
