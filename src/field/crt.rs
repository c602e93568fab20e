//! Integer and rational vectors from their residues.

use malachite::base::num::arithmetic::traits::AddMulAssign;
use malachite::base::num::basic::traits::One;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};
use malachite_q::Rational;

use super::prime::Fp;
use crate::ring::Ring;
use crate::word::residue;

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

/// The numerators and the common denominator of the rational vector with these residues, if it is small enough
/// to tell. The numerators may have `excess` more bits than the denominator.
pub(crate) fn fractions(
    residues: impl IntoIterator<Item = Integer>,
    modulus: &Integer,
    excess: u64,
) -> Option<(Vec<Integer>, Integer)> {
    let (size, room) = (modulus.unsigned_abs_ref(), modulus.significant_bits().checked_sub(2)?);
    let below = room.checked_sub(excess)? / 2;
    let (above, mut below) = (Natural::ONE << (room - below), Natural::ONE << below);
    let (mut numerators, mut denominator) = (Vec::new(), Integer::one());
    for value in residues {
        let fraction = Rational::reconstruct_with_bounds_ref(
            &residue(&(value * &denominator), size),
            size,
            &above,
            &below,
        )?;
        let (is_positive, (numerator, more)) = (fraction > 0, fraction.into_numerator_and_denominator());
        if more != 1 {
            below /= &more;
            let more = Integer::from(more);
            numerators.iter_mut().chain([&mut denominator]).for_each(|x| *x *= &more);
        }
        numerators.push(Integer::from_sign_and_abs(is_positive, numerator));
    }
    Some((numerators, denominator))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The residues are those of −1000/3, 0 and 999/2.
    #[test]
    fn long_numerators_come_back_when_they_are_expected() {
        let read = |excess| fractions([333_001, 0, 500_501].map(Integer::from), &1_000_003.into(), excess);
        assert_eq!(read(10), Some(([-2000, 0, 2997].map(Integer::from).to_vec(), 6.into())));
        assert_eq!([read(0), read(20)], [None, None]);
    }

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
