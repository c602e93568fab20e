//! The choice of primes for one search.

use crate::field::prime::Fp;

/// Products of primes are told apart if their logarithms differ by this much.
const STEP: f64 = 0.04;

/// What the steps of a search take, in nanoseconds.
pub(super) struct Costs {
    /// To cut and reduce a lattice, and more for each unit of log p.
    pub lattice: [f64; 2],
    /// What each short vector adds.
    pub vector: f64,
    /// To list the branches modulo p, over p².
    pub listing: f64,
    /// The lattice of a branch has about this power of p as its index.
    pub exponent: f64,
}

/// A prime that may be chosen.
#[derive(Clone, Copy)]
pub(super) struct GoodPrime {
    pub field: Fp,
    /// How many points the curve has.
    pub count: usize,
    /// The logarithm of the index of a branch, over [`Costs::exponent`].
    pub log: f64,
}

#[derive(Clone, Copy)]
pub(super) struct PrimeChoice {
    /// Bit i stands for prime i. They are applied from the largest down.
    chosen: u64,
    /// How many lattices are left after the last of them.
    pub lattices: f64,
    cost: f64,
    log_product: f64,
}

impl PrimeChoice {
    /// The cheapest choice among rising `primes`, below `lattices` lattices that hold so many `vectors` each.
    ///
    /// A prime multiplies the number of lattices by its count and their covolume by a power of p, so those with
    /// fewer than p points are a gain.
    pub(super) fn new(primes: &[GoodPrime], lattices: f64, vectors: f64, costs: &Costs) -> Self {
        let total = |choice: &Self| {
            choice.cost
                + costs.vector * choice.lattices * vectors * (-costs.exponent * choice.log_product).exp()
        };
        let (mut best, end) =
            (Self { chosen: 0, lattices, log_product: 0.0, cost: 0.0 }, vectors.ln() / costs.exponent + 2.0);
        let mut choices = vec![None; (end.max(0.0) / STEP) as usize + 1];
        choices[0] = Some(best);
        for (i, &GoodPrime { field, count, log }) in primes.iter().enumerate().rev() {
            let listing = costs.listing * f64::from(field.p()).powi(2);
            for from in (0..choices.len()).rev() {
                let Some(Self { chosen, lattices, log_product, cost }) = choices[from] else { continue };
                let lattices = lattices * count as f64;
                let cost = cost + listing + lattices * (costs.lattice[0] + costs.lattice[1] * log);
                let choice = Self { chosen: chosen | 1 << i, lattices, log_product: log_product + log, cost };
                let Some(slot) = choices.get_mut((choice.log_product / STEP) as usize) else { continue };
                // What is still to come grows with the number of lattices.
                let forecast = |choice: &Self| {
                    choice.cost + costs.lattice[1] * choice.lattices * (end - choice.log_product).exp()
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

    /// Those of the same `primes` that were chosen, in the order in which they are applied.
    pub(super) fn among(&self, primes: &[GoodPrime]) -> Vec<GoodPrime> {
        (0..primes.len()).rev().filter(|i| self.chosen >> i & 1 == 1).map(|i| primes[i]).collect()
    }
}

/// Small primes of good reduction.
#[derive(Clone)]
pub(crate) struct GoodPrimes(pub(super) Vec<GoodPrime>);
