//! Numbers, polynomials, points and places, as text and back. The parameter of Q(t) is written t.

use std::str::FromStr;

use itertools::Itertools;

use super::notation::{Notation, Style, ToLatex, notation};
use super::problem::Source;
use super::read::{Reader, too_large};
use super::{radical, size};
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::domain::{Domain, Factored};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::field::surd::Surd;
use crate::integer::symbol::Place;
use crate::poly::Poly;
use crate::variety::point::Point;

notation! {
    [] Poly: |f, style| style.printer().element(f);
    [R: Domain] Fraction<R>: |x, style| style.printer().fraction(x);
    [R: Domain] Surd<R>: |x, style| style.printer().surds(std::slice::from_ref(x), &[]);
    [R: Domain] Point<R>: |point, style| style.tuple(&style.printer().coordinates(point), point.projective);
    /// `-1 * 2^3 * 5`, or `2 * (t + 1)^2`.
    [R: Domain] Factored<R>: |factored, style| product_of_powers(factored, style);
}

impl Notation for Place {
    fn written(&self, style: Style) -> String {
        match self {
            Self::Real => style.either("real", "\\infty").into(),
            Self::Prime(p) => p.to_string(),
        }
    }
}

impl ToLatex for Place {}

/// A prime takes the flags of a number.
impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Self::Prime(p) = self { p.fmt(f) } else { f.pad(&self.written(Style::Plain)) }
    }
}

fn product_of_powers<R: Domain>(Factored { unit, primes }: &Factored<R>, style: Style) -> String {
    let power = |(prime, exponent): &(R, u64)| {
        let base = style.printer().element(prime);
        let base = if base.contains(' ') { format!("({base})") } else { base };
        match exponent {
            1 => base,
            _ => style.either(format!("{base}^{exponent}"), format!("{base}^{{{exponent}}}")),
        }
    };
    let unit = (!unit.is_one() || primes.is_empty()).then(|| style.printer().element(unit));
    unit.into_iter().chain(primes.iter().map(power)).join(style.either(" * ", " \\cdot "))
}

/// An element of Z or Q\[t\].
pub(super) fn element<R: Base>(text: &str) -> Result<R, Error> {
    let fraction: Fraction<R> = text.parse()?;
    let refusal = R::parameter().map_or("this is not an integer", |_| "this is not a polynomial in t");
    fraction.numerator().checked_div(fraction.denominator()).ok_or_else(|| Error::invalid(refusal))
}

impl<R: Base> FromStr for Fraction<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Source::of_scalars(text, None)?.value()
    }
}

impl FromStr for Poly {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        element(text)
    }
}

/// A number that is written without `sqrt(…)` gets the radicand 1.
impl<R: Base> FromStr for Surd<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let radicand = radical::radicand(text).unwrap_or("1");
        let named = radical::with_named_root(text, radicand)?;
        let [top, bottom] = Reader::standard(|reader| reader.function::<R>(&named, &[radical::ROOT]))?;
        let bottom = bottom.as_constant().filter(|_| top.degree() <= 1);
        let bottom = bottom.ok_or_else(|| Error::invalid("expected (a + b*sqrt(d))/c"))?;
        let [rational, radical] =
            [0, 1].map(|power| size::ratio(&top.coefficient(&[power]), &bottom).ok_or_else(too_large));
        Ok(Self { rational: rational?, radical: radical?, radicand: element(radicand)? })
    }
}

impl<R: Base> FromStr for Point<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Source::of_scalars(text, None)?.lone_point(None)
    }
}

/// `real`, or a number that passes the test for primes.
impl FromStr for Place {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Reader::standard(|reader| reader.place(text.trim()))
    }
}

/// Each factor is tested, and none is split.
impl<R: Base> FromStr for Factored<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (mut unit, mut primes) = (R::one(), Vec::new());
        for (i, factor) in text.split(" * ").enumerate() {
            let power =
                factor.rsplit_once('^').and_then(|(base, exponent)| Some((base, exponent.parse().ok()?)));
            let (base, exponent) = power.unwrap_or((factor, 1));
            match element::<R>(base)? {
                base if i == 0 && power.is_none() && (base.is_unit() || text.trim() == "0") => unit = base,
                base => primes.push((base, exponent)),
            }
        }
        factored(unit, primes)
    }
}

/// The factorisation, if it is one.
pub(super) fn factored<R: Base>(unit: R, primes: Vec<(R, u64)>) -> Result<Factored<R>, Error> {
    let budget = Budget::default().without_splitting();
    for (prime, exponent) in &primes {
        let is_prime = match prime.factor(&budget) {
            Err(Limit::Factoring(_)) => false,
            found => found?.primes == [(prime.clone(), 1)],
        };
        if !is_prime || *exponent == 0 {
            return Err(Error::invalid("a factor is not a positive power of a prime"));
        }
    }
    let is_sorted = primes.is_sorted_by(|(p, _), (q, _)| p.cmp_size(q).is_le());
    let is_unit = unit.is_unit() || unit.is_zero() && primes.is_empty();
    if is_unit && is_sorted && primes.iter().map(|(prime, _)| prime).all_unique() {
        Ok(Factored { unit, primes })
    } else {
        Err(Error::invalid("expected a unit and then distinct primes, smallest first"))
    }
}
