//! The size of a value before it is computed. One multiplication or gcd cannot be interrupted, so text
//! must not be able to ask for a long one.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use super::limits::MAX_GCD_WORDS;
pub(crate) use super::limits::MAX_HELD;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::ring::{Ring, lcm};

/// What an integer takes beside its digits, and a monomial beside its exponents.
const HEADER_WORDS: u64 = 4;
/// The most words multiplied between two looks at the budget.
const STEP_WORDS: u64 = 1 << 17;
/// The most words in a product of two coefficients, and in a whole product.
const MAX_STEP_WORDS: u64 = 1 << 20;
const MAX_PRODUCT_WORDS: u64 = 1 << 21;

/// Bounds on an element of Z or Z\[t\].
#[derive(Clone, Copy, Default)]
struct Extent {
    degree: u64,
    bits: u64,
}

impl Extent {
    fn of<'a, R: Domain>(elements: impl IntoIterator<Item = &'a R>) -> Self {
        elements.into_iter().fold(Self::default(), |extent, element| {
            let coefficients = element.coefficients().0;
            Self {
                degree: extent.degree.max(coefficients.len().saturating_sub(1) as u64),
                bits: coefficients.iter().map(SignificantBits::significant_bits).fold(extent.bits, u64::max),
            }
        })
    }

    fn times(self, other: Self) -> Self {
        Self { degree: self.degree + other.degree, bits: self.bits + other.bits }
    }

    fn power(self, exponent: u64) -> Self {
        Self { degree: self.degree * exponent, bits: self.bits * exponent }
    }

    fn max(self, other: Self) -> Self {
        Self { degree: self.degree.max(other.degree), bits: self.bits.max(other.bits) }
    }

    /// With every coefficient as long as the longest, which is how it is multiplied.
    fn words(self) -> u64 {
        (self.degree + 1).saturating_mul(HEADER_WORDS + self.bits / 64)
    }
}

/// The words of memory that an element takes.
pub(crate) fn element_words<R: Domain>(element: &R) -> u64 {
    element.coefficients().0.iter().map(|c| HEADER_WORDS + c.significant_bits() / 64).sum()
}

/// The words of memory that a polynomial takes.
pub(crate) fn words<R: Domain>(f: &MultiPoly<R>) -> u64 {
    let monomial = HEADER_WORDS + f.variable_count() as u64 / 2;
    f.coefficients().map(|c| monomial + element_words(c)).sum()
}

/// The words that the coefficients of `f` take, beside their digits, as dense polynomials in `variable`.
pub(super) fn dense_words<R: Domain>(f: &MultiPoly<R>, variable: usize) -> u64 {
    let powers = f.terms().iter().filter(|(monomial, _)| monomial.exponent(variable) > 0);
    let degrees =
        powers.map(|(monomial, _)| (monomial.with_exponent(variable, 0), monomial.exponent(variable)));
    degrees.into_grouping_map().max().into_values().map(|degree| HEADER_WORDS * degree as u64).sum()
}

/// Whether the gcd of two elements is quickly found.
pub(crate) fn has_quick_gcd<R: Domain>(a: &R, b: &R) -> bool {
    [a, b].iter().any(|x| Extent::of([*x]).degree == 0) || have_quick_gcds([a, b])
}

/// The same for polynomials over Z. Unless one is a single term, both must be small when laid out densely
/// in the variables that they share.
pub(super) fn has_quick_gcd_in_several_variables(a: &MultiPoly<Integer>, b: &MultiPoly<Integer>) -> bool {
    let shared =
        (0..a.variable_count()).map(|v| [a.degree_in(v), b.degree_in(v)]).filter(|d| !d.contains(&0));
    let each = Extent::of(a.coefficients().chain(b.coefficients())).words();
    let dense = shared.map(|[m, n]| m.max(n) as u64 + 1).fold(each, u64::saturating_mul);
    a.terms().len().min(b.terms().len()) <= 1 || dense.max(words(a)).max(words(b)) <= MAX_STEP_WORDS / 4
}

/// Whether a polynomial is small enough to be factored while it is read.
pub(super) fn is_quickly_factored(f: &MultiPoly<Integer>) -> bool {
    let dense = (0..f.variable_count()).map(|v| f.degree_in(v) as u64 + 1).fold(1, u64::saturating_mul);
    f.degree() <= 12 && dense <= 1 << 10 && Extent::of(f.coefficients()).bits <= 256
}

/// The quotient in lowest terms, if they are quickly found.
pub(super) fn ratio<R: Domain>(top: &R, bottom: &R) -> Option<Fraction<R>> {
    has_quick_gcd(top, bottom).then(|| Fraction::ratio(top, bottom))
}

/// Whether the gcd of any two of the elements is quickly found.
pub(crate) fn have_quick_gcds<'a, R: Domain>(elements: impl IntoIterator<Item = &'a R>) -> bool {
    Extent::of(elements).words() <= MAX_GCD_WORDS
}

/// Whether values can quickly be put over one denominator, and freed of a common factor.
pub(crate) fn can_clear_denominators<'a, R: Domain>(
    values: impl IntoIterator<Item = &'a Fraction<R>>,
    budget: &Budget,
) -> Result<bool, Limit> {
    let (mut common, mut numerators, mut count) = (R::one(), Extent::default(), 0u64);
    for value in values {
        budget.check()?;
        numerators = numerators.max(Extent::of([value.numerator()]));
        count += 1;
        if Extent::of([&common, value.denominator()]).words().max(numerators.words()) > MAX_GCD_WORDS {
            return Ok(false);
        }
        common = lcm(&common, value.denominator());
    }
    Ok(count.saturating_mul(Extent::of([&common]).words()) <= MAX_HELD)
}

/// Whether a product of `count` of the elements is quickly evaluated at the root of the linear `prime`.
pub(crate) fn is_quick_at_root<'a, R: Domain>(
    elements: impl IntoIterator<Item = &'a R>,
    count: usize,
    prime: &Poly,
) -> bool {
    let factors = [Extent::of(elements).degree, count as u64];
    factors.into_iter().fold(Extent::of([prime]).bits, u64::saturating_mul) / 64 <= MAX_GCD_WORDS
}

/// Whether the discriminant of \[a₁, a₂, a₃, a₄, a₆\] is quickly found. It has weight 12, and aᵢ has weight i.
pub(super) fn has_quick_discriminant<R: Domain>(a: &[Fraction<R>; 5]) -> bool {
    let weighted = |part: fn(&Fraction<R>) -> &R| {
        a.iter().zip([1, 2, 3, 4, 6]).map(move |(a, weight)| Extent::of([part(a)]).power(12 / weight))
    };
    let denominator = weighted(Fraction::denominator).fold(Extent::default(), Extent::times);
    // Denominators in t bring gcds, which cost far more than products.
    let limit = if denominator.degree > 0 { 2 * MAX_GCD_WORDS } else { MAX_STEP_WORDS / 2 };
    weighted(Fraction::numerator).fold(Extent::default(), Extent::max).times(denominator).words() <= limit
}

/// The product, in steps between which the budget is checked, unless it is too large to hold.
pub(crate) fn product<R: Domain>(
    a: &MultiPoly<R>,
    b: &MultiPoly<R>,
    budget: &Budget,
) -> Result<Option<MultiPoly<R>>, Limit> {
    budget.check()?;
    let (long, short) = if a.terms().len() < b.terms().len() { (b, a) } else { (a, b) };
    let pairs = (long.terms().len() as u64).saturating_mul(short.terms().len() as u64);
    let each = Extent::of(a.coefficients()).times(Extent::of(b.coefficients())).words();
    if pairs <= 1 || pairs.saturating_mul(HEADER_WORDS + each) <= STEP_WORDS {
        return (pairs == 0 || each <= MAX_STEP_WORDS).then(|| a.times_within(b, budget)).transpose();
    }
    let (high, low) = long.terms().split_at(long.terms().len() / 2);
    let Some(high) = product(&MultiPoly::new(high.iter().cloned()), short, budget)? else { return Ok(None) };
    let sum = product(&MultiPoly::new(low.iter().cloned()), short, budget)?.map(|low| high + low);
    Ok(sum.filter(|sum| words(sum) <= MAX_PRODUCT_WORDS))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_product_in_steps_is_the_product() {
        let line = MultiPoly::<Integer>::linear(&[3, -5, 7, 11].map(Integer::from), 3);
        let (a, b) = (line.power(9), line.power(8) - MultiPoly::variable(3));
        assert!((a.terms().len() * b.terms().len()) as u64 * HEADER_WORDS > STEP_WORDS);
        assert_eq!(product(&a, &b, &Budget::unlimited()), Ok(Some(a.times(&b))));
        assert_eq!(product(&a, &b, &Budget::new(Duration::ZERO)), Err(Limit::Time));
    }

    #[test]
    fn a_sparse_element_counts_as_dense() {
        let sparse = Poly::t().power(1000) + Poly::integer(Integer::from(2).power(100_000));
        assert!(!has_quick_gcd(&sparse, &Poly::t()) && has_quick_gcd(&sparse, &Poly::integer(6)));
        let sparse = MultiPoly::constant(sparse);
        assert_eq!(product(&sparse, &sparse, &Budget::unlimited()), Ok(None));
    }
}
