//! The p-adic factors of an integer polynomial, and the test that recombines them.
//!
//! Factoring and square roots in number fields both look for a combination of local traces
//! Σ r(α)·f(t)/(t − α), over the roots α of one p-adic factor, that has small integer coefficients.

use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use super::Poly;
use super::division::subtract_multiple;
use super::gcd::height;
use super::modular::{Fpt, Quotient};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::prime::Fp;
use crate::ring::Ring;
use crate::word::{Dice, low_word, residue};

/// A prime that keeps a polynomial's degree and keeps it squarefree, with its factors by degree.
pub(super) struct Splitting {
    pub ring: Fpt,
    pub parts: Vec<(usize, Vec<u32>)>,
}

impl Splitting {
    /// The splittings of the squarefree integer polynomial `f` at successive odd primes.
    pub(super) fn all<'a>(f: &'a Poly, budget: &'a Budget) -> impl Iterator<Item = Result<Self, Limit>> + 'a {
        let at = move |field| {
            budget.check()?;
            let ring = Fpt(field);
            let image = ring.monic(&ring.of(f.numerators()));
            if image.len() < f.numerators().len() || !ring.is_squarefree(&image) {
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
    height(f) + f.numerators().len().significant_bits()
}

/// Powers of p, each at most the square of the one before, from p itself to the working precision.
pub(super) struct Precision(Vec<Integer>);

impl Precision {
    /// Leaves room above `bits` for the fingerprints.
    pub(super) fn new(field: Fp, bits: u64) -> Self {
        let exponent = ((bits + 112) as f64 / f64::from(field.p()).log2()).ceil() as u64;
        let exponents = std::iter::successors(Some(exponent), |&e| (e > 1).then(|| e.div_ceil(2)));
        let mut powers: Vec<Integer> = exponents.map(|e| Integer::from(field.p()).power(e)).collect();
        powers.reverse();
        Self(powers)
    }

    pub(super) fn steps(&self) -> &[Integer] {
        &self.0[1..]
    }

    pub(super) fn modulus(&self) -> &Integer {
        self.0.last().expect("there is at least one power")
    }

    /// An additive hash into Z/2⁶⁴ that is exact to within 1 and takes small polynomials to within 1 of 0.
    pub(super) fn fingerprint(&self, a: &Poly) -> u64 {
        let mut dice = Dice::default();
        let sum: Integer = a.numerators().iter().map(|c| c * Integer::from(dice.below(1 << 24))).sum();
        let modulus = self.modulus().unsigned_abs_ref();
        low_word(&((residue(&sum, modulus) << 64u32) / modulus))
    }
}

/// Whether a sum of up to `terms` fingerprints could come from a small polynomial.
pub(super) fn looks_small(sum: u64, terms: usize) -> bool {
    (sum as i64).unsigned_abs() <= terms as u64 + 1
}

/// The least remainders of an integer polynomial's coefficients.
pub(super) fn balanced(a: &Poly, modulus: &Integer) -> Poly {
    Poly::from_coefficients(a.numerators().iter().map(|c| c.modulo(modulus)))
}

/// Quotient and remainder by a monic polynomial, modulo `modulus`.
pub(super) fn div_rem(a: &Poly, monic: &Poly, modulus: &Integer) -> (Poly, Poly) {
    let (mut rest, mut quotient) = (a.numerators().to_vec(), Vec::new());
    while rest.len() >= monic.numerators().len()
        && let Some(top) = rest.pop()
    {
        let next = top % modulus;
        subtract_multiple(&mut rest, &next, monic.numerators());
        quotient.push(next);
    }
    (
        Poly::from_coefficients(quotient.into_iter().rev()),
        Poly::from_coefficients(rest.into_iter().map(|c| c % modulus)),
    )
}

/// a·b modulo a monic polynomial and `modulus`.
pub(super) fn mul_mod(a: &Poly, b: &Poly, monic: &Poly, modulus: &Integer) -> Poly {
    div_rem(&a.times(b), monic, modulus).1
}

/// A monic p-adic factor of f, and f divided by it.
pub(super) struct LocalFactor {
    pub factor: Poly,
    cofactor: Poly,
}

impl LocalFactor {
    /// Lifts the prime factor `image` of f modulo p by Newton's iteration.
    pub(super) fn lift(
        f: &Poly,
        ring: Fpt,
        image: &[u32],
        precision: &Precision,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let cofactor = ring.div_rem(&ring.of(f.numerators()), image).0;
        let mut inverse = Poly::from_coefficients(Quotient(ring, image).inverse(&cofactor));
        let mut factor = Poly::from_coefficients(image.iter().copied());
        for [known, modulus] in precision.0.windows(2).map(|pair| [&pair[0], &pair[1]]) {
            budget.check()?;
            let (cofactor, error) = div_rem(f, &factor, modulus);
            let product = mul_mod(&inverse, &balanced(&cofactor, known), &factor, known);
            inverse = mul_mod(&inverse, &(Poly::integer(2) - product), &factor, known);
            let scale = Poly::integer(known.clone());
            let step = mul_mod(&error.over(&scale), &inverse, &factor, known) * scale;
            factor = balanced(&(factor + step), modulus);
        }
        Ok(Self { cofactor: div_rem(f, &factor, precision.modulus()).0, factor })
    }

    /// Σ r(α)·f(t)/(t − α) over the roots α of this factor.
    pub(super) fn trace(&self, r: &Poly, modulus: &Integer) -> Poly {
        balanced(&(mul_mod(r, &self.factor.derivative(), &self.factor, modulus) * &self.cofactor), modulus)
    }
}
