//! One problem for each value of a letter: `--for n=5..613`.

use std::io;
use std::num::NonZeroU32;
use std::str::FromStr;

use clap::Args;
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::Gcd;

use super::entry::{Entry, Input};
use super::values::integer;
use crate::budget::Budget;
use crate::error::Error;
use crate::integer::prime::is_prime;
use crate::request::Shard;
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
            let (letter, (first, last)) = (name.parse::<Name>().ok()?.as_letter()?, ends.split_once("..")?);
            let end = |text| i64::try_from(&integer(text).ok()?).ok();
            Some(Self { letter, first: end(first)?, last: end(last)? })
        };
        let range = read().filter(|range| range.first <= range.last);
        range.ok_or("expected a letter and a rising range of integers, such as n=5..613")
    }
}

impl Family {
    /// The members of the family. A classical problem is a name and then numbers, which are worked out.
    pub(super) fn members(
        &self,
        range: Range,
        shard: Shard,
        problem: &str,
        declared: &[Name],
        is_classical: bool,
    ) -> io::Result<Input> {
        let (name, rest) = problem.trim().split_once(' ').filter(|_| is_classical).unwrap_or(("", problem));
        let pieces = split_at_name(rest, range.letter, declared).and_then(|pieces| match pieces.len() {
            1 => Err(Error::invalid(format!("the problem has no {}", range.letter))),
            _ => Ok(pieces),
        });
        let pieces = pieces.map_err(|error| io::Error::other(format!("cannot use --for: {error}")))?;
        let name = name.to_string();
        let member = move |n: i64| {
            let mut text = pieces.join(&format!("({n})"));
            if is_classical {
                let number = |word: &str| integer(word).map_or_else(|_| word.into(), |n| n.to_string());
                text = format!("{name} {}", words(&text).map(number).join(" "));
            }
            Ok(Entry { member: Some(n), ..Entry::new(text, None) })
        };
        Ok(Box::new(self.values(range).skip(shard.index).step_by(shard.count).map(member)))
    }

    fn values(&self, Range { first, last, .. }: Range) -> Box<dyn Iterator<Item = i64> + Send> {
        let (step, stride) =
            (i64::from(self.step.get()), usize::try_from(self.step.get()).unwrap_or(usize::MAX));
        if !self.only_primes {
            return Box::new((first..=last).step_by(stride));
        }
        // The endless stretches without a prime are left out: the negative numbers, and, if the step has a
        // factor in common with the first value, all that is beyond the step.
        let residue = first.rem_euclid(step);
        let is_coprime = residue.unsigned_abs().gcd(step.unsigned_abs()) == 1;
        let values = first.max(residue)..=if is_coprime { last } else { last.min(step) };
        Box::new(
            values
                .step_by(stride)
                .filter(|&n| n > 1 && is_prime(&n.into(), &Budget::unlimited()) == Ok(true)),
        )
    }
}
