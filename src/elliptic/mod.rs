//! Elliptic curves in Weierstrass form over Q and Q(t).

pub(crate) mod basis;
pub(crate) mod change;
pub(crate) mod characters;
mod division;
pub(crate) mod finite;
pub(crate) mod height;
pub(crate) mod height_bound;
pub(crate) mod index_bound;
pub(crate) mod isogeny;
pub(crate) mod landen;
pub(crate) mod models;
mod root_number;
pub(crate) mod saturation;
pub(crate) mod tate;
pub(crate) mod torsion;

use malachite::Integer;

use crate::error::Error;
use crate::field::fraction::{Fraction, clear_denominators};
use crate::integer::modulus::bits_from_top;
use crate::poly::multi::{Coefficient, MultiPoly};
use crate::ring::Ring;
use crate::variety::point::Point;

/// The smooth curve y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆.
///
/// It parses from `[a1, a2, a3, a4, a6]` or `[a4, a6]`.
///
/// ```
/// use conica::{CurvePoint, EllipticCurve, Integer};
///
/// let curve: EllipticCurve<Integer> = "[0, 0, 1, -1, 0]".parse()?;
/// let point: CurvePoint<Integer> = "(0, 0)".parse()?;
/// assert_eq!(curve.multiply(&point, &Integer::from(5)).to_string(), "(1/4, -5/8)");
/// assert_eq!(curve.discriminant().to_string(), "37");
/// # Ok::<(), conica::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EllipticCurve<R> {
    a: [Fraction<R>; 5],
}

/// A point of an [`EllipticCurve`]. It parses from `(x, y)`, `(x : y : z)` or `infinity`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum CurvePoint<R> {
    /// The identity of the group.
    Infinity,
    /// The point (x, y).
    Affine(Fraction<R>, Fraction<R>),
}

impl<R: Coefficient> CurvePoint<R> {
    /// The point (x, y).
    pub fn affine(x: impl Into<Fraction<R>>, y: impl Into<Fraction<R>>) -> Self {
        Self::Affine(x.into(), y.into())
    }

    /// The point (x : y : z), if that is finite or (0 : 1 : 0).
    pub(crate) fn of_vector(v: &[R]) -> Option<Self> {
        match v {
            [x, y, z] if !z.is_zero() => Some(Self::Affine(Fraction::ratio(x, z), Fraction::ratio(y, z))),
            [x, y, _] if x.is_zero() && !y.is_zero() => Some(Self::Infinity),
            _ => None,
        }
    }

    /// The same point of the plane: affine, or (0 : 1 : 0).
    pub(crate) fn in_plane(&self) -> Point<R> {
        match self {
            Self::Infinity => Point { homogeneous: vec![R::zero(), R::one(), R::zero()], projective: true },
            Self::Affine(x, y) => Point::affine(&[x.clone(), y.clone()]),
        }
    }
}

/// \[b₂, b₄, b₆\].
fn completed_square<S: Ring>([a1, a2, a3, a4, a6]: [&S; 5]) -> [S; 3] {
    [a1.squared() + a2.scaled(4), a1.times(a3) + a4.scaled(2), a3.squared() + a6.scaled(4)]
}

fn b_invariants<S: Ring>(a: [&S; 5]) -> [S; 4] {
    let [b2, b4, b6] = completed_square(a);
    let b8 = (b2.times(&b6) - b4.squared()).over(&S::integer(4));
    [b2, b4, b6, b8]
}

fn c_invariants<S: Ring>(a: [&S; 5]) -> [S; 2] {
    let [b2, b4, b6] = completed_square(a);
    [b2.squared() - b4.scaled(24), (b4.scaled(36) - b2.squared()) * b2 - b6.scaled(216)]
}

fn discriminant<S: Ring>(a: [&S; 5]) -> S {
    let [b2, b4, b6, b8] = b_invariants(a);
    (b2.times(&b4).scaled(9) - b6.scaled(27)) * b6 - b2.squared() * b8 - b4.power(3).scaled(8)
}

impl<R: Coefficient> EllipticCurve<R> {
    /// The curve with coefficients \[a₁, a₂, a₃, a₄, a₆\].
    ///
    /// # Errors
    /// If the curve is singular.
    pub fn new(a: [Fraction<R>; 5]) -> Result<Self, Error> {
        Some(Self { a })
            .filter(|curve| !curve.discriminant().is_zero())
            .ok_or_else(|| Error::invalid("the curve is singular"))
    }

    /// The same from any kind of number, such as `[0, 0, 1, -1, 0]`.
    ///
    /// # Errors
    /// If the curve is singular.
    pub fn from_coefficients(a: [impl Into<Fraction<R>>; 5]) -> Result<Self, Error> {
        Self::new(a.map(Into::into))
    }

    /// y² = x³ + a₂x² + a₄x + a₆, not checked to be smooth.
    pub(crate) fn of_cubic([a2, a4, a6]: [R; 3]) -> Self {
        Self { a: [R::zero(), a2, R::zero(), a4, a6].map(Fraction::from) }
    }

    /// \[a₁, a₂, a₃, a₄, a₆\].
    pub fn coefficients(&self) -> &[Fraction<R>; 5] {
        &self.a
    }

    /// The equation as a polynomial in x and y, without denominators.
    pub(crate) fn equation(&self) -> MultiPoly<R> {
        let ([x, y], (a, common)) = ([0, 1].map(MultiPoly::variable), clear_denominators(&self.a));
        let [a1, a2, a3, a4, a6] = std::array::from_fn(|i| MultiPoly::constant(a[i].clone()));
        (y.scale(&common) + a1 * &x + a3) * y - ((x.scale(&common) + a2) * &x + a4) * x - a6
    }

    /// \[b₂, b₄, b₆, b₈\], with (2y + a₁x + a₃)² = 4x³ + b₂x² + 2b₄x + b₆ and 4b₈ = b₂b₆ − b₄².
    pub fn b_invariants(&self) -> [Fraction<R>; 4] {
        self.invariants(b_invariants, b_invariants)
    }

    /// \[c₄, c₆\]. The curve is isomorphic to y² = x³ − 27c₄x − 54c₆.
    pub fn c_invariants(&self) -> [Fraction<R>; 2] {
        self.invariants(c_invariants, c_invariants)
    }

    /// Δ = (c₄³ − c₆²)/1728.
    pub fn discriminant(&self) -> Fraction<R> {
        let [value] = self.invariants(|a| [discriminant(a)], |a| [discriminant(a)]);
        value
    }

    /// Polynomials over Z in the coefficients. An integral model spares them the arithmetic of fractions.
    fn invariants<const N: usize>(
        &self,
        in_ring: fn([&R; 5]) -> [R; N],
        in_field: fn([&Fraction<R>; 5]) -> [Fraction<R>; N],
    ) -> [Fraction<R>; N] {
        if self.is_integral() {
            in_ring(self.numerators()).map(|value| Fraction::coprime(value, R::one()))
        } else {
            in_field(self.a.each_ref())
        }
    }

    fn is_integral(&self) -> bool {
        self.a.iter().all(|a| a.denominator().is_one())
    }

    /// The coefficients of an integral model.
    fn numerators(&self) -> [&R; 5] {
        self.a.each_ref().map(Fraction::numerator)
    }

    /// j = c₄³/Δ.
    pub fn j_invariant(&self) -> Fraction<R> {
        self.c_invariants()[0].power(3).over(&self.discriminant())
    }

    /// Whether `point` lies on the curve. The group law means nothing for points that do not.
    pub fn contains(&self, point: &CurvePoint<R>) -> bool {
        let (CurvePoint::Affine(x, y), [a1, a2, a3, a4, a6]) = (point, &self.a) else { return true };
        (a1.times(x) + a3 + y) * y == (x.plus(a2) * x + a4) * x + a6
    }

    /// −P.
    pub fn negate(&self, point: &CurvePoint<R>) -> CurvePoint<R> {
        let CurvePoint::Affine(x, y) = point else { return CurvePoint::Infinity };
        CurvePoint::Affine(x.clone(), -(self.a[0].times(x) + &self.a[2] + y))
    }

    /// P + Q.
    pub fn add(&self, p: &CurvePoint<R>, q: &CurvePoint<R>) -> CurvePoint<R> {
        let (x, y, u, v) = match (p, q) {
            (CurvePoint::Affine(x, y), CurvePoint::Affine(u, v)) => (x, y, u, v),
            (CurvePoint::Infinity, other) | (other, CurvePoint::Infinity) => return other.clone(),
        };
        let [a1, a2, a3, a4, _] = &self.a;
        let slope = if x == u {
            ((x.scaled(3) + a2.scaled(2)) * x + a4 - a1.times(y)).checked_div(&(a1.times(x) + a3 + y + v))
        } else {
            v.minus(y).checked_div(&u.minus(x))
        };
        let Some(slope) = slope else { return CurvePoint::Infinity };
        let third = slope.plus(a1) * &slope - a2 - x - u;
        let height = third.minus(x) * slope + y;
        self.negate(&CurvePoint::Affine(third, height))
    }

    /// P − Q.
    pub fn subtract(&self, p: &CurvePoint<R>, q: &CurvePoint<R>) -> CurvePoint<R> {
        self.add(p, &self.negate(q))
    }

    /// n·P.
    ///
    /// # Cost
    /// Unless P is torsion, the result has about n² times its digits.
    pub fn multiply(&self, point: &CurvePoint<R>, n: &Integer) -> CurvePoint<R> {
        let step = if n.is_negative() { self.negate(point) } else { point.clone() };
        bits_from_top(n.unsigned_abs_ref()).fold(CurvePoint::Infinity, |sum, bit| {
            let double = self.add(&sum, &sum);
            if bit { self.add(&double, &step) } else { double }
        })
    }
}
