//! Arithmetic shared by every exact type in the crate.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::LazyLock;

use malachite::Integer;

use crate::budget::{Budget, Limit};

/// An ordered ring of characteristic 0 with greatest common divisors.
///
/// Integers, polynomials and their fractions implement it. Each of these types has operators on values and
/// references. In generic code the operators take their left operand by value, and [`plus`](Ring::plus),
/// [`minus`](Ring::minus) and [`times`](Ring::times) borrow both.
pub trait Ring:
    Sealed
    + Clone
    + Eq
    + Hash
    + Debug
    + Send
    + Sync
    + 'static
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
{
    /// The image of an integer.
    fn integer(n: impl Into<Integer>) -> Self;

    /// Whether this is 0.
    fn is_zero(&self) -> bool;

    /// Whether this is 1.
    fn is_one(&self) -> bool;

    /// Whether this is below 0. A polynomial has the sign of its leading coefficient.
    fn is_negative(&self) -> bool;

    /// `self + other`.
    fn plus(&self, other: &Self) -> Self;

    /// `self - other`.
    fn minus(&self, other: &Self) -> Self;

    /// `self * other`.
    fn times(&self, other: &Self) -> Self;

    /// The quotient, if `divisor` is nonzero and divides `self`.
    fn checked_div(&self, divisor: &Self) -> Option<Self>;

    /// The greatest common divisor, never negative.
    ///
    /// Where rational constants are units it still includes their common factor, so that dividing by
    /// it leaves coprime integer coefficients: gcd(t/2, 3t²) = t/2.
    fn gcd(&self, other: &Self) -> Self;

    /// The value, if this is an [`Integer`] below 2⁶³ in size. Generic code then computes in machine words.
    #[doc(hidden)]
    #[inline]
    fn as_word(&self) -> Option<i64> {
        None
    }

    /// [`Ring::plus`] for operands that may be too large for the budget.
    #[doc(hidden)]
    fn plus_within(self, other: Self, _: &Budget) -> Result<Self, Limit> {
        Ok(self + other)
    }

    /// [`Ring::times`] for operands that may be too large for the budget.
    #[doc(hidden)]
    fn times_within(&self, other: &Self, _: &Budget) -> Result<Self, Limit> {
        Ok(self.times(other))
    }

    /// [`Ring::checked_div`] for operands that may be too large for the budget.
    #[doc(hidden)]
    fn checked_div_within(&self, divisor: &Self, _: &Budget) -> Result<Option<Self>, Limit> {
        Ok(self.checked_div(divisor))
    }

    /// [`Ring::gcd`] for operands that may be too large for the budget.
    #[doc(hidden)]
    fn gcd_within(&self, other: &Self, _: &Budget) -> Result<Self, Limit> {
        Ok(self.gcd(other))
    }

    /// [`Ring::over`] for operands that may be too large for the budget.
    #[doc(hidden)]
    fn over_within(&self, divisor: &Self, budget: &Budget) -> Result<Self, Limit> {
        if divisor.is_one() {
            return Ok(self.clone());
        }
        self.checked_div_within(divisor, budget)?.ok_or(Limit::Fault("a known divisor divides"))
    }

    /// The quotient by a known divisor.
    ///
    /// # Panics
    /// If `divisor` does not divide `self`.
    fn over(&self, divisor: &Self) -> Self {
        if divisor.is_one() {
            return self.clone();
        }
        self.checked_div(divisor).expect("the division is exact")
    }

    /// 0.
    fn zero() -> Self {
        Self::integer(0)
    }

    /// 1.
    fn one() -> Self {
        Self::integer(1)
    }

    /// `self * k`.
    fn scaled(&self, k: i64) -> Self {
        self.times(&Self::integer(k))
    }

    /// `self * self`.
    fn squared(&self) -> Self {
        self.times(self)
    }

    /// `self` to a power.
    fn power(&self, exponent: u64) -> Self {
        match exponent {
            0 => Self::one(),
            1 => self.clone(),
            _ if exponent.is_multiple_of(2) => self.power(exponent / 2).squared(),
            _ => self.power(exponent - 1) * self,
        }
    }

    /// [`Ring::power`] for a result that may be too large for the budget.
    #[doc(hidden)]
    fn power_within(&self, exponent: u64, budget: &Budget) -> Result<Self, Limit> {
        if exponent < 2 {
            return Ok(self.power(exponent));
        }
        let half = self.power_within(exponent / 2, budget)?;
        let square = half.times_within(&half, budget)?;
        if exponent.is_multiple_of(2) { Ok(square) } else { square.times_within(self, budget) }
    }

    /// The absolute value.
    fn magnitude(&self) -> Self {
        if self.is_negative() { -self.clone() } else { self.clone() }
    }
}

/// Keeps the crate's traits closed, so that they can gain methods.
pub trait Sealed {}

/// The gcd of all the items.
pub(crate) fn content<'a, R: Ring>(items: impl IntoIterator<Item = &'a R>) -> R {
    let mut gcd = R::zero();
    for item in items {
        if gcd.as_word() == Some(1) {
            break;
        }
        gcd = gcd.gcd(item);
    }
    gcd
}

/// [`content`] for items that may be too large for the budget.
pub(crate) fn content_within<'a, R: Ring>(
    items: impl IntoIterator<Item = &'a R>,
    budget: &Budget,
) -> Result<R, Limit> {
    let mut items = items.into_iter();
    let mut gcd = items.next().map_or_else(R::zero, R::magnitude);
    while gcd.as_word() != Some(1)
        && let Some(item) = items.next()
    {
        gcd = gcd.gcd_within(item, budget)?;
    }
    Ok(gcd)
}

/// The result of a computation that can fail only by running out of time, given all the time it needs.
pub(crate) fn unhurried<T>(compute: impl FnOnce(&Budget) -> Result<T, Limit>) -> T {
    static UNLIMITED: LazyLock<Budget> = LazyLock::new(Budget::unlimited);
    compute(&UNLIMITED).unwrap_or_else(|fault| panic!("{fault}"))
}

pub(crate) fn product<'a, R: Ring>(items: impl IntoIterator<Item = &'a R>) -> R {
    items.into_iter().fold(R::one(), |product, item| product * item)
}

pub(crate) fn lcm<R: Ring>(a: &R, b: &R) -> R {
    a.over(&a.gcd(b)) * b
}
