//! Kernels of rational matrices, from their images modulo many primes.

use std::cmp::Ordering;

use malachite::base::num::arithmetic::traits::AddMulAssign;
use malachite::{Integer, Natural};
use malachite_q::Rational;

use super::Matrix;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::prime::{Fp, Sums};
use crate::word::word_remainder;

/// Up to `wanted` relations, each expressing one vector by the independent vectors before it.
fn first_relations(
    field: Fp,
    vectors: &[Vec<u32>],
    wanted: usize,
    budget: &Budget,
) -> Result<Matrix<u32>, Limit> {
    // Each pivot is a reduced vector followed by the combination that gave it.
    let (mut pivots, mut relations) = (Vec::<(usize, Vec<u32>)>::new(), Vec::new());
    for (index, vector) in vectors.iter().enumerate() {
        let mut sums =
            Sums::new(field, vector.iter().copied().chain((0..=index).map(|i| u32::from(i == index))));
        for (position, pivot) in &pivots {
            let entry = sums.get(*position);
            if entry != 0 {
                sums.add_multiple(0, field.neg(entry), pivot);
            }
        }
        let reduced = sums.residues(sums.len());
        match reduced[..vector.len()].iter().enumerate().find_map(|(i, &x)| Some((i, field.inverse(x)?))) {
            Some((position, scale)) => {
                pivots.push((position, reduced.iter().map(|&x| field.mul(x, scale)).collect()))
            }
            None => relations.push(reduced[vector.len()..].to_vec()),
        }
        if relations.len() == wanted {
            break;
        }
        budget.check()?;
    }
    Ok(relations)
}

/// An integer multiple of the rational vector with these residues, if it is small enough to tell.
fn reconstruct(residues: &[Natural], modulus: &Natural) -> Option<Vec<Integer>> {
    let mut denominator = Natural::from(1u32);
    let scaled = |residue: &Natural, denominator: &Natural| residue * denominator % modulus;
    for residue in residues {
        denominator *= Rational::reconstruct_ref(&scaled(residue, &denominator), modulus)?.denominator_ref();
        if &denominator * &denominator > *modulus {
            return None;
        }
    }
    let modulus = Integer::from(modulus);
    Some(
        residues
            .iter()
            .map(|residue| Integer::from(scaled(residue, &denominator)).modulo(&modulus))
            .collect(),
    )
}

/// The first `wanted` linear relations among rational vectors, or `None` if there are fewer.
///
/// `image` gives the vectors modulo a prime, or declines the prime. `accept` must check a candidate
/// exactly; more primes are used until it does.
pub(crate) fn relations<T>(
    wanted: usize,
    image: impl Fn(Fp) -> Option<Matrix<u32>>,
    accept: impl Fn(Matrix<Integer>) -> Option<T>,
    budget: &Budget,
) -> Result<Option<T>, Limit> {
    let (mut residues, mut modulus) = (Matrix::<Natural>::new(), Natural::from(1u32));
    let mut next_try = 0;
    for (count, field) in Fp::all_large().enumerate() {
        let Some(vectors) = image(field) else { continue };
        let found = first_relations(field, &vectors, wanted, budget)?;
        if found.len() < wanted {
            return Ok(None);
        }
        // An unlucky prime can only make a relation come earlier.
        match found.iter().map(Vec::len).cmp(residues.iter().map(Vec::len)) {
            Ordering::Less => continue,
            Ordering::Equal => {}
            Ordering::Greater => {
                residues = found.iter().map(|relation| vec![Natural::from(0u32); relation.len()]).collect();
                modulus = Natural::from(1u32);
            }
        }
        let reduce = |x: &Natural| word_remainder(x, field.p().into()) as u32;
        let inverse = field.inverse(reduce(&modulus)).expect("the primes differ");
        for (residue, &new) in residues.iter_mut().flatten().zip(found.iter().flatten()) {
            let digit = field.mul(field.sub(new, reduce(residue)), inverse);
            residue.add_mul_assign(&modulus, Natural::from(digit));
        }
        modulus *= Natural::from(field.p());
        if count >= next_try {
            next_try = count + 1 + count / 4;
            let candidate =
                residues.iter().map(|relation| reconstruct(relation, &modulus)).collect::<Option<_>>();
            if let Some(result) = candidate.and_then(&accept) {
                return Ok(Some(result));
            }
        }
    }
    Err(Limit::Unverified)
}
