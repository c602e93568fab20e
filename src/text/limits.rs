//! The sizes past which text is refused.

/// The longest problem, in bytes.
pub(crate) const MAX_LENGTH: usize = 1 << 20;
/// The most digits in a number, typed or computed.
pub(super) const MAX_DIGITS: usize = 100_000;
pub(super) const MAX_BITS: u64 = MAX_DIGITS as u64 * 3322 / 1000 + 64;
pub(super) const MAX_EXPONENT: u64 = 1_000_000;
/// The highest total degree, counting the parameter.
pub(super) const MAX_DEGREE: usize = 1000;
pub(super) const MAX_NESTING: usize = 200;
pub(super) const MAX_VARIABLES: usize = 64;
/// The most characters in a name, beside its index.
pub(super) const MAX_NAME: usize = 64;
/// The most distinct denominators with an unknown in them.
pub(super) const MAX_DIVISORS: usize = 256;
/// The most words of memory in one expanded polynomial.
pub(super) const MAX_WORDS: u64 = 1 << 20;
/// The most words of memory in all that is held at once.
pub(crate) const MAX_HELD: u64 = 1 << 22;
/// The most words handled in expanding one problem.
pub(super) const MAX_WORK: u64 = 1 << 24;
/// The most words in a polynomial in t whose gcd with another is taken, which cannot be interrupted.
pub(super) const MAX_GCD_WORDS: u64 = 1 << 15;
