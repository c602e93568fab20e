//! The instances of [`Modulus`]: Montgomery's form in one word and in a few, and big numbers beyond.

use std::hint::select_unpredictable;

use malachite::Natural;
use malachite::base::num::arithmetic::traits::{ModAdd, ModSub};
use malachite::base::num::basic::traits::One;

use super::folding::Folding;
use super::modulus::{Modulus, Monoid, lucas_ladder, sliding_window};
use crate::budget::{Budget, Limit};
use crate::word::{low_word, word_gcd, word_inverse};

/// Evaluates `$body` with `$ring` bound to the quickest [`Modulus`] that holds `$n`.
macro_rules! with_modulus {
    ($n:expr, |$ring:ident| $body:expr) => {
        $crate::integer::montgomery::with_modulus!($n, |$ring| $body, 2 3 4 6 8)
    };
    ($n:expr, |$ring:ident| $body:expr, $($words:literal)*) => {
        match $n.limb_count() {
            ..=1 => {
                let $ring = &$crate::integer::montgomery::WordModulus::new($crate::word::low_word($n));
                $body
            }
            $(count if count <= $words => {
                let $ring = &$crate::integer::montgomery::Montgomery::<$words>::new($n);
                $body
            })*
            _ => {
                let $ring = &$crate::integer::montgomery::Big($n);
                $body
            }
        }
    };
}
pub(super) use with_modulus;

/// Z/n for an n of one word, with x stored as x·2⁶⁴. Nothing in it takes long enough to need the budget.
pub(super) struct WordModulus {
    n: Natural,
    word: u64,
    /// 1/n modulo 2⁶⁴.
    inverse: u64,
    one: u64,
}

impl WordModulus {
    #[inline]
    pub(super) fn new(n: u64) -> Self {
        Self { n: n.into(), word: n, inverse: word_inverse(n), one: n.wrapping_neg() % n }
    }
}

impl Monoid for WordModulus {
    type Element = u64;

    #[inline]
    fn one(&self) -> u64 {
        self.one
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        let (low, high) = a.carrying_mul(*b, 0);
        self.sub(&high, &low.wrapping_mul(self.inverse).carrying_mul(self.word, 0).1)
    }

    #[inline]
    fn pace(&self, _: u64, _: &Budget) -> Result<(), Limit> {
        Ok(())
    }

    /// From the lowest bit up, so that the products run beside the squarings.
    fn pow(&self, base: &u64, exponent: &Natural, _: &Budget) -> Result<u64, Limit> {
        let (mut power, mut square, limbs) = (self.one, *base, exponent.as_limbs_asc());
        for (i, &limb) in limbs.iter().enumerate() {
            for bit in 0..if i + 1 < limbs.len() { 64 } else { 64 - limb.leading_zeros() } {
                let factor = select_unpredictable(limb >> bit & 1 == 1, square, self.one);
                square = self.square(&square);
                power = self.mul(&power, &factor);
            }
        }
        Ok(power)
    }
}

impl Modulus for WordModulus {
    #[inline]
    fn n(&self) -> &Natural {
        &self.n
    }

    #[inline]
    fn class(&self, a: &Natural) -> u64 {
        self.word(low_word(a))
    }

    #[inline]
    fn lift(&self, a: &u64) -> Natural {
        self.mul(a, &1).into()
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.sub(a, &(self.word - b))
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        select_unpredictable(a < b, a.wrapping_add(self.word).wrapping_sub(*b), a.wrapping_sub(*b))
    }

    #[inline]
    fn word(&self, a: u64) -> u64 {
        (u128::from(a) * u128::from(self.one) % u128::from(self.word)) as u64
    }

    fn gcd_with_n(&self, a: &u64) -> Natural {
        word_gcd(*a, self.word).into()
    }
}

/// Z/n for an n of 2 to N words, with x stored as x·2^(64N).
pub(super) struct Montgomery<'a, const N: usize> {
    n: &'a Natural,
    words: [u64; N],
    /// −1/n modulo 2⁶⁴.
    inverse: u64,
    one: [u64; N],
    /// The stored form of 2^(64N).
    shift: [u64; N],
}

fn to_words<const N: usize>(a: &Natural) -> [u64; N] {
    let limbs = a.as_limbs_asc();
    std::array::from_fn(|i| limbs.get(i).copied().unwrap_or(0))
}

#[inline]
fn add_words<const N: usize>(mut a: [u64; N], b: &[u64; N]) -> ([u64; N], bool) {
    let mut carry = false;
    for i in 0..N {
        (a[i], carry) = a[i].carrying_add(b[i], carry);
    }
    (a, carry)
}

#[inline]
fn sub_words<const N: usize>(mut a: [u64; N], b: &[u64; N]) -> ([u64; N], bool) {
    let mut borrow = false;
    for i in 0..N {
        (a[i], borrow) = a[i].borrowing_sub(b[i], borrow);
    }
    (a, borrow)
}

/// The choice in a modular reduction is unpredictable, so it must not become a branch.
#[inline]
fn select<const N: usize>(first: bool, mut a: [u64; N], b: &[u64; N]) -> [u64; N] {
    for i in 0..N {
        a[i] = select_unpredictable(first, a[i], b[i]);
    }
    a
}

impl<'a, const N: usize> Montgomery<'a, N> {
    pub(super) fn new(n: &'a Natural) -> Self {
        let (words, shift) = (to_words(n), to_words(&((Natural::ONE << (128 * N)) % n)));
        let mut ring = Self { n, words, inverse: word_inverse(words[0]).wrapping_neg(), one: [0; N], shift };
        ring.one = ring.word(1);
        ring
    }

    /// Brings a number below 2n into range.
    #[inline]
    fn reduce(&self, a: [u64; N], overflow: bool) -> [u64; N] {
        let (smaller, borrow) = sub_words(a, &self.words);
        select(borrow & !overflow, a, &smaller)
    }
}

impl<const N: usize> Monoid for Montgomery<'_, N> {
    type Element = [u64; N];

    fn one(&self) -> [u64; N] {
        self.one
    }

    #[inline]
    fn mul(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let (mut sum, mut overflow) = ([0u64; N], false);
        for &word in b {
            let mut high = 0;
            for j in 0..N {
                (sum[j], high) = a[j].carrying_mul_add(word, sum[j], high);
            }
            let multiple = sum[0].wrapping_mul(self.inverse);
            let mut carry = multiple.carrying_mul(self.words[0], sum[0]).1;
            for j in 1..N {
                (sum[j - 1], carry) = multiple.carrying_mul_add(self.words[j], sum[j], carry);
            }
            (sum[N - 1], overflow) = high.carrying_add(carry, overflow);
        }
        self.reduce(sum, overflow)
    }

    #[inline]
    fn pace(&self, step: u64, budget: &Budget) -> Result<(), Limit> {
        if step % 512 == 511 { budget.check() } else { Ok(()) }
    }
}

impl<const N: usize> Modulus for Montgomery<'_, N> {
    fn n(&self) -> &Natural {
        self.n
    }

    #[inline(never)]
    fn class(&self, a: &Natural) -> [u64; N] {
        self.mul(&to_words(a), &self.shift)
    }

    #[inline(never)]
    fn lift(&self, a: &[u64; N]) -> Natural {
        Natural::from_limbs_asc(&self.mul(a, &to_words(&Natural::ONE)))
    }

    #[inline]
    fn add(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let (sum, overflow) = add_words(*a, b);
        self.reduce(sum, overflow)
    }

    #[inline]
    fn sub(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let (difference, borrow) = sub_words(*a, b);
        add_words(difference, &select(borrow, self.words, &[0; N])).0
    }
}

/// Z/n for any n. Its long computations are made in a [`Folding`].
pub(super) struct Big<'a>(pub &'a Natural);

impl Monoid for Big<'_> {
    type Element = Natural;

    fn one(&self) -> Natural {
        Natural::ONE
    }

    fn mul(&self, a: &Natural, b: &Natural) -> Natural {
        a * b % self.0
    }

    fn pace(&self, step: u64, budget: &Budget) -> Result<(), Limit> {
        if step % 64 == 63 || self.0.limb_count() > 64 { budget.check() } else { Ok(()) }
    }

    fn pow(&self, base: &Natural, exponent: &Natural, budget: &Budget) -> Result<Natural, Limit> {
        budget.check()?;
        let Some(ring) = Folding::new(self.0) else { return sliding_window(self, base, exponent, budget) };
        Ok(ring.lift(&ring.pow(&ring.digits(base), exponent, budget)?))
    }
}

impl Modulus for Big<'_> {
    fn n(&self) -> &Natural {
        self.0
    }

    fn class(&self, a: &Natural) -> Natural {
        a.clone()
    }

    fn lift(&self, a: &Natural) -> Natural {
        a.clone()
    }

    fn add(&self, a: &Natural, b: &Natural) -> Natural {
        a.mod_add(b, self.0)
    }

    fn sub(&self, a: &Natural, b: &Natural) -> Natural {
        a.mod_sub(b, self.0)
    }

    fn lucas(&self, p: &Natural, k: &Natural, budget: &Budget) -> Result<[Natural; 2], Limit> {
        let start = [self.word(2), p.clone()];
        let Some(ring) = Folding::new(self.0) else {
            return lucas_ladder(
                self,
                start.clone(),
                k,
                |a, b, i| self.sub(&self.mul(a, b), &start[i]),
                budget,
            );
        };
        let negatives = start.each_ref().map(|v| ring.digits(&(self.0 - v)));
        let step = |a: &_, b: &_, i: usize| ring.mul_add(a, b, Some(&negatives[i]));
        Ok(lucas_ladder(&ring, start.map(|v| ring.digits(&v)), k, step, budget)?.map(|v| ring.lift(&v)))
    }
}

#[cfg(test)]
mod tests {
    use malachite::base::num::arithmetic::traits::{ModPow, Pow};

    use super::*;

    #[test]
    fn powers_and_lucas_sequences_in_every_ring() {
        fn check(ring: &impl Modulus) {
            let (n, budget) = (ring.n(), Budget::unlimited());
            let a = Natural::from(7u32).pow(7000) % n;
            for exponent in [0, 1, 2, 20, 190].map(|k| Natural::from(3u32).pow(k) - Natural::ONE) {
                assert_eq!(
                    ring.lift(&ring.pow(&ring.class(&a), &exponent, &budget).unwrap()),
                    (&a).mod_pow(exponent, n)
                );
            }
            let p = ring.word(5);
            let next = |[v, w]: [_; 2], _| [Clone::clone(&w), ring.sub(&ring.mul(&p, &w), &v)];
            let expected = (0..1001).fold([ring.word(2), p.clone()], next);
            assert!(ring.lucas(&p, &1001u32.into(), &budget).unwrap() == expected);
        }
        for bits in [9u64, 64, 65, 128, 192, 256, 300, 384, 512, 513, 1700, 18_000] {
            let n = &((Natural::ONE << bits) - Natural::from(59u32));
            with_modulus!(n, |ring| check(ring));
        }
    }
}
