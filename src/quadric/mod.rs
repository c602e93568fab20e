//! Quadrics and quadratic forms in any number of variables, and surfaces fibred in conics.

mod avoiding;
pub(crate) mod base;
pub(crate) mod bundle;
mod cubic;
mod degree_search;
pub(crate) mod forms;
pub(crate) mod integer_zero;
mod isotropy;
mod minimize;
mod model;
pub(crate) mod pencil;
mod polynomial_minimize;
mod polynomial_zero;
pub(crate) mod quadratic_field;
pub(crate) mod surface;
pub(crate) mod witness;
pub(crate) mod witt;

use std::cmp::Reverse;

use itertools::Itertools;

use crate::budget::{Budget, Limit};
use crate::conic::Conic;
use crate::domain::bits;
use crate::error::Error;
use crate::linear::form::Form;
use crate::linear::{blend, is_zero_vector, unit_vector, within};
use crate::outcome::{Outcome, outcome};
use crate::poly::multi::MultiPoly;
use crate::ring::content_within;
use crate::variety::open::OpenSet;
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;
use crate::variety::{Space, dehomogenize_within};
use base::QuadricBase;

/// An affine or projective hypersurface of degree 2 over Q or Q(t).
///
/// ```
/// use conica::{Budget, Integer, Quadric};
///
/// let sphere: Quadric<Integer> = "x^2 + y^2 + z^2 = 6".parse()?;
/// let point = sphere.solve(&Budget::default()).solved().unwrap();
/// let [x, y, z] = sphere.parametrize(&point, &Budget::default())?.formulas();
/// assert_eq!(&x * &x + &y * &y + &z * &z, 6.into());
/// # Ok::<(), conica::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quadric<R> {
    form: Form<R>,
    space: Space,
}

impl<R: QuadricBase> Quadric<R> {
    /// The affine quadric `polynomial` = 0, in the variables up to the last that occurs.
    ///
    /// The constructors name the variables x, y, z, or from four on x1, x2, ….
    ///
    /// # Errors
    /// If the degree is not 2.
    pub fn affine(polynomial: &MultiPoly<R>) -> Result<Self, Error> {
        Self::new(polynomial, Space::standard::<R>(polynomial.variable_count(), false))
    }

    /// The projective quadric `polynomial` = 0, in the variables up to the last that occurs.
    ///
    /// # Errors
    /// If the polynomial is not homogeneous of degree 2, or has only one variable.
    pub fn projective(polynomial: &MultiPoly<R>) -> Result<Self, Error> {
        Self::of_projective_form(Form::of_homogeneous(polynomial)?)
    }

    /// The projective quadric Σ aᵢ·xᵢ² = 0.
    ///
    /// # Errors
    /// If there are fewer than two coefficients, or all are zero.
    pub fn diagonal(coefficients: impl IntoIterator<Item = R>) -> Result<Self, Error> {
        Self::of_projective_form(Form::diagonal(&Vec::from_iter(coefficients)))
    }

    /// The projective quadric v·G·vᵀ = 0, from the rows of G.
    ///
    /// # Errors
    /// If the matrix is zero, not symmetric, or has fewer than two rows.
    pub fn from_gram(gram: impl IntoIterator<Item = impl IntoIterator<Item = R>>) -> Result<Self, Error> {
        Self::of_projective_form(Form::checked(gram.into_iter().map(Vec::from_iter).collect())?)
    }

    fn of_projective_form(form: Form<R>) -> Result<Self, Error> {
        if form.size() < 2 || form.entries().all(R::is_zero) {
            return Err(Error::invalid("a projective quadric needs a nonzero form in at least 2 variables"));
        }
        Ok(Self { space: Space::standard::<R>(form.size(), true), form: form.primitive() })
    }

    pub(crate) fn new(polynomial: &MultiPoly<R>, space: Space) -> Result<Self, Error> {
        match polynomial.degree() {
            2 => Ok(Self { form: Form::of_polynomial(polynomial, space.size()), space }),
            degree => {
                Err(Error::invalid(format!("a quadric has degree 2, but this equation has degree {degree}")))
            }
        }
    }

    /// The space that the quadric lies in.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// The Gram matrix of the homogeneous equation, scaled to coprime integral entries. The last coordinate
    /// of an affine equation is 1.
    pub fn gram(&self) -> &[Vec<R>] {
        &self.form.gram
    }

    /// The polynomial that vanishes on the quadric, scaled to coprime integral coefficients.
    pub fn polynomial(&self) -> MultiPoly<R> {
        self.form.polynomial(self.space.variables.len()).primitive()
    }

    /// The quadric as a conic, if it lies in a plane.
    pub fn as_conic(&self) -> Option<Conic<R>> {
        (self.form.size() == 3).then(|| Conic::of_form(self.form.clone(), self.space.clone()))
    }

    /// The rank of the homogeneous form. Below 3 the quadric is a pair of hyperplanes.
    ///
    /// # Errors
    /// The limit that was reached.
    pub fn rank(&self, budget: &Budget) -> Result<usize, Limit> {
        Ok(self.form.squares(|_| 0, budget)?.len())
    }

    /// Whether `point` lies on the quadric.
    pub fn contains(&self, point: &Point<R>) -> bool {
        self.space.coordinates_of(point).is_ok_and(|v| self.form.value(v).is_zero())
    }

    /// Finds a small rational point, a smooth one if there is any, or the obstruction to one.
    ///
    /// Over Q the decision is complete. Over Q(t) it is complete up to rank 3, in rank 4 if the
    /// determinant is a square, and in any rank if minimising leaves a determinant of degree at most 2.
    /// Otherwise a bounded search may end in [`Limit::Search`].
    ///
    /// # Cost
    /// Over Q, from rank 4 on, only the gcd of the 3 × 3 minors has to be factored.
    pub fn solve(&self, budget: &Budget) -> Outcome<Point<R>> {
        self.as_conic().map_or_else(
            || outcome(isotropy::point(&self.form, self.space.projective, budget)),
            |conic| conic.solve(budget),
        )
    }

    /// The outcome of a search for any point, with a point in `open` in its place, or the proof that there is none.
    pub(crate) fn move_into(
        &self,
        found: Outcome<Point<R>>,
        open: &OpenSet<R>,
        budget: &Budget,
    ) -> Outcome<Point<R>> {
        match found {
            Outcome::Solved(start) => outcome(avoiding::point(&self.form, start, open, budget)),
            other => other,
        }
    }

    /// Whether `point` is a smooth point, and not a vertex.
    ///
    /// # Errors
    /// If the point is not on the quadric.
    pub fn is_smooth_at(&self, point: &Point<R>) -> Result<bool, Error> {
        let zero = self.space.coordinates_of(point)?;
        if !self.contains(point) {
            return Err(Error::invalid("the point is not on the quadric"));
        }
        Ok(!is_zero_vector(&self.form.polar(zero)))
    }

    /// A birational parametrization, by projection from `point`.
    ///
    /// An affine equation that is linear in a variable is solved for it instead, and a conic gets the
    /// reduced parametrization of [`Conic::parametrize_within`].
    ///
    /// # Errors
    /// If the point is not a smooth point of the quadric, the rank is below 3, or the budget runs out.
    pub fn parametrize(&self, point: &Point<R>, budget: &Budget) -> Result<Parametrization<R>, Error> {
        if !self.is_smooth_at(point)? || self.rank(budget)? < 3 {
            return Err(Error::invalid(
                "a parametrization needs a smooth point on a quadric of rank at least 3",
            ));
        }
        self.projection(point, budget)
    }

    /// [`Quadric::parametrize`], once its conditions have been checked.
    pub(crate) fn projection(&self, point: &Point<R>, budget: &Budget) -> Result<Parametrization<R>, Error> {
        if let Some(conic) = self.as_conic() {
            return conic.parametrize_within(point, budget);
        }
        let (form, size, projective) = (&self.form, self.form.size(), self.space.projective);
        let is_linear =
            |&i: &usize| !projective && form.gram[i][i].is_zero() && !is_zero_vector(&form.gram[i]);
        let centre = (0..size - 1)
            .rfind(is_linear)
            .map_or_else(|| point.homogeneous.clone(), |i| unit_vector(size, i));
        // The parameters are the coordinates of a hyperplane xₖ = 0 that misses the centre P. The line
        // from P to w meets the quadric again in Q(w)·P − 2B(P, w)·w.
        let present = (0..size).rev().filter(|&i| !centre[i].is_zero());
        // Row k of the form does not enter Q(w), so the row of highest degree in t is the one to leave out.
        let terms = |row: &Vec<R>| row.iter().map(|x| x.coefficients().0.len()).max();
        let k = present
            .min_by_key(|&i| projective.then(|| (Reverse(terms(&form.gram[i])), bits([&centre[i]]))))
            .ok_or(Limit::Fault("the centre is not the zero vector"))?;
        let others = (0..size).filter(|&i| i != k).collect_vec();
        let source = self.space.parameters(self.space.variables.len() - 1);
        let (count, polar) = (source.variables.len(), form.polar(&centre));
        let value = form.select(&others).polynomial(count);
        let tangent = MultiPoly::linear(&others.iter().map(|&i| polar[i].scaled(-2)).collect_vec(), count);
        let mut map =
            within::scale(&centre.iter().cloned().map(MultiPoly::constant).collect_vec(), &value, budget)?;
        for (parameter, &i) in others.iter().enumerate() {
            map[i] = MultiPoly::linear(&unit_vector(size - 1, parameter), count) * &tangent + &map[i];
        }
        let common =
            MultiPoly::constant(content_within(map.iter().flat_map(MultiPoly::coefficients), budget)?);
        let chord =
            |&i: &usize| blend(&centre[k], &unit_vector(size, i), &-centre[i].clone(), &unit_vector(size, k));
        let inverse =
            others.iter().map(|i| MultiPoly::linear(&chord(i), self.space.variables.len())).collect();
        Ok(Parametrization {
            map: dehomogenize_within(within::divide(&map, &common, budget)?, projective, budget)?,
            inverse: dehomogenize_within(inverse, projective, budget)?,
            centre: Point::of_vector_within(centre, projective, budget)?,
            target: self.space.clone(),
            source,
        })
    }
}
