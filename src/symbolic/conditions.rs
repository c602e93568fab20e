//! What must not vanish for formulas over Q(a, b, …) to hold at values of a, b, ….

use itertools::Itertools;

use crate::budget::{Budget, Limit};
use crate::poly::coefficient::Symbolic;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;

/// Distinct irreducible polynomials in the symbolic coefficients.
#[derive(Default)]
pub(super) struct Conditions(Vec<Symbolic>);

impl Conditions {
    /// A nonzero `f` without the factors that are known not to vanish.
    pub(super) fn unsettled(&self, f: &Symbolic, budget: &Budget) -> Result<Symbolic, Limit> {
        let mut rest = f.clone();
        for factor in &self.0 {
            while rest.degree() > 0
                && let Some(quotient) = rest.checked_div_within(factor, budget)?
            {
                rest = quotient;
            }
        }
        Ok(rest)
    }

    /// Demands that `f` is not 0.
    pub(super) fn require(&mut self, f: &Symbolic, budget: &Budget) -> Result<(), Limit> {
        self.require_one_of([f], budget)
    }

    /// Demands that one of the polynomials is not 0, whichever asks the least that is new.
    pub(super) fn require_one_of<'a>(
        &mut self,
        choices: impl IntoIterator<Item = &'a Symbolic>,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let rests = choices.into_iter().filter(|f| !f.is_zero()).map(|f| self.unsettled(f, budget));
        let least =
            rests.process_results(|rests| rests.min_by_key(|rest| (rest.degree(), rest.terms().len())))?;
        let least = least.ok_or(Limit::Fault("what must not vanish is not identically 0"))?;
        self.0.extend(least.irreducible_factors(budget)?.into_iter().map(|(factor, _)| factor));
        Ok(())
    }

    /// Demands that no function vanishes identically, and drops each new condition that a later one makes needless.
    pub(super) fn require_functions(
        &mut self,
        functions: &[MultiPoly<Symbolic>],
        budget: &Budget,
    ) -> Result<(), Limit> {
        let old = self.0.len();
        for f in functions {
            self.require_one_of(f.coefficients(), budget)?;
        }
        for i in (old..self.0.len()).rev() {
            let dropped = self.0.remove(i);
            let is_settled = |f: &MultiPoly<Symbolic>| {
                let rests = f.coefficients().map(|c| self.unsettled(c, budget));
                rests.process_results(|mut rests| rests.any(|rest| rest.degree() == 0))
            };
            if !functions.iter().map(is_settled).process_results(|mut each| each.all(|holds| holds))? {
                self.0.insert(i, dropped);
            }
        }
        Ok(())
    }

    /// The conditions, smallest first, and then those of the `divisors` that have a variable.
    pub(super) fn with_divisors(self, divisors: &[MultiPoly<Symbolic>]) -> Vec<MultiPoly<Symbolic>> {
        let own = self.0.into_iter().sorted_by(MultiPoly::cmp_as_factors).map(MultiPoly::constant);
        own.chain(divisors.iter().filter(|f| f.degree() > 0).cloned()).collect()
    }
}
