//! Minimisation of a pair of quadrics, led by its p-adic points.
//!
//! At a p-adic point x take the flag of x, its tangent and its osculating plane. Keeping one of the
//! three and multiplying the rest of the lattice by p makes x smaller. If x reduces to a singular point,
//! or to one on a line or a conic, one such step does not raise the level (the steps are those of
//! Cremona, Fisher and Stoll). So the steps end on the model that suits the component of x. On the way
//! from one point's model to that of another the level falls to its minimum. At a small prime all the points
//! may be in special position, and then the singular members of the pencil lead the way.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, HashSet, VecDeque};

use itertools::Itertools;
use malachite::Integer;

use super::forms::{Pair, coefficients, lattice};
use super::local;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::elliptic::models::reduced_model;
use crate::field::residue::divide;
use crate::genus_one::invariants::of_quartic;
use crate::genus_one::shape::member;
use crate::linear::form::Form;
use crate::linear::sublattice::Congruence;
use crate::linear::subspace::kernel;
use crate::linear::wide::Wide;
use crate::linear::{Matrix, blend, dot, identity, multiply, primitive, scale};
use crate::ring::{Ring, content};
use crate::search::lattice::octic::monomials;

/// A model serves the points that are at most this much larger on it than on their own, in natural
/// logarithm. That triples the search for them, which is about what one more model would do.
const TOLERANCE: f64 = 1.65;

/// From this prime on there are points in general position.
const SMALL_PRIME: u32 = 64;
/// How many lattices of one level are looked at where no point leads lower.
const MAX_VISITS: usize = 100;

/// A minimal reduced model, and the sublattices that give the other minimal models worth a search.
#[derive(Clone)]
pub(crate) struct MinimalPair {
    pub pair: Pair,
    /// Each prime whose square divides the discriminant, with the conditions for each of its models.
    choices: Vec<(Integer, Vec<Vec<Congruence<Integer>>>)>,
}

impl MinimalPair {
    /// Those at which there may be several models.
    pub(super) fn primes(&self) -> impl Iterator<Item = &Integer> {
        self.choices.iter().map(|(p, _)| p)
    }

    /// The conditions for each model at any prime.
    pub(super) fn models_at(&self, p: &Integer) -> Vec<Vec<Congruence<Integer>>> {
        self.choices
            .iter()
            .find(|(q, _)| q == p)
            .map_or_else(|| vec![Vec::new()], |(_, models)| models.clone())
    }
}

/// The vectors on which each plane is divisible by p to its weight.
struct Lattice {
    planes: Matrix<Integer>,
    /// The dual basis.
    basis: Matrix<Integer>,
    weights: [i64; 4],
    /// Against that of the whole lattice. One level is p¹² in the discriminant.
    level: i64,
}

pub(super) fn valuation(n: &Integer, p: &Integer) -> i64 {
    if n.is_zero() { i64::MAX / 4 } else { n.remove(p).0.cast_signed() }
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

/// The component that a model suits: the one of its reduction that lies in no plane.
struct MainComponent {
    planes: Matrix<Integer>,
    /// The power of p that divides each plane on the model's lattice.
    moduli: [Integer; 4],
    /// The pair on that lattice, modulo 2p.
    forms: [Form<Integer>; 2],
}

impl MainComponent {
    fn new(pair: &Pair, lattice: &Lattice, p: &Integer, budget: &Budget) -> Result<Self, Limit> {
        let moduli = lattice.weights.map(|weight| p.power(weight as u64));
        let basis = lattice.basis.iter().zip(&moduli).map(|(v, modulus)| scale(v, modulus)).collect_vec();
        let model = Pair::new(&pair.forms.each_ref().map(|form| form.restrict(&basis)), budget)?;
        let forms = model.forms.map(|form| form.map(|x| x.modulo(&p.scaled(2))));
        Ok(Self { planes: lattice.planes.clone(), moduli, forms })
    }

    /// Whether x is in the lattice and reduces to a smooth point there that is on no line.
    fn holds(&self, x: &[Integer], p: &Integer) -> bool {
        let coordinate =
            |i: usize| Some(dot(&self.planes[i], x).checked_div(&self.moduli[i])?.modulo(&p.scaled(2)));
        let Some(x) = (0..4).map(coordinate).collect::<Option<Vec<_>>>() else { return false };
        let [a, b] = self.forms.each_ref().map(|form| form.polar(&x));
        let (minor, is_unit) =
            (|i: usize, j: usize| &a[i] * &b[j] - &a[j] * &b[i], |n: Integer| n.checked_div(p).is_none());
        let Some([i, j]) = (0..4).array_combinations().find(|&[i, j]| is_unit(minor(i, j))) else {
            return false;
        };
        (0..4).filter(|k| ![i, j].contains(k)).any(|k| {
            let mut tangent = vec![Integer::zero(); 4];
            (tangent[i], tangent[j], tangent[k]) = (minor(j, k), minor(k, i), minor(i, j));
            self.forms.iter().any(|form| is_unit(form.value(&tangent) >> 1u32))
        })
    }
}

impl Pair {
    /// The curve must have points at every place. Its discriminant is factored.
    pub(crate) fn minimal(&self, budget: &Budget) -> Result<MinimalPair, Limit> {
        let mut pair = self.reduced(budget)?;
        let mut choices: Vec<(_, Vec<Vec<Congruence<_>>>)> = Vec::new();
        for (p, _) in pair.discriminant(budget)?.factor(budget)?.primes {
            // With a simple root the reduction has one component, and the model is the only one.
            while let exponent @ 2.. = valuation(&pair.discriminant(budget)?, &p) {
                let lattices = pair.lattices(&p, exponent, budget)?;
                let lower = match lattices.iter().find(|lattice| lattice.level < 0) {
                    Some(lower) => Some(lattice(&lower.conditions(&p))),
                    None => pair.past_vertices(&p, budget)?,
                };
                let Some(lower) = lower else {
                    choices
                        .push((p.clone(), lattices.iter().map(|lattice| lattice.conditions(&p)).collect()));
                    break;
                };
                let smaller = pair.rebased().restrict(&lower, budget)?.reduced(budget)?;
                for condition in choices.iter_mut().flat_map(|(_, models)| models).flatten() {
                    condition.linear = smaller.basis.iter().map(|v| dot(v, &condition.linear)).collect();
                }
                pair = Self { basis: multiply(&smaller.basis, &pair.basis), ..smaller };
            }
        }
        Ok(MinimalPair { pair, choices })
    }

    /// With its own coordinates as the given ones.
    fn rebased(&self) -> Self {
        Self { forms: self.forms.clone(), basis: identity(4) }
    }

    /// A lattice of lower level, by steps that keep the singular locus of a member of the pencil.
    fn past_vertices(&self, p: &Integer, budget: &Budget) -> Result<Option<Matrix<Integer>>, Limit> {
        let [c4, c6] = of_quartic(&self.quartic(budget)?);
        let lowered = (c4 >> 4u32).checked_div(&p.power(4)).zip((c6 >> 6u32).checked_div(&p.power(6)));
        let (Some((c4, c6)), Ok(small @ ..SMALL_PRIME)) = (lowered, u32::try_from(p)) else {
            return Ok(None);
        };
        let size = self.discriminant(budget)?.magnitude();
        let mut waiting = VecDeque::from_iter(reduced_model(&c4, &c6).map(|_| self.rebased()));
        for _ in 0..MAX_VISITS {
            let Some(pair) = waiting.pop_front() else { break };
            let members = (0..small)
                .map(|a| [a, 1])
                .chain([[1, 0]])
                .map(|[a, b]| vec![member(&pair.forms, &a.into(), &b.into())]);
            for forms in members.chain([pair.forms.to_vec()]) {
                let congruence = |linear: Vec<Integer>| Congruence { linear, modulus: p.clone() };
                let mut basis =
                    lattice(&forms.iter().flat_map(|form| form.gram.clone()).map(congruence).collect_vec());
                // Modulo 2 a form need not vanish on the kernel of its polar form, but is linear there.
                for form in &forms {
                    basis = multiply(
                        &lattice(&[congruence(basis.iter().map(|v| form.value(v) >> 1u32).collect())]),
                        &basis,
                    );
                }
                if content(basis.iter().flatten()).is_one() {
                    let next = pair.restrict(&basis, budget)?;
                    match next.discriminant(budget)?.magnitude().cmp(&size) {
                        Ordering::Less => return Ok(Some(next.basis)),
                        Ordering::Equal => waiting.push_back(next),
                        Ordering::Greater => {}
                    }
                }
            }
        }
        Ok(None)
    }

    /// Lattices that between them serve all p-adic points, unless one of a lower level comes up, which
    /// is then the last. `exponent` is that of p in the discriminant.
    fn lattices(&self, p: &Integer, exponent: i64, budget: &Budget) -> Result<Vec<Lattice>, Limit> {
        let (mut kept, slack) = (Vec::<Lattice>::new(), 4.0 * TOLERANCE / Wide::of(p).ln());
        let mut visited = Vec::<MainComponent>::new();
        for x in local::points(&self.forms, p, usize::MAX, budget)? {
            let x = x?;
            // The steps would end where they did before.
            if visited.iter().rev().any(|component| component.holds(&x, p)) {
                continue;
            }
            let own = self.descend(&x, p, exponent + 4, budget)?;
            if own.level < 0 {
                kept.push(own);
                break;
            }
            visited.extend(Some(MainComponent::new(self, &own, p, budget)?).filter(|own| own.holds(&x, p)));
            if kept.iter().all(|other| (other.size(&x, p) - own.size(&x, p)) as f64 > slack) {
                kept.push(own);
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
        Ok(Lattice { planes, basis, weights, level })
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
        let ([a, b], tangent) = farthest.ok_or(Limit::Fault("two tangent planes share a line"))?;
        let osculating = vec![blend(&b, &at_x[0], &-a, &at_x[1])];
        let (mut basis, mut dual): (Matrix<Integer>, Matrix<Integer>) = (identity(4), identity(4));
        for (last, planes) in [(3, osculating), (2, at_x), (1, polars(&tangent))] {
            let rows = planes.iter().map(|plane| basis[..=last].iter().map(|v| dot(plane, v)).collect_vec());
            let pivots = rows
                .flat_map(|values| (0..=last).map(move |i| (valuation(&values[i], p), i, values.clone())));
            let (power, pivot, mut values) = pivots
                .min_by_key(|(power, ..)| *power)
                .ok_or(Limit::Fault("each step of a flag has a plane"))?;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::subspace::lift;
    use crate::word::Dice;

    /// The 4-covering of y² = x³ + 7877x that holds a generator, in coordinates of a large determinant.
    #[test]
    fn a_disguised_pair_regains_its_discriminant_and_small_coefficients() {
        let (budget, mut dice) = (Budget::default(), Dice::default());
        let form = |rows: [[i64; 4]; 4]| Form::<Integer> { gram: rows.iter().map(|row| lift(row)).collect() };
        let first = form([[2, 1, -3, 1], [1, 2, 2, 3], [-3, 2, 6, 0], [1, 3, 0, 0]]);
        let second = form([[-4, -2, 7, -4], [-2, 6, 7, 5], [7, 7, -2, 7], [-4, 5, 7, 8]]);
        let pair = Pair::new(&[first, second], &budget).unwrap();
        let size = |pair: &Pair| pair.discriminant(&budget).unwrap();
        for _ in 0..60 {
            let mut basis: Matrix<Integer> = identity(4);
            for step in 0..120 {
                let (i, j) = (step % 4, (step + 1 + dice.below(3) as usize) % 4);
                let scale =
                    if step % 13 == 0 { [2, 3, 5, 101, 7877, 1_000_003][dice.below(6) as usize] } else { 1 };
                basis[i] = blend(&scale.into(), &basis[i], &dice.below(1000).into(), &basis[j]);
            }
            let minimal = pair.restrict(&basis, &budget).unwrap().minimal(&budget).unwrap().pair;
            assert_eq!(size(&minimal), size(&pair));
            assert!(minimal.forms.iter().flat_map(Form::entries).all(|c| c.magnitude() < 40));
        }
    }
}
