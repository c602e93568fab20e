//! The integer points of a plane curve.

use itertools::Itertools;
use malachite::Integer;

use super::fields;
use super::given::Text;
use super::record::{Record, Value};
use super::report::{Answer, Report, Work};
use crate::budget::Budget;
use crate::conic::{Conic, Kind};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::integral::family::{IntegralFamily, Recurrence};
use crate::integral::of_equation;
use crate::integral::options::IntegralSearch;
use crate::integral::points::IntegralPoints;
use crate::outcome::Obstruction;
use crate::poly::multi::MultiPoly;
use crate::text::integral::polynomials;
use crate::text::print::{Printer, tuple};
use crate::variety::Space;

/// What is known of the integer points of a curve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// The plane that the curve lies in.
    pub space: Space,
    /// Its shape, if it is a conic.
    pub kind: Option<Kind>,
    /// The points and their families.
    pub found: IntegralPoints,
    /// What the equation divides by. The points are those where none of these is 0, but a family may pass through
    /// a few others.
    pub nonzero: Vec<MultiPoly<Integer>>,
}

/// Finds the integer zeros of a polynomial in the variables 0 and 1.
pub fn ask(equation: &MultiPoly<Integer>, search: &IntegralSearch, budget: &Budget) -> Answer<Findings> {
    let space = Space::standard::<Integer>(equation.variable_count().max(2), false);
    let input = fields::input(std::slice::from_ref(equation), None, &space);
    Answer::new(input, work(equation, &[], &space, search, budget))
}

/// The same for an equation, or `[a1, a2, a3, a4, a6]`, that is given as text. There t is an unknown like any other.
pub fn ask_text<'a>(text: impl Into<Text<'a>>, search: &IntegralSearch, budget: &Budget) -> Answer<Findings> {
    let text = text.into();
    let problem = text.source_of_unknowns(budget).and_then(|source| match text.naming.parameter {
        Some(_) => Err(Error::invalid("integer points are found over Q, so there is no parameter to name")),
        None => source.with_denominators().problem::<Integer>(),
    });
    let work = problem.and_then(|problem| match problem.point {
        Some(_) => Err(Error::invalid("integer points are found without a known point; leave out the \"@\"")),
        None => work(problem.equation()?, &problem.nonzero, &problem.space, search, budget),
    });
    text.answer(work, budget)
}

fn work(
    equation: &MultiPoly<Integer>,
    nonzero: &[MultiPoly<Integer>],
    space: &Space,
    search: &IntegralSearch,
    budget: &Budget,
) -> Work<Findings> {
    let found = of_equation(equation, space, search, budget)?.where_nonzero(nonzero);
    let kind = Conic::new(equation, space.clone()).ok().map(|conic| conic.kind());
    let end = found.limit.clone().map_or(Ok(()), |limit| Err(limit.into()));
    Ok((Findings { space: space.clone(), kind, found, nonzero: nonzero.to_vec() }, end))
}

fn point(point: &[Integer; 2]) -> Value {
    Value::Tuple { items: point.iter().map(Value::integer).collect(), projective: false }
}

/// People read a long power of ten as a power.
fn bound(bound: &Integer, is_latex: bool) -> Value {
    let digits = bound.to_string();
    let power = match digits.len() - 1 {
        zeros if zeros < 5 || digits.trim_end_matches('0') != "1" => return Value::integer(bound),
        zeros if is_latex => format!("10^{{{zeros}}}"),
        zeros => format!("10^{zeros}"),
    };
    Value::Shown(Box::new([Value::integer(bound), Value::Exact(power)]))
}

impl Findings {
    /// The name of the integer in a family of polynomials.
    fn index(&self) -> &'static str {
        ["n", "k"]
            .into_iter()
            .find(|name| !self.space.variables.iter().contains(&name.to_string()))
            .unwrap_or("m")
    }

    /// An expression for each variable, after its name and `mark`.
    fn assignments(&self, values: [Value; 2], mark: &str, printer: Printer) -> Value {
        let named =
            |(name, value): (&String, Value)| Value::Named(printer.name(name) + mark, Box::new(value));
        Value::list(self.space.variables.iter().zip(values).map(named))
    }

    fn family(&self, family: &IntegralFamily, printer: Printer) -> Value {
        match family {
            IntegralFamily::Orbit(start) => {
                let written = tuple(&start.each_ref().map(Integer::to_string), false);
                let words = format!("the orbit of {}", printer.formula(written));
                Value::Object(vec![("start", point(start))]).in_words(words)
            }
            IntegralFamily::Polynomials(family) => {
                let (index, map) = (self.index(), polynomials(family, self.index(), printer.latex));
                let [values, name] = [tuple(&map, false), index.into()].map(|text| printer.formula(text));
                let in_index = Printer { parameter: index, ..printer };
                let map = family.each_ref().map(|f| fields::fraction(&Fraction::from(f.clone()), in_index));
                let fields = vec![
                    ("parameter", Value::Quoted(index.into())),
                    ("map", self.assignments(map, "", printer).into_map(&[index.into()], [false, false])),
                ];
                Value::Object(fields).in_words(format!("{values} for every integer {name}"))
            }
        }
    }

    fn step(&self, recurrence: &Recurrence, printer: Printer) -> Value {
        let (names, functions) = (&self.space.variables, recurrence.functions());
        let formulas = || functions.each_ref().map(|f| fields::function(f, names, printer));
        Value::Shown(Box::new(["", "'"].map(|mark| self.assignments(formulas(), mark, printer))))
            .into_map(names, [false, false])
    }
}

impl Report for Findings {
    const COMMAND: &'static str = "integral";

    /// An empty list is an answer too.
    fn obstruction(&self) -> Option<&Obstruction> {
        None
    }

    fn write(&self, record: &mut Record) {
        let (found, printer) = (&self.found, Printer::new(&self.space, record.is_latex));
        record.space(&self.space);
        record.nonzero(&self.nonzero, &self.space);
        record.push_some("kind", &self.kind, |kind| Value::Text(kind.to_string()));
        record.push_some("finite", &found.finite, |&finite| Value::Truth(finite));
        record.push("assumes", Value::list(found.assumes.iter().map(|name| Value::Text(name.to_string()))));
        if !found.families.is_empty() {
            record.names.extend(found.recurrence.is_none().then(|| self.index().into()));
            record.push(
                "families",
                Value::list(found.families.iter().map(|family| self.family(family, printer))),
            );
        }
        record.push_some("recurrence", &found.recurrence, |step| self.step(step, printer));
        record.push_some("inverse", &found.recurrence, |step| self.step(&step.inverse(), printer));
        record.push_some("bound", &found.bound, |size| bound(size, printer.latex));
        record.push("count", Value::number(found.points.len()));
        record.push("points", Value::list(found.points.iter().map(point)));
        record.push_some("covered", &found.covered, |words| Value::Text(words.clone()));
    }
}
