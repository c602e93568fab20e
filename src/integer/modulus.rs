//! Arithmetic modulo an odd number: the traits, and powers.

use std::hint::select_unpredictable;

use malachite::Natural;
use malachite::base::num::arithmetic::traits::{Gcd, ModInverse};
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
        sliding_window(self, base, exponent, budget)
    }
}

/// A power, by a window that slides down the exponent and picks out odd powers of `base`.
pub(super) fn sliding_window<M: Monoid + ?Sized>(
    ring: &M,
    base: &M::Element,
    exponent: &Natural,
    budget: &Budget,
) -> Result<M::Element, Limit> {
    let (limbs, mut left) = (exponent.as_limbs_asc(), exponent.significant_bits());
    let bit = |index: u64| (limbs[index as usize / 64] >> (index % 64) & 1) as usize;
    // The width w makes 2^(w − 1) + bits/(w + 1) least.
    let width = 1 + [12, 24, 80, 240, 672, 1792].iter().filter(|&&bits| left > bits).count() as u64;
    let mut odd_powers = Vec::with_capacity(1 << (width - 1));
    odd_powers.push(base.clone());
    let square = ring.square(base);
    for i in 1..1 << (width - 1) {
        odd_powers.push(ring.mul(&odd_powers[i - 1], &square));
        ring.pace(i as u64, budget)?;
    }
    let mut power = None;
    while left > 0 {
        let start = (left.saturating_sub(width)..left).find(|&i| bit(i) == 1);
        let end = start.unwrap_or(left.saturating_sub(width));
        if let Some(power) = &mut power {
            for step in end..left {
                *power = ring.square(power);
                ring.pace(step, budget)?;
            }
        }
        if start.is_some() {
            let factor = &odd_powers[(end + 1..left).rev().fold(0, |window, i| 2 * window + bit(i))];
            power = Some(power.map_or_else(|| factor.clone(), |power| ring.mul(&power, factor)));
        }
        left = end;
    }
    Ok(power.unwrap_or_else(|| ring.one()))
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

    fn gcd_with_n(&self, a: &Self::Element) -> Natural {
        self.lift(a).gcd(self.n())
    }

    /// V(k) and V(k + 1) for an odd k, where V(0) = 2, V(1) = `p` and V(i + 1) = p·V(i) − V(i − 1).
    fn lucas(&self, p: &Self::Element, k: &Natural, budget: &Budget) -> Result<[Self::Element; 2], Limit> {
        let start = [self.word(2), p.clone()];
        lucas_ladder(self, start.clone(), k, |a, b, i| self.sub(&self.mul(a, b), &start[i]), budget)
    }
}

/// [`Modulus::lucas`] from V(0) and V(1), by V(2j + i) = V(j)·V(j + i) − V(i). `step(a, b, i)` is ab − V(i).
#[inline]
pub(super) fn lucas_ladder<M: Monoid + ?Sized>(
    ring: &M,
    start: [M::Element; 2],
    k: &Natural,
    step: impl Fn(&M::Element, &M::Element, usize) -> M::Element,
    budget: &Budget,
) -> Result<[M::Element; 2], Limit> {
    // V(j) and V(j + 1) for the leading bits j of k, held by the parity of their indices.
    let ([mut at_even, mut at_odd], mut last_bit, limbs) = (start, false, k.as_limbs_asc());
    for i in (0..k.significant_bits()).rev() {
        let bit = limbs[i as usize / 64] >> (i % 64) & 1 == 1;
        let between = step(&at_even, &at_odd, 1);
        let half = select_unpredictable(bit == last_bit, at_even, at_odd);
        (at_even, at_odd, last_bit) = (step(&half, &half, 0), between, bit);
        ring.pace(i, budget)?;
    }
    Ok([at_odd, at_even])
}

/// The bits of `n`, highest first.
pub(crate) fn bits_from_top(n: &Natural) -> impl Iterator<Item = bool> {
    (0..n.significant_bits()).rev().map(|bit| n.get_bit(bit))
}
