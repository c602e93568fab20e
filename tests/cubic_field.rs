//! Rank and generators of curves with no rational point of order 2.

use conica::answer::points::ask_text;
use conica::{
    Budget, EllipticCurve, Fate, Hypothesis, Integer, Limit, MordellWeil, Point, PointSearch, Ring,
};
use itertools::Itertools;

use crate::common;

fn points(curve: &str, change: impl FnOnce(&mut PointSearch)) -> MordellWeil {
    let mut options = PointSearch::default();
    options.trace = true;
    change(&mut options);
    common::read::<EllipticCurve<Integer>>(curve).points(&options, &common::budget()).unwrap()
}

fn has_step(group: &MordellWeil, words: &str) -> bool {
    group.trace.iter().any(|line| line.contains(words))
}

fn assert_rank(group: &MordellWeil, rank: usize) {
    assert_eq!((group.generators.len(), group.upper_bound, &group.limit), (rank, Some(rank), &None));
}

/// The curves of least conductor for the ranks up to 5, and two of Elkies and Watkins.
#[test]
fn small_points_reach_the_selmer_rank() {
    for (curve, rank) in [
        ("[0, -1, 1, -10, -20]", 0),
        ("[0, 0, 1, -1, 0]", 1),
        ("[0, 1, 1, -2, 0]", 2),
        ("[0, 0, 1, -7, 6]", 3),
        ("[1, -1, 0, -79, 289]", 4),
        ("[0, 0, 1, -79, 342]", 5),
        ("[0, 0, 0, -10012, 346900]", 7),
        ("[1, -1, 0, -135004, 97151644]", 9),
    ] {
        let group = points(curve, |_| {});
        assert_rank(&group, rank);
        assert!(rank > 5 || group.assumes.is_empty(), "{curve}");
    }
}

/// 571a1 has rank 0 and Sha of order 4.
#[test]
fn the_pairing_removes_elements_of_sha() {
    let group = points("[0, -1, 1, -929, -10595]", |options| options.coverings = true);
    assert!(has_step(&group, "rank at most 2") && has_step(&group, "Cassels-Tate pairing: rank at most 0"));
    assert_rank(&group, 0);
    let fates = group.coverings.iter().map(|space| space.fate).collect_vec();
    assert_eq!(fates, [Fate::Torsion, Fate::Empty, Fate::Empty, Fate::Empty]);
}

/// Sha is Z/4 × Z/4, on which the pairing of 2-coverings is trivial.
#[test]
fn the_l_series_closes_the_gap_that_the_pairing_leaves() {
    let group = points("[1, 1, 1, -699488, -227718719]", |_| {});
    assert!(has_step(&group, "Cassels-Tate pairing: rank at most 2") && has_step(&group, "L(1) is about"));
    assert_rank(&group, 0);
}

/// The Jacobian of a quartic with invariants I and J is y² = x³ − 27Ix − 27J.
#[test]
fn the_listed_quartics_cover_the_curve() {
    let text = "[0, 0, 1, -7, 6]";
    let (curve, group) =
        (common::read::<EllipticCurve<Integer>>(text), points(text, |options| options.coverings = true));
    assert_eq!(group.coverings.iter().filter(|space| space.fate == Fate::Point).count(), 7);
    for space in group.coverings {
        let [a, b, c, d, e] = &space.label[..] else { panic!("{space:?}") };
        let i = (a * e).scaled(12) - (b * d).scaled(3) + c * c;
        let j = (a * c * e).scaled(72) + (b * c * d).scaled(9)
            - (a * d * d + e * b * b).scaled(27)
            - c.power(3).scaled(2);
        let jacobian = common::read(&format!("[{}, {}]", i.scaled(-27), j.scaled(-27)));
        assert!(curve.isomorphism(&jacobian, &Budget::default()).unwrap().is_some(), "{space:?}");
    }
}

/// The first generator is due to Stoll. The second curve has a large j, and a conductor too large for Heegner points.
#[test]
fn the_4_descent_finds_large_generators() {
    for (curve, height) in
        [("[0, 7823]", 77.617_773_768_64), ("[0, 1, 0, -368821090936, 86212919295368660]", 66.570_825_761_52)]
    {
        let group = points(curve, |_| {});
        assert_rank(&group, 1);
        assert!(
            has_step(&group, "4-covering") && (group.heights[0] - height).abs() < 1e-8,
            "{:?}",
            group.heights
        );
    }
}

#[test]
fn a_hypothesis_is_named_and_can_be_removed() {
    let curve = "[0, 0, 0, -10012, 346900]";
    assert_eq!(points(curve, |_| {}).assumes, [Hypothesis::Grh]);
    let group = points(curve, |options| options.unconditional = true);
    assert_rank(&group, 7);
    assert!(group.assumes.is_empty());

    // Minkowski's bound is above 10¹¹ here.
    let group = points("[0, 0, 1, -16359067, 26274178986]", |options| options.unconditional = true);
    assert_eq!((group.generators.len(), group.upper_bound, &group.assumes), (11, None, &vec![]));
    assert!(matches!(group.limit, Some(Limit::Search(reason)) if reason.contains("GRH")));
}

/// y² = (x − a)(x − b)(x − c) + d² has the points (a, d) and (b, d).
#[test]
fn planted_points_are_in_the_group() {
    common::check(40, (-9..10i64, -9..10i64, -9..10i64, 1..12i64), |(a, b, c, d)| {
        let text = format!("[0, {}, 0, {}, {}]", -(a + b + c), a * b + b * c + c * a, d * d - a * b * c);
        if text.parse::<EllipticCurve<Integer>>().is_ok() {
            let group = points(&text, |_| {});
            assert_eq!(group.limit, None);
            let known = [a, b].map(|x| common::read(&format!("({x}, {d})"))).into();
            let helped = points(&text, |options| options.known = known);
            assert_rank(&helped, group.generators.len());
            assert!((helped.regulator / group.regulator - 1.0).abs() < 1e-11);
        }
    });
}

/// The curves y² = x³ + k and y² = x³ − 27k are isogenous, with different local conditions at 3.
#[test]
fn isogenous_curves_have_the_same_rank() {
    common::check(30, -300..300i64, |k| {
        let [first, second] = [k, -27 * k].map(|k| (k != 0).then(|| points(&format!("[0, {k}]"), |_| {})));
        if let Some((first, second)) = first.zip(second) {
            assert_eq!(first.limit, None);
            assert_rank(&second, first.generators.len());
        }
    });
}

/// A twist by a prime of 20 digits, in a field of 41. No small x − zρ is divisible by that prime.
#[test]
fn a_large_prime_of_s_gets_its_relations() {
    let d = "100000000000000000151";
    let text = format!("[(10^12 + 7)*16*{d}^2, (64*10^19 + 80)*{d}^3]");
    let group = points(&text, |options| (options.wanted, options.bound) = (Some(0), 1));
    // The root number is 1.
    assert!(group.upper_bound.is_some_and(|upper| upper % 2 == 0), "{group:?}");
}

/// In a cyclic field a third of the symbols are redundant, and the others are all 1 at one class here.
#[test]
fn symbols_that_miss_a_class_are_replaced() {
    let d = "1940620468828173756848976179";
    let group = points(&format!("[0, {d}, 0, -2*{d}^2, -{d}^3]"), |options| {
        (options.wanted, options.bound) = (Some(0), 1)
    });
    assert_eq!(group.upper_bound, Some(2));
}

/// The cubic field has 14 digits, but the 3-isogeny gives the same bound.
#[test]
fn a_sum_of_two_cubes_needs_no_hypothesis() {
    let n = "1000003";
    let group = points(&format!("[0, -432*{n}^2]"), |options| options.wanted = Some(0));
    assert!(group.assumes.is_empty() && has_step(&group, "3-isogeny"), "{:?}", group.trace);
}

/// The curve is that of x³ + y³ = 100³ + 3³. Its rank is 2, so the L-series cannot remove GRH.
#[test]
fn known_generators_of_a_sum_of_two_cubes_bring_no_hypothesis() {
    let known = ["(-1200, 3999892)", "(616728072/9409, 15744934475348/912673)"];
    for unconditional in [false, true] {
        let group = points("[0, 16*1000027^2]", |options| {
            options.known = known.iter().map(|point| point.parse().unwrap()).collect();
            options.unconditional = unconditional;
        });
        assert_rank(&group, 2);
        assert!(group.assumes.is_empty() && group.basis_proved(), "{:?}", group.trace);
    }
}

/// x = 58 is large on the minimal model; on the quartic a reduced generator has an x of 12 digits.
#[test]
fn points_are_found_and_chosen_on_the_model_given() {
    let ask = |text| ask_text(text, &[], &PointSearch::default(), &common::budget());
    let x = |point: &Point<Integer>| point.coordinates()[0].to_string();
    let cubic = ask("y^2 = 23328x^3 - 890273x^2 + 14755570x - 7^7").into_findings().unwrap();
    assert_rank(cubic.group.as_ref().unwrap(), 2);
    assert!(cubic.generators.iter().any(|point| x(point) == "58"), "{:?}", cubic.generators);

    let quartic = ask("(x^2 + 1)^2 + 838860 = y^2").into_findings().unwrap();
    assert!(quartic.generators.iter().any(|point| x(point).ends_with("931/34")), "{:?}", quartic.generators);
    assert!(quartic.generators.iter().all(|point| point.coordinates().len() == 2));
}

/// This is y² = x³ + 10¹⁵x² + 1, whose j has 47 digits.
#[test]
fn a_small_generator_is_found_for_a_huge_j() {
    let text = "[0, 1, 0, -333333333333333333333333333333, 74074074074073962962962962962962962962962964]";
    let mut options = PointSearch::default();
    options.bound = 1;
    let budget = Budget::default();
    assert_rank(&common::read::<EllipticCurve<Integer>>(text).points(&options, &budget).unwrap(), 1);
    // At the time limit the sieve would still hand over the point.
    assert_eq!(budget.check(), Ok(()));
}

/// The roots of their cubics are so close together that doubles take a complex pair for real.
#[test]
fn curves_whose_cubic_is_nearly_a_cube_are_solved() {
    for (curve, rank) in [("[0, 0, 1, -62486175, -192219278148]", 0), ("[-6441412, 6344653915]", 1)] {
        let group = points(curve, |_| {});
        assert_eq!((group.generators.len(), group.upper_bound), (rank, Some(rank)));
    }
}
