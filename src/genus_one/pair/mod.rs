//! Pairs of quadrics over Z: local points, and the small models on which rational points are looked for.

pub(crate) mod local;
mod minimise;
mod reduce;

use itertools::{Itertools, iproduct};
use malachite::Integer;
use rayon::prelude::*;

use super::invariants::{Quartic, discriminant, of_quartic, pencil_determinant, root_size};
use crate::budget::{Budget, Limit};
use crate::domain::bezout;
use crate::linear::form::Form;
use crate::linear::lll::{self, Wide};
use crate::linear::sublattice::Congruence;
use crate::linear::{Matrix, blend, combine, dot, identity, multiply, primitive};
use crate::ring::Ring;
use crate::search::lattice::{GoodPrimes, LatticeSearch, Metric};
use crate::search::tasks::Wanted;

/// The most models of one curve that are looked at.
const MAX_MODELS: usize = 512;
/// The image of x has a canonical height of about 8·log |x| + 6·log(size of the Jacobian's roots), less
/// the first number, and less the second times log(j/1728). Both are fitted, so that most points are higher.
const HEIGHT_LOSS: [f64; 2] = [33.0, 1.3];

/// A smooth intersection of two quadrics, on a sublattice of the coordinates it was given in.
#[derive(Clone)]
pub(crate) struct Pair {
    /// Twice a basis of the integral quadrics that vanish on the curve.
    pub forms: [Form<Integer>; 2],
    basis: Matrix<Integer>,
}

/// The ten monomials of a quadric.
fn monomials() -> impl Iterator<Item = (usize, usize)> + Clone {
    iproduct!(0..4, 0..4).filter(|(i, j)| i <= j)
}

/// Those of the form as a polynomial.
pub(crate) fn coefficients(form: &Form<Integer>) -> Vec<Integer> {
    monomials().map(|(i, j)| form.gram[i][j].scaled(if i == j { 1 } else { 2 })).collect()
}

/// A basis of the vectors that meet the conditions.
fn lattice(conditions: &[Congruence<Integer>]) -> Matrix<Integer> {
    let mut basis = identity(4);
    conditions.iter().for_each(|condition| condition.impose(&mut basis));
    basis
}

impl Pair {
    pub(crate) fn new(forms: &[Form<Integer>; 2], budget: &Budget) -> Result<Self, Limit> {
        let [first, second] = forms.each_ref().map(|form| primitive(coefficients(form)));
        let along = dot(&bezout(&first, budget)?, &second);
        let mut rows = vec![primitive(blend(&Integer::one(), &second, &-along, &first)), first];
        lll::reduce(&mut rows, &[Wide::of(&Integer::one()); 10], budget)?;
        let twice = |row: &Vec<Integer>| {
            let mut gram = vec![vec![Integer::zero(); 4]; 4];
            for ((i, j), c) in monomials().zip(row) {
                gram[i][j] += c;
                gram[j][i] += c;
            }
            Form { gram }
        };
        Ok(Self { forms: [twice(&rows[0]), twice(&rows[1])], basis: identity(4) })
    }

    fn restrict(&self, basis: &Matrix<Integer>, budget: &Budget) -> Result<Self, Limit> {
        let forms = self.forms.each_ref().map(|form| form.restrict(basis));
        Ok(Self { basis: multiply(basis, &self.basis), ..Self::new(&forms, budget)? })
    }

    fn quartic(&self, budget: &Budget) -> Result<Quartic<Integer>, Limit> {
        pencil_determinant(&self.forms, budget)
    }

    /// That of a Weierstrass model with the same c₄ and c₆.
    fn discriminant(&self, budget: &Budget) -> Result<Integer, Limit> {
        Ok(discriminant(&of_quartic(&self.quartic(budget)?)).over(&Integer::from(1728 << 12)))
    }

    pub(crate) fn good_primes(&self, budget: &Budget) -> Result<GoodPrimes, Limit> {
        Ok(GoodPrimes::new(&self.quartic(budget)?, &self.discriminant(budget)?))
    }

    /// The curve must have points at every place. Its discriminant is factored.
    pub(crate) fn models(&self, budget: &Budget) -> Result<Models, Limit> {
        let (minimal, choices) = self.minimal(budget)?;
        let (frame, quartic, mut list) = (minimal.frame(reduce::FINE), minimal.quartic(budget)?, Vec::new());
        for conditions in choices.into_iter().multi_cartesian_product().take(MAX_MODELS) {
            let (basis, metric) = frame.reduce(lattice(&conditions.concat()), budget)?;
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
