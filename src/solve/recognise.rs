//! Picks the solver for a reduced piece.

use super::base::SolveBase;
use super::case::Variety;
use super::family::AffineChart;
use super::solver::Solver;
use super::split::{is_quadric, smooth_pair};
use crate::budget::Limit;
use crate::curve::plane::PlaneCurve;
use crate::error::Error;
use crate::genus_one::GenusOneCurve;
use crate::outcome::Outcome;
use crate::quadric::Quadric;
use crate::variety::point::Point;

impl<R: SolveBase> Solver<'_, R> {
    /// Solves a piece whose equations are irreducible.
    pub(super) fn recognise(&mut self) -> Result<(), Limit> {
        let (equations, space) = self.piece.core_variety();
        if equations.is_empty() {
            self.on_chart(&AffineChart::identity(self.piece), || Ok(Vec::new()))
        } else if is_quadric(self.piece) {
            self.on_quadric(&Quadric::new(&equations[0], space).map_err(Error::into_limit)?)
        } else if let Some(curve) = smooth_pair(self.piece, &self.budget)? {
            self.case.variety = Variety::TwoQuadrics;
            R::on_genus_one(self, &curve, &[])
        } else if let ([f], 3) = (&equations[..], space.size())
            && let Ok(curve) = PlaneCurve::new(f, space)
        {
            self.on_plane_curve(&curve)
        } else {
            R::on_other(self)
        }
    }

    fn on_chart(
        &mut self,
        chart: &AffineChart<R>,
        singular: impl FnOnce() -> Result<Vec<Point<R>>, Limit>,
    ) -> Result<(), Limit> {
        self.parametrize(chart, singular)?.map_or(Ok(()), |family| R::on_family(self, &family))
    }

    fn on_quadric(&mut self, quadric: &Quadric<R>) -> Result<(), Limit> {
        if let Some(conic) = quadric.as_conic() {
            self.case.variety = Variety::Conic(conic.kind());
        }
        let is_smooth = |point: &Point<R>| quadric.is_smooth_at(point) == Ok(true);
        let known = self.known_point()?.filter(is_smooth);
        match known.map_or_else(|| quadric.solve(&self.budget), Outcome::Solved) {
            // With a smooth point, a pair of hyperplanes would have been factored.
            Outcome::Solved(point) if is_smooth(&point) => {
                self.offer(&point)?;
                let chart = quadric.projection(&point, &self.budget).map_err(Error::into_limit)?;
                self.on_chart(&AffineChart::new(&chart, &self.budget)?, || Ok(Vec::new()))
            }
            Outcome::Solved(_) => {
                self.pass_to_singular_locus();
                Ok(())
            }
            Outcome::None(obstruction) => {
                self.case.obstruction = Some(obstruction);
                self.exhaust(&[])
            }
            Outcome::Unknown(limit) => Err(limit),
        }
    }

    fn on_plane_curve(&mut self, curve: &PlaneCurve<R>) -> Result<(), Limit> {
        let budget = &self.budget.clone();
        let singular = || curve.singular_points(budget).map_err(Error::into_limit);
        let solution = match curve.solve(budget) {
            Ok(solution) => solution,
            // Conjugate components share each of their rational points.
            Err(Error::Invalid(_)) => return self.exhaust(&singular()?),
            Err(error) => return Err(error.into_limit()),
        };
        self.case.variety = Variety::PlaneCurve { degree: curve.degree(), genus: Some(solution.genus) };
        match (solution.genus, solution.parametrization) {
            (0, Outcome::Solved(chart)) => self.on_chart(&AffineChart::new(&chart, budget)?, singular),
            (0, Outcome::None(obstruction)) => {
                self.case.obstruction = Some(obstruction);
                self.exhaust(&singular()?)
            }
            (_, Outcome::Unknown(limit)) => Err(limit),
            (1, _) => {
                let model = GenusOneCurve::plane(curve, budget).map_err(Error::into_limit)?;
                R::on_genus_one(self, &model, &if model.is_singular() { singular()? } else { Vec::new() })
            }
            _ => R::on_other(self),
        }
    }
}
