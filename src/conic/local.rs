//! The certificate at one prime: a sublattice on which a ternary form becomes unimodular.

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::linear::jordan::{Term, exponent};
use crate::linear::scale;
use crate::linear::sublattice::{Congruence, Sublattice};

/// The sublattices on which a form is a power of p times a unimodular form: one for each sign of a
/// square root, or a single one if no root is needed.
pub(super) struct Certificate<R> {
    common: Sublattice<R>,
    /// The condition (a ± b)·v ≡ 0, as the congruence with a, and b.
    signed: Option<(Congruence<R>, Vec<R>)>,
}

impl<R: Domain> Certificate<R> {
    pub(super) fn has_sign(&self) -> bool {
        self.signed.is_some()
    }

    /// Cuts `lattice` down to one of the sublattices.
    pub(super) fn impose(&self, negative: bool, lattice: &mut Sublattice<R>) {
        lattice.intersect(self.common.clone());
        lattice.congruences.extend(self.signed.iter().map(|(Congruence { linear, modulus }, other)| {
            Congruence {
                linear: linear
                    .iter()
                    .zip(other)
                    .map(|(a, b)| if negative { a.minus(b) } else { a.plus(b) })
                    .collect(),
                modulus: modulus.clone(),
            }
        }));
    }
}

/// The certificate of a form with these Jordan `terms` at `p`, or `None` if its square root does not exist.
/// Then the form has no zero in the completion at `p`.
///
/// If `p` is not known to be prime a certificate is just as good, but `None` proves nothing. At the
/// prime 2 there always is one, and the quotient's determinant may keep a small power of 2.
pub(super) fn certificate<R: Domain>(
    terms: &[Term<R>],
    p: &R,
    is_prime: bool,
    budget: &Budget,
) -> Result<Option<Certificate<R>>, Limit> {
    if !is_prime && !terms.iter().all(|term| term.minor.gcd(p).is_unit()) {
        return Ok(None);
    }
    // Scaling variables by p moves levels by 2. If one has a parity of its own, the other two are
    // brought to just below it, and gain the last power of p on an isotropic line modulo p.
    let pair = [(0, 1, 2), (1, 2, 0), (0, 2, 1)].into_iter().find(|&(i, j, k)| {
        (terms[i].level - terms[j].level) % 2 == 0 && (terms[i].level - terms[k].level) % 2 != 0
    });
    let top = terms.iter().map(|term| term.level).max().unwrap_or(0);
    let target = top + i64::from(pair.is_some_and(|(_, _, lone)| (top - terms[lone].level) % 2 != 0));
    let depth = |i: usize| exponent((target - terms[i].level) / 2);
    let deep = (0..3).filter(|&i| depth(i) > 0);
    let mut signed = None;
    let congruences =
        deep.map(|i| Congruence { linear: terms[i].linear.clone(), modulus: p.power(depth(i)) }).collect();
    if let Some((i, j, _)) = pair {
        // xᵢ²/uᵢ + xⱼ²/uⱼ vanishes on uⱼxᵢ = √(−uᵢuⱼ)·xⱼ. A minor common to uᵢ and uⱼ cancels.
        let [first, second, third] = [0, 1, 2].map(|k| &terms[k].minor);
        let (left, right) = match (i, j) {
            (0, 1) => (R::one(), second.clone()),
            (1, 2) => (first.clone(), third.clone()),
            _ => (first.clone(), second.times(third)),
        };
        let Some((root, denominator)) = (-left * &right).sqrt_mod_prime(p, budget)? else { return Ok(None) };
        let deepest = depth(i).max(depth(j));
        let (left, right) =
            (right * denominator * p.power(deepest - depth(i)), -root * p.power(deepest - depth(j)));
        let congruence = Congruence { linear: scale(&terms[i].linear, &left), modulus: p.power(deepest + 1) };
        signed = Some((congruence, scale(&terms[j].linear, &right)));
    }
    Ok(Some(Certificate { common: Sublattice { congruences, divisor: p.power(exponent(target)) }, signed }))
}
