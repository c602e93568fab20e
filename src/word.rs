//! Between big integers and machine words: residues, and a repeatable source of luck.

use std::cmp::Ordering;

use malachite::base::num::comparison::traits::OrdAbsDouble;
use malachite::{Integer, Natural};

use crate::ring::Ring;

/// The representative of `a` in 0..`modulus`.
pub(crate) fn residue(a: &Integer, modulus: &Natural) -> Natural {
    let remainder = a.unsigned_abs_ref() % modulus;
    if a.is_negative() && remainder != 0u32 { modulus - remainder } else { remainder }
}

/// Moves a remainder below `modulus` in size to the least one in its class, which in a tie has the sign of
/// `modulus`. Returns the multiple of `modulus` that it took away: −1, 0 or 1.
#[inline]
pub(crate) fn balance(remainder: &mut Integer, modulus: &Integer) -> i8 {
    let agrees = remainder.is_negative() == modulus.is_negative();
    match (modulus.cmp_abs_double(remainder), agrees) {
        (Ordering::Greater, _) | (Ordering::Equal, true) => 0,
        (_, true) => {
            *remainder -= modulus;
            1
        }
        (_, false) => {
            *remainder += modulus;
            -1
        }
    }
}

/// The representative of `a` in 0..`modulus`, for a modulus of one word.
pub(crate) fn word_residue(a: &Integer, modulus: u64) -> u64 {
    let remainder = word_remainder(a.unsigned_abs_ref(), modulus);
    if a.is_negative() && remainder != 0 { modulus - remainder } else { remainder }
}

pub(crate) fn word_remainder(a: &Natural, modulus: u64) -> u64 {
    match a.as_limbs_asc() {
        [] => 0,
        [word] => word % modulus,
        words if words.len() <= 4 => words.iter().rev().fold(0, |rest, &word| {
            ((u128::from(rest) << 64 | u128::from(word)) % u128::from(modulus)) as u64
        }),
        _ => low_word(&(a % Natural::from(modulus))),
    }
}

pub(crate) fn low_word(a: &Natural) -> u64 {
    a.as_limbs_asc().first().copied().unwrap_or(0)
}

/// A fixed stream of well-mixed words (SplitMix64), for algorithms that need luck but must repeat.
#[derive(Clone, Default)]
pub(crate) struct Dice(u64);

impl Dice {
    pub(crate) fn seeded(seed: u64) -> Self {
        Self(seed)
    }

    pub(crate) fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (z ^ (z >> 31)) % bound
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tie_has_the_sign_of_the_modulus() {
        for (modulus, expected) in [(4, [1, 2, -1, 0, 1, 2, -1]), (-4, [1, -2, -1, 0, 1, -2, -1])] {
            for (n, least) in (-3..=3).zip(expected) {
                let mut remainder = Integer::from(n);
                let taken = balance(&mut remainder, &modulus.into());
                assert_eq!((remainder, i32::from(taken) * modulus), (least.into(), n - least));
            }
        }
    }

    #[test]
    fn residues_of_negative_numbers_of_every_length() {
        for words in 0..7 {
            let n = -(Integer::from(u64::MAX - 58).power(words) * Integer::from(1009)) - Integer::from(2);
            assert_eq!((word_residue(&n, 1009), residue(&n, &1009u32.into())), (1007, 1007u32.into()));
        }
    }
}
