//! Quadratic forms over Q and Q(t), after Hillgarter's chapter 4.

use itertools::Itertools;
use malachite::Integer;

use super::base::QuadricBase;
use super::integer_zero::hasse_invariant;
use super::isotropy::{Parts, point};
use super::witt::{Splitting, fractions, isometry, split};
use crate::budget::{Budget, Limit, ensure};
use crate::domain::Domain;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::integer::symbol::Place;
use crate::linear::form::Form;
use crate::linear::majorant::Majorant;
use crate::linear::subspace::{kernel, lift};
use crate::linear::{Matrix, combine, identity, transpose, within};
use crate::outcome::{Attempt, Failure, Obstruction, Outcome, outcome};
use crate::poly::multi::MultiPoly;
use crate::ring::{Ring, content};
use crate::word::Dice;

/// A quadratic form Q(v) = v·G·vᵀ over Q or Q(t), possibly singular.
///
/// It parses from a homogeneous polynomial, or from its Gram matrix G as `[[1, 0], [0, 2]]` or
/// `[1, 0; 0, 2]`. Vectors are rows, and so are the vectors of a basis.
///
/// ```
/// use conica::{Budget, Fraction, Integer, QuadraticForm, Ring};
///
/// let form: QuadraticForm<Integer> = "x^2 + xy + y^2".parse()?;
/// assert_eq!(form.determinant(&Budget::default())?.to_string(), "3/4");
/// let v = form.represent(&Fraction::integer(91), &Budget::default()).solved().unwrap();
/// assert_eq!(form.value(&v), Some(Fraction::integer(91)));
/// # Ok::<(), conica::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QuadraticForm<R>(Form<Fraction<R>>);

type Vector<R> = Vec<Fraction<R>>;

impl<R: QuadricBase> QuadraticForm<R> {
    /// The form with this Gram matrix.
    ///
    /// # Errors
    /// If the matrix is empty, not square or not symmetric.
    pub fn new(gram: Vec<Vec<Fraction<R>>>) -> Result<Self, Error> {
        Form::checked(gram).map(Self)
    }

    /// [`QuadraticForm::new`] from any rows, of fractions or of integral entries.
    ///
    /// # Errors
    /// If the matrix is empty, not square or not symmetric.
    pub fn from_gram(
        gram: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Fraction<R>>>>,
    ) -> Result<Self, Error> {
        Self::new(gram.into_iter().map(|row| row.into_iter().map(Into::into).collect()).collect())
    }

    /// The form Σ aᵢ·xᵢ².
    ///
    /// # Errors
    /// If there are no coefficients.
    pub fn diagonal(coefficients: impl IntoIterator<Item = impl Into<Fraction<R>>>) -> Result<Self, Error> {
        Self::new(Form::diagonal(&coefficients.into_iter().map(Into::into).collect_vec()).gram)
    }

    /// The form that a polynomial is, in the variables up to the last that occurs.
    ///
    /// # Errors
    /// If the polynomial is not homogeneous of degree 2.
    pub fn from_polynomial(polynomial: &MultiPoly<R>) -> Result<Self, Error> {
        Ok(Self(Form::of_homogeneous(polynomial)?.map(|entry| Fraction::ratio(entry, &R::integer(2)))))
    }

    /// The Gram matrix.
    pub fn gram(&self) -> &[Vec<Fraction<R>>] {
        &self.0.gram
    }

    /// A multiple of the form, as a polynomial.
    pub(crate) fn polynomial(&self) -> MultiPoly<R> {
        self.0.integral().polynomial(self.0.size())
    }

    /// Q(v), if `v` has the right length.
    pub fn value(&self, v: &[Fraction<R>]) -> Option<Fraction<R>> {
        (v.len() == self.0.size()).then(|| self.0.value(v))
    }

    /// The determinant of the Gram matrix.
    ///
    /// # Errors
    /// The limit that was reached.
    pub fn determinant(&self, budget: &Budget) -> Result<Fraction<R>, Limit> {
        self.0.determinant(budget)
    }

    /// A basis of the vectors that are orthogonal to everything.
    ///
    /// # Errors
    /// The limit that was reached.
    pub fn radical(&self, budget: &Budget) -> Result<Vec<Vector<R>>, Limit> {
        Ok(Parts::new(&self.0.integral(), budget)?.radical.iter().map(|v| fractions(v)).collect())
    }

    /// The diagonal of M·G·Mᵀ, and the rows of an invertible integral M that makes it diagonal.
    ///
    /// # Errors
    /// The limit that was reached.
    pub fn diagonalize(&self, budget: &Budget) -> Result<(Vector<R>, Vec<Vector<R>>), Limit> {
        let frame = self.0.integral().orthogonalize(identity(self.0.size()), budget)?;
        let basis = frame.iter().map(|(v, _)| fractions(v)).collect_vec();
        let (diagonal, size) = (self.0.restrict_within(&basis, budget)?, self.0.size());
        let values = (0..size).map(|i| diagonal.gram[i][i].clone()).collect_vec();
        ensure(diagonal == Form::diagonal(&values), "the basis diagonalises the form")?;
        Ok((values, basis))
    }

    /// A nonzero vector v with Q(v) = `value`. For 0 that is a zero of the form.
    ///
    /// This is a point on a quadric, with the cost and the limits of [`Quadric::solve`](crate::Quadric::solve).
    pub fn represent(&self, value: &Fraction<R>, budget: &Budget) -> Outcome<Vector<R>> {
        let form =
            if value.is_zero() { self.0.clone() } else { self.0.beside(&Form::diagonal(&[-value.clone()])) };
        outcome(point(&form.integral(), value.is_zero(), budget).map(|point| point.coordinates()))
    }

    /// A zero none of whose coordinates is 0 (Hillgarter, Theorem 19).
    pub fn nowhere_zero(&self, budget: &Budget) -> Outcome<Vector<R>> {
        outcome(nowhere_zero(&self.0.integral(), budget).map(|zero| fractions(&zero)))
    }

    /// Splits off as many hyperbolic planes as can be found (Theorem 18).
    ///
    /// # Errors
    /// The limit, if it was reached before any splitting began or left no time to check it.
    ///
    /// ```
    /// use conica::{Budget, Integer, QuadraticForm};
    ///
    /// let form: QuadraticForm<Integer> = "a^2 + b^2 + c^2 - 2d^2 - 3e^2".parse()?;
    /// let splitting = form.split(&Budget::default())?;
    /// assert_eq!((splitting.planes.len(), splitting.rest.len()), (2, 1));
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn split(&self, budget: &Budget) -> Result<Splitting<R>, Limit> {
        let splitting = split(&self.0, budget)?;
        // What was split off before the budget ended is kept, if it can be checked soon.
        let budget = &budget.with_grace();
        let rest = self.0.restrict_within(&splitting.rest, budget)?;
        let expected = Form::splitting(splitting.planes.len(), &rest, splitting.radical.len());
        ensure(
            self.0.restrict_within(&splitting.basis_with(splitting.rest.clone()), budget)? == expected,
            "the basis splits the form",
        )?;
        Ok(splitting)
    }

    /// An invertible M with M·G·Mᵀ equal to the Gram matrix of `other`, or a place at which the two
    /// forms are not equivalent.
    ///
    /// The decision is complete over Q, and for binary forms over Q(t) (Theorem 22).
    ///
    /// # Errors
    /// If the forms have different numbers of variables.
    pub fn equivalence(&self, other: &Self, budget: &Budget) -> Result<Outcome<Vec<Vector<R>>>, Error> {
        if self.0.size() != other.0.size() {
            return Err(Error::invalid("the two forms have different numbers of variables"));
        }
        let checked = |matrix: Matrix<Fraction<R>>| {
            ensure(
                self.0.restrict_within(&matrix, budget)? == other.0 && kernel(&matrix, budget)?.1.is_empty(),
                "the matrix is an invertible isometry",
            )?;
            Ok(matrix)
        };
        Ok(outcome(isometry(&self.0, &other.0, budget).and_then(checked)))
    }
}

impl<R: QuadricBase> Form<Fraction<R>> {
    /// The orthogonal sum of some planes xy, `rest`, and a radical of some dimension.
    pub(crate) fn splitting(planes: usize, rest: &Self, radical: usize) -> Self {
        let half = Fraction::ratio(&R::one(), &R::integer(2));
        let plane = Form { gram: vec![vec![Fraction::zero(), half.clone()], vec![half, Fraction::zero()]] };
        let planes = (0..planes).fold(Form { gram: Vec::new() }, |sum, _| sum.beside(&plane));
        planes.beside(rest).beside(&Form::diagonal(&vec![Fraction::zero(); radical]))
    }
}

impl QuadraticForm<Integer> {
    /// The nonsingular part times a square that makes it integral.
    fn majorant(&self, budget: &Budget) -> Result<Majorant, Limit> {
        let scale = Fraction::from(content(self.0.entries()).denominator().squared());
        let form = self.0.map(|entry| entry.times(&scale).numerator().clone());
        Majorant::new(&form.select(&Parts::new(&form, budget)?.variables), budget)
    }

    /// The numbers of positive and of negative squares.
    ///
    /// # Errors
    /// The limit that was reached.
    pub fn signature(&self, budget: &Budget) -> Result<(usize, usize), Limit> {
        Ok(self.majorant(budget)?.signature())
    }

    /// The places where the Hasse invariant of the nonsingular part is −1, in order.
    ///
    /// The invariant of a₁x₁² + … + aₙxₙ² is the product of the Hilbert symbols (aᵢ, aⱼ) for i < j.
    ///
    /// # Errors
    /// The limit that was reached.
    ///
    /// # Cost
    /// That of factoring the determinant.
    pub fn hasse_invariants(&self, budget: &Budget) -> Result<Vec<Place>, Limit> {
        let majorant = self.majorant(budget)?;
        let Some(last) = majorant.squares.last() else { return Ok(Vec::new()) };
        let hints = budget
            .clone()
            .with_factors(self.0.entries().flat_map(|x| [x.numerator(), x.denominator()]).cloned());
        let primes = last.minor.scaled(2).factor(&hints)?.primes.into_iter().map(|(p, _)| Place::Prime(p));
        Ok([Place::Real]
            .into_iter()
            .chain(primes)
            .filter(|place| hasse_invariant(&majorant, place) == -1)
            .collect())
    }
}

/// From rank 3 on, one smooth zero makes the zeros dense, and they are reached along chords. Otherwise
/// they fill one or two linear spaces.
fn nowhere_zero<R: QuadricBase>(form: &Form<R>, budget: &Budget) -> Attempt<Vec<R>> {
    let parts = Parts::new(form, budget)?;
    let is_full = |v: &Vec<R>| !v.iter().any(R::is_zero);
    let (spaces, centre) = match parts.smooth_zero(budget) {
        Ok(zero) if is_full(&zero) => return Ok(zero),
        Ok(zero) if parts.variables.len() >= 3 => (vec![identity(form.size())], Some(zero)),
        Ok(zero) => {
            let others = identity(form.size()).into_iter().map(|w| form.second_intersection(&zero, &w));
            (others.chain([zero.clone()]).map(|v| [parts.radical.clone(), vec![v]].concat()).collect(), None)
        }
        Err(Failure::None(_)) if !parts.radical.is_empty() => (vec![parts.radical], None),
        Err(failure) => return Err(failure),
    };
    let covers =
        |space: &Matrix<R>| transpose(space).iter().all(|column| column.iter().any(|x| !x.is_zero()));
    let space = spaces.into_iter().find(covers).ok_or(Obstruction::VanishingCoordinate)?;
    let mut dice = Dice::default();
    for count in 0.. {
        budget.check()?;
        let weights = space
            .iter()
            .map(|_| (1 + dice.below(1 + count / 4) as i64) * [1, -1][dice.below(2) as usize])
            .collect_vec();
        let v = combine(&lift(&weights), &space);
        let zero = within::primitive(
            centre.as_ref().map_or_else(|| v.clone(), |centre| form.second_intersection(centre, &v)),
            budget,
        )?;
        if is_full(&zero) {
            ensure(form.value_within(&zero, budget)?.is_zero(), "the vector is a zero of the form")?;
            return Ok(zero);
        }
    }
    unreachable!("the count does not end")
}
