//! The kernel of the Cassels–Tate pairing on the 2-Selmer group of one curve. A covering outside it has no
//! rational point.

use std::collections::HashMap;

use itertools::Itertools;

use super::groups::{IsogenyDescent, Twists};
use super::quartics::second_descent;
use super::selmer::ClassPair;
use crate::budget::{Budget, Limit};
use crate::descent::covering::pairing::SelmerQuartic;
use crate::descent::covering::quartic::QuarticModel;
use crate::descent::log::Log;
use crate::descent::rank_bound::RankBound;
use crate::linear::binary::Eliminator;

pub(super) struct PairingKernel {
    quartics: SelmerQuartics,
    /// Coverings that generate the 2-Selmer group modulo the kernel.
    complement: Vec<ClassPair>,
    /// The answers of [`PairingKernel::contains`] so far.
    verdicts: HashMap<ClassPair, bool>,
    /// The dimension of the kernel modulo torsion, which bounds the rank.
    pub bound: RankBound,
}

impl PairingKernel {
    pub(super) fn new(descent: &IsogenyDescent, curve: usize, budget: &Budget) -> Result<Self, Limit> {
        let basis = basis_modulo_torsion(descent, curve, budget)?;
        let mut quartics = SelmerQuartics { curve, built: HashMap::new() };
        let (matrix, mut eliminator) =
            (quartics.pairing_matrix(descent, &basis, budget)?, Eliminator::default());
        let independent = matrix.into_iter().positions(|row| eliminator.insert_if_new(row));
        let complement = independent.map(|i| basis[i]).collect_vec();
        let bound = RankBound::proved(basis.len() - complement.len());
        Ok(Self { quartics, complement, verdicts: HashMap::new(), bound })
    }

    /// Whether a covering pairs trivially with all others.
    pub(super) fn contains(
        &mut self,
        descent: &IsogenyDescent,
        covering: ClassPair,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        if !self.verdicts.contains_key(&covering) {
            let values =
                self.complement.iter().map(|&other| self.quartics.pair(descent, covering, other, budget));
            let is_obstructed =
                values.process_results(|mut values| values.any(|is_nontrivial| is_nontrivial))?;
            self.verdicts.insert(covering, !is_obstructed);
        }
        Ok(self.verdicts[&covering])
    }
}

/// A basis of the 2-Selmer group modulo torsion: the k that go with d = 1, and then one k for each d.
fn basis_modulo_torsion(
    descent: &IsogenyDescent,
    curve: usize,
    budget: &Budget,
) -> Result<Vec<ClassPair>, Limit> {
    let mut basis = descent.twist_basis(curve, Twists::UpToTorsion).into_iter().map(|k| (0, k)).collect_vec();
    for d in descent.torsion_of(curve).extension(&descent.selmer_of(curve).second) {
        basis.push((d, descent.conic_and_k(curve, d, budget)?.1));
    }
    Ok(basis)
}

/// The minimal quartics of one curve's 2-coverings, each built when it is first paired.
struct SelmerQuartics {
    curve: usize,
    built: HashMap<ClassPair, SelmerQuartic>,
}

impl SelmerQuartics {
    /// For each of the coverings, the numbers of those that it pairs nontrivially with. The pairing is
    /// alternating.
    fn pairing_matrix(
        &mut self,
        descent: &IsogenyDescent,
        coverings: &[ClassPair],
        budget: &Budget,
    ) -> Result<Vec<Vec<usize>>, Limit> {
        let mut rows = vec![Vec::new(); coverings.len()];
        for [i, j] in (0..coverings.len()).array_combinations() {
            if self.pair(descent, coverings[i], coverings[j], budget)? {
                rows[i].push(j);
                rows[j].push(i);
            }
        }
        Ok(rows)
    }

    /// Whether two coverings pair nontrivially.
    fn pair(
        &mut self,
        descent: &IsogenyDescent,
        first: ClassPair,
        second: ClassPair,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        // Each quartic stands for its covering moved by the point (0, 0), whose d is b. Three quartics
        // that add up to zero are moved three times, so the third needs one more b. Its k depends on
        // the choice of tangents, so it is looked for.
        let d = first.0 ^ second.0 ^ descent.support.class(&descent.isogeny_of(self.curve).b);
        let (_, base) = descent.conic_and_k(self.curve, d, budget)?;
        for sum in descent.twists(self.curve, Twists::All).map(|twist| (d, base ^ twist)) {
            [first, second, sum]
                .into_iter()
                .try_for_each(|covering| self.build(descent, covering, budget))?;
            if let Some(value) = self.built[&first].pair(&self.built[&second], &self.built[&sum], budget)? {
                return Ok(value);
            }
        }
        Err(Limit::Fault("the sum of two coverings is in the 2-Selmer group"))
    }

    fn build(&mut self, descent: &IsogenyDescent, (d, k): ClassPair, budget: &Budget) -> Result<(), Limit> {
        budget.check()?;
        if !self.built.contains_key(&(d, k)) {
            let (conic, _) = descent.conic_and_k(self.curve, d, budget)?;
            let covering = second_descent(&conic, (d, k), &descent.support, &mut Log(None), budget)?;
            let models = QuarticModel::new(covering.g).minimal(&descent.support.primes, false, budget)?;
            self.built.insert((d, k), SelmerQuartic::new(&models[0].g));
        }
        Ok(())
    }
}
