//! What a caller may choose about the search for generators.

use malachite::Integer;

use crate::descent::two_isogeny::open::Method;
use crate::elliptic::CurvePoint;

/// The largest prime that [`PointSearch::saturate`] can name.
pub(crate) const MAX_SATURATION: u32 = 1000;
/// The greatest [`PointSearch::digits`].
pub(crate) const MAX_HEIGHT_DIGITS: u32 = 10_000;
/// The default [`PointSearch::digits`].
pub(crate) const USUAL_DIGITS: u32 = 13;

/// The options of [`EllipticCurve::points`](crate::EllipticCurve::points). Start from the default and change what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PointSearch {
    /// Which coverings to search.
    pub method: Method,
    /// Points to start from. They may be dependent, torsion, or large multiples.
    pub known: Vec<CurvePoint<Integer>>,
    /// Without a proved basis, saturate at every prime up to this, which is from 2 to 1000. The default is 37.
    pub saturate: u32,
    /// Once the rank is known, try to prove a basis even if that takes all the budget. A cheap proof is made anyway.
    pub prove_basis: bool,
    /// With no point of order 2 and a discriminant so large that the descent may not end, x is first searched
    /// on the minimal model up to this numerator and denominator. The default is 2²⁰, and the limit 2³².
    pub bound: u64,
    /// Report no bound on the rank that rests on a hypothesis. That may take longer, or leave no bound.
    pub unconditional: bool,
    /// Stop at this many generators, even if there may be more.
    pub wanted: Option<usize>,
    /// The significant digits in [`MordellWeil::digits`](crate::MordellWeil::digits), from 1 to 10,000. The
    /// default is 13.
    pub digits: u32,
    /// Fill in [`MordellWeil::trace`](crate::MordellWeil::trace).
    pub trace: bool,
    /// Fill in [`MordellWeil::coverings`](crate::MordellWeil::coverings).
    pub coverings: bool,
    /// End with [`Limit::Search`](crate::Limit::Search) after about a tenth of a second of estimated search.
    pub(crate) is_quick: bool,
}

impl Default for PointSearch {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            known: Vec::new(),
            saturate: 37,
            prove_basis: false,
            bound: 1 << 20,
            unconditional: false,
            wanted: None,
            digits: USUAL_DIGITS,
            trace: false,
            coverings: false,
            is_quick: false,
        }
    }
}
