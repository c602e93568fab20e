//! The parameter in which binary forms are shortest: they are minimised at the primes, and reduced at infinity.

use itertools::Itertools;
use malachite::Integer;

use super::minimal::Root;
use super::substitution::BinaryForms;
use crate::budget::{Budget, Limit};
use crate::domain::{Domain, bits};
use crate::linear::{Matrix, within};
use crate::poly::Poly;
use crate::ring::Ring;

/// Short forms that differ from these by a scalar and a change of the parameter. If `is_affine` and the last can be
/// made a constant, it is.
pub(super) fn shrink<R: Domain>(
    forms: Matrix<R>,
    is_affine: bool,
    budget: &Budget,
) -> Result<Matrix<R>, Limit> {
    let forms = BinaryForms(forms).minimal(budget)?;
    let polynomial = if is_affine { with_constant_last(&forms, budget)? } else { None };
    let (is_free, forms) = (polynomial.is_none(), polynomial.unwrap_or(forms));
    let count = forms.0.len();
    let layers = if R::parameter().is_some() {
        let to_poly = |c: &R| Poly::from_coefficients(c.coefficients().0.iter().cloned());
        let forms = forms.primitive(budget)?.0;
        shrink_in_t(
            BinaryForms(forms.iter().map(|form| form.iter().map(to_poly).collect()).collect()),
            is_free,
            budget,
        )?
    } else {
        reduced(into_layers(&forms), is_free, budget)?
    };
    let coefficient =
        |i: usize, j: usize| layers.0[i..].iter().step_by(count).map(|row| row[j].clone()).collect();
    let form = |i: usize| (0..=layers.degree()).map(|j| R::from_integers(coefficient(i, j))).collect();
    oriented(BinaryForms((0..count).map(form).collect()), budget)
}

/// The coefficients of 1 in all the forms, then those of t, and so on. There must be no denominator.
fn into_layers<R: Domain>(forms: &BinaryForms<R>) -> BinaryForms<Integer> {
    let width = forms.0.iter().flatten().map(|c| c.coefficients().0.len()).max().unwrap_or(0);
    let layer = |(power, form): (usize, &Vec<R>)| {
        form.iter().map(|c| c.coefficients().0.get(power).cloned().unwrap_or_default()).collect()
    };
    BinaryForms((0..width).cartesian_product(&forms.0).map(layer).collect())
}

/// If the last form is a power of a linear one, the forms with its root moved to ∞ by its continued fraction.
pub(super) fn with_constant_last<R: Domain>(
    forms: &BinaryForms<R>,
    budget: &Budget,
) -> Result<Option<BinaryForms<R>>, Limit> {
    let (n, last) = (forms.degree(), forms.0.len() - 1);
    let [low, middle, top] = [n - 2, n - 1, n].map(|power| &forms.0[last][power]);
    let [below, above] = [top.scaled(2 * n as i64), middle.scaled(n as i64 - 1)];
    if !within::minor([&below, &above], [middle, low], budget)?.is_zero() {
        return Ok(None);
    }
    let (mut p, mut q, mut moved) = (-middle.clone(), top.scaled(n as i64), forms.clone());
    while !q.is_zero() {
        let (k, rest) = p.div_rem_within(&q, budget)?;
        (moved, p, q) = (moved.shifted(&k, budget)?.flipped(), q, rest);
    }
    Ok(moved.0[last][1..].iter().all(R::is_zero).then_some(moved))
}

/// The layers of forms that are minimal over Q\[t\], with low degree in t and then with small integers.
fn shrink_in_t(
    forms: BinaryForms<Poly>,
    is_free: bool,
    budget: &Budget,
) -> Result<BinaryForms<Integer>, Limit> {
    let (forms, weight) = if is_free { lowest_degree(forms, budget)? } else { (forms, usize::MAX) };
    // If s weighs as much as a power of t, any polynomial up to that degree may be added to it. Each form suggests
    // the one that clears most of its second coefficient.
    let mut shifts = vec![Poly::zero()];
    for form in forms.0.iter().filter(|_| weight > 0) {
        let Some(j) = form.iter().rposition(|c| !c.is_zero()).filter(|&j| j > 0) else { continue };
        let quotient = form[j - 1].div_rem_within(&form[j].scaled(-(j as i64)), budget)?.0;
        let is_short = quotient.degree().is_none_or(|degree| degree <= weight);
        shifts.push(if is_short { quotient } else { quotient.modulo(&Poly::t().power(weight as u64 + 1)) });
    }
    let candidates = shifts.iter().unique().map(|shift| {
        let layers = into_layers(&forms.shifted(shift, budget)?.primitive(budget)?);
        reduced(layers.minimal(budget)?, weight == 0, budget)
    });
    let candidates: Vec<_> = candidates.try_collect()?;
    let shortest = candidates.into_iter().min_by_key(|layers| bits(layers.0.iter().flatten()));
    shortest.ok_or(Limit::Fault("some shift is tried"))
}

/// Minimises at t = ∞ by steps that are invertible over Q\[t\]. Gives the forms, and the degree in t that s is
/// to be counted with.
fn lowest_degree(mut forms: BinaryForms<Poly>, budget: &Budget) -> Result<(BinaryForms<Poly>, usize), Limit> {
    let top = |forms: &BinaryForms<Poly>, weight: usize| {
        let degrees = forms.0.iter().flat_map(|form| form.iter().enumerate());
        degrees.filter_map(|(i, c)| Some(c.degree()? + weight * i)).max().unwrap_or(0)
    };
    let (n, mut weight) = (forms.degree(), 0);
    loop {
        let degree = top(&forms, weight);
        let leading = |(i, c): (usize, &Poly)| {
            degree
                .checked_sub(weight * i)
                .map_or_else(Poly::zero, |power| Poly::constant(&c.coefficient(power)))
        };
        let leading = forms.0.iter().map(|form| form.iter().enumerate().map(leading).collect());
        let (moved, next) = match BinaryForms(leading.collect()).deep_root(&Poly::t(), budget)? {
            None => return Ok((forms, weight)),
            Some(Root::Infinite) => (forms.clone(), weight + 1),
            Some(Root::Finite(a)) => {
                let moved = forms.shifted(&(a * Poly::t().power(weight as u64)), budget)?;
                if weight == 0 { (moved.flipped(), 1) } else { (moved, weight - 1) }
            }
        };
        if 2 * top(&moved, next) + n * weight >= 2 * degree + n * next {
            return Ok((forms, weight));
        }
        (forms, weight) = (moved.primitive(budget)?, next);
    }
}

/// Lowers the sum of the squares of the coefficients by adding integers to s, and to 1/s if that `is_free`.
fn reduced(
    mut forms: BinaryForms<Integer>,
    is_free: bool,
    budget: &Budget,
) -> Result<BinaryForms<Integer>, Limit> {
    translate(&mut forms, budget)?;
    let mut goes_on = is_free;
    while goes_on {
        forms = forms.flipped();
        goes_on = translate(&mut forms, budget)?;
    }
    // Quadratics are only a step on the way, and are not shown.
    while forms.degree() > 2
        && let Some(shorter) = shorter_neighbour(&forms, is_free, budget)?
    {
        forms = shorter;
    }
    Ok(forms)
}

/// What a term costs to write beside its coefficient, in bits.
const TERM_BITS: u64 = 8;

/// The result of a small change of the parameter, if one is shorter in print. That brings out the symmetries.
fn shorter_neighbour(
    forms: &BinaryForms<Integer>,
    is_free: bool,
    budget: &Budget,
) -> Result<Option<BinaryForms<Integer>>, Limit> {
    let length = |forms: &BinaryForms<Integer>| {
        forms.0.iter().flatten().filter(|c| !c.is_zero()).map(|c| bits([c]) + TERM_BITS).sum::<u64>()
    };
    let ([one, two], mut neighbours) = ([1, 2].map(Integer::from), Vec::new());
    let mut starts = vec![forms.clone(), forms.clone().flipped().stretched(&two, budget)?.flipped()];
    if is_free {
        starts.extend([forms.clone().flipped(), forms.clone().stretched(&two, budget)?.flipped()]);
        // (s + 1)/(s − 1) = 1 + 2/(s − 1).
        let moved = forms.shifted(&one, budget)?.stretched(&two, budget)?.flipped();
        neighbours.push(moved.shifted(&-&one, budget)?);
    }
    for (start, k) in starts.iter().cartesian_product([0, 1, -1]) {
        let moved = start.shifted(&k.into(), budget)?;
        neighbours.extend([moved.clone(), moved.stretched(&two, budget)?]);
    }
    let neighbours: Vec<_> = neighbours.iter().map(|forms| forms.primitive(budget)).try_collect()?;
    Ok(neighbours.into_iter().min_by_key(length).filter(|best| length(best) < length(forms)))
}

/// Moves the centre of the roots near 0, and then takes steps of doubling length. Tells whether anything helped.
fn translate(forms: &mut BinaryForms<Integer>, budget: &Budget) -> Result<bool, Limit> {
    let size = |forms: &BinaryForms<Integer>| {
        forms.0.iter().map(|form| within::dot(form, form, budget)).sum::<Result<Integer, Limit>>()
    };
    let (n, start) = (forms.degree(), size(forms)?);
    let (top, second) = (forms.column(n), forms.column(n - 1));
    let scale = within::dot(&top, &top, budget)?.scaled(-(n as i64));
    let centre = within::dot(&top, &second, budget)?.div_rem_within(&scale, budget)?.0;
    let mut least = start.clone();
    let mut helps = |k: &Integer| {
        let moved = forms.shifted(k, budget)?;
        let smaller = Some(size(&moved)?).filter(|size| *size < least);
        Ok::<_, Limit>(smaller.map(|size| (*forms, least) = (moved, size)).is_some())
    };
    if !centre.is_zero() {
        helps(&centre)?;
    }
    for direction in [1, -1] {
        while helps(&direction.into())? {
            let mut step = Integer::from(2 * direction);
            while helps(&step)? {
                step <<= 1u32;
            }
        }
    }
    Ok(least < start)
}

/// The best of s, −s, 1/s and −1/s: the last form has the lowest degree, then all have, then few signs are minus.
fn oriented<R: Domain>(forms: BinaryForms<R>, budget: &Budget) -> Result<Matrix<R>, Limit> {
    let (width, mirrored) = (forms.degree() + 1, forms.clone().stretched(&R::integer(-1), budget)?);
    let variants = [forms.clone(), mirrored.clone(), forms.flipped(), mirrored.flipped()].map(|forms| {
        let entries = forms.0.concat();
        let is_negative = entries.iter().rfind(|c| !c.is_zero()).is_some_and(R::is_negative);
        entries.into_iter().map(|c| if is_negative { -c } else { c }).collect_vec()
    });
    let cost = |entries: &Vec<R>| {
        let degrees = entries.chunks(width).map(|form| form.iter().rposition(|c| !c.is_zero()).unwrap_or(0));
        let degrees = degrees.collect_vec();
        let leading =
            entries.chunks(width).zip(&degrees).filter(|(form, degree)| form[**degree].is_negative());
        let signs = entries.iter().filter(|c| c.is_negative()).count() + leading.count();
        (degrees[degrees.len() - 1], degrees.iter().sum::<usize>(), signs, degrees[0])
    };
    let best = variants.into_iter().min_by_key(cost).unwrap_or_default();
    Ok(best.chunks(width).map(<[_]>::to_vec).collect())
}
