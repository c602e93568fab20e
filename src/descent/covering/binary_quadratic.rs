//! Binary quadratic forms, as the descents meet them: along a conic, or as the parts of a quartic.

use malachite::Integer;

use crate::conic::ternary_form;
use crate::linear::form::Form;
use crate::ring::Ring;

/// The form a·u² + b·uv + c·v².
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BinaryQuadratic<R = Integer> {
    pub a: R,
    pub b: R,
    pub c: R,
}

impl BinaryQuadratic {
    /// From three coefficients in the order of [`poly::binary`](crate::poly::binary), that of v² first.
    pub(in crate::descent) fn from_coefficients(coefficients: Vec<Integer>) -> Self {
        let [c, b, a] = coefficients.try_into().expect("a binary quadratic form has three coefficients");
        Self { a, b, c }
    }

    /// In the same order.
    pub(in crate::descent) fn coefficients(&self) -> Vec<Integer> {
        vec![self.c.clone(), self.b.clone(), self.a.clone()]
    }

    pub(crate) fn value(&self, [u, v]: &[Integer; 2]) -> Integer {
        (&self.a * u + &self.b * v) * u + &self.c * v.squared()
    }

    pub(in crate::descent) fn scale(&self, factor: &Integer) -> Self {
        Self { a: &self.a * factor, b: &self.b * factor, c: &self.c * factor }
    }

    pub(crate) fn discriminant(&self) -> Integer {
        self.b.squared() - (&self.a * &self.c).scaled(4)
    }

    /// The gcd of the two forms' values at coprime u and v divides it.
    pub(in crate::descent) fn resultant(&self, other: &Self) -> Integer {
        let (Self { a, b, c }, Self { a: d, b: e, c: f }) = (self, other);
        (a * f - c * d).squared() - (a * e - b * d) * (b * f - c * e)
    }

    /// Twice this form, as a Gram matrix.
    pub(in crate::descent) fn doubled(&self) -> Form<Integer> {
        Form { gram: vec![vec![self.a.scaled(2), self.b.clone()], vec![self.b.clone(), self.c.scaled(2)]] }
    }

    /// The conic in (u : v : w) on which this form is m·w².
    pub(in crate::descent) fn conic(&self, m: &Integer) -> Form<Integer> {
        ternary_form([self.a.clone(), self.b.clone(), self.c.clone(), Integer::zero(), Integer::zero(), -m])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::binary::evaluate;

    fn form(a: i64, b: i64, c: i64) -> BinaryQuadratic {
        BinaryQuadratic { a: a.into(), b: b.into(), c: c.into() }
    }

    #[test]
    fn every_view_of_a_form_has_the_same_values() {
        let (q, pair) = (form(2, -3, 7), [5, -4].map(Integer::from));
        assert_eq!(q.value(&pair), 222);
        assert_eq!(evaluate(&q.coefficients(), &pair), 222);
        assert_eq!(q.doubled().value(&pair), 444);
        assert_eq!(q.conic(&222.into()).value(&[5, -4, 1].map(Integer::from)), 0);
        assert_eq!(BinaryQuadratic::from_coefficients(q.coefficients()), q);
    }

    #[test]
    fn the_invariants_are_products_of_differences_of_roots() {
        // The roots are 1 and 4, and then 2 and 7.
        let (first, second) = (form(1, -5, 4), form(1, -9, 14));
        assert_eq!(first.scale(&2.into()).discriminant(), 4 * 9);
        assert_eq!(first.resultant(&second), -36);
    }
}
