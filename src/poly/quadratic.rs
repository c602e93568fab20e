//! Between polynomials of degree 2 and their Gram matrices.

use super::multi::{Monomial, Multi};
use crate::domain::Domain;
use crate::linear::form::Form;

impl<R: Domain> Form<R> {
    /// The primitive form proportional to [`Form::twice`].
    pub(crate) fn of_polynomial(polynomial: &Multi<R>, size: usize) -> Self {
        Self::twice(polynomial, size).primitive()
    }

    /// Twice a polynomial of degree at most 2, whose lower terms are made up with the last of `size` variables.
    pub(crate) fn twice(polynomial: &Multi<R>, size: usize) -> Self {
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
    pub(crate) fn polynomial(&self, variables: usize) -> Multi<R> {
        let pairs = (0..self.size()).flat_map(|i| (i..self.size()).map(move |j| (i, j)));
        Multi::new(pairs.map(|(i, j)| {
            let pair = [i, j];
            let monomial = Monomial::of(&pair[..pair.partition_point(|&k| k < variables)]);
            (monomial, if i == j { self.gram[i][j].clone() } else { self.gram[i][j].scaled(2) })
        }))
    }
}
