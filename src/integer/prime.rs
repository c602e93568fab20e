//! Small primes and the Baillie–PSW test.

use std::sync::LazyLock;

use malachite::base::num::arithmetic::traits::JacobiSymbol;
use malachite::base::num::basic::traits::One;
use malachite::base::num::factorization::traits::IsSquare;
use malachite::{Integer, Natural};

use super::modulus::{Modulus, bits_from_top, with_modulus, word_inverse};
use crate::budget::{Budget, Limit};
use crate::word::{low_word, word_remainder};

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
    (start..).filter(|&n| is_prime(&Integer::from(n), &Budget::unlimited()) == Ok(true))
}

/// An odd prime, prepared so that one multiplication tests a word for divisibility.
struct Divisor {
    prime: u64,
    inverse: u64,
    greatest_quotient: u64,
}

/// The odd primes below [`TRIAL_BOUND`], in groups whose product fits in a word.
static DIVISORS: LazyLock<Vec<(u64, Vec<Divisor>)>> = LazyLock::new(|| {
    let mut groups: Vec<(u64, Vec<Divisor>)> = Vec::new();
    for prime in primes_below(TRIAL_BOUND).skip(1) {
        let divisor = Divisor { prime, inverse: word_inverse(prime), greatest_quotient: u64::MAX / prime };
        match groups.last_mut() {
            Some((product, group)) if *product <= divisor.greatest_quotient => {
                *product *= prime;
                group.push(divisor);
            }
            _ => groups.push((prime, vec![divisor])),
        }
    }
    groups
});

/// The primes below [`TRIAL_BOUND`] that divide `n`, in order.
pub(crate) fn small_prime_divisors(n: &Natural) -> impl Iterator<Item = u64> {
    let odd = DIVISORS.iter().flat_map(move |(product, group)| {
        let word = if let [word] = n.as_limbs_asc() { *word } else { word_remainder(n, *product) };
        group.iter().filter(move |d| word.wrapping_mul(d.inverse) <= d.greatest_quotient).map(|d| d.prime)
    });
    low_word(n).is_multiple_of(2).then_some(2).into_iter().chain(odd)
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

/// [`is_prime`] for an n > 1 with no prime factor below [`TRIAL_BOUND`].
pub(crate) fn is_rough_prime(n: &Natural, budget: &Budget) -> Result<bool, Limit> {
    if *n < TRIAL_BOUND * TRIAL_BOUND {
        return Ok(true);
    }
    with_modulus!(n, |ring| Ok(passes_base_two(ring, budget)?
        && !n.is_square()
        && passes_lucas(ring, budget)?))
}

/// (s, d) with `even` = 2ˢ·d and d odd.
pub(crate) fn split_twos(even: Natural) -> (u64, Natural) {
    let twos = even.trailing_zeros().unwrap_or(0);
    (twos, even >> twos)
}

fn passes_base_two<M: Modulus>(ring: &M, budget: &Budget) -> Result<bool, Limit> {
    let (twos, odd) = split_twos(ring.n() - Natural::ONE);
    let minus_one = ring.sub(&ring.zero(), &ring.one());
    let x = ring.pow(&ring.word(2), &odd, budget)?;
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
    let is_non_residue = |p: &u64| Natural::from(p * p - 4).jacobi_symbol(ring.n()) == -1;
    let p = ring.word((3..).find(is_non_residue).expect("n is not a square"));
    let two = ring.word(2);
    let double = |v: &M::Element| ring.sub(&ring.square(v), &two);
    let (twos, odd) = split_twos(ring.n() + Natural::ONE);
    let (mut v, mut next) = (two.clone(), p.clone());
    for (i, bit) in (0..).zip(bits_from_top(&odd)) {
        let between = ring.sub(&ring.mul(&v, &next), &p);
        (v, next) = if bit { (between, double(&next)) } else { (double(&v), between) };
        ring.pace(i, budget)?;
    }
    // (P² − 4)·U(k) = 2·V(k + 1) − P·V(k).
    let u_vanishes = ring.add(&next, &next) == ring.mul(&p, &v);
    if u_vanishes && (v == two || ring.add(&v, &two) == ring.zero()) {
        return Ok(true);
    }
    reaches(ring, v, twos - 1, ring.zero(), double, budget)
}
