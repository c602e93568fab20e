//! Laurent series over F_p that keep track of their precision.

use std::ops::Range;

use crate::curve::branch::Series;
use crate::field::prime::Fp;

/// s^`valuation`·(`terms` + O(s^their number)). The first term is not 0, and there is none if all that is known is 0.
#[derive(Clone)]
pub(super) struct Laurent {
    pub field: Fp,
    pub valuation: isize,
    pub terms: Vec<u32>,
}

impl Laurent {
    pub(super) fn new(field: Fp, valuation: isize, mut terms: Vec<u32>) -> Self {
        let zeros = terms.iter().take_while(|&&c| c == 0).count();
        terms.drain(..zeros);
        Self { field, valuation: valuation + zeros.cast_signed(), terms }
    }

    /// The first exponent whose coefficient is not known.
    fn precision(&self) -> isize {
        self.valuation + self.terms.len().cast_signed()
    }

    pub(super) fn coefficient(&self, exponent: isize) -> Option<u32> {
        usize::try_from(exponent - self.valuation).map_or(Some(0), |i| self.terms.get(i).copied())
    }

    pub(super) fn coefficients(&self, exponents: Range<isize>) -> Option<Vec<u32>> {
        exponents.map(|exponent| self.coefficient(exponent)).collect()
    }

    /// A constant that is at least as precise as `self`.
    pub(super) fn constant(&self, value: u32) -> Self {
        let mut terms = vec![0; self.terms.len() + self.valuation.unsigned_abs() + 1];
        terms[0] = value;
        Self::new(self.field, 0, terms)
    }

    pub(super) fn scale(&self, factor: u32) -> Self {
        Self::new(self.field, self.valuation, self.terms.iter().map(|&c| self.field.mul(c, factor)).collect())
    }

    /// With 1 as its first term.
    pub(super) fn monic(&self) -> Option<Self> {
        Some(self.scale(self.field.inverse(*self.terms.first()?)?))
    }

    /// `self` + k·`other`.
    pub(super) fn plus(&self, k: u32, other: &Self) -> Self {
        let (field, valuation) = (self.field, self.valuation.min(other.valuation));
        let term = |e| Some(field.add(self.coefficient(e)?, field.mul(k, other.coefficient(e)?)));
        Self::new(field, valuation, (valuation..self.precision()).map_while(term).collect())
    }

    /// `self` − k·`other`.
    pub(super) fn minus(&self, k: u32, other: &Self) -> Self {
        self.plus(self.field.neg(k), other)
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let series = Series { field: self.field, terms: self.terms.len().min(other.terms.len()) };
        Self::new(self.field, self.valuation + other.valuation, series.mul(&self.terms, &other.terms))
    }

    pub(super) fn over(&self, divisor: &Self) -> Option<Self> {
        let inverse = Series { field: self.field, terms: divisor.terms.len() }.inverse(&divisor.terms)?;
        Some(self.times(&Self::new(self.field, -divisor.valuation, inverse)))
    }

    pub(super) fn derivative(&self) -> Self {
        let p = i64::from(self.field.p());
        let term = |(&c, e): (&u32, isize)| self.field.mul(c, (e as i64).rem_euclid(p) as u32);
        Self::new(self.field, self.valuation - 1, self.terms.iter().zip(self.valuation..).map(term).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cancellation_costs_precision() {
        let field = Fp::new(101);
        let (a, b) =
            (Laurent::new(field, -2, vec![0, 1, 5, 7, 9]), Laurent::new(field, -1, vec![1, 5, 8, 9, 3]));
        let difference = b.minus(1, &a);
        assert_eq!((difference.coefficients(0..3), difference.coefficient(3)), (Some(vec![0, 1, 0]), None));
        assert_eq!(a.over(&b).unwrap().times(&b).terms, a.terms);
        assert_eq!(a.derivative().coefficients(-2..2), Some(vec![100, 0, 7, 18]));
    }
}
