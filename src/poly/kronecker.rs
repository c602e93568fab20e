//! Kronecker's substitution: a polynomial as the digits of one integer.

use malachite::Integer;
use malachite::base::polynomial::{BitPack, BitUnpack};
use malachite::integer_polynomial::IntegerPolynomial;

use super::Poly;

/// The value at 2^`bits` of the numerator.
pub(super) fn pack(a: &Poly, bits: u64) -> Integer {
    a.0.numerator_ref().bit_pack(bits)
}

/// The polynomial whose coefficients are the balanced digits of `n` in base 2^`bits`.
pub(super) fn unpack(n: Integer, bits: u64) -> Poly {
    Poly::integral(IntegerPolynomial::bit_unpack(n, bits))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_of_both_signs_come_back() {
        let f = Poly::from_coefficients([-7, 0, 5, -1]);
        assert_eq!((f.height(), pack(&f, 4)), (3, (-7 + 5 * 256 - 4096).into()));
        assert_eq!(unpack(pack(&f, 4), 4), f);
    }
}
