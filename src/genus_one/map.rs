//! The isomorphism from a curve with a point to its Weierstrass model.

use itertools::Itertools;

use super::stage::{Stage, Step, coordinates};
use super::{GenusOneCurve, Shape, nagell, to_cubic};
use crate::base::Base;
use crate::budget::{Budget, Limit, verify};
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::error::Error;
use crate::field::fraction::{Fraction, clear_denominators};
use crate::linear::{cross, primitive};
use crate::poly::multi::Multi;
use crate::ring::{Ring, content};
use crate::variety::point::Point;
use crate::variety::{Function, Space, dehomogenize};

/// Which Weierstrass model to end on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// The [reduced minimal model](EllipticCurve::minimal_model) over Q, and the short one over Q(t).
    #[default]
    Minimal,
    /// y² = x³ + Ax + B.
    Short,
    /// y² = x³ + a₂x² + a₄x + a₆, where the paper's step 7 ends. It needs no factoring.
    Nagell,
    /// y² = x(x + A)(x + B), the paper's step 8, which needs three rational points of order 2.
    Split,
}

/// An isomorphism onto an elliptic curve that takes a base point to infinity.
///
/// It prints as rational functions in both directions. Those are undefined at a few points, but
/// [`WeierstrassMap::map`] and [`WeierstrassMap::unmap`] work at every point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WeierstrassMap<R> {
    pub(crate) source: GenusOneCurve<R>,
    curve: EllipticCurve<R>,
    pub(crate) stages: Vec<Stage<R>>,
    /// X and Y in the source's variables.
    pub(crate) to_curve: Vec<Function<R>>,
    /// The source's variables in X and Y.
    pub(crate) from_curve: Vec<Function<R>>,
}

impl<R: Base> GenusOneCurve<R> {
    /// Transforms the curve to Weierstrass form, with `point` going to infinity.
    ///
    /// # Errors
    /// If the point is not on the curve, the model does not exist, or the budget runs out.
    ///
    /// # Cost
    /// The model is found from the invariants, so however large the point is, nothing is factored
    /// beyond what [`EllipticCurve::minimal_model`] needs for the Jacobian.
    pub fn to_weierstrass(
        &self,
        point: &Point<R>,
        model: Model,
        budget: &Budget,
    ) -> Result<WeierstrassMap<R>, Error> {
        self.vector(point)?;
        let standard = (model != Model::Nagell).then(|| R::standard_model(&self.jacobian(budget)?, budget));
        self.to_model(point, model, standard.transpose()?, budget)
    }

    /// The same, given the Jacobian's standard model, which only [`Model::Nagell`] can do without.
    pub(crate) fn to_model(
        &self,
        point: &Point<R>,
        model: Model,
        standard: Option<EllipticCurve<R>>,
        budget: &Budget,
    ) -> Result<WeierstrassMap<R>, Error> {
        let standard = || standard.ok_or(Limit::Unverified);
        let target = match model {
            Model::Minimal => Some(standard()?),
            Model::Short => Some(standard()?.short_model(budget)?),
            Model::Nagell => None,
            Model::Split => Some(standard()?.split_model(budget)?.ok_or_else(|| {
                Error::invalid(
                    "there is no model y^2 = x(x + A)(x + B): the points of order 2 are not all rational",
                )
            })?),
        };
        self.map_onto(point, target, budget)
    }

    /// The map onto an integral model of the Jacobian, by default that of step 7.
    pub(super) fn map_onto(
        &self,
        point: &Point<R>,
        target: Option<EllipticCurve<R>>,
        budget: &Budget,
    ) -> Result<WeierstrassMap<R>, Error> {
        let v = self.vector(point)?;
        let mut stages = match self.shape {
            Shape::Cubic => nagell::to_weierstrass_cubic(&self.equations[0], &v),
            Shape::Quadrics => {
                let cubic = to_cubic::from_quadrics(&self.equations, &v);
                let rest = nagell::to_weierstrass_cubic(&cubic.equation, &cubic.point);
                [cubic].into_iter().chain(rest).collect()
            }
            Shape::Quartic { .. } => {
                let centred = to_cubic::centre_quartic(&self.equations[0], &v);
                let cubic = to_cubic::from_quartic(&centred);
                vec![centred, cubic]
            }
        };
        budget.check()?;
        let (last, mut curve) = nagell::normalize(&stages[stages.len() - 1], budget)?;
        stages.extend(last);
        if let Some(target) = target.filter(|target| *target != curve) {
            let back = target.isomorphism(&curve, budget)?.ok_or(Limit::Unverified)?;
            let ([u, r, s, t], o) = (back.parameters().clone(), Fraction::zero);
            let (entries, _) = clear_denominators(&[
                u.squared(),
                o(),
                r,
                s * u.squared(),
                u.power(3),
                t,
                o(),
                o(),
                Fraction::one(),
            ]);
            let last = &stages[stages.len() - 1];
            stages.push(Stage::linear(
                Step::Model,
                entries.chunks(3).map(<[R]>::to_vec).collect(),
                &last.equation,
                &last.point,
            ));
            curve = target;
        }
        let map = self.compose(stages, curve, budget)?;
        verify(map.map(point)? == CurvePoint::Infinity)?;
        Ok(map)
    }

    /// Composes the stages' general formulas, and checks the result.
    fn compose(
        &self,
        stages: Vec<Stage<R>>,
        curve: EllipticCurve<R>,
        budget: &Budget,
    ) -> Result<WeierstrassMap<R>, Limit> {
        let weights: &[u64] = if matches!(self.shape, Shape::Quartic { .. }) { &[1, 2, 1] } else { &[1; 4] };
        let (mut forward, mut backward) = (stages[0].forward.0[0].clone(), stages[0].backward.0[0].clone());
        for stage in &stages[1..] {
            budget.check()?;
            forward = stage.forward.0[0].iter().map(|f| f.compose(&forward)).collect();
            backward = backward.iter().map(|f| f.compose(&stage.backward.0[0])).collect();
            forward = without_common_term(&forward, &[1; 3]);
            backward = without_common_term(&backward, weights);
        }
        let [x, y, _] = coordinates();
        let backward =
            backward.iter().map(|f| f.compose(&[x.clone(), y.clone(), Multi::one()])).collect_vec();
        // Both composites are exact identities on the curve.
        let on_curve = |f: &Multi<R>| reduce(f.compose(&backward), &curve);
        let there_and_back = forward.iter().map(on_curve).collect_vec();
        let defects = cross(&there_and_back, &[x, y, Multi::one()]).into_iter().map(|f| reduce(f, &curve));
        verify(
            !there_and_back[2].is_zero()
                && defects.chain(self.equations.iter().map(on_curve)).all(|f| f.is_zero()),
        )?;
        budget.check()?;

        let count = self.space.variables.len();
        let mut variables =
            (0..count).map(Multi::variable).pad_using(self.space.size(), |_| Multi::one()).collect_vec();
        let from_curve = if let Shape::Quartic { swapped } = self.shape {
            let mut functions = vec![
                Fraction::ratio(&backward[0], &backward[2]),
                Fraction::ratio(&backward[1], &backward[2].squared()),
            ];
            functions.swap(0, usize::from(swapped));
            variables.swap(0, usize::from(swapped));
            functions
        } else {
            dehomogenize(backward, self.space.projective)
        };
        let to_curve = dehomogenize(forward.iter().map(|f| f.compose(&variables)).collect(), false);
        Ok(WeierstrassMap { source: self.clone(), curve, stages, to_curve, from_curve })
    }
}

/// Divides each polynomial by a common term to its weight.
fn without_common_term<R: Base>(polynomials: &[Multi<R>], weights: &[u64]) -> Vec<Multi<R>> {
    let terms = |f: &Multi<R>| f.terms().iter().map(|term| Multi::new([term.clone()])).collect_vec();
    let common = content(
        &polynomials
            .iter()
            .zip(weights)
            .filter(|(_, weight)| **weight == 1)
            .flat_map(|(f, _)| terms(f))
            .collect_vec(),
    );
    let divided = polynomials.iter().zip(weights).map(|(f, &weight)| f.checked_div(&common.power(weight)));
    divided.collect::<Option<_>>().unwrap_or_else(|| polynomials.to_vec())
}

/// A polynomial in x and y modulo the equation of an integral curve.
fn reduce<R: Base>(f: Multi<R>, curve: &EllipticCurve<R>) -> Multi<R> {
    let ([x, ..], [a1, a2, a3, a4, a6]) =
        (coordinates(), curve.coefficients().each_ref().map(|a| Multi::constant(a.numerator().clone())));
    let (slope, cubic) = (a1 * &x + a3, (x.plus(&a2) * &x + a4) * x + a6);
    f.modulo_quadratic(1, &slope, &-cubic)
}

impl<R: Base> WeierstrassMap<R> {
    /// The curve that is mapped.
    pub fn source(&self) -> &GenusOneCurve<R> {
        &self.source
    }

    /// The Weierstrass model.
    pub fn curve(&self) -> &EllipticCurve<R> {
        &self.curve
    }

    /// The plane of the Weierstrass model, with the variables X and Y.
    pub(crate) fn plane(&self) -> Space {
        Space {
            variables: vec!["X".into(), "Y".into()],
            parameter: self.source.space.parameter.clone(),
            projective: false,
        }
    }

    /// The image of a point.
    ///
    /// # Errors
    /// If the point is not on the source curve.
    pub fn map(&self, point: &Point<R>) -> Result<CurvePoint<R>, Error> {
        let step =
            |v: Vec<R>, stage: &Stage<R>| tidy(stage.forward.apply(&v), stage.step == Step::CentreQuartic);
        let image = CurvePoint::of_vector(&self.stages.iter().fold(self.source.vector(point)?, step));
        Ok(image.filter(|image| self.curve.contains(image)).ok_or(Limit::Unverified)?)
    }

    /// The point with this image. On an affine model it may be at infinity, and is then projective.
    ///
    /// # Errors
    /// If the point is not on the Weierstrass model.
    pub fn unmap(&self, point: &CurvePoint<R>) -> Result<Point<R>, Error> {
        if !self.curve.contains(point) {
            return Err(Error::invalid("the point is not on the Weierstrass curve"));
        }
        let step = |v: Vec<R>, stage: &Stage<R>| {
            tidy(stage.backward.apply(&v), matches!(stage.step, Step::CentreQuartic | Step::QuarticToCubic))
        };
        let source = self.source.point(self.stages.iter().rev().fold(point.in_plane().homogeneous, step));
        verify(self.map(&source).is_ok_and(|image| image == *point))?;
        Ok(source)
    }
}

/// Weighted coordinates cannot be divided by their content.
fn tidy<R: Base>(v: Vec<R>, is_weighted: bool) -> Vec<R> {
    if is_weighted { v } else { primitive(v) }
}
