//! The Selmer groups of every 2-isogeny in a class, and the bound on the rank that they give.

use itertools::Itertools;
use malachite::Integer;

use super::classes::{Class, Support};
use super::isogeny_class::{IsogenyClass, TwoIsogeny};
use super::selmer::{FirstConic, IsogenyImages, IsogenySelmer};
use crate::budget::{Budget, Limit};
use crate::descent::log::Log;
use crate::descent::rank_bound::RankBound;
use crate::domain::Domain;
use crate::elliptic::change::ModelChange;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::field::fraction::Fraction;
use crate::linear::binary::{Span, sums};

/// Which of the k of one d are told apart.
pub(super) enum Twists {
    /// One for each 2-covering. The sign of h changes k by a² − 4b.
    All,
    /// One for each 2-covering modulo those of the torsion points.
    UpToTorsion,
}

/// The descents on a whole isogeny class. Lists are by curve, and then by the root that is the kernel.
pub(crate) struct IsogenyDescent {
    pub(super) class: IsogenyClass,
    /// From the minimal model to curve 0.
    pub(super) change: ModelChange<Integer>,
    pub(super) support: Support,
    pub(super) selmer: Vec<Vec<IsogenySelmer>>,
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
        let support = Support::new(bad_primes(&class.curves[0], budget)?)
            .ok_or_else(|| Limit::Search("the descent handles at most 63 bad primes".into()))?;
        let mut descent = Self { class, change, support, selmer: Vec::new(), torsion: Vec::new() };
        descent.descend(&descent.informed(budget))?;
        for (curve, isogenies) in descent.class.curves.iter().enumerate().skip(1) {
            log.note(|| {
                let ([first, second], curve) = (descent.bounds(curve), isogenies[0].curve());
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
        let parent = self.isogeny_of(curve).dual;
        let (own, dual) = (&self.selmer[parent.curve][parent.root], self.selmer_of(curve));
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

    /// A curve's first isogeny, by which its coverings are named.
    pub(super) fn isogeny_of(&self, curve: usize) -> &TwoIsogeny {
        &self.class.curves[curve][0]
    }

    /// The descent by that isogeny.
    pub(super) fn selmer_of(&self, curve: usize) -> &IsogenySelmer {
        &self.selmer[curve][0]
    }

    /// The d of the torsion points under that isogeny.
    pub(super) fn torsion_of(&self, curve: usize) -> &Span {
        &self.torsion[curve][0]
    }

    /// Runs both descents by every isogeny. A curve comes after its parent, whose local images it shares.
    fn descend(&mut self, budget: &Budget) -> Result<(), Limit> {
        for (curve, isogenies) in self.class.curves.iter().enumerate() {
            let torsion = self.class.two_power_torsion(curve, &self.support, budget)?;
            let descents = isogenies.iter().map(|isogeny| self.descend_by(isogeny, &torsion, budget));
            let (groups, spans) = descents.collect::<Result<_, Limit>>()?;
            self.selmer.push(groups);
            self.torsion.push(spans);
        }
        Ok(())
    }

    /// The groups of one isogeny, and the d of the torsion points, which need no second descent.
    fn descend_by(
        &self,
        isogeny: &TwoIsogeny,
        torsion: &[CurvePoint<Integer>],
        budget: &Budget,
    ) -> Result<(IsogenySelmer, Span), Limit> {
        let support = &self.support;
        let images = match self.selmer.get(isogeny.dual.curve) {
            Some(parent) => parent[isogeny.dual.root].dual_images(),
            None => IsogenyImages::new(isogeny, support, budget)?,
        };
        let (mut selmer, mut span) = (IsogenySelmer::new(images, support), Span::default());
        let known = torsion
            .iter()
            .map(|point| isogeny.class(point, support))
            .filter(|&d| span.insert(d))
            .collect_vec();
        selmer.descend(isogeny, &known, &span.extension(&selmer.first), support, budget)?;
        Ok((selmer, span))
    }

    /// The conic of a d that passes the second descent, and one of its k.
    pub(super) fn conic_and_k(
        &self,
        curve: usize,
        d: Class,
        budget: &Budget,
    ) -> Result<(FirstConic, Class), Limit> {
        self.selmer_of(curve).conic_and_k(self.isogeny_of(curve), d, &self.support, budget)
    }

    /// The differences between the k of one d.
    pub(super) fn twists(&self, curve: usize, which: Twists) -> impl Iterator<Item = Class> + use<> {
        sums(self.twist_basis(curve, which))
    }

    pub(super) fn twist_basis(&self, curve: usize, which: Twists) -> Vec<Class> {
        let isogeny = self.isogeny_of(curve);
        let trivial = match which {
            Twists::All => [self.support.class(&isogeny.dual_b())].into_iter().collect(),
            Twists::UpToTorsion => self.torsion[isogeny.dual.curve][isogeny.dual.root].clone(),
        };
        trivial.extension(&self.selmer_of(curve).twists)
    }
}

/// 2 and the primes of the discriminant 16b²(a² − 4b), in rising order, from the isogenies of one curve.
fn bad_primes(isogenies: &[TwoIsogeny], budget: &Budget) -> Result<Vec<Integer>, Limit> {
    let mut primes = vec![Integer::from(2)];
    // Each b is a product of two differences of roots, and its primes help with the next.
    for n in isogenies.iter().map(|isogeny| isogeny.b.clone()).chain([isogenies[0].dual_b()]) {
        let factored = n.factor(&budget.clone().with_factors(primes.clone()))?;
        primes.extend(factored.primes.into_iter().map(|(p, _)| p));
    }
    Ok(primes.into_iter().sorted().dedup().collect())
}
