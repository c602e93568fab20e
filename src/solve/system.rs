//! Systems of equations, and what may be asked of them.

use itertools::Itertools;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::error::Error;
use crate::poly::multi::MultiPoly;
use crate::ring::unhurried;
use crate::variety::Space;
use crate::variety::open::OpenSet;
use crate::variety::point::Point;

/// The most solutions that can be asked for.
pub(crate) const MAX_SOLUTIONS: usize = 10_000;

/// Polynomial equations over Q or Q(t), with polynomials that must not vanish.
///
/// It parses from equations joined by `;` or `,`. They may divide by their unknowns, and over Q the letter t
/// is an unknown like any other. A homogeneous system in three or more unknowns is projective.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System<R> {
    pub(crate) equations: Vec<MultiPoly<R>>,
    pub(crate) nonzero: Vec<MultiPoly<R>>,
    pub(crate) space: Space,
}

impl<R: Domain> System<R> {
    /// The points where all `equations` vanish and no member of `nonzero` does. The unknowns are those up to
    /// the last that occurs, and are named x, y, z, or from four on x1, x2, ….
    ///
    /// # Errors
    /// If no unknown occurs.
    pub fn new(
        equations: impl IntoIterator<Item = MultiPoly<R>>,
        nonzero: impl IntoIterator<Item = MultiPoly<R>>,
    ) -> Result<Self, Error> {
        let (equations, nonzero) = (Vec::from_iter(equations), Vec::from_iter(nonzero));
        let all = || equations.iter().chain(&nonzero);
        let count = all().map(MultiPoly::variable_count).max().unwrap_or(0);
        let space = Space::standard::<R>(count, count >= 3 && all().all(MultiPoly::is_homogeneous));
        Self::in_space(equations, nonzero, space)
    }

    pub(crate) fn in_space(
        equations: Vec<MultiPoly<R>>,
        nonzero: Vec<MultiPoly<R>>,
        space: Space,
    ) -> Result<Self, Error> {
        if space.variables.is_empty() {
            return Err(Error::invalid("the equation has no unknown"));
        }
        let integral = |list: Vec<MultiPoly<R>>| list.iter().map(MultiPoly::primitive).collect();
        Ok(Self { equations: integral(equations), nonzero: integral(nonzero), space })
    }

    /// The polynomials that vanish at a solution.
    pub fn equations(&self) -> &[MultiPoly<R>] {
        &self.equations
    }

    /// The polynomials that do not.
    pub fn nonzero(&self) -> &[MultiPoly<R>] {
        &self.nonzero
    }

    /// The space of the unknowns.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// Whether `point` is a solution.
    pub fn contains(&self, point: &Point<R>) -> bool {
        self.space.coordinates_of(point).is_ok_and(|v| unhurried(|budget| self.test().passes(v, budget)))
    }

    pub(super) fn test(&self) -> SolutionTest<R> {
        let forms = self.equations.iter().map(|f| homogenized(f, self.space.variables.len()));
        SolutionTest { forms: forms.collect(), open: OpenSet::new(&self.nonzero, &self.space) }
    }
}

/// A system in the homogeneous coordinates of its space.
pub(super) struct SolutionTest<R> {
    forms: Vec<MultiPoly<R>>,
    pub open: OpenSet<R>,
}

impl<R: Domain> SolutionTest<R> {
    pub(super) fn passes(&self, v: &[R], budget: &Budget) -> Result<bool, Limit> {
        let values = self.forms.iter().map(|form| form.at_within(v, budget));
        Ok(values.process_results(|mut values| values.all(|value| value.is_zero()))?
            && self.open.contains(v, budget)?)
    }
}

/// `f` as a form in one more than `count` variables.
pub(super) fn homogenized<R: Domain>(f: &MultiPoly<R>, count: usize) -> MultiPoly<R> {
    f.as_form(f.degree(), count)
}

/// The options of [`System::solve`]. Start from the default and change what you need.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SolveOptions {
    /// How many solutions are wanted, from 1 to 10,000. Fewer are an answer only if there are no more.
    ///
    /// By default one is enough for an answer. All are then listed if they are known to be finitely many, and
    /// otherwise up to ten, or the first positive one.
    pub count: Option<usize>,
    /// Only solutions whose values are all positive count. This is for Q alone.
    pub positive: bool,
}

impl SolveOptions {
    /// How many solutions are looked for.
    pub(super) fn target(&self) -> usize {
        self.count.unwrap_or(if self.positive { 1 } else { 10 })
    }
}
