//! Generators that only the third descent and those above it reach.

use std::time::Duration;

use conica::arithmetic::is_prime;
use conica::{Budget, EllipticCurve, Integer, Limit, MordellWeil, PointSearch};

use crate::common;

fn points(curve: &str, budget: &Budget) -> MordellWeil {
    let mut options = PointSearch::default();
    options.trace = true;
    curve.parse::<EllipticCurve<Integer>>().unwrap().points(&options, budget).unwrap()
}

/// The last kind of covering that was built.
fn last_descent(group: &MordellWeil) -> Option<&'static str> {
    let kind = |line: &String| {
        ["third descent", "4-covering", "fifth descent"].into_iter().find(|kind| line.contains(kind))
    };
    group.trace.iter().rev().find_map(kind)
}

/// The heights are those that PARI's `ellheight` gives for the points.
#[test]
fn each_descent_finds_its_generators() {
    for (curve, descent, height) in [
        ("[0, 5368, 0, -8396382, 0]", "third descent", 77.0943181446),
        ("[3917, 0]", "4-covering", 162.6089690494),
        ("[7877, 0]", "4-covering", 216.8036491108),
        ("[-1453^2, 0]", "4-covering", 341.7129602753),
        ("[-1583^2, 0]", "4-covering", 344.3098085122),
        ("[0, 484404, 0, 11184, 0]", "4-covering", 231.4856239577),
        ("[0, 6433, 0, 2533683, 0]", "fifth descent", 193.3189584502),
        ("[-4*101197, 0]", "fifth descent", 268.9149216141),
    ] {
        let group = points(curve, &common::budget());
        assert_eq!((group.upper_bound, last_descent(&group)), (Some(1), Some(descent)), "{curve}");
        assert!((group.heights[0] - height).abs() < 1e-8, "{curve}: {:?}", group.heights);
    }
}

/// The search has many tasks.
#[test]
fn the_fifth_descent_is_the_same_on_any_number_of_threads() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| points("[-4*103837, 0]", &common::budget()))
    };
    let (one, three) = (on(1), on(3));
    assert!((one.heights[0] - 340.95).abs() < 0.1, "{:?}", one.heights);
    assert_eq!((one.generators, one.trace), (three.generators, three.trace));
}

/// By Heegner and Monsky, these curves have rank 1.
#[test]
fn primes_that_are_5_or_7_modulo_8_are_congruent() {
    common::check(25, (60..400u32, proptest::bool::ANY), |(start, is_five)| {
        let mut numbers = (start..).map(|k| 8 * k + if is_five { 5 } else { 7 });
        let p = numbers.find(|&n| is_prime(&n.into(), &Budget::default()).unwrap()).unwrap();
        let group = points(&format!("[-{p}^2, 0]"), &common::budget());
        assert_eq!((group.generators.len(), group.limit), (1, None), "{p}");
    });
}

/// The isogenies have degree 3, 5 and 7. That of degree 3 has a kernel whose x is not an integer.
#[test]
fn isogenies_of_odd_degree_lead_to_smaller_generators() {
    for curve in [
        "[0, 186156, 0, -4331757042, 0]",
        "[1, 1, 1, -64075856, 143875347761]",
        "[0, 500682, 0, 63665387968, 0]",
    ] {
        let group = points(curve, &common::budget());
        assert!(
            group.generators.len() == 1 && group.trace.iter().any(|line| line.contains("odd degree")),
            "{curve}"
        );
    }
}

/// The rank is 1, and the generator is far out of reach.
#[test]
fn an_open_curve_keeps_its_bound_and_says_what_was_searched() {
    let group = points("[0, 0, 0, 10^14 + 133, 0]", &Budget::new(Duration::from_secs(3)));
    assert_eq!((group.generators.len(), group.upper_bound, group.limit), (0, Some(1), Some(Limit::Time)));
    let reach = &group.searched[0];
    assert!(reach.coverings.contains("covering") && reach.coverings.contains("of [0, 0, 0, "), "{reach:?}");
    assert!(reach.coordinates >= 300.0 && reach.height > 20.0, "{reach:?}");
}
