//! The genus and the number of components of a curve, proved from a sample.
//!
//! Reduction can only split a curve, or lower its genus. It does neither if the roots of the discriminant stay
//! apart: the projection to the x-line is tame, as p > d, and a tame cover keeps its components and its
//! ramification while no branch points meet (Grothendieck, SGA 1, XIII).

use itertools::{Itertools, iproduct};

use super::closure::Closure;
use super::discriminant::Projection;
use super::position::{Monic, Position};
use super::sample::{Site, sites};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::error::Error;
use crate::poly::multi::MultiPoly;
use crate::ring::content_within;
use crate::word::Dice;

/// A curve at one site.
pub(super) struct Sample {
    pub site: Site,
    pub position: Position,
    pub f: Monic,
    pub closure: Closure,
}

impl Sample {
    /// In a random position; `None` if the form has a repeated factor at the site, or by rare bad luck.
    pub(super) fn at<R: Domain>(
        form: &MultiPoly<R>,
        site: Site,
        dice: &mut Dice,
        budget: &Budget,
    ) -> Result<Option<Self>, Limit> {
        budget.check()?;
        let position = Position::random(dice);
        let Some(f) = position.image(form, site) else { return Ok(None) };
        Ok(Some(Self { site, position, closure: Closure::of(&f, budget)?, f }))
    }

    /// The first sample, or `None` if the form has a repeated factor.
    pub(super) fn first<R: Domain>(form: &MultiPoly<R>, budget: &Budget) -> Result<Option<Self>, Limit> {
        let mut dice = Dice::default();
        for (misses, site) in sites().enumerate() {
            if let Some(sample) = Self::at(form, site, &mut dice, budget)? {
                return Ok(Some(sample));
            }
            if misses == 1 && content_within(&[0, 1, 2].map(|v| form.derivative(v)), budget)?.degree() > 0 {
                return Ok(None);
            }
        }
        Err(Limit::Fault("a squarefree form has good sites"))
    }

    /// If so, the curve itself is absolutely irreducible, and its genus is no lower than this one's.
    pub(super) fn is_irreducible(&self) -> bool {
        self.closure.components() == 1
    }
}

/// The genus of the curve of a ternary form, given its first sample.
///
/// # Errors
/// If the curve is reducible over the algebraic closure, or a limit is reached.
pub(super) fn genus<R: Domain>(form: &MultiPoly<R>, first: &Sample, budget: &Budget) -> Result<usize, Error> {
    if first.is_irreducible() && first.closure.genus() == interior_points(form) {
        return Ok(first.closure.genus());
    }
    let closure = faithful_closure(form, budget).map_err(|limit| match limit {
        Limit::Search(reason) if first.is_irreducible() => {
            Limit::Search(format!("the genus is at least {}, but {reason}", first.closure.genus()))
        }
        other => other,
    })?;
    match closure.components() {
        1 => Ok(closure.genus()),
        count => Err(Error::invalid(format!(
            "the curve is reducible: it has {count} components over the algebraic closure"
        ))),
    }
}

/// The closure at a site where the discriminant keeps its number of distinct roots.
fn faithful_closure<R: Domain>(form: &MultiPoly<R>, budget: &Budget) -> Result<Closure, Limit> {
    let (projection, mut dice) = (Projection::of(form, budget)?, Dice::default());
    let repeated = projection.repeated_part(budget)?.degree();
    for site in sites() {
        budget.check()?;
        if projection.repeated_part_at(site, budget)?.is_some_and(|part| part.len() == repeated + 1)
            && let Some(sample) = Sample::at(form, site, &mut dice, budget)?
        {
            return Ok(sample.closure);
        }
    }
    Err(Limit::Fault("a discriminant has good sites"))
}

/// The number of lattice points inside the Newton polygon, which bounds the genus of an irreducible curve (Baker).
fn interior_points<R: Domain>(form: &MultiPoly<R>) -> usize {
    let exponents = form.terms().iter().map(|(m, _)| (m.exponent(0) as i64, m.exponent(1) as i64));
    let columns = exponents.into_grouping_map().minmax().into_iter();
    let ends = columns.flat_map(|(i, range)| range.into_option().map(|(low, high)| [(i, low), (i, high)]));
    let ends = ends.flatten().sorted().collect_vec();
    let inside = |i: i64| {
        let chords = iproduct!(&ends, &ends).filter(|(a, b)| a.0 <= i && i <= b.0 && a.0 < b.0);
        let heights = chords.map(|(a, b)| (a.1 * (b.0 - i) + b.1 * (i - a.0), b.0 - a.0));
        let rounded = heights.flat_map(|(above, below)| [above / below, (above + below - 1) / below]);
        rounded.minmax().into_option().map_or(0, |(low, high)| (high - low - 1).max(0) as usize)
    };
    (ends[0].0 + 1..ends[ends.len() - 1].0).map(inside).sum()
}
