//! The integer at the centre of a ball. Heights need a little more than one word, so up to two are held in place.

use std::borrow::Cow;
use std::ops::Neg;

use malachite::Integer;
use malachite::base::num::arithmetic::traits::{FloorSqrt, Square, XMulYToZZ};
use malachite::base::num::conversion::traits::WrappingFrom;
use malachite::base::num::logic::traits::SignificantBits;

use super::magnitude::power_of_two;
use crate::ring::Ring;

/// A number is short exactly if it has at most this many bits. The sum of two then fits an `i128`.
const SHORT_BITS: u64 = 126;
/// Products, quotients and roots of up to this many bits are taken in two words.
const SHORT_RESULT: u64 = 120;

#[derive(Clone, Debug)]
pub(super) enum Mantissa {
    Short(i128),
    Long(Integer),
}

use Mantissa::{Long, Short};

fn length(n: u128) -> u64 {
    (u128::BITS - n.leading_zeros()).into()
}

fn signed(size: u128, is_negative: bool) -> Mantissa {
    Short(if is_negative { -size.cast_signed() } else { size.cast_signed() })
}

impl From<Integer> for Mantissa {
    fn from(n: Integer) -> Self {
        if n.significant_bits() <= SHORT_BITS { Short(i128::wrapping_from(&n)) } else { Long(n) }
    }
}

impl Neg for Mantissa {
    type Output = Self;

    fn neg(self) -> Self {
        match self {
            Short(n) => Short(-n),
            Long(n) => Long(-n),
        }
    }
}

impl Mantissa {
    pub(super) fn integer(&self) -> Cow<'_, Integer> {
        match self {
            Short(n) => Cow::Owned((*n).into()),
            Long(n) => Cow::Borrowed(n),
        }
    }

    fn into_integer(self) -> Integer {
        match self {
            Short(n) => n.into(),
            Long(n) => n,
        }
    }

    #[inline]
    pub(super) fn bits(&self) -> u64 {
        match self {
            Short(n) => length(n.unsigned_abs()),
            Long(n) => n.significant_bits(),
        }
    }

    #[inline]
    pub(super) fn is_zero(&self) -> bool {
        matches!(self, Short(0))
    }

    #[inline]
    pub(super) fn is_negative(&self) -> bool {
        match self {
            Short(n) => *n < 0,
            Long(n) => n.is_negative(),
        }
    }

    /// (s, e) with 1 ≤ s ≤ 2 and |n| = s·2^e, to a relative error of two roundings. For zero, s is 0.
    #[inline]
    pub(super) fn leading(&self) -> (f64, i64) {
        let (top, below) = match self {
            Short(0) => return (0.0, 0),
            Short(n) => (n.unsigned_abs(), 0),
            Long(n) => {
                let limbs = n.unsigned_abs_ref().as_limbs_asc();
                let below = limbs.len() - 2;
                (u128::from(limbs[below + 1]) << 64 | u128::from(limbs[below]), 64 * below as i64)
            }
        };
        let spare = top.leading_zeros();
        ((top << spare >> 65) as i64 as f64 * power_of_two(-62), below + 127 - i64::from(spare))
    }

    /// n·2^`bits`.
    #[inline]
    pub(super) fn shifted(&self, bits: u64) -> Self {
        match self {
            Short(0) => Short(0),
            Short(n) if self.bits() + bits <= SHORT_BITS => Short(n << bits),
            _ => Long(&*self.integer() << bits),
        }
    }

    /// ⌊n/2^`bits`⌋, and whether that is exact.
    #[inline]
    pub(super) fn cut(self, bits: u64) -> (Self, bool) {
        match self {
            Short(n) => (Short(n >> bits.min(127)), n == 0 || u64::from(n.trailing_zeros()) >= bits),
            Long(n) => {
                let is_exact = n.trailing_zeros().is_none_or(|zeros| zeros >= bits);
                ((n >> bits).into(), is_exact)
            }
        }
    }

    #[inline]
    pub(super) fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Short(a), Short(b)) if length((a + b).unsigned_abs()) <= SHORT_BITS => Short(a + b),
            (a, b) => (a.into_integer() + b.into_integer()).into(),
        }
    }

    /// (m, e) such that m·2^e, when cut to `precision` bits, is as the product would be and is as exact. For that, what
    /// is dropped of a short product makes m odd.
    #[inline]
    pub(super) fn times(&self, other: &Self, precision: u64) -> (Self, i64) {
        match (self, other) {
            (Short(a), Short(b)) if precision <= SHORT_RESULT => {
                let (high, low) = u128::x_mul_y_to_zz(a.unsigned_abs(), b.unsigned_abs());
                let dropped =
                    if high == 0 { length(low) } else { 128 + length(high) }.saturating_sub(SHORT_BITS);
                let size = match dropped {
                    0 => low,
                    _ => high << (128 - dropped) | low >> dropped | u128::from(low << (128 - dropped) != 0),
                };
                (signed(size, (a ^ b) < 0), dropped as i64)
            }
            (Long(a), _) if std::ptr::eq(self, other) => (Long(a.square()), 0),
            _ => ((&*self.integer() * &*other.integer()).into(), 0),
        }
    }

    /// n·2^`shift`/`divisor`, rounded towards 0.
    pub(super) fn over(&self, shift: u64, divisor: &Self) -> Self {
        match (self, divisor) {
            (Short(a), Short(b))
                if divisor.bits() <= SHORT_RESULT && self.bits() + shift <= divisor.bits() + SHORT_RESULT =>
            {
                // Long division, by as many bits at a time as the remainder has room for.
                let (divisor, mut left) = (b.unsigned_abs(), shift);
                let (mut quotient, mut rest) = (0, a.unsigned_abs());
                loop {
                    let step = left.min(rest.leading_zeros().min(127).into());
                    let digit = (rest << step) / divisor;
                    (quotient, rest, left) =
                        ((quotient << step) + digit, (rest << step) - digit * divisor, left - step);
                    if left == 0 {
                        return signed(quotient, (a ^ b) < 0);
                    }
                }
            }
            _ => ((&*self.integer() << shift) / &*divisor.integer()).into(),
        }
    }

    /// √(n·2^`shift`) to within less than 1, for a positive n.
    pub(super) fn sqrt(&self, shift: u64) -> Self {
        let total = self.bits() + shift;
        match self {
            Short(n) if total <= 2 * SHORT_RESULT => {
                // If the top 127 or 128 bits are s² + r, their root is within 1/2s below s + r/2s.
                let more = total.saturating_sub(127) / 2;
                let top = n.unsigned_abs() << (shift - 2 * more);
                let root = top.isqrt();
                signed(
                    (root << more) + ((top - root * root) << more) / (2 * root + u128::from(more == 0)),
                    false,
                )
            }
            _ => (&*self.integer() << shift).floor_sqrt().into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;
    use crate::word::Dice;

    /// Numbers of both signs around the lengths where the arithmetic changes, some of them powers of 2.
    fn samples() -> Vec<Integer> {
        let mut dice = Dice::default();
        let mut samples = vec![Integer::zero()];
        for bits in [1u64, 2, 33, 63, 64, 65, 90, 119, 120, 121, 125, 126, 127, 128, 129, 190] {
            let random =
                (0..3).fold(Integer::one(), |n, _| (n << 64u32) + Integer::from(dice.below(u64::MAX)));
            let power = Integer::one() << (bits - 1);
            for n in [random >> (193 - bits), power.scaled(2) - Integer::one(), power] {
                samples.extend([-&n, n]);
            }
        }
        samples
    }

    #[test]
    fn two_words_agree_with_integers() {
        let samples = samples();
        for (a, b) in iproduct!(&samples, &samples) {
            let [x, y] = [a, b].map(|n| Mantissa::from(n.clone()));
            assert_eq!(*x.clone().plus(y.clone()).integer(), a + b);
            for precision in [5, 72, 120, 121] {
                let (product, exponent) = x.times(&y, precision);
                let excess = (a * b).significant_bits().saturating_sub(precision);
                let (cut, is_exact) = product.cut(excess - exponent as u64);
                assert_eq!(*cut.integer(), (a * b) >> excess);
                assert_eq!(is_exact, &*cut.integer() << excess == a * b);
                let shift = (precision + y.bits()).saturating_sub(x.bits());
                assert!(b.is_zero() || *x.over(shift, &y).integer() == (a << shift) / b);
            }
        }
        for (a, shift) in iproduct!(&samples, [0, 1, 2, 7, 60, 61, 113, 114, 150, 151, 238, 239]) {
            let x = Mantissa::from(a.clone());
            assert_eq!(*x.shifted(shift).integer(), a << shift);
            let (size, exponent) = x.leading();
            assert!(*a == 0 || ((1.0..=2.0).contains(&size) && exponent as u64 + 1 == a.significant_bits()));
            if *a > 0 {
                let [below, above] =
                    [-1, 1].map(|step| (x.sqrt(shift).into_integer() + Integer::from(step)).squared());
                assert!(below < a << shift && a << shift < above, "{a} {shift}");
            }
        }
    }
}
