//! The canonical height over Q, normalised as in PARI, Sage and the LMFDB: about log max(|u|, v) for x = u/v.

use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use super::{CurvePoint, EllipticCurve};
use crate::budget::{Budget, Limit};
use crate::cost;
use crate::domain::Domain;
use crate::linear::lll::Wide;
use crate::poly::binary::evaluate;
use crate::ring::{Ring, content};

/// Each doubling gains two bits of the height.
const DOUBLINGS: i32 = 30;
/// About how many long products one takes.
const DOUBLING_PRODUCTS: u64 = 12;

/// The height on a minimal model.
#[derive(Clone)]
pub(crate) struct Height {
    curve: EllipticCurve<Integer>,
    b: [Integer; 4],
    c4: Integer,
    discriminant: Integer,
    /// The numerator and denominator of x(2P), as forms in those of x(P).
    duplication: [[Integer; 5]; 2],
}

impl Height {
    pub(crate) fn new(minimal: &EllipticCurve<Integer>) -> Self {
        let b = minimal.b_invariants().map(|b| b.numerator().clone());
        let [b2, b4, b6, b8] = b.clone();
        let duplication =
            [[-b8, b6.scaled(-2), -&b4, 0.into(), 1.into()], [b6, b4.scaled(2), b2, 4.into(), 0.into()]];
        let (c4, discriminant) =
            (minimal.c_invariants()[0].numerator().clone(), minimal.discriminant().numerator().clone());
        Self { curve: minimal.clone(), b, c4, discriminant, duplication }
    }

    /// ĥ(P), to about 15 digits.
    pub(crate) fn of(&self, point: &CurvePoint<Integer>, budget: &Budget) -> Result<f64, Limit> {
        let CurvePoint::Affine(x, y) = point else { return Ok(0.0) };
        let (u, v) = (x.numerator(), x.denominator());
        // The numerators of the equation's partial derivatives, whose common primes see a singular point.
        let [a1, a2, a3, a4, _] = self.curve.coefficients();
        let slope = (x.scaled(3) + a2.scaled(2)) * x + a4 - a1.times(y);
        let psi2 = y.scaled(2) + a1.times(x) + a3;
        if psi2.is_zero() {
            return Ok(0.0);
        }
        let singular = content([&self.discriminant, slope.numerator(), psi2.numerator()]);
        let mut height = self.without_cancelling([u.clone(), v.clone()], budget)?;
        // Silverman, *Computing heights on elliptic curves*, Theorem 5.2.
        for (p, _) in singular.factor(budget)?.primes.iter().filter(|(p, _)| v.checked_div(p).is_none()) {
            let valuation = |n: &Integer| if n.is_zero() { f64::INFINITY } else { n.remove(p).0 as f64 };
            let [b2, b4, b6, b8] = self.b.clone();
            let psi3 = evaluate(&[b8, b6.scaled(3), b4.scaled(3), b2, 3.into()], &[u.clone(), v.clone()]);
            let (n, second, third) =
                (valuation(&self.discriminant), valuation(psi2.numerator()), valuation(&psi3));
            let m = second.min(n / 2.0);
            let exponent = match valuation(&self.c4) {
                0.0 => m * (n - m) / n,
                _ if third >= 3.0 * second => 2.0 * second / 3.0,
                _ => third / 4.0,
            };
            height -= exponent * Wide::of(p).ln();
        }
        Ok(height)
    }

    /// lim 4⁻ⁿ·log max(|uₙ|, |vₙ|) under duplication with no common factor removed. The pair is kept
    /// as integers cut to a fixed length, since near a node doubles would lose too many digits.
    fn without_cancelling(&self, mut pair: [Integer; 2], budget: &Budget) -> Result<f64, Limit> {
        let length = 128 + 2 * self.b.iter().map(SignificantBits::significant_bits).max().unwrap_or(0);
        let size =
            |pair: &[Integer; 2]| pair.iter().map(SignificantBits::significant_bits).max().unwrap_or(0);
        // The true pair is this one times 2^(4ⁿ·scale). The sum is exact in a fixed-point number.
        let mut scale = 0i128;
        for n in 0..=DOUBLINGS {
            let excess = size(&pair) as i64 - length as i64;
            pair = pair.map(|x| x >> excess);
            scale += i128::from(excess) << (2 * (DOUBLINGS - n));
            if n < DOUBLINGS {
                budget.afford(DOUBLING_PRODUCTS * cost::product(length / 64, length / 16))?;
                pair = self.duplication.each_ref().map(|form| evaluate(form, &pair));
            }
        }
        Ok((scale + i128::from(length)) as f64 / 4f64.powi(DOUBLINGS) * std::f64::consts::LN_2)
    }
}
