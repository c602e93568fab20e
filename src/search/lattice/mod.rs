//! The p-adic lattice search for points on two quadrics in P³, after Elkies. That on a plane curve is in [`plane`].
//!
//! Near a point modulo p the curve is P₀ + sP₁ + s²P₂ modulo p³, so its rational points there lie in a
//! lattice of index p⁶. There are about p such lattices. In place of one large prime, this search takes
//! several small ones, chosen for having few points. The lattices then form a tree, and each is a few
//! steps of reduction away from its parent. For a radius H the tree has about H^(2/3) leaves.

mod batch;
mod branches;
mod choice;
mod metric;
pub(crate) mod plane;
mod walk;

use itertools::Itertools;
use malachite::Integer;

use super::tasks::{self, Wanted};
use crate::budget::{Budget, Limit};
use crate::elliptic::finite::FiniteCurve;
use crate::field::prime::Fp;
use crate::linear::form::Form;
use crate::linear::primitive;
use crate::linear::subspace::lift;
use batch::{LANES, Prime};
use choice::PrimeChoice;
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

/// The radius that a search reaches with about this many lattices.
pub(crate) fn radius_for(lattices: f64) -> f64 {
    lattices.powf(1.5).max(1.0)
}

/// Small primes of good reduction, each with the number of points that the curve has there.
#[derive(Clone)]
pub(crate) struct GoodPrimes(Vec<(Fp, usize)>);

impl GoodPrimes {
    /// The Jacobian is y² = x³ + Ax + B, and `discriminant` has all the pair's bad odd primes.
    pub(crate) fn new(pair: &[Form<Integer>; 2], jacobian: &[Integer; 2], discriminant: &Integer) -> Self {
        let good = Fp::all_from(3)
            .take_while(|field| field.p() < MAX_PRIME)
            .filter(|field| field.of(discriminant) != 0);
        // The curve has as many points as its Jacobian, whose short model is singular at 3.
        let count = |field: Fp| match FiniteCurve::new(field, jacobian) {
            Some(curve) => curve.order() as usize,
            None => branches::branches(pair, field).len(),
        };
        Self(good.take(CHOICE).map(|field| (field, count(field))).collect())
    }
}

/// A smooth intersection of two quadrics, to be searched.
pub(crate) struct LatticeSearch<'a> {
    pub pair: &'a [Form<Integer>; 2],
    pub metric: &'a Metric,
    pub primes: &'a GoodPrimes,
}

impl LatticeSearch<'_> {
    /// How many lattices a search to this radius ends in.
    pub(crate) fn count(&self, radius: f64) -> u64 {
        PrimeChoice::new(&self.primes.0, radius).lattices as u64
    }

    /// The primitive zeros of norm at most `radius`, or a little more, with their last nonzero coordinate
    /// positive; and the limit that cut the list short, if any.
    pub(crate) fn search(
        &self,
        radius: f64,
        wanted: Wanted,
        budget: &Budget,
    ) -> (Vec<Vec<Integer>>, Option<Limit>) {
        let choice = PrimeChoice::new(&self.primes.0, radius);
        let chosen = self.primes.0.iter().enumerate().rev().filter(|(i, _)| choice.primes >> i & 1 == 1);
        let levels = chosen
            .map(|(_, &(field, _))| Level {
                prime: Prime::new(field),
                branches: branches::branches(self.pair, field),
            })
            .collect_vec();
        // The first levels are shared out among the tasks and their lanes.
        let (mut depth, mut starts) = (0, 1);
        while depth < levels.len()
            && (starts < 3 * LANES as u64 || starts * TASK_LATTICES < choice.lattices as u64 * LANES as u64)
        {
            (depth, starts) = (depth + 1, starts * levels[depth].branches.len() as u64);
        }
        let task = |index: u64| {
            let numbers = (index * LANES as u64..starts).take(LANES).collect_vec();
            let mut walk = Walk::new(self.pair, radius * MARGIN, budget);
            let limit = walk.run(self.metric, &levels, depth, &numbers).err();
            (walk.found, limit)
        };
        let description = || {
            let primes = levels.iter().map(|level| level.prime.p).join(" ");
            format!(
                "lattices {} radius {radius:e} primes {primes} depth {depth}",
                self.pair.iter().flat_map(Form::entries).join(" ")
            )
        };
        let (found, limit) =
            tasks::run(starts.div_ceil(LANES as u64), wanted, Some(&description), task, budget);
        (found.iter().map(|v| primitive(lift(v))).collect(), limit)
    }
}
