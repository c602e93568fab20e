//! Greatest common divisors in Q\[t\].

use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::base::polynomial::{BitPack, BitUnpack};
use malachite::integer_polynomial::IntegerPolynomial;

use super::Poly;
use super::modular::Fpt;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::field::prime::Fp;
use crate::ring::{Ring, lcm};

pub(super) fn gcd(a: &Poly, b: &Poly) -> Poly {
    if a.is_zero() || b.is_zero() {
        return a.plus(b).magnitude();
    }
    let numerator = crate::ring::content(a.numerators().iter().chain(b.numerators()));
    let content = Poly::constant(&Fraction::coprime(numerator, lcm(&a.denominator(), &b.denominator())));
    if a.is_unit() || b.is_unit() || coprime_modulo(Fp::large(), a, b) {
        return content;
    }
    content * heuristic_gcd(&a.primitive(), &b.primitive())
}

/// A sufficient test for coprimality, and the usual way out.
fn coprime_modulo(field: Fp, a: &Poly, b: &Poly) -> bool {
    let ring = Fpt(field);
    let (image, other) = (ring.of(a.numerators()), ring.of(b.numerators()));
    image.len() == a.numerators().len() && ring.gcd(&image, &other).len() == 1
}

/// The bits of the largest numerator.
pub(super) fn height(a: &Poly) -> u64 {
    a.numerators().iter().map(SignificantBits::significant_bits).max().unwrap_or(0)
}

/// The value at 2^`bits` of the numerator.
pub(super) fn pack(a: &Poly, bits: u64) -> Integer {
    a.0.numerator_ref().bit_pack(bits)
}

/// The polynomial whose coefficients are the balanced digits of `n` in base 2^`bits`.
pub(super) fn unpack(n: Integer, bits: u64) -> Poly {
    Poly::integral(IntegerPolynomial::bit_unpack(n, bits))
}

/// Char, Geddes and Gonnet's gcd of primitive polynomials, read from the digits of one integer gcd.
///
/// Once the base exceeds twice the coefficients, a candidate that divides both is the gcd. Stray
/// integer factors divide the resultant of the cofactors, so a large enough base always succeeds.
fn heuristic_gcd(a: &Poly, b: &Poly) -> Poly {
    let mut bits = height(a).max(height(b)) + 16;
    loop {
        let candidate = unpack(pack(a, bits).gcd(&pack(b, bits)), bits).primitive();
        if a.checked_div(&candidate).is_some() && b.checked_div(&candidate).is_some() {
            return candidate;
        }
        bits *= 2;
    }
}

/// Euclid's algorithm with primitive remainders, which are no larger than subresultants.
pub(super) fn extended_gcd(a: &Poly, b: &Poly, budget: &Budget) -> Result<(Poly, Poly, Poly), Limit> {
    let (mut current, mut next) = ((a.clone(), Poly::one()), (b.clone(), Poly::zero()));
    while !next.0.is_zero() {
        budget.check()?;
        let (quotient, remainder) = current.0.div_rem(&next.0);
        let (content, remainder) = remainder.split_content();
        let weight = content
            .inverse()
            .map_or_else(Poly::zero, |scale| (current.1 - quotient * &next.1) * Poly::constant(&scale));
        (current, next) = (next, (remainder, weight));
    }
    let gcd = a.gcd(b);
    let u = gcd.checked_div(&current.0).map_or_else(Poly::zero, |unit| unit * current.1);
    let v = gcd.minus(&u.times(a)).checked_div(b).unwrap_or_else(Poly::zero);
    Ok((gcd, u, v))
}
