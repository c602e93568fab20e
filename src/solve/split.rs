//! Splits a system into pieces that a solver can take.
//!
//! Equations are factored, and an unknown that occurs linearly is eliminated. Otherwise pseudo-division leaves an
//! unknown in just one equation, as in the method of Ritt and Wu. Each step divides the rational solutions among
//! its pieces, and loses none.

use itertools::Itertools;
use malachite::Integer;

use super::piece::{Piece, constant, occurring, unknown};
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::domain::bits;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::genus_one::GenusOneCurve;
use crate::integer::symbol::Place;
use crate::linear::subspace::kernel;
use crate::outcome::Obstruction;
use crate::poly::multi::{Monomial, MultiPoly};
use crate::poly::zeros::roots;
use crate::ring::Ring;

/// An equation of higher degree, or with more terms, is neither factored nor divided.
const HIGHEST_DEGREE: usize = 120;
const MOST_TERMS: usize = 5000;

/// What one step makes of a piece.
pub(super) enum Split<R> {
    Empty(Obstruction),
    /// Its parts, the most general first.
    Parts(Vec<Piece<R>>),
    /// Its equations are irreducible, and it is either of a kind that has a solver, or nothing applies.
    Reduced(Piece<R>),
    /// It is too large to go on with.
    Stuck,
}

type Parts<R> = Result<Option<Vec<Piece<R>>>, Limit>;

pub(super) fn step<R: Base>(mut piece: Piece<R>, budget: &Budget) -> Result<Split<R>, Limit> {
    budget.check()?;
    piece.equations = piece.equations.iter().filter(|f| !f.is_zero()).map(normalized).unique().collect();
    if let Some(obstruction) = contradiction(&piece) {
        return Ok(Split::Empty(obstruction));
    } else if piece.equations.iter().any(|f| f.degree() > HIGHEST_DEGREE || f.terms().len() > MOST_TERMS) {
        return Ok(by_roots(&piece, budget)?.map_or(Split::Stuck, Split::Parts));
    } else if let Some(parts) = by_factors(&piece, budget)? {
        return Ok(Split::Parts(parts));
    } else if piece.equations.iter().any(|f| f.degree() > 1 && occurring([f]).len() == 1) {
        return Ok(Split::Empty(Obstruction::Elimination));
    } else if let Some(part) = where_terms_vanish(&piece) {
        return Ok(Split::Parts(vec![part]));
    } else if piece.equations.is_empty() || is_quadric(&piece) || smooth_pair(&piece, budget)?.is_some() {
        return Ok(Split::Reduced(piece));
    }
    for split in [by_linear_unknown, by_dehomogenizing, by_scaling, by_pseudo_division] {
        if let Some(parts) = split(&piece, budget)? {
            return Ok(Split::Parts(parts));
        }
    }
    Ok(Split::Reduced(piece))
}

fn normalized<R: Base>(f: &MultiPoly<R>) -> MultiPoly<R> {
    f.primitive().magnitude()
}

fn has_one_sign<R: Base>(f: &MultiPoly<R>) -> bool {
    R::parameter().is_none() && f.coefficients().map(R::is_negative).all_equal()
}

/// Whether no term is ever negative.
fn is_sum_of_squares<R: Base>(f: &MultiPoly<R>) -> bool {
    has_one_sign(f) && f.terms().iter().all(|(monomial, _)| monomial.exponents().all(|e| e % 2 == 0))
}

/// Why the piece is empty, if that is evident.
fn contradiction<R: Base>(piece: &Piece<R>) -> Option<Obstruction> {
    let equations = || piece.equations.iter();
    if equations().any(|f| f.degree() == 0) || piece.projective && piece.unknowns.is_empty() {
        Some(Obstruction::Elimination)
    } else if equations().any(|f| is_sum_of_squares(f) && !f.coefficient(&[]).is_zero()) {
        Some(Obstruction::Local(Place::Real))
    } else if piece.positive && equations().any(has_one_sign) {
        Some(Obstruction::NotPositive)
    } else {
        piece.nonzero.iter().any(MultiPoly::is_zero).then_some(Obstruction::Elimination)
    }
}

/// One piece for each factor of a reducible equation that is allowed to vanish.
fn by_factors<R: Base>(piece: &Piece<R>, budget: &Budget) -> Parts<R> {
    for (i, equation) in piece.equations.iter().enumerate() {
        let mut factors = Vec::new();
        for (factor, _) in equation.irreducible_factors(budget)? {
            let quotients = piece.nonzero.iter().map(|f| f.checked_div_within(&factor, budget));
            if quotients.process_results(|mut quotients| quotients.all(|quotient| quotient.is_none()))? {
                factors.push(factor);
            }
        }
        if !matches!(&factors[..], [factor] if factor.degree() == equation.degree()) {
            factors.sort_by_key(|factor| std::cmp::Reverse(factor.degree()));
            let part = |k: usize| {
                let mut part = piece.clone().but_not(factors[..k].iter().cloned());
                part.equations[i] = factors[k].clone();
                part
            };
            return Ok(Some((0..factors.len()).map(part).collect()));
        }
    }
    Ok(None)
}

/// One piece for each rational root of an equation in one unknown, which needs no factoring.
fn by_roots<R: Base>(piece: &Piece<R>, budget: &Budget) -> Parts<R> {
    let found =
        piece.equations.iter().find_map(|f| Some((f, occurring([f]).into_iter().exactly_one().ok()?)));
    let Some((f, v)) = found else { return Ok(None) };
    let coefficients = f.collect(v).iter().map(|c| c.coefficient(&[])).collect_vec();
    let mut parts = Vec::new();
    for root in roots(&coefficients, budget)? {
        parts.extend(piece.substituted(&piece.values([(v, constant(&root))]), &[v], budget)?);
    }
    Ok(Some(parts))
}

/// An irreducible binary form has only the trivial zero, and a sum of squares vanishes term by term.
fn where_terms_vanish<R: Base>(piece: &Piece<R>) -> Option<Piece<R>> {
    piece.equations.iter().enumerate().find_map(|(i, f)| {
        let monomials = if f.degree() > 1 && f.is_homogeneous() && occurring([f]).len() == 2 {
            occurring([f]).into_iter().map(MultiPoly::variable).collect_vec()
        } else if f.degree() > 2 && is_sum_of_squares(f) {
            f.terms().iter().map(|(monomial, _)| MultiPoly::new([(monomial.clone(), R::one())])).collect()
        } else {
            return None;
        };
        let mut part = piece.and(monomials);
        part.equations.remove(i);
        Some(part)
    })
}

pub(super) fn is_quadric<R: Base>(piece: &Piece<R>) -> bool {
    matches!(&piece.equations[..], [f] if f.degree() == 2)
}

/// The core, if it is a smooth intersection of two quadrics in space.
pub(super) fn smooth_pair<R: Base>(
    piece: &Piece<R>,
    budget: &Budget,
) -> Result<Option<GenusOneCurve<R>>, Limit> {
    let (equations, space) = piece.core_variety();
    if space.size() != 4 || !matches!(&equations[..], [f, g] if f.degree() == 2 && g.degree() == 2) {
        return Ok(None);
    }
    match GenusOneCurve::new(&equations, space, budget) {
        Err(Error::Limit(limit)) => Err(limit),
        curve => Ok(curve.ok()),
    }
}

/// Av + B = 0 gives v = −B/A, or else A = B = 0.
fn by_linear_unknown<R: Base>(piece: &Piece<R>, budget: &Budget) -> Parts<R> {
    let choices = piece.equations.iter().enumerate().flat_map(|(i, f)| {
        let linear = occurring([f]).into_iter().rev().filter(|&v| f.degree_in(v) == 1);
        linear.map(move |v| (i, v, f.collect(v)))
    });
    let cost = |parts: &[MultiPoly<R>]| (parts[1].degree(), parts[0].degree(), bits(parts[1].coefficients()));
    for (i, v, parts) in choices.sorted_by_key(|(_, _, parts)| cost(parts)) {
        let mut rest = piece.clone();
        rest.equations.remove(i);
        let values = rest.values([(v, Fraction::ratio_within(&-&parts[0], &parts[1], budget)?)]);
        if rest.can_afford(&values) {
            let special = (parts[1].degree() > 0).then(|| rest.and(parts));
            return Ok(Some(rest.substituted(&values, &[v], budget)?.into_iter().chain(special).collect()));
        }
    }
    Ok(None)
}

/// A projective piece that is no plane curve is an affine one, and its part at infinity.
fn by_dehomogenizing<R: Base>(piece: &Piece<R>, budget: &Budget) -> Parts<R> {
    let present = occurring(&piece.equations);
    let is_plane_curve = piece.equations.len() == 1 && present.len() == 3 && piece.unknowns.len() == 3;
    let last = piece.unknowns.iter().copied().max_by_key(|v| !present.contains(v));
    let Some(k) = last.filter(|_| piece.projective && !is_plane_curve) else { return Ok(None) };
    let mut affine = piece.substituted(&piece.values([(k, Fraction::one())]), &[k], budget)?;
    if let Some(affine) = &mut affine {
        for &v in &affine.unknowns {
            affine.forward[v] = affine.forward[v].over_within(&piece.forward[k], budget)?;
        }
        affine.projective = false;
        affine.scaled.push(k);
    }
    Ok(Some(affine.into_iter().chain([piece.and([MultiPoly::variable(k)])]).collect()))
}

/// If the equations are homogeneous for weights wᵢ with wₖ = 1, then xᵢ ↦ xᵢ·xₖ^wᵢ frees them of xₖ, unless that is 0.
fn by_scaling<R: Base>(piece: &Piece<R>, budget: &Budget) -> Parts<R> {
    if piece.projective || piece.pivot.is_some() || !piece.covers.is_empty() {
        return Ok(None);
    }
    let Some((k, weights)) = weights(&piece.equations, budget)? else { return Ok(None) };
    let power = |base: &Fraction<MultiPoly<R>>, exponent: i64| match base.power(exponent.unsigned_abs()) {
        power if exponent < 0 => Fraction::one().over(&power),
        power => power,
    };
    let values =
        piece.values(weights.iter().map(|&(v, weight)| (v, unknown(v) * power(&unknown(k), weight))));
    let mut general = piece.clone().but_not([MultiPoly::variable(k)]);
    general.equations.clear();
    if !general.can_afford(&values) {
        return Ok(None);
    }
    let mut general = general.substituted(&values, &[], budget)?;
    if let Some(general) = &mut general {
        general.equations = piece.equations.iter().map(|f| f.substitute(k, &MultiPoly::one())).collect();
        for &(v, weight) in &weights {
            general.forward[v] = piece.forward[v].times_within(&power(&piece.forward[k], -weight), budget)?;
        }
        general.scaled.push(k);
    }
    Ok(Some(general.into_iter().chain([piece.and([MultiPoly::variable(k)])]).collect()))
}

/// An unknown of weight 1, and each other with its weight.
type Weights = (usize, Vec<(usize, i64)>);

/// Weights for which all equations are homogeneous.
fn weights<R: Base>(equations: &[MultiPoly<R>], budget: &Budget) -> Result<Option<Weights>, Limit> {
    let present = occurring(equations);
    let difference = |(a, b): (&Monomial, &Monomial)| {
        present.iter().map(|&v| Integer::from(a.exponent(v) as i64 - b.exponent(v) as i64)).collect()
    };
    let pairs = equations.iter().flat_map(|f| f.terms().iter().map(|(monomial, _)| monomial).tuple_windows());
    let normalize = |weights: Vec<Integer>| {
        let weights: Vec<i64> =
            weights.iter().map(|w| i8::try_from(w).ok().map(i64::from)).collect::<Option<_>>()?;
        let k = weights.iter().rposition(|weight| weight.abs() == 1)?;
        let others = (0..present.len()).filter(|&i| i != k).map(|i| (present[i], weights[i] * weights[k]));
        Some((present[k], others.collect()))
    };
    Ok(kernel(&pairs.map(difference).collect_vec(), budget)?.1.into_iter().find_map(normalize))
}

/// Divides one equation by another in the pivot. Once that is left in only one, the one is set aside.
fn by_pseudo_division<R: Base>(piece: &Piece<R>, budget: &Budget) -> Parts<R> {
    let holding = |v: usize| {
        let holding = (0..piece.equations.len()).filter(|&i| piece.equations[i].degree_in(v) > 0);
        holding
            .sorted_by_key(|&i| (piece.equations[i].degree_in(v), piece.equations[i].degree()))
            .collect_vec()
    };
    // An unknown that is shared comes first, since it most often ends up linear and so is eliminated.
    let cost = |&v: &usize| (holding(v).len() < 2, piece.equations[holding(v)[0]].degree_in(v));
    let pivot = piece.pivot.filter(|&v| !holding(v).is_empty());
    let pivot = pivot.or_else(|| occurring(&piece.equations).into_iter().rev().min_by_key(cost));
    let Some(v) = pivot.filter(|_| piece.equations.len() > 1) else { return Ok(None) };
    let (mut general, holding) = (piece.clone(), holding(v));
    let [divisor, dividend, ..] = holding[..] else {
        general.covers.push(general.equations.remove(holding[0]));
        general.pivot = None;
        return Ok(Some(vec![general]));
    };
    general.pivot = Some(v);
    let (leading, tail) = piece.equations[divisor].leading_and_tail(v);
    let special = (leading.degree() > 0).then(|| {
        let mut special = general.and([leading.clone()]);
        special.equations[divisor] = tail;
        special
    });
    general.equations[dividend] =
        pseudo_remainder(&piece.equations[dividend], &piece.equations[divisor], v, budget)?;
    Ok(Some([general.but_not([leading])].into_iter().chain(special).collect()))
}

/// The remainder of `f`, times a power of the leading coefficient of `g`.
pub(super) fn pseudo_remainder<R: Base>(
    f: &MultiPoly<R>,
    g: &MultiPoly<R>,
    v: usize,
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    f.pseudo_remainder(g, v, 20 * MOST_TERMS, budget)
}
