//! Legendre symbols at primes beyond the factor base. They tell smooth elements apart modulo squares.

use itertools::Itertools;
use malachite::Integer;

use super::base::{BasePrime, roots_modulo};
use super::field::NumberField;
use crate::budget::{Budget, Limit};
use crate::field::prime::Fp;

/// One prime of degree 1, with the squares of its residue field.
struct Symbol {
    prime: BasePrime,
    /// The image of each basis element.
    images: Vec<u32>,
    /// One bit for each residue.
    squares: Vec<u64>,
}

impl Symbol {
    fn is_square(&self, residue: u32) -> bool {
        self.squares[residue as usize / 64] >> (residue % 64) & 1 == 1
    }
}

/// Up to what the symbols are to tell elements apart.
#[derive(Clone, Copy)]
pub(crate) enum Separation<'a> {
    /// Up to squares, at primes that do not divide this number.
    Squares(&'a Integer),
    /// Up to rational numbers too. That takes two or more primes above each rational one.
    SquaresAndRationals,
}

/// Up to 64 primes. A set of values has bit i for a non-residue at prime i.
pub(crate) struct Symbols(Vec<Symbol>);

impl Symbols {
    /// `count` primes above `bound`.
    pub(super) fn new(
        number_field: &NumberField,
        bound: u32,
        count: usize,
        separation: Separation,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let (avoided, together) = match separation {
            Separation::Squares(avoided) => (avoided, 1),
            Separation::SquaresAndRationals => (&Integer::from(1), 2),
        };
        let mut symbols = Vec::new();
        for field in Fp::all_from(bound + 1)
            .filter(|field| !number_field.is_special(field.p()) && field.of(avoided) != 0)
        {
            if symbols.len() >= count {
                break;
            }
            budget.check()?;
            let roots = roots_modulo(&number_field.form, field, budget)?;
            if roots.len() < together {
                continue;
            }
            let mut squares = vec![0; field.p() as usize / 64 + 1];
            (1..=field.p() / 2)
                .map(|y| field.mul(y, y))
                .for_each(|x| squares[x as usize / 64] |= 1 << (x % 64));
            // The images are off by the denominator, so once more by it they are off by a square.
            let denominator = field.of(&number_field.order.denominator);
            for prime in roots.into_iter().map(|root| BasePrime { field, root }) {
                let images =
                    prime.images(number_field).into_iter().map(|x| field.mul(x, denominator)).collect();
                symbols.push(Symbol { prime, images, squares: squares.clone() });
            }
        }
        symbols.truncate(count);
        Ok(Self(symbols))
    }

    /// The largest of the rational primes.
    pub(super) fn largest(&self) -> u32 {
        self.0.last().map_or(0, |symbol| symbol.prime.field.p())
    }

    /// The values of an element. At a prime that holds it, they are those of `instead`.
    pub(crate) fn of(&self, element: &[Integer], instead: &[Integer]) -> u64 {
        let bit = |symbol: &Symbol| {
            let value = |element| symbol.prime.value(element, &symbol.images);
            u64::from(
                !symbol.is_square(Some(value(element)).filter(|&x| x != 0).unwrap_or_else(|| value(instead))),
            )
        };
        self.0.iter().rev().fold(0, |bits, symbol| bits << 1 | bit(symbol))
    }

    /// The products of neighbouring values above one rational prime. They are trivial on Q.
    pub(crate) fn modulo_rationals(&self, values: u64) -> u64 {
        let is_pair = |(a, b): (&Symbol, &Symbol)| a.prime.field.p() == b.prime.field.p();
        let pairs: u64 = self.0.iter().tuple_windows().positions(is_pair).map(|i| 1 << i).sum();
        (values ^ values >> 1) & pairs
    }
}
