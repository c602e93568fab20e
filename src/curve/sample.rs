//! The homomorphisms from Z or Z\[t\] onto F_p at which a curve is sampled.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::domain::Domain;
use crate::field::prime::Fp;
use crate::poly::multi::MultiPoly;
use crate::word::Dice;

/// Primes from here on carry 29 bits, and 64 products of their residues still add up within a word.
pub(super) const FIRST_PRIME: u32 = 500_000_003;

/// A place to start among those primes that nobody can foresee who is still writing the equation.
pub(super) fn start_for<R: Domain>(equation: &MultiPoly<R>) -> u32 {
    let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(equation);
    FIRST_PRIME + (hash % (1 << 24)) as u32
}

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

    /// The first site at a prime. Its t is random: were it the residue of one integer, a family that degenerates
    /// there would do so at every prime.
    pub(super) fn first(field: Fp) -> Self {
        let p = u64::from(field.p());
        Self { field, t: Dice::seeded(p).below(p) as u32 }
    }

    /// Luck of its own. A choice that is the same at all sites, and bad over Q, would be bad at each.
    pub(crate) fn dice(self) -> Dice {
        Dice::seeded((u64::from(self.field.p()) << 32) | u64::from(self.t))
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::Poly;
    use crate::ring::Ring;

    #[test]
    fn the_sites_do_not_lie_on_one_fibre() {
        let fibre = Poly::t() - Poly::integer(7).power(65_537);
        assert!(sites().take(3).all(|site| site.of(&fibre) != 0));
    }
}
