//! Upper bounds on the rank.

use super::log::Log;
use crate::analytic::l_series::{Estimate, LSeries};
use crate::budget::{Budget, Limit};

/// A proved upper bound on the rank of an isogeny class.
///
/// Only the descents can make one, each from a group that it has computed, and the L-series from a nonzero
/// value. What decides where to search can compare them, and nothing more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RankBound {
    value: usize,
    /// Of two equal values, the one without a hypothesis is the lesser.
    assumes_grh: bool,
}

impl RankBound {
    /// The caller has proved that the rank is at most `value`.
    pub(in crate::descent) fn proved(value: usize) -> Self {
        Self { value, assumes_grh: false }
    }

    /// The same, given the generalised Riemann hypothesis.
    pub(in crate::descent) fn under_grh(value: usize) -> Self {
        Self { value, assumes_grh: true }
    }

    /// The rank itself, if the L-series is shown to vanish at 1 to order 0 or 1.
    pub(crate) fn by_l_series(
        series: &LSeries,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Option<Self>, Limit> {
        let nonzero = series.leading_term(budget)?.filter(|Estimate { value, error }| value.abs() > *error);
        let Some(Estimate { value, .. }) = nonzero else { return Ok(None) };
        let rank = series.parity();
        log.note(|| format!("{}(1) is about {value:.4} and not 0: rank {rank}", ["L", "L'"][rank]));
        Ok(Some(Self::proved(rank)))
    }

    pub(crate) fn assumes_grh(self) -> bool {
        self.assumes_grh
    }

    pub(crate) fn value(self) -> usize {
        self.value
    }
}
