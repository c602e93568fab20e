//! Infinite families of integer points.

use malachite::Integer;

use super::plane::{Centre, Matrix2, Pair, divided, height, inner};
use crate::budget::{Budget, Limit};
use crate::field::fraction::Fraction;
use crate::poly::Poly;
use crate::poly::function::RationalFunction;
use crate::poly::multi::MultiPoly;
use crate::ring::{Ring, content_within};

/// Infinitely many integer points of a conic, one for each integer n.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum IntegralFamily {
    /// This point, and its images under the n-th power of the [`Recurrence`] for n of either sign. It is the
    /// one among them that is nearest to the centre.
    Orbit([Integer; 2]),
    /// The values of x and y at n, for which the polynomials have t. They are integers, though a coefficient
    /// may be half of one.
    Polynomials([Poly; 2]),
}

/// An affine map of infinite order that permutes the integer points of a hyperbola.
///
/// Its coefficients are integers, unless that would multiply their digits, and the number of families, by more
/// than 16. It takes the points of the hyperbola to integer points in either case.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recurrence {
    /// P ↦ (`linear`·P + `shift`)/`denominator`, in lowest terms, of determinant 1.
    pub(super) linear: Matrix2,
    pub(super) shift: Pair,
    pub(super) denominator: Integer,
    /// Its fixed point.
    pub(super) centre: Centre,
}

impl Recurrence {
    /// The map that fixes `centre` and has the linear part `matrix`/`divisor`, of determinant 1.
    pub(super) fn about(
        centre: &Centre,
        matrix: &Matrix2,
        divisor: &Integer,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let Centre { numerators, denominator: m } = centre;
        let (linear, moved) = (matrix.map(|entry| entry * m), matrix.apply_within(numerators, budget)?);
        let (shift, denominator) = ([0, 1].map(|i| divisor * &numerators[i] - &moved[i]), divisor * m);
        let common =
            content_within([&denominator].into_iter().chain(linear.entries()).chain(&shift), budget)?;
        Ok(Self {
            linear: linear.map(|entry| entry.over(&common)),
            shift: shift.map(|entry| entry.over(&common)),
            denominator: denominator.over(&common),
            centre: centre.clone(),
        })
    }

    /// The image of `point`, if it is integral, as that of an integer point of the hyperbola is.
    pub fn apply(&self, point: &[Integer; 2]) -> Option<[Integer; 2]> {
        let [x, y] = self.linear.apply(point);
        divided([x + &self.shift[0], y + &self.shift[1]], &self.denominator)
    }

    /// The step back.
    #[must_use]
    pub fn inverse(&self) -> Self {
        let (linear, Centre { numerators, denominator: m }) = (self.linear.adjugate(), &self.centre);
        // A map A of determinant 1 has A + A⁻¹ = trace, so the two shifts add up to (2 − trace)·centre.
        let factor = self.denominator.scaled(2) - linear.trace();
        let shift = [0, 1].map(|i| (&factor * &numerators[i]).over(m) - &self.shift[i]);
        Self { linear, shift, denominator: self.denominator.clone(), centre: self.centre.clone() }
    }

    /// The rows (a, b, c) with which each new coordinate is ax + by + c.
    pub fn coefficients(&self) -> [[Fraction<Integer>; 3]; 2] {
        [0, 1].map(|i| self.row(i).map(|entry| Fraction::ratio(&entry, &self.denominator)))
    }

    /// Each new coordinate as a function of the old ones.
    pub(crate) fn functions(&self) -> [RationalFunction<Integer>; 2] {
        [0, 1].map(|i| {
            let row = self.row(i);
            let common = row.iter().fold(self.denominator.clone(), |common, entry| common.gcd(entry));
            let top = MultiPoly::linear(&row.map(|entry| entry.over(&common)), 2);
            Fraction::coprime(top, MultiPoly::constant(self.denominator.over(&common)))
        })
    }

    fn row(&self, i: usize) -> [Integer; 3] {
        [self.linear.0[i][0].clone(), self.linear.0[i][1].clone(), self.shift[i].clone()]
    }

    /// The next point of an orbit on the hyperbola.
    pub(super) fn step(&self, point: &Pair, budget: &Budget) -> Result<Pair, Limit> {
        budget.check()?;
        let [x, y] = self.linear.apply_within(point, budget)?;
        divided([x + &self.shift[0], y + &self.shift[1]], &self.denominator)
            .ok_or(Limit::Fault("the recurrence keeps the points of a hyperbola integral"))
    }

    /// The point nearest to the centre in the orbit of an integer point of the hyperbola, or the greater of two.
    ///
    /// The square of the distance is Aλ²ⁿ + Bλ⁻²ⁿ + C with A, B > 0. That is convex in n, so descent finds it.
    pub(super) fn start_of(&self, point: Pair, budget: &Budget) -> Result<Pair, Limit> {
        let measured = |point: Pair| {
            let offset = self.centre.offset(&point);
            (inner(&offset, &offset), point)
        };
        let mut least = measured(point);
        for direction in [self, &self.inverse()] {
            loop {
                let next = direction.step(&least.1, budget)?;
                if self.is_far_beyond(&next, &self.centre.offset(&least.1)) {
                    break;
                }
                let next = measured(next);
                if (&next.0, &least.1) >= (&least.0, &next.1) {
                    break;
                }
                least = next;
            }
        }
        Ok(least.1)
    }

    /// A quick test that `point` is further from the centre than any offset with coordinates as small as `reach`.
    pub(super) fn is_far_beyond(&self, point: &Pair, reach: &Pair) -> bool {
        *height(&self.centre.offset(point)) > height(reach) << 1u32
    }
}
