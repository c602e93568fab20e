//! Parametrization of a conic from a point, with small coefficients.

use itertools::Itertools;
use malachite::base::num::arithmetic::traits::CoprimeWith;

use super::base::ConicBase;
use crate::budget::{Budget, Limit, ensure};
use crate::domain::bezout;
use crate::field::fraction::Fraction;
use crate::linear::form::Form;
use crate::linear::{Matrix, combine, scale, unit_vector, within};
use crate::poly::multi::{Monomial, MultiPoly};
use crate::ring::{Ring, content_within};
use crate::variety::Space;
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;

/// The map (u : v) ↦ u²·first + uv·middle + v²·last onto a conic.
pub(crate) struct Chart<R> {
    first: Vec<R>,
    middle: Vec<R>,
    last: Vec<R>,
}

impl<R: ConicBase> Chart<R> {
    /// A chart that takes (1 : 0) to `zero`, with determinant at most 4 times that of the form.
    ///
    /// The middle vector lies on the tangent. If y·P = 1, then P and G·P × y span the tangent's
    /// integral vectors up to the content of G·P, which is the scale that makes the last vector integral.
    pub(super) fn at(form: &Form<R>, zero: Vec<R>, budget: &Budget) -> Result<Self, Limit> {
        let first = within::primitive(zero, budget)?;
        let tangent = form.polar_within(&first, budget)?;
        let half = within::cross(&tangent, &bezout(&first, budget)?, budget)?;
        let middle = within::blend(
            &R::integer(2),
            &half,
            &R::nearest_multiple(&half, &first, budget)?.scaled(-2),
            &first,
            budget,
        )?;
        // The other zero orthogonal to the middle vector W, from a unit vector e with β = B(P, e) ≠ 0:
        // 4β²·Z = (Q(W)·Q(e) − B(W, e)²)·P + 2β·(B(W, e)·W − Q(W)·e).
        let e = (0..3).filter(|&i| !tangent[i].is_zero()).min_by(|&i, &j| tangent[i].cmp_size(&tangent[j]));
        let e = e.ok_or(Limit::Fault("a smooth conic has a tangent"))?;
        let (polar, twice) = (form.polar_within(&middle, budget)?, tangent[e].scaled(2));
        let value = within::dot(&polar, &middle, budget)?;
        let weights = [
            value.times_within(&form.gram[e][e], budget)? - polar[e].times_within(&polar[e], budget)?,
            twice.times_within(&polar[e], budget)?,
            -twice.times_within(&value, budget)?,
        ];
        let last = within::divide(
            &within::combine(&weights, &[first.clone(), middle.clone(), unit_vector(3, e)], budget)?,
            &twice.squared(),
            budget,
        )?;
        let mut chart = Self { first, middle, last };
        if chart.shrink(budget)? {
            chart.shift(budget)?;
            chart.shrink(budget)?;
        }
        Ok(chart)
    }

    /// A chart reduced as in Gauss's algorithm: shift u by a multiple of v, and swap while that helps.
    pub(crate) fn reduced(form: &Form<R>, zero: Vec<R>, budget: &Budget) -> Result<Self, Limit> {
        let mut chart = Self::at(form, zero, budget)?;
        while within::dot(&chart.last, &chart.last, budget)?
            .cmp_size(&within::dot(&chart.first, &chart.first, budget)?)
            .is_lt()
        {
            budget.check()?;
            std::mem::swap(&mut chart.first, &mut chart.last);
            chart.shift(budget)?;
            chart.shrink(budget)?;
        }
        Ok(chart)
    }

    /// Substitutes u − kv for u, to make the middle vector small.
    fn shift(&mut self, budget: &Budget) -> Result<(), Limit> {
        let k = -R::nearest_multiple(&self.middle, &scale(&self.first, &R::integer(2)), budget)?;
        let halfway = within::add_multiple(&self.middle, &k, &self.first, budget)?;
        self.last = within::add_multiple(&self.last, &k, &halfway, budget)?;
        self.middle = within::add_multiple(&halfway, &k, &self.first, budget)?;
        Ok(())
    }

    /// Rescales u, v and the whole map to integral vectors of small content. Tells whether they changed.
    fn shrink(&mut self, budget: &Budget) -> Result<bool, Limit> {
        let content = |v: &[R]| content_within(v, budget);
        let contents = [content(&self.first)?, content(&self.middle)?, content(&self.last)?];
        let common = content(&contents)?;
        let [first, middle, last] = contents.map(|c| c.over_within(&common, budget));
        let (first, middle, last) = (first?, middle?, last?);
        let v = square_divisor(middle.clone(), last, budget)?;
        let u = square_divisor(middle.over_within(&v, budget)?, first, budget)?;
        if [&common, &u, &v].iter().all(|scale| scale.is_one()) {
            return Ok(false);
        }
        self.first = within::divide(&self.first, &(u.squared() * &common), budget)?;
        self.middle = within::divide(&self.middle, &(u * &v * &common), budget)?;
        self.last = within::divide(&self.last, &(v.squared() * common), budget)?;
        Ok(true)
    }

    pub(crate) fn rows(self) -> Matrix<R> {
        vec![self.first, self.middle, self.last]
    }

    /// Checks the chart against the form and writes it out, with u/v as the parameter if affine.
    pub(super) fn into_parametrization(
        self,
        form: &Form<R>,
        space: &Space,
        budget: &Budget,
    ) -> Result<Parametrization<R>, Limit> {
        let mut rows = self.rows();
        // The signs of the whole map and of v are free.
        let sign = |v: &[R]| {
            R::integer(if v.iter().rfind(|x| !x.is_zero()).is_some_and(R::is_negative) { -1 } else { 1 })
        };
        let [whole, middle] = [sign(&rows[0]), sign(&rows[1])];
        for (row, sign) in rows.iter_mut().zip([&whole, &middle, &whole]).filter(|(_, sign)| !sign.is_one()) {
            *row = scale(row, sign);
        }
        // Q vanishes on the chart when its Gram matrix is a multiple of that of y² − xz. Then
        // B(middle, ·) = uv·Q(middle) and −2·B(first, ·) = v²·Q(middle), which gives the inverse.
        let (tangent, chord) = (form.polar_within(&rows[0], budget)?, form.polar_within(&rows[1], budget)?);
        let vanishing = [
            within::dot(&tangent, &rows[0], budget)?,
            within::dot(&tangent, &rows[1], budget)?,
            within::dot(&chord, &rows[2], budget)?,
            form.value_within(&rows[2], budget)?,
        ];
        let (below, value) = (scale(&tangent, &R::integer(-2)), within::dot(&chord, &rows[1], budget)?);
        ensure(
            vanishing.iter().all(R::is_zero)
                && !value.is_zero()
                && within::dot(&below, &rows[2], budget)? == value,
            "the parametrization lies on the conic and has an inverse",
        )?;

        let monomials: [&[usize]; 3] =
            if space.projective { [&[0, 0], &[0, 1], &[1, 1]] } else { [&[0, 0], &[0], &[]] };
        let quadratic = |i: usize| {
            MultiPoly::new(monomials.iter().zip(&rows).map(|(m, row)| (Monomial::of(m), row[i].clone())))
        };
        // Two coordinates have a common root only if the conic passes through the third vertex.
        let coordinate = |i: usize| {
            let (top, bottom) = (quadratic(i), quadratic(2));
            if form.gram[1 - i][1 - i].is_zero() {
                return Fraction::ratio_within(&top, &bottom, budget);
            }
            let common =
                MultiPoly::constant(content_within(top.coefficients().chain(bottom.coefficients()), budget)?);
            Ok(Fraction::coprime(top.over_within(&common, budget)?, bottom.over_within(&common, budget)?))
        };
        let inverse = within::primitive([chord, below].concat(), budget)?;
        let [u, v] =
            [&inverse[..3], &inverse[3..]].map(|linear| MultiPoly::linear(linear, space.variables.len()));
        let (map, inverse) = if space.projective {
            let whole = |f| Fraction::coprime(f, MultiPoly::one());
            ((0..3).map(quadratic).map(whole).collect(), vec![whole(u), whole(v)])
        } else {
            (vec![coordinate(0)?, coordinate(1)?], vec![Fraction::coprime(u, v)])
        };
        Ok(Parametrization {
            source: space.parameters(space.variables.len() - 1),
            map,
            inverse,
            centre: Point::of_vector_within(rows.swap_remove(0), space.projective, budget)?,
            target: space.clone(),
        })
    }
}

/// A large k, found without factoring, that divides `a` and whose square divides `b`.
fn square_divisor<R: ConicBase>(mut a: R, mut b: R, budget: &Budget) -> Result<R, Limit> {
    let mut total = R::one();
    loop {
        let shared = a.gcd_within(&b, budget)?;
        let mut k = shared.gcd_within(&b.over_within(&shared, budget)?, budget)?;
        if k.is_one() && !shared.is_one() {
            k = shared.evident_root(budget)?;
        }
        if k.is_one() {
            return Ok(total);
        }
        (a, b, total) = (a.over_within(&k, budget)?, b.over_within(&k.squared(), budget)?, total * k);
    }
}

/// The `count` smallest distinct points Σ uᵏ⁻ⁱvⁱ·rowᵢ on the curves, over small coprime integers u, v.
pub(super) fn small_points<R: ConicBase>(
    curves: &[Matrix<R>],
    projective: bool,
    count: usize,
    budget: &Budget,
) -> Result<Vec<Point<R>>, Limit> {
    let of_height = |h: i64| {
        let coprime = (1..h).filter(move |k| k.unsigned_abs().coprime_with(h.unsigned_abs()));
        coprime.flat_map(move |k| [(h, k), (-h, k), (k, h), (-k, h)])
    };
    let parameters = [(1, 0), (0, 1), (1, 1), (-1, 1)].into_iter().chain((2..).flat_map(of_height));
    let tries = if count == 1 { 8 } else { count.saturating_mul(8).max(1000) };
    let mut points = Vec::new();
    let keep_smallest = |points: &mut Vec<Point<R>>| {
        points.sort_by(Point::cmp_height);
        *points = std::mem::take(points).into_iter().unique().take(count).collect();
    };
    for (u, v) in parameters.take(tries) {
        budget.check()?;
        let (u, v) = (R::integer(u), R::integer(v));
        for rows in curves {
            let top = rows.len() as u64 - 1;
            let weights = (0..=top).map(|i| u.power(top - i) * v.power(i)).collect_vec();
            points.extend(Point::of_vector_within(combine(&weights, rows), projective, budget)?);
        }
        if points.len() > count.saturating_mul(2).max(1000) {
            keep_smallest(&mut points);
        }
    }
    keep_smallest(&mut points);
    Ok(points)
}
