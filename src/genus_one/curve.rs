//! A model of a curve of genus one, and its points.

use itertools::iproduct;

use super::invariants;
use super::shape::{Shape, coordinates};
use crate::base::Base;
use crate::budget::Budget;
use crate::curve::plane::PlaneCurve;
use crate::elliptic::EllipticCurve;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::linear::form::Form;
use crate::linear::primitive;
use crate::poly::multi::{Coefficient, MultiPoly};
use crate::ring::Ring;
use crate::variety::Space;
use crate::variety::point::Point;

/// A curve of genus one over Q or Q(t).
///
/// It is made by [`cubic`](Self::cubic), [`quartic`](Self::quartic) or [`quadrics`](Self::quadrics).
/// It also parses from a cubic in two variables or a homogeneous one in three; from ay² + h(x)·y = f(x) with
/// deg h ≤ 2 and deg f ≤ 4; or from two quadrics joined by `;`, in three variables or homogeneous in four. These
/// must be smooth. Any other plane curve of geometric genus 1 parses too, or is made by [`plane`](Self::plane).
///
/// A point at infinity of an affine model has one more coordinate, the last, which is 0. On a quartic,
/// (a : b : 0) is the one where y/x² tends to b/a.
///
/// ```
/// use conica::{Budget, GenusOneCurve, Integer, Model};
///
/// let budget = Budget::default();
/// let taxicab: GenusOneCurve<Integer> = "x^3 + y^3 = 1729".parse()?;
/// let map = taxicab.to_weierstrass(&"(9, 10)".parse()?, Model::Minimal, &budget)?;
/// let image = map.map(&"(1, 12)".parse()?)?;
/// assert_eq!(map.unmap(&image)?.to_string(), "(1, 12)");
/// # Ok::<(), conica::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GenusOneCurve<R> {
    pub(super) shape: Shape,
    /// Homogeneous, in the coordinates of [`GenusOneCurve::vector`].
    pub(super) equations: Vec<MultiPoly<R>>,
    /// The c₄ and c₆ of the Jacobian, not minimised. A singular plane curve has none.
    pub(crate) invariants: Option<[R; 2]>,
    pub(super) space: Space,
}

/// The homogeneous equations of a cubic, a quartic or two quadrics. Such a model has genus one only if it is smooth.
fn smooth_shape<R: Coefficient>(
    equations: &[MultiPoly<R>],
    space: &Space,
) -> Option<(Shape, Vec<MultiPoly<R>>)> {
    let homogeneous = |f: &MultiPoly<R>, degree| match space.projective {
        true => f.primitive(),
        false => f.primitive().homogenize(&[1, 1, 1], degree, space.variables.len()),
    };
    let as_quartic = |f: &MultiPoly<R>, swapped: bool| {
        let f = f.rename(|v| v ^ usize::from(swapped)).primitive();
        let fits = f.terms().iter().all(|(monomial, _)| monomial.exponent(0) + 2 * monomial.exponent(1) <= 4);
        (fits && f.degree_in(1) == 2).then(|| (Shape::Quartic { swapped }, vec![f.homogenize(&[1, 2], 4, 2)]))
    };
    match (equations, space.size()) {
        ([f], 3) if f.degree() == 3 => Some((Shape::Cubic, vec![homogeneous(f, 3)])),
        ([f], 3) if f.degree() == 4 && !space.projective => {
            as_quartic(f, false).or_else(|| as_quartic(f, true))
        }
        ([f, g], 4) if f.degree() == 2 && g.degree() == 2 => {
            Some((Shape::Quadrics, vec![homogeneous(f, 2), homogeneous(g, 2)]))
        }
        _ => None,
    }
}

fn other_genus(genus: usize, degree: usize) -> Error {
    Error::invalid(match (genus, degree) {
        (0, 2) => "the curve has genus 0, not 1; `conica conic` parametrizes it".into(),
        (0, 1) => "the curve has genus 0, not 1; `conica curve` parametrizes it".into(),
        (0, _) => "the curve is singular and has genus 0, not 1; `conica curve` parametrizes it".into(),
        _ => format!(
            "the curve has genus {genus}, not 1, and so finitely many rational points; \
             if it is y^2 = f(x), `conica search` lists the small ones"
        ),
    })
}

impl<R: Base> GenusOneCurve<R> {
    pub(crate) fn new(equations: &[MultiPoly<R>], space: Space, budget: &Budget) -> Result<Self, Error> {
        let plane = match equations {
            [f] if space.size() == 3 => Some(PlaneCurve::new(f, space.clone())?),
            _ => None,
        };
        match (Self::smooth(equations, &space, budget), plane) {
            (Ok(Some(curve)), _) => Ok(curve),
            (Ok(None), Some(plane)) => Self::plane(&plane, budget),
            (Ok(None), None) => {
                Err(Error::invalid("expected a plane curve, or two quadrics in space joined by ';'"))
            }
            // A plane curve can tell its genus, or its factors.
            (Err(Error::Invalid(fault)), Some(plane)) => Err(match plane.genus(budget) {
                Ok(genus) => other_genus(genus, plane.degree()),
                Err(Error::Limit(_)) => Error::Invalid(fault),
                Err(reducible) => reducible,
            }),
            (Err(error), _) => Err(error),
        }
    }

    /// A plane curve whose geometric genus is 1.
    ///
    /// # Errors
    /// If it has another genus or is reducible, or the budget runs out.
    ///
    /// ```
    /// use conica::{Budget, GenusOneCurve, Integer, Model};
    ///
    /// let budget = Budget::default();
    /// let edwards = GenusOneCurve::<Integer>::plane(&"x^2 + y^2 = 1 + 3x^2y^2".parse()?, &budget)?;
    /// let map = edwards.to_weierstrass(&"(0, 1)".parse()?, Model::Minimal, &budget)?;
    /// assert_eq!(map.curve().torsion(&budget)?.structure, [4]);
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn plane(curve: &PlaneCurve<R>, budget: &Budget) -> Result<Self, Error> {
        let (f, space) = (curve.polynomial(), curve.space().clone());
        match curve.genus(budget)? {
            1 if smooth_shape(std::slice::from_ref(f), &space).is_some() => {
                Self::new(std::slice::from_ref(f), space, budget)
            }
            1 => Ok(Self {
                shape: Shape::Plane,
                equations: vec![curve.form().clone()],
                invariants: None,
                space,
            }),
            genus => Err(other_genus(genus, curve.degree())),
        }
    }

    /// The plane cubic with these coefficients of x³, x²y, x²z, xy², xyz, xz², y³, y²z, yz² and z³.
    ///
    /// # Errors
    /// If the curve is not smooth, or the budget runs out.
    ///
    /// ```
    /// use conica::{Budget, GenusOneCurve, Integer};
    ///
    /// let selmer = GenusOneCurve::<Integer>::cubic([3, 0, 0, 0, 0, 0, 4, 0, 0, 5], &Budget::default())?;
    /// assert_eq!(selmer, "3x^3 + 4y^3 + 5z^3 = 0".parse()?);
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn cubic(coefficients: [impl Into<R>; 10], budget: &Budget) -> Result<Self, Error> {
        let variables = coordinates::<R>();
        let monomials = iproduct!(0..3, 0..3, 0..3).filter(|(i, j, k)| i <= j && j <= k);
        let terms = monomials
            .zip(coefficients)
            .map(|((i, j, k), c)| (variables[i].times(&variables[j]) * &variables[k]).scale(&c.into()));
        let equation = terms.fold(MultiPoly::zero(), |sum, term| sum + term);
        Self::new(&[equation], Space::standard::<R>(3, true), budget)
    }

    /// The affine curve y² = c₀ + c₁x + c₂x² + c₃x³ + c₄x⁴.
    ///
    /// # Errors
    /// If the right side has a repeated root or a degree below 3, or the budget runs out.
    pub fn quartic(coefficients: [impl Into<R>; 5], budget: &Budget) -> Result<Self, Error> {
        let [x, y, _] = coordinates::<R>();
        let right = coefficients
            .into_iter()
            .rev()
            .fold(MultiPoly::zero(), |sum, c| sum * &x + MultiPoly::constant(c.into()));
        Self::new(&[y.squared() - right], Space::standard::<R>(2, false), budget)
    }

    /// The curve xᵀAx = xᵀBx = 0 in projective space, with the coordinates x1 to x4.
    ///
    /// # Errors
    /// If a matrix is not symmetric, the curve is not smooth, or the budget runs out.
    pub fn quadrics(
        a: [[impl Into<R>; 4]; 4],
        b: [[impl Into<R>; 4]; 4],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let grams: [[[R; 4]; 4]; 2] = [a.map(|row| row.map(Into::into)), b.map(|row| row.map(Into::into))];
        if iproduct!(&grams, 0..4, 0..4).any(|(gram, i, j)| gram[i][j] != gram[j][i]) {
            return Err(Error::invalid("a Gram matrix must be symmetric"));
        }
        let equations = grams.map(|gram| Form { gram: gram.map(Vec::from).into() }.polynomial(4));
        Self::new(&equations, Space::standard::<R>(4, true), budget)
    }
}

impl<R: Coefficient> GenusOneCurve<R> {
    /// A cubic, a quartic or two quadrics, which must be smooth, or `None` if the equations are none of those.
    pub(crate) fn smooth(
        equations: &[MultiPoly<R>],
        space: &Space,
        budget: &Budget,
    ) -> Result<Option<Self>, Error> {
        let Some((shape, equations)) = smooth_shape(equations, space) else { return Ok(None) };
        let invariants = Some(invariants::of_smooth(shape, &equations, budget)?);
        Ok(Some(Self { shape, equations, invariants, space: space.clone() }))
    }

    /// The polynomials that vanish on the curve, in the variables of its space: one, or two quadrics.
    pub fn polynomials(&self) -> Vec<MultiPoly<R>> {
        let swap = usize::from(self.shape == Shape::Quartic { swapped: true });
        let variables = (0..self.space.variables.len()).map(|v| MultiPoly::variable(v ^ swap));
        let values: Vec<_> = variables.chain([MultiPoly::one()]).collect();
        self.equations.iter().map(|f| f.compose(&values)).collect()
    }

    /// The space that the curve lies in.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// y² = x³ − 27c₄x − 54c₆, for a smooth model.
    pub(crate) fn raw_jacobian(&self) -> Option<EllipticCurve<R>> {
        let [c4, c6] = self.invariants.as_ref()?;
        Some(EllipticCurve::of_cubic([R::zero(), c4.scaled(-27), c6.scaled(-54)]))
    }

    /// The equation of a model in the projective plane.
    pub(crate) fn plane_form(&self) -> Option<&MultiPoly<R>> {
        matches!(self.shape, Shape::Cubic | Shape::Plane).then(|| &self.equations[0])
    }

    /// Whether the model has singular points, over the algebraic closure.
    pub(crate) fn is_singular(&self) -> bool {
        self.shape == Shape::Plane
    }

    /// For a point of the curve, in homogeneous coordinates.
    pub(super) fn is_smooth_at(&self, v: &[R]) -> bool {
        !self.is_singular() || (0..3).any(|i| !self.equations[0].derivative(i).at(v).is_zero())
    }

    /// Whether `point` lies on the curve.
    pub fn contains(&self, point: &Point<R>) -> bool {
        self.vector(point).is_ok()
    }

    /// The same equation as an elliptic curve, if it is an affine Weierstrass equation.
    pub(crate) fn as_weierstrass(&self) -> Option<EllipticCurve<R>> {
        let equation =
            self.equations.first().filter(|_| self.shape == Shape::Cubic && !self.space.projective)?;
        let at = |x: usize, y: usize| equation.coefficient(&[x, y, 3 - x - y]);
        let (leading, a) = (at(3, 0), [-at(1, 1), at(2, 0), -at(0, 1), at(1, 0), at(0, 0)]);
        let fits = at(0, 2) == -leading.clone() && (1..=3).all(|y| at(3 - y, y).is_zero());
        // A smooth cubic of this shape has a term in x³.
        fits.then(|| EllipticCurve::new(a.map(|c| Fraction::ratio(&c, &leading))).ok())?
    }

    /// What to call the coordinates that the equations are in. An affine model's last one is h.
    pub(crate) fn coordinate_names(&self) -> Vec<String> {
        let mut names = self.space.variables.clone();
        names.swap(0, usize::from(self.shape == Shape::Quartic { swapped: true }));
        let is_free = |name: &String| !self.space.has_name(name);
        names.extend(
            ["h", "h0", "h1", "h2", "h3"]
                .map(String::from)
                .into_iter()
                .find(is_free)
                .filter(|_| !self.space.projective),
        );
        names
    }

    /// A point that the user gave, checked and written in the curve's own coordinates.
    pub(crate) fn accept(&self, point: &Point<R>) -> Result<Point<R>, Error> {
        Ok(self.point(self.vector(point)?))
    }

    pub(super) fn vanishes(&self, v: &[R]) -> bool {
        self.equations.iter().all(|equation| equation.at(v).is_zero())
    }

    /// The coordinates that the equations are in, for a point of the curve.
    pub(super) fn vector(&self, point: &Point<R>) -> Result<Vec<R>, Error> {
        let mut v = self.space.coordinates_of(point)?.to_vec();
        if let Shape::Quartic { swapped } = self.shape {
            v.swap(0, usize::from(swapped));
            v[1] = v[1].times(if v[2].is_zero() { &v[0] } else { &v[2] });
        }
        Some(v)
            .filter(|v| !v.iter().all(R::is_zero) && self.vanishes(v))
            .ok_or_else(|| Error::invalid("the point is not on the curve"))
    }

    /// The inverse of [`GenusOneCurve::vector`].
    pub(crate) fn point(&self, mut v: Vec<R>) -> Point<R> {
        if let Shape::Quartic { swapped } = self.shape {
            let scale = if v[2].is_zero() { v[0].clone() } else { v[2].clone() };
            v = vec![scale.times(&v[0]), v[1].clone(), scale * &v[2]];
            v.swap(0, usize::from(swapped));
        }
        Point { projective: self.space.projective || v[v.len() - 1].is_zero(), homogeneous: primitive(v) }
    }
}
