//! The multiplier, the factor base and the sizes that the sieve works with.

use itertools::Itertools;
use malachite::Natural;
use malachite::base::num::arithmetic::traits::JacobiSymbol;
use malachite::base::num::logic::traits::SignificantBits;

use crate::budget::{Budget, Limit};
use crate::field::prime::Fp;
use crate::integer::prime::primes_below;
use crate::integer::root::sqrt_mod_prime;
use crate::word::{Dice, low_word, word_inverse, word_remainder};

/// Each polynomial is sieved at this many values, which fill the first-level cache. Changing the
/// polynomial costs no more than moving on to a second block would.
pub(super) const BLOCK: usize = 1 << 15;

/// The elimination takes about a quarter of this squared in bytes. It is reached at 80 digits.
const MAX_PRIMES: usize = 50_000;

/// The threshold counts on this many bits from the primes that are not sieved with.
pub(super) const UNSIEVED_BITS: u8 = 15;

/// The primes modulo which kn is a square. All lists run in step; entry 0 stands for −1, entry 1 is 2.
pub(super) struct FactorBase {
    /// The number times a small multiplier that makes it 1 modulo 8.
    pub kn: Natural,
    pub primes: Vec<u32>,
    pub fields: Vec<Fp>,
    /// √kn.
    pub roots: Vec<u32>,
    pub logs: Vec<u8>,
    /// p divides a 32-bit x exactly when x·inverse ≤ limit.
    pub inverses: Vec<u32>,
    pub limits: Vec<u32>,
    /// Primes before this one cost more to sieve with than they tell.
    pub first_sieved: usize,
    pub large_bound: u64,
    /// The sum of logs that makes a value worth factoring. It is at most 128, the mark that is looked for.
    pub threshold: u8,
    /// log₂ of the leading coefficient that keeps the values least.
    target: f64,
}

fn log2(n: &Natural) -> f64 {
    let shift = n.significant_bits().saturating_sub(64);
    (low_word(&(n >> shift)) as f64).log2() + shift as f64
}

/// Knuth and Schroeppel's choice: the k for which small primes divide the values most, less its cost.
fn multiplier(n: &Natural) -> u64 {
    let residues = primes_below(500).skip(1).map(|p| (p, word_remainder(n, p))).collect_vec();
    let score = |k: u64| {
        let gain = |&(p, residue): &(u64, u64)| {
            f64::from(1 + (k * residue % p).jacobi_symbol(p)) * (p as f64).ln() / p as f64
        };
        residues.iter().map(gain).sum::<f64>() - (k as f64).ln() / 2.0
    };
    let is_squarefree = |k: &u64| [9, 25, 49, 121].iter().all(|&square| !k.is_multiple_of(square));
    let scored = (low_word(n) % 8..160).step_by(8).filter(is_squarefree).map(|k| (score(k), k));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(low_word(n) % 8, |(_, k)| k)
}

impl FactorBase {
    pub(super) fn new(n: &Natural, budget: &Budget) -> Result<Self, Limit> {
        let (kn, bits) = (n * Natural::from(multiplier(n)), log2(n));
        // The constants here and below are tuned on products of two primes with 28 to 60 digits.
        let size = ((1250.0 * ((bits - 160.0) / 20.0).exp2()) as usize).min(MAX_PRIMES);
        let (mut primes, mut roots) = (vec![1, 2], vec![0, 1]);
        for p in primes_below(40 * size as u64).skip(1) {
            if primes.len() == size {
                break;
            }
            if let Some(root) = sqrt_mod_prime(&word_remainder(&kn, p).into(), &p.into(), budget)? {
                primes.push(p as u32);
                roots.push(low_word(&root) as u32);
            }
        }
        let largest = u64::from(primes[primes.len() - 1]);
        let large_bound = largest * 100;
        let value_bits = log2(&kn) / 2.0 + (BLOCK as f64).log2() - 2.5;
        Ok(Self {
            fields: primes.iter().map(|&p| Fp::new(p)).collect(),
            logs: primes.iter().map(|&p| f64::from(p).log2().round() as u8).collect(),
            inverses: primes.iter().map(|&p| word_inverse(p.into()) as u32).collect(),
            limits: primes.iter().map(|&p| u32::MAX / p).collect(),
            first_sieved: primes.partition_point(|&p| p < 250),
            threshold: (value_bits - (large_bound as f64).log2() - f64::from(UNSIEVED_BITS) - 7.0).min(128.0)
                as u8,
            target: (log2(&kn) + 1.0) / 2.0 - (BLOCK as f64).log2(),
            kn,
            primes,
            roots,
            large_bound,
        })
    }

    /// Indices of distinct primes whose product is near the target: all but the last at random.
    pub(super) fn choose_primes(&self, dice: &mut Dice) -> Vec<usize> {
        let nearest = |bits: f64| self.primes.partition_point(|&p| f64::from(p) < bits.exp2());
        let count = (self.target / 11.0).ceil();
        let middle = nearest(self.target / count).min(self.primes.len() * 2 / 3);
        let mut chosen = Vec::new();
        while chosen.len() < count as usize {
            let missing =
                self.target - chosen.iter().map(|&i: &usize| f64::from(self.primes[i]).log2()).sum::<f64>();
            let index = if chosen.len() + 1 < count as usize {
                middle / 2 + dice.below(middle as u64) as usize
            } else {
                nearest(missing).clamp(4, self.primes.len() - 16) - 2
                    + dice.below(4 + chosen.len() as u64) as usize
            };
            if self.roots[index] != 0 && !chosen.contains(&index) {
                chosen.push(index);
            }
        }
        chosen.sort_unstable();
        chosen
    }
}
