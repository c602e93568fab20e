//! The rings Z/n behind one trait, so that polynomials and elimination over them are written once.

use malachite::base::num::arithmetic::traits::{AddMulAssign, ModInverse};
use malachite::base::polynomial::Polynomial;
use malachite::integer_polynomial::IntegerPolynomial;
use malachite::{Integer, Natural};

use super::prime::Fp;
use crate::cost;
use crate::word::{Dice, balance, residue, word_residue};

/// Z/n: [`Fp`] if n fits in half a word, [`WordModulus`] if in a word, and [`Zn`] for any n.
pub(crate) trait Residues: Copy {
    /// One representative of each class. The default is 0.
    type Element: Clone + Default + Eq + From<u8> + Into<Integer>;

    /// A sum of products that has not been reduced.
    type Sum: Clone + Default + From<Self::Element>;

    fn size(self) -> Natural;

    fn class(self, n: &Integer) -> Self::Element;

    fn random(self, dice: &mut Dice) -> Self::Element;

    fn difference(self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn product(self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn reciprocal(self, a: &Self::Element) -> Option<Self::Element>;

    /// How many products can be added to a reduced sum.
    fn capacity(self) -> u64;

    fn add_product(sum: &mut Self::Sum, a: &Self::Element, b: &Self::Element);

    fn reduced(self, sum: &Self::Sum) -> Self::Element;

    /// The [`cost`] of one [`Residues::add_product`].
    fn cost(self) -> u64;

    fn negative(self, a: &Self::Element) -> Self::Element;

    /// The coefficients of the product of two polynomials.
    fn convolution(self, a: &[Self::Element], b: &[Self::Element]) -> Sums<Self> {
        Sums::convolution(self, a, b)
    }
}

impl Residues for Fp {
    type Element = u32;
    type Sum = u64;

    fn size(self) -> Natural {
        self.p().into()
    }

    fn class(self, n: &Integer) -> u32 {
        self.of(n)
    }

    fn random(self, dice: &mut Dice) -> u32 {
        self.reduce(dice.below(self.p().into()))
    }

    #[inline]
    fn difference(self, a: &u32, b: &u32) -> u32 {
        self.sub(*a, *b)
    }

    #[inline]
    fn negative(self, a: &u32) -> u32 {
        self.neg(*a)
    }

    #[inline]
    fn product(self, a: &u32, b: &u32) -> u32 {
        self.mul(*a, *b)
    }

    #[inline]
    fn reciprocal(self, a: &u32) -> Option<u32> {
        self.inverse(*a)
    }

    /// With p < 2ᵇ, a residue and 2⁶⁴⁻²ᵇ products of two add up to less than 2⁶⁴.
    #[inline]
    fn capacity(self) -> u64 {
        1 << (2 * self.p().leading_zeros())
    }

    #[inline]
    fn add_product(sum: &mut u64, a: &u32, b: &u32) {
        *sum += u64::from(*a) * u64::from(*b);
    }

    #[inline]
    fn reduced(self, sum: &u64) -> u32 {
        self.reduce(*sum)
    }

    #[inline]
    fn cost(self) -> u64 {
        1
    }
}

/// Z/n for 1 < n < 2⁶³, with elements as numbers below n.
#[derive(Clone, Copy)]
pub(crate) struct WordModulus(pub u64);

impl Residues for WordModulus {
    type Element = u64;
    type Sum = u128;

    fn size(self) -> Natural {
        self.0.into()
    }

    fn class(self, n: &Integer) -> u64 {
        word_residue(n, self.0)
    }

    fn random(self, dice: &mut Dice) -> u64 {
        dice.below(self.0)
    }

    #[inline]
    fn difference(self, a: &u64, b: &u64) -> u64 {
        if a < b { a + self.0 - b } else { a - b }
    }

    #[inline]
    fn negative(self, a: &u64) -> u64 {
        self.difference(&0, a)
    }

    #[inline]
    fn product(self, a: &u64, b: &u64) -> u64 {
        self.reduced(&(u128::from(*a) * u128::from(*b)))
    }

    fn reciprocal(self, a: &u64) -> Option<u64> {
        Some(*a).filter(|a| *a != 0)?.mod_inverse(self.0)
    }

    #[inline]
    fn capacity(self) -> u64 {
        1 << (2 * self.0.leading_zeros()).min(63)
    }

    #[inline]
    fn add_product(sum: &mut u128, a: &u64, b: &u64) {
        *sum += u128::from(*a) * u128::from(*b);
    }

    #[inline]
    fn reduced(self, sum: &u128) -> u64 {
        (sum % u128::from(self.0)) as u64
    }

    #[inline]
    fn cost(self) -> u64 {
        1
    }
}

/// Z/n for an n > 1, with the least remainders as its elements. Any integer may be given for its class.
#[derive(Clone, Copy)]
pub(crate) struct Zn<'a>(pub &'a Integer);

impl Residues for Zn<'_> {
    type Element = Integer;
    type Sum = Integer;

    fn size(self) -> Natural {
        self.0.unsigned_abs_ref().clone()
    }

    fn class(self, n: &Integer) -> Integer {
        let mut remainder = n % self.0;
        balance(&mut remainder, self.0);
        remainder
    }

    fn random(self, dice: &mut Dice) -> Integer {
        self.class(&dice.below(u64::MAX).into())
    }

    fn difference(self, a: &Integer, b: &Integer) -> Integer {
        self.class(&(a - b))
    }

    fn negative(self, a: &Integer) -> Integer {
        let mut negative = -a;
        balance(&mut negative, self.0);
        negative
    }

    fn product(self, a: &Integer, b: &Integer) -> Integer {
        self.class(&(a * b))
    }

    fn reciprocal(self, a: &Integer) -> Option<Integer> {
        let size = self.0.unsigned_abs_ref();
        let inverse = Some(residue(a, size)).filter(|a| *a != 0u32)?.mod_inverse(size)?;
        Some(self.class(&inverse.into()))
    }

    fn capacity(self) -> u64 {
        u64::MAX
    }

    fn add_product(sum: &mut Integer, a: &Integer, b: &Integer) {
        sum.add_mul_assign(a, b);
    }

    fn reduced(self, sum: &Integer) -> Integer {
        self.class(sum)
    }

    fn cost(self) -> u64 {
        cost::product(cost::words(self.0), cost::words(self.0))
    }

    fn convolution(self, a: &[Integer], b: &[Integer]) -> Sums<Self> {
        if a.len().min(b.len()) < 8 {
            return Sums::convolution(self, a, b);
        }
        let [a, b] = [a, b].map(|f| IntegerPolynomial::from_coefficients_asc(f.to_vec()));
        Sums::new(self, (a * b).into_coefficients_asc())
    }
}

/// A vector over Z/n that is reduced only when another product might overflow its entries.
///
/// For p near 2²¹ that is once in 2²⁰ steps, which lets the polynomial and matrix loops run in vector
/// registers.
pub(crate) struct Sums<Z: Residues> {
    ring: Z,
    entries: Vec<Z::Sum>,
    /// How many more products every entry can take.
    room: u64,
}

impl<Z: Residues> Sums<Z> {
    #[inline]
    pub(crate) fn new(ring: Z, residues: impl IntoIterator<Item = Z::Element>) -> Self {
        Self { ring, entries: residues.into_iter().map(Z::Sum::from).collect(), room: ring.capacity() }
    }

    #[inline]
    pub(crate) fn zero(ring: Z, length: usize) -> Self {
        Self { ring, entries: vec![Z::Sum::default(); length], room: ring.capacity() }
    }

    /// The product of two polynomials, by the schoolbook method.
    #[inline]
    fn convolution(ring: Z, a: &[Z::Element], b: &[Z::Element]) -> Self {
        let mut sums = Self::zero(ring, (a.len() + b.len()).saturating_sub(1));
        let terms = a.iter().enumerate().filter(|(_, c)| **c != Z::Element::default());
        terms.for_each(|(i, c)| sums.add_multiple(i, c, b));
        sums
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Z::Element {
        self.ring.reduced(&self.entries[index])
    }

    /// Adds `multiplier` times `row` to the entries from `start` on.
    #[inline]
    pub(crate) fn add_multiple(&mut self, start: usize, multiplier: &Z::Element, row: &[Z::Element]) {
        if self.room == 0 {
            self.make_room();
        }
        self.room -= 1;
        for (sum, entry) in self.entries[start..].iter_mut().zip(row) {
            Z::add_product(sum, multiplier, entry);
        }
    }

    #[cold]
    fn make_room(&mut self) {
        *self = Self::new(self.ring, self.residues(self.len()));
    }

    /// The first `count` entries, or as many as there are.
    #[inline]
    pub(crate) fn residues(&self, count: usize) -> Vec<Z::Element> {
        self.entries.iter().take(count).map(|sum| self.ring.reduced(sum)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_of_the_largest_products_do_not_overflow() {
        for field in
            [3, 1 << 30, (1 << 31) - 1, u32::MAX - 4].map(|start| Fp::all_from(start).next().unwrap())
        {
            let minus_one = field.neg(1);
            let mut sums = Sums::new(field, [minus_one, 0]);
            (0..100).for_each(|_| sums.add_multiple(0, &minus_one, &[minus_one, 1]));
            assert_eq!(sums.residues(2), [99, -100].map(|n| field.of(&n.into())));
        }
    }

    #[test]
    fn a_composite_modulus_has_zero_divisors() {
        let inverses = [0, 3, 7, -1].map(|a| Zn(&9.into()).reciprocal(&a.into()));
        assert_eq!(inverses, [None, None, Some(4.into()), Some((-1).into())]);
    }
}
