//! Which prime goes to which stage of the sieve: the wheel, the lanes of the scanner, or the sifter.
//!
//! Every choice gives the same points. Costs are in cycles, as measured with AVX2.

use itertools::Itertools;
use malachite::Integer;

use super::dyadic::DyadicRows;
use super::raster::{Region, signed_area};
use super::scanner::{LANES, STRIP};
use super::sifter::Sifter;
use super::tables::{PATTERN_BOUND, PRIMES, Table};
use super::wheel::{Spokes, Wheel};

/// The points that a typical region keeps, at least, in the sublattice of one task. Checkpoints rest on it.
const TASK_LATTICE_POINTS: f64 = 8e6;
/// The same in a sublattice that is sieved. With fewer, its set-up and its ragged edges cost more than is saved.
const LATTICE_POINTS: f64 = 7e5;
const MAX_INDEX: f64 = 1e8;
const FEWEST_PRIMES: usize = 21;
/// To find a bit that the lanes have left, and to drop it.
const SURVIVOR_COST: f64 = 80.0;

/// Whether the smallest primes leave less than one pair in a thousand for the exact test.
pub(super) fn is_selective(form: &[Integer]) -> bool {
    let mut survival = 1.0;
    PRIMES[..FEWEST_PRIMES].iter().any(|prime| {
        survival *= Table::new(form, prime).survival;
        survival < 1e-3
    })
}

/// What the scanner has to do.
#[derive(Clone, Copy, Default)]
pub(super) struct Workload {
    lattices: f64,
    vectors: f64,
    strips: f64,
    rows: f64,
}

impl Workload {
    /// The cheaper way to scan `wanted` of the rows of a convex part of a lattice, which has `height` rows of
    /// mean length `length` within `width` columns.
    pub(super) fn cheaper([width, height]: [f64; 2], length: f64, wanted: f64) -> Self {
        let (one, vectors) = (Self { lattices: 1.0, ..Self::default() }, length / STRIP as f64);
        let in_strips = Self { strips: width / STRIP as f64 + 1.0, vectors: height * (vectors + 1.0), ..one };
        let in_rows = Self { rows: wanted, vectors: wanted * (vectors + 4.0), ..one };
        if in_strips.lane_cost(31) < in_rows.lane_cost(31) { in_strips } else { in_rows }
    }

    pub(super) fn has_strips(&self) -> bool {
        self.strips > 0.0
    }

    fn add(&mut self, other: Self, times: f64) {
        self.lattices += times * other.lattices;
        self.vectors += times * other.vectors;
        self.strips += times * other.strips;
        self.rows += times * other.rows;
    }

    fn lane_cost(&self, p: u32) -> f64 {
        let p = f64::from(p);
        let patterns = self.lattices.min(p + 1.0) * p * (20.0 + 0.3 * p);
        let shifting = 40.0 + p * if p < 64.0 { 1.5 } else { 3.0 };
        let staging = self.lattices * (100.0 + 6.0 * p) + self.strips * shifting + self.rows * 75.0;
        patterns + staging + 0.55 * self.vectors
    }
}

/// The sublattices of a search.
#[derive(Default)]
pub(super) struct Wheels {
    /// Its sublattices are the tasks.
    pub coarse: Wheel,
    fine: Wheel,
}

impl Wheels {
    /// `typical` is the area of the region that a random point lies in.
    fn new(form: &[Integer], tables: &[Table], typical: f64) -> Self {
        if typical / TASK_LATTICE_POINTS < 2.0 {
            return Self::default();
        }
        let spokes = Spokes::new(form, tables);
        let refine = |start: &Wheel, points: f64| spokes.refine(start, (typical / points).min(MAX_INDEX));
        let coarse = refine(&Wheel::default(), TASK_LATTICE_POINTS);
        // The tasks of a single sublattice are bands of its rows, which finer ones do not respect.
        let fine = if coarse.len() > 1 { refine(&coarse, LATTICE_POINTS) } else { coarse.clone() };
        Self { coarse, fine }
    }

    /// The wheel whose sublattices are sieved in a region. It refines the coarse one.
    pub(super) fn in_region(&self, region: &Region) -> &Wheel {
        let is_roomy = signed_area(region).abs() / self.fine.index() >= LATTICE_POINTS / 4.0;
        if is_roomy { &self.fine } else { &self.coarse }
    }
}

/// The primes chosen for one search.
pub(super) struct Moduli {
    pub wheels: Wheels,
    /// If listed denominators are sieved row by row.
    pub dyadic: Option<DyadicRows>,
    pub lanes: Vec<Table>,
    pub sifter: Sifter,
}

impl Moduli {
    pub(super) fn new(form: &[Integer], regions: &[Region], denominators: Option<&[i64]>) -> Self {
        let areas = regions.iter().map(|region| signed_area(region).abs()).collect_vec();
        let total = areas.iter().sum::<f64>().max(1.0);
        let listed = denominators.map(|list| (list.len() as f64, list.last().map_or(1.0, |&v| v as f64)));
        let (searched, typical) = match listed {
            Some((count, height)) => (total * (count / height), 0.0),
            None => (total, areas.iter().map(|area| area * area).sum::<f64>() / total),
        };
        let count = ((searched.log2() * 1.1) as usize).clamp(FEWEST_PRIMES, PRIMES.len());
        let mut tables = PRIMES[..count].iter().map(|prime| Table::new(form, prime)).collect_vec();
        let wheels = Wheels::new(form, &tables, typical);
        tables.retain(|table| !wheels.fine.uses(table.p()));

        let (mut work, mut dyadic, mut candidates) = (Workload::default(), None, 0.0);
        for (region, area) in regions.iter().zip(areas) {
            // In a reduced basis a region is about half of a square.
            let wheel = wheels.in_region(region);
            let (points, side) = (area / wheel.index(), (2.0 * area / wheel.index()).sqrt().max(1.0));
            let (wanted, height) = listed.unwrap_or((side, side));
            let length = points / height;
            let each = Workload::cheaper([2.0 * length, height], length, wanted);
            let share = match denominators.filter(|_| !each.has_strips()) {
                Some(list) => dyadic.get_or_insert_with(|| DyadicRows::new(form, list)).survival(list),
                // The scanner leaves out the even pairs.
                None => 0.75,
            };
            candidates += wheel.len() as f64 * each.vectors * STRIP as f64 * share;
            work.add(each, wheel.len() as f64);
        }
        let (lanes, rest) = choose_lanes(tables, &work, candidates);
        let sifter = Sifter::new(&lanes, rest, candidates);
        Self { wheels, dyadic, lanes, sifter }
    }
}

/// The tables that cost less as lanes than the survivors that they remove, and the others.
fn choose_lanes(mut tables: Vec<Table>, work: &Workload, mut survivors: f64) -> (Vec<Table>, Vec<Table>) {
    // Positive floats are in the order of their bits.
    tables.sort_by_cached_key(|table| (work.lane_cost(table.p()) / table.survival.ln().abs()).to_bits());
    let (mut lanes, mut rest) = (Vec::with_capacity(LANES), Vec::with_capacity(tables.len()));
    for table in tables {
        let saving = survivors * (1.0 - table.survival) * SURVIVOR_COST;
        if table.p() < PATTERN_BOUND && lanes.len() < LANES && work.lane_cost(table.p()) < saving {
            survivors *= table.survival;
            lanes.push(table.with_patterns());
        } else {
            rest.push(table);
        }
    }
    (lanes, rest)
}
