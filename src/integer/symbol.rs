//! The places of Q and their quadratic symbols.

use malachite::Integer;
use malachite::base::num::arithmetic::traits::KroneckerSymbol;

use crate::domain::Domain;
use crate::ring::Ring;
use crate::word::{word_jacobi, word_residue};

/// A completion of Q.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// The real numbers.
    Real,
    /// The p-adic numbers.
    Prime(Integer),
}

/// The Legendre symbol (a/p): 1 for a nonzero square modulo the odd prime p, 0 for a multiple, else −1.
///
/// For other p this is Kronecker's symbol, whose value 1 does not mean that a is a square.
///
/// ```
/// use conica::{Integer, arithmetic::legendre_symbol};
///
/// assert_eq!(legendre_symbol(&Integer::from(417), &Integer::from(383)), 1);
/// ```
pub fn legendre_symbol(a: &Integer, p: &Integer) -> i8 {
    match u64::try_from(p) {
        Ok(p) if p % 2 == 1 => word_jacobi(word_residue(a, p), p),
        _ => a.kronecker_symbol(p),
    }
}

/// The Hilbert symbol: 1 if ax² + by² = z² has a nonzero solution at `place`, else −1.
///
/// ```
/// use conica::{Integer, Place, arithmetic::hilbert_symbol};
///
/// let minus_one = Integer::from(-1);
/// assert_eq!(hilbert_symbol(&minus_one, &minus_one, &Place::Prime(Integer::from(2))), -1);
/// assert_eq!(hilbert_symbol(&minus_one, &minus_one, &Place::Prime(Integer::from(3))), 1);
/// ```
pub fn hilbert_symbol(a: &Integer, b: &Integer, place: &Place) -> i8 {
    let insoluble = match place {
        _ if a.is_zero() || b.is_zero() => false,
        Place::Real => a.is_negative() && b.is_negative(),
        Place::Prime(p) => {
            // Serre, A Course in Arithmetic, III.1.2. At 2 Kronecker's symbol is (−1)^((u² − 1)/8).
            let ((alpha, u), (beta, v)) = (a.remove(p), b.remove(p));
            let (alpha, beta) = (alpha % 2 == 1, beta % 2 == 1);
            let is_3_mod_4 = |x| word_residue(x, 4) == 3;
            let twist =
                if *p == 2 { is_3_mod_4(&u) && is_3_mod_4(&v) } else { alpha && beta && is_3_mod_4(p) };
            twist ^ (beta && legendre_symbol(&u, p) == -1) ^ (alpha && legendre_symbol(&v, p) == -1)
        }
    };
    if insoluble { -1 } else { 1 }
}

/// Whether a nonzero `a` is a square at `place`.
pub(crate) fn is_local_square(a: &Integer, place: &Place) -> bool {
    let Place::Prime(p) = place else { return !a.is_negative() };
    let (exponent, unit) = a.remove(p);
    exponent % 2 == 0 && if *p == 2 { word_residue(&unit, 8) == 1 } else { legendre_symbol(&unit, p) == 1 }
}
