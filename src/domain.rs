//! The Euclidean domains Z and Q\[t\], and the algorithms that need nothing more.

use std::cmp::Ordering;

use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

use crate::budget::{Budget, Limit};
use crate::ring::{Ring, unhurried};

/// A Euclidean domain with effective factoring: [`Integer`] or [`Poly`](crate::Poly).
///
/// ```
/// use conica::{Budget, Domain, Integer, Poly, Ring};
///
/// fn prime_count<R: Domain>(x: R) -> usize {
///     x.factor(&Budget::default()).unwrap().primes.len()
/// }
/// assert_eq!(prime_count(Integer::from(360)), 3);
/// assert_eq!(prime_count(Poly::t().power(4) - Poly::one()), 3);
/// ```
pub trait Domain: Ring {
    /// The generator t of Q\[t\]; `None` for Z.
    fn parameter() -> Option<Self>;

    /// Integer coefficients, lowest degree first, over a common denominator. Zero has none.
    fn coefficients(&self) -> (&[Integer], &Natural);

    /// The element with these coefficients in t, lowest degree first. An integer has at most one.
    #[doc(hidden)]
    fn from_integers(coefficients: Vec<Integer>) -> Self;

    /// Compares by the Euclidean function: absolute value in Z, degree in Q\[t\].
    fn cmp_size(&self, other: &Self) -> Ordering;

    /// The quotient and the least remainder.
    ///
    /// # Panics
    /// If `divisor` is zero.
    fn div_rem(&self, divisor: &Self) -> (Self, Self);

    /// [`Domain::div_rem`] for operands that may be too large for the budget.
    #[doc(hidden)]
    fn div_rem_within(&self, divisor: &Self, _: &Budget) -> Result<(Self, Self), Limit> {
        Ok(self.div_rem(divisor))
    }

    /// The square root that is not negative, if `self` is a square.
    #[doc(alias = "psqrt")]
    fn sqrt(&self) -> Option<Self>;

    /// The factorisation into primes, smallest first. Zero is returned as its own unit.
    ///
    /// # Errors
    /// The limit that was reached.
    fn factor(&self, budget: &Budget) -> Result<Factored<Self>, Limit>;

    /// A pair (r, s), s prime to `prime`, with (r/s)² ≡ `self` modulo `prime`; `None` if there is none.
    ///
    /// The root is left as a quotient because inverting s over Q\[t\] swells its coefficients. A pair is
    /// always correct, but `None` proves nothing unless `prime` is prime.
    ///
    /// # Errors
    /// The limit that was reached.
    fn sqrt_mod_prime(&self, prime: &Self, budget: &Budget) -> Result<Option<(Self, Self)>, Limit>;

    /// (g, u, v) with g = gcd(`self`, `other`) = u·`self` + v·`other`.
    ///
    /// # Errors
    /// The limit that was reached.
    fn extended_gcd(&self, other: &Self, budget: &Budget) -> Result<(Self, Self, Self), Limit>;

    /// A large s, found without factoring, such that the nonzero `self`/s² is integral.
    #[doc(hidden)]
    fn evident_root(&self, budget: &Budget) -> Result<Self, Limit>;

    /// Whether `self` is invertible.
    fn is_unit(&self) -> bool {
        self.cmp_size(&Self::one()).is_eq()
    }

    /// The least remainder.
    ///
    /// # Panics
    /// If `modulus` is zero.
    fn modulo(&self, modulus: &Self) -> Self {
        self.div_rem(modulus).1
    }

    /// (k, u) with `self` = `factor`ᵏ·u and k maximal. For a zero or unit argument k is 0.
    fn remove(&self, factor: &Self) -> (u64, Self) {
        unhurried(|budget| self.remove_within(factor, budget))
    }

    /// [`Domain::remove`] for operands that may be too large for the budget.
    #[doc(hidden)]
    fn remove_within(&self, factor: &Self, budget: &Budget) -> Result<(u64, Self), Limit> {
        remove_by_division(self, factor, budget)
    }

    /// (a, m) with `self` = a·m² and a free of repeated primes.
    ///
    /// # Errors
    /// The limit that was reached.
    #[doc(alias = "sqfrp")]
    fn squarefree_part(&self, budget: &Budget) -> Result<(Self, Self), Limit> {
        let (part, root) = self.factor(budget)?.split_square();
        Ok((part.expand(), root))
    }
}

/// A unit times powers of distinct primes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factored<R> {
    /// ±1 in Z, a rational constant in Q\[t\].
    pub unit: R,
    /// Each prime with its exponent. Primes are positive; in Q\[t\] they have coprime integer coefficients.
    pub primes: Vec<(R, u64)>,
}

impl<R: Domain> Factored<R> {
    /// Multiplies the factors out.
    pub fn expand(&self) -> R {
        self.primes
            .iter()
            .fold(self.unit.clone(), |product, (prime, exponent)| product * prime.power(*exponent))
    }

    /// The squarefree part, and the root of the square that is left.
    pub(crate) fn split_square(mut self) -> (Self, R) {
        let root =
            self.primes.iter().fold(R::one(), |root, (prime, exponent)| root * prime.power(exponent / 2));
        self.primes.retain_mut(|(_, exponent)| {
            *exponent %= 2;
            *exponent == 1
        });
        (self, root)
    }
}

/// About how many bits it takes to write all the items down.
pub(crate) fn bits<'a, R: Domain>(items: impl IntoIterator<Item = &'a R>) -> u64 {
    let of = |item: &R| {
        let (numerators, denominator) = item.coefficients();
        numerators.iter().map(|c| c.significant_bits() + 1).sum::<u64>() + denominator.significant_bits() - 1
    };
    items.into_iter().map(of).sum()
}

/// The value at `t` of an element without denominator. An integer is its own value.
pub(crate) fn specialize<R: Domain>(x: &R, t: &Integer) -> Integer {
    x.coefficients().0.iter().rev().fold(Integer::zero(), |value, c| value * t + c)
}

/// The inverse of `a` modulo `modulus`, if they are coprime.
pub(crate) fn inverse_mod<R: Domain>(a: &R, modulus: &R, budget: &Budget) -> Result<Option<R>, Limit> {
    let (gcd, inverse, _) = a.div_rem_within(modulus, budget)?.1.extended_gcd(modulus, budget)?;
    Ok(gcd.is_unit().then(|| inverse.over(&gcd)))
}

/// A vector whose dot product with `v` is 1; the entries of `v` must be coprime.
pub(crate) fn bezout<R: Domain>(v: &[R], budget: &Budget) -> Result<Vec<R>, Limit> {
    let mut order: Vec<usize> = (0..v.len()).filter(|&i| !v[i].is_zero()).collect();
    order.sort_by(|&i, &j| v[i].cmp_size(&v[j]));
    let (mut gcd, mut weights) = (R::zero(), vec![R::zero(); v.len()]);
    for i in order {
        if gcd.is_unit() {
            break;
        }
        let (next, old, new) = gcd.extended_gcd(&v[i], budget)?;
        for weight in &mut weights {
            *weight = weight.times_within(&old, budget)?;
        }
        (gcd, weights[i]) = (next, new);
    }
    Ok(weights.iter().map(|weight| weight.over(&gcd)).collect())
}

/// [`Domain::remove`] for any factor.
pub(crate) fn remove_by_division<R: Domain>(x: &R, factor: &R, budget: &Budget) -> Result<(u64, R), Limit> {
    if x.is_zero() || factor.is_unit() {
        return Ok((0, x.clone()));
    }
    let divided = |x: &R| x.checked_div_within(factor, budget);
    let Some(quotient) = divided(x)? else { return Ok((0, x.clone())) };
    let Some(quotient) = divided(&quotient)? else { return Ok((1, quotient)) };
    let (pairs, rest) = quotient.remove_within(&factor.times_within(factor, budget)?, budget)?;
    Ok(divided(&rest)?.map_or((2 * pairs + 2, rest), |rest| (2 * pairs + 3, rest)))
}
