//! Sieves convex regions of the plane for the coprime pairs at which a binary form is a square.

use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::CoprimeWith;

use super::tables::{PATTERN_BOUND, PRIMES, Table};
use super::tasks::{self, Found, Wanted};
use super::vector::{LANES, Row, Scanner};
use super::wheel::{Basis, Spokes, Wheel};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::poly::binary::evaluate;

/// The vertices of a convex polygon, in order.
pub(crate) type Region = Vec<[f64; 2]>;

/// The points that a region keeps in each sublattice. Fewer would make the rows too short.
const SUBLATTICE_POINTS: f64 = 8e6;
/// Below this area building tables costs more than sieving, so they are kept small and shared.
const SMALL_AREA: f64 = 3e7;
/// Regions are widened by this much, which is far more than rounding can take from them.
const MARGIN: f64 = 1e-3;
/// About how many points one thread takes at a time.
const TASK_POINTS: f64 = 6e7;
const MAX_PAIRS: usize = 1_000_000;
/// [`Table::allows`] takes coordinates up to this.
const MAX_COORDINATE: f64 = (1u64 << 40) as f64;
/// Enough for the lanes, beside those that the wheel of a small region takes.
const FEWEST_PRIMES: usize = LANES + 7;
/// This many sublattices keep all threads busy, so the rows of each are not shared out.
const MANY_LATTICES: usize = 1024;

fn cross(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

fn real(v: [i64; 2]) -> [f64; 2] {
    v.map(|x| x as f64)
}

fn difference(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0] - b[0], a[1] - b[1]]
}

/// Positive if the vertices run anticlockwise.
fn signed_area(region: &Region) -> f64 {
    region[1..]
        .windows(2)
        .map(|edge| cross(difference(edge[0], region[0]), difference(edge[1], region[0])))
        .sum::<f64>()
        / 2.0
}

/// Whether a pair is in the region, or so near that the sieve is sure to meet it there.
fn holds(region: &Region, pair: [i64; 2]) -> bool {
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
fn reduce(mut basis: Basis, region: &Region) -> Basis {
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
struct Raster {
    basis: Basis,
    /// Each edge as j ≥ slope·i + start, or ≤.
    lower: Vec<[f64; 2]>,
    upper: Vec<[f64; 2]>,
    rows: std::ops::RangeInclusive<i64>,
    columns: [f64; 2],
}

impl Raster {
    fn new(basis: Basis, region: &Region) -> Self {
        let ([first, second], orientation) = (basis.map(real), signed_area(region).signum());
        let index = (i128::from(basis[0][0]) * i128::from(basis[1][1])
            - i128::from(basis[0][1]) * i128::from(basis[1][0])) as f64;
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
        }
    }

    fn row_count(&self) -> u64 {
        u64::try_from(self.rows.end() - self.rows.start() + 1).unwrap_or(0)
    }

    /// The point j·b₁ + i·b₂. In a skew basis the two terms may pass 2⁶³, but their sum does not.
    fn pair(&self, [j, i]: [i64; 2]) -> [i64; 2] {
        [0, 1].map(|k| j.wrapping_mul(self.basis[0][k]).wrapping_add(i.wrapping_mul(self.basis[1][k])))
    }

    #[inline(always)]
    fn row(&self, i: i64) -> Row {
        let at = |[slope, start]: &[f64; 2]| slope * i as f64 + start;
        let first = self.lower.iter().map(at).fold(self.columns[0], |a, b| if b > a { b } else { a });
        let last = self.upper.iter().map(at).fold(self.columns[1], |a, b| if b < a { b } else { a });
        let [first, last] = [(first as i64).saturating_sub(1), (last as i64).saturating_add(1)];
        // If b₁ is a solution, all its multiples pass every prime, but only ±b₁ are primitive.
        if i == 0 { Row { i, first: first.max(-1), last: last.min(1) } } else { Row { i, first, last } }
    }
}

/// A binary form Σ cᵢ·uⁱ·vⁿ⁻ⁱ of even degree, to be searched.
pub(crate) struct Sieve<'a> {
    form: &'a [Integer],
}

impl<'a> Sieve<'a> {
    pub(crate) fn new(form: &'a [Integer]) -> Self {
        Self { form }
    }

    /// Whether the smallest primes leave less than one pair in a thousand for the exact test.
    pub(super) fn is_selective(&self) -> bool {
        let mut survival = 1.0;
        PRIMES[..FEWEST_PRIMES].iter().any(|prime| {
            survival *= Table::new(self.form, prime).survival();
            survival < 1e-3
        })
    }

    /// `typical` is the area of the region that a random point lies in.
    fn moduli(&self, area: f64, typical: f64) -> Moduli {
        let count = ((area.log2() * 1.1) as usize).clamp(FEWEST_PRIMES, PRIMES.len());
        let mut tables = PRIMES[..count].iter().map(|prime| Table::new(self.form, prime)).collect_vec();
        let limit = typical / SUBLATTICE_POINTS;
        let wheel = if limit >= 2.0 {
            Spokes::new(self.form, &tables).wheel(limit.min(1e8))
        } else {
            Wheel::default()
        };
        tables.retain(|table| !wheel.uses(table.p()));
        // A prime's patterns take about p² to build and keep in cache.
        let price = if area < SMALL_AREA { 1e-4 } else { 3e-5 };
        let cost = |table: &Table| {
            if table.p() < PATTERN_BOUND {
                table.survival() + price * f64::from(table.p()).powi(2)
            } else {
                f64::MAX
            }
        };
        tables.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        let mut rest = tables.split_off(LANES);
        rest.sort_by(|a, b| a.survival().total_cmp(&b.survival()));
        let lanes = tables
            .into_iter()
            .map(Table::with_patterns)
            .collect_array()
            .expect("there is a table for each lane");
        Moduli { wheel, lanes, rest }
    }

    /// The coprime pairs (u, v) with v ≥ 0 in the regions, or just outside them, at which the form is a
    /// square, by rising v and |u|; and the limit that cut the list short, if any.
    ///
    /// With `denominators`, in rising order, no other v is looked at.
    pub(crate) fn search(
        &self,
        regions: &[Region],
        denominators: Option<&[i64]>,
        budget: &Budget,
    ) -> (Vec<[i64; 2]>, Option<Limit>) {
        if !regions.iter().flatten().flatten().all(|x| x.abs() <= MAX_COORDINATE) {
            return (Vec::new(), Some(Limit::Search("the region is beyond the range of the sieve".into())));
        }
        let areas = regions.iter().map(|region| signed_area(region).abs()).collect_vec();
        let total = areas.iter().sum::<f64>().max(1.0);
        let moduli = match denominators {
            Some(list) => {
                self.moduli(total * (list.len() as f64 / list.last().map_or(1.0, |&v| v as f64)), 0.0)
            }
            None => self.moduli(total, areas.iter().map(|area| area * area).sum::<f64>() / total),
        };
        let sweep = Sweep { form: self.form, moduli, denominators, count: AtomicUsize::new(0), budget };
        let (mut pairs, mut limit) = (Vec::new(), None);
        for (index, region) in regions.iter().enumerate() {
            let found;
            (found, limit) = sweep.region(region);
            // A pair on a border goes to the first region that holds it, so that no two shards list it.
            let is_own = |pair: &[i64; 2]| {
                budget.share().is_none()
                    || regions
                        .iter()
                        .position(|region| holds(region, *pair))
                        .is_none_or(|first| first == index)
            };
            pairs.extend(found.iter().filter_map(|pair| pair[..].try_into().ok()).filter(is_own));
            if limit.is_some() {
                break;
            }
        }
        pairs.sort_unstable_by_key(|&[u, v]| (v, u.unsigned_abs(), u < 0));
        pairs.dedup();
        (pairs, limit)
    }
}

/// The primes chosen for one search.
struct Moduli {
    wheel: Wheel,
    lanes: [Table; LANES],
    /// Applied to the survivors one by one.
    rest: Vec<Table>,
}

/// What the tasks of one search share.
///
/// A checkpoint counts tasks, so whatever changes the choice of the wheel, the reduction of a lattice or
/// the rows in a task must also change the description in [`Sweep::region`].
struct Sweep<'a> {
    form: &'a [Integer],
    moduli: Moduli,
    denominators: Option<&'a [i64]>,
    /// How many pairs have been found.
    count: AtomicUsize,
    budget: &'a Budget,
}

impl Sweep<'_> {
    /// The tasks are the sublattices of the wheel, or runs of rows if there is only one.
    fn region(&self, region: &Region) -> Found {
        let lattices = self.moduli.wheel.len();
        let description =
            || format!("sieve {} region {region:?} wheel {lattices}", self.form.iter().join(" "));
        if lattices == 1 {
            let (count, task) = self.runs_of_rows(0, region);
            return tasks::run(count, Wanted::All, Some(&description), task, self.budget);
        }
        let lattice = |number: u64| {
            let (count, task) = self.runs_of_rows(number as usize, region);
            if lattices < MANY_LATTICES {
                tasks::run(count, Wanted::All, None, task, self.budget)
            } else {
                tasks::run_in_turn(count, task, self.budget)
            }
        };
        tasks::run(lattices as u64, Wanted::All, Some(&description), lattice, self.budget)
    }

    /// The rows of one sublattice in a region, as a number of tasks and the means to do one.
    fn runs_of_rows(&self, lattice: usize, region: &Region) -> (u64, impl Fn(u64) -> Found + Sync) {
        let mut raster = Raster::new(self.moduli.wheel.lattice(lattice), region);
        let is_large = signed_area(region).abs() >= SMALL_AREA / 8.0 || raster.row_count() > 2000;
        if self.denominators.is_none() && is_large {
            raster = Raster::new(reduce(raster.basis, region), region);
        }
        let scanner = Scanner::new(&self.moduli.lanes, &raster.basis);
        let count = self.denominators.map_or(raster.row_count(), |list| list.len() as u64);
        let step = ((TASK_POINTS / (raster.columns[1] - raster.columns[0]).max(1000.0)) as u64).max(1);
        let task = move |task: u64| {
            let row = |k: u64| {
                self.denominators.map_or(raster.rows.start() + k.cast_signed(), |list| list[k as usize])
            };
            let rows =
                (task * step..count.min((task + 1) * step)).map(row).filter(|i| raster.rows.contains(i));
            let mut found = Vec::new();
            let scanned = scanner.scan(rows.map(|i| raster.row(i)), &mut |survivors| {
                self.budget.check()?;
                survivors.iter_mut().for_each(|point| *point = raster.pair(*point));
                self.sift(survivors);
                self.keep_squares(survivors, &mut found)
            });
            (found, scanned.err())
        };
        (count.div_ceil(step), task)
    }

    /// Drops the pairs that one of the further primes does not allow.
    fn sift(&self, pairs: &mut Vec<[i64; 2]>) {
        let mut verdicts = vec![false; pairs.len()];
        for table in &self.moduli.rest {
            // Half are dropped at each prime, so a branch would be mispredicted. The tests have a loop of
            // their own, since some processors would make each wait for the store before it.
            verdicts.iter_mut().zip(&*pairs).for_each(|(verdict, pair)| *verdict = table.allows(*pair));
            let mut kept = 0;
            for (k, &is_allowed) in verdicts[..pairs.len()].iter().enumerate() {
                pairs[kept] = pairs[k];
                kept += usize::from(is_allowed);
            }
            pairs.truncate(kept);
        }
    }

    /// The exact test.
    fn keep_squares(&self, pairs: &[[i64; 2]], found: &mut Vec<Vec<i64>>) -> Result<(), Limit> {
        for &[u, v] in pairs.iter().filter(|[u, v]| u.unsigned_abs().coprime_with(v.unsigned_abs())) {
            self.budget.check()?;
            if evaluate(self.form, &[u.into(), v.into()]).sqrt().is_some() {
                found.push(if (v, u) < (0, 0) { vec![-u, -v] } else { vec![u, v] });
                if self.count.fetch_add(1, Ordering::Relaxed) >= MAX_PAIRS {
                    return Err(Limit::Search(format!("there are more than {MAX_PAIRS} values of x")));
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_row_through_the_origin_has_only_its_primitive_points() {
        let triangle = vec![[0.0, 0.0], [1e9, 0.0], [1e9, 1e9]];
        let raster = Raster::new([[1, 0], [0, 1]], &triangle);
        assert_eq!([raster.row(0).first, raster.row(0).last], [-1, 1]);
        assert!(raster.row(5).first <= 5 && raster.row(5).last >= 1_000_000_000);
    }

    #[test]
    fn the_rows_of_a_needle_are_short() {
        let needle = vec![[0.0, 0.0], [3e8, 10.0], [3.001e8, 10.0]];
        let row = Raster::new([[1, 0], [0, 1]], &needle).row(5);
        assert!(row.first <= 150_000_000 && row.last >= 150_050_000 && row.last - row.first < 200_000);
    }

    #[test]
    fn a_region_out_of_range_is_refused() {
        let form = [1, 0, 1].map(Integer::from);
        for far in [1e13, f64::NAN] {
            let triangle = vec![[0.0, 0.0], [far, 0.0], [far, 1.0]];
            let (_, limit) = Sieve::new(&form).search(&[triangle], None, &Budget::unlimited());
            assert!(matches!(limit, Some(Limit::Search(_))));
        }
    }
}
