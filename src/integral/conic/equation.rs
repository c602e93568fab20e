//! The equation of a conic, and the exact checks of what is found on it.

use malachite::Integer;

use crate::budget::{Budget, Limit, ensure};
use crate::descent::covering::binary_quadratic::BinaryQuadratic;
use crate::domain::{Domain, specialize};
use crate::integral::family::Recurrence;
use crate::integral::plane::{Pair, inner};
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;

/// The polynomial `form`(P) + `linear`·P + `constant`.
pub(super) struct Quadratic {
    pub form: BinaryQuadratic,
    pub linear: Pair,
    pub constant: Integer,
}

impl Quadratic {
    pub(super) fn new(polynomial: &MultiPoly<Integer>) -> Self {
        let primitive = polynomial.primitive();
        let [a, b, c, d, e, constant] =
            [[2, 0], [1, 1], [0, 2], [1, 0], [0, 1], [0, 0]].map(|powers| primitive.coefficient(&powers));
        Self { form: BinaryQuadratic { a, b, c }, linear: [d, e], constant }
    }

    pub(super) fn check_point(&self, point: &Pair) -> Result<(), Limit> {
        let value = self.form.value(point) + inner(&self.linear, point) + &self.constant;
        ensure(value.is_zero(), "an integer point lies on its conic")
    }

    /// Polynomials of degree at most 2 that give integer points at five integers do so at all.
    pub(super) fn check_polynomials(&self, family: &[Poly; 2]) -> Result<(), Limit> {
        let degree = family.iter().filter_map(Poly::degree).max();
        ensure(matches!(degree, Some(1 | 2)), "a family is linear or quadratic")?;
        (-2..=2).try_for_each(|n| self.check_point(&member(family, &n.into())?))
    }

    /// A map that fixes the centre and preserves the form preserves the equation. With an integer trace τ its
    /// orbits obey Pₙ₊₁ − τPₙ + Pₙ₋₁ = constant, so one is integral throughout if three neighbours are.
    pub(super) fn check_recurrence(&self, recurrence: &Recurrence, budget: &Budget) -> Result<(), Limit> {
        let Recurrence { linear, shift, denominator, centre } = recurrence;
        let moved = linear.apply_within(&centre.numerators, budget)?;
        let is_fixed =
            |i: usize| &moved[i] + &centre.denominator * &shift[i] == denominator * &centre.numerators[i];
        ensure(is_fixed(0) && is_fixed(1), "the recurrence fixes the centre")?;
        // A matrix of determinant 1 preserves (a, b, c) just when its fixed directions are the zeros of the form.
        let (BinaryQuadratic { a, b, c }, [[p, q], [r, s]]) = (&self.form, &linear.0);
        let determinant = p.times_within(s, budget)? - q.times_within(r, budget)?;
        let preserves = determinant == denominator.squared() && r * b == a * (s - p) && r * c == -(a * q);
        ensure(preserves, "the recurrence preserves the quadratic form")?;
        let trace = linear.trace().checked_div(denominator);
        ensure(trace.is_some_and(|trace| trace.magnitude() > 2), "the recurrence is a unit of infinite order")
    }
}

/// The point of a family at n.
pub(super) fn member([x, y]: &[Poly; 2], n: &Integer) -> Result<Pair, Limit> {
    let value = |f: &Poly| specialize(f, n).checked_div(&f.coefficients().1.into());
    value(x).zip(value(y)).map(Pair::from).ok_or(Limit::Fault("a family has integer values"))
}
