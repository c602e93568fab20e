//! Saturation: making sure that no combination of the points is a prime multiple of another point.
//!
//! A combination in ℓ·E(Q) is in the kernel of every character to Z/ℓ, so enough characters either prove
//! saturation at ℓ or single out a combination to divide (Siksek). Saturation at any prime also proves
//! that the points are independent: a relation with coprime coefficients would survive every character.

use itertools::Itertools;
use malachite::Integer;

use super::CurvePoint;
use super::basis::Basis;
use super::characters::{Character, Reductions};
use super::division::x_of_quotient;
use crate::budget::{Budget, Limit, ensure};
use crate::field::prime::Fp;
use crate::integer::prime::primes_from;

/// A combination is divided once it has passed this many bits' worth of tests.
const EVIDENCE: f64 = 20.0;
/// Up to this prime, which covers all that can divide the torsion, points are divided by division polynomials.
const SMALL_PRIME: u32 = 7;

/// The combinations modulo ℓ that all characters so far annul.
struct Kernel {
    field: Fp,
    basis: Vec<Vec<u32>>,
}

impl Kernel {
    fn whole(field: Fp, dimension: usize) -> Self {
        Self {
            field,
            basis: (0..dimension).map(|i| (0..dimension).map(|j| u32::from(i == j)).collect()).collect(),
        }
    }

    /// Intersects with the kernel of a character, and tells whether that made it smaller.
    fn cut(&mut self, character: &Character) -> bool {
        let field = self.field;
        let value =
            |v: &[u32]| v.iter().zip(character).fold(0, |sum, (&a, &b)| field.add(sum, field.mul(a, b)));
        let pivot = self.basis.iter().enumerate().find_map(|(i, v)| Some((i, field.inverse(value(v))?)));
        let Some((position, scale)) = pivot else { return false };
        let pivot = self.basis.remove(position);
        for v in &mut self.basis {
            let multiple = field.mul(value(v), scale);
            v.iter_mut().zip(&pivot).for_each(|(x, &y)| *x = field.sub(*x, field.mul(multiple, y)));
        }
        true
    }
}

impl Basis {
    /// Saturates at the primes up to `bound`, and returns how far that got in time. Any result that is
    /// not an error has passed 2, and so proves the points independent.
    pub(crate) fn saturate(&mut self, bound: u32, budget: &Budget) -> Result<u32, Limit> {
        let mut reductions = Reductions::new(self.curve.short_coefficients());
        let primes = primes_from(2).map_while(|ell| u32::try_from(ell).ok().filter(|&ell| ell <= bound));
        for ell in primes {
            match self.saturate_at(ell, &mut reductions, budget) {
                Err(limit) if ell > 2 && !limit.is_fault() => return Ok(ell - 1),
                result => result?,
            }
        }
        Ok(bound)
    }

    fn saturate_at(&mut self, ell: u32, reductions: &mut Reductions, budget: &Budget) -> Result<(), Limit> {
        let torsion = self.torsion_generators(ell);
        while let Some(quotient) = self.find_quotient(ell, &torsion, reductions, budget)? {
            // A larger group of the same rank is still saturated at the earlier primes.
            ensure(!self.push(quotient, budget)?, "the quotient of a combination depends on the points")?;
        }
        Ok(())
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

    /// A point outside the group with ℓ times it inside, or `None` once characters prove that there is none.
    fn find_quotient(
        &self,
        ell: u32,
        torsion: &[CurvePoint<Integer>],
        reductions: &mut Reductions,
        budget: &Budget,
    ) -> Result<Option<CurvePoint<Integer>>, Limit> {
        let points = [self.points(), torsion].concat();
        let images = points.iter().map(|point| self.curve.on_short_model(point)).collect_vec();
        let (mut kernel, mut evidence) = (Kernel::whole(Fp::new(ell), points.len()), 0.0);
        let mut index = 0;
        // A combination of torsion points alone can be the multiple only of a torsion point.
        while let Some(suspect) = kernel.basis.iter().find(|v| v[..self.len()].iter().any(|&x| x != 0)) {
            if evidence >= EVIDENCE {
                evidence = 0.0;
                let weights = self.shortest_multiple(suspect, kernel.field);
                if let Some(quotient) = self.divide(&weights, [&points, &images], ell, budget)? {
                    return Ok(Some(quotient));
                }
            }
            if index % 16 == 0 {
                budget.check()?;
            }
            for character in reductions.characters(index, ell, &images) {
                evidence = if kernel.cut(&character) { 0.0 } else { evidence + f64::from(ell).log2() };
            }
            index += 1;
        }
        Ok(None)
    }

    /// Of the nonzero multiples of a combination modulo ℓ, the weights of least height.
    fn shortest_multiple(&self, combination: &[u32], field: Fp) -> Vec<i64> {
        let ell = i64::from(field.p());
        let centred = |weight: u32| (i64::from(weight) + ell / 2) % ell - ell / 2;
        let multiples =
            (1..=field.p() / 2).map(|k| combination.iter().map(|&w| centred(field.mul(k, w))).collect_vec());
        let measured = multiples.map(|weights| (self.height_of_combination(&weights), weights));
        measured.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, weights)| weights).unwrap_or_default()
    }

    /// (Σ weightᵢ·Pᵢ)/ℓ up to sign, given the points on the minimal and on the short model.
    fn divide(
        &self,
        weights: &[i64],
        [points, images]: [&[CurvePoint<Integer>]; 2],
        ell: u32,
        budget: &Budget,
    ) -> Result<Option<CurvePoint<Integer>>, Limit> {
        if ell <= SMALL_PRIME {
            let sum = self.curve.combination(weights, points, budget)?;
            return Ok(self.curve.divide(&sum, ell as usize, budget)?.pop());
        }
        let height = self.height_of_combination(weights) / f64::from(ell).powi(2);
        let x = x_of_quotient(&self.curve.short_coefficients(), (weights, images), (ell, height), budget)?;
        Ok(x.and_then(|x| self.curve.points_above(&self.curve.x_from_short_model(&x)).pop()))
    }
}
