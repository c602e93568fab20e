//! What the rounds of search ask of a descent.

use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::descent::log::Log;
use crate::descent::rank_bound::RankBound;
use crate::descent::spaces::HomogeneousSpace;
use crate::elliptic::CurvePoint;

/// How far the coverings of one kind above a 2-covering have been searched in vain.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reach {
    /// What they are, in words.
    pub coverings: String,
    /// About the largest coordinate.
    pub coordinates: f64,
    /// About the height on the covered curve up to which there is no point. It is an estimate.
    pub height: f64,
}

pub(super) enum Round {
    /// A point of the minimal model, in a new class. The round is not over.
    Found(CurvePoint<Integer>),
    /// How far each open 2-covering has been searched.
    Searched(Vec<Reach>),
}

/// The search on the coverings that one descent leaves open. Points are on the minimal model of its curve.
pub(super) trait Schedule {
    /// The best bound that the descent has proved so far.
    fn bound(&self) -> RankBound;

    /// Tries to prove that bound without the hypothesis that it may rest on.
    fn remove_hypothesis(&mut self) -> Result<(), Limit> {
        Ok(())
    }

    /// About the nanoseconds of that.
    fn work_without_hypothesis(&self) -> f64 {
        0.0
    }

    /// The primes of the discriminant, and 2.
    fn bad_primes(&self) -> &[Integer];

    /// Takes a point as known.
    fn learn(&mut self, point: &CurvePoint<Integer>) -> Result<(), Limit>;

    /// Computes one more Cassels–Tate pairing, and tells whether any was left.
    fn pair_next(&mut self, log: &mut Log) -> Result<bool, Limit>;

    /// Searches every open covering as far as `round` goes.
    fn round(&mut self, round: i32, log: &mut Log) -> Result<Round, Limit>;

    /// The homogeneous spaces, given generators that are saturated at 2 and whether they have full rank.
    fn spaces(
        &mut self,
        generators: &[CurvePoint<Integer>],
        is_complete: bool,
        budget: &Budget,
    ) -> Result<Vec<HomogeneousSpace>, Limit>;
}
