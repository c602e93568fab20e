//! Points and families as they are found: each is checked, and counted against the limits on the answer's size.

use malachite::Integer;

use super::equation::{Quadratic, member};
use crate::budget::{Budget, Limit};
use crate::domain::{Domain, bits};
use crate::integral::family::IntegralFamily;
use crate::integral::options::IntegralSearch;
use crate::integral::plane::Pair;
use crate::integral::points::IntegralPoints;
use crate::poly::Poly;

/// How long one list may still grow.
pub(super) struct Allowance {
    /// What is listed, in the plural.
    items: &'static str,
    most: u64,
    most_digits: u64,
    count: u64,
    bits: u64,
}

impl Allowance {
    pub(super) fn new(items: &'static str, most: u64, search: &IntegralSearch) -> Self {
        Self { items, most, most_digits: 20_000_000.max(20 * search.max_digits), count: 0, bits: 0 }
    }

    /// Refuses a number of further items that there is no room for.
    pub(super) fn admit(&self, count: &Integer) -> Result<(), Limit> {
        if *count <= self.most - self.count {
            return Ok(());
        }
        Err(Limit::Search(format!("there are more than {} {}, the limit on one list", self.most, self.items)))
    }

    /// Counts one more item, which consists of these values.
    pub(super) fn take<R: Domain>(&mut self, values: &[R]) -> Result<(), Limit> {
        self.admit(&Integer::from(1))?;
        (self.count, self.bits) = (self.count + 1, self.bits + bits(values));
        if self.bits <= bits_in(self.most_digits) {
            return Ok(());
        }
        let Self { items, most_digits, .. } = self;
        Err(Limit::Search(format!("the {items} have more than {most_digits} digits, the limit on one list")))
    }
}

/// At least the bits in a number of so many digits.
pub(super) fn bits_in(digits: u64) -> u64 {
    (digits * 3322).div_ceil(1000)
}

pub(super) struct Collector<'a> {
    pub equation: &'a Quadratic,
    pub search: &'a IntegralSearch,
    pub budget: &'a Budget,
    pub found: IntegralPoints,
    points: Allowance,
    pub families: Allowance,
}

impl<'a> Collector<'a> {
    pub(super) fn new(equation: &'a Quadratic, search: &'a IntegralSearch, budget: &'a Budget) -> Self {
        let [points, families] =
            ["points", "families"].map(|items| Allowance::new(items, search.max_points, search));
        Self { equation, search, budget, found: IntegralPoints::default(), points, families }
    }

    /// Adds a point that has not been added before.
    pub(super) fn point(&mut self, point: Pair) -> Result<(), Limit> {
        self.equation.check_point(&point)?;
        self.points.take(&point)?;
        self.found.points.push(point);
        Ok(())
    }

    /// Adds the orbit that starts at `point`.
    pub(super) fn orbit(&mut self, point: Pair) -> Result<(), Limit> {
        self.equation.check_point(&point)?;
        self.found.finite = Some(false);
        self.families.take(&point)?;
        self.found.families.push(IntegralFamily::Orbit(point));
        Ok(())
    }

    pub(super) fn polynomials(&mut self, family: [Poly; 2]) -> Result<(), Limit> {
        self.equation.check_polynomials(&family)?;
        self.found.finite = Some(false);
        self.families.take(&family)?;
        self.found.families.push(IntegralFamily::Polynomials(family));
        Ok(())
    }

    /// The answer, once the work has come to this `end`. Of unfinished families only one point each is kept.
    pub(super) fn finish(self, end: Result<(), Limit>) -> IntegralPoints {
        let mut found = self.found;
        let Err(limit) = end else {
            return IntegralPoints { finite: Some(found.families.is_empty()), ..found };
        };
        found.points.extend(found.families.drain(..).filter_map(|family| match family {
            IntegralFamily::Orbit(start) => Some(start),
            IntegralFamily::Polynomials(family) => member(&family, &Integer::from(0)).ok(),
        }));
        IntegralPoints { limit: Some(limit), recurrence: None, ..found }
    }
}
