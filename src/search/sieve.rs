//! Sieves convex regions of the plane for the coprime pairs at which a binary form is a square.

use std::ops::{Range, RangeInclusive};
use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;
use malachite::Integer;

use super::moduli::{Moduli, Workload};
pub(crate) use super::raster::Region;
use super::raster::{Raster, holds, reduce, signed_area};
use super::scanner::Scanner;
use super::tasks::{self, Found, Wanted};
use super::wheel::Basis;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::poly::binary::evaluate;

/// From this area on, or this many rows, a lattice is reduced.
const LARGE_AREA: f64 = 3.75e6;
const MANY_ROWS: u64 = 2000;
/// About how many points one thread takes at a time.
const TASK_POINTS: f64 = 6e7;
const MAX_PAIRS: usize = 1_000_000;
/// [`Table::allows`](super::tables::Table::allows) takes coordinates up to this.
const MAX_COORDINATE: f64 = (1u64 << 40) as f64;
/// This many sublattices keep all threads busy, so the rows of each are not shared out.
const MANY_LATTICES: usize = 1024;

/// A binary form Σ cᵢ·uⁱ·vⁿ⁻ⁱ of even degree, to be searched.
pub(crate) struct Sieve<'a> {
    form: &'a [Integer],
}

impl<'a> Sieve<'a> {
    pub(crate) fn new(form: &'a [Integer]) -> Self {
        Self { form }
    }

    /// The coprime pairs (u, v) with v ≥ 0 in the regions, or just outside them, at which the form is a
    /// square, by rising v and |u|; and the limit that cut the list short, if any.
    ///
    /// `denominators`, in rising order, must have every v of such a pair. Others may then be passed over,
    /// and so is any part of a region below the axis.
    pub(crate) fn search(
        &self,
        regions: &[Region],
        denominators: Option<&[i64]>,
        budget: &Budget,
    ) -> (Vec<[i64; 2]>, Option<Limit>) {
        if !regions.iter().flatten().flatten().all(|x| x.abs() <= MAX_COORDINATE) {
            return (Vec::new(), Some(Limit::Search("the region is beyond the range of the sieve".into())));
        }
        let moduli = Moduli::new(self.form, regions, denominators);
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

/// What the tasks of one search share.
///
/// A checkpoint counts tasks, so whatever changes the coarse wheel, the reduction of a lattice or the rows in
/// a band must also change the description in [`Sweep::region`]. How a task is done is free.
struct Sweep<'a> {
    form: &'a [Integer],
    moduli: Moduli,
    denominators: Option<&'a [i64]>,
    /// How many pairs have been found.
    count: AtomicUsize,
    budget: &'a Budget,
}

impl Sweep<'_> {
    /// The tasks are the sublattices of the coarse wheel, or bands of rows if there is only one.
    fn region(&self, region: &Region) -> Found {
        let (coarse, fine) = (&self.moduli.wheels.coarse, self.moduli.wheels.in_region(region));
        let lattices = coarse.len();
        let description =
            || format!("sieve {} region {region:?} wheel {lattices}", self.form.iter().join(" "));
        if lattices == 1 {
            let (count, band) = self.bands(coarse.lattice(0), region);
            return tasks::run(count, Wanted::All, Some(&description), band, self.budget);
        }
        let sublattice = |basis: Basis| {
            let (count, band) = self.bands(basis, region);
            if lattices < MANY_LATTICES && count > 1 {
                tasks::run(count, Wanted::All, None, band, self.budget)
            } else {
                tasks::run_in_turn(count, band, self.budget)
            }
        };
        let task = |number: u64| {
            let part = fine.within(coarse, number as usize);
            tasks::run_in_turn(part.len() as u64, |k| sublattice(part.lattice(k as usize)), self.budget)
        };
        tasks::run(lattices as u64, Wanted::All, Some(&description), task, self.budget)
    }

    /// The rows of one lattice in a region, as a number of bands and the means to sieve one.
    fn bands(&self, basis: Basis, region: &Region) -> (u64, impl Fn(u64) -> Found + Sync) {
        let mut raster = Raster::new(basis, region);
        let is_large = signed_area(region).abs() >= LARGE_AREA || raster.row_count() > MANY_ROWS;
        if self.denominators.is_none() && is_large {
            raster = Raster::new(reduce(basis, region), region);
        }
        let count = self.denominators.map_or(raster.row_count(), |list| list.len() as u64);
        let step = ((TASK_POINTS / raster.width().max(1000.0)) as u64).max(1);
        (count.div_ceil(step), move |band: u64| self.band(&raster, band * step..count.min((band + 1) * step)))
    }

    /// Sieves the rows with these numbers in the raster, or in the list of denominators.
    fn band(&self, raster: &Raster, numbers: Range<u64>) -> Found {
        let (lowest, highest) = (*raster.rows.start(), *raster.rows.end());
        let row = |k: u64| self.denominators.map_or(lowest + k.cast_signed(), |list| list[k as usize]);
        let span = row(numbers.start).max(lowest)..=row(numbers.end - 1).min(highest);
        if span.is_empty() {
            return Found::default();
        }
        let (mut scanner, mut found) = (Scanner::new(&self.moduli.lanes, &raster.basis), Vec::new());
        let mut sink = |survivors: &mut Vec<[i64; 2]>| {
            self.budget.check()?;
            survivors.iter_mut().for_each(|point| *point = raster.pair(*point));
            self.moduli.sifter.sift(survivors);
            self.keep_squares(survivors, raster, &span, &mut found)
        };
        let size = [raster.width(), (span.end() - span.start() + 1) as f64];
        let work = Workload::cheaper(size, raster.mean_length, (numbers.end - numbers.start) as f64);
        let scanned = if work.has_strips() {
            scanner.scan(&mut raster.strips(span.clone()), &mut sink)
        } else {
            let rows = numbers.map(row).filter(|i| span.contains(i));
            // With listed denominators the lattice is the plane itself, so (j, i) is (u, v).
            let allowed = |v| self.moduli.dyadic.as_ref().map_or(u64::MAX, |dyadic| dyadic.row(v));
            scanner.scan(&mut rows.map(|i| raster.run_along(i).keeping(allowed(i))), &mut sink)
        };
        (found, scanned.err())
    }

    /// The exact test, of the pairs that are in these rows. Runs go a little past them.
    fn keep_squares(
        &self,
        pairs: &[[i64; 2]],
        raster: &Raster,
        rows: &RangeInclusive<i64>,
        found: &mut Vec<Vec<i64>>,
    ) -> Result<(), Limit> {
        for &[u, v] in pairs.iter().filter(|&&pair| raster.has(pair, rows)) {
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
    fn a_region_out_of_range_is_refused() {
        let form = [1, 0, 1].map(Integer::from);
        for far in [1e13, f64::NAN] {
            let triangle = vec![[0.0, 0.0], [far, 0.0], [far, 1.0]];
            let (_, limit) = Sieve::new(&form).search(&[triangle], None, &Budget::unlimited());
            assert!(matches!(limit, Some(Limit::Search(_))));
        }
    }
}
