//! One walk round the cycle of a reduced indefinite form.
//!
//! The forms that it meets are the reduced forms of the class, and the product of its steps is the fundamental
//! automorph, up to sign. The steps are multiplied in machine words for as long as they fit.

use std::collections::HashMap;

use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use super::reduction::Reducer;
use crate::budget::{Budget, Limit};
use crate::descent::covering::binary_quadratic::BinaryQuadratic;
use crate::integral::plane::{Matrix2, Pair};
use crate::word::low_word;

/// How many steps in machine words are taken, once the automorph is known to be too large, in the hope that the
/// cycle closes without a solution.
const PATIENCE: u64 = 1 << 26;
const IDENTITY: [[i64; 2]; 2] = [[1, 0], [0, 1]];

/// Reduced forms to look out for, each with its vectors of the wanted value.
pub(super) struct Targets {
    vectors: HashMap<BinaryQuadratic, Vec<Pair>>,
    /// Marks the slot of each form, so that most forms need not be looked up.
    slots: Vec<bool>,
}

impl Targets {
    pub(super) fn new(vectors: HashMap<BinaryQuadratic, Vec<Pair>>) -> Self {
        let mut slots = vec![false; (64 * vectors.len()).next_power_of_two().max(1 << 10)];
        for form in vectors.keys() {
            let [a, b] = [&form.a, &form.b].map(|x| low_word(x.unsigned_abs_ref()));
            let slot = slot(a, b, slots.len());
            slots[slot] = true;
        }
        Self { vectors, slots }
    }

    /// Whether a form with these low words of |a| and b may be among them.
    #[inline]
    fn may_have(&self, a: u64, b: u64) -> bool {
        self.slots[slot(a, b, self.slots.len())]
    }
}

#[inline]
fn slot(a: u64, b: u64, slots: usize) -> usize {
    ((a ^ b.rotate_left(32)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - slots.ilog2())) as usize
}

/// How a walk ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// Back at its first form.
    Closed,
    /// Back at its first form, and no target is on the cycle. Its steps may not all have been kept.
    Barren,
    /// The automorph has more bits than were allowed.
    TooLong,
}

/// The steps of a walk, up to the allowed size of their product.
pub(super) struct Walk<'a> {
    pub ending: Ending,
    /// Products of successive steps.
    factors: Vec<Matrix2>,
    /// The product of the steps since the last of the factors.
    open: [[i64; 2]; 2],
    /// A lower bound on the bits in the trace of the product. The signs of the steps alternate, so nothing cancels.
    bits: u64,
    max_bits: u64,
    /// The vectors of each target that was met, with the number of factors that lead to it.
    stops: Vec<(usize, &'a [Pair])>,
}

impl<'a> Walk<'a> {
    /// Walks from the reduced `form`. A `patient` walk that has met no target goes on past `max_bits`.
    pub(super) fn new(
        form: &BinaryQuadratic,
        reducer: &Reducer,
        targets: &'a Targets,
        max_bits: u64,
        patient: bool,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let (factors, stops) = (Vec::new(), Vec::new());
        let mut walk = Self { ending: Ending::TooLong, factors, open: IDENTITY, bits: 0, max_bits, stops };
        // The coefficients of a reduced form are below √Δ, and no step goes beyond twice that.
        let word = |x: &Integer| i64::try_from(x).ok().filter(|x| x.unsigned_abs() < 1 << 62);
        let is_closed = match [&form.a, &form.b, &form.c, &reducer.root].map(word) {
            [Some(a), Some(b), Some(c), Some(root)] => {
                walk.in_words([a, b, c], root, targets, if patient { PATIENCE } else { 0 }, budget)?
            }
            _ => walk.in_integers(form, reducer, targets, budget)?,
        };
        walk.close_factor();
        if is_closed {
            walk.ending = if walk.stops.is_empty() { Ending::Barren } else { Ending::Closed };
        }
        Ok(walk)
    }

    /// Returns whether the cycle has closed.
    fn in_words(
        &mut self,
        first: [i64; 3],
        root: i64,
        targets: &'a Targets,
        patience: u64,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        let [mut a, mut b, mut c] = first;
        for steps in 0u64.. {
            let is_kept = self.bits <= self.max_bits;
            if !is_kept && (steps >= patience || !self.stops.is_empty()) {
                break;
            } else if steps % (1 << 16) == 0 {
                budget.check()?;
            }
            if targets.may_have(a.unsigned_abs(), b.unsigned_abs())
                && let Some(vectors) =
                    targets.vectors.get(&BinaryQuadratic { a: a.into(), b: b.into(), c: c.into() })
            {
                if !is_kept {
                    break;
                }
                self.stop(vectors);
            }
            // As in `Reducer::rho`.
            let s = c.signum() * ((b + root).cast_unsigned() / (2 * c.unsigned_abs())).cast_signed();
            let half = c * s - b;
            [a, b, c] = [c, half + c * s, a + s * half];
            if is_kept {
                self.step(s);
            }
            if [a, b] == first[..2] {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn in_integers(
        &mut self,
        first: &BinaryQuadratic,
        reducer: &Reducer,
        targets: &'a Targets,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        let mut form = first.clone();
        while self.bits <= self.max_bits {
            budget.check()?;
            let [a, b] = [&form.a, &form.b].map(|x| low_word(x.unsigned_abs_ref()));
            if let Some(vectors) = targets.may_have(a, b).then(|| targets.vectors.get(&form)).flatten() {
                self.stop(vectors);
            }
            let s = reducer.rho(&mut form);
            if let Ok(s) = i64::try_from(&s) {
                self.step(s);
            } else {
                self.close_factor();
                self.push(Matrix2([[0.into(), (-1).into()], [1.into(), s]]));
            }
            if form == *first {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn step(&mut self, s: i64) {
        let row = |[left, right]: [i64; 2]| Some([right, right.checked_mul(s)?.checked_sub(left)?]);
        if let [Some(top), Some(bottom)] = self.open.map(row) {
            self.open = [top, bottom];
        } else {
            self.close_factor();
            self.open = [[0, -1], [1, s]];
        }
    }

    fn stop(&mut self, vectors: &'a [Pair]) {
        self.close_factor();
        self.stops.push((self.factors.len(), vectors));
    }

    fn close_factor(&mut self) {
        if self.open != IDENTITY {
            self.push(Matrix2::of_words(self.open));
            self.open = IDENTITY;
        }
    }

    fn push(&mut self, factor: Matrix2) {
        self.bits += factor.0[1][1].significant_bits().saturating_sub(1);
        self.factors.push(factor);
    }

    /// Visits one solution for each vector of each target that was met: a vector on which the first form has the
    /// wanted value. Returns the product of the steps, which for a closed walk is the automorph.
    ///
    /// On a closed walk a target in the second half is reached backwards, which gives the smaller solution.
    pub(super) fn solutions(
        &self,
        budget: &Budget,
        mut visit: impl FnMut(Pair) -> Result<(), Limit>,
    ) -> Result<Matrix2, Limit> {
        let end = self.factors.len();
        let middle = if self.ending == Ending::Closed { end / 2 } else { end };
        let (ahead, behind) = self.stops.split_at(self.stops.partition_point(|(place, _)| *place <= middle));
        let product = |from: usize, to: usize| Matrix2::product(&self.factors[from..to], budget);
        let mut visit_all = |path: &Matrix2, vectors: &[Pair]| {
            vectors.iter().try_for_each(|vector| visit(path.apply_within(vector, budget)?))
        };
        let (mut head, mut from) = (Matrix2::identity(), 0);
        for &(place, vectors) in ahead {
            (head, from) = (head.times(&product(from, place)?, budget)?, place);
            visit_all(&head, vectors)?;
        }
        let (mut tail, mut to) = (Matrix2::identity(), end);
        for &(place, vectors) in behind.iter().rev() {
            (tail, to) = (product(place, to)?.times(&tail, budget)?, place);
            visit_all(&tail.adjugate(), vectors)?;
        }
        head.times(&product(from, to)?, budget)?.times(&tail, budget)
    }
}
