//! What all kinds of equation share: named coordinates, points and parametrizations.

pub(crate) mod formula;
pub(crate) mod open;
pub(crate) mod parametrization;
pub(crate) mod point;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::error::Error;
use crate::field::fraction::Fraction;
pub(crate) use crate::poly::function::RationalFunction as Function;
use crate::poly::multi::{Coefficient, MultiPoly};
use crate::ring::Ring;
use formula::Formula;
use point::Point;

/// Coordinates with integer coefficients as they are if projective, else each over the last.
pub(crate) fn dehomogenize_within<R: Coefficient>(
    mut coordinates: Vec<MultiPoly<R>>,
    projective: bool,
    budget: &Budget,
) -> Result<Vec<Function<R>>, Limit> {
    match coordinates.pop_if(|_| !projective) {
        Some(last) => coordinates.iter().map(|x| Fraction::ratio_within(x, &last, budget)).collect(),
        None => coordinates.into_iter().map(|x| Ok(Fraction::coprime(x, MultiPoly::one()))).collect(),
    }
}

/// What joins the names of several parameters, as in the name of the field Q(a, b).
pub(crate) const BETWEEN_PARAMETERS: &str = ", ";

/// The affine or projective space that an equation lives in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Space {
    pub(crate) variables: Vec<String>,
    /// Over Z\[a, b, …\] it is all the names, joined by [`BETWEEN_PARAMETERS`].
    pub(crate) parameter: Option<String>,
    pub(crate) projective: bool,
}

impl Space {
    /// The names of the coordinates, in order.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The name of t over Q(t); `None` over Q.
    pub fn parameter(&self) -> Option<&str> {
        self.parameter.as_deref()
    }

    /// Whether the coordinates are homogeneous.
    pub fn is_projective(&self) -> bool {
        self.projective
    }

    /// The name of t, or of each symbolic coefficient.
    pub(crate) fn parameter_names(&self) -> impl Iterator<Item = &str> {
        self.parameter.iter().flat_map(|names| names.split(BETWEEN_PARAMETERS))
    }

    /// The space of `count` coordinates: x, y, z, or from four on x1, x2, ….
    pub(crate) fn standard<R: Domain>(count: usize, projective: bool) -> Self {
        let variables = match ["x", "y", "z"].get(..count) {
            Some(names) => names.iter().map(ToString::to_string).collect(),
            None => (1..=count).map(|i| format!("x{i}")).collect(),
        };
        Self { variables, parameter: R::parameter().map(|_| "t".into()), projective }
    }

    /// A function of the coordinates, with their names.
    pub(crate) fn formula<R: Domain>(&self, function: &Function<R>) -> Formula {
        Formula::with_parameter(function, &self.variables, self.parameter().unwrap_or("t"))
            .expect("a space has a name of its own for each coordinate and the parameter")
    }

    /// The number of homogeneous coordinates.
    pub(crate) fn size(&self) -> usize {
        self.variables.len() + usize::from(!self.projective)
    }

    /// The space of `count` parameters, under names that are not taken.
    pub(crate) fn parameters(&self, count: usize) -> Self {
        let short: &[&[&str]] = match count {
            1 => &[&["s"], &["u"], &["r"], &["m"]],
            2 => &[&["u", "v"], &["r", "s"], &["m", "n"], &["p", "q"]],
            _ => &[],
        };
        let short = short.iter().map(|names| names.iter().map(ToString::to_string).collect());
        let numbered = (0..).map(|block| (1..=count).map(|i| format!("u{}", block * count + i)).collect());
        let variables = self.first_free(short.chain(numbered));
        Self { variables, parameter: self.parameter.clone(), projective: self.projective }
    }

    /// Names for three new coordinates: X, Y and Z, unless those are taken.
    pub(crate) fn capitals(&self) -> Vec<String> {
        let free = |usual: &[&str], other: &[&str]| {
            let numbered = (1..).map(|i| usual.iter().map(|name| format!("{name}{i}")).collect());
            let short = [usual, other].map(|names| names.iter().map(ToString::to_string).collect());
            self.first_free(short.into_iter().chain(numbered))
        };
        [free(&["X", "Y"], &["U", "V"]), free(&["Z"], &["W"])].concat()
    }

    /// The plane of a Weierstrass model. Its variables are X and Y, unless one of them is a parameter.
    pub(crate) fn weierstrass_plane(&self) -> Self {
        let is_taken = self.parameter_names().any(|name| matches!(name, "X" | "Y"));
        let variables = if is_taken { self.capitals()[..2].to_vec() } else { vec!["X".into(), "Y".into()] };
        Self { variables, parameter: self.parameter.clone(), projective: false }
    }

    /// Whether a variable or a parameter has this name.
    pub(crate) fn has_name(&self, name: &str) -> bool {
        self.variables.iter().map(String::as_str).chain(self.parameter_names()).any(|taken| taken == name)
    }

    /// The first of endless lists of names that shares none with the variables and the parameter.
    fn first_free(&self, mut lists: impl Iterator<Item = Vec<String>>) -> Vec<String> {
        lists.find(|names| !names.iter().any(|name| self.has_name(name))).expect("there are endless names")
    }

    /// The homogeneous coordinates of a point of this space. An affine space also takes its points
    /// with a last coordinate added, and a projective one with the last coordinate, 1, left out.
    pub(crate) fn coordinates_of<'a, R>(&self, point: &'a Point<R>) -> Result<&'a [R], Error> {
        if point.homogeneous.len() == self.size() {
            return Ok(&point.homogeneous);
        }
        Err(Error::invalid(format!(
            "the point needs one coordinate for each of {}",
            self.variables.join(", ")
        )))
    }
}
