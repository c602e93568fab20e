//! A double cover of the third descent as a conic over a quadratic field K, and its parametrization.
//!
//! A rational point of the cover is κ times a value of the parametrization, for some κ in K.

use std::array::from_fn;

use itertools::{Itertools, iproduct};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::CeilingSqrt;

use super::classes::Support;
use super::double_covers::DoubleCovers;
use super::quadratic_integer::{QuadraticInteger, QuadraticVector};
use super::selmer::known_zero;
use crate::budget::{Budget, Limit};
use crate::conic;
use crate::descent::covering::binary_quadratic::BinaryQuadratic;
use crate::domain::{Domain, bits};
use crate::genus_one::pair::{coefficients, product};
use crate::linear::form::Form;
use crate::linear::lll;
use crate::linear::wide::Wide;
use crate::linear::{Matrix, blend, divide, identity, scale, triple_product};
use crate::quadric::quadratic_field::ConicOverQuadraticField;
use crate::ring::{Ring, content};

/// A form over K, as the coefficients of its rational part and those of its √δ-part.
pub(super) type ExtendedForm = [Vec<Integer>; 2];

fn parts(coefficients: impl IntoIterator<Item = QuadraticInteger>) -> ExtendedForm {
    let (rational, radical) = coefficients.into_iter().map(|x| (x.rational, x.radical)).unzip();
    [rational, radical]
}

/// A conic with a point, and the lines through that in four rational parameters.
pub(super) struct ConicChart {
    conic: CoverConic,
    point: QuadraticVector,
    directions: [QuadraticVector; 4],
    /// r, s and z along the conic.
    chart: [ChartCoordinate; 3],
    /// The norm of the conic's tangent at the point, as a quadratic form in r, s, l and m.
    pub tangent_norm: Form<Integer>,
    /// It knows the primes that the conic brings in.
    pub budget: Budget,
}

impl ConicChart {
    pub(super) fn new(conic: CoverConic, budget: &Budget) -> Result<Self, Limit> {
        let mut budget = budget.clone();
        for n in &conic.factors {
            let primes = n.factor(&budget)?.primes;
            budget = budget.with_factors(primes.into_iter().map(|(p, _)| p));
        }
        // The first pass makes the point's ideal small, and so its conjugates alike in size for the second.
        let (point, _) = reduce_beside(&conic.point(&budget)?, &conic.delta, &budget)?;
        let (point, directions) = reduce_beside(&point, &conic.delta, &budget)?;
        let (chart, tangent_norm) = (conic.chart(&point, &directions), conic.tangent_norm(&point));
        Ok(Self { conic, point, directions, chart, tangent_norm, budget })
    }

    pub(super) fn delta(&self) -> &Integer {
        &self.conic.delta
    }

    /// Its two quadrics in r, s, l and m.
    pub(super) fn cover(&self) -> &[Form<Integer>; 2] {
        &self.conic.cover
    }

    /// A squarefree number that has the good primes of the norm of every κ. At such a prime the tangent's norm is a
    /// square times its content modulo the two quadrics, which is the gcd of the 3 × 3 minors of the three.
    pub(super) fn forced_factor(&self) -> Result<Integer, Limit> {
        let [first, second] = self.cover();
        let rows = [first, second, &self.tangent_norm].map(coefficients);
        let minors = (0..rows[0].len()).array_combinations().map(|columns: [usize; 3]| {
            triple_product(&rows.each_ref().map(|row| columns.map(|i| row[i].clone()).to_vec()))
        });
        Ok(content(&minors.collect_vec()).squarefree_part(&self.budget)?.0)
    }

    /// A κ whose norm is n up to a square. It must be a norm at every place.
    pub(super) fn number_of_norm(&self, n: &Integer) -> Result<QuadraticInteger, Limit> {
        let norm_equation = Form::diagonal(&[Integer::one(), -self.delta(), -n]);
        let zero =
            known_zero(conic::zero(&norm_equation, &self.budget), "a local norm everywhere is a norm")?;
        Ok(QuadraticInteger::new(zero[0].clone(), zero[1].clone(), self.delta()))
    }

    /// The two quadrics on which κ times r and s are rational, and those two values.
    pub(super) fn covering(&self, kappa: &QuadraticInteger) -> ([Form<Integer>; 2], [Form<Integer>; 2]) {
        let [[r, first], [s, second]] = [0, 1].map(|i| self.chart[i].parts_times(kappa));
        ([first, second], [r, s])
    }

    /// One multiple of r, s, l and m on that curve. The last two are read from 2αᾱ·z = 2αᾱ·l + ᾱβ·m.
    pub(super) fn coordinates(&self, kappa: &QuadraticInteger) -> Matrix<Integer> {
        let [[r, _], [s, _], [z, radical]] =
            self.chart.each_ref().map(|x| x.parts_times(kappa).each_ref().map(coefficients));
        let slope = &self.conic.alpha.conjugate() * &self.conic.beta;
        let l = blend(&slope.radical, &z, &-&slope.rational, &radical);
        vec![
            scale(&r, &slope.radical),
            scale(&s, &slope.radical),
            l,
            scale(&radical, &self.conic.alpha.norm().scaled(2)),
        ]
    }

    /// The number of a direction that is independent of the first over K, and their determinant with the point.
    fn second_direction(&self) -> Result<(usize, QuadraticInteger), Limit> {
        let normal = self.point.cross(&self.directions[0]);
        let found =
            self.directions.iter().map(|w| normal.dot(w)).find_position(|volume| !volume.norm().is_zero());
        found.ok_or(Limit::Fault("four rational directions span a plane over K"))
    }

    /// One rational multiple of the parameters a and b over K, the coefficients of those two directions.
    pub(super) fn parameters(&self) -> Result<[ExtendedForm; 2], Limit> {
        let ((j, volume), w) = (self.second_direction()?, &self.directions);
        let by_cramer =
            |normal: QuadraticVector| parts(w.iter().map(|w| &normal.dot(w) * &volume.conjugate()));
        Ok([w[j].cross(&self.point), self.point.cross(&w[0])].map(by_cramer))
    }

    /// aā, bb̄ and the two parts of ab̄.
    pub(super) fn hermitian_forms(&self) -> Result<Matrix<Integer>, Limit> {
        let ([a, b], one) = (self.parameters()?, Integer::one());
        let rational = |[x0, x1]: &ExtendedForm, [y0, y1]: &ExtendedForm| {
            blend(&one, &product(x0, y0), &-self.delta(), &product(x1, y1))
        };
        let radical = blend(&one, &product(&a[1], &b[0]), &-&one, &product(&a[0], &b[1]));
        Ok(vec![rational(&a, &a), rational(&b, &b), rational(&a, &b), radical])
    }

    /// One rational multiple of κa², κab and κb², as linear forms in r, s, l and m.
    pub(super) fn squares(&self) -> Result<[ExtendedForm; 3], Limit> {
        let (j, _) = self.second_direction()?;
        // A point of the conic is a², ab and b² times these.
        let [first, mixed, last] = [(0, 0, 1), (0, j, 2), (j, j, 1)].map(|(i, k, count)| {
            QuadraticVector(self.chart.each_ref().map(|x| x.0[i][k].scale(&count.into())))
        });
        let volume = first.cross(&mixed).dot(&last).conjugate();
        let squares = [mixed.cross(&last), last.cross(&first), first.cross(&mixed)]
            .map(|dual| parts(self.conic.on_cover(dual).iter().map(|x| x * &volume)));
        let common = content(squares.iter().flatten().flatten());
        Ok(squares.map(|form| form.map(|part| divide(&part, &common))))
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
pub(super) struct CoverConic {
    cover: [Form<Integer>; 2],
    /// Away from the bad primes, the norm of α is the first of these times the square of the second.
    factors: [Integer; 2],
    delta: Integer,
    q: BinaryQuadratic<QuadraticInteger>,
    /// −kα, the coefficient of z² in the equation.
    last: QuadraticInteger,
    alpha: QuadraticInteger,
    beta: QuadraticInteger,
}

impl CoverConic {
    pub(super) fn new(covers: &DoubleCovers, k: &Integer, support: &Support) -> Result<Self, Limit> {
        Self::between(&covers.outer, [&covers.inner, &covers.chart], k, &covers.y.a, support)
    }

    /// The same with (l, m) in the place of (r, s), and so over another field. In place of Q it has the form that is a
    /// square at (q₁, q₂), namely that of their Jacobian.
    pub(super) fn swapped(covers: &DoubleCovers, k: &Integer, support: &Support) -> Result<Self, Limit> {
        let [p, q] = &covers.inner;
        let mixed = (&p.a * &q.c + &p.c * &q.a).scaled(4) - (&p.b * &q.b).scaled(2);
        let outer = BinaryQuadratic { a: q.discriminant(), b: mixed, c: p.discriminant() };
        let left = covers.chart.each_ref().map(|form| form.scale(k));
        Self::between(&outer, [&left, &covers.inner], &Integer::one(), &(&p.a * &q.b - &p.b * &q.a), support)
    }

    /// For the cover on which the `left` forms are k times the `right` ones. At the first coefficients of those, `outer`
    /// is the square of `y` away from the bad primes.
    fn between(
        outer: &BinaryQuadratic,
        [left, right]: [&[BinaryQuadratic; 2]; 2],
        k: &Integer,
        y: &Integer,
        support: &Support,
    ) -> Result<Self, Limit> {
        let discriminant = outer.discriminant();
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
        let (q, BinaryQuadratic { a: alpha, b: beta, .. }) = (factor_of(left), factor_of(right));
        let cover = [0, 1].map(|i| left[i].doubled().beside(&right[i].scale(&-k).doubled()));
        Ok(Self {
            cover,
            factors: [outer.a.clone(), y.clone()],
            delta,
            q,
            last: alpha.scale(&-k),
            alpha,
            beta,
        })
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

    /// r, s and z at B(w, w)·P − 2B(P, w)·w, the second point on the line from P towards w, where w is a
    /// rational combination of the `directions`.
    fn chart(&self, point: &QuadraticVector, directions: &[QuadraticVector; 4]) -> [ChartCoordinate; 3] {
        let polars = directions.each_ref().map(|w| self.polar(w));
        let products = polars.each_ref().map(|polar| directions.each_ref().map(|w| polar.dot(w)));
        let slopes = polars.each_ref().map(|polar| polar.dot(point));
        [0, 1, 2].map(|coordinate| {
            let (p, w) = (&point.0[coordinate], directions.each_ref().map(|w| &w.0[coordinate]));
            ChartCoordinate(from_fn(|i| {
                from_fn(|j| &products[i][j] * p - &slopes[i] * w[j] - &slopes[j] * w[i])
            }))
        })
    }

    /// A linear form in r, s and z, in r, s, l and m. The factor 2αᾱ clears the denominator of z.
    fn on_cover(&self, QuadraticVector([r, s, z]): QuadraticVector) -> [QuadraticInteger; 4] {
        let (factor, m) = (self.alpha.norm().scaled(2), &(&self.alpha.conjugate() * &self.beta) * &z);
        [r.scale(&factor), s.scale(&factor), z.scale(&factor), m]
    }

    /// The norm of the tangent at a point.
    fn tangent_norm(&self, point: &QuadraticVector) -> Form<Integer> {
        let tangent = self.on_cover(self.polar(point));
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
        let (cover, factors) = ([0, 1].map(|_| Form::diagonal(&[])), [1.into(), 1.into()]);
        let conic = CoverConic {
            cover,
            factors,
            delta: 7.into(),
            q,
            last: number(-3, -1),
            alpha: number(3, 1),
            beta: number(1, 2),
        };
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
        let [r, s, _] = conic.chart(&point, &directions).map(|coordinate| {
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
