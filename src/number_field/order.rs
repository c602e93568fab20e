//! Orders of K = Q(ρ), for the root ρ of a binary form F = a₀Xⁿ + a₁Xⁿ⁻¹Z + … + aₙZⁿ.
//!
//! The form's own order has the basis ζ₀ = 1 and ζₖ = a₀ρᵏ + … + aₖ₋₁ρ, and the form's discriminant. Larger
//! orders come from it by Round 2 (Cohen, *A Course in Computational Algebraic Number Theory*, 6.1).

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::AddMulAssign;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::integer::modulus::bits_from_top;
use crate::linear::modulo::Subspace;
use crate::linear::{Matrix, combine, determinant, divide, dot, identity, multiply, scale};
use crate::ring::Ring;

/// The coordinates of an integer of K on the basis of an [`Order`].
pub(crate) type Element = Vec<Integer>;

pub(crate) struct Order {
    /// Entry (i, j) is the product ωᵢωⱼ of basis elements.
    table: Vec<Vec<Element>>,
    /// Each ωᵢ on the basis of the ζ, times `denominator`.
    pub basis: Matrix<Integer>,
    pub denominator: Integer,
    /// Each ζₖ.
    zetas: Vec<Element>,
}

impl Order {
    /// The order of a form, given from aₙ to a₀. With ζₙ = −aₙ and 1 ≤ i ≤ j (Nakagawa),
    /// ζᵢζⱼ = Σ_{j < k ≤ n} a_{i+j−k}·ζₖ − Σ_{1 ≤ k ≤ i} a_{i+j−k}·ζₖ, over the k for which a has that index.
    pub(crate) fn of_form(form: &[Integer]) -> Self {
        let n = form.len() - 1;
        let zetas = identity::<Integer>(n);
        let with_last = [zetas.clone(), vec![scale(&zetas[0], &-&form[0])]].concat();
        let product = |i: usize, j: usize| {
            let (i, j) = (i.min(j), i.max(j));
            let weight = |k: usize| match (i + j).checked_sub(k).filter(|&index| index <= n) {
                Some(index) if k > j => form[n - index].clone(),
                Some(index) if (1..=i).contains(&k) => -&form[n - index],
                _ => Integer::zero(),
            };
            if i == 0 { zetas[j].clone() } else { combine(&(0..=n).map(weight).collect_vec(), &with_last) }
        };
        let table = (0..n).map(|i| (0..n).map(|j| product(i, j)).collect()).collect();
        Self { table, basis: identity(n), denominator: Integer::one(), zetas }
    }

    pub(crate) fn degree(&self) -> usize {
        self.table.len()
    }

    pub(crate) fn one(&self) -> &Element {
        &self.zetas[0]
    }

    /// Σ weightₖ·ζₖ.
    pub(crate) fn element(&self, weights: &[Integer]) -> Element {
        combine(weights, &self.zetas)
    }

    /// The matrices of multiplication by the basis elements.
    pub(super) fn table(&self) -> &[Vec<Element>] {
        &self.table
    }

    pub(crate) fn product(&self, a: &[Integer], b: &[Integer]) -> Element {
        let mut product = vec![Integer::zero(); self.degree()];
        for (x, row) in a.iter().zip(&self.table).filter(|(x, _)| !x.is_zero()) {
            for (y, entry) in b.iter().zip(row).filter(|(y, _)| !y.is_zero()) {
                let weight = x * y;
                product.iter_mut().zip(entry).for_each(|(sum, c)| sum.add_mul_assign(&weight, c));
            }
        }
        product
    }

    pub(super) fn product_modulo(&self, a: &[Integer], b: &[Integer], modulus: &Integer) -> Element {
        self.product(a, b).into_iter().map(|x| x % modulus).collect()
    }

    /// For a positive exponent.
    pub(super) fn power_modulo(&self, base: &[Integer], exponent: &Integer, modulus: &Integer) -> Element {
        bits_from_top(exponent.unsigned_abs_ref()).skip(1).fold(base.to_vec(), |power, bit| {
            let square = self.product_modulo(&power, &power, modulus);
            if bit { self.product_modulo(&square, base, modulus) } else { square }
        })
    }

    /// Row i is ωᵢ times the element.
    pub(super) fn matrix(&self, element: &[Integer]) -> Matrix<Integer> {
        self.table.iter().map(|products| combine(element, products)).collect()
    }

    pub(super) fn norm(&self, element: &[Integer]) -> Integer {
        determinant(&self.matrix(element))
    }

    /// The inverse of a nonzero element times its norm, by Cramer's rule, and that norm.
    pub(crate) fn inverse(&self, element: &[Integer]) -> (Element, Integer) {
        let matrix = self.matrix(element);
        let coordinate = |i: usize| determinant(&[&matrix[..i], &self.zetas[..1], &matrix[i + 1..]].concat());
        ((0..self.degree()).map(coordinate).collect(), determinant(&matrix))
    }

    /// The traces of the basis elements.
    pub(super) fn traces(&self) -> Vec<Integer> {
        self.table.iter().map(|matrix| matrix.iter().enumerate().map(|(j, row)| &row[j]).sum()).collect()
    }

    fn trace_form(&self) -> Matrix<Integer> {
        let traces = self.traces();
        self.table.iter().map(|row| row.iter().map(|product| dot(product, &traces)).collect()).collect()
    }

    pub(crate) fn discriminant(&self) -> Integer {
        determinant(&self.trace_form())
    }

    /// The matrix of x ↦ xᵖ on O/pO.
    pub(super) fn frobenius(&self, p: &Integer) -> Matrix<Integer> {
        identity(self.degree()).iter().map(|omega| self.power_modulo(omega, p, p)).collect()
    }

    /// The nilpotent elements of O/pO. Above the degree they are the kernel of the trace form.
    pub(super) fn radical(&self, p: &Integer) -> Subspace {
        if *p > self.degree() {
            return Subspace::left_kernel(&self.trace_form(), p);
        }
        let frobenius = self.frobenius(p);
        Subspace::left_kernel(&multiply(&frobenius, &frobenius), p)
    }

    /// The least order above this one that is maximal at p. An order is so exactly if it is the ring of
    /// multipliers of its radical (Pohst and Zassenhaus).
    pub(crate) fn maximal_at(mut self, p: &Integer, budget: &Budget) -> Result<Self, Limit> {
        let mut valuation = self.discriminant().remove(p).0;
        while valuation >= 2 {
            budget.check()?;
            let multipliers =
                self.multipliers(&self.radical(p), p).ok_or(Limit::Fault("the radical is an ideal"))?;
            if multipliers.dimension() == 0 {
                break;
            }
            self = self
                .enlarged(&multipliers, p)
                .ok_or(Limit::Fault("the multipliers of an ideal are a ring"))?;
            valuation = valuation.saturating_sub(2 * multipliers.dimension() as u64);
        }
        Ok(self)
    }

    /// The x with x·I ⊂ p·I.
    fn multipliers(&self, ideal: &Subspace, p: &Integer) -> Option<Subspace> {
        let basis = ideal.lattice();
        let action = |omega: &Matrix<Integer>| {
            let images: Option<Vec<_>> = basis.iter().map(|v| ideal.in_lattice(&combine(v, omega))).collect();
            Some(images?.concat())
        };
        Some(Subspace::left_kernel(&self.table.iter().map(action).collect::<Option<Vec<_>>>()?, p))
    }

    /// The order that is 1/p times a lattice.
    fn enlarged(&self, lattice: &Subspace, p: &Integer) -> Option<Self> {
        let (rows, n) = (lattice.lattice(), self.degree());
        let mut table = vec![vec![Vec::new(); n]; n];
        for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let product: Option<Element> =
                self.product(&rows[i], &rows[j]).iter().map(|x| x.checked_div(p)).collect();
            table[i][j] = lattice.in_lattice(&product?)?;
            table[j][i] = table[i][j].clone();
        }
        let zetas =
            self.zetas.iter().map(|zeta| lattice.in_lattice(&scale(zeta, p))).collect::<Option<_>>()?;
        let (basis, denominator) = (multiply(&rows, &self.basis), &self.denominator * p);
        let common = basis.iter().flatten().fold(denominator.clone(), |common, x| common.gcd(x));
        let basis = basis.iter().map(|row| divide(row, &common)).collect();
        Some(Self { table, basis, denominator: denominator.over(&common), zetas })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(form: &[i64], primes: &[i64]) -> Order {
        let start = Order::of_form(&form.iter().map(|&c| c.into()).collect_vec());
        primes.iter().fold(start, |order, &p| order.maximal_at(&p.into(), &Budget::default()).unwrap())
    }

    /// In Dedekind's field 2 divides the index of every element, and Q(√2, √3) has discriminant 2304.
    #[test]
    fn round_2_finds_the_discriminants_of_known_fields() {
        assert_eq!(order(&[-8, -2, -1, 1], &[]).discriminant(), -4 * 503);
        assert_eq!(order(&[-8, -2, -1, 1], &[2, 503]).discriminant(), -503);
        assert_eq!(order(&[-10 * 343, 0, 0, 1], &[2, 3, 5, 7]).discriminant(), -300);
        assert_eq!(order(&[1, 0, -10, 0, 1], &[2, 3]).discriminant(), 2304);
        assert_eq!(order(&[625, 0, -250 * 9, 0, 81], &[2, 3, 5]).discriminant(), 2304);
    }

    #[test]
    fn the_norm_of_a_linear_element_is_a_value_of_the_form() {
        let order = order(&[30, -12, 48, 116, -19], &[2]);
        // a₀·(x − zρ) at (x, z) = (2, 1).
        let element = order.element(&[-38, -1].map(Integer::from));
        let (inverse, norm) = order.inverse(&element);
        assert_eq!(norm, (-19i64).pow(3) * (30 - 24 + 192 + 928 - 304));
        assert_eq!(order.product(&element, &inverse), scale(order.one(), &norm));
    }
}
