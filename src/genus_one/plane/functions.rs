//! The Weierstrass functions of a plane curve of genus one at a branch P, as series over F_p.
//!
//! The integral closure gives the d functions whose poles are on a line. Those that vanish most at P give a model of
//! degree 3, and with it the invariant derivation. So P may be singular, or at infinity, and no other point matters.

use itertools::Itertools;

use super::laurent::Laurent;
use super::local_chart::LocalChart;
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::curve::branch::Series;
use crate::curve::closure::Closure;
use crate::curve::position::Position;
use crate::curve::sample::Site;
use crate::field::prime::Fp;
use crate::linear::kernel::first_relations;
use crate::poly::multi::MultiPoly;

/// The series of one sample, in the local parameter s of the branch.
pub(super) struct Functions {
    /// The plane's homogeneous coordinates.
    pub plane: [Laurent; 3],
    /// ξ = s⁻² + … and η = s⁻³ + …, which have no other pole.
    pub weierstrass: [Laurent; 2],
    /// The A and B in η² = ξ³ + Aξ + B.
    pub coefficients: [u32; 2],
}

impl Functions {
    /// With at least `wanted` terms in each. `None` if the curve or the branch degenerates at the site.
    pub(super) fn at<R: Base>(
        form: &MultiPoly<R>,
        chart: &LocalChart<R>,
        site: Site,
        wanted: usize,
        budget: &Budget,
    ) -> Result<Option<Self>, Limit> {
        let (position, field, d) = (Position::random(&mut site.dice()), site.field, form.degree());
        let Some(monic) = position.image(form, site) else { return Ok(None) };
        let closure = Closure::of(&monic, budget)?;
        if closure.components() != 1 || closure.genus() != 1 {
            return Ok(None);
        }
        // The last section vanishes to order about d, and at a singular point all do, to order less than d³ more.
        for terms in [0, 2 * d, d * d, d * d * d].map(|lost| wanted + d + 8 + lost) {
            let Some(plane) = chart.expand(site, terms) else { break };
            let sections = sections(&closure, position, &plane, Series { field, terms }, budget)?;
            let Some([v, w]) = sections.and_then(cubic_model) else { continue };
            let found = derivation(&v, &w, budget)?.and_then(|scale| weierstrass(&w, &scale));
            if let Some((weierstrass, coefficients)) = found.filter(|([_, eta], _)| eta.terms.len() >= wanted)
            {
                let plane = plane.map(|series| Laurent::new(field, 0, series));
                return Ok(Some(Self { plane, weierstrass, coefficients }));
            }
        }
        Ok(None)
    }
}

/// A basis of the functions with at most simple poles on a line, times their common denominator.
fn sections(
    closure: &Closure,
    position: Position,
    plane: &[Vec<u32>; 3],
    series: Series,
    budget: &Budget,
) -> Result<Option<Vec<Laurent>>, Limit> {
    let field = series.field;
    let [x, y, z] = position.inverse().map(|row| {
        let row = row.map(|k| k.rem_euclid(field.p().into()) as u32);
        combination(field, &row, plane, series.terms)
    });
    let Some(scale) = series.inverse(&z) else { return Ok(None) };
    let [x, y] = [x, y].map(|coordinate| series.mul(&coordinate, &scale));
    let powers = series.powers(&x, closure.numerators.iter().flatten().map(Vec::len).max().unwrap_or(0));
    let mut sections = Vec::new();
    for (rows, &degree) in closure.numerators.iter().zip(&closure.degrees).filter(|(_, degree)| **degree < 2)
    {
        budget.check()?;
        let horner = |high: Vec<u32>, row: &Vec<u32>| {
            let parts = [series.mul(&high, &y), combination(field, row, &powers, series.terms)];
            combination(field, &[1, 1], &parts, series.terms)
        };
        let numerator = rows.iter().rev().fold(Vec::new(), horner);
        sections.extend((degree == 0).then(|| series.mul(&numerator, &x)));
        sections.push(numerator);
    }
    Ok(Some(sections.into_iter().map(|section| Laurent::new(field, 0, section)).collect()))
}

fn combination(field: Fp, weights: &[u32], series: &[Vec<u32>], terms: usize) -> Vec<u32> {
    let term =
        |i: usize| weights.iter().zip(series).fold(0, |sum, (&k, f)| field.add(sum, field.mul(k, f[i])));
    (0..terms).map(term).collect()
}

/// Functions v and w with the poles 2P + Q and P + Q, where Q is the last zero of the section that vanishes most at P.
fn cubic_model(sections: Vec<Laurent>) -> Option<[Laurent; 2]> {
    let mut echelon = Vec::<Laurent>::new();
    for section in sections {
        let mut section = section.monic()?;
        while let Some(other) = echelon.iter().find(|other| other.valuation == section.valuation) {
            section = section.minus(1, other).monic()?;
        }
        echelon.push(section);
    }
    echelon.sort_by_key(|section| section.valuation);
    let [.., first, second, last] = &echelon[..] else { return None };
    Some([first.over(last)?, second.over(last)?])
}

/// The h = 1 + … for which h·d/ds is an invariant derivation. It is F_v/w′, for the equation F(v, w) = 0.
fn derivation(v: &Laurent, w: &Laurent, budget: &Budget) -> Result<Option<Laurent>, Limit> {
    let (one, square) = (w.constant(1), w.times(w));
    let monomials = [
        one.clone(),
        w.clone(),
        square.clone(),
        square.times(w),
        v.clone(),
        v.times(w),
        v.times(&square),
        v.times(v),
    ];
    // They have at most 4P + 3Q as poles, so a combination that vanishes to order 4 is 0.
    let columns = monomials.iter().map(|monomial| monomial.coefficients(-7..4)).collect::<Option<Vec<_>>>();
    let Some(columns) = columns else { return Ok(None) };
    let relation = first_relations(w.field, columns, 1, budget)?.pop();
    let Some([.., c, b, a, _]) = relation.and_then(|relation| relation.into_iter().collect_array::<8>())
    else {
        return Ok(None);
    };
    let partial = v.scale(2).plus(a, &square).plus(b, w).plus(c, &one);
    Ok(partial.over(&w.derivative()).and_then(|h| h.monic()))
}

/// \[ξ, η\] and \[A, B\], from a monic function w with the poles P + Q and the invariant derivation D = h·d/ds.
fn weierstrass(w: &Laurent, h: &Laurent) -> Option<([Laurent; 2], [u32; 2])> {
    let (field, one) = (w.field, w.constant(1));
    let (half, third) = (field.inverse(2)?, field.inverse(3)?);
    let derive = |f: &Laurent| f.derivative().times(h);
    let double_pole = if w.valuation == -2 {
        w.clone()
    } else {
        // Without its constant, w is ζ(z) − ζ(z − Q) − ζ(Q), and then w² − Dw = 2℘(z) + ℘(Q).
        let w = w.minus(field.mul(half, w.times(w).plus(1, &derive(w)).coefficient(-1)?), &one);
        w.times(&w).minus(1, &derive(&w)).scale(half)
    };
    let eta = derive(&double_pole).scale(field.neg(half));
    let excess = |xi: &Laurent| eta.times(&eta).minus(1, &xi.times(xi).times(xi));
    let xi = double_pole.plus(field.mul(third, excess(&double_pole).coefficient(-4)?), &one);
    let linear = excess(&xi);
    let a = linear.coefficient(-2)?;
    let b = linear.minus(a, &xi).coefficient(0)?;
    Some(([xi, eta], [a, b]))
}
