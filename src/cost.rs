//! Rough times of single operations on long integers, in nanoseconds, for [`Budget::afford`].
//!
//! One multiplication or gcd cannot be interrupted, so one that would outlast the budget is not begun.
//!
//! [`Budget::afford`]: crate::budget::Budget::afford

use malachite::Integer;

/// The time for each word of a product by Fourier transform.
pub(crate) const TRANSFORM: u64 = 250;

#[inline]
pub(crate) fn words(n: &Integer) -> u64 {
    n.unsigned_abs_ref().as_limbs_asc().len() as u64
}

/// Of multiplying numbers of these many words.
#[inline]
pub(crate) fn product(a: u64, b: u64) -> u64 {
    (a + b).saturating_mul(TRANSFORM).min(a.saturating_mul(b)).saturating_add(20)
}

/// Of dividing a number of `a` words by one of `b`.
#[inline]
pub(crate) fn quotient(a: u64, b: u64) -> u64 {
    product(a.saturating_sub(b) + 1, b).saturating_mul(3)
}

#[inline]
pub(crate) fn gcd(a: u64, b: u64) -> u64 {
    let least = a.min(b);
    quotient(a.max(b), least).saturating_add(product(least, least).saturating_mul(20))
}

/// Of reducing a number against its denominator and writing it into a record.
pub(crate) fn printing(n: &Integer) -> u64 {
    product(words(n), words(n)).saturating_mul(2).saturating_add(1000)
}
