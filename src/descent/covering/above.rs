//! The intersections of two quadrics that cover one 2-covering y² = g(r, s).

use malachite::Integer;

use crate::genus_one::pair::Models;
use crate::linear::form::Form;

/// Which descent a [`QuadricCovering`] comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Level {
    /// A double cover of the 2-covering, whose Jacobian is a 2-isogenous curve.
    ThirdDescent,
    /// A 4-covering of the same elliptic curve.
    FourDescent,
}

/// One curve above a 2-covering.
pub(crate) struct QuadricCovering {
    pub models: Models,
    /// r and s as quadratic forms on it. Without those, they are its first two coordinates.
    pub line: Option<[Form<Integer>; 2]>,
}

impl QuadricCovering {
    /// The (r, s) below a point.
    pub(crate) fn image(&self, x: &[Integer]) -> [Integer; 2] {
        [0, 1].map(|i| self.line.as_ref().map_or_else(|| x[i].clone(), |line| line[i].value(x)))
    }
}

/// Curves of one level, such that each rational point of the 2-covering lifts to one of them.
pub(crate) struct CoveringsAbove {
    pub level: Level,
    pub list: Vec<QuadricCovering>,
}

impl CoveringsAbove {
    /// About the height on the elliptic curve of the points that a search to this radius would find.
    pub(crate) fn height(&self, radius: f64) -> f64 {
        let least = self.list.iter().map(|covering| covering.models.height(radius)).fold(f64::MAX, f64::min);
        // On the isogenous curve the height is double.
        if self.level == Level::ThirdDescent { least / 2.0 } else { least }
    }
}
