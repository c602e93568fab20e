//! Saturation: making sure that no combination of the points is a prime multiple of another point.
//!
//! A combination in ℓ·E(Q) is in the kernel of every character to Z/ℓ, so enough characters either prove
//! saturation at ℓ or single out a combination to divide (Siksek). Saturation at any prime also proves
//! that the points are independent: a relation with coprime coefficients would survive every character.

use itertools::Itertools;
use malachite::Integer;

use super::CurvePoint;
use super::basis::Basis;
use super::characters::Reductions;
use super::division::x_of_quotient;
use crate::budget::{Budget, Limit, ensure};
use crate::integer::prime::primes_from;
use crate::linear::modulo::Subspace;
use crate::linear::unit_vector;
use crate::word::word_residue;

/// A combination is divided once it has passed this many bits' worth of tests.
const EVIDENCE: f64 = 20.0;
/// Up to this prime, which covers all that can divide the torsion, points are divided by division polynomials.
const SMALL_PRIME: u32 = 7;

impl Basis {
    /// Saturates at the primes up to `bound`, and returns how far that got in time. Any result that is
    /// not an error has passed 2, and so proves the points independent.
    pub(crate) fn saturate(&mut self, bound: u32, budget: &Budget) -> Result<u32, Limit> {
        let mut reductions = Reductions::new(self.curve.short_coefficients());
        let primes = primes_from(2).map_while(|ell| u32::try_from(ell).ok().filter(|&ell| ell <= bound));
        for ell in primes {
            if self.len() == 0 {
                break;
            }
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
        let (mut characters, mut evidence) = (Subspace::new(points.len(), [], &ell.into()), 0.0);
        for index in 0.. {
            if index % 16 == 0 {
                budget.check()?;
            }
            for character in reductions.characters(index, ell, &images) {
                let is_new = characters.insert(character.into_iter().map(Integer::from).collect());
                // A combination of torsion points alone can be the multiple only of a torsion point.
                if is_new && (0..self.len()).all(|i| characters.contains(unit_vector(points.len(), i))) {
                    return Ok(None);
                }
                evidence = if is_new { 0.0 } else { evidence + f64::from(ell).log2() };
            }
            if evidence >= EVIDENCE {
                evidence = 0.0;
                let weights = self.shortest_suspect(&characters.annihilator(), ell);
                if let Some(quotient) = self.divide(&weights, [&points, &images], ell, budget)? {
                    return Ok(Some(quotient));
                }
            }
        }
        Err(Limit::Fault("the good primes do not end"))
    }

    /// Of the nonzero multiples modulo ℓ of a combination in the kernel, the weights of least height.
    fn shortest_suspect(&self, kernel: &Subspace, ell: u32) -> Vec<i64> {
        // In echelon form, the first one involves a point of infinite order if any does.
        let suspect =
            kernel.basis().next().into_iter().flatten().map(|weight| word_residue(weight, ell.into()) as i64);
        let ell = i64::from(ell);
        let multiple =
            |k: i64| suspect.clone().map(|weight| (k * weight + ell / 2) % ell - ell / 2).collect_vec();
        let measured =
            (1..=ell / 2).map(multiple).map(|weights| (self.height_of_combination(&weights), weights));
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
