//! The homogeneous spaces of a curve, as they are listed for the user.

use malachite::Integer;

/// The longest list of spaces.
pub(super) const MAX_LISTED: usize = 4096;

/// A 2-covering that has points everywhere locally, or a first-descent class that has no such covering.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HomogeneousSpace {
    /// If the roots e₁ < e₂ < e₃ of the cubic are rational, the triplet of x − eᵢ modulo squares. With
    /// one root e, the d of x − e, and after it the second descent's k, if there is one. With none, the five
    /// coefficients of a quartic, from that of x⁴ down.
    pub label: Vec<Integer>,
    /// What is known of its rational points.
    pub fate: Fate,
}

/// What is known of the rational points on a [`HomogeneousSpace`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// It holds a torsion point.
    Torsion,
    /// It holds a combination of the generators.
    Point,
    /// It has no point, by the second descent or the pairing, or because the generators account for the whole rank.
    Empty,
    /// No point was found.
    Open,
}
