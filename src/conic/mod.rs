//! Conics over Q and Q(t): classification, rational points and parametrization.

pub(crate) mod base;
pub(crate) mod chart;
pub(crate) mod degenerate;
pub(crate) mod descent;
pub(crate) mod fibres;
mod integer_lattice;
mod kind;
mod local;
mod polynomial_lattice;
mod real;
pub(crate) mod roots;
pub(crate) mod two_squares;

use std::cmp::Ordering;

use crate::budget::{Budget, Limit, ensure};
use crate::domain::bits;
use crate::error::Error;
use crate::field::surd::Surd;
use crate::linear::form::Form;
use crate::linear::{is_zero_vector, unit_vector, within};
use crate::outcome::{Attempt, Outcome, outcome};
use crate::poly::multi::{Coefficient, MultiPoly};
use crate::variety::Space;
use crate::variety::open::OpenSet;
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;
use base::ConicBase;
use chart::Chart;
use descent::Trace;
pub use kind::Kind;

/// A plane curve of degree 2 over Q (`Conic<Integer>`) or Q(t) (`Conic<Poly>`).
///
/// ```
/// use conica::{Budget, Conic, Outcome, Poly};
///
/// let conic: Conic<Poly> = "x^2 + y^2 = t^2 + 1".parse()?;
/// let [x, y] = match conic.solve(&Budget::default()) {
///     Outcome::Solved(point) => conic.parametrize(&point)?.formulas(),
///     Outcome::None(obstruction) => panic!("no point: {obstruction}"),
///     Outcome::Unknown(limit) => panic!("gave up: {limit}"),
/// };
/// assert_eq!(&x * &x + &y * &y, (Poly::t() * Poly::t() + 1).into());
/// # Ok::<(), conica::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conic<R> {
    form: Form<R>,
    /// The sign of the determinant.
    determinant: Ordering,
    space: Space,
}

impl<R: ConicBase> Conic<R> {
    /// The affine conic ax² + bxy + cy² + dx + ey + f = 0, from \[a, b, c, d, e, f\].
    ///
    /// # Errors
    /// If a, b and c are all zero.
    pub fn affine(coefficients: [R; 6]) -> Result<Self, Error> {
        Self::in_standard_plane(ternary_form(coefficients), 2)
    }

    /// The projective conic ax² + bxy + cy² + dxz + eyz + fz² = 0, from \[a, b, c, d, e, f\].
    ///
    /// # Errors
    /// If all coefficients are zero.
    pub fn projective(coefficients: [R; 6]) -> Result<Self, Error> {
        Self::in_standard_plane(ternary_form(coefficients), 3)
    }

    /// The projective conic ax² + by² + cz² = 0, from \[a, b, c\].
    ///
    /// # Errors
    /// If all coefficients are zero.
    ///
    /// ```
    /// use conica::{Budget, Conic, Poly};
    ///
    /// let t = Poly::variable();
    /// let conic = Conic::diagonal([Poly::from(1), Poly::from(1), -(&t * &t + 1)])?;
    /// assert!(conic.contains(&conic.solve(&Budget::default()).solved().unwrap()));
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn diagonal(coefficients: [R; 3]) -> Result<Self, Error> {
        Self::in_standard_plane(Form::diagonal(&coefficients), 3)
    }

    /// The projective conic v·G·vᵀ = 0, where v = (x, y, z).
    ///
    /// # Errors
    /// If the matrix is zero or not symmetric.
    pub fn from_gram(gram: [[R; 3]; 3]) -> Result<Self, Error> {
        Self::in_standard_plane(Form::checked(gram.map(Vec::from).into())?, 3)
    }

    /// The conic `polynomial` = 0: affine in the variables 0 and 1, or projective if variable 2 occurs.
    ///
    /// # Errors
    /// If the degree is not 2, or the polynomial has more variables than that allows.
    pub fn from_polynomial(polynomial: &MultiPoly<R>) -> Result<Self, Error> {
        let count = polynomial.variable_count().max(2);
        Self::new(polynomial, Space::standard::<R>(count, count > 2 && polynomial.is_homogeneous()))
    }

    fn in_standard_plane(form: Form<R>, count: usize) -> Result<Self, Error> {
        let form = form.primitive();
        if form.gram[..count].iter().all(|row| is_zero_vector(&row[..count])) {
            return Err(Error::invalid("a conic has degree 2, but its quadratic terms are all zero"));
        }
        Ok(Self::of_form(form, Space::standard::<R>(count, count == 3)))
    }

    pub(crate) fn new(polynomial: &MultiPoly<R>, space: Space) -> Result<Self, Error> {
        check_shape(polynomial.degree(), &space)?;
        Ok(Self::of_form(Form::of_polynomial(polynomial, 3), space))
    }

    pub(crate) fn of_form(form: Form<R>, space: Space) -> Self {
        Self { determinant: kind::determinant_sign(&form), form, space }
    }

    /// The plane that the conic lies in.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// The Gram matrix of the homogeneous equation, scaled to coprime integral entries. The last coordinate
    /// of an affine equation is 1.
    pub fn gram(&self) -> &[Vec<R>] {
        &self.form.gram
    }

    /// The polynomial that vanishes on the conic, scaled to coprime integral coefficients.
    pub fn polynomial(&self) -> MultiPoly<R> {
        self.form.polynomial(self.space.variables.len()).primitive()
    }

    /// Whether the conic is a pair of lines.
    pub fn is_degenerate(&self) -> bool {
        self.determinant.is_eq()
    }

    /// The shape of the conic.
    pub fn kind(&self) -> Kind {
        if self.is_degenerate() {
            return degenerate::kind(&self.form, self.space.projective);
        }
        if self.space.projective {
            return Kind::Smooth;
        }
        kind::of_smooth_affine(&self.form, self.determinant)
    }

    /// Whether `point` lies on the conic.
    pub fn contains(&self, point: &Point<R>) -> bool {
        self.space.coordinates_of(point).is_ok_and(|v| self.form.value(v).is_zero())
    }

    /// Finds a small rational point by the lattice method, or the obstruction to one.
    ///
    /// For ax² + by² + cz² over Q, with abc squarefree, the point meets Holzer's bound x² ≤ |bc|,
    /// y² ≤ |ac|, z² ≤ |ab|.
    ///
    /// # Cost
    /// At most that of factoring the determinant, and often less.
    ///
    /// ```
    /// use conica::{Budget, Conic, Integer, Obstruction, Outcome, Place};
    ///
    /// let conic: Conic<Integer> = "x^2 + y^2 = 3".parse()?;
    /// let at_three = Obstruction::Local(Place::Prime(Integer::from(3)));
    /// assert_eq!(conic.solve(&Budget::default()), Outcome::None(at_three));
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn solve(&self, budget: &Budget) -> Outcome<Point<R>> {
        outcome(self.solve_with(|| zero(&self.form, budget), budget))
    }

    /// Finds a rational point by Legendre's descent, as in Hillgarter's thesis, and records each step.
    ///
    /// # Cost
    /// The coefficients of a diagonal equation are factored once. Over Q(t) the equations on the way have
    /// far longer numbers than the conic or the point.
    ///
    /// ```
    /// use conica::{Budget, Conic, Integer};
    ///
    /// let conic: Conic<Integer> = "13x^2 + 17y^2 = z^2".parse()?;
    /// let (outcome, trace) = conic.solve_by_descent(&Budget::default());
    /// assert!(conic.contains(&outcome.solved().unwrap()));
    /// println!("{trace}");
    /// # Ok::<(), conica::Error>(())
    /// ```
    #[doc(alias("Legendre", "LegendreHelp", "conic2"))]
    pub fn solve_by_descent(&self, budget: &Budget) -> (Outcome<Point<R>>, Trace<R>) {
        let mut trace = Trace { steps: Vec::new(), space: self.space.clone() };
        let zero = || descent::zero(&self.form, descent::MOST_BITS, &mut trace.steps, budget);
        let point = self.solve_with(zero, budget);
        (outcome(point), trace)
    }

    fn solve_with(&self, method: impl FnOnce() -> Attempt<Vec<R>>, budget: &Budget) -> Attempt<Point<R>> {
        let zero = if self.is_degenerate() {
            degenerate::zero(&self.form, self.space.projective, budget)?
        } else {
            method()?
        };
        ensure(
            !is_zero_vector(&zero) && self.form.value_within(&zero, budget)?.is_zero(),
            "the point is on the conic",
        )?;
        let mut point = self.visible(zero, budget)?;
        self.form.prefer_positive(&mut point.homogeneous);
        Ok(point)
    }

    /// The point of a zero, or a small one in its place if it is at infinity on an affine conic.
    fn visible(&self, zero: Vec<R>, budget: &Budget) -> Result<Point<R>, Limit> {
        match Point::of_vector_within(zero.clone(), self.space.projective, budget)? {
            Some(point) => Ok(point),
            None => self
                .smallest(zero, 1, budget)?
                .pop()
                .ok_or(Limit::Fault("a conic with a point has a finite one")),
        }
    }

    /// A point that the user gave, checked and written in the conic's own coordinates.
    pub(crate) fn accept(&self, point: &Point<R>, budget: &Budget) -> Result<Point<R>, Error> {
        if self.kind() == Kind::ConjugateParallelLines && self.contains(point) {
            return Err(Error::invalid("the point is at infinity"));
        }
        Ok(self.visible(self.zero_of(point, budget)?, budget)?)
    }

    fn zero_of(&self, point: &Point<R>, budget: &Budget) -> Result<Vec<R>, Error> {
        let v = self.space.coordinates_of(point)?;
        if self.form.value_within(v, budget)?.is_zero() {
            Ok(v.to_vec())
        } else {
            Err(Error::invalid("the point is not on the conic"))
        }
    }

    /// [`Conic::parametrize_within`] the default budget.
    ///
    /// # Errors
    /// As there.
    pub fn parametrize(&self, point: &Point<R>) -> Result<Parametrization<R>, Error> {
        self.parametrize_within(point, &Budget::default())
    }

    /// A proper parametrization with small coefficients, from any point of the conic.
    ///
    /// Its degree in t, or over Q its largest coefficient, is at most that of projection from the point
    /// onto a coordinate line. The point need not be the one that is missed. An affine conic with a rational point at
    /// infinity is projected from there instead, and no point is missed.
    ///
    /// # Errors
    /// If the conic is degenerate, the point is not on it, or the budget runs out.
    ///
    /// # Cost
    /// One extended gcd and a reduction like Euclid's algorithm; nothing is factored.
    pub fn parametrize_within(&self, point: &Point<R>, budget: &Budget) -> Result<Parametrization<R>, Error> {
        let zero = self.zero_of(point, budget)?;
        if self.is_degenerate() {
            return Err(Error::invalid("a pair of lines has no parametrization"));
        }
        Ok(self.parametrize_smooth(zero, budget)?)
    }

    /// [`Conic::parametrize_within`], once its conditions have been checked.
    pub(crate) fn parametrize_smooth(
        &self,
        zero: Vec<R>,
        budget: &Budget,
    ) -> Result<Parametrization<R>, Limit> {
        let at_infinity = if self.space.projective { None } else { plane_zero(&self.form, 0, 1, budget)? };
        let chart = match at_infinity {
            Some(zero) => {
                Chart::at(&self.form, zero.clone(), budget)?.or_projection(&self.form, &zero, budget)?
            }
            None => Chart::short(&self.form, zero, budget)?,
        };
        chart.into_parametrization(&self.form, &self.space, budget)
    }

    /// Up to `count` points of small height, smallest first, from any point of the conic.
    ///
    /// They are the smallest among several times as many values of the parameter, so a smaller point
    /// may exist. There are fewer only on conjugate lines.
    ///
    /// # Errors
    /// If the point is not on the conic, or the budget runs out.
    ///
    /// ```
    /// use conica::{Budget, Conic, Integer};
    ///
    /// let circle: Conic<Integer> = "x^2 + y^2 = 1".parse()?;
    /// let points = circle.points(&"(3/5, 4/5)".parse()?, 4, &Budget::default())?;
    /// assert!(points.contains(&"(0, -1)".parse()?));
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn points(&self, point: &Point<R>, count: usize, budget: &Budget) -> Result<Vec<Point<R>>, Error> {
        Ok(self.smallest(self.zero_of(point, budget)?, count, budget)?)
    }

    fn smallest(&self, zero: Vec<R>, count: usize, budget: &Budget) -> Result<Vec<Point<R>>, Limit> {
        let curves = if self.is_degenerate() {
            degenerate::curves(&self.form, budget)?
        } else {
            vec![Chart::reduced(&self.form, zero, budget)?.rows()]
        };
        let points = chart::small_points(&curves, self.space.projective, count, budget)?;
        for point in &points {
            budget.check()?;
            let value = self.form.value_within(&point.homogeneous, budget)?;
            ensure(value.is_zero(), "the listed points are on the conic")?;
        }
        Ok(points)
    }

    /// The coefficients (a, b, c) of each line ax + by + c in a degenerate conic; none for a smooth one.
    ///
    /// # Errors
    /// The limit that was reached.
    pub fn lines(&self, budget: &Budget) -> Result<Vec<[Surd<R>; 3]>, Limit> {
        if self.is_degenerate() { degenerate::lines(&self.form, budget) } else { Ok(Vec::new()) }
    }

    /// A point whose coordinates need one square root of a positive integer, for a conic with no
    /// rational point.
    ///
    /// Over Q there is one whenever the conic has a real point. Over Q(t) one is found when the conic
    /// is a constant conic in disguise, or when it meets an axis or the line at infinity in such points.
    ///
    /// # Errors
    /// The limit that was reached.
    ///
    /// ```
    /// use conica::{Budget, Conic, Integer};
    ///
    /// let conic: Conic<Integer> = "x^2 + y^2 = 3".parse()?;
    /// assert_eq!(conic.real_point(&Budget::default())?.unwrap()[0].to_string(), "sqrt(3)");
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn real_point(&self, budget: &Budget) -> Result<Option<Vec<Surd<R>>>, Limit> {
        self.real_point_in(&OpenSet::new(&[], &self.space), budget)
    }

    pub(crate) fn real_point_in(
        &self,
        open: &OpenSet<R>,
        budget: &Budget,
    ) -> Result<Option<Vec<Surd<R>>>, Limit> {
        real::point(&self.form, self.space.projective, open, budget)
    }
}

/// Refuses an equation of another degree than 2, or one that is not in a plane.
pub(crate) fn check_shape(degree: usize, space: &Space) -> Result<(), Error> {
    if degree != 2 {
        return Err(Error::invalid(format!("a conic has degree 2, but this equation has degree {degree}")));
    }
    if space.size() != 3 {
        let (count, names) = (space.variables.len(), space.variables.join(", "));
        return Err(Error::invalid(format!(
            "a conic has 2 variables, or 3 if it is homogeneous, but this equation has {count} ({names})"
        )));
    }
    Ok(())
}

/// Twice ax² + bxy + cy² + dxz + eyz + fz².
pub(crate) fn ternary_form<R: ConicBase>([a, b, c, d, e, f]: [R; 6]) -> Form<R> {
    Form {
        gram: vec![
            vec![a.scaled(2), b.clone(), d.clone()],
            vec![b, c.scaled(2), e.clone()],
            vec![d, e, f.scaled(2)],
        ],
    }
}

/// A small zero of a ternary form of nonzero determinant.
pub(crate) fn zero<R: ConicBase>(form: &Form<R>, budget: &Budget) -> Attempt<Vec<R>> {
    evident_zero(form, budget)?.map_or_else(|| R::lattice_zero(form, budget), Ok)
}

/// A zero with at most two nonzero coordinates, the last among them if possible.
pub(crate) fn evident_zero<R: ConicBase>(form: &Form<R>, budget: &Budget) -> Result<Option<Vec<R>>, Limit> {
    let size = form.size();
    if let Some(axis) = (0..size).rfind(|&i| form.gram[i][i].is_zero()) {
        return Ok(Some(unit_vector(size, axis)));
    }
    let mut planes = (1..size).rev().flat_map(|j| (0..j).map(move |i| (i, j)));
    planes.find_map(|(i, j)| plane_zero(form, i, j, budget).transpose()).transpose()
}

/// The smaller zero in the plane of two coordinates, if there is one.
fn plane_zero<R: ConicBase>(
    form: &Form<R>,
    i: usize,
    j: usize,
    budget: &Budget,
) -> Result<Option<Vec<R>>, Limit> {
    Ok(plane_zeros(form, i, j, budget)?.into_iter().min_by_key(|zero| bits(zero)))
}

/// The zeros in the plane of two coordinates, perhaps with repetitions.
pub(crate) fn plane_zeros<R: Coefficient>(
    form: &Form<R>,
    i: usize,
    j: usize,
    budget: &Budget,
) -> Result<Vec<Vec<R>>, Limit> {
    let Some(root) = form.discriminant_within(i, j, budget)?.exact_root(2, budget)? else {
        return Ok(Vec::new());
    };
    let (g, mut zeros) = (&form.gram, Vec::with_capacity(4));
    for r in [root.minus(&g[i][j]), -root - &g[i][j]] {
        // Each root is written in two ways, of which one may be 0/0.
        for (x, y) in [(r.clone(), g[i][i].clone()), (g[j][j].clone(), r)] {
            let mut zero = vec![R::zero(); form.size()];
            (zero[i], zero[j]) = (x, y);
            zeros.push(within::primitive(zero, budget)?);
        }
    }
    zeros.retain(|zero| !is_zero_vector(zero));
    Ok(zeros)
}
