//! The p-adic lattice search on a double cover of two quadrics.
//!
//! The cover is a curve of degree 8 in P⁷, and a point's eight coordinates are no larger than its four on the pair.
//! A residue disc spans a lattice of index p²⁸, so a radius H takes a tree of about H^(2/7) leaves in place of
//! H^(2/3). Only the reduced basis of a leaf is tested. That can miss a point, which a larger radius then finds.

mod curve;
mod discs;
mod powers;
mod reduction;

use std::array::from_fn;
use std::num::Wrapping;

use itertools::Itertools;
use malachite::Integer;

use super::batch::Matrix;
use super::choice::{Costs, GoodPrime, GoodPrimes, PrimeChoice};
use super::metric::Metric;
use super::walk::{gram_words, may_vanish};
use crate::budget::{Budget, Limit};
use crate::field::prime::Fp;
use crate::linear::form::Form;
use crate::linear::is_zero_vector;
use crate::ring::Ring;
use crate::search::tasks::{self, Wanted};
pub(crate) use curve::{Octic, monomials};
use discs::{Disc, Vector};
use powers::Powers;
use reduction::Reduced;

/// Up to this radius the bases stay within 128 bits.
pub(crate) const MAX_RADIUS: f64 = 1e33;
/// Below this most cuts keep three digits of the metric.
const MAX_PRIME: u32 = 72;
/// The product of the good primes that leaves some choice at any radius.
const LEAST_PRODUCT: f64 = 1e12;
/// The cost of a vector stands for the risk that the point is not in the basis. It leaves a leaf about three.
const COSTS: Costs = Costs { lattice: [2000.0, 2000.0], vector: 70.0, listing: 300.0, exponent: 28.0 };
/// The volume of half the unit ball.
const HALF_BALL: f64 = 2.03;
/// The work of a search over the 2/7th power of its radius, in lattices of rank 4.
const WORK: f64 = 8.0;
/// The most leaves in one task.
const TASK_LEAVES: u64 = 1000;

/// The radius that a search reaches with the work of about this many lattices of rank 4.
pub(crate) fn radius_for(work: f64) -> f64 {
    (work / WORK).powf(3.5).max(1.0)
}

/// Whether a curve with these bad primes has enough small good ones.
pub(crate) fn is_searchable(bad_primes: &[Integer]) -> bool {
    let small = Fp::all_from(3).map(Fp::p).take_while(|&p| p < MAX_PRIME);
    small.filter(|p| bad_primes.iter().all(|bad| bad != p)).map(f64::from).product::<f64>() >= LEAST_PRODUCT
}

/// One prime of a search.
struct Level {
    powers: Powers,
    discs: Vec<Disc>,
}

/// A lattice on the way down, with the coordinates of its basis.
struct Node {
    reduced: Reduced,
    coordinates: [[Wrapping<i128>; 8]; 8],
}

impl Node {
    fn residues(&self, level: &Level) -> [Vector; 8] {
        self.coordinates.map(|v| v.map(|x| (x.0 % i128::from(level.powers.highest().0)) as i64))
    }

    fn child(&self, reduced: Reduced) -> Self {
        let combine = |weights: [Wrapping<i64>; 8]| {
            from_fn(|j| (0..8).map(|i| Wrapping(weights[i].0.into()) * self.coordinates[i][j]).sum())
        };
        Self { coordinates: reduced.basis.map(combine), reduced }
    }
}

/// A double cover, to be searched.
pub(crate) struct OcticSearch<'a> {
    pub curve: &'a Octic,
    /// The norms of u and of v, with covolume 1 between them.
    pub metrics: &'a [Metric; 2],
    pub primes: &'a GoodPrimes,
}

impl OcticSearch<'_> {
    /// The u of some point of about this radius or less, if the search finds one.
    pub(crate) fn point(&self, radius: f64, budget: &Budget) -> Result<Option<Vec<Integer>>, Limit> {
        let levels = self.levels(radius);
        let count = |levels: &[Level]| levels.iter().map(|level| level.discs.len() as u64).product::<u64>();
        // The first levels are shared out among the tasks.
        let depth = (0..levels.len()).find(|&k| count(&levels[k..]) <= TASK_LEAVES).unwrap_or(levels.len());
        let (upper, lower) = levels.split_at(depth);
        let grams = self.curve.pair.each_ref().map(gram_words);
        let task = |mut number: u64| {
            let coordinates = from_fn(|i| from_fn(|j| Wrapping((i == j).into())));
            let (mut node, mut found) =
                (Node { reduced: Reduced::new(self.metrics), coordinates }, Vec::new());
            for level @ Level { powers, discs } in upper {
                let disc = &discs[(number % discs.len() as u64) as usize];
                node = node.child(node.reduced.cut(&node.residues(level), disc, powers));
                number /= discs.len() as u64;
            }
            self.descend(&node, lower, &grams, &mut found);
            (found, None)
        };
        let description = || {
            let Octic { pair, products, twist } = self.curve;
            let equations = pair.iter().flat_map(Form::entries).chain(products.iter().flatten()).join(" ");
            let primes = levels.iter().map(|level| level.powers.field.p()).join(" ");
            format!("octic {equations} twist {twist} primes {primes} depth {depth}")
        };
        let (found, limit) = tasks::run(count(upper), Wanted::Any, Some(&description), task, budget);
        found.first().map(|words| Ok(joined(words))).or(limit.map(Err)).transpose()
    }

    /// The sign of v is free, so the first prime has one disc of each pair.
    fn levels(&self, radius: f64) -> Vec<Level> {
        let with_factorials = |&prime: &GoodPrime| {
            let exponent: u32 = (0..8).map(|j| discs::weight(prime.field, j)).sum();
            GoodPrime { log: prime.log * f64::from(exponent) / COSTS.exponent, ..prime }
        };
        let small = self.primes.0.iter().take_while(|prime| prime.field.p() < MAX_PRIME);
        let primes = small.map(with_factorials).collect_vec();
        let chosen = PrimeChoice::new(&primes, 0.5, HALF_BALL * radius.powi(8), &COSTS).among(&primes);
        let level = |(k, prime): (usize, &GoodPrime)| {
            let powers = Powers::new(prime.field, discs::weight(prime.field, 7));
            let mut discs = discs::discs(self.curve, &powers);
            if k > 0 {
                discs.extend(discs.iter().map(discs::opposite).collect_vec());
            }
            Level { powers, discs }
        };
        chosen.iter().enumerate().map(level).collect()
    }

    /// Tests the basis of every leaf below `node`.
    fn descend(
        &self,
        node: &Node,
        levels: &[Level],
        grams: &[Matrix<Wrapping<i64>>; 2],
        found: &mut Vec<Vec<i64>>,
    ) {
        let Some((level, lower)) = levels.split_first() else {
            let zeros = node.coordinates.iter().map(|v| split(&v[..4])).filter(|words| {
                let u = joined(words);
                !is_zero_vector(&u) && self.curve.pair.iter().all(|form| form.value(&u).is_zero())
            });
            return found.extend(zeros);
        };
        let (residues, low) =
            (node.residues(level), node.coordinates.map(|v| v.map(|x| Wrapping(x.0 as i64))));
        let may_be_zero = |weights: &[Wrapping<i64>; 8]| {
            may_vanish(grams, from_fn(|j| (0..8).map(|i| weights[i] * low[i][j]).sum()))
        };
        for disc in &level.discs {
            let reduced = node.reduced.cut(&residues, disc, &level.powers);
            if !lower.is_empty() || reduced.basis.iter().any(may_be_zero) {
                self.descend(&node.child(reduced), lower, grams, found);
            }
        }
    }
}

/// Each coordinate as its high and its low word, which is how a checkpoint holds it.
fn split(v: &[Wrapping<i128>]) -> Vec<i64> {
    v.iter().flat_map(|x| [(x.0 >> 64) as i64, x.0 as i64]).collect()
}

fn joined(words: &[i64]) -> Vec<Integer> {
    words
        .iter()
        .tuples()
        .map(|(&high, &low)| (Integer::from(high) << 64u32) + Integer::from(low as u64))
        .collect()
}
