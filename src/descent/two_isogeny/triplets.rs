//! The quartics of a curve with three rational points of order 2, by the algorithms of Knaf, Selder and
//! Spindler (*An Algorithm to Find Rational Points on Elliptic Curves Related to the Concordant Form Problem*).

use itertools::Itertools;
use malachite::Integer;

use super::classes::Support;
use super::isogeny_class::TwoIsogeny;
use super::quartics::{SplitQuartic, arguments_of_squares, compose};
use super::selmer::ClassPair;
use crate::budget::{Budget, Limit};
use crate::descent::covering::binary_quadratic::BinaryQuadratic;
use crate::descent::covering::{TwoCovering, conic_chart};
use crate::descent::log::Log;
use crate::domain::Domain;
use crate::linear::form::Form;
use crate::linear::{blend, primitive, scale};
use crate::poly::binary::{Substitution, multiply};
use crate::ring::Ring;

/// The equation `weight`·X² = `slope`·x + `intercept`·z, for the point of the curve above (x : z).
#[derive(Clone)]
struct WeightedSquare {
    weight: Integer,
    slope: Integer,
    intercept: Integer,
}

impl WeightedSquare {
    /// \[A, B\], the determinant of the two linear forms.
    fn bracket(&self, other: &Self) -> Integer {
        &self.slope * &other.intercept - &self.intercept * &other.slope
    }

    /// The value of the linear form, where X is the given binary form.
    fn value_along(&self, form: &[Integer]) -> Vec<Integer> {
        scale(&multiply(form, form), &self.weight)
    }
}

/// The homogeneous space X₀² = z, dᵢ·Xᵢ² = x − eᵢz of a triplet (d₁, d₂, d₃), with its squares in any order.
pub(super) struct Triplet {
    squares: [WeightedSquare; 4],
}

impl Triplet {
    /// The triplet (d, k, dk), at the kernels of a curve's three isogenies.
    pub(super) fn new(isogenies: &[TwoIsogeny], (d, k): ClassPair, support: &Support) -> Self {
        let at_root = |i: usize, class| WeightedSquare {
            weight: support.number(class),
            slope: Integer::one(),
            intercept: -&isogenies[i].shift,
        };
        let denominator = WeightedSquare { weight: 1.into(), slope: 0.into(), intercept: 1.into() };
        Self { squares: [denominator, at_root(0, d), at_root(1, k), at_root(2, d ^ k)] }
    }

    /// The weak algorithm (section 4.1): the fourth square along the conic of the first three.
    pub(super) fn weak(&self, log: &mut Log, budget: &Budget) -> Result<TwoCovering, Limit> {
        let chart = conic_chart(&Form::diagonal(&self.conic()), log, budget)?
            .ok_or(Limit::Fault("the conic of a locally soluble triplet has a point"))?;
        let (g, x) = self.fourth_square(&chart[0], &chart[1]);
        Ok(TwoCovering::new(g, x))
    }

    /// The strong algorithm (section 4.2), if one of the four conics has a point with a zero coordinate.
    /// From that point the quartic is a quadratic form in r² and s², so one more conic gives those two.
    pub(super) fn strong(
        &self,
        support: &Support,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Option<Vec<TwoCovering>>, Limit> {
        let Some((g, x)) = self.orders().find_map(|triplet| triplet.even_quartic(log)) else {
            return Ok(None);
        };
        let in_squares = |form: Vec<Integer>| form.into_iter().step_by(2).collect_vec();
        let outer = BinaryQuadratic::from_coefficients(in_squares(g));
        let Some(squares) = arguments_of_squares(&outer, log, budget)? else { return Ok(Some(Vec::new())) };
        let x = compose(&x.map(in_squares), &squares);
        SplitQuartic::new(squares, x).locally_soluble_covers("mu", support, log, budget).map(Some)
    }

    /// The same space with its squares in every order.
    fn orders(&self) -> impl Iterator<Item = Self> {
        let orders = self.squares.iter().permutations(4);
        orders.filter_map(|order| Some(Self { squares: order.into_iter().cloned().collect_array()? }))
    }

    /// The diagonal conic of the first three squares, from \[B, C\]·A + \[C, A\]·B + \[A, B\]·C = 0.
    fn conic(&self) -> Vec<Integer> {
        let [a, b, c, _] = &self.squares;
        primitive(vec![b.bracket(c) * &a.weight, c.bracket(a) * &b.weight, a.bracket(b) * &c.weight])
    }

    /// A square times the fourth X², and (x : z), where the first two X are the given quadratic forms.
    fn fourth_square(&self, first: &[Integer], second: &[Integer]) -> (Vec<Integer>, Substitution) {
        let [a, b, _, last] = &self.squares;
        let (first, second) = (a.value_along(first), b.value_along(second));
        // By Cramer's rule these are [A, B] times x and z.
        let x = blend(&b.intercept, &first, &-&a.intercept, &second);
        let z = blend(&-&b.slope, &first, &a.slope, &second);
        (scale(&blend(&last.slope, &x, &last.intercept, &z), &(a.bracket(b) * &last.weight)), [x, z])
    }

    /// The same in even powers of r and s alone, if the conic aX² + bY² + cZ² has a point with X = 0.
    fn even_quartic(&self, log: &mut Log) -> Option<(Vec<Integer>, Substitution)> {
        let conic = self.conic();
        let [a, b, c] = conic.first_chunk()?;
        let root = (-b * c).sqrt()?;
        log.conic(&Form::diagonal(&conic), &primitive(vec![0.into(), root, b.clone()]));
        // a(2b·rs)² + b(br² − as²)² = b(br² + as²)², and b is −c times a square.
        Some(self.fourth_square(&[0.into(), b.scaled(2), 0.into()], &[-a, 0.into(), b.clone()]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::binary::evaluate;

    /// The space of the point (−4, 6) on y² = x(x − 5)(x + 5), where it is (1 : 2 : 3 : 1).
    fn triplet() -> Triplet {
        let square = |[weight, slope, intercept]: [Integer; 3]| WeightedSquare { weight, slope, intercept };
        Triplet {
            squares: [[1, 0, 1], [-1, 1, 0], [-1, 1, -5], [1, 1, 5]]
                .map(|row| square(row.map(Integer::from))),
        }
    }

    #[test]
    fn a_point_of_the_space_lies_on_its_conic_and_makes_the_fourth_square() {
        assert_eq!(Form::diagonal(&triplet().conic()).value(&[1, 2, 3].map(Integer::from)), 0);
        let (g, [x, z]) = triplet().fourth_square(&[1.into()], &[2.into()]);
        assert_eq!([g, x, z], [[1], [4], [-1]]);
    }

    #[test]
    fn the_weak_quartic_is_the_cubic_up_to_squares() {
        let covering = triplet().weak(&mut Log(None), &Budget::unlimited()).unwrap();
        for pair in [[7, 2], [3, 11], [-5, 13]].map(|pair| pair.map(Integer::from)) {
            let [x, z] = covering.x.each_ref().map(|form| evaluate(form, &pair));
            let product = (x.squared() - z.squared().scaled(25)) * x * z * evaluate(&covering.g, &pair);
            assert!(product > 0 && product.sqrt().is_some());
        }
    }

    #[test]
    fn a_point_with_a_zero_coordinate_gives_an_even_quartic() {
        let (g, _) = triplet().orders().find_map(|triplet| triplet.even_quartic(&mut Log(None))).unwrap();
        assert_eq!(g.iter().positions(Ring::is_zero).filter(|i| i % 2 == 1).collect_vec(), [1, 3]);
    }
}
