//! The solutions of any equation or system, over Q or Q(t).

use itertools::Itertools;
use malachite::Integer;

use super::fields;
use super::given::Text;
use super::points::{rank, torsion};
use super::record::{Fields, Record, Value};
use super::report::{Answer, Over, Report, Work, over_either};
use crate::base::Base;
use crate::budget::Budget;
use crate::elliptic::CurvePoint;
use crate::outcome::Obstruction;
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::solve::base::SolveBase;
use crate::solve::case::{Case, EllipticFamily, Solutions};
use crate::solve::system::{SolveOptions, System};
use crate::text::print::{Printer, tuple};
use crate::text::problem::Source;
use crate::text::system::{equations, recognised};
use crate::variety::Space;
use crate::variety::point::Point;

/// What is known of a system.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings<R> {
    /// The system.
    pub system: System<R>,
    /// Whether only positive solutions count.
    pub positive: bool,
    /// Its solutions, and its cases.
    pub solutions: Solutions<R>,
}

/// Solves a system, with the help of a `known` solution if there is one.
pub fn ask<R: SolveBase>(
    system: &System<R>,
    known: Option<&Point<R>>,
    options: &SolveOptions,
    budget: &Budget,
) -> Answer<Findings<R>> {
    let printer = Printer::new(system.space(), false);
    let point = known.map(|point| format!(" @ {}", tuple(&printer.coordinates(point), point.projective)));
    let input = equations(system, printer).join("; ") + &point.unwrap_or_default();
    Answer::new(input, work(system.clone(), known, options, budget))
}

/// Solves a system that is given as text, with a known solution after `@` if there is one. It is over Q, with t as
/// an unknown, unless the text has been given a parameter.
pub fn ask_text<'a>(
    text: impl Into<Text<'a>>,
    options: &SolveOptions,
    budget: &Budget,
) -> Answer<Over<Findings<Integer>, Findings<Poly>>> {
    let text = text.into();
    let work = text.source_of_unknowns(budget).map(Source::with_denominators).and_then(|source| {
        let has_parameter = source.parameter_column().is_some();
        over_either(has_parameter, || read(&source, options, budget), || read(&source, options, budget))
    });
    text.answer(work, budget)
}

fn read<R: SolveBase>(source: &Source, options: &SolveOptions, budget: &Budget) -> Work<Findings<R>> {
    let problem = source.problem()?;
    let system = System::in_space(problem.equations, problem.nonzero, problem.space)?;
    work(system, problem.point.as_ref(), options, budget)
}

fn work<R: SolveBase>(
    system: System<R>,
    known: Option<&Point<R>>,
    options: &SolveOptions,
    budget: &Budget,
) -> Work<Findings<R>> {
    let solutions = system.solve(known, options, budget)?;
    let end = solutions.limit.clone().map_or(Ok(()), |limit| Err(limit.into()));
    Ok((Findings { system, positive: options.positive, solutions }, end))
}

/// The fields that describe a case. People are spared its equations if it `is_whole`, and so has those of the system.
fn describe<R: Base>(case: &Case<R>, space: &Space, is_whole: bool, record: &mut Record) {
    let printer = Printer::new(space, record.is_latex);
    let written = case.equations.iter().chain(&case.covers).map(|f| {
        let left = printer.polynomial(f, &space.variables);
        fields::polynomial(f, &space.variables, printer).in_words(printer.formula(left + " = 0"))
    });
    let written = Value::list(written);
    record.push("reduced", if is_whole { written.hidden() } else { written });
    record.parametrization(&case.parametrization, printer);
    if let Some(EllipticFamily { curve, group, space: source, map }) = &case.elliptic {
        record.names.extend(source.variables.iter().cloned());
        let on_curve = |points: &[CurvePoint<Integer>]| points.iter().map(CurvePoint::in_plane).collect_vec();
        record.push("curve", fields::curve(curve, space, printer));
        record.push("curve_variables", fields::names(source));
        record.push("rank", rank(group));
        record.push("torsion", torsion(group, &on_curve(&group.torsion.points), printer));
        record.push("generators", fields::points(&on_curve(&group.generators), printer));
        record.push("from_curve", fields::map(space, map, source, printer));
    }
    record.push_some("covered", &case.limit, |limit| Value::Text(limit.to_string()));
}

impl<R: Base> Findings<R> {
    /// What the system is, if the splitting alone has decided it. Its variety need not be finite.
    fn without_cases(&self) -> &'static str {
        match (&self.solutions.obstruction, self.positive) {
            (Some(Obstruction::Local(_)), _) => "a sum of even powers and a positive constant",
            (Some(_), true) => "a system that signs and elimination decide",
            (Some(_), false) => "a system that elimination decides",
            (None, true) => "finitely many positive points, which elimination finds",
            (None, false) => "finitely many points, which elimination finds",
        }
    }

    /// A case after the first.
    fn other_case(&self, case: &Case<R>, record: &mut Record) -> Value {
        let (space, printer) = (self.system.space(), Printer::new(self.system.space(), record.is_latex));
        let mut inner = Record::new(Self::COMMAND, "", record.is_latex);
        inner.obstruction(&case.obstruction, "solution", printer);
        describe(case, space, false, &mut inner);
        record.names.extend(inner.names);
        let title = ("case", Value::Prose(recognised(case, false, space, printer)));
        Value::Object([title].into_iter().chain(inner.fields).collect::<Fields>())
    }
}

impl<R: Base> Report for Findings<R> {
    const COMMAND: &'static str = "solve";

    fn obstruction(&self) -> Option<&Obstruction> {
        self.solutions.obstruction.as_ref()
    }

    fn write(&self, record: &mut Record) {
        let (space, solutions) = (self.system.space(), &self.solutions);
        let (printer, has_denominators) =
            (Printer::new(space, record.is_latex), !self.system.nonzero().is_empty());
        record.space(space);
        record.nonzero(self.system.nonzero(), space);
        record.push("positive", Value::Truth(self.positive).hidden());
        let words = match solutions.cases.first() {
            Some(case) => Some(recognised(case, has_denominators, space, printer)),
            None => solutions.is_finite.then(|| self.without_cases().into()),
        };
        record.push_some("recognised", &words, |words| Value::Prose(words.clone()));
        record.obstruction(&solutions.obstruction, "solution", printer);
        let unknowns =
            tuple(&space.variables.iter().map(|name| printer.name(name)).collect_vec(), space.projective);
        let named = |point| Value::Named(unknowns.clone(), Box::new(fields::point(point, printer)));
        let shown =
            [fields::points(&solutions.points, printer), Value::list(solutions.points.iter().map(named))];
        record.push("solutions", Value::Shown(Box::new(shown)));
        let complete = Value::Truth(solutions.is_complete);
        record.push("complete", if solutions.points.is_empty() { complete.hidden() } else { complete });
        record.push(
            "assumes",
            Value::list(solutions.assumes().iter().map(|name| Value::Text(name.to_string()))),
        );
        if let Some((first, others)) = solutions.cases.split_first() {
            let is_given =
                |f: &MultiPoly<R>| self.system.equations().iter().any(|g| g.magnitude() == f.magnitude());
            let is_whole = !has_denominators
                && first.equations.iter().chain(&first.covers).all(is_given)
                && others.is_empty()
                && first.eliminated.is_empty()
                && first.scaled.is_empty();
            describe(first, space, is_whole, record);
            if first.limit == solutions.limit {
                record.fields.retain(|(key, _)| *key != "covered");
            }
            let others = others.iter().map(|case| self.other_case(case, record)).collect_vec();
            record.push("other_cases", Value::List(others));
        }
    }
}
