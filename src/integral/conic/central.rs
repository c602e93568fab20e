//! Conics with a centre, and those among them whose form has rational factors.

use itertools::Itertools;
use malachite::Integer;

use super::collector::Collector;
use super::equation::Quadratic;
use super::lines;
use crate::budget::{Budget, Limit};
use crate::descent::covering::binary_quadratic::BinaryQuadratic;
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::integral::plane::{Centre, Matrix2, Pair, divided, inner, opposite};
use crate::ring::{Ring, content_within};

/// The equation `form`(v) = `value`, for the offset v of a point from the `centre`.
pub(super) struct CentralConic {
    /// Primitive, with a ≥ 0.
    pub form: BinaryQuadratic,
    pub value: Integer,
    pub centre: Centre,
}

impl CentralConic {
    /// Completes the square. `None` if the content of the form shows that there is no integer point.
    pub(super) fn new(equation: &Quadratic, budget: &Budget) -> Result<Option<Self>, Limit> {
        let Quadratic { form, linear: [d, e], constant } = equation;
        let BinaryQuadratic { a, b, c } = form;
        let centre = [(c * d).scaled(2) - b * e, (a * e).scaled(2) - b * d, form.discriminant()];
        let common = signed_like(content_within(&centre, budget)?, &centre[2]);
        let [x, y, m] = centre.map(|entry| entry.over(&common));
        let centre = Centre { numerators: [x, y], denominator: m };
        // The origin has the offset −numerators, and there the polynomial is its constant.
        let value = form.value(&centre.numerators) - centre.denominator.squared() * constant;
        let content = signed_like(content_within([a, b, c], budget)?, a);
        let [a, b, c] = [a, b, c].map(|entry| entry.over(&content));
        Ok(value.checked_div(&content).map(|value| Self { form: BinaryQuadratic { a, b, c }, value, centre }))
    }

    /// The case of the discriminant `root`²: two lines that cross, or a hyperbola with rational asymptotes.
    pub(super) fn solve_split(&self, root: &Integer, collector: &mut Collector) -> Result<(), Limit> {
        let (Centre { numerators, denominator: m }, budget) = (&self.centre, collector.budget);
        let factors = self.linear_factors(root, budget)?;
        if self.value.is_zero() {
            let through_centre =
                |factor: &Pair| (factor.each_ref().map(|x| x * m), inner(factor, numerators));
            let mut lines = factors.0.iter().map(through_centre);
            return lines.try_for_each(|(normal, value)| lines::solve(&normal, &value, collector));
        }
        collector.found.finite = Some(true);
        // At every integer point each factor is a multiple of its `fixed` divisor, which need not be factored.
        let fixed = factors.apply(numerators).map(|value| value.gcd(m));
        let Some(rest) = self.value.checked_div(&(&fixed[0] * &fixed[1])) else { return Ok(()) };
        let primes = rest.factor(&budget.clone().with_factors([m.clone()]))?.primes;
        let (adjugate, determinant) = (factors.adjugate(), factors.determinant());
        for exponents in primes.iter().map(|(_, exponent)| 0..=*exponent).multi_cartesian_product() {
            budget.check()?;
            let divisor: Integer = primes.iter().zip(exponents).map(|((p, _), k)| p.power(k)).product();
            let values = [&fixed[0] * &divisor, &fixed[1] * rest.over(&divisor)];
            let Some(offset) = divided(adjugate.apply(&values), &determinant) else { continue };
            let mut points = [opposite(&offset), offset].into_iter().filter_map(|v| self.centre.point(v));
            points.try_for_each(|point| collector.point(point))?;
        }
        Ok(())
    }

    /// The two linear forms whose product is the form, as rows. By Gauss's lemma both are primitive.
    fn linear_factors(&self, root: &Integer, budget: &Budget) -> Result<Matrix2, Limit> {
        let BinaryQuadratic { a, b, c } = &self.form;
        if a.is_zero() {
            return Ok(Matrix2([[Integer::zero(), Integer::one()], [b.clone(), c.clone()]]));
        }
        let factor = |top: Integer| {
            let slope = Fraction::ratio_within(&top, &a.scaled(2), budget)?;
            Ok::<_, Limit>([slope.denominator().clone(), slope.numerator().clone()])
        };
        Ok(Matrix2([factor(b - root)?, factor(b + root)?]))
    }
}

fn signed_like(size: Integer, model: &Integer) -> Integer {
    if model.is_negative() { -size } else { size }
}
