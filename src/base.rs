//! The few steps in which the solvers over Z and over Q\[t\] differ.

use itertools::iproduct;
use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::conic::polynomial_lattice::Certified;
use crate::conic::two_squares::two_squares_of_squarefree;
use crate::conic::{fibres, integer_lattice};
use crate::domain::{Domain, Factored, bezout};
use crate::elliptic::EllipticCurve;
use crate::field::fraction::{Fraction, clear_denominators};
use crate::field::surd::evident_root;
use crate::linear::form::Form;
use crate::linear::lll::{self, Wide};
use crate::linear::sublattice::Sublattice;
use crate::linear::{Matrix, blend, dot, primitive};
use crate::outcome::{Attempt, Failure};
use crate::poly::Poly;
use crate::quadric::{integer_zero, polynomial_zero};
use crate::ring::{Ring, content};

/// A domain whose equations conica solves: [`Integer`] for the field Q and [`Poly`] for Q(t).
pub trait Base: Domain {
    /// A zero of a ternary form of nonzero determinant, from the lattice of its square roots.
    #[doc(hidden)]
    fn lattice_zero(form: &Form<Self>, budget: &Budget) -> Attempt<Vec<Self>>;

    /// A zero of a nonsingular form in four or more variables.
    #[doc(hidden)]
    fn quadric_zero(form: &Form<Self>, budget: &Budget) -> Attempt<Vec<Self>>;

    /// The best standard model of a curve: minimal over Q, short over Q(t).
    #[doc(hidden)]
    fn standard_model(curve: &EllipticCurve<Self>, budget: &Budget) -> Result<EllipticCurve<Self>, Limit>;

    /// Replaces independent vectors by shorter ones with the same integral span.
    #[doc(hidden)]
    fn shorten(basis: &mut Matrix<Self>, budget: &Budget) -> Result<(), Limit>;

    /// A basis in which a ternary form is a multiple of a constant one, where the notion applies.
    #[doc(hidden)]
    fn constant_basis(form: &Form<Self>, budget: &Budget) -> Result<Option<Matrix<Self>>, Limit>;

    /// A solution of ax² + by² = z², if the descent can take this equation no further. `basis` gives
    /// the change of coordinates from it to `form`.
    #[doc(hidden)]
    fn end_of_descent(
        coefficients: &[Factored<Self>; 2],
        form: &Form<Self>,
        basis: &dyn Fn() -> Matrix<Self>,
        budget: &Budget,
    ) -> Attempt<Option<Vec<Self>>>;

    /// A k that makes w − k·v small, for a nonzero v.
    #[doc(hidden)]
    fn nearest_multiple(w: &[Self], v: &[Self], budget: &Budget) -> Result<Self, Limit>;

    /// A large s, found without factoring, such that the nonzero `self`/s² is integral.
    #[doc(hidden)]
    fn evident_root(&self, budget: &Budget) -> Result<Self, Limit>;
}

impl Base for Integer {
    fn lattice_zero(form: &Form<Self>, budget: &Budget) -> Attempt<Vec<Self>> {
        integer_lattice::zero(form, Sublattice::whole(), None, budget)
    }

    fn quadric_zero(form: &Form<Self>, budget: &Budget) -> Attempt<Vec<Self>> {
        integer_zero::zero(form, budget)
    }

    fn standard_model(curve: &EllipticCurve<Self>, budget: &Budget) -> Result<EllipticCurve<Self>, Limit> {
        curve.minimal_model(budget)
    }

    fn shorten(basis: &mut Matrix<Self>, budget: &Budget) -> Result<(), Limit> {
        let weights = vec![Wide::of(&Self::one()); basis.first().map_or(0, Vec::len)];
        lll::reduce(basis, &weights, budget)
    }

    fn constant_basis(_: &Form<Self>, _: &Budget) -> Result<Option<Matrix<Self>>, Limit> {
        Ok(None)
    }

    fn end_of_descent(
        [a, b]: &[Factored<Self>; 2],
        _: &Form<Self>,
        _: &dyn Fn() -> Matrix<Self>,
        budget: &Budget,
    ) -> Attempt<Option<Vec<Self>>> {
        if a.expand() != b.expand() {
            return Ok(None);
        }
        Ok(two_squares_of_squarefree(a, budget)?.map(|(x, y)| vec![x, y, a.expand()]))
    }

    fn nearest_multiple(w: &[Self], v: &[Self], _: &Budget) -> Result<Self, Limit> {
        Ok(dot(w, v).div_rem(&dot(v, v)).0)
    }

    fn evident_root(&self, _: &Budget) -> Result<Self, Limit> {
        Ok(evident_root(self))
    }
}

impl Base for Poly {
    fn lattice_zero(form: &Form<Self>, budget: &Budget) -> Attempt<Vec<Self>> {
        Certified::new(form, budget)?.zero(budget)
    }

    fn quadric_zero(form: &Form<Self>, budget: &Budget) -> Attempt<Vec<Self>> {
        polynomial_zero::zero(form, budget)
    }

    fn standard_model(curve: &EllipticCurve<Self>, budget: &Budget) -> Result<EllipticCurve<Self>, Limit> {
        curve.short_model(budget)
    }

    /// Subtracts multiples of one vector from another for as long as that lowers a degree.
    fn shorten(basis: &mut Matrix<Self>, budget: &Budget) -> Result<(), Limit> {
        let (degree, mut changed) = (|v: &[Self]| v.iter().map(Poly::degree).max(), true);
        while std::mem::take(&mut changed) {
            for (i, j) in iproduct!(0..basis.len(), 0..basis.len()).filter(|(i, j)| i != j) {
                budget.check()?;
                let k = Self::nearest_multiple(&basis[i], &basis[j], budget)?;
                let shorter = blend(&Self::one(), &basis[i], &-k, &basis[j]);
                changed |= degree(&shorter) < degree(&basis[i]);
                let best = if degree(&shorter) < degree(&basis[i]) { shorter } else { basis[i].clone() };
                basis[i] = primitive(best);
            }
        }
        Ok(())
    }

    fn constant_basis(form: &Form<Self>, budget: &Budget) -> Result<Option<Matrix<Self>>, Limit> {
        match Certified::new(form, budget) {
            Ok(certified) => certified.short_vectors(0, budget).map(Some),
            Err(Failure::None(_)) => Ok(None),
            Err(Failure::Unknown(limit)) => Err(limit),
        }
    }

    fn end_of_descent(
        coefficients: &[Factored<Self>; 2],
        form: &Form<Self>,
        basis: &dyn Fn() -> Matrix<Self>,
        budget: &Budget,
    ) -> Attempt<Option<Vec<Self>>> {
        let is_constant = coefficients.iter().all(|c| c.primes.is_empty());
        is_constant.then(|| fibres::constant_zero(form, &basis(), budget)).transpose()
    }

    /// Divides along the integer combination of coordinates with the least leading coefficient on v,
    /// which lowers the degree of w and brings in the fewest denominators; then rounds as over Z.
    fn nearest_multiple(w: &[Self], v: &[Self], budget: &Budget) -> Result<Self, Limit> {
        let degree = v.iter().filter_map(Poly::degree).max().unwrap_or(0);
        let leading: Vec<_> = v.iter().map(|x| x.coefficient(degree)).collect();
        let leading = primitive(clear_denominators(&leading).0);
        let weights: Vec<Self> = bezout(&leading, budget)?.into_iter().map(Self::integer).collect();
        let quotient = dot(&weights, w).div_rem(&dot(&weights, v)).0;
        let rest: Vec<Self> = w.iter().zip(v).map(|(w, v)| w.minus(&quotient.times(v))).collect();
        let flat =
            |v: &[Self]| v.iter().flat_map(|x| (0..=degree).map(|i| x.coefficient(i))).collect::<Vec<_>>();
        let (rest, v) = (flat(&rest), flat(v));
        // The step that keeps the content of the remainder.
        let Some(step) = content(&rest).checked_div(&content(&v)).filter(|step| !step.is_zero()) else {
            return Ok(quotient);
        };
        let ratio = dot(&rest, &v).over(&(dot(&v, &v) * &step));
        Ok(quotient
            + Self::constant(&(step * Fraction::integer(ratio.numerator().div_rem(ratio.denominator()).0))))
    }

    fn evident_root(&self, budget: &Budget) -> Result<Self, Limit> {
        let content = self.split_content().0;
        let constant = evident_root(&content.numerator().times(content.denominator()));
        let start = Self::constant(&Fraction::ratio(&constant, content.denominator()));
        Ok(self
            .squarefree_decomposition(budget)?
            .iter()
            .fold(start, |root, (part, exponent)| root * part.power(exponent / 2)))
    }
}
