//! A part of the solution set of a system, in the unknowns that are left of it.

use itertools::Itertools;

use super::system::System;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::variety::point::Point;
use crate::variety::{Function, Space};

/// No substitution is made whose result may have more terms than this, or a degree that the parser would refuse.
const MOST_TERMS: f64 = 2e5;
const HIGHEST_DEGREE: usize = 1000;

/// The points where the `equations` and the `covers` vanish, and no member of `nonzero` does.
///
/// All polynomials number the unknowns as the system does. Each solution of a system lies on one of its pieces,
/// where `back` is defined. A piece may lose track of a condition: what it gives is checked against the system.
#[derive(Clone)]
pub struct Piece<R> {
    pub(super) unknowns: Vec<usize>,
    pub(super) projective: bool,
    pub(super) equations: Vec<MultiPoly<R>>,
    /// Equations that are set aside. Each has an unknown that is in no later one, nor in `equations`.
    pub(super) covers: Vec<MultiPoly<R>>,
    pub(super) nonzero: Vec<MultiPoly<R>>,
    /// The unknown that is being removed from all equations but one.
    pub(super) pivot: Option<usize>,
    /// Whether only positive values of the unknowns are wanted.
    pub(super) positive: bool,
    /// Each unknown of the system, as a function of those that are left.
    pub(super) back: Vec<Function<R>>,
    /// Each unknown that is left, as a function of those of the system.
    pub(super) forward: Vec<Function<R>>,
    /// The unknowns that were scaled to 1.
    pub(super) scaled: Vec<usize>,
}

/// The unknowns that occur, in order.
pub(super) fn occurring<'a, R: Domain>(
    polynomials: impl IntoIterator<Item = &'a MultiPoly<R>>,
) -> Vec<usize> {
    let in_one = |f: &'a MultiPoly<R>| (0..f.variable_count()).filter(|&v| f.degree_in(v) > 0);
    polynomials.into_iter().flat_map(in_one).sorted().dedup().collect()
}

pub(super) fn unknown<R: Domain>(index: usize) -> Function<R> {
    Fraction::coprime(MultiPoly::variable(index), MultiPoly::one())
}

pub(super) fn constant<R: Domain>(value: &Fraction<R>) -> Function<R> {
    let [top, bottom] = [value.numerator(), value.denominator()].map(|c| MultiPoly::constant(c.clone()));
    Fraction::coprime(top, bottom)
}

/// `function` at `values`, where its denominator is known not to vanish identically.
pub(super) fn composed<R: Domain>(
    function: &Function<R>,
    values: &[Function<R>],
    budget: &Budget,
) -> Result<Function<R>, Limit> {
    function.compose_within(values, budget)?.ok_or(Limit::Fault("a map is defined somewhere on its piece"))
}

impl<R: Domain> Piece<R> {
    pub(super) fn whole(system: &System<R>, positive: bool) -> Self {
        let unknowns = 0..system.space.variables.len();
        let coordinates = unknowns.clone().filter(|_| positive).map(MultiPoly::variable);
        Self {
            unknowns: unknowns.clone().collect(),
            projective: system.space.projective,
            equations: system.equations.clone(),
            covers: Vec::new(),
            nonzero: system.nonzero.iter().cloned().chain(coordinates).collect(),
            pivot: None,
            positive,
            back: unknowns.clone().map(unknown).collect(),
            forward: unknowns.map(unknown).collect(),
            scaled: Vec::new(),
        }
    }

    /// The unknowns of the variety that the `equations` define. The others are free, or roots of the `covers`.
    pub(super) fn core(&self) -> Vec<usize> {
        if self.projective { self.unknowns.clone() } else { occurring(&self.equations) }
    }

    /// The unknowns outside the core.
    pub(super) fn others(&self) -> Vec<usize> {
        let core = self.core();
        self.unknowns.iter().copied().filter(|v| !core.contains(v)).collect()
    }

    /// The equations with the core's unknowns numbered from 0, and the space of those.
    pub(super) fn core_variety(&self) -> (Vec<MultiPoly<R>>, Space) {
        let core = self.core();
        let renumbered = self.equations.iter().map(|f| f.rename(|v| core.partition_point(|&u| u < v)));
        (renumbered.collect(), Space::standard::<R>(core.len(), self.projective))
    }

    /// The part where these vanish too.
    pub(super) fn and(&self, equations: impl IntoIterator<Item = MultiPoly<R>>) -> Self {
        let mut piece = self.clone();
        piece.equations.extend(equations);
        piece
    }

    /// The part where these do not vanish.
    pub(super) fn but_not(mut self, nonzero: impl IntoIterator<Item = MultiPoly<R>>) -> Self {
        self.nonzero.extend(nonzero.into_iter().filter(|f| f.degree() > 0));
        self
    }

    /// All unknowns as themselves, but for these.
    pub(super) fn values(&self, changed: impl IntoIterator<Item = (usize, Function<R>)>) -> Vec<Function<R>> {
        let mut values = (0..self.back.len()).map(unknown).collect_vec();
        changed.into_iter().for_each(|(v, value)| values[v] = value);
        values
    }

    /// Whether [`Piece::substituted`] stays of a moderate size.
    pub(super) fn can_afford(&self, values: &[Function<R>]) -> bool {
        let parts = self.back.iter().flat_map(|f| [f.numerator(), f.denominator()]);
        self.equations.iter().chain(&self.covers).chain(&self.nonzero).chain(parts).all(|f| {
            let (mut sparse, mut degree) = (f.terms().len() as f64, f.degree());
            for (v, value) in values.iter().enumerate().filter(|&(v, value)| *value != unknown(v)) {
                let (top, bottom) = (value.numerator(), value.denominator());
                sparse *= ((top.terms().len() * bottom.terms().len()) as f64).powi(f.degree_in(v) as i32);
                degree += f.degree_in(v) * top.degree().saturating_sub(1).max(bottom.degree());
            }
            let dense: f64 = (1..self.unknowns.len()).map(|i| (degree + i) as f64 / i as f64).product();
            degree <= HIGHEST_DEGREE && sparse.min(dense) <= MOST_TERMS
        })
    }

    /// The piece with `values` put for its unknowns, of which the `lost` ones no longer occur. There is none if
    /// that makes a denominator vanish, which is a condition of the piece.
    pub(super) fn substituted(
        &self,
        values: &[Function<R>],
        lost: &[usize],
        budget: &Budget,
    ) -> Result<Option<Self>, Limit> {
        let back = self.back.iter().map(|f| f.compose_within(values, budget));
        let Some(back) = back.collect::<Result<_, _>>()? else { return Ok(None) };
        let cleared = |f: &MultiPoly<R>| f.cleared_at(values, budget);
        let piece = Self {
            unknowns: self.unknowns.iter().copied().filter(|v| !lost.contains(v)).collect(),
            projective: self.projective,
            equations: self.equations.iter().chain(&self.covers).map(cleared).try_collect()?,
            covers: Vec::new(),
            nonzero: self.nonzero.iter().map(cleared).try_collect()?,
            pivot: None,
            positive: self.positive,
            back,
            forward: self.forward.clone(),
            scaled: self.scaled.clone(),
        };
        Ok(Some(piece.but_not(values.iter().map(|value| value.denominator().clone()))))
    }

    /// The part above a point of an affine core.
    pub(super) fn above(&self, point: &Point<R>, budget: &Budget) -> Result<Option<Self>, Limit> {
        let core = self.core();
        let values = self.values(core.iter().copied().zip(point.coordinates().iter().map(constant)));
        self.substituted(&values, &core, budget)
    }

    /// The point of the core below a solution of the system, if that lies on this piece.
    pub(super) fn core_point(&self, solution: &Point<R>, budget: &Budget) -> Result<Option<Point<R>>, Limit> {
        let coordinates = solution.coordinates();
        let values = self.core().into_iter().map(|v| self.forward[v].evaluate_within(&coordinates, budget));
        let Some(values): Option<Vec<_>> = values.collect::<Result<_, _>>()? else { return Ok(None) };
        let lies_on = |f: &MultiPoly<R>| f.evaluate(&values).is_some_and(|value| value.is_zero());
        let point = if self.projective { Point::projective(&values) } else { Some(Point::affine(&values)) };
        Ok(point.filter(|_| self.core_variety().0.iter().all(lies_on)))
    }
}
