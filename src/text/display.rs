//! `Display` for the public types. The parameter of Q(t) is written t.

use std::fmt::{Display, Formatter, Result};

use super::print::{Printer, tuple};
use crate::conic::Kind;
use crate::conic::descent::Trace;
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::field::surd::Surd;
use crate::integer::symbol::Place;
use crate::outcome::Obstruction;
use crate::poly::Poly;
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;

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
        let printer = Printer::new(&self.target, false);
        let map = printer.assignments(&self.target, &self.map, &self.source);
        let inverse = printer.assignments(&self.source, &self.inverse, &self.target);
        f.write_str(&map.iter().chain(&inverse).map(|sides| sides.join(" = ")).collect::<Vec<_>>().join("\n"))
    }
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
