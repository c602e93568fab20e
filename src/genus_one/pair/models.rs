//! The small models of a pair of quadrics, on which its rational points are looked for.

use itertools::Itertools;
use malachite::Integer;
use rayon::prelude::*;

use super::forms::{Pair, lattice};
use super::reduce;
use crate::budget::{Budget, Limit};
use crate::genus_one::invariants::{discriminant, of_quartic, root_size};
use crate::linear::lll::Wide;
use crate::linear::{combine, dot, primitive};
use crate::search::lattice::{GoodPrimes, LatticeSearch, Metric};
use crate::search::tasks::Wanted;

/// The most models of one curve that are looked at.
const MAX_MODELS: usize = 512;
/// The image of x has a canonical height of about 8·log |x| + 6·log(size of the Jacobian's roots), less
/// the first number, and less the second times log(j/1728). Both are fitted, so that most points are higher.
const HEIGHT_LOSS: [f64; 2] = [33.0, 1.3];

impl Pair {
    /// The curve must have points at every place. Its discriminant is factored.
    pub(crate) fn models(&self, budget: &Budget) -> Result<Models, Limit> {
        let (minimal, choices) = self.minimal(budget)?;
        let (covariant, quartic, mut list) =
            (minimal.covariant(reduce::FINE), minimal.quartic(budget)?, Vec::new());
        for conditions in choices.into_iter().multi_cartesian_product().take(MAX_MODELS) {
            let (basis, metric) = covariant.reduce(lattice(&conditions.concat()), budget)?;
            // Translation by a point of order 2 makes many of them equivalent.
            if !list.iter().any(|(_, other)| reduce::are_alike(other, &metric)) {
                list.push((minimal.restrict(&basis, budget)?, metric));
            }
        }
        let (log, invariants) = (|n: &Integer| Wide::of(n).ln(), of_quartic(&quartic));
        let log_j = (3.0 * log(&invariants[0]) - log(&discriminant(&invariants))).max(0.0);
        let height_offset = 6.0 * log(&root_size(&quartic)) - HEIGHT_LOSS[0] - HEIGHT_LOSS[1] * log_j;
        Ok(Models { list, primes: minimal.good_primes(budget)?, height_offset })
    }
}

/// Minimal reduced models of one curve, such that every rational point is small on one of them.
pub(crate) struct Models {
    /// Each with its covariant norm.
    pub list: Vec<(Pair, Metric)>,
    primes: GoodPrimes,
    height_offset: f64,
}

impl Models {
    /// In the given coordinates, some zero that is within the radius on a model, if there is any.
    pub(crate) fn point(&self, radius: f64, budget: &Budget) -> Result<Option<Vec<Integer>>, Limit> {
        let search = |(pair, metric): &(Pair, Metric)| {
            let search = LatticeSearch { pair: &pair.forms, metric, primes: &self.primes };
            let (zeros, limit) = search.search(radius, Wanted::Any, budget);
            let zero = zeros.into_iter().min_by_key(|v| dot(v, v));
            zero.map(|zero| Ok(primitive(combine(&zero, &pair.basis)))).or(limit.map(Err))
        };
        self.list.par_iter().find_map_first(search).transpose()
    }

    /// About the canonical height on the Jacobian of the image of a point at this radius.
    pub(crate) fn height(&self, radius: f64) -> f64 {
        8.0 * radius.ln() + self.height_offset
    }
}
