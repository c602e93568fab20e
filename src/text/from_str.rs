//! `FromStr` for the public types.

use std::str::FromStr;

use super::lexer::{Name, Token, tokenize};
use super::problem::{Naming, Problem, Source, surface};
use crate::base::Base;
use crate::conic::Conic;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::poly::Poly;
use crate::quadric::Quadric;
use crate::quadric::forms::QuadraticForm;
use crate::quadric::surface::Surface;
use crate::ring::Ring;
use crate::variety::point::Point;

/// Reads equations for the library, whose functions take points as arguments.
fn without_point<R: Base>(text: &str) -> Result<Problem<R>, Error> {
    let problem = Source::new(text, &Naming::default())?.problem()?;
    match problem.point {
        Some(_) => Err(Error::invalid("parse the point after '@' on its own, as a Point")),
        None => Ok(problem),
    }
}

impl FromStr for Name {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match tokenize(text)?[..] {
            [(Token::Name(name), _), _] => Ok(name),
            _ => Err(Error::invalid("a name is one letter with optional digits")),
        }
    }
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
        let fraction: Fraction<Self> = text.parse()?;
        fraction
            .numerator()
            .checked_div(fraction.denominator())
            .ok_or_else(|| Error::invalid("this is not a polynomial in t"))
    }
}

impl<R: Base> FromStr for Point<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Source::of_scalars(text, None)?.lone_point()
    }
}

impl<R: Base> FromStr for Conic<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let problem = without_point(text)?;
        Self::new(problem.equation()?, problem.space.clone())
    }
}

impl<R: Base> FromStr for Quadric<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let problem = without_point(text)?;
        Self::new(problem.equation()?, problem.space.clone())
    }
}

impl<R: Base> FromStr for QuadraticForm<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(Source::new(text, &Naming::default())?.form()?.0)
    }
}

impl FromStr for Surface {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        surface(text, None)
    }
}
