//! Polynomials and rational functions over F_p from their values.

use crate::budget::{Budget, Limit};
use crate::field::modular::Sums;
use crate::field::prime::Fp;
use crate::poly::modular::{Polynomials, trimmed};

/// Π (x − node).
fn vanishing(field: Fp, nodes: &[u32]) -> Vec<u32> {
    let mut product = vec![0; nodes.len()];
    product.push(1);
    for (done, &node) in nodes.iter().enumerate() {
        for i in nodes.len() - done - 1..nodes.len() {
            product[i] = field.sub(product[i], field.mul(node, product[i + 1]));
        }
    }
    product
}

/// Lagrange's polynomial for each entry of a vector that has `values[i]` at `nodes[i]`.
pub(super) fn interpolate(
    field: Fp,
    nodes: &[u32],
    values: &[Vec<u32>],
    budget: &Budget,
) -> Result<Vec<Vec<u32>>, Limit> {
    let (product, count) = (vanishing(field, nodes), nodes.len());
    let mut sums: Vec<_> = values[0].iter().map(|_| Sums::new(field, vec![0; count])).collect();
    let mut quotient = vec![0; count];
    for (&node, vector) in nodes.iter().zip(values) {
        budget.afford((count * (vector.len() + 8)) as u64)?;
        let (mut carry, mut at_node) = (0, 0);
        for (entry, &c) in quotient.iter_mut().zip(&product[1..]).rev() {
            carry = field.reduce(u64::from(carry) * u64::from(node) + u64::from(c));
            at_node = field.reduce(u64::from(at_node) * u64::from(node) + u64::from(carry));
            *entry = carry;
        }
        let weight = field.inverse(at_node).ok_or(Limit::Fault("the nodes of an interpolation differ"))?;
        for (sum, &value) in sums.iter_mut().zip(vector).filter(|(_, value)| **value != 0) {
            sum.add_multiple(0, &field.mul(value, weight), &quotient);
        }
    }
    Ok(sums.iter().map(|sum| trimmed(sum.residues(count))).collect())
}

/// How many more values than unknown coefficients a rational function must fit.
pub(super) const SPARE_VALUES: usize = 2;

/// The numerator and denominator of a nonzero rational function that takes these values, with some to spare.
pub(super) fn rational_function(
    field: Fp,
    nodes: &[u32],
    values: &[u32],
    budget: &Budget,
) -> Result<Option<[Vec<u32>; 2]>, Limit> {
    let (ring, values) = (Polynomials(field), Vec::from_iter(values.iter().map(|&value| vec![value])));
    let polynomial = interpolate(field, nodes, &values, budget)?.remove(0);
    let (mut current, mut next) = ([vanishing(field, nodes), Vec::new()], [polynomial, vec![1]]);
    while !next[0].is_empty() {
        if next[0].len() + next[1].len() - 1 + SPARE_VALUES <= nodes.len() {
            return Ok(Some(next));
        }
        let (quotient, remainder) = ring.div_rem(&current[0], &next[0], budget)?;
        let weight = ring.sub(&current[1], &ring.mul(&quotient, &next[1]));
        (current, next) = (next, [remainder, weight]);
    }
    Ok(None)
}
