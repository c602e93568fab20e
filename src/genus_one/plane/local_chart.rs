//! A rational branch of a plane curve, found by blowing up its centre until that is smooth.

use itertools::Itertools;

use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::curve::branch::Series;
use crate::curve::sample::Site;
use crate::genus_one::substitution::{compose, compose_all, primitive_part};
use crate::poly::monomial::Monomial;
use crate::poly::multi::MultiPoly;
use crate::poly::zeros::roots;
use crate::ring::Ring;

/// A curve g(u, v) = 0 through the origin, with a birational map onto the plane curve.
pub(crate) struct LocalChart<R> {
    equation: MultiPoly<R>,
    /// The plane's homogeneous coordinates in u and v.
    coordinates: Vec<MultiPoly<R>>,
}

impl<R: Base> LocalChart<R> {
    /// The first rational branch through a point of an irreducible curve, if there is any. The origin is then a
    /// smooth point, with u as a local parameter.
    pub(crate) fn at(form: &MultiPoly<R>, point: &[R], budget: &Budget) -> Result<Option<Self>, Limit> {
        let fixed = point.iter().rposition(|x| !x.is_zero()).ok_or(Limit::Fault("a point is not zero"))?;
        let mut coordinates = point.iter().cloned().map(MultiPoly::constant).collect_vec();
        for (variable, i) in (0..3).filter(|&i| i != fixed).enumerate() {
            coordinates[i] = coordinates[i].plus(&MultiPoly::variable(variable).scale(&point[fixed]));
        }
        Self { equation: compose(form, &coordinates, budget)?, coordinates }.resolve(budget)
    }

    fn resolve(self, budget: &Budget) -> Result<Option<Self>, Limit> {
        let multiplicity = self.equation.terms().last().map_or(0, |(monomial, _)| monomial.degree());
        // The roots of the tangent cone are the slopes v/u of the branches.
        let cone =
            (0..=multiplicity).map(|j| self.equation.coefficient(&[multiplicity - j, j])).collect_vec();
        let has_vertical = cone[multiplicity].is_zero();
        if multiplicity == 1 {
            return Ok(Some(if has_vertical { self.swapped() } else { self }));
        }
        for slope in roots(&cone, budget)? {
            let blown_up = self.blow_up([slope.numerator(), slope.denominator()], multiplicity, budget)?;
            if let Some(chart) = blown_up.resolve(budget)? {
                return Ok(Some(chart));
            }
        }
        if !has_vertical {
            return Ok(None);
        }
        self.swapped().blow_up([&R::zero(), &R::one()], multiplicity, budget)?.resolve(budget)
    }

    fn swapped(&self) -> Self {
        let swap = |f: &MultiPoly<R>| f.rename(|v| v ^ 1);
        Self { equation: swap(&self.equation), coordinates: self.coordinates.iter().map(swap).collect() }
    }

    /// The strict transform under (u, v) ↦ (bu, (a + v)·u), whose origin is the direction of slope a/b.
    fn blow_up(&self, [a, b]: [&R; 2], multiplicity: usize, budget: &Budget) -> Result<Self, Limit> {
        let [u, v] = MultiPoly::<R>::variables();
        let values = [u.scale(b), (v + MultiPoly::constant(a.clone())) * u];
        let exceptional = MultiPoly::new([(Monomial::new([multiplicity]), R::one())]);
        let strict = compose(&self.equation, &values, budget)?.over_within(&exceptional, budget)?;
        let coordinates = compose_all(&self.coordinates, &values, budget)?;
        Ok(Self { equation: primitive_part(&strict, budget)?, coordinates })
    }

    /// The homogeneous coordinates along the branch, as power series in u. `None` if the site makes the origin singular.
    pub(super) fn expand(&self, site: Site, terms: usize) -> Option<[Vec<u32>; 3]> {
        let field = site.field;
        let value = |f: &MultiPoly<R>, v: &[u32], series: Series| {
            f.collect(1).iter().rev().fold(Vec::new(), |high, row| {
                let mut sum = series.mul(&high, v);
                for (monomial, c) in
                    row.terms().iter().filter(|(monomial, _)| monomial.degree() < series.terms)
                {
                    sum[monomial.degree()] = field.add(sum[monomial.degree()], site.of(c));
                }
                sum
            })
        };
        // Newton's iteration for v.
        let (slope, mut v) = (self.equation.derivative(1), vec![0]);
        while v.len() < terms {
            let series = Series { field, terms: terms.min(2 * v.len()) };
            let step =
                series.mul(&value(&self.equation, &v, series), &series.inverse(&value(&slope, &v, series))?);
            v = step.iter().enumerate().map(|(i, &c)| field.sub(v.get(i).copied().unwrap_or(0), c)).collect();
        }
        Some([0, 1, 2].map(|i| value(&self.coordinates[i], &v, Series { field, terms })))
    }
}
