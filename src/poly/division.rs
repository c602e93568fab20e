//! Division in Q\[t\], carried out on integer coefficients.

use malachite::Integer;
use malachite::base::num::arithmetic::traits::SubMulAssign;
use malachite::base::num::logic::traits::SignificantBits;

use super::Poly;
use super::digits::Dividend;
use crate::budget::{Budget, Limit};
use crate::cost;
use crate::ring::{Ring, content_within};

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
    if a.numerators().len() <= degree {
        return Ok(None);
    }
    // Gauss's lemma: the quotient by a primitive polynomial has integer coefficients.
    if content_within(b.numerators(), budget)?.is_one() && b.denominator().is_one() {
        return Ok(integer_quotient(a, b, budget)?.map(|quotient| Poly::quotient(quotient, &a.denominator())));
    }
    let (scale, b) = b.split_content_within(budget)?;
    let Some(mut quotient) = integer_quotient(a, &b, budget)? else { return Ok(None) };
    quotient.iter_mut().for_each(|c| *c *= scale.denominator());
    Ok(Some(Poly::quotient(quotient, &(a.denominator() * scale.numerator()))))
}

/// What is left of a dividend: in words if its numbers are of moderate length.
enum Rest {
    Digits(Dividend),
    Integers(Vec<Integer>),
}

impl Rest {
    /// A coefficient that is not needed again.
    fn take(&mut self, degree: usize) -> Integer {
        match self {
            Self::Digits(rest) => rest.coefficient(degree),
            Self::Integers(rest) => std::mem::take(&mut rest[degree]),
        }
    }
}

/// The numerator of `a` over that of `b`, which is no longer, if the quotient has integer coefficients.
fn integer_quotient(a: &Poly, b: &Poly, budget: &Budget) -> Result<Option<Vec<Integer>>, Limit> {
    let (dividend, divisor) = (a.numerators(), b.numerators());
    let (degree, steps) = (divisor.len() - 1, dividend.len() + 1 - divisor.len());
    // Most divisions that fail do so at one end.
    if !dividend[0].is_zero() && dividend[0].checked_div_within(&divisor[0], budget)?.is_none() {
        return Ok(None);
    }
    // Mignotte's bound on a factor keeps a hopeless division from swelling.
    let bound = a.height() + 2 * dividend.len() as u64;
    let is_dense = degree >= 3 && steps >= 3 && divisor.iter().filter(|c| c.is_zero()).count() <= degree / 2;
    let digits = is_dense.then(|| Dividend::new(dividend, bound, divisor, b.height())).flatten();
    let mut rest = digits.map_or_else(|| Rest::Integers(dividend.to_vec()), Rest::Digits);
    let (mut quotient, height) = (vec![Integer::zero(); steps], b.height());
    for (shift, entry) in quotient.iter_mut().enumerate().rev() {
        let next = rest.take(shift + degree).checked_div_within(&divisor[degree], budget)?;
        let Some(next) = next.filter(|next| next.significant_bits() <= bound) else { return Ok(None) };
        match &mut rest {
            Rest::Digits(rest) => {
                budget.afford(degree as u64 * (cost::words(&next) + 1) * (height / 64 + 1))?;
                rest.subtract(&next, shift);
            }
            Rest::Integers(rest) => subtract_multiple(&mut rest[..shift + degree], &next, divisor, budget)?,
        }
        *entry = next;
    }
    Ok((0..degree).all(|i| rest.take(i).is_zero()).then_some(quotient))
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

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;
    use crate::word::Dice;

    #[test]
    fn products_divide_and_their_neighbours_do_not() {
        let (mut dice, budget) = (Dice::default(), &Budget::unlimited());
        let mut random = |degree: u64, power: u64| {
            Poly::from_coefficients(
                (0..=degree)
                    .map(|_| (Integer::from(dice.below(1 << 20)) - Integer::from(1 << 19)).power(power)),
            )
        };
        for (degree, left, right) in iproduct!([1, 3, 9], [1, 3, 13, 101], [1, 3, 13, 101]) {
            let (quotient, divisor) = (random(5, left) / 6, random(degree, right) * -10 / 7);
            for divisor in [divisor.primitive(), -divisor.primitive() * Poly::t(), divisor] {
                let product = &quotient * &divisor;
                assert_eq!(checked_div(&product, &divisor, budget), Ok(Some(quotient.clone())));
                assert_eq!(checked_div(&(product + Poly::t()), &divisor, budget), Ok(None));
            }
        }
    }
}
