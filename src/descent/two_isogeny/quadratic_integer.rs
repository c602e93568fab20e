//! The ring Z\[√δ\].

use std::ops::{Add, Mul, Sub};

use malachite::Integer;

use crate::ring::Ring;

/// The number `rational` + `radical`·√δ. Two that meet in an operation must have the same δ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct QuadraticInteger {
    pub rational: Integer,
    pub radical: Integer,
    delta: Integer,
}

impl QuadraticInteger {
    pub(super) fn new(rational: Integer, radical: Integer, delta: &Integer) -> Self {
        Self { rational, radical, delta: delta.clone() }
    }

    pub(super) fn conjugate(&self) -> Self {
        Self::new(self.rational.clone(), -&self.radical, &self.delta)
    }

    /// The bilinear form of the norm: half the trace of this number times the other's conjugate.
    pub(super) fn norm_product(&self, other: &Self) -> Integer {
        &self.rational * &other.rational - &self.radical * &other.radical * &self.delta
    }

    pub(super) fn norm(&self) -> Integer {
        self.norm_product(self)
    }

    pub(super) fn scale(&self, factor: &Integer) -> Self {
        Self::new(self.rational.times(factor), self.radical.times(factor), &self.delta)
    }
}

impl Add for QuadraticInteger {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { rational: self.rational + other.rational, radical: self.radical + other.radical, ..self }
    }
}

impl Sub for QuadraticInteger {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { rational: self.rational - other.rational, radical: self.radical - other.radical, ..self }
    }
}

impl Mul for &QuadraticInteger {
    type Output = QuadraticInteger;

    fn mul(self, other: Self) -> QuadraticInteger {
        let rational = &self.rational * &other.rational + &self.radical * &other.radical * &self.delta;
        let radical = &self.rational * &other.radical + &self.radical * &other.rational;
        QuadraticInteger::new(rational, radical, &self.delta)
    }
}

/// A point or a linear form of the plane over Z\[√δ\].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct QuadraticVector(pub [QuadraticInteger; 3]);

impl QuadraticVector {
    /// x + √δ·y, from the three coordinates of x and then those of y.
    pub(super) fn from_coordinates(v: &[Integer], delta: &Integer) -> Self {
        Self([0, 1, 2].map(|i| QuadraticInteger::new(v[i].clone(), v[3 + i].clone(), delta)))
    }

    /// The same six integers.
    pub(super) fn coordinates(self) -> Vec<Integer> {
        let (rational, radical): (Vec<_>, Vec<_>) =
            self.0.into_iter().map(|x| (x.rational, x.radical)).unzip();
        rational.into_iter().chain(radical).collect()
    }

    pub(super) fn dot(&self, other: &Self) -> QuadraticInteger {
        let (Self([a, b, c]), Self([x, y, z])) = (self, other);
        a * x + b * y + c * z
    }

    pub(super) fn cross(&self, other: &Self) -> Self {
        let (Self([a, b, c]), Self([x, y, z])) = (self, other);
        Self([b * z - c * y, c * x - a * z, a * y - b * x])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(rational: i64, radical: i64) -> QuadraticInteger {
        QuadraticInteger::new(rational.into(), radical.into(), &Integer::from(-5))
    }

    #[test]
    fn the_norm_is_the_product_with_the_conjugate_and_is_multiplicative() {
        let (x, y) = (number(1, 1), number(2, -3));
        assert_eq!(&x * &x.conjugate(), number(6, 0));
        assert_eq!(&x * &y, number(17, -1));
        assert_eq!((&x * &y).norm(), x.norm() * y.norm());
        assert_eq!(
            (x.clone() + y.clone()).norm() - (x.clone() - y.clone()).norm(),
            x.norm_product(&y).scaled(4)
        );
    }

    #[test]
    fn a_cross_product_is_orthogonal_to_its_factors() {
        let vector =
            |v: [i64; 6]| QuadraticVector::from_coordinates(&v.map(Integer::from), &Integer::from(-5));
        let (u, v) = (vector([1, 2, 3, 4, 5, 6]), vector([0, -1, 7, 2, 2, 9]));
        assert_eq!([u.cross(&v).dot(&u), u.cross(&v).dot(&v)], [number(0, 0), number(0, 0)]);
        assert_ne!(u.cross(&v), vector([0; 6]));
        assert_eq!(u.coordinates(), [1, 2, 3, 4, 5, 6]);
    }
}
