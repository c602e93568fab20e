//! What a caller may choose about the search for integer points.

use malachite::Integer;

use crate::error::Error;
use crate::ring::Ring;

/// The greatest [`IntegralSearch::max_points`].
pub(crate) const MOST_POINTS: u64 = 1_000_000;
/// The greatest [`IntegralSearch::max_digits`].
pub(crate) const MOST_DIGITS: u64 = 10_000_000;

/// The options of [`Conic::integral_points`](crate::Conic::integral_points). Start from the default and change
/// what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct IntegralSearch {
    /// Of infinitely many points, list those with coordinates up to this in size. By default it is a power of
    /// ten that shows how the families begin.
    pub bound: Option<Integer>,
    /// The most points that are listed, and the most families. The default is 100,000, and the limit 10⁶.
    pub max_points: u64,
    /// The most digits in a coefficient of a recurrence. The default is 100,000, and the limit 10⁷.
    pub max_digits: u64,
    /// On a curve of genus one, use no bound on the rank that rests on a hypothesis. That may take longer, or leave
    /// the list unproved.
    pub unconditional: bool,
}

impl Default for IntegralSearch {
    fn default() -> Self {
        Self { bound: None, max_points: 100_000, max_digits: 100_000, unconditional: false }
    }
}

impl IntegralSearch {
    pub(super) fn check(&self) -> Result<(), Error> {
        if self.bound.as_ref().is_some_and(Ring::is_negative) {
            Err(Error::invalid("the bound cannot be negative"))
        } else if !(1..=MOST_POINTS).contains(&self.max_points) {
            Err(Error::invalid(format!("the limit on points is from 1 to {MOST_POINTS}")))
        } else if !(1..=MOST_DIGITS).contains(&self.max_digits) {
            Err(Error::invalid(format!("the limit on digits is from 1 to {MOST_DIGITS}")))
        } else {
            Ok(())
        }
    }
}
