//! Between polynomials of degree 2 and their Gram matrices.

use super::multi::{Coefficient, Monomial, MultiPoly};
use crate::error::Error;
use crate::linear::form::Form;

impl<R: Coefficient> Form<R> {
    /// The primitive form proportional to [`Form::twice`].
    pub(crate) fn of_polynomial(polynomial: &MultiPoly<R>, size: usize) -> Self {
        Self::twice(polynomial, size).primitive()
    }

    /// [`Form::twice`] a polynomial that the user gave as a quadratic form.
    pub(crate) fn of_homogeneous(polynomial: &MultiPoly<R>) -> Result<Self, Error> {
        if polynomial.degree() != 2 || !polynomial.is_homogeneous() {
            return Err(Error::invalid("a quadratic form is homogeneous of degree 2"));
        }
        Ok(Self::twice(polynomial, polynomial.variable_count()))
    }

    /// Twice a polynomial of degree at most 2, whose lower terms are made up with the last of `size` variables.
    pub(crate) fn twice(polynomial: &MultiPoly<R>, size: usize) -> Self {
        let mut gram = vec![vec![R::zero(); size]; size];
        for (monomial, coefficient) in polynomial.terms() {
            let mut variables = monomial.variables();
            let [i, j] = [(); 2].map(|()| variables.next().unwrap_or(size - 1));
            gram[i][j] = gram[i][j].plus(coefficient);
            gram[j][i] = gram[j][i].plus(coefficient);
        }
        Self { gram }
    }

    /// The form as a polynomial, with the last variable set to 1 if there are fewer `variables`.
    pub(crate) fn polynomial(&self, variables: usize) -> MultiPoly<R> {
        let pairs = (0..self.size()).flat_map(|i| (i..self.size()).map(move |j| (i, j)));
        MultiPoly::new(pairs.map(|(i, j)| {
            let pair = [i, j];
            let monomial = Monomial::of(&pair[..pair.partition_point(|&k| k < variables)]);
            (monomial, if i == j { self.gram[i][j].clone() } else { self.gram[i][j].scaled(2) })
        }))
    }
}
