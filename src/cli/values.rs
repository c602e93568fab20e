//! How the values of flags are read.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use malachite::Integer;

use crate::field::fraction::Fraction;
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
    let is_flag = text
        .strip_prefix("--")
        .is_some_and(|rest| rest.bytes().take_while(u8::is_ascii_alphabetic).count() > 2);
    if is_flag { Err("there is no such flag".into()) } else { Ok(text.into()) }
}

pub(super) fn picture(text: &str) -> Result<PathBuf, String> {
    let is_svg = text.to_lowercase().ends_with(".svg");
    if is_svg { Ok(text.into()) } else { Err("a plot is SVG, so its name must end in .svg".into()) }
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    // A time too short or too long for a `Duration` must not turn into 0, or into an error.
    let held = |seconds: f64| if seconds > 0.0 { seconds.clamp(1e-9, 1e15) } else { seconds };
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(held(seconds)).ok());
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
