//! Sieves the polynomials ((2Ax + B)² − kn)/4A that share one A.

use itertools::izip;
use malachite::base::num::arithmetic::traits::DivExact;
use malachite::{Integer, Natural};

use super::base::{BLOCK, FactorBase, UNSIEVED_BITS};
use crate::budget::{Budget, Limit};
use crate::ring::Ring;
use crate::word::{low_word, word_remainder};

/// Indexed by a `u16`, so that no bounds are checked. Writes beyond [`BLOCK`] are discarded.
type Marks = [u8; 1 << 16];

/// root² ≡ ±large·∏ primes modulo n, where the primes are indices into the factor base, with
/// repetition, and index 0 is −1.
pub(super) struct Relation {
    pub root: Natural,
    pub primes: Vec<u32>,
    pub large: u64,
}

pub(super) struct Family<'a> {
    base: &'a FactorBase,
    /// The primes of A, as indices into the base.
    chosen: Vec<usize>,
    a: Natural,
    b: Integer,
    /// B is a signed sum of these, up to a multiple of A: one for each prime of A.
    terms: Vec<Integer>,
    /// For each term, how far changing its sign moves the roots modulo each prime.
    moves: Vec<Vec<u32>>,
    /// The two places in the block, modulo each prime, where it divides the value.
    roots: [Vec<u32>; 2],
    /// The base's logs, but 0 where a prime does not have two roots.
    logs: Vec<u8>,
}

impl<'a> Family<'a> {
    pub(super) fn new(base: &'a FactorBase, chosen: Vec<usize>) -> Self {
        let a: Natural = chosen.iter().map(|&i| Natural::from(base.primes[i])).product();
        // Term j is γⱼ·A/qⱼ, a root of kn modulo qⱼ that vanishes modulo A's other primes.
        let (mut gammas, mut terms) = (Vec::new(), Vec::new());
        for &i in &chosen {
            let (field, cofactor) = (base.fields[i], (&a).div_exact(Natural::from(base.primes[i])));
            let inverse =
                field.inverse(word_remainder(&cofactor, field.p().into()) as u32).expect("the primes differ");
            gammas.push(field.mul(base.roots[i], inverse));
            terms.push(Integer::from(cofactor * Natural::from(gammas[gammas.len() - 1])));
        }
        let sum: Integer = terms.iter().sum();
        let is_even = low_word(sum.unsigned_abs_ref()).is_multiple_of(2);
        let b = if is_even { sum + Integer::from(&a) } else { sum };

        let size = base.primes.len();
        let (mut moves, mut roots) = (vec![vec![0; size]; chosen.len()], [vec![0; size], vec![0; size]]);
        let (mut logs, mut before) = (base.logs.clone(), vec![0; chosen.len()]);
        for (i, field) in base.fields.iter().enumerate().skip(2) {
            let product = chosen.iter().zip(&mut before).fold(1, |product, (&q, before)| {
                *before = product;
                field.mul(product, base.primes[q])
            });
            let Some(inverse) = field.inverse(product) else {
                logs[i] = 0;
                continue;
            };
            // B/A, from the 1/qⱼ that peel off the one inverse.
            let (mut rest, mut ratio) = (inverse, u32::from(is_even));
            for (j, &q) in chosen.iter().enumerate().rev() {
                moves[j][i] = field.mul(field.mul(rest, before[j]), gammas[j]);
                (rest, ratio) = (field.mul(rest, base.primes[q]), field.add(ratio, moves[j][i]));
            }
            let offset = field.mul(base.roots[i], inverse);
            for (roots, offset) in roots.iter_mut().zip([offset, field.neg(offset)]) {
                let twice = field.sub(offset, ratio) + BLOCK as u32;
                roots[i] = field.mul(twice, field.p().div_ceil(2));
            }
            logs[i] >>= u8::from(offset == 0);
        }
        Self { base, chosen, a, b, terms, moves, roots, logs }
    }

    /// Runs through the signs of all terms but the last in Gray code order.
    pub(super) fn sieve(mut self, budget: &Budget) -> Result<Vec<Relation>, Limit> {
        let (mut marks, mut relations) = (Box::new([0; 1 << 16]), Vec::new());
        for step in 0..1usize << (self.terms.len() - 1) {
            if step > 0 {
                let term = step.trailing_zeros() as usize;
                self.flip(term, step >> (term + 1) & 1 == 0);
            }
            self.mark(&mut marks);
            for (start, chunk) in (0..).step_by(64).zip(marks[..BLOCK].chunks_exact(64)) {
                if chunk.iter().fold(0, |any, mark| any | mark) >= 128 {
                    let places = (start..).zip(chunk).filter(|(_, mark)| **mark >= 128);
                    relations.extend(places.filter_map(|(place, &mark)| self.relation(place, mark)));
                }
            }
            budget.check()?;
        }
        Ok(relations)
    }

    fn flip(&mut self, term: usize, to_minus: bool) {
        self.b += self.terms[term].scaled(if to_minus { -2 } else { 2 });
        for roots in &mut self.roots {
            for (root, &step, &p) in izip!(roots, &self.moves[term], &self.base.primes) {
                let moved =
                    if to_minus { root.wrapping_add(step).wrapping_sub(p) } else { root.wrapping_sub(step) };
                *root = moved.wrapping_add(p & ((moved as i32) >> 31) as u32);
            }
        }
    }

    /// Adds each prime's log wherever it divides the value, on top of 128 less the threshold.
    fn mark(&self, marks: &mut Marks) {
        marks[..BLOCK].fill(128 - self.base.threshold);
        let primes = &self.base.primes;
        let mut start = self.base.first_sieved;
        // Within a run of primes the number of steps is fixed, so the branches are predictable. The
        // last step may fall beyond the block, and is then kept to one cache line.
        while start < primes.len() {
            let steps = (BLOCK as u32).div_ceil(primes[start]);
            let end = start + primes[start..].iter().take_while(|&&p| p * (steps - 1) < BLOCK as u32).count();
            for (&p, &log, &first, &second) in izip!(
                &primes[start..end],
                &self.logs[start..],
                &self.roots[0][start..],
                &self.roots[1][start..]
            ) {
                let mut add = |place: u32| {
                    marks[usize::from(place as u16)] = marks[usize::from(place as u16)].wrapping_add(log)
                };
                let (mut first, mut second) = (first, second);
                for _ in 1..steps {
                    add(first);
                    add(second);
                    (first, second) = (first + p, second + p);
                }
                add(first.min(BLOCK as u32 + first % 64));
                add(second.min(BLOCK as u32 + second % 64));
            }
            start = end;
        }
    }

    /// Factors the value at one place of the block, whose sum of logs came to `mark`.
    fn relation(&self, place: u32, mark: u8) -> Option<Relation> {
        let base = self.base;
        let divides = |p: u32, inverse: u32, limit: u32, first: u32, second: u32| {
            ((place + p - first).wrapping_mul(inverse) <= limit)
                | ((place + p - second).wrapping_mul(inverse) <= limit)
        };
        let hits = |range: std::ops::Range<usize>| {
            let lists = [&base.primes, &base.inverses, &base.limits, &self.roots[0], &self.roots[1]]
                .map(|list| &list[range.clone()]);
            izip!(lists[0], lists[1], lists[2], lists[3], lists[4])
                .map(|(&p, &i, &l, &a, &b)| divides(p, i, l, a, b))
        };
        let small: u8 =
            hits(2..base.first_sieved).zip(&base.logs[2..]).map(|(hit, &log)| u8::from(hit) * log).sum();
        if (mark - 128).saturating_add(small) < UNSIEVED_BITS {
            return None;
        }
        let root = Integer::from(&self.a) * Integer::from(2 * i64::from(place) - BLOCK as i64) + &self.b;
        let value = root.squared() - Integer::from(&base.kn);
        let twos = value.trailing_zeros()?;
        let mut rest = (value.unsigned_abs_ref() >> twos).div_exact(&self.a);
        let mut primes: Vec<u32> = self.chosen.iter().map(|&i| i as u32).collect();
        primes.extend(value.is_negative().then_some(0).into_iter().chain((0..twos).map(|_| 1)));
        let starts = (2..base.primes.len()).step_by(32).map(|start| start..base.primes.len().min(start + 32));
        let groups = starts.filter(|range| hits(range.clone()).fold(false, |any, hit| any | hit));
        let found =
            groups.flat_map(|range| range.clone().zip(hits(range)).filter_map(|(i, hit)| hit.then_some(i)));
        for i in found.chain(self.chosen.iter().copied()) {
            let p = u64::from(base.primes[i]);
            while word_remainder(&rest, p) == 0 {
                rest /= Natural::from(p);
                primes.push(i as u32);
            }
        }
        (rest < base.large_bound).then(|| Relation {
            root: root.unsigned_abs_ref().clone(),
            primes,
            large: low_word(&rest),
        })
    }
}
