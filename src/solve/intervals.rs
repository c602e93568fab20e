//! The intervals between the real roots of a polynomial, and the simplest fractions in them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::DivMod;

use crate::budget::{Budget, Limit};
use crate::field::fraction::Fraction;
use crate::poly::Poly;
use crate::ring::Ring;

type Rational = Fraction<Integer>;

/// An open interval. An end that is missing is infinite.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Interval {
    pub low: Option<Rational>,
    pub high: Option<Rational>,
}

/// One interval between each two real roots of a nonzero `f`, and one at either end. Each lacks at most the
/// part 2^−`bits` of the true one, or that length if it is unbounded.
pub(super) fn between_roots(f: &Poly, bits: u64, budget: &Budget) -> Result<Vec<Interval>, Limit> {
    let f = f.over_within(&f.gcd_within(&f.derivative(), budget)?, budget)?;
    let mut brackets = f.separators(budget)?.into_iter().tuple_windows().map(|(a, b)| [a, b]).collect_vec();
    let bisect = |bracket: &mut [Rational; 2]| {
        let middle = bracket[0].plus(&bracket[1]) / 2;
        let (left, value) = (f.evaluate_within(&bracket[0], budget)?, f.evaluate_within(&middle, budget)?);
        if value.is_zero() {
            *bracket = [middle.clone(), middle];
        } else {
            bracket[usize::from(left.is_negative() != value.is_negative())] = middle;
        }
        budget.check()
    };
    let scale = Fraction::integer(Integer::one() << bits);
    let is_coarse =
        |[a, b]: &[Rational; 2], length: &Rational| length.minus(&(b.minus(a) * &scale)).is_negative();
    for i in 0..brackets.len() {
        while is_coarse(&brackets[i], &Fraction::one()) {
            bisect(&mut brackets[i])?;
        }
        while let [.., before, this] = &mut brackets[..=i]
            && [&*before, &*this].iter().any(|bracket| is_coarse(bracket, &this[0].minus(&before[1])))
        {
            bisect(before)?;
            bisect(this)?;
        }
    }
    let lows = [None].into_iter().chain(brackets.iter().map(|[_, b]| Some(b.clone())));
    let highs = brackets.iter().map(|[a, _]| Some(a.clone())).chain([None]);
    Ok(lows.zip(highs).map(|(low, high)| Interval { low, high }).collect())
}

impl Interval {
    /// The member with the least numerator and denominator, from the continued fractions of the ends.
    pub(super) fn simplest(&self) -> Rational {
        let is_positive = |x: &Rational| !x.is_negative() && !x.is_zero();
        let (mut low, mut high) = match (&self.low, &self.high) {
            (Some(low), high) if !low.is_negative() => (low.clone(), high.clone()),
            (low, Some(high)) if !is_positive(high) => {
                return -Self { low: Some(-high.clone()), high: low.clone().map(|low| -low) }.simplest();
            }
            _ => return Fraction::zero(),
        };
        let mut quotients = Vec::new();
        let last = loop {
            let floor = Fraction::from(low.numerator().div_mod(low.denominator()).0);
            let next = &floor + 1;
            match high.filter(|high| !is_positive(&high.minus(&next))) {
                None => break next,
                Some(end) => {
                    (low, high) = (Fraction::one().over(&end.minus(&floor)), low.minus(&floor).inverse())
                }
            }
            quotients.push(floor);
        };
        quotients.into_iter().rev().fold(last, |rest, quotient| quotient + Fraction::one().over(&rest))
    }
}

/// The members of some intervals, by rising height.
pub(super) fn by_height(intervals: Vec<Interval>) -> impl Iterator<Item = Rational> {
    let (mut parts, mut heap) = (Vec::<(Interval, Rational)>::new(), BinaryHeap::new());
    let mut new = intervals;
    std::iter::from_fn(move || {
        for interval in new.drain(..) {
            let simplest = interval.simplest();
            heap.push(Reverse((simplest.naive_height(), parts.len())));
            parts.push((interval, simplest));
        }
        let (Interval { low, high }, simplest) = parts[heap.pop()?.0.1].clone();
        new = vec![
            Interval { low, high: Some(simplest.clone()) },
            Interval { low: Some(simplest.clone()), high },
        ];
        Some(simplest)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ratio(top: i64, bottom: i64) -> Rational {
        Fraction::ratio(&top.into(), &bottom.into())
    }

    #[test]
    fn the_fractions_of_an_open_interval_come_by_height() {
        let interval = Interval { low: Some(ratio(-1, 2)), high: Some(ratio(-1, 3)) };
        let first = by_height(vec![interval]).take(4).collect_vec();
        assert_eq!(first, [ratio(-2, 5), ratio(-3, 7), ratio(-3, 8), ratio(-4, 9)]);
    }

    #[test]
    fn close_roots_have_an_interval_between_them() {
        let t = Poly::t();
        let f = (1000 * &t - 1) * (1001 * &t - 1).power(2) * (&t * &t - 2) * &t;
        let simplest =
            between_roots(&f, 20, &Budget::unlimited()).unwrap().iter().map(Interval::simplest).collect_vec();
        assert_eq!(
            simplest,
            [ratio(-2, 1), ratio(-1, 1), ratio(1, 1002), ratio(2, 2001), ratio(1, 1), ratio(2, 1)]
        );
    }
}
