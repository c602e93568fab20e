//! Conics without a centre: parabolas and parallel lines, and single lines.

use itertools::Itertools;
use malachite::Integer;

use super::collector::Collector;
use super::congruence::{ResidueClass, quadratic_roots};
use super::equation::{Quadratic, member};
use super::lines::{self, AdaptedBasis};
use crate::budget::Limit;
use crate::descent::covering::binary_quadratic::BinaryQuadratic;
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::integral::plane::inner;
use crate::poly::Poly;
use crate::ring::Ring;

/// Of too many families, this many give a point each.
const SAMPLE: usize = 16;

/// The form is a multiple of the square of a primitive linear form s. With a second coordinate t of the integer
/// plane, the equation becomes as² + bs + c + et = 0.
pub(super) fn solve(equation: &Quadratic, collector: &mut Collector) -> Result<(), Limit> {
    let (Quadratic { form, linear, constant }, budget) = (equation, collector.budget);
    let BinaryQuadratic { a, b, c } = form;
    let axis = match (a.is_zero(), c.is_zero()) {
        (true, true) if linear.iter().all(Ring::is_zero) => return Ok(()),
        (true, true) => return lines::solve(linear, &-constant, collector),
        (true, false) => [Integer::zero(), Integer::one()],
        (false, _) => {
            let slope = Fraction::ratio_within(b, &a.scaled(2), budget)?;
            [slope.denominator().clone(), slope.numerator().clone()]
        }
    };
    let basis = AdaptedBasis::new(&axis, budget)?;
    let in_s = [form.value(&basis.across), inner(linear, &basis.across), constant.clone()];
    match inner(linear, &basis.along) {
        e if e.is_zero() => integer_roots(&in_s).iter().try_for_each(|s| basis.collect_line(s, collector)),
        e => parabola(&in_s, &e, &basis, collector),
    }
}

fn integer_roots([a, b, c]: &[Integer; 3]) -> Vec<Integer> {
    let Some(root) = (b.squared() - (a * c).scaled(4)).sqrt() else { return Vec::new() };
    [-&root, root]
        .into_iter()
        .filter_map(|root| (root - b).checked_div(&a.scaled(2)))
        .sorted()
        .dedup()
        .collect()
}

/// One family for each class of s on which e divides as² + bs + c.
fn parabola(
    in_s: &[Integer; 3],
    e: &Integer,
    basis: &AdaptedBasis,
    collector: &mut Collector,
) -> Result<(), Limit> {
    let budget = collector.budget;
    let local_roots = |(p, exponent): &(Integer, u64)| quadratic_roots(in_s, p, *exponent, budget);
    let local: Vec<_> = e.factor(budget)?.primes.iter().map(local_roots).try_collect()?;
    let count = local.iter().fold(Integer::one(), |count, roots| count * Integer::from(roots.len()));
    let (f, scale) =
        (Poly::from_coefficients(in_s.iter().rev().cloned()), Fraction::ratio(&-Integer::one(), e));
    let family = |roots: Vec<&ResidueClass>| {
        budget.check()?;
        let class =
            roots.into_iter().try_fold(ResidueClass::all(), |class, root| class.meet(root, budget))?;
        let s = Poly::from_coefficients([class.residue, class.modulus]);
        let t = f.compose(&s) * Poly::constant(&scale);
        let scaled = |f: &Poly, factor: &Integer| f.times(&Poly::from(factor.clone()));
        Ok([0, 1].map(|i| scaled(&s, &basis.across[i]) + scaled(&t, &basis.along[i])))
    };
    let mut families = local.iter().multi_cartesian_product().map(family);
    let Err(limit) = collector.families.admit(&count) else {
        return families.try_for_each(|family| collector.polynomials(family?));
    };
    collector.found.finite = Some(false);
    for family in families.take(SAMPLE.min(collector.search.max_points as usize)) {
        collector.point(member(&family?, &Integer::zero())?)?;
    }
    let shown = collector.found.points.len();
    collector.found.covered = Some(format!("one point each of {shown} of the {count} families"));
    Err(limit)
}
