//! The self-initialising quadratic sieve (Contini, *Factoring integers with the self-initializing
//! quadratic sieve*), with one large prime.

mod base;
mod family;

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use malachite::Natural;
use malachite::base::num::arithmetic::traits::{AbsDiff, Gcd};
use malachite::base::num::logic::traits::SignificantBits;
use rayon::prelude::*;

use super::modulus::Modulus;
use super::montgomery::with_modulus;
use crate::budget::{Budget, Limit};
use crate::linear::binary::Eliminator;
use crate::word::Dice;
use base::FactorBase;
use family::{Family, Relation};

/// Shorter numbers leave too little room to choose polynomials in.
pub(super) const MIN_BITS: u64 = 90;
/// From here on the families are worth sharing out among the threads.
const PARALLEL_BITS: u64 = 170;
/// Each square splits n with probability at least 1/2.
const MAX_FAILURES: u32 = 64;

/// A proper factor of `n`, which is neither a prime nor a power, or `None` if the sieve gives up.
///
/// The families are taken up in one order, so the factor does not depend on the number of threads.
pub(super) fn quadratic_sieve(n: &Natural, budget: &Budget) -> Result<Option<Natural>, Limit> {
    let base = FactorBase::new(n, budget)?;
    let (mut dice, mut used) = (Dice::default(), HashSet::new());
    let mut families = std::iter::from_fn(|| {
        (0..1000).map(|_| base.choose_primes(&mut dice)).find(|primes| used.insert(primes.clone()))
    });
    let sieve = |primes: Vec<usize>| Family::new(&base, primes).sieve(budget);
    let threads = if n.significant_bits() < PARALLEL_BITS { 1 } else { rayon::current_num_threads() };
    let (mut squares, mut failures) = (Squares::default(), 0);
    while failures < MAX_FAILURES {
        let batch = families.by_ref().take(if threads == 1 { 1 } else { 4 * threads }).collect_vec();
        let relations: Result<Vec<_>, _> = match batch.len() {
            0 => break,
            1 => batch.into_iter().map(sieve).collect(),
            _ => batch.into_par_iter().map(sieve).collect(),
        };
        for relation in relations?.into_iter().flatten() {
            budget.check()?;
            let Some(square) = squares.insert(relation) else { continue };
            let factor = with_modulus!(n, |ring| difference_of_roots(ring, &base, &square)).gcd(n);
            if factor != 1u32 && factor != *n {
                return Ok(Some(factor));
            }
            failures += 1;
        }
    }
    Ok(None)
}

/// Combines relations into products that are squares.
#[derive(Default)]
struct Squares {
    relations: Vec<Relation>,
    /// The first relation with each large prime.
    by_large_prime: HashMap<u64, usize>,
    /// Each is one relation with no large prime, or two with the same one.
    cycles: Vec<Vec<usize>>,
    eliminator: Eliminator,
}

impl Squares {
    /// Relations whose product is a square, if this one completes any.
    fn insert(&mut self, relation: Relation) -> Option<Vec<&Relation>> {
        let (index, large) = (self.relations.len(), relation.large);
        self.relations.push(relation);
        let cycle = match self.by_large_prime.entry(large) {
            _ if large == 1 => vec![index],
            Entry::Occupied(first) => vec![*first.get(), index],
            Entry::Vacant(slot) => {
                slot.insert(index);
                return None;
            }
        };
        let primes =
            cycle.iter().flat_map(|&index| &self.relations[index].primes).map(|&prime| prime as usize);
        let dependency = self.eliminator.insert(primes);
        self.cycles.push(cycle);
        Some(
            dependency?
                .iter()
                .flat_map(|&cycle| &self.cycles[cycle])
                .map(|&index| &self.relations[index])
                .collect(),
        )
    }
}

/// x − y with x² ≡ y² modulo n, from relations whose product is a square.
fn difference_of_roots(ring: &impl Modulus, base: &FactorBase, relations: &[&Relation]) -> Natural {
    let x = relations
        .iter()
        .fold(ring.one(), |x, relation| ring.mul(&x, &ring.class(&(&relation.root % ring.n()))));
    let small = relations
        .iter()
        .flat_map(|relation| &relation.primes)
        .map(|&index| base.primes[index as usize].into());
    let primes = small.chain(relations.iter().map(|relation| relation.large)).filter(|&prime| prime > 1);
    let y = primes.sorted_unstable().step_by(2).fold(ring.one(), |y, prime| ring.mul(&y, &ring.word(prime)));
    ring.lift(&x).abs_diff(ring.lift(&y))
}
