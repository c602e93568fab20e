//! Upper bounds on the rank.

use super::log::Log;
use crate::analytic::l_series::LSeries;
use crate::analytic::moments::Estimate;
use crate::budget::{Budget, Limit};

/// The argument that gave an upper bound on the rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum RankProof {
    /// The 2-descent on the isogeny class, with the Cassels–Tate pairing where that was needed.
    TwoDescent,
    /// The descent by an isogeny of degree 3.
    ThreeIsogeny,
    /// L(1) or L′(1) is not 0, so the rank is 0 or 1 (Gross and Zagier; Kolyvagin).
    LSeries,
}

/// A proved upper bound on the rank of an isogeny class.
///
/// Only the descents can make one, each from a group that it has computed, and the L-series from a nonzero
/// value. What decides where to search can compare them, and nothing more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RankBound {
    value: usize,
    /// Of two equal values, the one without a hypothesis is the lesser.
    assumes_grh: bool,
    proof: RankProof,
}

impl RankBound {
    /// A 2-descent has proved that the rank is at most `value`.
    pub(in crate::descent) fn proved(value: usize) -> Self {
        Self { value, assumes_grh: false, proof: RankProof::TwoDescent }
    }

    /// The same, given the generalised Riemann hypothesis.
    pub(in crate::descent) fn under_grh(value: usize) -> Self {
        Self { assumes_grh: true, ..Self::proved(value) }
    }

    pub(in crate::descent) fn by_three_isogeny(value: usize) -> Self {
        Self { proof: RankProof::ThreeIsogeny, ..Self::proved(value) }
    }

    /// The rank itself, if the L-series is shown to vanish at 1 to order 0 or 1.
    pub(crate) fn by_l_series(
        series: &mut LSeries,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Option<Self>, Limit> {
        let Some(Estimate { value, .. }) = series.nonzero_value(budget)? else { return Ok(None) };
        let rank = series.parity();
        log.note(|| format!("{}(1) is about {value:.4} and not 0: rank {rank}", ["L", "L'"][rank]));
        Ok(Some(Self { proof: RankProof::LSeries, ..Self::proved(rank) }))
    }

    pub(crate) fn assumes_grh(self) -> bool {
        self.assumes_grh
    }

    pub(crate) fn proof(self) -> RankProof {
        self.proof
    }

    pub(crate) fn value(self) -> usize {
        self.value
    }
}
