//! Doubles with an exponent of their own.

use malachite::Integer;

use crate::ring::Ring;

/// A real number of any magnitude: mantissa·2^exponent.
#[derive(Clone, Copy)]
pub(crate) struct Wide {
    pub(super) mantissa: f64,
    pub(super) exponent: i64,
}

impl Wide {
    pub(super) const ZERO: Self = Self { mantissa: 0.0, exponent: i64::MIN / 4 };

    /// With a mantissa from 1/2 to 1 in size.
    #[inline]
    pub(crate) fn of(n: &Integer) -> Self {
        let limbs = n.unsigned_abs_ref().as_limbs_asc();
        let Some(&top) = limbs.last() else { return Self::ZERO };
        let next = if limbs.len() > 1 { limbs[limbs.len() - 2] } else { 0 };
        let spare = top.leading_zeros();
        let head = (top << spare) | (next >> 1 >> (63 - spare));
        let size = (head >> 1) as i64 as f64 * power_of_two(-63);
        Self {
            mantissa: if n.is_negative() { -size } else { size },
            exponent: 64 * limbs.len() as i64 - i64::from(spare),
        }
    }

    /// The product, whose mantissa is not scaled back.
    pub(super) fn times(self, other: Self) -> Self {
        Self { mantissa: self.mantissa * other.mantissa, exponent: self.exponent + other.exponent }
    }

    /// log |self|.
    pub(crate) fn ln(self) -> f64 {
        self.mantissa.abs().ln() + self.exponent as f64 * std::f64::consts::LN_2
    }

    /// 1/√|self|.
    pub(crate) fn inverse_root(self) -> Self {
        let odd = self.exponent.rem_euclid(2);
        Self {
            mantissa: (self.mantissa.abs() * power_of_two(odd)).sqrt().recip(),
            exponent: (odd - self.exponent) / 2,
        }
    }
}

/// 2^`exponent`, saturating well inside the range of a double.
#[inline]
pub(super) fn power_of_two(exponent: i64) -> f64 {
    if exponent < -500 { 0.0 } else { f64::from_bits(((exponent.min(500) + 1023) as u64) << 52) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_numbers_pass_the_range_of_a_double() {
        let wide = Wide::of(&Integer::from(-10).power(4001));
        assert!((wide.ln() / 10f64.ln() - 4001.0).abs() < 1e-9 && wide.mantissa < 0.0);
        assert!((wide.inverse_root().ln() / 10f64.ln() + 2000.5).abs() < 1e-9);
    }
}
