//! The solutions of q(u) = N for an irreducible form q, up to its automorphs.
//!
//! A solution is h times a primitive one of q = n, where N = h²n. That is the first vector of a basis in which q
//! reads (n, b, c), and its class under the automorphs determines the root b of b² ≡ Δ mod 4n, modulo 2n. So the
//! classes of solutions are the forms (n, b, c) that are equivalent to q (Gauss, *Disquisitiones*, 154–205).

use itertools::Itertools;
use malachite::Integer;

use super::central::CentralConic;
use super::collector::Collector;
use super::congruence::{ResidueClass, quadratic_roots};
use super::reduction::{Reducer, Representation};
use crate::budget::{Budget, Limit};
use crate::descent::covering::binary_quadratic::BinaryQuadratic;
use crate::domain::Domain;
use crate::field::residue::divide;
use crate::integer::prime::small_prime_divisors;
use crate::integer::symbol::{Place, hilbert_symbol};
use crate::integral::plane::{Centre, Matrix2, Pair, opposite};
use crate::ring::Ring;
use crate::word::word_residue;

/// The equation `form`(u) = `value`, where `basis`·u is the offset of a point from the `centre`.
pub(super) struct NormEquation {
    /// Primitive and reduced.
    pub form: BinaryQuadratic,
    /// Not 0, and prime to the conductor of the form's discriminant.
    pub value: Integer,
    /// Of positive determinant.
    pub basis: Matrix2,
    pub centre: Centre,
    pub reducer: Reducer,
    /// The factorisation of the value.
    primes: Vec<(Integer, u64)>,
}

/// The part at one prime p of a class of solutions.
struct LocalClass<'a> {
    p: &'a Integer,
    /// The exponent of p in h.
    content: u64,
    /// Which of the prime's terms is added to the root.
    root: Option<usize>,
}

impl NormEquation {
    /// `None` if a congruence or a sign shows that there is no solution.
    pub(super) fn new(conic: CentralConic, budget: &Budget) -> Result<Option<Self>, Limit> {
        let CentralConic { mut form, mut value, centre } = conic;
        if has_small_obstruction(&form, &value) {
            return Ok(None);
        }
        let hints = budget.clone().with_factors([centre.denominator.clone(), form.discriminant()]);
        let (mut primes, mut basis) = (value.factor(&hints)?.primes, Matrix2::identity());
        for (p, exponent) in &mut primes {
            while *exponent > 0 && divides_conductor(p, &form.discriminant()) {
                budget.check()?;
                if *exponent == 1 {
                    return Ok(None);
                }
                basis = basis.times(&restrict_to_zeros(&mut form, p, budget)?, budget)?;
                (value, *exponent) = (value.over(&p.squared()), *exponent - 2);
            }
        }
        primes.retain(|(_, exponent)| *exponent > 0);
        let reducer = Reducer::new(&form.discriminant());
        let basis = basis.times(&reducer.reduce_form(&mut form, budget)?, budget)?;
        Ok(Some(Self { form, value, basis, centre, reducer, primes }))
    }

    /// The point of a solution, if it is integral.
    pub(super) fn point(&self, solution: &Pair) -> Option<Pair> {
        self.centre.point(self.basis.apply(solution))
    }

    /// Visits each form (n, b, c) once, reduced, with the vector on which it has the value N.
    pub(super) fn each_candidate(
        &self,
        budget: &Budget,
        mut visit: impl FnMut(Representation) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        let discriminant = self.form.discriminant();
        let parity = Integer::from(word_residue(&discriminant, 2));
        // With b = 2t + parity, b² ≡ Δ mod 4n says that n divides this polynomial in t.
        let principal = [Integer::one(), parity.clone(), (&parity - &discriminant) >> 2u32];
        let (terms, classes): (Vec<_>, Vec<_>) = self
            .primes
            .iter()
            .map(|(p, exponent)| self.local_classes(&principal, p, *exponent, budget))
            .process_results(|parts| parts.unzip())?;
        for choice in classes.iter().multi_cartesian_product() {
            budget.check()?;
            let t: Integer =
                choice.iter().zip(&terms).filter_map(|(local, terms)| Some(&terms[local.root?])).sum();
            let shared = choice.iter().filter(|local| local.content > 0);
            let h: Integer = shared.map(|local| local.p.power(local.content)).product();
            let n = self.value.over(&h.squared());
            let b = (t.scaled(2) + &parity).modulo(&n.magnitude().scaled(2));
            // The form for −b is equivalent to the mirror image of that for b, and is made from it.
            if b.is_negative() {
                continue;
            }
            let has_mirror = !b.is_zero() && b.cmp_size(&n).is_lt();
            let c = (b.squared() - &discriminant).over(&n.scaled(4));
            let candidate =
                Representation { form: BinaryQuadratic { a: n, b, c }, vector: [h, Integer::zero()] };
            let candidate = self.reducer.reduced(candidate, budget)?;
            if has_mirror {
                visit(self.reducer.reduced(candidate.mirrored(), budget)?)?;
            }
            visit(candidate)?;
        }
        Ok(())
    }

    /// The ways in which p^`exponent` can divide between h² and n, each with the roots t modulo its part of n.
    /// A root is given as a term that is 0 modulo the other prime powers of N.
    fn local_classes<'a>(
        &self,
        principal: &[Integer; 3],
        p: &'a Integer,
        exponent: u64,
        budget: &Budget,
    ) -> Result<(Vec<Integer>, Vec<LocalClass<'a>>), Limit> {
        // A prime of Δ that is not in the conductor divides n at most once.
        let is_ramified = self.form.discriminant().modulo(p).is_zero();
        let most = if is_ramified { 1 } else { exponent };
        let power = p.power_within(exponent, budget)?;
        let others = self.value.over_within(&power, budget)?;
        // Modulo 2 two roots would come as one class.
        let roots = quadratic_roots(principal, p, most + u64::from(*p == 2 && !is_ramified), budget)?;
        let term =
            |root: &ResidueClass| Ok::<_, Limit>(divide(&root.residue, &others, &power, budget)? * &others);
        let mut classes = Vec::new();
        for content in 0..=exponent / 2 {
            match exponent - 2 * content {
                0 => classes.push(LocalClass { p, content, root: None }),
                rest if rest > most => {}
                _ => classes.extend((0..roots.len()).map(|root| LocalClass { p, content, root: Some(root) })),
            }
        }
        Ok((roots.iter().map(term).try_collect()?, classes))
    }

    /// The ellipse. Equivalent reduced forms are equal, and the automorphs are ±1, or rotations for Δ = −3, −4.
    pub(super) fn solve_definite(&self, collector: &mut Collector) -> Result<(), Limit> {
        let BinaryQuadratic { b, c, .. } = &self.form;
        let rotations = if c.is_one() { 2 + word_residue(b, 2) } else { 1 };
        self.each_candidate(collector.budget, |Representation { form, vector: mut solution }| {
            for _ in 0..if form == self.form { rotations } else { 0 } {
                let mut points =
                    [&solution, &opposite(&solution)].map(|u| self.point(u)).into_iter().flatten();
                points.try_for_each(|point| collector.point(point))?;
                solution = [-&solution[1], &solution[0] + b * &solution[1]];
            }
            Ok(())
        })
    }
}

/// Whether q = N fails over the reals or at a small prime of ΔN, where it needs the symbol (Δ, aN) to be 1.
/// That is seen without factoring, and without a cycle of forms.
fn has_small_obstruction(form: &BinaryQuadratic, value: &Integer) -> bool {
    let (discriminant, norm) = (form.discriminant(), &form.a * value);
    let product = (&discriminant * value).scaled(2);
    let primes = small_prime_divisors(product.unsigned_abs_ref()).map(|p| Place::Prime(p.into()));
    primes.chain([Place::Real]).any(|place| hilbert_symbol(&discriminant, &norm, &place) == -1)
}

/// Whether Δ/p² is a discriminant too.
fn divides_conductor(p: &Integer, discriminant: &Integer) -> bool {
    discriminant.checked_div(&p.squared()).is_some_and(|rest| word_residue(&rest, 4) < 2)
}

/// Modulo a prime p of the conductor, a primitive form is a multiple of a square. Its zeros are a lattice of
/// index p, on which it is p² times a primitive form. Puts that form in its place, and returns the basis.
fn restrict_to_zeros(form: &mut BinaryQuadratic, p: &Integer, budget: &Budget) -> Result<Matrix2, Limit> {
    let (BinaryQuadratic { a, b, c }, zero, one) = (form.clone(), Integer::zero(), Integer::one());
    if a.modulo(p).is_zero() {
        *form = BinaryQuadratic { a: a.over(&p.squared()), b: b.over(p), c };
        return Ok(Matrix2([[one, zero.clone()], [zero, p.clone()]]));
    }
    let r = if *p == 2 { c.modulo(p) } else { divide(&-&b, &a.scaled(2), p, budget)? };
    let c = form.value(&[r.clone(), one.clone()]).over(&p.squared());
    *form = BinaryQuadratic { b: ((&a * &r).scaled(2) + b).over(p), a, c };
    Ok(Matrix2([[p.clone(), r], [zero, one]]))
}
