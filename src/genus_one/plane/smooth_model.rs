//! A smooth model of a singular plane curve, which has invariants, local tests and a covering map without a base point.
//!
//! The lines through a rational point of multiplicity d − 2 meet the curve twice more, and that gives y² = quartic.
//! Edwards curves, and all that are quadratic in a variable, are of this kind. A quartic that has no such point has two
//! conjugate double points, as Cassini's ovals do, and the conics through those embed it as two quadrics.

use itertools::Itertools;

use super::local_chart::LocalChart;
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::curve::closure::Closure;
use crate::curve::plane::PlaneCurve;
use crate::curve::position::Position;
use crate::curve::rebuild::rebuild_unchecked;
use crate::curve::sample::Site;
use crate::error::Error;
use crate::genus_one::curve::GenusOneCurve;
use crate::genus_one::stage::linear_forms;
use crate::genus_one::substitution::compose;
use crate::linear::kernel::first_relations;
use crate::linear::{Matrix, blend, combine, transpose, unit_vector, within};
use crate::poly::modular::Polynomials;
use crate::poly::multi::MultiPoly;
use crate::poly::zeros::roots;
use crate::ring::{Ring, content_within};
use crate::variety::Space;
use crate::variety::point::Point;

/// A quartic or a pair of quadrics that is birational to a plane curve.
pub(crate) struct SmoothModel<'a, R> {
    plane: &'a GenusOneCurve<R>,
    /// The basis of the plane on which the model was made. A pair of quadrics begins with its coordinates.
    basis: Matrix<R>,
    /// For y² = quartic, the c, b and a in the plane curve's equation ay² + by + c = 0 on that basis.
    quadratic: Option<Vec<MultiPoly<R>>>,
    pub curve: GenusOneCurve<R>,
}

fn fault(error: Error) -> Limit {
    if let Error::Limit(limit) = error { limit } else { Limit::Fault("a plane model has genus one") }
}

impl<R: Base> GenusOneCurve<R> {
    /// The rational singular points of a plane model, in homogeneous coordinates.
    fn singular_points(&self, budget: &Budget) -> Result<Vec<Vec<R>>, Limit> {
        let curve = PlaneCurve::new(&self.polynomials()[0], self.space.clone()).map_err(fault)?;
        Ok(curve.singular_points(budget).map_err(fault)?.into_iter().map(|point| point.homogeneous).collect())
    }

    /// The first of some points of a plane model that a rational branch passes through.
    fn first_with_branch(&self, points: Vec<Vec<R>>, budget: &Budget) -> Result<Option<Point<R>>, Limit> {
        for v in points {
            if LocalChart::at(&self.equations[0], &v, budget)?.is_some() {
                return Ok(Some(self.point(v)));
            }
        }
        Ok(None)
    }

    /// The least singular point with a rational branch.
    pub(in crate::genus_one) fn singular_base_point(
        &self,
        budget: &Budget,
    ) -> Result<Option<Point<R>>, Limit> {
        self.first_with_branch(self.singular_points(budget)?, budget)
    }

    /// For a singular plane curve that has degree 4, or a rational point of multiplicity d − 2.
    pub(crate) fn smooth_model(&self, budget: &Budget) -> Result<Option<SmoothModel<'_, R>>, Limit> {
        if !self.is_singular() {
            return Ok(None);
        }
        let vertex = [1, 0, 2].into_iter().find(|&i| self.equations[0].degree_in(i) == 2);
        let centres = vertex.map_or_else(|| self.singular_points(budget), |i| Ok(vec![unit_vector(3, i)]))?;
        for centre in centres {
            if let Some(model) = self.double_cover(centre, budget)? {
                return Ok(Some(model));
            }
        }
        (self.equations[0].degree() == 4).then(|| self.two_quadrics(budget)).transpose()
    }

    fn on_basis(&self, basis: &Matrix<R>, budget: &Budget) -> Result<MultiPoly<R>, Limit> {
        compose(&self.equations[0], &linear_forms(&transpose(basis)), budget)
    }

    /// With `centre` at (0 : 1 : 0) the curve is ay² + by + c = 0, if that has multiplicity d − 2.
    fn double_cover(&self, centre: Vec<R>, budget: &Budget) -> Result<Option<SmoothModel<'_, R>>, Limit> {
        let mut basis = other_axes(pivot(&centre)?).map(|i| unit_vector(3, i)).collect_vec();
        basis.insert(1, centre);
        let parts = self.on_basis(&basis, budget)?.collect(1);
        let [c, b, a] = &parts[..] else { return Ok(None) };
        let discriminant = within::minor([b, &a.scaled(4)], [c, b], budget)?;
        let g = without_squares(&discriminant.substitute(2, &MultiPoly::one()), budget)?;
        let equation = MultiPoly::variable(1).squared() - g;
        let curve = Self::new(&[equation], Space::standard::<R>(2, false), budget).map_err(fault)?;
        Ok(Some(SmoothModel { plane: self, basis, quadratic: Some(parts), curve }))
    }

    /// With the double points at z = q(x, y) = 0, the quartic is cq² + qlz + rz². So q = wz and cw² + lw + r = 0.
    fn two_quadrics(&self, budget: &Budget) -> Result<SmoothModel<'_, R>, Limit> {
        const SHAPE: Limit = Limit::Fault("a quartic with two double points is cq² + qlz + rz²");
        let quartic = &self.equations[0];
        let line = rebuild_unchecked(quartic, |site| line_of_double_points(quartic, site, budget), budget)?;
        let k = pivot(&line)?;
        let on_line =
            |i: usize| blend(&line[k], &unit_vector(3, i), &-R::clone(&line[i]), &unit_vector(3, k));
        let basis = other_axes(k).map(on_line).chain([unit_vector(3, k)]).collect_vec();
        let (form, [_, _, z, w]) = (self.on_basis(&basis, budget)?, MultiPoly::variables());
        let parts = form.collect(2);
        let [(q, 2)] = &parts[0].irreducible_factors(budget)?[..] else { return Err(SHAPE) };
        let c = parts[0].over_within(&q.times_within(q, budget)?, budget)?;
        let l = parts.get(1).ok_or(SHAPE)?.over_within(q, budget)?;
        let r = (form - &parts[0] - parts[1].times(&z)).over_within(&z.squared(), budget)?;
        let equations = [q.minus(&w.times(&z)), (c * &w + l) * w + r];
        let curve = Self::new(&equations, Space::standard::<R>(4, true), budget).map_err(fault)?;
        Ok(SmoothModel { plane: self, basis, quadratic: None, curve })
    }
}

fn pivot<R: Ring>(v: &[R]) -> Result<usize, Limit> {
    v.iter().position(|x| !x.is_zero()).ok_or(Limit::Fault("a point or a line is not zero"))
}

fn other_axes(axis: usize) -> impl Iterator<Item = usize> {
    (0..3).filter(move |&i| i != axis)
}

/// A nonzero polynomial over its repeated factors, and over the evident squares of its content.
fn without_squares<R: Base>(f: &MultiPoly<R>, budget: &Budget) -> Result<MultiPoly<R>, Limit> {
    let mut root = MultiPoly::constant(content_within(f.coefficients(), budget)?.evident_root(budget)?);
    for (factor, exponent) in f.irreducible_factors(budget)? {
        root = root.times_within(&factor.power_within(exponent / 2, budget)?, budget)?;
    }
    f.over_within(&root.times_within(&root, budget)?, budget)
}

/// The line y = αx + β through the two double points of a quartic f = y⁴ + f₃y³ + …, at one site.
///
/// Their x are the roots of the integral closure's denominator. Modulo that, each numerator N₃y³ + N₂y² + … is a
/// multiple of f/(y − αx − β), so that N₂ = (f₃ + αx + β)·N₃.
fn line_of_double_points<R: Base>(
    form: &MultiPoly<R>,
    site: Site,
    budget: &Budget,
) -> Result<Option<Vec<u32>>, Limit> {
    let (field, ring, mut dice) = (site.field, Polynomials(site.field), site.dice());
    let position = Position::random(&mut dice);
    let Some(f) = position.image(form, site) else { return Ok(None) };
    let Closure { numerators, denominator, .. } = Closure::of(&f, budget)?;
    if denominator.len() != 3 {
        return Ok(None);
    }
    let weights = numerators.iter().map(|_| dice.below(field.p().into()) as u32).collect_vec();
    let [second, third] = [2, 3].map(|j| {
        numerators
            .iter()
            .zip(&weights)
            .fold(Vec::new(), |sum, (rows, k)| ring.sub(&sum, &ring.scale(&rows[j], k)))
    });
    let columns =
        [ring.mul(&third, &[0, 1]), third.clone(), ring.sub(&second, &ring.mul(&f.rows[3], &third))];
    let reduced =
        |c: &Vec<u32>| Ok(ring.rem(c, &denominator, budget)?.into_iter().pad_using(2, |_| 0).collect());
    let columns = columns.iter().map(reduced).collect::<Result<_, Limit>>()?;
    let Some(&[a, b, one]) = first_relations(field, columns, 1, budget)?.first().map(Vec::as_slice) else {
        return Ok(None);
    };
    let in_given = |j: usize| {
        let entries = position.inverse().map(|row| row[j].rem_euclid(field.p().into()) as u32);
        [a, one, b].into_iter().zip(entries).fold(0, |sum, (c, entry)| field.add(sum, field.mul(c, entry)))
    };
    Ok(Some((0..3).map(in_given).collect()))
}

impl<R: Base> SmoothModel<'_, R> {
    /// A point of the plane curve that has a rational branch, from a point of the model.
    pub(crate) fn point_of_plane(&self, point: &Point<R>, budget: &Budget) -> Result<Point<R>, Limit> {
        let candidates = match (&self.quadratic, &point.homogeneous[..]) {
            (None, v) => vec![v[..3].to_vec()],
            (Some(parts), [x, _, z]) if !z.is_zero() => on_line(parts, [x, z], budget)?,
            (Some(parts), _) => on_line(parts, [&R::one(), &R::zero()], budget)?,
        };
        let found = self
            .plane
            .first_with_branch(candidates.iter().map(|v| combine(v, &self.basis)).collect(), budget)?;
        found.ok_or(Limit::Fault("a point of the smooth model is a branch of the plane curve"))
    }
}

/// The rational points of Σ partsᵢ·yⁱ = 0 on the line of (x : z), with the centre last.
fn on_line<R: Base>(parts: &[MultiPoly<R>], [x, z]: [&R; 2], budget: &Budget) -> Result<Matrix<R>, Limit> {
    let coefficients = parts.iter().map(|part| part.at(&[x.clone(), R::zero(), z.clone()])).collect_vec();
    let others = roots(&coefficients, budget)?.into_iter();
    let others =
        others.map(|y| vec![x.times(y.denominator()), y.numerator().clone(), z.times(y.denominator())]);
    Ok(others.chain([unit_vector(3, 1)]).collect())
}
