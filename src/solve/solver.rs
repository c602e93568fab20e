//! The work on one piece, over either field.

use itertools::Itertools;

use super::case::{Case, Variety};
use super::collector::Collector;
use super::family::{AffineChart, Family, coordinates};
use super::piece::{Piece, composed, unknown};
use super::search::SmallSearch;
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::field::fraction::Fraction;
use crate::linear::subspace::{find_small_vector, lift};
use crate::outcome::Obstruction;
use crate::ring::Ring;
use crate::variety::Space;
use crate::variety::point::Point;

/// How many small values are tried beside a description of all solutions, in a first search, and in a last.
pub(super) const TRIES: [usize; 3] = [300, 10_000, 600_000];

/// A reduced piece, with what is found of it.
pub struct Solver<'a, R> {
    pub(super) piece: &'a Piece<R>,
    pub(super) case: Case<R>,
    /// Pieces that take over some of its solutions.
    pub(super) parts: Vec<Piece<R>>,
    /// The system's space, and the solution that the caller knew.
    pub(super) space: &'a Space,
    pub(super) known: Option<&'a Point<R>>,
    pub(super) found: &'a mut Collector<R>,
    /// Whether the work may go on to the end of the budget.
    pub(super) is_thorough: bool,
    pub(super) budget: Budget,
}

impl<R: Base> Case<R> {
    /// The case of a piece, before anything is known but the degrees.
    pub(super) fn of(piece: &Piece<R>, space: &Space) -> Self {
        let (size, unknowns) = (piece.core_variety().1.size(), piece.unknowns.len());
        let variety = match &piece.equations[..] {
            [] => Variety::Rational { dimension: unknowns - usize::from(piece.projective) },
            [f] if size == 3 => Variety::PlaneCurve { degree: f.degree(), genus: None },
            [f] if size > 3 => Variety::Hypersurface { degree: f.degree(), dimension: size - 2 },
            _ => Variety::Intersection,
        };
        let is_left = |v: &usize| piece.unknowns.contains(v) || piece.scaled.contains(v);
        Self {
            variety,
            equations: piece.equations.clone(),
            covers: piece.covers.clone(),
            eliminated: (0..piece.back.len()).filter(|v| !is_left(v)).collect(),
            scaled: piece.scaled.clone(),
            parametrization: None,
            elliptic: None,
            obstruction: None,
            assumes: Vec::new(),
            is_exhausted: false,
            limit: None,
            space: space.clone(),
        }
    }
}

impl<R: Base> Solver<'_, R> {
    /// The caller's solution, as a point of the core.
    pub(super) fn known_point(&self) -> Result<Option<Point<R>>, Limit> {
        self.known.map_or(Ok(None), |known| self.piece.core_point(known, &self.budget))
    }

    /// Offers the solutions above a point of the core, with small values of any free unknowns, and counts them.
    pub(super) fn offer(&mut self, point: &Point<R>) -> Result<usize, Limit> {
        SmallSearch::new(self.piece, self.piece.core()).above(point, 12, self.found, &self.budget)
    }

    /// Takes these as all the rational points of the core.
    pub(super) fn exhaust(&mut self, points: &[Point<R>]) -> Result<(), Limit> {
        for point in points.iter().filter(|point| point.projective == self.piece.projective) {
            if self.piece.others().is_empty() {
                self.offer(point)?;
            } else {
                self.parts.extend(self.piece.above(point, &self.budget)?);
            }
        }
        self.case.is_exhausted = true;
        Ok(())
    }

    /// For a hypersurface with no smooth rational point: its rational points are zeros of the gradient too.
    pub(super) fn pass_to_singular_locus(&mut self) {
        let gradient = self.piece.core().into_iter().map(|v| self.piece.equations[0].derivative(v));
        self.parts.push(self.piece.and(gradient));
        self.case.is_exhausted = true;
    }

    /// Tries a few small values, which a parametrization may miss or reach late.
    pub(super) fn glance(&mut self) -> Result<(), Limit> {
        let search = SmallSearch::new(self.piece, Vec::new());
        search.all(TRIES[0], 4 * self.found.target, self.found, &self.budget).map(drop)
    }

    /// Searches a piece whose solutions no method describes, and says how far.
    pub(super) fn search(&mut self) -> Result<(), Limit> {
        let (search, tries) =
            (SmallSearch::new(self.piece, Vec::new()), TRIES[1 + usize::from(self.is_thorough)]);
        let size = search.all(tries, 4 * self.found.target, self.found, &self.budget)?;
        if self.found.len() < self.found.target {
            search.whole(tries / 4, self.found, &self.budget)?;
        }
        let names = search.chosen().iter().map(|&v| &self.space.variables[v]).join(", ");
        self.case.limit = Some(Limit::Search(match R::parameter() {
            Some(_) => format!("no method applies, and small polynomials were tried for {names}"),
            None => format!("no method applies, and every value of {names} up to size {size} was tried"),
        }));
        Ok(())
    }

    /// The solutions on a core that `chart` parametrizes. Returns their family, unless covers keep them from having one.
    /// On a curve the chart may miss only its value at infinity, and the `singular` points.
    pub(super) fn parametrize(
        &mut self,
        chart: &AffineChart<R>,
        singular: impl FnOnce() -> Result<Vec<Point<R>>, Limit>,
    ) -> Result<Option<Family<R>>, Limit> {
        let (piece, budget) = (self.piece, &self.budget.clone());
        let mut inverse = chart.parameters(piece, budget)?;
        if !piece.covers.is_empty() {
            let ends = chart.map.iter().cloned().chain([Fraction::one()]).collect_vec();
            let core = Family::new(&ends, inverse.len(), budget)?;
            match inverse.len() {
                1 => self.pull_back_covers(chart, &core, singular()?)?,
                _ => self.lift_small_values(&core)?,
            }
            return Ok(None);
        }
        let image = coordinates(piece, &chart.map, inverse.len(), self.space.projective, budget)?;
        inverse.extend(piece.others().into_iter().map(|v| piece.forward[v].clone()));
        let family = image.map(|image| Family::new(&image, inverse.len(), budget)).transpose()?;
        let mut solutions = 0;
        if let Some(family) = &family {
            solutions = family.list(self.found, budget)?;
        }
        let is_excluded = |family: &Family<R>| {
            let vanishing = self.found.test.open.forms().iter().map(|form| family.annuls(form, budget));
            vanishing.process_results(|mut vanishing| vanishing.any(|vanishes| vanishes))
        };
        let Some(family) = family else { return self.exclude() };
        if solutions == 0 && is_excluded(&family)? {
            return self.exclude();
        }
        self.case.parametrization = Some(family.parametrization(inverse, self.space, budget)?);
        if chart.inverse.len() == 1 {
            singular()?.iter().try_for_each(|point| self.offer(point).map(drop))?;
        }
        self.glance()?;
        Ok(Some(family))
    }

    /// A denominator vanishes on the whole piece.
    fn exclude<T>(&mut self) -> Result<Option<T>, Limit> {
        (self.case.obstruction, self.case.is_exhausted) = (Some(Obstruction::Elimination), true);
        Ok(None)
    }

    /// Makes the parameter of a curve an unknown of the covers, in place of the curve's own.
    fn pull_back_covers(
        &mut self,
        chart: &AffineChart<R>,
        core: &Family<R>,
        mut missed: Vec<Point<R>>,
    ) -> Result<(), Limit> {
        let (piece, budget, unknowns) = (self.piece, &self.budget.clone(), self.piece.core());
        let map: Vec<_> =
            chart.map.iter().map(|f| composed(f, &[unknown(unknowns[0])], budget)).try_collect()?;
        let values = piece.values(unknowns.iter().copied().zip(map));
        if !piece.can_afford(&values) {
            return self.lift_small_values(core);
        }
        if let Some(mut part) = piece.substituted(&values, &unknowns[1..], budget)? {
            (part.forward[unknowns[0]], part.positive) = (chart.parameters(piece, budget)?.remove(0), false);
            self.parts.push(part);
        }
        missed.extend(Point::of_vector_within(core.at(&lift(&[1, 0]), budget)?, false, budget)?);
        self.exhaust(&missed)
    }

    /// Looks for roots of the covers above small points of the core.
    fn lift_small_values(&mut self, core: &Family<R>) -> Result<(), Limit> {
        let (budget, tries) = (&self.budget.clone(), TRIES[usize::from(self.is_thorough)]);
        let mut visit = |v: &[i64]| match Point::of_vector_within(core.at(&lift(v), budget)?, false, budget)?
        {
            Some(point) => self.offer(&point).and_then(|_| budget.check()),
            None => Ok(()),
        };
        find_small_vector(core.dimension + 1, tries, |v| visit(v).err()).map_or(Ok(()), Err)?;
        self.search()
    }
}
