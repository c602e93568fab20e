//! The sign and size of a binary form on cones of the plane, from its Bernstein coefficients.

use itertools::Itertools;
use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::bits;
use crate::poly::binary::substitute;
use crate::ring::Ring;

/// Coefficients of fewer bits are bisected whatever the budget, so that a search with no time left still
/// reaches what its checkpoint holds.
const QUICK_BITS: u64 = 1 << 14;

/// A form on the segment between two vectors. Its values there are weighted means of the coefficients,
/// and the first and last are the values at the ends, all times 2^`shift`·degree!.
#[derive(Clone)]
pub(crate) struct Cone {
    pub ends: [[f64; 2]; 2],
    pub coefficients: Vec<Integer>,
    pub shift: u64,
}

impl Cone {
    /// For the form Σ cᵢ·uⁱ·vⁿ⁻ⁱ.
    pub(crate) fn new(form: &[Integer], p: [i64; 2], q: [i64; 2]) -> Self {
        let mut factorials = vec![Integer::one(); form.len()];
        (2..form.len()).for_each(|n| factorials[n] = &factorials[n - 1] * Integer::from(n));
        let along = substitute(form, &[0, 1].map(|i| vec![p[i].into(), q[i].into()]));
        let coefficients = along
            .into_iter()
            .enumerate()
            .map(|(i, c)| c * &factorials[i] * &factorials[form.len() - 1 - i])
            .collect();
        Self { ends: [p, q].map(|end| end.map(|x| x as f64)), coefficients, shift: 0 }
    }

    /// De Casteljau's bisection.
    pub(crate) fn halves(&self) -> [Self; 2] {
        let (mut sums, degree) = (self.coefficients.clone(), self.coefficients.len() - 1);
        let (mut first, mut second) = (Vec::with_capacity(degree + 1), Vec::with_capacity(degree + 1));
        for left in (0..=degree).rev() {
            first.push(&sums[0] << left);
            second.push(&sums[left] << left);
            (0..left).for_each(|i| sums[i] = sums[i].plus(&sums[i + 1]));
        }
        second.reverse();
        let ([p, q], shift) = (self.ends, self.shift + degree as u64);
        let middle = [0, 1].map(|i| (p[i] + q[i]) / 2.0);
        [
            Self { ends: [p, middle], coefficients: first, shift },
            Self { ends: [middle, q], coefficients: second, shift },
        ]
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.coefficients.iter().all(Ring::is_negative)
    }

    /// Pieces of the segment that hold every point where the form is not negative, to within `depth` bisections.
    pub(crate) fn not_negative(&self, depth: u32) -> Vec<[[f64; 2]; 2]> {
        self.not_negative_within(depth, &Budget::unlimited()).expect("the budget has no end")
    }

    /// The same for a form whose bisections may be slow.
    pub(super) fn not_negative_within(
        &self,
        depth: u32,
        budget: &Budget,
    ) -> Result<Vec<[[f64; 2]; 2]>, Limit> {
        if self.is_negative() {
            return Ok(Vec::new());
        }
        if depth == 0 || !self.coefficients.iter().any(Ring::is_negative) {
            return Ok(vec![self.ends]);
        }
        if bits(&self.coefficients) > QUICK_BITS {
            budget.check()?;
        }
        let [first, second] = self.halves().map(|half| half.not_negative_within(depth - 1, budget));
        let pieces = first?.into_iter().chain(second?);
        Ok(pieces.coalesce(|a, b| if a[1] == b[0] { Ok([a[0], b[1]]) } else { Err((a, b)) }).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 16u² − v² is negative for |u| < v/4.
    #[test]
    fn the_negative_middle_of_a_segment_is_left_out() {
        let pieces = Cone::new(&[-1, 0, 16].map(Integer::from), [-16, 16], [16, 16]).not_negative(5);
        assert_eq!(pieces, [[[-16.0, 16.0], [-3.0, 16.0]], [[3.0, 16.0], [16.0, 16.0]]]);
    }
}
