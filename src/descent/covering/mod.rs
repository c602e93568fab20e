//! A 2-covering of any elliptic curve: its models, its pairing with others, and the coverings above it.

pub(crate) mod above;
pub(super) mod pairing;
pub(crate) mod quartic;

use malachite::Integer;

use crate::field::fraction::Fraction;
use crate::genus_one::invariants::Quartic;
use crate::poly::binary::{Substitution, evaluate};

/// The curve y² = g(r, s), with its map to an elliptic curve.
pub(crate) struct TwoCovering {
    pub g: Quartic<Integer>,
    /// The numerator and denominator of x on the elliptic curve, as forms in r and s.
    pub x: Substitution,
}

impl TwoCovering {
    pub(super) fn new(g: Vec<Integer>, x: Substitution) -> Self {
        Self { g: g.try_into().expect("a quadratic form along a conic is a quartic"), x }
    }

    /// The x of the image of (r : s), unless that is the identity.
    pub(crate) fn image(&self, pair: &[Integer; 2]) -> Option<Fraction<Integer>> {
        let [top, bottom] = self.x.each_ref().map(|form| evaluate(form, pair));
        Fraction::new(top, bottom)
    }
}
