//! Splitting hyperbolic planes off a form, and the isometries that this yields.

use super::base::QuadricBase;
use super::isotropy::{Parts, zero};
use crate::budget::{Budget, Limit};
use crate::conic::degenerate::non_square_witness;
use crate::domain::bezout;
use crate::field::fraction::Fraction;
use crate::linear::form::Form;
use crate::linear::subspace::{integral_kernel, kernel};
use crate::linear::{Matrix, identity, scale, transpose, within};
use crate::outcome::{Attempt, Failure, Obstruction, Outcome, outcome};
use crate::ring::Ring;

/// A form as an orthogonal sum of hyperbolic planes, a nonsingular rest and the radical.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Splitting<R> {
    /// For each plane, vectors e and f with Q(ae + bf) = ab.
    pub planes: Vec<[Vec<Fraction<R>>; 2]>,
    /// A basis of the rest.
    pub rest: Vec<Vec<Fraction<R>>>,
    /// A basis of the radical.
    pub radical: Vec<Vec<Fraction<R>>>,
    /// Why no further plane was split off: `Solved` if there is no rest, `None` if the rest has no
    /// zero, and `Unknown` if that is still open.
    pub end: Outcome<()>,
}

pub(super) fn fractions<R: Ring>(v: &[R]) -> Vec<Fraction<R>> {
    v.iter().cloned().map(Fraction::from).collect()
}

/// The splitting of `form`.
///
/// After a primitive zero e the rest is carried as the lattice e^⊥/e, whose determinant divides the
/// one before. So no new prime ever has to be found.
pub(super) fn split<R: QuadricBase>(
    form: &Form<Fraction<R>>,
    budget: &Budget,
) -> Result<Splitting<R>, Limit> {
    let parts = Parts::new(&form.integral(), budget)?;
    let mut rest: Matrix<Fraction<R>> =
        identity(parts.variables.len()).into_iter().map(|v| parts.embed(v)).collect();
    let (radical, mut lattice) = (parts.radical.iter().map(|v| fractions(v)).collect(), parts.regular);
    let mut planes = Vec::new();
    let mut split_one = |rest: &mut Matrix<Fraction<R>>| -> Attempt<()> {
        let zero = zero(&lattice, budget)?;
        let mut complement = identity(lattice.size());
        for linear in [lattice.polar_within(&zero, budget)?, bezout(&zero, budget)?] {
            complement = integral_kernel(complement, &linear, budget)?;
            R::shorten(&mut complement, budget)?;
        }
        let e = within::combine(&fractions(&zero), rest, budget)?;
        let f = hyperbolic_partner(form, &e, rest, budget)?;
        let (polar, mut projected) = (form.polar_within(&f, budget)?, Vec::new());
        for v in &complement {
            budget.check()?;
            let v = within::combine(&fractions(v), rest, budget)?;
            projected.push(within::blend(
                &Fraction::one(),
                &v,
                &within::dot(&polar, &v, budget)?.scaled(-2),
                &e,
                budget,
            )?);
        }
        (lattice, *rest) = (lattice.restrict_within(&complement, budget)?.primitive(), projected);
        planes.push([e, f]);
        Ok(())
    };
    let mut end = Ok(());
    while end.is_ok() && !rest.is_empty() {
        end = split_one(&mut rest);
    }
    Ok(Splitting { planes, rest, radical, end: outcome(end) })
}

/// A zero f in the nonsingular span of `basis` with Q(e + f) = 1, for a zero e in that span.
fn hyperbolic_partner<F: Ring>(
    form: &Form<F>,
    e: &[F],
    basis: &[Vec<F>],
    budget: &Budget,
) -> Result<Vec<F>, Limit> {
    let tangent = form.polar_within(e, budget)?;
    for v in basis {
        let pairing = within::dot(&tangent, v, budget)?;
        if !pairing.is_zero() {
            let v = within::divide(v, &pairing.scaled(2), budget)?;
            return within::blend(&F::one(), &v, &-form.value_within(&v, budget)?, e, budget);
        }
    }
    Err(Limit::Fault("a nonsingular form pairs a zero with some vector"))
}

impl<R: QuadricBase> Splitting<R> {
    /// Fails unless nothing but planes and the radical is left.
    pub(super) fn require_hyperbolic(self) -> Attempt<Self> {
        match self.end {
            Outcome::Solved(()) => Ok(self),
            Outcome::None(obstruction) => Err(Failure::None(obstruction)),
            Outcome::Unknown(limit) => Err(Failure::Unknown(limit)),
        }
    }

    /// The planes' vectors, then `rest`, then the radical.
    pub(super) fn basis_with(&self, rest: Matrix<Fraction<R>>) -> Matrix<Fraction<R>> {
        self.planes.iter().flatten().cloned().chain(rest).chain(self.radical.iter().cloned()).collect()
    }
}

/// The determinant of a nonsingular form, up to a square.
fn discriminant<R: QuadricBase>(form: &Form<Fraction<R>>, budget: &Budget) -> Result<R, Limit> {
    Ok(form
        .squares(|_| 0, budget)?
        .pop()
        .map_or_else(R::one, |last| last.minor.numerator().times(last.minor.denominator())))
}

/// Rows M with M·F·Mᵀ = G, for forms of one size.
///
/// By Witt's cancellation theorem it is enough to match the parts without zeros. Those are isometric
/// exactly when their difference is hyperbolic, and its isotropic half is then the graph of an isometry.
pub(super) fn isometry<R: QuadricBase>(
    f: &Form<Fraction<R>>,
    g: &Form<Fraction<R>>,
    budget: &Budget,
) -> Attempt<Matrix<Fraction<R>>> {
    let regular = |form: &Form<Fraction<R>>| Ok::<_, Limit>(form.select(&kernel(&form.gram, budget)?.0));
    let (regular_f, regular_g) = (regular(f)?, regular(g)?);
    if regular_f.size() != regular_g.size() {
        return Err(Obstruction::at_infinity::<R>().into());
    }
    let ratio = discriminant(&regular_f, budget)?.times_within(&discriminant(&regular_g, budget)?, budget)?;
    if ratio.sqrt().is_none() {
        return Err(non_square_witness(&ratio, budget)?.into());
    }
    let (left, right) = (split(f, budget)?, split(g, budget)?);
    if let Some(Outcome::Unknown(limit)) =
        [&left.end, &right.end].into_iter().find(|end| matches!(end, Outcome::Unknown(_)))
    {
        return Err(limit.clone().into());
    }
    let difference = f
        .restrict_within(&left.rest, budget)?
        .beside(&g.restrict_within(&right.rest, budget)?.map(|x| -x.clone()));
    let graph = split(&difference, budget)?.require_hyperbolic()?.planes;
    let (images, sources): (Matrix<_>, Matrix<_>) =
        graph.iter().map(|[e, _]| e.split_at(left.rest.len())).map(|(x, y)| (x.to_vec(), y.to_vec())).unzip();
    let (images, sources) =
        (within::multiply(&images, &left.rest, budget)?, within::multiply(&sources, &right.rest, budget)?);
    Ok(within::multiply(&inverse(&right.basis_with(sources), budget)?, &left.basis_with(images), budget)?)
}

/// The inverse of an invertible matrix, from the kernel of (Aᵀ | −I).
fn inverse<F: Ring>(matrix: &Matrix<F>, budget: &Budget) -> Result<Matrix<F>, Limit> {
    let size = matrix.len();
    let rows: Matrix<F> = transpose(matrix)
        .into_iter()
        .zip(identity::<F>(size))
        .map(|(row, unit)| [row, scale(&unit, &-F::one())].concat())
        .collect();
    let solutions = kernel(&rows, budget)?.1;
    let row = |(i, v): (usize, &Vec<F>)| within::divide(&v[..size], &v[size + i], budget);
    solutions.iter().enumerate().map(row).collect()
}
