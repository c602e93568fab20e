//! The invariants c₄ and c₆ of each kind of model, and what is wrong with one that is not smooth.

use itertools::{Itertools, iproduct};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::{CheckedRoot, FloorRoot, FloorSqrt};

use super::{Shape, forms, member};
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::linear::form::Form;
use crate::linear::{are_proportional, triple_product};
use crate::poly::multi::Multi;
use crate::ring::{Ring, content};

/// The coefficients of a binary quartic, from that of Z⁴ to that of X⁴.
pub(crate) type Quartic<R> = [R; 5];

/// Of a quartic form in the variables 0 and 2.
fn quartic_coefficients<R: Base>(form: &Multi<R>) -> Quartic<R> {
    [0, 1, 2, 3, 4].map(|i| form.coefficient(&[i, 0, 4 - i]))
}

/// The g for which aY² + hY + f = 0 is (2aY + h)² = g.
pub(super) fn completed_square<R: Base>(equation: &Multi<R>) -> Quartic<R> {
    let parts = equation.collect(1);
    quartic_coefficients(&(parts[1].squared() - parts[0].times(&parts[2]).scaled(4)))
}

/// X·A + Z·B.
fn generic_member<R: Base>(pencil: &[Form<R>; 2]) -> Form<Multi<R>> {
    member(
        &pencil.each_ref().map(|form| form.map(|x| Multi::constant(x.clone()))),
        &Multi::variable(0),
        &Multi::variable(2),
    )
}

/// det(X·A + Z·B). A pair of quadrics has the Jacobian of y² = this.
pub(super) fn pencil_determinant<R: Base>(
    pencil: &[Form<R>; 2],
    budget: &Budget,
) -> Result<Quartic<R>, Limit> {
    Ok(quartic_coefficients(&generic_member(pencil).determinant(budget)?))
}

/// From the classical invariants I and J, as c₄ = 16I and c₆ = 32J.
pub(crate) fn of_quartic<R: Base>([e, d, c, b, a]: &Quartic<R>) -> [R; 2] {
    let (outer, inner) = (a.times(e), b.times(d));
    let i = outer.scaled(12) - inner.scaled(3) + c.squared();
    let j = (outer.scaled(72) + inner.scaled(9) - c.squared().scaled(2)) * c
        - (d.squared() * a + b.squared() * e).scaled(27);
    [i.scaled(16), j.scaled(32)]
}

/// 1728 times the discriminant.
pub(crate) fn discriminant<R: Ring>([c4, c6]: &[R; 2]) -> R {
    c4.power(3) - c6.squared()
}

/// The u² for which the first invariants are u⁴ and u⁶ times the second, if their curves are isomorphic.
pub(crate) fn scale_between(first: &[Integer; 2], second: &[Integer; 2]) -> Option<Fraction<Integer>> {
    let ratio = Fraction::ratio(&discriminant(first), &discriminant(second));
    let [top, bottom] = [ratio.numerator(), ratio.denominator()].map(|n| n.magnitude().checked_root(6));
    Some(Fraction::coprime(top?, bottom?))
}

/// The size of the roots of the Jacobian's cubic, in the units of the Hessian over g.
pub(crate) fn root_size(g: &Quartic<Integer>) -> Integer {
    let [c4, c6] = of_quartic(g);
    c4.magnitude().floor_sqrt() + c6.magnitude().floor_root(3)
}

/// A multiple of the Hessian of a quartic. It is proportional to the quartic exactly when that is a
/// constant times a square.
pub(crate) fn quartic_hessian<R: Base>([e, d, c, b, a]: &Quartic<R>) -> Quartic<R> {
    let outer = |a: &R, b: &R| b.squared().scaled(3) - a.times(c).scaled(8);
    let inner = |a: &R, b: &R, d: &R| (b.times(c) - a.times(d).scaled(6)).scaled(4);
    [
        outer(e, d),
        inner(e, d, b),
        c.squared().scaled(4) - a.times(e).scaled(48) - b.times(d).scaled(6),
        inner(a, b, d),
        outer(a, b),
    ]
}

/// −det(∂²U)/2 for a ternary cubic. It shares with U exactly the lines in U.
pub(super) fn cubic_hessian<R: Base>(u: &Multi<R>) -> Multi<R> {
    let second = (0..3).map(|i| (0..3).map(|j| u.derivative(i).derivative(j)).collect()).collect_vec();
    triple_product(&second).over(&Multi::integer(-2))
}

/// The ten coefficients of a ternary cubic.
pub(super) fn cubic_coefficients<R: Base>(u: &Multi<R>) -> Vec<R> {
    iproduct!(0..4, 0..4)
        .filter(|(i, j)| i + j <= 3)
        .map(|(i, j)| u.coefficient(&[i, j, 3 - i - j]))
        .collect()
}

/// From H(U + H) + H(U − H) = 12c₆·U + (2 − 6c₄)·H (Fisher, *The Hessian of a genus one curve*).
fn of_cubic<R: Base>(u: &Multi<R>, hessian: &Multi<R>) -> Option<[R; 2]> {
    let sum = cubic_hessian(&u.plus(hessian)) + cubic_hessian(&u.minus(hessian)) - hessian.scaled(2);
    let [u, h, sum] = [u, hessian, &sum].map(cubic_coefficients);
    (0..10).array_combinations().find_map(|[i, j]| {
        let minor = |a: &[R], b: &[R]| a[i].times(&b[j]) - a[j].times(&b[i]);
        Some([
            minor(&sum, &u).checked_div(&minor(&u, &h).scaled(6))?,
            minor(&sum, &h).checked_div(&minor(&u, &h).scaled(12))?,
        ])
    })
}

/// Whether some member of the pencil is a pair of planes, over the algebraic closure.
fn has_plane_pair<R: Base>(pencil: &[Form<R>; 2]) -> bool {
    let (gram, triples) = (generic_member(pencil).gram, (0..4).array_combinations::<3>());
    let minors = iproduct!(triples.clone(), triples)
        .map(|(rows, columns)| triple_product(&rows.map(|i| columns.map(|j| gram[i][j].clone()).to_vec())));
    content(&minors.collect_vec()).degree() > 0
}

/// The invariants of the Jacobian y² = x³ − 27c₄x − 54c₆.
///
/// # Errors
/// If the model is reducible over the algebraic closure, or else singular.
pub(super) fn of_smooth<R: Base>(
    shape: Shape,
    equations: &[Multi<R>],
    budget: &Budget,
) -> Result<[R; 2], Error> {
    let is_smooth = |invariants: &[R; 2]| !discriminant(invariants).is_zero();
    let is_reducible = if shape == Shape::Cubic {
        let hessian = cubic_hessian(&equations[0]);
        if let Some(invariants) = of_cubic(&equations[0], &hessian).filter(is_smooth) {
            return Ok(invariants);
        }
        equations[0].gcd(&hessian).degree() > 0
    } else {
        let pencil = (shape == Shape::Quadrics).then(|| forms(equations));
        let quartic = pencil.as_ref().map_or_else(
            || Ok(completed_square(&equations[0])),
            |pencil| pencil_determinant(pencil, budget),
        )?;
        if let Some(invariants) = Some(of_quartic(&quartic)).filter(is_smooth) {
            return Ok(invariants);
        }
        are_proportional(&quartic, &quartic_hessian(&quartic)) || pencil.as_ref().is_some_and(has_plane_pair)
    };
    Err(Error::invalid(if is_reducible {
        "the model is reducible, perhaps over an extension field, so it is not a curve of genus one"
    } else {
        "the curve is singular, so its genus is 0 and not 1"
    }))
}
