//! The sieve's second stage, which tests single pairs.

use malachite::base::num::arithmetic::traits::CoprimeWith;

use super::tables::Table;

const MAX_REACH: f64 = 64.0;
const MAX_RAYS: usize = 16;

pub(super) struct Sifter {
    /// The most telling first.
    tables: Vec<Table>,
    /// Some pairs that are probably solutions. Their multiples are many, and would pass every prime.
    rays: Vec<[i64; 2]>,
    /// No coordinate of a ray is larger.
    reach: i64,
}

impl Sifter {
    /// For what the `lanes` leave of so many `points`.
    pub(super) fn new(lanes: &[Table], mut tables: Vec<Table>, points: f64) -> Self {
        tables.sort_by(|a, b| a.survival.total_cmp(&b.survival));
        let reach = (0.4 * points.cbrt().sqrt()).clamp(1.0, MAX_REACH) as i64;
        let mut rays = Vec::with_capacity((reach * (2 * reach + 1) + 1) as usize);
        rays.push([1, 0]);
        (1..=reach).for_each(|v| rays.extend((-reach..=reach).map(|u| [u, v])));
        sift(&mut rays, lanes);
        rays.truncate(MAX_RAYS);
        Self { tables, rays, reach }
    }

    /// Keeps the coprime pairs that all its primes allow.
    pub(super) fn sift(&self, pairs: &mut Vec<[i64; 2]>) {
        if !self.rays.is_empty() {
            keep(pairs, |pair| !self.is_multiple_of_a_ray(pair));
        }
        sift(pairs, &self.tables);
    }

    /// True only of pairs that are not coprime, if their coordinates are below 2⁵⁶.
    #[inline]
    fn is_multiple_of_a_ray(&self, [u, v]: [i64; 2]) -> bool {
        let is_parallel = |[a, b]: [i64; 2]| u.wrapping_mul(b) == v.wrapping_mul(a);
        let is_longer = u.unsigned_abs().max(v.unsigned_abs()) > self.reach.unsigned_abs();
        is_longer & self.rays.iter().fold(false, |any, &ray| any | is_parallel(ray))
    }
}

fn sift(pairs: &mut Vec<[i64; 2]>, tables: &[Table]) {
    for table in tables {
        if pairs.is_empty() {
            return;
        }
        keep(pairs, |pair| table.allows(pair));
    }
    pairs.retain(|[u, v]| u.unsigned_abs().coprime_with(v.unsigned_abs()));
}

/// [`Vec::retain`] for a test whose verdicts are too random to branch on.
#[inline]
fn keep(pairs: &mut Vec<[i64; 2]>, test: impl Fn([i64; 2]) -> bool) {
    let mut kept = 0;
    for start in (0..pairs.len()).step_by(64) {
        // The tests have a loop of their own, since some processors would make each wait for the store before it.
        let chunk = &pairs[start..pairs.len().min(start + 64)];
        let mut passed = chunk.iter().rev().fold(0u64, |passed, &pair| passed << 1 | u64::from(test(pair)));
        while passed != 0 {
            pairs[kept] = pairs[start + passed.trailing_zeros() as usize];
            (kept, passed) = (kept + 1, passed & (passed - 1));
        }
    }
    pairs.truncate(kept);
}
