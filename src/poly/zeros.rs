//! Roots of polynomials in one variable: in Q, in Q(t) and modulo a prime.

use malachite::Integer;

use super::Poly;
use super::hensel::norm_bits;
use super::kronecker::{pack, unpack};
use super::modular::Polynomials;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::field::modular::Zn;
use crate::field::prime::Fp;
use crate::field::residue::divide;
use crate::ring::Ring;

impl Poly {
    /// The distinct rational roots of a nonzero polynomial: simple roots modulo a small prime, lifted.
    pub(crate) fn rational_roots(&self, budget: &Budget) -> Result<Vec<Fraction<Integer>>, Limit> {
        let f = self.over_within(&self.gcd_within(&self.derivative(), budget)?, budget)?.primitive();
        let (Some(leading), derivative) = (f.numerators().last(), f.derivative()) else {
            return Ok(Vec::new());
        };
        let mut fields = Fp::all_from(3);
        let (field, image) = loop {
            budget.check()?;
            let ring =
                Polynomials(fields.next().ok_or(Limit::Fault("a squarefree polynomial has good primes"))?);
            let image = ring.of(f.numerators());
            if image.len() == f.numerators().len() && ring.is_squarefree(&image, budget)? {
                break (ring.0, image);
            }
        };
        // The leading coefficient times a root is an integer of at most this size.
        let bound = Integer::one() << (norm_bits(&f) + 1);
        let mut roots = Vec::new();
        for start in (0..field.p()).filter(|&x| field.evaluate(&image, x) == 0) {
            let (mut x, mut modulus) = (Integer::from(start), Integer::from(field.p()));
            while modulus < bound {
                budget.check()?;
                let step = divide(
                    &(f.integer_value(&x) / &modulus),
                    &derivative.integer_value(&x),
                    &modulus,
                    budget,
                )?;
                (x, modulus) = (x - step * &modulus, modulus.squared());
            }
            roots.extend(
                Some(Fraction::ratio(&(x * leading).modulo(&modulus), leading))
                    .filter(|root| f.evaluate(root).is_zero()),
            );
        }
        Ok(roots)
    }

    /// The distinct roots modulo the prime `p` of an integer polynomial that does not vanish modulo it.
    pub(crate) fn roots_modulo(&self, p: &Integer, budget: &Budget) -> Result<Vec<Integer>, Limit> {
        if let Some(field) = u32::try_from(p).ok().filter(|&p| p < 1 << 13).map(Fp::new) {
            let image = Polynomials(field).of(self.numerators());
            return Ok(field.scan_roots(&image).into_iter().map(Integer::from).collect());
        }
        let ring = Polynomials(Zn(p));
        ring.roots(&ring.of(self.numerators()), budget)
    }
}

/// The monic gcd of integer polynomials modulo the prime `p`.
pub(crate) fn gcd_modulo(a: &Poly, b: &Poly, p: &Integer, budget: &Budget) -> Result<Poly, Limit> {
    let ring = Polynomials(Zn(p));
    ring.gcd(&ring.of(a.numerators()), &ring.of(b.numerators()), budget).map(Poly::from_coefficients)
}

/// The distinct roots in Q or Q(t) of Σ cᵢ·xⁱ, whose coefficients are integral and not all zero.
///
/// The leading coefficient times a root is a polynomial in t of bounded coefficients, so it can be
/// read from the digits of the root at t = 2ᵏ.
pub(crate) fn roots<R: Domain>(coefficients: &[R], budget: &Budget) -> Result<Vec<Fraction<R>>, Limit> {
    let Some(leading) = coefficients.iter().rfind(|c| !c.is_zero()) else { return Ok(Vec::new()) };
    let as_poly = |c: &R| Poly::from_coefficients(c.coefficients().0.iter().cloned());
    let bits = coefficients.iter().map(|c| norm_bits(&as_poly(c))).max().unwrap_or(0) + 3;
    let special = Poly::from_coefficients(coefficients.iter().map(|c| pack(&as_poly(c), bits)));
    let scale = Fraction::from(pack(&as_poly(leading), bits));
    let read = |root: Fraction<Integer>| {
        let digits = unpack((root * &scale).numerator().clone(), bits);
        Fraction::ratio(&R::from_integers(digits.numerators().to_vec()), leading)
    };
    let is_root = |x: &Fraction<R>| {
        coefficients
            .iter()
            .rev()
            .fold(Fraction::zero(), |sum, c| sum * x + Fraction::from(c.clone()))
            .is_zero()
    };
    Ok(special.rational_roots(budget)?.into_iter().map(read).filter(is_root).collect())
}
