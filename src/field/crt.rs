//! Integer vectors from their images in many prime fields.

use malachite::Integer;
use malachite::base::num::arithmetic::traits::AddMulAssign;

use super::prime::Fp;
use crate::ring::Ring;

/// The least integers with the images given so far (Garner's form of the Chinese remainder theorem).
pub(crate) struct Remainders {
    pub values: Vec<Integer>,
    /// The product of the primes.
    pub modulus: Integer,
}

impl Remainders {
    pub(crate) fn new(length: usize) -> Self {
        Self { values: vec![Integer::zero(); length], modulus: Integer::one() }
    }

    /// Takes in the image at a new odd prime, and tells whether any value had to change.
    pub(crate) fn meet(&mut self, field: Fp, image: impl IntoIterator<Item = u32>) -> bool {
        let inverse = field.inverse(field.of(&self.modulus)).expect("the primes differ");
        let mut changed = false;
        for (value, residue) in self.values.iter_mut().zip(image) {
            let digit = field.mul(field.sub(residue, field.of(value)), inverse);
            if digit != 0 {
                let least = i64::from(digit) - if digit > field.p() / 2 { field.p().into() } else { 0 };
                value.add_mul_assign(&self.modulus, Integer::from(least));
                changed = true;
            }
        }
        self.modulus *= Integer::from(field.p());
        changed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_of_both_signs_settle() {
        let (wanted, mut remainders) = ([-500, 0, 577].map(Integer::from), Remainders::new(3));
        let changed: Vec<_> = Fp::all_from(3)
            .take(5)
            .map(|field| remainders.meet(field, wanted.iter().map(|n| field.of(n))))
            .collect();
        assert_eq!((&remainders.values[..], &changed[3..]), (&wanted[..], &[true, false][..]));
    }
}
