//! The inverse s = G/H of a parametrization φ, and the exact check of both.

use itertools::Itertools;
use malachite::base::num::logic::traits::SignificantBits;

use super::covariants::{Exponents, monomials};
use super::rebuild::rebuild;
use super::sample::Site;
use super::uniformizer::combination;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::prime::Fp;
use crate::linear::Matrix;
use crate::linear::kernel::first_relations;
use crate::poly::modular::Polynomials;
use crate::poly::multi::{Monomial, MultiPoly};
use crate::ring::Ring;

/// The points φ(s) for `count` small integers s, with those. A polynomial in s of lower degree that vanishes at all
/// of them is zero.
fn points<R: Domain>(map: &[Vec<R>], count: usize) -> impl Iterator<Item = (R, Vec<R>)> {
    (0..count as i64).map(move |i| {
        let s = R::integer(i - count as i64 / 2);
        let point = map.iter().map(|form| form.iter().rev().fold(R::zero(), |sum, c| sum * &s + c)).collect();
        (s, point)
    })
}

/// Whether a ternary form vanishes on three binary forms.
pub(super) fn vanishes_on<R: Domain>(
    form: &MultiPoly<R>,
    map: &[Vec<R>],
    budget: &Budget,
) -> Result<bool, Limit> {
    for (_, point) in points(map, form.degree() * (map[0].len() - 1) + 1) {
        if !form.at_within(&point, budget)?.is_zero() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether G(φ) = s·H(φ) and H(φ) ≠ 0, for forms of one degree.
pub(super) fn inverts<R: Domain>(
    [g, h]: &[MultiPoly<R>; 2],
    map: &[Vec<R>],
    budget: &Budget,
) -> Result<bool, Limit> {
    let mut is_defined = false;
    for (s, point) in points(map, h.degree().max(g.degree()) * (map[0].len() - 1) + 2) {
        let below = h.at_within(&point, budget)?;
        is_defined |= !below.is_zero();
        if g.at_within(&point, budget)? != below * s {
            return Ok(false);
        }
    }
    Ok(is_defined)
}

/// Short coprime forms G and H with G(φ) = s·H(φ), checked exactly. `map` must be a proper parametrization of
/// `form`, of a degree d ≥ 3.
///
/// In degree d − 2 there is always a pair of about the size of the form, and most curves have none below it. One of
/// the least degree is taken instead, unless its coefficients are longer.
pub(super) fn inverse<R: Domain>(
    form: &MultiPoly<R>,
    map: &[Vec<R>],
    budget: &Budget,
) -> Result<[MultiPoly<R>; 2], Limit> {
    let d = form.degree();
    let accept = |entries: Vec<R>| {
        let count = entries.len().div_ceil(2);
        let degree = (0..d).find(|&degree| monomials(degree).count() >= count).unwrap_or(d);
        let terms =
            |start| monomials(degree).map(Monomial::new).zip(entries.iter().skip(start).step_by(2).cloned());
        let pair = [-MultiPoly::new(terms(0)), MultiPoly::new(terms(1))];
        Ok(inverts(&pair, map, budget)?.then_some(pair))
    };
    let mut sites_left = sites_to_rebuild(form);
    // The error is `None` if the relation is given up.
    let lowest = |site: Site| {
        sites_left = sites_left.checked_sub(1).ok_or(None)?;
        first_relation(site, map, d - 3, budget)?.map(Some).ok_or(None)
    };
    match rebuild(lowest, |entries| accept(entries).map_err(Some), budget) {
        Ok(pair) => return Ok(pair),
        Err(limit) => limit.map_or(Ok(()), Err)?,
    }
    let partial = form.derivative(1);
    let [g, h] = rebuild(|site| adjoint_pair(site, &partial, map, budget), accept, budget)?;
    let common = g.gcd_within(&h, budget)?;
    Ok([g.over_within(&common, budget)?, h.over_within(&common, budget)?])
}

/// About how many sites it takes to rebuild coefficients as long as these, with a few to spare.
fn sites_to_rebuild<R: Domain>(form: &MultiPoly<R>) -> usize {
    let lists = form.coefficients().map(|c| c.coefficients().0);
    let width = lists.clone().map(<[_]>::len).max().unwrap_or(0);
    let bits = lists.flatten().map(SignificantBits::significant_bits).max().unwrap_or(0);
    (bits as usize / 12 + 4) * if R::parameter().is_some() { 2 * width + 4 } else { 1 }
}

/// A parametrization at a site, as its values at some s.
struct Values {
    field: Fp,
    nodes: Vec<u32>,
    /// For each of x, y and z, the values of its powers.
    powers: Vec<Matrix<u32>>,
}

fn pointwise(field: Fp, a: &[u32], b: &[u32]) -> Vec<u32> {
    a.iter().zip(b).map(|(&a, &b)| field.mul(a, b)).collect()
}

impl Values {
    fn new(field: Fp, map: &[Vec<u32>], count: usize, degree: usize) -> Self {
        let nodes = itertools::iterate(field.pow(13, 65_537), |&s| field.add(s, 1)).take(count).collect_vec();
        let powers = |form: &Vec<u32>| {
            let values = nodes.iter().map(|&s| field.evaluate(form, s)).collect_vec();
            itertools::iterate(vec![1; count], |power| pointwise(field, power, &values))
                .take(degree + 1)
                .collect()
        };
        Self { field, powers: map.iter().map(powers).collect(), nodes }
    }

    fn of(&self, [i, j, k]: Exponents) -> Vec<u32> {
        pointwise(
            self.field,
            &pointwise(self.field, &self.powers[0][i], &self.powers[1][j]),
            &self.powers[2][k],
        )
    }
}

/// The first linear relation among m(φ) and s·m(φ), in turn, for the monomials m up to `degree`. It has the least
/// leading monomial, and so its two forms are coprime.
fn first_relation<R: Domain>(
    site: Site,
    map: &[Vec<R>],
    degree: usize,
    budget: &Budget,
) -> Result<Option<Vec<u32>>, Limit> {
    let (field, map) = (site.field, site.of_rows(map));
    for degree in (0..=degree).filter(|&low| low == degree || (low.is_power_of_two() && 2 * low <= degree)) {
        let values = Values::new(field, &map, degree * (map[0].len() - 1) + 2, degree);
        let pairs = monomials(degree).map(|m| values.of(m)).flat_map(|v| {
            let shifted = pointwise(field, &v, &values.nodes);
            [v, shifted]
        });
        if let Some(relation) = first_relations(field, pairs.collect(), 1, budget)?.pop() {
            return Ok(Some(relation));
        }
    }
    Ok(None)
}

/// The relation with H(φ) = c and G(φ) = c·s in degree d − 2, laid out as in [`first_relation`]. The conductor
/// c = f_y(φ)/(xz′ − x′z) vanishes at the singular points, so G and H are adjoint curves.
fn adjoint_pair<R: Domain>(
    site: Site,
    partial: &MultiPoly<R>,
    map: &[Vec<R>],
    budget: &Budget,
) -> Result<Option<Vec<u32>>, Limit> {
    let (field, ring, map) = (site.field, Polynomials(site.field), site.of_rows(map));
    let d = map[0].len() - 1;
    let count = d * (d - 1) / 2;
    let values = Values::new(field, &map, count, d - 1);
    let [x, z] = [&map[0], &map[2]];
    let wronskian = ring.sub(&ring.mul(x, &ring.derivative(z)), &ring.mul(z, &ring.derivative(x)));
    let (weights, terms): (Vec<_>, Vec<_>) = partial
        .terms()
        .iter()
        .map(|(m, c)| (site.of(c), values.of([0, 1, 2].map(|v| m.exponent(v)))))
        .unzip();
    let quotient =
        |(above, &s): (u32, &u32)| Some(field.mul(above, field.inverse(field.evaluate(&wronskian, s))?));
    let above = combination(field, &weights, &terms);
    let conductor: Option<Vec<u32>> = above.into_iter().zip(&values.nodes).map(quotient).collect();
    let Some(conductor) = conductor else { return Ok(None) };
    let targets = [pointwise(field, &conductor, &values.nodes), conductor];
    let vectors = monomials(d - 2).map(|m| values.of(m)).chain(targets).collect();
    Ok(match &first_relations(field, vectors, 2, budget)?[..] {
        [g, h] if g.len() > count => Some((0..count).flat_map(|i| [field.neg(g[i]), h[i]]).collect()),
        _ => None,
    })
}
