//! Lenstra's elliptic curve method on Montgomery curves, with a baby-step giant-step second stage.

use std::hint::select_unpredictable;
use std::sync::OnceLock;

use itertools::Itertools;
use malachite::Natural;
use malachite::base::num::arithmetic::traits::Gcd;

use super::modulus::{Modulus, bits_from_top};
use super::prime::primes_below;
use crate::budget::{Budget, Limit};

/// Rounds of growing effort: the first-stage bound and the number of curves. The last one repeats.
const ROUNDS: [(u64, u64); 12] = [
    (70, 2),
    (150, 4),
    (300, 6),
    (600, 8),
    (1200, 12),
    (2400, 18),
    (5000, 28),
    (11_000, 45),
    (25_000, 80),
    (50_000, 150),
    (110_000, 250),
    (250_000, 400),
];

/// The second-stage bound over the first, except in the shortest rounds.
const SECOND_STAGE: u64 = 70;

/// The steps of both stages, which all curves of one round share.
struct Stages {
    /// Where the bits of the product of all prime powers up to the first bound change, from the top down.
    changes: Vec<bool>,
    stride: u64,
    /// The baby steps: odd numbers below stride/2 and prime to it.
    babies: Vec<u64>,
    /// For giant step k = 1, 2, …, the indices of the babies j with k·stride ± j prime.
    pairs: Vec<Vec<u16>>,
}

impl Stages {
    fn new(bound: u64) -> Self {
        let scalar: Natural = primes_below(bound).map(|p| Natural::from(p.pow(bound.ilog(p)))).product();
        let last = bound * if bound < 200 { SECOND_STAGE / 2 } else { SECOND_STAGE };
        // Half of it is an odd multiple of 3, as the baby steps need.
        let least = (5 * last).isqrt();
        let unit = if least < 160 { 30 } else { 210 };
        let stride = unit * ((least / unit) | 1);
        let babies = (1..stride / 2).filter(|&j| j.gcd(stride) == 1).collect_vec();
        let mut pairs = vec![Vec::new(); (last / stride + 1) as usize];
        for p in primes_below(last).skip_while(|&p| p < bound.max(stride / 2)) {
            let giant = (p + stride / 2) / stride;
            let baby = babies.binary_search(&p.abs_diff(giant * stride)).expect("p is prime to the stride");
            pairs[giant as usize - 1].push(baby as u16);
        }
        for indices in &mut pairs {
            indices.sort_unstable();
            indices.dedup();
        }
        let changes = bits_from_top(&scalar).tuple_windows().map(|(last, bit)| bit != last).collect();
        Self { changes, stride, babies, pairs }
    }
}

/// A point (x : z).
type Point<M> = [<M as super::modulus::Monoid>::Element; 2];

struct Curve<'a, M: Modulus> {
    ring: &'a M,
    /// (A + 2)/4 for By² = x³ + Ax² + x.
    a24: M::Element,
}

impl<M: Modulus> Curve<'_, M> {
    #[inline(always)]
    fn double(&self, [x, z]: &Point<M>) -> Point<M> {
        let r = self.ring;
        let (sum, difference) = (r.square(&r.add(x, z)), r.square(&r.sub(x, z)));
        let cross = r.sub(&sum, &difference);
        [r.mul(&sum, &difference), r.mul(&cross, &r.add(&difference, &r.mul(&self.a24, &cross)))]
    }

    /// [`Curve::double`] outside the inner loop.
    #[inline(never)]
    fn twice(&self, point: &Point<M>) -> Point<M> {
        self.double(point)
    }

    /// The sum of two points, except that x still lacks the z of their difference and z its x.
    #[inline(always)]
    fn unscaled_sum(&self, [x, z]: &Point<M>, [u, w]: &Point<M>) -> Point<M> {
        let r = self.ring;
        let (a, b) = (r.mul(&r.sub(x, z), &r.add(u, w)), r.mul(&r.add(x, z), &r.sub(u, w)));
        [r.square(&r.add(&a, &b)), r.square(&r.sub(&a, &b))]
    }

    #[inline(never)]
    fn sum(&self, p: &Point<M>, q: &Point<M>, difference: &Point<M>) -> Point<M> {
        let [x, z] = self.unscaled_sum(p, q);
        [self.ring.mul(&x, &difference[1]), self.ring.mul(&z, &difference[0])]
    }

    /// Montgomery's ladder on the point (x : 1), for an even scalar.
    fn multiply(&self, x: &M::Element, changes: &[bool], budget: &Budget) -> Result<Point<M>, Limit> {
        // Two neighbouring multiples, held by their parity.
        let (mut even, mut odd) = (self.twice(&[x.clone(), self.ring.one()]), [x.clone(), self.ring.one()]);
        for (step, &changes) in (0..).zip(changes) {
            let [u, w] = self.unscaled_sum(&even, &odd);
            even = self.double(&select_unpredictable(changes, odd, even));
            odd = [u, self.ring.mul(&w, x)];
            self.ring.pace(step, budget)?;
        }
        Ok(even)
    }

    /// A number that vanishes modulo p if the order of `point` there is a second-stage prime.
    fn second_stage(&self, point: &Point<M>, stages: &Stages, budget: &Budget) -> Result<M::Element, Limit> {
        let r = self.ring;
        let mut points = Vec::with_capacity(stages.babies.len() + stages.pairs.len());
        let two = self.twice(point);
        let three = self.sum(&two, point, point);
        let (five, six) = (self.sum(&three, &two, point), self.twice(&three));
        // The multiples 6k + 1 and 6k + 5, and the two before them. A point and its negative have one x.
        let (mut before, mut multiples) = ([five.clone(), point.clone()], [point.clone(), five]);
        for k in 0..=stages.stride / 12 {
            if k > 0 {
                let next = [0, 1].map(|i| self.sum(&multiples[i], &six, &before[i]));
                before = std::mem::replace(&mut multiples, next);
            }
            for (j, multiple) in [6 * k + 1, 6 * k + 5].iter().zip(&multiples) {
                if stages.babies.get(points.len()) == Some(j) {
                    points.push(multiple.clone());
                }
            }
            r.pace(k, budget)?;
        }
        // The last two are stride/2 ± 2.
        let giant = self.sum(&multiples[0], &multiples[1], &self.twice(&two));
        let (mut previous, mut current) = (giant.clone(), self.twice(&giant));
        for step in 0..stages.pairs.len() as u64 {
            r.pace(step, budget)?;
            points.push(previous.clone());
            (current, previous) = (self.sum(&current, &giant, &previous), current);
        }
        let xs = match affine(r, &points) {
            Ok(xs) => xs,
            Err(zero_divisor) => return Ok(zero_divisor),
        };
        let (babies, giants) = xs.split_at(stages.babies.len());
        // Two products, so that one multiplication need not wait for the last.
        let (mut products, zero) = ([r.one(), r.one()], r.zero());
        let mut steps = 0..;
        for (giant, indices) in giants.iter().zip(&stages.pairs) {
            let [mut first, mut second] = products.clone();
            for (&index, step) in indices.iter().zip(&mut steps) {
                r.pace(step, budget)?;
                (first, second) = (second, r.mul(&first, &r.sub(giant, &babies[usize::from(index)])));
            }
            // All primes of n have been found, but perhaps not in the same step.
            if r.mul(&first, &second) == zero && r.gcd_with_n(&r.mul(&products[0], &products[1])) != 1u32 {
                break;
            }
            products = [first, second];
        }
        Ok(r.mul(&products[0], &products[1]))
    }
}

/// Every x/z with a single inversion, or the product of the z if it has no inverse.
fn affine<M: Modulus>(ring: &M, points: &[Point<M>]) -> Result<Vec<M::Element>, M::Element> {
    let (mut product, mut xs) = (ring.one(), Vec::with_capacity(points.len()));
    for [x, z] in points {
        xs.push(ring.mul(x, &product));
        product = ring.mul(&product, z);
    }
    let mut inverse = ring.inverse(&product).ok_or(product)?;
    for (x, [_, z]) in xs.iter_mut().zip(points).rev() {
        *x = ring.mul(x, &inverse);
        inverse = ring.mul(&inverse, z);
    }
    Ok(xs)
}

/// The gcd with n that Suyama's curve of parameter `sigma` leads to. Its order is a multiple of 12.
fn try_curve<M: Modulus>(r: &M, sigma: u64, stages: &Stages, budget: &Budget) -> Result<Natural, Limit> {
    let common = |x: &M::Element| r.gcd_with_n(x);
    let cube = |x: &M::Element| r.mul(x, &r.square(x));
    let (u, v) = (r.word(sigma * sigma - 5), r.word(4 * sigma));
    let numerator = r.mul(&cube(&r.sub(&v, &u)), &r.word(3 * (sigma * sigma - 5) + 4 * sigma));
    let quotients = [[cube(&u), cube(&v)], [numerator, r.mul(&cube(&u), &r.word(64 * sigma))]];
    let (x, a24) = match affine(r, &quotients) {
        Ok(values) => (values[0].clone(), values[1].clone()),
        Err(zero_divisor) => return Ok(common(&zero_divisor)),
    };
    let curve = Curve { ring: r, a24 };
    let point = curve.multiply(&x, &stages.changes, budget)?;
    let factor = common(&point[1]);
    if factor != 1u32 { Ok(factor) } else { Ok(common(&curve.second_stage(&point, stages, budget)?)) }
}

/// The round that curve number `curve` belongs to.
fn round_of(curve: u64) -> usize {
    let ends = ROUNDS.iter().scan(0, |end, (_, curves)| Some(*end + curves).inspect(|next| *end = *next));
    ends.take_while(|&end| end <= curve).count().min(ROUNDS.len() - 1)
}

/// The sum of the first-stage bounds of so many curves, which their time is proportional to.
pub(super) fn effort(curves: u64) -> u64 {
    let mut left = curves;
    let listed: u64 = ROUNDS
        .iter()
        .map(|&(bound, count)| {
            let taken = count.min(left);
            left -= taken;
            bound * taken
        })
        .sum();
    listed + left * ROUNDS[ROUNDS.len() - 1].0
}

/// A proper factor of n, if curve number `curve` finds one with the bounds of its round.
pub(super) fn ecm<M: Modulus>(ring: &M, curve: u64, budget: &Budget) -> Result<Option<Natural>, Limit> {
    static STAGES: [OnceLock<Stages>; ROUNDS.len()] = [const { OnceLock::new() }; ROUNDS.len()];
    for round in (0..=round_of(curve)).rev() {
        let factor =
            try_curve(ring, curve + 6, STAGES[round].get_or_init(|| Stages::new(ROUNDS[round].0)), budget)?;
        // Lower bounds may separate primes that this round found all at once.
        if factor != *ring.n() {
            return Ok((factor != 1u32).then_some(factor));
        }
    }
    Ok(None)
}
