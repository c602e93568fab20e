//! The coverings of the third descent, the 4-descent and the fifth descent above one 2-covering.

use malachite::Integer;

use super::classes::Class;
use super::double_covers::DoubleCovers;
use super::fifth_descent::FifthDescent;
use super::four_coverings::{FourCovering, FourCoverings};
use super::groups::{IsogenyDescent, Twists};
use crate::budget::{Budget, Limit, ensure};
use crate::descent::covering::above::{CoveringModels, CoveringsAbove, Level, QuadricCovering};
use crate::descent::log::Log;
use crate::genus_one::invariants::Quartic;
use crate::genus_one::pair::{MinimalPair, Pair};

/// The third descent on one quartic, with the k whose covers have points at every place.
pub(crate) struct Lifts {
    curve: usize,
    covers: DoubleCovers,
    twists: Vec<Class>,
    /// The 4-coverings with their k and a minimal model, once they are built.
    four_coverings: Vec<(Class, FourCovering, MinimalPair)>,
}

impl IsogenyDescent {
    /// About how many coverings of this level lie above a 2-covering of `curve`.
    pub(crate) fn count_above(&self, curve: usize, level: Level) -> f64 {
        // These are dimensions, and at most 64. The sign of y makes the double covers isomorphic in pairs.
        let covers = self.torsion_of(curve).extension(&self.selmer_of(curve).first).len() as i32 - 1;
        let cofactors = self.twist_basis(curve, Twists::UpToTorsion).len() as i32;
        let above_each = match level {
            Level::Third => 0,
            Level::Fourth => cofactors,
            Level::Fifth => cofactors + covers + 1,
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
        Ok(Self { curve, twists: covers.twists(descent, curve, budget)?, covers, four_coverings: Vec::new() })
    }

    pub(crate) fn coverings(
        &mut self,
        level: Level,
        descent: &IsogenyDescent,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<CoveringsAbove, Limit> {
        let list = match level {
            Level::Third => self.third_descent(descent, log, budget)?,
            Level::Fourth => self.four_descent(descent, log, budget)?,
            Level::Fifth => self.fifth_descent(descent, log, budget)?,
        };
        ensure(!list.is_empty(), "a covering in the kernel of the pairing has a lift")?;
        Ok(CoveringsAbove { level, list })
    }

    fn third_descent(
        &self,
        descent: &IsogenyDescent,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Vec<QuadricCovering>, Limit> {
        let covering = |&k: &Class| {
            let number = descent.support.number(k);
            let models = Pair::new(&self.covers.cover(&number), budget)?.models(budget)?;
            log.pair(|| format!("third descent, k = {number}"), &models);
            Ok(QuadricCovering { models: models.into(), line: None })
        };
        self.twists.iter().map(covering).collect()
    }

    fn four_descent(
        &mut self,
        descent: &IsogenyDescent,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Vec<QuadricCovering>, Limit> {
        let (mut list, mut kept) = (Vec::new(), Vec::new());
        for &k in &self.twists {
            let (number, above) =
                (descent.support.number(k), FourCoverings::new(&self.covers, k, &descent.support, budget)?);
            for covering in above.locally_soluble(descent, self.curve)? {
                let models = Pair::new(&covering.pair, budget)?.models(&above.chart.budget)?;
                log.pair(|| format!("4-covering, k = {number}, n = {}", covering.n), &models);
                let (line, minimal) = (Some(covering.line.clone()), models.minimal().clone());
                list.push(QuadricCovering { models: models.into(), line });
                kept.push((k, covering, minimal));
            }
        }
        self.four_coverings = kept;
        Ok(list)
    }

    /// Each 4-covering, with the models of its double covers in place of its own.
    fn fifth_descent(
        &mut self,
        descent: &IsogenyDescent,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Vec<QuadricCovering>, Limit> {
        if self.four_coverings.is_empty() {
            self.four_descent(descent, log, budget)?;
        }
        let mut list = Vec::new();
        for same_k in self.four_coverings.chunk_by(|a, b| a.0 == b.0) {
            let above = FifthDescent::new(&self.covers, same_k[0].0, &descent.support, budget)?;
            for (k, covering, minimal) in same_k {
                let models = above.models(covering, minimal, descent, self.curve)?;
                log.note(|| {
                    let name =
                        format!("  fifth descent, k = {}, n = {}", descent.support.number(*k), covering.n);
                    match models.count() {
                        0 => format!("{name}: no double cover has points at every place"),
                        1 => format!("{name}: a model of degree 8 is searched"),
                        count => format!("{name}: {count} models of degree 8 are searched"),
                    }
                });
                list.push(QuadricCovering {
                    models: CoveringModels::Octic(models),
                    line: Some(covering.line.clone()),
                });
            }
        }
        Ok(list)
    }
}
