//! Decimal digits that are all correct.

use std::fmt;

use malachite::Integer;

use super::ball::Ball;
use crate::field::fraction::Fraction;
use crate::ring::Ring;

/// A real number, correctly rounded to some places after the point. It prints with all of them, as `0.0510`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decimal {
    /// The digits, without the point.
    pub digits: Integer,
    /// How many of them follow the point. There is at least one.
    pub places: u32,
}

impl Decimal {
    /// The rounded number, exactly.
    pub fn to_fraction(&self) -> Fraction<Integer> {
        Fraction::ratio(&self.digits, &Integer::from(10).power(self.places.into()))
    }
}

impl Ball {
    /// The number rounded to `count` significant digits, or to one place if that is more, provided that all of the
    /// ball rounds alike.
    pub(crate) fn decimal(&self, count: u32) -> Option<Decimal> {
        if !self.is_nonzero() {
            return None;
        }
        let too_long = Integer::from(10).power(count.into());
        // These places are too many if anything, and the first number of them that leaves few enough digits is right.
        let most = f64::from(count) - 1.0 - (self.ln_f64() / std::f64::consts::LN_10 - 0.01).floor();
        for places in (1..=most.max(1.0) as u32).rev() {
            let precision = self.precision() + 4 * u64::from(count);
            let scaled = self.abs() * Self::integer(10, precision).power(places.into());
            let [low, high] = (((scaled << 1) + 1) >> 1).floors()?;
            if low < too_long || places == 1 {
                let digits = if self.is_negative() { -&low } else { low.clone() };
                return (low == high).then_some(Decimal { digits, places });
            }
        }
        None
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sign = if self.digits.is_negative() { "-" } else { "" };
        let (digits, places) = (self.digits.magnitude().to_string(), self.places as usize);
        let padded = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, part) = padded.split_at(padded.len() - places);
        write!(f, "{sign}{whole}.{part}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_digits_that_are_certain_are_given() {
        let shown = |n: i64, d: i64, count| Some((Ball::integer(n, 40) / d).decimal(count)?.to_string());
        assert_eq!(shown(-2, 3000, 4).unwrap(), "-0.0006667");
        assert_eq!(shown(99996, 10000, 4).unwrap(), "10.00");
        assert_eq!(shown(99994, 10000, 4).unwrap(), "9.999");
        assert_eq!(shown(123456, 7, 3).unwrap(), "17636.6");
        assert_eq!(shown(1, 3, 20), None);
    }
}
