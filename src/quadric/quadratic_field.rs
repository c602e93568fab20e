//! Conics over K = Q(√d), solved with forms over Q alone.
//!
//! Scale the conic q to determinant −1 up to squares. If it has a point it is a hyperbolic plane plus
//! x², so its √d-part, a form in six variables over Q, is hyperbolic. On a maximal isotropic subspace
//! of that form q has rational values, and is either singular or a rational conic f that becomes q
//! over K. A K-point of f lies on a rational line that cuts f in discriminant d, and such a line is a
//! zero of a form in four variables.

use itertools::Itertools;
use malachite::Integer;

use super::isotropy::{Parts, zero};
use super::minimize::minimize;
use super::witt::{fractions, split};
use crate::budget::{Budget, Limit, ensure};
use crate::conic::ternary_form;
use crate::domain::Domain;
use crate::error::Error;
use crate::field::fraction::{Fraction, clear_denominators};
use crate::field::surd::Surd;
use crate::linear::form::Form;
use crate::linear::majorant::Majorant;
use crate::linear::sublattice::Sublattice;
use crate::linear::subspace::{integral_kernel, lift};
use crate::linear::{
    Matrix, adjugate, blend, combine, cross, identity, is_zero_vector, multiply, primitive, triple_product,
};
use crate::outcome::{Attempt, Failure, Outcome, outcome};
use crate::poly::Poly;
use crate::ring::Ring;
use crate::word::Dice;

/// A projective conic over the quadratic field Q(√d).
///
/// ```
/// use conica::{Budget, ConicOverQuadraticField, Domain, Integer, Poly, Ring};
///
/// // x² + y² + (1 + √−7)·z² = 0
/// let [rational, radical] = [[1, 0, 1, 0, 0, 1], [0, 0, 0, 0, 0, 1]].map(|part| part.map(Integer::from));
/// let conic = ConicOverQuadraticField::new(Integer::from(-7), rational, radical)?;
/// let point = conic.solve(&Budget::default()).solved().unwrap();
/// // With t for √−7, the point leaves a multiple of t² + 7.
/// let t = Poly::variable();
/// let [x, y, z] = point.map(|c| Poly::constant(&c.rational) + Poly::constant(&c.radical) * &t);
/// assert!((&x * &x + &y * &y + (1 + &t) * &z * &z).modulo(&(&t * &t + 7)).is_zero() && !z.is_zero());
/// # Ok::<(), conica::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConicOverQuadraticField {
    /// With t for √d.
    pub(crate) form: Form<Poly>,
    pub(crate) d: Integer,
}

impl ConicOverQuadraticField {
    /// The conic `rational` + √d·`radical` = 0, each part given by its coefficients of x², xy, y², xz, yz, z².
    ///
    /// # Errors
    /// If `d` is a square.
    pub fn new(d: Integer, rational: [Integer; 6], radical: [Integer; 6]) -> Result<Self, Error> {
        if d.sqrt().is_some() {
            return Err(Error::invalid("a quadratic field needs a number that is not a square"));
        }
        let coefficients =
            std::array::from_fn(|i| Poly::from_coefficients([rational[i].clone(), radical[i].clone()]));
        Ok(Self { form: ternary_form(coefficients), d })
    }

    /// Finds a point, or a place of Q above which the field has a completion with no point.
    ///
    /// # Cost
    /// That of factoring d and the norm of the determinant. No other large number is factored.
    pub fn solve(&self, budget: &Budget) -> Outcome<[Surd<Integer>; 3]> {
        outcome(self.zero(budget).and_then(|zero| {
            let zero = primitive(zero);
            let v = [0, 1, 2].map(|i| Poly::from_coefficients([zero[i].clone(), zero[3 + i].clone()]));
            ensure(
                !is_zero_vector(&v) && self.reduce(&self.form.value(&v)).iter().all(Ring::is_zero),
                "the point is on the conic",
            )?;
            Ok([0, 1, 2].map(|i| Surd::new(&zero[i], &zero[3 + i], &self.d, &Integer::one())))
        }))
    }

    /// [a, b] for the number a + b√d.
    pub(crate) fn reduce(&self, x: &Poly) -> [Integer; 2] {
        let x = x.modulo(&(Poly::t().squared() - Poly::integer(self.d.clone())));
        [0, 1].map(|i| x.coefficient(i).numerator().clone())
    }

    /// The rational part and the √d-part of `scale` times the conic, in the six coordinates of x + √d·y.
    fn parts(&self, scale: &Poly) -> [Form<Integer>; 2] {
        let basis = [identity(3), Form::diagonal(&[Poly::t(), Poly::t(), Poly::t()]).gram].concat();
        let form = self.form.restrict(&basis).map(|entry| self.reduce(&entry.times(scale)));
        [0, 1].map(|part| Form {
            gram: form.gram.iter().map(|row| row.iter().map(|x| x[part].clone()).collect()).collect(),
        })
    }

    /// x + √d·y ↦ √d·(x + √d·y).
    fn times_root(&self, v: &[Integer]) -> Vec<Integer> {
        v[3..].iter().map(|y| y * &self.d).chain(v[..3].iter().cloned()).collect()
    }

    /// The six coordinates of a point x + √d·y.
    pub(crate) fn zero(&self, budget: &Budget) -> Attempt<Vec<Integer>> {
        let [a, b] = self.reduce(&triple_product(&self.form.gram));
        if a.is_zero() && b.is_zero() {
            return Ok(Parts::new(&self.parts(&Poly::one())[1], budget)?.radical.swap_remove(0));
        }
        let hints = self
            .form
            .entries()
            .map(|entry| self.reduce(entry))
            .map(|[a, b]| a.squared() - b.squared() * &self.d);
        let hinted = budget.clone().with_factors(hints.chain([self.d.clone(), a.gcd(&b)]));
        let norm = (a.squared() - b.squared() * &self.d) * self.d.scaled(2);
        let primes = norm.factor(&hinted)?.primes.into_iter().map(|(p, _)| p).collect_vec();
        let [rational, radical] = self.parts(&-Poly::from_coefficients([a, b])).map(Form::primitive);

        let mut lattice = Sublattice::whole();
        for p in &primes {
            lattice.intersect(minimize(&radical, p, budget)?.lattice);
        }
        let basis = Majorant::new(&radical, budget)?.reduced_basis(&lattice.congruences, budget)?;
        let budget = budget.clone().with_factors(primes);
        let reduced = radical.restrict(&basis).primitive().map(|x| Fraction::from(x.clone()));
        let planes = split(&reduced, &budget)?.require_hyperbolic()?.planes;
        let [e, f]: [Matrix<_>; 2] =
            [0, 1].map(|side| planes.iter().map(|plane| plane[side].clone()).collect());

        // The isotropic subspaces near e are eᵢ + Σ Aᵢⱼfⱼ for antisymmetric A. They are tried until the
        // rational conic's determinant needs no factoring.
        let (mut dice, cheaply) = (Dice::default(), budget.without_splitting());
        for count in 0u64.. {
            budget.check()?;
            let radius = count.isqrt();
            let axis = lift::<Integer>(&[(); 3].map(|()| dice.below(2 * radius + 1) as i64 - radius as i64));
            let shifts = identity(3).into_iter().map(|unit| combine(&fractions(&cross(&axis, &unit)), &f));
            let subspace = e.iter().zip(shifts).map(|(e, shift)| {
                clear_denominators(&blend(&Fraction::one(), e, &Fraction::one(), &shift)).0
            });
            let subspace = multiply(&subspace.map(primitive).collect_vec(), &basis);
            match self.zero_of_rational(&rational.restrict(&subspace).primitive(), &cheaply) {
                Ok([x, y]) => {
                    let root_part = self.times_root(&combine(&y, &subspace));
                    return Ok(blend(&Integer::one(), &combine(&x, &subspace), &Integer::one(), &root_part));
                }
                Err(Failure::Unknown(Limit::Factoring(_))) => {}
                Err(failure) => return Err(failure),
            }
        }
        unreachable!("the count does not end")
    }

    /// [x, y] with x + √d·y a zero of a rational conic. If that is singular, y is 0 and x in its radical.
    fn zero_of_rational(&self, conic: &Form<Integer>, budget: &Budget) -> Attempt<[Vec<Integer>; 2]> {
        if let Some(vertex) = Parts::new(conic, budget)?.radical.pop() {
            return Ok([vertex, vec![Integer::zero(); 3]]);
        }
        // The line w·v = 0 cuts the conic in discriminant −w·adj(G)·wᵀ, which is to be d·s².
        let dual =
            Form { gram: adjugate(&conic.gram) }.beside(&Form::diagonal(std::slice::from_ref(&self.d)));
        let line = zero(&dual.primitive(), budget)?;
        let span = integral_kernel(identity(3), &line[..3], budget)?;
        let binary = conic.restrict(&span);
        if binary.gram[0][0].is_zero() {
            return Ok([span[0].clone(), vec![Integer::zero(); 3]]);
        }
        let root = binary
            .discriminant(0, 1)
            .times(&self.d)
            .sqrt()
            .ok_or(Limit::Fault("the line cuts the conic in discriminant d"))?;
        let x = [-&binary.gram[0][1] * &self.d, &binary.gram[0][0] * &self.d];
        Ok([combine(&x, &span), combine(&[root, Integer::zero()], &span)])
    }
}
