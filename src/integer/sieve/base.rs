//! The multiplier, the factor base and the sizes that the sieve works with.

use std::sync::LazyLock;

use itertools::Itertools;
use malachite::Natural;
use malachite::base::num::logic::traits::SignificantBits;

use crate::budget::{Budget, Limit};
use crate::integer::prime::{Divisor, primes_below};
use crate::integer::root::word_sqrt_mod_prime;
use crate::word::{Dice, low_word, word_inverse, word_jacobi, word_remainder};

/// So many primes are handled at once. Every part of the factor base holds a multiple of it.
pub(super) const LANES: usize = 16;

#[inline(always)]
pub(super) fn groups<T>(list: &[T]) -> &[[T; LANES]] {
    list.as_chunks().0
}

/// The primes below this, the *short* ones, are handled in 16 bits. No interval is longer than a *long* one.
pub(super) const SHORT_BOUND: usize = 1 << 15;

/// The elimination takes about a quarter of this squared in bytes. It is reached at 80 digits.
const MAX_PRIMES: usize = 50_000;

/// The odd primes modulo which kn is a square. The lists run in step.
pub(super) struct FactorBase {
    /// The number times a small multiplier that makes it 1 modulo 8.
    pub kn: Natural,
    pub primes: Vec<u32>,
    pub divisors: Vec<Divisor>,
    /// √kn.
    pub roots: Vec<u32>,
    /// In units of 1/`scale` bits.
    pub logs: Vec<u16>,
    pub scale: f64,
    /// The primes in 16 bits, with 0 for the long ones. Such a number divides a 16-bit x exactly when
    /// x·inverse ≤ limit modulo 2¹⁶.
    pub short: Vec<u16>,
    pub short_count: usize,
    pub inverses: Vec<u16>,
    pub limits: Vec<u16>,
    /// So many primes cost more to sieve with than they tell.
    pub unsieved: usize,
    /// Each polynomial is sieved at this many values, which stay in the first-level cache. Changing the
    /// polynomial costs no more than moving on to a second block would.
    pub interval: usize,
    pub large_bound: u64,
    /// The sum of logs that earns a value a second look. It is at most 128, the mark that is looked for.
    pub threshold: u8,
    /// A value is factored if at most this many bits of it are not accounted for.
    pub tolerance: f64,
    /// log₂ of the leading coefficient that keeps the values least.
    target: f64,
}

fn log2(n: &Natural) -> f64 {
    let shift = n.significant_bits().saturating_sub(64);
    (low_word(&(n >> shift)) as f64).log2() + shift as f64
}

/// Knuth and Schroeppel's choice: the k for which small primes divide the values most, less its cost.
fn multiplier(n: &Natural) -> u64 {
    /// Primes, each with log(p)/p and the symbols of its residues.
    static PRIMES: LazyLock<Vec<(u32, f64, Vec<i8>)>> = LazyLock::new(|| {
        let symbols = |p: u64| {
            let mut symbols = vec![-1; p as usize];
            (0..=p / 2).for_each(|x| symbols[(x * x % p) as usize] = i8::from(x > 0));
            symbols
        };
        primes_below(300).skip(1).map(|p| (p as u32, (p as f64).ln() / p as f64, symbols(p))).collect()
    });
    let residues = PRIMES.iter().map(|&(p, ..)| word_remainder(n, p.into()) as u32).collect_vec();
    let score = |k: u64| {
        let gains = PRIMES.iter().zip(&residues).map(|((p, weight, symbols), residue)| {
            f64::from(symbols[(k as u32 * residue % p) as usize]) * weight
        });
        gains.sum::<f64>() - (k as f64).ln() / 2.0
    };
    let is_squarefree = |k: &u64| [9, 25, 49, 121].iter().all(|&square| !k.is_multiple_of(square));
    let scored = (low_word(n) % 8..160).step_by(8).filter(is_squarefree).map(|k| (score(k), k));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(low_word(n) % 8, |(_, k)| k)
}

/// For an n of so many bits: the number of primes, how many of them are not sieved with, the interval, and the
/// bits that the threshold leaves to the unsieved primes. Tuned on products of two primes.
const SIZES: [[f64; 5]; 8] = [
    [64.0, 48.0, 16.0, 4096.0, 11.0],
    [80.0, 80.0, 16.0, 6144.0, 13.0],
    [100.0, 160.0, 24.0, 10240.0, 17.0],
    [120.0, 368.0, 40.0, 14336.0, 23.0],
    [140.0, 768.0, 56.0, 18432.0, 27.0],
    [160.0, 1500.0, 72.0, 22528.0, 31.0],
    [200.0, 5600.0, 80.0, 32768.0, 34.0],
    [266.0, MAX_PRIMES as f64, 80.0, 32768.0, 36.0],
];

/// A relation may have one prime beyond the factor base, up to this many times the largest.
const LARGE_FACTOR: u64 = 70;

/// The bits that a value may owe to powers of odd primes, which no log counts.
const POWER_BITS: f64 = 1.5;

/// The primes of A have up to this many bits. Smaller ones would be missed in the sieve.
const CHOSEN_BITS: f64 = 11.5;

/// The last four columns of [`SIZES`], geometrically between its rows.
fn sizes(bits: f64) -> [f64; 4] {
    let row = SIZES.partition_point(|row| row[0] < bits).clamp(1, SIZES.len() - 1);
    let (below, above) = (SIZES[row - 1], SIZES[row]);
    let part = ((bits - below[0]) / (above[0] - below[0])).clamp(0.0, 1.0);
    [1, 2, 3, 4].map(|i| below[i] * (above[i] / below[i]).powf(part))
}

impl FactorBase {
    pub(super) fn new(n: &Natural, budget: &Budget) -> Result<Self, Limit> {
        let kn = n * Natural::from(multiplier(n));
        let [size, unsieved, interval, unsieved_bits] = sizes(log2(n));
        let [size, unsieved] = [size, unsieved].map(|count| (count / LANES as f64).round() as usize * LANES);
        let (mut primes, mut roots) = (Vec::new(), Vec::new());
        for p in primes_below(size as u64 * u64::from(2 * size.ilog2() + 10)).skip(1) {
            let residue = word_remainder(&kn, p);
            if word_jacobi(residue, p) >= 0
                && let Some(root) = word_sqrt_mod_prime(residue, p)
            {
                primes.push(p as u32);
                roots.push(root as u32);
            }
            if primes.len() == size {
                break;
            }
        }
        budget.check()?;
        primes.truncate(primes.len() / LANES * LANES);
        let short_count = primes.partition_point(|&p| p < SHORT_BOUND as u32) / LANES * LANES;
        let first_long = primes.get(short_count).map_or(usize::MAX, |&p| p as usize);
        // The lists of 16 bits are padded to whole words of a mask.
        let padded = 0..primes.len().next_multiple_of(64);
        let short = padded.map(|i| if i < short_count { primes[i] as u16 } else { 0 }).collect_vec();
        let interval = (interval as usize).min(first_long).min(SHORT_BOUND) / 64 * 64;
        let largest = u64::from(primes[primes.len() - 1]);
        let large_bound = largest * largest.min(LARGE_FACTOR);
        let large_bits = (large_bound as f64).log2();
        let value_bits = log2(&kn) / 2.0 + (interval as f64).log2() - 2.5;
        let sieved_bits = (value_bits - large_bits - unsieved_bits).max(8.0);
        let scale = (128.0 / sieved_bits).min(2.0);
        Ok(Self {
            logs: primes.iter().map(|&p| (f64::from(p).log2() * scale + 0.5) as u16).collect(),
            divisors: primes.iter().map(|&p| Divisor::new(p.into())).collect(),
            inverses: short.iter().map(|&p| word_inverse(p.max(1).into()) as u16).collect(),
            limits: short.iter().map(|&p| u16::MAX.checked_div(p).unwrap_or(0)).collect(),
            threshold: (sieved_bits * scale) as u8,
            tolerance: large_bits + POWER_BITS,
            target: (log2(&kn) + 1.0) / 2.0 - (interval as f64).log2(),
            kn,
            short,
            short_count,
            primes,
            roots,
            scale,
            unsieved,
            interval,
            large_bound,
        })
    }

    /// Indices of distinct short primes whose product is near the target: all but the last at random.
    pub(super) fn choose_primes(&self, dice: &mut Dice) -> Option<Vec<usize>> {
        let primes = &self.short[..self.short_count];
        let bits = |index: usize| f64::from(primes[index]).log2();
        let nearest = |bits: f64| {
            let size = bits.exp2();
            primes.partition_point(|&p| f64::from(p) < size)
        };
        let count = (self.target / bits(primes.len() / 2).min(CHOSEN_BITS)).ceil();
        let middle = nearest(self.target / count).clamp(8, primes.len() / 2);
        let (mut chosen, mut missing) = (Vec::new(), self.target);
        for _ in 0..100 {
            let index = if chosen.len() + 1 < count as usize {
                middle / 2 + dice.below(middle as u64) as usize
            } else {
                nearest(missing).clamp(4, primes.len() - 4) - 2 + dice.below(5) as usize
            };
            if self.roots[index] != 0 && !chosen.contains(&index) {
                chosen.push(index);
                missing -= bits(index);
            }
            if chosen.len() == count as usize {
                chosen.sort_unstable();
                return Some(chosen);
            }
        }
        None
    }
}
