//! The small models of a pair of quadrics, on which its rational points are looked for.

use itertools::Itertools;
use malachite::Integer;

use super::forms::{Pair, lattice};
use super::minimise::MinimalPair;
use super::reduce;
use crate::budget::{Budget, Limit};
use crate::genus_one::invariants::{discriminant, of_quartic, root_size};
use crate::linear::wide::Wide;
use crate::linear::{Matrix, combine, dot, primitive};
use crate::search::lattice::{GoodPrimes, LatticeSearch, Metric, first_found};
use crate::search::tasks::Wanted;

/// The most models of one curve that are looked at.
pub(super) const MAX_MODELS: usize = 512;
/// The image of x has a canonical height of about 8·log |x| + 6·log(size of the Jacobian's roots), less
/// the first number, and less the second times log(j/1728). Both are fitted, so that most points are higher.
const HEIGHT_LOSS: [f64; 2] = [33.0, 1.3];
/// The naive height by which the ellipsoids around arcs are scaled is above the canonical one by up to about this.
const ARC_LOSS: f64 = 8.0;

/// One lattice of the curve with one region of its real points, on a basis that is reduced for that region.
struct Patch {
    pair: Pair,
    metric: Metric,
    /// Its radius, for each unit of the search's.
    scale: f64,
}

/// Minimal reduced models of one curve, such that every rational point is small on one of them.
pub(crate) struct Models {
    minimal: MinimalPair,
    /// The lattice of each model, in the coordinates of `minimal`.
    lattices: Vec<Matrix<Integer>>,
    patches: Vec<Patch>,
    primes: GoodPrimes,
    height_offset: f64,
}

impl Pair {
    /// The curve must have points at every place. Its discriminant is factored.
    pub(crate) fn models(&self, budget: &Budget) -> Result<Models, Limit> {
        let minimal = self.minimal(budget)?;
        let (pair, covariant) = (&minimal.pair, minimal.pair.covariant(reduce::FINE));
        let (mut lattices, mut patches) = (Vec::new(), Vec::<Patch>::new());
        for conditions in
            minimal.primes().map(|p| minimal.models_at(p)).multi_cartesian_product().take(MAX_MODELS)
        {
            let (basis, metric) = covariant.reduce(lattice(&conditions.concat()), budget)?;
            // Translation by a point of order 2 makes many of them equivalent.
            if !patches.iter().any(|other| reduce::are_alike(&other.metric, &metric)) {
                patches.push(Patch { pair: pair.restrict(&basis, budget)?, metric, scale: 1.0 });
                lattices.push(basis);
            }
        }
        let (primes, height_offset) = (pair.good_primes(budget)?, pair.height_offset(budget)?);
        Ok(Models { minimal, lattices, patches, primes, height_offset })
    }

    /// log(|j|/1728), or 0 if that is less.
    fn log_j(&self, budget: &Budget) -> Result<f64, Limit> {
        let invariants = of_quartic(&self.quartic(budget)?);
        Ok((3.0 * Wide::of(&invariants[0]).ln() - Wide::of(&discriminant(&invariants)).ln()).max(0.0))
    }

    /// About the height of the image of a point of norm 1, on a minimal model.
    pub(super) fn height_offset(&self, budget: &Budget) -> Result<f64, Limit> {
        let size = Wide::of(&root_size(&self.quartic(budget)?)).ln();
        Ok(6.0 * size - HEIGHT_LOSS[0] - HEIGHT_LOSS[1] * self.log_j(budget)?)
    }
}

impl Models {
    /// How many there are.
    pub(crate) fn count(&self) -> usize {
        self.lattices.len()
    }

    pub(crate) fn minimal(&self) -> &MinimalPair {
        &self.minimal
    }

    pub(crate) fn first(&self) -> &Pair {
        &self.patches[0].pair
    }

    /// The cost of a search, in units of that of one ball of its radius.
    pub(crate) fn weight(&self) -> f64 {
        self.patches.iter().map(|patch| patch.scale.powf(2.0 / 3.0)).sum()
    }

    /// Replaces the ball of each model by ellipsoids around arcs of the real curve. A radius still stands for
    /// the same height. That takes some tens of milliseconds.
    pub(crate) fn follow_arcs(&mut self, budget: &Budget) -> Result<(), Limit> {
        let minimal = &self.minimal.pair;
        let Some(ellipsoids) = minimal.ellipsoids(minimal.log_j(budget)?, budget)? else { return Ok(()) };
        let mut patches = Vec::new();
        for (lattice, ellipsoid) in self.lattices.iter().cartesian_product(&ellipsoids) {
            let (basis, metric) = ellipsoid.norm.reduce(lattice.clone(), budget)?;
            let scale = (ellipsoid.log_radius + (self.height_offset + ARC_LOSS) / 8.0).exp();
            patches.push(Patch { pair: minimal.restrict(&basis, budget)?, metric, scale });
        }
        self.patches = patches;
        Ok(())
    }

    /// In the given coordinates, some zero that is within the radius on a model, if there is any.
    pub(crate) fn point(&self, radius: f64, budget: &Budget) -> Result<Option<Vec<Integer>>, Limit> {
        let search = |Patch { pair, metric, scale }: &Patch| {
            let search = LatticeSearch { pair: &pair.forms, metric, primes: &self.primes };
            let (zeros, limit) = search.search(radius * scale, Wanted::Any, budget);
            let zero = zeros.into_iter().min_by_key(|v| dot(v, v));
            zero.map(|zero| Ok(primitive(combine(&zero, &pair.basis)))).or(limit.map(Err))
        };
        let work = radius.powf(2.0 / 3.0) * self.weight() / self.patches.len() as f64;
        first_found(&self.patches, work, search).transpose()
    }

    /// About the canonical height on the Jacobian of the image of a point at this radius.
    pub(crate) fn height(&self, radius: f64) -> f64 {
        8.0 * radius.ln() + self.height_offset
    }
}
