//! The factor base: the primes 𝔭 = (p, ρ − r) of degree 1, for p outside S and up to a bound.

use std::ops::Range;

use itertools::Itertools;
use malachite::Integer;

use super::field::NumberField;
use super::order::Element;
use crate::budget::{Budget, Limit};
use crate::field::prime::Fp;
use crate::integer::prime::primes_below;
use crate::poly::modular::Polynomials;
use crate::ring::Ring;

/// The prime (p, ρ − `root`).
#[derive(Clone, Copy)]
pub(super) struct BasePrime {
    pub field: Fp,
    pub root: u32,
}

impl BasePrime {
    /// The image in F_p of each ζₖ + aₖ = a₀ρᵏ + … + aₖ, from k = 0 to n.
    fn horner_sums(self, form: &[Integer]) -> impl Iterator<Item = u32> {
        form.iter().rev().scan(0, move |sum, c| {
            *sum = self.field.add(self.field.mul(*sum, self.root), self.field.of(c));
            Some(*sum)
        })
    }

    /// The image in F_p of each basis element, times the order's denominator.
    pub(super) fn images(self, number_field: &NumberField) -> Vec<u32> {
        let later = self.horner_sums(&number_field.form).map(|sum| self.field.mul(sum, self.root));
        let zetas = [1].into_iter().chain(later).take(number_field.degree()).collect_vec();
        number_field.order.basis.iter().map(|omega| self.value(omega, &zetas)).collect()
    }

    /// Σ coordinateᵢ·imageᵢ.
    pub(super) fn value(self, coordinates: &[Integer], images: &[u32]) -> u32 {
        let field = self.field;
        coordinates
            .iter()
            .zip(images)
            .fold(0, |sum, (c, &image)| field.add(sum, field.mul(field.of(c), image)))
    }

    /// β = (F(ρ) − F(r))/(ρ − r), for which β/p has valuation −1 here and is integral elsewhere.
    pub(super) fn beta(self, number_field: &NumberField) -> Element {
        let (n, root) = (number_field.degree(), Integer::from(self.root));
        let constant = self.horner_sums(&number_field.form).nth(n - 1).unwrap_or(0);
        let weights = [constant.into()].into_iter().chain((1..n).map(|k| root.power((n - 1 - k) as u64)));
        number_field.order.element(&weights.collect_vec())
    }
}

/// An odd rational prime with primes of the base above it.
pub(super) struct RationalPrime {
    pub p: u32,
    /// Their positions in the base.
    pub columns: Range<usize>,
    /// Multiplication by this inverse modulo 2¹²⁸ takes the multiples of p, and only them, to the numbers up
    /// to the greatest quotient.
    inverse: u128,
    greatest_quotient: u128,
}

impl RationalPrime {
    fn new(p: u32, columns: Range<usize>) -> Self {
        let odd = u128::from(p);
        // Newton's iteration, from an inverse modulo 8.
        let inverse = (0..6).fold(odd, |x: u128, _| x.wrapping_mul(2u128.wrapping_sub(x.wrapping_mul(odd))));
        Self { p, columns, inverse, greatest_quotient: u128::MAX / odd }
    }

    /// Divides a nonzero `n` by p as often as it can, and returns how often.
    #[inline]
    fn remove(&self, n: &mut u128) -> u32 {
        let mut exponent = 0;
        while n.wrapping_mul(self.inverse) <= self.greatest_quotient {
            (*n, exponent) = (n.wrapping_mul(self.inverse), exponent + 1);
        }
        exponent
    }
}

#[derive(Default)]
pub(crate) struct FactorBase {
    pub(super) bound: u32,
    /// All those up to the bound in rising order, and then perhaps a few larger ones.
    pub(super) primes: Vec<BasePrime>,
    pub(super) divisors: Vec<RationalPrime>,
}

impl FactorBase {
    pub(super) fn extend_to(
        &mut self,
        bound: u32,
        number_field: &NumberField,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let new = primes_below(u64::from(bound) + 1).map(|p| p as u32).skip_while(|&p| p <= self.bound);
        self.adjoin(&new.filter(|&p| !number_field.is_special(p)).collect_vec(), number_field, budget)?;
        self.bound = self.bound.max(bound);
        Ok(())
    }

    /// Adds all primes of degree 1 above some new rational ones outside S, and returns their positions.
    pub(super) fn adjoin(
        &mut self,
        primes: &[u32],
        number_field: &NumberField,
        budget: &Budget,
    ) -> Result<Range<usize>, Limit> {
        let first = self.primes.len();
        for &p in primes {
            let (field, start) = (Fp::new(p), self.primes.len());
            let roots = roots_modulo(&number_field.form, field, budget)?;
            self.primes.extend(roots.into_iter().map(|root| BasePrime { field, root }));
            self.divisors
                .extend((self.primes.len() > start).then(|| RationalPrime::new(p, start..self.primes.len())));
        }
        Ok(first..self.primes.len())
    }

    /// Divides out the base's primes until what is left is at most `enough`. Returns those primes with their
    /// exponents, or `None` if they do not suffice.
    pub(super) fn factor(&self, mut n: u128, enough: u128) -> Option<Vec<(&RationalPrime, u32)>> {
        let (mut factors, mut divisors) = (Vec::new(), self.divisors.iter());
        while n > enough {
            let (divisor, exponent) = divisors
                .find_map(|divisor| Some((divisor, divisor.remove(&mut n))).filter(|found| found.1 > 0))?;
            factors.push((divisor, exponent));
        }
        Some(factors)
    }
}

/// Below this prime it is quicker to try every residue.
const SCAN_BOUND: u32 = 1 << 13;

/// The distinct roots of F(x, 1) modulo p, for a form of degree at most 4 that is not 0 there.
pub(super) fn roots_modulo(form: &[Integer], field: Fp, budget: &Budget) -> Result<Vec<u32>, Limit> {
    let (p, image) = (field.p(), Polynomials(field).of(form));
    if p >= SCAN_BOUND {
        return Polynomials(field).roots(&image, budget);
    }
    Ok(field.scan_roots(&image))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_find_the_roots() {
        // (x − 1)(x − 2)(x² + 1), and 8209 ≡ 1 modulo 4.
        let (form, budget) = ([2, -3, 3, -3, 1].map(Integer::from), Budget::default());
        let roots = |p| roots_modulo(&form, Fp::new(p), &budget).unwrap().into_iter().sorted().collect_vec();
        assert_eq!(
            [roots(3), roots(13), roots(8209)],
            [vec![1, 2], vec![1, 2, 5, 8], vec![1, 2, 1939, 6270]]
        );
    }

    #[test]
    fn a_divisor_removes_its_whole_power() {
        let mut n = 7u128.pow(40) * 12;
        assert_eq!((RationalPrime::new(7, 0..1).remove(&mut n), n), (40, 12));
    }
}
