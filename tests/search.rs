//! The sieve against brute force.

mod common;

use conica::{Budget, Fraction, HyperellipticCurve, Integer, Point, Ring};
use itertools::{Itertools, iproduct};
use proptest::prelude::*;

fn curve(coefficients: &[i64]) -> HyperellipticCurve {
    let terms = coefficients.iter().enumerate().map(|(i, c)| format!("({c})*x^{i}")).join(" + ");
    format!("y^2 = {terms}").parse().unwrap()
}

fn abscissas(points: &[Point<Integer>]) -> Vec<String> {
    points.iter().map(|point| point.coordinates()[0].to_string()).sorted().dedup().collect()
}

#[test]
fn the_sieve_finds_what_brute_force_finds() {
    common::check(
        40,
        (prop::collection::vec(-6..7i64, 1..8), 1..13i64, 1..70i64),
        |(low, leading, bound)| {
            let coefficients = [low, vec![leading]].concat();
            let is_square = |&(u, v): &(i64, i64)| {
                let degree = (coefficients.len() / 2 * 2) as u32;
                let term = |(c, i): (&i64, u32)| {
                    i128::from(*c) * i128::from(u).pow(i) * i128::from(v).pow(degree - i)
                };
                let value: i128 = coefficients.iter().zip(0..).map(term).sum();
                value >= 0 && value.isqrt().pow(2) == value
            };
            let squares = iproduct!(-bound..=bound, 1..=bound).filter(is_square);
            let expected =
                squares.map(|(u, v)| Fraction::<Integer>::integer(u).over(&Fraction::integer(v)).to_string());
            let found = curve(&coefficients).search(bound as u64, &Budget::default()).unwrap();
            assert_eq!(abscissas(&found), expected.sorted().dedup().collect_vec());
        },
    );
}

/// The bound is large enough for the plane to be cut into sublattices.
#[test]
fn a_planted_point_is_found() {
    common::check(40, (-30_000..30_000i64, 1..30_000i64, prop::array::uniform4(1..1000i64)), |(u, v, c)| {
        let text = format!("y^2 = ({})^2 + ({v}*x - ({u}))*({}*x^3 + {}*x + {})", c[0], c[1], c[2], c[3]);
        let found = text.parse::<HyperellipticCurve>().unwrap().search(30_000, &Budget::default()).unwrap();
        let planted = format!("(({u})/{v}, {})", c[0]).parse().unwrap();
        assert!(found.contains(&planted));
    });
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let curve = curve(&[1, 4, -6, 2, 9, -4, 4]);
    let search = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| curve.search(40_000, &Budget::default()).unwrap())
    };
    assert!(!search(1).is_empty());
    assert_eq!(search(1), search(3));
}

#[test]
fn bad_input_is_refused() {
    for text in ["y^3 = x", "x*y^2 = x^5 + 1", "y^2 = 0*x", "y^2 = x^101 + 1", "y^2 = x + z"] {
        assert!(text.parse::<HyperellipticCurve>().is_err(), "{text}");
    }
    assert!(curve(&[1, 0, 1]).search(u64::MAX, &Budget::default()).is_err());
}
