//! Integer factoring, cheapest step first, so that a caller can stop as soon as it knows enough.

use malachite::base::num::arithmetic::traits::{CheckedRoot, DivExact, Gcd};
use malachite::base::num::factorization::traits::RemovePowerAssign;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

use super::ecm::{ecm, round_of};
use super::modulus::{Modulus, with_modulus};
use super::prime::{TRIAL_BOUND, is_rough_prime, primes_below, small_prime_divisors};
use super::rho::rho;
use super::sieve::{MIN_BITS, quadratic_sieve};
use crate::budget::{Budget, Limit};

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
    if rest == 0u32 {
        return Ok(());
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
            Stage::New if n.limb_count() > 1 => {
                if visit(&Integer::from(&n), false)? {
                    continue;
                }
                (vec![n], Stage::Refused)
            }
            Stage::New | Stage::Refused => {
                if is_rough_prime(&n, budget)? {
                    visit(&Integer::from(n), true)?;
                    continue;
                }
                match perfect_root(&n, budget)? {
                    Some(root) => (vec![root], Stage::New),
                    None => (vec![n], Stage::Composite),
                }
            }
            Stage::Composite if !budget.may_split() && n.limb_count() > 1 => {
                return Err(Limit::Factoring(n.into()).into());
            }
            Stage::Composite if is_due_for_sieve(n.significant_bits(), attempts) => {
                match quadratic_sieve(&n, budget).map_err(out_of_time)? {
                    Some(factor) => (separate(n, &factor), Stage::New),
                    None => (vec![n], Stage::Sieved),
                }
            }
            Stage::Composite | Stage::Sieved => {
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
        if n.limb_count() > 1 {
            budget.check()?;
        }
    }
    Ok(None)
}

/// Below this many bits rho alone is quickest.
const RHO_BITS: u64 = 44;

/// Whether, after so many attempts, more curves would cost too much beside the quadratic sieve.
fn is_due_for_sieve(bits: u64, attempts: u64) -> bool {
    // Up to each size, the first round of curves that is left out.
    const LIMITS: [(u64, usize); 10] = [
        (105, 2),
        (120, 3),
        (140, 4),
        (160, 5),
        (180, 6),
        (198, 7),
        (210, 8),
        (230, 9),
        (250, 10),
        (330, 11),
    ];
    let limit = LIMITS.iter().find(|(limit, _)| (MIN_BITS..=*limit).contains(&bits));
    limit.is_some_and(|&(_, round)| attempts > 0 && round_of(attempts - 1) >= round)
}

/// Attempt number `count` to split a composite that is not a perfect power.
fn attempt<M: Modulus>(ring: &M, count: u64, budget: &Budget) -> Result<Option<Natural>, Limit> {
    let bits = ring.n().significant_bits();
    if bits <= RHO_BITS {
        return rho(ring, count + 1, 1 << 14, budget);
    }
    if count == 0 {
        return rho(ring, 1, 512, budget);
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
    fn a_common_factor_separates_into_coprime_parts() {
        let mut parts = separate(Natural::from(3u32 * 3 * 5 * 7), &Natural::from(3u32 * 5 * 11));
        parts.sort();
        assert_eq!(parts, [3u32, 5, 7]);
    }
}
