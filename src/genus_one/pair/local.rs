//! The real and p-adic points of a pair of quadrics.
//!
//! A point gives a member of the pencil with square determinant: the one through its tangent. Any such
//! member is either without points, or ruled, and then the curve is a quartic over the line of rulings.

use itertools::Itertools;
use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::residue::sqrt_mod_prime_power;
use crate::genus_one::invariants::{Quartic, discriminant, of_quartic, pencil_determinant};
use crate::genus_one::local::{square_value, square_values};
use crate::genus_one::shape::member;
use crate::integer::symbol::{Place, is_local_square};
use crate::linear::form::Form;
use crate::linear::majorant::Majorant;
use crate::linear::subspace::lift;
use crate::linear::{Matrix, blend, combine, dot, identity, primitive, scale};
use crate::poly::Poly;
use crate::poly::binary::multiply;
use crate::quadric::integer_zero::check_prime;
use crate::ring::{Ring, content};
use crate::word::Dice;

pub(crate) fn is_soluble(pencil: &[Form<Integer>; 2], place: &Place, budget: &Budget) -> Result<bool, Limit> {
    let Place::Prime(p) = place else {
        // Two real forms without a common zero have a definite combination.
        for x in Poly::from_coefficients(pencil_determinant(pencil, budget)?).separators(budget)? {
            let (positive, negative) =
                Majorant::new(&member(pencil, x.numerator(), x.denominator()), budget)?.signature();
            if positive * negative == 0 {
                return Ok(false);
            }
        }
        return Ok(true);
    };
    let Some(ruling) = Ruling::new(pencil, p, budget)? else { return Ok(false) };
    Ok(square_value(&ruling.quartic, place, budget)?.is_some())
}

/// Integer vectors very near to p-adic points: those on `most` lines of a ruling, or some on every
/// component of the reduction if that takes fewer.
pub(crate) fn points<'a>(
    pencil: &'a [Form<Integer>; 2],
    p: &'a Integer,
    most: usize,
    budget: &'a Budget,
) -> Result<impl Iterator<Item = Result<Vec<Integer>, Limit>> + 'a, Limit> {
    let ruling = Ruling::new(pencil, p, budget)?.ok_or(Limit::Fault("a soluble pair has a ruled member"))?;
    let lines = square_values(&ruling.quartic, p, most, budget)?;
    Ok(lines.into_iter().map(move |line| ruling.points_on(&line, p, budget)).flatten_ok())
}

/// One family of lines on a member of the pencil, exact to some p-adic digits.
struct Ruling<'a> {
    /// Two vectors that span a line, each as a linear form in its parameters.
    lines: [[Vec<Integer>; 2]; 2],
    other: &'a Form<Integer>,
    /// The discriminant of `other` on that line, without square factors p.
    quartic: Quartic<Integer>,
    digits: u64,
    /// p to that power.
    modulus: Integer,
}

impl<'a> Ruling<'a> {
    fn new(pencil: &'a [Form<Integer>; 2], p: &Integer, budget: &Budget) -> Result<Option<Self>, Limit> {
        let determinant = pencil_determinant(pencil, budget)?;
        let Some([x, z]) = square_value(&determinant, &Place::Prime(p.clone()), budget)? else {
            return Ok(None);
        };
        let (ruled, other) = (member(pencil, &x, &z), &pencil[usize::from(!x.is_zero())]);
        if check_prime(&Majorant::new(&ruled, budget)?, p).is_err() {
            return Ok(None);
        }
        let (frame, mut digits) = (hyperbolic_basis(&ruled, p, budget)?, 16);
        loop {
            budget.check()?;
            // Isotropic vectors e, f for each plane.
            let isotropic = |i: usize| -> Result<_, Limit> {
                let ((u, a), (v, b)) = (&frame[i], &frame[i + 1]);
                let (exponent, unit) = (-a * b).remove(p);
                let root = sqrt_mod_prime_power(&unit, p, digits + 1, budget)?
                    .ok_or(Limit::Fault("−ab is a p-adic square on a hyperbolic plane"))?
                    * p.power(exponent / 2);
                Ok([blend(&root, u, a, v), blend(&root, u, &-a, v)])
            };
            // B(e, f) = −2a²b, so these lines lie on the ruled quadric.
            let weights = primitive([0, 2].map(|i| frame[i].1.squared() * &frame[i + 1].1).to_vec());
            let ([e, f], [g, h]) = (isotropic(0)?, isotropic(2)?);
            let lines =
                [[scale(&g, &weights[0]), scale(&e, &weights[1])], [scale(&f, &Integer::from(-1)), h]];
            let along = |i: usize, j: usize| {
                let entry = |k: usize, l: usize| dot(&other.polar(&lines[i][k]), &lines[j][l]);
                [entry(0, 0), entry(0, 1) + entry(1, 0), entry(1, 1)]
            };
            let (mixed, one) = (along(0, 1), Integer::one());
            let quartic =
                blend(&one, &multiply(&mixed, &mixed), &-&one, &multiply(&along(0, 0), &along(1, 1)));
            let lost = content(&quartic).remove(p).0 / 2 * 2;
            let quartic = std::array::from_fn(|i| quartic[i].over(&p.power(lost)));
            // Hensel's lemma carries a point across any change that is this small beside the discriminant.
            let size = discriminant(&of_quartic(&quartic));
            let needed = if size.is_zero() { 2 * digits } else { lost + 2 * size.remove(p).0 + 8 };
            if digits >= needed {
                return Ok(Some(Self { lines, other, quartic, digits, modulus: p.power(digits) }));
            }
            digits = needed;
        }
    }

    /// For a line at which the quartic is a square.
    fn points_on(
        &self,
        [x, z]: &[Integer; 2],
        p: &Integer,
        budget: &Budget,
    ) -> Result<Matrix<Integer>, Limit> {
        let [u, v] = self.lines.each_ref().map(|[low, high]| blend(z, low, x, high));
        let (square, mixed) = (self.other.value(&u), dot(&self.other.polar(&u), &v));
        let (exponent, unit) = (mixed.squared() - &square * self.other.value(&v)).remove(p);
        let root = sqrt_mod_prime_power(&unit, p, self.digits, budget)?
            .ok_or(Limit::Fault("the quartic is a p-adic square at a line with points"))?
            * p.power(exponent / 2);
        let shortened = |x: Vec<Integer>| {
            let common = p.power(x.iter().filter(|c| !c.is_zero()).map(|c| c.remove(p).0).min()?);
            Some(x.iter().map(|c| c.over(&common).modulo(&self.modulus)).collect())
        };
        Ok([&root - &mixed, -root - mixed]
            .iter()
            .filter_map(|s| shortened(blend(s, &u, &square, &v)))
            .collect())
    }
}

/// An orthogonal basis with its values, in which the first two vectors and the last two span p-adic
/// hyperbolic planes. The form must be p-adically split.
fn hyperbolic_basis(
    form: &Form<Integer>,
    p: &Integer,
    budget: &Budget,
) -> Result<Vec<(Vec<Integer>, Integer)>, Limit> {
    // Random planes are hyperbolic often, once the values have nearly equal valuations.
    let frame = form.orthogonalize(identity(4), budget)?;
    let top = frame.iter().map(|(_, value)| value.remove(p).0).max().unwrap_or(0);
    let balanced =
        frame.iter().map(|(v, value)| scale(v, &p.power((top - value.remove(p).0) / 2))).collect_vec();
    let mut dice = Dice::default();
    loop {
        budget.check()?;
        let mut random =
            || lift::<Integer>(&[(); 4].map(|()| dice.below(3).min(1) as i64 * dice.below(64) as i64));
        let frame = form.orthogonalize((0..4).map(|_| combine(&random(), &balanced)).collect(), budget)?;
        let is_basis = frame.len() == 4 && frame.iter().all(|(_, value)| !value.is_zero());
        if is_basis && is_local_square(&(-&frame[0].1 * &frame[1].1), &Place::Prime(p.clone())) {
            return Ok(frame);
        }
    }
}
