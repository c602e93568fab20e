//! Numbers with one square root.

use super::fraction::Fraction;
use crate::domain::Domain;

/// The number `rational` + `radical`·√`radicand`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Surd<R> {
    /// The part without a square root.
    pub rational: Fraction<R>,
    /// The coefficient of the square root.
    pub radical: Fraction<R>,
    /// What is under the root.
    pub radicand: R,
}

impl<R: Domain> Surd<R> {
    /// (a + b√d)/denominator.
    pub(crate) fn new(a: &R, b: &R, radicand: &R, denominator: &R) -> Self {
        let [rational, radical] = [a, b].map(|part| Fraction::ratio(part, denominator));
        Self { rational, radical, radicand: radicand.clone() }
    }
}
