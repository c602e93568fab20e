//! What is known of the integer points of a curve.

use std::cmp::Ordering;

use malachite::Integer;

use super::family::{IntegralFamily, Recurrence};
use super::plane::height;
use crate::budget::Limit;
use crate::domain::Domain;
use crate::mordell_weil::group::Hypothesis;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;

/// The integer points of a plane curve, on the model given. Every point and family has been checked exactly.
///
/// Without a `limit` the answer is proved complete, under what it `assumes`: `points` has all the points if they
/// are `finite`, and otherwise `families` has.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct IntegralPoints {
    /// Each point once, by rising size of its larger coordinate.
    pub points: Vec<[Integer; 2]>,
    /// Whether there are finitely many, if that is known.
    pub finite: Option<bool>,
    /// All of infinitely many points. There are none if a limit came before the last was found.
    pub families: Vec<IntegralFamily>,
    /// The step from one point to the next in each [`IntegralFamily::Orbit`].
    pub recurrence: Option<Recurrence>,
    /// With `families`: `points` has exactly those whose coordinates are at most this in size.
    pub bound: Option<Integer>,
    /// The conjectures on which it rests that no point is missing.
    pub assumes: Vec<Hypothesis>,
    /// Why the answer is not complete.
    pub limit: Option<Limit>,
    /// With a `limit`, where the points were looked for, in words.
    pub covered: Option<String>,
}

impl IntegralPoints {
    /// Leaves out of `points` the zeros of what the equation was divided by.
    pub(crate) fn where_nonzero(mut self, divisors: &[MultiPoly<Integer>]) -> Self {
        self.points.retain(|point| divisors.iter().all(|divisor| !divisor.at(point).is_zero()));
        self
    }

    /// Puts the points in their order, each once.
    pub(super) fn sort(&mut self) {
        self.points.sort_unstable_by(cmp_points);
        self.points.dedup();
    }
}

/// By the larger coordinate, then by the size of each, and then positive before negative.
pub(super) fn cmp_points(p: &[Integer; 2], q: &[Integer; 2]) -> Ordering {
    let by_size = |i: usize| p[i].cmp_size(&q[i]);
    height(p).cmp(height(q)).then_with(|| by_size(0)).then_with(|| by_size(1)).then_with(|| q.cmp(p))
}
