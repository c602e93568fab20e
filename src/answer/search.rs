//! The points of y² = f(x), or of two quadrics, up to a height.

use std::time::Duration;

use malachite::Integer;

use super::fields;
use super::given::Text;
use super::record::{Record, Value};
use super::report::{Answer, Report, Work};
use crate::budget::Budget;
use crate::genus_one::GenusOneCurve;
use crate::outcome::Obstruction;
use crate::poly::multi::MultiPoly;
use crate::search::HyperellipticCurve;
use crate::search::passes::Listing;
use crate::text::print::Printer;
use crate::variety::Space;
use crate::variety::open::OpenSet;
use crate::variety::point::Point;

/// The time for taking the zeros of the denominators out of a list, once the budget has ended.
const SIFTING_TIME: Duration = Duration::from_secs(1);

/// How far to search. Start from the default and change what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The largest numerator and denominator of x, or the largest coordinate on two quadrics. The default
    /// is 10,000.
    pub bound: u64,
    /// Fill in [`Findings::lattices`].
    pub count_lattices: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { bound: 10_000, count_lattices: false }
    }
}

/// What a search has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// The space that the curve lies in.
    pub space: Space,
    /// What the text divides by. A point where one of these vanishes is no solution, and is not offered as one.
    pub nonzero: Vec<MultiPoly<Integer>>,
    /// The bound that was asked for.
    pub bound: u64,
    /// After a limit, the bound up to which no point is missing.
    pub complete_to: Option<u64>,
    /// The points, by rising height.
    pub points: Vec<Point<Integer>>,
    /// On request, how many lattices the search on two quadrics has.
    pub lattices: Option<u64>,
}

/// Lists the points of y² = f(x).
pub fn ask(curve: &HyperellipticCurve, options: &Options, budget: &Budget) -> Answer<Findings> {
    Answer::new(fields::input(&[curve.polynomial()], None, curve.space()), sieve(curve, options, budget))
}

/// Lists the points of an intersection of two quadrics.
pub fn ask_quadrics(curve: &GenusOneCurve<Integer>, options: &Options, budget: &Budget) -> Answer<Findings> {
    Answer::new(fields::input(&curve.polynomials(), None, curve.space()), walk(curve, options, budget))
}

/// Lists the points of a curve of either kind that is given as text.
pub fn ask_text<'a>(text: impl Into<Text<'a>>, options: &Options, budget: &Budget) -> Answer<Findings> {
    let text = text.into();
    let problem = text.source(budget).and_then(|source| source.with_denominators().problem::<Integer>());
    let work = problem.and_then(|problem| {
        let (mut findings, end) = match &problem.equations[..] {
            [equation] => sieve(&HyperellipticCurve::new(equation, problem.space)?, options, budget)?,
            equations => walk(&GenusOneCurve::new(equations, problem.space, budget)?, options, budget)?,
        };
        if !problem.nonzero.is_empty() {
            // The search may have used up the budget, and its points are kept even so.
            let budget = if budget.check().is_ok() { budget } else { &Budget::new(SIFTING_TIME) };
            let open = OpenSet::new(&problem.nonzero, &findings.space);
            findings.points = open.select(findings.points, budget)?;
            findings.nonzero = problem.nonzero;
        }
        Ok((findings, end))
    });
    text.answer(work, budget)
}

fn sieve(curve: &HyperellipticCurve, options: &Options, budget: &Budget) -> Work<Findings> {
    listed(curve.space(), options.bound, curve.search_partly(options.bound, budget)?, None)
}

fn walk(curve: &GenusOneCurve<Integer>, options: &Options, budget: &Budget) -> Work<Findings> {
    let (listing, lattices) = curve.search_partly(options.bound, budget)?;
    listed(curve.space(), options.bound, listing, options.count_lattices.then_some(lattices))
}

fn listed(space: &Space, bound: u64, listing: Listing, lattices: Option<u64>) -> Work<Findings> {
    let Listing { points, limit, complete_to } = listing;
    let findings =
        Findings { space: space.clone(), nonzero: Vec::new(), bound, complete_to, points, lattices };
    Ok((findings, limit.map_or(Ok(()), |limit| Err(limit.into()))))
}

impl Report for Findings {
    const COMMAND: &'static str = "search";

    /// An empty list is an answer too.
    fn obstruction(&self) -> Option<&Obstruction> {
        None
    }

    fn write(&self, record: &mut Record) {
        record.space(&self.space);
        record.nonzero(&self.nonzero, &self.space);
        record.push("bound", Value::number(self.bound));
        record.push_some("complete_to", &self.complete_to, |bound| Value::number(bound));
        record.push("count", Value::number(self.points.len()));
        record.push("points", fields::points(&self.points, Printer::new(&self.space, record.is_latex)));
        record.push_some("lattices", &self.lattices, |count| Value::number(count));
    }
}
