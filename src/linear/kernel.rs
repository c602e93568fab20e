//! Kernels of rational matrices, from their images modulo many primes.

use std::cmp::Ordering;

use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use super::Matrix;
use super::echelon::{normalize, reduce};
use crate::budget::{Budget, Limit};
use crate::field::crt::{Remainders, fractions};
use crate::field::prime::Fp;

/// Up to `wanted` relations, each expressing one vector by the independent vectors before it.
pub(crate) fn first_relations(
    field: Fp,
    vectors: Matrix<u32>,
    wanted: usize,
    budget: &Budget,
) -> Result<Matrix<u32>, Limit> {
    // Each row is a reduced vector followed by the combination that gave it.
    let (mut rows, mut relations) = (Vec::<(usize, Vec<u32>)>::new(), Vec::new());
    for (index, vector) in vectors.into_iter().enumerate() {
        let (width, combination) = (vector.len(), (0..=index).map(|i| u32::from(i == index)));
        let earlier = rows.iter().map(|(pivot, row)| (*pivot, row));
        let mut row = reduce(field, vector.into_iter().chain(combination), earlier);
        match normalize(field, &mut row, width) {
            Some(pivot) => rows.push((pivot, row)),
            None => relations.push(row.split_off(width)),
        }
        if relations.len() == wanted {
            break;
        }
        budget.check()?;
    }
    Ok(relations)
}

/// An integer multiple of the rational vector with these residues, if it is small enough to tell.
pub(crate) fn reconstruct(residues: &[Integer], modulus: &Integer) -> Option<Vec<Integer>> {
    fractions(residues.iter().cloned(), modulus, 0).map(|(numerators, _)| numerators)
}

/// How a search for relations ended.
pub(crate) enum Relations<T> {
    Accepted(T),
    /// There are fewer than were wanted.
    TooFew,
    /// Their numbers are longer than was allowed.
    TooLong,
}

/// Primes just below 2²⁸ are the largest with which elimination seldom has to reduce its sums.
const FIRST_PRIME: u32 = 15 << 24;

/// The first `wanted` linear relations among rational vectors, from primes of about `most_bits` together.
///
/// `image` gives the vectors modulo a prime, or declines the prime. `accept` must check a candidate
/// exactly; more primes are used until it does.
pub(crate) fn relations<T>(
    wanted: usize,
    most_bits: u64,
    image: impl Fn(Fp) -> Result<Option<Matrix<u32>>, Limit>,
    accept: impl Fn(Matrix<Integer>) -> Result<Option<T>, Limit>,
    budget: &Budget,
) -> Result<Relations<T>, Limit> {
    let (mut lengths, mut lifted) = (Vec::new(), Remainders::new(0));
    let mut next_try = 0;
    for (count, field) in Fp::all_from(FIRST_PRIME).enumerate() {
        let Some(vectors) = image(field)? else { continue };
        let found = first_relations(field, vectors, wanted, budget)?;
        if found.len() < wanted {
            return Ok(Relations::TooFew);
        }
        // An unlucky prime can only make a relation come earlier.
        match found.iter().map(Vec::len).cmp(lengths.iter().copied()) {
            Ordering::Less => continue,
            Ordering::Equal => {}
            Ordering::Greater => {
                lengths = found.iter().map(Vec::len).collect();
                lifted = Remainders::new(lengths.iter().sum());
            }
        }
        lifted.meet(field, found.into_iter().flatten());
        let is_last = lifted.modulus.significant_bits() > most_bits;
        if count >= next_try || is_last {
            next_try = count + 1 + count / 8;
            let mut rest = &lifted.values[..];
            let relation = |&length: &usize| reconstruct(rest.split_off(..length)?, &lifted.modulus);
            let candidate = lengths.iter().map(relation).collect::<Option<_>>();
            if let Some(result) = candidate.map(&accept).transpose()?.flatten() {
                return Ok(Relations::Accepted(result));
            } else if is_last {
                return Ok(Relations::TooLong);
            }
        }
    }
    Err(Limit::Fault("the images of a relation settle"))
}
