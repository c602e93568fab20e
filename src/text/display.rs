//! `Display` for the public types. The parameter of Q(t) is written t.

use std::fmt::{Display, Formatter, Result};

use itertools::Itertools;

use super::print::{Printer, tuple};
use crate::base::Base;
use crate::conic::Kind;
use crate::conic::descent::Trace;
use crate::descent::log::NamedForm;
use crate::domain::Domain;
use crate::elliptic::tate::Kodaira;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::field::fraction::Fraction;
use crate::field::surd::Surd;
use crate::genus_one::map::WeierstrassMap;
use crate::integer::symbol::Place;
use crate::outcome::Obstruction;
use crate::poly::Poly;
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;
use crate::variety::{Function, Space};

impl Display for Poly {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.pad(&Printer::PLAIN.element(self))
    }
}

impl<R: Domain> Display for Fraction<R> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.pad(&Printer::PLAIN.fraction(self))
    }
}

impl<R: Domain> Display for Surd<R> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.pad(&Printer::PLAIN.surds(std::slice::from_ref(self), &[]))
    }
}

impl<R: Domain> Display for Point<R> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.pad(&tuple(&Printer::PLAIN.coordinates(self), self.projective))
    }
}

/// One line for each coordinate, then one for each parameter.
impl<R: Domain> Display for Parametrization<R> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        both_ways(f, (&self.target, &self.map), (&self.source, &self.inverse))
    }
}

/// The variables of each space as functions of the other's.
fn both_ways<R: Domain>(
    f: &mut Formatter<'_>,
    first: (&Space, &[Function<R>]),
    second: (&Space, &[Function<R>]),
) -> Result {
    let printer = Printer::new(first.0, false);
    let lines =
        [printer.assignments(first.0, first.1, second.0), printer.assignments(second.0, second.1, first.0)];
    f.write_str(&lines.iter().flatten().map(|sides| sides.join(" = ")).join("\n"))
}

impl<R: Domain> Display for Trace<R> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(&Printer::new(&self.space, false).trace(self).join("\n"))
    }
}

impl Display for Obstruction {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.pad(&Printer::PLAIN.obstruction(self, "point"))
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Real => f.pad("real"),
            Self::Prime(p) => p.fmt(f),
        }
    }
}

impl Display for Kind {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.pad(match self {
            Self::Smooth => "smooth conic",
            Self::Ellipse => "ellipse",
            Self::ImaginaryEllipse => "imaginary ellipse",
            Self::Parabola => "parabola",
            Self::Hyperbola => "hyperbola",
            Self::Lines => "pair of lines",
            Self::ConjugateLines => "pair of conjugate lines",
            Self::ParallelLines => "pair of parallel lines",
            Self::ConjugateParallelLines => "pair of conjugate parallel lines",
            Self::DoubleLine => "double line",
        })
    }
}

/// `[a1, a2, a3, a4, a6]`.
impl<R: Base> Display for EllipticCurve<R> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.pad(&format!("[{}]", self.coefficients().iter().join(", ")))
    }
}

impl<R: Base> Display for CurvePoint<R> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if *self == Self::Infinity { f.pad("infinity") } else { self.in_plane().fmt(f) }
    }
}

/// One line each for X and Y, then one for each variable of the source.
impl<R: Base> Display for WeierstrassMap<R> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        both_ways(f, (&self.plane(), &self.to_curve), (self.source.space(), &self.from_curve))
    }
}

impl Display for Kodaira {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.pad(&match self {
            Self::I(n) => format!("I{n}"),
            Self::IStar(n) => format!("I{n}*"),
            other => format!("{other:?}").replace("Star", "*"),
        })
    }
}

impl Display for NamedForm {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let variables = self.1.iter().map(|&name| name.into()).collect();
        let space = Space { variables, parameter: None, projective: true };
        f.write_str(&Printer::new(&space, false).polynomial(&self.0, &space.variables))
    }
}
