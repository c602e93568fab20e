//! Pollard's rho method in Brent's form, for factors of up to about 20 bits.

use malachite::Natural;

use super::modulus::Modulus;
use crate::budget::{Budget, Limit};

/// Steps between gcds.
const BATCH: u64 = 64;

/// A proper factor of n found within about `steps` iterations of two maps x ↦ x² + c, which `seed` picks.
///
/// Each squaring waits for the last, so in a word the second sequence costs next to nothing.
pub(super) fn rho<M: Modulus>(
    ring: &M,
    seed: u64,
    steps: u64,
    budget: &Budget,
) -> Result<Option<Natural>, Limit> {
    let increments = [ring.word(2 * seed + 3), ring.word(2 * seed + 4)];
    let next = |[x, y]: &[M::Element; 2]| {
        [ring.sub(&ring.square(x), &increments[0]), ring.sub(&ring.square(y), &increments[1])]
    };
    let (mut runners, zero) = ([ring.word(17), ring.word(19)], ring.zero());
    let (mut anchors, mut product) = (runners.clone(), ring.one());
    for step in 1..=steps {
        runners = next(&runners);
        let gaps = ring.mul(&ring.sub(&runners[0], &anchors[0]), &ring.sub(&runners[1], &anchors[1]));
        let longer = ring.mul(&product, &gaps);
        // Once all primes of n are in, only the product before can tell them apart.
        let is_over = longer == zero;
        if !is_over {
            product = longer;
        }
        if is_over || step % BATCH == 0 {
            let factor = ring.gcd_with_n(&product);
            if is_over || factor != 1u32 {
                return Ok((factor != 1u32).then_some(factor));
            }
        }
        if step >= BATCH / 2 && step.is_power_of_two() {
            anchors = runners.clone();
        }
        ring.pace(step, budget)?;
    }
    Ok(None)
}
