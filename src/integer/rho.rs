//! Pollard's rho method in Brent's form, for factors of up to about 24 bits.

use malachite::Natural;
use malachite::base::num::arithmetic::traits::Gcd;

use super::modulus::Modulus;
use crate::budget::{Budget, Limit};

/// Steps between gcds.
const BATCH: u64 = 64;

/// A proper factor of n found within about `steps` iterations of x ↦ x² + `increment`.
pub(super) fn rho<M: Modulus>(
    ring: &M,
    increment: u64,
    steps: u64,
    budget: &Budget,
) -> Result<Option<Natural>, Limit> {
    let increment = ring.word(increment);
    let next = |x: &M::Element| ring.add(&ring.square(x), &increment);
    let common = |x: &M::Element| ring.lift(x).gcd(ring.n());
    let mut runner = ring.word(2);
    let mut anchor = runner.clone();
    for batch in 1..=steps.div_ceil(BATCH) {
        let (start, mut product) = (runner.clone(), ring.one());
        for step in 0..BATCH {
            ring.pace(step, budget)?;
            runner = next(&runner);
            product = ring.mul(&product, &ring.sub(&runner, &anchor));
        }
        let factor = common(&product);
        if factor == *ring.n() {
            let again = std::iter::successors(Some(next(&start)), |x| Some(next(x)));
            let first = again.map(|x| common(&ring.sub(&x, &anchor))).find(|factor| *factor != 1u32);
            return Ok(first.filter(|factor| factor != ring.n()));
        }
        if factor != 1u32 {
            return Ok(Some(factor));
        }
        if batch.is_power_of_two() {
            anchor = runner.clone();
        }
    }
    Ok(None)
}
