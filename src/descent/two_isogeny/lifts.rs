//! The coverings of the third descent and of the 4-descent above one 2-covering.

use malachite::Integer;

use super::classes::Class;
use super::double_covers::DoubleCovers;
use super::four_coverings::FourCoverings;
use super::groups::{IsogenyDescent, Twists};
use crate::budget::{Budget, Limit, ensure};
use crate::descent::covering::above::{CoveringsAbove, Level, QuadricCovering};
use crate::descent::log::Log;
use crate::genus_one::invariants::Quartic;
use crate::genus_one::pair::Pair;

/// The third descent on one quartic, with the k whose covers have points at every place.
pub(crate) struct Lifts {
    curve: usize,
    covers: DoubleCovers,
    twists: Vec<Class>,
}

impl IsogenyDescent {
    /// About how many coverings of this level lie above a 2-covering of `curve`.
    pub(crate) fn count_above(&self, curve: usize, level: Level) -> f64 {
        // These are dimensions, and at most 64. The sign of y makes the double covers isomorphic in pairs.
        let covers = self.torsion_of(curve).extension(&self.selmer_of(curve).first).len() as i32 - 1;
        let above_each = match level {
            Level::ThirdDescent => 0,
            Level::FourDescent => self.twist_basis(curve, Twists::UpToTorsion).len() as i32,
        };
        2f64.powi(covers + above_each)
    }
}

impl Lifts {
    /// `g` is a minimal quartic of a 2-covering of `curve` that pairs trivially with all others, so that
    /// there are coverings above it.
    pub(crate) fn new(
        g: &Quartic<Integer>,
        descent: &IsogenyDescent,
        curve: usize,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let covers = DoubleCovers::new(g, descent.isogeny_of(curve), log, budget)?;
        Ok(Self { curve, twists: covers.twists(descent, curve, budget)?, covers })
    }

    pub(crate) fn coverings(
        &self,
        level: Level,
        descent: &IsogenyDescent,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<CoveringsAbove, Limit> {
        let mut list = Vec::new();
        for &k in &self.twists {
            let number = descent.support.number(k);
            if level == Level::ThirdDescent {
                let models = Pair::new(&self.covers.cover(&number), budget)?.models(budget)?;
                log.pair(|| format!("third descent, k = {number}"), &models);
                list.push(QuadricCovering { models, line: None });
                continue;
            }
            let above = FourCoverings::new(&self.covers, k, &descent.support, budget)?;
            for covering in above.locally_soluble(descent, self.curve)? {
                let models = Pair::new(&covering.pair, budget)?.models(&above.budget)?;
                log.pair(|| format!("4-covering, k = {number}, n = {}", covering.n), &models);
                list.push(QuadricCovering { models, line: Some(covering.line) });
            }
        }
        ensure(!list.is_empty(), "a covering in the kernel of the pairing has a lift")?;
        Ok(CoveringsAbove { level, list })
    }
}
