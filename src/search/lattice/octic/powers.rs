//! Arithmetic modulo the powers of a small prime, up to 2⁴⁷.

use std::num::Wrapping;

use malachite::Integer;

use crate::field::prime::Fp;
use crate::search::lattice::batch::word;
use crate::word::word_residue;

/// One power, with its reciprocal. Residues have either sign and are smaller than it, so only 0 stands for 0.
#[derive(Clone, Copy)]
pub(super) struct Power(pub i64, f64);

impl Power {
    /// Of two vectors whose products, over the modulus, add up to less than 2⁵⁰. A double then finds the quotient.
    #[inline(always)]
    pub(super) fn dot<const N: usize>(self, u: &[i64; N], v: &[i64; N]) -> i64 {
        let (mut low, mut rough) = (Wrapping(0), 0.0);
        for (&x, &y) in u.iter().zip(v) {
            low += Wrapping(x) * Wrapping(y);
            rough += x as f64 * y as f64;
        }
        (low - word(rough * self.1) * Wrapping(self.0)).0
    }

    #[inline(always)]
    pub(super) fn times(self, x: i64, y: i64) -> i64 {
        self.dot(&[x], &[y])
    }

    /// x − multiple·y.
    #[inline(always)]
    pub(super) fn less(self, x: i64, multiple: i64, y: i64) -> i64 {
        self.dot(&[x, -multiple], &[1, y])
    }

    #[inline(always)]
    pub(super) fn reduce(self, x: i64) -> i64 {
        self.times(x, 1)
    }

    pub(super) fn of(self, n: &Integer) -> i64 {
        word_residue(n, self.0 as u64) as i64
    }
}

/// The powers of one odd prime, from p⁰ on.
pub(super) struct Powers {
    pub field: Fp,
    powers: Vec<Power>,
    inverses: Vec<i64>,
}

impl Powers {
    pub(super) fn new(field: Fp, digits: u32) -> Self {
        let power = |exponent| i64::from(field.p()).pow(exponent);
        Self {
            field,
            powers: (0..=digits).map(power).map(|n| Power(n, (n as f64).recip())).collect(),
            inverses: (0..field.p()).map(|x| field.inverse(x).unwrap_or(0).into()).collect(),
        }
    }

    pub(super) fn digits(&self) -> usize {
        self.powers.len() - 1
    }

    pub(super) fn get(&self, exponent: usize) -> Power {
        self.powers[exponent]
    }

    pub(super) fn highest(&self) -> Power {
        self.powers[self.digits()]
    }

    /// The exponent of p in x, or `most` if that is less.
    #[inline]
    pub(super) fn valuation(&self, x: i64, most: usize) -> usize {
        if x == 0 { most } else { (0..most).find(|&e| self.powers[e + 1].reduce(x) != 0).unwrap_or(most) }
    }

    /// That of a unit modulo p to the `exponent`, by Newton's steps.
    pub(super) fn inverse(&self, x: i64, exponent: usize) -> i64 {
        let (modulus, mut known) = (self.powers[exponent], 1);
        let (x, mut inverse) = (modulus.reduce(x), self.inverses[x.rem_euclid(self.powers[1].0) as usize]);
        while known < exponent {
            (inverse, known) = (modulus.times(inverse, 2 - modulus.times(x, inverse)), 2 * known);
        }
        inverse
    }
}
