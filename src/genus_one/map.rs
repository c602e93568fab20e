//! The isomorphism from a curve with a point to its Weierstrass model.

use itertools::Itertools;

use super::curve::GenusOneCurve;
use super::plane::maps::{Formulas, PointedCurve, no_branch};
use super::plane::preimage::preimage;
use super::shape::{Shape, coordinates};
use super::stage::{Stage, Step};
use super::substitution::{compose, compose_all, reduce};
use super::{nagell, projection, quartic};
use crate::base::Base;
use crate::budget::{Budget, Limit, ensure};
use crate::elliptic::change::ModelChange;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::error::Error;
use crate::field::fraction::{Fraction, clear_denominators};
use crate::linear::{cross, is_zero_vector, primitive};
use crate::poly::function::RationalFunction;
use crate::poly::multi::{Coefficient, MultiPoly};
use crate::ring::{Ring, content_within, unhurried};
use crate::variety::formula::Formula;
use crate::variety::point::Point;
use crate::variety::{Space, dehomogenize_within};

/// Which Weierstrass model to end on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// The [reduced minimal model](EllipticCurve::minimal_model) over Q, and the short one over Q(t).
    #[default]
    Minimal,
    /// y² = x³ + Ax + B.
    Short,
    /// y² = x³ + a₂x² + a₄x + a₆, where the paper's step 7 ends. It needs no factoring. On a singular plane
    /// curve it is the short model.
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
    pub(crate) to_curve: Vec<RationalFunction<R>>,
    /// The source's variables in X and Y.
    pub(crate) from_curve: Vec<RationalFunction<R>>,
}

impl<R: Base> GenusOneCurve<R> {
    /// Transforms the curve to Weierstrass form, with `point` going to infinity.
    ///
    /// # Errors
    /// If the point is not on the curve, the model does not exist, or the budget runs out. A singular point must have a
    /// rational branch, and the first is taken.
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
        let standard = match model {
            Model::Nagell => None,
            _ => Some(R::standard_model(&self.jacobian_at(point, budget)?, budget)?),
        };
        self.to_model(point, model, standard, budget)
    }

    /// The same, given the Jacobian's standard model, which only [`Model::Nagell`] can do without.
    pub(crate) fn to_model(
        &self,
        point: &Point<R>,
        model: Model,
        standard: Option<EllipticCurve<R>>,
        budget: &Budget,
    ) -> Result<WeierstrassMap<R>, Error> {
        let standard = || standard.ok_or(Limit::Fault("the standard model is given where it is needed"));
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
        if self.shape == Shape::Plane {
            return self.plane_map(&self.vector(point)?, target, budget);
        }
        Ok(self.smooth_map(point, target, budget)?.0)
    }

    /// A singular plane curve gets there in one stage.
    fn plane_map(
        &self,
        point: &[R],
        target: Option<EllipticCurve<R>>,
        budget: &Budget,
    ) -> Result<WeierstrassMap<R>, Error> {
        let pointed = PointedCurve::new(&self.equations[0], point, budget)?;
        let model = pointed.model()?;
        let curve = target.map_or_else(|| model.short_model(budget), Ok)?;
        let Formulas { stage, to_curve, from_curve } =
            pointed.formulas(&model, &curve, self.space.projective)?;
        Ok(WeierstrassMap { source: self.clone(), curve, stages: vec![stage], to_curve, from_curve })
    }
}

impl<R: Coefficient> GenusOneCurve<R> {
    /// The map of a smooth model, and what its formulas divide by, as functions on the Weierstrass model.
    pub(crate) fn smooth_map(
        &self,
        point: &Point<R>,
        target: Option<EllipticCurve<R>>,
        budget: &Budget,
    ) -> Result<(WeierstrassMap<R>, Vec<MultiPoly<R>>), Error> {
        let mut stages = self.stages_to_weierstrass_cubic(&self.vector(point)?, budget)?;
        let (last, mut curve) = nagell::normalize(&stages[stages.len() - 1], budget)?;
        stages.extend(last);
        if let Some(target) = target.filter(|target| *target != curve) {
            let back = target.isomorphism(&curve, budget)?;
            let back = back.ok_or(Limit::Fault("a curve with a point is isomorphic to its Jacobian"))?;
            stages.push(stages[stages.len() - 1].then(Step::Model, matrix_of(&back), budget)?);
            curve = target;
        }
        let composite = Composite::of(&stages, self.shape, budget)?;
        let denominators = composite.check(&self.equations, &curve, budget)?;
        let (to_curve, from_curve) =
            (self.functions_to(&composite, budget)?, self.functions_from(composite, budget)?);
        let map = WeierstrassMap { source: self.clone(), curve, stages, to_curve, from_curve };
        ensure(
            CurvePoint::of_vector(&map.through_stages(self.vector(point)?)) == Some(CurvePoint::Infinity),
            "the base point goes to infinity",
        )?;
        Ok((map, denominators))
    }

    fn stages_to_weierstrass_cubic(&self, point: &[R], budget: &Budget) -> Result<Vec<Stage<R>>, Limit> {
        match self.shape {
            Shape::Cubic => nagell::to_weierstrass_cubic(&self.equations[0], point, budget),
            Shape::Plane => Err(Limit::Fault("only a smooth model has several stages")),
            Shape::Quadrics => {
                let cubic = projection::to_cubic(&self.equations, point, budget)?;
                let rest = nagell::to_weierstrass_cubic(&cubic.equation, &cubic.point, budget)?;
                Ok([cubic].into_iter().chain(rest).collect())
            }
            Shape::Quartic { .. } => {
                let centred = quartic::centre(&self.equations[0], point, budget)?;
                let cubic = quartic::to_cubic(&centred, budget)?;
                Ok(vec![centred, cubic])
            }
        }
    }

    /// X and Y in the curve's own variables.
    fn functions_to(
        &self,
        composite: &Composite<R>,
        budget: &Budget,
    ) -> Result<Vec<RationalFunction<R>>, Limit> {
        let variables = (0..self.space.variables.len()).map(MultiPoly::variable);
        let mut variables = variables.pad_using(self.space.size(), |_| MultiPoly::one()).collect_vec();
        variables.swap(0, usize::from(self.shape == Shape::Quartic { swapped: true }));
        dehomogenize_within(compose_all(&composite.forward, &variables, budget)?, false, budget)
    }

    /// The curve's own variables in X and Y.
    fn functions_from(
        &self,
        Composite { backward, .. }: Composite<R>,
        budget: &Budget,
    ) -> Result<Vec<RationalFunction<R>>, Limit> {
        let Shape::Quartic { swapped } = self.shape else {
            return dehomogenize_within(backward, self.space.projective, budget);
        };
        let mut functions = vec![
            Fraction::ratio_within(&backward[0], &backward[2], budget)?,
            Fraction::ratio_within(&backward[1], &backward[2].times_within(&backward[2], budget)?, budget)?,
        ];
        functions.swap(0, usize::from(swapped));
        Ok(functions)
    }
}

/// The integral matrix of (x, y) ↦ (u²x + r, u³y + su²x + t).
fn matrix_of<R: Coefficient>(change: &ModelChange<R>) -> [[R; 3]; 3] {
    let ([u, r, s, t], zero) = (change.parameters().clone(), Fraction::zero);
    let rows =
        [[u.squared(), zero(), r], [s * u.squared(), u.power(3), t], [zero(), zero(), Fraction::one()]];
    let (entries, _) = clear_denominators(rows.as_flattened());
    [0, 3, 6].map(|row| [0, 1, 2].map(|column| entries[row + column].clone()))
}

/// The general formulas of a chain of stages, composed.
struct Composite<R> {
    /// (X : Y : Z) in the homogeneous coordinates of the source.
    forward: Vec<MultiPoly<R>>,
    /// Those coordinates in X and Y, with Z = 1.
    backward: Vec<MultiPoly<R>>,
}

impl<R: Coefficient> Composite<R> {
    fn of(stages: &[Stage<R>], shape: Shape, budget: &Budget) -> Result<Self, Limit> {
        let weights: &[u64] = if matches!(shape, Shape::Quartic { .. }) { &[1, 2, 1] } else { &[1; 4] };
        let (mut forward, mut backward) = (stages[0].forward.0[0].clone(), stages[0].backward.0[0].clone());
        for stage in &stages[1..] {
            forward =
                without_common_term(compose_all(&stage.forward.0[0], &forward, budget)?, &[1; 3], budget)?;
            backward =
                without_common_term(compose_all(&backward, &stage.backward.0[0], budget)?, weights, budget)?;
        }
        let [x, y, _] = coordinates();
        Ok(Self { forward, backward: compose_all(&backward, &[x, y, MultiPoly::one()], budget)? })
    }

    /// Both identities hold exactly, modulo the equation of `curve`. They show an isomorphism since the two
    /// functions that are returned are not 0: the last coordinate after `backward`, and after both formulas.
    fn check(
        &self,
        equations: &[MultiPoly<R>],
        curve: &EllipticCurve<R>,
        budget: &Budget,
    ) -> Result<Vec<MultiPoly<R>>, Limit> {
        let on_curve = |f: &MultiPoly<R>| reduce(&compose(f, &self.backward, budget)?, curve, budget);
        for equation in equations {
            ensure(on_curve(equation)?.is_zero(), "from_curve lands on the source curve")?;
        }
        let ([x, y, _], there_and_back) =
            (coordinates(), self.forward.iter().map(on_curve).collect::<Result<Vec<_>, _>>()?);
        ensure(!there_and_back[2].is_zero(), "to_curve is defined on the image of from_curve")?;
        for defect in cross(&there_and_back, &[x, y, MultiPoly::one()]) {
            ensure(reduce(&defect, curve, budget)?.is_zero(), "to_curve(from_curve(X, Y)) = (X, Y)")?;
        }
        let last = reduce(&self.backward[self.backward.len() - 1], curve, budget)?;
        Ok(vec![last, there_and_back[2].clone()])
    }
}

/// Divides each polynomial by a common term to its weight.
fn without_common_term<R: Coefficient>(
    polynomials: Vec<MultiPoly<R>>,
    weights: &[u64],
    budget: &Budget,
) -> Result<Vec<MultiPoly<R>>, Limit> {
    let linear = polynomials.iter().zip(weights).filter(|(_, weight)| **weight == 1);
    let terms = linear.flat_map(|(f, _)| f.terms()).map(|term| MultiPoly::new([term.clone()])).collect_vec();
    let (common, mut divided) = (content_within(&terms, budget)?, Vec::new());
    for (f, &weight) in polynomials.iter().zip(weights) {
        let Some(quotient) = f.checked_div_within(&common.power(weight), budget)? else {
            return Ok(polynomials);
        };
        divided.push(quotient);
    }
    Ok(divided)
}

impl<R: Coefficient> WeierstrassMap<R> {
    /// The curve that is mapped.
    pub fn source(&self) -> &GenusOneCurve<R> {
        &self.source
    }

    /// The Weierstrass model.
    pub fn curve(&self) -> &EllipticCurve<R> {
        &self.curve
    }

    /// The plane of the Weierstrass model.
    pub(crate) fn plane(&self) -> Space {
        self.source.space.weierstrass_plane()
    }

    /// Where the stages take the coordinates of a point.
    fn through_stages(&self, source: Vec<R>) -> Vec<R> {
        let step =
            |v: Vec<R>, stage: &Stage<R>| tidy(stage.forward.apply(&v), stage.step == Step::CentreQuartic);
        self.stages.iter().fold(source, step)
    }
}

impl<R: Base> WeierstrassMap<R> {
    /// X and Y as formulas in the variables of the source.
    ///
    /// ```
    /// use conica::{Budget, Fraction, GenusOneCurve, Integer, Model};
    ///
    /// let curve: GenusOneCurve<Integer> = "x^3 + y^3 = 9".parse()?;
    /// let map = curve.to_weierstrass(&"(1 : -1 : 0)".parse()?, Model::Short, &Budget::default())?;
    /// let ([big_x, big_y], [x, _]) = (map.formulas(), map.inverse_formulas());
    /// let there_and_back = x.compose(&[("X", &big_x), ("Y", &big_y)]).unwrap();
    /// let [one, two] = [1, 2].map(Fraction::<Integer>::from);
    /// assert_eq!(there_and_back.evaluate(&[("x", two.clone()), ("y", one)]), Some(two));
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn formulas(&self) -> [Formula; 2] {
        [0, 1].map(|i| self.source.space.formula(&self.to_curve[i]))
    }

    /// Each variable of the source as a formula in X and Y, for a pattern: `let [x, y] = map.inverse_formulas()`.
    ///
    /// # Panics
    /// If there are not `N` variables. [`WeierstrassMap::all_inverse_formulas`] gives any number.
    pub fn inverse_formulas<const N: usize>(&self) -> [Formula; N] {
        self.all_inverse_formulas().try_into().expect("the pattern has one name for each variable")
    }

    /// Each variable of the source as a formula in X and Y.
    pub fn all_inverse_formulas(&self) -> Vec<Formula> {
        let plane = self.plane();
        self.from_curve.iter().map(|function| plane.formula(function)).collect()
    }

    /// The image of a point. A singular point has one for each rational branch: this is infinity if that is among them,
    /// and else the least.
    ///
    /// # Errors
    /// If the point is not on the source curve, or is singular with no rational branch.
    pub fn map(&self, point: &Point<R>) -> Result<CurvePoint<R>, Error> {
        let source = self.source.vector(point)?;
        let image = self.through_stages(source.clone());
        if self.source.shape == Shape::Plane && is_zero_vector(&image) {
            let back = &self.stages[0].backward;
            return unhurried(|budget| preimage(back, &self.curve, &source, budget)).ok_or_else(no_branch);
        }
        Ok(CurvePoint::of_vector(&image)
            .filter(|image| self.curve.contains(image))
            .ok_or(Limit::Fault("the image of a point is on the Weierstrass curve"))?)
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
        // Several branches may pass through a singular point.
        let is_singular = self.source.contains(&source) && !self.source.is_smooth_at(&source.homogeneous);
        ensure(is_singular || self.map(&source).is_ok_and(|image| image == *point), "map(unmap(P)) = P")?;
        Ok(source)
    }
}

/// Weighted coordinates cannot be divided by their content.
fn tidy<R: Coefficient>(v: Vec<R>, is_weighted: bool) -> Vec<R> {
    if is_weighted { v } else { primitive(v) }
}
