//! The lattice method over Q\[t\], with degree in place of size (van Hoeij and Cremona).

use itertools::Itertools;

use super::local::unimodular_sublattice;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::prime::Fp;
use crate::linear::form::{Form, Square, denominators};
use crate::linear::kernel::relations;
use crate::linear::sublattice::{Congruence, Sublattice};
use crate::linear::{Matrix, primitive_matrix};
use crate::outcome::{Attempt, Obstruction};
use crate::poly::Poly;
use crate::poly::modular::Fpt;
use crate::ring::Ring;

fn degree(x: &Poly) -> i64 {
    x.degree().map_or(i64::MIN / 4, |degree| degree as i64)
}

/// One zero of a ternary form, or three vectors on which it is a multiple of a constant form.
///
/// The form is divisible by some N on the lattice of its square roots. There it vanishes on vectors
/// so short that its degree stays below that of N. If there is none, those that allow the degree of N
/// make a space of dimension 3 over Q, on which the form is N times a constant one.
pub(super) fn short_vectors(form: &Form<Poly>, budget: &Budget) -> Attempt<Matrix<Poly>> {
    let squares = form.squares(|x| -degree(x), budget)?;
    let weights = denominators(&squares);
    let mut lattice = Sublattice::whole();
    for (prime, _) in squares[2].minor.factor(budget)?.primes {
        lattice.intersect(
            unimodular_sublattice(form, &prime, true, budget)?.ok_or_else(|| Obstruction::at(&prime))?,
        );
    }
    let divisor = &lattice.divisor;
    for (allowed, wanted) in [(degree(divisor) - 1, 1), (degree(divisor), 3)] {
        let bounds = weights.iter().map(|weight| (allowed + degree(weight)).div_euclid(2)).collect_vec();
        let system = System::new(&lattice.congruences, &squares, bounds);
        let accept = |relations: Matrix<_>| {
            let coordinate =
                |relation: &Vec<_>, i| Poly::from_coefficients(relation.iter().skip(i).step_by(3).cloned());
            let basis = relations
                .iter()
                .map(|relation| (0..3).map(|i| coordinate(relation, i)).collect())
                .collect_vec();
            let fits = |x: &Poly| degree(x) <= allowed && x.checked_div(divisor).is_some();
            let is_short = form.restrict(&basis).entries().all(fits);
            (is_short && (wanted == 1 || !crate::linear::triple_product(&basis).is_zero())).then_some(basis)
        };
        if let Some(basis) = relations(wanted, |field| system.columns(field), accept, budget)? {
            return Ok(primitive_matrix(basis));
        }
    }
    Err(Limit::Unverified.into())
}

/// Linear conditions on the coefficients of a vector: the congruences, and a bound on the degree of
/// each square's linear form.
struct System<'a> {
    congruences: &'a [Congruence<Poly>],
    squares: &'a [Square<Poly>],
    bounds: Vec<i64>,
    /// The highest degree that these allow in the vector.
    top: i64,
}

fn vector_degree(v: &[Poly]) -> i64 {
    v.iter().map(degree).max().unwrap_or(0)
}

impl<'a> System<'a> {
    fn new(congruences: &'a [Congruence<Poly>], squares: &'a [Square<Poly>], bounds: Vec<i64>) -> Self {
        let top =
            squares.iter().zip(&bounds).map(|(square, bound)| bound - vector_degree(&square.linear)).max();
        Self { congruences, squares, bounds, top: top.unwrap_or(-1) }
    }

    /// What each unknown contributes to each condition; tᵈ in coordinate i is unknown 3d + i.
    fn columns(&self, field: Fp) -> Option<Matrix<u32>> {
        let ring = Fpt(field);
        let mut columns = vec![Vec::new(); 3 * (self.top + 1).max(0) as usize];
        for Congruence { linear, modulus } in self.congruences {
            let modulus = field.coefficients(modulus).filter(|image| image.last() != Some(&0))?;
            for (i, coefficient) in linear.iter().enumerate() {
                let mut shifted = field.coefficients(coefficient)?;
                for column in columns.iter_mut().skip(i).step_by(3) {
                    shifted = ring.rem(&shifted, &modulus);
                    column.extend(shifted.iter().copied().pad_using(modulus.len() - 1, |_| 0));
                    shifted.insert(0, 0);
                }
            }
        }
        for (square, bound) in self.squares.iter().zip(&self.bounds) {
            let forbidden =
                (bound + 1).max(0) as usize..(vector_degree(&square.linear) + self.top + 1).max(0) as usize;
            for (i, coefficient) in square.linear.iter().enumerate() {
                let image = field.coefficients(coefficient)?;
                for (shift, column) in columns.iter_mut().skip(i).step_by(3).enumerate() {
                    let entry = |power: usize| power.checked_sub(shift).and_then(|k| image.get(k).copied());
                    column.extend(forbidden.clone().map(|power| entry(power).unwrap_or(0)));
                }
            }
        }
        Some(columns)
    }
}
