//! Factoring in several variables over Q and Q(t).
//!
//! All variables but one get values, the image in Q\[x\] is factored, and each of its factors is lifted by Hensel's
//! lemma. By Hilbert's irreducibility theorem most values keep every factor irreducible. So where a factor of the
//! image does not lift, other values are taken, and no subsets are tried.

use itertools::Itertools;
use malachite::Integer;

use super::Poly;
use super::monomial::Monomial;
use super::multi::MultiPoly;
use crate::budget::{Budget, Limit, ensure};
use crate::domain::Domain;
use crate::ring::{Ring, content_within};
use crate::word::Dice;

/// The most terms that a polynomial may have once the origin is moved to the chosen values.
const MAX_TERMS: usize = 1 << 20;

impl<R: Domain> MultiPoly<R> {
    /// The factors that are irreducible over Q or Q(t), with their exponents, by rising degree. Each is primitive
    /// and positive, and their product is `self` up to a constant. A constant, or zero, has none.
    ///
    /// # Errors
    /// The limit that was reached.
    ///
    /// # Cost
    /// An irreducible polynomial takes a few gcds and one factoring in Q\[t\]. Each factor that is split off takes
    /// about as long as a product of dense polynomials of the same degree.
    ///
    /// ```
    /// use conica::{Budget, Integer, MultiPoly, Ring};
    ///
    /// let [x, y] = MultiPoly::<Integer>::variables();
    /// let (line, circle) = (&x - &y, &x * &x + &y * &y - 1);
    /// let factors = (6 * line.power(2) * &circle).irreducible_factors(&Budget::default())?;
    /// assert_eq!(factors, [(line, 2), (circle, 1)]);
    /// # Ok::<(), conica::Limit>(())
    /// ```
    pub fn irreducible_factors(&self, budget: &Budget) -> Result<Vec<(Self, u64)>, Limit> {
        if self.degree() == 0 {
            return Ok(Vec::new());
        }
        let content = Self::constant(content_within(self.coefficients(), budget)?);
        let (primitive, t) = (self.over_within(&content, budget)?, self.variable_count());
        let factors = factor(primitive.release(t), budget)?.into_iter();
        Ok(factors.map(|(factor, exponent)| (factor.absorb(t).magnitude(), exponent)).collect())
    }
}

/// The factorisation of a polynomial without integer content, checked by multiplication.
fn factor(f: MultiPoly<Integer>, budget: &Budget) -> Result<Vec<(MultiPoly<Integer>, u64)>, Limit> {
    let mut factors = Vec::new();
    add_factors(f.clone(), &mut factors, budget)?;
    let factors = factors.iter().map(Ring::magnitude).sorted_by(MultiPoly::cmp_as_factors);
    let factors = factors.dedup_with_count().map(|(count, factor)| (factor, count as u64)).collect_vec();
    let product = factors.iter().try_fold(MultiPoly::one(), |product, (factor, exponent)| {
        factor.power_within(*exponent, budget)?.times_within(&product, budget)
    })?;
    ensure(product == f.magnitude(), "a polynomial is the product of its factors")?;
    Ok(factors)
}

/// Adds each irreducible factor as often as it occurs.
fn add_factors(
    f: MultiPoly<Integer>,
    factors: &mut Vec<MultiPoly<Integer>>,
    budget: &Budget,
) -> Result<(), Limit> {
    let occurring = (0..f.variable_count()).filter(|&v| f.degree_in(v) > 0);
    let Some(main) = occurring.min_by_key(|&v| f.degree_in(v)) else { return Ok(()) };
    let parts = f.collect(main).into_iter().sorted_by_key(|part| part.terms().len()).collect_vec();
    let content = content_within(&parts, budget)?;
    let f = f.over_within(&content, budget)?;
    add_factors(content, factors, budget)?;

    let mut repeated = f.gcd_within(&f.derivative(main), budget)?;
    for factor in split_squarefree(f.over_within(&repeated, budget)?, main, budget)? {
        while let Some(rest) = repeated.checked_div_within(&factor, budget)? {
            factors.push(factor.clone());
            repeated = rest;
        }
        factors.push(factor);
    }
    Ok(())
}

/// The irreducible factors of a squarefree polynomial whose coefficients in the variable `main` are coprime.
fn split_squarefree(
    mut rest: MultiPoly<Integer>,
    main: usize,
    budget: &Budget,
) -> Result<Vec<MultiPoly<Integer>>, Limit> {
    let (mut factors, mut dice, mut range) = (Vec::new(), Dice::default(), 0);
    while rest.degree_in(main) > 1 {
        budget.check()?;
        let mut value = |_| Integer::from(dice.below(2 * range + 1)) - Integer::from(range);
        let values = (0..rest.variable_count()).map(&mut value).collect_vec();
        range += 1;
        let image = Poly::from_coefficients(rest.collect(main).iter().map(|part| part.at(&values)));
        if image.degree() != Some(rest.degree_in(main))
            || !image.gcd_within(&image.derivative(), budget)?.is_unit()
        {
            continue;
        }
        for (prime, _) in image.factor(budget)?.primes {
            // A factor would divide the image and keep its degree.
            if prime.degree() == Some(rest.degree_in(main)) {
                return Ok(factors.into_iter().chain([rest]).collect());
            } else if let Some([factor, cofactor]) = split_off(&rest, main, &values, &prime, budget)? {
                factors.push(factor);
                rest = cofactor;
            }
        }
    }
    factors.push(rest);
    Ok(factors)
}

/// The factor of `f` whose image at `values` is `prime`, and its cofactor, if there is one.
fn split_off(
    f: &MultiPoly<Integer>,
    main: usize,
    values: &[Integer],
    prime: &Poly,
    budget: &Budget,
) -> Result<Option<[MultiPoly<Integer>; 2]>, Limit> {
    let Some(lifted) = lift(&translate(f, main, values, budget)?, main, prime, budget)? else {
        return Ok(None);
    };
    let multiple = translate(&lifted, main, &values.iter().map(|value| -value).collect_vec(), budget)?;
    let factor = multiple.over_within(&content_within(&multiple.collect(main), budget)?, budget)?;
    Ok(f.checked_div_within(&factor, budget)?.map(|cofactor| [factor, cofactor]))
}

/// `f` with `values` added to all its variables but `main`.
fn translate(
    f: &MultiPoly<Integer>,
    main: usize,
    values: &[Integer],
    budget: &Budget,
) -> Result<MultiPoly<Integer>, Limit> {
    let mut moved = f.clone();
    for (v, value) in values.iter().enumerate().filter(|&(v, value)| v != main && !value.is_zero()) {
        let sum = MultiPoly::variable(v) + MultiPoly::constant(value.clone());
        moved = moved
            .collect(v)
            .into_iter()
            .rev()
            .try_fold(MultiPoly::zero(), |high, part| bounded(high.times_within(&sum, budget)? + part))?;
    }
    Ok(moved)
}

fn bounded<R: Domain>(f: MultiPoly<R>) -> Result<MultiPoly<R>, Limit> {
    let too_large = || Limit::Search(format!("factoring the equation takes more than {MAX_TERMS} terms"));
    (f.terms().len() <= MAX_TERMS).then_some(f).ok_or_else(too_large)
}

/// The parts of degree 0 to `degree` in the other variables, with coefficients in Q\[`main`\].
fn graded(f: MultiPoly<Integer>, main: usize, degree: usize) -> Vec<MultiPoly<Poly>> {
    let mut parts = f.absorb::<Poly>(main).into_terms().into_iter().into_group_map_by(|term| term.0.degree());
    (0..=degree).map(|k| MultiPoly::new(parts.remove(&k).unwrap_or_default())).collect()
}

/// The G in ℓ·f = G·H that is a multiple of `prime` at the origin, where f, G and H all have the leading
/// coefficient ℓ in `main`. It is found degree by degree, and given up at the first term that is not integral.
fn lift(
    f: &MultiPoly<Integer>,
    main: usize,
    prime: &Poly,
    budget: &Budget,
) -> Result<Option<MultiPoly<Integer>>, Limit> {
    let others = |(monomial, _): &(Monomial, Integer)| monomial.degree() - monomial.exponent(main);
    let degree = f.terms().iter().map(others).max().unwrap_or(0);
    let leading = f.collect(main).pop().expect("there is always a coefficient");
    let target = graded(bounded(f.times_within(&leading, budget)?)?, main, degree);
    let leading = graded(leading, main, degree);

    let g0 = (leading[0].coefficient(&[]) * prime) / prime.leading_coefficient();
    let h0 = target[0].coefficient(&[]).over_within(&g0, budget)?;
    let (unit, _, h0_inverse) = g0.extended_gcd(&h0, budget)?;
    let h0_inverse = h0_inverse.over(&unit);
    let top = MultiPoly::constant(Poly::t().power(prime.degree().unwrap_or(0) as u64));

    let (mut g, mut h) = (vec![MultiPoly::constant(g0.clone())], vec![MultiPoly::constant(h0.clone())]);
    let is_integral = |part: &MultiPoly<Poly>| part.coefficients().all(|c| c.denominator().is_one());
    for k in 1..=degree {
        // The part of degree k is g₀·hₖ + gₖ·h₀ + Σ gᵢ·hₖ₋ᵢ, and the leading term of gₖ is known.
        let known = leading[k].times(&top);
        let mut error = target[k].minus(&known.scale(&h0));
        for i in 1..k {
            error = bounded(error - g[i].times_within(&h[k - i], budget)?)?;
        }
        let solve = |(monomial, e): &(Monomial, Poly)| {
            budget.check()?;
            Ok::<_, Limit>((
                monomial.clone(),
                e.times_within(&h0_inverse, budget)?.div_rem_within(&g0, budget)?.1,
            ))
        };
        let lower = MultiPoly::new(error.terms().iter().map(solve).collect::<Result<Vec<_>, _>>()?);
        h.push((error - lower.scale(&h0)).over_within(&g[0], budget)?);
        g.push(known + lower);
        if !is_integral(&g[k]) || !is_integral(&h[k]) {
            return Ok(None);
        }
    }
    Ok(is_integral(&g[0]).then(|| g.iter().fold(MultiPoly::zero(), |sum, part| sum + part.release(main))))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    fn factors<R: Domain>(f: &MultiPoly<R>) -> Vec<(MultiPoly<R>, u64)> {
        f.irreducible_factors(&Budget::default()).unwrap()
    }

    /// Eisenstein's criterion at 2 makes it irreducible in the first variable.
    fn irreducible(variables: usize, degree: usize, dice: &mut Dice) -> MultiPoly<Integer> {
        let mut term = |_| {
            let exponents = (0..variables).map(|_| dice.below(degree as u64) as usize).collect_vec();
            (Monomial::new(exponents), Integer::from(4 * dice.below(19)) - Integer::from(36))
        };
        let rest = MultiPoly::new((0..6).map(&mut term));
        let leading = MultiPoly::variable(variables - 1).scaled(4 * dice.below(3) as i64) + MultiPoly::one();
        let leading = if variables > 1 { leading } else { MultiPoly::one() };
        (leading * MultiPoly::variable(0).power(degree as u64) + rest + MultiPoly::integer(2)).magnitude()
    }

    #[test]
    fn planted_factors_come_back() {
        let mut dice = Dice::default();
        for (variables, round) in (1..=4).cartesian_product(0..6) {
            let planted = [(2, 1), (3, 1), (2, 1 + round % 2)]
                .map(|(degree, exponent)| (irreducible(variables, degree, &mut dice), exponent));
            let product =
                planted.iter().fold(MultiPoly::integer(-6), |f, (g, exponent)| f * g.power(*exponent));
            let found = factors(&product);
            assert!(found.len() == 3 && planted.iter().all(|factor| found.contains(factor)), "{planted:?}");
        }
    }

    #[test]
    fn images_that_split_further_do_no_harm() {
        let [x, y, z] = MultiPoly::<Integer>::variables();
        // At y = 0, ±1 and ±2 this is x² − 1.
        let f = x.squared() - 1 - (y.squared() - 1) * (y.squared() - 4) * &y;
        assert_eq!(factors(&f), [(f.magnitude(), 1)]);
        let form = (x.power(6) - y.power(6)) * z.squared() * (x.squared() + y.times(&z));
        let degrees =
            factors(&form).iter().map(|(factor, exponent)| (factor.degree(), *exponent)).collect_vec();
        assert_eq!(degrees, [(1, 1), (1, 1), (1, 2), (2, 1), (2, 1), (2, 1)]);
        assert!(factors(&MultiPoly::<Integer>::zero()).is_empty());
        assert_eq!(form.irreducible_factors(&Budget::new(Duration::ZERO)), Err(Limit::Time));
    }

    #[test]
    fn over_the_function_field_a_factor_in_t_alone_is_a_constant() {
        let ([x, y], t) = (MultiPoly::<Poly>::variables(), Poly::t());
        let (line, conic) = (x.scale(&t) - &y, x.squared() - y.squared().scale(&t));
        let f = (line.squared() * &conic).scale(&((&t * &t - 1) / 3));
        assert_eq!(factors(&f), [(line, 2), (conic, 1)]);
    }
}
