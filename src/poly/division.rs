//! Division in Q\[t\], carried out on integer coefficients.

use malachite::Integer;
use malachite::base::num::arithmetic::traits::SubMulAssign;
use malachite::base::num::logic::traits::SignificantBits;

use super::Poly;
use super::kronecker::height;
use crate::budget::{Budget, Limit};
use crate::cost;
use crate::ring::Ring;

/// Subtracts `multiplier` times `divisor`, less its leading term, from the top of `rest`.
fn subtract_multiple(
    rest: &mut [Integer],
    multiplier: &Integer,
    divisor: &[Integer],
    budget: &Budget,
) -> Result<(), Limit> {
    if !multiplier.is_zero() {
        let words = cost::words(multiplier);
        budget.afford(divisor.iter().map(|c| cost::product(words, cost::words(c))).sum())?;
        for (entry, coefficient) in rest.iter_mut().rev().zip(divisor.iter().rev().skip(1)) {
            entry.sub_mul_assign(multiplier, coefficient);
        }
    }
    Ok(())
}

pub(super) fn checked_div(a: &Poly, b: &Poly, budget: &Budget) -> Result<Option<Poly>, Limit> {
    let Some(degree) = b.degree() else { return Ok(None) };
    if a.is_zero() || b.is_one() {
        return Ok(Some(a.clone()));
    }
    if degree == 0 {
        return b.coefficient(0).inverse().map(|inverse| a.times_within(&inverse.into(), budget)).transpose();
    }
    let Some(steps) = a.numerators().len().checked_sub(degree) else { return Ok(None) };
    // Gauss's lemma: the quotient by a primitive polynomial has integer coefficients.
    let (scale, b) = b.split_content_within(budget)?;
    let (divisor, mut rest, mut quotient) =
        (b.numerators(), a.numerators().to_vec(), Vec::with_capacity(steps));
    // Mignotte's bound on a factor keeps a hopeless division from swelling.
    let bound = height(a) + 2 * rest.len() as u64;
    while rest.len() > degree
        && let Some(top) = rest.pop()
    {
        let next = top.checked_div_within(&divisor[degree], budget)?;
        let Some(next) = next.filter(|next| next.significant_bits() <= bound) else { return Ok(None) };
        subtract_multiple(&mut rest, &next, divisor, budget)?;
        quotient.push(next * scale.denominator());
    }
    quotient.reverse();
    Ok(rest
        .iter()
        .all(Ring::is_zero)
        .then(|| Poly::quotient(quotient, &(a.denominator() * scale.numerator()))))
}

pub(super) fn div_rem(a: &Poly, b: &Poly, budget: &Budget) -> Result<(Poly, Poly), Limit> {
    let degree = b.degree().expect("the divisor is not zero");
    let Some(steps) = a.numerators().len().checked_sub(degree).filter(|&steps| steps > 0) else {
        return Ok((Poly::zero(), a.clone()));
    };
    // Scaling by the leading coefficient once for each step makes every step exact.
    let (scale, b) = b.split_content_within(budget)?;
    let divisor = b.numerators();
    let words = (divisor[degree].significant_bits() - 1) * steps as u64 / 64;
    budget.afford((words * a.numerators().len() as u64).saturating_mul(cost::TRANSFORM))?;
    let multiplier = divisor[degree].power(steps as u64);
    let mut rest = Vec::with_capacity(a.numerators().len());
    for c in a.numerators() {
        rest.push(c.times_within(&multiplier, budget)?);
    }
    let mut quotient = vec![Integer::zero(); steps];
    for entry in quotient.iter_mut().rev() {
        let top = rest.pop().expect("there is a coefficient for each step");
        let next = top.over_within(&divisor[degree], budget)?;
        subtract_multiple(&mut rest, &next, divisor, budget)?;
        *entry = next * scale.denominator();
    }
    let denominator = multiplier * a.denominator();
    let quotient = Poly::quotient_within(quotient, &(&denominator * scale.numerator()), budget)?;
    Ok((quotient, Poly::quotient_within(rest, &denominator, budget)?))
}
