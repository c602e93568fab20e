//! Homomorphisms from E(Q) to Z/ℓ, by reduction modulo good primes.
//!
//! A point is in ℓ·E(Q) exactly if it is in ℓ·E(F_q) for almost all q. So the characters of all the groups
//! E(F_q)/ℓ are needed: on a curve with an isogeny of degree ℓ, the cyclic ones can miss a point.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::factorization::traits::Factor;
use rayon::prelude::*;

use super::finite::{FiniteCurve, FinitePoint};
use super::{CurvePoint, EllipticCurve};
use crate::budget::{Budget, Limit};
use crate::field::fraction::Fraction;
use crate::ring::Ring;

/// The largest ℓ. The primes q up to [`MAX_MODULUS`] are enough for it.
pub(crate) const MAX_PRIME: u32 = 1_000_000;
/// With a batch more, this is within the range of [`FiniteCurve`].
const MAX_MODULUS: u32 = 1_000_000_000;
/// From this q on, the reductions are counted in batches of [`BATCH`].
const BATCHES_FROM: u32 = 10_000;
const BATCH: usize = 256;

/// The values of one character on a list of points.
type Character = Vec<u32>;

impl EllipticCurve<Integer> {
    /// For an integral model, a point's image on that of [`EllipticCurve::short_coefficients`].
    pub(super) fn on_short_model(&self, point: &CurvePoint<Integer>) -> CurvePoint<Integer> {
        let (CurvePoint::Affine(x, y), [a1, a2, a3, ..]) = (point, &self.a) else { return point.clone() };
        let b2 = a1.squared() + a2.scaled(4);
        CurvePoint::Affine(x.scaled(36) + b2.scaled(3), (y.scaled(2) + a1.times(x) + a3).scaled(108))
    }

    /// The x here of a point on that model.
    pub(super) fn x_from_short_model(&self, x: &Fraction<Integer>) -> Fraction<Integer> {
        x.minus(&self.b_invariants()[0].scaled(3)).over(&Fraction::integer(36))
    }
}

/// The reductions of one short model at its good primes. Each is counted once, and then waits for the primes
/// that divide its order. Saturation up to ℓ takes a little over ℓ·log ℓ of them.
pub(super) struct Reductions {
    coefficients: [Integer; 2],
    /// The primes below this have been counted.
    next: u32,
    /// For each ℓ that is still to come, the reductions whose order it divides, with that order.
    waiting: BTreeMap<u32, Vec<(FiniteCurve, u32)>>,
}

impl Reductions {
    pub(super) fn new(coefficients: [Integer; 2]) -> Self {
        Self { coefficients, next: 5, waiting: BTreeMap::new() }
    }

    /// Counts the points modulo one more prime, or modulo a batch of large ones on all threads.
    fn count_more(&mut self, ell: u32, budget: &Budget) -> Result<(), Limit> {
        budget.check()?;
        if self.next > MAX_MODULUS {
            return Err(Limit::Search(format!("saturation at {ell} needs primes above {MAX_MODULUS}")));
        }
        let curves = FiniteCurve::all_from(self.next, &self.coefficients);
        let count = |curve: FiniteCurve| {
            let order = curve.order();
            (curve, order, order.factor())
        };
        let counted: Vec<_> = if self.next < BATCHES_FROM {
            curves.take(1).map(count).collect()
        } else {
            curves.take(BATCH).collect_vec().into_par_iter().map(count).collect()
        };
        for (curve, order, factors) in counted {
            for (prime, _) in factors.into_iter().filter(|(prime, _)| (ell..=MAX_PRIME).contains(prime)) {
                self.waiting.entry(prime).or_default().push((curve, order));
            }
            self.next = curve.field.p() + 1;
        }
        Ok(())
    }

    /// Characters that between them tell apart all of E(F_q)/ℓ, for the q of this `index` among those where that
    /// is not trivial. The points are on the short model. No ℓ may be asked for after a larger one.
    pub(super) fn characters(
        &mut self,
        index: usize,
        ell: u32,
        points: &[CurvePoint<Integer>],
        budget: &Budget,
    ) -> Result<Vec<Character>, Limit> {
        budget.check()?;
        self.waiting = self.waiting.split_off(&ell);
        let (curve, order) = loop {
            match self.waiting.get(&ell).and_then(|reductions| reductions.get(index)) {
                Some(&reduction) => break reduction,
                None => self.count_more(ell, budget)?,
            }
        };
        let points = points.iter().map(|point| reduce(curve, point)).collect_vec();
        Ok(if ell == 2 {
            curve.roots().into_iter().map(|root| descent_character(curve, root, &points)).collect()
        } else if (order / ell).is_multiple_of(ell) && curve.field.p() % ell == 1 {
            sylow_characters(curve, order, ell, &points)
        } else {
            // By the Weil pairing, all of E[ℓ] is rational only if q ≡ 1 mod ℓ.
            Vec::from_iter(cyclic_character(curve, order, ell, &points))
        })
    }
}

fn reduce(curve: FiniteCurve, point: &CurvePoint<Integer>) -> FinitePoint {
    let (CurvePoint::Affine(x, y), field) = (point, curve.field) else { return None };
    let [x, y] =
        [x, y].map(|c| Some(field.mul(field.of(c.numerator()), field.inverse(field.of(c.denominator()))?)));
    Some([x?, y?])
}

/// The class of x − e modulo squares, which at x = e is that of the cubic's derivative.
fn descent_character(curve: FiniteCurve, e: u32, points: &[FinitePoint]) -> Character {
    let class = |x: u32| if x == e { curve.cubic_derivative(e) } else { curve.field.sub(x, e) };
    points.iter().map(|point| point.map_or(0, |[x, _]| u32::from(!curve.field.is_square(class(x))))).collect()
}

/// If the ℓ-part of the group is cyclic, multiplication by order/ℓ maps the quotient onto a group of order ℓ.
/// The logarithms there are found by baby steps and giant steps.
fn cyclic_character(curve: FiniteCurve, order: u32, ell: u32, points: &[FinitePoint]) -> Option<Character> {
    let images = points.iter().map(|&point| curve.multiply(point, order / ell)).collect_vec();
    let Some(generator) = images.iter().copied().find(Option::is_some) else {
        return Some(vec![0; points.len()]);
    };
    let stride = ell.isqrt() + 1;
    let babies: BTreeMap<_, _> = curve.progression(None, generator).zip(0..stride).collect();
    let back = curve.multiply(generator, ell - stride);
    let logarithm = |&image: &FinitePoint| {
        let mut giants = curve.progression(image, back).zip(0..stride);
        giants.find_map(|(giant, k)| Some((k * stride + babies.get(&giant)?) % ell))
    };
    images.iter().map(logarithm).collect()
}

/// The coordinates in G/ℓG, for the Sylow subgroup G. It is listed in full, which is quick since q is small
/// whenever this case comes up.
fn sylow_characters(curve: FiniteCurve, order: u32, ell: u32, points: &[FinitePoint]) -> Vec<Character> {
    let mut cofactor = order;
    while cofactor.is_multiple_of(ell) {
        cofactor /= ell;
    }
    let (mut generators, mut sylow) = (Vec::new(), HashMap::from([(None, Vec::new())]));
    for point in curve.points() {
        if sylow.len() == (order / cofactor) as usize {
            break;
        }
        generators.push(curve.multiply(point, cofactor));
        extend(curve, &mut sylow, generators[generators.len() - 1]);
    }
    let mut cosets = sylow.into_keys().map(|point| (curve.multiply(point, ell), Vec::new())).collect();
    generators.into_iter().for_each(|generator| extend(curve, &mut cosets, generator));
    let coordinates = points.iter().map(|&point| &cosets[&curve.multiply(point, cofactor)]).collect_vec();
    (0..cosets[&None].len()).map(|i| coordinates.iter().map(|c| c[i]).collect()).collect()
}

/// Extends a subgroup by a point outside it. Each member's coordinates gain its multiple of that point.
fn extend(curve: FiniteCurve, subgroup: &mut HashMap<FinitePoint, Vec<u32>>, point: FinitePoint) {
    let index = 1 + curve.progression(point, point).take_while(|sum| !subgroup.contains_key(sum)).count();
    if index > 1 {
        let line = |(member, coordinates): (FinitePoint, Vec<u32>)| {
            let sums = curve.progression(member, point).take(index).zip(0..);
            sums.map(move |(sum, k)| (sum, [&coordinates[..], &[k]].concat()))
        };
        *subgroup = std::mem::take(subgroup).into_iter().flat_map(line).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::prime::Fp;

    /// y² = x³ + 2 has the group Z/3 × Z/3 modulo 7.
    #[test]
    fn a_group_that_is_not_cyclic_has_two_characters() {
        let curve = FiniteCurve::new(Fp::new(7), &[0, 2].map(Integer::from)).unwrap();
        let points = curve.points().flat_map(|point| [point, curve.add(point, point)]).collect_vec();
        let [first, second] = &sylow_characters(curve, 9, 3, &points)[..] else { panic!("two are expected") };
        assert_eq!(first.iter().zip(second).filter(|pair| *pair != (&0, &0)).unique().count(), 8);
    }
}
