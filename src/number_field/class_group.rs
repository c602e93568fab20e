//! Factor bases whose primes, with those above S, generate the class group of a cubic field.
//!
//! Then every element with even valuations outside S is a T-unit times a square, so the relations miss no
//! class. This is the only step that may need the generalised Riemann hypothesis.

use malachite::Integer;
use malachite::base::num::arithmetic::traits::CeilingSqrt;

use super::base::{FactorBase, roots_modulo};
use super::field::NumberField;
use super::lattice::Centre;
use crate::budget::{Budget, Limit};
use crate::field::prime::Fp;
use crate::linear::wide::Wide;
use crate::poly::binary::evaluate;
use crate::ring::Ring;

/// The largest bound of a base. Its rows then take some 150 MB.
const MAX_BOUND: u32 = 250_000;
/// The largest Minkowski bound that a proof is attempted for.
const MAX_MINKOWSKI: u32 = 1 << 30;
/// How far the weights on a lattice's basis go, before a prime is given up.
const MAX_WEIGHT: i64 = 400;
/// The criterion is taken to hold only by this margin, which is far above the rounding of its sum.
const MARGIN: f64 = 1e-3;

impl NumberField {
    /// log |D|.
    pub(crate) fn log_discriminant(&self) -> f64 {
        Wide::of(&self.order.discriminant()).ln()
    }
}

impl FactorBase {
    pub(crate) fn new(field: &NumberField, bound: f64, budget: &Budget) -> Result<Self, Limit> {
        let mut base = Self::default();
        base.grow_to(bound, field, budget).map(|()| base)
    }

    fn grow_to(&mut self, bound: f64, field: &NumberField, budget: &Budget) -> Result<(), Limit> {
        if bound > f64::from(MAX_BOUND) {
            return Err(Limit::Search("the number field is too large for the descent".into()));
        }
        self.extend_to(bound as u32, field, budget)
    }

    pub(crate) fn bound(&self) -> f64 {
        self.bound.into()
    }

    /// Extends the base of a cubic field until GRH shows that it generates the class group.
    pub(crate) fn generate_under_grh(&mut self, field: &NumberField, budget: &Budget) -> Result<(), Limit> {
        while !self.meets_criterion(field) {
            self.grow_to(1.15 * self.bound(), field, budget)?;
        }
        Ok(())
    }

    /// Belabas, Diaz y Diaz and Friedman, *Small generators of the ideal class group*: under GRH the primes of
    /// norm below T generate, if Σ (log N𝔭/N𝔭^(m/2))·(1 − log N𝔭ᵐ/log T) over N𝔭ᵐ < T is above
    /// ½·log |D| − 1.9n − 0.785r₁ + (2.468n + 1.832r₁)/log T. Leaving out terms only weakens the test.
    ///
    /// In a cubic field a prime of degree 2 or 3 is a quotient of p by primes of degree 1.
    fn meets_criterion(&self, field: &NumberField) -> bool {
        let log_t = self.bound().ln();
        let special =
            field.special_primes().map(|prime| Wide::of(&prime.p).ln() * prime.residue_degree() as f64);
        let linear = self.primes.iter().map(|prime| f64::from(prime.field.p()).ln());
        let terms = |log_norm: f64| {
            let powers =
                (1..).map(move |m| f64::from(m) * log_norm).take_while(|&log_power| log_power < log_t);
            powers.map(move |log_power| log_norm * (-log_power / 2.0).exp() * (1.0 - log_power / log_t))
        };
        let (n, real) = (field.degree() as f64, field.embeddings.real_places as f64);
        let needed =
            field.log_discriminant() / 2.0 - 1.9 * n - 0.785 * real + (2.468 * n + 1.832 * real) / log_t;
        special.chain(linear).flat_map(terms).sum::<f64>() > needed + MARGIN
    }

    /// Tries to prove, with no hypothesis, that the base of a cubic field generates the class group.
    ///
    /// The primes of norm up to Minkowski's bound do. Each one of degree 1 beyond the base is a quotient of
    /// smaller ones, if it divides some x − zρ that has no other prime as large. One of degree 2 is p over a
    /// prime of degree 1 and smaller norm, and one of degree 3 is p itself.
    pub(crate) fn prove_generates(&self, field: &NumberField, budget: &Budget) -> Result<bool, Limit> {
        // Minkowski's constant is 2/9, times 4/π if there is a complex place.
        let constant = Integer::from(if field.embeddings.real_places == 3 { 223 } else { 283 });
        let root = Integer::from(field.order.discriminant().unsigned_abs_ref().ceiling_sqrt());
        let Ok(minkowski @ ..MAX_MINKOWSKI) = u32::try_from(&(root * constant / Integer::from(1000))) else {
            return Ok(false);
        };
        let centres = Centre::all(field);
        let residue_fields = Fp::all_from(self.bound + 1).take_while(|residues| residues.p() <= minkowski);
        for residues in residue_fields.filter(|residues| !field.is_special(residues.p())) {
            budget.check()?;
            for root in roots_modulo(&field.form, residues, budget)? {
                if !self.has_smaller_relation(field, &centres, (residues.p(), root), budget)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn has_smaller_relation(
        &self,
        field: &NumberField,
        centres: &[Centre],
        (q, root): (u32, u32),
        budget: &Budget,
    ) -> Result<bool, Limit> {
        // What the base leaves of the cofactor must be below q, and then so are its primes.
        let is_relation = |pair: [Integer; 2]| {
            let cofactor =
                evaluate(&field.form, &pair).checked_div(&q.into()).and_then(|rest| field.outside(rest));
            cofactor.is_some_and(|rest| self.factor(rest, u128::from(q) - 1).is_some())
                && pair[0].gcd(&pair[1]).is_one()
        };
        for size in 1..MAX_WEIGHT {
            for centre in centres {
                let [first, second] = centre.unshifted(&centre.lattice(q.into(), Some(&root.into()), 32.0));
                let mut weights = (0..size).flat_map(|k| [[size - k, k], [-k, size - k]]);
                if weights.any(|[i, j]| is_relation([0, 1].map(|c| first[c].scaled(i) + second[c].scaled(j))))
                {
                    return Ok(true);
                }
            }
            budget.check()?;
        }
        Ok(false)
    }
}
