//! How large a missing generator probably is, and how long it would take. No proof rests on any of it.

use malachite::Integer;

use crate::elliptic::EllipticCurve;
use crate::linear::wide::Wide;

/// The 4-descent takes about e^((ĥ − this)/12) nanoseconds,
const DESCENT_OFFSET: f64 = -20.0;
/// and the fifth descent about e^((ĥ − this)/28),
const FIFTH_OFFSET: f64 = -210.0;
/// where ĥ is raised by this times log(|j|/1728),
const SKEW_COST: f64 = 0.4;
/// and this many to build its coverings.
const COVERINGS_WORK: f64 = 2.5e7;

/// What the formula of Birch and Swinnerton-Dyer predicts of the one generator that is missing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    /// The conductor. The work of a prediction grows as its square root.
    pub conductor: Integer,
    /// The canonical height, if Sha is trivial; otherwise it is this over the order of Sha. Where other generators
    /// are known, it is that of the part orthogonal to them. There is none if the conductor was too large for the
    /// work that had been done.
    pub height: Option<f64>,
    /// With a height, the order of magnitude of the seconds that one core needs. It comes from counts of
    /// operations, and not from a clock.
    pub seconds: Option<f64>,
}

/// About the nanoseconds in which descent finds a point of this height on this curve. With `has_root`, a point of
/// order 2, the fifth descent serves.
pub(super) fn descent_work(curve: &EllipticCurve<Integer>, height: f64, has_root: bool) -> f64 {
    let j = curve.j_invariant();
    let skew = (Wide::of(j.numerator()).ln() - Wide::of(j.denominator()).ln() - 1728f64.ln()).max(0.0);
    let height = height + SKEW_COST * skew;
    let by_fifth = if has_root { (height - FIFTH_OFFSET) / 28.0 } else { f64::INFINITY };
    COVERINGS_WORK + ((height - DESCENT_OFFSET) / 12.0).min(by_fifth).min(700.0).exp()
}
