//! The lattice method over Q\[t\], with degree in place of size (van Hoeij and Cremona).

use itertools::Itertools;

use super::fibres::constant_zero;
use super::local::{Certificate, certificate};
use crate::budget::{Budget, Limit};
use crate::domain::{Domain, bits};
use crate::field::prime::Fp;
use crate::linear::form::{Form, Square, denominators};
use crate::linear::kernel::relations;
use crate::linear::sublattice::{Congruence, Sublattice};
use crate::linear::{Matrix, combine, primitive_matrix, triple_product, within};
use crate::outcome::{Attempt, Obstruction};
use crate::poly::Poly;
use crate::poly::modular::Polynomials;
use crate::ring::Ring;

fn degree(x: &Poly) -> i64 {
    x.degree().map_or(i64::MIN / 4, |degree| degree as i64)
}

/// How many signs of square roots are varied in search of a small zero.
const SIGNS_TRIED: usize = 3;

/// A ternary form of nonzero determinant that has a zero in every finite completion.
pub(crate) struct Certified<'a> {
    form: &'a Form<Poly>,
    /// The Jordan decomposition at infinity.
    squares: Vec<Square<Poly>>,
    /// Those with a sign come first, and among them those at primes of high degree.
    certificates: Vec<Certificate<Poly>>,
}

impl<'a> Certified<'a> {
    pub(crate) fn new(form: &'a Form<Poly>, budget: &Budget) -> Attempt<Self> {
        let squares = form.squares(|x| -degree(x), budget)?;
        let mut certificates = Vec::new();
        for (prime, _) in squares[2].minor.factor(budget)?.primes {
            certificates.push(
                certificate(&form.jordan(&prime, budget)?, &prime, true, budget)?
                    .ok_or_else(|| Obstruction::at(&prime))?,
            );
        }
        certificates.sort_by_key(Certificate::has_sign);
        certificates.reverse();
        Ok(Self { form, squares, certificates })
    }

    /// A small zero. Each zero lies in the lattice of one choice of signs, so several are tried, until
    /// one gives a zero that is short beside the coefficients.
    pub(crate) fn zero(&self, budget: &Budget) -> Attempt<Vec<Poly>> {
        let signs = self.certificates.iter().filter(|certificate| certificate.has_sign()).count();
        let longest = self.form.entries().map(|entry| bits([entry])).max().unwrap_or(0);
        let mut zeros = Vec::new();
        for choice in 0..1 << signs.min(SIGNS_TRIED) {
            let basis = self.short_vectors(choice, budget)?;
            let weights =
                if basis.len() == 1 { vec![Poly::one()] } else { constant_zero(self.form, &basis, budget)? };
            zeros.push(within::primitive(combine(&weights, &basis), budget)?);
            if zeros.iter().any(|zero| bits(zero) <= longest + 16) {
                break;
            }
        }
        Ok(zeros
            .into_iter()
            .min_by_key(|zero| bits(zero))
            .ok_or(Limit::Fault("some choice of signs is tried"))?)
    }

    /// One zero, or three vectors on which the form is a multiple of a constant form.
    ///
    /// The form is divisible by some N on the lattice with the signs in the bits of `choice`. There it
    /// vanishes on vectors so short that its degree stays below that of N. If there is none, those that
    /// allow the degree of N make a space of dimension 3 over Q, on which it is N times a constant form.
    pub(crate) fn short_vectors(&self, choice: u64, budget: &Budget) -> Result<Matrix<Poly>, Limit> {
        let Self { form, squares, certificates } = self;
        let (weights, mut lattice) = (denominators(squares), Sublattice::whole());
        for (i, certificate) in certificates.iter().enumerate() {
            certificate.impose(i < SIGNS_TRIED && choice >> i & 1 == 1, &mut lattice);
        }
        let divisor = &lattice.divisor;
        for (allowed, wanted) in [(degree(divisor) - 1, 1), (degree(divisor), 3)] {
            let bounds = weights.iter().map(|weight| (allowed + degree(weight)).div_euclid(2)).collect_vec();
            let system = System::new(&lattice.congruences, squares, bounds);
            let accept = |relations: Matrix<_>| {
                let coordinate = |relation: &Vec<_>, i| {
                    Poly::from_coefficients(relation.iter().skip(i).step_by(3).cloned())
                };
                let basis = relations
                    .iter()
                    .map(|relation| (0..3).map(|i| coordinate(relation, i)).collect())
                    .collect_vec();
                for entry in form.restrict_within(&basis, budget)?.entries() {
                    if degree(entry) > allowed || entry.checked_div_within(divisor, budget)?.is_none() {
                        return Ok(None);
                    }
                }
                Ok((wanted == 1 || !triple_product(&basis).is_zero()).then_some(basis))
            };
            if let Some(basis) = relations(wanted, |field| system.columns(field, budget), accept, budget)? {
                return Ok(primitive_matrix(basis));
            }
        }
        Err(Limit::Fault("the lattice has a zero or a constant conic"))
    }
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
    fn columns(&self, field: Fp, budget: &Budget) -> Result<Option<Matrix<u32>>, Limit> {
        let ring = Polynomials(field);
        let mut columns = vec![Vec::new(); 3 * (self.top + 1).max(0) as usize];
        for Congruence { linear, modulus } in self.congruences {
            budget.check()?;
            let Some(modulus) = field.coefficients(modulus).filter(|image| image.last() != Some(&0)) else {
                return Ok(None);
            };
            for (i, coefficient) in linear.iter().enumerate() {
                let Some(mut shifted) = field.coefficients(coefficient) else { return Ok(None) };
                for column in columns.iter_mut().skip(i).step_by(3) {
                    shifted = ring.rem(&shifted, &modulus, budget)?;
                    column.extend(shifted.iter().copied().pad_using(modulus.len() - 1, |_| 0));
                    shifted.insert(0, 0);
                }
            }
        }
        for (square, bound) in self.squares.iter().zip(&self.bounds) {
            let forbidden =
                (bound + 1).max(0) as usize..(vector_degree(&square.linear) + self.top + 1).max(0) as usize;
            for (i, coefficient) in square.linear.iter().enumerate() {
                let Some(image) = field.coefficients(coefficient) else { return Ok(None) };
                for (shift, column) in columns.iter_mut().skip(i).step_by(3).enumerate() {
                    let entry = |power: usize| power.checked_sub(shift).and_then(|k| image.get(k).copied());
                    column.extend(forbidden.clone().map(|power| entry(power).unwrap_or(0)));
                }
            }
        }
        Ok(Some(columns))
    }
}
