//! Division in Q\[t\], carried out on integer coefficients.

use malachite::Integer;
use malachite::base::num::arithmetic::traits::SubMulAssign;
use malachite::base::num::logic::traits::SignificantBits;

use super::Poly;
use crate::ring::Ring;

/// Subtracts `multiplier` times `divisor`, less its leading term, from the top of `rest`.
pub(super) fn subtract_multiple(rest: &mut [Integer], multiplier: &Integer, divisor: &[Integer]) {
    for (entry, coefficient) in rest.iter_mut().rev().zip(divisor.iter().rev().skip(1)) {
        entry.sub_mul_assign(multiplier, coefficient);
    }
}

pub(super) fn checked_div(a: &Poly, b: &Poly) -> Option<Poly> {
    let degree = b.degree()?;
    if a.is_zero() {
        return Some(Poly::zero());
    }
    if degree == 0 {
        return Some(Poly::constant(&b.coefficient(0).inverse()?) * a);
    }
    // Gauss's lemma: the quotient by a primitive polynomial has integer coefficients.
    let (scale, b) = b.split_content();
    let (divisor, mut rest) = (b.numerators(), a.numerators().to_vec());
    let mut quotient = Vec::with_capacity(rest.len().checked_sub(degree)?);
    // Mignotte's bound on a factor keeps a hopeless division from swelling.
    let bound = rest.iter().map(SignificantBits::significant_bits).max()? + 2 * rest.len() as u64;
    while rest.len() > degree {
        let next =
            rest.pop()?.checked_div(&divisor[degree]).filter(|next| next.significant_bits() <= bound)?;
        subtract_multiple(&mut rest, &next, divisor);
        quotient.push(next * scale.denominator());
    }
    quotient.reverse();
    rest.iter().all(Ring::is_zero).then(|| Poly::quotient(quotient, &(a.denominator() * scale.numerator())))
}

pub(super) fn div_rem(a: &Poly, b: &Poly) -> (Poly, Poly) {
    let degree = b.degree().expect("the divisor is not zero");
    let Some(steps) = a.numerators().len().checked_sub(degree).filter(|&steps| steps > 0) else {
        return (Poly::zero(), a.clone());
    };
    // Scaling by the leading coefficient once for each step makes every step exact.
    let (scale, b) = b.split_content();
    let divisor = b.numerators();
    let multiplier = divisor[degree].power(steps as u64);
    let mut rest: Vec<Integer> = a.numerators().iter().map(|c| c * &multiplier).collect();
    let mut quotient = vec![Integer::zero(); steps];
    for entry in quotient.iter_mut().rev() {
        let next = rest.pop().expect("there is a coefficient for each step").over(&divisor[degree]);
        subtract_multiple(&mut rest, &next, divisor);
        *entry = next * scale.denominator();
    }
    let denominator = multiplier * a.denominator();
    (Poly::quotient(quotient, &(&denominator * scale.numerator())), Poly::quotient(rest, &denominator))
}
