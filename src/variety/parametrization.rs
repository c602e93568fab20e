//! Birational parametrizations.

use super::formula::Formula;
use super::point::Point;
use super::{Function, Space};
use crate::domain::Domain;

/// A rational map from a space of parameters onto a variety, with its inverse.
///
/// ```
/// use conica::{Budget, Conic, Integer, Point};
///
/// let circle: Conic<Integer> = "x^2 + y^2 = 1".parse()?;
/// let chart = circle.parametrize(&"(1, 0)".parse()?)?;
/// let point = chart.map(&"(2)".parse()?).unwrap();
/// assert_eq!(point.to_string(), "(3/5, 4/5)");
/// assert_eq!(chart.inverse(&point).unwrap().to_string(), "(2)");
/// assert_eq!(chart.missed_point().unwrap().to_string(), "(1, 0)");
/// # Ok::<(), conica::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parametrization<R> {
    pub(crate) target: Space,
    pub(crate) source: Space,
    pub(crate) map: Vec<Function<R>>,
    pub(crate) inverse: Vec<Function<R>>,
    /// The point that the inverse projects from, and so is not defined at.
    pub(crate) centre: Option<Point<R>>,
}

impl<R: Domain> Parametrization<R> {
    /// The space of parameters.
    pub fn parameters(&self) -> &Space {
        &self.source
    }

    /// The space that the variety lies in.
    pub fn space(&self) -> &Space {
        &self.target
    }

    /// Each coordinate as a formula in the parameters, for a pattern: `let [x, y] = chart.formulas()`.
    ///
    /// # Panics
    /// If there are not `N` coordinates. [`Parametrization::all_formulas`] gives any number.
    pub fn formulas<const N: usize>(&self) -> [Formula; N] {
        self.all_formulas().try_into().expect("the pattern has one name for each coordinate")
    }

    /// Each parameter as a formula in the coordinates, for a pattern: `let [s] = chart.inverse_formulas()`.
    ///
    /// # Panics
    /// If there are not `N` parameters. [`Parametrization::all_inverse_formulas`] gives any number.
    pub fn inverse_formulas<const N: usize>(&self) -> [Formula; N] {
        self.all_inverse_formulas().try_into().expect("the pattern has one name for each parameter")
    }

    /// Each coordinate as a formula in the parameters.
    pub fn all_formulas(&self) -> Vec<Formula> {
        self.map.iter().map(|function| self.source.formula(function)).collect()
    }

    /// Each parameter as a formula in the coordinates.
    pub fn all_inverse_formulas(&self) -> Vec<Formula> {
        self.inverse.iter().map(|function| self.target.formula(function)).collect()
    }

    /// The point with these parameters, where the formulas are defined.
    pub fn map(&self, parameters: &Point<R>) -> Option<Point<R>> {
        apply(&self.map, &self.source, parameters)
    }

    /// The parameters of a point of the variety, where the formulas are defined.
    pub fn inverse(&self, point: &Point<R>) -> Option<Point<R>> {
        apply(&self.inverse, &self.target, point)
    }
}

impl<R> Parametrization<R> {
    /// The one rational point of an affine conic that no value of the parameter gives, if there is one.
    ///
    /// A projective conic's parametrization misses nothing.
    pub fn missed_point(&self) -> Option<&Point<R>> {
        self.centre.as_ref().filter(|_| !self.target.projective && self.map.len() == 2)
    }
}

/// The image of a point of `space` under rational functions of its coordinates.
fn apply<R: Domain>(functions: &[Function<R>], space: &Space, point: &Point<R>) -> Option<Point<R>> {
    let values =
        Point::of_vector(space.coordinates_of(point).ok()?.to_vec(), space.projective)?.coordinates();
    let image = functions.iter().map(|function| function.evaluate(&values)).collect::<Option<Vec<_>>>()?;
    if space.projective { Point::projective(&image) } else { Some(Point::affine(&image)) }
}
