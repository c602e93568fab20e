//! The parametrization of a conic with symbolic coefficients.

use itertools::Itertools;

use super::conditions::Conditions;
use super::curve::{SymbolicCurve, constant_formulas, formulas, polynomial_formulas};
use crate::budget::{Budget, Limit};
use crate::conic::chart::Chart;
use crate::conic::{check_shape, plane_zeros};
use crate::error::Error;
use crate::linear::form::Form;
use crate::linear::within;
use crate::poly::coefficient::Symbolic;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::variety::formula::Formula;
use crate::variety::open::OpenSet;
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;

/// A parametrization of a [`SymbolicCurve`] that is a conic, with its inverse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SymbolicParametrization {
    pub(crate) point: Point<Symbolic>,
    pub(crate) chart: Parametrization<Symbolic>,
    pub(crate) nonzero: Vec<MultiPoly<Symbolic>>,
}

impl SymbolicCurve {
    /// Parametrizes a conic by projection from its point, or from a rational point at infinity if it has one.
    ///
    /// # Errors
    /// If the curve is not a smooth conic, the point is not on it, or the budget runs out.
    pub fn parametrize(&self, budget: &Budget) -> Result<SymbolicParametrization, Error> {
        let (form, determinant) = self.conic_form(budget)?;
        let mut conditions = self.conditions(budget)?;
        conditions.require(&determinant, budget)?;
        let at_infinity = if self.space.projective { Vec::new() } else { plane_zeros(&form, 0, 1, budget)? };
        let centres = if at_infinity.is_empty() { vec![self.point.homogeneous.clone()] } else { at_infinity };
        let chart = best_projection(&form, &centres, &conditions, budget)?;
        conditions.require(&chart.determinant(budget)?, budget)?;
        let point = self.solution(&chart, &mut conditions, budget)?;
        let chart = chart.into_parametrization(&form, &self.space, budget)?;
        Ok(SymbolicParametrization { point, chart, nonzero: conditions.with_divisors(&self.divisors) })
    }

    /// The primitive form of a smooth conic through the point, and its determinant.
    pub(crate) fn conic_form(&self, budget: &Budget) -> Result<(Form<Symbolic>, Symbolic), Error> {
        let [equation] = &self.equations[..] else {
            return Err(Error::invalid(format!("expected one equation, found {}", self.equations.len())));
        };
        check_shape(equation.degree(), &self.space)?;
        let entries = within::primitive(Form::twice(equation, 3).gram.concat(), budget)?;
        let form = Form { gram: entries.chunks(3).map(<[_]>::to_vec).collect() };
        if !form.value_within(&self.point.homogeneous, budget)?.is_zero() {
            return Err(Error::invalid("the point is not on the conic"));
        }
        let determinant = form.determinant(budget)?;
        if determinant.is_zero() {
            return Err(Error::invalid("a pair of lines has no parametrization"));
        }
        Ok((form, determinant))
    }

    /// The known point. If that is at infinity or a zero of a denominator, it is the point of the chart that needs the
    /// least to be nonzero, among those at some integers and at multiples of the symbolic coefficients.
    fn solution(
        &self,
        chart: &Chart<Symbolic>,
        conditions: &mut Conditions,
        budget: &Budget,
    ) -> Result<Point<Symbolic>, Limit> {
        let open = OpenSet::new(&self.divisors, &self.space);
        let mut candidates = vec![self.point.homogeneous.clone()];
        if !open.contains(&candidates[0], budget)? {
            // By Bézout's theorem the integers alone give more points than the open set leaves out.
            let integers = (0..=2 * open.degree() as u64).map(Symbolic::integer);
            let multiples = (0..self.parameters().len()).cartesian_product([1, -1, 2]);
            let values = integers.chain(multiples.map(|(i, k)| Symbolic::variable(i).scaled(k)));
            candidates = values.map(|s| within::primitive(chart.image(&s, budget)?, budget)).try_collect()?;
        }
        let mut admitted = Vec::new();
        for v in candidates {
            let values: Vec<_> = open.forms().iter().map(|form| form.at_within(&v, budget)).try_collect()?;
            if !values.iter().any(Ring::is_zero) {
                let new = values.iter().map(|value| conditions.unsettled(value, budget));
                admitted.push((new.map_ok(|rest| rest.degree()).sum::<Result<usize, _>>()?, values, v));
            }
        }
        let best = admitted.into_iter().min_by_key(|(cost, ..)| *cost);
        let (_, values, v) =
            best.ok_or_else(|| Limit::Search("a denominator vanishes on the whole conic".into()))?;
        values.iter().try_for_each(|value| conditions.require(value, budget))?;
        conditions.require_one_of(&v, budget)?;
        Ok(Point { homogeneous: v, projective: self.space.projective })
    }
}

/// Of the projections from the `centres` onto a coordinate line, that which needs the least to be nonzero, and
/// then has the fewest terms.
fn best_projection(
    form: &Form<Symbolic>,
    centres: &[Vec<Symbolic>],
    conditions: &Conditions,
    budget: &Budget,
) -> Result<Chart<Symbolic>, Limit> {
    let mut charts = Vec::new();
    for (centre, [i, j, k]) in centres.iter().unique().cartesian_product([[0, 1, 2], [0, 2, 1], [1, 2, 0]]) {
        if !centre[k].is_zero() {
            let chart = Chart::projection(form, centre, [i, j], budget)?;
            let new = conditions.unsettled(&chart.determinant(budget)?, budget)?;
            let terms: usize = chart.entries().map(|entry| entry.terms().len()).sum();
            charts.push(((new.degree(), terms), chart));
        }
    }
    let best = charts.into_iter().min_by_key(|(cost, _)| *cost);
    best.map(|(_, chart)| chart).ok_or(Limit::Fault("a point is off some coordinate line"))
}

impl SymbolicParametrization {
    /// The coordinates of the known point, or of another if that is at infinity or a zero of a denominator.
    pub fn point(&self) -> Vec<Formula> {
        constant_formulas(&self.point.coordinates(), &self.chart.target)
    }

    /// The names that the map is a function of: one for an affine conic, and two for a projective one.
    pub fn parameters(&self) -> &[String] {
        &self.chart.source.variables
    }

    /// Each coordinate as a formula in the [parameters](Self::parameters) and the symbolic coefficients.
    pub fn formulas(&self) -> Vec<Formula> {
        formulas(&self.chart.map, &self.chart.source)
    }

    /// Each parameter as a formula in the coordinates and the symbolic coefficients.
    pub fn inverse_formulas(&self) -> Vec<Formula> {
        formulas(&self.chart.inverse, &self.chart.target)
    }

    /// What must not vanish. At all values of the coefficients where none of these does, the conic is smooth, the
    /// point is on it, and the formulas are inverse to each other.
    ///
    /// Those in the coefficients alone are irreducible. Any others are denominators of the equation.
    pub fn nonzero(&self) -> Vec<Formula> {
        polynomial_formulas(&self.nonzero, &self.chart.target)
    }
}
