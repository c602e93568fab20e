//! Multiplication in Q\[t\].
//!
//! The fast methods give every coefficient the room of the largest. Where a few are far larger than the
//! rest, or most are zero, the schoolbook method takes much less time and memory.

use malachite::Integer;
use malachite::base::num::arithmetic::traits::AddMulAssign;

use super::{Poly, digits};
use crate::budget::{Budget, Limit};
use crate::cost;
use crate::ring::Ring;

/// How much room a polynomial takes.
struct Extent {
    length: u64,
    /// The nonzero coefficients.
    terms: u64,
    words: u64,
    /// The words of the largest coefficient.
    width: u64,
}

impl Extent {
    fn of(coefficients: &[Integer]) -> Self {
        let start = Self { length: coefficients.len() as u64, terms: 0, words: 0, width: 0 };
        coefficients.iter().map(cost::words).fold(start, |extent, words| Self {
            terms: extent.terms + words.min(1),
            words: extent.words + words,
            width: extent.width.max(words),
            ..extent
        })
    }

    /// The [`cost`] of a product by the schoolbook method, as if every pair of words were multiplied.
    fn schoolbook_cost(&self, other: &Self) -> u64 {
        let by_words = self.words.saturating_mul(other.words);
        let by_transforms =
            (self.words * other.terms + other.words * self.terms).saturating_mul(cost::TRANSFORM);
        by_words.min(by_transforms).saturating_add(30 * self.terms * other.terms)
    }

    /// The [`cost`] of a product by Fourier transform.
    fn transform_cost(&self, other: &Self) -> u64 {
        ((self.length + other.length) * (self.width + other.width)).saturating_mul(cost::TRANSFORM)
    }
}

pub(super) fn product(a: &Poly, b: &Poly, budget: &Budget) -> Result<Poly, Limit> {
    // Changes of basis and contents are full of ones.
    if a.is_one() || b.is_one() {
        return Ok(if a.is_one() { b } else { a }.clone());
    }
    if a.is_zero() || b.is_zero() {
        return Ok(Poly::zero());
    }
    let [left, right] = [a, b].map(|f| Extent::of(f.numerators()));
    let (schoolbook, transform) = (left.schoolbook_cost(&right), left.transform_cost(&right));
    // A product with a denominator is brought to lowest terms.
    let [p, q] = [a, b].map(|f| f.0.denominator_ref().limb_count());
    budget.afford(cost::gcd(p, right.width).saturating_add(cost::gcd(q, left.width)))?;
    budget.afford(schoolbook.min(transform))?;
    if transform < 10_000_000
        && let Some(numerators) = digits::product([a, b].map(Poly::numerators), [a, b].map(Poly::height))
    {
        return Ok(Poly::quotient(numerators, &(a.denominator() * b.denominator())));
    }
    if transform < 10_000_000 || transform < schoolbook {
        return Ok(Poly(&a.0 * &b.0));
    }
    let mut sums = vec![Integer::zero(); (a.numerators().len() + b.numerators().len()).saturating_sub(1)];
    for (i, x) in a.numerators().iter().enumerate().filter(|(_, x)| !x.is_zero()) {
        budget.check()?;
        sums[i..].iter_mut().zip(b.numerators()).for_each(|(sum, y)| sum.add_mul_assign(x, y));
    }
    Ok(Poly::quotient(sums, &(a.denominator() * b.denominator())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sparse_polynomials_multiply_as_dense_ones_do() {
        let a = (Poly::t().power(300) + Integer::from(7).power(3000)) / 6;
        let b = (Poly::t().power(200) * 4 - Integer::from(6).power(2000)) / 5;
        assert_eq!(product(&a, &b, &Budget::unlimited()), Ok(Poly(&a.0 * &b.0)));
    }
}
