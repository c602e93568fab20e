//! The solutions that have been found. Each is checked against the system as it was given.

use std::collections::HashSet;

use itertools::Itertools;

use super::piece::Piece;
use super::system::{SolutionTest, SolveOptions, System};
use crate::budget::{Budget, Limit};
use crate::domain::{Domain, bits};
use crate::field::fraction::{Fraction, clear_denominators};
use crate::variety::point::Point;

/// The most bits in all solutions together.
const MOST_BITS: u64 = 1 << 27;

pub(super) struct Collector<R> {
    pub test: SolutionTest<R>,
    pub projective: bool,
    pub positive: bool,
    /// How many solutions are looked for.
    pub target: usize,
    points: Vec<Point<R>>,
    seen: HashSet<Point<R>>,
    bits: u64,
}

impl<R: Domain> Collector<R> {
    pub(super) fn new(system: &System<R>, options: &SolveOptions) -> Self {
        Self {
            test: system.test(),
            projective: system.space.projective,
            positive: options.positive,
            target: options.target(),
            points: Vec::new(),
            seen: HashSet::new(),
            bits: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.points.len()
    }

    /// Keeps the point with these homogeneous coordinates if it is a solution, and tells whether it is.
    pub(super) fn offer(&mut self, vector: Vec<R>, budget: &Budget) -> Result<bool, Limit> {
        let Some(point) = Point::of_vector_within(vector, self.projective, budget)? else { return Ok(false) };
        if self.seen.contains(&point) {
            return Ok(true);
        }
        let v = &point.homogeneous;
        if self.positive && v.iter().any(|x| x.is_negative() || x.is_zero())
            || !self.test.passes(v, budget)?
        {
            return Ok(false);
        }
        self.bits += bits(v);
        if self.bits > MOST_BITS {
            return Err(Limit::Search(format!("the solutions pass the limit of {} MB", MOST_BITS >> 23)));
        }
        self.seen.insert(point.clone());
        self.points.push(point);
        Ok(true)
    }

    /// The same for a point of a piece, given by a value for each number that an unknown may have.
    pub(super) fn offer_on(
        &mut self,
        piece: &Piece<R>,
        values: &[Fraction<R>],
        budget: &Budget,
    ) -> Result<bool, Limit> {
        let image = piece.back.iter().map(|function| function.evaluate_within(values, budget));
        let Some(image): Option<Vec<_>> = image.collect::<Result<_, _>>()? else { return Ok(false) };
        let (mut vector, denominator) = clear_denominators(&image);
        vector.extend((!self.projective).then_some(denominator));
        self.offer(vector, budget)
    }

    /// All of them, small ones first.
    pub(super) fn into_points(self) -> Vec<Point<R>> {
        self.points.into_iter().sorted_by(Point::cmp_height).collect()
    }
}
