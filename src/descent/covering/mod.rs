//! A 2-covering of any elliptic curve: its models, its pairing with others, and the coverings above it.

pub(crate) mod above;
pub(crate) mod binary_quadratic;
pub(super) mod pairing;
pub(crate) mod quartic;

use malachite::Integer;

use super::log::Log;
use crate::budget::{Budget, Limit};
use crate::conic::{self, chart::Chart};
use crate::field::fraction::Fraction;
use crate::genus_one::invariants::Quartic;
use crate::linear::form::Form;
use crate::linear::{Matrix, transpose};
use crate::outcome::Failure;
use crate::poly::binary::{Substitution, evaluate, substitute};
use quartic::QuarticModel;

/// The three coordinates of a conic through `point`, as reduced binary quadratic forms.
pub(super) fn chart_through(
    form: &Form<Integer>,
    point: Vec<Integer>,
    log: &mut Log,
    budget: &Budget,
) -> Result<Matrix<Integer>, Limit> {
    log.conic(form, &point);
    let mut rows = Chart::reduced(form, point, budget)?.rows();
    rows.reverse();
    Ok(transpose(&rows))
}

/// The same for any conic that has a point.
pub(super) fn conic_chart(
    form: &Form<Integer>,
    log: &mut Log,
    budget: &Budget,
) -> Result<Option<Matrix<Integer>>, Limit> {
    match conic::zero(form, budget) {
        Ok(point) => chart_through(form, point, log, budget).map(Some),
        Err(Failure::None(_)) => Ok(None),
        Err(Failure::Unknown(limit)) => Err(limit),
    }
}

/// The curve y² = g(r, s), with its map to an elliptic curve.
#[derive(Clone)]
pub(crate) struct TwoCovering {
    pub g: Quartic<Integer>,
    /// The numerator and denominator of x on the elliptic curve, as forms in r and s.
    pub x: Substitution,
}

impl TwoCovering {
    pub(super) fn new(g: Vec<Integer>, x: Substitution) -> Self {
        Self { g: g.try_into().expect("a quadratic form along a conic is a quartic"), x }
    }

    /// The same covering in the coordinates of a model of its quartic.
    pub(super) fn on_model(&self, model: QuarticModel) -> Self {
        Self { x: self.x.each_ref().map(|form| substitute(form, &model.back)), g: model.g }
    }

    /// The x of the image of (r : s), unless that is the identity.
    pub(crate) fn image(&self, pair: &[Integer; 2]) -> Option<Fraction<Integer>> {
        let [top, bottom] = self.x.each_ref().map(|form| evaluate(form, pair));
        Fraction::new(top, bottom)
    }
}
