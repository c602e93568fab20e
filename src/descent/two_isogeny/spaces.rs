//! The homogeneous spaces of the given curve, and which of them known points lie on.

use std::collections::HashMap;

use itertools::Itertools;
use malachite::Integer;

use super::classes::Class;
use super::groups::{IsogenyDescent, Twists};
use super::selmer::FirstConic;
use crate::budget::{Budget, Limit};
use crate::descent::spaces::{Fate, HomogeneousSpace, MAX_LISTED};
use crate::elliptic::CurvePoint;
use crate::field::fraction::Fraction;
use crate::linear::binary::{Span, sums};
use crate::ring::Ring;

/// For each (d, k) that is known to have one, a point.
pub(super) type Explained = HashMap<(Class, Class), CurvePoint<Integer>>;

impl IsogenyDescent {
    /// The lesser of the two k that stand for one covering of curve 0.
    pub(super) fn least_twist(&self, k: Class) -> Class {
        k.min(k ^ self.support.class(&self.class.curves[0][0].dual_b()))
    }

    /// The covering of curve 0 that a point lies on.
    fn space_of(&self, point: &CurvePoint<Integer>, budget: &Budget) -> Result<(Class, Class), Limit> {
        let edges = &self.class.curves[0];
        let class = edges[0].class(point, &self.support);
        if let Some(second) = edges.get(1) {
            return Ok((class, second.class(point, &self.support)));
        }
        let d = self.support.number(class);
        let (tangent, d) = (FirstConic::new(&edges[0], &d, budget)?.tangent, Fraction::from(d));
        let root = |square: Fraction<Integer>| square.sqrt().ok_or(Limit::Unverified);
        let [f, g, h] = match point {
            CurvePoint::Infinity => [Fraction::one(), Fraction::zero(), Fraction::one()],
            CurvePoint::Affine(x, _) if x.is_zero() => {
                [Fraction::zero(), Fraction::one(), root(Fraction::from(edges[0].b.clone()).over(&d))?]
            }
            CurvePoint::Affine(x, y) => [x.over(&d), Fraction::one(), y.over(&root(x.times(&d))?)],
        };
        let [f, g, h] = [(f, 0), (g, 1), (h, 2)].map(|(value, i)| value * Fraction::from(tangent[i].clone()));
        let value = Some(f.plus(&g) + &h).filter(|value| !value.is_zero()).unwrap_or_else(|| f + g - h);
        Ok((class, self.least_twist(self.support.class(&(value.numerator() * value.denominator())))))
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
            let curve = self.class.curves[0][0].curve();
            for sum in explained.values().map(|other| curve.add(point, other)).collect_vec() {
                budget.check()?;
                explained.insert(self.space_of(&sum, budget)?, sum);
            }
        }
        Ok(())
    }

    pub(super) fn torsion_spaces(&self, budget: &Budget) -> Result<Explained, Limit> {
        let mut explained = Explained::new();
        for point in self.class.two_power_torsion(0, &self.support, budget)? {
            self.explain(&mut explained, &point, budget)?;
        }
        Ok(explained)
    }

    pub(super) fn label(&self, curve: usize, d: Class, k: Class) -> Vec<Integer> {
        let classes = match &self.class.curves[curve][..] {
            [_] => vec![d, k],
            edges => edges
                .iter()
                .zip([d, k, d ^ k])
                .sorted_by_key(|(edge, _)| &edge.shift)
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
        let (selmer, mut spaces) = (&self.selmer[0][0], Vec::new());
        for d in sums(selmer.second.clone()).take(MAX_LISTED) {
            let base = self.lift(0, d, budget)?.1;
            for k in self
                .twists(0, Twists::All)
                .map(|twist| self.least_twist(base ^ twist))
                .take(MAX_LISTED - spaces.len())
            {
                let fate = match (torsion.contains_key(&(d, k)), explained.contains_key(&(d, k))) {
                    (true, _) => Fate::Torsion,
                    (_, true) => Fate::Point,
                    _ if complete => Fate::Empty,
                    _ => Fate::Open,
                };
                spaces.push(HomogeneousSpace { label: self.label(0, d, k), fate });
            }
        }
        if self.class.curves[0].len() == 1 {
            let passed: Span = selmer.second.iter().copied().collect();
            let failed =
                sums(selmer.first.clone()).take(MAX_LISTED - spaces.len()).filter(|&d| !passed.contains(d));
            spaces.extend(
                failed.map(|d| HomogeneousSpace { label: vec![self.support.number(d)], fate: Fate::Empty }),
            );
        }
        Ok(spaces)
    }
}
