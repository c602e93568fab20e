//! Greatest common divisors of polynomials in several variables.

use super::modular::{Fpt, trimmed};
use super::multi::{Monomial, Multi};
use crate::domain::Domain;
use crate::field::prime::Fp;
use crate::ring::{Ring, content};
use crate::word::Dice;

pub(super) fn gcd<R: Domain>(a: &Multi<R>, b: &Multi<R>) -> Multi<R> {
    if a.is_zero() || b.is_zero() {
        return a.plus(b).magnitude();
    }
    if a.terms().len() == 1 || b.terms().len() == 1 {
        let least = |v| {
            a.terms().iter().chain(b.terms()).map(|(monomial, _)| monomial.exponent(v)).min().unwrap_or(0)
        };
        let monomial = Monomial::new((0..a.variable_count().min(b.variable_count())).map(least));
        return Multi::new([(monomial, content(a.coefficients().chain(b.coefficients())))]);
    }
    let occurring =
        (0..a.variable_count().max(b.variable_count())).filter(|&v| a.degree_in(v) > 0 || b.degree_in(v) > 0);
    if let Some(absent) = occurring.clone().find(|&variable| is_absent(variable, a, b)) {
        let mut parts = [a.collect(absent), b.collect(absent)].concat();
        parts.sort_by_key(|part| (part.terms().len(), part.degree()));
        return content(&parts);
    }
    let main =
        occurring.min_by_key(|&v| a.degree_in(v).min(b.degree_in(v))).expect("a sum of terms has a variable");
    primitive_remainders(a, b, main)
}

/// A sufficient test, on one image modulo a prime, that the gcd does not involve `variable`.
fn is_absent<R: Domain>(variable: usize, a: &Multi<R>, b: &Multi<R>) -> bool {
    if a.degree_in(variable) == 0 || b.degree_in(variable) == 0 {
        return true;
    }
    let (field, mut dice) = (Fp::large(), Dice::default());
    let mut pick = || dice.below(field.p().into()) as u32;
    let t = pick();
    let mut point: Vec<u32> = (0..a.variable_count().max(b.variable_count())).map(|_| pick()).collect();
    point[variable] = 1;
    let image = |f: &Multi<R>| {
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
    image(a).zip(image(b)).is_some_and(|(a, b)| Fpt(field).gcd(&a, &b).len() == 1)
}

/// Euclid's algorithm in one variable, with pseudo-remainders made primitive.
fn primitive_remainders<R: Domain>(a: &Multi<R>, b: &Multi<R>, variable: usize) -> Multi<R> {
    let split = |f: &Multi<R>| {
        let scale = content(&f.collect(variable));
        (f.checked_div(&scale).unwrap_or_else(Multi::zero), scale)
    };
    let leading = |f: &Multi<R>| f.collect(variable).pop().expect("there is always a coefficient");
    let ((mut a, a_content), (mut b, b_content)) = (split(a), split(b));
    while !b.is_zero() {
        while !a.is_zero()
            && let Some(gap) = a.degree_in(variable).checked_sub(b.degree_in(variable))
        {
            a = leading(&b) * &a - leading(&a) * Multi::variable(variable).power(gap as u64) * &b;
        }
        (a, b) = (b, split(&a).0);
    }
    a.magnitude() * a_content.gcd(&b_content)
}
