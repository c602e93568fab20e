//! The integer points with one small coordinate, found without the group.

use itertools::Itertools;
use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::{Domain, specialize};
use crate::integral::plane::Pair;
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::poly::zeros::roots;
use crate::ring::Ring;
use crate::search::square_values;

/// How far a coordinate is taken if the equation is quadratic in the other, so that the sieve applies.
const SIEVED: u64 = 10_000_000;
/// How far it is taken otherwise.
const TRIED: u64 = 300;

/// All the integer points at which `variable` is at most `bound` in size.
pub(crate) struct Scan {
    pub points: Vec<Pair>,
    pub variable: usize,
    pub bound: u64,
}

/// Scans a plane curve of genus one. It contains no line, so each fibre is finite.
pub(crate) fn scan(equation: &MultiPoly<Integer>, budget: &Budget) -> Result<Scan, Limit> {
    let variable = usize::from(equation.degree_in(0) < equation.degree_in(1));
    let in_variable = |f: &MultiPoly<Integer>| {
        let coefficient = |power: usize| f.coefficient(&[power * (1 - variable), power * variable]);
        Poly::from_integers((0..=f.degree()).map(coefficient).collect())
    };
    let coefficients = equation.collect(1 - variable).iter().map(in_variable).collect_vec();
    let (bound, values) = match &coefficients[..] {
        [c, b, a] => {
            let (values, limit) = square_values(&(b.squared() - a.times(c).scaled(4)), [SIEVED, 1], budget);
            limit.map_or(Ok(()), Err)?;
            (SIEVED, values.iter().map(|value| value.numerator().clone()).collect_vec())
        }
        _ => (TRIED, (-(TRIED as i64)..=TRIED as i64).map(Integer::from).collect()),
    };
    let mut points = Vec::new();
    for value in values {
        budget.check()?;
        let fibre = coefficients.iter().map(|f| specialize(f, &value)).collect_vec();
        let degree = fibre.iter().rposition(|c| !c.is_zero()).unwrap_or(0);
        let others = if degree == 0 { Vec::new() } else { roots(&fibre[..=degree], budget)? };
        for other in others.iter().filter(|other| other.denominator().is_one()) {
            let mut point = [value.clone(), other.numerator().clone()];
            point.swap(0, variable);
            points.push(point);
        }
    }
    Ok(Scan { points, variable, bound })
}
