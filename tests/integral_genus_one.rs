//! Integer points of curves of genus one.

use std::collections::BTreeSet;
use std::time::Duration;

use conica::{
    Budget, CurvePoint, Domain, EllipticCurve, GenusOneCurve, Hypothesis, Integer, IntegralPoints,
    IntegralSearch, Limit, Ring,
};
use itertools::{Itertools, iproduct};
use proptest::prelude::*;

use crate::common::{budget, check, read};

fn on_model(equation: &str) -> IntegralPoints {
    let curve: GenusOneCurve<Integer> = read(equation);
    curve.integral_points(&IntegralSearch::default(), &budget()).unwrap()
}

/// A list that is proved complete.
fn complete(found: IntegralPoints) -> BTreeSet<[Integer; 2]> {
    assert_eq!((&found.limit, found.finite, &found.covered), (&None, Some(true), &None));
    assert!(found.points.iter().all_unique());
    found.points.into_iter().collect()
}

fn on_curve(curve: &EllipticCurve<Integer>) -> BTreeSet<[Integer; 2]> {
    complete(curve.integral_points(&IntegralSearch::default(), &budget()).unwrap())
}

fn abscissae(points: &BTreeSet<[Integer; 2]>) -> Vec<Integer> {
    points.iter().map(|[x, _]| x.clone()).dedup().collect()
}

/// The integer points of ay² + (bx + c)·y = f(x) with |x| up to `bound`, for f from its constant term on.
fn brute_force([a, b, c]: [i64; 3], f: [i64; 4], bound: i64) -> BTreeSet<[Integer; 2]> {
    let above = |(x, sign): (i64, i64)| {
        let (linear, value) = (b * x + c, f.iter().rfold(0, |value, c| value * x + c));
        let root = (linear * linear + 4 * a * value).checked_isqrt()?;
        let y = (sign * root - linear) / (2 * a);
        ((a * y + linear) * y == value).then(|| [x, y].map(Integer::from))
    };
    iproduct!(-bound..=bound, [1, -1]).filter_map(above).collect()
}

#[test]
fn the_points_that_sage_misses_are_found() {
    for (curve, x) in
        [("[1,0,1,-118,584]", 507_525_709), ("[1,-1,1,-11,16]", 20_829_482), ("[0,1,0,44,-847]", 179)]
    {
        assert!(abscissae(&on_curve(&read(curve))).contains(&x.into()), "{curve}");
    }
}

/// The extreme examples for Hall's conjecture. The lattice has a short vector there, so the precision must rise.
#[test]
fn points_far_larger_than_their_curve_are_found() {
    for (k, x) in [(1090, 28_187_351), (225, 720_114), (-1_641_843, 5_853_886_516_781_223i64)] {
        let curve = EllipticCurve::from_coefficients([0, 0, 0, 0, k]).unwrap();
        assert_eq!(abscissae(&on_curve(&curve)).pop(), Some(x.into()), "{k}");
    }
}

#[test]
fn the_classical_equations() {
    for (equation, expected) in [
        ("y^2 = x^3 + 17", &[-2, -1, 2, 4, 8, 43, 52, 5234][..]),
        ("y^2 = x^3 - 2", &[3]),
        ("y^2 = x^3 + 7", &[]),
        ("y^2 = x^3 + 1", &[-1, 0, 2]),
        ("x(x + 1)(2x + 1)/6 = y^2", &[-1, 0, 1, 24]),
        ("y(y + 1)(2y + 1)/6 = x^2", &[-70, -1, 0, 1, 70]),
        ("x(x + 1)(x + 2)/6 = y(y + 1)/2", &[-2, -1, 0, 1, 3, 8, 20, 34]),
        ("x(x + 1)(x + 2) = y(y + 1)", &[-2, -1, 0, 1, 5]),
        // The basis is on the egg, and there are three points of order 2.
        ("y^2 = x^3 - 25x", &[-5, -4, 0, 5, 45]),
    ] {
        assert_eq!(abscissae(&complete(on_model(equation))), expected, "{equation}");
    }
}

#[test]
fn curves_of_rank_three_to_five() {
    for (curve, count, largest) in
        [("[0,0,1,-7,6]", 36, 816), ("[1,-1,0,-79,289]", 64, 19_405), ("[0,0,1,-79,342]", 78, 18_832_583)]
    {
        let points = on_curve(&read(curve));
        assert_eq!(
            (points.len(), abscissae(&points).pop()),
            (count, Some(Integer::from(largest))),
            "{curve}"
        );
    }
}

#[test]
fn lists_agree_with_brute_force_on_any_scaling() {
    let nonzero = || (1..5i64, any::<bool>()).prop_map(|(n, is_negative)| if is_negative { -n } else { n });
    let small = || -9..=9i64;
    let strategy =
        ((nonzero(), -2..=2i64, small()), (small(), small(), small(), nonzero()), -2..=2i64, any::<bool>());
    check(60, strategy, |(left, right, shear, is_swapped)| {
        let ([a, b, c], f @ [f0, f1, f2, f3]): ([i64; 3], [i64; 4]) = (left.into(), right.into());
        // The curve is given in coordinates u = x + shear·y and y, under either name.
        let [u, y] = if is_swapped { ["y", "x"] } else { ["x", "y"] };
        let x = format!("({u} - ({shear})*{y})");
        let text = format!(
            "({a})*{y}^2 + (({b})*{x} + ({c}))*{y} = ({f3})*{x}^3 + ({f2})*{x}^2 + ({f1})*{x} + ({f0})"
        );
        if text.parse::<GenusOneCurve<Integer>>().is_err() {
            return;
        }
        let unsheared = |mut point: [Integer; 2]| {
            point.swap(0, usize::from(is_swapped));
            [&point[0] - point[1].scaled(shear), point[1].clone()]
        };
        let found = complete(on_model(&text)).into_iter().map(unsheared);
        let small: BTreeSet<_> = found.filter(|[x, _]| x.magnitude() <= 20_000).collect();
        assert_eq!(small, brute_force([a, b, c], f, 20_000), "{text}");
    });
}

/// A multiple of a point becomes integral when the curve is scaled by its denominator.
#[test]
fn large_points_are_found_on_models_that_are_not_minimal() {
    check(25, ([-3..=3i64, -9..=9, 1..=9, -30..=30], 3..9u32), |([a1, a2, a3, a4], n)| {
        let Ok(curve) = EllipticCurve::<Integer>::from_coefficients([a1, a2, a3, a4, 0]) else { return };
        let CurvePoint::Affine(x, y) = curve.multiply(&read("(0, 0)"), &n.into()) else { return };
        let u = x.denominator().sqrt().unwrap();
        let scaled =
            [(a1, 1), (a2, 2), (a3, 3), (a4, 4), (0, 6)].map(|(a, weight)| u.power(weight).scaled(a));
        let points = on_curve(&EllipticCurve::from_coefficients(scaled).unwrap());
        assert!(points.contains(&[x, y].map(|c| c.numerator().clone())), "{n} times (0, 0) on {curve}");
    });
}

/// The double of a point with 2y + a₁x + a₃ = 1 is integral, and far larger than the curve.
#[test]
fn planted_points_near_the_identity_are_found() {
    check(20, (-20..=20i64, 100..3000i64), |(a2, a4)| {
        let curve = EllipticCurve::<Integer>::from_coefficients([0, a2, 1, a4, 0]).unwrap();
        let CurvePoint::Affine(x, y) = curve.multiply(&read("(0, 0)"), &2.into()) else { panic!("{curve}") };
        assert!(*x.numerator() > 9000 && y.denominator().is_one());
        assert!(on_curve(&curve).contains(&[x, y].map(|c| c.numerator().clone())), "{curve}");
    });
}

#[test]
fn rational_coefficients_may_leave_one_of_a_pair_of_points() {
    let points = on_curve(&read("[1/2, 0, 1/2, -5/2, 3]"));
    assert_eq!(points, brute_force([2, 1, 1], [6, -5, 0, 2], 20_000));
    assert!(points.len() < 2 * abscissae(&points).len());
}

#[test]
fn other_models_are_complete_if_they_have_finitely_many_rational_points() {
    for (equation, expected) in [
        ("y^2 = x^4 + 1", &[[0, -1], [0, 1]][..]),
        ("x^3 + y^3 = 1", &[[0, 1], [1, 0]]),
        ("x^3 + y^3 = 2", &[[1, 1]]),
        ("x^2 = y^4 - 1", &[[0, -1], [0, 1]]),
        ("x^3 + 2y^3 = 4", &[]),
    ] {
        let expected = expected.iter().map(|point| point.map(Integer::from)).collect();
        assert_eq!(complete(on_model(equation)), expected, "{equation}");
    }
}

/// No rational point of the smooth model lies above these singular points. The second model has no real point.
#[test]
fn singular_points_with_no_rational_branch_are_listed() {
    for (equation, expected) in [
        ("y^2 = x^2*(x^3 + 7)", &[[0, 0]][..]),
        ("y^2 = x^2*(-1 - x^4)", &[[0, 0]]),
        ("y^2 = (x - 1)^2*(x^3 - 4x^2 + 16)", &[[0, -4], [0, 4], [1, 0], [4, -12], [4, 12]]),
        ("y^2 = (2x - 1)^2*(x^3 + 7)", &[]),
    ] {
        let expected = expected.iter().map(|point| point.map(Integer::from)).collect();
        assert_eq!(complete(on_model(equation)), expected, "{equation}");
    }
}

#[test]
fn other_models_of_positive_rank_say_what_was_covered() {
    for (equation, point) in [
        ("y^2 = 2x^4 - 1", [13, 239]),
        ("x^3 + y^3 = 1729", [1, 12]),
        // This point is beyond the scan.
        ("(x - 5000)^3 + (y - 7000)^3 = 9", [5001, 7002]),
    ] {
        let found = on_model(equation);
        assert!(found.points.contains(&point.map(Integer::from)), "{equation}");
        assert!(
            matches!(found.limit, Some(Limit::Search(_)))
                && found.covered.unwrap().contains("canonical height")
        );
    }
}

#[test]
fn a_list_that_rests_on_grh_says_so() {
    let curve: EllipticCurve<Integer> = read("[0, 0, 0, -10012, 346900]");
    let found = curve.integral_points(&IntegralSearch::default(), &budget()).unwrap();
    assert_eq!((found.assumes, found.limit), (vec![Hypothesis::Grh], None));
}

#[test]
fn with_no_time_nothing_is_claimed() {
    let curve: EllipticCurve<Integer> = read("[0, 17]");
    let found = curve.integral_points(&IntegralSearch::default(), &Budget::new(Duration::ZERO)).unwrap();
    assert_eq!(found.limit, Some(Limit::Time));
}
