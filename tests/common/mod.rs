//! Seeded generators and helpers shared by the tests.
#![allow(dead_code, reason = "each test program uses its own share")]

pub mod implicit;
#[cfg(feature = "cli")]
mod program;

use conica::{Base, Budget, Fraction, Integer, Point, Poly};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

#[cfg(feature = "cli")]
#[allow(unused_imports, reason = "each test program uses its own share")]
pub use program::*;

/// Runs a property on `cases` values from a fixed seed.
pub fn check<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1996),
        failure_persistence: None,
        ..Default::default()
    };
    let result = TestRunner::new(config).run(&strategy, |value| {
        property(value);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

/// A domain that the tests can draw elements from.
pub trait Sample: Base + std::fmt::Display {
    /// Elements that grow with `size`, which starts at 1.
    fn sample(size: u32) -> BoxedStrategy<Self>;

    fn nonzero(size: u32) -> BoxedStrategy<Self> {
        Self::sample(size).prop_filter("zero", |x| !x.is_zero()).boxed()
    }

    fn vector<const N: usize>(size: u32) -> BoxedStrategy<[Self; N]> {
        std::array::from_fn(|_| Self::sample(size)).boxed()
    }
}

impl Sample for Integer {
    fn sample(size: u32) -> BoxedStrategy<Self> {
        let bound = 10i128.pow(size);
        (-bound..=bound).prop_map(Integer::from).boxed()
    }
}

impl Sample for Poly {
    fn sample(size: u32) -> BoxedStrategy<Self> {
        prop::collection::vec(-4..=4, 1..=size as usize + 1).prop_map(Poly::from_coefficients).boxed()
    }
}

/// Makes one test over Z and one over Q[t] from a generic function.
#[allow(unused_macros, reason = "each test program uses its own share")]
macro_rules! over_both_rings {
    ($($property:ident),* $(,)?) => {$(
        mod $property {
            #[test]
            fn integers() {
                super::$property::<conica::Integer>();
            }

            #[test]
            fn polynomials() {
                super::$property::<conica::Poly>();
            }
        }
    )*};
}
#[allow(unused_imports, reason = "each test program uses its own share")]
pub(crate) use over_both_rings;

pub fn budget() -> Budget {
    Budget::unlimited()
}

/// Parses text that is known to be valid.
pub fn read<T: std::str::FromStr<Err: std::fmt::Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

pub fn fractions<R: Base>(values: &[R]) -> Vec<Fraction<R>> {
    values.iter().cloned().map(Fraction::from).collect()
}

pub fn projective<R: Base>(values: &[R]) -> Option<Point<R>> {
    Point::projective(&fractions(values))
}
