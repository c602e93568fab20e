//! Rational points.

use std::cmp::Ordering;

use crate::budget::{Budget, Limit};
use crate::domain::{Domain, bits};
use crate::field::fraction::{Fraction, clear_denominators};
use crate::linear::{is_zero_vector, within};
use crate::poly::multi::Coefficient;
use crate::ring::unhurried;

/// A point of affine or projective space over Q or Q(t).
///
/// ```
/// use conica::{Integer, Point};
///
/// let point: Point<Integer> = "(1/2 : 1 : -3)".parse().unwrap();
/// assert_eq!(point.to_string(), "(-1 : -2 : 6)");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Point<R> {
    /// Primitive, with the last nonzero entry positive. An affine point has its denominator last.
    pub(crate) homogeneous: Vec<R>,
    pub(crate) projective: bool,
}

impl<R: Coefficient> Point<R> {
    /// The affine point with these coordinates.
    pub fn affine(coordinates: &[Fraction<R>]) -> Self {
        let (mut homogeneous, denominator) = clear_denominators(coordinates);
        homogeneous.push(denominator);
        Self { homogeneous, projective: false }
    }

    /// The projective point with these coordinates, unless they are all zero.
    pub fn projective(coordinates: &[Fraction<R>]) -> Option<Self> {
        Self::of_vector(clear_denominators(coordinates).0, true)
    }

    /// The point on the line through `v`, unless `v` is zero or, in affine space, at infinity.
    pub(crate) fn of_vector(v: Vec<R>, projective: bool) -> Option<Self> {
        unhurried(|budget| Self::of_vector_within(v, projective, budget))
    }

    pub(crate) fn of_vector_within(
        v: Vec<R>,
        projective: bool,
        budget: &Budget,
    ) -> Result<Option<Self>, Limit> {
        let exists =
            if projective { !is_zero_vector(&v) } else { v.last().is_some_and(|last| !last.is_zero()) };
        exists.then(|| Ok(Self { homogeneous: within::primitive(v, budget)?, projective })).transpose()
    }

    /// One value for each variable. Those of a projective point are integral and coprime.
    pub fn coordinates(&self) -> Vec<Fraction<R>> {
        match self.homogeneous.split_last() {
            Some((last, rest)) if !self.projective => rest.iter().map(|x| Fraction::ratio(x, last)).collect(),
            _ => self.homogeneous.iter().map(|x| Fraction::coprime(x.clone(), R::one())).collect(),
        }
    }

    /// Whether the coordinates are homogeneous.
    pub fn is_projective(&self) -> bool {
        self.projective
    }
}

impl<R: Domain> Point<R> {
    /// Compares by the largest homogeneous coordinate, then by total length, then by minus signs.
    pub(crate) fn cmp_height(&self, other: &Self) -> Ordering {
        let [left, right] = [self, other].map(|p| p.homogeneous.iter().max_by(|a, b| a.cmp_size(b)));
        let detail =
            |p: &Self| (bits(&p.homogeneous), p.homogeneous.iter().filter(|x| x.is_negative()).count());
        left.zip(right)
            .map_or(Ordering::Equal, |(a, b)| a.cmp_size(b))
            .then_with(|| detail(self).cmp(&detail(other)))
    }
}
