//! The self-initialising quadratic sieve (Contini, *Factoring integers with the self-initializing
//! quadratic sieve*), with one large prime.
//!
//! This one is built for numbers of up to 60 digits, where setting up costs as much as sieving.
//! Longer ones go to the `rusqsieve` crate, which has threads and sparse linear algebra.

mod base;
mod family;

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::time::Duration;

use itertools::Itertools;
use malachite::Natural;
use malachite::base::num::arithmetic::traits::{AbsDiff, Gcd};
use malachite::base::num::logic::traits::SignificantBits;
use rusqsieve::{FactorConfig, Parallelism, ProgressAction};

use super::Dice;
use super::modulus::{Modulus, Monoid, Montgomery};
use crate::budget::{Budget, Limit};
use crate::linear::binary::Eliminator;
use base::FactorBase;
use family::Family;

/// Shorter numbers leave too little room to choose polynomials in.
pub(super) const MIN_BITS: u64 = 90;
const MAX_BITS: u64 = 200;

/// root² ≡ ±large·∏ primes modulo n, where the primes are indices into the factor base, with
/// repetition, and index 0 is −1.
struct Relation {
    root: Natural,
    primes: Vec<u32>,
    large: u64,
}

/// A proper factor of `n`, which is neither a prime nor a power, or `None` if the sieve gives up.
pub(super) fn quadratic_sieve(n: &Natural, budget: &Budget) -> Result<Option<Natural>, Limit> {
    if n.significant_bits() > MAX_BITS {
        return sieve_long(n, budget);
    }
    let base = FactorBase::new(n, budget)?;
    let (mut dice, mut used) = (Dice::default(), HashSet::new());
    let (mut relations, mut unmatched) = (Vec::<Relation>::new(), HashMap::new());
    // Each cycle is one relation with no large prime, or two with the same one.
    let (mut cycles, mut eliminator) = (Vec::new(), Eliminator::default());
    let (mut eliminated, mut failures) = (0, 0);
    while failures < 64 {
        let Some(family) =
            (0..1000).map(|_| base.choose_primes(&mut dice)).find(|primes| used.insert(primes.clone()))
        else {
            break;
        };
        let start = relations.len();
        Family::new(&base, family).sieve(&mut relations, budget)?;
        for (index, relation) in relations.iter().enumerate().skip(start) {
            match unmatched.entry(relation.large) {
                _ if relation.large == 1 => cycles.push(vec![index]),
                Entry::Occupied(first) => cycles.push(vec![*first.get(), index]),
                Entry::Vacant(slot) => _ = slot.insert(index),
            }
        }
        for cycle in &cycles[eliminated..] {
            let primes =
                cycle.iter().flat_map(|&index| &relations[index].primes).map(|&prime| prime as usize);
            let Some(dependency) = eliminator.insert(primes) else { continue };
            let chosen = dependency.iter().flat_map(|&cycle| &cycles[cycle]).map(|&index| &relations[index]);
            let factor = difference_of_roots(n, &base, &chosen.collect_vec()).gcd(n);
            if factor != 1u32 && factor != *n {
                return Ok(Some(factor));
            }
            failures += 1;
        }
        eliminated = cycles.len();
    }
    Ok(None)
}

/// x − y with x² ≡ y² modulo n, from relations whose product is a square.
fn difference_of_roots(n: &Natural, base: &FactorBase, relations: &[&Relation]) -> Natural {
    let ring = Montgomery::<4>::new(n);
    let x = relations.iter().fold(ring.one(), |x, relation| ring.mul(&x, &ring.class(&(&relation.root % n))));
    let small = relations
        .iter()
        .flat_map(|relation| &relation.primes)
        .map(|&index| base.primes[index as usize].into());
    let primes = small.chain(relations.iter().map(|relation| relation.large)).filter(|&prime| prime > 1);
    let y = primes.sorted_unstable().step_by(2).fold(ring.one(), |y, prime| ring.mul(&y, &ring.word(prime)));
    ring.lift(&x).abs_diff(ring.lift(&y))
}

fn sieve_long(n: &Natural, budget: &Budget) -> Result<Option<Natural>, Limit> {
    let Ok(input) = rusqsieve::Natural::<16>::from_decimal(&n.to_string()) else { return Ok(None) };
    let config = FactorConfig::default()
        .with_parallelism(Parallelism::threads(rayon::current_num_threads()).unwrap_or(Parallelism::Auto))
        .with_progress_interval(Duration::from_millis(20));
    let watch =
        |_: &_| if budget.check().is_ok() { ProgressAction::Continue } else { ProgressAction::Cancel };
    match rusqsieve::factor_with_progress(input, config, watch) {
        // The order in which threads find factors does not show in the least one.
        Ok(factors) => {
            Ok(factors.expanded().next().and_then(|p| p.to_string().parse().ok()).filter(|p| p < n))
        }
        Err(_) => budget.check().map(|()| None),
    }
}
