//! A classical problem from its name and numbers.

use itertools::Itertools;
use malachite::Integer;

use super::problem::Source;
use crate::classical::{Angle, Problem};
use crate::error::Error;
use crate::ring::Ring;

/// Each angle after its degrees.
pub(crate) const ANGLES: &[(&str, Angle)] =
    &[("60", Angle::Sixty), ("90", Angle::Right), ("120", Angle::HundredTwenty)];

const USAGE: &str = "expected congruent n, concordant M N, progression k l m, reciprocals n or altitude n";

/// The words of a line, or the cells of a row, before any comment.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    let text = text.split('#').next().unwrap_or(text);
    text.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"')).filter(|word| !word.is_empty())
}

/// The problem, and the names of its unknowns.
pub(crate) fn read(text: &str, angle: Option<Angle>) -> Result<(Problem, &'static str), Error> {
    let mut words = words(text);
    let name = words.next().unwrap_or_default().to_lowercase();
    let number = |word: &str| {
        let value = Source::of_scalars(word, None).and_then(|source| source.value::<Integer>());
        let integer = value.ok().filter(|value| value.denominator().is_one());
        let integer = integer.map(|value| value.numerator().clone());
        integer.ok_or_else(|| Error::invalid(format!("\"{word:.40}\" is not an integer; {USAGE}")))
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
