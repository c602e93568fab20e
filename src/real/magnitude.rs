//! Upper bounds on sizes, of any magnitude. Every operation rounds up.

use std::ops::{Add, Mul};

/// A number that is not negative, or infinity: size·2^exponent with 1 ≤ size < 2.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Magnitude {
    exponent: i64,
    size: f64,
}

/// Exponents stay within this, so that a sum of a few never overflows.
const RANGE: i64 = 1 << 58;
/// A factor that makes up for its own rounding and for six others.
const OUTWARDS: f64 = 1.0 + 1.0 / (1u64 << 50) as f64;

/// 2^`exponent`, within the range of a double.
pub(super) fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

impl Magnitude {
    pub(super) const ZERO: Self = Self { exponent: -2 * RANGE, size: 0.0 };
    pub(super) const INFINITE: Self = Self { exponent: RANGE, size: 1.0 };

    /// At least size·2^exponent, where `size` is 0 or a normal double with up to six roundings in it.
    pub(super) fn above(size: f64, exponent: i64) -> Self {
        if size == 0.0 {
            return Self::ZERO;
        }
        let bits = (size * OUTWARDS).to_bits();
        let exponent = exponent + (bits >> 52) as i64 - 1023;
        let size = f64::from_bits(bits & ((1 << 52) - 1) | 1023 << 52);
        if exponent < RANGE { Self { exponent: exponent.max(-RANGE), size } } else { Self::INFINITE }
    }

    /// At least 2^exponent.
    pub(super) fn unit(exponent: i64) -> Self {
        Self::above(1.0, exponent)
    }

    pub(super) fn is_finite(self) -> bool {
        self.exponent < RANGE
    }

    /// An e with `self` < 2^e, if it is finite.
    pub(super) fn bits(self) -> i64 {
        self.exponent + 1
    }

    /// (m, e) with `self` = m·2^e, if it is finite.
    pub(super) fn dyadic(self) -> (i64, i64) {
        ((self.size * power_of_two(52)) as i64, self.exponent - 52)
    }

    pub(super) fn shifted(self, bits: i64) -> Self {
        if self.is_finite() { Self::above(self.size, self.exponent + bits) } else { self }
    }

    pub(super) fn sqrt(self) -> Self {
        let root = (self.size * power_of_two(self.exponent & 1)).sqrt();
        if self.is_finite() { Self::above(root, self.exponent >> 1) } else { self }
    }

    /// At least Σ `self`ⁿ = 1/(1 − `self`).
    pub(super) fn geometric_sum(self) -> Self {
        if self.exponent >= 0 {
            return Self::INFINITE;
        }
        Self::above(1.0 / (1.0 - self.size * power_of_two(self.exponent.max(-100))), 0)
    }
}

impl Add for Magnitude {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (large, small) = if self.exponent < other.exponent { (other, self) } else { (self, other) };
        if small.size == 0.0 {
            return large;
        }
        let gap = (small.exponent - large.exponent).max(-100);
        Self::above(large.size + small.size * power_of_two(gap), large.exponent)
    }
}

impl Mul for Magnitude {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if !self.is_finite() || !other.is_finite() {
            return Self::INFINITE;
        }
        Self::above(self.size * other.size, self.exponent + other.exponent)
    }
}
