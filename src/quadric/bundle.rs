//! Conic bundles with no section: the proof that one is not rational, or a simple surface birational to it.
//!
//! A singular fibre is essential if its two lines are conjugate, so that neither can be contracted. With
//! four or more, counted over the algebraic closure, the surface is not rational (Iskovskikh). With fewer
//! the reduced model has the norms (1, 1, 1), (0, 1, 1) or (0, 0, 1) and is linear in t, or has the norms
//! (0, 0, 2) or (0, 0, 0) and is a quadric.

use itertools::Itertools;
use malachite::Integer;

use super::model::Model;
use super::polynomial_zero::at_infinity;
use crate::budget::{Budget, Limit, ensure};
use crate::domain::Domain;
use crate::field::fraction::{Fraction, clear_denominators};
use crate::linear::form::Form;
use crate::linear::jordan::residue_forms;
use crate::linear::{Matrix, adjugate, transpose};
use crate::outcome::{Attempt, Obstruction};
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::variety::{Function, dehomogenize_within};

/// From so many essential fibres on, a conic bundle is not rational.
pub(crate) const IRRATIONAL_FROM: usize = 4;

/// A surface in X, Y and t that is birational to a conic bundle in x, y and t.
pub(crate) struct SimpleBundle {
    /// Linear in t, or of degree 2.
    pub equation: MultiPoly<Integer>,
    /// (x : y : 1) = (X : Y : 1)·basis.
    basis: Matrix<Poly>,
}

impl SimpleBundle {
    /// For a smooth conic over Q(t). The obstruction names t as `variable`.
    pub(crate) fn new(conic: &Form<Poly>, variable: &str, budget: &Budget) -> Attempt<Self> {
        let at_infinity = is_essential(&at_infinity(conic), &Poly::t(), budget)?;
        let mut primes = Vec::new();
        for (prime, _) in conic.determinant(budget)?.factor(budget)?.primes {
            primes.extend(is_essential(conic, &prime, budget)?.then_some(prime));
            if primes.iter().filter_map(Poly::degree).sum::<usize>() + usize::from(at_infinity)
                >= IRRATIONAL_FROM
            {
                return Err(
                    Obstruction::SingularFibres { variable: variable.into(), primes, at_infinity }.into()
                );
            }
        }
        let model = Model::new(conic, budget)?;
        let equation = model.form.polynomial(2).release(2).primitive();
        ensure(
            equation.degree_in(2) == 1 || equation.degree() == 2 || model.evident_zero().is_some(),
            "a bundle with few essential fibres is linear in t or a quadric",
        )?;
        Ok(Self { equation, basis: model.basis })
    }

    /// x, y and t, from functions for X, Y and t.
    pub(super) fn to_bundle(
        &self,
        values: &[Function<Integer>],
        budget: &Budget,
    ) -> Result<Vec<Function<Integer>>, Limit> {
        compose(&fibrewise(&self.basis, budget)?, values, budget)
    }

    /// Functions of X, Y and t as functions of x, y and t.
    pub(super) fn pull_back(
        &self,
        functions: &[Function<Integer>],
        budget: &Budget,
    ) -> Result<Vec<Function<Integer>>, Limit> {
        compose(functions, &fibrewise(&adjugate(&self.basis), budget)?, budget)
    }
}

/// Whether one residue form at `prime` is binary and has no zero.
fn is_essential(conic: &Form<Poly>, prime: &Poly, budget: &Budget) -> Result<bool, Limit> {
    for residue_form in residue_forms(&conic.jordan(prime, budget)?) {
        if let [(_, a), (_, b)] = &residue_form[..] {
            return Ok((-a.times_within(b, budget)?).sqrt_mod_prime(prime, budget)?.is_none());
        }
    }
    Ok(false)
}

/// The map that keeps t and multiplies (x : y : 1) by a matrix over Z\[t\].
fn fibrewise(matrix: &Matrix<Poly>, budget: &Budget) -> Result<Vec<Function<Integer>>, Limit> {
    let images = transpose(matrix).iter().map(|column| MultiPoly::linear(column, 2).release(2)).collect();
    let mut map = dehomogenize_within(images, false, budget)?;
    map.push(MultiPoly::variable(2).into());
    Ok(map)
}

/// Functions of three variables at the `values`, which must be a dominant map to a surface where they are defined.
fn compose(
    functions: &[Function<Integer>],
    values: &[Function<Integer>],
    budget: &Budget,
) -> Result<Vec<Function<Integer>>, Limit> {
    let (mut point, denominator) = clear_denominators(values);
    point.push(denominator);
    let at_point = |f: &MultiPoly<Integer>, degree| f.as_form(degree, 3).compose_within(&point, budget);
    let composed = |f: &Function<Integer>| {
        let degree = f.numerator().degree().max(f.denominator().degree());
        let (top, bottom) = (at_point(f.numerator(), degree)?, at_point(f.denominator(), degree)?);
        ensure(!bottom.is_zero(), "birational maps can be composed")?;
        Fraction::ratio_within(&top, &bottom, budget)
    };
    functions.iter().map(composed).try_collect()
}
