//! How far the generators are saturated: up to a bound on their index if that is in reach, and otherwise up to a
//! fixed prime.

use malachite::Integer;

use super::options::PointSearch;
use crate::budget::{Budget, Limit, ensure};
use crate::elliptic::basis::Basis;
use crate::elliptic::characters::MAX_PRIME;
use crate::elliptic::height_bound::HeightBounds;
use crate::elliptic::index_bound::BasisProof;
use crate::elliptic::saturation::Saturation;
use crate::field::fraction::Fraction;

/// The proof is made unasked if it counts the points of about this many reductions, or fewer. A caller who
/// wants only some points gets it only if it adds no prime.
const CHEAP_COUNTS: f64 = 20_000.0;
/// The quick rounds of search find the generators up to well beyond this height. It only steers.
const SMALL_HEIGHT: f64 = 4.0;
/// Without a proof, the largest prime that the caller's points are divided by.
const MAX_INDEX: f64 = 20_000.0;

/// What saturation has shown.
pub(super) struct Saturated {
    /// No prime up to this divides the index.
    pub bound: u32,
    /// The witness that no other prime does.
    pub proof: Option<BasisProof>,
}

/// Saturates the basis. `bad_primes` is given only if it has the full rank, and only then is a proof sought. They
/// are those primes of the discriminant that are known. Any result that is not an error has passed 2, and so proves
/// the points independent.
pub(super) fn saturate(
    basis: &mut Basis,
    bad_primes: Option<&[Integer]>,
    options: &PointSearch,
    budget: &Budget,
) -> Result<Saturated, Limit> {
    if basis.len() == 0 {
        return Ok(Saturated { bound: options.saturate, proof: None });
    }
    let mut saturation = Saturation::new(basis);
    let proof = match pursue(&mut saturation, basis, bad_primes, options, budget) {
        Err(limit) if saturation.reached() >= 2 && !limit.is_fault() => None,
        result => result?,
    };
    let bound = match proof {
        Some(_) => options.saturate,
        None if options.prove_basis => saturation.reached(),
        None => saturation.reached().min(options.saturate),
    };
    Ok(Saturated { bound, proof })
}

/// Each time that the group grows its index bound falls, so the plan is made again.
fn pursue(
    saturation: &mut Saturation,
    basis: &mut Basis,
    bad_primes: Option<&[Integer]>,
    options: &PointSearch,
    budget: &Budget,
) -> Result<Option<BasisProof>, Limit> {
    let without_proof =
        options.saturate.max(if options.known.is_empty() { 0 } else { plausible_index(basis) });
    saturation.advance(basis, 2, budget)?;
    let mut bounds = bad_primes.map(|primes| HeightBounds::new(&basis.curve, primes, budget)).transpose()?;
    loop {
        let proof = bounds.as_mut().map(|bounds| best_proof(bounds, basis, budget)).transpose()?.flatten();
        let index = proof.as_ref().map_or(u32::MAX, |proof| proof.index_bound);
        let is_wanted = index <= without_proof
            || (options.wanted.is_none() && counts(index, basis.len()) <= CHEAP_COUNTS)
            || (options.prove_basis && bounds.is_some());
        let bound = if is_wanted { index.min(MAX_PRIME) } else { without_proof };
        if !saturation.advance(basis, bound, budget)? {
            return Ok(proof.filter(|proof| proof.index_bound <= saturation.reached()));
        }
    }
}

/// The regulator gets a margin, so that the bound also follows from the heights of any other reduced basis.
fn best_proof(
    bounds: &mut HeightBounds,
    basis: &Basis,
    budget: &Budget,
) -> Result<Option<BasisProof>, Limit> {
    let margin = Fraction::<Integer>::ratio(&1001.into(), &1000.into());
    let proof = bounds.best_proof((basis.len(), &(basis.regulator_bound(budget)? * margin)));
    ensure(
        proof.as_ref().is_none_or(|proof| proof.index_bound > 0),
        "the regulator is above its lower bound",
    )?;
    Ok(proof)
}

/// About how many reductions are counted to saturate up to `bound`. One in ℓ serves for ℓ, and every prime
/// needs `rank` that do.
fn counts(bound: u32, rank: usize) -> f64 {
    f64::from(bound) * (f64::from(bound).ln() + rank as f64)
}

/// About the largest index that the basis could have, if it holds every generator of small height.
fn plausible_index(basis: &Basis) -> u32 {
    let factors = basis.by_height().into_iter().map(|(_, height)| (height / SMALL_HEIGHT).sqrt().max(1.0));
    factors.product::<f64>().min(MAX_INDEX) as u32
}
