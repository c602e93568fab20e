//! Conics that are pairs of lines.

use malachite::Integer;

use super::base::ConicBase;
use super::chart::small_points;
use super::fibres::small_integers;
use super::kind::Kind;
use crate::budget::{Budget, Limit, ensure};
use crate::domain::Domain;
use crate::field::surd::Surd;
use crate::integer::prime::primes_from;
use crate::integer::symbol::{Place, is_local_square};
use crate::linear::form::Form;
use crate::linear::{Matrix, blend, cross, identity, is_zero_vector, primitive, scale, within};
use crate::outcome::{Attempt, Obstruction};
use crate::poly::Poly;
use crate::ring::Ring;

/// The singular point of a ternary form of rank 2.
fn vertex<R: ConicBase>(form: &Form<R>) -> Option<Vec<R>> {
    [(0, 1), (0, 2), (1, 2)]
        .into_iter()
        .map(|(i, j)| cross(&form.gram[i], &form.gram[j]))
        .find(|v| !is_zero_vector(v))
}

/// The discriminant of a form of rank 2, up to squares: the lines are defined over its square root.
fn discriminant<R: ConicBase>(form: &Form<R>) -> R {
    [(0, 1), (0, 2), (1, 2)]
        .into_iter()
        .map(|(i, j)| form.discriminant(i, j))
        .find(|d| !d.is_zero())
        .unwrap_or_else(R::zero)
}

pub(super) fn kind<R: ConicBase>(form: &Form<R>, projective: bool) -> Kind {
    let Some(vertex) = vertex(form) else { return Kind::DoubleLine };
    match (discriminant(form).sqrt().is_some(), projective || !vertex[2].is_zero()) {
        (true, true) => Kind::Lines,
        (true, false) => Kind::ParallelLines,
        (false, true) => Kind::ConjugateLines,
        (false, false) => Kind::ConjugateParallelLines,
    }
}

/// The form as a multiple of l² − d·m², with d = 1 if the lines are rational and m = 0 if they coincide.
fn factor<R: ConicBase>(form: &Form<R>, budget: &Budget) -> Result<(Vec<R>, Vec<R>, R), Limit> {
    let squares = form.squares(|_| 0, budget)?;
    let (l, m, d) = match &squares[..] {
        [first, second] => {
            // The form is a multiple of first² − second²/δ, where δ = −minor = d·s².
            let delta = -second.minor.clone();
            let s = delta.sqrt().map_or_else(|| delta.evident_root(budget), Ok)?;
            (
                within::scale(&first.linear, &delta.over_within(&s, budget)?, budget)?,
                second.linear.clone(),
                delta.over_within(&s.squared(), budget)?,
            )
        }
        _ => (squares[0].linear.clone(), vec![R::zero(); 3], R::one()),
    };
    let dm = within::scale(&m, &d, budget)?;
    let product = |i: usize, j: usize| within::minor([&l[i], &dm[i]], [&m[j], &l[j]], budget);
    let entries = (0..3).flat_map(|i| (i..3).map(move |j| (i, j))).map(|(i, j)| product(i, j));
    ensure(
        within::primitive(entries.collect::<Result<_, _>>()?, budget)?
            == within::primitive(form.entries().cloned().collect(), budget)?,
        "the lines multiply to the conic",
    )?;
    Ok((l, m, d))
}

/// Without its content, and with its first nonzero entry positive.
fn tidy<R: ConicBase>(mut v: Vec<R>) -> Vec<R> {
    v.reverse();
    primitive(v).into_iter().rev().collect()
}

fn rational_lines<R: ConicBase>(l: &[R], m: &[R]) -> Matrix<R> {
    let signs: &[i64] = if is_zero_vector(m) { &[1] } else { &[1, -1] };
    signs.iter().map(|&sign| tidy(blend(&R::one(), l, &R::integer(sign), m))).collect()
}

pub(super) fn lines<R: ConicBase>(form: &Form<R>, budget: &Budget) -> Result<Vec<[Surd<R>; 3]>, Limit> {
    let (l, m, d) = factor(form, budget)?;
    let line = |parts: &[R]| {
        [0, 1, 2].map(|i| Surd::new(&parts[i], parts.get(3 + i).unwrap_or(&R::zero()), &d, &R::one()))
    };
    if d.is_one() {
        return Ok(rational_lines(&l, &m).iter().map(|parts| line(parts)).collect());
    }
    Ok([1, -1].iter().map(|&sign| line(&tidy([l.clone(), scale(&m, &R::integer(sign))].concat()))).collect())
}

/// The rational components, each as the vectors that span it.
pub(super) fn curves<R: ConicBase>(form: &Form<R>, budget: &Budget) -> Result<Vec<Matrix<R>>, Limit> {
    let (l, m, d) = factor(form, budget)?;
    if !d.is_one() {
        return Ok(Vec::from_iter(vertex(form).map(|vertex| vec![vertex])));
    }
    let span = |line: &Vec<R>| {
        let pivot = (0..3).filter(|&i| !line[i].is_zero()).min_by(|&i, &j| line[i].cmp_size(&line[j]));
        let others = identity(3).into_iter().enumerate().filter(|(i, _)| Some(*i) != pivot);
        others.map(|(_, axis)| primitive(cross(line, &axis))).collect()
    };
    Ok(rational_lines(&l, &m).iter().map(span).collect())
}

pub(super) fn zero<R: ConicBase>(form: &Form<R>, projective: bool, budget: &Budget) -> Attempt<Vec<R>> {
    if let Some(vertex) = vertex(form).filter(|vertex| projective || !vertex[2].is_zero()) {
        return Ok(vertex);
    }
    match small_points(&curves(form, budget)?, projective, 1, budget)?.pop() {
        Some(point) => Ok(point.homogeneous),
        None => Err(non_square_witness(&discriminant(form), budget)?.into()),
    }
}

/// A place at which `d`, which is not a square, is not even a local square.
pub(crate) fn non_square_witness<R: Domain>(d: &R, budget: &Budget) -> Result<Obstruction, Limit> {
    let (numerators, denominator) = d.coefficients();
    let d = Poly::from_coefficients(numerators.iter().map(|c| c * Integer::from(denominator)));
    let mut places = std::iter::once(Place::Real).chain(primes_from(2).map(|p| Place::Prime(p.into())));
    for t in small_integers() {
        budget.check()?;
        let value = d.integer_value(&t);
        if R::parameter().is_none() {
            if let Some(place) = places.next().filter(|place| !is_local_square(&value, place)) {
                return Ok(Obstruction::Local(place));
            }
        } else if value.sqrt().is_none() {
            return Ok(Obstruction::Residue(Poly::t() - Poly::integer(t)));
        }
    }
    Err(Limit::Fault("a non-square is a local non-square"))
}
