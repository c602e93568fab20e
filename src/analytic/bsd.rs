//! The formula of Birch and Swinnerton-Dyer. It steers the search, and never enters a proof.

use malachite::Integer;

use super::periods::PeriodLattice;
use crate::budget::{Budget, Limit};
use crate::elliptic::EllipticCurve;
use crate::elliptic::tate::Reduction;
use crate::elliptic::torsion::Torsion;
use crate::real::ball::Ball;

/// What the formula R·|Sha| = (L⁽ʳ⁾(1)/r!)·|tors|²/(ω·c) needs of one minimal model. Here ω is the least real
/// period, and c is the product of the Tamagawa numbers and the number of real components.
#[derive(Clone)]
pub(crate) struct BsdTerms {
    pub curve: EllipticCurve<Integer>,
    pub(super) reductions: Vec<Reduction>,
    pub(super) torsion: Torsion,
    /// To the precision of a double.
    pub(super) lattice: PeriodLattice,
}

impl BsdTerms {
    pub(crate) fn new(minimal: &EllipticCurve<Integer>, budget: &Budget) -> Result<Self, Limit> {
        Ok(Self {
            curve: minimal.clone(),
            reductions: minimal.bad_reductions(budget)?,
            torsion: minimal.torsion(budget)?,
            lattice: PeriodLattice::new(minimal, 53),
        })
    }

    /// |tors|²/(ω·c), at the precision of the curve's `lattice`.
    pub(super) fn factor(&self, lattice: &PeriodLattice) -> Ball {
        let components = lattice.real.clone() << i64::from(lattice.has_two_components());
        let volume =
            self.reductions.iter().fold(components, |volume, fibre| volume * fibre.tamagawa_number as i64);
        volume.reciprocal() * (self.torsion.points.len() as i64).pow(2)
    }

    /// R·|Sha|, given the leading coefficient of the L-series at 1.
    pub(crate) fn predict(&self, leading_coefficient: f64) -> f64 {
        leading_coefficient * self.factor(&self.lattice).to_f64()
    }
}
