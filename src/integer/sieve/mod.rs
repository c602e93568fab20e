//! The self-initialising quadratic sieve (Contini, *Factoring integers with the self-initializing
//! quadratic sieve*), with one large prime.

mod base;
mod family;
mod marks;
mod relation;

use std::collections::{HashMap, HashSet};
use std::iter::{once, repeat_n};

use itertools::Itertools;
use malachite::Natural;
use malachite::base::num::arithmetic::traits::{AbsDiff, Gcd};
use malachite::base::num::basic::traits::One;
use malachite::base::num::logic::traits::SignificantBits;
use rayon::prelude::*;

use crate::budget::{Budget, Limit};
use crate::linear::binary::Eliminator;
use crate::word::{Dice, low_word};
use base::FactorBase;
use relation::{Relation, Siever};

/// From here on the families are worth sharing out among the threads.
const PARALLEL_BITS: u64 = 150;
/// Each square splits n with probability at least 1/2.
const MAX_FAILURES: u32 = 64;

/// A proper factor of `n`, which is longer than a word and neither a prime nor a power, or `None` if the sieve gives up.
///
/// The families are taken up in one order, so the factor does not depend on the number of threads.
pub(super) fn quadratic_sieve(n: &Natural, budget: &Budget) -> Result<Option<Natural>, Limit> {
    let base = FactorBase::new(n, budget)?;
    let (mut dice, mut used) = (Dice::default(), HashSet::new());
    let mut families = std::iter::from_fn(|| {
        (0..1000).filter_map(|_| base.choose_primes(&mut dice)).find(|primes| used.insert(primes.clone()))
    });
    let mut siever = Siever::new(&base);
    let threads = if n.significant_bits() < PARALLEL_BITS { 1 } else { rayon::current_num_threads() };
    let (mut squares, mut failures) = (Squares::default(), 0);
    while failures < MAX_FAILURES {
        let batch = families.by_ref().take(if threads == 1 { 1 } else { 4 * threads }).collect_vec();
        let relations: Result<Vec<_>, _> = match batch.len() {
            0 => break,
            1 => batch.into_iter().map(|primes| siever.relations(&primes, budget)).collect(),
            _ => batch
                .into_par_iter()
                .map_init(|| Siever::new(&base), |siever, primes| siever.relations(&primes, budget))
                .collect(),
        };
        for relation in relations?.into_iter().flatten() {
            let Some(square) = squares.insert(relation, budget)? else { continue };
            let factor = difference_of_roots(n, &base, &square).gcd(n);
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
    /// The low words of the roots in cycles. Short numbers meet the same relation on several polynomials.
    used: HashSet<u64>,
    /// Each is one relation with no large prime, or two with the same one.
    cycles: Vec<(usize, Option<usize>)>,
    eliminator: Eliminator,
}

impl Squares {
    /// Relations whose product is a square, if this one completes any.
    fn insert(&mut self, relation: Relation, budget: &Budget) -> Result<Option<Vec<&Relation>>, Limit> {
        let index = self.relations.len();
        let partner =
            (relation.large > 1).then(|| *self.by_large_prime.entry(relation.large).or_insert(index));
        self.relations.push(relation);
        let root = |index: usize| low_word(self.relations[index].root.unsigned_abs_ref());
        if partner.is_some_and(|partner| root(partner) == root(index)) || !self.used.insert(root(index)) {
            return Ok(None);
        }
        budget.check()?;
        self.cycles.push((index, partner));
        let members = |&(last, partner): &(usize, Option<usize>)| {
            once(last).chain(partner).map(|index| &self.relations[index])
        };
        let dependency = self.eliminator.insert(members(&(index, partner)).flat_map(Relation::coordinates));
        Ok(dependency.map(|cycles| cycles.iter().flat_map(|&cycle| members(&self.cycles[cycle])).collect()))
    }
}

/// x − y with x² ≡ y² modulo n, from relations whose product is a square.
fn difference_of_roots(n: &Natural, base: &FactorBase, relations: &[&Relation]) -> Natural {
    let (mut twos, mut exponents) = (0, vec![0; base.primes.len()]);
    for relation in relations {
        twos += relation.twos;
        relation.factors.iter().for_each(|&index| exponents[usize::from(index)] += 1);
    }
    let small = base.primes.iter().zip(exponents).flat_map(|(&p, exponent)| repeat_n(p.into(), exponent / 2));
    let large =
        relations.iter().map(|relation| relation.large).filter(|&p| p > 1).sorted_unstable().step_by(2);
    let words = small.chain(large).coalesce(|a, b| a.checked_mul(b).ok_or((a, b)));
    // Reducing a long product costs little more than reducing a short one.
    let reduced = |x: Natural| if x.limb_count() > 4 * n.limb_count() { x % n } else { x };
    let x = relations.iter().fold(Natural::ONE, |x, relation| reduced(x * relation.root.unsigned_abs_ref()));
    x.abs_diff(words.fold(Natural::ONE << (twos / 2), |y, word| reduced(y * Natural::from(word))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integer::prime::primes_from;

    /// Short numbers have few polynomials to choose from, and a prime of the number may lie in the base.
    #[test]
    fn the_sieve_splits_numbers_from_a_word_up() {
        let mut dice = Dice::default();
        for (bits, least) in
            (33..56).flat_map(|bits| [(bits, 1 << (bits - 1)), (bits + 8, 1 << 24)]).chain([(62, 2048)])
        {
            let [p, q] = [1 << bits, least].map(|size| primes_from(size + dice.below(size)).next().unwrap());
            let n = Natural::from(p) * Natural::from(q);
            let factor = quadratic_sieve(&n, &Budget::unlimited()).unwrap();
            assert!(factor.is_some_and(|factor| factor == p || factor == q), "{n}");
        }
    }
}
