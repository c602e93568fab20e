//! Exact real points on conics that have no rational one.

use malachite::Integer;

use super::base::ConicBase;
use super::kind::determinant_sign;
use crate::budget::{Budget, Limit, ensure};
use crate::field::surd::Surd;
use crate::linear::form::Form;
use crate::linear::{Matrix, blend, dot, identity, scale};
use crate::variety::open::OpenSet;

/// The vector rational + radical·√radicand.
struct SurdVector<R> {
    rational: Vec<R>,
    radical: Vec<R>,
    radicand: R,
}

pub(super) fn point<R: ConicBase>(
    form: &Form<R>,
    projective: bool,
    open: &OpenSet<R>,
    budget: &Budget,
) -> Result<Option<Vec<Surd<R>>>, Limit> {
    let axes: Matrix<R> = identity(3);
    let mut zero = None;
    for order in [&[0, 1, 2][..], &[0, 2], &[1, 2]] {
        if zero.is_none() {
            zero = zero_in(form, order.iter().map(|&i| axes[i].clone()).collect(), budget)?;
        }
    }
    if zero.is_none() && determinant_sign(form).is_ne() {
        zero = R::constant_basis(form, budget)?.map_or(Ok(None), |basis| zero_in(form, basis, budget))?;
    }
    let Some(SurdVector { rational, radical, radicand }) = zero else { return Ok(None) };
    // A zero at infinity or of a denominator is moved along a rational chord; the formula is linear in the zero.
    // The chords to a square of side n reach at least n points.
    let side = 2 * open.degree() as i64 + 1;
    let square = (0..side).flat_map(|i| (0..side).map(move |j| [i, j, 1]));
    let chords =
        [[0, 0, 1], [1, 0, 1], [0, 1, 1], [-1, 0, 1]].into_iter().chain(square).map(|w| w.map(R::integer));
    let moved =
        chords.map(|w| (form.second_intersection(&rational, &w), form.second_intersection(&radical, &w)));
    let candidates = std::iter::once((rational.clone(), radical.clone())).chain(moved);
    let mut inside =
        candidates.map(|(a, b)| Ok(open.contains_surd([&a, &b], &radicand, budget)?.then_some((a, b))));
    let Some((a, b)) = inside.find_map(Result::<_, Limit>::transpose).transpose()? else { return Ok(None) };
    ensure(
        (form.value(&a) + form.value(&b) * &radicand).is_zero() && dot(&a, &form.polar(&b)).is_zero(),
        "the real point is on the conic",
    )?;
    if projective {
        let parts = crate::linear::primitive([b, a].concat());
        return Ok(Some((0..3).map(|i| Surd::new(&parts[3 + i], &parts[i], &radicand, &R::one())).collect()));
    }
    // Divide by the last coordinate, through its conjugate.
    let norm = a[2].squared() - b[2].squared() * &radicand;
    let (a, b) = (blend(&a[2], &a, &-b[2].times(&radicand), &b), blend(&a[2], &b, &-b[2].clone(), &a));
    Ok(Some((0..2).map(|i| Surd::new(&a[i], &b[i], &radicand, &norm)).collect()))
}

/// Whether a nonzero `x` is a constant times a square.
fn is_constant_times_square<R: ConicBase>(x: &R) -> bool {
    let (numerators @ [_, .., leading], denominator) = x.coefficients() else { return true };
    numerators.len() % 2 == 1 && x.times(&R::integer(leading * Integer::from(denominator))).sqrt().is_some()
}

/// A zero on a line through two vectors of the orthogonalised `basis`, if a positive constant's root gives one.
fn zero_in<R: ConicBase>(
    form: &Form<R>,
    basis: Matrix<R>,
    budget: &Budget,
) -> Result<Option<SurdVector<R>>, Limit> {
    let mut frame = form.orthogonalize(basis, budget)?;
    frame.retain(|(_, value)| !value.is_zero());
    for (i, j) in (1..frame.len()).rev().flat_map(|j| (0..j).map(move |i| (i, j))) {
        let ((direction, weight), (centre, value)) = (&frame[i], &frame[j]);
        let discriminant = -weight.times_within(value, budget)?;
        if discriminant.is_negative() || !is_constant_times_square(&discriminant) {
            continue;
        }
        let root = discriminant.evident_root(budget)?;
        let radicand = discriminant.over_within(&root.times_within(&root, budget)?, budget)?;
        let (rational, radical) = (scale(centre, &weight.magnitude()), scale(direction, &root));
        return Ok(Some(SurdVector { rational, radical, radicand }));
    }
    Ok(None)
}
