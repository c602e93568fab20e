//! Quadratic and quartic forms modulo a pair of quadrics. A quadratic form is here the list of its coefficients.

use itertools::{Itertools, iproduct};
use malachite::Integer;

use super::forms::{Pair, coefficients};
use crate::budget::{Budget, Limit};
use crate::domain::bezout;
use crate::linear::subspace::kernel;
use crate::linear::{Matrix, blend, dot, identity, multiply, primitive, primitive_matrix, transpose};
use crate::ring::Ring;
use crate::search::lattice::octic::monomials;

/// The product of two linear forms.
pub(crate) fn product(x: &[Integer], y: &[Integer]) -> Vec<Integer> {
    monomials().map(|(i, j)| if i == j { &x[i] * &y[i] } else { &x[i] * &y[j] + &x[j] * &y[i] }).collect()
}

/// Each monomial in x·`matrix`, as a quadratic form in x.
pub(super) fn symmetric_square(matrix: &[Vec<Integer>]) -> Matrix<Integer> {
    let columns = transpose(matrix);
    monomials().map(|(i, j)| product(&columns[i], &columns[j])).collect()
}

impl Pair {
    /// Quadratic forms in the given coordinates, on this pair's own and without their common content on the curve.
    pub(crate) fn receive(
        &self,
        quadrics: &[Vec<Integer>],
        budget: &Budget,
    ) -> Result<Matrix<Integer>, Limit> {
        self.without_content(multiply(quadrics, &symmetric_square(&self.basis)), budget)
    }

    /// The content of forms on the curve is that of their projections along the pencil.
    pub(super) fn without_content(
        &self,
        mut quadrics: Matrix<Integer>,
        budget: &Budget,
    ) -> Result<Matrix<Integer>, Limit> {
        quadrics.extend(self.forms.iter().map(|form| primitive(coefficients(form))));
        for _ in 0..2 {
            let member = quadrics.remove(quadrics.len() - 1);
            let dual = bezout(&member, budget)?;
            quadrics.iter_mut().for_each(|q| *q = blend(&Integer::one(), q, &-dot(&dual, q), &member));
        }
        Ok(primitive_matrix(quadrics))
    }
}

/// The quartic forms on a pair of quadrics, which have dimension 16.
pub(crate) struct QuarticResidues {
    /// The number of the product of two quadratic monomials.
    places: Vec<usize>,
    /// The linear forms in the 35 coefficients that vanish on the multiples of the pair.
    coordinates: Matrix<Integer>,
}

impl QuarticResidues {
    pub(crate) fn new(pair: &Pair, budget: &Budget) -> Result<Self, Limit> {
        let quartics = (0..4).combinations_with_replacement(4).collect_vec();
        let place = |((i, j), (k, l))| {
            let mut variables = [i, j, k, l];
            variables.sort_unstable();
            quartics.partition_point(|other| other[..] < variables[..])
        };
        let mut residues = Self {
            places: iproduct!(monomials(), monomials()).map(place).collect(),
            coordinates: Vec::new(),
        };
        let (pencil, units) = (pair.forms.each_ref().map(coefficients), identity(10));
        let multiples =
            iproduct!(&units, &pencil).map(|(monomial, member)| residues.expand(monomial, member));
        residues.coordinates = kernel(&multiples.collect_vec(), budget)?.1;
        Ok(residues)
    }

    fn expand(&self, f: &[Integer], g: &[Integer]) -> Vec<Integer> {
        let mut quartic = vec![Integer::zero(); 35];
        iproduct!(f, g).zip(&self.places).for_each(|((x, y), &place)| quartic[place] += x * y);
        quartic
    }

    /// The coordinates of a product of two quadratic forms.
    pub(crate) fn product(&self, f: &[Integer], g: &[Integer]) -> Vec<Integer> {
        let quartic = self.expand(f, g);
        self.coordinates.iter().map(|coordinate| dot(coordinate, &quartic)).collect()
    }
}
