//! Cubic surfaces with a rational double point. A line through it meets the surface once more.

use itertools::Itertools;
use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::bits;
use crate::field::fraction::{Fraction, clear_denominators};
use crate::linear::subspace::{kernel, lift};
use crate::linear::{Matrix, blend, identity, unit_vector, within};
use crate::poly::Poly;
use crate::poly::multi::{Monomial, MultiPoly};
use crate::ring::Ring;
use crate::variety::{Function, dehomogenize_within};

/// The isolated singular points of a cubic surface that is no cone have at most this total Tjurina number.
const SINGULAR_LENGTH: usize = 6;

/// A cubic form F in four variables and a double point P, so that F(λP + D) = λ·cone(D) + F(D).
pub(super) struct NodalCubic {
    form: MultiPoly<Integer>,
    point: Vec<Integer>,
    cone: MultiPoly<Integer>,
}

impl NodalCubic {
    /// The affine cubic with its smallest rational double point, which may be at infinity, if it has any.
    pub(super) fn new(equation: &MultiPoly<Integer>, budget: &Budget) -> Result<Option<Self>, Limit> {
        let form = equation.homogenize(&[1, 1, 1], 3, 3);
        let gradient = (0..4).map(|v| form.derivative(v)).collect_vec();
        let with_cone = |point: Vec<Integer>| {
            let cone = gradient.iter().zip(&point).fold(MultiPoly::zero(), |sum, (f, c)| sum + f.scale(c));
            (!cone.is_zero()).then(|| Self { form: form.clone(), point, cone })
        };
        let is_singular = |point: &Vec<Integer>| gradient.iter().all(|f| f.at(point).is_zero());
        if let Some(cubic) = identity(4).into_iter().filter(is_singular).find_map(with_cone) {
            return Ok(Some(cubic));
        }
        let (mut points, is_short) = rational_zeros(&gradient, budget)?;
        // A double line meets each plane. No point, and so no vertex, is on all four of these.
        for k in (0..4).filter(|_| !is_short) {
            let plane = MultiPoly::linear(&lift(&[k * k * k, k * k, k, 1]), 4);
            points.extend(rational_zeros(&[&gradient[..], &[plane]].concat(), budget)?.0);
        }
        Ok(points.into_iter().filter_map(with_cone).min_by_key(|cubic| bits(&cubic.point)))
    }

    /// The map from the plane of directions and its inverse, unless the cubic is reducible.
    pub(super) fn projection(&self, budget: &Budget) -> Result<Option<[Vec<Function<Integer>>; 2]>, Limit> {
        let point = &self.point;
        let k =
            point.iter().rposition(|x| !x.is_zero()).ok_or(Limit::Fault("a point is not the zero vector"))?;
        // The directions are the plane xₖ = 0, which misses the point.
        let in_plane = |f: &MultiPoly<Integer>| f.collect(k).swap_remove(0);
        if in_plane(&self.form).gcd_within(&in_plane(&self.cone), budget)?.degree() > 0 {
            return Ok(None);
        }
        let mut direction = vec![MultiPoly::variable(0), MultiPoly::variable(1), MultiPoly::one()];
        direction.insert(k, MultiPoly::zero());
        let centre = point.iter().cloned().map(MultiPoly::constant).collect_vec();
        let (cone, value) = (self.cone.compose(&direction), self.form.compose(&direction));
        let map = within::blend(&cone, &direction, &-value, &centre, budget)?;
        let chord = |i: usize| blend(&point[k], &unit_vector(4, i), &-&point[i], &unit_vector(4, k));
        let inverse = (0..4).filter(|&i| i != k).map(|i| MultiPoly::linear(&chord(i), 3)).collect();
        Ok(Some([dehomogenize_within(map, false, budget)?, dehomogenize_within(inverse, false, budget)?]))
    }
}

fn monomials(degree: usize) -> Vec<Monomial> {
    (0..4).combinations_with_replacement(degree).map(|variables| Monomial::of(&variables)).collect()
}

/// Rational common zeros of forms in four variables, and whether their scheme has at most the length
/// [`SINGULAR_LENGTH`]. If it has, these are all.
///
/// The linear functionals that vanish on the ideal in that degree include the values at the zeros. They are
/// too few to be independent on the monomials in two variables, and a relation is an equation for their ratio.
fn rational_zeros(forms: &[MultiPoly<Integer>], budget: &Budget) -> Result<(Matrix<Integer>, bool), Limit> {
    let columns = monomials(SINGULAR_LENGTH);
    let mut ideal = Matrix::new();
    for form in forms.iter().filter(|form| !form.is_zero()) {
        for monomial in monomials(SINGULAR_LENGTH - form.degree()) {
            budget.check()?;
            let multiple = MultiPoly::new([(monomial, Integer::one())]) * form;
            ideal.push(columns.iter().map(|column| multiple.coefficient_of(column)).collect());
        }
    }
    let functionals = kernel(&ideal, budget)?.1;
    let ratios = |i: usize, j: usize| {
        let in_both = |column: &Monomial| column.exponent(i) + column.exponent(j) == SINGULAR_LENGTH;
        let powers =
            columns.iter().positions(in_both).sorted_by_key(|&c| columns[c].exponent(i)).collect_vec();
        let rows = functionals.iter().map(|f| powers.iter().map(|&c| f[c].clone()).collect()).collect_vec();
        match kernel(&rows, budget)?.1.into_iter().next() {
            Some(relation) => Poly::from_coefficients(relation).rational_roots(budget),
            None => Ok(Vec::new()),
        }
    };
    let mut zeros = Matrix::new();
    for last in 0..4 {
        let mut choices: Matrix<_> = (0..last).map(|i| ratios(i, last)).try_collect()?;
        choices.extend((last..4).map(|i| vec![Fraction::integer(u8::from(i == last))]));
        for candidate in choices.into_iter().multi_cartesian_product() {
            budget.check()?;
            let candidate = clear_denominators(&candidate).0;
            zeros.extend(forms.iter().all(|form| form.at(&candidate).is_zero()).then_some(candidate));
        }
    }
    Ok((zeros, functionals.len() <= SINGULAR_LENGTH))
}
