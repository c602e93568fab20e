//! The p-adic lattice search for points on two quadrics in P³, after Elkies. That on their double covers is in
//! [`octic`], and that on a plane curve in [`plane`].
//!
//! Near a point modulo p the curve is P₀ + sP₁ + s²P₂ modulo p³, so its rational points there lie in a
//! lattice of index p⁶. There are about p such lattices. In place of one large prime, this search takes
//! several small ones, chosen for having few points. The lattices then form a tree, and each is a few
//! steps of reduction away from its parent. For a radius H the tree has about H^(2/3) leaves.

mod batch;
mod branches;
mod choice;
mod metric;
pub(crate) mod octic;
pub(crate) mod plane;
mod scan;
mod walk;

use std::f64::consts::PI;

use itertools::Itertools;
use malachite::Integer;
use rayon::prelude::*;

use super::tasks::{self, Wanted};
use crate::budget::{Budget, Limit};
use crate::elliptic::finite::FiniteCurve;
use crate::field::prime::Fp;
use crate::linear::form::Form;
use crate::linear::primitive;
use crate::linear::subspace::lift;
use crate::share::fingerprint;
use batch::{LANES, Prime};
pub(crate) use choice::GoodPrimes;
use choice::{Costs, GoodPrime, PrimeChoice};
pub(crate) use metric::Metric;
use walk::{Level, Walk};

/// The largest size of a coordinate.
pub(crate) const MAX_BOUND: u64 = 10u64.pow(17);
/// A bound this many times as large takes about 16 times as long.
pub(crate) const PASS_RATIO: u64 = 64;
/// Sums of four products modulo p³ are exact in a double below this.
const MAX_PRIME: u32 = 350;
/// How many good primes a search chooses from.
const CHOICE: usize = 40;
/// The radius is widened by this factor, which is far more than rounding can take from it.
const MARGIN: f64 = 1.0001;
/// About how many lattices one thread takes at a time.
const TASK_LATTICES: u64 = 50_000;
const COSTS: Costs = Costs { lattice: [80.0, 9.0], vector: 0.5, listing: 12.0, exponent: 6.0 };
/// The costs by which release 0.1.0 divided a search into tasks. Its checkpoints and shards depend on them.
const FIRST_COSTS: Costs = Costs { lattice: [75.0, 11.0], vector: 250.0, listing: 12.0, exponent: 6.0 };

/// The radius that a search reaches with about this many lattices.
pub(crate) fn radius_for(lattices: f64) -> f64 {
    lattices.powf(1.5).max(1.0)
}

impl GoodPrimes {
    /// The Jacobian is y² = x³ + Ax + B, and `discriminant` has all the pair's bad odd primes.
    pub(crate) fn new(pair: &[Form<Integer>; 2], jacobian: &[Integer; 2], discriminant: &Integer) -> Self {
        let good = Fp::all_from(3)
            .take_while(|field| field.p() < MAX_PRIME)
            .filter(|field| field.of(discriminant) != 0);
        // The curve has as many points as its Jacobian, whose short model is singular at 3.
        let count = |field: Fp| match FiniteCurve::new(field, jacobian) {
            Some(curve) => curve.order() as usize,
            None => branches::points(pair, field).len(),
        };
        let prime = |field: Fp| GoodPrime { field, count: count(field), log: f64::from(field.p()).ln() };
        Self(good.take(CHOICE).map(prime).collect())
    }

    pub(crate) fn without<'a>(mut self, others: impl Iterator<Item = &'a Integer>) -> Self {
        others.for_each(|other| self.0.retain(|prime| *other != prime.field.p()));
        self
    }
}

/// A smooth intersection of two quadrics, to be searched.
pub(crate) struct LatticeSearch<'a> {
    /// Their Gram matrices are even.
    pub pair: &'a [Form<Integer>; 2],
    pub metric: &'a Metric,
    pub primes: &'a GoodPrimes,
}

/// The primes of one search, and its division into tasks.
struct Tree {
    primes: Vec<GoodPrime>,
    /// So many of them are shared out among the tasks and their lanes. What a task finds within the radius depends
    /// on no others.
    depth: usize,
    /// How many lattices those leave.
    starts: u64,
}

/// The number of vectors in a ball at covolume 1, up to sign.
fn vectors(radius: f64) -> f64 {
    PI * PI / 4.0 * radius.powi(4)
}

impl Tree {
    fn new(GoodPrimes(good): &GoodPrimes, radius: f64, costs: &Costs) -> Self {
        let choice = PrimeChoice::new(good, 1.0, vectors(radius), costs);
        let (primes, mut depth, mut starts) = (choice.among(good), 0, 1);
        while depth < primes.len()
            && (starts < 3 * LANES as u64 || starts * TASK_LATTICES < choice.lattices as u64 * LANES as u64)
        {
            (depth, starts) = (depth + 1, starts * primes[depth].count as u64);
        }
        Self { primes, depth, starts }
    }

    /// The same tasks, with the primes below them chosen afresh.
    fn regrown(mut self, GoodPrimes(good): &GoodPrimes, radius: f64) -> Self {
        self.primes.truncate(self.depth);
        let is_left = |prime: &&GoodPrime| self.primes.iter().all(|other| other.field.p() != prime.field.p());
        let left = good.iter().filter(is_left).copied().collect_vec();
        let index = (COSTS.exponent * self.primes.iter().map(|prime| prime.log).sum::<f64>()).exp();
        self.primes.extend(
            PrimeChoice::new(&left, self.starts as f64, vectors(radius) / index, &COSTS).among(&left),
        );
        self
    }
}

impl LatticeSearch<'_> {
    /// How many lattices a search to this radius ends in.
    pub(crate) fn count(&self, radius: f64) -> u64 {
        PrimeChoice::new(&self.primes.0, 1.0, vectors(radius), &COSTS).lattices as u64
    }

    /// What a checkpoint knows a search by.
    fn describe(&self, Tree { primes, depth, .. }: &Tree, radius: f64) -> String {
        let (entries, primes) = (
            self.pair.iter().flat_map(Form::entries).join(" "),
            primes.iter().map(|prime| prime.field.p()).join(" "),
        );
        format!("lattices {entries} radius {radius:e} primes {primes} depth {depth}")
    }

    /// The division of release 0.1.0 with its description, if a checkpoint has begun it. The shards of a list always
    /// take it, since some of them may have.
    fn first_division(&self, radius: f64, wanted: Wanted, budget: &Budget) -> Option<(Tree, String)> {
        let (share, tree) = (budget.share()?, Tree::new(self.primes, radius, &FIRST_COSTS));
        let description = self.describe(&tree, radius);
        let is_begun = share.ledger().contains_key(&fingerprint(description.bytes()));
        (is_begun || (wanted == Wanted::All && share.shards > 1))
            .then(|| (tree.regrown(self.primes, radius), description))
    }

    /// All primitive zeros of norm at most `radius`, and perhaps some longer ones, with their last nonzero coordinate
    /// positive; and the limit that cut the list short, if any.
    pub(crate) fn search(
        &self,
        radius: f64,
        wanted: Wanted,
        budget: &Budget,
    ) -> (Vec<Vec<Integer>>, Option<Limit>) {
        let (tree, first_description) = self.first_division(radius, wanted, budget).unzip();
        let tree @ &Tree { depth, starts, .. } =
            &tree.unwrap_or_else(|| Tree::new(self.primes, radius, &COSTS));
        let level = |&GoodPrime { field, .. }: &GoodPrime| Level {
            prime: Prime::new(field),
            branches: branches::branches(self.pair, field),
        };
        let levels = tree.primes.iter().map(level).collect_vec();
        let task = |index: u64| {
            let numbers = (index * LANES as u64..starts).take(LANES).collect_vec();
            let mut walk = Walk::new(self.pair, radius * MARGIN, budget);
            let limit = walk.run(self.metric, &levels, depth, &numbers).err();
            (walk.found, limit)
        };
        let description = || first_description.clone().unwrap_or_else(|| self.describe(tree, radius));
        let (found, limit) =
            tasks::run(starts.div_ceil(LANES as u64), wanted, Some(&description), task, budget);
        (found.iter().map(|v| primitive(lift(v))).collect(), limit)
    }
}

/// The first result of `search` on `items`, each of which is about this much `work`. Short searches run side by side.
/// Long ones have tasks enough for all threads, and go in turn, since a later one would hold up an earlier result.
pub(crate) fn first_found<T: Sync, R: Send>(
    items: &[T],
    work: f64,
    search: impl Fn(&T) -> Option<R> + Sync + Send,
) -> Option<R> {
    if work < (4 * TASK_LATTICES) as f64 * rayon::current_num_threads() as f64 {
        items.par_iter().find_map_first(search)
    } else {
        items.iter().find_map(search)
    }
}
