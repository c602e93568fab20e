//! Other generators of the same group, chosen for being small on the model that the user gave.

use itertools::Itertools;
use malachite::Integer;

use super::group::MordellWeil;
use crate::budget::{Budget, Limit};
use crate::elliptic::basis::Basis;
use crate::elliptic::height::Height;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::linear::subspace::{integral_kernel, lift};
use crate::linear::{dot, identity};
use crate::ring::{Ring, content};

/// The weights of the combinations that are looked at: those whose sizes add up to at most 3, or to 2 from
/// rank 4 on.
fn small_weights(rank: usize) -> Vec<Vec<i64>> {
    let steps = (0..rank).cartesian_product([1, -1]);
    let sum = |steps: Vec<(usize, i64)>| {
        let mut weights = vec![0; rank];
        steps.into_iter().for_each(|(i, step)| weights[i] += step);
        weights
    };
    let counts = 1..=if rank < 4 { 3 } else { 2 };
    counts.flat_map(|count| steps.clone().combinations_with_replacement(count)).map(sum).unique().collect()
}

impl MordellWeil {
    /// Takes as generators, one after another, the small combination of least `size` that still extends to a
    /// basis. The group is on the `minimal` model. On a limit, or if that comes to no basis, nothing changes.
    pub(crate) fn rebase<K: Ord>(
        &mut self,
        minimal: &EllipticCurve<Integer>,
        size: impl Fn(&CurvePoint<Integer>) -> Option<K>,
        digits: u32,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let (rank, mut candidates) = (self.generators.len(), Vec::new());
        for weights in small_weights(rank) {
            let (sum, weights) =
                (minimal.combination(&weights, &self.generators, budget)?, lift::<Integer>(&weights));
            for torsion in self.torsion.points.iter().filter(|_| content(&weights).is_one()) {
                budget.check()?;
                let point = minimal.add(&sum, torsion);
                candidates.extend(size(&point).map(|size| (size, weights.clone(), point)));
            }
        }
        candidates.sort_by(|a, b| a.0.cmp(&b.0));

        // The linear forms that vanish on the chosen weights. More extend to a basis if their values are coprime.
        let (mut forms, mut chosen) = (identity(rank), Vec::new());
        let basis = Basis::new(minimal.clone(), self.torsion.clone());
        while let Some((_, weights, point)) = candidates.iter().find(|(_, weights, _)| {
            content(&forms.iter().map(|form| dot(form, weights)).collect_vec()).is_one()
        }) {
            forms = integral_kernel(forms, weights, budget)?;
            chosen.push((point.clone(), basis.height_of(point, budget)?));
        }
        if chosen.len() == rank {
            let (generators, heights): (Vec<_>, _) =
                chosen.into_iter().sorted_by(|a, b| a.1.total_cmp(&b.1)).unzip();
            self.digits = Some(Height::new(minimal).digits(&generators, digits, budget)?);
            (self.generators, self.heights) = (generators, heights);
        }
        Ok(())
    }
}
