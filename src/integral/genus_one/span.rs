//! The points of the group that some generators span with the torsion: all that may be integral, or all of small
//! height.

use itertools::Itertools;
use malachite::Integer;

use super::ellipsoid::{HeightForm, LEAST_STRETCH, UNIT_BITS};
use super::logarithms::{BoundReduction, Nearness, angles};
use crate::budget::{Budget, Limit};
use crate::elliptic::height::{Height, USUAL_BITS};
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::mordell_weil::group::MordellWeil;
use crate::real::ball::Ball;
use crate::word::{low_word, residue};

/// The norm that a height of just over log 4 has. It halves the angle that an integer point can have.
const HALVING: u64 = (139 << (2 * UNIT_BITS)) / 100;

/// Receives points. It may be given one twice.
pub(super) type Visitor<'a> = &'a mut dyn FnMut(&CurvePoint<Integer>) -> Result<(), Limit>;

pub(super) struct Span<'a> {
    /// A minimal model.
    curve: &'a EllipticCurve<Integer>,
    group: &'a MordellWeil,
    form: HeightForm,
}

/// The test of [`Nearness`] on machine words. Angles are in units of 2⁻⁶⁴ and wrap round.
struct AngleTest {
    of_generators: Vec<i64>,
    of_torsion: Vec<i64>,
    /// The threshold as a norm.
    threshold: u64,
    /// The angle that is allowed there.
    angle: u64,
}

impl AngleTest {
    fn new(span: &Span, nearness: &Nearness, budget: &Budget) -> Result<Self, Limit> {
        let turn = malachite::Natural::from(1u128 << 64);
        // Each is within one unit.
        let in_words = |points: &[CurvePoint<Integer>]| {
            let word = |angle: Ball| low_word(&residue(&(angle << 64).round(), &turn)) as i64;
            Ok::<_, Limit>(angles(span.curve, points, 65, budget)?.into_iter().map(word).collect())
        };
        let above = |x: Ball| (x + 1).floors().and_then(|[_, high]| u64::try_from(&high.max(0.into())).ok());
        let angle = above(nearness.angle.clone() << 64);
        Ok(Self {
            of_generators: in_words(&span.group.generators)?,
            of_torsion: in_words(&span.group.torsion.points)?,
            threshold: angle.and(above(nearness.threshold.clone() << (2 * UNIT_BITS))).unwrap_or(u64::MAX),
            angle: angle.unwrap_or(u64::MAX),
        })
    }

    /// The torsion points T for which Σ nᵢPᵢ + T may be integral, as a set of bits.
    fn survivors(&self, vector: &[i64], norm: u64) -> u32 {
        if norm <= self.threshold {
            return u32::MAX;
        }
        let halvings = ((norm - self.threshold) / HALVING).min(63);
        // No norm is above 2⁶⁴, so Σ |nᵢ| is below 2³² over the stretch.
        let allowed = (self.angle >> halvings).saturating_add((1 << 32) / LEAST_STRETCH as u64 + 2);
        let terms = vector.iter().zip(&self.of_generators).map(|(n, angle)| n.wrapping_mul(*angle));
        let sum = terms.fold(0, i64::wrapping_add);
        let is_near = |angle: &i64| sum.wrapping_add(*angle).unsigned_abs() <= allowed;
        self.of_torsion.iter().positions(is_near).map(|k| 1 << k).sum()
    }
}

impl<'a> Span<'a> {
    pub(super) fn new(
        minimal: &'a EllipticCurve<Integer>,
        group: &'a MordellWeil,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let pairing = Height::new(minimal).pairing(&group.generators, USUAL_BITS, budget)?;
        Ok(Self { curve: minimal, group, form: HeightForm::new(&pairing)? })
    }

    /// Visits every point of the span whose x has a denominator that divides `denominator`, and some others.
    pub(super) fn visit_integral(
        &self,
        denominator: &Integer,
        budget: &Budget,
        visit: Visitor,
    ) -> Result<(), Limit> {
        let MordellWeil { generators, torsion, .. } = self.group;
        if generators.is_empty() {
            return torsion.points.iter().try_for_each(visit);
        }
        let nearness = Nearness::new(self.curve, denominator)?;
        let exponent = torsion.structure.iter().max().map_or(1, |&order| order.into());
        let reduction =
            BoundReduction { curve: self.curve, generators, form: &self.form, nearness: &nearness, exponent };
        let (bound, test) = (reduction.height_bound(budget)?, AngleTest::new(self, &nearness, budget)?);
        budget.report(|| {
            format!("rank {}, listing the points up to height {:.0}", generators.len(), bound.to_f64())
        });
        self.visit_chosen(&bound, &|vector, norm| test.survivors(vector, norm), budget, visit)
    }

    /// About the height below which the span has `count` points.
    pub(super) fn height_for(&self, count: f64) -> f64 {
        self.form.height_for(count / self.group.torsion.points.len() as f64)
    }

    /// Visits every point of the span up to this height.
    pub(super) fn visit_below(&self, height: u64, budget: &Budget, visit: Visitor) -> Result<(), Limit> {
        self.visit_chosen(&Ball::integer(height, 64), &|_, _| u32::MAX, budget, visit)
    }

    /// Visits ±(Σ nᵢPᵢ + T) for the T that are `chosen` for n and its norm. Each sum is made from the one before.
    fn visit_chosen(
        &self,
        height: &Ball,
        chosen: &dyn Fn(&[i64], u64) -> u32,
        budget: &Budget,
        visit: Visitor,
    ) -> Result<(), Limit> {
        let MordellWeil { generators, torsion, .. } = self.group;
        let (mut last, mut sum) = (vec![0; generators.len()], CurvePoint::Infinity);
        self.form.for_each_below(height, budget, &mut |vector, norm| {
            let translates = chosen(vector, norm);
            if translates == 0 {
                return Ok(());
            }
            let step = vector.iter().zip(&last).map(|(n, earlier)| n - earlier).collect_vec();
            sum = self.curve.add(&sum, &self.curve.combination(&step, generators, budget)?);
            last.copy_from_slice(vector);
            for (_, translation) in
                torsion.points.iter().enumerate().filter(|(k, _)| translates >> k & 1 == 1)
            {
                budget.check()?;
                let point = self.curve.add(&sum, translation);
                visit(&self.curve.negate(&point))?;
                visit(&point)?;
            }
            Ok(())
        })
    }
}
