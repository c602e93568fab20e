//! The part of the 2-Selmer group that known points and the Cassels–Tate pairing leave open.

use std::collections::HashMap;

use itertools::Itertools;
use malachite::Integer;

use super::selmer::{SelmerElement, SelmerGroup};
use crate::budget::{Budget, Limit, ensure};
use crate::descent::covering::TwoCovering;
use crate::descent::covering::pairing::SelmerQuartic;
use crate::descent::covering::quartic::QuarticModel;
use crate::descent::log::Log;
use crate::descent::rank_bound::RankBound;
use crate::descent::spaces::{Fate, HomogeneousSpace, MAX_LISTED};
use crate::field::fraction::Fraction;
use crate::linear::binary::{Eliminator, Span, sums};

pub(crate) struct OpenClasses {
    pub group: SelmerGroup,
    /// A basis of the classes of the known points.
    known: Vec<SelmerElement>,
    /// What extends that to a basis of the classes that may hold points.
    open: Vec<SelmerElement>,
    is_paired: bool,
    coverings: HashMap<SelmerElement, TwoCovering>,
}

impl OpenClasses {
    pub(crate) fn new(group: SelmerGroup) -> Self {
        let open = (0..group.dimension()).map(|i| 1 << i).collect();
        Self { group, known: Vec::new(), open, is_paired: false, coverings: HashMap::new() }
    }

    /// With no point of order 2, the rank is the dimension of the classes that hold points.
    pub(crate) fn bound(&self) -> RankBound {
        self.group.bound_of(self.known.len() + self.open.len())
    }

    /// A basis of the open classes modulo the known ones, and then one of those.
    pub(crate) fn bases(&self) -> [&[SelmerElement]; 2] {
        [&self.open, &self.known]
    }

    /// Whether the open classes are known to pair trivially with all others, so that they have 4-coverings.
    pub(crate) fn is_paired(&self) -> bool {
        self.is_paired
    }

    /// Takes as known the points with this x on the minimal model, and tells whether their class is new.
    pub(crate) fn learn(&mut self, x: &Fraction<Integer>) -> Result<bool, Limit> {
        let (class, mut known) = (self.group.class_of(x)?, Span::from_iter(self.known.iter().copied()));
        if !known.insert(class) {
            return Ok(false);
        }
        let rest = known.extension(&self.open);
        ensure(rest.len() < self.open.len(), "a point's class pairs trivially with all others")?;
        self.known.push(class);
        self.open = rest;
        Ok(true)
    }

    /// The covering of a class, with a minimal reduced quartic.
    pub(crate) fn covering(&mut self, class: SelmerElement, log: &mut Log) -> Result<&TwoCovering, Limit> {
        if !self.coverings.contains_key(&class) {
            let covering = self.group.covering(class, log)?;
            let mut models = QuarticModel::new(covering.g.clone()).minimal(
                &self.group.bad_primes,
                false,
                &self.group.budget,
            )?;
            self.coverings.insert(class, covering.on_model(models.swap_remove(0)));
        }
        Ok(&self.coverings[&class])
    }

    /// Cuts the open classes down to the kernel of the pairing, unless that has been done. The known classes
    /// are in that kernel, so only the others are paired.
    pub(crate) fn pair(&mut self, log: &mut Log) -> Result<bool, Limit> {
        if self.is_paired {
            return Ok(false);
        }
        let mut rows = vec![Vec::new(); self.open.len()];
        for [i, j] in (0..self.open.len()).array_combinations() {
            if self.is_nontrivial(self.open[i], self.open[j])? {
                rows[i].push(j);
                rows[j].push(i);
            }
        }
        let mut eliminator = Eliminator::default();
        let kernel = rows.into_iter().filter_map(|row| eliminator.insert(row));
        self.open = kernel.map(|relation| relation.iter().fold(0, |sum, &i| sum ^ self.open[i])).collect();
        self.is_paired = true;
        log.note(|| format!("Cassels-Tate pairing: rank at most {}", self.bound().value()));
        Ok(true)
    }

    /// The whole Selmer group. The known points are `complete` if they are saturated at 2 and of full rank.
    pub(crate) fn spaces(
        &mut self,
        is_complete: bool,
        budget: &Budget,
    ) -> Result<Vec<HomogeneousSpace>, Limit> {
        self.group.budget = budget.clone().with_factors(self.group.bad_primes.clone());
        let known = Span::from_iter(self.known.iter().copied());
        let unobstructed = Span::from_iter(self.bases().concat());
        let all = sums((0..self.group.dimension()).map(|i| 1 << i).collect());
        let space = |class: SelmerElement| {
            let fate = match class {
                0 => Fate::Torsion,
                _ if known.contains(class) => Fate::Point,
                _ if is_complete || !unobstructed.contains(class) => Fate::Empty,
                _ => Fate::Open,
            };
            let label = self.covering(class, &mut Log(None))?.g.iter().rev().cloned().collect();
            Ok(HomogeneousSpace { label, fate })
        };
        all.take(MAX_LISTED).map(space).collect()
    }

    fn is_nontrivial(&mut self, first: SelmerElement, second: SelmerElement) -> Result<bool, Limit> {
        let mut prepared =
            |class| self.covering(class, &mut Log(None)).map(|covering| SelmerQuartic::new(&covering.g));
        let (sum, first, second) = (prepared(first ^ second)?, prepared(first)?, prepared(second)?);
        first
            .pair(&second, &sum, &self.group.budget)?
            .ok_or(Limit::Fault("the quartics of α, β and αβ add up to zero"))
    }
}
