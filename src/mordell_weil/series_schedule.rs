//! What the L-series adds to the rounds of search: a bound on the rank, a prediction of the missing generator, and
//! Heegner points. Each step waits until the search has paid for it. All work is in estimated nanoseconds.

use malachite::Integer;

use super::forecast::{Forecast, descent_work};
use crate::analytic::bsd::BsdTerms;
use crate::analytic::heegner::{Heegner, rough_work};
use crate::analytic::l_series::LSeries;
use crate::budget::{Budget, Limit};
use crate::descent::log::Log;
use crate::descent::rank_bound::RankBound;
use crate::elliptic::basis::Basis;
use crate::elliptic::isogeny::{Degrees, Relative};
use crate::elliptic::{CurvePoint, EllipticCurve};

/// Where Heegner points should be the quicker, the descent still gets this part of their work first. It may be
/// lucky, or Sha may be large.
const HEAD_START: f64 = 1.0 / 16.0;
/// A discriminant is chosen once this part of the roughly estimated work is paid.
const PLANNING_SHARE: f64 = 1.0 / 64.0;
/// Sha is first taken to have each square order up to the square of this, which shortens the sums,
const MAX_SHA_ROOT: f64 = 5.0;
/// if that leaves a height above this, which the descent would not have reached,
const LEAST_GUESS: f64 = 100.0;
/// and if the whole sum is more work than this.
const LONG_WORK: f64 = 1e8;

/// R·|Sha| on each curve of the isogeny class, with the given one first.
struct Prediction {
    rank: usize,
    curves: Vec<(Relative, BsdTerms, f64)>,
}

impl Prediction {
    fn least(&self) -> &(Relative, BsdTerms, f64) {
        self.curves
            .iter()
            .fold(&self.curves[0], |least, next| if next.2 < 0.9 * least.2 { next } else { least })
    }
}

pub(super) struct SeriesSchedule {
    series: LSeries,
    /// Whether the curve has a point of order 2.
    has_root: bool,
    has_tried_bound: bool,
    /// The rank for which a prediction was last tried.
    tried_rank: usize,
    prediction: Option<Prediction>,
    /// On the curve of least height, with the root of the order of Sha that its next attempt supposes.
    heegner: Option<(Heegner, u64)>,
}

impl SeriesSchedule {
    pub(super) fn new(minimal: &EllipticCurve<Integer>, budget: &Budget) -> Result<Self, Limit> {
        let series = LSeries::new(minimal, budget)?;
        let has_root = minimal.torsion(budget)?.points.len().is_multiple_of(2);
        Ok(Self { series, has_root, has_tried_bound: false, tried_rank: 0, prediction: None, heegner: None })
    }

    /// The rank, if it is 0 or 1 and the sum that proves it is within `allowance` for the first time.
    pub(super) fn bound(
        &mut self,
        allowance: f64,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Option<RankBound>, Limit> {
        if self.series.work() > allowance || std::mem::replace(&mut self.has_tried_bound, true) {
            return Ok(None);
        }
        RankBound::by_l_series(&mut self.series, log, budget)
    }

    /// Predicts the regulator, given that `basis` lacks one generator, if that is within `allowance`.
    pub(super) fn predict(
        &mut self,
        basis: &Basis,
        allowance: f64,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let rank = basis.len() + 1;
        if self.series.work() > allowance || std::mem::replace(&mut self.tried_rank, rank) == rank {
            return Ok(());
        }
        let Some(leading) = self.series.leading_coefficient(rank, budget)? else { return Ok(()) };
        let (own, mut curves) = (Relative::itself(&basis.curve), Vec::new());
        for relative in [vec![own.clone()], own.others(Degrees::All, budget)?].concat() {
            let terms = BsdTerms::new(&relative.curve, budget)?;
            let regulator = terms.predict(leading);
            log.note(|| {
                format!("Birch and Swinnerton-Dyer predict R*|Sha| = {regulator:.2} on {}", relative.curve)
            });
            curves.push((relative, terms, regulator));
        }
        self.prediction = Some(Prediction { rank, curves });
        Ok(())
    }

    fn prediction_for(&self, basis: &Basis) -> Option<&Prediction> {
        self.prediction.as_ref().filter(|prediction| prediction.rank == basis.len() + 1)
    }

    /// The predicted height of the only generator on an isogenous curve.
    pub(super) fn height_on(&self, curve: &EllipticCurve<Integer>, basis: &Basis) -> Option<f64> {
        let curves = &self.prediction_for(basis).filter(|prediction| prediction.rank == 1)?.curves;
        curves.iter().find(|(relative, ..)| relative.curve == *curve).map(|(.., height)| *height)
    }

    /// A Heegner point on the given curve, if one is found by the attempts that `paid` makes due. With `may_run_ahead`
    /// they may cost more than that, where the descent is expected to cost more still.
    pub(super) fn point(
        &mut self,
        paid: f64,
        may_run_ahead: bool,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Option<CurvePoint<Integer>>, Limit> {
        let Some(prediction) = self.prediction.as_ref().filter(|prediction| prediction.rank == 1) else {
            return Ok(None);
        };
        let (relative, terms, height) = prediction.least();
        // The estimate for the fifth descent is too low where its coverings are many, and is dropped once it is overrun.
        let [hoped, by_four] = [self.has_root, false].map(|fifth| descent_work(&terms.curve, *height, fifth));
        let (rough, by_descent) =
            (rough_work(&self.series, *height), if paid < hoped { hoped } else { by_four });
        let (heegner, root) = match &mut self.heegner {
            Some(planned) => planned,
            None if paid < rough * if rough < 4.0 * by_descent { PLANNING_SHARE } else { 0.25 } => {
                return Ok(None);
            }
            None => {
                let root = (height / LEAST_GUESS).sqrt().clamp(1.0, MAX_SHA_ROOT) as u64;
                self.heegner.insert((Heegner::new(&self.series, terms.clone(), *height, budget)?, root))
            }
        };
        while let Some(discriminant) = heegner.discriminant() {
            let whole = heegner.work(&self.series, 1);
            let is_due = paid >= whole * if may_run_ahead && whole < by_descent { HEAD_START } else { 1.0 };
            if is_due && whole < LONG_WORK {
                *root = 1;
            } else if !is_due && paid < heegner.work(&self.series, *root) {
                break;
            }
            let guess = height / (*root * *root) as f64;
            budget.report(|| format!("rank 0 to 1, summing Heegner points for a height of {guess:.0}"));
            let found = heegner.attempt(&mut self.series, *root, budget)?;
            log.note(|| {
                let result = found.as_ref().map_or("no point".into(), ToString::to_string);
                format!(
                    "Heegner points of discriminant {discriminant} give {result} of height {guess:.2} on {}",
                    terms.curve
                )
            });
            if let Some(point) = found {
                return relative.send(&point).map(Some);
            } else if heegner.discriminant() == Some(discriminant) {
                *root -= 1;
            }
        }
        Ok(None)
    }

    /// For a basis that lacks one generator. There is none if the prediction failed for another reason than its cost.
    pub(super) fn forecast(&self, basis: &Basis, may_use_heegner: bool) -> Option<Forecast> {
        let conductor = self.series.conductor.clone();
        let Some(prediction) = self.prediction_for(basis) else {
            return (self.tried_rank != basis.len() + 1).then_some(Forecast {
                conductor,
                height: None,
                seconds: None,
            });
        };
        let ((_, terms, least), known) = (prediction.least(), basis.regulator());
        let by_heegner = match &self.heegner {
            _ if prediction.rank > 1 || !may_use_heegner => f64::INFINITY,
            Some((heegner, _)) => heegner.work(&self.series, 1),
            None => rough_work(&self.series, *least),
        };
        let seconds = by_heegner.min(descent_work(&terms.curve, least / known, self.has_root)) / 1e9;
        Some(Forecast { conductor, height: Some(prediction.curves[0].2 / known), seconds: Some(seconds) })
    }
}
