//! The fields that several answers have in common.

use std::any::Any;

use itertools::Itertools;
use malachite::Integer;

use super::quotient::Quotient;
use super::record::{Fields, Record, Value};
use crate::domain::Domain;
use crate::elliptic::EllipticCurve;
use crate::elliptic::torsion::Torsion;
use crate::field::fraction::Fraction;
use crate::field::surd::Surd;
use crate::integer::symbol::Place;
use crate::outcome::Obstruction;
use crate::poly::Poly;
use crate::poly::multi::{Coefficient, MultiPoly};
use crate::ring::unhurried;
use crate::text::curves::group;
use crate::text::notation::Style;
use crate::text::print::{Printer, tuple};
use crate::variety::open::OpenSet;
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;
use crate::variety::{Function, Space};

/// The `input` of a question that was asked with objects, as the command line would have been given it.
pub(super) fn input<R: Coefficient>(
    equations: &[MultiPoly<R>],
    known: Option<&Point<R>>,
    space: &Space,
) -> String {
    let printer = Printer::new(space, false);
    let equations = equations.iter().map(|f| printer.polynomial(f, &space.variables) + " = 0").join("; ");
    match known {
        Some(point) => format!("{equations} @ {}", tuple(&printer.coordinates(point), point.projective)),
        None => equations,
    }
}

/// An object over either field as its type over Q, if it is over Q. Some invariants exist only there.
pub(super) fn over_q<Rational: Any>(object: &dyn Any) -> Option<&Rational> {
    object.downcast_ref()
}

pub(super) fn names(space: &Space) -> Value {
    Value::List(space.variables.iter().cloned().map(Value::Quoted).collect()).hidden()
}

/// A number, or else the terms of a function with its text.
fn typed(quotient: Quotient, written: &dyn Fn() -> String) -> Value {
    match quotient.as_rational() {
        Some(number) => Value::Rational(number),
        None => Value::Typed(Box::new(Value::Exact(written())), quotient.into()),
    }
}

pub(super) fn fraction<R: Coefficient>(x: &Fraction<R>, printer: Printer) -> Value {
    match over_q::<Fraction<Integer>>(x) {
        Some(number) => Value::Rational(number.clone()),
        None => typed(Quotient::of_fraction(x, printer.parameter), &|| printer.fraction(x)),
    }
}

pub(crate) fn function<R: Coefficient>(f: &Function<R>, names: &[String], printer: Printer) -> Value {
    typed(Quotient::of_function(f, names, printer.parameter), &|| printer.function(f, names))
}

pub(crate) fn polynomial<R: Coefficient>(f: &MultiPoly<R>, names: &[String], printer: Printer) -> Value {
    function(&f.clone().into(), names, printer)
}

/// A value that the formats hold as a string, by `spelled`.
fn in_string<R: Coefficient>(x: Fraction<R>, spelled: fn(String) -> Value, printer: Printer) -> Value {
    let written = Printer { latex: false, ..printer }.fraction(&x);
    Value::Typed(Box::new(spelled(written)), Quotient::of_fraction(&x, printer.parameter).into())
}

/// As [`Printer::surds`] writes them, which the formats hold by `spelled`.
pub(super) fn surds<R: Domain>(
    surds: &[Surd<R>],
    names: &[String],
    spelled: fn(String) -> Value,
    printer: Printer,
) -> Value {
    let quotient = Quotient::of_surds(surds, names, printer.parameter);
    Value::Typed(Box::new(spelled(printer.surds(surds, names))), quotient.into())
}

pub(super) fn place(place: &Place, spelled: fn(String) -> Value) -> Value {
    match place {
        Place::Real => spelled(place.to_string()),
        Place::Prime(p) => in_string(Fraction::<Integer>::from(p.clone()), spelled, Printer::PLAIN),
    }
}

pub(crate) fn point<R: Coefficient>(point: &Point<R>, printer: Printer) -> Value {
    let items = point.coordinates().iter().map(|x| fraction(x, printer)).collect();
    Value::Tuple { items, projective: point.projective }
}

pub(super) fn points<R: Coefficient>(points: &[Point<R>], printer: Printer) -> Value {
    Value::list(points.iter().map(|p| point(p, printer)))
}

/// One expression in the variables of `sources` for each variable of `targets`.
pub(super) fn map<R: Coefficient>(
    targets: &Space,
    functions: &[Function<R>],
    sources: &Space,
    printer: Printer,
) -> Value {
    let named = |(name, f): (&String, _)| {
        Value::Named(printer.name(name), Box::new(function(f, &sources.variables, printer)))
    };
    Value::list(targets.variables.iter().zip(functions).map(named))
        .into_map(&sources.variables, [sources.projective, targets.projective])
}

pub(super) fn vector<R: Coefficient>(v: &[Fraction<R>], printer: Printer) -> Value {
    Value::Tuple { items: v.iter().map(|x| fraction(x, printer)).collect(), projective: false }
}

pub(super) fn matrix<R: Coefficient>(rows: &[Vec<Fraction<R>>], printer: Printer) -> Value {
    Value::List(rows.iter().map(|row| vector(row, printer)).collect())
}

/// The coefficients for programs, and the equation for people, in other names than those of `given`.
pub(super) fn curve<R: Coefficient>(curve: &EllipticCurve<R>, given: &Space, printer: Printer) -> Value {
    Value::Data(
        Box::new(vector(curve.coefficients(), printer)),
        Some(printer.formula(printer.weierstrass(curve, &given.capitals()))),
    )
}

/// The orders of the cyclic factors, and the group in words.
pub(super) fn structure(Torsion { structure, .. }: &Torsion) -> (Value, String) {
    let words = group(structure, Style::Plain);
    let orders = Value::list(structure.iter().map(Value::number));
    (orders, words)
}

/// The place, and for a fibre the value of the parameter.
pub(super) fn witness(obstruction: &Obstruction, printer: Printer) -> Fields {
    let quoted = |at: &Place| place(at, Value::Quoted);
    let (place, at) = match obstruction {
        Obstruction::Local(place) => (Some(quoted(place)), None),
        Obstruction::Residue(prime) => {
            (Some(in_string(Fraction::<Poly>::from(prime.clone()), Value::Quoted, printer)), None)
        }
        Obstruction::Infinity => (Some(Value::Quoted("infinity".into())), None),
        Obstruction::Fibre { at, place } => {
            (Some(quoted(place)), Some(in_string(at.clone(), Value::Text, printer)))
        }
        Obstruction::VanishingCoordinate => (None, None),
        Obstruction::RankZero => return vec![("place", Value::Null), ("rank", Value::Number("0".into()))],
        Obstruction::NoLift { rank } => return vec![("place", Value::Null), ("rank", Value::number(rank))],
        Obstruction::Elimination => {
            return vec![("place", Value::Null), ("by", Value::Text("elimination".into()))];
        }
        Obstruction::NotPositive => return vec![("place", Value::Null), ("by", Value::Text("signs".into()))],
        Obstruction::Genus(genus) => return vec![("place", Value::Null), ("genus", Value::number(genus))],
        Obstruction::Pencil(places) => {
            return vec![("place", Value::Null), ("pencil", Value::list(places.iter().map(quoted)))];
        }
        Obstruction::SingularFibres { variable, primes, at_infinity } => {
            let fibres = Printer { parameter: variable, latex: false }.fibres(primes, *at_infinity);
            return vec![
                ("place", Value::Null),
                ("parameter", Value::Quoted(variable.clone())),
                ("fibres", Value::list(fibres.into_iter().map(Value::Quoted))),
            ];
        }
    };
    [("place", place.unwrap_or(Value::Null))].into_iter().chain(at.map(|at| ("at", at))).collect()
}

/// Why there is no `thing`.
pub(super) fn obstruction(obstruction: &Obstruction, thing: &str, printer: Printer) -> Value {
    Value::Data(
        Box::new(Value::Object(witness(obstruction, printer))),
        Some(printer.obstruction(obstruction, thing)),
    )
}

impl Record {
    pub(super) fn space(&mut self, space: &Space) {
        self.names.extend(space.parameter_names().map(String::from).chain(space.variables.iter().cloned()));
        self.push("variables", names(space));
        self.push("parameter", space.parameter.clone().map_or(Value::Null, Value::Quoted).hidden());
        self.parameter.clone_from(&space.parameter);
    }

    /// Names what the problem divides by, if it has unknowns in a denominator.
    pub(super) fn nonzero<R: Coefficient>(&mut self, divisors: &[MultiPoly<R>], space: &Space) {
        let printer = Printer::new(space, self.is_latex);
        if !divisors.is_empty() {
            let written = divisors.iter().map(|f| polynomial(f, &space.variables, printer));
            self.push("nonzero", Value::list(written));
        }
    }

    /// Says why there is no `thing`, if that is so.
    pub(super) fn obstruction(&mut self, reason: &Option<Obstruction>, thing: &str, printer: Printer) {
        self.push_some("obstruction", reason, |reason| obstruction(reason, thing, printer));
    }

    pub(super) fn parametrization<R: Coefficient>(
        &mut self,
        chart: &Option<Parametrization<R>>,
        printer: Printer,
    ) {
        chart.iter().for_each(|chart| self.chart(chart, chart.missed_point(), printer));
    }

    /// The parametrization of a conic. It misses no solution if a denominator vanishes at the point that it leaves out.
    pub(super) fn conic_chart<R: Coefficient>(
        &mut self,
        chart: &Parametrization<R>,
        nonzero: &[MultiPoly<R>],
        printer: Printer,
    ) {
        let open = OpenSet::new(nonzero, &chart.target);
        let is_solution = |point: &&Point<R>| unhurried(|budget| open.contains(&point.homogeneous, budget));
        self.chart(chart, chart.missed_point().filter(is_solution), printer);
    }

    /// A parametrization, with the rational point that it leaves out.
    pub(super) fn chart<R: Coefficient>(
        &mut self,
        chart: &Parametrization<R>,
        missed: Option<&Point<R>>,
        printer: Printer,
    ) {
        self.names.extend(chart.source.variables.iter().cloned());
        let optional = |p: Option<&Point<R>>| p.map_or(Value::Null, |p| point(p, printer));
        let centre = optional(chart.centre.as_ref());
        let fields = vec![
            ("parameters", names(&chart.source)),
            ("map", map(&chart.target, &chart.map, &chart.source, printer)),
            ("inverse", map(&chart.source, &chart.inverse, &chart.target, printer)),
            ("centre", if missed.is_some() { centre.hidden() } else { centre }),
            ("misses", optional(missed)),
        ];
        self.push("parametrization", Value::Object(fields));
    }
}
