//! `conica problem`.

use std::f64::consts::LN_10;

use itertools::Itertools;
use malachite::Integer;

use super::Task;
use super::arguments::{ANGLES, ProblemOptions, integer};
use super::record::{Record, Value};
use crate::classical::{Angle, Problem};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::linear::lll::Wide;
use crate::text::print::Printer;
use crate::variety::Space;

const NAMES: [&str; 5] = ["congruent", "concordant", "progression", "reciprocals", "altitude"];
const USAGE: &str = "expected congruent n, concordant M N, progression k l m, reciprocals n or altitude n";

/// The words of a line, or the cells of a row, before any comment.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    let text = text.split('#').next().unwrap_or(text);
    text.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"')).filter(|word| !word.is_empty())
}

/// Whether a line is more likely a problem with a fault in it than a title.
pub(super) fn resembles_one(text: &str) -> bool {
    let is_name = |word: &str| NAMES.iter().any(|name| name.eq_ignore_ascii_case(word));
    words(text).next().is_some_and(is_name)
        || words(text).nth(1).is_some_and(|word| word.contains(char::is_numeric))
}

/// The problem, and the names of its unknowns.
pub(super) fn read(text: &str, angle: Option<Angle>) -> Result<(Problem, &'static str), Error> {
    let mut words = words(text);
    let name = words.next().unwrap_or_default().to_lowercase();
    let number = |word: &str| {
        integer(word).map_err(|_| Error::invalid(format!("\"{word:.40}\" is not an integer; {USAGE}")))
    };
    let numbers: Vec<_> = words.take(4).map(number).try_collect()?;
    let (problem, names) = match (name.as_str(), &numbers[..]) {
        ("congruent", [n]) => (Problem::Congruent(n.clone(), angle.unwrap_or(Angle::Right)), "a b c"),
        ("concordant", [m, n]) => (Problem::Concordant(m.clone(), n.clone()), "X Y Z W"),
        ("progression", [k, l, m]) => {
            (Problem::Progression(k.clone(), l.clone(), m.clone()), "alpha beta gamma delta")
        }
        ("reciprocals", [n]) => (Problem::Reciprocals(n.clone()), "x y z"),
        ("altitude", [n]) => (Problem::Altitude(n.clone()), "a b c"),
        _ => return Err(Error::invalid(USAGE)),
    };
    if angle.is_some() && name != "congruent" {
        return Err(Error::invalid("--angle is only for congruent numbers"));
    }
    problem.check().map(|()| (problem, names))
}

/// Records the length of the longest numerator or denominator.
pub(super) fn measure(solution: &[Fraction<Integer>], record: &mut Record) {
    if let Some(height) = solution.iter().map(Fraction::naive_height).max() {
        record.push("digits", Value::Number(height.to_string().len().to_string()).hidden());
        record.heights.push(Wide::of(&height).ln() / LN_10);
    }
}

pub(super) fn answer(options: &ProblemOptions, task: &Task, record: &mut Record) -> Result<(), Error> {
    let (problem, names) = read(task.text, options.angle)?;
    if let Problem::Congruent(_, angle) = problem
        && let Some((degrees, _)) = ANGLES.iter().find(|(_, known)| *known == angle)
    {
        record.push("angle", Value::Number(degrees.to_string()).hidden());
    }
    let space =
        Space { variables: names.split(' ').map(String::from).collect(), parameter: None, projective: false };
    let printer = Printer::new(&space, task.is_latex());
    if let Some(solution) = record.outcome(problem.solve(&task.budget)?, "solution", printer)? {
        let named = |(name, value): (&String, _)| {
            Value::Named(name.clone(), Box::new(Value::Exact(printer.fraction(value))))
        };
        record.push("solution", Value::List(space.variables.iter().zip(&solution).map(named).collect()));
        measure(&solution, record);
    }
    Ok(())
}
