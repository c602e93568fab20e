//! The prime fields F_p for p below 2³².

use malachite::Integer;
use malachite::base::num::factorization::traits::IsPrime;

use crate::domain::Domain;
use crate::ring::Ring;

/// F_p, with elements as numbers below p.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fp {
    p: u32,
    /// ⌊2⁶⁴/p⌋, for Barrett's reduction.
    reciprocal: u64,
}

impl Fp {
    /// The least prime above 2²¹, a size that leaves much room in [`Sums`](super::modular::Sums).
    const LARGE: u32 = 2_097_169;

    pub(crate) const fn new(p: u32) -> Self {
        Self { p, reciprocal: u64::MAX / p as u64 }
    }

    /// The first of [`Fp::all_large`].
    pub(crate) const fn large() -> Self {
        Self::new(Self::LARGE)
    }

    /// Fields to compute modular images in.
    pub(crate) fn all_large() -> impl Iterator<Item = Self> {
        Self::all_from(Self::LARGE)
    }

    pub(crate) fn all_from(start: u32) -> impl Iterator<Item = Self> {
        (start..=u32::MAX).filter(IsPrime::is_prime).map(Self::new)
    }

    pub(crate) fn p(self) -> u32 {
        self.p
    }

    #[inline]
    pub(crate) fn reduce(self, a: u64) -> u32 {
        let quotient = ((u128::from(a) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = a - quotient * u64::from(self.p);
        rest.min(rest.wrapping_sub(self.p.into())) as u32
    }

    pub(crate) fn of(self, a: &Integer) -> u32 {
        let residue = self.of_words(a.unsigned_abs_ref().as_limbs_asc());
        if a.is_negative() { self.neg(residue) } else { residue }
    }

    /// Horner's rule in base 2⁶⁴, on a sum that is only kept below 2¹²⁸.
    #[inline]
    fn of_words(self, words: &[u64]) -> u32 {
        if let [word] = words {
            return self.reduce(*word);
        }
        // 2⁶⁴ − p·⌊(2⁶⁴ − 1)/p⌋ is 2⁶⁴ modulo p, and at most p.
        let base = self.reciprocal.wrapping_mul(self.p.into()).wrapping_neg();
        let square = self.reduce(base * base);
        let sum = words.iter().rev().fold(0u128, |sum, &word| {
            (sum >> 64) * u128::from(square) + u128::from(sum as u64) * u128::from(base) + u128::from(word)
        });
        self.reduce(u64::from(self.reduce((sum >> 64) as u64)) * base + u64::from(self.reduce(sum as u64)))
    }

    /// The coefficients of `a` modulo p, not trimmed, unless p divides the denominator.
    pub(crate) fn coefficients<R: Domain>(self, a: &R) -> Option<Vec<u32>> {
        let (numerators, denominator) = a.coefficients();
        let scale = self.inverse(self.of_words(denominator.as_limbs_asc()))?;
        Some(numerators.iter().map(|c| self.mul(self.of(c), scale)).collect())
    }

    #[inline]
    pub(crate) fn add(self, a: u32, b: u32) -> u32 {
        let sum = u64::from(a) + u64::from(b);
        sum.min(sum.wrapping_sub(self.p.into())) as u32
    }

    #[inline]
    pub(crate) fn neg(self, a: u32) -> u32 {
        if a == 0 { 0 } else { self.p - a }
    }

    #[inline]
    pub(crate) fn sub(self, a: u32, b: u32) -> u32 {
        self.add(a, self.neg(b))
    }

    #[inline]
    pub(crate) fn mul(self, a: u32, b: u32) -> u32 {
        self.reduce(u64::from(a) * u64::from(b))
    }

    pub(crate) fn pow(self, a: u32, exponent: u64) -> u32 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, a) } else { square }
        })
    }

    /// Whether `a` is a nonzero square, by Euler's criterion, for an odd p.
    pub(crate) fn is_square(self, a: u32) -> bool {
        self.pow(a, (self.p / 2).into()) == 1
    }

    pub(crate) fn inverse(self, a: u32) -> Option<u32> {
        let (mut r, mut next_r, mut s, mut next_s) = (self.p, a, 0i64, 1i64);
        while next_r > 1 {
            (r, next_r, s, next_s) = (next_r, r % next_r, next_s, s - i64::from(r / next_r) * next_s);
        }
        (next_r == 1).then(|| if next_s < 0 { next_s + i64::from(self.p) } else { next_s } as u32)
    }

    /// The value at `x` of a polynomial given lowest degree first.
    pub(crate) fn evaluate(self, coefficients: &[u32], x: u32) -> u32 {
        coefficients
            .iter()
            .rev()
            .fold(0, |value, &c| self.reduce(u64::from(value) * u64::from(x) + u64::from(c)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_numbers_of_both_signs_are_reduced() {
        for (p, words) in itertools::iproduct!([2, 3, Fp::LARGE, 4_294_967_291], 0..7u64) {
            let ones = (Integer::one() << (64 * words)) - Integer::one();
            for n in [-&ones, ones] {
                assert_eq!(u64::from(Fp::new(p).of(&n)), crate::word::word_residue(&n, p.into()));
            }
        }
    }

    #[test]
    fn the_fields_end_with_the_words() {
        assert_eq!(
            Fp::all_from(u32::MAX - 20).map(Fp::p).collect::<Vec<_>>(),
            [4_294_967_279, 4_294_967_291]
        );
    }
}
