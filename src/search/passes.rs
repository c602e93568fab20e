//! A search to a large bound, as passes to rising bounds, so that small points come first.
//!
//! Each pass is a whole search of its own, and the last alone gives the answer. So the earlier ones
//! change neither the answer nor its division into shards and checkpoints.

use std::collections::HashSet;

use itertools::Itertools;
use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::variety::point::Point;

/// The points that a search found.
pub(crate) struct Listing {
    pub points: Vec<Point<Integer>>,
    /// What cut the list short.
    pub limit: Option<Limit>,
    /// If it was cut short, a lower bound up to which it has every point.
    pub complete_to: Option<u64>,
}

impl Listing {
    pub(crate) fn new(points: Vec<Point<Integer>>, limit: Option<Limit>) -> Self {
        Self { points, limit, complete_to: None }
    }

    /// The points, if they are all.
    pub(crate) fn whole(self) -> Result<Vec<Point<Integer>>, Limit> {
        self.limit.map_or(Ok(self.points), Err)
    }

    /// Appends those of `points` that are new.
    fn extend(&mut self, mut points: Vec<Point<Integer>>) {
        let known: HashSet<_> = self.points.iter().collect();
        points.retain(|point| !known.contains(point));
        self.points.extend(points);
    }
}

/// The rising bounds, from `least` on, of the passes before one to `bound`. They grow by `ratio`, except
/// that the last step is its square, which keeps their total cost too small to notice.
pub(crate) fn earlier_bounds(bound: u64, ratio: u64, least: u64) -> Vec<u64> {
    let falling = std::iter::successors(Some(bound / ratio / ratio), |bound| Some(bound / ratio));
    falling.take_while(|&bound| bound >= least.max(1)).sorted().collect()
}

/// What `pass` finds up to `bound`, after the `earlier` bounds.
pub(crate) fn run(earlier: &[u64], bound: u64, pass: impl Fn(u64) -> Listing, budget: &Budget) -> Listing {
    let mut listing = Listing::new(Vec::new(), None);
    for &lower in earlier {
        let Listing { points, limit, .. } = pass(lower);
        if limit.is_some() {
            listing.extend(points);
            listing.limit = limit;
            break;
        }
        listing.points = points;
        // The shards of one pass are not those of the next, so a shard is complete to no bound.
        listing.complete_to = budget.share().is_none_or(|share| share.shards == 1).then_some(lower);
    }
    // With no time left, the last pass still gives what a checkpoint has of it.
    if listing.limit.is_none() || (budget.share().is_some() && budget.check().is_err()) {
        let last = pass(bound);
        if last.limit.is_none() {
            return last;
        }
        listing.extend(last.points);
        listing.limit = last.limit;
    }
    listing
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_rise_to_a_small_share_of_the_last() {
        assert_eq!(earlier_bounds(1 << 20, 4, 1000), [1 << 10, 1 << 12, 1 << 14, 1 << 16]);
        assert_eq!(earlier_bounds(100, 4, 0), [1, 6]);
        assert!(earlier_bounds(15_999, 4, 1000).is_empty());
    }

    #[test]
    fn a_pass_that_is_cut_off_adds_to_the_last_whole_one() {
        let points = |xs: &[u64]| xs.iter().map(|&x| Point::affine(&[Integer::from(x).into()])).collect_vec();
        let pass = |bound| match bound {
            1 => Listing::new(points(&[1]), None),
            4 => Listing::new(points(&[1, 3]), None),
            _ => Listing::new(points(&[9, 3]), Some(Limit::Time)),
        };
        let listing = run(&[1, 4, 16], 256, pass, &Budget::unlimited());
        assert_eq!(listing.points, points(&[1, 3, 9]));
        assert_eq!((listing.limit, listing.complete_to), (Some(Limit::Time), Some(4)));
    }
}
