//! The 4-coverings above one cover of the third descent, after Fisher (*Higher descents on an elliptic
//! curve with a rational 2-torsion point*).
//!
//! Over the field K in which Q splits, the two quadrics of the cover are one conic q(r, s) = kα·z². Its
//! points are κ times the values of a parametrization, and r and s must be rational: two quadrics in the
//! four rational coordinates of the parameters. Only the norm n of κ matters. That is the norm of a
//! tangent, so at each place it is fixed up to the isogenous curve's local image.

use itertools::{Itertools, iproduct};
use malachite::Integer;

use super::classes::{Class, LocalClass};
use super::groups::{IsogenyDescent, Twists};
use super::selmer::Side;
use super::selmer::soluble;
use super::third::{Third, binary_form};
use crate::budget::{Budget, Limit};
use crate::conic;
use crate::domain::{Domain, bits};
use crate::genus_one::local::positive_values;
use crate::genus_one::pair::{coefficients, local};
use crate::integer::symbol::Place;
use crate::linear::form::Form;
use crate::linear::lll::{self, Wide};
use crate::linear::{Matrix, blend, cross, dot, identity, scale, triple_product};
use crate::poly::Poly;
use crate::quadric::quadratic_field::ConicOverQuadraticField;
use crate::ring::{Ring, content};

/// A 4-covering: two quadrics, and r and s as quadratic forms on them.
pub(super) struct FourCovering {
    pub n: Integer,
    pub pair: [Form<Integer>; 2],
    pub line: [Form<Integer>; 2],
}

/// The conic of one k with a point. Numbers of K are polynomials in t = √δ.
pub(super) struct Fourth<'a> {
    third: &'a Third,
    k: Class,
    conic: ConicOverQuadraticField,
    point: Vec<Poly>,
    /// With the point's multiples, these span the integral vectors.
    parameters: Matrix<Poly>,
    /// The tangent at the point, as a linear form in r, s, l and m.
    tangent: Vec<Poly>,
    /// It knows the primes that the conic brings in.
    pub budget: Budget,
}

impl<'a> Fourth<'a> {
    /// The cover of `k` must have points at every place.
    pub(super) fn new(
        third: &'a Third,
        k: Class,
        descent: &IsogenyDescent,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let delta = descent.support.number(descent.support.class(&third.discriminant()));
        let root = third.discriminant().over(&delta).sqrt().ok_or(Limit::Unverified)?;
        // A linear factor of Q, on a pair of binary forms.
        let factor = |forms: &[Vec<Integer>]| {
            let rational = blend(&third.outer[2].scaled(2), &forms[0], &third.outer[1], &forms[1]);
            rational
                .into_iter()
                .zip(scale(&forms[1], &root))
                .map(|(a, b)| Poly::from_coefficients([a, b]))
                .collect_vec()
        };
        let (q, square) = (factor(&third.q), factor(&third.chart));
        let (alpha, beta) = (&square[2], &square[1]);
        let last = alpha.times(&Poly::integer(descent.support.number(k))).scaled(-2);
        let conic =
            ConicOverQuadraticField { form: binary_form(&q).beside(&Form::diagonal(&[last])), d: delta };
        let mut budget = budget.clone();
        for n in [&third.outer[2], &third.chart[2][2]] {
            let primes = n.factor(&budget)?.primes;
            budget = budget.with_factors(primes.into_iter().map(|(p, _)| p));
        }
        let mut point = in_field(&soluble(conic.zero(&budget))?.ok_or(Limit::Unverified)?);
        // The first pass makes the point's ideal small, and so its conjugates alike in size for the second.
        let mut parameters = Vec::new();
        for _ in 0..2 {
            (point, parameters) = complement(&conic, &point, &budget)?;
        }
        // z = l + βm/2α.
        let (polar, [a, b]) = (conic.form.polar(&point), conic.reduce(alpha));
        let conjugate = Poly::from_coefficients([a, -b]);
        let mut tangent = scale(&polar, &alpha.times(&conjugate).scaled(2));
        tangent.push(conjugate * beta * &polar[2]);
        Ok(Self { third, k, conic, point, parameters, tangent, budget })
    }

    /// The 4-coverings with points at every place, one from each set of isomorphic ones.
    pub(super) fn coverings(
        &self,
        descent: &IsogenyDescent,
        curve: usize,
    ) -> Result<Vec<FourCovering>, Limit> {
        let (support, budget) = (&descent.support, &self.budget);
        let (cover, delta) = (self.third.cover(&support.number(self.k)), &self.conic.d);
        let parts = self.tangent.iter().map(|c| self.conic.reduce(c)).collect_vec();
        let norm = Form {
            gram: parts
                .iter()
                .map(|[a, b]| parts.iter().map(|[c, d]| a * c - b * d * delta).collect())
                .collect(),
        };
        // At a good prime the norm is a square times the content it has modulo the two quadrics.
        let rows = [&cover[0], &cover[1], &norm].map(coefficients);
        let minors = (0..10).array_combinations().map(|columns: [usize; 3]| {
            triple_product(&rows.each_ref().map(|row| columns.map(|i| row[i].clone()).to_vec()))
        });
        let outside = content(&minors.collect_vec()).squarefree_part(budget)?.0;
        let mut classes: Vec<LocalClass> = Vec::new();
        for place in &support.places {
            let values = match &place.place {
                // The tangent vanishes at four points, and a value near there has lost its digits.
                Place::Prime(p) => {
                    let points: Matrix<_> = local::points(&cover, p, 3, budget)?.try_collect()?;
                    points
                        .iter()
                        .map(|x| norm.value(x))
                        .filter(|value| !value.is_zero())
                        .min_by_key(|value| value.remove(p).0)
                }
                // The signs of z at two real places are free, so the part in r and s decides.
                Place::Real if delta.is_negative() => Some(Integer::one()),
                Place::Real => {
                    let mut pairs = positive_values(&self.third.g, budget)?.into_iter();
                    let pair = pairs
                        .find(|pair| self.third.local_class(pair, place, budget) == Ok(place.of(self.k)));
                    pair.map(|pair| norm.select(&[0, 1]).value(&pair))
                }
            };
            classes.push(place.class(&(values.ok_or(Limit::Unverified)? * &outside)));
        }
        let Some(base) = descent.selmer[curve][0].global(Side::Isogenous, classes, support) else {
            return Ok(Vec::new());
        };
        let norms = descent.twists(curve, Twists::UpToTorsion).map(|twist| support.number(base ^ twist));
        norms.map(|n| self.covering((&n * &outside).over(&n.gcd(&outside).squared()))).collect()
    }

    fn covering(&self, n: Integer) -> Result<FourCovering, Limit> {
        let norms = Form::diagonal(&[Integer::one(), -&self.conic.d, -&n]);
        let zero = soluble(conic::zero(&norms, &self.budget))?.ok_or(Limit::Unverified)?;
        let kappa = Poly::from_coefficients(zero.into_iter().take(2));
        // The second point on the line from P towards w is Φ(w)·P − 2·B(P, w)·w.
        let (w, polar) = (&self.parameters, self.conic.form.polar(&self.point));
        let (values, slopes) = (self.conic.form.restrict(w), w.iter().map(|w| dot(&polar, w)).collect_vec());
        let coordinates = [0, 1].map(|c| {
            let entry = |i: usize, j: usize| {
                values.gram[i][j].times(&self.point[c])
                    - slopes[i].times(&w[j][c])
                    - slopes[j].times(&w[i][c])
            };
            Form {
                gram: (0..4)
                    .map(|i| (0..4).map(|j| self.conic.reduce(&(entry(i, j) * &kappa))).collect())
                    .collect(),
            }
        });
        let part = |part: usize| {
            coordinates.each_ref().map(|form: &Form<[Integer; 2]>| Form {
                gram: form.gram.iter().map(|row| row.iter().map(|x| x[part].clone()).collect()).collect(),
            })
        };
        Ok(FourCovering { n, pair: part(1), line: part(0) })
    }
}

/// x + √δ·y, from the six coordinates of x and y.
fn in_field(v: &[Integer]) -> Vec<Poly> {
    (0..3).map(|i| Poly::from_coefficients([v[i].clone(), v[3 + i].clone()])).collect()
}

/// The shortest integral multiple of `point` over K, and a reduced basis of all integral vectors modulo
/// its multiples. On that basis the parametrization is integral and primitive at almost every prime, so
/// the point's coordinates need not be factored.
fn complement(
    conic: &ConicOverQuadraticField,
    point: &[Poly],
    budget: &Budget,
) -> Result<(Vec<Poly>, Matrix<Poly>), Limit> {
    let row = |own: Vec<Integer>| {
        let product = cross(&in_field(&own), point).iter().map(|x| conic.reduce(x)).collect_vec();
        iproduct!(0..2, 0..3).map(|(part, i)| product[i][part].clone()).chain(own).collect_vec()
    };
    let mut rows = identity(6).into_iter().map(row).collect_vec();
    // The cross product with the point outweighs any multiple of the point.
    let (root, heavy) = (
        Integer::from(malachite::base::num::arithmetic::traits::CeilingSqrt::ceiling_sqrt(
            conic.d.unsigned_abs_ref(),
        )),
        bits(rows.iter().flatten()),
    );
    let weights = iproduct!([heavy, 0], [Integer::one(), root], 0..3)
        .map(|(shift, weight, _)| Wide::of(&(weight << shift)));
    lll::reduce(&mut rows, &weights.collect_vec(), budget)?;
    let mut vectors = rows.iter().map(|row| in_field(&row[6..])).collect_vec();
    let parameters = vectors.split_off(2);
    Ok((vectors.swap_remove(0), parameters))
}
