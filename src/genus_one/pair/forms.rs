//! A pair of quadrics over Z, and its invariants.

use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::bezout;
use crate::genus_one::invariants::{Quartic, discriminant, of_quartic, pencil_determinant};
use crate::linear::form::Form;
use crate::linear::lll;
use crate::linear::sublattice::Congruence;
use crate::linear::wide::Wide;
use crate::linear::{Matrix, blend, dot, identity, multiply, primitive};
use crate::ring::Ring;
use crate::search::lattice::GoodPrimes;
use crate::search::lattice::octic::monomials;

/// A smooth intersection of two quadrics, on a sublattice of the coordinates it was given in.
#[derive(Clone)]
pub(crate) struct Pair {
    /// Twice a basis of the integral quadrics that vanish on the curve.
    pub forms: [Form<Integer>; 2],
    pub(super) basis: Matrix<Integer>,
}

/// The coefficients of the form as a polynomial.
pub(crate) fn coefficients(form: &Form<Integer>) -> Vec<Integer> {
    monomials().map(|(i, j)| form.gram[i][j].scaled(if i == j { 1 } else { 2 })).collect()
}

/// A basis of the vectors that meet the conditions.
pub(super) fn lattice(conditions: &[Congruence<Integer>]) -> Matrix<Integer> {
    let mut basis = identity(4);
    conditions.iter().for_each(|condition| condition.impose(&mut basis));
    basis
}

impl Pair {
    pub(crate) fn new(forms: &[Form<Integer>; 2], budget: &Budget) -> Result<Self, Limit> {
        let [first, second] = forms.each_ref().map(|form| primitive(coefficients(form)));
        let along = dot(&bezout(&first, budget)?, &second);
        let mut rows = vec![primitive(blend(&Integer::one(), &second, &-along, &first)), first];
        lll::reduce(&mut rows, &[Wide::of(&Integer::one()); 10], budget)?;
        let twice = |row: &Vec<Integer>| {
            let mut gram = vec![vec![Integer::zero(); 4]; 4];
            for ((i, j), c) in monomials().zip(row) {
                gram[i][j] += c;
                gram[j][i] += c;
            }
            Form { gram }
        };
        Ok(Self { forms: [twice(&rows[0]), twice(&rows[1])], basis: identity(4) })
    }

    pub(super) fn restrict(&self, basis: &Matrix<Integer>, budget: &Budget) -> Result<Self, Limit> {
        let forms = self.forms.each_ref().map(|form| form.restrict(basis));
        Ok(Self { basis: multiply(basis, &self.basis), ..Self::new(&forms, budget)? })
    }

    pub(super) fn quartic(&self, budget: &Budget) -> Result<Quartic<Integer>, Limit> {
        pencil_determinant(&self.forms, budget)
    }

    /// That of a Weierstrass model with the same c₄ and c₆.
    pub(super) fn discriminant(&self, budget: &Budget) -> Result<Integer, Limit> {
        Ok(discriminant(&of_quartic(&self.quartic(budget)?)).over(&Integer::from(1728 << 12)))
    }

    pub(crate) fn good_primes(&self, budget: &Budget) -> Result<GoodPrimes, Limit> {
        let [c4, c6] = of_quartic(&self.quartic(budget)?);
        Ok(GoodPrimes::new(&self.forms, &[c4.scaled(-27), c6.scaled(-54)], &self.discriminant(budget)?))
    }
}
