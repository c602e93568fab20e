//! The homomorphisms from Z or Z\[t\] onto F_p at which a curve is sampled.

use crate::domain::Domain;
use crate::field::prime::Fp;

/// Primes from here on carry 29 bits, and 64 products of their residues still add up within a word.
pub(super) const FIRST_PRIME: u32 = 500_000_003;

/// A prime, and a value for t.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub field: Fp,
    pub t: u32,
}

impl Site {
    /// The image of an element without denominator.
    pub(crate) fn of<R: Domain>(self, a: &R) -> u32 {
        let Self { field, t } = self;
        a.coefficients().0.iter().rev().fold(0, |value, c| field.add(field.mul(value, t), field.of(c)))
    }

    pub(crate) fn of_rows<R: Domain>(self, rows: &[Vec<R>]) -> Vec<Vec<u32>> {
        rows.iter().map(|row| row.iter().map(|c| self.of(c)).collect()).collect()
    }

    /// The first site at a prime. Its t is far from the small numbers at which a family tends to degenerate.
    pub(super) fn first(field: Fp) -> Self {
        Self { field, t: field.pow(7, 65_537) }
    }

    /// The sites at one prime.
    pub(super) fn all_over(field: Fp) -> impl Iterator<Item = Self> {
        let start = Self::first(field).t;
        (0..field.p()).map(move |step| Self { field, t: field.add(start, step) })
    }
}

pub(super) fn fields() -> impl Iterator<Item = Fp> {
    Fp::all_from(FIRST_PRIME)
}

/// One site at each prime.
pub(crate) fn sites() -> impl Iterator<Item = Site> {
    fields().map(Site::first)
}
