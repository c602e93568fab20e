//! The domain Z: primes, factoring, square roots and local symbols.

mod ecm;
pub(crate) mod factor;
mod folding;
pub(crate) mod modulus;
mod montgomery;
pub(crate) mod prime;
mod rho;
pub(crate) mod root;
mod sieve;
pub(crate) mod symbol;

use std::cmp::Ordering;

use malachite::base::num::arithmetic::traits as arithmetic;
use malachite::base::num::basic::traits::{One, Zero};
use malachite::base::num::comparison::traits::OrdAbs;
use malachite::{Integer, Natural};

use crate::budget::{Budget, Limit};
use crate::cost;
use crate::domain::{Domain, Factored, remove_by_division};
use crate::ring::{Ring, Sealed};
use crate::word::{as_double_word, balance, of_double_word, residue, word_gcd, word_remainder, word_sqrt};
use prime::small_prime_divisors;

impl Sealed for Integer {}

/// |n|, if it fits in a word. Most integers do, and malachite's general paths cost several times the work.
#[inline]
fn size_in_word(n: &Integer) -> Option<u64> {
    match n.unsigned_abs_ref().as_limbs_asc() {
        [] => Some(0),
        &[word] => Some(word),
        _ => None,
    }
}

#[inline]
fn signed(is_negative: bool, size: u64) -> Integer {
    Integer::from_sign_and_abs(!is_negative, size.into())
}

/// [`Budget::afford`] for an operation of this cost. On short operands it is not worth working out.
#[inline]
fn afford(cost: fn(u64, u64) -> u64, [a, b]: [&Integer; 2], budget: &Budget) -> Result<(), Limit> {
    let (a, b) = (cost::words(a), cost::words(b));
    if a + b <= 16 { Ok(()) } else { budget.afford(cost(a, b)) }
}

impl Ring for Integer {
    #[inline]
    fn integer(n: impl Into<Integer>) -> Self {
        n.into()
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.unsigned_abs_ref().as_limbs_asc().is_empty()
    }

    #[inline]
    fn is_one(&self) -> bool {
        size_in_word(self) == Some(1) && !self.is_negative()
    }

    #[inline]
    fn is_negative(&self) -> bool {
        arithmetic::Sign::sign(self).is_lt()
    }

    #[inline]
    fn as_word(&self) -> Option<i64> {
        let size = i64::try_from(size_in_word(self)?).ok()?;
        Some(if self.is_negative() { -size } else { size })
    }

    fn plus(&self, other: &Self) -> Self {
        as_double_word(self)
            .zip(as_double_word(other))
            .map_or_else(|| self + other, |(a, b)| of_double_word(a + b))
    }

    fn minus(&self, other: &Self) -> Self {
        as_double_word(self)
            .zip(as_double_word(other))
            .map_or_else(|| self - other, |(a, b)| of_double_word(a - b))
    }

    fn times(&self, other: &Self) -> Self {
        match self.as_word().zip(other.as_word()) {
            Some((a, b)) => of_double_word(i128::from(a) * i128::from(b)),
            None => self * other,
        }
    }

    fn checked_div(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_zero() {
            return None;
        }
        if let (Some(a), Some(b)) = (size_in_word(self), size_in_word(divisor)) {
            return (a % b == 0).then(|| signed(self.is_negative() != divisor.is_negative(), a / b));
        }
        if let (Some(a), Some(b)) = (as_double_word(self), as_double_word(divisor)) {
            return Some(a / b).filter(|quotient| quotient * b == a).map(of_double_word);
        }
        let (quotient, remainder) = arithmetic::DivRem::div_rem(self, divisor);
        remainder.is_zero().then_some(quotient)
    }

    fn gcd(&self, other: &Self) -> Self {
        match (size_in_word(self), size_in_word(other)) {
            (Some(1), _) | (_, Some(1)) => Self::ONE,
            (Some(a @ 2..), _) => word_gcd(a, word_remainder(other.unsigned_abs_ref(), a)).into(),
            (_, Some(b @ 2..)) => word_gcd(b, word_remainder(self.unsigned_abs_ref(), b)).into(),
            _ => arithmetic::Gcd::gcd(self, other).into(),
        }
    }

    #[inline]
    fn plus_within(self, other: Self, _: &Budget) -> Result<Self, Limit> {
        Ok(match self.as_word().zip(other.as_word()) {
            Some((a, b)) => of_double_word(i128::from(a) + i128::from(b)),
            None => self + other,
        })
    }

    #[inline]
    fn times_within(&self, other: &Self, budget: &Budget) -> Result<Self, Limit> {
        afford(cost::product, [self, other], budget).map(|()| self.times(other))
    }

    #[inline]
    fn checked_div_within(&self, divisor: &Self, budget: &Budget) -> Result<Option<Self>, Limit> {
        afford(cost::quotient, [self, divisor], budget).map(|()| self.checked_div(divisor))
    }

    #[inline]
    fn gcd_within(&self, other: &Self, budget: &Budget) -> Result<Self, Limit> {
        if self.is_one() {
            return Ok(Self::ONE);
        }
        afford(cost::gcd, [self, other], budget).map(|()| self.gcd(other))
    }
}

impl Domain for Integer {
    fn parameter() -> Option<Self> {
        None
    }

    fn coefficients(&self) -> (&[Integer], &Natural) {
        static ONE: Natural = Natural::ONE;
        (if self.is_zero() { &[] } else { std::slice::from_ref(self) }, &ONE)
    }

    fn from_integers(mut coefficients: Vec<Integer>) -> Self {
        coefficients.pop().unwrap_or_default()
    }

    fn cmp_size(&self, other: &Self) -> Ordering {
        self.cmp_abs(other)
    }

    fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let (quotient, mut remainder) = arithmetic::DivRem::div_rem(self, divisor);
        (quotient + Self::from(balance(&mut remainder, divisor)), remainder)
    }

    fn remove_within(&self, factor: &Self, budget: &Budget) -> Result<(u64, Self), Limit> {
        if factor.as_word() == Some(2) {
            return Ok(self.trailing_zeros().map_or((0, Self::ZERO), |zeros| (zeros, self >> zeros)));
        }
        let (Some(mut rest @ 1..), Ok(divisor @ 2..)) = (size_in_word(self), u64::try_from(factor)) else {
            return remove_by_division(self, factor, budget);
        };
        let mut exponent = 0;
        while rest % divisor == 0 {
            (rest, exponent) = (rest / divisor, exponent + 1);
        }
        Ok((exponent, signed(self.is_negative(), rest)))
    }

    fn sqrt(&self) -> Option<Self> {
        use malachite::base::num::factorization::traits::IsSquare;
        if let Ok(word) = u64::try_from(self) {
            return word_sqrt(word).map(Self::from);
        }
        let size = self.unsigned_abs_ref();
        (!self.is_negative() && size.is_square()).then(|| arithmetic::FloorSqrt::floor_sqrt(size).into())
    }

    fn factor(&self, budget: &Budget) -> Result<Factored<Self>, Limit> {
        let mut factored = Factored { unit: self.clone(), primes: Vec::new() };
        factor::each_prime(self, &[], budget, |prime, proved| {
            if proved {
                let (exponent, rest) = factored.unit.remove(prime);
                factored.unit = rest;
                factored.primes.push((prime.clone(), exponent));
            }
            Ok::<_, Limit>(proved)
        })?;
        factored.primes.sort();
        Ok(factored)
    }

    fn sqrt_mod_prime(&self, prime: &Self, budget: &Budget) -> Result<Option<(Self, Self)>, Limit> {
        let prime = prime.unsigned_abs_ref();
        if *prime == Natural::ZERO {
            return Ok(self.sqrt().map(|root| (root, Self::ONE)));
        }
        Ok(root::sqrt_mod_prime(&residue(self, prime), prime, budget)?.map(|root| (root.into(), Self::ONE)))
    }

    fn extended_gcd(&self, other: &Self, budget: &Budget) -> Result<(Self, Self, Self), Limit> {
        budget.afford(cost::gcd(cost::words(self), cost::words(other)).saturating_mul(2))?;
        let (gcd, u, v) = arithmetic::ExtendedGcd::extended_gcd(self, other);
        Ok((gcd.into(), u, v))
    }

    fn evident_root(&self, _: &Budget) -> Result<Self, Limit> {
        Ok(evident_root(self))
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
