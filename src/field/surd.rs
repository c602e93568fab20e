//! Numbers with one square root.

use malachite::Integer;

use super::fraction::Fraction;
use crate::domain::Domain;
use crate::integer::prime::small_prime_divisors;
use crate::ring::Ring;

/// The number `rational` + `radical`·√`radicand`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Surd<R> {
    /// The part without a square root.
    pub rational: Fraction<R>,
    /// The coefficient of the square root.
    pub radical: Fraction<R>,
    /// What is under the root.
    pub radicand: R,
}

impl<R: Domain> Surd<R> {
    /// (a + b√d)/denominator.
    pub(crate) fn new(a: &R, b: &R, radicand: &R, denominator: &R) -> Self {
        let [rational, radical] = [a, b].map(|part| Fraction::ratio(part, denominator));
        Self { rational, radical, radicand: radicand.clone() }
    }
}

/// A large s with s² dividing the nonzero `n`, found without factoring.
pub(crate) fn evident_root(n: &Integer) -> Integer {
    let (mut root, mut rest) = (Integer::one(), n.magnitude());
    for prime in small_prime_divisors(n.unsigned_abs_ref()).map(Integer::from) {
        let exponent;
        (exponent, rest) = rest.remove(&prime);
        root *= prime.power(exponent / 2);
    }
    root * rest.sqrt().unwrap_or_else(Integer::one)
}
