//! Exact values from the JSON that they were stored as.

use std::cell::Cell;

use itertools::Itertools;
use malachite::Integer;
use serde_json::Value as Json;

use super::problem::{Name, Naming, Source, elliptic_curve};
use super::size;
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::elliptic::EllipticCurve;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::integer::prime::is_prime;
use crate::integer::symbol::Place;
use crate::linear::Matrix;
use crate::outcome::Obstruction;
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::variety::Space;
use crate::variety::point::Point;

/// Ends a check that would take too much memory, or one step too long to interrupt.
pub(crate) fn too_large() -> Limit {
    Limit::Search("the values are too large to check".into())
}

pub(crate) fn text(value: &Json) -> Result<&str, Error> {
    value.as_str().ok_or_else(|| Error::invalid("expected a string"))
}

pub(crate) fn list(value: &Json) -> Result<&[Json], Error> {
    value.as_array().map(Vec::as_slice).ok_or_else(|| Error::invalid("expected a list"))
}

pub(crate) fn names(value: &Json) -> Result<Vec<Name>, Error> {
    list(value)?.iter().map(|name| text(name)?.parse()).collect()
}

/// The words of memory that the values of one record may still take. A short text, such as `10^99999`, can
/// have a long value.
pub(crate) struct Room(Cell<u64>);

impl Room {
    pub(crate) fn new() -> Self {
        Self(Cell::new(size::MAX_HELD))
    }

    fn take(&self, words: u64) -> Result<(), Limit> {
        self.0.get().checked_sub(words).map(|rest| self.0.set(rest)).ok_or_else(too_large)
    }
}

/// Reads the values of one record.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    /// The name of t, if they are over Q(t).
    pub parameter: Option<Name>,
    pub budget: &'a Budget,
    pub room: &'a Room,
}

impl Reader<'_> {
    /// Reads with the default budget, for `FromStr` and serde, which cannot be given one.
    pub(super) fn standard<T>(read: impl FnOnce(Reader) -> T) -> T {
        read(Reader { parameter: None, budget: &Budget::default(), room: &Room::new() })
    }

    pub(crate) fn over(self, parameter: Option<Name>) -> Self {
        Self { parameter, ..self }
    }

    fn source(self, text: &str, variables: &[Name]) -> Result<Source, Error> {
        self.budget.check()?;
        let naming = Naming { variables: Some(variables.to_vec()), parameter: self.parameter };
        Ok(Source::verbatim(text, &naming)?.within(self.budget))
    }

    pub(crate) fn scalar<R: Base>(self, value: &Json) -> Result<Fraction<R>, Error> {
        let value = self.source(text(value)?, &[])?.value::<R>()?;
        self.room.take(size::element_words(value.numerator()) + size::element_words(value.denominator()))?;
        Ok(value)
    }

    /// The numerator and the denominator of a rational function, as they are written.
    pub(crate) fn function<R: Base>(
        self,
        text: &str,
        variables: &[Name],
    ) -> Result<[MultiPoly<R>; 2], Error> {
        let parts = self.source(text, variables)?.function()?;
        self.room.take(parts.iter().map(size::words).sum())?;
        Ok(parts)
    }

    pub(crate) fn vector<R: Base>(self, value: &Json) -> Result<Vec<Fraction<R>>, Error> {
        let vector: Vec<_> = list(value)?.iter().map(|item| self.scalar(item)).try_collect()?;
        if size::can_clear_denominators(&vector, self.budget)? { Ok(vector) } else { Err(too_large().into()) }
    }

    /// Any number of vectors of this length.
    pub(crate) fn rows<R: Base>(self, value: &Json, length: usize) -> Result<Matrix<Fraction<R>>, Error> {
        let rows: Matrix<_> = list(value)?.iter().map(|row| self.vector(row)).try_collect()?;
        let fits = rows.iter().all(|row| row.len() == length);
        if fits { Ok(rows) } else { Err(Error::invalid(format!("expected vectors of length {length}"))) }
    }

    pub(crate) fn curve<R: Base>(self, value: &Json) -> Result<EllipticCurve<R>, Error> {
        elliptic_curve(&self.vector(value)?)
    }

    /// A point of `space`. One at infinity of an affine space has a last coordinate added.
    pub(crate) fn point<R: Base>(self, value: &Json, space: &Space) -> Result<Point<R>, Error> {
        let values = self.vector(value)?;
        let point = if values.len() == space.size() {
            Point::projective(&values)
        } else {
            Some(Point::affine(&values))
        };
        let point = point.filter(|_| values.len() >= space.variables.len());
        let point = point.ok_or_else(|| Error::invalid("these coordinates are not those of a point"))?;
        space.coordinates_of(&point)?;
        Ok(point)
    }

    pub(crate) fn points<R: Base>(self, value: &Json, space: &Space) -> Result<Vec<Point<R>>, Error> {
        list(value)?.iter().map(|item| self.point(item, space)).collect()
    }

    /// `real`, or a number that is shown to be prime.
    pub(super) fn place(self, name: &str) -> Result<Place, Error> {
        if name == "real" {
            return Ok(Place::Real);
        } else if name.is_empty() || !name.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(no_place(name));
        }
        let p = self.scalar::<Integer>(&name.into())?.numerator().clone();
        if is_prime(&p, self.budget)? { Ok(Place::Prime(p)) } else { Err(no_place(name)) }
    }

    /// The obstruction at a polynomial that is shown to be irreducible.
    pub(super) fn residue_place(self, name: &str) -> Result<Obstruction, Error> {
        let prime = self.scalar::<Poly>(&name.into())?;
        if !size::have_quick_gcds([prime.numerator()]) {
            return Err(too_large().into());
        }
        match &prime.numerator().factor(self.budget)?.primes[..] {
            [(_, 1)] if prime.denominator().is_one() => Ok(Obstruction::Residue(prime.numerator().clone())),
            _ => Err(no_place(name)),
        }
    }

    /// The obstruction of the fibres at places, written in `variable`, that are shown to be places.
    pub(super) fn singular_fibres(self, variable: &str, places: &[&str]) -> Result<Obstruction, Error> {
        let (reader, mut primes) = (self.over(Some(variable.parse()?)), Vec::new());
        for place in places.iter().filter(|&&place| place != "infinity") {
            let Obstruction::Residue(prime) = reader.residue_place(place)? else {
                return Err(no_place(place));
            };
            primes.push(prime);
        }
        Ok(Obstruction::SingularFibres {
            variable: variable.into(),
            primes,
            at_infinity: places.contains(&"infinity"),
        })
    }

    /// An obstruction at a place that is shown to be one.
    pub(crate) fn obstruction(self, value: &Json) -> Result<Obstruction, Error> {
        let names = |key| list(&value[key])?.iter().map(text).collect::<Result<Vec<_>, Error>>();
        if value["place"].is_null() && value["by"] == "elimination" {
            return Ok(Obstruction::Elimination);
        } else if value["place"].is_null() && value["by"] == "signs" {
            return Ok(Obstruction::NotPositive);
        } else if value["place"].is_null() && value.get("pencil").is_some() {
            let places = names("pencil")?.into_iter().map(|name| self.place(name));
            return places.collect::<Result<_, _>>().map(Obstruction::Pencil);
        } else if value["place"].is_null()
            && let Some(genus) = value["genus"].as_u64().filter(|&genus| genus > 0)
        {
            return Ok(Obstruction::Genus(genus as usize));
        } else if value["place"].is_null()
            && let Some(rank) = value["rank"].as_u64()
        {
            return Ok(if rank == 0 {
                Obstruction::RankZero
            } else {
                Obstruction::NoLift { rank: rank as usize }
            });
        } else if value["place"].is_null() && value.get("fibres").is_some() {
            return self.singular_fibres(text(&value["parameter"])?, &names("fibres")?);
        }
        match (self.parameter, value.get("at"), text(&value["place"])?) {
            (None, None, name) => self.place(name).map(Obstruction::Local),
            (_, Some(at), name) => match self.over(None).scalar::<Integer>(at)? {
                // It is raised to the degree of the equation.
                at if at.naive_height() > u64::MAX => Err(too_large().into()),
                at => Ok(Obstruction::Fibre { at, place: self.place(name)? }),
            },
            (Some(_), None, "infinity") => Ok(Obstruction::Infinity),
            (Some(_), None, name @ "real") => Err(no_place(name)),
            (Some(_), None, name) => self.residue_place(name),
        }
    }
}

fn no_place(name: &str) -> Error {
    Error::invalid(format!("\"{name:.200}\" is not a place"))
}
