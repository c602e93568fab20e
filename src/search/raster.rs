//! A convex region of the plane, in the coordinates of a lattice.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::scanner::{Run, STRIP};
use super::wheel::Basis;

/// The vertices of a convex polygon, in order.
pub(crate) type Region = Vec<[f64; 2]>;

/// Regions are widened by this much, which is far more than rounding can take from them.
const MARGIN: f64 = 1e-3;
/// More columns than a row has to spare.
const SPARE: f64 = 3.0;

fn cross(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

fn determinant([a, b]: Basis) -> i128 {
    i128::from(a[0]) * i128::from(b[1]) - i128::from(a[1]) * i128::from(b[0])
}

fn real(v: [i64; 2]) -> [f64; 2] {
    v.map(|x| x as f64)
}

fn difference(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0] - b[0], a[1] - b[1]]
}

/// Positive if the vertices run anticlockwise.
pub(super) fn signed_area(region: &Region) -> f64 {
    region[1..]
        .windows(2)
        .map(|edge| cross(difference(edge[0], region[0]), difference(edge[1], region[0])))
        .sum::<f64>()
        / 2.0
}

/// Whether a pair is in the region, or so near that the sieve is sure to meet it there.
pub(super) fn holds(region: &Region, pair: [i64; 2]) -> bool {
    let area = signed_area(region);
    let is_inside = |(p, q): (&[f64; 2], &[f64; 2])| {
        let edge = difference(*q, *p);
        cross(edge, difference(real(pair), *p)) * area.signum() >= -MARGIN / 2.0 * edge[0].hypot(edge[1])
    };
    area.abs() > MARGIN && region.iter().circular_tuple_windows().all(is_inside)
}

/// Gauss's reduction for the region's width, so that the first vector gives few and long rows.
///
/// Any basis gives the same points, but a checkpoint counts the rows of this one. So it is not left to
/// the general LLL, which is free to change.
pub(super) fn reduce(mut basis: Basis, region: &Region) -> Basis {
    let product = |a: [i64; 2], b: [i64; 2]| {
        let chords = region.iter().circular_tuple_windows().map(|(p, q)| difference(*q, *p));
        chords.map(|chord| cross(real(a), chord) * cross(real(b), chord)).sum::<f64>()
    };
    for _ in 0..100 {
        let [a, b] = basis;
        let k = (product(a, b) / product(a, a)).round().clamp(-1e6, 1e6) as i64;
        let b = [b[0] - k * a[0], b[1] - k * a[1]];
        if b.iter().any(|x| x.abs() > 1 << 40) || (k == 0 && product(b, b) >= product(a, a)) {
            break;
        }
        basis = if product(b, b) < product(a, a) { [b, a] } else { [a, b] };
    }
    basis
}

/// A region as rows of points j·b₁ + i·b₂ of a lattice.
pub(super) struct Raster {
    pub basis: Basis,
    /// Each edge as j ≥ slope·i + start, or ≤.
    lower: Vec<[f64; 2]>,
    upper: Vec<[f64; 2]>,
    pub rows: RangeInclusive<i64>,
    columns: [f64; 2],
    /// Of a row.
    pub mean_length: f64,
}

impl Raster {
    pub(super) fn new(basis: Basis, region: &Region) -> Self {
        let ([first, second], orientation) = (basis.map(real), signed_area(region).signum());
        let index = determinant(basis) as f64;
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for (p, q) in region.iter().circular_tuple_windows() {
            let edge = difference(*q, *p).map(|x| x * orientation);
            let (a, b, c) =
                (cross(edge, first), cross(edge, second), cross(edge, *p) - MARGIN * edge[0].hypot(edge[1]));
            // An edge along the rows is enforced by their range. Those of a long needle are not.
            if a.abs() > 1e-12 * b.abs() {
                if a > 0.0 { &mut lower } else { &mut upper }.push([-b / a, c / a]);
            }
        }
        let extent = |vector: [f64; 2], sign: f64| {
            let (low, high) = region
                .iter()
                .map(|p| sign * cross(vector, *p) / index)
                .minmax()
                .into_option()
                .unwrap_or_default();
            let slack = MARGIN * vector[0].hypot(vector[1]) / index.abs();
            [low - slack, high + slack]
        };
        let [low, high] = extent(first, 1.0);
        Self {
            basis,
            lower,
            upper,
            rows: low.ceil() as i64..=high.floor() as i64,
            columns: extent(second, -1.0),
            mean_length: (signed_area(region) / index).abs() / (high - low),
        }
    }

    pub(super) fn row_count(&self) -> u64 {
        u64::try_from(self.rows.end() - self.rows.start() + 1).unwrap_or(0)
    }

    pub(super) fn width(&self) -> f64 {
        self.columns[1] - self.columns[0]
    }

    /// The point j·b₁ + i·b₂. In a skew basis the two terms may pass 2⁶³, but their sum does not.
    pub(super) fn pair(&self, [j, i]: [i64; 2]) -> [i64; 2] {
        [0, 1].map(|k| j.wrapping_mul(self.basis[0][k]).wrapping_add(i.wrapping_mul(self.basis[1][k])))
    }

    /// The j of row i, with one or two to spare at each end.
    fn row(&self, i: i64) -> RangeInclusive<i64> {
        let at = |[slope, start]: &[f64; 2]| slope * i as f64 + start;
        let first = self.lower.iter().map(at).fold(self.columns[0], |a, b| if b > a { b } else { a });
        let last = self.upper.iter().map(at).fold(self.columns[1], |a, b| if b < a { b } else { a });
        let [first, last] = [(first as i64).saturating_sub(1), (last as i64).saturating_add(1)];
        // If b₁ is a solution, all its multiples pass every prime, but only ±b₁ are primitive.
        if i == 0 { first.max(-1)..=last.min(1) } else { first..=last }
    }

    /// Whether a point of the lattice is in one of these rows.
    pub(super) fn has(&self, pair: [i64; 2], rows: &RangeInclusive<i64>) -> bool {
        let ([first, second], index) = (self.basis, determinant(self.basis));
        let [j, i] = [[pair, second], [first, pair]].map(|vectors| (determinant(vectors) / index) as i64);
        rows.contains(&i) && self.row(i).contains(&j)
    }

    /// A run that covers row i.
    pub(super) fn run_along(&self, i: i64) -> Run {
        Run::row(i, self.row(i))
    }

    /// Strips that cover some consecutive rows, and no point twice.
    pub(super) fn strips(&self, rows: RangeInclusive<i64>) -> impl Iterator<Item = Run> {
        let [first, last] = [self.columns[0] - SPARE, self.columns[1] + SPARE].map(|j| j as i64);
        (first..=last).step_by(STRIP as usize).map(move |j| {
            let (mut low, mut high) = (*rows.start(), *rows.end());
            // A row meets the strip only if it starts before the strip's end, and ends after its start.
            let starts = self.lower.iter().map(|[slope, start]| (*slope, (j + STRIP) as f64 + SPARE - start));
            let ends = self.upper.iter().map(|[slope, start]| (-slope, start + SPARE - j as f64));
            for (slope, room) in starts.chain(ends) {
                // The condition is slope·i ≤ room. One row more makes up for rounding.
                if slope > 0.0 {
                    high = high.min((room / slope + 1.0) as i64);
                } else if slope < 0.0 {
                    low = low.max((room / slope - 1.0) as i64);
                }
            }
            Run::strip(j, low..=high)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::word::Dice;

    #[test]
    fn the_row_through_the_origin_has_only_its_primitive_points() {
        let triangle = vec![[0.0, 0.0], [1e9, 0.0], [1e9, 1e9]];
        let raster = Raster::new([[1, 0], [0, 1]], &triangle);
        assert_eq!(raster.row(0), -1..=1);
        assert!(raster.row(5).contains(&5) && raster.row(5).contains(&1_000_000_000));
    }

    #[test]
    fn the_rows_of_a_needle_are_short() {
        let needle = vec![[0.0, 0.0], [3e8, 10.0], [3.001e8, 10.0]];
        let (first, last) = Raster::new([[1, 0], [0, 1]], &needle).row(5).into_inner();
        assert!(first <= 150_000_000 && last >= 150_050_000 && last - first < 200_000);
    }

    #[test]
    fn each_point_of_a_row_is_in_one_strip() {
        let mut dice = Dice::seeded(2);
        let mut draw = |size: i64| dice.below(2 * size as u64) as i64 - size;
        for k in 0..200 {
            let (sizes, far) = ([[3000, 300], [3000, 3], [3, 300]][k % 3], [0, 1 << 30][k % 2]);
            let triangle = [(); 3].map(|()| sizes.map(|size| (far + draw(size)) as f64)).to_vec();
            let raster = Raster::new([[1, 0], [draw(4), 1 + draw(2).abs()]], &triangle);
            let strips = raster.strips(raster.rows.clone()).collect_vec();
            for (i, row) in raster.rows.clone().map(|i| (i, raster.row(i))).filter(|(_, row)| !row.is_empty())
            {
                for j in [*row.start(), row.start().midpoint(*row.end()), *row.end()] {
                    assert_eq!(strips.iter().filter(|strip| strip.has([j, i])).count(), 1, "{triangle:?}");
                    assert!(raster.has(raster.pair([j, i]), &raster.rows) && raster.run_along(i).has([j, i]));
                }
            }
        }
    }
}
