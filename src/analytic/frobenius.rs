//! Traces of Frobenius at sixteen neighbouring primes at once, by baby steps and giant steps in vector registers.
//!
//! Residues are integers held in doubles, and every operation on them is exact. Neighbouring primes have almost
//! the same Hasse interval, so all lanes take the same steps and none branches. No inverse is taken: each step
//! moves to an isomorphic curve on which its result is integral (Meloni's addition of points with a common Z),
//! and at the end all the x are carried to the last of those curves, where they can be compared.
//!
//! A trace is returned only if the order of a point has exactly one multiple in Hasse's interval. By Mestre's
//! theorem the curve or its twist has such a point, and a prime that fails is tried again with another.

use std::ops::{Add, Sub};

use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::ring::Ring;
use crate::search::wide::widely;

/// The primes are at least this, and below 2³².
pub(super) const LEAST_PRIME: u32 = 1000;
const LANES: usize = 16;
/// Adding this rounds a double below 2⁵¹ to an integer, which is then in the low bits.
pub(super) const ROUNDER: f64 = (3u64 << 51) as f64;

/// A prime with its aₚ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Trace {
    pub p: u32,
    pub a: i32,
}

/// One integer for each prime, below 16p in size.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Residues([f64; LANES]);

/// `$value` in each lane `$i`. It is no closure, so that it is compiled for its caller's processor.
macro_rules! lanes {
    ($i:ident => $value:expr) => {{
        let mut result = [0.0; LANES];
        for $i in 0..LANES {
            result[$i] = $value;
        }
        Residues(result)
    }};
}

impl Add for Residues {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        lanes!(i => self.0[i] + other.0[i])
    }
}

impl Sub for Residues {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        lanes!(i => self.0[i] - other.0[i])
    }
}

impl Residues {
    const ONE: Self = Self([1.0; LANES]);

    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        lanes!(i => self.0[i] * factor)
    }
}

struct Fields {
    p: Residues,
    reciprocal: Residues,
}

impl Fields {
    /// xy modulo the prime of lane i, at most 0.51p in size, for |xy| < 2⁴⁰·p. The product is `high` + `low`
    /// exactly, and what is left of `high` is a small integer, so the fused operation does not round it.
    #[inline(always)]
    fn mul_in(&self, i: usize, x: f64, y: f64) -> f64 {
        let high = x * y;
        let low = x.mul_add(y, -high);
        let quotient = high.mul_add(self.reciprocal.0[i], ROUNDER) - ROUNDER;
        (-quotient).mul_add(self.p.0[i], high) + low
    }

    #[inline(always)]
    fn mul(&self, x: Residues, y: Residues) -> Residues {
        lanes!(i => self.mul_in(i, x.0[i], y.0[i]))
    }

    #[inline(always)]
    fn square(&self, x: Residues) -> Residues {
        self.mul(x, x)
    }

    /// The integer with these signed digits in base 2³², from the highest.
    #[inline(always)]
    fn of(&self, digits: &[f64]) -> Residues {
        let (mut value, base) =
            (Residues([0.0; LANES]), self.mul(Residues([4_294_967_296.0; LANES]), Residues::ONE));
        for &digit in digits {
            value = self.mul(value, base) + Residues([digit; LANES]);
        }
        self.mul(value, Residues::ONE)
    }

    /// x^((p − 1)/2), which is 0 or ±1.
    #[inline(always)]
    fn legendre_symbols(&self, mut x: Residues, primes: &[u32; LANES]) -> Residues {
        let mut power = Residues::ONE;
        for bit in 1..=primes[LANES - 1].ilog2() {
            power = self.mul(power, lanes!(i => if primes[i] >> bit & 1 == 1 { x.0[i] } else { 1.0 }));
            x = self.square(x);
        }
        power
    }
}

/// Two affine points of y² = x³ + ax + b. A move takes both to the curve with (u²x, u³y) and u⁴a, and returns u².
/// That is 0 where the new point is at infinity, or where a point is added to itself.
struct Walk {
    point: [Residues; 2],
    step: [Residues; 2],
}

impl Walk {
    /// Adds the step to the point, with u the difference of their x.
    #[inline(always)]
    fn advance(&mut self, f: &Fields) -> Residues {
        let ([x, y], [step_x, step_y]) = (self.point, self.step);
        let (growth, rise) = (f.square(x - step_x), y - step_y);
        let (x, step_x) = (f.mul(x, growth), f.mul(step_x, growth));
        let (sum_x, step_y) = (f.square(rise) - x - step_x, f.mul(step_y, x - step_x));
        (self.point, self.step) = ([sum_x, f.mul(rise, step_x - sum_x) - step_y], [step_x, step_y]);
        growth
    }

    /// Doubles the point, with u = 2y.
    #[inline(always)]
    fn double(&mut self, a: Residues, f: &Fields) -> Residues {
        let ([x, y], [step_x, step_y]) = (self.point, self.step);
        let (growth, slope) = (f.square(y + y), f.square(x).scaled(3.0) + a);
        let (x, cube) = (f.mul(x, growth), f.mul(growth, y + y));
        let double_x = f.square(slope) - x - x;
        self.point = [double_x, f.mul(slope, x - double_x) - f.mul(y, cube)];
        self.step = [f.mul(step_x, growth), f.mul(step_y, cube)];
        growth
    }
}

/// A point that a walk has passed.
struct Footprint {
    x: Residues,
    /// The y of the point and of the step. Their ratio is the same on every isomorphic curve.
    y: [Residues; 2],
    /// The u² from here to the next footprint.
    growth: Residues,
}

/// The multiples jP for j from 1 to `reach`, and then 2·`reach`·kP for `giants` values of k from `first` on.
#[derive(Clone, Copy)]
struct Grid {
    reach: usize,
    first: u64,
    giants: usize,
}

impl Grid {
    /// One that has every number in the primes' Hasse intervals within `reach` of a giant step.
    fn covering(primes: &[u32; LANES], attempt: u32) -> Self {
        let [least, largest] = [primes[0], primes[LANES - 1]].map(u64::from);
        let (low, high) = (least + 1 - (4 * least).isqrt(), largest + 1 + (4 * largest).isqrt());
        let reach = ((high - low) / 2).isqrt() + u64::from(attempt % 8);
        let [first, last] = [low, high].map(|end| (end + reach) / (2 * reach));
        Self { reach: reach as usize, first, giants: (last - first + 1) as usize }
    }
}

/// The curve y² = x³ + Ax + B, and room for its walks.
pub(super) struct Frobenius {
    digits: [Vec<f64>; 2],
    footprints: Vec<Footprint>,
    /// The low bits of each x.
    keys: Vec<[u16; LANES]>,
}

impl Frobenius {
    pub(super) fn new(short: &[Integer; 2]) -> Self {
        let digits = short.each_ref().map(|c| {
            let sign = if c.is_negative() { -1.0 } else { 1.0 };
            let words = c.unsigned_abs_ref().as_limbs_asc().iter().rev();
            words.flat_map(|&word| [word >> 32, word & 0xffff_ffff]).map(|half| sign * half as f64).collect()
        });
        Self { digits, footprints: Vec::new(), keys: Vec::new() }
    }

    /// Fills in the traces at rising primes of good reduction.
    pub(super) fn fill(&mut self, mut open: Vec<&mut Trace>, budget: &Budget) -> Result<(), Limit> {
        for attempt in 0..LEAST_PRIME {
            if open.is_empty() {
                return Ok(());
            }
            budget.check()?;
            let mut found = Vec::with_capacity(open.len());
            while let rest @ [first, ..] = &open[found.len()..] {
                // Primes that are far apart would make the interval long. Spare lanes repeat the last one.
                let count =
                    rest.iter().take(LANES).take_while(|t| t.p - first.p <= 8 * first.p.isqrt()).count();
                let primes = std::array::from_fn(|i| rest[i.min(count - 1)].p);
                let traces = widely(
                    #[inline(always)]
                    || self.attempt(&primes, attempt),
                );
                found.extend_from_slice(&traces[..count]);
            }
            let mut found = found.into_iter();
            open.retain_mut(|trace| found.next().flatten().map(|a| trace.a = a).is_none());
        }
        Err(Limit::Fault("a curve or its twist has a point of large order"))
    }

    /// For d = x³ + Ax + B the twist by d has the point (dx, d²), so no square root is taken.
    #[inline(always)]
    fn attempt(&mut self, primes: &[u32; LANES], attempt: u32) -> [Option<i32>; LANES] {
        let p = lanes!(i => f64::from(primes[i]));
        let f = &Fields { p, reciprocal: lanes!(i => 1.0 / p.0[i]) };
        let (a, b, x) =
            (f.of(&self.digits[0]), f.of(&self.digits[1]), Residues::ONE.scaled((attempt + 1).into()));
        let d = f.mul(f.square(x) + a, x) + b;
        let (square, grid) = (f.square(d), Grid::covering(primes, attempt));
        let link = self.walk([f.mul(d, x), square], f.mul(a, square), grid, f);
        let (growth, signs) = (self.carry_to_last_curve(f), f.legendre_symbols(d, primes));
        let valid = (0..LANES).fold(0, |valid, i| valid | u32::from(growth.0[i] != 0.0) << i);
        let traces = self.only_traces(primes, valid, grid, link, f);
        std::array::from_fn(|i| traces[i].map(|trace| trace * signs.0[i] as i32))
    }

    /// Leaves the footprints of a grid, and returns the y of the giant step and of the baby step on one curve.
    #[inline(always)]
    fn walk(&mut self, point: [Residues; 2], a: Residues, grid: Grid, f: &Fields) -> [Residues; 2] {
        let (mut walk, mut total) = (Walk { point, step: point }, Residues::ONE);
        self.footprints.clear();
        for j in 1..grid.reach {
            let (x, y) = (walk.point[0], [walk.point[1], walk.step[1]]);
            let growth = if j == 1 { walk.double(a, f) } else { walk.advance(f) };
            total = f.mul(total, growth);
            self.footprints.push(Footprint { x, y, growth });
        }
        // The last baby step is doubled to make the giant step, which is multiplied by `first`.
        let (x, y, a) = (walk.point[0], [walk.point[1], walk.step[1]], f.mul(a, f.square(total)));
        let mut growth = walk.double(a, f);
        let link = [walk.point[1], walk.step[1]];
        walk.step = walk.point;
        for bit in (0..grid.first.ilog2()).rev() {
            growth = f.mul(growth, walk.double(f.mul(a, f.square(growth)), f));
            if grid.first >> bit & 1 == 1 {
                growth = f.mul(growth, walk.advance(f));
            }
        }
        self.footprints.push(Footprint { x, y, growth });
        for k in 1..=grid.giants {
            let (x, y) = (walk.point[0], [walk.point[1], walk.step[1]]);
            let growth = if k < grid.giants { walk.advance(f) } else { Residues::ONE };
            self.footprints.push(Footprint { x, y, growth });
        }
        link
    }

    /// Makes each x the one from 0 to p − 1 on the last curve. Returns the u² of the whole walk, which is not 0
    /// if every move was valid.
    #[inline(always)]
    fn carry_to_last_curve(&mut self, f: &Fields) -> Residues {
        let mut growth = Residues::ONE;
        self.keys.resize(self.footprints.len(), [0; LANES]);
        for (footprint, keys) in self.footprints.iter_mut().zip(&mut self.keys).rev() {
            growth = f.mul(growth, footprint.growth);
            let x = f.mul(footprint.x, growth);
            footprint.x = lanes!(i => x.0[i] + if x.0[i] < 0.0 { f.p.0[i] } else { 0.0 });
            for (key, x) in keys.iter_mut().zip(footprint.x.0) {
                *key = (x + ROUNDER).to_bits() as u16;
            }
        }
        growth
    }

    /// In each lane with a bit in `valid`, the t with t² ≤ 4p and (p + 1 − t)·P = 0, if there is only one.
    #[inline(always)]
    fn only_traces(
        &self,
        primes: &[u32; LANES],
        valid: u32,
        grid: Grid,
        link: [Residues; 2],
        f: &Fields,
    ) -> [Option<i32>; LANES] {
        let ((babies, giants), (baby_keys, giant_keys)) =
            (self.footprints.split_at(grid.reach), self.keys.split_at(grid.reach));
        let (mut traces, mut is_ambiguous) = ([None; LANES], [false; LANES]);
        for ((giant, distances), k) in giants.iter().zip(distances(baby_keys, giant_keys)).zip(grid.first..) {
            let mut hits = valid & (0..LANES).fold(0, |hits, i| hits | u32::from(distances[i] == 0) << i);
            while hits != 0 {
                let i = hits.trailing_zeros() as usize % LANES;
                hits &= hits - 1;
                for (j, baby) in babies.iter().enumerate() {
                    if baby.x.0[i] != giant.x.0[i] {
                        continue;
                    }
                    // The y of each over that of P, with the denominators cleared.
                    let of_giant = f.mul_in(i, f.mul_in(i, giant.y[0].0[i], link[0].0[i]), baby.y[1].0[i]);
                    let of_baby = f.mul_in(i, f.mul_in(i, baby.y[0].0[i], link[1].0[i]), giant.y[1].0[i]);
                    for sign in [1, -1] {
                        let p = i64::from(primes[i]);
                        let t = p + 1 - (2 * grid.reach as i64 * k as i64 - sign * (j as i64 + 1));
                        if f.mul_in(i, of_giant - sign as f64 * of_baby, 1.0) == 0.0 && t * t <= 4 * p {
                            is_ambiguous[i] |= traces[i].replace(t as i32).is_some_and(|old| old != t as i32);
                        }
                    }
                }
            }
        }
        std::array::from_fn(|i| traces[i].filter(|_| !is_ambiguous[i]))
    }
}

/// For each giant step and lane, 0 if its key is that of a baby step. The lists are slid past each other, so
/// that the loop is a plain one over arrays.
#[inline(always)]
fn distances(babies: &[[u16; LANES]], giants: &[[u16; LANES]]) -> Vec<[u16; LANES]> {
    let repeated = babies.repeat((giants.len() + 4).div_ceil(babies.len()) + 1);
    let mut distances = vec![[u16::MAX; LANES]; giants.len()];
    for shift in (0..babies.len()).step_by(4) {
        let (least, keys) = (distances.as_flattened_mut(), giants.as_flattened());
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| &repeated[shift + k..].as_flattened()[..keys.len()]);
        for (i, (least, key)) in least.iter_mut().zip(keys).enumerate() {
            *least = (*least).min((key ^ a[i]).min(key ^ b[i]).min((key ^ c[i]).min(key ^ d[i])));
        }
    }
    distances
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::elliptic::finite::FiniteCurve;
    use crate::integer::prime::primes_from;

    fn traces(short: &[Integer; 2], primes: impl Iterator<Item = u32>) -> Vec<Trace> {
        let mut traces = primes.map(|p| Trace { p, a: 0 }).collect_vec();
        Frobenius::new(short).fill(traces.iter_mut().collect(), &Budget::unlimited()).unwrap();
        traces
    }

    /// Two curves have complex multiplication, one has the torsion Z/2 × Z/8, and one has long coefficients.
    #[test]
    fn the_traces_agree_with_the_number_of_points() {
        let long = [-Integer::from(7).power(61), Integer::from(11).power(70)];
        let short = [[-1, 0], [0, 1], [-16, 16], [-1_386_747, 368_636_886]].map(|c| c.map(Integer::from));
        for short in short.iter().chain([&long]) {
            for (start, count) in [(LEAST_PRIME, 300), (1 << 20, 40), (1_000_000_000, 5)] {
                let curves = FiniteCurve::all_from(start, short).take(count).collect_vec();
                let found = traces(short, curves.iter().map(|curve| curve.field.p()));
                for (curve, Trace { p, a }) in curves.iter().zip(found) {
                    assert_eq!(i64::from(curve.order()), i64::from(p) + 1 - i64::from(a), "{p}");
                }
            }
        }
    }

    /// On y² = x³ − x the trace is 0 for p ≡ 3 mod 4, and otherwise 4p − aₚ² is a square.
    #[test]
    fn the_largest_primes_are_within_range() {
        let primes = primes_from((1 << 32) - 500).map_while(|p| u32::try_from(p).ok());
        let found = traces(&[-1, 0].map(Integer::from), primes);
        assert!(found.len() > 10);
        for Trace { p, a } in found {
            let rest = 4 * i64::from(p) - i64::from(a).pow(2);
            assert!(if p % 4 == 3 { a == 0 } else { rest.isqrt().pow(2) == rest }, "{p}");
        }
    }
}
