//! The two families of Knaf, Selder and Spindler's sections 4 and 5.

use super::curve::GenusOneCurve;
use super::map::WeierstrassMap;
use crate::base::Base;
use crate::budget::Budget;
use crate::elliptic::EllipticCurve;
use crate::error::Error;
use crate::linear::form::Form;
use crate::linear::subspace::lift;
use crate::variety::Space;
use crate::variety::point::Point;

impl<R: Base> WeierstrassMap<R> {
    /// Euler's concordant forms: the map from X² + M·Y² = Z², X² + N·Y² = W² onto y² = x(x + M)(x + N).
    ///
    /// The coordinates are the paper's, (x0 : x1 : x2 : x3) = (Y : X : Z : W), and (0 : 1 : 1 : 1) goes to
    /// infinity.
    ///
    /// # Errors
    /// Unless M and N are different and nonzero.
    ///
    /// ```
    /// use conica::{Budget, Integer, WeierstrassMap};
    ///
    /// let map = WeierstrassMap::concordant_forms(&Integer::from(5), &Integer::from(-5), &Budget::default())?;
    /// assert!(map.curve().contains(&map.map(&"(12 : 41 : 49 : 31)".parse()?)?));
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn concordant_forms(m: &R, n: &R, budget: &Budget) -> Result<Self, Error> {
        let (zero, one) = (R::zero, R::one);
        Self::of_diagonal(
            [[m.clone(), one(), -one(), zero()], [n.clone(), one(), zero(), -one()]],
            [0, 1, 1, 1],
            [m, n],
            budget,
        )
    }

    /// Squares α², β², γ², δ² whose differences are as k : l : m: the map onto
    /// y² = x(x + km)(x + (k + l)(l + m)).
    ///
    /// The coordinates are the paper's, (x0 : x1 : x2 : x3) = (β : γ : α : δ), and (1 : 1 : 1 : 1) goes to
    /// infinity.
    ///
    /// # Errors
    /// If one of k, l, m, k + l, l + m and k + l + m is zero.
    pub fn progression(k: &R, l: &R, m: &R, budget: &Budget) -> Result<Self, Error> {
        let (first, second) =
            ([k.plus(l), -k.clone(), -l.clone(), R::zero()], [-m.clone(), m.plus(l), R::zero(), -l.clone()]);
        Self::of_diagonal([first, second], [1; 4], [&k.times(m), &(k.plus(l) * l.plus(m))], budget)
    }

    fn of_diagonal(
        diagonals: [[R; 4]; 2],
        point: [i64; 4],
        [a, b]: [&R; 2],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let variables = (0..4).map(|i| format!("x{i}")).collect();
        let space = Space { variables, ..Space::standard::<R>(4, true) };
        let source = GenusOneCurve::new(
            &diagonals.map(|entries| Form::diagonal(&entries).polynomial(4)),
            space,
            budget,
        )?;
        let target = EllipticCurve::of_cubic([a.plus(b), a.times(b), R::zero()]);
        source.map_onto(&Point { homogeneous: lift(&point), projective: true }, Some(target), budget)
    }
}
