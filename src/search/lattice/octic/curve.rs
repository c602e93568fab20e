//! A double cover of two quadrics, as a curve of degree 8 in P⁷.

use itertools::iproduct;
use malachite::Integer;

use crate::linear::Matrix;
use crate::linear::form::Form;

/// The ten monomials of a quadric in four variables.
pub(crate) fn monomials() -> impl Iterator<Item = (usize, usize)> + Clone {
    iproduct!(0..4, 0..4).filter(|(i, j)| i <= j)
}

/// The points (u, v) with u on the `pair` and `twist`·vᵢvⱼ = qᵢⱼ(u).
pub(crate) struct Octic {
    pub pair: [Form<Integer>; 2],
    /// The coefficients of each qᵢⱼ. Rows and columns go by [`monomials`].
    pub products: Matrix<Integer>,
    pub twist: Integer,
}
