//! Constant conics in disguise, solved on their fibres with almost no factoring.
//!
//! All smooth fibres t = t₀ of such a conic are the same conic over Q in different coordinates. A
//! fibre is unimodular at every prime outside its own determinant, so it supplies the lattice there
//! for the first fibre. Only primes common to all the determinants are left to find.

use malachite::Integer;

use super::integer_lattice;
use crate::budget::Budget;
use crate::domain::Domain;
use crate::linear::form::Form;
use crate::linear::sublattice::{Congruence, Sublattice};
use crate::linear::{
    Matrix, adjugate, combine, multiply, primitive, primitive_matrix, scale, transpose, triple_product,
};
use crate::outcome::{Attempt, Failure, Obstruction};
use crate::poly::Poly;
use crate::ring::{Ring, content};

/// How many further fibres are asked for their primes.
const FIBRES: usize = 12;

/// 0, 1, −1, 2, −2, …
pub(crate) fn small_integers() -> impl Iterator<Item = Integer> {
    (1i64..).map(|k| Integer::from(if k % 2 == 0 { k / 2 } else { -(k / 2) }))
}

struct Fibre {
    at: Integer,
    form: Form<Integer>,
    determinant: Integer,
    basis: Matrix<Integer>,
}

/// The largest divisor of `n` made of primes that divide `support`.
fn part_within(n: &Integer, support: &Integer) -> Integer {
    let (mut rest, mut common) = (n.magnitude(), n.gcd(support));
    while !common.is_one() {
        rest = rest.remove(&common).1;
        common = rest.gcd(&common);
    }
    n.magnitude() / rest
}

/// Constants c with Σ cᵢ·basisᵢ a zero of `form`, which must be a multiple of a constant form in `basis`.
pub(crate) fn constant_zero(form: &Form<Poly>, basis: &Matrix<Poly>, budget: &Budget) -> Attempt<Vec<Poly>> {
    let scale_of_basis = content(basis.iter().flatten());
    let integral: Matrix<Poly> =
        basis.iter().map(|v| scale(v, &Poly::integer(scale_of_basis.coefficients().1))).collect();
    let mut fibres = small_integers().filter_map(|at| {
        let form = form.map(|x| x.integer_value(&at)).primitive();
        let basis: Matrix<_> =
            integral.iter().map(|v| v.iter().map(|x| x.integer_value(&at)).collect()).collect();
        let determinant = triple_product(&form.gram);
        (!determinant.is_zero() && !triple_product(&basis).is_zero()).then_some(Fibre {
            at,
            form,
            determinant,
            basis,
        })
    });
    let first = fibres.next().expect("only finitely many fibres are singular");
    let to_constants = primitive_matrix(adjugate(&first.basis));
    let (mut lattice, mut open) = (Sublattice::whole(), first.determinant.magnitude());
    for other in fibres.take(FIBRES) {
        budget.check()?;
        let shared = part_within(&open, &other.determinant);
        let good = open / &shared;
        if !good.is_one() {
            let there = primitive_matrix(multiply(&to_constants, &other.basis));
            let back = primitive_matrix(adjugate(&there));
            let modulus = part_within(&combine(&back[0], &there)[0], &good);
            let congruences =
                transpose(&there).into_iter().map(|linear| Congruence { linear, modulus: modulus.clone() });
            let divisor = part_within(&content(first.form.restrict(&back).entries()), &good);
            lattice.intersect(Sublattice { congruences: congruences.collect(), divisor });
        }
        open = shared;
        if open.is_one() {
            break;
        }
    }
    match integer_lattice::zero(&first.form, lattice, Some(&open), budget) {
        Ok(zero) => Ok(primitive(combine(&zero, &to_constants)).into_iter().map(Poly::integer).collect()),
        Err(Failure::None(Obstruction::Local(place))) => {
            Err(Obstruction::Fibre { at: first.at.into(), place }.into())
        }
        Err(failure) => Err(failure),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_takes_whole_prime_powers() {
        let parts = [1, 6, 20, 0].map(|support| part_within(&Integer::from(-8 * 9 * 7), &support.into()));
        assert_eq!(parts, [1, 72, 8, 504]);
    }
}
