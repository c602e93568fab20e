//! A parametrization over F_p of a curve of genus 0, from series at one point.

use itertools::Itertools;

use super::branch::{Branch, Series};
use super::genus::Sample;
use super::position::Monic;
use crate::budget::{Budget, Limit};
use crate::field::modular::{Residues, Sums};
use crate::field::prime::Fp;
use crate::linear::echelon::{normalize, reduce};
use crate::poly::modular::Polynomials;
use crate::word::Dice;

/// Three binary forms of one degree over F_p, each with all its coefficients, from the lowest power of σ.
pub(super) type Triple = [Vec<u32>; 3];

/// The homogeneous coordinates as forms of degree d in a parameter σ, for an irreducible sample of genus 0.
///
/// The functions with poles at most the line at infinity are the forms of degree d in σ, over that for z. If e and
/// e′ among them vanish to the orders d and d − 1 at a point, then σ = e/e′ will do, and the e·σʲ⁻ᵈ are a basis.
pub(super) fn parametrize(sample: &Sample, dice: &mut Dice, budget: &Budget) -> Result<Triple, Limit> {
    let Sample { position, f, closure, .. } = sample;
    let (field, d) = (f.field, f.degree());
    let (x0, y0) = unramified_point(f, dice, budget)?;
    let branch = Branch::at(f, x0, y0, 2 * d + 1);
    // Every function is taken times the common denominator, which is a unit at the point.
    let z = closure.denominator.clone();
    let coordinates = [vec![[&[0], &z[..]].concat()], vec![Vec::new(), z.clone()], vec![z]];
    let coordinates = coordinates.map(|function| branch.expand(&function));
    let functions = closure.numerators.iter().map(|numerator| branch.expand(numerator));
    let [before, last] = of_highest_orders(field, functions.chain([coordinates[0].clone()]), d)?;

    let series = Series { field, terms: d + 1 };
    let invert = |unit: &[u32]| series.inverse(unit).ok_or(Limit::Fault("an echelon row starts with 1"));
    let slope = series.mul(&last[d..], &invert(&before[d - 1..])?);
    let (sigma, back) = ([&[0], &slope[..]].concat(), invert(&slope)?);
    let first = (0..d).fold(last[d..].to_vec(), |e, _| series.mul(&e, &back));
    let basis = itertools::iterate(first, |e| series.mul(e, &sigma)).take(d + 1).collect_vec();
    let moved = coordinates.map(|function| {
        let mut rest = Sums::new(field, function);
        let coefficient = |(j, e): (usize, &Vec<u32>)| {
            let c = rest.get(j);
            rest.add_multiple(0, &field.neg(c), e);
            c
        };
        basis.iter().enumerate().map(coefficient).collect_vec()
    });
    Ok(position.matrix().map(|row| combination(field, &row.map(|c| field.of(&c.into())), &moved)))
}

/// Σ weightsᵢ·vectorsᵢ.
pub(super) fn combination(field: Fp, weights: &[u32], vectors: &[Vec<u32>]) -> Vec<u32> {
    let mut sum = Sums::new(field, vec![0; vectors[0].len()]);
    weights.iter().zip(vectors).for_each(|(weight, v)| sum.add_multiple(0, weight, v));
    sum.residues(sum.len())
}

/// A point whose x is no root of the discriminant.
fn unramified_point(f: &Monic, dice: &mut Dice, budget: &Budget) -> Result<(u32, u32), Limit> {
    let ring = Polynomials(f.field);
    loop {
        budget.check()?;
        let x = f.field.random(dice);
        let fibre = f.fibre(x);
        if let Some(&y) = ring.roots(&fibre, budget)?.first()
            && ring.is_squarefree(&fibre, budget)?
        {
            return Ok((x, y));
        }
    }
}

/// The combinations that start with uᵈ⁻¹ and uᵈ, of series whose span has the orders 0 to d.
fn of_highest_orders(
    field: Fp,
    functions: impl Iterator<Item = Vec<u32>>,
    d: usize,
) -> Result<[Vec<u32>; 2], Limit> {
    let mut rows = Vec::<(usize, Vec<u32>)>::new();
    for function in functions {
        let mut row = reduce(field, function, rows.iter().map(|(order, row)| (*order, row)));
        let order = normalize(field, &mut row, d + 1);
        rows.push((order.ok_or(Limit::Fault("a form of degree d has at most d roots"))?, row));
    }
    rows.sort();
    Ok([d - 1, d].map(|order| std::mem::take(&mut rows[order].1)))
}
