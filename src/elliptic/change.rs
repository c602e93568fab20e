//! Changes of coordinates between Weierstrass models.

use super::{CurvePoint, EllipticCurve};
use crate::budget::{Budget, Limit};
use crate::field::fraction::Fraction;
use crate::poly::multi::Coefficient;
use crate::ring::Ring;

/// The substitution x = u²x′ + r, y = u³y′ + su²x′ + t, as in Tate's formulas and PARI's `[u, r, s, t]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelChange<R>([Fraction<R>; 4]);

impl<R: Coefficient> ModelChange<R> {
    /// The change \[u, r, s, t\], unless u is zero.
    pub fn new(parameters: [Fraction<R>; 4]) -> Option<Self> {
        (!parameters[0].is_zero()).then_some(Self(parameters))
    }

    /// The change that does nothing.
    pub(super) fn identity() -> Self {
        Self([1, 0, 0, 0].map(Fraction::integer))
    }

    /// \[u, r, s, t\].
    pub fn parameters(&self) -> &[Fraction<R>; 4] {
        &self.0
    }

    /// The change that undoes this one.
    pub fn inverse(&self) -> Self {
        let [u, r, s, t] = &self.0;
        let v = Fraction::one().over(u);
        Self([v.clone(), -v.squared() * r, -v.times(s), (r.times(s) - t) * v.power(3)])
    }

    /// The new coordinates (x′, y′) of a point.
    pub fn point(&self, point: &CurvePoint<R>) -> CurvePoint<R> {
        let (CurvePoint::Affine(x, y), [u, r, s, t]) = (point, &self.0) else { return CurvePoint::Infinity };
        let shifted = x.minus(r);
        CurvePoint::Affine(shifted.over(&u.squared()), (y.minus(t) - shifted * s).over(&u.power(3)))
    }

    /// The curve in the new coordinates.
    pub fn curve(&self, curve: &EllipticCurve<R>) -> EllipticCurve<R> {
        let [u, r, s, t] = &self.0;
        let mut a = translated(&curve.a, [r, s, t]);
        a.iter_mut().zip([1, 2, 3, 4, 6]).for_each(|(a, weight)| *a = a.over(&u.power(weight)));
        EllipticCurve { a }
    }
}

/// The coefficients after the change \[1, r, s, t\].
pub(super) fn translated<S: Ring>([a1, a2, a3, a4, a6]: &[S; 5], [r, s, t]: [&S; 3]) -> [S; 5] {
    let new3 = a1.times(r) + a3 + t.scaled(2);
    let new4 = (r.scaled(3) + a2.scaled(2)) * r + a4 - a1.times(t) - new3.times(s);
    let new6 = (r.plus(a2) * r + a4) * r + a6 - new3.minus(t) * t;
    [s.scaled(2) + a1, r.scaled(3) + a2 - s.plus(a1) * s, new3, new4, new6]
}

impl<R: Coefficient> EllipticCurve<R> {
    /// A change of coordinates that turns this curve into `other`, or `None` if they are not isomorphic
    /// over the base field. Of the two, which differ by P ↦ −P, it is the one with u > 0.
    ///
    /// # Errors
    /// The limit that was reached.
    ///
    /// # Cost
    /// A few exact roots; nothing is factored.
    ///
    /// ```
    /// use conica::{Budget, EllipticCurve, Poly};
    ///
    /// let curve: EllipticCurve<Poly> = "[t, 1]".parse()?;
    /// assert!(curve.isomorphism(&"[t^5, t^6]".parse()?, &Budget::default())?.is_some());
    /// assert!(curve.isomorphism(&"[t^3, t^3]".parse()?, &Budget::default())?.is_none());
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn isomorphism(&self, other: &Self, budget: &Budget) -> Result<Option<ModelChange<R>>, Limit> {
        let ([c4, c6], [d4, d6]) = (self.c_invariants(), other.c_invariants());
        let root = |x: Fraction<R>, degree| {
            let parts =
                x.numerator().exact_root(degree, budget)?.zip(x.denominator().exact_root(degree, budget)?);
            Ok::<_, Limit>(parts.map(|(top, bottom)| Fraction::coprime(top, bottom)))
        };
        // The ratios are u⁴ and u⁶.
        let square = match (c4.checked_div_within(&d4, budget)?, c6.checked_div_within(&d6, budget)?) {
            (Some(fourth), Some(sixth)) => sixth.checked_div_within(&fourth, budget)?,
            (Some(fourth), None) => root(fourth, 2)?,
            (None, Some(sixth)) => root(sixth, 3)?,
            (None, None) => None,
        };
        let change = |u: Fraction<R>| {
            let ([a1, a2, a3, ..], [b1, b2, b3, ..]) = (&self.a, &other.a);
            let s = (u.times(b1) - a1).over(&Fraction::integer(2));
            let r = (u.squared() * b2 - a2 + s.plus(a1) * &s).over(&Fraction::integer(3));
            let t = (u.power(3) * b3 - a3 - r.times(a1)).over(&Fraction::integer(2));
            ModelChange::new([u, r, s, t])
        };
        let u = square.map_or(Ok(None), |square| root(square, 2))?;
        Ok(u.and_then(change).filter(|change| change.curve(self) == *other))
    }
}
