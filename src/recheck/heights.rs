//! Rechecks heights and a regulator to the digits that a record gives.

use malachite::Integer;
use serde_json::Value as Json;

use super::claims::Claims;
use super::verdict::Check;
use crate::elliptic::height::Height;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::field::fraction::Fraction;
use crate::mordell_weil::options::{MAX_HEIGHT_DIGITS, USUAL_DIGITS};
use crate::real::decimal::Decimal;
use crate::ring::Ring;
use crate::text::read;

/// The values are computed with these many more digits than are stored.
const SPARE_DIGITS: u32 = 6;
/// A number of the default length may have been rounded from a double, and then only these digits count.
const DIGITS_OF_A_DOUBLE: u64 = 11;

/// A stored number, with the count of its significant digits.
fn decimal(stored: &Json) -> Option<(Decimal, u32)> {
    let (whole, part) = stored.as_str()?.split_once('.')?;
    let digits = [whole, part].concat();
    let count = digits.trim_start_matches('0').len();
    let is_plain = !whole.is_empty() && !part.is_empty() && digits.bytes().all(|c| c.is_ascii_digit());
    let fits =
        (1..=MAX_HEIGHT_DIGITS as usize).contains(&count) && part.len() <= 2 * MAX_HEIGHT_DIGITS as usize;
    let digits = (is_plain && fits).then(|| digits.parse().ok())??;
    Some((Decimal { digits, places: part.len() as u32 }, count as u32))
}

/// Whether `stored` is what the longer `value` rounds to.
fn agrees(stored: &Json, value: &Decimal) -> bool {
    let Some((stored, count)) = decimal(stored) else { return false };
    let tenth = Fraction::<Integer>::ratio(&1.into(), &10.into());
    let is_of_default_length = count == USUAL_DIGITS || (count > USUAL_DIGITS && stored.places == 1);
    let mut allowed = tenth.power(stored.places.into()) / 2;
    if is_of_default_length {
        allowed += value.to_fraction() * tenth.power(DIGITS_OF_A_DOUBLE);
    }
    !(allowed - (stored.to_fraction() - value.to_fraction()).magnitude()).is_negative()
}

/// The `generators` are independent points of the `minimal` model.
pub(super) fn check(
    claims: &mut Claims,
    minimal: &EllipticCurve<Integer>,
    generators: &[CurvePoint<Integer>],
) -> Check {
    let (height, budget) = (Height::new(minimal), claims.budget);
    let longer_than = |stored: &[Json]| {
        let count = stored.iter().filter_map(decimal).map(|(_, count)| count).max().unwrap_or(0);
        height.digits(generators, count + SPARE_DIGITS, budget)
    };
    claims.check("heights", "they are not those of the generators", |stored| {
        let stored = read::list(stored)?;
        let values = longer_than(stored)?.heights;
        Ok(stored.len() == values.len()
            && stored.iter().zip(&values).all(|(stored, value)| agrees(stored, value)))
    })?;
    claims.check("regulator", "it is not that of the generators", |stored| {
        Ok(agrees(stored, &longer_than(std::slice::from_ref(stored))?.regulator))
    })
}
