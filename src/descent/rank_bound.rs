//! Upper bounds on the rank.

/// A proved upper bound on the rank of an isogeny class.
///
/// Only the descents can make one, each from a group that it has computed. What decides where to search
/// can compare them, and nothing more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RankBound {
    value: usize,
}

impl RankBound {
    /// The caller has proved that the rank is at most `value`.
    pub(in crate::descent) fn proved(value: usize) -> Self {
        Self { value }
    }

    pub(crate) fn value(self) -> usize {
        self.value
    }
}
