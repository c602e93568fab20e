//! The period lattice of a model, and the isomorphism between its torus and the curve.
//!
//! The differential is dx/(2y + a₁x + a₃), and z goes to the point with x = ℘(z) − b₂/12 and
//! 2y + a₁x + a₃ = ℘′(z), as in PARI.

use malachite::Integer;

use crate::elliptic::landen::{LandenChain, RealPoint};
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::field::fraction::Fraction;
use crate::real::ball::Ball;
use crate::real::complex::ComplexBall;
use crate::ring::Ring;

/// The lattice spanned by ω₁ = `real` and ω₂, which is i·`imaginary` if Δ > 0, and that plus ω₁/2 if Δ < 0.
#[derive(Clone, Debug)]
pub(crate) struct PeriodLattice {
    /// The least positive real period.
    pub real: Ball,
    pub imaginary: Ball,
    curve: EllipticCurve<Integer>,
    chain: LandenChain,
}

impl PeriodLattice {
    /// The lattice of any model, with at least `bits` correct bits.
    pub(crate) fn new(curve: &EllipticCurve<Integer>, bits: u64) -> Self {
        let chain = LandenChain::new(curve, bits);
        let pi = Ball::pi(chain.precision());
        // Cohen, *A Course in Computational Algebraic Number Theory*, Algorithm 7.4.7.
        let other_mean = match (&chain.egg, &chain.quadratic) {
            (Some(egg), _) => egg.far.sqrt().agm(&egg.width.sqrt()),
            (None, [a, b]) => (b.sqrt().sqrt() << 1).agm(&((b.sqrt() << 1) - a).sqrt()),
        };
        Self { real: &pi / chain.mean(), imaginary: pi / other_mean, curve: curve.clone(), chain }
    }

    /// Whether Δ > 0.
    pub(crate) fn has_two_components(&self) -> bool {
        self.chain.egg.is_some()
    }

    /// The area of a fundamental parallelogram.
    pub(crate) fn area(&self) -> Ball {
        &self.real * &self.imaginary
    }

    /// The elliptic logarithm z, with Re z from 0 to ω₁. Im z is exactly 0, or on the egg half of Im ω₂.
    pub(crate) fn logarithm(&self, point: &CurvePoint<Integer>) -> ComplexBall {
        let precision = self.chain.precision();
        let CurvePoint::Affine(x, y) = point else { return Ball::integer(0, precision).into() };
        let [a1, _, a3, ..] = self.curve.coefficients();
        self.logarithm_at(x, Ball::fraction(&(y.scaled(2) + a1.times(x) + a3), precision))
    }

    /// The same for the real point with this x and this sign of 2y + a₁x + a₃. Its y need not be rational.
    pub(crate) fn logarithm_above(&self, x: &Fraction<Integer>, is_negative: bool) -> ComplexBall {
        let square = self.curve.two_division_polynomial().evaluate(x);
        let root = Ball::fraction(&square, self.chain.precision()).sqrt();
        self.logarithm_at(x, if is_negative { -root } else { root })
    }

    /// `twice_y` is 2y + a₁x + a₃, and holds 0 only if it is 0.
    fn logarithm_at(&self, x: &Fraction<Integer>, twice_y: Ball) -> ComplexBall {
        let precision = self.chain.precision();
        let mut point = RealPoint { x: Ball::fraction(x, precision) - &self.chain.root, y: twice_y >> 1 };
        let Some(egg) = self.chain.egg_of(&mut point) else { return self.real_logarithm(&point).into() };
        // The point above e₃ has the logarithm ω₂/2.
        let offset = egg.offset(&point);
        let re = if !point.y.is_nonzero() && offset.is_below(&egg.width) {
            Ball::integer(0, precision)
        } else {
            self.real_logarithm(&egg.translate(&point, &offset))
        };
        ComplexBall { re, im: self.imaginary.clone() >> 1 }
    }

    /// On Eₙ, with x = w², the logarithm is the integral of 1/√((w² + aₙ²)(w² + bₙ²)) from w to ∞. It is
    /// monotonic in aₙ and bₙ, so it is arccot(w/M)/M for an M between them.
    fn real_logarithm(&self, RealPoint { x, y }: &RealPoint) -> Ball {
        let root = self.chain.root_of_quadratic(x);
        let w = self.chain.lifts(x, &root).iter().fold(-(y / &root), |w, [r, s]| w * r / s);
        let mean = self.chain.mean();
        Ball::atan2(&mean, &w) / mean
    }

    /// \[x, y\] at any z. Near a period they are large, and lose as many bits as z is close.
    ///
    /// # Cost
    /// One exponential, and about 40 real products for each doubling of the precision; a quarter of those for a
    /// real z.
    pub(crate) fn point(&self, z: &ComplexBall) -> [ComplexBall; 2] {
        let [mut x, mut y] = self.point_of_last_curve(&self.reduced(z));
        // With t = x + a² and g = a² − b², the isogeny is x ↦ x − g + a²g/t, and y is multiplied by its derivative.
        for ([a, _], gap) in self.chain.means.iter().zip(&self.chain.gaps).rev() {
            let square = a.squared();
            let reciprocal = (&x + &square).reciprocal();
            let pole = &reciprocal * (square * gap);
            y = &y - &y * (&pole * reciprocal);
            x = x - gap + pole;
        }
        let x = x + &self.chain.root;
        let [a1, _, a3, ..] =
            self.curve.coefficients().each_ref().map(|a| Ball::fraction(a, self.chain.precision()) >> 1);
        let y = y - &x * a1 - a3;
        [x, y]
    }

    /// z less the period that is about nearest.
    fn reduced(&self, z: &ComplexBall) -> ComplexBall {
        let nearest = |x: &Ball, period: &Ball| Ball::integer((x / period).round(), period.precision());
        let rows = nearest(&z.im, &self.imaginary);
        let re = if self.has_two_components() { z.re.clone() } else { &z.re - ((&rows * &self.real) >> 1) };
        ComplexBall { re: &re - nearest(&re, &self.real) * &self.real, im: &z.im - rows * &self.imaginary }
    }

    /// \[x, y\] on the last curve Eₙ of the chain, whose periods are ω₁ = π/M and 2ⁿ·i·Im ω₂.
    ///
    /// With q its nome and θ = q·e^(2M·|Im z|) ≤ 1/4, the q-expansions give ℘ = M²·(cot² Mz + 2/3) to within 40M²θ,
    /// and ℘′/2 = −M³·cot Mz·(cot² Mz + 1) to within 32M³θ.
    fn point_of_last_curve(&self, z: &ComplexBall) -> [ComplexBall; 2] {
        let (mean, steps) = (self.chain.mean(), self.chain.means.len());
        let ([a, b], precision) = (&self.chain.means[steps - 1], self.chain.precision());
        let exponent = (z.im.abs() - (self.imaginary.clone() << steps as i64)) * &mean * 2;
        let theta = exponent.with_precision(64).exp();
        let theta = if theta.size_bits() <= -2 { theta } else { Ball::whole_line(precision) };

        // cot(s + it) = (sin s·cos s − i·sinh t·cosh t)/(sin² s + sinh² t).
        let ([sine, cosine], growth) = ((&z.re * &mean).sin_cos(), (&z.im * &mean).exp());
        let (sinh, cosh) = ((&growth - growth.reciprocal()) >> 1, (&growth + growth.reciprocal()) >> 1);
        let norm = sine.squared() + sinh.squared();
        let w = ComplexBall { re: sine * cosine, im: -(sinh * cosh) } * (&mean / norm);

        let square = mean.squared();
        // On Eₙ, x = ℘ − (aₙ² + bₙ²)/3.
        let x = w.squared() + (&square * 2 - a.squared() - b.squared()) / 3;
        let y = -((w.squared() + &square) * w);
        let error = square * theta;
        [x.plus_or_minus(&(&error * 40)), y.plus_or_minus(&(error * mean * 32))]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Curves of both signs of Δ and of c₆, with j = 0, 1728 and near ∞, and far from reduced; and a point of each.
    const CASES: [(&str, &str); 10] = [
        ("[0, 0, 1, -1, 0]", "(0, 0)"),
        ("[0, 1, 1, 0, 0]", "(0, 0)"),
        ("[0, -2]", "(3, 5)"),
        ("[-25, 0]", "(-4, 6)"),
        ("[3, 0]", "(1, 2)"),
        ("[1, 0, 1, -118, 584]", "(-2, 29)"),
        ("[-7, 10]", "(1, 2)"),
        ("[-7, -5]", "(-1, 1)"),
        ("[0, 10^40, 0, -10^40, 1/4]", "(0, 1/2)"),
        ("[0, -10^40, 0, 1, 10^40 - 1]", "(1, 1)"),
    ];

    #[test]
    fn periods_and_logarithms_agree_with_pari() {
        let expected = [
            ["2.993458646231959629832", "7.338132740789576739071", "0.9295927152853956744052"],
            ["5.468689529967583824379", "7.454821417684542803483", "3.937138478068370644040"],
            ["2.163681749013751009472", "4.054314132031347320423", "1.583181274198352031841"],
            ["1.172619786462805072131", "1.375037163604074565498", "0.1492561905159268822630"],
            ["2.817584207353086250016", "3.969390382762759666316", "1.969148712153855269659"],
            ["1.908937514820364004360", "0.6823701736874611942872", "1.174717120335038781330"],
            ["3.553627474682470749866", "2.541549799182714297637", "2.481074807983709293846"],
            ["1.500695647222976591512", "2.815363102620683928886", "0.5414728889164334393951"],
            [
                "0.0000000000000000009487599244200160859839",
                "0.00000000000000000000000000000000000002980617208578330010216",
                "0.0000000000000000004743799622100080429919",
            ],
            [
                "0.00000000000000000003141592653589793238463",
                "0.00000000000000000000000000000000000002958841347675293988911",
                "0.00000000000000000001570796326794896619226",
            ],
        ];
        for ((curve, point), expected) in CASES.iter().zip(expected) {
            let lattice = PeriodLattice::new(&curve.parse().unwrap(), 100);
            let logarithm = lattice.logarithm(&point.parse().unwrap()).re;
            let values = [&lattice.real, &lattice.area(), &logarithm];
            assert_eq!(values.map(|value| value.decimal(22).unwrap().to_string()), expected, "{curve}");
        }
    }

    #[test]
    fn the_multiples_of_a_logarithm_are_those_of_the_point() {
        for (curve, point) in CASES {
            let (curve, point) = (curve.parse().unwrap(), point.parse().unwrap());
            let lattice = PeriodLattice::new(&curve, 500);
            assert!(lattice.real.relative_accuracy() >= 500 && lattice.imaginary.relative_accuracy() >= 500);
            for n in [1, -1, 2, 3, -4] {
                let multiple = curve.multiply(&point, &n.into());
                let CurvePoint::Affine(x, y) = &multiple else { panic!("{point} is torsion") };
                for z in [lattice.logarithm(&multiple), lattice.logarithm(&point) * Ball::integer(n, 64)] {
                    for (found, exact) in lattice.point(&z).iter().zip([x, y]) {
                        let error = &found.re - Ball::fraction(exact, 1000);
                        assert!(!error.is_nonzero() && !found.im.is_nonzero(), "{curve} {n}");
                        assert!(error.size_bits() < found.re.size_bits().max(0) - 250, "{curve} {n}");
                    }
                }
            }
        }
    }

    #[test]
    fn points_of_order_two_are_half_periods() {
        let lattice = PeriodLattice::new(&"[-25, 0]".parse().unwrap(), 64);
        for (x, halves) in [(5, [1, 0]), (0, [1, 1]), (-5, [0, 1])] {
            let z = lattice.logarithm(&CurvePoint::Affine(Fraction::integer(x), Fraction::zero()));
            let found = [z.re * 2 / &lattice.real, z.im * 2 / &lattice.imaginary];
            assert!(found.iter().zip(halves).all(|(found, n)| (found - n).size_bits() < -60), "{x}");
        }
    }

    #[test]
    fn a_complex_argument_gives_a_point_of_the_curve() {
        for curve in ["[-7, 10]", "[-7, -5]"] {
            let curve: EllipticCurve<Integer> = curve.parse().unwrap();
            let z = ComplexBall { re: Ball::integer(100, 300) / 7, im: Ball::integer(-50, 300) / 3 };
            let [x, y] = PeriodLattice::new(&curve, 300).point(&z);
            let [.., a4, a6] = curve.coefficients().each_ref().map(|a| Ball::fraction(a, 300));
            let error = ((x.squared() + a4) * x + a6 - y.squared()).norm();
            assert!(!error.is_nonzero() && error.size_bits() < -500);
        }
    }
}
