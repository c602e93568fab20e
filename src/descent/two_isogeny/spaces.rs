//! The homogeneous spaces of the given curve, and which of them known points lie on.

use std::collections::HashMap;

use itertools::Itertools;
use malachite::Integer;

use super::classes::Class;
use super::groups::{IsogenyDescent, Twists};
use super::selmer::{ClassPair, FirstConic};
use crate::budget::{Budget, Limit};
use crate::descent::spaces::{Fate, HomogeneousSpace, MAX_LISTED};
use crate::elliptic::CurvePoint;
use crate::field::fraction::Fraction;
use crate::linear::binary::{Span, sums};
use crate::linear::dot;
use crate::ring::Ring;

/// For each (d, k) that is known to have one, a point.
pub(super) type Explained = HashMap<ClassPair, CurvePoint<Integer>>;

impl IsogenyDescent {
    /// The lesser of the two k that stand for one covering of curve 0.
    pub(super) fn least_twist(&self, k: Class) -> Class {
        k.min(k ^ self.support.class(&self.isogeny_of(0).dual_b()))
    }

    /// The covering of curve 0 that a point lies on.
    fn space_of(&self, point: &CurvePoint<Integer>, budget: &Budget) -> Result<ClassPair, Limit> {
        let (isogeny, support) = (self.isogeny_of(0), &self.support);
        let d = isogeny.class(point, support);
        if let Some(second) = self.class.curves[0].get(1) {
            return Ok((d, second.class(point, support)));
        }
        let number = support.number(d);
        let tangent = FirstConic::new(isogeny, &number, budget)?.tangent;
        let on_conic = point_of_first_conic(point, &isogeny.b, number.into())
            .ok_or(Limit::Fault("the x of a point is its d times a square"))?;
        let value = tangent_value(tangent, on_conic);
        Ok((d, self.least_twist(support.class(&(value.numerator() * value.denominator())))))
    }

    /// Extends a group of explained spaces by a point of curve 0.
    pub(super) fn explain(
        &self,
        explained: &mut Explained,
        point: &CurvePoint<Integer>,
        budget: &Budget,
    ) -> Result<(), Limit> {
        if explained.is_empty() {
            explained.insert(self.space_of(&CurvePoint::Infinity, budget)?, CurvePoint::Infinity);
        }
        if !explained.contains_key(&self.space_of(point, budget)?) {
            let curve = self.isogeny_of(0).curve();
            for sum in explained.values().map(|other| curve.add(point, other)).collect_vec() {
                budget.check()?;
                explained.insert(self.space_of(&sum, budget)?, sum);
            }
        }
        Ok(())
    }

    /// The spaces that hold torsion points.
    pub(super) fn torsion_spaces(&self, budget: &Budget) -> Result<Explained, Limit> {
        let mut explained = Explained::new();
        for point in self.class.two_power_torsion(0, &self.support) {
            self.explain(&mut explained, &point, budget)?;
        }
        Ok(explained)
    }

    /// The numbers that name a covering: d and k, or the triplet in the order of the roots.
    pub(super) fn label(&self, curve: usize, d: Class, k: Class) -> Vec<Integer> {
        let classes = match &self.class.curves[curve][..] {
            [_] => vec![d, k],
            isogenies => isogenies
                .iter()
                .zip([d, k, d ^ k])
                .sorted_by_key(|(isogeny, _)| &isogeny.shift)
                .map(|(_, class)| class)
                .collect(),
        };
        classes.into_iter().map(|class| self.support.number(class)).collect()
    }

    /// `generators` are on the minimal model. They are `complete` if saturated at 2 and of full rank.
    pub(crate) fn spaces(
        &self,
        generators: &[CurvePoint<Integer>],
        complete: bool,
        budget: &Budget,
    ) -> Result<Vec<HomogeneousSpace>, Limit> {
        let budget = &self.informed(budget);
        let torsion = self.torsion_spaces(budget)?;
        let mut explained = torsion.clone();
        for point in generators {
            self.explain(&mut explained, &self.change.point(point), budget)?;
        }
        let fate = |space: &ClassPair| match space {
            _ if torsion.contains_key(space) => Fate::Torsion,
            _ if explained.contains_key(space) => Fate::Point,
            _ if complete => Fate::Empty,
            _ => Fate::Open,
        };
        let soluble = self.locally_soluble_spaces(budget)?.into_iter();
        let mut spaces = soluble
            .map(|(d, k)| HomogeneousSpace { label: self.label(0, d, k), fate: fate(&(d, k)) })
            .collect_vec();
        if self.class.curves[0].len() == 1 {
            let refuted = self.failing_second_descent(MAX_LISTED - spaces.len());
            spaces.extend(
                refuted.map(|d| HomogeneousSpace { label: vec![self.support.number(d)], fate: Fate::Empty }),
            );
        }
        Ok(spaces)
    }

    /// The 2-Selmer group of curve 0, as far as it is listed.
    fn locally_soluble_spaces(&self, budget: &Budget) -> Result<Vec<ClassPair>, Limit> {
        let mut spaces = Vec::new();
        for d in sums(self.selmer_of(0).second.clone()) {
            let room = MAX_LISTED - spaces.len();
            if room == 0 {
                break;
            }
            let (_, base) = self.conic_and_k(0, d, budget)?;
            spaces.extend(
                self.twists(0, Twists::All).take(room).map(|twist| (d, self.least_twist(base ^ twist))),
            );
        }
        Ok(spaces)
    }

    /// Those of the first descent's first `count` classes d that have no k.
    fn failing_second_descent(&self, count: usize) -> impl Iterator<Item = Class> {
        let selmer = self.selmer_of(0);
        let passed: Span = selmer.second.iter().copied().collect();
        sums(selmer.first.clone()).take(count).filter(move |&d| !passed.contains(d))
    }
}

/// (f, g, h) with x = d·f/g and h² = d·f² + a·fg + (b/d)·g², where f and g are squares, if d is the point's.
fn point_of_first_conic(
    point: &CurvePoint<Integer>,
    b: &Integer,
    d: Fraction<Integer>,
) -> Option<[Fraction<Integer>; 3]> {
    let (zero, one) = (Fraction::zero, Fraction::one);
    Some(match point {
        CurvePoint::Infinity => [one(), zero(), one()],
        CurvePoint::Affine(x, _) if x.is_zero() => {
            [zero(), one(), Fraction::from(b.clone()).over(&d).sqrt()?]
        }
        CurvePoint::Affine(x, y) => [x.over(&d), one(), y.over(&x.times(&d).sqrt()?)],
    })
}

/// The value of a tangent at (f, g, h). At its own point, that at (f, g, −h), which is on the same covering.
fn tangent_value(tangent: Vec<Integer>, [f, g, h]: [Fraction<Integer>; 3]) -> Fraction<Integer> {
    let tangent = tangent.into_iter().map(Fraction::from).collect_vec();
    let (even, odd) = (dot(&tangent[..2], &[f, g]), h * &tangent[2]);
    Some(even.plus(&odd)).filter(|value| !value.is_zero()).unwrap_or_else(|| even - odd)
}
