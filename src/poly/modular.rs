//! Polynomials over a small prime field, with Cantor and Zassenhaus's factoring.

use malachite::base::num::arithmetic::traits::Pow;
use malachite::{Integer, Natural};

use crate::budget::{Budget, Limit};
use crate::field::prime::{Fp, Sums};
use crate::integer::modulus::Monoid;
use crate::integer::root::tonelli_shanks;
use crate::ring::unhurried;
use crate::word::Dice;

/// F_p\[t\]. Its elements are coefficient lists, lowest degree first, with no leading zero.
#[derive(Clone, Copy)]
pub(crate) struct Fpt(pub Fp);

pub(crate) fn trimmed(mut a: Vec<u32>) -> Vec<u32> {
    a.truncate(a.iter().rposition(|&c| c != 0).map_or(0, |top| top + 1));
    a
}

impl Fpt {
    pub(crate) fn of(self, coefficients: &[Integer]) -> Vec<u32> {
        trimmed(coefficients.iter().map(|c| self.0.of(c)).collect())
    }

    pub(crate) fn sub(self, a: &[u32], b: &[u32]) -> Vec<u32> {
        let at = |f: &[u32], i: usize| f.get(i).copied().unwrap_or(0);
        trimmed((0..a.len().max(b.len())).map(|i| self.0.sub(at(a, i), at(b, i))).collect())
    }

    fn product(self, a: &[u32], b: &[u32]) -> Sums {
        let mut sums = Sums::new(self.0, std::iter::repeat_n(0, (a.len() + b.len()).saturating_sub(1)));
        a.iter().enumerate().for_each(|(i, &c)| sums.add_multiple(i, c, b));
        sums
    }

    pub(crate) fn mul(self, a: &[u32], b: &[u32]) -> Vec<u32> {
        trimmed(self.product(a, b).residues(usize::MAX))
    }

    fn leading_inverse(self, a: &[u32]) -> u32 {
        a.last().and_then(|&top| self.0.inverse(top)).expect("the polynomial is not zero")
    }

    pub(crate) fn monic(self, a: &[u32]) -> Vec<u32> {
        if a.is_empty() { Vec::new() } else { self.mul(&[self.leading_inverse(a)], a) }
    }

    /// The remainder. The quotient's coefficients are passed to `emit`, from the top.
    fn divide(self, mut sums: Sums, b: &[u32], mut emit: impl FnMut(u32)) -> Vec<u32> {
        let (degree, scale) = (b.len() - 1, self.leading_inverse(b));
        for top in (degree..sums.len()).rev() {
            let next = self.0.mul(sums.get(top), scale);
            if next != 0 {
                sums.add_multiple(top - degree, self.0.neg(next), &b[..degree]);
            }
            emit(next);
        }
        trimmed(sums.residues(degree))
    }

    pub(crate) fn div_rem(self, a: &[u32], b: &[u32]) -> (Vec<u32>, Vec<u32>) {
        let mut quotient = Vec::new();
        let remainder = self.divide(Sums::new(self.0, a.iter().copied()), b, |c| quotient.push(c));
        quotient.reverse();
        (trimmed(quotient), remainder)
    }

    pub(crate) fn rem(self, a: &[u32], b: &[u32]) -> Vec<u32> {
        self.divide(Sums::new(self.0, a.iter().copied()), b, drop)
    }

    /// The monic gcd.
    pub(crate) fn gcd(self, a: &[u32], b: &[u32]) -> Vec<u32> {
        unhurried(|budget| self.gcd_within(a, b, budget))
    }

    pub(crate) fn gcd_within(self, a: &[u32], b: &[u32], budget: &Budget) -> Result<Vec<u32>, Limit> {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        budget.check()?;
        while b.len() > 1 {
            if b.len() > 256 {
                budget.check()?;
            }
            (b, a) = (self.rem(&a, &b), b);
        }
        Ok(if b.is_empty() { self.monic(&a) } else { vec![1] })
    }

    pub(crate) fn is_squarefree(self, a: &[u32]) -> bool {
        let derivative = a.iter().zip(0..).skip(1).map(|(&c, i)| self.0.mul(c, i)).collect();
        self.gcd(a, &trimmed(derivative)).len() == 1
    }

    /// For each degree d that occurs in the monic squarefree `f`, (d, the product of its primes of degree d).
    pub(crate) fn distinct_degrees(
        self,
        f: &[u32],
        budget: &Budget,
    ) -> Result<Vec<(usize, Vec<u32>)>, Limit> {
        let (mut rest, mut parts) = (f.to_vec(), Vec::new());
        let (p, mut frobenius) = (Natural::from(self.0.p()), vec![0, 1]);
        for degree in 1.. {
            if 2 * degree >= rest.len() {
                break;
            }
            budget.check()?;
            frobenius = Quotient(self, &rest).pow(&frobenius, &p, budget)?;
            let part = self.gcd(&rest, &self.sub(&frobenius, &[0, 1]));
            if part.len() > 1 {
                rest = self.div_rem(&rest, &part).0;
                frobenius = self.rem(&frobenius, &rest);
                parts.push((degree, part));
            }
        }
        parts.extend((rest.len() > 1).then(|| (rest.len() - 1, rest)));
        Ok(parts)
    }

    /// The primes in the result of [`Fpt::distinct_degrees`], for odd p.
    pub(crate) fn equal_degrees(
        self,
        mut parts: Vec<(usize, Vec<u32>)>,
        budget: &Budget,
    ) -> Result<Vec<Vec<u32>>, Limit> {
        let (mut primes, mut dice) = (Vec::new(), Dice::default());
        while let Some((degree, f)) = parts.pop() {
            if f.len() == degree + 1 {
                primes.push(f);
                continue;
            }
            budget.check()?;
            let ring = Quotient(self, &f);
            let part =
                self.gcd(&f, &self.sub(&ring.character(&ring.random(&mut dice), degree, budget)?, &[1]));
            let pieces = [self.div_rem(&f, &part).0, part];
            parts.extend(pieces.into_iter().filter(|piece| piece.len() > 1).map(|piece| (degree, piece)));
        }
        Ok(primes)
    }
}

/// F_p\[t\] modulo a polynomial of positive degree.
pub(crate) struct Quotient<'a>(pub Fpt, pub &'a [u32]);

impl Monoid for Quotient<'_> {
    type Element = Vec<u32>;

    fn one(&self) -> Vec<u32> {
        vec![1]
    }

    fn mul(&self, a: &Vec<u32>, b: &Vec<u32>) -> Vec<u32> {
        self.0.divide(self.0.product(a, b), self.1, drop)
    }
}

impl Quotient<'_> {
    fn random(&self, dice: &mut Dice) -> Vec<u32> {
        trimmed(self.1[1..].iter().map(|_| dice.below(self.0.0.p().into()) as u32).collect())
    }

    fn field_size(&self, degree: usize) -> Natural {
        Natural::from(self.0.0.p()).pow(degree as u64)
    }

    /// The quadratic character of `a` at every prime of the modulus at once; they all have this degree.
    pub(crate) fn character(&self, a: &[u32], degree: usize, budget: &Budget) -> Result<Vec<u32>, Limit> {
        self.pow(&self.0.rem(a, self.1), &(self.field_size(degree) >> 1u32), budget)
    }

    /// The inverse of an element prime to the modulus.
    pub(crate) fn inverse(&self, a: &[u32]) -> Vec<u32> {
        let ring = self.0;
        let (mut current, mut next) = ((self.1.to_vec(), Vec::new()), (ring.rem(a, self.1), vec![1]));
        while next.0.len() > 1 {
            let (quotient, remainder) = ring.div_rem(&current.0, &next.0);
            let weight = ring.sub(&current.1, &ring.mul(&quotient, &next.1));
            (current, next) = (next, (remainder, weight));
        }
        ring.mul(&[ring.leading_inverse(&next.0)], &next.1)
    }

    /// A square root of a nonzero element, for a prime modulus.
    pub(crate) fn sqrt(&self, a: &[u32], budget: &Budget) -> Result<Option<Vec<u32>>, Limit> {
        let degree = self.1.len() - 1;
        let non_residue = || {
            let mut dice = Dice::default();
            loop {
                let candidate = self.random(&mut dice);
                if self.character(&candidate, degree, budget)? == [self.0.0.neg(1)] {
                    return Ok(candidate);
                }
            }
        };
        tonelli_shanks(self, &self.field_size(degree), &self.0.rem(a, self.1), non_residue, budget)
    }
}
