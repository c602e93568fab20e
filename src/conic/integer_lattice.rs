//! The lattice method over Z (Cremona and Rusin; Simon).

use itertools::Itertools;
use malachite::Integer;

use super::local::certificate;
use crate::budget::{Budget, Limit};
use crate::integer::factor::each_prime;
use crate::integer::prime::TRIAL_BOUND;
use crate::integer::symbol::{Place, hilbert_symbol};
use crate::linear::form::Form;
use crate::linear::majorant::Majorant;
use crate::linear::sublattice::Sublattice;
use crate::linear::{Matrix, combine, dot};
use crate::outcome::{Attempt, Failure, Obstruction};
use crate::ring::Ring;

/// A small zero of a ternary form of nonzero determinant.
///
/// `lattice` already makes the form unimodular except at the primes of `open`, which is the whole
/// determinant if not given.
pub(crate) fn zero(
    form: &Form<Integer>,
    mut lattice: Sublattice<Integer>,
    open: Option<&Integer>,
    budget: &Budget,
) -> Attempt<Vec<Integer>> {
    let majorant = Majorant::new(form, budget)?;
    let Majorant { squares, weights } = &majorant;
    let is_lone =
        |&k: &usize| weights.iter().filter(|w| w.is_negative() == weights[k].is_negative()).count() == 1;
    let lone = (0..3).find(is_lone).ok_or(Obstruction::Local(Place::Real))?;
    let determinant = majorant.determinant();
    let in_order = form.squares(|_| 0, budget)?;
    // By the product formula 2 is never the only obstruction, but it is cheaper than a large prime.
    let mut two = Some(Place::Prime(Integer::from(2)));
    each_prime(
        open.unwrap_or(determinant),
        &form.entries().collect_vec(),
        budget,
        |p, is_prime| -> Attempt<bool> {
            if let Some(two) = two.take_if(|_| *p > TRIAL_BOUND)
                && hilbert_symbol(&-&squares[1].minor, &-(&squares[0].minor * determinant), &two) == -1
            {
                return Err(Obstruction::Local(two).into());
            }
            match certificate(&form.jordan_from(&in_order, p, budget)?, p, is_prime, budget)? {
                Some(local) => local.impose(false, &mut lattice),
                None if is_prime => return Err(Failure::None(Obstruction::at(p))),
                None => return Ok(false),
            }
            Ok(true)
        },
    )?;
    let basis = majorant.reduced_basis(&lattice.congruences, budget)?;
    Ok(shortest_zero(&form.restrict(&basis), &lattice.divisor, &basis, &squares[lone].linear, budget)?)
}

/// The least zero for the majorant among small combinations of a reduced basis.
///
/// On a zero the majorant is twice its term of lone sign, so that term's linear form ranks them
/// exactly. The least one is within Holzer's bound (Cochrane and Mitchell).
fn shortest_zero(
    form: &Form<Integer>,
    divisor: &Integer,
    basis: &Matrix<Integer>,
    lone: &[Integer],
    budget: &Budget,
) -> Result<Vec<Integer>, Limit> {
    if form.gram[0][0].is_zero() {
        return Ok(basis[0].clone());
    }
    // No basis vector is much shorter than the others now, so the quotient form is tiny.
    let entries: Option<Vec<i64>> =
        form.entries().map(|x| i32::try_from(&x.checked_div(divisor)?).ok().map(i64::from)).collect();
    let Some(&[a, d, e, b, f, c]) = entries.as_deref() else {
        return Err(Limit::Fault("the reduced lattice carries a small multiple of its divisor"));
    };
    let sizes = basis.iter().map(|v| dot(lone, v)).collect_vec();
    for radius in 2..64 {
        budget.check()?;
        let mut zeros = Vec::new();
        for z in 0..=radius {
            for y in -radius..radius + 1 {
                let (slope, constant) = (2 * (d * y + e * z), y * (b * y + 2 * f * z) + c * z * z);
                let roots = (-radius..radius + 1).filter(|x| x * (a * x + slope) + constant == 0);
                zeros.extend(roots.filter(|&x| (z, y, x) > (0, 0, 0)).map(|x| [x, y, z].map(Integer::from)));
            }
        }
        if let Some(best) = zeros.into_iter().min_by_key(|weights| dot(weights, &sizes).magnitude()) {
            return Ok(combine(&best, basis));
        }
    }
    Err(Limit::Fault("a unimodular indefinite form has a small zero"))
}
