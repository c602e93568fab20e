//! Minimisation of a pair of quadrics, led by its p-adic points.
//!
//! At a p-adic point x take the flag of x, its tangent and its osculating plane. Keeping one of the
//! three and multiplying the rest of the lattice by p makes x smaller. If x reduces to a singular point,
//! or to one on a line or a conic, one such step does not raise the level (the steps are those of
//! Cremona, Fisher and Stoll). So the steps end on the model that suits the component of x. On the way
//! from one point's model to that of another the level falls to its minimum. The exception is a small
//! prime at which all points differ by torsion of order up to 4. There it may stay one too high, and
//! each point's model is still as good for a search as a minimal one.

use std::collections::{BinaryHeap, HashSet};

use itertools::Itertools;
use malachite::Integer;

use super::{Pair, coefficients, lattice, local, monomials};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::residue::divide;
use crate::linear::lll::Wide;
use crate::linear::sublattice::Congruence;
use crate::linear::subspace::kernel;
use crate::linear::{Matrix, blend, dot, identity, multiply, primitive};
use crate::ring::Ring;

/// A model serves the points that are at most this much larger on it than on their own, in natural
/// logarithm. That triples the search for them, which is about what one more model would do.
const TOLERANCE: f64 = 1.65;

/// For each of some primes, the conditions for each of its models.
type Choices = Vec<Vec<Vec<Congruence<Integer>>>>;

/// The vectors on which each plane is divisible by p to its weight.
struct Lattice {
    planes: Matrix<Integer>,
    weights: [i64; 4],
    /// Against that of the whole lattice. One level is p¹² in the discriminant.
    level: i64,
}

fn valuation(n: &Integer, p: &Integer) -> i64 {
    if n.is_zero() { i64::MAX / 4 } else { n.remove(p).0 as i64 }
}

impl Lattice {
    fn conditions(&self, p: &Integer) -> Vec<Congruence<Integer>> {
        let condition = |(plane, weight): (&Vec<Integer>, i64)| {
            let modulus = p.power(weight as u64);
            Congruence { linear: plane.iter().map(|x| x.modulo(&modulus)).collect(), modulus }
        };
        self.planes.iter().zip(self.weights).filter(|(_, weight)| *weight > 0).map(condition).collect()
    }

    /// Four times the exponent of p in the size of a rational point near x, at covolume 1.
    fn size(&self, x: &[Integer], p: &Integer) -> i64 {
        let lacks =
            self.planes.iter().zip(self.weights).map(|(plane, weight)| weight - valuation(&dot(plane, x), p));
        4 * lacks.max().unwrap_or(0) - self.weights.iter().sum::<i64>()
    }
}

impl Pair {
    /// A minimal reduced model, and the sublattices that give the other minimal models worth a search.
    pub(super) fn minimal(&self, budget: &Budget) -> Result<(Self, Choices), Limit> {
        let mut pair = self.reduced(budget)?;
        let (mut choices, bad): (Choices, _) =
            (Vec::new(), Self::discriminant(&pair.quartic(budget)?).factor(budget)?);
        for (p, exponent) in bad.primes {
            let mut exponent = exponent as i64;
            // With a simple root the reduction has one component, and the model is the only one.
            while exponent > 1 {
                let lattices = pair.lattices(&p, exponent, budget)?;
                let Some(lower) = lattices.iter().find(|lattice| lattice.level < 0) else {
                    choices.extend(
                        (!lattices.is_empty())
                            .then(|| lattices.iter().map(|lattice| lattice.conditions(&p)).collect()),
                    );
                    break;
                };
                let smaller = Self { basis: identity(4), forms: pair.forms }
                    .restrict(&lattice(&lower.conditions(&p)), budget)?
                    .reduced(budget)?;
                for condition in choices.iter_mut().flatten().flatten() {
                    condition.linear = smaller.basis.iter().map(|v| dot(v, &condition.linear)).collect();
                }
                pair = Self { basis: multiply(&smaller.basis, &pair.basis), ..smaller };
                exponent += 12 * lower.level;
            }
        }
        Ok((pair, choices))
    }

    /// Lattices that between them serve all p-adic points, unless one of a lower level comes up, which
    /// is then the last. `exponent` is that of p in the discriminant.
    fn lattices(&self, p: &Integer, exponent: i64, budget: &Budget) -> Result<Vec<Lattice>, Limit> {
        let (mut kept, slack) = (Vec::<Lattice>::new(), 4.0 * TOLERANCE / Wide::of(p).ln());
        for x in local::points(&self.forms, p, usize::MAX, budget)? {
            let x = x?;
            let own = self.descend(&x, p, exponent + 4, budget)?;
            let is_lower = own.level < 0;
            if is_lower || kept.iter().all(|other| (other.size(&x, p) - own.size(&x, p)) as f64 > slack) {
                kept.push(own);
            }
            if is_lower {
                break;
            }
        }
        Ok(kept)
    }

    /// Takes steps towards `x` for as long as they do not raise the level.
    fn descend(&self, x: &[Integer], p: &Integer, digits: i64, budget: &Budget) -> Result<Lattice, Limit> {
        let (basis, planes) = self.flag(x, p, &p.power(digits as u64), budget)?;
        // In this basis every step is diagonal, so the level can be read from the pencil's 2 × 2 minors.
        let [f, g] = self.forms.each_ref().map(|form| primitive(coefficients(&form.restrict(&basis))));
        let minors = monomials()
            .enumerate()
            .array_combinations()
            .map(|[(m, (i, j)), (n, (k, l))]| (valuation(&(&f[m] * &g[n] - &f[n] * &g[m]), p), [i, j, k, l]));
        let minors = minors.collect_vec();
        let level_of = |weights: &[i64; 4]| {
            let divisible = minors
                .iter()
                .map(|(power, variables)| power + variables.map(|i| weights[i]).iter().sum::<i64>());
            weights.iter().sum::<i64>() - divisible.min().unwrap_or(0)
        };
        // Lower levels are gone on from first, and then longer walks.
        let (mut best, mut seen) = ((0, 0, [0; 4]), HashSet::new());
        let mut waiting = BinaryHeap::from([best]);
        while let Some(step @ (fall, length, weights)) = waiting.pop().filter(|step| step.0 >= best.0) {
            budget.check()?;
            best = best.max(step);
            for kept in (1..4).filter(|_| weights[3] < digits) {
                let next = std::array::from_fn(|i| weights[i] + i64::from(i >= kept));
                let step = seen.insert(next).then(|| (-level_of(&next), length + 4 - kept, next));
                waiting.extend(step.filter(|step| step.0 >= fall));
            }
        }
        let (level, weights) = (-best.0, best.2);
        Ok(Lattice { planes, weights, level })
    }

    /// A basis of Z⁴ whose first one, two and three vectors span `x`, its tangent and its osculating
    /// plane, modulo a power of p; and the dual basis.
    fn flag(
        &self,
        x: &[Integer],
        p: &Integer,
        modulus: &Integer,
        budget: &Budget,
    ) -> Result<(Matrix<Integer>, Matrix<Integer>), Limit> {
        let polars = |v: &[Integer]| self.forms.iter().map(|form| form.polar(v)).collect_vec();
        let at_x = polars(x);
        let tangents = kernel(&at_x, budget)?
            .1
            .into_iter()
            .map(|t| (self.forms.each_ref().map(|form| form.value(&t)), t));
        let farthest =
            tangents.min_by_key(|(values, _)| values.iter().map(|value| valuation(value, p)).min());
        let ([a, b], tangent) = farthest.ok_or(Limit::Unverified)?;
        let osculating = vec![blend(&b, &at_x[0], &-a, &at_x[1])];
        let (mut basis, mut dual): (Matrix<Integer>, Matrix<Integer>) = (identity(4), identity(4));
        for (last, planes) in [(3, osculating), (2, at_x), (1, polars(&tangent))] {
            let rows = planes.iter().map(|plane| basis[..=last].iter().map(|v| dot(plane, v)).collect_vec());
            let pivots = rows
                .flat_map(|values| (0..=last).map(move |i| (valuation(&values[i], p), i, values.clone())));
            let (power, pivot, mut values) =
                pivots.min_by_key(|(power, ..)| *power).ok_or(Limit::Unverified)?;
            if values[pivot].is_zero() {
                continue;
            }
            basis.swap(pivot, last);
            dual.swap(pivot, last);
            values.swap(pivot, last);
            let common = p.power(power as u64);
            let inverse = divide(&Integer::one(), &values[last].over(&common), modulus, budget)?;
            for i in 0..last {
                let multiple = (values[i].over(&common) * &inverse).modulo(modulus);
                dual[last] = blend(&Integer::one(), &dual[last], &multiple, &dual[i]);
                basis[i] = blend(&Integer::one(), &basis[i], &-multiple, &basis[last]);
            }
        }
        Ok((basis, dual))
    }
}
