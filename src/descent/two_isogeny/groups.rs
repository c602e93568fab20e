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
use crate::elliptic::EllipticCurve;
use crate::elliptic::change::ModelChange;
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
    /// Those of them that are a basis.
    torsion_bases: Vec<Vec<Vec<Class>>>,
    has_second: bool,
}

impl IsogenyDescent {
    /// The first descents, for a minimal model with a point of order 2 at `x`.
    pub(super) fn new(
        minimal: &EllipticCurve<Integer>,
        x: &Fraction<Integer>,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let (class, change) = IsogenyClass::new(minimal, x)?;
        let support = Support::new(bad_primes(&class.curves[0], budget)?)
            .ok_or_else(|| Limit::Search("the descent handles at most 63 bad primes".into()))?;
        let (mut selmer, mut torsion_bases) = (Vec::<Vec<IsogenySelmer>>::new(), Vec::new());
        for (curve, isogenies) in class.curves.iter().enumerate() {
            // A curve comes after its parent, whose first descent it shares.
            let descent = |isogeny: &TwoIsogeny| match selmer.get(isogeny.dual.curve) {
                Some(parent) => Ok(parent[isogeny.dual.root].dual()),
                None => IsogenyImages::new(isogeny, &support, budget)
                    .map(|images| IsogenySelmer::new(images, &support)),
            };
            let groups = isogenies.iter().map(descent).try_collect()?;
            selmer.push(groups);
            let torsion = class.two_power_torsion(curve, &support);
            let basis = |isogeny: &TwoIsogeny| {
                Span::default()
                    .extension(&torsion.iter().map(|point| isogeny.class(point, &support)).collect_vec())
            };
            torsion_bases.push(isogenies.iter().map(basis).collect_vec());
        }
        let spans =
            |bases: &Vec<Vec<Class>>| bases.iter().map(|basis| basis.iter().copied().collect()).collect();
        let torsion = torsion_bases.iter().map(spans).collect();
        Ok(Self { class, change, support, selmer, torsion, torsion_bases, has_second: false })
    }

    /// Runs the second descent by every isogeny, unless that has been done. The classes that are `found` on points
    /// need none.
    pub(super) fn descend_again(&mut self, found: &[Vec<Span>], budget: &Budget) -> Result<(), Limit> {
        if self.has_second {
            return Ok(());
        }
        for (curve, isogenies) in self.class.curves.iter().enumerate() {
            for (root, isogeny) in isogenies.iter().enumerate() {
                let selmer = &mut self.selmer[curve][root];
                let unknown = self.torsion[curve][root].extension(&selmer.first);
                let classes = [&self.torsion_bases[curve][root][..], &unknown];
                selmer.descend(isogeny, classes, &found[curve][root], &self.support, budget)?;
            }
        }
        self.has_second = true;
        Ok(())
    }

    /// Whether the classes that are `found` on points fill both groups of some isogeny, so that its bound is the rank.
    pub(super) fn is_attained(&self, found: &[Vec<Span>]) -> bool {
        let is_filled = |curve: usize, root: usize| {
            found[curve][root].dimension() == self.selmer[curve][root].second.len()
        };
        (1..self.class.curves.len()).any(|curve| {
            let parent = self.isogeny_of(curve).dual;
            is_filled(curve, 0) && is_filled(parent.curve, parent.root)
        })
    }

    /// Notes the bounds of each isogeny.
    pub(super) fn describe(&self, log: &mut Log) {
        for (curve, isogenies) in self.class.curves.iter().enumerate().skip(1) {
            log.note(|| {
                let ([first, second], curve) = (self.bounds(curve), isogenies[0].curve());
                let second =
                    if self.has_second { format!(", {second} by the second") } else { String::new() };
                format!("2-isogeny to {curve}: rank at most {first} by the first descent{second}")
            });
        }
    }

    /// What the first and the second descent give on the isogeny between a later curve and its parent:
    /// 2^(rank + 2) is the product of the numbers of classes d that points have on the two curves.
    fn bounds(&self, curve: usize) -> [usize; 2] {
        let parent = self.isogeny_of(curve).dual;
        let (own, dual) = (&self.selmer[parent.curve][parent.root], self.selmer_of(curve));
        [own.first.len() + dual.first.len() - 2, own.second.len() + dual.second.len() - 2]
    }

    /// The least bound of any isogeny's last descent.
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
