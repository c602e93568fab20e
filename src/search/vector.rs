//! The sieve's inner loop.

use super::tables::{BLOCK_BYTES, Table, WINDOW};
use super::wide::widely;
use crate::budget::Limit;

/// How many primes are applied to every bit. After them about one bit in 20,000 is left.
pub(super) const LANES: usize = 14;
const BLOCK_BITS: i64 = 8 * BLOCK_BYTES as i64;
/// Rows start on multiples of this, so that their offsets can be updated and not recomputed.
const GRID: i64 = 128;

/// Survivors are passed on once there are this many. Where the primes tell little, every bit is one.
const BATCH: usize = 4096;

/// One residue for each prime, padded to the width of a register.
type Residues = [u8; 16];

type Sink<'a> = dyn FnMut(&mut Vec<[i64; 2]>) -> Result<(), Limit> + 'a;

/// The points j·b₁ + i·b₂ with j in `first..=last`.
#[derive(Clone, Copy)]
pub(super) struct Row {
    pub i: i64,
    pub first: i64,
    pub last: i64,
}

/// The tables as one lattice sees them.
pub(super) struct Scanner<'a> {
    tables: &'a [Table; LANES],
    patterns: [&'a [u8]; LANES],
    strides: [usize; LANES],
    primes: Residues,
    /// What one row adds to the pattern's number and to the offset in bytes.
    line_steps: Residues,
    row_steps: Residues,
}

#[inline(always)]
fn add(mut a: Residues, b: &Residues, primes: &Residues) -> Residues {
    for k in 0..a.len() {
        let sum = a[k].wrapping_add(b[k]);
        a[k] = sum.min(sum.wrapping_sub(primes[k]));
    }
    a
}

impl<'a> Scanner<'a> {
    pub(super) fn new(tables: &'a [Table; LANES], basis: &[[i64; 2]; 2]) -> Self {
        let lines = tables.each_ref().map(|table| table.lines(basis));
        let lanes = |value: &dyn Fn(usize) -> u32| {
            std::array::from_fn(|k| if k < LANES { value(k) as u8 } else { 0 })
        };
        Self {
            tables,
            patterns: lines.each_ref().map(|lines| lines.patterns),
            strides: tables.each_ref().map(Table::stride),
            primes: lanes(&|k| tables[k].p()),
            line_steps: lanes(&|k| lines[k].line),
            row_steps: lanes(&|k| tables[k].prime.over(lines[k].shift, 8 % tables[k].p())),
        }
    }

    /// `factor` times each residue.
    fn times(&self, residues: &Residues, factor: i64) -> Residues {
        let mut product = [0; 16];
        for (k, table) in self.tables.iter().enumerate() {
            product[k] = table.prime.field.mul(table.prime.of(factor), residues[k].into()) as u8;
        }
        product
    }

    /// Gives `sink` the (j, i) that all the primes allow, a batch at a time, until it fails.
    pub(super) fn scan(&self, rows: impl Iterator<Item = Row>, sink: &mut Sink) -> Result<(), Limit> {
        widely(
            #[inline(always)]
            || self.scan_portably(rows, sink),
        )
    }

    #[inline(always)]
    fn scan_portably(&self, rows: impl Iterator<Item = Row>, sink: &mut Sink) -> Result<(), Limit> {
        let mut survivors = Vec::new();
        let (primes, in_bytes) = (&self.primes, |bits: i64| self.times(&[1; 16], bits / 8));
        let (block_step, forward, backward) = (in_bytes(BLOCK_BITS), in_bytes(GRID), in_bytes(-GRID));
        let (mut lines, mut offsets, mut i, mut j) = ([0; 16], [0; 16], 0, 0i64);
        for row in rows {
            let start = row.first - row.first.rem_euclid(GRID);
            if row.i == i + 1 && (start - j).abs() <= 16 * GRID {
                (lines, offsets) =
                    (add(lines, &self.line_steps, primes), add(offsets, &self.row_steps, primes));
                for _ in 0..(start - j).abs() / GRID {
                    offsets = add(offsets, if start > j { &forward } else { &backward }, primes);
                }
            } else {
                (lines, offsets) = (
                    self.times(&self.line_steps, row.i),
                    add(self.times(&self.row_steps, row.i), &in_bytes(start), primes),
                );
            }
            (i, j) = (row.i, start);
            let mut windows = [&[0; WINDOW]; LANES];
            for k in 0..LANES {
                windows[k] = self.patterns[k][usize::from(lines[k]) * self.strides[k]..]
                    .first_chunk()
                    .expect("the patterns are padded");
            }
            let (mut places, mut block) = (offsets, start);
            while block <= row.last {
                let mut words = [u64::MAX; BLOCK_BYTES / 8];
                for k in 0..LANES {
                    let (chunks, _) = windows[k][usize::from(places[k])..][..BLOCK_BYTES].as_chunks();
                    for w in 0..words.len() {
                        words[w] &= u64::from_le_bytes(chunks[w]);
                    }
                }
                if words.iter().fold(0, |any, word| any | word) != 0 {
                    collect(words, block, row, &mut survivors);
                    if survivors.len() >= BATCH {
                        sink(&mut survivors)?;
                        survivors.clear();
                    }
                }
                (places, block) = (add(places, &block_step, primes), block + BLOCK_BITS);
            }
        }
        sink(&mut survivors)
    }
}

#[inline(never)]
fn collect(mut words: [u64; BLOCK_BYTES / 8], block: i64, row: Row, survivors: &mut Vec<[i64; 2]>) {
    let mut occupied =
        words.iter().enumerate().fold(0u32, |mask, (w, &word)| mask | u32::from(word != 0) << w);
    while occupied != 0 {
        let w = occupied.trailing_zeros() as usize;
        let j = block + 64 * w as i64 + i64::from(words[w].trailing_zeros());
        if (row.first..=row.last).contains(&j) {
            survivors.push([j, row.i]);
        }
        words[w] &= words[w] - 1;
        occupied &= !(u32::from(words[w] == 0) << w);
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use malachite::Integer;

    use super::super::tables::PRIMES;
    use super::*;

    fn appending_to(list: &mut Vec<[i64; 2]>) -> impl FnMut(&mut Vec<[i64; 2]>) -> Result<(), Limit> {
        |batch| {
            list.append(batch);
            Ok(())
        }
    }

    #[test]
    fn a_row_where_everything_survives_comes_in_small_batches_and_can_be_stopped() {
        let square = [0, 0, 1].map(Integer::from);
        let tables = std::array::from_fn(|k| Table::new(&square, &PRIMES[k]).with_patterns());
        let (row, mut sizes) = (Row { i: 1, first: 0, last: 1 << 32 }, Vec::new());
        let mut sink = |batch: &mut Vec<[i64; 2]>| {
            sizes.push(batch.len());
            if sizes.len() < 3 { Ok(()) } else { Err(Limit::Time) }
        };
        let scanned = Scanner::new(&tables, &[[1, 0], [0, 1]]).scan([row].into_iter(), &mut sink);
        assert_eq!((scanned, sizes), (Err(Limit::Time), vec![BATCH; 3]));
    }

    #[test]
    fn both_builds_of_the_loop_agree_with_single_lookups() {
        let form = [9, -2, 0, 5, 4].map(Integer::from);
        let tables = std::array::from_fn(|k| {
            Table::new(&form, &PRIMES[[1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 16, 17, 18, 29][k]]).with_patterns()
        });
        for basis in [[[1, 0], [0, 1]], [[-41, 5], [7, -1]], [[65, 2], [-31, -1]]] {
            let scanner = Scanner::new(&tables, &basis);
            let rows = || {
                (-40..40).chain([1000, 5000]).map(|i| Row {
                    i,
                    first: 70 * i - 3001,
                    last: 70 * i + 2500 + i % 7,
                })
            };
            let is_allowed = |&[j, i]: &[i64; 2]| {
                let point = [0, 1].map(|k| j * basis[0][k] + i * basis[1][k]);
                tables
                    .iter()
                    .all(|table| table.allows(point) && point.iter().any(|x| x % i64::from(table.p()) != 0))
            };
            let expected = rows()
                .flat_map(|row| (row.first..=row.last).map(move |j| [j, row.i]))
                .filter(is_allowed)
                .collect_vec();
            let (mut chosen, mut portable) = (Vec::new(), Vec::new());
            scanner.scan(rows(), &mut appending_to(&mut chosen)).unwrap();
            scanner.scan_portably(rows(), &mut appending_to(&mut portable)).unwrap();
            assert!(expected.len() > 20);
            assert_eq!((&chosen, &portable), (&expected, &expected));
        }
    }
}
