//! Division of a combination of points by a large prime ℓ, in E(Z/qᵏ).
//!
//! The division polynomial has degree ℓ², and the combination itself has ℓ² times the digits of the
//! quotient. Neither is computed here: the quotient is lifted from F_q by Newton's method.

use malachite::Integer;
use malachite::base::num::arithmetic::traits::ModInverse;
use malachite::base::num::logic::traits::SignificantBits;
use malachite_q::Rational;

use super::CurvePoint;
use super::finite::FiniteCurve;
use crate::budget::{Budget, Limit};
use crate::domain::{Domain, bits};
use crate::field::fraction::Fraction;
use crate::integer::modulus::bits_from_top;
use crate::ring::Ring;
use crate::word::residue;

/// Modulo a prime this large, a sum is seldom the identity or a doubling by chance.
const LEAST_PRIME: u32 = 1 << 20;
/// How many primes are tried.
const ATTEMPTS: usize = 8;

/// An affine point modulo qᵏ.
type Residues = [Integer; 2];

/// y² = x³ + Ax + B modulo qᵏ. Each operation gives `None` if it would divide by a multiple of q, or if the
/// budget has ended.
struct CurveModulo<'a> {
    coefficients: &'a [Integer; 2],
    modulus: Integer,
    budget: &'a Budget,
}

impl CurveModulo<'_> {
    fn quotient(&self, top: &Integer, bottom: &Integer) -> Option<Integer> {
        self.budget.check().ok()?;
        let size = self.modulus.unsigned_abs_ref();
        let inverse = Some(residue(bottom, size)).filter(|bottom| *bottom != 0u32)?.mod_inverse(size)?;
        Some((top.modulo(&self.modulus) * Integer::from(inverse)).modulo(&self.modulus))
    }

    fn along(&self, slope: Integer, [x, y]: &Residues, other_x: &Integer) -> Residues {
        let third = (slope.squared() - x - other_x).modulo(&self.modulus);
        let height = (slope * (x - &third) - y).modulo(&self.modulus);
        [third, height]
    }

    fn add(&self, p: &Residues, [u, v]: &Residues) -> Option<Residues> {
        Some(self.along(self.quotient(&(v - &p[1]), &(u - &p[0]))?, p, u))
    }

    fn double(&self, p @ [x, y]: &Residues) -> Option<Residues> {
        Some(self.along(self.quotient(&(x.squared().scaled(3) + &self.coefficients[0]), &y.scaled(2))?, p, x))
    }

    /// For a nonzero n.
    fn multiply(&self, [x, y]: &Residues, n: &Integer) -> Option<Residues> {
        let point = [x.clone(), if n.is_negative() { -y } else { y.clone() }];
        bits_from_top(n.unsigned_abs_ref()).skip(1).try_fold(point.clone(), |sum, bit| {
            let double = self.double(&sum)?;
            if bit { self.add(&double, &point) } else { Some(double) }
        })
    }

    fn combination(&self, weights: &[i64], points: &[CurvePoint<Integer>]) -> Option<Residues> {
        let mut terms =
            weights.iter().zip(points).filter(|(weight, _)| **weight != 0).map(|(&weight, point)| {
                let CurvePoint::Affine(x, y) = point else { return None };
                let [x, y] = [x, y].map(|c| self.quotient(c.numerator(), c.denominator()));
                self.multiply(&[x?, y?], &weight.into())
            });
        let first = terms.next()??;
        terms.try_fold(first, |sum, term| self.add(&sum, &term?))
    }

    /// The point above x, given its y to half the precision.
    fn lift(&self, [x, y]: Residues) -> Option<Residues> {
        let [a, b] = self.coefficients;
        let y = self.quotient(&((x.squared() + a) * &x + b + y.squared()), &y.scaled(2))?;
        Some([x, y])
    }

    /// Doubles the precision of a solution of ℓ·Q = S. Multiplication by ℓ multiplies dx/y by ℓ.
    fn newton_step(&self, root: Residues, ell: &Integer, target: &Residues) -> Option<Residues> {
        let root = self.lift(root)?;
        let ([u, v], [x, y]) = (self.multiply(&root, ell)?, root);
        self.lift([x - self.quotient(&((u - &target[0]) * &y), &(ell * v))?, y])
    }
}

/// The x of the Q with ℓ·Q = Σ weightᵢ·Pᵢ on y² = x³ + Ax + B, if that is rational and has the canonical
/// `height`. Otherwise the result is `None` or some other number. ℓ must be above 7, so that by Mazur's
/// theorem it does not divide every number of points.
pub(super) fn x_of_quotient(
    coefficients: &[Integer; 2],
    (weights, points): (&[i64], &[CurvePoint<Integer>]),
    (ell, height): (u32, f64),
    budget: &Budget,
) -> Result<Option<Fraction<Integer>>, Limit> {
    // Silverman's bound on the naive height less the canonical one is well within the allowance.
    let precision = 2 * ((height / std::f64::consts::LN_2) as u64 + 2 * bits(coefficients) + 32);
    let ell = Integer::from(ell);
    let attempt = |reduction: FiniteCurve| {
        let mut curve = CurveModulo { coefficients, modulus: reduction.field.p().into(), budget };
        let orders = CurveModulo { modulus: reduction.order().into(), ..curve };
        let inverse = orders.quotient(&Integer::one(), &ell).filter(|_| curve.modulus != ell)?;
        let mut root = curve.multiply(&curve.combination(weights, points)?, &inverse)?;
        while curve.modulus.significant_bits() < precision {
            curve.modulus = curve.modulus.squared();
            root = curve.newton_step(root, &ell, &curve.combination(weights, points)?)?;
        }
        let modulus = curve.modulus.unsigned_abs_ref();
        Some(Rational::reconstruct_ref(&residue(&root[0], modulus), modulus))
    };
    let is_fit = |reduction: &FiniteCurve| !(Integer::from(reduction.order()) % &ell).is_zero();
    let x = FiniteCurve::all_from(LEAST_PRIME, coefficients)
        .filter(is_fit)
        .take(ATTEMPTS)
        .find_map(attempt)
        .flatten();
    budget.check()?;
    Ok(x.map(|x| {
        let numerator = Integer::from_sign_and_abs_ref(x >= 0, x.numerator_ref());
        Fraction::coprime(numerator, x.denominator_ref().into())
    }))
}
