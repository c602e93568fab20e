//! Decimal digits that are all correct.

use std::fmt;

use malachite::Integer;

use super::ball::Ball;
use crate::ring::Ring;

/// The number digits·10^exponent, rounded to its last digit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub digits: Integer,
    pub exponent: i64,
}

impl Ball {
    /// The number rounded to `count` significant digits, if all of the ball rounds alike.
    pub(crate) fn decimal(&self, count: u32) -> Option<Decimal> {
        if !self.is_nonzero() {
            return None;
        }
        let too_long = Integer::from(10).power(count.into());
        // The first exponent is too low if anything, and the first that leaves few enough digits is right.
        let lowest = (self.ln_f64() / std::f64::consts::LN_10 - 0.01).floor() as i64 + 1 - i64::from(count);
        for exponent in lowest.. {
            let scale = Self::integer(10, self.precision()).power(exponent.unsigned_abs());
            let scaled = if exponent < 0 { self.abs() * scale } else { self.abs() / scale };
            let [low, high] = (((scaled << 1) + 1) >> 1).floors()?;
            if low < too_long {
                let digits = if self.is_negative() { -&low } else { low.clone() };
                return (low == high).then_some(Decimal { digits, exponent });
            }
        }
        None
    }
}

impl fmt::Display for Decimal {
    /// With a point and no exponent, unless that would take zeros that are not digits of the number.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sign = if self.digits.is_negative() { "-" } else { "" };
        let (digits, places) = (self.digits.magnitude().to_string(), self.exponent.unsigned_abs() as usize);
        match self.exponent {
            0 => write!(f, "{sign}{digits}"),
            1.. => write!(f, "{sign}{digits}e{places}"),
            _ => {
                let padded = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
                let (whole, part) = padded.split_at(padded.len() - places);
                write!(f, "{sign}{whole}.{part}")
            }
        }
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
        assert_eq!(shown(123456, 1, 3).unwrap(), "123e3");
        assert_eq!(shown(1, 3, 20), None);
    }
}
