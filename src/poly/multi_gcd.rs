//! Greatest common divisors of polynomials in several variables.

use itertools::Itertools;
use malachite::Integer;

use super::modular::{Polynomials, trimmed};
use super::modular_gcd;
use super::monomial::Monomial;
use super::multi::MultiPoly;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::modular::Residues;
use crate::field::prime::Fp;
use crate::ring::{Ring, content_within};
use crate::word::Dice;

/// The most coefficients, zero or not, that are laid out for Brown's algorithm.
const DENSE_SIZE: usize = 1 << 20;

pub(super) fn gcd<R: Domain>(
    a: &MultiPoly<R>,
    b: &MultiPoly<R>,
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    if a.is_zero() || b.is_zero() {
        return Ok(a.plus(b).magnitude());
    }
    if a.terms().len() == 1 || b.terms().len() == 1 {
        let least = |v| {
            a.terms().iter().chain(b.terms()).map(|(monomial, _)| monomial.exponent(v)).min().unwrap_or(0)
        };
        let monomial = Monomial::new((0..a.variable_count().min(b.variable_count())).map(least));
        let content = content_within(a.coefficients().chain(b.coefficients()), budget)?;
        return Ok(MultiPoly::new([(monomial, content)]));
    }
    let occurring =
        (0..a.variable_count().max(b.variable_count())).filter(|&v| a.degree_in(v) > 0 || b.degree_in(v) > 0);
    for variable in occurring.clone() {
        budget.check()?;
        if is_absent(variable, a, b, budget)? {
            let mut parts = [a.collect(variable), b.collect(variable)].concat();
            parts.sort_by_key(|part| (part.terms().len(), part.degree()));
            return content_within(&parts, budget);
        }
    }
    let (steps, main) = occurring
        .map(|v| (a.degree_in(v).min(b.degree_in(v)), v))
        .min()
        .expect("a sum of terms has a variable");
    // Euclid's algorithm swells with every step, but it is the better one for a single step or sparse input.
    let dense = if steps > 1 { by_interpolation(a, b, budget)? } else { None };
    dense.map_or_else(|| primitive_remainders(a, b, main, budget), Ok)
}

/// Brown's algorithm, with t as one more variable, unless the degrees span more than [`DENSE_SIZE`].
fn by_interpolation<R: Domain>(
    a: &MultiPoly<R>,
    b: &MultiPoly<R>,
    budget: &Budget,
) -> Result<Option<MultiPoly<R>>, Limit> {
    let t = a.variable_count().max(b.variable_count());
    let split = |f: &MultiPoly<R>| {
        let content = MultiPoly::constant(content_within(f.coefficients(), budget)?);
        Ok::<_, Limit>((f.over_within(&content, budget)?.release(t), content))
    };
    let ((a, a_content), (b, b_content)) = (split(a)?, split(b)?);
    let shape = (0..=t).map(|v| a.degree_in(v).max(b.degree_in(v)) + 1).collect_vec();
    let size = shape.iter().copied().fold(1, usize::saturating_mul);
    if size > DENSE_SIZE {
        return Ok(None);
    }
    let place = |monomial: &Monomial| (0..=t).fold(0, |place, v| place * shape[v] + monomial.exponent(v));
    let monomial = |mut place: usize| {
        let mut exponents = vec![0; shape.len()];
        for (exponent, width) in exponents.iter_mut().zip(&shape).rev() {
            (*exponent, place) = (place % width, place / width);
        }
        Monomial::new(exponents)
    };
    let [left, right] =
        [&a, &b].map(|f| f.terms().iter().map(|(monomial, c)| (place(monomial), c)).collect_vec());
    let common_divisor = |coefficients: Vec<Integer>| {
        let terms = coefficients.into_iter().enumerate().filter(|(_, c)| !c.is_zero());
        let candidate = MultiPoly::new(terms.map(|(place, c)| (monomial(place), c)));
        let divides = a.checked_div_within(&candidate, budget)?.is_some()
            && b.checked_div_within(&candidate, budget)?.is_some();
        Ok(divides.then_some(candidate))
    };
    let gcd = modular_gcd::gcd([&left, &right], &shape, common_divisor, budget)?;
    Ok(Some(gcd.absorb(t).magnitude() * a_content.gcd_within(&b_content, budget)?))
}

/// A sufficient test, on one image modulo a prime, that the gcd does not involve `variable`.
fn is_absent<R: Domain>(
    variable: usize,
    a: &MultiPoly<R>,
    b: &MultiPoly<R>,
    budget: &Budget,
) -> Result<bool, Limit> {
    if a.degree_in(variable) == 0 || b.degree_in(variable) == 0 {
        return Ok(true);
    }
    let (field, mut dice) = (Fp::large(), Dice::default());
    let mut pick = || field.random(&mut dice);
    let t = pick();
    let mut point: Vec<u32> = (0..a.variable_count().max(b.variable_count())).map(|_| pick()).collect();
    point[variable] = 1;
    let image = |f: &MultiPoly<R>| {
        let mut image = vec![0; f.degree_in(variable) + 1];
        for (monomial, c) in f.terms() {
            let powers = point.iter().zip(monomial.exponents()).map(|(&x, e)| field.pow(x, e as u64));
            let value = powers
                .fold(field.evaluate(&field.coefficients(c)?, t), |value, power| field.mul(value, power));
            let entry = &mut image[monomial.exponent(variable)];
            *entry = field.add(*entry, value);
        }
        (image.last() != Some(&0)).then(|| trimmed(image))
    };
    let Some((a, b)) = image(a).zip(image(b)) else { return Ok(false) };
    Ok(Polynomials(field).gcd(&a, &b, budget)?.len() == 1)
}

impl<R: Domain> MultiPoly<R> {
    /// The remainder in `variable` by a nonzero `divisor`, times a power of its leading coefficient. It is given up
    /// once it has more than `most_terms`.
    pub(crate) fn pseudo_remainder(
        &self,
        divisor: &Self,
        variable: usize,
        most_terms: usize,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let (mut remainder, (leading, tail)) = (self.clone(), divisor.leading_and_tail(variable));
        while !remainder.is_zero()
            && let Some(excess) = remainder.degree_in(variable).checked_sub(divisor.degree_in(variable))
        {
            budget.check()?;
            if remainder.terms().len() > most_terms {
                return Err(Limit::Search("the equations grow too long in the elimination".into()));
            }
            let (top, rest) = remainder.leading_and_tail(variable);
            let shifted = top * Self::variable(variable).power(excess as u64);
            remainder = rest.times_within(&leading, budget)? - shifted.times_within(&tail, budget)?;
        }
        Ok(remainder)
    }
}

/// Euclid's algorithm in one variable, with pseudo-remainders made primitive.
fn primitive_remainders<R: Domain>(
    a: &MultiPoly<R>,
    b: &MultiPoly<R>,
    variable: usize,
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    let split = |f: &MultiPoly<R>| {
        let scale = content_within(&f.collect(variable), budget)?;
        Ok::<_, Limit>((f.checked_div_within(&scale, budget)?.unwrap_or_else(MultiPoly::zero), scale))
    };
    let ((mut a, a_content), (mut b, b_content)) = (split(a)?, split(b)?);
    while !b.is_zero() {
        let remainder = a.pseudo_remainder(&b, variable, usize::MAX, budget)?;
        (a, b) = (b, split(&remainder)?.0);
    }
    a.magnitude().times_within(&a_content.gcd_within(&b_content, budget)?, budget)
}
