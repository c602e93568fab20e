//! Descent on an elliptic curve over Q with a rational point of order 2.

mod classes;
mod covering;
mod fourth;
mod higher;
mod hunt;
mod isogeny;
pub(crate) mod log;
mod obstructed;
mod pairing;
mod quartic;
pub(crate) mod rounds;
mod schedule;
mod selmer;
pub(crate) mod spaces;
mod third;

use itertools::Itertools;
use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::elliptic::EllipticCurve;
use crate::elliptic::change::ModelChange;
use crate::field::fraction::Fraction;
use classes::{Class, Span, Support, sums};
use isogeny::IsogenyClass;
use log::Log;
use selmer::{FirstConic, Selmer, local_images};

/// Which coverings are searched for points. The bound on the rank comes from the whole isogeny class
/// in every case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The 2-coverings of whichever isogenous curve has the smallest points, and the coverings above them
    #[default]
    Auto,
    /// The weak algorithm of Knaf, Selder and Spindler; needs three points of order 2
    Weak,
    /// Their strong algorithm, wherever a conic has a point with a zero coordinate
    Strong,
    /// MacLeod's 4-descent
    MacLeod4,
    /// MacLeod's 8-descent, wherever the quartic factors
    MacLeod8,
}

/// Whose local images a class is to lie in, up to given ones: the curve's, or the isogenous curve's.
#[derive(Clone, Copy)]
enum Side {
    Own,
    Isogenous,
}

enum Twists {
    All,
    UpToTorsion,
}

/// The descents on a whole isogeny class. Lists are by curve, and then by edge.
pub(crate) struct Descent {
    class: IsogenyClass,
    /// From the minimal model to curve 0.
    change: ModelChange<Integer>,
    support: Support,
    selmer: Vec<Vec<Selmer>>,
    /// The classes d of the torsion points.
    torsion: Vec<Vec<Span>>,
    /// The classes d of all known points.
    known: Vec<Vec<Span>>,
    /// A proved bound on the rank.
    upper: usize,
}

impl Descent {
    /// For a minimal model with a point of order 2 at `x`.
    fn new(
        minimal: &EllipticCurve<Integer>,
        x: &Fraction<Integer>,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let (class, change) = IsogenyClass::new(minimal, x, budget)?;
        // The differences of the roots are easier to factor than their product.
        let mut primes = vec![Integer::from(2)];
        for n in class.curves[0].iter().map(|edge| edge.b.clone()).chain([class.curves[0][0].dual_b()]) {
            primes.extend(
                n.factor(&budget.clone().with_factors(primes.clone()))?.primes.into_iter().map(|(p, _)| p),
            );
        }
        let support = Support::new(primes.into_iter().sorted().dedup().collect());
        let support =
            support.ok_or_else(|| Limit::Search("the descent handles at most 63 bad primes".into()))?;
        let mut descent = Self {
            class,
            change,
            support,
            selmer: Vec::new(),
            torsion: Vec::new(),
            known: Vec::new(),
            upper: usize::MAX,
        };
        descent.descend(&descent.informed(budget))?;
        for (curve, edges) in descent.class.curves.iter().enumerate().skip(1) {
            let pair = [edges[0].target, (curve, 0)].map(|(curve, edge)| &descent.selmer[curve][edge]);
            let [first, second] =
                [pair[0].first.len() + pair[1].first.len(), pair[0].second.len() + pair[1].second.len()]
                    .map(|sum| sum - 2);
            log.note(|| {
                format!(
                    "2-isogeny to {}: rank at most {first} by the first descent, {second} by the second",
                    edges[0].curve()
                )
            });
            descent.upper = descent.upper.min(second);
        }
        Ok(descent)
    }

    /// The budget, told of the bad primes.
    fn informed(&self, budget: &Budget) -> Budget {
        budget.clone().with_factors(self.support.primes.clone())
    }

    fn descend(&mut self, budget: &Budget) -> Result<(), Limit> {
        for (curve, edges) in self.class.curves.iter().enumerate() {
            let points = self.class.two_power_torsion(curve, &self.support, budget)?;
            let (mut groups, mut spans) = (Vec::new(), Vec::new());
            for edge in edges {
                let images = match self.selmer.get(edge.target.0) {
                    Some(parent) => [1, 0].map(|i| parent[edge.target.1].images[i].clone()),
                    None => local_images(edge, &self.support, budget)?,
                };
                let mut selmer = Selmer::new(images, &self.support);
                let classes = Span::default()
                    .extension(&points.iter().map(|point| edge.class(point, &self.support)).collect_vec());
                let span: Span = classes.iter().copied().collect();
                selmer.descend(edge, &classes, &span.extension(&selmer.first), &self.support, budget)?;
                groups.push(selmer);
                spans.push(span);
            }
            self.selmer.push(groups);
            self.torsion.push(spans);
        }
        self.known = self.torsion.clone();
        Ok(())
    }

    /// The conic of a d on a curve's first edge, and one of its k.
    fn lift(&self, curve: usize, d: Class, budget: &Budget) -> Result<(FirstConic, Class), Limit> {
        self.selmer[curve][0].lift(&self.class.curves[curve][0], d, &self.support, budget)
    }

    /// The differences between the k of one d on a curve's first edge.
    fn twists(&self, curve: usize, which: Twists) -> impl Iterator<Item = Class> + use<> {
        sums(self.twist_basis(curve, which))
    }

    fn twist_basis(&self, curve: usize, which: Twists) -> Vec<Class> {
        let edge = &self.class.curves[curve][0];
        let trivial = match which {
            Twists::All => [self.support.class(&edge.dual_b())].into_iter().collect(),
            Twists::UpToTorsion => self.torsion[edge.target.0][edge.target.1].clone(),
        };
        trivial.extension(&self.selmer[curve][0].twists)
    }
}
