//! The list of all points of two quadrics up to a bound.

use itertools::Itertools;
use malachite::Integer;

use super::curve::GenusOneCurve;
use super::pair::Pair;
use super::shape::{Shape, forms};
use crate::budget::Budget;
use crate::error::Error;
use crate::ring::Ring;
use crate::search::lattice::{self, LatticeSearch, Metric};
use crate::search::passes::{self, Listing};
use crate::search::tasks::Wanted;
use crate::variety::point::Point;

impl GenusOneCurve<Integer> {
    /// Every point of an intersection of two quadrics whose coprime homogeneous coordinates are at most
    /// `bound` in size, by rising height. Of an affine model, the points at infinity are left out.
    ///
    /// # Errors
    /// If the curve is a cubic or a quartic, `bound` is above 10¹⁷, or a limit is reached.
    ///
    /// # Cost
    /// It grows as bound^(2/3). All of rayon's threads are used.
    ///
    /// ```
    /// use conica::{Budget, GenusOneCurve, Integer};
    ///
    /// let curve: GenusOneCurve<Integer> = "a^2 + 5b^2 = c^2; a^2 - 5b^2 = d^2".parse()?;
    /// let points = curve.search(10_000_000, &Budget::default())?;
    /// assert!(points.contains(&"(3344161 : 1494696 : 4728001 : 113279)".parse()?));
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn search(&self, bound: u64, budget: &Budget) -> Result<Vec<Point<Integer>>, Error> {
        Ok(self.search_partly(bound, budget)?.0.whole()?)
    }

    /// The same, but keeping the points found before a limit, and with the number of lattices.
    pub(crate) fn search_partly(&self, bound: u64, budget: &Budget) -> Result<(Listing, u64), Error> {
        if self.shape != Shape::Quadrics {
            return Err(Error::invalid("this search takes two quadrics"));
        } else if bound > lattice::MAX_BOUND {
            return Err(Error::invalid("the bound is larger than the limit of 10^17"));
        }
        let pair = Pair::new(&forms(&self.equations), budget)?;
        let search = LatticeSearch {
            pair: &pair.forms,
            metric: &Metric::EUCLIDEAN,
            primes: &pair.good_primes(budget)?,
        };
        // The ball around the cube.
        let radius = |bound: u64| 2.0 * bound as f64;
        let pass = |bound: u64| {
            let (zeros, limit) = search.search(radius(bound), Wanted::All, budget);
            let points =
                zeros.into_iter().filter(|v| v.iter().all(|x| x.magnitude() <= bound)).map(|v| self.point(v));
            let points = points.filter(|point| point.projective == self.space.projective);
            let points =
                points.sorted_by(|a, b| a.cmp_height(b).then_with(|| b.homogeneous.cmp(&a.homogeneous)));
            Listing::new(points.collect(), limit)
        };
        let earlier = passes::earlier_bounds(bound, lattice::PASS_RATIO, 1);
        Ok((passes::run(&earlier, bound, pass, budget), search.count(radius(bound))))
    }
}
