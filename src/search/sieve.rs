//! Sieves convex regions of the plane for the coprime pairs at which a binary form is a square.

use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::CoprimeWith;

use super::tables::{PATTERN_BOUND, PRIMES, Table};
use super::tasks::{self, Wanted};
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

/// A region in the coordinates (j, i) of a lattice.
struct Frame {
    basis: Basis,
    /// Each edge as j ≥ slope·i + start, or ≤.
    lower: Vec<[f64; 2]>,
    upper: Vec<[f64; 2]>,
    rows: std::ops::RangeInclusive<i64>,
    columns: [f64; 2],
}

impl Frame {
    fn new(basis: Basis, region: &Region) -> Self {
        let ([first, second], orientation) = (basis.map(real), signed_area(region).signum());
        let index = (i128::from(basis[0][0]) * i128::from(basis[1][1])
            - i128::from(basis[0][1]) * i128::from(basis[1][0])) as f64;
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for (p, q) in region.iter().circular_tuple_windows() {
            let edge = difference(*q, *p).map(|x| x * orientation);
            let (a, b, c) =
                (cross(edge, first), cross(edge, second), cross(edge, *p) - MARGIN * edge[0].hypot(edge[1]));
            // An edge along the rows is enforced by their range.
            if a.abs() > 1e-6 * b.abs() {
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

    #[inline(always)]
    fn row(&self, i: i64) -> Row {
        let at = |[slope, start]: &[f64; 2]| slope * i as f64 + start;
        let first = self.lower.iter().map(at).fold(self.columns[0], |a, b| if b > a { b } else { a });
        let last = self.upper.iter().map(at).fold(self.columns[1], |a, b| if b < a { b } else { a });
        Row { i, first: first as i64 - 1, last: last as i64 + 1 }
    }
}

/// A binary form Σ cᵢ·uⁱ·vⁿ⁻ⁱ of even degree, to be searched.
pub(crate) struct Sieve<'a> {
    form: &'a [Integer],
}

/// The primes chosen for one search.
struct Plan {
    wheel: Wheel,
    lanes: [Table; LANES],
    /// Applied to the survivors one by one.
    rest: Vec<Table>,
}

impl<'a> Sieve<'a> {
    pub(crate) fn new(form: &'a [Integer]) -> Self {
        Self { form }
    }

    /// `typical` is the area of the region that a random point lies in.
    fn plan(&self, area: f64, typical: f64) -> Plan {
        let count = ((area.log2() * 1.1) as usize).clamp(LANES + 7, PRIMES.len());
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
        Plan { wheel, lanes, rest }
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
        let areas = regions.iter().map(|region| signed_area(region).abs()).collect_vec();
        let total = areas.iter().sum::<f64>().max(1.0);
        let share =
            denominators.map_or(1.0, |list| list.len() as f64 / list.last().map_or(1.0, |&last| last as f64));
        let typical = if denominators.is_some() {
            0.0
        } else {
            areas.iter().map(|area| area * area).sum::<f64>() / total
        };
        let plan = self.plan(total * share, typical);
        let (total, mut pairs, mut limit) = (AtomicUsize::new(0), Vec::new(), None);
        for (index, (region, area)) in regions.iter().zip(&areas).enumerate() {
            // A lattice's rows, as a number of tasks and the means to do one.
            let rows_of = |number: usize| {
                let mut frame = Frame::new(plan.wheel.lattice(number), region);
                let row_count = |frame: &Frame| (frame.rows.end() - frame.rows.start() + 1).max(0) as usize;
                if denominators.is_none() && (*area >= SMALL_AREA / 8.0 || row_count(&frame) > 2000) {
                    frame = Frame::new(reduce(frame.basis, region), region);
                }
                let (scanner, rest, total) = (Scanner::new(&plan.lanes, &frame.basis), &plan.rest, &total);
                let count = denominators.map_or(row_count(&frame), <[i64]>::len);
                let step =
                    ((TASK_POINTS / (frame.columns[1] - frame.columns[0]).max(1000.0)) as usize).max(1);
                (count.div_ceil(step) as u64, move |task: u64| {
                    let rows = (task as usize * step..count)
                        .take(step)
                        .map(|k| denominators.map_or(frame.rows.start() + k as i64, |list| list[k]));
                    let (mut survivors, mut found) = (Vec::new(), Vec::new());
                    scanner
                        .scan(rows.filter(|i| frame.rows.contains(i)).map(|i| frame.row(i)), &mut survivors);
                    let limit =
                        self.keep_squares(survivors, &frame.basis, rest, &mut found, total, budget).err();
                    (found, limit)
                })
            };
            let description = || {
                format!("sieve {} region {region:?} wheel {}", self.form.iter().join(" "), plan.wheel.len())
            };
            let (found, cut) = if plan.wheel.len() == 1 {
                let (count, task) = rows_of(0);
                tasks::run(count, Wanted::All, Some(&description), task, budget)
            } else {
                let lattice = |number: u64| {
                    let (count, task) = rows_of(number as usize);
                    tasks::run(count, Wanted::All, None, task, budget)
                };
                tasks::run(plan.wheel.len() as u64, Wanted::All, Some(&description), lattice, budget)
            };
            // A pair on a border goes to the first region that holds it, so that no two shards list it.
            let is_own = |pair: &[i64; 2]| {
                budget.share().is_none()
                    || regions
                        .iter()
                        .position(|region| holds(region, *pair))
                        .is_none_or(|first| first == index)
            };
            pairs.extend(found.iter().map(|pair| [pair[0], pair[1]]).filter(is_own));
            limit = cut;
            if limit.is_some() {
                break;
            }
        }
        pairs.sort_by_key(|&[u, v]| (v, u.abs(), u < 0));
        pairs.dedup();
        (pairs, limit)
    }

    /// `total` counts the pairs of all tasks.
    fn keep_squares(
        &self,
        survivors: Vec<[i64; 2]>,
        [first, second]: &Basis,
        tables: &[Table],
        found: &mut Vec<Vec<i64>>,
        total: &AtomicUsize,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let mut pairs =
            survivors.into_iter().map(|[j, i]| [0, 1].map(|k| j * first[k] + i * second[k])).collect_vec();
        let mut verdicts = vec![false; pairs.len()];
        for table in tables {
            // Half are dropped at each prime, so a branch would be mispredicted. The tests have a loop of
            // their own, since some processors would make each wait for the store before it.
            verdicts.iter_mut().zip(&pairs).for_each(|(verdict, pair)| *verdict = table.allows(*pair));
            let mut kept = 0;
            for (k, &is_allowed) in verdicts[..pairs.len()].iter().enumerate() {
                pairs[kept] = pairs[k];
                kept += usize::from(is_allowed);
            }
            pairs.truncate(kept);
        }
        for [u, v] in pairs.into_iter().filter(|[u, v]| u.unsigned_abs().coprime_with(v.unsigned_abs())) {
            budget.check()?;
            if evaluate(self.form, &[u.into(), v.into()]).sqrt().is_some() {
                found.push(if (v, u) < (0, 0) { vec![-u, -v] } else { vec![u, v] });
                if total.fetch_add(1, Ordering::Relaxed) >= MAX_PAIRS {
                    return Err(Limit::Search(format!("there are more than {MAX_PAIRS} values of x")));
                }
            }
        }
        Ok(())
    }
}
