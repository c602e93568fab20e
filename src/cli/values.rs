//! How the values of flags are read.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use malachite::Integer;

use crate::field::fraction::Fraction;
use crate::request::Request;
use crate::ring::Ring;

/// Reads a value of the library by name, so that its type need not depend on clap.
pub(super) fn one_of<T: Copy + Send + Sync>(
    values: &'static [(&str, T)],
) -> impl TypedValueParser<Value = T> {
    let value = |given: String| {
        values.iter().find(|(name, _)| *name == given).map(|(_, value)| *value).ok_or("no such name")
    };
    PossibleValuesParser::new(values.iter().map(|(name, _)| name)).try_map(value)
}

/// A problem may begin with a minus sign, but a mistyped flag should not be read as one.
pub(super) fn problem(text: &str) -> Result<String, String> {
    if Request::resembles_flag(text) { Err("there is no such flag".into()) } else { Ok(text.into()) }
}

pub(super) fn picture(text: &str) -> Result<PathBuf, String> {
    let is_svg = text.to_lowercase().ends_with(".svg");
    if is_svg { Ok(text.into()) } else { Err("a plot is SVG, so its name must end in .svg".into()) }
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(Request::time_limit);
    duration.ok_or_else(|| "expected a number of seconds, or 0 for no limit".into())
}

pub(super) fn bound<const MAX: u64>(text: &str) -> Result<u64, String> {
    let bound = u64::try_from(&integer(text)?).ok().filter(|bound| (1..=MAX).contains(bound));
    bound.ok_or_else(|| format!("expected a number from 1 to {MAX}"))
}

pub(super) fn integer(text: &str) -> Result<Integer, String> {
    let value = text.parse::<Fraction<Integer>>().map_err(|error| error.to_string())?;
    if value.denominator().is_one() {
        Ok(value.numerator().clone())
    } else {
        Err("expected an integer".into())
    }
}
