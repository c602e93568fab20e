//! The steps in which forms over Z and over Q\[t\] are treated differently. Each domain has its own file.

use crate::budget::{Budget, Limit};
use crate::conic::base::ConicBase;
use crate::linear::Matrix;
use crate::linear::form::Form;
use crate::outcome::Attempt;

/// The part of [`Base`](crate::Base) that quadrics and quadratic forms need.
pub trait QuadricBase: ConicBase {
    /// A zero of a nonsingular form in four or more variables.
    #[doc(hidden)]
    fn quadric_zero(form: &Form<Self>, budget: &Budget) -> Attempt<Vec<Self>>;

    /// A basis in which a nonsingular form is a multiple of a small one, found with no hard factoring.
    #[doc(hidden)]
    fn small_basis(form: &Form<Self>, budget: &Budget) -> Result<Matrix<Self>, Limit>;

    /// Replaces independent vectors by shorter ones with the same integral span.
    #[doc(hidden)]
    fn shorten(basis: &mut Matrix<Self>, budget: &Budget) -> Result<(), Limit>;
}
