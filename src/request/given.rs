//! A problem as another program hands it in, with its numbers as numbers.

use malachite::Integer;

use crate::error::Error;
use crate::ring::Ring;
use crate::text::problem::Name;
use crate::text::spelled::Spelled;

/// Equations, and a known point on them.
#[derive(Clone)]
pub struct Given {
    pub equations: GivenEquations,
    pub point: Option<GivenPoint>,
}

#[derive(Clone)]
pub enum GivenEquations {
    /// As on the command line.
    Text(String),
    /// The rows of a Gram matrix.
    Matrix(Vec<Vec<Scalar>>),
    /// The coefficients a1, a2, a3, a4, a6 of a Weierstrass equation in the first two variables.
    Curve(Box<[Scalar; 5]>),
}

#[derive(Clone)]
pub enum GivenPoint {
    Text(String),
    Coordinates { values: Vec<Scalar>, projective: bool },
}

/// A coefficient or a coordinate.
#[derive(Clone)]
pub enum Scalar {
    Whole(Integer),
    /// A numerator, and a positive denominator.
    Ratio(Integer, Integer),
    /// Any other expression, as text.
    Formula(String),
}

impl Given {
    /// The `variables` are those of a curve, which by default are x and y.
    pub(super) fn spelled(&self, variables: &[Name]) -> Result<Spelled, Error> {
        let (mut spelled, at) = (Spelled::default(), if self.point.is_some() { " @" } else { "" });
        match &self.equations {
            GivenEquations::Text(text) => spelled = Spelled::after([text, at].concat()),
            GivenEquations::Matrix(rows) => {
                let row = |row: &Vec<Scalar>, spelled: &mut Spelled| {
                    list(row, ["[", ", ", "]"], Scalar::spell, spelled)
                };
                list(rows, ["[", ", ", "]"], row, &mut spelled)?;
                spelled.symbols(at);
            }
            GivenEquations::Curve(coefficients) => {
                let plane = variables.first_chunk().copied().unwrap_or_else(|| ['x', 'y'].map(Name::letter));
                weierstrass(coefficients, plane, &mut spelled)?;
                spelled.symbols(at);
            }
        }
        if let Some(point) = &self.point {
            spelled.symbols(" ");
            point.spell(&mut spelled)?;
        }
        Ok(spelled)
    }

    /// The parts that are text.
    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        let (text, rows, coefficients) = match &self.equations {
            GivenEquations::Text(text) => (Some(text), &[][..], &[][..]),
            GivenEquations::Matrix(rows) => (None, &rows[..], &[][..]),
            GivenEquations::Curve(coefficients) => (None, &[][..], &coefficients[..]),
        };
        let (point, coordinates) = match &self.point {
            Some(GivenPoint::Coordinates { values, .. }) => (None, &values[..]),
            Some(GivenPoint::Text(text)) => (Some(text), &[][..]),
            None => (None, &[][..]),
        };
        let scalars = rows.iter().flatten().chain(coefficients).chain(coordinates);
        let formulas = scalars.filter_map(|x| if let Scalar::Formula(text) = x { Some(text) } else { None });
        formulas.chain(text).chain(point).map(String::as_str)
    }
}

impl From<&str> for Given {
    fn from(text: &str) -> Self {
        Self { equations: GivenEquations::Text(text.into()), point: None }
    }
}

impl GivenEquations {
    /// For the options that the library takes as text.
    pub fn written(self) -> Result<String, Error> {
        Ok(Given { equations: self, point: None }.spelled(&[])?.text().into())
    }
}

impl GivenPoint {
    /// For the options that the library takes as text.
    pub fn written(&self) -> Result<String, Error> {
        Ok(self.spelled()?.text().into())
    }

    pub(super) fn spelled(&self) -> Result<Spelled, Error> {
        let mut spelled = Spelled::default();
        self.spell(&mut spelled).map(|()| spelled)
    }

    fn spell(&self, spelled: &mut Spelled) -> Result<(), Error> {
        match self {
            Self::Text(text) => spelled.formula(text),
            Self::Coordinates { values, projective } => {
                list(values, ["(", if *projective { " : " } else { ", " }, ")"], Scalar::spell, spelled)?;
            }
        }
        Ok(())
    }
}

impl Scalar {
    fn spell(&self, spelled: &mut Spelled) -> Result<(), Error> {
        match self {
            Self::Formula(text) => spelled.formula(text),
            Self::Whole(top) | Self::Ratio(top, _) => {
                spelled.symbols(if top.is_negative() { "-" } else { "" });
                spelled.size(top)?;
            }
        }
        let Self::Ratio(_, bottom) = self else { return Ok(()) };
        spelled.symbols("/");
        spelled.size(bottom)
    }
}

fn list<T>(
    items: &[T],
    [open, separator, close]: [&str; 3],
    spell: impl Fn(&T, &mut Spelled) -> Result<(), Error>,
    spelled: &mut Spelled,
) -> Result<(), Error> {
    spelled.symbols(open);
    for (index, item) in items.iter().enumerate() {
        spelled.symbols(if index == 0 { "" } else { separator });
        spell(item, spelled)?;
    }
    spelled.symbols(close);
    Ok(())
}

/// y² + a1·x·y + a3·y = x³ + a2·x² + a4·x + a6. A checkpoint knows its problem by this very text.
fn weierstrass(
    [a1, a2, a3, a4, a6]: &[Scalar; 5],
    [x, y]: [Name; 2],
    spelled: &mut Spelled,
) -> Result<(), Error> {
    monomial(&[(y, 2)], spelled)?;
    term(a1, &[(x, 1), (y, 1)], spelled)?;
    term(a3, &[(y, 1)], spelled)?;
    spelled.symbols(" = ");
    monomial(&[(x, 3)], spelled)?;
    term(a2, &[(x, 2)], spelled)?;
    term(a4, &[(x, 1)], spelled)?;
    term(a6, &[], spelled)
}

fn monomial(powers: &[(Name, u8)], spelled: &mut Spelled) -> Result<(), Error> {
    let power = |&(name, exponent): &(Name, u8), spelled: &mut Spelled| {
        spelled.name(name);
        if exponent == 1 {
            return Ok(());
        }
        spelled.symbols("^");
        spelled.size(&exponent.into())
    };
    list(powers, ["", "*", ""], power, spelled)
}

/// Adds a term to a sum that has begun.
fn term(coefficient: &Scalar, powers: &[(Name, u8)], spelled: &mut Spelled) -> Result<(), Error> {
    match coefficient {
        Scalar::Whole(n) if n.is_zero() => return Ok(()),
        Scalar::Whole(n) => {
            spelled.symbols(if n.is_negative() { " - " } else { " + " });
            if *n.unsigned_abs_ref() == 1u32 && !powers.is_empty() {
                return monomial(powers, spelled);
            }
            spelled.size(n)?;
        }
        other => list(std::slice::from_ref(other), [" + (", "", ")"], Scalar::spell, spelled)?,
    }
    spelled.symbols(if powers.is_empty() { "" } else { "*" });
    monomial(powers, spelled)
}
