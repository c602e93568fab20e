//! Saturation: making sure that no combination of the points is a prime multiple of another point.
//!
//! A combination in ℓ·E(Q) is in the kernel of every character to Z/ℓ, so enough characters either prove
//! saturation at ℓ or single out a combination to divide (Siksek). Saturation at any prime also proves
//! that the points are independent: a relation with coprime coefficients would survive every character.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::factorization::traits::IsPrime;

use super::CurvePoint;
use super::basis::Basis;
use super::characters::Reductions;
use super::division::x_of_quotient;
use crate::budget::{Budget, Limit, ensure};
use crate::linear::modulo::Subspace;
use crate::linear::unit_vector;
use crate::word::word_residue;

/// A combination is divided once it has passed this many bits' worth of tests.
const EVIDENCE: f64 = 20.0;
/// Up to this prime, which covers all that can divide the torsion, points are divided by division polynomials.
const SMALL_PRIME: u32 = 7;

/// The saturation of one basis at the primes in turn.
pub(crate) struct Saturation {
    reductions: Reductions,
    /// The basis's points on the short model.
    images: Vec<CurvePoint<Integer>>,
    reached: u32,
}

impl Saturation {
    pub(crate) fn new(basis: &Basis) -> Self {
        let reductions = Reductions::new(basis.curve.short_coefficients());
        Self { reductions, images: basis.on_short_model(basis.points()), reached: 1 }
    }

    /// No prime up to this divides the index. From 2 on, the points are independent.
    pub(crate) fn reached(&self) -> u32 {
        self.reached
    }

    /// Goes on up to `bound`, which is at most [`MAX_PRIME`](super::characters::MAX_PRIME), or to the first prime
    /// that enlarges the group. Tells whether there was one.
    pub(crate) fn advance(&mut self, basis: &mut Basis, bound: u32, budget: &Budget) -> Result<bool, Limit> {
        let start = if basis.len() == 0 { bound } else { self.reached } + 1;
        for ell in (start..=bound).filter(IsPrime::is_prime) {
            self.reached = ell - 1;
            let (torsion, mut has_grown) = (basis.torsion_generators(ell), false);
            while let Some(quotient) = self.find_quotient(basis, ell, &torsion, budget)? {
                // A larger group of the same rank is still saturated at the earlier primes.
                ensure(
                    !basis.push(quotient, budget)?,
                    "the quotient of a combination depends on the points",
                )?;
                (self.images, has_grown) = (basis.on_short_model(basis.points()), true);
            }
            if has_grown {
                self.reached = ell;
                return Ok(true);
            }
        }
        self.reached = self.reached.max(bound);
        Ok(false)
    }

    /// A point outside the group with ℓ times it inside, or `None` once characters prove that there is none.
    fn find_quotient(
        &mut self,
        basis: &Basis,
        ell: u32,
        torsion: &[CurvePoint<Integer>],
        budget: &Budget,
    ) -> Result<Option<CurvePoint<Integer>>, Limit> {
        let images = [self.images.clone(), basis.on_short_model(torsion)].concat();
        let (mut characters, mut evidence) = (Subspace::new(images.len(), [], &ell.into()), 0.0);
        for index in 0.. {
            for character in self.reductions.characters(index, ell, &images, budget)? {
                let is_new = characters.insert(character.into_iter().map(Integer::from).collect());
                // A combination of torsion points alone can be the multiple only of a torsion point.
                if is_new && (0..basis.len()).all(|i| characters.contains(unit_vector(images.len(), i))) {
                    return Ok(None);
                }
                evidence = if is_new { 0.0 } else { evidence + f64::from(ell).log2() };
            }
            if evidence >= EVIDENCE {
                evidence = 0.0;
                let weights = basis.shortest_suspect(&characters.annihilator(), ell);
                let points = [basis.points(), torsion].concat();
                if let Some(quotient) = basis.divide(&weights, [&points, &images], ell, budget)? {
                    return Ok(Some(quotient));
                }
            }
        }
        Err(Limit::Fault("the good primes do not end"))
    }
}

impl Basis {
    /// Saturates at the primes up to `bound`, which proves the points independent.
    pub(crate) fn saturate(&mut self, bound: u32, budget: &Budget) -> Result<(), Limit> {
        let mut saturation = Saturation::new(self);
        while saturation.advance(self, bound, budget)? {}
        Ok(())
    }

    fn on_short_model(&self, points: &[CurvePoint<Integer>]) -> Vec<CurvePoint<Integer>> {
        points.iter().map(|point| self.curve.on_short_model(point)).collect()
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::elliptic::EllipticCurve;
    use crate::elliptic::height_bound::HeightBounds;
    use crate::word::Dice;

    fn basis_of(curve: &EllipticCurve<Integer>, points: &[CurvePoint<Integer>]) -> Basis {
        let budget = Budget::unlimited();
        let mut basis = Basis::new(curve.clone(), curve.torsion(&budget).unwrap());
        assert!(points.iter().all(|point| basis.push(point.clone(), &budget).unwrap()));
        basis
    }

    /// Plants the sublattice of index ℓ on which a random form vanishes modulo ℓ, moved by random torsion.
    #[test]
    fn a_sublattice_of_prime_index_is_within_its_bound_and_comes_back() {
        let (mut dice, budget) = (Dice::default(), Budget::unlimited());
        let cases = [
            ([0, 0, 1, -1, 0], &[[0, 0]][..], &[2u32, 3, 7, 11, 401][..]),
            ([0, 1, 1, -2, 0], &[[0, 0], [1, 0]], &[5, 13, 211]),
            ([0, 0, 1, -7, 6], &[[1, 0], [2, 0], [0, 2]], &[3, 101]),
            ([0, 0, 0, -1156, 0], &[[-2, 48], [-16, 120]], &[2, 3, 41]),
            // The torsion has order 3, and 5.
            ([0, 1, 1, -7, 5], &[[-1, 3]], &[3, 59]),
            ([0, 1, 1, -10, 10], &[[1, 1]], &[5, 67]),
        ];
        for (a, generators, primes) in cases {
            let curve = EllipticCurve::from_coefficients(a).unwrap();
            let generators = generators.iter().map(|&[x, y]| CurvePoint::affine(x, y)).collect_vec();
            assert!(generators.iter().all(|point| curve.contains(point)), "{curve}");
            let (whole, rank) = (basis_of(&curve, &generators), generators.len());
            let mut bounds = HeightBounds::new(&curve, &[], &budget).unwrap();
            for &ell in primes {
                let planted = (0..rank).map(|i| {
                    let mut weights = (0..rank).map(|j| i64::from(i == j)).collect_vec();
                    weights[0] =
                        if i == 0 { ell.into() } else { dice.below(ell.into()) as i64 - i64::from(ell / 2) };
                    let torsion =
                        &whole.torsion.points[dice.below(whole.torsion.points.len() as u64) as usize];
                    curve.add(&curve.combination(&weights, &generators, &budget).unwrap(), torsion)
                });
                let mut basis = basis_of(&curve, &planted.collect_vec());
                let proof = bounds.best_proof((rank, &basis.regulator_bound(&budget).unwrap())).unwrap();
                let mut saturation = Saturation::new(&basis);
                assert_eq!(
                    saturation.advance(&mut basis, proof.index_bound, &budget),
                    Ok(true),
                    "{curve}, {ell}"
                );
                assert_eq!(saturation.reached(), ell);
                assert!((basis.regulator() / whole.regulator() - 1.0).abs() < 1e-9, "{curve}, {ell}");
            }
        }
    }

    /// This reaches the primes q that are counted in batches.
    #[test]
    fn a_basis_is_saturated_at_hundreds_of_primes() {
        let curve = EllipticCurve::from_coefficients([0, 1, 1, -2, 0]).unwrap();
        let mut basis = basis_of(&curve, &[CurvePoint::affine(0, 0), CurvePoint::affine(1, 0)]);
        let mut saturation = Saturation::new(&basis);
        assert_eq!(saturation.advance(&mut basis, 1000, &Budget::unlimited()), Ok(false));
        assert_eq!(saturation.reached(), 1000);
    }
}
