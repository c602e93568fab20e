//! Takes a prime out of the determinant of an integral form, as far as it will go.

use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::residue::divide;
use crate::linear::form::Form;
use crate::linear::jordan::{Term, exponent, residue_forms};
use crate::linear::sublattice::{Congruence, Sublattice};
use crate::linear::{blend, identity};
use crate::ring::Ring;

/// A sublattice on which the form is p^`exponent` times one whose determinant has `left` factors p.
pub(super) struct Minimal {
    pub lattice: Sublattice<Integer>,
    pub exponent: u64,
    /// At most 2.
    pub left: usize,
}

/// Minimises at the prime `p`.
///
/// Scaling variables by p brings the terms of one residue form to a common level, and those of the
/// other to just below it. These gain the last power of p on a maximal isotropic subspace modulo p.
pub(super) fn minimize(form: &Form<Integer>, p: &Integer, budget: &Budget) -> Result<Minimal, Limit> {
    let terms = form.jordan(p, budget)?;
    // An even form has only the level −1 at the prime 2.
    let top = terms.iter().map(|term| term.level).fold(0, i64::max);
    let mut best: Option<Minimal> = None;
    for (lower, parity) in residue_forms(&terms).iter().zip([0, 1]) {
        let target = top + i64::from(top.rem_euclid(2) == parity);
        let depth = |level: i64| exponent((target - level) / 2);
        let equations =
            isotropic_subspace(&lower.iter().map(|(_, unit)| unit.modulo(p)).collect::<Vec<_>>(), p, budget)?;
        let left = 2 * equations.len() - lower.len();
        let deep = terms.iter().filter(|term| depth(term.level) > 0);
        let mut congruences: Vec<_> = deep
            .map(|term| Congruence { linear: term.linear.clone(), modulus: p.power(depth(term.level)) })
            .collect();
        let deepest = lower.iter().map(|(term, _)| depth(term.level)).max().unwrap_or(0);
        congruences.extend(equations.iter().map(|equation| {
            let add = |sum: Vec<Integer>, (weight, (term, _)): (&Integer, &(&Term<Integer>, Integer))| {
                blend(&Integer::one(), &sum, &(p.power(deepest - depth(term.level)) * weight), &term.linear)
            };
            Congruence {
                linear: equation.iter().zip(lower).fold(vec![Integer::zero(); form.size()], add),
                modulus: p.power(deepest + 1),
            }
        }));
        let exponent = exponent(target);
        let minimal =
            Minimal { lattice: Sublattice { congruences, divisor: p.power(exponent) }, exponent, left };
        best = best.into_iter().chain([minimal]).min_by_key(|minimal| (minimal.left, minimal.exponent));
    }
    best.ok_or(Limit::Fault("there are two residue forms"))
}

/// Equations for a maximal isotropic subspace of Σ xᵢ²/unitᵢ modulo `p`.
fn isotropic_subspace(units: &[Integer], p: &Integer, budget: &Budget) -> Result<Vec<Vec<Integer>>, Limit> {
    let sqrt = |x: Integer| Ok::<_, Limit>(x.sqrt_mod_prime(p, budget)?.map(|(root, _)| root));
    // The form is Σ coefficient·linear² over what is left.
    let mut rest = Vec::new();
    for (unit, linear) in units.iter().zip(identity(units.len())) {
        rest.push((divide(&Integer::one(), unit, p, budget)?, linear));
    }
    let mut equations = Vec::new();
    while let Some((a, x)) = rest.pop() {
        let Some((b, y)) = rest.pop() else {
            equations.push(x);
            break;
        };
        if let Some(root) = sqrt(-&a * &b)? {
            equations.push(blend(&a, &x, &root, &y));
            continue;
        }
        let Some((c, z)) = rest.pop() else {
            equations.extend([x, y]);
            break;
        };
        // With ar² + bs² = −c, the identity −c·(ax² + by²) = (arx + bsy)² + ab·(sx − ry)² pairs its
        // first square with cz² and leaves the second.
        let mut r = Integer::zero();
        let s = loop {
            match sqrt(divide(&-(r.squared() * &a + &c), &b, p, budget)?)? {
                Some(s) => break s,
                None => r += Integer::one(),
            }
        };
        equations.push(blend(&Integer::one(), &blend(&(&a * &r), &x, &(&b * &s), &y), &c, &z));
        let linear = blend(&s, &x, &-r, &y).iter().map(|x| x.modulo(p)).collect();
        rest.push((divide(&-(a * b), &c, p, budget)?, linear));
    }
    Ok(equations)
}
