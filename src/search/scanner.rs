//! The sieve's inner loop.
//!
//! A strip is 256 columns of a lattice, and each of its rows is one vector. Modulo p these repeat after p rows.
//! So the vectors of all primes are first put on a *stage*, which fits the first-level cache, and the sweep down
//! the strip takes one aligned load for each prime and row. The next strip's vectors are the same ones, shifted.
//! Where rows are few and long, a run goes along one of them instead.

use std::iter::{repeat, successors};
use std::ops::RangeInclusive;

use super::tables::{Lines, Pattern, Prime, Table};
use super::wheel::Basis;
use crate::budget::Limit;
use crate::vector::{BYTES, Unit, with_unit};

/// The most primes that are applied to every bit.
pub(super) const LANES: usize = 16;
/// The columns of a strip.
pub(super) const STRIP: i64 = 8 * BYTES as i64;
/// The vectors of a block stay in registers while all primes are applied.
const BLOCK_VECTORS: usize = 8;
const BLOCK: usize = BLOCK_VECTORS * BYTES;
/// This many blocks are swept before any is looked into, which saves mispredicted branches.
const GROUP: usize = 16;
/// Survivors are passed on once there are this many. Where the primes tell little, every bit is one.
const BATCH: usize = 1024;
/// The bits of odd number. In an even row the others are not coprime pairs.
pub(super) const ODD: u64 = 0xaaaa_aaaa_aaaa_aaaa;

type Sink<'a> = dyn FnMut(&mut Vec<[i64; 2]>) -> Result<(), Limit> + 'a;
type Block = [[u8; BYTES]; BLOCK_VECTORS];
/// A number of bytes of the stage for each lane.
type Offsets = [u16; LANES];

/// Consecutive vectors of points j·b₁ + i·b₂. They may go a little past the points that were asked for.
#[derive(Clone, Copy)]
pub(super) struct Run {
    /// The first (j, i).
    start: [i64; 2],
    is_strip: bool,
    blocks: usize,
    /// The candidates in each word of the even vectors, and of the odd ones.
    masks: [u64; 2],
}

impl Run {
    /// The columns from j on, in some rows. Its first row is even.
    pub(super) fn strip(j: i64, rows: RangeInclusive<i64>) -> Self {
        let i = rows.start() & !1;
        let length = if rows.is_empty() { 0 } else { (rows.end() - i + 1) as usize };
        let masks = [ODD.rotate_right(j as u32), u64::MAX];
        Self { start: [j, i], is_strip: true, blocks: length.div_ceil(BLOCK_VECTORS), masks }
    }

    /// Some columns of row i.
    pub(super) fn row(i: i64, columns: RangeInclusive<i64>) -> Self {
        let j = *columns.start();
        let length = if columns.is_empty() { 0 } else { (columns.end() - j + 1) as usize };
        let mask = if i % 2 == 0 { ODD.rotate_right(j as u32) } else { u64::MAX };
        Self { start: [j, i], is_strip: false, blocks: length.div_ceil(8 * BLOCK), masks: [mask; 2] }
    }

    /// Only the j whose bit, modulo 64, is set in `word`.
    pub(super) fn keeping(self, word: u64) -> Self {
        let masks = self.masks.map(|mask| mask & word.rotate_right(self.start[0] as u32));
        Self { masks, blocks: if masks == [0; 2] { 0 } else { self.blocks }, ..self }
    }

    /// The (j, i) of a bit.
    #[inline(always)]
    fn point(&self, bit: i64) -> [i64; 2] {
        let [j, i] = self.start;
        if self.is_strip { [j + (bit & (STRIP - 1)), i + (bit >> STRIP.ilog2())] } else { [j + bit, i] }
    }

    #[cfg(test)]
    pub(super) fn has(&self, [j, i]: [i64; 2]) -> bool {
        let [last_j, last_i] = self.point((8 * BLOCK * self.blocks) as i64 - 1);
        (self.start[0]..=last_j).contains(&j) && (self.start[1]..=last_i).contains(&i)
    }
}

/// The tables as one lattice sees them.
pub(super) struct Scanner<'a> {
    lanes: Vec<Lines<'a>>,
    stage: Vec<u8>,
    /// Where the part of each lane starts. It has a period and then a block, so that no block wraps round.
    starts: Offsets,
    /// The first column of the strip that is on the stage, if one is.
    column: Option<i64>,
    /// The length of each period, the step of a block in it, and the place of the run's first block.
    periods: Offsets,
    steps: Offsets,
    firsts: Offsets,
}

impl<'a> Scanner<'a> {
    /// For at most [`LANES`] tables of distinct primes, which do not divide the index of the lattice.
    pub(super) fn new(tables: &'a [Table], basis: &Basis) -> Self {
        let size = |table: &Table| table.p() as usize * BYTES + BLOCK;
        let stage = vec![0; tables.iter().map(size).sum::<usize>() + BYTES];
        let (mut starts, mut start) = ([0; LANES], stage.as_ptr().addr().wrapping_neg() % BYTES);
        for (k, table) in tables.iter().enumerate() {
            (starts[k], start) = (start as u16, start + size(table));
        }
        let lanes = tables.iter().map(|table| table.lines(basis)).collect();
        Self {
            lanes,
            stage,
            starts,
            column: None,
            periods: [0; LANES],
            steps: [0; LANES],
            firsts: [0; LANES],
        }
    }

    /// Gives `sink` the (j, i) of the runs that all the primes allow, a batch at a time, until it fails. Those
    /// that are both divisible by 2, or by one of the primes, are left out.
    pub(super) fn scan(&mut self, runs: &mut dyn Iterator<Item = Run>, sink: &mut Sink) -> Result<(), Limit> {
        with_unit!(|unit| self.scan_with(unit, runs, sink))
    }

    #[inline(always)]
    fn scan_with(
        &mut self,
        unit: impl Unit,
        runs: &mut dyn Iterator<Item = Run>,
        sink: &mut Sink,
    ) -> Result<(), Limit> {
        let mut survivors = Vec::with_capacity(256);
        let mut results = [[[0; BYTES]; BLOCK_VECTORS]; GROUP];
        for run in runs.filter(|run| run.blocks > 0) {
            if run.is_strip {
                self.stage_strip(unit, &run)
            } else {
                self.stage_row(unit, &run)
            }
            let mut offsets = self.firsts;
            for first in (0..run.blocks).step_by(GROUP) {
                let results = &mut results[..GROUP.min(run.blocks - first)];
                let mut occupied = self.sweep(unit, &mut offsets, run.masks, results);
                while occupied != 0 {
                    let b = occupied.trailing_zeros() as usize;
                    collect(unit, &mut results[b], first + b, &run, &mut survivors);
                    occupied &= occupied - 1;
                }
                if survivors.len() >= BATCH {
                    sink(&mut survivors)?;
                    survivors.clear();
                }
            }
        }
        sink(&mut survivors)
    }

    /// Vector k of each lane becomes that of the rows i ≡ k.
    #[inline(always)]
    fn stage_strip(&mut self, unit: impl Unit, run: &Run) {
        let [j, i] = run.start;
        for (k, lines) in self.lanes.iter().enumerate() {
            let (prime, p) = (lines.prime, lines.prime.field.p() as usize);
            let vectors = &mut self.stage[self.starts[k].into()..].as_chunks_mut().0[..p + BLOCK_VECTORS - 1];
            if let Some(column) = self.column {
                let places = word_places(unit, prime, prime.of(j - column));
                for vector in vectors {
                    let (words, _) = vector.as_chunks();
                    let pattern = [words[0], words[1], words[2]].map(u64::from_le_bytes);
                    *vector = unit.bytes(window(unit, &pattern, places, p));
                }
            } else {
                let numbers = successors(Some(0), |&number| Some(prime.field.add(number, lines.line)));
                let patterns = numbers.map(|number| lines.patterns[number as usize]);
                fill(unit, vectors, prime, patterns, prime.of(j), lines.shift);
                self.periods[k] = (p * BYTES) as u16;
                self.steps[k] = prime.of(BLOCK_VECTORS as i64) as u16 * BYTES as u16;
            }
            self.firsts[k] = prime.of(i) as u16 * BYTES as u16;
        }
        self.column = Some(j);
    }

    /// A row repeats after p bytes. If it is long, p vectors pay for themselves, since they keep the loads aligned.
    #[inline(always)]
    fn stage_row(&mut self, unit: impl Unit, run: &Run) {
        for (k, lines) in self.lanes.iter().enumerate() {
            let (prime, field) = (lines.prime, lines.prime.field);
            let (p, [j, i]) = (field.p() as usize, run.start.map(|x| prime.of(x)));
            let grain = if run.blocks > 4 * p { BYTES } else { 1 };
            let count = (p * grain + BLOCK - grain).div_ceil(BYTES).min(run.blocks * BLOCK_VECTORS);
            let vectors = &mut self.stage[self.starts[k].into()..].as_chunks_mut().0[..count];
            let pattern = lines.patterns[field.mul(i, lines.line) as usize];
            let place = field.reduce((i * lines.shift + j).into());
            fill(unit, vectors, prime, repeat(pattern), place, prime.of(STRIP));
            self.periods[k] = (p * grain) as u16;
            self.steps[k] = prime.of((BLOCK / grain) as i64) as u16 * grain as u16;
        }
        (self.column, self.firsts) = (None, [0; LANES]);
    }

    /// Writes the next blocks to `results`, and returns a bit for each that has survivors.
    #[inline(always)]
    fn sweep(&self, unit: impl Unit, offsets: &mut Offsets, masks: [u64; 2], results: &mut [Block]) -> u32 {
        let (stage, mut occupied) = (&self.stage[..], 0);
        for (b, result) in results.iter_mut().enumerate() {
            let mut places = self.starts;
            for k in 0..LANES {
                places[k] += offsets[k];
                let sum = offsets[k] + self.steps[k];
                offsets[k] = sum.min(sum.wrapping_sub(self.periods[k]));
            }
            let mut block: [_; BLOCK_VECTORS] = std::array::from_fn(|v| unit.splat(masks[v % 2]));
            for &place in &places[..self.lanes.len()] {
                let (vectors, _) = stage[place.into()..usize::from(place) + BLOCK].as_chunks();
                for v in 0..BLOCK_VECTORS {
                    block[v] = unit.and(block[v], unit.load(&vectors[v]));
                }
            }
            let mut any = unit.splat(0);
            for v in 0..BLOCK_VECTORS {
                (result[v], any) = (unit.bytes(block[v]), unit.or(any, block[v]));
            }
            occupied |= u32::from(unit.occupied(any) != 0) << b;
        }
        occupied
    }
}

/// Where in the period the four words of a vector start, if the first does at `place`.
#[inline(always)]
fn word_places<U: Unit>(unit: U, prime: &Prime, place: u32) -> U::Vector {
    unit.sub_mod(unit.splat(place.into()), unit.vector(prime.words_back), unit.splat(prime.field.p().into()))
}

/// The words of a pattern that start at `places`, which are below p.
#[inline(always)]
fn window<U: Unit>(unit: U, pattern: &Pattern, places: U::Vector, p: usize) -> U::Vector {
    let (first, second, third) = (unit.splat(pattern[0]), unit.splat(pattern[1]), unit.splat(pattern[2]));
    let near = unit.or(unit.shr(first, places), unit.shl(second, unit.sub(unit.splat(64), places)));
    if p < 64 {
        return near;
    }
    let (past, short) = (unit.sub(places, unit.splat(64)), unit.sub(unit.splat(128), places));
    unit.or(near, unit.or(unit.shr(second, past), unit.shl(third, short)))
}

/// Takes each vector from the next pattern, at a place that goes up by `step`.
#[inline(always)]
fn fill(
    unit: impl Unit,
    vectors: &mut [[u8; BYTES]],
    prime: &Prime,
    patterns: impl Iterator<Item = Pattern>,
    place: u32,
    step: u32,
) {
    let (p, mut places) = (prime.field.p(), word_places(unit, prime, place));
    let (back, modulus) = (unit.splat(prime.field.neg(step).into()), unit.splat(p.into()));
    for (vector, pattern) in vectors.iter_mut().zip(patterns) {
        *vector = unit.bytes(window(unit, &pattern, places, p as usize));
        places = unit.sub_mod(places, back, modulus);
    }
}

/// Moves the bits of a run's block number `number` to `survivors`.
#[inline(always)]
fn collect(unit: impl Unit, block: &mut Block, number: usize, run: &Run, survivors: &mut Vec<[i64; 2]>) {
    let mut occupied = 0;
    for (v, vector) in block.iter().enumerate() {
        occupied |= unit.occupied(unit.load(vector)) << (4 * v);
    }
    let (words, _) = block.as_flattened_mut().as_chunks_mut();
    while occupied != 0 {
        let w = occupied.trailing_zeros() as usize;
        let word = u64::from_le_bytes(words[w]);
        survivors.push(run.point((8 * BLOCK * number + 64 * w) as i64 + i64::from(word.trailing_zeros())));
        let rest = word & (word - 1);
        words[w] = rest.to_le_bytes();
        occupied &= !(u32::from(rest == 0) << w);
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use malachite::Integer;

    use super::super::tables::{PATTERN_BOUND, PRIMES};
    use super::*;
    use crate::vector::Portable;
    use crate::word::Dice;

    fn appending_to(list: &mut Vec<[i64; 2]>) -> impl FnMut(&mut Vec<[i64; 2]>) -> Result<(), Limit> {
        |batch| {
            list.append(batch);
            Ok(())
        }
    }

    #[test]
    fn a_row_where_everything_survives_comes_in_small_batches_and_can_be_stopped() {
        let mut sizes = Vec::new();
        let mut sink = |batch: &mut Vec<[i64; 2]>| {
            sizes.push(batch.len());
            if sizes.len() < 3 { Ok(()) } else { Err(Limit::Time) }
        };
        let mut runs = std::iter::once(Run::row(1, 0..=1 << 32));
        let scanned = Scanner::new(&[], &[[1, 0], [0, 1]]).scan(&mut runs, &mut sink);
        assert_eq!((scanned, sizes), (Err(Limit::Time), vec![GROUP * BLOCK * 8; 3]));
    }

    /// Checks both builds of the scanner against single lookups, and returns the number of survivors.
    fn compare(tables: &[Table], basis: &Basis, runs: &[Run]) -> usize {
        let is_allowed = |&[j, i]: &[i64; 2]| {
            let pair = [0, 1].map(|k| j * basis[0][k] + i * basis[1][k]);
            let is_prime_to = |p: i64| j % p != 0 || i % p != 0;
            is_prime_to(2) && tables.iter().all(|table| table.allows(pair) && is_prime_to(table.p().into()))
        };
        let points = runs.iter().flat_map(|run| (0..8 * BLOCK * run.blocks).map(|bit| run.point(bit as i64)));
        let (expected, mut chosen, mut portable) = (points.filter(is_allowed).collect_vec(), vec![], vec![]);
        let scanner = || Scanner::new(tables, basis);
        scanner().scan(&mut runs.iter().copied(), &mut appending_to(&mut chosen)).unwrap();
        scanner().scan_with(Portable, &mut runs.iter().copied(), &mut appending_to(&mut portable)).unwrap();
        assert!(chosen == expected && portable == expected, "{basis:?}");
        expected.len()
    }

    #[test]
    fn each_prime_alone_agrees_with_single_lookups() {
        let mut dice = Dice::seeded(1);
        let mut draw = |size: i64| dice.below(2 * size as u64) as i64 - size;
        for prime in PRIMES.iter().filter(|prime| prime.field.p() < PATTERN_BOUND) {
            let form = [(); 5].map(|()| Integer::from(draw(1000)));
            let table = [Table::new(&form, prime).with_patterns()];
            let ([j, i, a, b], p) = ([1 << 20, 1000, 100, 100].map(&mut draw), i64::from(prime.field.p()));
            let runs = [
                Run::strip(j, i..=i + p + 9),
                Run::strip(j + STRIP, i - 3..=i + p),
                Run::row(i, j..=j + 5000),
                Run::strip(j - 1, i..=i),
            ];
            for basis in [[[1, 0], [b, 1]], [[a * b + 1, b], [a, 1]]] {
                assert!(compare(&table, &basis, &runs) > 0);
            }
        }
    }

    #[test]
    fn all_lanes_together_agree_with_single_lookups() {
        let form = [9, -2, 0, 5, 4].map(Integer::from);
        let runs = [
            Run::strip(-700, -300..=400),
            Run::strip(-700 + STRIP, -100..=90),
            Run::strip(-700 + 3 * STRIP, 5..=900),
            Run::row(1000, -3001..=2500),
            // It is long enough to be aligned for the small primes.
            Run::row(-37, -100_000..=100_000),
        ];
        for primes in [&PRIMES[..LANES], &PRIMES[30 - LANES..30], &PRIMES[7..10]] {
            let tables = primes.iter().map(|prime| Table::new(&form, prime).with_patterns()).collect_vec();
            assert!(compare(&tables, &[[63, 2], [-31, -1]], &runs) > 0);
        }
    }
}
