//! The invariants c₄ and c₆ of each kind of model, and what is wrong with one that is not smooth.

use itertools::{Itertools, iproduct};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::{CheckedRoot, FloorRoot, FloorSqrt};

use super::shape::{Shape, forms, member};
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::linear::are_proportional;
use crate::linear::form::Form;
use crate::linear::within::{cross, dot, minor};
use crate::poly::multi::{Coefficient, MultiPoly};
use crate::ring::{Ring, content_within, unhurried};

/// The coefficients of a binary quartic, from that of Z⁴ to that of X⁴.
pub(crate) type Quartic<R> = [R; 5];

/// Of a quartic form in the variables 0 and 2.
fn quartic_coefficients<R: Coefficient>(form: &MultiPoly<R>) -> Quartic<R> {
    [0, 1, 2, 3, 4].map(|i| form.coefficient(&[i, 0, 4 - i]))
}

/// The g for which aY² + hY + f = 0 is (2aY + h)² = g.
pub(super) fn completed_square<R: Coefficient>(equation: &MultiPoly<R>) -> Quartic<R> {
    let parts = equation.collect(1);
    quartic_coefficients(&(parts[1].squared() - parts[0].times(&parts[2]).scaled(4)))
}

/// X·A + Z·B.
fn generic_member<R: Coefficient>(pencil: &[Form<R>; 2]) -> Form<MultiPoly<R>> {
    member(
        &pencil.each_ref().map(|form| form.map(|x| MultiPoly::constant(x.clone()))),
        &MultiPoly::variable(0),
        &MultiPoly::variable(2),
    )
}

/// det(X·A + Z·B). A pair of quadrics has the Jacobian of y² = this.
pub(super) fn pencil_determinant<R: Coefficient>(
    pencil: &[Form<R>; 2],
    budget: &Budget,
) -> Result<Quartic<R>, Limit> {
    // Laplace's expansion along the first two rows, which needs no division.
    let rows = generic_member(pencil).gram;
    let minors = |u: &[MultiPoly<R>], v: &[MultiPoly<R>], columns: [(usize, usize); 6]| {
        columns
            .iter()
            .map(|&(i, j)| minor([&u[i], &u[j]], [&v[i], &v[j]], budget))
            .collect::<Result<Vec<_>, _>>()
    };
    let upper = minors(&rows[0], &rows[1], [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)])?;
    let lower = minors(&rows[2], &rows[3], [(2, 3), (3, 1), (1, 2), (0, 3), (2, 0), (0, 1)])?;
    Ok(quartic_coefficients(&dot(&upper, &lower, budget)?))
}

/// From the classical invariants I and J, as c₄ = 16I and c₆ = 32J.
pub(crate) fn of_quartic<R: Coefficient>(g: &Quartic<R>) -> [R; 2] {
    unhurried(|budget| of_quartic_within(g, budget))
}

fn of_quartic_within<R: Coefficient>([e, d, c, b, a]: &Quartic<R>, budget: &Budget) -> Result<[R; 2], Limit> {
    let times = |x: &R, y: &R| x.times_within(y, budget);
    let (ae, bd, cc) = (times(a, e)?, times(b, d)?, times(c, c)?);
    let i = ae.scaled(12) - bd.scaled(3) + &cc;
    let j = times(&(ae.scaled(72) + bd.scaled(9) - cc.scaled(2)), c)?
        - (times(&times(d, d)?, a)? + times(&times(b, b)?, e)?).scaled(27);
    Ok([i.scaled(16), j.scaled(32)])
}

/// Whether c₄³ ≠ c₆².
fn is_smooth<R: Ring>(invariants: &[R; 2], budget: &Budget) -> Result<bool, Limit> {
    Ok(!discriminant_within(invariants, budget)?.is_zero())
}

/// 1728 times the discriminant.
pub(crate) fn discriminant<R: Ring>(invariants: &[R; 2]) -> R {
    unhurried(|budget| discriminant_within(invariants, budget))
}

pub(crate) fn discriminant_within<R: Ring>([c4, c6]: &[R; 2], budget: &Budget) -> Result<R, Limit> {
    minor([&c4.times_within(c4, budget)?, c6], [c6, c4], budget)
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
pub(crate) fn quartic_hessian<R: Coefficient>([e, d, c, b, a]: &Quartic<R>) -> Quartic<R> {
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

fn determinant<S: Ring>([u, v, w]: &[[S; 3]; 3], budget: &Budget) -> Result<S, Limit> {
    dot(u, &cross(v, w, budget)?, budget)
}

/// −det(∂²U)/2 for a ternary cubic. It shares with U exactly the lines in U.
pub(super) fn cubic_hessian<R: Coefficient>(
    u: &MultiPoly<R>,
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    let second = [0, 1, 2].map(|i| [0, 1, 2].map(|j| u.derivative(i).derivative(j)));
    Ok(determinant(&second, budget)?.over(&MultiPoly::integer(-2)))
}

/// The ten coefficients of a ternary cubic.
pub(super) fn cubic_coefficients<R: Coefficient>(u: &MultiPoly<R>) -> Vec<R> {
    iproduct!(0..4, 0..4)
        .filter(|(i, j)| i + j <= 3)
        .map(|(i, j)| u.coefficient(&[i, j, 3 - i - j]))
        .collect()
}

/// From H(U + H) + H(U − H) = 12c₆·U + (2 − 6c₄)·H (Fisher, *The Hessian of a genus one curve*).
/// There are none if H is proportional to U.
fn of_cubic<R: Coefficient>(
    u: &MultiPoly<R>,
    hessian: &MultiPoly<R>,
    budget: &Budget,
) -> Result<Option<[R; 2]>, Limit> {
    let sum = cubic_hessian(&u.plus(hessian), budget)? + cubic_hessian(&u.minus(hessian), budget)?
        - hessian.scaled(2);
    let [u, h, sum] = [u, hessian, &sum].map(cubic_coefficients);
    // Cramer's rule, on two coefficients where U and H are independent.
    for [i, j] in (0..10).array_combinations() {
        let minor = |a: &[R], b: &[R]| minor([&a[i], &a[j]], [&b[i], &b[j]], budget);
        let determinant = minor(&u, &h)?;
        if !determinant.is_zero() {
            let c4 = minor(&sum, &u)?.checked_div_within(&determinant.scaled(6), budget)?;
            let c6 = minor(&sum, &h)?.checked_div_within(&determinant.scaled(12), budget)?;
            return c4
                .zip(c6)
                .map(|pair| Some(pair.into()))
                .ok_or(Limit::Fault("a cubic's c₄ and c₆ are integral"));
        }
    }
    Ok(None)
}

/// The same with far less work, for a cubic that is quadratic in Y, as a Weierstrass equation is. Its
/// discriminant in Y is a quartic with the invariants 2⁴c₄ and 2⁶c₆.
fn of_double_cover<R: Coefficient>(u: &MultiPoly<R>, budget: &Budget) -> Result<[R; 2], Limit> {
    let parts = u.collect(1);
    let quartic = minor([&parts[1], &parts[0].scaled(4)], [&parts[2], &parts[1]], budget)?;
    let [c4, c6] = of_quartic_within(&quartic_coefficients(&quartic), budget)?;
    Ok([c4.over(&R::integer(16)), c6.over(&R::integer(64))])
}

/// Whether some member of the pencil is a pair of planes, over the algebraic closure.
fn has_plane_pair<R: Coefficient>(pencil: &[Form<R>; 2], budget: &Budget) -> Result<bool, Limit> {
    let (gram, triples) = (generic_member(pencil).gram, (0..4).array_combinations::<3>());
    let minors: Vec<_> = iproduct!(triples.clone(), triples)
        .map(|(rows, columns)| determinant(&rows.map(|i| columns.map(|j| gram[i][j].clone())), budget))
        .try_collect()?;
    Ok(content_within(&minors, budget)?.degree() > 0)
}

/// The invariants of the Jacobian y² = x³ − 27c₄x − 54c₆.
///
/// # Errors
/// If the model is reducible over the algebraic closure, or else singular.
pub(super) fn of_smooth<R: Coefficient>(
    shape: Shape,
    equations: &[MultiPoly<R>],
    budget: &Budget,
) -> Result<[R; 2], Error> {
    let is_reducible = if shape == Shape::Cubic {
        let cubic = &equations[0];
        let invariants = match cubic.degree_in(1) {
            2 => Some(of_double_cover(cubic, budget)?),
            _ => of_cubic(cubic, &cubic_hessian(cubic, budget)?, budget)?,
        };
        if let Some(invariants) = invariants
            && is_smooth(&invariants, budget)?
        {
            return Ok(invariants);
        }
        cubic.gcd_within(&cubic_hessian(cubic, budget)?, budget)?.degree() > 0
    } else {
        let pencil = (shape == Shape::Quadrics).then(|| forms(equations));
        let quartic = pencil.as_ref().map_or_else(
            || Ok(completed_square(&equations[0])),
            |pencil| pencil_determinant(pencil, budget),
        )?;
        let invariants = of_quartic_within(&quartic, budget)?;
        if is_smooth(&invariants, budget)? {
            return Ok(invariants);
        }
        are_proportional(&quartic, &quartic_hessian(&quartic))
            || pencil.map_or(Ok(false), |pencil| has_plane_pair(&pencil, budget))?
    };
    Err(Error::invalid(if is_reducible {
        "the model is reducible, perhaps over an extension field, so it is not a curve of genus one"
    } else {
        "the curve is singular, so its genus is 0 and not 1"
    }))
}

#[cfg(test)]
mod tests {
    use super::super::shape::coordinates;
    use super::*;
    use crate::linear::subspace::lift;
    use crate::poly::binary::evaluate;

    /// y² = x³ + Ax + B has c₄ = −48A and c₆ = −864B.
    #[test]
    fn a_weierstrass_equation_has_its_usual_invariants_as_a_cubic_and_as_a_quartic() {
        let ([x, y, z], expected) = (coordinates::<Integer>(), [-48 * 2, -864 * 3].map(Integer::from));
        let cubic = y.squared() * &z - x.power(3) - x.scaled(2) * z.squared() - z.power(3).scaled(3);
        assert_eq!(of_smooth(Shape::Cubic, &[cubic], &Budget::unlimited()), Ok(expected.clone()));
        assert_eq!(of_quartic(&[3, 2, 0, 1, 0].map(Integer::from)), expected);
    }

    #[test]
    fn a_double_cover_has_the_invariants_that_its_hessian_gives() {
        let ([x, y, z], budget) = (coordinates::<Integer>(), Budget::unlimited());
        let square = (x.scaled(3) - z.scaled(7)) * &y + x.squared().scaled(5) + x.times(&z) - z.squared();
        let cubic = square * y + (x.squared().scaled(2) - z.squared().scaled(11)) * (x + z.scaled(4));
        let expected = of_cubic(&cubic, &cubic_hessian(&cubic, &budget).unwrap(), &budget).unwrap();
        assert_eq!(of_double_cover(&cubic, &budget).ok(), expected);
    }

    #[test]
    fn the_determinant_of_a_pencil_is_that_of_its_members() {
        let form = |rows: [[i64; 4]; 4]| Form::<Integer> { gram: rows.iter().map(|row| lift(row)).collect() };
        let first = form([[2, 1, -3, 1], [1, 2, 2, 3], [-3, 2, 6, 5], [1, 3, 5, 0]]);
        let second = form([[-4, -2, 7, -4], [-2, 6, 7, 5], [7, 7, -2, 7], [-4, 5, 7, 8]]);
        let (pencil, budget) = ([first, second], Budget::unlimited());
        let quartic = pencil_determinant(&pencil, &budget).unwrap();
        for [x, z] in [[1, 0], [0, 1], [1, 1], [2, -1], [3, 5]].map(|pair| pair.map(Integer::from)) {
            assert_eq!(member(&pencil, &x, &z).determinant(&budget), Ok(evaluate(&quartic, &[x, z])));
        }
    }

    #[test]
    fn the_scale_between_invariants_is_the_square_of_u() {
        let (first, second) = ([16 * 5, 64 * 7].map(Integer::from), [81 * 5, 729 * 7].map(Integer::from));
        assert_eq!(scale_between(&first, &second), Fraction::new(4.into(), 9.into()));
        assert_eq!(scale_between(&first, &[5, 8].map(Integer::from)), None);
    }
}
