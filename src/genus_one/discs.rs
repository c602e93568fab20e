//! The steps by which an integer polynomial is followed into smaller p-adic discs. Coefficients are listed from the
//! constant up, and are changed in place.

use malachite::Integer;
use malachite::base::num::arithmetic::traits::{AddMulAssign, DivExactAssign, DivisibleBy};

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::poly::Poly;
use crate::ring::Ring;

/// f(x + r), by Horner's rule.
pub(crate) fn shift(f: &mut [Integer], r: &Integer) {
    for done in (1..f.len()).filter(|_| !r.is_zero()) {
        for i in (done..f.len()).rev() {
            let (low, high) = f.split_at_mut(i);
            low[i - 1].add_mul_assign(&high[0], r);
        }
    }
}

/// `factor`·f(px).
pub(crate) fn stretch(f: &mut [Integer], p: &Integer, mut factor: Integer) {
    for (i, c) in f.iter_mut().enumerate() {
        if i > 0 {
            factor *= p;
        }
        *c *= &factor;
    }
}

/// The least valuation of a coefficient, of which one is not 0.
pub(crate) fn content_valuation(f: &[Integer], p: &Integer) -> u64 {
    if *p == 2 {
        return f.iter().filter_map(Integer::trailing_zeros).min().unwrap_or(0);
    } else if !f.iter().all(|c| c.divisible_by(p)) {
        return 0;
    }
    f.iter().filter(|c| !c.is_zero()).map(|c| c.remove(p).0).min().unwrap_or(0)
}

/// Divides by a power of p that divides every coefficient.
pub(crate) fn divide_by_power(f: &mut [Integer], p: &Integer, exponent: u64) {
    if *p == 2 {
        f.iter_mut().for_each(|c| *c >>= exponent);
    } else if exponent > 0 {
        let power = p.power(exponent);
        f.iter_mut().for_each(|c| c.div_exact_assign(&power));
    }
}

/// Divides by the highest such power, and returns its exponent.
pub(crate) fn remove_content(f: &mut [Integer], p: &Integer) -> u64 {
    let exponent = content_valuation(f, p);
    divide_by_power(f, p, exponent);
    exponent
}

/// The roots modulo p of a polynomial that does not vanish there. A single term, the most common case, needs no search.
pub(crate) fn roots_modulo(f: &[Integer], p: &Integer, budget: &Budget) -> Result<Vec<Integer>, Limit> {
    let mut terms = (0..f.len()).filter(|&i| !(&f[i]).divisible_by(p));
    match (terms.next(), terms.next()) {
        (Some(degree), None) => Ok(Vec::from_iter((degree > 0).then(Integer::zero))),
        _ => Poly::from_coefficients(f.iter().cloned()).roots_modulo(p, budget),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_polynomial_is_followed_around_its_double_root() {
        // (x − 2)²(x + 1) + 25 at x = 2 + 5y is 25(5y³ + 3y² + 1).
        let (mut f, p) = ([29, 0, -3, 1].map(Integer::from), Integer::from(5));
        assert_eq!(roots_modulo(&f, &p, &Budget::unlimited()).unwrap(), [2, 4]);
        shift(&mut f, &2.into());
        stretch(&mut f, &p, 1.into());
        assert_eq!((remove_content(&mut f, &p), f), (2, [1, 0, 3, 5].map(Integer::from)));
    }
}
