//! Small primes and the Baillie–PSW test.

use itertools::Either;
use malachite::base::num::basic::traits::One;
use malachite::base::num::factorization::traits::IsSquare;
use malachite::{Integer, Natural};

use super::modulus::Modulus;
use super::montgomery::{WordModulus, with_modulus};
use crate::budget::{Budget, Limit};
use crate::ring::unhurried;
use crate::word::{jacobi_of_word, low_word, word_inverse, word_remainder};

/// Trial division finds every prime below this.
pub(crate) const TRIAL_BOUND: u64 = 1 << 11;

/// The primes below `bound`.
pub(crate) fn primes_below(bound: u64) -> impl Iterator<Item = u64> {
    let mut composite = vec![false; (bound / 2) as usize];
    for p in (3..).step_by(2).take_while(|p| p * p < bound as usize) {
        if !composite[p / 2] {
            composite[p * p / 2..].iter_mut().step_by(p).for_each(|mark| *mark = true);
        }
    }
    let odd = composite.into_iter().zip((1..).step_by(2)).skip(1).filter(|(composite, _)| !composite);
    (bound > 2).then_some(2).into_iter().chain(odd.map(|(_, p)| p))
}

/// The primes from `start` upwards.
pub(crate) fn primes_from(start: u64) -> impl Iterator<Item = u64> {
    (start..).filter(|&n| is_word_prime(n))
}

/// An odd prime, prepared so that one multiplication tests a word for divisibility.
#[derive(Clone, Copy)]
pub(super) struct Divisor {
    prime: u64,
    inverse: u64,
    greatest_quotient: u64,
}

impl Divisor {
    pub(super) const fn new(prime: u64) -> Self {
        Self { prime, inverse: word_inverse(prime), greatest_quotient: u64::MAX / prime }
    }

    #[inline]
    pub(super) fn quotient(&self, n: u64) -> Option<u64> {
        Some(n.wrapping_mul(self.inverse)).filter(|&quotient| quotient <= self.greatest_quotient)
    }
}

/// The odd primes below [`TRIAL_BOUND`].
static DIVISORS: [Divisor; 308] = {
    let mut divisors = [Divisor::new(1); 308];
    let (mut count, mut n) = (0, 3);
    while n < TRIAL_BOUND {
        let mut d = 3;
        while d * d <= n && n % d != 0 {
            d += 2;
        }
        if d * d > n {
            divisors[count] = Divisor::new(n);
            count += 1;
        }
        n += 2;
    }
    assert!(count == divisors.len());
    divisors
};

/// The product of this many of [`DIVISORS`] fits in a word.
const GROUP: usize = 5;

/// Trial division of a word: yields its primes below [`TRIAL_BOUND`], in order, and takes them out.
pub(super) struct TrialDivision {
    /// At the end it has no prime below the bound.
    pub rest: u64,
    untried: &'static [Divisor],
}

impl TrialDivision {
    /// For an n that is not 0.
    pub(super) fn new(n: u64) -> Self {
        Self { rest: n, untried: &DIVISORS }
    }
}

impl Iterator for TrialDivision {
    type Item = u64;

    fn next(&mut self) -> Option<u64> {
        if self.rest.is_multiple_of(2) {
            self.rest >>= self.rest.trailing_zeros();
            return Some(2);
        }
        while let Some(first) = self.untried.first()
            && first.prime * first.prime <= self.rest
        {
            let divides = |divisor: &Divisor| divisor.quotient(self.rest).is_some();
            // A run of fixed length is unrolled, to one multiplication and one branch for each prime.
            let (found, tried) = match self.untried.first_chunk::<12>() {
                Some(run) => (run.iter().position(divides), run.len()),
                None => (self.untried.iter().position(divides), self.untried.len()),
            };
            let Some(index) = found else {
                self.untried = &self.untried[tried..];
                continue;
            };
            let divisor = &self.untried[index];
            self.untried = &self.untried[index + 1..];
            while let Some(quotient) = divisor.quotient(self.rest) {
                self.rest = quotient;
            }
            return Some(divisor.prime);
        }
        (2..TRIAL_BOUND).contains(&self.rest).then(|| std::mem::replace(&mut self.rest, 1))
    }
}

/// A word that has the same primes of `group` as `n`: the remainder of Hensel's division by their product.
///
/// For an n of k words, n + remainder·2^(64k) is a multiple of the product.
fn stand_in(n: &Natural, group: &[Divisor]) -> u64 {
    let (product, inverse) = group
        .iter()
        .fold((1, 1u64), |(product, inverse), d| (product * d.prime, inverse.wrapping_mul(d.inverse)));
    if n.limb_count() > 32 {
        return word_remainder(n, product);
    }
    n.as_limbs_asc().iter().fold(0, |carry, limb| {
        let (difference, borrow) = limb.overflowing_sub(carry);
        difference.wrapping_mul(inverse).carrying_mul(product, 0).1 + u64::from(borrow)
    })
}

/// The primes below [`TRIAL_BOUND`] that divide `n`, in order.
pub(crate) fn small_prime_divisors(n: &Natural) -> impl Iterator<Item = u64> {
    if let &[word] = n.as_limbs_asc() {
        return Either::Left(TrialDivision::new(word));
    }
    let odd = DIVISORS.chunks(GROUP).flat_map(move |group| {
        let word = stand_in(n, group);
        group.iter().filter(move |divisor| divisor.quotient(word).is_some()).map(|divisor| divisor.prime)
    });
    Either::Right(low_word(n).is_multiple_of(2).then_some(2).into_iter().chain(odd))
}

/// Whether `n` passes the Baillie–PSW test, which no known composite does and none below 2⁶⁴ can.
///
/// # Errors
/// The limit that was reached.
///
/// # Cost
/// About four modular powers.
///
/// ```
/// use conica::{Budget, Integer, arithmetic::is_prime};
///
/// assert_eq!(is_prime(&Integer::from(1_000_003), &Budget::default()), Ok(true));
/// assert_eq!(is_prime(&Integer::from(561), &Budget::default()), Ok(false));
/// ```
pub fn is_prime(n: &Integer, budget: &Budget) -> Result<bool, Limit> {
    if *n < 2 {
        return Ok(false);
    }
    match small_prime_divisors(n.unsigned_abs_ref()).next() {
        Some(prime) => Ok(*n == prime),
        None => is_rough_prime(n.unsigned_abs_ref(), budget),
    }
}

/// [`is_prime`] for a word, where it is a proof.
pub(crate) fn is_word_prime(n: u64) -> bool {
    n > 1 && TrialDivision::new(n).next().map_or_else(|| is_rough_word_prime(n), |prime| prime == n)
}

/// [`is_prime`] for an n > 1 with no prime factor below [`TRIAL_BOUND`].
pub(super) fn is_rough_prime(n: &Natural, budget: &Budget) -> Result<bool, Limit> {
    Ok(*n < TRIAL_BOUND * TRIAL_BOUND || with_modulus!(n, |ring| passes_baillie_psw(ring, budget))?)
}

pub(super) fn is_rough_word_prime(n: u64) -> bool {
    n < TRIAL_BOUND * TRIAL_BOUND || unhurried(|budget| passes_baillie_psw(&WordModulus::new(n), budget))
}

fn passes_baillie_psw<M: Modulus>(ring: &M, budget: &Budget) -> Result<bool, Limit> {
    Ok(passes_base_two(ring, budget)? && passes_lucas(ring, budget)?)
}

/// The least k ≥ 3 whose image has Jacobi symbol −1 over the odd `n`. A square has none.
pub(super) fn first_non_residue(n: &Natural, image: impl Fn(u64) -> u64) -> Option<u64> {
    // Few other numbers get as far as the test for a square.
    let mut candidates = (3..).take_while(|&k| k != 16 || !n.is_square());
    candidates.find(|&k| jacobi_of_word(image(k), n) == -1)
}

/// (s, d) with `even` = 2ˢ·d and d odd.
pub(crate) fn split_twos(even: Natural) -> (u64, Natural) {
    let twos = even.trailing_zeros().unwrap_or(0);
    (twos, even >> twos)
}

fn passes_base_two<M: Modulus>(ring: &M, budget: &Budget) -> Result<bool, Limit> {
    let (twos, odd) = split_twos(ring.n() - Natural::ONE);
    let minus_one = ring.sub(&ring.zero(), &ring.one());
    let x = ring.pow(&ring.add(&ring.one(), &ring.one()), &odd, budget)?;
    Ok(x == ring.one() || reaches(ring, x, twos, minus_one, |x| ring.square(x), budget)?)
}

/// Whether one of the first `count` iterates of `step` from `x` is `target`.
fn reaches<M: Modulus>(
    ring: &M,
    mut x: M::Element,
    count: u64,
    target: M::Element,
    step: impl Fn(&M::Element) -> M::Element,
    budget: &Budget,
) -> Result<bool, Limit> {
    for i in 0..count {
        if x == target {
            return Ok(true);
        }
        x = step(&x);
        ring.pace(i, budget)?;
    }
    Ok(false)
}

/// The extra strong Lucas test, with Q = 1 and the least P for which P² − 4 is a non-residue.
fn passes_lucas<M: Modulus>(ring: &M, budget: &Budget) -> Result<bool, Limit> {
    let Some(p) = first_non_residue(ring.n(), |p| p * p - 4) else { return Ok(false) };
    let (p, two) = (ring.word(p), ring.add(&ring.one(), &ring.one()));
    let double = |v: &M::Element| ring.sub(&ring.square(v), &two);
    let (twos, odd) = split_twos(ring.n() + Natural::ONE);
    let [v, next] = ring.lucas(&p, &odd, budget)?;
    // (P² − 4)·U(k) = 2·V(k + 1) − P·V(k).
    let u_vanishes = ring.add(&next, &next) == ring.mul(&p, &v);
    if u_vanishes && (v == two || ring.add(&v, &two) == ring.zero()) {
        return Ok(true);
    }
    reaches(ring, v, twos - 1, ring.zero(), double, budget)
}
