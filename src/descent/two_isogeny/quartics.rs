//! The quartics y² = g(r, s) that come from making two quadratic forms squares, as in MacLeod's descents
//! (*A Simple Practical Higher Descent for Large Height Rational Points on Certain Elliptic Curves*).

use itertools::Itertools;
use malachite::Integer;

use super::classes::Support;
use super::selmer::{ClassPair, FirstConic};
use crate::budget::{Budget, Limit};
use crate::descent::covering::binary_quadratic::BinaryQuadratic;
use crate::descent::covering::quartic::QuarticModel;
use crate::descent::covering::{TwoCovering, chart_through, conic_chart};
use crate::descent::log::Log;
use crate::domain::Domain;
use crate::genus_one::invariants::Quartic;
use crate::genus_one::local::square_value;
use crate::linear::{combine, primitive, scale};
use crate::poly::Poly;
use crate::poly::binary::{Substitution, substitute};
use crate::ring::Ring;

/// The second descent, which is MacLeod's 4-descent (section 2): x = d·f/g on the first conic, where f and g
/// are μ times squares along its chart.
pub(super) fn second_descent(
    conic: &FirstConic,
    (d, k): ClassPair,
    support: &Support,
    log: &mut Log,
    budget: &Budget,
) -> Result<TwoCovering, Limit> {
    let chart = chart_through(&conic.form, conic.point.clone(), log, budget)?;
    // Along the chart the tangent is a constant times a square, and k is μ times that constant.
    let tangent = BinaryQuadratic::from_coefficients(combine(&conic.tangent, &chart));
    let constant = if tangent.c.is_zero() { &tangent.a } else { &tangent.c };
    let mu = support.number(k ^ support.class(constant));
    let [f, g] = chart.into_iter().next_array().expect("a conic has three coordinates");
    let x = [scale(&f, &support.number(d)), g.clone()];
    let covering = SplitQuartic::new([f, g], x).cover(&mu, log, budget)?;
    covering.ok_or(Limit::Fault("the second conic of a Selmer class has a point"))
}

/// MacLeod's 8-descent (section 4), if the quartic is a product of two quadratics.
pub(super) fn factor_descent(
    covering: &TwoCovering,
    support: &Support,
    log: &mut Log,
    budget: &Budget,
) -> Result<Option<Vec<TwoCovering>>, Limit> {
    let model = QuarticModel::new(covering.g.clone()).minimal(&support.primes, false, budget)?.swap_remove(0);
    let Some(factors) = quadratic_factors(&model.g, budget)? else { return Ok(None) };
    log.quartic("factors", &model.g);
    let split = SplitQuartic { factors, x: compose(&covering.x, &model.back) };
    split.locally_soluble_covers("k1", support, log, budget).map(Some)
}

/// Two distinct irreducible quadratics whose product is g, the second of them primitive.
fn quadratic_factors(g: &Quartic<Integer>, budget: &Budget) -> Result<Option<[BinaryQuadratic; 2]>, Limit> {
    let primes = Poly::from_coefficients(g.iter().cloned()).factor(budget)?.primes;
    let factors = primes.into_iter().map(|(factor, _)| primitive(factor.numerators().to_vec()));
    let quadratics = factors.collect_array().filter(|pair: &[_; 2]| pair.iter().all(|q| q.len() == 3));
    Ok(quadratics.map(|pair| {
        let ([first, second], [.., leading]) = (pair.map(BinaryQuadratic::from_coefficients), g);
        [first.scale(&leading.over(&(&first.a * &second.a))), second]
    }))
}

/// The curve y² = q₁(u, v)·q₂(u, v). At a rational point of it, μq₁ and μq₂ are squares for some μ.
pub(super) struct SplitQuartic {
    factors: [BinaryQuadratic; 2],
    /// The numerator and denominator of x on the elliptic curve, as forms in u and v.
    x: Substitution,
}

impl SplitQuartic {
    pub(super) fn new(factors: Substitution, x: Substitution) -> Self {
        Self { factors: factors.map(BinaryQuadratic::from_coefficients), x }
    }

    /// The cover of one μ: y² = μq₁ at the arguments that make μq₂ a square, unless there are none.
    fn cover(&self, mu: &Integer, log: &mut Log, budget: &Budget) -> Result<Option<TwoCovering>, Limit> {
        let [first, second] = self.factors.each_ref().map(|q| q.scale(mu));
        Ok(arguments_of_squares(&second, log, budget)?.map(|arguments| {
            TwoCovering::new(substitute(&first.coefficients(), &arguments), compose(&self.x, &arguments))
        }))
    }

    /// The covers with points at all places. A squarefree μ divides both values, and so the resultant. The
    /// log has it under the `name` that the paper gives it.
    pub(super) fn locally_soluble_covers(
        &self,
        name: &str,
        support: &Support,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Vec<TwoCovering>, Limit> {
        let primes = self.factors[0].resultant(&self.factors[1]).factor(budget)?.primes;
        let generators = primes.into_iter().map(|(p, _)| p).chain([Integer::from(-1)]).collect_vec();
        let mut coverings = Vec::new();
        for mu in generators.iter().powerset().map(|chosen| chosen.into_iter().product::<Integer>()) {
            budget.check()?;
            let mark = log.len();
            log.note(|| format!("  {name} = {mu}"));
            match self.cover(&mu, log, budget)? {
                Some(covering) if is_locally_soluble(&covering.g, support, budget)? => {
                    coverings.push(covering)
                }
                _ => log.truncate(mark),
            }
        }
        Ok(coverings)
    }
}

fn is_locally_soluble(g: &Quartic<Integer>, support: &Support, budget: &Budget) -> Result<bool, Limit> {
    let points = support.completions.iter().map(|completion| square_value(g, &completion.place, budget));
    points.process_results(|mut points| points.all(|point| point.is_some()))
}

/// The (u : v) at which q is a square, as quadratic forms in two parameters, if there are any.
pub(super) fn arguments_of_squares(
    q: &BinaryQuadratic,
    log: &mut Log,
    budget: &Budget,
) -> Result<Option<Substitution>, Limit> {
    Ok(conic_chart(&q.conic(&Integer::one()), log, budget)?.and_then(|chart| chart.into_iter().next_array()))
}

pub(super) fn compose(outer: &Substitution, inner: &Substitution) -> Substitution {
    outer.each_ref().map(|form| substitute(form, inner))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::binary::{evaluate, multiply};

    fn factors_of(g: [i64; 5]) -> Option<[BinaryQuadratic; 2]> {
        quadratic_factors(&g.map(Integer::from), &Budget::unlimited()).unwrap()
    }

    #[test]
    fn only_a_product_of_two_irreducible_quadratics_has_quadratic_factors() {
        // −6(u² + v²)(2u² − 3v²)
        let [first, second] = factors_of([18, 0, 6, 0, -12]).unwrap();
        assert_eq!(multiply(&first.coefficients(), &second.coefficients()), [18, 0, 6, 0, -12]);
        assert_eq!([[1, 0, 0, 0, 1], [-1, 0, 0, 0, 1], [0, 2, 0, 0, 1]].map(factors_of), [None, None, None]);
    }

    #[test]
    fn a_form_is_a_square_at_its_arguments() {
        let form = |a: i64, c: i64| BinaryQuadratic { a: a.into(), b: Integer::zero(), c: c.into() };
        let arguments = |q| arguments_of_squares(&q, &mut Log(None), &Budget::unlimited()).unwrap();
        let pair = arguments(form(2, 7)).unwrap().map(|q| evaluate(&q, &[5, 3].map(Integer::from)));
        assert!(form(2, 7).value(&pair) > 0 && form(2, 7).value(&pair).sqrt().is_some());
        assert_eq!(arguments(form(2, 3)), None);
    }
}
