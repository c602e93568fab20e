//! The choice of primes for one search.

use std::f64::consts::PI;

use crate::field::prime::Fp;

/// Products of primes are told apart if their logarithms differ by this much.
const STEP: f64 = 0.04;
/// In nanoseconds: to cut and reduce a lattice, and more for each unit of log p.
const LATTICE: [f64; 2] = [75.0, 11.0];
/// What each short vector adds, with the lattices that are listed in vain.
const VECTOR: f64 = 250.0;
/// To list the branches modulo p, over p².
const LISTING: f64 = 12.0;

#[derive(Clone, Copy)]
pub(super) struct PrimeChoice {
    /// Bit i stands for prime i. They are applied from the largest down.
    pub primes: u64,
    /// How many lattices are left after the last of them.
    pub lattices: f64,
    log_product: f64,
    cost: f64,
}

impl PrimeChoice {
    /// The cheapest choice for a ball of this radius, in a lattice of covolume 1. The `primes` rise, and
    /// each comes with its number of points.
    ///
    /// A prime multiplies the number of lattices by its count and their covolume by p⁶, so those with
    /// fewer than p points are a gain.
    pub(super) fn new(primes: &[(Fp, usize)], radius: f64) -> Self {
        let vectors = PI * PI / 4.0 * radius.powi(4);
        let total = |choice: &Self| {
            choice.cost + VECTOR * choice.lattices * vectors * (-6.0 * choice.log_product).exp()
        };
        let mut best = Self { primes: 0, lattices: 1.0, log_product: 0.0, cost: 0.0 };
        let mut choices = vec![None; ((vectors.ln() / 6.0 + 2.0).max(0.0) / STEP) as usize + 1];
        choices[0] = Some(best);
        for (i, &(field, count)) in primes.iter().enumerate().rev() {
            let (log, listing) = (f64::from(field.p()).ln(), LISTING * f64::from(field.p()).powi(2));
            for from in (0..choices.len()).rev() {
                let Some(Self { primes, lattices, log_product, cost }) = choices[from] else { continue };
                let lattices = lattices * count as f64;
                let cost = cost + listing + lattices * (LATTICE[0] + LATTICE[1] * log);
                let choice = Self { primes: primes | 1 << i, lattices, log_product: log_product + log, cost };
                let Some(slot) = choices.get_mut((choice.log_product / STEP) as usize) else { continue };
                // What is still to come grows with the number of lattices.
                let forecast = |choice: &Self| {
                    choice.cost
                        + LATTICE[1] * choice.lattices * (vectors.ln() / 6.0 + 2.0 - choice.log_product).exp()
                };
                if slot.is_none_or(|other| forecast(&choice) < forecast(&other)) {
                    *slot = Some(choice);
                }
                if choice.cost < total(&best) && total(&choice) < total(&best) {
                    best = choice;
                }
            }
        }
        best
    }
}
