//! The integer combinations of some generators, by rising canonical height.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use itertools::iproduct;
use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::elliptic::height::{Height, USUAL_BITS};
use crate::elliptic::{CurvePoint, EllipticCurve};

/// Each combination comes after a neighbour, so the order is exact only for a well reduced basis. It only steers.
pub(super) struct Combinations {
    pairing: Vec<Vec<f64>>,
    /// The bits of a float that is not negative are ordered as its value is.
    waiting: BinaryHeap<Reverse<(u64, Vec<i64>)>>,
    seen: HashSet<Vec<i64>>,
}

impl Combinations {
    pub(super) fn new(
        minimal: &EllipticCurve<Integer>,
        generators: &[CurvePoint<Integer>],
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let pairing = Height::new(minimal).pairing(generators, USUAL_BITS, budget)?;
        let zero = vec![0; generators.len()];
        Ok(Self {
            pairing: pairing.iter().map(|row| row.iter().map(|entry| entry.to_f64()).collect()).collect(),
            waiting: [Reverse((0, zero.clone()))].into(),
            seen: [zero].into(),
        })
    }

    fn height(&self, weights: &[i64]) -> f64 {
        let pairs = iproduct!(0..weights.len(), 0..weights.len());
        pairs.map(|(i, j)| (weights[i] * weights[j]) as f64 * self.pairing[i][j]).sum::<f64>().max(0.0)
    }
}

impl Iterator for Combinations {
    /// The weights, and the height of the sum.
    type Item = (Vec<i64>, f64);

    fn next(&mut self) -> Option<Self::Item> {
        let Reverse((height, weights)) = self.waiting.pop()?;
        for (i, step) in iproduct!(0..weights.len(), [1, -1]) {
            let mut neighbour = weights.clone();
            neighbour[i] += step;
            if self.seen.insert(neighbour.clone()) {
                self.waiting.push(Reverse((self.height(&neighbour).to_bits(), neighbour)));
            }
        }
        Some((weights, f64::from_bits(height)))
    }
}
