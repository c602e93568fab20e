//! Square roots in the residue rings of a domain.

use crate::budget::{Budget, Limit};
use crate::domain::{Domain, Factored, inverse_mod};

/// A square root of `a` modulo `modulus`, as a least remainder, or `None` if there is none.
///
/// The modulus may be composite and have repeated factors; modulo 0 the root is exact.
///
/// # Errors
/// The limit that was reached.
///
/// # Cost
/// That of factoring `modulus`, and over Q\[t\] of a square root in a number field for each factor.
///
/// ```
/// use conica::{Budget, Poly, Ring, arithmetic::sqrt_mod};
///
/// let t = Poly::t();
/// let root = sqrt_mod(&t.plus(&Poly::one()), &t.squared(), &Budget::default()).unwrap();
/// assert_eq!(root.unwrap().to_string(), "(t + 2)/2");
/// ```
#[doc(alias("msqrt", "pmsqrt", "quadres"))]
pub fn sqrt_mod<R: Domain>(a: &R, modulus: &R, budget: &Budget) -> Result<Option<R>, Limit> {
    if modulus.is_zero() {
        return Ok(a.sqrt());
    }
    Ok(sqrt_mod_factored(a, &modulus.factor(budget)?, budget)?.ok())
}

/// [`sqrt_mod`] for a factored modulus. The inner error is a prime at which there is no root.
pub(crate) fn sqrt_mod_factored<R: Domain>(
    a: &R,
    modulus: &Factored<R>,
    budget: &Budget,
) -> Result<Result<R, R>, Limit> {
    let (mut root, mut done) = (R::zero(), R::one());
    for (prime, exponent) in &modulus.primes {
        let Some(local) = sqrt_mod_prime_power(a, prime, *exponent, budget)? else {
            return Ok(Err(prime.clone()));
        };
        let power = prime.power(*exponent);
        root = root.plus(&(divide(&(local - &root), &done, &power, budget)? * &done));
        done = done * power;
    }
    Ok(Ok(root.div_rem_within(&done, budget)?.1))
}

/// a/b modulo `modulus`, for b prime to it.
pub(crate) fn divide<R: Domain>(a: &R, b: &R, modulus: &R, budget: &Budget) -> Result<R, Limit> {
    let inverse =
        inverse_mod(b, modulus, budget)?.ok_or(Limit::Fault("a divisor is prime to the modulus"))?;
    Ok(inverse.times_within(a, budget)?.div_rem_within(modulus, budget)?.1)
}

pub(crate) fn sqrt_mod_prime_power<R: Domain>(
    a: &R,
    prime: &R,
    exponent: u64,
    budget: &Budget,
) -> Result<Option<R>, Limit> {
    let (valuation, unit) = a.remove(prime);
    if a.is_zero() || valuation >= exponent {
        return Ok(Some(R::zero()));
    }
    let (two, target) = (R::integer(2), prime.power(exponent - valuation));
    let fails_at_two = *prime == two && !unit.minus(&R::one()).modulo(&target.gcd(&R::integer(8))).is_zero();
    if valuation % 2 == 1 || fails_at_two {
        return Ok(None);
    }
    let Some((numerator, denominator)) = unit.sqrt_mod_prime(prime, budget)? else { return Ok(None) };
    let mut root = divide(&numerator, &denominator, prime, budget)?;
    // Newton's iteration r ↦ (r² + u)/2r. It doubles the precision, less two digits at the prime 2.
    let mut precision = 1;
    while (root.times_within(&root, budget)? - &unit).checked_div_within(&target, budget)?.is_none() {
        budget.check()?;
        precision = (2 * precision).min(exponent - valuation);
        let modulus = if *prime == two { target.clone() } else { prime.power(precision) };
        let sum = root.squared() + &unit;
        let half = sum.checked_div(&two).unwrap_or_else(|| (sum + &modulus).over(&two));
        root = divide(&half, &root, &modulus, budget)?;
    }
    Ok(Some(root * prime.power(valuation / 2)))
}
