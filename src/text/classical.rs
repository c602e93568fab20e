//! A classical problem as its name and numbers.

use std::str::FromStr;

use itertools::Itertools;
use malachite::Integer;

use super::notation::notation;
use super::values::element;
use crate::classical::{Angle, Problem};
use crate::error::Error;

/// Each angle after its degrees.
pub(crate) const ANGLES: &[(&str, Angle)] =
    &[("60", Angle::Sixty), ("90", Angle::Right), ("120", Angle::HundredTwenty)];

const USAGE: &str = "expected congruent n, concordant M N, progression k l m, reciprocals n or altitude n";

/// The words of a line, or the cells of a row, before any comment.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    let text = text.split('#').next().unwrap_or(text);
    text.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"')).filter(|word| !word.is_empty())
}

/// The problem that a line names.
pub(crate) fn read(text: &str, angle: Option<Angle>) -> Result<Problem, Error> {
    let mut words = words(text);
    let name = words.next().unwrap_or_default().to_lowercase();
    let number = |word: &str| {
        element::<Integer>(word)
            .map_err(|_| Error::invalid(format!("\"{word:.40}\" is not an integer; {USAGE}")))
    };
    let numbers: Vec<_> = words.take(4).map(number).try_collect()?;
    let problem = match (name.as_str(), &numbers[..]) {
        ("congruent", [n]) => Problem::Congruent(n.clone(), angle.unwrap_or(Angle::Right)),
        ("concordant", [m, n]) => Problem::Concordant(m.clone(), n.clone()),
        ("progression", [k, l, m]) => Problem::Progression(k.clone(), l.clone(), m.clone()),
        ("reciprocals", [n]) => Problem::Reciprocals(n.clone()),
        ("altitude", [n]) => Problem::Altitude(n.clone()),
        _ => return Err(Error::invalid(USAGE)),
    };
    if angle.is_some() && name != "congruent" {
        return Err(Error::invalid("--angle is only for congruent numbers"));
    }
    problem.check().map(|()| problem)
}

notation! {
    /// As the command line takes it: `concordant 14 -42`. An angle follows as `at 120 degrees`.
    [] Problem: |problem, style| style.words(&match problem {
        Problem::Congruent(n, Angle::Right) => format!("congruent {n}"),
        Problem::Congruent(n, angle) => format!("congruent {n} at {angle} degrees"),
        Problem::Concordant(m, n) => format!("concordant {m} {n}"),
        Problem::Progression(k, l, m) => format!("progression {k} {l} {m}"),
        Problem::Reciprocals(n) => format!("reciprocals {n}"),
        Problem::Altitude(n) => format!("altitude {n}"),
    });
}

/// A degenerate problem is refused.
impl FromStr for Problem {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim().strip_suffix(" degrees").and_then(|text| text.split_once(" at ")) {
            Some((problem, angle)) => read(problem, Some(angle.parse()?)),
            None => read(text, None),
        }
    }
}
