//! The Selmer groups of every 2-isogeny in a class, and the bound on the rank that they give.

use itertools::Itertools;
use malachite::Integer;

use super::classes::{Class, Support};
use super::graph::IsogenyClass;
use super::selmer::{FirstConic, Selmer, local_images};
use crate::budget::{Budget, Limit};
use crate::descent::log::Log;
use crate::descent::rank_bound::RankBound;
use crate::domain::Domain;
use crate::elliptic::EllipticCurve;
use crate::elliptic::change::ModelChange;
use crate::field::fraction::Fraction;
use crate::linear::binary::{Span, sums};

pub(super) enum Twists {
    All,
    UpToTorsion,
}

/// The descents on a whole isogeny class. Lists are by curve, and then by edge.
pub(crate) struct IsogenyDescent {
    pub(super) class: IsogenyClass,
    /// From the minimal model to curve 0.
    pub(super) change: ModelChange<Integer>,
    pub(super) support: Support,
    pub(super) selmer: Vec<Vec<Selmer>>,
    /// The classes d of the torsion points.
    pub(super) torsion: Vec<Vec<Span>>,
}

impl IsogenyDescent {
    /// For a minimal model with a point of order 2 at `x`.
    pub(super) fn new(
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
        let mut descent = Self { class, change, support, selmer: Vec::new(), torsion: Vec::new() };
        descent.descend(&descent.informed(budget))?;
        for (curve, edges) in descent.class.curves.iter().enumerate().skip(1) {
            log.note(|| {
                let ([first, second], curve) = (descent.bounds(curve), edges[0].curve());
                format!(
                    "2-isogeny to {curve}: rank at most {first} by the first descent, {second} by the second"
                )
            });
        }
        Ok(descent)
    }

    /// What the first and the second descent give on the isogeny between a later curve and its parent:
    /// 2^(rank + 2) is the product of the numbers of classes d that points have on the two curves.
    fn bounds(&self, curve: usize) -> [usize; 2] {
        let ends = [self.class.curves[curve][0].target, (curve, 0)];
        let [own, dual] = ends.map(|(curve, edge)| &self.selmer[curve][edge]);
        [own.first.len() + dual.first.len() - 2, own.second.len() + dual.second.len() - 2]
    }

    /// The least bound of any isogeny's second descent.
    pub(crate) fn bound(&self) -> RankBound {
        let later = 2..self.class.curves.len();
        RankBound::proved(later.map(|curve| self.bounds(curve)[1]).fold(self.bounds(1)[1], usize::min))
    }

    /// The primes of the discriminant, and 2.
    pub(crate) fn primes(&self) -> &[Integer] {
        &self.support.primes
    }

    /// The budget, told of the bad primes.
    pub(crate) fn informed(&self, budget: &Budget) -> Budget {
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
        Ok(())
    }

    /// The conic of a d on a curve's first edge, and one of its k.
    pub(super) fn lift(&self, curve: usize, d: Class, budget: &Budget) -> Result<(FirstConic, Class), Limit> {
        self.selmer[curve][0].lift(&self.class.curves[curve][0], d, &self.support, budget)
    }

    /// The differences between the k of one d on a curve's first edge.
    pub(super) fn twists(&self, curve: usize, which: Twists) -> impl Iterator<Item = Class> + use<> {
        sums(self.twist_basis(curve, which))
    }

    pub(super) fn twist_basis(&self, curve: usize, which: Twists) -> Vec<Class> {
        let edge = &self.class.curves[curve][0];
        let trivial = match which {
            Twists::All => [self.support.class(&edge.dual_b())].into_iter().collect(),
            Twists::UpToTorsion => self.torsion[edge.target.0][edge.target.1].clone(),
        };
        trivial.extension(&self.selmer[curve][0].twists)
    }
}
