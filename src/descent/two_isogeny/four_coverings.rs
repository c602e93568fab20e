//! The 4-coverings above one double cover of the third descent, after Fisher (*Higher descents on an
//! elliptic curve with a rational 2-torsion point*).
//!
//! Over the field K = Q(√δ) in which Q splits, the two quadrics of the cover are one conic
//! q(r, s) = kα·z². Its points are κ times the values of a parametrization, and r and s must be rational:
//! two quadrics in the four rational coordinates of the parameters. Only the norm n of κ matters. That is
//! the norm of a tangent, so at each place it is fixed up to the isogenous curve's local image.

use std::array::from_fn;

use itertools::{Itertools, iproduct};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::CeilingSqrt;

use super::classes::{Class, RationalCompletion, Support};
use super::double_covers::DoubleCovers;
use super::groups::{IsogenyDescent, Twists};
use super::quadratic_integer::{QuadraticInteger, QuadraticVector};
use super::selmer::known_zero;
use crate::budget::{Budget, Limit};
use crate::conic;
use crate::descent::covering::binary_quadratic::BinaryQuadratic;
use crate::domain::{Domain, bits};
use crate::genus_one::local::positive_values;
use crate::genus_one::pair::{coefficients, local};
use crate::integer::symbol::Place;
use crate::linear::form::Form;
use crate::linear::lll::{self, Wide};
use crate::linear::{Matrix, identity, triple_product};
use crate::quadric::quadratic_field::ConicOverQuadraticField;
use crate::ring::{Ring, content};

/// A 4-covering: two quadrics, and r and s as quadratic forms on them.
pub(super) struct FourCovering {
    pub n: Integer,
    pub pair: [Form<Integer>; 2],
    pub line: [Form<Integer>; 2],
}

/// The 4-coverings above the double cover of one k, for all n at once.
pub(super) struct FourCoverings<'a> {
    covers: &'a DoubleCovers,
    k: Class,
    delta: Integer,
    /// r and s along the conic.
    chart: [ChartCoordinate; 2],
    /// The norm of the conic's tangent at a point, as a quadratic form in r, s, l and m.
    tangent_norm: Form<Integer>,
    /// It knows the primes that the conic brings in.
    pub budget: Budget,
}

impl<'a> FourCoverings<'a> {
    /// The cover of `k` must have points at every place. Q must not split, and it does not on an open
    /// covering: its discriminant is the covering's d, or that moved by the point of order 2.
    pub(super) fn new(
        covers: &'a DoubleCovers,
        k: Class,
        support: &Support,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let conic = CoverConic::new(covers, &support.number(k), support)?;
        // Away from the bad primes, the norm of α is the first coefficient of Q times the square of y's.
        let mut budget = budget.clone();
        for n in [&covers.outer.a, &covers.y.a] {
            let primes = n.factor(&budget)?.primes;
            budget = budget.with_factors(primes.into_iter().map(|(p, _)| p));
        }
        // The first pass makes the point's ideal small, and so its conjugates alike in size for the second.
        let (point, _) = reduce_beside(&conic.point(&budget)?, &conic.delta, &budget)?;
        let (point, directions) = reduce_beside(&point, &conic.delta, &budget)?;
        let (chart, tangent_norm) = (conic.chart(&point, &directions), conic.tangent_norm(&point));
        Ok(Self { covers, k, delta: conic.delta, chart, tangent_norm, budget })
    }

    /// The 4-coverings with points at every place, one from each set of isomorphic ones. Their n are a
    /// coset of the isogenous curve's Selmer group, or there is none.
    pub(super) fn locally_soluble(
        &self,
        descent: &IsogenyDescent,
        curve: usize,
    ) -> Result<Vec<FourCovering>, Limit> {
        let support = &descent.support;
        let cover = self.covers.cover(&support.number(self.k));
        let forced = self.forced_factor(&cover)?;
        let class_at = |completion: &RationalCompletion| -> Result<_, Limit> {
            let norm = self.local_norm(&cover, completion)?;
            let norm = norm.ok_or(Limit::Fault("a double cover that was kept has points at every place"))?;
            Ok(completion.class(&(norm * &forced)))
        };
        let classes = support.completions.iter().map(class_at).try_collect()?;
        let Some(base) = descent.selmer_of(curve).isogenous.global_class(classes, support) else {
            return Ok(Vec::new());
        };
        let cofactors = descent.twists(curve, Twists::UpToTorsion).map(|twist| support.number(base ^ twist));
        cofactors.map(|n| self.covering((&n * &forced).over(&n.gcd(&forced).squared()))).collect()
    }

    /// A squarefree number that has the good primes of every n. At such a prime the tangent's norm is a
    /// square times its content modulo the two quadrics, which is the gcd of the 3 × 3 minors of the three.
    fn forced_factor(&self, [first, second]: &[Form<Integer>; 2]) -> Result<Integer, Limit> {
        let rows = [first, second, &self.tangent_norm].map(coefficients);
        let minors = (0..rows[0].len()).array_combinations().map(|columns: [usize; 3]| {
            triple_product(&rows.each_ref().map(|row| columns.map(|i| row[i].clone()).to_vec()))
        });
        Ok(content(&minors.collect_vec()).squarefree_part(&self.budget)?.0)
    }

    /// A number in the class of the tangent's norm at some local point of the cover.
    fn local_norm(
        &self,
        cover: &[Form<Integer>; 2],
        completion: &RationalCompletion,
    ) -> Result<Option<Integer>, Limit> {
        Ok(match &completion.place {
            // The tangent vanishes at four points, and a value near there has lost its digits.
            Place::Prime(p) => {
                let points: Matrix<_> = local::points(cover, p, 3, &self.budget)?.try_collect()?;
                let values = points.iter().map(|x| self.tangent_norm.value(x));
                values.filter(|value| !value.is_zero()).min_by_key(|value| value.remove(p).0)
            }
            Place::Real if self.delta.is_negative() => Some(Integer::one()),
            // The signs of z at two real places are free, so the part in r and s decides.
            Place::Real => {
                let lifts_to_cover = |pair: &[Integer; 2]| {
                    self.covers.local_class(pair, completion, &self.budget) == Ok(completion.localize(self.k))
                };
                let pair = positive_values(&self.covers.g, &self.budget)?.into_iter().find(lifts_to_cover);
                pair.map(|pair| self.tangent_norm.select(&[0, 1]).value(&pair))
            }
        })
    }

    /// The curve on which κ times the chart's r and s are rational, for a κ of norm n up to a square.
    fn covering(&self, n: Integer) -> Result<FourCovering, Limit> {
        let norm_equation = Form::diagonal(&[Integer::one(), -&self.delta, -&n]);
        let zero =
            known_zero(conic::zero(&norm_equation, &self.budget), "a local norm everywhere is a norm")?;
        let kappa = QuadraticInteger::new(zero[0].clone(), zero[1].clone(), &self.delta);
        let [[r, first], [s, second]] =
            self.chart.each_ref().map(|coordinate| coordinate.parts_times(&kappa));
        Ok(FourCovering { n, pair: [first, second], line: [r, s] })
    }
}

/// A coordinate along a conic over K: the Gram matrix of a quadratic form in four rational parameters.
struct ChartCoordinate([[QuadraticInteger; 4]; 4]);

impl ChartCoordinate {
    /// The rational part and the √δ-part of κ times the form.
    fn parts_times(&self, kappa: &QuadraticInteger) -> [Form<Integer>; 2] {
        let rows = self.0.iter().map(|row| -> (Vec<_>, Vec<_>) {
            row.iter().map(|entry| entry * kappa).map(|x| (x.rational, x.radical)).unzip()
        });
        let (rational, radical) = rows.unzip();
        [Form { gram: rational }, Form { gram: radical }]
    }
}

/// A double cover as the conic q(r, s) = kα·z² over K.
///
/// A linear factor Λ of Q takes its equations to Λ(q₁, q₂) = k·Λ(Q₁, Q₂), and the left side is q. The line
/// Λ = 0 touches y² = Q, so Λ(Q₁, Q₂) = αl² + βlm + … is α times the square of z = l + βm/2α.
struct CoverConic {
    delta: Integer,
    q: BinaryQuadratic<QuadraticInteger>,
    /// −kα, the coefficient of z² in the equation.
    last: QuadraticInteger,
    alpha: QuadraticInteger,
    beta: QuadraticInteger,
}

impl CoverConic {
    fn new(covers: &DoubleCovers, k: &Integer, support: &Support) -> Result<Self, Limit> {
        let (outer, discriminant) = (&covers.outer, covers.outer.discriminant());
        let delta = support.number(support.class(&discriminant));
        let root = discriminant.over(&delta).sqrt();
        let root = root.ok_or(Limit::Fault("the discriminant of Q is a square away from the bad primes"))?;
        // For Q = au² + buv + cv², Λ = 2au + (b + √(b² − 4ac))·v has the norm 4a·Q.
        let factor = |u: &Integer, v: &Integer| {
            QuadraticInteger::new(outer.a.scaled(2) * u + &outer.b * v, &root * v, &delta)
        };
        let factor_of = |[u, v]: &[BinaryQuadratic; 2]| BinaryQuadratic {
            a: factor(&u.a, &v.a),
            b: factor(&u.b, &v.b),
            c: factor(&u.c, &v.c),
        };
        let (q, BinaryQuadratic { a: alpha, b: beta, .. }) =
            (factor_of(&covers.inner), factor_of(&covers.chart));
        Ok(Self { delta, q, last: alpha.scale(&-k), alpha, beta })
    }

    /// There is one by Hasse's principle, if the cover has points at every place.
    fn point(&self, budget: &Budget) -> Result<QuadraticVector, Limit> {
        let terms = [&self.q.a, &self.q.b, &self.q.c, &self.last];
        let [rational, radical] = [terms.map(|x| &x.rational), terms.map(|x| &x.radical)]
            .map(|[a, b, c, last]| [a.clone(), b.clone(), c.clone(), 0.into(), 0.into(), last.clone()]);
        let conic = ConicOverQuadraticField::new(self.delta.clone(), rational, radical)
            .map_err(|_| Limit::Fault("Q does not split on an open covering"))?;
        let zero = known_zero(conic.zero(budget), "the conic of a locally soluble double cover has a point")?;
        Ok(QuadraticVector::from_coordinates(&zero, &self.delta))
    }

    /// The gradient of the equation, which is B(P, ·) for its bilinear form B.
    fn polar(&self, QuadraticVector([r, s, z]): &QuadraticVector) -> QuadraticVector {
        let (BinaryQuadratic { a, b, c }, two) = (&self.q, Integer::from(2));
        QuadraticVector([
            (a * r).scale(&two) + b * s,
            b * r + (c * s).scale(&two),
            (&self.last * z).scale(&two),
        ])
    }

    /// r and s at B(w, w)·P − 2B(P, w)·w, the second point on the line from P towards w, where w is a
    /// rational combination of the `directions`.
    fn chart(&self, point: &QuadraticVector, directions: &[QuadraticVector; 4]) -> [ChartCoordinate; 2] {
        let polars = directions.each_ref().map(|w| self.polar(w));
        let products = polars.each_ref().map(|polar| directions.each_ref().map(|w| polar.dot(w)));
        let slopes = polars.each_ref().map(|polar| polar.dot(point));
        [0, 1].map(|coordinate| {
            let (p, w) = (&point.0[coordinate], directions.each_ref().map(|w| &w.0[coordinate]));
            ChartCoordinate(from_fn(|i| {
                from_fn(|j| &products[i][j] * p - &slopes[i] * w[j] - &slopes[j] * w[i])
            }))
        })
    }

    /// The norm of the tangent at a point, in r, s, l and m. The factor 2αᾱ clears the denominator of z.
    fn tangent_norm(&self, point: &QuadraticVector) -> Form<Integer> {
        let (QuadraticVector([r, s, z]), factor) = (self.polar(point), self.alpha.norm().scaled(2));
        let m = &(&self.alpha.conjugate() * &self.beta) * &z;
        let tangent = [r.scale(&factor), s.scale(&factor), z.scale(&factor), m];
        Form { gram: tangent.iter().map(|x| tangent.iter().map(|y| x.norm_product(y)).collect()).collect() }
    }
}

/// The shortest integral multiple of `point` over K, and a reduced Z-basis of all integral vectors modulo
/// its multiples. On that basis the parametrization is integral and primitive at almost every prime, so
/// the point's coordinates need not be factored.
fn reduce_beside(
    point: &QuadraticVector,
    delta: &Integer,
    budget: &Budget,
) -> Result<(QuadraticVector, [QuadraticVector; 4]), Limit> {
    // A row is w × P and then w, as w runs through a basis of Z[√δ]³.
    let row = |w: Vec<Integer>| {
        [QuadraticVector::from_coordinates(&w, delta).cross(point).coordinates(), w].concat()
    };
    let mut rows = identity(6).into_iter().map(row).collect_vec();
    // The cross product outweighs any multiple of the point, so the first two reduced rows are multiples.
    let (root, heavy) = (Integer::from(delta.unsigned_abs_ref().ceiling_sqrt()), bits(rows.iter().flatten()));
    let weights = iproduct!([heavy, 0], [Integer::one(), root], 0..3)
        .map(|(shift, weight, _)| Wide::of(&(weight << shift)));
    lll::reduce(&mut rows, &weights.collect_vec(), budget)?;
    let [shortest, _, directions @ ..]: [_; 6] =
        from_fn(|i| QuadraticVector::from_coordinates(&rows[i][6..], delta));
    Ok((shortest, directions))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(rational: i64, radical: i64) -> QuadraticInteger {
        QuadraticInteger::new(rational.into(), radical.into(), &Integer::from(7))
    }

    /// r² + √7·rs + 2s² = (3 + √7)·z², with its point (1 : 1 : 1).
    fn pointed_conic() -> (CoverConic, QuadraticVector) {
        let q = BinaryQuadratic { a: number(1, 0), b: number(0, 1), c: number(2, 0) };
        let conic =
            CoverConic { delta: 7.into(), q, last: number(-3, -1), alpha: number(3, 1), beta: number(1, 2) };
        (conic, QuadraticVector(from_fn(|_| number(1, 0))))
    }

    #[test]
    fn a_large_multiple_of_a_point_is_reduced() {
        let (conic, point) = pointed_conic();
        let multiple = QuadraticVector(point.0.each_ref().map(|x| x * &number(12345, 678)));
        let (shortest, directions) = reduce_beside(&multiple, &conic.delta, &Budget::unlimited()).unwrap();
        assert_eq!(shortest.coordinates().iter().map(Ring::magnitude).collect_vec(), [1, 1, 1, 0, 0, 0]);
        assert!(directions.iter().all(|w| w.cross(&point).coordinates() != [0; 6]));
    }

    #[test]
    fn the_chart_lies_on_the_conic() {
        let (conic, point) = pointed_conic();
        let (_, directions) = reduce_beside(&point, &conic.delta, &Budget::unlimited()).unwrap();
        let (parameters, kappa) = ([2, -1, 3, 5].map(Integer::from), number(1, 1));
        let [r, s] = conic.chart(&point, &directions).map(|coordinate| {
            let [rational, radical] = coordinate.parts_times(&kappa).map(|form| form.value(&parameters));
            QuadraticInteger::new(rational, radical, &conic.delta)
        });
        // q(r, s) is α times a square, so their product has a square norm.
        let BinaryQuadratic { a, b, c } = &conic.q;
        let norm = (&(&(a * &r + b * &s) * &r + &(c * &s) * &s) * &conic.alpha).norm();
        assert!(norm > 0 && norm.sqrt().is_some());
    }

    #[test]
    fn the_tangent_vanishes_at_its_point() {
        let (conic, point) = pointed_conic();
        let norm = conic.tangent_norm(&point);
        assert_eq!(norm.value(&[1, 1, 1, 0].map(Integer::from)), 0);
        assert_ne!(norm.value(&[1, 1, -1, 0].map(Integer::from)), 0);
    }
}
