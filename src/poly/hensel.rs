//! The p-adic factors of an integer polynomial, and the test that recombines them.
//!
//! Factoring and square roots in number fields both look for a combination of local traces
//! Σ r(α)·f(t)/(t − α), over the roots α of one p-adic factor, that has small integer coefficients.

use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use super::Poly;
use super::modular::{Polynomials, ResidueRing};
use crate::budget::{Budget, Limit};
use crate::field::modular::Zn;
use crate::field::prime::Fp;
use crate::linear::{divide, scale};
use crate::ring::Ring;
use crate::word::{Dice, low_word, residue};

/// A prime that keeps a polynomial's degree and keeps it squarefree, with its factors by degree.
pub(super) struct GoodPrime {
    pub ring: Polynomials<Fp>,
    pub parts: Vec<(usize, Vec<u32>)>,
}

impl GoodPrime {
    /// The good primes of the squarefree integer polynomial `f`, from 7 on.
    pub(super) fn all<'a>(f: &'a Poly, budget: &'a Budget) -> impl Iterator<Item = Result<Self, Limit>> + 'a {
        let at = move |field| {
            budget.check()?;
            let ring = Polynomials(field);
            let image = ring.monic(&ring.of(f.numerators()));
            if image.len() < f.numerators().len() || !ring.is_squarefree(&image, budget)? {
                return Ok(None);
            }
            Ok(Some(Self { ring, parts: ring.distinct_degrees(&image, budget)? }))
        };
        Fp::all_from(7).map(at).filter_map(Result::transpose)
    }

    /// The degree of each factor.
    pub(super) fn degrees(&self) -> impl Iterator<Item = usize> {
        self.parts.iter().flat_map(|(degree, part)| std::iter::repeat_n(*degree, (part.len() - 1) / degree))
    }
}

/// Bits enough for 2ⁿ·n·‖f‖₂, which bounds both a factor of f and a trace of 1 (Mignotte).
pub(super) fn factor_bits(f: &Poly) -> u64 {
    norm_bits(f) + 2 * f.numerators().len() as u64
}

/// Bits enough for ‖f‖₁.
pub(super) fn norm_bits(f: &Poly) -> u64 {
    f.height() + f.numerators().len().significant_bits()
}

/// Powers of p, each at most the square of the one before, from p itself to the working precision.
pub(super) struct Precision(Vec<Integer>);

impl Precision {
    pub(super) fn new(field: Fp, bits: u64) -> Self {
        let exponent = ((bits + FINGERPRINT_BITS) as f64 / f64::from(field.p()).log2()).ceil() as u64;
        let exponents = std::iter::successors(Some(exponent), |&e| (e > 1).then(|| e.div_ceil(2)));
        let mut powers: Vec<Integer> = exponents.map(|e| Integer::from(field.p()).power(e)).collect();
        powers.reverse();
        Self(powers)
    }

    /// The polynomials at the working precision.
    pub(super) fn ring(&self) -> Polynomials<Zn<'_>> {
        Polynomials(Zn(self.modulus()))
    }

    pub(super) fn modulus(&self) -> &Integer {
        self.0.last().expect("there is at least one power")
    }
}

/// By how many bits the modulus of a [`fingerprint`] exceeds the coefficients of a small polynomial.
pub(super) const FINGERPRINT_BITS: u64 = 112;

/// An additive hash into Z/2⁶⁴ that is exact to within 1 and takes small polynomials to within 1 of 0.
pub(super) fn fingerprint(a: &[Integer], modulus: &Integer) -> u64 {
    let (mut dice, modulus) = (Dice::default(), modulus.unsigned_abs_ref());
    let sum: Integer = a.iter().map(|c| c * Integer::from(dice.below(1 << 24))).sum();
    low_word(&((residue(&sum, modulus) << 64u32) / modulus))
}

/// Whether a sum of up to `terms` fingerprints could come from a small polynomial.
pub(super) fn looks_small(sum: u64, terms: usize) -> bool {
    (sum as i64).unsigned_abs() <= terms as u64 + 1
}

/// A monic p-adic factor of f, and f divided by it.
pub(super) struct LocalFactor {
    pub factor: Vec<Integer>,
    cofactor: Vec<Integer>,
}

/// A polynomial modulo p as a first approximation to a p-adic one.
fn approximation(image: &[u32]) -> Vec<Integer> {
    image.iter().map(|&c| c.into()).collect()
}

impl LocalFactor {
    /// Lifts the prime factor `image` of f modulo p by Newton's iteration.
    ///
    /// If f = g·h + e, then g + e/h modulo g is twice as precise as g, and 1/h is lifted alongside.
    pub(super) fn lift(
        f: &Poly,
        ring: Polynomials<Fp>,
        image: &[u32],
        precision: &Precision,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let cofactor = ring.div_rem(&ring.of(f.numerators()), image, budget)?.0;
        let mut inverse = approximation(&ResidueRing(ring, image).inverse(&cofactor, budget)?);
        let mut factor = approximation(image);
        for [known, modulus] in precision.0.windows(2).map(|pair| [&pair[0], &pair[1]]) {
            budget.check()?;
            let (coarse, fine) = (Polynomials(Zn(known)), Polynomials(Zn(modulus)));
            let (cofactor, error) = fine.div_rem(f.numerators(), &factor, budget)?;
            let residues = ResidueRing(coarse, &factor);
            let product = residues.product(&inverse, &coarse.of(&cofactor), budget)?;
            inverse = residues.product(&inverse, &coarse.sub(&[2.into()], &product), budget)?;
            let step = residues.product(&divide(&error, known), &inverse, budget)?;
            factor = fine.sub(&factor, &scale(&step, &-known));
        }
        Ok(Self { cofactor: precision.ring().div_rem(f.numerators(), &factor, budget)?.0, factor })
    }

    /// Σ f(t)/(t − α) over the roots α of this factor.
    pub(super) fn trace(&self, precision: &Precision) -> Vec<Integer> {
        let ring = precision.ring();
        ring.mul(&ring.derivative(&self.factor), &self.cofactor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lifted_factor_gives_a_p_adic_root() {
        let (field, budget) = (Fp::new(7), Budget::unlimited());
        let (f, precision) = (Poly::from_coefficients([-2, 0, 1]), Precision::new(field, 100));
        let local = LocalFactor::lift(&f, Polynomials(field), &[3, 1], &precision, &budget).unwrap();
        assert!(f.integer_value(&local.factor[0]).checked_div(precision.modulus()).is_some());
        assert_eq!(precision.ring().mul(&local.factor, &local.cofactor), f.numerators());
    }
}
