//! One problem for each value of a letter: `--for n=5..613`.

use std::io;
use std::num::NonZeroU32;
use std::str::FromStr;

use clap::Args;
use itertools::Itertools;

use super::arguments::integer;
use super::input::{Entry, Input, Line};
use crate::budget::Budget;
use crate::error::Error;
use crate::integer::prime::is_prime;
use crate::text::classical::words;
use crate::text::problem::{Name, split_at_name};

#[derive(Args)]
pub(super) struct Family {
    /// Answer the problem for each integer in a range, such as n=5..613
    #[arg(id = "for", long, value_name = "n=FIRST..LAST", requires = "problem", help_heading = "Families")]
    pub range: Option<Range>,

    /// Go through the range in steps of N
    #[arg(long, value_name = "N", default_value = "1", requires = "for", help_heading = "Families")]
    step: NonZeroU32,

    /// Keep only the primes of the range
    #[arg(long, requires = "for", help_heading = "Families")]
    only_primes: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Range {
    pub letter: char,
    first: i64,
    last: i64,
}

impl FromStr for Range {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let read = || {
            let (name, ends) = text.split_once('=')?;
            let (Name(letter, None), (first, last)) = (name.parse().ok()?, ends.split_once("..")?) else {
                return None;
            };
            let end = |text| i64::try_from(&integer(text).ok()?).ok();
            Some(Self { letter, first: end(first)?, last: end(last)? })
        };
        let range = read().filter(|range| range.first <= range.last);
        range.ok_or("expected a letter and a rising range of integers, such as n=5..613")
    }
}

impl Family {
    /// The members of the family. A classical problem is a name and then numbers, which are worked out.
    pub(super) fn members(&self, range: Range, problem: &str, is_classical: bool) -> io::Result<Input> {
        let (name, rest) = problem.trim().split_once(' ').filter(|_| is_classical).unwrap_or(("", problem));
        let pieces = split_at_name(rest, range.letter).and_then(|pieces| match pieces.len() {
            1 => Err(Error::invalid(format!("the problem has no {}", range.letter))),
            _ => Ok(pieces),
        });
        let pieces = pieces.map_err(|error| io::Error::other(format!("cannot use --for: {error}")))?;
        let (name, only_primes) = (name.to_string(), self.only_primes);
        let member = move |n: i64| {
            let mut text = pieces.join(&format!("({n})"));
            if is_classical {
                let number = |word: &str| integer(word).map_or_else(|_| word.into(), |n| n.to_string());
                text = format!("{name} {}", words(&text).map(number).join(" "));
            }
            Ok(Entry { line: Line { text, number: None }, member: Some(n) })
        };
        let values = (range.first..=range.last).step_by(self.step.get() as usize);
        Ok(Box::new(
            values
                .filter(move |&n| {
                    !only_primes || n > 1 && is_prime(&n.into(), &Budget::unlimited()) == Ok(true)
                })
                .map(member),
        ))
    }
}
