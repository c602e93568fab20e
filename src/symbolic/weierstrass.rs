//! The Weierstrass form of a curve of genus one with symbolic coefficients.

use super::curve::{SymbolicCurve, constant_formulas, formulas, polynomial_formulas};
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::genus_one::GenusOneCurve;
use crate::genus_one::invariants::discriminant_within;
use crate::genus_one::map::{Model, WeierstrassMap};
use crate::poly::coefficient::Symbolic;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::variety::formula::Formula;
use crate::variety::point::Point;

/// The isomorphism from a [`SymbolicCurve`] of genus one onto a Weierstrass model, which takes its point to infinity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SymbolicWeierstrassMap {
    pub(crate) point: Point<Symbolic>,
    pub(crate) map: WeierstrassMap<Symbolic>,
    pub(crate) nonzero: Vec<MultiPoly<Symbolic>>,
}

impl SymbolicCurve {
    /// Transforms a smooth plane cubic, y² = a quartic, or two quadrics to Weierstrass form. [`Model::Minimal`] is
    /// the short model, which is minimal at every polynomial.
    ///
    /// # Errors
    /// If the curve is none of those, the point is not on it, the model is [`Model::Split`], or the budget runs out.
    ///
    /// # Cost
    /// The formulas grow quickly with the number of coefficients, and faster still if they occur in the point.
    ///
    /// ```
    /// use conica::{Budget, Formula, Model, Ring, SymbolicCurve};
    ///
    /// let ([a, b, x, y], one) = (["a", "b", "x", "y"].map(Formula::variable), Formula::one());
    /// let equation = &a * x.power(3) + &b * y.power(3) - &a - &b;
    /// let curve = SymbolicCurve::new(&[equation], &["x", "y"], &[one.clone(), one])?;
    /// let [.., a6] = curve.to_weierstrass(Model::Short, &Budget::default())?.curve();
    /// assert_eq!(a6, -432 * (&a * &b * (&a + &b)).squared());
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn to_weierstrass(&self, model: Model, budget: &Budget) -> Result<SymbolicWeierstrassMap, Error> {
        let (curve, discriminant) = self.genus_one_model(budget)?;
        let point = curve.accept(&self.point)?;
        let target = match model {
            Model::Nagell => None,
            Model::Split => return Err(Error::invalid("the split model needs numbers, or one parameter")),
            Model::Minimal | Model::Short => {
                curve.raw_jacobian().map(|raw| raw.short_model(budget)).transpose()?
            }
        };
        let (map, denominators) = curve.smooth_map(&point, target, budget)?;
        let mut conditions = self.conditions(budget)?;
        conditions.require(&discriminant, budget)?;
        conditions.require(&model_invariants(&map, budget)?[1], budget)?;
        conditions.require_one_of(
            &point.homogeneous[if point.projective { 0 } else { self.variables().len() }..],
            budget,
        )?;
        conditions.require_functions(&denominators, budget)?;
        Ok(SymbolicWeierstrassMap { point, map, nonzero: conditions.with_divisors(&self.divisors) })
    }

    /// The smooth model, and a multiple of its discriminant by an integer.
    pub(crate) fn genus_one_model(
        &self,
        budget: &Budget,
    ) -> Result<(GenusOneCurve<Symbolic>, Symbolic), Error> {
        let expected =
            "with several parameters the curve must be a plane cubic, y^2 = a quartic in x, or two quadrics";
        let curve = GenusOneCurve::smooth(&self.equations, &self.space, budget)?
            .ok_or_else(|| Error::invalid(expected))?;
        let invariants = curve.invariants.as_ref().ok_or(Limit::Fault("a smooth model has invariants"))?;
        let discriminant = discriminant_within(invariants, budget)?;
        Ok((curve, discriminant))
    }
}

/// c₄ and Δ of the Weierstrass model, which is integral.
fn model_invariants(map: &WeierstrassMap<Symbolic>, budget: &Budget) -> Result<[Symbolic; 2], Limit> {
    let invariants = map.curve().c_invariants().map(|c| c.numerator().clone());
    let discriminant =
        discriminant_within(&invariants, budget)?.over_within(&Symbolic::integer(1728), budget)?;
    let [c4, _] = invariants;
    Ok([c4, discriminant])
}

impl SymbolicWeierstrassMap {
    /// \[a₁, a₂, a₃, a₄, a₆\] of the Weierstrass model, as polynomials in the symbolic coefficients.
    pub fn curve(&self) -> [Formula; 5] {
        let coefficients = constant_formulas(self.map.curve().coefficients(), self.map.source().space());
        std::array::from_fn(|i| coefficients[i].clone())
    }

    /// X and Y as formulas in the variables of the source and the symbolic coefficients.
    pub fn formulas(&self) -> Vec<Formula> {
        formulas(&self.map.to_curve, self.map.source().space())
    }

    /// Each variable of the source as a formula in X, Y and the symbolic coefficients. If one of those is called X or
    /// Y, the coordinates are U and V.
    pub fn inverse_formulas(&self) -> Vec<Formula> {
        formulas(&self.map.from_curve, &self.map.plane())
    }

    /// What must not vanish. At all values of the coefficients where none of these does, both curves are smooth and
    /// the formulas are inverse to each other.
    ///
    /// Those in the coefficients alone are irreducible. Any others are denominators of the equations.
    pub fn nonzero(&self) -> Vec<Formula> {
        polynomial_formulas(&self.nonzero, self.map.source().space())
    }

    /// The discriminant and the j-invariant of the Weierstrass model.
    pub(crate) fn invariants(&self, budget: &Budget) -> Result<[Fraction<Symbolic>; 2], Limit> {
        let [c4, discriminant] = model_invariants(&self.map, budget)?;
        let j = Fraction::ratio_within(&c4.power_within(3, budget)?, &discriminant, budget)?;
        Ok([discriminant.into(), j])
    }
}
