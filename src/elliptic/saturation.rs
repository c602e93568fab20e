//! Saturation: making sure that no combination of the points is a prime multiple of another point.
//!
//! Reduction modulo good primes q gives homomorphisms to Z/ℓ. A combination in ℓ·E(Q) is in all their
//! kernels, so enough of them either prove saturation at ℓ or single out a combination to divide
//! (Siksek). Saturation at any prime also proves that the points are independent.

use itertools::Itertools;
use malachite::Integer;

use super::basis::Basis;
use super::{CurvePoint, EllipticCurve};
use crate::budget::{Budget, Limit};
use crate::field::prime::Fp;
use crate::integer::prime::primes_below;
use crate::ring::Ring;

/// A combination is divided once it has passed this many bits' worth of tests.
const EVIDENCE: f64 = 16.0;

/// The curve y² = x³ + Ax + B modulo a good prime above 3.
struct Reduced {
    field: Fp,
    a: u32,
    order: u32,
    /// The x of each point of order 2.
    roots: Vec<u32>,
}

type Residue = Option<[u32; 2]>;

impl Reduced {
    fn new(field: Fp, [a, b]: &[Integer; 2]) -> Option<Self> {
        let (a, b, q) = (field.of(a), field.of(b), field.p());
        if field.add(field.mul(4, field.pow(a, 3)), field.mul(27, field.mul(b, b))) == 0 {
            return None;
        }
        let mut solutions = vec![0u8; q as usize];
        (0..q.div_ceil(2)).for_each(|y| solutions[field.mul(y, y) as usize] = 1 + u8::from(y > 0));
        let (mut order, mut roots) = (1, Vec::new());
        for x in 0..q {
            let value = field.reduce(u64::from(field.mul(x, x) + a) * u64::from(x) + u64::from(b));
            order += u32::from(solutions[value as usize]);
            roots.extend((value == 0).then_some(x));
        }
        Some(Self { field, a, order, roots })
    }

    fn reduce(&self, point: &CurvePoint<Integer>) -> Residue {
        let (CurvePoint::Affine(x, y), field) = (point, self.field) else { return None };
        let [x, y] = [x, y]
            .map(|c| Some(field.mul(field.of(c.numerator()), field.inverse(field.of(c.denominator()))?)));
        Some([x?, y?])
    }

    fn add(&self, p: Residue, q: Residue) -> Residue {
        let (Some([x, y]), Some([u, v]), f) = (p, q, self.field) else { return p.or(q) };
        let (top, bottom) = if x == u {
            (f.add(f.mul(3, f.mul(x, x)), self.a), f.add(y, v))
        } else {
            (f.sub(v, y), f.sub(u, x))
        };
        let slope = f.mul(top, f.inverse(bottom)?);
        let third = f.sub(f.mul(slope, slope), f.add(x, u));
        Some([third, f.sub(f.mul(slope, f.sub(x, third)), y)])
    }

    fn multiply(&self, point: Residue, n: u32) -> Residue {
        (0..u32::BITS - n.leading_zeros())
            .rev()
            .fold(None, |sum, bit| self.add(self.add(sum, sum), point.filter(|_| n >> bit & 1 == 1)))
    }

    /// The values on `points` of homomorphisms to Z/ℓ.
    fn characters(&self, ell: u32, points: &[CurvePoint<Integer>]) -> Vec<Vec<u32>> {
        if !self.order.is_multiple_of(ell) {
            return Vec::new();
        }
        let (f, points) = (self.field, points.iter().map(|point| self.reduce(point)).collect_vec());
        if ell == 2 {
            // The class of x − e modulo squares, which at x = e is that of the cubic's derivative.
            let class =
                |e: u32, x: u32| if x == e { f.add(f.mul(3, f.mul(e, e)), self.a) } else { f.sub(x, e) };
            let character = |e: u32, point: &Residue| {
                point.map_or(0, |[x, _]| u32::from(f.pow(class(e, x), (f.p() / 2).into()) != 1))
            };
            return self
                .roots
                .iter()
                .map(|&e| points.iter().map(|point| character(e, point)).collect())
                .collect();
        }
        // The images lie in a cyclic group of order ℓ, since they vanish unless the ℓ-part is cyclic.
        let images = points.iter().map(|&point| self.multiply(point, self.order / ell)).collect_vec();
        let Some(&generator) = images.iter().find(|image| image.is_some()) else {
            return vec![vec![0; points.len()]];
        };
        let logarithm = |image: &Residue| {
            std::iter::successors(Some(None), |&sum| Some(self.add(sum, generator)))
                .take(ell as usize)
                .position(|sum| sum == *image)
        };
        Vec::from_iter(
            images.iter().map(|image| logarithm(image).map(|k| k as u32)).collect::<Option<Vec<_>>>(),
        )
    }
}

/// The reductions of one curve, kept from one prime ℓ to the next.
struct Reductions {
    short: EllipticCurve<Integer>,
    known: Vec<Reduced>,
}

impl Reductions {
    fn get(&mut self, index: usize) -> &Reduced {
        if index == self.known.len() {
            let coefficients = [3, 4].map(|i| self.short.a[i].numerator().clone());
            let mut fields = Fp::all_from(self.known.last().map_or(5, |last| last.field.p() + 1));
            self.known.extend(fields.find_map(|field| Reduced::new(field, &coefficients)));
        }
        &self.known[index]
    }
}

impl Basis {
    /// Saturates at the primes up to `bound`, and returns how far that got in time, if it passed 2.
    pub(crate) fn saturate(&mut self, bound: u32, budget: &Budget) -> Result<u32, Limit> {
        let [c4, c6] = self.curve.c_invariants().map(|c| c.numerator().clone());
        let mut reductions = Reductions {
            short: EllipticCurve::of_cubic([Integer::zero(), c4.scaled(-27), c6.scaled(-54)]),
            known: Vec::new(),
        };
        for ell in primes_below(u64::from(bound) + 1).map(|ell| ell as u32) {
            match self.saturate_at(ell, &mut reductions, budget) {
                Err(limit) if ell > 2 && !limit.is_fault() => return Ok(ell - 1),
                result => result?,
            }
        }
        Ok(bound)
    }

    /// Torsion points that generate the torsion modulo ℓ.
    fn torsion_generators(&self, ell: u32) -> Vec<CurvePoint<Integer>> {
        let (all, mut generators) = (&self.torsion.points, Vec::new());
        if !all.len().is_multiple_of(ell as usize) {
            return generators;
        }
        let mut span = all.iter().map(|point| self.curve.multiply(point, &ell.into())).unique().collect_vec();
        while let Some(next) = all.iter().find(|point| !span.contains(point)) {
            let cosets = std::iter::successors(Some(span), |coset| {
                Some(coset.iter().map(|point| self.curve.add(point, next)).collect())
            });
            span = cosets.take(ell as usize).concat();
            generators.push(next.clone());
        }
        generators
    }

    fn saturate_at(&mut self, ell: u32, reductions: &mut Reductions, budget: &Budget) -> Result<(), Limit> {
        let (field, torsion) = (Fp::new(ell), self.torsion_generators(ell));
        let [a1, _, a3, ..] = self.curve.a.clone();
        let b2 = self.curve.b_invariants()[0].clone();
        'again: while !self.points.is_empty() {
            let points = [self.points.clone(), torsion.clone()].concat();
            let to_short = |point: &CurvePoint<Integer>| match point {
                CurvePoint::Affine(x, y) => CurvePoint::Affine(
                    x.scaled(36) + b2.scaled(3),
                    (y.scaled(2) + a1.times(x) + &a3).scaled(108),
                ),
                CurvePoint::Infinity => CurvePoint::Infinity,
            };
            let images = points.iter().map(to_short).collect_vec();
            let mut kernel = (0..points.len())
                .map(|i| (0..points.len()).map(|j| u32::from(i == j)).collect_vec())
                .collect_vec();
            let mut evidence = 0.0;
            for index in 0.. {
                if index % 32 == 0 {
                    budget.check()?;
                }
                for character in reductions.get(index).characters(ell, &images) {
                    let value = |v: &[u32]| {
                        v.iter().zip(&character).fold(0, |sum, (&a, &b)| field.add(sum, field.mul(a, b)))
                    };
                    evidence += f64::from(ell).log2();
                    if let Some((position, scale)) =
                        kernel.iter().enumerate().find_map(|(i, v)| Some((i, field.inverse(value(v))?)))
                    {
                        let pivot = kernel.remove(position);
                        for v in &mut kernel {
                            let multiple = field.mul(value(v), scale);
                            v.iter_mut()
                                .zip(&pivot)
                                .for_each(|(x, &y)| *x = field.sub(*x, field.mul(multiple, y)));
                        }
                        evidence = 0.0;
                    }
                }
                // A combination of torsion points alone is known not to be divisible.
                let Some((weights, k)) = kernel
                    .iter()
                    .find_map(|v| Some((v, v[..self.points.len()].iter().position(|&x| x != 0)?)))
                else {
                    return Ok(());
                };
                if evidence >= EVIDENCE.max(8.0 * f64::from(ell).log2()) {
                    evidence = 0.0;
                    // With weight 1 on point k, the root generates it together with the others.
                    let scale = field.inverse(weights[k]).ok_or(Limit::Unverified)?;
                    let weight = |&w: &u32| {
                        Integer::from((field.mul(w, scale) + (ell - 1) / 2) % ell)
                            - Integer::from((ell - 1) / 2)
                    };
                    let terms =
                        weights.iter().zip(&points).map(|(w, point)| self.curve.multiply(point, &weight(w)));
                    let sum = terms.fold(CurvePoint::Infinity, |sum, term| self.curve.add(&sum, &term));
                    if let Some(root) = self.curve.divide(&sum, ell as usize, budget)?.pop() {
                        let mut better = self.points.clone();
                        better[k] = root;
                        self.replace(better, budget)?;
                        continue 'again;
                    }
                }
            }
        }
        Ok(())
    }
}
