//! Sublattices cut out by congruences.

use malachite::Integer;
use malachite::base::num::arithmetic::traits::{AddMulAssign, ModInverse};

use super::{Matrix, dot};
use crate::domain::Domain;
use crate::ring::{Ring, content};
use crate::word::{Dice, as_double_word, of_double_word, residue};

/// The condition linear·v ≡ 0.
#[derive(Clone)]
pub(crate) struct Congruence<R> {
    pub linear: Vec<R>,
    pub modulus: R,
}

/// A sublattice of Rⁿ on which a quadratic form is divisible by `divisor`.
#[derive(Clone)]
pub(crate) struct Sublattice<R> {
    pub congruences: Vec<Congruence<R>>,
    pub divisor: R,
}

impl<R: Domain> Sublattice<R> {
    pub(crate) fn whole() -> Self {
        Self { congruences: Vec::new(), divisor: R::one() }
    }

    /// Intersects with a sublattice that is defined at other primes.
    pub(crate) fn intersect(&mut self, other: Self) {
        self.congruences.extend(other.congruences);
        self.divisor = self.divisor.times(&other.divisor);
    }
}

impl Congruence<Integer> {
    /// Replaces `basis` by a basis of its vectors that meet the condition.
    pub(crate) fn impose(&self, basis: &mut Matrix<Integer>) {
        let mut values: Vec<Integer> =
            basis.iter().map(|v| remainder(&dot(&self.linear, v), &self.modulus)).collect();
        let mut modulus = self.modulus.clone();
        let mut dice = Dice::default();
        while modulus != 1 {
            let size = modulus.unsigned_abs_ref();
            let invert = |x| Some(residue(x, size)).filter(|x| *x != 0u32).and_then(|x| x.mod_inverse(size));
            if let Some((pivot, inverse)) = values.iter().enumerate().find_map(|(i, x)| Some((i, invert(x)?)))
            {
                let inverse = -Integer::from(inverse);
                for i in (0..basis.len()).filter(|&i| i != pivot && !values[i].is_zero()) {
                    add_row(basis, i, &remainder(&values[i].times(&inverse), &modulus), pivot);
                }
                basis[pivot].iter_mut().for_each(|x| *x = x.times(&modulus));
                return;
            }
            let common = content(&values).gcd(&modulus);
            modulus /= &common;
            values.iter_mut().for_each(|x| *x /= &common);
            // Modulo a composite, values with no common factor need not include a unit: mix them.
            for i in (1..basis.len()).filter(|_| common.is_one()) {
                let multiplier = Integer::from(dice.below(1 << 16));
                add_row(basis, 0, &multiplier, i);
                values[0] = &values[0] + multiplier * &values[i];
            }
        }
    }
}

/// With the sign of `a`.
fn remainder(a: &Integer, modulus: &Integer) -> Integer {
    as_double_word(a).zip(as_double_word(modulus)).map_or_else(|| a % modulus, |(a, m)| of_double_word(a % m))
}

/// `rows[target] += multiplier * rows[source]`.
pub(super) fn add_row(rows: &mut [Vec<Integer>], target: usize, multiplier: &Integer, source: usize) {
    let [target, source] = rows.get_disjoint_mut([target, source]).expect("the rows differ");
    for (x, y) in target.iter_mut().zip(&*source) {
        match (x.as_word(), multiplier.as_word(), y.as_word()) {
            (Some(a), Some(k), Some(b)) => *x = of_double_word(i128::from(a) + i128::from(k) * i128::from(b)),
            _ => x.add_mul_assign(multiplier, y),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::subspace::lift;
    use crate::linear::{identity, triple_product};

    #[test]
    fn a_congruence_without_a_unit_coefficient_has_the_right_index() {
        let (congruence, mut basis) =
            (Congruence { linear: lift(&[12, 20, 30]), modulus: 60.into() }, identity(3));
        congruence.impose(&mut basis);
        assert!(basis.iter().all(|v| dot(v, &congruence.linear).modulo(&congruence.modulus).is_zero()));
        assert_eq!(triple_product(&basis).magnitude(), 30);
    }
}
