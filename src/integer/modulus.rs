//! Arithmetic modulo an odd number: Montgomery form in machine words, or big numbers beyond them.

use malachite::Natural;
use malachite::base::num::arithmetic::traits::{ModAdd, ModInverse, ModPow, ModSub};
use malachite::base::num::basic::traits::One;
use malachite::base::num::logic::traits::{BitAccess, SignificantBits};

use crate::budget::{Budget, Limit};

/// The multiplicative structure of a finite ring.
pub(crate) trait Monoid {
    type Element: Clone + PartialEq;

    fn one(&self) -> Self::Element;

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    #[inline(always)]
    fn square(&self, a: &Self::Element) -> Self::Element {
        self.mul(a, a)
    }

    /// Checks the budget after some of the numbered steps of a loop, each of a few multiplications.
    #[inline(always)]
    fn pace(&self, step: u64, budget: &Budget) -> Result<(), Limit> {
        if step % 64 == 63 { budget.check() } else { Ok(()) }
    }

    fn pow(&self, base: &Self::Element, exponent: &Natural, budget: &Budget) -> Result<Self::Element, Limit> {
        square_and_multiply(self, base, exponent, budget)
    }
}

fn square_and_multiply<M: Monoid + ?Sized>(
    ring: &M,
    base: &M::Element,
    exponent: &Natural,
    budget: &Budget,
) -> Result<M::Element, Limit> {
    let Some(top) = exponent.significant_bits().checked_sub(1) else { return Ok(ring.one()) };
    let (limbs, mut power) = (exponent.as_limbs_asc(), base.clone());
    for bit in (0..top as usize).rev() {
        power = ring.square(&power);
        if limbs[bit / 64] >> (bit % 64) & 1 == 1 {
            power = ring.mul(&power, base);
        }
        ring.pace(bit as u64, budget)?;
    }
    Ok(power)
}

/// The ring Z/n for an odd n > 1.
pub(crate) trait Modulus: Monoid {
    fn n(&self) -> &Natural;

    /// The class of a number below n.
    fn class(&self, a: &Natural) -> Self::Element;

    fn lift(&self, a: &Self::Element) -> Natural;

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn zero(&self) -> Self::Element {
        self.sub(&self.one(), &self.one())
    }

    fn word(&self, a: u64) -> Self::Element {
        self.class(&(Natural::from(a) % self.n()))
    }

    fn inverse(&self, a: &Self::Element) -> Option<Self::Element> {
        let a = self.lift(a);
        (a != 0u32).then(|| a.mod_inverse(self.n())).flatten().map(|inverse| self.class(&inverse))
    }
}

/// Evaluates `$body` with `$ring` bound to the quickest [`Modulus`] that holds `$n`.
macro_rules! with_modulus {
    ($n:expr, |$ring:ident| $body:expr) => {
        $crate::integer::modulus::with_modulus!($n, |$ring| $body, 1 2 3 4 6)
    };
    ($n:expr, |$ring:ident| $body:expr, $($words:literal)*) => {
        match $n.limb_count() {
            $(count if count <= $words => {
                let $ring = &$crate::integer::modulus::Montgomery::<$words>::new($n);
                $body
            })*
            _ => {
                let $ring = &$crate::integer::modulus::Big($n);
                $body
            }
        }
    };
}
pub(crate) use with_modulus;

/// Z/n with x stored as x·2^(64N).
pub(crate) struct Montgomery<'a, const N: usize> {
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

/// 1/`odd` modulo 2⁶⁴, by Newton's iteration.
pub(crate) fn word_inverse(odd: u64) -> u64 {
    (0..5).fold(odd, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))))
}

#[inline(always)]
fn add_words<const N: usize>(mut a: [u64; N], b: &[u64; N]) -> ([u64; N], bool) {
    let mut carry = false;
    for i in 0..N {
        (a[i], carry) = a[i].carrying_add(b[i], carry);
    }
    (a, carry)
}

#[inline(always)]
fn sub_words<const N: usize>(mut a: [u64; N], b: &[u64; N]) -> ([u64; N], bool) {
    let mut borrow = false;
    for i in 0..N {
        (a[i], borrow) = a[i].borrowing_sub(b[i], borrow);
    }
    (a, borrow)
}

/// The choice in a modular reduction is unpredictable, so it must not become a branch.
#[inline(always)]
fn select<const N: usize>(first: bool, mut a: [u64; N], b: &[u64; N]) -> [u64; N] {
    for i in 0..N {
        a[i] = std::hint::select_unpredictable(first, a[i], b[i]);
    }
    a
}

impl<'a, const N: usize> Montgomery<'a, N> {
    pub(crate) fn new(n: &'a Natural) -> Self {
        let words: [u64; N] = to_words(n);
        let inverse = word_inverse(words[0]).wrapping_neg();
        let shift = if N == 1 {
            let one = u128::from(words[0].wrapping_neg() % words[0]);
            [(one * one % u128::from(words[0])) as u64; N]
        } else {
            to_words(&((Natural::ONE << (128 * N)) % n))
        };
        let mut ring = Self { n, words, inverse, one: [0; N], shift };
        ring.one = ring.class(&Natural::ONE);
        ring
    }

    /// Brings a number below 2n into range.
    #[inline(always)]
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

    #[inline(always)]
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
}

impl<const N: usize> Modulus for Montgomery<'_, N> {
    fn n(&self) -> &Natural {
        self.n
    }

    fn class(&self, a: &Natural) -> [u64; N] {
        self.mul(&to_words(a), &self.shift)
    }

    fn lift(&self, a: &[u64; N]) -> Natural {
        Natural::from_limbs_asc(&self.mul(a, &to_words(&Natural::ONE)))
    }

    #[inline(always)]
    fn add(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let (sum, overflow) = add_words(*a, b);
        self.reduce(sum, overflow)
    }

    #[inline(always)]
    fn sub(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let (difference, borrow) = sub_words(*a, b);
        add_words(difference, &select(borrow, self.words, &[0; N])).0
    }
}

/// Z/n for any n.
pub(crate) struct Big<'a>(pub &'a Natural);

/// Up to this size a modular power takes a fraction of a second and need not watch the budget.
const UNINTERRUPTED_POWER_BITS: u64 = 8192;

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
        if self.0.significant_bits() <= UNINTERRUPTED_POWER_BITS {
            return Ok(base.mod_pow(exponent, self.0));
        }
        square_and_multiply(self, base, exponent, budget)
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
}

/// The bits of `n`, highest first.
pub(crate) fn bits_from_top(n: &Natural) -> impl Iterator<Item = bool> {
    (0..n.significant_bits()).rev().map(|bit| n.get_bit(bit))
}
