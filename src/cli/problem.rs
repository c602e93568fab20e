//! `conica problem`.

use itertools::Itertools;

use super::Task;
use super::arguments::{ProblemOptions, integer};
use super::record::{Record, Value};
use crate::classical::{Angle, Problem};
use crate::error::Error;
use crate::text::print::Printer;
use crate::variety::Space;

const USAGE: &str = "expected congruent n, concordant M N, progression k l m, reciprocals n or altitude n";

pub(super) fn answer(options: &ProblemOptions, task: &Task, record: &mut Record) -> Result<(), Error> {
    let mut words = task.text.split([' ', '\t', ',']).filter(|word| !word.is_empty());
    let name = words.next().unwrap_or_default().to_lowercase();
    let number = |word: &str| {
        integer(word).map_err(|_| Error::invalid(format!("\"{word:.40}\" is not an integer; {USAGE}")))
    };
    let numbers: Vec<_> = words.take(4).map(number).try_collect()?;
    let (problem, names) = match (name.as_str(), &numbers[..]) {
        ("congruent", [n]) => (Problem::Congruent(n.clone(), options.angle.unwrap_or(Angle::Right)), "a b c"),
        ("concordant", [m, n]) => (Problem::Concordant(m.clone(), n.clone()), "X Y Z W"),
        ("progression", [k, l, m]) => {
            (Problem::Progression(k.clone(), l.clone(), m.clone()), "alpha beta gamma delta")
        }
        ("reciprocals", [n]) => (Problem::Reciprocals(n.clone()), "x y z"),
        ("altitude", [n]) => (Problem::Altitude(n.clone()), "a b c"),
        _ => return Err(Error::invalid(USAGE)),
    };
    if options.angle.is_some() && name != "congruent" {
        return Err(Error::invalid("--angle is only for congruent numbers"));
    }
    let space =
        Space { variables: names.split(' ').map(String::from).collect(), parameter: None, projective: false };
    let printer = Printer::new(&space, task.is_latex());
    if let Some(solution) = record.outcome(problem.solve(&task.budget)?, "solution", printer)? {
        let named = |(name, value): (&String, _)| {
            Value::Named(name.clone(), Box::new(Value::Exact(printer.fraction(value))))
        };
        record.push("solution", Value::List(space.variables.iter().zip(&solution).map(named).collect()));
    }
    Ok(())
}
