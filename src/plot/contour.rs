//! The real points of a plane curve as polygonal lines, by marching squares.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};
use malachite::Integer;

use super::window::{Drawn, Window, approximate, exact};
use crate::field::fraction::{Fraction, clear_denominators};
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;

/// The cells along each side.
const CELLS: usize = 300;
/// The grid passes this share of a cell from the middle of the window. So it runs between branches that touch on an
/// axis of symmetry, and yet not through their singular point.
const OFFSET: f64 = 1e-3;

type Corner = [usize; 2];
/// A side of a cell, from its lower or left end.
type Side = [Corner; 2];

/// The equation on the square of side 1 about the origin. The change of coordinates is exact, so rounding cancels nothing.
fn on_unit_square(equation: &MultiPoly<Integer>, [across, up]: &Window) -> Drawn<impl Fn([f64; 2]) -> f64> {
    // The sign does not change across a double line.
    let simple = equation.over(&equation.gcd(&equation.derivative(0)).gcd(&equation.derivative(1)));
    let ends = [across, up].map(|range| [range.end - range.start, range.start.midpoint(range.end)]).concat();
    let (ends, common) = clear_denominators(&ends.into_iter().map(exact).collect::<Drawn<Vec<_>>>()?);
    let line =
        |i: usize| MultiPoly::variable(i).scale(&ends[2 * i]) + MultiPoly::constant(ends[2 * i + 1].clone());
    let moved = simple.homogenize(&[1, 1], simple.degree(), 2).compose(&[
        line(0),
        line(1),
        MultiPoly::constant(common),
    ]);
    let largest = moved.coefficients().map(Ring::magnitude).max().unwrap_or_else(Integer::one);
    let terms = moved.into_terms().into_iter();
    let terms =
        terms.map(|(monomial, c)| (monomial, approximate(&Fraction::ratio(&c, &largest)))).collect_vec();
    Ok(move |point: [f64; 2]| {
        terms.iter().map(|(monomial, c)| monomial.variables().fold(*c, |term, i| term * point[i])).sum()
    })
}

pub(super) fn lines(equation: &MultiPoly<Integer>, window: &Window) -> Drawn<Vec<Vec<(f64, f64)>>> {
    let f = on_unit_square(equation, window)?;
    let place = |corner: Corner| corner.map(|i| (i as f64 + OFFSET) / CELLS as f64 - 0.5);
    let values = iproduct!(0..=CELLS, 0..=CELLS).map(|corner| f(place(corner.into()))).collect_vec();
    let value = |[i, j]: Corner| values[i * (CELLS + 1) + j];
    let mut links = BTreeMap::<Side, Vec<Side>>::new();
    for (i, j) in iproduct!(0..CELLS, 0..CELLS) {
        let [a, b, c, d] = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
        let sides = [[a, b], [b, c], [d, c], [a, d]].into_iter();
        let mut crossed = sides.filter(|[from, to]| (value(*from) > 0.0) != (value(*to) > 0.0)).collect_vec();
        // At a saddle, the sign in the middle tells which two corners are cut off.
        if crossed.len() == 4 && ([a, b, c, d].map(value).iter().sum::<f64>() > 0.0) != (value(a) > 0.0) {
            crossed.rotate_left(1);
        }
        for (from, to) in crossed.into_iter().tuples() {
            links.entry(from).or_default().push(to);
            links.entry(to).or_default().push(from);
        }
    }
    let crossing = |[from, to]: Side| {
        let share = value(from) / (value(from) - value(to));
        let coordinate = |i: usize| {
            let (range, unit) = (&window[i], place(from)[i] + share * (place(to)[i] - place(from)[i]));
            range.start.midpoint(range.end) + unit * (range.end - range.start)
        };
        (coordinate(0), coordinate(1))
    };
    // Lines that leave the window are followed from an end, and then the closed ones from anywhere.
    let starts = links.iter().sorted_by_key(|(_, next)| next.len()).map(|(side, _)| *side).collect_vec();
    let mut follow = |side: &Side| {
        let next = links.get_mut(side)?.pop()?;
        links.get_mut(&next)?.retain(|back| back != side);
        Some(next)
    };
    let mut line = |start| std::iter::successors(Some(start), &mut follow).map(crossing).collect_vec();
    Ok(starts.into_iter().map(&mut line).filter(|line| line.len() > 1).collect())
}
