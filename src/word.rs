//! Machine words: residues of big integers, gcds and symbols, and a repeatable source of luck.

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

#[inline]
pub(crate) fn low_word(a: &Natural) -> u64 {
    a.as_limbs_asc().first().copied().unwrap_or(0)
}

/// `n`, if it is below 2¹²⁶ in size. Then a sum of two does not overflow.
#[inline]
pub(crate) fn as_double_word(n: &Integer) -> Option<i128> {
    let size = match *n.unsigned_abs_ref().as_limbs_asc() {
        [] => 0,
        [low] => i128::from(low),
        [low, high] if high >> 62 == 0 => i128::from(high) << 64 | i128::from(low),
        _ => return None,
    };
    Some(if n.is_negative() { -size } else { size })
}

#[inline]
pub(crate) fn of_double_word(n: i128) -> Integer {
    #[inline(never)]
    fn of_two(size: u128) -> Natural {
        Natural::from_owned_limbs_asc(vec![size as u64, (size >> 64) as u64])
    }
    let size = n.unsigned_abs();
    Integer::from_sign_and_abs(n >= 0, u64::try_from(size).map_or_else(|_| of_two(size), Natural::from))
}

/// Σ a·b, if all the factors are [words](Ring::as_word) and the sum fits in two.
#[inline]
pub(crate) fn sum_of_word_products<'a, R: Ring>(
    pairs: impl IntoIterator<Item = (&'a R, &'a R)>,
) -> Option<R> {
    let mut sum = 0i128;
    for (a, b) in pairs {
        sum = sum.checked_add(i128::from(a.as_word()?) * i128::from(b.as_word()?))?;
    }
    Some(R::integer(of_double_word(sum)))
}

/// 1/`odd` modulo 2⁶⁴, by Newton's iteration from an inverse modulo 2⁵.
pub(crate) const fn word_inverse(odd: u64) -> u64 {
    let mut inverse = odd.wrapping_mul(3) ^ 2;
    let (mut error, mut bits) = (1u64.wrapping_sub(odd.wrapping_mul(inverse)), 5);
    while bits < 64 {
        inverse = inverse.wrapping_mul(error.wrapping_add(1));
        (error, bits) = (error.wrapping_mul(error), 2 * bits);
    }
    inverse
}

/// The root of a square. A double is within 2⁻²⁰ of it.
#[inline]
pub(crate) fn word_sqrt(n: u64) -> Option<u64> {
    Some(((n as f64).sqrt() + 0.5) as u64).filter(|root| root.checked_mul(*root) == Some(n))
}

/// Stein's gcd, which has no branch to mispredict but the last.
pub(crate) fn word_gcd(a: u64, b: u64) -> u64 {
    if a == 0 || b == 0 {
        return a | b;
    }
    let twos = (a | b).trailing_zeros();
    let (mut a, mut b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while a != b {
        (a, b) = (a.abs_diff(b) >> a.wrapping_sub(b).trailing_zeros(), a.min(b));
    }
    a << twos
}

/// The Jacobi symbol (a/n) for an odd n, along the steps of [`word_gcd`]. It is quickest for a < n.
pub(crate) fn word_jacobi(mut a: u64, mut n: u64) -> i8 {
    // Bit 1 of `flips` counts the changes of sign. That of n ^ n/2 is set when (2/n) = −1.
    let (mut flips, mut twos) = (0, a.trailing_zeros());
    while a != 0 {
        a >>= twos;
        flips ^= u64::from(twos << 1) & (n ^ n >> 1);
        flips ^= std::hint::select_unpredictable(a < n, a & n, 0);
        (twos, a, n) = (a.wrapping_sub(n).trailing_zeros(), a.abs_diff(n), a.min(n));
    }
    if n == 1 { 1 - (flips & 2) as i8 } else { 0 }
}

/// The Jacobi symbol (a/n) for a nonzero word a and an odd n of any length, by reciprocity.
pub(crate) fn jacobi_of_word(a: u64, n: &Natural) -> i8 {
    let (twos, low) = (a.trailing_zeros(), low_word(n));
    let odd = a >> twos;
    let flips = (u64::from(twos << 1) & (low ^ low >> 1)) ^ (odd & low);
    (1 - (flips & 2) as i8) * word_jacobi(word_remainder(n, odd), odd)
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
    use malachite::base::num::arithmetic::traits::{Gcd, JacobiSymbol};

    use super::*;

    #[test]
    fn gcds_symbols_and_inverses_of_words_of_every_length() {
        let mut dice = Dice::default();
        for (left, right) in itertools::iproduct!(0..64, 0..64) {
            let (a, b) = (dice.below(u64::MAX) >> left, dice.below(u64::MAX) >> right);
            let (odd, long) = (b | 1, (Natural::from(a) << 70u32) + Natural::from(b | 1));
            assert_eq!((word_gcd(a, b), word_inverse(odd).wrapping_mul(odd)), (a.gcd(b), 1));
            let root = a >> 32;
            assert_eq!([root * root, root * root + 2].map(word_sqrt), [Some(root), None]);
            assert_eq!(word_jacobi(a, odd), a.jacobi_symbol(odd), "{a} {odd}");
            assert!(a == 0 || jacobi_of_word(a, &long) == Natural::from(a).jacobi_symbol(&long));
        }
    }

    #[test]
    fn a_sum_of_products_that_overflows_is_declined() {
        let (most, beyond) = (Integer::from(i64::MAX), Integer::from(i64::MIN));
        assert_eq!(sum_of_word_products([(&most, &most); 2]), Some(&most * &most * Integer::from(2)));
        assert_eq!(
            [sum_of_word_products([(&most, &most); 3]), sum_of_word_products([(&beyond, &most)])],
            [None, None]
        );
    }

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
