//! Greatest common divisors in Q\[t\].

use malachite::Integer;

use super::Poly;
use super::kronecker::{pack, unpack};
use super::modular::Polynomials;
use super::modular_gcd;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::field::prime::Fp;
use crate::ring::{Ring, content_within, lcm};

/// Up to this many bits one integer gcd is quicker than many modular ones, and need not be interrupted.
const HEURISTIC_BITS: u64 = 1 << 17;

pub(super) fn gcd(a: &Poly, b: &Poly, budget: &Budget) -> Result<Poly, Limit> {
    if a.is_zero() || b.is_zero() {
        return Ok(if a.is_zero() { b } else { a }.magnitude());
    } else if a.is_one() && b.denominator().is_one() {
        return Ok(Poly::one());
    }
    let numerator = content_within(a.numerators().iter().chain(b.numerators()), budget)?;
    let content = Poly::constant(&Fraction::coprime(numerator, lcm(&a.denominator(), &b.denominator())));
    if a.is_unit() || b.is_unit() || coprime_modulo(Fp::large(), a, b, budget)? {
        return Ok(content);
    }
    let (a, b) = (a.split_content_within(budget)?.1, b.split_content_within(budget)?.1);
    let primitive = match heuristic_gcd(&a, &b) {
        Some(gcd) => gcd,
        None => gcd_of_images(&a, &b, budget)?,
    };
    content.times_within(&primitive, budget)
}

/// A sufficient test for coprimality, and the usual way out.
fn coprime_modulo(field: Fp, a: &Poly, b: &Poly, budget: &Budget) -> Result<bool, Limit> {
    let ring = Polynomials(field);
    let (image, other) = (ring.of(a.numerators()), ring.of(b.numerators()));
    Ok(image.len() == a.numerators().len() && ring.gcd(&image, &other, budget)?.len() == 1)
}

/// The gcd of primitive polynomials, from its images modulo primes. Often it is the shorter of the two.
fn gcd_of_images(a: &Poly, b: &Poly, budget: &Budget) -> Result<Poly, Limit> {
    let (short, long) = if a.cmp_size(b).is_lt() { (a, b) } else { (b, a) };
    if long.checked_div_within(short, budget)?.is_some() {
        return Ok(short.clone());
    }
    let [left, right] =
        [a, b].map(|f| f.numerators().iter().enumerate().filter(|(_, c)| !c.is_zero()).collect::<Vec<_>>());
    let common_divisor = |coefficients: Vec<Integer>| {
        let candidate = Poly::from_coefficients(coefficients).magnitude();
        let divides = a.checked_div_within(&candidate, budget)?.is_some()
            && b.checked_div_within(&candidate, budget)?.is_some();
        Ok(divides.then_some(candidate))
    };
    modular_gcd::gcd([&left, &right], &[long.numerators().len()], common_divisor, budget)
}

/// Char, Geddes and Gonnet's gcd of primitive polynomials, read from the digits of one integer gcd.
///
/// Once the base exceeds twice the coefficients, a candidate that divides both is the gcd. Stray
/// integer factors divide the resultant of the cofactors, so a large enough base always succeeds.
fn heuristic_gcd(a: &Poly, b: &Poly) -> Option<Poly> {
    let length = a.numerators().len().max(b.numerators().len()) as u64;
    let mut bits = a.height().max(b.height()) + 16;
    while bits * length <= HEURISTIC_BITS {
        let candidate = unpack(pack(a, bits).gcd(&pack(b, bits)), bits).primitive();
        if a.checked_div(&candidate).is_some() && b.checked_div(&candidate).is_some() {
            return Some(candidate);
        }
        bits *= 2;
    }
    None
}

/// Euclid's algorithm with primitive remainders, which are no larger than subresultants.
pub(super) fn extended_gcd(a: &Poly, b: &Poly, budget: &Budget) -> Result<(Poly, Poly, Poly), Limit> {
    let (mut current, mut next) = ((a.clone(), Poly::one()), (b.clone(), Poly::zero()));
    while !next.0.is_zero() {
        budget.check()?;
        let (quotient, remainder) = current.0.div_rem_within(&next.0, budget)?;
        let (content, remainder) = remainder.split_content_within(budget)?;
        let weight = match content.inverse() {
            Some(scale) => {
                (current.1 - quotient.times_within(&next.1, budget)?).times_within(&scale.into(), budget)?
            }
            None => Poly::zero(),
        };
        (current, next) = (next, (remainder, weight));
    }
    let gcd = a.gcd_within(b, budget)?;
    let u = gcd.checked_div_within(&current.0, budget)?.map_or_else(Poly::zero, |unit| unit * current.1);
    let v = (&gcd - u.times_within(a, budget)?).checked_div_within(b, budget)?.unwrap_or_else(Poly::zero);
    Ok((gcd, u, v))
}
