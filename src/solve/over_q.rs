//! What is done over Q alone, apart from genus one: signs, surfaces, local tests and the sieve.

use malachite::Integer;

use super::family::{AffineChart, Family};
use super::local;
use super::solver::Solver;
use crate::budget::Limit;
use crate::error::Error;
use crate::outcome::{Obstruction, Outcome};
use crate::quadric::surface::Surface;
use crate::search::HyperellipticCurve;

/// The height to which y² = f(x) is sieved, in a first search and in a last.
const HEIGHTS: [u64; 2] = [1000, 100_000];

impl Solver<'_, Integer> {
    pub(super) fn on_family(&mut self, family: &Family<Integer>) -> Result<(), Limit> {
        if self.found.positive
            && self.found.len() < self.found.target
            && !family.list_positive(self.found, &self.budget)?
        {
            // A curve's singular points have been offered.
            (self.case.obstruction, self.case.is_exhausted) = (Some(Obstruction::NotPositive), true);
        }
        Ok(())
    }

    pub(super) fn on_other(&mut self) -> Result<(), Limit> {
        let (equations, space) = self.piece.core_variety();
        if let [f] = &equations[..]
            && let Ok(surface) = Surface::new(f, space.clone())
            && self.on_surface(&surface)?
        {
            return Ok(());
        }
        let before = self.found.len();
        self.glance()?;
        if !self.is_thorough
            && self.found.len() == before
            && let Some(place) = local::obstruction(&equations, &space, &self.budget)?
        {
            self.case.obstruction = Some(Obstruction::Local(place));
            return self.exhaust(&[]);
        }
        match &equations[..] {
            [f] if let Ok(curve) = HyperellipticCurve::new(f, space) => self.sieve(&curve),
            _ => self.search(),
        }
    }

    /// Whether the surface is parametrized, or has no smooth point.
    fn on_surface(&mut self, surface: &Surface) -> Result<bool, Limit> {
        match surface.solve(None, &self.budget).map(|solution| solution.parametrization) {
            Ok(Outcome::Solved(chart)) => {
                let family = self.parametrize(&AffineChart::new(&chart, &self.budget)?, || Ok(Vec::new()))?;
                family.map_or(Ok(()), |family| self.on_family(&family))?;
            }
            Ok(Outcome::None(obstruction @ Obstruction::Local(_))) => {
                self.case.obstruction = Some(obstruction);
                self.pass_to_singular_locus();
            }
            Err(Error::Limit(limit)) | Ok(Outcome::Unknown(limit)) if !matches!(limit, Limit::Search(_)) => {
                return Err(limit);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn sieve(&mut self, curve: &HyperellipticCurve) -> Result<(), Limit> {
        let height = HEIGHTS[usize::from(self.is_thorough)];
        for point in curve.search(height, &self.budget).map_err(Error::into_limit)? {
            self.offer(&point)?;
        }
        let name = &self.space.variables[self.piece.core()[curve.abscissa()]];
        let reason = format!("no method applies, and every value of {name} up to height {height} was tried");
        self.case.limit = Some(Limit::Search(reason));
        Ok(())
    }
}
