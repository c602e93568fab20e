//! The real part of Σ (aₙ/n)·qⁿ to thousands of bits. No claim rests on it, so it carries no bound on its error.
//!
//! The terms are cut into rows of m. With a table of q, …, qᵐ a term costs a small number times an entry, and a
//! division by n; only a whole row is multiplied by a long number. The entries are split into digits of about 27
//! bits and held in doubles, so that 32 terms go through long division side by side in vector registers. A row
//! uses only as many digits as its power of q leaves significant. All of it is exact integer arithmetic, in a
//! fixed order, so the result does not depend on the number of threads.

use std::f64::consts::LN_2;

use itertools::Itertools;
use malachite::base::num::logic::traits::BitBlockAccess;
use malachite::{Integer, Natural};
use rayon::prelude::*;

use super::coefficients::{Coefficients, Sequence, segment_length};
use super::frobenius::ROUNDER;
use crate::budget::{Budget, Limit};
use crate::real::ball::Ball;
use crate::ring::Ring;
use crate::search::wide::widely;
use crate::share::{Progress, fingerprint};

const LANES: usize = 32;
/// The most bytes in the table of one q, and in those that are held at once.
const TABLE_BYTES: [u64; 2] = [1 << 21, 1 << 24];

type Lanes = [f64; LANES];

/// A point at which the series is summed.
pub(super) struct Node {
    /// The real part of q, and the imaginary part unless that is 0.
    pub q: Vec<Ball>,
    /// −log |q|.
    pub decay: f64,
    pub weight: i64,
}

/// How many terms give this many bits.
pub(super) fn terms(decay: f64, bits: f64) -> f64 {
    (bits * LN_2 / decay).ceil()
}

/// About the nanoseconds for one node with a q of 1 or 2 `parts`, once the coefficients are known.
pub(super) fn work(terms: f64, parts: f64, bits: f64) -> f64 {
    let long_product = 120.0 + (bits / 64.0).powf(1.7) * 3.0 + bits / 8.0;
    terms * (1.0 + parts * (bits + 80.0) / 160.0)
        + (2.0 * terms.sqrt() + 3.0 * bits.sqrt()) * parts * parts * long_product
}

/// A real or complex number as one or two integers, over a power of 2 that its user knows.
#[derive(Clone)]
struct Fixed(Vec<Integer>);

impl Fixed {
    /// The product, less its last `bits`.
    fn times(&self, other: &Self, bits: u64) -> Self {
        Self(match (&self.0[..], &other.0[..]) {
            ([a, b], [c, d]) => vec![(a * c - b * d) >> bits, (a * d + b * c) >> bits],
            (a, b) => vec![(&a[0] * &b[0]) >> bits],
        })
    }

    fn power(&self, exponent: u64, scale: u64) -> Self {
        let mut one = vec![Integer::zero(); self.0.len()];
        one[0] = Integer::one() << scale;
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(Self(one), |power, bit| {
            let square = power.times(&power, scale);
            if exponent >> bit & 1 == 1 { square.times(self, scale) } else { square }
        })
    }
}

/// How the terms and the numbers of one sum are cut up.
#[derive(Debug)]
struct Layout {
    sequence: Sequence,
    /// The accuracy that is wanted, in bits.
    bits: u64,
    digit_bits: u64,
    digits: usize,
    /// The m of a row, and the n ≤ m whose terms may be nonzero in any row. They fill whole vectors.
    row: u64,
    columns: Vec<[u32; LANES]>,
    /// The rows in a segment.
    rows: u64,
}

impl Layout {
    fn new(coefficients: &Coefficients, sequence: Sequence, nodes: &[Node], bits: u64) -> Self {
        let counts = || nodes.iter().map(|node| terms(node.decay, bits as f64) as u64);
        let (longest, mean) = (counts().max().unwrap_or(1), counts().sum::<u64>() / nodes.len() as u64);
        // With n below 2ᵉ and a coefficient below 6n, a step of the division stays below 2^(e + digit_bits + 3).
        let size = u64::from((longest + (1 << 14)).ilog2() + 1);
        let digit_bits = 50 - size;
        let digits = (bits + size + 4).div_ceil(digit_bits);
        // At a prime of additive reduction the terms of all its multiples are 0.
        let is_additive = |p: &u32| coefficients.is_additive(*p) && (*p, sequence) != (2, Sequence::Dyadic);
        let skipped = [2, 3].into_iter().filter(is_additive).collect_vec();
        let unit = LANES as u64 * u64::from(skipped.iter().product::<u32>());
        let row =
            mean.isqrt().min(TABLE_BYTES[0] / (16 * digits)).min(1 << 13).next_multiple_of(unit).max(unit);
        let columns = (1..=row as u32).filter(|n| skipped.iter().all(|p| n % p != 0)).collect_vec();
        let (columns, rows) = (columns.as_chunks().0.to_vec(), segment_length(longest).div_ceil(row));
        Self { sequence, bits, digit_bits, digits: digits as usize, row, columns, rows }
    }

    /// The bits after the point in a number of these many digits.
    fn scale(&self, digits: usize) -> u64 {
        digits as u64 * self.digit_bits
    }

    /// Σ sumᵢ·2^(−digit_bits·(i + 1)), as an integer at the scale of the last.
    fn join(&self, sums: &[[f64; 4]]) -> Integer {
        let (mut words, mut carry) = (vec![0u64; self.scale(sums.len()) as usize / 64 + 2], 0i64);
        for (i, sum) in sums.iter().rev().enumerate() {
            carry += sum.iter().map(|&part| part as i64).sum::<i64>();
            let place = self.scale(i) as usize;
            let digit = ((carry & ((1 << self.digit_bits) - 1)) as u128) << (place % 64);
            words[place / 64] |= digit as u64;
            words[place / 64 + 1] |= (digit >> 64) as u64;
            carry >>= self.digit_bits;
        }
        Integer::from(Natural::from_owned_limbs_asc(words)) + (Integer::from(carry) << self.scale(sums.len()))
    }
}

/// The powers of one q.
struct Table<'a> {
    node: &'a Node,
    /// For each part and each vector of columns, the signed digits from the highest.
    entries: Vec<Vec<Lanes>>,
    /// qᵐ.
    giant: Fixed,
    /// The rows that are not negligible.
    rows: u64,
}

impl<'a> Table<'a> {
    fn new(node: &'a Node, layout: &Layout, budget: &Budget) -> Result<Self, Limit> {
        let (digits, scale) = (layout.digits, layout.scale(layout.digits));
        let q = Fixed(node.q.iter().map(|part| (part.clone() << scale as i64).round()).collect());
        let mut entries = vec![vec![[0.0; LANES]; layout.columns.len() * digits]; q.0.len()];
        let (mut power, mut exponent) = (q.clone(), 1);
        for (index, &column) in layout.columns.as_flattened().iter().enumerate() {
            if index % LANES == 0 {
                budget.check()?;
            }
            (exponent..column).for_each(|_| power = power.times(&q, scale));
            exponent = column;
            for (part, entries) in power.0.iter().zip(&mut entries) {
                let (words, sign) =
                    (part.unsigned_abs_ref().as_limbs_asc(), if part.is_negative() { -1 } else { 1 });
                let word = |i: u64| u128::from(words.get(i as usize).copied().unwrap_or(0));
                for (i, entry) in entries[index / LANES * digits..][..digits].iter_mut().rev().enumerate() {
                    let place = layout.scale(i);
                    let window = ((word(place / 64 + 1) << 64 | word(place / 64)) >> (place % 64)) as u64;
                    entry[index % LANES] = (sign * window.get_bits(0, layout.digit_bits) as i64) as f64;
                }
            }
        }
        (u64::from(exponent)..layout.row).for_each(|_| power = power.times(&q, scale));
        let rows = (terms(node.decay, layout.bits as f64) as u64).div_ceil(layout.row);
        Ok(Self { node, entries, giant: power, rows })
    }

    /// The digits that still matter in a row.
    fn digits(&self, row: u64, layout: &Layout) -> usize {
        let lost = self.node.decay * (row * layout.row) as f64 / (LN_2 * layout.digit_bits as f64);
        layout.digits.saturating_sub(lost as usize).max(1)
    }

    /// The rows from `first` on, whose `terms` are given by columns, over the first one's power of qᵐ. By
    /// Horner's rule, at the scale of the first row.
    fn sum_rows(&self, first: u64, terms: &[[i32; LANES]], layout: &Layout) -> Fixed {
        let (mut total, mut giant) = (Fixed(vec![Integer::zero(); self.entries.len()]), self.giant.clone());
        let (mut sums, mut previous) = (vec![Vec::new(); self.entries.len()], 0);
        let rows = terms.chunks(layout.columns.len()).take((self.rows - first) as usize);
        for (index, terms) in rows.enumerate().rev() {
            let row = first + index as u64;
            let digits = self.digits(row, layout);
            if digits != previous {
                giant = Fixed(
                    self.giant.0.iter().map(|part| part >> layout.scale(layout.digits - digits)).collect(),
                );
            }
            for sums in &mut sums {
                sums.clear();
                sums.resize(digits, [0.0; 4]);
            }
            widely(
                #[inline(always)]
                || self.add_row((row * layout.row) as f64, terms, &mut sums, layout),
            );
            total = total.times(&giant, layout.scale(previous));
            total.0.iter_mut().zip(&sums).for_each(|(part, sums)| *part += layout.join(sums));
            previous = digits;
        }
        total
    }

    /// Adds the digits of a·qⁱ/(`start` + i) to the sums of each part, for each column i and its term a.
    #[inline(always)]
    fn add_row(&self, start: f64, terms: &[[i32; LANES]], sums: &mut [Vec<[f64; 4]>], layout: &Layout) {
        let base = (1u64 << layout.digit_bits) as f64;
        for (vector, (terms, columns)) in terms.iter().zip(&layout.columns).enumerate() {
            let (mut a, mut n, mut reciprocal) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
            for i in 0..LANES {
                (a[i], n[i]) = (f64::from(terms[i]), start + f64::from(columns[i] as i32));
                reciprocal[i] = 1.0 / n[i];
            }
            for (entries, sums) in self.entries.iter().zip(sums.iter_mut()) {
                let mut remainder = [0.0f64; LANES];
                for (digit, sum) in entries[vector * layout.digits..].iter().zip(sums) {
                    let mut quotient = [0.0; LANES];
                    for i in 0..LANES {
                        let dividend = remainder[i].mul_add(base, digit[i] * a[i]);
                        quotient[i] = dividend.mul_add(reciprocal[i], ROUNDER) - ROUNDER;
                        remainder[i] = (-quotient[i]).mul_add(n[i], dividend);
                    }
                    let q = &quotient;
                    for i in 0..4 {
                        sum[i] += ((q[i] + q[i + 4]) + (q[i + 8] + q[i + 12]))
                            + ((q[i + 16] + q[i + 20]) + (q[i + 24] + q[i + 28]));
                    }
                }
            }
        }
    }
}

/// Σ weight·Re Σ (cₙ/n)·qⁿ over some nodes, to about 2^(−bits). Their q have 64 more bits than that.
pub(super) fn sum(
    coefficients: &mut Coefficients,
    sequence: Sequence,
    nodes: &[Node],
    bits: u64,
    budget: &Budget,
) -> Result<Ball, Limit> {
    let layout = Layout::new(coefficients, sequence, nodes, bits);
    let table_bytes = (nodes[0].q.len() * layout.columns.len() * layout.digits * size_of::<Lanes>()) as u64;
    let mut total = Integer::zero();
    for nodes in nodes.chunks((TABLE_BYTES[1] / table_bytes).max(1) as usize) {
        total += sum_group(coefficients, nodes, &layout, budget)?;
    }
    let scale = layout.scale(layout.digits);
    Ok(Ball::integer(total, scale + 64) >> scale as i64)
}

/// The same at the full scale, for nodes whose tables fit in memory together. A checkpoint holds the number of
/// segments that are done, and their total. Every shard does all of them.
fn sum_group(
    coefficients: &mut Coefficients,
    nodes: &[Node],
    layout: &Layout,
    budget: &Budget,
) -> Result<Integer, Limit> {
    let rows = |node: &Node| (terms(node.decay, layout.bits as f64) as u64).div_ceil(layout.row);
    let (end, work) = (nodes.iter().map(rows).max().unwrap_or(0), nodes.iter().map(rows).sum::<u64>());
    let record = budget.share().filter(|share| work / layout.rows >= share.least_tasks).map(|share| {
        let nodes = nodes.iter().map(|node| (node.q[0].to_f64(), node.decay, node.weight)).collect_vec();
        (share, fingerprint(format!("{} {layout:?} {nodes:?}", coefficients.minimal).bytes()))
    });
    let saved = record.as_ref().and_then(|(share, key)| share.ledger().get(key).cloned()).unwrap_or_default();
    let words = saved.found.concat().into_iter().map(|word| word as u64).collect();
    let (mut done, mut total) = (saved.done, Integer::from_owned_twos_complement_limbs_asc(words));
    let segments = end.div_ceil(layout.rows);
    if done >= segments {
        return Ok(total);
    }
    let tables =
        nodes.par_iter().map(|node| Table::new(node, layout, budget)).collect::<Result<Vec<_>, _>>()?;
    while done < segments {
        let next = segments.min(done + 8 * rayon::current_num_threads() as u64);
        coefficients.prepare(end.min(next * layout.rows) * layout.row + 1, budget)?;
        let rows = |segment: u64| [segment * layout.rows, end.min((segment + 1) * layout.rows)];
        let parts =
            (done..next).into_par_iter().map(|i| sum_segment(coefficients, rows(i), &tables, layout, budget));
        total += parts.collect::<Result<Vec<_>, _>>()?.into_iter().sum::<Integer>();
        done = next;
        if let Some((share, key)) = &record {
            share.ledger().insert(key.clone(), saved_as(done, &total));
        }
    }
    Ok(total)
}

fn saved_as(done: u64, total: &Integer) -> Progress {
    Progress {
        done,
        found: vec![total.to_twos_complement_limbs_asc().into_iter().map(|word| word as i64).collect()],
    }
}

/// What the rows from `first` to before `end` add to the total.
fn sum_segment(
    coefficients: &Coefficients,
    [first, end]: [u64; 2],
    tables: &[Table],
    layout: &Layout,
    budget: &Budget,
) -> Result<Integer, Limit> {
    let terms =
        coefficients.segment(layout.sequence, first * layout.row + 1..end * layout.row + 1, budget)?;
    let in_columns =
        |row: &[i32]| layout.columns.iter().map(|columns| columns.map(|n| row[n as usize - 1])).collect_vec();
    let terms = terms.chunks(layout.row as usize).flat_map(in_columns).collect_vec();
    let share = |table: &Table| {
        budget.check()?;
        let (rows, digits) = (table.sum_rows(first, &terms, layout), table.digits(first, layout));
        let power = table.giant.power(first, layout.scale(layout.digits));
        Ok(rows.times(&power, layout.scale(digits)).0.swap_remove(0) * Integer::from(table.node.weight))
    };
    let shares = tables.par_iter().filter(|table| table.rows > first).map(share);
    Ok(shares.collect::<Result<Vec<_>, Limit>>()?.into_iter().sum())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::elliptic::EllipticCurve;
    use crate::real::complex::ComplexBall;
    use crate::share::Share;

    /// The second curve has additive reduction at 2 and 3. The longer sums take two segments.
    #[test]
    fn the_sum_agrees_with_adding_term_by_term() {
        let budget = &Budget::unlimited();
        for (curve, sequence, decay, bits) in [
            ([0, 0, 1, -1, 0], Sequence::Newform, 3, 100),
            ([0, 0, 0, 0, 1], Sequence::Newform, 2, 150),
            ([0, 0, 0, 0, 1], Sequence::Dyadic, 900, 700),
        ] {
            let curve = EllipticCurve::from_coefficients(curve).unwrap();
            let mut coefficients = Coefficients::new(&curve, &curve.bad_reductions(budget).unwrap());
            let exponent =
                ComplexBall { re: Ball::integer(-decay, bits + 64) / 2000, im: Ball::integer(2, bits + 64) };
            let (q, decay) = (exponent.exp(), -exponent.re.to_f64());
            let node = Node { q: vec![q.re.clone(), q.im.clone()], decay, weight: -3 };
            let fast = sum(&mut coefficients, sequence, &[node], bits, budget).unwrap();
            let terms = coefficients.segment(sequence, 1..terms(decay, bits as f64) as u64, budget).unwrap();
            let mut slow = ComplexBall::from(Ball::integer(0, bits + 64));
            for (i, &a) in terms.iter().enumerate().rev() {
                let next = (slow + Ball::integer(a, bits + 64) / (i as i64 + 1)) * &q;
                slow = ComplexBall { re: next.re.midpoint(), im: next.im.midpoint() };
            }
            assert!((fast + slow.re * 3).size_bits() < 6 - bits as i64, "{curve}");
        }
    }

    /// The first segment is stored with 1 added, which shows that it is not summed again.
    #[test]
    fn a_sum_goes_on_from_its_checkpoint() {
        let (curve, budget) =
            (EllipticCurve::from_coefficients([0, 0, 1, -1, 0]).unwrap(), &Budget::unlimited());
        budget.divide(Share { shard: 1, shards: 2, least_tasks: 0, ledger: Default::default() });
        let mut coefficients = Coefficients::new(&curve, &curve.bad_reductions(budget).unwrap());
        let nodes = [Node { q: vec![(Ball::integer(-1, 128) / 1000).exp()], decay: 0.001, weight: -1 }];
        let layout = Layout::new(&coefficients, Sequence::Newform, &nodes, 64);
        let whole = sum_group(&mut coefficients, &nodes, &layout, budget).unwrap();
        assert_eq!(sum_group(&mut coefficients, &nodes, &layout, budget).unwrap(), whole);

        let tables = [Table::new(&nodes[0], &layout, budget).unwrap()];
        let first = sum_segment(&coefficients, [0, layout.rows], &tables, &layout, budget).unwrap();
        for progress in budget.share().unwrap().ledger().values_mut() {
            assert_eq!(progress.done, 2);
            *progress = saved_as(1, &(&first + Integer::one()));
        }
        assert_eq!(sum_group(&mut coefficients, &nodes, &layout, budget).unwrap(), whole + Integer::one());
    }
}
