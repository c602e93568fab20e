//! `FromStr` for the public types.

use std::str::FromStr;

use super::lexer::tokenize;
use super::problem::{Naming, Problem, Source, elliptic_curve};
use super::token::{Name, Token};
use crate::base::Base;
use crate::budget::Budget;
use crate::conic::Conic;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::genus_one::GenusOneCurve;
use crate::poly::Poly;
use crate::quadric::Quadric;
use crate::quadric::forms::QuadraticForm;
use crate::quadric::surface::Surface;
use crate::ring::Ring;
use crate::search::HyperellipticCurve;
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
        Source::of_scalars(text, None)?.lone_point(None)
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
        Source::of_surface(text, None)?.surface()
    }
}

impl<R: Base> FromStr for GenusOneCurve<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let problem = without_point(text)?;
        Self::new(&problem.equations, problem.space, &Budget::default())
    }
}

impl FromStr for HyperellipticCurve {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let problem = without_point(text)?;
        Self::new(problem.equation()?, problem.space.clone())
    }
}

impl<R: Base> FromStr for EllipticCurve<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match Source::new(text, &Naming { variables: Some(Vec::new()), parameter: None })?
            .lone_point::<R>(None)?
        {
            row if row.projective => Err(Error::invalid("commas separate the coefficients of a curve")),
            row => elliptic_curve(&row.coordinates()),
        }
    }
}

impl<R: Base> FromStr for CurvePoint<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        curve_point(&curve_point_source(text, None)?)
    }
}

/// The tokens of a point of an elliptic curve, which may be the word `infinity`.
pub(crate) fn curve_point_source(text: &str, parameter: Option<Name>) -> Result<Source, Error> {
    Source::of_scalars(
        if text.trim().eq_ignore_ascii_case("infinity") { "(0 : 1 : 0)" } else { text },
        parameter,
    )
}

pub(crate) fn curve_point<R: Base>(source: &Source) -> Result<CurvePoint<R>, Error> {
    let point = CurvePoint::of_vector(&source.lone_point(None)?.homogeneous);
    point.ok_or_else(|| Error::invalid("a point of an elliptic curve is (x, y) or infinity"))
}
