//! Integer factoring, cheapest step first, so that a caller can stop as soon as it knows enough.

use malachite::base::num::arithmetic::traits::{CheckedRoot, DivExact, Gcd};
use malachite::base::num::factorization::traits::RemovePowerAssign;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};
use smallvec::{SmallVec, smallvec};

use super::ecm::{ecm, effort};
use super::modulus::Modulus;
use super::montgomery::{WordModulus, with_modulus};
use super::prime::{
    TRIAL_BOUND, TrialDivision, is_rough_prime, is_rough_word_prime, primes_below, small_prime_divisors,
};
use super::rho::rho;
use super::sieve::quadratic_sieve;
use crate::budget::{Budget, Limit};
use crate::ring::unhurried;
use crate::word::{low_word, word_sqrt};

/// The distinct primes of a word, in rising order; none for 0. The search for large ones begins only when the
/// small ones have been taken, and lasts some microseconds.
pub(crate) fn word_primes(n: u64) -> impl Iterator<Item = u64> {
    let (mut trial, mut large) = (TrialDivision::new(n.max(1)), RoughPrimes::new());
    std::iter::from_fn(move || {
        trial.next().or_else(|| {
            if trial.rest > 1 {
                large = rough_primes(std::mem::replace(&mut trial.rest, 1));
            }
            large.pop()
        })
    })
}

/// A word has at most five primes above [`TRIAL_BOUND`].
type RoughPrimes = SmallVec<[u64; 5]>;

/// The distinct primes, in falling order, of a word above 1 that has no small one.
fn rough_primes(n: u64) -> RoughPrimes {
    let mut primes = RoughPrimes::new();
    let mut waiting: SmallVec<[(u64, u64); 5]> = smallvec![(n, 0)];
    while let Some((n, attempts)) = waiting.pop() {
        if is_rough_word_prime(n) {
            primes.push(n);
        } else if let Some(root) = word_sqrt(n) {
            // A curve would find p² whole. It does split the other powers.
            waiting.push((root, attempts));
        } else {
            let ring = WordModulus::new(n);
            let split = |count| Some((low_word(&unhurried(|budget| attempt(&ring, count, budget))?), count));
            let (factor, count) = (attempts..).find_map(split).expect("the attempts have no end");
            waiting.extend([(factor, count), (n / factor, count)]);
        }
    }
    primes.sort_unstable_by(|a, b| b.cmp(a));
    primes.dedup();
    primes
}

/// What has been done to a piece, in the order in which pieces are taken up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    New,
    Refused,
    Composite,
    /// The quadratic sieve has given up on it, and would do so again.
    Sieved,
}

/// A divisor above 1 with no small prime, prime to all other pieces.
struct Piece {
    n: Natural,
    stage: Stage,
    /// How many attempts have been made on it or on a multiple.
    attempts: u64,
}

/// Calls `visit` on pairwise coprime numbers that together hold every prime of `n`.
///
/// `visit(p, true)` is given a prime. A large divisor is first offered untested as `visit(m, false)`,
/// and is taken no further if that returns true. Common factors with `hints` and with the budget's
/// factors are used before any search.
pub(crate) fn each_prime<E: From<Limit>>(
    n: &Integer,
    hints: &[&Integer],
    budget: &Budget,
    mut visit: impl FnMut(&Integer, bool) -> Result<bool, E>,
) -> Result<(), E> {
    let mut rest = n.unsigned_abs_ref().clone();
    if rest.limb_count() <= 1 {
        return word_primes(low_word(&rest)).try_for_each(|prime| visit(&prime.into(), true).map(drop));
    }
    for prime in small_prime_divisors(n.unsigned_abs_ref()) {
        visit(&Integer::from(prime), true)?;
        rest.remove_power_assign(Natural::from(prime));
    }
    let mut parts = Vec::from_iter((rest != 1u32).then(|| rest.clone()));
    if rest.limb_count() > 1 {
        for hint in hints.iter().copied().chain(budget.factors()) {
            budget.check()?;
            parts = parts.into_iter().flat_map(|part| separate(part, hint.unsigned_abs_ref())).collect();
        }
    }
    let mut pieces: Vec<Piece> =
        parts.into_iter().map(|n| Piece { n, stage: Stage::New, attempts: 0 }).collect();
    while let Some(next) =
        (0..pieces.len()).min_by_key(|&i| (pieces[i].stage, pieces[i].attempts, &pieces[i].n))
    {
        let Piece { n, stage, mut attempts } = pieces.swap_remove(next);
        let out_of_time =
            |limit| if limit == Limit::Interrupted { limit } else { Limit::Factoring(Integer::from(&n)) };
        let (parts, stage) = match stage {
            _ if n.limb_count() == 1 => {
                for prime in rough_primes(low_word(&n)).into_iter().rev() {
                    visit(&prime.into(), true)?;
                }
                continue;
            }
            Stage::New => {
                if visit(&Integer::from(&n), false)? {
                    continue;
                }
                (vec![n], Stage::Refused)
            }
            Stage::Refused => {
                if is_rough_prime(&n, budget)? {
                    visit(&Integer::from(n), true)?;
                    continue;
                }
                match perfect_root(&n, budget)? {
                    Some(root) => (vec![root], Stage::New),
                    None => (vec![n], Stage::Composite),
                }
            }
            Stage::Composite if !budget.may_split() => {
                return Err(Limit::Factoring(n.into()).into());
            }
            Stage::Composite if is_due_for_sieve(n.significant_bits(), attempts) => {
                match quadratic_sieve(&n, budget).map_err(out_of_time)? {
                    Some(factor) => (separate(n, &factor), Stage::New),
                    None => (vec![n], Stage::Sieved),
                }
            }
            Stage::Composite | Stage::Sieved => {
                budget.check().map_err(out_of_time)?;
                let found = with_modulus!(&n, |ring| attempt(ring, attempts, budget)).map_err(out_of_time)?;
                attempts += 1;
                match found {
                    Some(factor) => (separate(n, &factor), Stage::New),
                    None => (vec![n], stage),
                }
            }
        };
        pieces.extend(parts.into_iter().map(|n| Piece { n, stage, attempts }));
    }
    Ok(())
}

/// Pairwise coprime numbers above 1 whose powers give both `n` and its gcd with `other`.
fn separate(n: Natural, other: &Natural) -> Vec<Natural> {
    let common = (&n).gcd(other);
    if common == 1u32 || common == n {
        return vec![n];
    }
    let (mut base, mut waiting) = (Vec::<Natural>::new(), vec![n.div_exact(&common), common]);
    while let Some(mut a) = waiting.pop() {
        match base.iter().map(|b| b.gcd(&a)).enumerate().find(|(_, gcd)| *gcd != 1u32) {
            Some((index, gcd)) => {
                let mut b = base.swap_remove(index);
                a.remove_power_assign(&gcd);
                b.remove_power_assign(&gcd);
                waiting.extend([a, b, gcd].into_iter().filter(|part| *part != 1u32));
            }
            None => base.push(a),
        }
    }
    base
}

/// The root of an `n` with no small prime, if it is a perfect power.
fn perfect_root(n: &Natural, budget: &Budget) -> Result<Option<Natural>, Limit> {
    for exponent in primes_below(n.significant_bits() / u64::from(TRIAL_BOUND.ilog2()) + 1) {
        if let Some(root) = n.checked_root(exponent) {
            return Ok(Some(root));
        }
        budget.check()?;
    }
    Ok(None)
}

/// Below this many bits rho alone is quickest.
const RHO_BITS: u64 = 40;

/// Above this many bits the sieve would take days.
const MAX_SIEVE_BITS: u64 = 330;

/// Whether, after so many attempts, more curves would cost too much beside the quadratic sieve.
fn is_due_for_sieve(bits: u64, attempts: u64) -> bool {
    // A curve pays while its chance, times the sieve's cost, is above its own cost. The curves' cost grows e-fold
    // for every five or six bits of a factor, and each bit has a chance near 1/35, so they get a sixth as long.
    // The sieve's time doubles every 10.5 bits, and a curve's grows with the square of the words.
    let doublings = (bits as f64 - 160.0) / 10.5;
    let fair_effort = 500.0 + 150_000.0 * doublings.exp2() / bits.div_ceil(64).pow(2) as f64;
    bits <= MAX_SIEVE_BITS && attempts > 0 && effort(attempts - 1) as f64 >= fair_effort
}

/// Attempt number `count` to split a composite that is not a perfect power.
fn attempt<M: Modulus>(ring: &M, count: u64, budget: &Budget) -> Result<Option<Natural>, Limit> {
    let bits = ring.n().significant_bits();
    if bits <= RHO_BITS {
        return rho(ring, count + 1, 1 << 14, budget);
    }
    if count == 0 {
        return rho(ring, 1, 128, budget);
    }
    ecm(ring, count - 1, budget)
}

#[cfg(test)]
mod tests {
    use malachite::base::num::arithmetic::traits::Pow;

    use super::*;

    #[test]
    fn powers_of_the_least_rough_prime_are_seen() {
        let (p, budget) = (Natural::from(2053u32), Budget::unlimited());
        for exponent in [2, 3, 5, 97] {
            assert_eq!(perfect_root(&(&p).pow(exponent), &budget), Ok(Some(p.clone())));
        }
        assert_eq!(perfect_root(&(p.pow(6) * Natural::from(2063u32)), &budget), Ok(None));
    }

    #[test]
    fn the_primes_of_words_of_every_shape() {
        use malachite::base::num::factorization::traits::Factor;
        let mut dice = crate::word::Dice::default();
        let random = (0..640).map(|i| dice.below(u64::MAX) >> (i % 64) | 1);
        let powers = [2053u64.pow(5), 2053u64.pow(3) * 2063u64.pow(2), 2_642_239u64.pow(3), 65_521u64.pow(4)];
        let edges = [1, 2, 1 << 63, 2039 * 2039, 2039 * 2053, 2053 * 2063, 4_294_967_291u64.pow(2), u64::MAX];
        for n in random.chain(powers).chain(edges) {
            let mut expected = Vec::from_iter(n.factor().into_iter().map(|(prime, _)| prime));
            expected.sort_unstable();
            assert_eq!(Vec::from_iter(word_primes(n)), expected, "{n}");
        }
    }

    #[test]
    fn a_common_factor_separates_into_coprime_parts() {
        let mut parts = separate(Natural::from(3u32 * 3 * 5 * 7), &Natural::from(3u32 * 5 * 11));
        parts.sort();
        assert_eq!(parts, [3u32, 5, 7]);
    }
}
