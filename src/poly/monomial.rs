//! Products of powers of numbered variables.

use smallvec::SmallVec;

const TOO_HIGH: &str = "the degree of a polynomial in several variables is below 2^32";

/// A product of powers of the variables 0, 1, 2, …, ordered by degree and then lexicographically.
///
/// The total degree is below 2³². Whatever would pass that panics, as a vector does that outgrows memory.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Monomial(
    /// The total degree and then the exponents, without trailing zeros. No exponent exceeds the first, so
    /// only that can overflow. The parser allows degree 1000, and a composition of three such maps fits.
    SmallVec<[u32; 8]>,
);

/// The derived one would copy the exponents one by one.
impl Clone for Monomial {
    #[inline]
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

fn narrow(exponent: usize) -> u32 {
    exponent.try_into().expect(TOO_HIGH)
}

fn sum(a: u32, b: u32) -> u32 {
    a.checked_add(b).expect(TOO_HIGH)
}

impl Monomial {
    #[inline]
    pub(crate) fn one() -> Self {
        Self(SmallVec::from_buf_and_len([0; 8], 1))
    }

    /// The monomial with these exponents of the variables 0, 1, 2, ….
    pub fn new(exponents: impl IntoIterator<Item = usize>) -> Self {
        let mut monomial = Self::one();
        for (variable, exponent) in exponents.into_iter().enumerate().filter(|&(_, e)| e > 0) {
            monomial.raise(variable, exponent);
        }
        monomial
    }

    /// The product of the listed variables.
    pub(crate) fn of(variables: &[usize]) -> Self {
        let mut exponents = [0; 8];
        let length = variables.iter().max().map_or(1, |last| last + 2);
        if length > exponents.len() {
            let mut monomial = Self::one();
            variables.iter().for_each(|&variable| monomial.raise(variable, 1));
            return monomial;
        }
        exponents[0] = narrow(variables.len());
        variables.iter().for_each(|&variable| exponents[variable + 1] += 1);
        Self(SmallVec::from_buf_and_len(exponents, length))
    }

    /// Multiplies by a positive power of one variable.
    #[inline]
    pub(crate) fn raise(&mut self, variable: usize, exponent: usize) {
        let exponent = narrow(exponent);
        while self.0.len() <= variable + 1 {
            self.0.push(0);
        }
        self.0[0] = sum(self.0[0], exponent);
        self.0[variable + 1] += exponent;
    }

    /// The total degree.
    pub fn degree(&self) -> usize {
        self.0[0] as usize
    }

    /// The exponents, up to that of the last variable that occurs.
    pub fn exponents(&self) -> impl ExactSizeIterator<Item = usize> {
        self.0[1..].iter().map(|&e| e as usize)
    }

    /// The exponent of one variable.
    pub fn exponent(&self, variable: usize) -> usize {
        self.0[1..].get(variable).map_or(0, |&e| e as usize)
    }

    /// Each variable as often as it occurs.
    pub(crate) fn variables(&self) -> impl Iterator<Item = usize> {
        self.exponents().enumerate().flat_map(|(variable, e)| std::iter::repeat_n(variable, e))
    }

    pub(crate) fn with_exponent(&self, variable: usize, exponent: usize) -> Self {
        let count = self.exponents().len().max(variable + 1);
        Self::new((0..count).map(|i| if i == variable { exponent } else { self.exponent(i) }))
    }

    /// With each variable replaced by the one that `new` gives for it.
    pub(super) fn rename(&self, new: impl Fn(usize) -> usize) -> Self {
        let mut renamed = Self::one();
        for (variable, &exponent) in self.0[1..].iter().enumerate().filter(|(_, e)| **e > 0) {
            renamed.raise(new(variable), exponent as usize);
        }
        renamed
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let (long, short) = if self.0.len() < other.0.len() { (other, self) } else { (self, other) };
        let mut product = SmallVec::from_slice(&long.0);
        product.iter_mut().zip(&short.0).for_each(|(e, &f)| *e = sum(*e, f));
        Self(product)
    }

    pub(super) fn checked_div(&self, other: &Self) -> Option<Self> {
        let divides = other.exponents().enumerate().all(|(i, e)| e <= self.exponent(i));
        divides.then(|| Self::new(self.exponents().enumerate().map(|(i, e)| e - other.exponent(i))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exponents_pass_sixteen_bits() {
        let square = Monomial::new([40_000, 1]).times(&Monomial::new([40_000]));
        assert_eq!((square.degree(), square.exponent(0)), (80_001, 80_000));
        assert_eq!(square.rename(|v| 2 - v), Monomial::new([0, 1, 80_000]));
        assert_eq!(square.checked_div(&Monomial::of(&[0, 1])), Some(Monomial::new([79_999])));
    }

    #[test]
    #[should_panic(expected = "below 2^32")]
    fn a_degree_never_wraps() {
        Monomial::new([1 << 31]).times(&Monomial::new([0, 1 << 31]));
    }
}
