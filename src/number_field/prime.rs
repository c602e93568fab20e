//! The primes of an order above a rational prime at which it is maximal, with their valuations and the
//! classes of their completions modulo squares.

use itertools::Itertools;
use malachite::Integer;

use super::dyadic::DyadicUnits;
use super::order::{Element, Order};
use crate::budget::{Budget, Limit, ensure};
use crate::field::residue::divide;
use crate::integer::symbol::legendre_symbol;
use crate::linear::modulo::Subspace;
use crate::linear::{Matrix, blend, combine, determinant, dot, identity, scale};
use crate::poly::Poly;
use crate::ring::Ring;

pub(super) struct PrimeIdeal {
    pub p: Integer,
    /// The prime modulo p.
    pub space: Subspace,
    /// The ramification index times the residue degree.
    pub local_degree: usize,
    /// A β for which τ = β/p has valuation −1 here and is integral elsewhere.
    pub beta: Element,
    beta_matrix: Matrix<Integer>,
    units: Units,
}

/// How to read the class of a unit.
enum Units {
    /// The matrix of each basis element on the residue field, flattened. A unit is a square exactly if the
    /// determinant, its norm to F_p, is one.
    Odd(Matrix<Integer>),
    Dyadic(DyadicUnits),
}

impl PrimeIdeal {
    /// The primes above p. They match the primitive idempotents ε of O/pO, as 𝔭 = radical + (1 − ε)·O.
    pub(super) fn all_above(order: &Order, p: &Integer, budget: &Budget) -> Result<Vec<Self>, Limit> {
        let radical = order.radical(p);
        let primes: Vec<_> =
            idempotents(order, p, budget)?.iter().map(|e| Self::new(order, p, &radical, e)).try_collect()?;
        ensure(primes.iter().map(|prime| prime.local_degree).sum::<usize>() == order.degree(), "Σ ef = n")?;
        Ok(primes)
    }

    fn new(order: &Order, p: &Integer, radical: &Subspace, idempotent: &Element) -> Result<Self, Limit> {
        let (n, one) = (order.degree(), Integer::one());
        let mut space = Subspace::new(n, order.matrix(&blend(&one, order.one(), &-&one, idempotent)), p);
        let local_degree = n - space.dimension();
        radical.basis().for_each(|v| _ = space.insert(v.clone()));

        // β·𝔭 ⊂ pO.
        let products =
            order.table().iter().map(|omega| space.basis().flat_map(|v| combine(v, omega)).collect());
        let annihilator = Subspace::left_kernel(&products.collect_vec(), p);
        let beta = annihilator
            .basis()
            .next()
            .ok_or(Limit::Fault("a prime of a maximal order is invertible"))?
            .clone();

        let on_residues = |omega: &Matrix<Integer>| {
            space.free_columns().flat_map(|j| space.in_quotient(omega[j].clone())).collect()
        };
        let units = match *p == 2 {
            true => Units::Dyadic(DyadicUnits::new(order, idempotent)),
            false => Units::Odd(order.table().iter().map(on_residues).collect()),
        };
        Ok(Self { p: p.clone(), space, local_degree, beta_matrix: order.matrix(&beta), beta, units })
    }

    pub(super) fn residue_degree(&self) -> usize {
        self.beta.len() - self.space.dimension()
    }

    /// Unless the element is in the prime.
    fn unit_class(&self, element: &[Integer]) -> Option<u8> {
        let matrices = match &self.units {
            Units::Dyadic(units) => return units.class(element),
            Units::Odd(matrices) => matrices,
        };
        let mut entries = combine(element, matrices);
        let norm = match entries.len().isqrt() {
            1 => entries.swap_remove(0),
            size => determinant(&entries.chunks(size).map(<[_]>::to_vec).collect_vec()),
        };
        Some(legendre_symbol(&norm, &self.p)).filter(|&symbol| symbol != 0).map(|symbol| u8::from(symbol < 0))
    }

    /// The valuation v of a nonzero γ, and the class of the unit γ·τᵛ. Both are homomorphisms.
    pub(super) fn valuation_and_unit(&self, element: &[Integer]) -> (u32, u8) {
        if let Some(class) = self.unit_class(element) {
            return (0, class);
        }
        let (mut valuation, mut rest) = (0, element.to_vec());
        loop {
            (valuation, rest) = (valuation + 1, combine(&rest, &self.beta_matrix));
            rest.iter_mut().for_each(|x| *x /= &self.p);
            if let Some(class) = self.unit_class(&rest) {
                return (valuation, class);
            }
        }
    }
}

/// The primitive idempotents of O/pO. They span the solutions of xᵖ = x (Berlekamp), and each solution
/// tells some of them apart by its eigenvalues.
fn idempotents(order: &Order, p: &Integer, budget: &Budget) -> Result<Vec<Element>, Limit> {
    let (n, one) = (order.degree(), Integer::one());
    let moved = order
        .frobenius(p)
        .iter()
        .zip(identity(n))
        .map(|(image, x)| blend(&one, image, &-&one, &x))
        .collect_vec();
    let (fixed, mut found) = (Subspace::left_kernel(&moved, p), vec![order.one().clone()]);
    for element in fixed.basis() {
        if found.len() == fixed.dimension() {
            break;
        }
        let eigenvalues = characteristic_polynomial(order, element).roots_modulo(p, budget)?;
        let mut finer = Vec::new();
        for (idempotent, value) in found.iter().cartesian_product(&eigenvalues) {
            // Lagrange's interpolation gives the projection to one eigenspace.
            let mut part = idempotent.clone();
            for other in eigenvalues.iter().filter(|other| *other != value) {
                let factor = blend(&one, element, &-other, order.one());
                part = order.product_modulo(
                    &part,
                    &scale(&factor, &divide(&one, &(value - other), p, budget)?),
                    p,
                );
            }
            finer.extend(part.iter().any(|x| !(x % p).is_zero()).then_some(part));
        }
        found = finer;
    }
    ensure(found.len() == fixed.dimension(), "the solutions of xᵖ = x are spanned by idempotents")?;
    Ok(found)
}

/// From the traces of the powers, by Newton's identities.
fn characteristic_polynomial(order: &Order, element: &Element) -> Poly {
    let (traces, mut power) = (order.traces(), order.one().clone());
    let (mut sums, mut coefficients) = (Vec::new(), vec![Integer::one()]);
    for k in 1..=order.degree() {
        power = order.product(&power, element);
        sums.insert(0, dot(&power, &traces));
        coefficients.push(-dot(&coefficients, &sums).over(&k.into()));
    }
    Poly::from_coefficients(coefficients.into_iter().rev())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The (ef, f) of each prime.
    fn splitting(form: &[i64], p: i64) -> Vec<(usize, usize)> {
        let (budget, p) = (Budget::default(), Integer::from(p));
        let order =
            Order::of_form(&form.iter().map(|&c| c.into()).collect_vec()).maximal_at(&p, &budget).unwrap();
        let primes = PrimeIdeal::all_above(&order, &p, &budget).unwrap();
        for prime in &primes {
            let ramification = prime.local_degree / prime.residue_degree();
            assert_eq!(
                prime.valuation_and_unit(&scale(order.one(), &p.squared())),
                (2 * ramification as u32, 0)
            );
        }
        primes.iter().map(|prime| (prime.local_degree, prime.residue_degree())).sorted().collect()
    }

    #[test]
    fn primes_split_as_they_are_known_to() {
        assert_eq!(splitting(&[-8, -2, -1, 1], 2), [(1, 1); 3]);
        assert_eq!(splitting(&[-8, -2, -1, 1], 503), [(1, 1), (2, 1)]);
        assert_eq!(splitting(&[-10, 0, 0, 1], 3), [(1, 1), (2, 1)]);
        assert_eq!(splitting(&[-2, 0, 0, 1], 5), [(1, 1), (2, 2)]);
        assert_eq!(splitting(&[1, 1, 1, 1, 1], 2), [(4, 4)]);
        assert_eq!(splitting(&[1, 0, -10, 0, 1], 2), [(4, 1)]);
        assert_eq!(splitting(&[1, 0, -10, 0, 1], 3), [(4, 2)]);
        assert_eq!(splitting(&[1, 0, -10, 0, 1], 1_000_033), [(1, 1); 4]);
    }
}
