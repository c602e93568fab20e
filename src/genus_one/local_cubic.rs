//! The p-adic points of a plane cubic.

use itertools::{Itertools, iproduct};
use malachite::Integer;

use super::invariants::{cubic_coefficients, cubic_hessian};
use super::local::SMALL_PRIME;
use super::shape::coordinates;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::residue::divide;
use crate::linear::sublattice::Congruence;
use crate::linear::subspace::lift;
use crate::linear::{Matrix, combine, identity};
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::ring::{Ring, content};

/// Covers the p-adic plane with affine patches, and narrows each to where the reduction is singular
/// until it has a smooth point or none.
pub(super) fn is_soluble(cubic: &MultiPoly<Integer>, p: &Integer, budget: &Budget) -> Result<bool, Limit> {
    let ([x, y, _], one) = (coordinates::<Integer>(), MultiPoly::one);
    let charts =
        [[x.clone(), y.clone(), one()], [x.clone(), one(), y.scale(p)], [one(), x.scale(p), y.scale(p)]];
    let mut patches = charts.map(|chart| cubic.compose(&chart)).to_vec();
    while let Some(f) = patches.pop() {
        budget.check()?;
        let f = f.primitive();
        let Some(points) = singular_zeros(&f, p, budget)? else { return Ok(true) };
        let around = |[a, b]: &[Integer; 2], [u, v]: [[Integer; 2]; 2]| {
            f.compose(
                &[(a, 0), (b, 1)]
                    .map(|(c, i)| MultiPoly::linear(&[u[i].clone(), v[i].clone(), c.clone()], 2)),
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

fn vanishes(f: &MultiPoly<Integer>, point: &[Integer; 2], p: &Integer) -> bool {
    f.at(point).modulo(p).is_zero()
}

/// The zeros modulo `p` of a primitive cubic in two variables, if all are singular. For a large prime
/// a line of them is given by two.
fn singular_zeros(
    f: &MultiPoly<Integer>,
    p: &Integer,
    budget: &Budget,
) -> Result<Option<Vec<[Integer; 2]>>, Limit> {
    let partials = [f.derivative(0), f.derivative(1)];
    let is_singular = |point: &[Integer; 2]| partials.iter().all(|partial| vanishes(partial, point, p));
    if let Ok(small @ ..SMALL_PRIME) = u32::try_from(p) {
        let zeros = iproduct!(0..small, 0..small)
            .map(|(x, y)| [x, y].map(Integer::from))
            .filter(|point| vanishes(f, point, p));
        return Ok(zeros.map(|point| is_singular(&point).then_some(point)).collect());
    }
    let f = MultiPoly::new(f.terms().iter().map(|(monomial, c)| (monomial.clone(), c.modulo(p))));
    // A component that is not a line has smooth points, and so has a simple rational line.
    if !is_union_of_lines(&f, p, budget)? || !zeros_on_grid(&f, p, budget)?.iter().all(is_singular) {
        return Ok(None);
    }
    vertices(&f, p, budget).map(Some)
}

/// Whether, modulo `p`, the Hessian is proportional to the cubic.
fn is_union_of_lines(f: &MultiPoly<Integer>, p: &Integer, budget: &Budget) -> Result<bool, Limit> {
    let cubic = f.homogenize(&[1, 1], 3, 2);
    let [u, h] = [&cubic, &cubic_hessian(&cubic, budget)?].map(cubic_coefficients);
    Ok((0..10).array_combinations().all(|[i, j]| (&u[i] * &h[j] - &u[j] * &h[i]).modulo(p).is_zero()))
}

/// The zeros modulo `p` on four horizontal and four vertical lines. A simple rational line of the cubic
/// has a smooth point among them, for the other lines cross it at most twice.
fn zeros_on_grid(f: &MultiPoly<Integer>, p: &Integer, budget: &Budget) -> Result<Vec<[Integer; 2]>, Limit> {
    let mut zeros = Vec::new();
    for (free, fixed) in iproduct!(0..2, (0..4).map(Integer::from)) {
        let section = Poly::from_coefficients(
            f.collect(free).iter().map(|c| c.at(&[fixed.clone(), fixed.clone()]).modulo(p)),
        );
        let place = |root: Integer| if free == 0 { [root, fixed.clone()] } else { [fixed.clone(), root] };
        if !section.is_zero() {
            zeros.extend(section.roots_modulo(p, budget)?.into_iter().map(place));
        }
    }
    Ok(zeros)
}

/// The rational points modulo `p` of conjugate or repeated lines. They are the vertices v of the cone,
/// with v·∇ = 0. A line of them is given by two or more.
fn vertices(f: &MultiPoly<Integer>, p: &Integer, budget: &Budget) -> Result<Vec<[Integer; 2]>, Limit> {
    let cone = f.homogenize(&[1, 1], f.degree(), 2);
    let gradient = [0, 1, 2].map(|i| cone.derivative(i));
    let mut vertices: Matrix<Integer> = identity(3);
    for (monomial, _) in gradient.iter().flat_map(MultiPoly::terms) {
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
    Ok(points.into_iter().unique().collect())
}
