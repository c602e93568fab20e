//! Thin ellipsoids around the real points of a pair of quadrics.
//!
//! Scale each real point so that its image on the Jacobian has naive height 0. A rational point of height h is
//! then e^(h/8) times one of those. The covariant ball holds them all, but for large j they lie close to a
//! few lines and planes, and ellipsoids around arcs of the curve have far less volume. The lattice search
//! costs the sixth root of the volume, so an arc is halved as long as that pays. All this only steers.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::FloorSqrt;
use malachite::base::num::logic::traits::SignificantBits;

use super::forms::Pair;
use super::reduce::Norm;
use crate::budget::{Budget, Limit};
use crate::genus_one::invariants::{Quartic, quartic_hessian, root_size};
use crate::genus_one::local::positive_values;
use crate::genus_one::shape::member;
use crate::linear::form::Form;
use crate::linear::majorant::Majorant;
use crate::linear::wide::Wide;
use crate::linear::{Matrix, adjugate, blend, determinant, dot, identity, multiply, scale, transpose};
use crate::number_field::roots::Roots;
use crate::poly::Poly;
use crate::poly::binary::{self, evaluate};
use crate::ring::Ring;

/// The bits of a coordinate, beside what the closeness of the curve to a singular one takes.
const PRECISION: u64 = 64;
/// An arc of fewer points is not halved, since they would not show its shape.
const LEAST_POINTS: usize = 24;
/// Two arcs must cost less than this share of the one that they replace.
const GAIN: f64 = 0.85;

/// A region that holds the scaled points of one arc.
pub(super) struct Ellipsoid {
    pub norm: Norm,
    /// The logarithm of its radius for that norm at covolume 1.
    pub log_radius: f64,
}

fn ln(n: &Integer) -> f64 {
    Wide::of(n).ln()
}

fn bits(v: &[Integer]) -> u64 {
    v.iter().map(SignificantBits::significant_bits).max().unwrap_or(0)
}

/// About 2^`precision`·v/√|value|.
fn normalised(v: &[Integer], value: &Integer, precision: u64) -> Vec<Integer> {
    let extra = value.significant_bits();
    let factor = ((Integer::one() << (2 * (precision + extra))) / value.magnitude()).floor_sqrt();
    v.iter().map(|x| (x * &factor) >> extra).collect()
}

impl Ellipsoid {
    /// The one that the second moments S of the points give: v·S⁻¹·v ≤ the largest such value.
    fn around(points: &[Vec<Integer>], budget: &Budget) -> Result<Option<Self>, Limit> {
        let moments = multiply(&transpose(points), points);
        let (inverse, volume) = (Form { gram: adjugate(&moments) }, determinant(&moments));
        let Some(largest) = points.iter().map(|x| inverse.value(x)).max().filter(|_| volume > 0) else {
            return Ok(None);
        };
        let Majorant { squares, weights } = Majorant::new(&inverse, budget)?;
        let columns = squares
            .iter()
            .zip(&weights)
            .map(|(square, weight)| normalised(&square.linear, weight, PRECISION));
        let log_radius = (ln(&largest) - ln(&volume)) / 2.0 + ln(&volume) / 8.0;
        Ok(Some(Self { norm: Norm(transpose(&columns.collect_vec())), log_radius }))
    }
}

/// In proportion to the lattices that a search takes.
fn cost(ellipsoids: &[Ellipsoid]) -> f64 {
    ellipsoids.iter().map(|ellipsoid| (ellipsoid.log_radius * 2.0 / 3.0).exp()).sum()
}

/// The cheaper cover of some arcs: one ellipsoid, or the covers of the arcs or of a lone arc's halves.
fn cover(arcs: &[&[Vec<Integer>]], budget: &Budget) -> Result<Option<Vec<Ellipsoid>>, Limit> {
    let whole = Ellipsoid::around(&arcs.concat(), budget)?.map(|ellipsoid| vec![ellipsoid]);
    let parts = match arcs {
        [arc] if arc.len() < 2 * LEAST_POINTS => return Ok(whole),
        [arc] => vec![&arc[..=arc.len() / 2], &arc[arc.len() / 2..]],
        _ => arcs.to_vec(),
    };
    let covers =
        parts.into_iter().map(|part| cover(&[part], budget)).collect::<Result<Option<Vec<_>>, _>>()?;
    Ok(match (whole, covers.map(|covers| covers.into_iter().flatten().collect_vec())) {
        (Some(whole), Some(parts)) if cost(&parts) < GAIN * cost(&whole) => Some(parts),
        (whole, parts) => whole.or(parts),
    })
}

/// One family of real lines on a member of the pencil. Each meets the curve where another member vanishes.
struct RealRuling {
    /// Two vectors that span the line of (s : t), each as its coefficients of t and of s.
    lines: [[Vec<Integer>; 2]; 2],
    /// The other member on those two vectors, as three binary quadratic forms a, b and c.
    restriction: [Vec<Integer>; 3],
    /// b² − ac.
    discriminant: Vec<Integer>,
}

impl RealRuling {
    /// A member of positive determinant has signature (2, 2), since the curve has real points.
    fn new(
        pencil: &[Form<Integer>; 2],
        quartic: &Quartic<Integer>,
        precision: u64,
        budget: &Budget,
    ) -> Result<Option<Self>, Limit> {
        let f = Poly::from_coefficients(quartic.iter().cloned());
        let Some(x) = f.separators(budget)?.into_iter().find(|x| !f.evaluate(x).is_negative()) else {
            return Ok(None);
        };
        let (ruled, other) =
            (member(pencil, x.numerator(), x.denominator()), &pencil[usize::from(!x.is_zero())]);
        let axes = ruled
            .orthogonalize(identity(4), budget)?
            .into_iter()
            .sorted_by_key(|(_, value)| value.is_negative());
        let Some([u, v, w, z]) = axes.map(|(v, value)| normalised(&v, &value, precision)).collect_array()
        else {
            return Ok(None);
        };

        // On e, f = u ± w and g, h = v ± z the member is ef + gh, so it vanishes on s·e + t·g and s·h − t·f.
        let (one, minus) = (Integer::one(), Integer::from(-1));
        let lines = [
            [blend(&one, &v, &one, &z), blend(&one, &u, &one, &w)],
            [blend(&minus, &u, &one, &w), blend(&one, &v, &minus, &z)],
        ];
        let along = |i: usize, j: usize| {
            let entry = |k: usize, l: usize| dot(&other.polar(&lines[i][k]), &lines[j][l]);
            [entry(0, 0), entry(0, 1) + entry(1, 0), entry(1, 1)].map(|x| x >> precision).to_vec()
        };
        let [a, b, c] = [along(0, 0), along(0, 1), along(1, 1)];
        let discriminant = blend(&one, &binary::multiply(&b, &b), &minus, &binary::multiply(&a, &c));
        Ok(Some(Self { lines, restriction: [a, b, c], discriminant }))
    }

    /// Rising values of s for t = 2^`precision`, on a logarithmic scale around each root of the discriminant.
    /// The curve turns at each of those scales alike.
    fn parameters(&self, precision: u64, budget: &Budget) -> Result<Vec<Integer>, Limit> {
        let excess = bits(&self.discriminant[4..]).saturating_sub(precision);
        let roots = Roots::new(&self.discriminant.iter().map(|c| c >> excess).collect_vec(), budget)?;
        let mut parameters = Vec::new();
        for root in roots.places() {
            let (least, most) = roots.distances(&root).minmax().into_option().unwrap_or_default();
            let centre = root.re << (precision as i64 - roots.precision as i64);
            for (power, step) in (least - 9..most + 5).cartesian_product([-3, -2, 2, 3]) {
                parameters.push(&centre + (Integer::from(step) << (power + precision as i64)));
            }
        }
        Ok(parameters.into_iter().sorted().dedup().collect())
    }

    /// The two points on one line, if they are real.
    fn points(&self, line: &[Integer; 2]) -> Option<[Vec<Integer>; 2]> {
        let [a, b, c] = self.restriction.each_ref().map(|form| evaluate(form, line));
        let root = Some(b.squared() - &a * c).filter(|square| *square > 0)?.floor_sqrt();
        let [u, v] = self.lines.each_ref().map(|[low, high]| blend(&line[1], low, &line[0], high));
        Some([&root - &b, -root - b].map(|weight| blend(&weight, &u, &a, &v)))
    }

    /// Points in order along each component of the real curve.
    fn components(&self, precision: u64, budget: &Budget) -> Result<Vec<Matrix<Integer>>, Limit> {
        let lines = self.parameters(precision, budget)?.into_iter().map(|s| [s, Integer::one() << precision]);
        let mut pairs = lines.map(|line| self.points(&line)).collect_vec();
        let branch = |run: &[Option<[Vec<Integer>; 2]>], sign: usize| {
            run.iter().flatten().map(|pair| pair[sign].clone()).collect_vec()
        };
        let Some(gap) = pairs.iter().position(Option::is_none) else {
            return Ok(vec![branch(&pairs, 0), branch(&pairs, 1)]);
        };
        // Above each interval, which may pass through infinity, the curve goes out and back.
        pairs.rotate_left(gap);
        let oval = |run: &[_]| branch(run, 0).into_iter().chain(branch(run, 1).into_iter().rev()).collect();
        Ok(pairs.split(Option::is_none).filter(|run| !run.is_empty()).map(oval).collect())
    }
}

/// The naive height of a point's image on the Jacobian.
struct ImageHeight {
    /// The map (T₁ : −T₂) to the line of y² = det(X·A + Z·B).
    covariants: [Form<Integer>; 2],
    quartic: Quartic<Integer>,
    hessian: Quartic<Integer>,
    root_size: Integer,
}

impl ImageHeight {
    /// With a = det A and e = det B, adj(X·adj A + Z·adj B) = a²A·X³ + aT₁·X²Z + eT₂·XZ² + e²B·Z³ (An, Kim,
    /// Marshall, Marshall, McCallum and Perlis). There is no result if a or e is 0.
    fn new(pencil: &[Form<Integer>; 2], quartic: Quartic<Integer>) -> Option<Self> {
        let ([e, .., a], one) = (&quartic, Integer::one());
        let adjugates = pencil.each_ref().map(|form| Form { gram: adjugate(&form.gram) });
        let values = [1, -1].map(|z| Form { gram: adjugate(&member(&adjugates, &one, &z.into()).gram) });
        let first =
            member(&[member(&values, &one, &-&one), pencil[1].clone()], &one, &e.squared().scaled(-2));
        let second = member(&[member(&values, &one, &one), pencil[0].clone()], &one, &a.squared().scaled(-2));
        let over =
            |form: Form<Integer>, divisor: Integer| (!divisor.is_zero()).then(|| form.map(|x| x / &divisor));
        let covariants = [over(first, a.scaled(2))?, over(second, e.scaled(-2))?];
        Some(Self { covariants, hessian: quartic_hessian(&quartic), root_size: root_size(&quartic), quartic })
    }

    /// The multiple of a real point whose height is that of 2^`precision`.
    fn scaled(&self, point: &[Integer], precision: u64) -> Option<Vec<Integer>> {
        let excess = bits(point).saturating_sub(precision);
        let point = point.iter().map(|x| x >> excess).collect_vec();
        let image = self.covariants.each_ref().map(|form| form.value(&point));
        let size = evaluate(&self.hessian, &image).magnitude()
            + evaluate(&self.quartic, &image).magnitude() * &self.root_size;
        let exponent =
            precision as f64 - ln(Some(&size).filter(|size| !size.is_zero())?) / 8.0 / std::f64::consts::LN_2;
        let mantissa = Integer::from((exponent - exponent.floor() + 30.0).exp2() as u64);
        Some(scale(&point, &mantissa).into_iter().map(|x| x << (exponent.floor() as i64 - 30)).collect())
    }
}

impl Pair {
    /// An integer vector whose direction is very near to that of a real point. There must be one.
    pub(super) fn real_point(&self, budget: &Budget) -> Result<Vec<Integer>, Limit> {
        let (quartic, fault) =
            (self.quartic(budget)?, || Limit::Fault("a real line of a ruling meets a real curve"));
        let ruling = RealRuling::new(&self.forms, &quartic, 2 * (PRECISION + 4 * bits(&quartic)), budget)?
            .ok_or_else(fault)?;
        let lines = positive_values(&ruling.discriminant, budget)?;
        lines
            .iter()
            .filter_map(|line| ruling.points(line))
            .flatten()
            .max_by_key(|point| bits(point))
            .ok_or_else(fault)
    }

    /// Ellipsoids that between them hold the real points of naive height 0, unless the pair is special.
    /// `log_j` is log(|j|/1728), or 0 if that is less.
    pub(super) fn ellipsoids(&self, log_j: f64, budget: &Budget) -> Result<Option<Vec<Ellipsoid>>, Limit> {
        let quartic = self.quartic(budget)?;
        let precision = PRECISION + 2 * log_j as u64 + bits(&quartic);
        let ruling = RealRuling::new(&self.forms, &quartic, 2 * precision, budget)?;
        let ruling = ruling.filter(|ruling| !ruling.discriminant[4].is_zero());
        let (Some(ruling), Some(height)) = (ruling, ImageHeight::new(&self.forms, quartic)) else {
            return Ok(None);
        };
        let scaled = |points: Matrix<Integer>| {
            points.iter().filter_map(|point| height.scaled(point, precision)).collect_vec()
        };
        let components = ruling.components(precision, budget)?.into_iter().map(scaled).collect_vec();
        if components.is_empty() || components.iter().any(Vec::is_empty) {
            return Ok(None);
        }
        let mut ellipsoids = cover(&components.iter().map(Vec::as_slice).collect_vec(), budget)?;
        ellipsoids
            .iter_mut()
            .flatten()
            .for_each(|ellipsoid| ellipsoid.log_radius -= precision as f64 * std::f64::consts::LN_2);
        Ok(ellipsoids)
    }
}
