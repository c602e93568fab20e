//! `conica problem`.

use std::f64::consts::LN_10;

use malachite::Integer;

use super::Task;
use super::arguments::ProblemOptions;
use super::record::{Record, Value};
use crate::classical::Problem;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::linear::lll::Wide;
use crate::text::classical::{ANGLES, read, words};
use crate::text::print::Printer;
use crate::variety::Space;

/// The name of each problem, and the letters for its numbers.
pub(super) const FAMILIES: [(&str, &[&str]); 5] = [
    ("congruent", &["n"]),
    ("concordant", &["M", "N"]),
    ("progression", &["k", "l", "m"]),
    ("reciprocals", &["n"]),
    ("altitude", &["n"]),
];

/// Whether a line is more likely a problem with a fault in it than a title.
pub(super) fn resembles_one(text: &str) -> bool {
    let is_name = |word: &str| FAMILIES.iter().any(|(name, _)| name.eq_ignore_ascii_case(word));
    words(text).next().is_some_and(is_name)
        || words(text).nth(1).is_some_and(|word| word.contains(char::is_numeric))
}

/// Records the length of the longest numerator or denominator.
fn measure(solution: &[Fraction<Integer>], record: &mut Record) {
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
