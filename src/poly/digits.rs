//! Integer polynomials as sums Σ Bᵏ·fₖ of polynomials with word coefficients, for a base B below 2⁶⁰.
//!
//! The fₖ multiply with no carries, signs or allocations, since two words hold a long sum of such products.

use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

/// The bits of a digit in a [`product`] or a [`Dividend`].
const BITS: u64 = 56;

/// How many products of two such digits a sum can take, with room left for a carry.
const CAPACITY: u64 = 1 << (126 - 2 * BITS);

/// Adds `factor`·a·b to `sums`.
#[inline]
pub(super) fn add_product(sums: &mut [i128], factor: i64, a: &[i64], b: &[i64]) {
    for (i, &x) in a.iter().enumerate().filter(|(_, x)| **x != 0) {
        let x = i128::from(factor * x);
        sums[i..].iter_mut().zip(b).for_each(|(sum, &y)| *sum += x * i128::from(y));
    }
}

/// The fₖ in base 2⁵⁶, one after the other. A digit has the sign of its coefficient.
fn split(coefficients: &[Integer], count: usize) -> Vec<i64> {
    let mut digits = vec![0; coefficients.len() * count];
    for (i, c) in coefficients.iter().enumerate() {
        let (mut words, sign) = (c.unsigned_abs_ref().as_limbs_asc().iter(), if *c < 0 { -1 } else { 1 });
        let (mut window, mut bits) = (0u128, 0);
        for k in 0..count {
            if bits < BITS {
                window |= u128::from(*words.next().unwrap_or(&0)) << bits;
                bits += 64;
            }
            digits[k * coefficients.len() + i] = sign * (window as i64 & ((1 << BITS) - 1));
            (window, bits) = (window >> BITS, bits - BITS);
        }
    }
    digits
}

/// Σ 2⁵⁶ᵏ·sumₖ, with `words` as room to work in.
fn join(sums: impl Iterator<Item = i128>, words: &mut Vec<u64>) -> Integer {
    words.clear();
    // The carry stands `bits` above the last full word, and `partial` fills that gap.
    let (mut carry, mut partial, mut bits) = (0i128, 0u128, 0);
    let mut push = |sum: i128| {
        carry += sum;
        partial |= u128::from(carry as u64 & ((1 << BITS) - 1)) << bits;
        (carry, bits) = (carry >> BITS, bits + BITS);
        if bits >= 64 {
            words.push(partial as u64);
            (partial, bits) = (partial >> 64, bits - 64);
        }
    };
    sums.for_each(&mut push);
    push(0);
    let top = carry << bits | partial as i128;
    words.extend([top as u64, (top >> 64) as u64]);
    if top < 0 {
        let mut borrow = false;
        words.iter_mut().for_each(|word| (*word, borrow) = 0u64.borrowing_sub(*word, borrow));
    }
    Integer::from_sign_and_abs(top >= 0, Natural::from_limbs_asc(words))
}

/// The coefficients of a·b by the schoolbook method, given the bits of the largest in each, unless the factors
/// are so large that the methods with fewer multiplications win.
pub(super) fn product([a, b]: [&[Integer]; 2], heights: [u64; 2]) -> Option<Vec<Integer>> {
    let [left, right] = heights.map(|bits| bits.div_ceil(BITS) as usize);
    let terms = a.len().min(b.len()) * left.min(right);
    if a.len().min(b.len()) < 2 || left.min(right) > 12 || terms > 400 {
        return None;
    }
    debug_assert!(terms as u64 <= CAPACITY);
    let mut factors = [(split(a, left), a.len()), (split(b, right), b.len())];
    if a.len() > b.len() {
        factors.swap(0, 1);
    }
    let ([short, long], length) =
        (factors.each_ref().map(|(digits, n)| digits.chunks(*n)), a.len() + b.len() - 1);
    let mut sums = vec![0; length * (left + right - 1)];
    for (i, f) in short.enumerate() {
        for (j, g) in long.clone().enumerate() {
            add_product(&mut sums[(i + j) * length..], 1, f, g);
        }
    }
    if left + right == 2 {
        return Some(sums.into_iter().map(Integer::from).collect());
    }
    let mut words = Vec::with_capacity(left + right + 2);
    Some((0..length).map(|i| join(sums[i..].iter().step_by(length).copied(), &mut words)).collect())
}

/// A polynomial from which multiples of a divisor are taken.
pub(super) struct Dividend {
    /// The fₖ, one after the other, with room for every multiple.
    sums: Vec<i128>,
    length: usize,
    divisor: Vec<i64>,
    divisor_length: usize,
    words: Vec<u64>,
}

impl Dividend {
    /// For coefficients of `bits` in the dividend and the multipliers and of `height` in the divisor, unless they
    /// are so large that the methods with fewer multiplications win.
    pub(super) fn new(dividend: &[Integer], bits: u64, divisor: &[Integer], height: u64) -> Option<Self> {
        let [left, right] = [bits, height].map(|bits| bits.div_ceil(BITS) as usize);
        let (length, terms) = (dividend.len(), divisor.len() * right);
        if right > 32 || terms as u64 >= CAPACITY || length * (left + right) > 1 << 16 {
            return None;
        }
        let mut sums = Vec::with_capacity(length * (left + right - 1));
        sums.extend(split(dividend, left).into_iter().map(i128::from));
        sums.resize(length * (left + right - 1), 0);
        Some(Self {
            sums,
            length,
            divisor: split(divisor, right),
            divisor_length: divisor.len(),
            words: Vec::new(),
        })
    }

    pub(super) fn coefficient(&mut self, degree: usize) -> Integer {
        join(self.sums[degree..].iter().step_by(self.length).copied(), &mut self.words)
    }

    /// Takes away `multiplier`·t^`shift` times the divisor.
    pub(super) fn subtract(&mut self, multiplier: &Integer, shift: usize) {
        let count = multiplier.significant_bits().div_ceil(BITS) as usize;
        for (i, digit) in split(std::slice::from_ref(multiplier), count).into_iter().enumerate() {
            for (j, g) in self.divisor.chunks(self.divisor_length).enumerate() {
                add_product(&mut self.sums[(i + j) * self.length + shift..], -1, &[digit], g);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;
    use malachite::base::polynomial::Polynomial;
    use malachite::integer_polynomial::IntegerPolynomial;

    use super::*;

    /// Coefficients of all ones make the sums and the carries as large as they can be.
    #[test]
    fn products_agree_at_the_edges_of_digits_and_words() {
        let heights = [1, 55, 56, 57, 64, 112, 113, 128, 448, 449, 672];
        for (left, right, signs) in iproduct!(heights, heights, [[1, 1, 1], [-1, -1, -1], [1, 0, -1]]) {
            let ones = |bits: u64| (Integer::from(1) << bits) - Integer::from(1);
            let a = vec![ones(left); 33];
            let b: Vec<_> = signs.iter().cycle().take(36).map(|&s| ones(right) * Integer::from(s)).collect();
            let [f, g] = [&a, &b].map(|f| IntegerPolynomial::from_coefficients_asc(f.clone()));
            assert_eq!(product([&a, &b], [left, right]), Some((f * g).into_coefficients_asc()));
        }
    }
}
