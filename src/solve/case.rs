//! What is found of a system: its solutions, and the cases that it splits into.

use malachite::Integer;

use crate::budget::Limit;
use crate::conic::Kind;
use crate::domain::Domain;
use crate::elliptic::EllipticCurve;
use crate::mordell_weil::group::{Hypothesis, MordellWeil};
use crate::outcome::Obstruction;
use crate::poly::multi::MultiPoly;
use crate::variety::formula::Formula;
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;
use crate::variety::{Function, Space};

/// What the equations of a [`Case`] were recognised as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variety {
    /// No equation is left, so the remaining unknowns are parameters.
    Rational {
        /// The number of parameters.
        dimension: usize,
    },
    /// A plane curve of degree 2.
    Conic(Kind),
    /// A plane curve of higher degree.
    PlaneCurve {
        /// Its degree.
        degree: usize,
        /// Its genus, unless it is reducible over an extension, or too large for that to be found.
        genus: Option<usize>,
    },
    /// A curve of genus one on two quadrics in space.
    TwoQuadrics,
    /// One equation in a space of higher dimension than the plane.
    Hypersurface {
        /// Its degree.
        degree: usize,
        /// Its dimension, which is 2 for a surface.
        dimension: usize,
    },
    /// Any other equations.
    Intersection,
}

/// The solutions that come from the rational points of an elliptic curve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EllipticFamily {
    /// The minimal model.
    pub curve: EllipticCurve<Integer>,
    /// Its group. The search for generators is short if there are enough solutions without it.
    pub group: MordellWeil,
    /// The coordinates on the curve, and then any free parameters.
    pub(crate) space: Space,
    pub(crate) map: Vec<Function<Integer>>,
}

impl EllipticFamily {
    /// Each unknown as a formula in the coordinates of the curve, which are X and Y unless those names are taken,
    /// and in any free parameters.
    pub fn formulas(&self) -> Vec<Formula> {
        self.map.iter().map(|function| self.space.formula(function)).collect()
    }
}

/// One of the varieties that a system splits into.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case<R> {
    /// What it is.
    pub variety: Variety,
    /// Its equations, with the unknowns numbered as in the system.
    pub equations: Vec<MultiPoly<R>>,
    /// Further equations, each of which gives finitely many values to one more unknown.
    pub covers: Vec<MultiPoly<R>>,
    /// The unknowns that are rational functions of the others.
    pub eliminated: Vec<usize>,
    /// The unknowns that were scaled to 1, since the equations are homogeneous for some weights.
    pub scaled: Vec<usize>,
    /// A birational parametrization of its solutions, in all the unknowns of the system.
    pub parametrization: Option<Parametrization<R>>,
    /// The elliptic curve that its solutions come from.
    pub elliptic: Option<EllipticFamily>,
    /// Why it has no solution, apart from any singular points.
    pub obstruction: Option<Obstruction>,
    /// What a bound on the rank rests on, if this case uses one.
    pub assumes: Vec<Hypothesis>,
    /// Whether each of its solutions has been found, or belongs to another case.
    pub is_exhausted: bool,
    /// How far it was searched, if its solutions are not all described.
    pub limit: Option<Limit>,
    /// That of the system.
    pub(crate) space: Space,
}

/// The answer of [`System::solve`](crate::System::solve).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solutions<R> {
    /// Distinct solutions, each checked exactly. They are the smallest of those that were met, in rising order.
    pub points: Vec<Point<R>>,
    /// Whether the solutions are proved to be finitely many, and were all found.
    pub is_finite: bool,
    /// Whether all of them are listed too.
    pub is_complete: bool,
    /// The cases, the most general first. If there are solutions, those that are empty or have handed theirs on come
    /// last. Single points, and equations that contradict each other, are left out.
    pub cases: Vec<Case<R>>,
    /// If there is no solution, the reason in the first case.
    pub obstruction: Option<Obstruction>,
    /// Why there are fewer solutions than were asked for, although the list is not complete.
    pub limit: Option<Limit>,
}

impl<R: Domain> Solutions<R> {
    /// The hypotheses that completeness and the ranks rest on. The solutions never rest on any.
    pub fn assumes(&self) -> Vec<Hypothesis> {
        let mut all: Vec<_> = self.cases.iter().flat_map(|case| case.assumes.iter().copied()).collect();
        all.dedup();
        all
    }
}
