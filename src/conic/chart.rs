//! Parametrization of a conic from a point, with small coefficients.

use itertools::Itertools;
use malachite::base::num::arithmetic::traits::CoprimeWith;

use super::base::ConicBase;
use crate::budget::{Budget, Limit, ensure};
use crate::domain::{bezout, bits};
use crate::field::fraction::Fraction;
use crate::linear::form::Form;
use crate::linear::{Matrix, combine, scale, unit_vector, within};
use crate::poly::multi::{Coefficient, Monomial, MultiPoly};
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

    /// The shortest among the reduced chart and the projections from `zero` and from that chart's centre.
    ///
    /// The reduced chart starts at a small point, and pays for that with a large last vector. A projection
    /// spreads the same determinant evenly.
    pub(super) fn short(form: &Form<R>, zero: Vec<R>, budget: &Budget) -> Result<Self, Limit> {
        let mut chart = Self::reduced(form, zero.clone(), budget)?;
        if bits(&chart.first) < bits(&zero) {
            let centre = within::primitive(chart.first.clone(), budget)?;
            chart = chart.or_projection(form, &centre, budget)?;
        }
        chart.or_projection(form, &zero, budget)
    }

    /// This chart, unless the best projection from `zero` onto a coordinate line is smaller in some way.
    pub(super) fn or_projection(self, form: &Form<R>, zero: &[R], budget: &Budget) -> Result<Self, Limit> {
        let (own, g) = (Size::of(self.entries()), &form.gram);
        let mut best: Option<(Size, Self)> = None;
        for (i, j, k) in [(0, 1, 2), (0, 2, 1), (1, 2, 0)].into_iter().filter(|&(_, _, k)| !zero[k].is_zero())
        {
            // Coordinate k of the projection is Pₖ·Q(w), and one coefficient of that rules most of them out.
            let on_line = [&g[i][i], &g[j][j], &g[i][j]];
            let largest = on_line.into_iter().max_by(|x, y| x.cmp_size(y)).unwrap_or(&g[i][i]);
            let mut entry = largest.times_within(&zero[k], budget)?;
            let common = g[i][i].gcd_within(&g[j][j], budget)?;
            if !common.is_one() {
                entry = entry.over_within(&common.gcd_within(&g[i][j], budget)?, budget)?;
            }
            let least = Size::of([&entry]);
            if least.terms >= own.terms && least.longest > own.longest {
                continue;
            }
            let chart = Self::projection(form, zero, [i, j], budget)?;
            let size = Size::of(chart.entries());
            if best.as_ref().is_none_or(|(best, _)| size < *best) {
                best = Some((size, chart));
            }
        }
        Ok(best.filter(|(size, _)| size.is_less_in_some_way(&own)).map_or(self, |(_, chart)| chart))
    }

    /// Substitutes u − kv for u, to make the middle vector small.
    fn shift(&mut self, budget: &Budget) -> Result<(), Limit> {
        let k = -R::nearest_multiple(&self.middle, &scale(&self.first, &R::integer(2)), budget)?;
        let halfway = within::add_multiple(&self.middle, &k, &self.first, budget)?;
        self.last = within::add_multiple(&self.last, &k, &halfway, budget)?;
        self.middle = within::add_multiple(&halfway, &k, &self.first, budget)?;
        Ok(())
    }
}

impl<R: Coefficient> Chart<R> {
    /// The line from the zero P to w = u·eᵢ + v·eⱼ meets the conic again in Q(w)·P − 2B(P, w)·w.
    pub(crate) fn projection(
        form: &Form<R>,
        zero: &[R],
        [i, j]: [usize; 2],
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let g = &form.gram;
        let along = |factor: &R| within::scale(zero, factor, budget);
        let mut rows = [along(&g[i][i])?, along(&g[i][j].scaled(2))?, along(&g[j][j])?];
        for (row, axis) in [(0, i), (1, j)] {
            let tangent = within::dot(&g[axis], zero, budget)?.scaled(2);
            rows[row][i] = rows[row][i].minus(&tangent);
            rows[row + 1][j] = rows[row + 1][j].minus(&tangent);
        }
        // If xᵢ ↦ −xᵢ is a symmetry, it takes the image of (1 : 0) back to P.
        if (0..3).all(|k| k == i || g[i][k].is_zero()) {
            rows.iter_mut().for_each(|row| row[i] = -row[i].clone());
        }
        let [first, middle, last] = rows;
        let mut chart = Self { first, middle, last };
        chart.shrink(budget)?;
        Ok(chart)
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = &R> {
        self.first.iter().chain(&self.middle).chain(&self.last)
    }

    /// The image of (s : 1).
    pub(crate) fn image(&self, s: &R, budget: &Budget) -> Result<Vec<R>, Limit> {
        within::add_multiple(
            &self.last,
            s,
            &within::add_multiple(&self.middle, s, &self.first, budget)?,
            budget,
        )
    }

    /// The determinant of the three vectors. Where it is not 0 the chart is an isomorphism onto a smooth conic.
    pub(crate) fn determinant(&self, budget: &Budget) -> Result<R, Limit> {
        within::dot(&self.first, &within::cross(&self.middle, &self.last, budget)?, budget)
    }

    /// Rescales u, v and the whole map to integral vectors of small content. Tells whether they changed.
    fn shrink(&mut self, budget: &Budget) -> Result<bool, Limit> {
        let content = |v: &[R]| content_within(v, budget);
        let contents = [content(&self.first)?, content(&self.middle)?, content(&self.last)?];
        let common = content(&contents)?;
        let [first, middle, last] =
            contents.map(|c| if common.is_one() { Ok(c) } else { c.over_within(&common, budget) });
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
    pub(crate) fn into_parametrization(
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
            if common.is_one() {
                return Ok(Fraction::coprime(top, bottom));
            }
            Ok(Fraction::coprime(top.over_within(&common, budget)?, bottom.over_within(&common, budget)?))
        };
        // Likewise −2·B(last, ·) = u²·Q(middle). If the centre is at infinity, then z = v·(αu + βv), and
        // u/v = u·(αu + βv)/z is a polynomial on the affine conic.
        let quotient = if !space.projective && rows[0][2].is_zero() {
            let (alpha, beta) = (&rows[1][2], &rows[2][2]);
            let above = within::blend(
                &alpha.scaled(-2),
                &form.polar_within(&rows[2], budget)?,
                beta,
                &chord,
                budget,
            )?;
            [above, vec![R::zero(), R::zero(), value]]
        } else {
            [chord, below]
        };
        let inverse = within::primitive(quotient.concat(), budget)?;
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

/// How much there is to write down, with the degree in t counting first.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Size {
    /// One more than the highest degree in t.
    terms: usize,
    /// The bits of the longest entry.
    longest: u64,
    /// The bits of all entries.
    length: u64,
}

impl Size {
    fn is_less_in_some_way(&self, other: &Self) -> bool {
        self.terms < other.terms || self.longest < other.longest || self.length < other.length
    }

    fn of<'a, R: ConicBase>(entries: impl IntoIterator<Item = &'a R>) -> Self {
        entries.into_iter().fold(Self::default(), |size, x| {
            let (terms, length) = (x.coefficients().0.len(), bits([x]));
            Self {
                terms: size.terms.max(terms),
                length: size.length + length,
                longest: size.longest.max(length),
            }
        })
    }
}

/// A large k, found without factoring, that divides `a` and whose square divides `b`.
pub(crate) fn square_divisor<R: Coefficient>(mut a: R, mut b: R, budget: &Budget) -> Result<R, Limit> {
    let mut total = R::one();
    while !a.is_one() && !b.is_one() {
        budget.check()?;
        let shared = a.gcd_within(&b, budget)?;
        if shared.is_one() {
            break;
        }
        let mut k = shared.gcd_within(&b.over_within(&shared, budget)?, budget)?;
        // Most often only the middle vector's factor 2 is shared.
        if k.is_one() && shared != R::integer(2) {
            k = shared.evident_square_root(budget)?;
        }
        if k.is_one() {
            break;
        }
        (a, b, total) = (a.over_within(&k, budget)?, b.over_within(&k.squared(), budget)?, total * k);
    }
    Ok(total)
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
