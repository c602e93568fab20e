//! The steps in which conics over Z and over Q\[t\] are treated differently.

use malachite::Integer;

use super::polynomial_lattice::Certified;
use super::{fibres, integer_lattice};
use crate::budget::{Budget, Limit};
use crate::domain::{Domain, bezout};
use crate::field::fraction::{Fraction, clear_denominators};
use crate::linear::form::Form;
use crate::linear::sublattice::Sublattice;
use crate::linear::{Matrix, dot, within};
use crate::outcome::{Attempt, Failure};
use crate::poly::Poly;
use crate::ring::{Ring, content_within};

/// The part of [`Base`](crate::Base) that conics need.
pub trait ConicBase: Domain {
    /// A zero of a ternary form of nonzero determinant, from the lattice of its square roots.
    #[doc(hidden)]
    fn lattice_zero(form: &Form<Self>, budget: &Budget) -> Attempt<Vec<Self>>;

    /// A basis in which a ternary form is a multiple of a constant one, where the notion applies.
    #[doc(hidden)]
    fn constant_basis(form: &Form<Self>, budget: &Budget) -> Result<Option<Matrix<Self>>, Limit>;

    /// A solution of aX² + bY² = Z², if a and b are constants of Q(t), which the descent cannot reduce.
    /// `basis` gives the change of coordinates from this equation to `form`.
    #[doc(hidden)]
    fn end_of_descent(
        coefficients: [&Self; 2],
        form: &Form<Self>,
        basis: &dyn Fn() -> Result<Matrix<Self>, Limit>,
        budget: &Budget,
    ) -> Attempt<Option<Vec<Self>>>;

    /// A unit m that leaves `self`/m² short, where the denominator of `self` is mostly that of s².
    #[doc(hidden)]
    fn unit_root(&self, s: &Self, budget: &Budget) -> Result<Self, Limit>;

    /// A k that makes w − k·v small, for a nonzero v.
    #[doc(hidden)]
    fn nearest_multiple(w: &[Self], v: &[Self], budget: &Budget) -> Result<Self, Limit>;
}

impl ConicBase for Integer {
    fn lattice_zero(form: &Form<Self>, budget: &Budget) -> Attempt<Vec<Self>> {
        integer_lattice::zero(form, Sublattice::whole(), None, budget)
    }

    fn constant_basis(_: &Form<Self>, _: &Budget) -> Result<Option<Matrix<Self>>, Limit> {
        Ok(None)
    }

    fn end_of_descent(
        _: [&Self; 2],
        _: &Form<Self>,
        _: &dyn Fn() -> Result<Matrix<Self>, Limit>,
        _: &Budget,
    ) -> Attempt<Option<Vec<Self>>> {
        Ok(None)
    }

    fn unit_root(&self, _: &Self, _: &Budget) -> Result<Self, Limit> {
        Ok(Self::one())
    }

    fn nearest_multiple(w: &[Self], v: &[Self], _: &Budget) -> Result<Self, Limit> {
        Ok(dot(w, v).div_rem(&dot(v, v)).0)
    }
}

impl ConicBase for Poly {
    fn lattice_zero(form: &Form<Self>, budget: &Budget) -> Attempt<Vec<Self>> {
        Certified::new(form, budget)?.zero(budget)
    }

    fn constant_basis(form: &Form<Self>, budget: &Budget) -> Result<Option<Matrix<Self>>, Limit> {
        match Certified::new(form, budget) {
            Ok(certified) => certified.bases(budget).next().transpose(),
            Err(Failure::None(_)) => Ok(None),
            Err(Failure::Unknown(limit)) => Err(limit),
        }
    }

    /// The constants have swollen, and so have their evident zeros. A fibre of `form` gives a small one.
    fn end_of_descent(
        coefficients: [&Self; 2],
        form: &Form<Self>,
        basis: &dyn Fn() -> Result<Matrix<Self>, Limit>,
        budget: &Budget,
    ) -> Attempt<Option<Vec<Self>>> {
        if !coefficients.iter().all(|c| c.is_unit()) {
            return Ok(None);
        }
        let basis = within::primitive(basis()?.concat(), budget)?.chunks(3).map(<[_]>::to_vec).collect();
        fibres::constant_zero(form, &basis, budget).map(Some)
    }

    fn unit_root(&self, s: &Self, budget: &Budget) -> Result<Self, Limit> {
        let denominator = Self::integer(s.coefficients().1);
        let cleared = self.times_within(&denominator.squared(), budget)?;
        let (numerators, below) = cleared.coefficients();
        let content = Fraction::ratio_within(&content_within(numerators, budget)?, &below.into(), budget)?;
        Self::constant(&content).evident_root(budget)?.over_within(&denominator, budget)
    }

    /// Divides along the integer combination of coordinates with the least leading coefficient on v,
    /// which lowers the degree of w and brings in the fewest denominators; then rounds as over Z.
    fn nearest_multiple(w: &[Self], v: &[Self], budget: &Budget) -> Result<Self, Limit> {
        let degree = v.iter().filter_map(Poly::degree).max().unwrap_or(0);
        let leading: Vec<_> = v.iter().map(|x| x.coefficient(degree)).collect();
        let leading = within::primitive(clear_denominators(&leading).0, budget)?;
        let weights: Vec<Self> = bezout(&leading, budget)?.into_iter().map(Self::integer).collect();
        let quotient =
            within::dot(&weights, w, budget)?.div_rem_within(&within::dot(&weights, v, budget)?, budget)?.0;
        let rest = within::add_multiple(w, &-&quotient, v, budget)?;
        let flat =
            |v: &[Self]| v.iter().flat_map(|x| (0..=degree).map(|i| x.coefficient(i))).collect::<Vec<_>>();
        let (rest, v) = (flat(&rest), flat(v));
        // The step that keeps the content of the remainder.
        let Some(step) = content_within(&rest, budget)?
            .checked_div(&content_within(&v, budget)?)
            .filter(|step| !step.is_zero())
        else {
            return Ok(quotient);
        };
        let ratio =
            within::dot(&rest, &v, budget)?.over_within(&(within::dot(&v, &v, budget)? * &step), budget)?;
        Ok(quotient
            + Self::constant(&(step * Fraction::integer(ratio.numerator().div_rem(ratio.denominator()).0))))
    }
}
