//! The lattice method over Q\[t\], with degree in place of size (van Hoeij and Cremona).

use std::collections::VecDeque;

use itertools::Itertools;

use super::fibres::constant_zero;
use super::local::{Certificate, certificate};
use crate::budget::{Budget, Limit};
use crate::domain::bits;
use crate::field::prime::Fp;
use crate::linear::form::{Form, Square};
use crate::linear::kernel::{Relations, relations};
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
        for prime in squares[2].minor.prime_divisors((0..3).map(|i| &form.gram[i][i]), budget)? {
            let certificate =
                certificate(&form.jordan_from(&squares, &prime, budget)?, &prime, true, budget)?;
            certificates.push(certificate.ok_or_else(|| Obstruction::at(&prime))?);
        }
        certificates.sort_by_key(Certificate::has_sign);
        certificates.reverse();
        Ok(Self { form, squares, certificates })
    }

    /// A small zero. Each zero lies in the lattice of one choice of signs, so several are tried, until
    /// one gives a zero that is short beside the coefficients.
    pub(crate) fn zero(&self, budget: &Budget) -> Attempt<Vec<Poly>> {
        let longest = self.form.entries().map(|entry| bits([entry])).max().unwrap_or(0);
        let mut zeros = Vec::new();
        for basis in self.bases(budget) {
            let basis = basis?;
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

    /// The [short vectors](Self::short_vectors) of several choices of signs.
    ///
    /// Away from a small zero their numbers are longer by a factor of about the degree. A choice is therefore put off
    /// once it has taken more primes than the coefficients explain.
    pub(crate) fn bases(&self, budget: &Budget) -> impl Iterator<Item = Result<Matrix<Poly>, Limit>> {
        let signs = self.certificates.iter().filter(|certificate| certificate.has_sign()).count();
        let height = self.form.entries().map(Poly::height).max().unwrap_or(0);
        let mut waiting: VecDeque<_> =
            (0..1 << signs.min(SIGNS_TRIED)).map(|choice| (choice, 4 * height + 64)).collect();
        std::iter::from_fn(move || {
            loop {
                let (choice, most_bits) = waiting.pop_front()?;
                match self
                    .short_vectors(choice, if signs == 0 { u64::MAX } else { most_bits }, budget)
                    .transpose()
                {
                    None => waiting.push_back((choice, u64::MAX)),
                    basis => return basis,
                }
            }
        })
    }

    /// One zero, or three vectors on which the form is a multiple of a constant form; or `None` if primes of
    /// `most_bits` together do not determine them.
    ///
    /// The form is divisible by some N on the lattice with the signs in the bits of `choice`. There it
    /// vanishes on vectors so short that its degree stays below that of N. If there is none, those that
    /// allow the degree of N make a space of dimension 3 over Q, on which it is N times a constant form.
    fn short_vectors(
        &self,
        choice: u64,
        most_bits: u64,
        budget: &Budget,
    ) -> Result<Option<Matrix<Poly>>, Limit> {
        let Self { form, squares, certificates } = self;
        let (weights, mut lattice) = (denominator_degrees(squares), Sublattice::whole());
        for (i, certificate) in certificates.iter().enumerate() {
            certificate.impose(i < SIGNS_TRIED && choice >> i & 1 == 1, &mut lattice);
        }
        let divisor = &lattice.divisor;
        for (allowed, wanted) in [(degree(divisor) - 1, 1), (degree(divisor), 3)] {
            let bounds = weights.iter().map(|weight| (allowed + weight).div_euclid(2)).collect_vec();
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
            match relations(wanted, most_bits, |field| system.columns(field, budget), accept, budget)? {
                Relations::Accepted(basis) => return Ok(Some(primitive_matrix(basis))),
                Relations::TooLong => return Ok(None),
                Relations::TooFew => {}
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

/// The degrees of the denominators minorₖ₋₁·minorₖ of the squares.
fn denominator_degrees(squares: &[Square<Poly>]) -> Vec<i64> {
    let minors = std::iter::once(0).chain(squares.iter().map(|square| degree(&square.minor)));
    minors.tuple_windows().map(|(previous, minor)| previous + minor).collect()
}

fn vector_degree(v: &[Poly]) -> i64 {
    v.iter().map(degree).max().unwrap_or(0)
}

/// Multiplies by t modulo a monic polynomial that has one more coefficient.
fn times_t(field: Fp, residue: &mut [u32], modulus: &[u32]) {
    let (multiple, mut below) = (u64::from(field.neg(residue.last().copied().unwrap_or(0))), 0);
    for (entry, &c) in residue.iter_mut().zip(modulus) {
        below = std::mem::replace(entry, field.reduce(u64::from(below) + multiple * u64::from(c)));
    }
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
        let unknowns = 3 * (self.top + 1).max(0) as usize;
        let mut columns = (0..unknowns).map(|_| Vec::with_capacity(unknowns)).collect_vec();
        for Congruence { linear, modulus } in self.congruences {
            budget.check()?;
            let Some(modulus) = field.coefficients(modulus).filter(|image| image.last() != Some(&0)) else {
                return Ok(None);
            };
            let modulus = ring.monic(&modulus);
            for (i, coefficient) in linear.iter().enumerate() {
                let Some(image) = field.coefficients(coefficient) else { return Ok(None) };
                let mut shifted = ring.rem(&image, &modulus, budget)?;
                shifted.resize(modulus.len() - 1, 0);
                for column in columns.iter_mut().skip(i).step_by(3) {
                    column.extend_from_slice(&shifted);
                    times_t(field, &mut shifted, &modulus);
                }
            }
        }
        for (square, bound) in self.squares.iter().zip(&self.bounds) {
            let forbidden =
                (bound + 1).max(0) as usize..(vector_degree(&square.linear) + self.top + 1).max(0) as usize;
            for (i, coefficient) in square.linear.iter().enumerate().filter(|_| !forbidden.is_empty()) {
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
