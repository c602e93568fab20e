//! A small stand-in for a long product α of relations.
//!
//! The ideal of α is 𝔞·M², with 𝔞 squarefree and above S, and the valuations give M without any factoring. On
//! a basis of M that is reduced for Σ |σu|²/|σα|, the quotients uᵢuⱼ/α are small elements of 1/𝔞.

use std::collections::BTreeMap;

use itertools::Itertools;
use malachite::Integer;

use super::embeddings::Embeddings;
use super::field::skew_bits;
use super::order::{Element, Order};
use super::relations::{Relation, Relations, SquareClass};
use crate::budget::{Budget, Limit};
use crate::linear::form::Form;
use crate::linear::sublattice::Congruence;
use crate::linear::{Matrix, dot, identity, transpose};
use crate::ring::Ring;

/// The bits of the embeddings that are left after the cancellation in a reduced vector.
const PRECISION: u64 = 96;

/// The map u ↦ m·u²/α from M to the integers of K, where m is the least positive integer in 𝔞.
pub(crate) struct Squares {
    /// Entry (i, j) is m·uᵢuⱼ/α.
    products: Matrix<Element>,
    pub m: Integer,
}

impl Squares {
    /// The quadratic form on M that a linear form on the order gives.
    pub(crate) fn form(&self, linear: &[Integer]) -> Form<Integer> {
        Form {
            gram: self
                .products
                .iter()
                .map(|row| row.iter().map(|entry| dot(entry, linear)).collect())
                .collect(),
        }
    }
}

/// By halves, so that the long multiplications are few.
fn product(order: &Order, relations: &[&Relation], budget: &Budget) -> Result<Element, Limit> {
    Ok(match relations {
        [] => order.one().clone(),
        [relation] => relation.element.clone(),
        _ => {
            let (left, right) = relations.split_at(relations.len() / 2);
            let (left, right) = (product(order, left, budget)?, product(order, right, budget)?);
            budget.check()?;
            order.product(&left, &right)
        }
    })
}

impl Relations {
    pub(crate) fn shrink(&self, class: &SquareClass, budget: &Budget) -> Result<Squares, Limit> {
        let order = &self.field.order;
        let factors = class.factors.ones().map(|i| &self.list[i]).collect_vec();
        let mut valuations = BTreeMap::<usize, u64>::new();
        for &(prime, valuation) in factors.iter().flat_map(|relation| &relation.valuations) {
            *valuations.entry(prime).or_default() += u64::from(valuation);
        }
        let basis = self.reduce(self.square_root(&valuations, budget)?, &factors, budget)?;

        let odd = valuations.iter().filter(|(_, valuation)| *valuation % 2 == 1);
        let m: Integer = odd.map(|(&prime, _)| self.beta(prime).0).dedup().product();
        let (inverse, norm) = order.inverse(&product(order, &factors, budget)?);
        let mut products = vec![vec![Vec::new(); basis.len()]; basis.len()];
        for (i, u) in basis.iter().enumerate() {
            let quotient = order.product(u, &inverse);
            for (j, v) in basis[..=i].iter().enumerate() {
                budget.check()?;
                let entry: Option<_> =
                    order.product(&quotient, v).into_iter().map(|x| (x * &m).checked_div(&norm)).collect();
                products[i][j] = entry.ok_or(Limit::Fault("M²/α is the inverse of the squarefree part"))?;
                products[j][i] = products[i][j].clone();
            }
        }
        Ok(Squares { products, m })
    }

    /// The p below a prime, and a β for which β/p has valuation −1 there and is integral elsewhere.
    fn beta(&self, prime: usize) -> (Integer, Element) {
        if let Some(special) = self.field.special_primes().nth(prime) {
            return (special.p.clone(), special.beta.clone());
        }
        let prime = self.base.primes[prime - self.special];
        (prime.field.p().into(), prime.beta(&self.field))
    }

    /// A basis of M = ∏ 𝔭^⌊v/2⌋. An integer u is in 𝔭ᵏ exactly if u·βᵏ ≡ 0 modulo pᵏ.
    fn square_root(
        &self,
        valuations: &BTreeMap<usize, u64>,
        budget: &Budget,
    ) -> Result<Matrix<Integer>, Limit> {
        let (order, mut basis) = (&self.field.order, identity(self.field.degree()));
        for (&prime, k) in
            valuations.iter().map(|(prime, valuation)| (prime, valuation / 2)).filter(|(_, k)| *k > 0)
        {
            budget.check()?;
            let (p, beta) = self.beta(prime);
            let modulus = p.power(k);
            for linear in transpose(&order.matrix(&order.power_modulo(&beta, &k.into(), &modulus))) {
                Congruence { linear, modulus: modulus.clone() }.impose(&mut basis);
            }
        }
        Ok(basis)
    }

    /// Reduces for Σ |σu|²/|σα|. The more α's sizes differ, the more cancels in the embeddings.
    fn reduce(
        &self,
        basis: Matrix<Integer>,
        factors: &[&Relation],
        budget: &Budget,
    ) -> Result<Matrix<Integer>, Limit> {
        let (field, mut sizes) = (&self.field, vec![0.0; self.field.degree()]);
        for relation in factors {
            sizes
                .iter_mut()
                .zip(field.embeddings.logarithms(&relation.element))
                .for_each(|(sum, log)| *sum += log);
        }
        let (least, most) = sizes.iter().copied().minmax().into_option().unwrap_or_default();
        let precision = ((most - least) / 2.0) as u64 + PRECISION + skew_bits(&field.form, &field.order);
        if precision <= field.embeddings.precision {
            return field.embeddings.reduce(basis, &sizes, budget);
        }
        Embeddings::new(&field.order, &field.form, &field.roots, precision, budget)?
            .reduce(basis, &sizes, budget)
    }
}
