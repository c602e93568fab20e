//! A point and a parametrization of a quadric in any number of variables, over Q or Q(t).

use malachite::Integer;

use super::given::Text;
use super::record::{Record, Value};
use super::report::{Answer, Over, Report, Work, fill_in, over_either, settle};
use super::{conic, fields};
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::outcome::{Obstruction, Outcome};
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::quadric::Quadric;
use crate::text::print::Printer;
use crate::text::problem::Source;
use crate::text::prose::quadric_kind;
use crate::variety::open::OpenSet;
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;

/// What is known of a quadric.
#[derive(Clone, Debug)]
pub enum Findings<R> {
    /// A quadric in a plane is answered as a conic.
    Conic(conic::Findings<R>),
    /// A quadric of any other dimension.
    General(General<R>),
}

/// What is known of a quadric that is not a conic.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct General<R> {
    /// The quadric.
    pub quadric: Quadric<R>,
    /// What the text divides by. A point where one of these vanishes is no solution, and is not offered as one.
    pub nonzero: Vec<MultiPoly<R>>,
    /// The rank of its homogeneous form.
    pub rank: Option<usize>,
    /// A rational point, which is smooth if any is.
    pub point: Option<Point<R>>,
    /// The parametrization, if the point is smooth and the rank at least 3.
    pub parametrization: Option<Parametrization<R>>,
    /// Why there is no rational point.
    pub obstruction: Option<Obstruction>,
    /// What a search over Q(t) had ruled out when the budget ended, in words.
    pub covered: Option<String>,
}

/// Solves a quadric, from a `known` point if there is one.
pub fn ask<R: Base>(quadric: &Quadric<R>, known: Option<&Point<R>>, budget: &Budget) -> Answer<Findings<R>> {
    Answer::new(
        fields::input(&[quadric.polynomial()], known, quadric.space()),
        work(quadric.clone(), Vec::new(), known, budget),
    )
}

/// Solves a quadric that is given as text, with a known point after `@` if there is one.
pub fn ask_text<'a>(
    text: impl Into<Text<'a>>,
    budget: &Budget,
) -> Answer<Over<Findings<Integer>, Findings<Poly>>> {
    let text = text.into();
    let work = text.source(budget).map(Source::with_denominators).and_then(|source| {
        over_either(source.parameter_column().is_some(), || read(&source, budget), || read(&source, budget))
    });
    text.answer(work, budget)
}

fn read<R: Base>(source: &Source, budget: &Budget) -> Work<Findings<R>> {
    let problem = source.problem()?;
    let quadric = Quadric::new(problem.equation()?, problem.space.clone())?;
    work(quadric, problem.nonzero, problem.point.as_ref(), budget)
}

fn work<R: Base>(
    quadric: Quadric<R>,
    nonzero: Vec<MultiPoly<R>>,
    known: Option<&Point<R>>,
    budget: &Budget,
) -> Work<Findings<R>> {
    if let Some(conic) = quadric.as_conic() {
        let (findings, end) = conic::work(conic, nonzero, known, &conic::Options::default(), budget)?;
        return Ok((Findings::Conic(findings), end));
    }
    let findings = General {
        quadric,
        nonzero,
        rank: None,
        point: None,
        parametrization: None,
        obstruction: None,
        covered: None,
    };
    let (findings, end) = fill_in(findings, |findings| findings.solve(known, budget))?;
    Ok((Findings::General(findings), end))
}

impl<R: Base> General<R> {
    fn solve(&mut self, known: Option<&Point<R>>, budget: &Budget) -> Result<(), Error> {
        let (quadric, space) = (&self.quadric, self.quadric.space());
        let rank = *self.rank.insert(quadric.rank(budget)?);
        let mut outcome = match known {
            Some(given) => {
                let point = Point::of_vector(space.coordinates_of(given)?.to_vec(), space.projective);
                let point = point.ok_or_else(|| Error::invalid("the point is at infinity"))?;
                let point = Some(point).filter(|point| quadric.contains(point));
                Outcome::Solved(point.ok_or_else(|| Error::invalid("the point is not on the quadric"))?)
            }
            None => {
                let budget = budget.keeping_coverage();
                let outcome = quadric.solve(&budget);
                if matches!(outcome, Outcome::Unknown(Limit::Time | Limit::Interrupted)) {
                    self.covered = budget.covered();
                }
                outcome
            }
        };
        if !self.nonzero.is_empty() {
            outcome = quadric.move_into(outcome, &OpenSet::new(&self.nonzero, space), budget);
        }
        self.point = settle(outcome, &mut self.obstruction)?;
        if let Some(point) = &self.point
            && quadric.is_smooth_at(point)?
            && rank >= 3
        {
            self.parametrization = Some(quadric.projection(point, budget)?);
        }
        Ok(())
    }

    fn write(&self, record: &mut Record) {
        let space = self.quadric.space();
        let printer = Printer::new(space, record.is_latex);
        record.space(space);
        record.nonzero(&self.nonzero, space);
        record.push_some("kind", &self.rank, |&rank| Value::Text(quadric_kind(rank, space).into()));
        record.push_some("rank", &self.rank, |rank| Value::number(rank));
        record.obstruction(&self.obstruction, "point", printer);
        record.push_some("point", &self.point, |point| fields::point(point, printer));
        record.parametrization(&self.parametrization, printer);
        record.push_some("covered", &self.covered, |words| Value::Text(words.clone()));
    }
}

impl<R> Findings<R> {
    /// The rational point, in any dimension.
    pub fn point(&self) -> Option<&Point<R>> {
        let (Self::Conic(conic::Findings { point, .. }) | Self::General(General { point, .. })) = self;
        point.as_ref()
    }

    /// The parametrization, in any dimension.
    pub fn parametrization(&self) -> Option<&Parametrization<R>> {
        match self {
            Self::Conic(findings) => findings.parametrization.as_ref(),
            Self::General(findings) => findings.parametrization.as_ref(),
        }
    }
}

impl<R: Base> Report for Findings<R> {
    const COMMAND: &'static str = "quadric";

    fn obstruction(&self) -> Option<&Obstruction> {
        match self {
            Self::Conic(findings) => findings.obstruction.as_ref(),
            Self::General(findings) => findings.obstruction.as_ref(),
        }
    }

    fn write(&self, record: &mut Record) {
        match self {
            Self::Conic(findings) => findings.write(record),
            Self::General(findings) => findings.write(record),
        }
    }
}
