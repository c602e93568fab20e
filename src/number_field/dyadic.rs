//! The units of a completion above 2, modulo squares.
//!
//! A unit that is 1 modulo 8 is a square, so the classes are those of (O_𝔭/8)^×. That ring is the component
//! ε·O/8O of an idempotent ε and has at most 4096 elements, so its units are simply listed.

use malachite::Integer;

use super::order::{Element, Order};
use crate::linear::modulo::Subspace;
use crate::word::word_residue;

/// An element of O/8O, with one coordinate in each byte.
type Residue = u32;

const MODULO_8: Residue = 0x0707_0707;
const MODULO_2: Residue = 0x0101_0101;

fn residue(element: &[Integer]) -> Residue {
    element.iter().rev().fold(0, |packed, x| packed << 8 | word_residue(x, 8) as Residue)
}

/// The coordinates side by side, three bits each.
fn index(x: Residue) -> usize {
    x.to_le_bytes().iter().rev().fold(0, |index, &digit| index << 3 | usize::from(digit))
}

/// The multiplication table of O/8O.
struct RingModulo8(Vec<Vec<Residue>>);

impl RingModulo8 {
    fn product(&self, a: Residue, b: Residue) -> Residue {
        // Four products of two digits stay within a byte.
        let combine = |weights: Residue, terms: &mut dyn Iterator<Item = Residue>| {
            terms
                .zip(weights.to_le_bytes())
                .map(|(term, weight)| term * Residue::from(weight))
                .sum::<Residue>()
                & MODULO_8
        };
        combine(a, &mut self.0.iter().map(|row| combine(b, &mut row.iter().copied())))
    }
}

pub(super) struct DyadicUnits {
    ring: RingModulo8,
    idempotent: Residue,
    /// By [`index`], the class of each unit as a vector of ef + 1 bits.
    classes: Vec<Option<u8>>,
}

impl DyadicUnits {
    /// For the prime that belongs to a primitive idempotent of O/2O.
    pub(super) fn new(order: &Order, idempotent: &Element) -> Self {
        let ring =
            RingModulo8(order.table().iter().map(|row| row.iter().map(|x| residue(x)).collect()).collect());
        // Each step e ↦ 3e² − 2e³ doubles the precision of an idempotent.
        let lift = |e: Residue| {
            let square = ring.product(e, e);
            (3 * square + 6 * ring.product(square, e)) & MODULO_8
        };
        let lifted = lift(lift(residue(idempotent)));

        let (mut component, mut span) = (vec![0], Subspace::new(order.degree(), [], &2.into()));
        for (i, multiple) in order.matrix(idempotent).into_iter().enumerate() {
            if span.insert(multiple) {
                let step = ring.product(lifted, 1 << (8 * i));
                component =
                    component.iter().flat_map(|x| (0..8).map(move |k| (x + k * step) & MODULO_8)).collect();
            }
        }
        let mut units = Self { ring, idempotent: lifted, classes: vec![None; 1 << (3 * order.degree())] };
        units.classify(component);
        units
    }

    /// Gives the squares the class 0, and one more bit to each unit that the classes so far do not reach.
    fn classify(&mut self, mut component: Vec<Residue>) {
        let mut reached = Vec::new();
        component.retain(|&x| {
            let square = self.ring.product(x, x);
            let is_unit = self.ring.product(square, square) & MODULO_2 != 0;
            if is_unit && self.classes[index(square)].replace(0).is_none() {
                reached.push((square, 0));
            }
            is_unit
        });
        let mut bit = 1;
        for unit in component {
            if self.classes[index(unit)].is_none() {
                for i in 0..reached.len() {
                    let (product, class) = (self.ring.product(reached[i].0, unit), reached[i].1 | bit);
                    self.classes[index(product)] = Some(class);
                    reached.push((product, class));
                }
                bit <<= 1;
            }
        }
    }

    /// Unless the element is in the prime.
    pub(super) fn class(&self, element: &[Integer]) -> Option<u8> {
        self.classes[index(self.ring.product(residue(element), self.idempotent))]
    }
}
