//! Products modulo a number of hundreds or thousands of digits, in vector registers.
//!
//! A residue is written in digits of about 28 bits, so that a whole column of products fits in a word and no
//! carry holds up the next. The high digits of a product are folded down with a table of the powers of the radix
//! modulo n. A residue is thus two digits longer than n, and has many spellings.

use std::cell::RefCell;

use malachite::Natural;
use malachite::base::num::basic::traits::{One, Zero};
use malachite::base::num::logic::traits::SignificantBits;

use super::modulus::Monoid;
use crate::vector::{Unit, with_unit};

/// Here the table takes 2 MB, and fast multiplication has caught up.
const MAX_BITS: u64 = 17_000;

/// So many columns are summed at once. As many zeros stand before the digits of a residue, and after them.
const BLOCK: usize = 16;

/// Digits, lowest first and between zeros. Each has a word to itself and may be a little over twice the radix.
///
/// The highest is only the top third of a column, at most 2¹⁶. So the product of two such carries into one
/// more digit and not two, and 2·length + 4 digits hold a whole product.
pub(super) type Digits = Vec<u64>;

/// The multiplication of Z/n on [`Digits`]. Equal classes need not compare equal.
pub(super) struct Folding<'a> {
    n: &'a Natural,
    /// The radix is 2 to this power.
    bits: u64,
    /// The number of digits of n.
    length: usize,
    /// For each block of columns, and each i < length + 4, those digits of radix^(length + i) modulo n.
    table: Vec<Row>,
    /// Four zeros, the columns of a product, and its digits.
    scratch: RefCell<Vec<u64>>,
}

/// A block of digits in one cache line: in each half, digits c and c + 4 share a word.
#[derive(Clone, Default)]
#[repr(align(64))]
struct Row([u64; BLOCK / 2]);

/// The sums of a block of columns.
type Sums<U> = [<U as Unit>::Vector; BLOCK / 4];

/// Words 4i to 4i + 3.
#[inline(always)]
fn load<U: Unit>(unit: U, words: &[u64], i: usize) -> U::Vector {
    unit.vector(words.as_chunks().0[i])
}

/// Adds `factor` times `row`, in the low halves of their words.
#[inline(always)]
fn add_product<U: Unit>(unit: U, sum: &mut U::Vector, factor: U::Vector, row: U::Vector) {
    *sum = unit.add(*sum, unit.mul_halves(factor, row));
}

#[inline(always)]
fn store<U: Unit>(unit: U, sums: Sums<U>, block: &mut [u64; BLOCK]) {
    for (i, words) in block.as_chunks_mut().0.iter_mut().enumerate() {
        *words = unit.words(sums[i]);
    }
}

/// Columns 2H to 2H + 3 of a block of a square, from the `sum` of the rows before the digits d₀, d₁, … whose
/// squares fall in the block. `near` starts one digit before d₀.
#[inline(always)]
fn finish_square<U: Unit, const H: usize>(unit: U, mut sum: U::Vector, near: &[u64; BLOCK + 1]) -> U::Vector {
    for r in 0..H {
        add_product(
            unit,
            &mut sum,
            unit.splat_half(near[1 + r] as u32),
            load(unit, &near[1 + 2 * H - r..], 0),
        );
    }
    // Two rows meet the diagonal. Counted from digit H, they give d₀², 2d₀d₁, 2d₀d₂ + d₁² and 2d₀d₃ + 2d₁d₂.
    let first = unit.mul_halves(unit.splat_half(near[1 + H] as u32), load(unit, &near[1 + H..], 0));
    let second = unit.mul_halves(unit.splat_half(near[2 + H] as u32), load(unit, &near[H..], 0));
    let diagonal =
        unit.add(unit.shl(first, unit.vector([0, 1, 1, 1])), unit.shl(second, unit.vector([64, 64, 0, 1])));
    unit.add(unit.add(sum, sum), diagonal)
}

/// Adds each digit times its row to so many halves of a block.
#[inline(always)]
fn add_rows<U: Unit, const HALVES: usize>(unit: U, sums: &mut Sums<U>, digits: &[u64], rows: &[Row]) {
    for j in 0..digits.len().min(rows.len()) {
        for i in 0..HALVES {
            let (digit, pairs) = (unit.splat_half(digits[j] as u32), load(unit, &rows[j].0, i));
            add_product(unit, &mut sums[2 * i], digit, pairs);
            add_product(unit, &mut sums[2 * i + 1], digit, unit.shr(pairs, unit.splat(32)));
        }
    }
}

impl<'a> Folding<'a> {
    /// `None` if `n` is too long.
    pub(super) fn new(n: &'a Natural) -> Option<Self> {
        let size = Some(n.significant_bits()).filter(|&size| size <= MAX_BITS)?;
        // A column holds length + 2 products of digits as `carry` leaves them, and one more digit. Those of
        // `fold` have two more products but are smaller, since the table's digits are below the radix.
        let fits = |&bits: &u64| {
            let digit: u128 = (2 << bits) + (1 << (64 - 2 * bits));
            u128::from(size.div_ceil(bits) + 2) * digit * digit + digit < 1 << 64
        };
        let bits = (24..=29).rev().find(fits)?;
        let length = size.div_ceil(bits) as usize;
        let (rows, blocks) = (length + 4, length.div_ceil(BLOCK));
        let mut ring =
            Self { n, bits, length, table: vec![Row::default(); rows * blocks], scratch: RefCell::default() };
        ring.scratch = vec![0; 2 * ring.width() + 4].into();
        let mut power = Natural::ONE << (bits * length as u64);
        for row in 0..rows {
            power %= n;
            for (block, digits) in ring.digits(&power)[BLOCK..].chunks(BLOCK).take(blocks).enumerate() {
                ring.table[block * rows + row] =
                    Row(std::array::from_fn(|w| digits[w + w / 4 * 4] | digits[w + w / 4 * 4 + 4] << 32));
            }
            power <<= bits;
        }
        Some(ring)
    }

    /// Of a number below n.
    pub(super) fn digits(&self, a: &Natural) -> Digits {
        let limb = |i: u64| a.as_limbs_asc().get(i as usize).map_or(0, |&limb| u128::from(limb));
        let mut digits = vec![0; self.length + 2 + 2 * BLOCK];
        for (digit, start) in digits[BLOCK..][..self.length].iter_mut().zip((0..).step_by(self.bits as usize))
        {
            *digit =
                ((limb(start / 64 + 1) << 64 | limb(start / 64)) >> (start % 64)) as u64 % (1 << self.bits);
        }
        digits
    }

    /// The representative below n.
    pub(super) fn lift(&self, a: &Digits) -> Natural {
        a[BLOCK..].iter().rev().fold(Natural::ZERO, |high, &digit| (high << self.bits) + Natural::from(digit))
            % self.n
    }

    /// ab + `addend`. It is quicker if a and b are one object.
    pub(super) fn mul_add(&self, a: &Digits, b: &Digits, addend: Option<&Digits>) -> Digits {
        with_unit!(|unit| self.mul_add_with(unit, a, b, addend))
    }

    #[inline(always)]
    fn mul_add_with(&self, unit: impl Unit, a: &Digits, b: &Digits, addend: Option<&Digits>) -> Digits {
        let (mut scratch, mut result) = (self.scratch.borrow_mut(), a.clone());
        let (columns, product) = scratch.split_at_mut(self.width() + 4);
        for (k, block) in columns[4..].as_chunks_mut().0.iter_mut().enumerate() {
            let k = k * BLOCK;
            let sums = if std::ptr::eq(a, b) {
                self.square_block(unit, a, k)
            } else {
                self.rows(unit, a, b, k, (k + BLOCK).min(self.length + 2))
            };
            store(unit, sums, block);
        }
        if let Some(addend) = addend {
            columns[4..].iter_mut().zip(&addend[BLOCK..]).for_each(|(column, digit)| *column += digit);
        }
        self.carry(unit, columns, product);
        self.fold(unit, product, &mut columns[4..]);
        self.carry(unit, columns, &mut result[BLOCK..][..(self.length + 2).next_multiple_of(4)]);
        result
    }

    /// The number of columns of a product, in whole blocks.
    #[inline(always)]
    fn width(&self) -> usize {
        (2 * self.length + 4).next_multiple_of(BLOCK)
    }

    /// What the digits of `a` below `end` give to the columns of ab from `k` on.
    #[inline(always)]
    fn rows<U: Unit>(&self, unit: U, a: &[u64], b: &[u64], k: usize, end: usize) -> Sums<U> {
        let mut sums = [unit.splat(0); _];
        let start = k.saturating_sub(self.length + 1).min(end);
        let (digits, rows) = (&a[BLOCK + start..BLOCK + end], &b[BLOCK + k + 1 - end..]);
        for (j, &digit) in digits.iter().rev().enumerate() {
            let row = &rows[j..j + BLOCK];
            for (i, sum) in sums.iter_mut().enumerate() {
                add_product(unit, sum, unit.splat_half(digit as u32), load(unit, row, i));
            }
        }
        sums
    }

    /// The columns of a² from `k` on: twice the aᵢaⱼ with i < j, and the squares.
    #[inline(always)]
    fn square_block<U: Unit>(&self, unit: U, a: &[u64], k: usize) -> Sums<U> {
        let [s0, s1, s2, s3] = self.rows(unit, a, a, k, k / 2);
        let near = a[BLOCK + k / 2 - 1..].first_chunk().expect("zeros follow the digits");
        [
            finish_square::<U, 0>(unit, s0, near),
            finish_square::<U, 2>(unit, s1, near),
            finish_square::<U, 4>(unit, s2, near),
            finish_square::<U, 6>(unit, s3, near),
        ]
    }

    /// Columns for a number congruent to `product`: `length` of them, and zeros.
    #[inline(always)]
    fn fold(&self, unit: impl Unit, product: &[u64], columns: &mut [u64]) {
        let (height, high) = (self.length + 4, &product[self.length..][..self.length + 4]);
        for k in 0..self.length.div_ceil(BLOCK) {
            let (low, rows) = (&product[k * BLOCK..][..BLOCK], &self.table[k * height..][..height]);
            let mut sums = [load(unit, low, 0), load(unit, low, 1), load(unit, low, 2), load(unit, low, 3)];
            if k * BLOCK + BLOCK / 2 < self.length {
                add_rows::<_, 2>(unit, &mut sums, high, rows);
            } else {
                add_rows::<_, 1>(unit, &mut sums, high, rows);
            }
            store(unit, sums, &mut columns.as_chunks_mut().0[k]);
        }
        columns[self.length..][..8].fill(0);
    }

    /// Cuts each column in three, and gives the upper parts to the next two digits. `columns` starts four early.
    #[inline(always)]
    fn carry(&self, unit: impl Unit, columns: &[u64], digits: &mut [u64]) {
        let (once, twice, mask) =
            (unit.splat(self.bits), unit.splat(2 * self.bits), unit.splat((1 << self.bits) - 1));
        for (i, digits) in digits.as_chunks_mut().0.iter_mut().enumerate() {
            let near = &columns[4 * i + 2..][..6];
            let (earlier, last, own) =
                (load(unit, near, 0), load(unit, &near[1..], 0), load(unit, &near[2..], 0));
            let carried = unit.add(unit.and(unit.shr(last, once), mask), unit.shr(earlier, twice));
            *digits = unit.words(unit.add(unit.and(own, mask), carried));
        }
    }
}

impl Monoid for Folding<'_> {
    type Element = Digits;

    fn one(&self) -> Digits {
        self.digits(&Natural::ONE)
    }

    fn mul(&self, a: &Digits, b: &Digits) -> Digits {
        self.mul_add(a, b, None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::Portable;
    use crate::word::Dice;

    /// Digits as large as `carry` can leave them, and lengths on both sides of each change of radix.
    #[test]
    fn products_of_the_largest_digits_do_not_overflow() {
        let mut dice = Dice::default();
        for size in (385..480).step_by(7).chain([1680, 1681, 1708, 1709, 6800, 6900, MAX_BITS]) {
            let n = (Natural::ONE << size) - Natural::from(dice.below(1 << 60) | 1);
            let ring = Folding::new(&n).unwrap();
            let mut a = ring.one();
            a[BLOCK..][..ring.length + 1].fill((2 << ring.bits) + (1 << (64 - 2 * ring.bits)) - 3);
            a[BLOCK + ring.length + 1] = 1 << 12;
            let mut b = a.clone();
            for _ in 0..3 {
                let (x, y) = (ring.lift(&a), ring.lift(&b));
                let next = [ring.mul_add(&a, &a, Some(&b)), ring.mul(&a, &b)];
                assert_eq!(next[0], ring.mul_add_with(Portable, &a, &a, Some(&b)));
                assert_eq!(
                    next.each_ref().map(|z| ring.lift(z)),
                    [(&x * &x + &y) % &n, x * y % &n],
                    "{size}"
                );
                [a, b] = next;
            }
        }
    }
}
