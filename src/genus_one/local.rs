//! Whether a smooth model over Q has real and p-adic points.

use itertools::{Itertools, iproduct};
use malachite::Integer;

use super::invariants::{Quartic, completed_square, cubic_coefficients, cubic_hessian, discriminant};
use super::stage::coordinates;
use super::{Shape, forms, pair};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::residue::divide;
use crate::integer::factor::each_prime;
use crate::integer::symbol::{Place, is_local_square};
use crate::linear::sublattice::Congruence;
use crate::linear::subspace::lift;
use crate::linear::{Matrix, combine, identity};
use crate::outcome::{Attempt, Obstruction};
use crate::poly::Poly;
use crate::poly::multi::Multi;
use crate::poly::zeros::gcd_modulo;
use crate::ring::{Ring, content};

/// Below this a prime's residues are simply all tried.
const SMALL_PRIME: u32 = 64;

pub(super) fn is_soluble(
    shape: Shape,
    equations: &[Multi<Integer>],
    place: &Place,
    budget: &Budget,
) -> Result<bool, Limit> {
    match (shape, place) {
        (Shape::Cubic, Place::Real) => Ok(true),
        (Shape::Cubic, Place::Prime(p)) => cubic_is_soluble(&equations[0], p, budget),
        (Shape::Quartic { .. }, _) => {
            Ok(square_value(&completed_square(&equations[0]), place, budget)?.is_some())
        }
        (Shape::Quadrics, _) => pair::local::is_soluble(&forms(equations), place, budget),
    }
}

/// Fails with a place at which the model has no point, if there is one.
///
/// At a prime of good reduction there is a point by Hasse's bound and Hensel's lemma.
pub(super) fn check(
    shape: Shape,
    equations: &[Multi<Integer>],
    invariants: &[Integer; 2],
    budget: &Budget,
) -> Attempt<()> {
    let require = |place: Place| -> Attempt<bool> {
        if is_soluble(shape, equations, &place, budget)? {
            Ok(true)
        } else {
            Err(Obstruction::Local(place).into())
        }
    };
    require(Place::Real)?;
    let hints = equations.iter().flat_map(Multi::coefficients).chain(invariants).collect_vec();
    each_prime(&discriminant(invariants), &hints, budget, |p, is_prime| {
        if is_prime { require(Place::Prime(p.clone())) } else { Ok(false) }
    })
}

/// A pair (X, Z) at which a squarefree quartic is a nonzero square at `place`, if there is one.
pub(crate) fn square_value(
    g: &Quartic<Integer>,
    place: &Place,
    budget: &Budget,
) -> Result<Option<[Integer; 2]>, Limit> {
    match place {
        Place::Real => Ok(positive_values(g, budget)?.into_iter().next()),
        Place::Prime(p) => Ok(square_values(g, p, 1, budget)?.pop()),
    }
}

/// A pair (X, Z) in each interval where a squarefree quartic is positive.
pub(crate) fn positive_values(g: &Quartic<Integer>, budget: &Budget) -> Result<Vec<[Integer; 2]>, Limit> {
    let f = Poly::from_coefficients(g.iter().cloned());
    let positive = f.separators(budget)?.into_iter().filter(|x| !f.evaluate(x).is_negative());
    Ok(positive.map(|x| [x.numerator().clone(), x.denominator().clone()]).collect())
}

/// Up to `most` pairs at which a squarefree quartic is a nonzero p-adic square. Short of that number,
/// they meet every component of the curve's reduction that has a point.
pub(super) fn square_values(
    g: &Quartic<Integer>,
    p: &Integer,
    most: usize,
    budget: &Budget,
) -> Result<Vec<[Integer; 2]>, Limit> {
    let finite = integral_square_values(Poly::from_coefficients(g.iter().cloned()), p, most, budget)?;
    let mut pairs = finite.into_iter().map(|x| [x, Integer::one()]).collect_vec();
    if pairs.len() < most {
        let near_infinity = Poly::from_coefficients(g.iter().rev().zip(0..).map(|(c, i)| c * p.power(i)));
        let values = integral_square_values(near_infinity, p, most - pairs.len(), budget)?;
        pairs.extend(values.into_iter().map(|z| [Integer::one(), z * p]));
    }
    Ok(pairs)
}

/// The same for the x in Zₚ.
///
/// Away from the roots modulo p the value's class depends only on x modulo p, or 8. Around each root
/// the search goes on one digit deeper.
fn integral_square_values(f: Poly, p: &Integer, most: usize, budget: &Budget) -> Result<Vec<Integer>, Limit> {
    let mut found = Vec::new();
    let place = Place::Prime(p.clone());
    let mut discs = vec![(f, Integer::zero(), Integer::one())];
    while let Some((f, centre, radius)) = discs.pop() {
        budget.check()?;
        let exponent = content(f.numerators()).remove(p).0;
        let unit = f.over(&Poly::integer(p.power(exponent)));
        if exponent % 2 == 0 {
            // For a large prime, Weil's bound gives a square value unless the reduction is a constant
            // times a square. Then any three values that are not 0 are alike.
            let count = if *p < SMALL_PRIME || is_square_up_to_constant(&unit, p, budget)? {
                SMALL_PRIME.into()
            } else {
                u64::MAX
            };
            let values = (0..count)
                .map(Integer::from)
                .take_while(|x| x < p || *x < 8)
                .map(|x| (unit.integer_value(&x), x));
            let mut general = 0;
            for (value, x) in values.filter(|(value, _)| !value.is_zero() && is_local_square(value, &place)) {
                found.push(x * &radius + &centre);
                general += usize::from(value.checked_div(p).is_none());
                if found.len() == most {
                    return Ok(found);
                } else if general == 2 && *p != 2 {
                    break;
                }
            }
            // Around a simple root the curve has one component.
            if general > 0
                && unit.numerators().iter().skip(2).all(|c| c.checked_div(p).is_some())
                && unit.numerators().get(1).is_some_and(|c| c.checked_div(p).is_none())
            {
                continue;
            }
        }
        let f = if exponent % 2 == 0 { unit.clone() } else { Poly::integer(p.clone()) * &unit };
        for root in unit.roots_modulo(p, budget)? {
            let line = Poly::from_coefficients([root.clone(), p.clone()]);
            let deeper = f
                .numerators()
                .iter()
                .rev()
                .fold(Poly::zero(), |sum, c| sum * &line + Poly::integer(c.clone()));
            discs.insert(0, (deeper, root * &radius + &centre, &radius * p));
        }
    }
    Ok(found)
}

/// Modulo a prime above 4, for a polynomial of degree at most 4.
fn is_square_up_to_constant(f: &Poly, p: &Integer, budget: &Budget) -> Result<bool, Limit> {
    let (f, repeated) =
        (gcd_modulo(f, &Poly::zero(), p, budget)?, gcd_modulo(f, &f.derivative(), p, budget)?);
    // With h = gcd(f, f′) the squares are h², and h^(4/3).
    let same = |a: Poly, b: Poly| (a - b).numerators().iter().all(|c| c.modulo(p).is_zero());
    Ok(same(repeated.squared(), f.clone()) || same(repeated.power(4), f.power(3)))
}

/// Covers the p-adic plane with affine patches, and narrows each to where the reduction is singular
/// until it has a smooth point or none.
fn cubic_is_soluble(cubic: &Multi<Integer>, p: &Integer, budget: &Budget) -> Result<bool, Limit> {
    let ([x, y, _], one) = (coordinates::<Integer>(), Multi::one);
    let charts =
        [[x.clone(), y.clone(), one()], [x.clone(), one(), y.scale(p)], [one(), x.scale(p), y.scale(p)]];
    let mut patches = charts.map(|chart| cubic.compose(&chart)).to_vec();
    while let Some(f) = patches.pop() {
        budget.check()?;
        let f = f.primitive();
        let Some(points) = singular_zeros(&f, p, budget)? else { return Ok(true) };
        let around = |[a, b]: &[Integer; 2], [u, v]: [[Integer; 2]; 2]| {
            f.compose(
                &[(a, 0), (b, 1)].map(|(c, i)| Multi::linear(&[u[i].clone(), v[i].clone(), c.clone()], 2)),
            )
        };
        let axes = [[p.clone(), Integer::zero()], [Integer::zero(), p.clone()]];
        // A repeated line is one strip, and not p discs.
        let strip = points.iter().next_tuple().map(|(a, b): (&[Integer; 2], &[Integer; 2])| {
            let step = [&b[0] - &a[0], &b[1] - &a[1]];
            let is_vertical = step[0].modulo(p).is_zero();
            let pivot = divide(&step[1], &step[0], p, budget).ok().filter(|_| !is_vertical);
            let along = pivot.map_or([Integer::zero(), Integer::one()], |slope| [Integer::one(), slope]);
            around(a, [along, axes[usize::from(!is_vertical)].clone()])
        });
        match strip.filter(|strip| *p >= points.len() && content(strip.coefficients()).modulo(p).is_zero()) {
            Some(strip) => patches.push(strip),
            None => patches.extend(points.iter().map(|point| around(point, axes.clone()))),
        }
    }
    Ok(false)
}

/// The zeros modulo `p` of a primitive cubic in two variables, if all are singular. For a large prime
/// a line of them is given by two.
fn singular_zeros(
    f: &Multi<Integer>,
    p: &Integer,
    budget: &Budget,
) -> Result<Option<Vec<[Integer; 2]>>, Limit> {
    let vanishes = |f: &Multi<Integer>, point: &[Integer; 2]| f.at(point).modulo(p).is_zero();
    let partials = [f.derivative(0), f.derivative(1)];
    let is_singular = |point: &[Integer; 2]| partials.iter().all(|partial| vanishes(partial, point));
    if let Some(p) = u32::try_from(p).ok().filter(|&p| p < SMALL_PRIME) {
        let zeros =
            iproduct!(0..p, 0..p).map(|(x, y)| [x, y].map(Integer::from)).filter(|point| vanishes(f, point));
        return Ok(zeros.map(|point| is_singular(&point).then_some(point)).collect());
    }
    // A component that is not a line has smooth points.
    let f = Multi::new(f.terms().iter().map(|(monomial, c)| (monomial.clone(), c.modulo(p))));
    let cubic = f.homogenize(&[1, 1], 3, 2);
    let [u, h] = [&cubic, &cubic_hessian(&cubic)].map(cubic_coefficients);
    if (0..10).array_combinations().any(|[i, j]| !(&u[i] * &h[j] - &u[j] * &h[i]).modulo(p).is_zero()) {
        return Ok(None);
    }
    // A simple rational line shows on one of four horizontal or vertical lines, for the others cross it
    // at most twice.
    for (free, fixed) in iproduct!(0..2, (0..4).map(Integer::from)) {
        let section = Poly::from_coefficients(
            f.collect(free).iter().map(|c| c.at(&[fixed.clone(), fixed.clone()]).modulo(p)),
        );
        let place = |root: Integer| if free == 0 { [root, fixed.clone()] } else { [fixed.clone(), root] };
        if !section.is_zero()
            && !section.roots_modulo(p, budget)?.into_iter().map(place).all(|point| is_singular(&point))
        {
            return Ok(None);
        }
    }
    // What is left is conjugate or repeated lines. Their rational points are the vertices v of the
    // cone, with v·∇ = 0.
    let cone = f.homogenize(&[1, 1], f.degree(), 2);
    let gradient = [0, 1, 2].map(|i| cone.derivative(i));
    let mut vertices: Matrix<Integer> = identity(3);
    for (monomial, _) in gradient.iter().flat_map(Multi::terms) {
        let linear = gradient.iter().map(|partial| partial.coefficient_of(monomial)).collect();
        Congruence { linear, modulus: p.clone() }.impose(&mut vertices);
    }
    vertices.retain(|v| !content(v).modulo(p).is_zero());
    let combinations = [[1, 0], [0, 1], [1, 1], [1, 2]].map(|weights| lift::<Integer>(&weights));
    let mut points = Vec::new();
    for v in combinations
        .iter()
        .filter(|_| f.degree() > 0 && !vertices.is_empty())
        .map(|weights| combine(weights, &vertices))
    {
        if !v[2].modulo(p).is_zero() {
            let [x, y] = [0, 1].map(|i| divide(&v[i], &v[2], p, budget));
            points.push([x?, y?]);
        }
    }
    Ok(Some(points.into_iter().unique().collect()))
}
