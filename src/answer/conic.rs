//! A point and a parametrization of a conic over Q or Q(t).

use malachite::Integer;

use super::fields;
use super::given::Text;
use super::record::{Record, Value};
use super::report::{Answer, Over, Report, Work, fill_in, over_either, settle};
use crate::base::Base;
use crate::budget::Budget;
use crate::conic::Conic;
use crate::conic::descent::Trace;
use crate::error::Error;
use crate::field::surd::Surd;
use crate::outcome::{Obstruction, Outcome};
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::quadric::Quadric;
use crate::text::print::Printer;
use crate::text::problem::Source;
use crate::variety::open::OpenSet;
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;

/// What to work out. Start from the default and change what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Use Legendre's descent, and not lattice reduction.
    pub descent: bool,
    /// Use the descent, and keep its steps.
    pub trace: bool,
    /// List this many points of small height.
    pub points: Option<usize>,
}

/// What is known of a conic.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings<R> {
    /// The conic, which also tells its [kind](Conic::kind).
    pub conic: Conic<R>,
    /// What the text divides by. A point where one of these vanishes is no solution, and is not offered as one.
    pub nonzero: Vec<MultiPoly<R>>,
    /// The [lines](Conic::lines) of a degenerate conic.
    pub lines: Option<Vec<[Surd<R>; 3]>>,
    /// The steps of the descent, on request.
    pub trace: Option<Trace<R>>,
    /// A rational point.
    pub point: Option<Point<R>>,
    /// The parametrization, unless the conic is degenerate.
    pub parametrization: Option<Parametrization<R>>,
    /// Small points, on request.
    pub points: Option<Vec<Point<R>>>,
    /// Why there is no rational point.
    pub obstruction: Option<Obstruction>,
    /// A [real point](Conic::real_point) of a conic that has no rational one.
    pub real_point: Option<Vec<Surd<R>>>,
}

/// Solves a conic, from a `known` point if there is one.
pub fn ask<R: Base>(
    conic: &Conic<R>,
    known: Option<&Point<R>>,
    options: &Options,
    budget: &Budget,
) -> Answer<Findings<R>> {
    Answer::new(
        fields::input(&[conic.polynomial()], known, conic.space()),
        work(conic.clone(), Vec::new(), known, options, budget),
    )
}

/// Solves a conic that is given as text, with a known point after `@` if there is one.
pub fn ask_text<'a>(
    text: impl Into<Text<'a>>,
    options: &Options,
    budget: &Budget,
) -> Answer<Over<Findings<Integer>, Findings<Poly>>> {
    let text = text.into();
    let work = text.source(budget).map(Source::with_denominators).and_then(|source| {
        let has_parameter = source.parameter_column().is_some();
        over_either(has_parameter, || read(&source, options, budget), || read(&source, options, budget))
    });
    text.answer(work, budget)
}

fn read<R: Base>(source: &Source, options: &Options, budget: &Budget) -> Work<Findings<R>> {
    let problem = source.problem()?;
    let conic = Conic::new(problem.equation()?, problem.space.clone())?;
    work(conic, problem.nonzero, problem.point.as_ref(), options, budget)
}

pub(super) fn work<R: Base>(
    conic: Conic<R>,
    nonzero: Vec<MultiPoly<R>>,
    known: Option<&Point<R>>,
    options: &Options,
    budget: &Budget,
) -> Work<Findings<R>> {
    let findings = Findings {
        conic,
        nonzero,
        lines: None,
        trace: None,
        point: None,
        parametrization: None,
        points: None,
        obstruction: None,
        real_point: None,
    };
    fill_in(findings, |findings| findings.solve(known, options, budget))
}

impl<R: Base> Findings<R> {
    fn solve(&mut self, known: Option<&Point<R>>, options: &Options, budget: &Budget) -> Result<(), Error> {
        let conic = &self.conic;
        self.lines = conic.is_degenerate().then(|| conic.lines(budget)).transpose()?;
        let mut outcome = if let Some(point) = known {
            Outcome::Solved(conic.accept(point, budget)?)
        } else if options.trace || options.descent {
            let (outcome, trace) = conic.solve_by_descent(budget);
            self.trace = options.trace.then_some(trace);
            outcome
        } else {
            conic.solve(budget)
        };
        let open = OpenSet::new(&self.nonzero, conic.space());
        if !self.nonzero.is_empty() {
            outcome =
                Quadric::new(&conic.polynomial(), conic.space().clone())?.move_into(outcome, &open, budget);
        }
        self.point = settle(outcome, &mut self.obstruction)?;
        let Some(point) = &self.point else {
            // "None" is proved by now, whether or not there is time for the real point.
            self.real_point = conic.real_point_in(&open, budget).ok().flatten();
            return Ok(());
        };
        if !conic.is_degenerate() {
            self.parametrization = Some(conic.parametrize_smooth(point.homogeneous.clone(), budget)?);
        }
        let Some(count) = options.points else { return Ok(()) };
        // By Bézout's theorem the denominators vanish at no more points than this.
        let excluded: usize = self.nonzero.iter().map(|f| 2 * f.degree()).sum();
        let points = conic.points(point, count.saturating_add(excluded), budget)?;
        self.points.insert(open.select(points, budget)?).truncate(count);
        Ok(())
    }
}

impl<R: Base> Report for Findings<R> {
    const COMMAND: &'static str = "conic";

    fn obstruction(&self) -> Option<&Obstruction> {
        self.obstruction.as_ref()
    }

    fn write(&self, record: &mut Record) {
        let space = self.conic.space();
        let printer = Printer::new(space, record.is_latex);
        record.space(space);
        record.nonzero(&self.nonzero, space);
        record.push("kind", Value::Text(self.conic.kind().to_string()));
        record.push_some("lines", &self.lines, |lines| {
            let is_rational = lines.iter().flatten().all(|c| c.radicand.is_one());
            let spelled = if is_rational { Value::Exact } else { Value::Radical };
            Value::list(lines.iter().map(|line| fields::surds(line, &space.variables, spelled, printer)))
        });
        record.push_some("trace", &self.trace, |trace| {
            Value::list(printer.trace(trace).into_iter().map(Value::Prose))
        });
        record.obstruction(&self.obstruction, "point", printer);
        record.push_some("real_point", &self.real_point, |real| Value::Tuple {
            items: real.chunks(1).map(|x| fields::surds(x, &[], Value::Radical, printer)).collect(),
            projective: space.projective,
        });
        record.push_some("point", &self.point, |point| fields::point(point, printer));
        self.parametrization.iter().for_each(|chart| record.conic_chart(chart, &self.nonzero, printer));
        record.push_some("points", &self.points, |points| fields::points(points, printer));
    }
}
