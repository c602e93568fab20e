//! The 4-coverings above one double cover of the third descent, after Fisher (*Higher descents on an
//! elliptic curve with a rational 2-torsion point*).
//!
//! Over the field K = Q(√δ) in which Q splits, the two quadrics of the cover are one conic
//! q(r, s) = kα·z². Its points are κ times the values of a parametrization, and r and s must be rational:
//! two quadrics in the four rational coordinates of the parameters. Only the norm n of κ matters. That is
//! the norm of a tangent, so at each place it is fixed up to the isogenous curve's local image.

use itertools::Itertools;
use malachite::Integer;

use super::classes::{Class, RationalCompletion, Support};
use super::cover_conic::{ConicChart, CoverConic};
use super::double_covers::DoubleCovers;
use super::groups::{IsogenyDescent, Twists};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::genus_one::local::positive_values;
use crate::genus_one::pair::local;
use crate::integer::symbol::Place;
use crate::linear::Matrix;
use crate::linear::form::Form;
use crate::ring::Ring;

/// A 4-covering: two quadrics, and r and s as quadratic forms on them.
pub(super) struct FourCovering {
    pub n: Integer,
    pub pair: [Form<Integer>; 2],
    pub line: [Form<Integer>; 2],
    /// The coefficients of one multiple of r, s, l and m.
    pub coordinates: Matrix<Integer>,
    /// Those of a basis of the Hermitian forms in the conic's parameters.
    pub hermitian: Matrix<Integer>,
}

/// The 4-coverings above the double cover of one k, for all n at once.
pub(super) struct FourCoverings<'a> {
    covers: &'a DoubleCovers,
    k: Class,
    pub chart: ConicChart,
}

impl<'a> FourCoverings<'a> {
    /// The cover of `k` must have points at every place. Q must not split, and it does not on an open
    /// covering: its discriminant is the covering's d, or that moved by the point of order 2.
    pub(super) fn new(
        covers: &'a DoubleCovers,
        k: Class,
        support: &Support,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let chart = ConicChart::new(CoverConic::new(covers, &support.number(k), support)?, budget)?;
        Ok(Self { covers, k, chart })
    }

    /// The 4-coverings with points at every place, one from each set of isomorphic ones. Their n are a
    /// coset of the isogenous curve's Selmer group, or there is none.
    pub(super) fn locally_soluble(
        &self,
        descent: &IsogenyDescent,
        curve: usize,
    ) -> Result<Vec<FourCovering>, Limit> {
        let support = &descent.support;
        let forced = self.chart.forced_factor()?;
        let class_at = |completion: &RationalCompletion| -> Result<_, Limit> {
            let norm = self.local_norm(completion)?;
            let norm = norm.ok_or(Limit::Fault("a double cover that was kept has points at every place"))?;
            Ok(completion.class(&(norm * &forced)))
        };
        let classes = support.completions.iter().map(class_at).try_collect()?;
        let Some(base) = descent.selmer_of(curve).isogenous.global_class(classes, support) else {
            return Ok(Vec::new());
        };
        let cofactors = descent.twists(curve, Twists::UpToTorsion).map(|twist| support.number(base ^ twist));
        cofactors.map(|n| self.covering((&n * &forced).over(&n.gcd(&forced).squared()))).collect()
    }

    /// A number in the class of the tangent's norm at some local point of the cover.
    fn local_norm(&self, completion: &RationalCompletion) -> Result<Option<Integer>, Limit> {
        Ok(match &completion.place {
            // The tangent vanishes at four points, and a value near there has lost its digits.
            Place::Prime(p) => {
                let points: Matrix<_> =
                    local::points(self.chart.cover(), p, 3, &self.chart.budget)?.try_collect()?;
                let values = points.iter().map(|x| self.chart.tangent_norm.value(x));
                values.filter(|value| !value.is_zero()).min_by_key(|value| value.remove(p).0)
            }
            Place::Real if self.chart.delta().is_negative() => Some(Integer::one()),
            // The signs of z at two real places are free, so the part in r and s decides.
            Place::Real => {
                let lifts_to_cover = |pair: &[Integer; 2]| {
                    self.covers.local_class(pair, completion, &self.chart.budget)
                        == Ok(completion.localize(self.k))
                };
                let pair =
                    positive_values(&self.covers.g, &self.chart.budget)?.into_iter().find(lifts_to_cover);
                pair.map(|pair| self.chart.tangent_norm.select(&[0, 1]).value(&pair))
            }
        })
    }

    /// The curve on which κ times the chart's r and s are rational, for a κ of norm n up to a square.
    fn covering(&self, n: Integer) -> Result<FourCovering, Limit> {
        let kappa = self.chart.number_of_norm(&n)?;
        let ((pair, line), coordinates) = (self.chart.covering(&kappa), self.chart.coordinates(&kappa));
        Ok(FourCovering { n, pair, line, coordinates, hermitian: self.chart.hermitian_forms()? })
    }
}
