//! The 2-coverings of one curve that the Cassels–Tate pairing rules out.

use std::collections::HashMap;

use itertools::Itertools;

use super::classes::Class;
use super::groups::{IsogenyDescent, Twists};
use super::quartics::Builder;
use crate::budget::{Budget, Limit};
use crate::descent::covering::pairing::Prepared;
use crate::descent::covering::quartic::QuarticModel;
use crate::descent::log::Log;
use crate::descent::rank_bound::RankBound;
use crate::linear::binary::Span;

/// A 2-covering, as its (d, k).
type Space = (Class, Class);

pub(super) struct Obstructed {
    curve: usize,
    quartics: HashMap<Space, Prepared>,
    /// Coverings that generate the 2-Selmer group modulo the kernel of the pairing.
    tests: Vec<Space>,
    verdicts: HashMap<Space, bool>,
    /// The dimension of that kernel modulo torsion, which bounds the rank.
    pub bound: RankBound,
}

impl Obstructed {
    pub(super) fn new(descent: &IsogenyDescent, curve: usize, budget: &Budget) -> Result<Self, Limit> {
        let mut basis =
            descent.twist_basis(curve, Twists::UpToTorsion).into_iter().map(|k| (0, k)).collect_vec();
        for d in descent.torsion[curve][0].extension(&descent.selmer[curve][0].second) {
            basis.push((d, descent.lift(curve, d, budget)?.1));
        }
        let bound = RankBound::proved(basis.len());
        let mut this =
            Self { curve, quartics: HashMap::new(), tests: Vec::new(), verdicts: HashMap::new(), bound };
        let mut rows = vec![0u128; basis.len()];
        for [i, j] in (0..basis.len()).array_combinations() {
            let entry = u128::from(this.pair(descent, basis[i], basis[j], budget)?);
            rows[i] |= entry << j;
            rows[j] |= entry << i;
        }
        let mut span = Span::default();
        this.tests =
            basis.iter().zip(rows).filter(|(_, row)| span.insert(*row)).map(|(space, _)| *space).collect();
        this.bound = RankBound::proved(basis.len() - this.tests.len());
        Ok(this)
    }

    pub(super) fn contains(
        &mut self,
        descent: &IsogenyDescent,
        space: Space,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        if !self.verdicts.contains_key(&space) {
            let mut values =
                self.tests.clone().into_iter().map(|test| self.pair(descent, space, test, budget));
            let verdict = values.find(|value| *value != Ok(false)).unwrap_or(Ok(false))?;
            self.verdicts.insert(space, verdict);
        }
        Ok(self.verdicts[&space])
    }

    fn pair(
        &mut self,
        descent: &IsogenyDescent,
        first: Space,
        second: Space,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        // Each quartic stands for its covering moved by the point (0, 0), whose d is b. The k of the sum
        // depends on the choice of tangents, so it is looked for.
        let d = first.0 ^ second.0 ^ descent.support.class(&descent.class.curves[self.curve][0].b);
        let base = descent.lift(self.curve, d, budget)?.1;
        for sum in descent.twists(self.curve, Twists::All).map(|twist| (d, base ^ twist)) {
            [first, second, sum].into_iter().try_for_each(|space| self.prepare(descent, space, budget))?;
            let [first, second, sum] = [first, second, sum].map(|space| &self.quartics[&space]);
            if let Some(value) = first.pair(second, sum, budget)? {
                return Ok(value);
            }
        }
        Err(Limit::Unverified)
    }

    fn prepare(&mut self, descent: &IsogenyDescent, (d, k): Space, budget: &Budget) -> Result<(), Limit> {
        budget.check()?;
        if !self.quartics.contains_key(&(d, k)) {
            let mut builder = Builder { support: &descent.support, budget, log: &mut Log(None) };
            let covering = builder.second_descent(&descent.lift(self.curve, d, budget)?.0, d, k)?;
            let models = QuarticModel::new(covering.g).minimal(&descent.support.primes, false, budget)?;
            self.quartics.insert((d, k), Prepared::new(&models[0].g));
        }
        Ok(())
    }
}
