//! Exact values from the JSON that they were stored as.

use itertools::Itertools;
use malachite::Integer;
use serde_json::Value as Json;

use crate::base::Base;
use crate::budget::Budget;
use crate::domain::Domain;
use crate::elliptic::EllipticCurve;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::integer::prime::is_prime;
use crate::integer::symbol::Place;
use crate::linear::Matrix;
use crate::outcome::Obstruction;
use crate::poly::Poly;
use crate::ring::Ring;
use crate::text::problem::{Name, Source, elliptic_curve};
use crate::variety::Space;
use crate::variety::point::Point;

pub(super) fn text(value: &Json) -> Result<&str, Error> {
    value.as_str().ok_or_else(|| Error::invalid("expected a string"))
}

pub(super) fn list(value: &Json) -> Result<&[Json], Error> {
    value.as_array().map(Vec::as_slice).ok_or_else(|| Error::invalid("expected a list"))
}

pub(super) fn names(value: &Json) -> Result<Vec<Name>, Error> {
    list(value)?.iter().map(|name| text(name)?.parse()).collect()
}

pub(super) fn scalar<R: Base>(value: &Json, parameter: Option<Name>) -> Result<Fraction<R>, Error> {
    Source::of_scalars(text(value)?, parameter)?.value()
}

pub(super) fn vector<R: Base>(value: &Json, parameter: Option<Name>) -> Result<Vec<Fraction<R>>, Error> {
    list(value)?.iter().map(|item| scalar(item, parameter)).collect()
}

/// Any number of vectors of this length.
pub(super) fn rows<R: Base>(
    value: &Json,
    length: usize,
    parameter: Option<Name>,
) -> Result<Matrix<Fraction<R>>, Error> {
    let rows: Matrix<_> = list(value)?.iter().map(|row| vector(row, parameter)).try_collect()?;
    let fits = rows.iter().all(|row| row.len() == length);
    if fits { Ok(rows) } else { Err(Error::invalid(format!("expected vectors of length {length}"))) }
}

pub(super) fn curve<R: Base>(value: &Json, parameter: Option<Name>) -> Result<EllipticCurve<R>, Error> {
    elliptic_curve(&vector(value, parameter)?)
}

/// A point of `space`. One at infinity of an affine space has a last coordinate added.
pub(super) fn point<R: Base>(value: &Json, space: &Space) -> Result<Point<R>, Error> {
    let values = vector(value, space.parameter().map(str::parse).transpose()?)?;
    let point =
        if values.len() == space.size() { Point::projective(&values) } else { Some(Point::affine(&values)) };
    let point = point.filter(|_| values.len() >= space.variables.len());
    let point = point.ok_or_else(|| Error::invalid("these coordinates are not those of a point"))?;
    space.coordinates_of(&point)?;
    Ok(point)
}

pub(super) fn points<R: Base>(value: &Json, space: &Space) -> Result<Vec<Point<R>>, Error> {
    list(value)?.iter().map(|item| point(item, space)).collect()
}

/// An obstruction at a place that is shown to be one. It is over Q(t) if there is a `parameter`.
pub(super) fn obstruction(
    value: &Json,
    parameter: Option<Name>,
    budget: &Budget,
) -> Result<Obstruction, Error> {
    let (name, no_place) =
        (text(&value["place"])?, || Error::invalid(format!("{} is not a place", value["place"])));
    let of_q = || match name {
        "real" => Ok(Place::Real),
        _ => {
            let p: Integer = name.parse().map_err(|()| no_place())?;
            if is_prime(&p, budget)? { Ok(Place::Prime(p)) } else { Err(no_place()) }
        }
    };
    match (parameter, value.get("at"), name) {
        (None, None, _) => Ok(Obstruction::Local(of_q()?)),
        (_, Some(at), _) => Ok(Obstruction::Fibre { at: scalar(at, None)?, place: of_q()? }),
        (Some(_), None, "infinity") => Ok(Obstruction::Infinity),
        (Some(_), None, "real") => Err(no_place()),
        (Some(_), None, _) => {
            let prime = scalar::<Poly>(&value["place"], parameter)?;
            match &prime.numerator().factor(budget)?.primes[..] {
                [(_, 1)] if prime.denominator().is_one() => {
                    Ok(Obstruction::Residue(prime.numerator().clone()))
                }
                _ => Err(no_place()),
            }
        }
    }
}
