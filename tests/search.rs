//! The sieve and the lattice search against brute force.

use conica::{Budget, Fraction, GenusOneCurve, HyperellipticCurve, Integer, Limit, Point, Poly, Ring};
use itertools::{Itertools, iproduct};
use proptest::prelude::*;

use crate::common;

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

/// No machine ends these searches. Whichever pass is cut off, the list is whole up to the one before.
#[cfg(feature = "cli")]
#[test]
fn a_search_that_is_cut_off_has_the_small_points() {
    for (problem, bound, small) in [
        ("y^2 = x^6 + x^2 + 1", "2^32", 6),
        ("y^2 = x^5 + 1", "2^32", 3),
        ("a^2 + 5b^2 = c^2; a^2 - 5b^2 = d^2", "10^17", 4),
    ] {
        let cut =
            common::record(&["search", problem, "--bound", bound, "--time-limit", "1", "--threads", "1"]);
        assert_eq!((&cut["status"], &cut["reason"]), (&"unknown".into(), &"time limit reached".into()));
        let whole = common::record(&["search", problem, "--bound", &cut["complete_to"].to_string()]);
        let [cut, whole] = [&cut, &whole].map(|record| record["points"].as_array().unwrap());
        assert!(whole.len() >= small && cut.starts_with(whole), "{problem}");
    }
}

#[test]
fn a_search_that_ends_by_the_clock_says_so() {
    let (spent, time) = (Budget::new(std::time::Duration::ZERO), Err(Limit::Time.into()));
    assert_eq!(curve(&[1, 0, 1, 0, 0, 0, 1]).search(1 << 32, &spent), time);
    let pair: GenusOneCurve<Integer> = "a^2 + 5b^2 = c^2; a^2 - 5b^2 = d^2".parse().unwrap();
    assert_eq!(pair.search(1 << 50, &spent), time);
}

#[test]
fn a_curve_is_made_from_polynomials() {
    let (f, h) = (common::read::<Poly>("t^5/4 - t + 1"), common::read("t^2/3 + 1"));
    let made = HyperellipticCurve::from_polynomials(&f, &h).unwrap().search(200, &common::budget()).unwrap();
    let parsed: HyperellipticCurve = common::read("y^2 + (x^2/3 + 1)y = x^5/4 - x + 1");
    assert_eq!(Ok(made), parsed.search(200, &common::budget()));
    let halved = HyperellipticCurve::from_polynomial(&common::read("t^3/2 + 5")).unwrap();
    assert!(halved.search(10, &common::budget()).unwrap().contains(&common::read("(2, -3)")));
    assert!(HyperellipticCurve::from_polynomial(&Poly::zero()).is_err());
}

#[test]
fn bad_input_is_refused() {
    for text in ["y^3 = x", "x*y^2 = x^5 + 1", "y^2 = 0*x", "y^2 = x^101 + 1", "y^2 = x + z"] {
        assert!(text.parse::<HyperellipticCurve>().is_err(), "{text}");
    }
    assert!(curve(&[1, 0, 1]).search(u64::MAX, &Budget::default()).is_err());
    for (text, bound) in [("x^3 + y^3 = 9", 10), ("a^2 + b^2 = c^2; a^2 - b^2 = d^2", u64::MAX)] {
        assert!(text.parse::<GenusOneCurve<Integer>>().unwrap().search(bound, &Budget::default()).is_err());
    }
}

/// The monomials of a quadric in four variables.
fn monomials() -> impl Iterator<Item = (usize, usize)> {
    iproduct!(0..4, 0..4).filter(|(i, j)| i <= j)
}

fn quadric(coefficients: &[i64; 10]) -> String {
    monomials().zip(coefficients).map(|((i, j), c)| format!("({c})*x{i}*x{j}")).join(" + ")
}

fn value(coefficients: &[i64; 10], v: &[i64; 4]) -> i128 {
    monomials()
        .zip(coefficients)
        .map(|((i, j), &c)| i128::from(c) * i128::from(v[i]) * i128::from(v[j]))
        .sum()
}

fn projective(v: &[i64; 4]) -> Point<Integer> {
    format!("({})", v.iter().join(" : ")).parse().unwrap()
}

/// Two quadrics through `v`, unless they meet in a singular curve.
fn pair_through(v: &[i64; 4], quadrics: &[[i64; 10]; 2]) -> Option<GenusOneCurve<Integer>> {
    let through = |c: &[i64; 10]| format!("{}^2*({}) = ({})*x3^2", v[3], quadric(c), value(c, v));
    quadrics.iter().map(through).join("; ").parse().ok()
}

#[test]
fn the_lattices_find_what_brute_force_finds() {
    let total = std::cell::Cell::new(0);
    common::check(
        30,
        (prop::array::uniform2(prop::array::uniform10(-2..3i64)), 1..70i64),
        |(mut quadrics, bound)| {
            // With (0 : 0 : 0 : 1) on the curve, each equation is linear in the last coordinate.
            (quadrics[0][9], quadrics[1][9]) = (0, 0);
            let Ok(curve) = quadrics.iter().map(quadric).join("; ").parse::<GenusOneCurve<Integer>>() else {
                return;
            };
            let mut expected = vec![projective(&[0, 0, 0, 1])];
            for (x, y, z) in
                iproduct!(0..=bound, -bound..=bound, -bound..=bound).filter(|&triple| triple > (0, 0, 0))
            {
                let lines =
                    quadrics.map(|c| (value(&c, &[x, y, z, 0]), i128::from(c[3] * x + c[6] * y + c[8] * z)));
                let Some((constant, slope)) = lines.into_iter().find(|(_, slope)| *slope != 0) else {
                    continue;
                };
                let v = [x, y, z, (-constant / slope) as i64];
                if v[3].abs() <= bound && quadrics.iter().all(|c| value(c, &v) == 0) {
                    expected.push(projective(&v));
                }
            }
            let names =
                |points: &[Point<Integer>]| points.iter().map(Point::to_string).sorted().collect_vec();
            let found = names(&curve.search(bound as u64, &Budget::default()).unwrap());
            assert_eq!(found, names(&expected).into_iter().dedup().collect_vec());
            total.set(total.get() + found.len());
        },
    );
    assert!(total.get() > 100);
}

#[test]
fn a_planted_point_of_two_quadrics_is_found_at_its_own_bound() {
    let coordinates = (2..25u32, prop::array::uniform4(1..1i64 << 25), prop::array::uniform4(any::<bool>()));
    let smooth = std::cell::Cell::new(0);
    common::check(
        60,
        (coordinates, prop::array::uniform2(prop::array::uniform10(-9..10i64))),
        |((bits, sizes, signs), quadrics)| {
            let v = std::array::from_fn(|i| {
                (sizes[i] % (1 << bits) + 1) * if signs[i] || i == 3 { 1 } else { -1 }
            });
            let Some(curve) = pair_through(&v, &quadrics) else { return };
            let bound = v.iter().map(|x| x.unsigned_abs()).max().unwrap();
            assert!(curve.search(bound, &Budget::default()).unwrap().contains(&projective(&v)));
            smooth.set(smooth.get() + 1);
        },
    );
    assert!(smooth.get() > 50);
}

/// The lattices of the small points are very skew. The points are the multiples of one generator.
#[test]
fn large_points_are_found_beside_small_ones() {
    let curve: GenusOneCurve<Integer> = "a^2 + 6b^2 = c^2; a^2 - 6b^2 = d^2".parse().unwrap();
    let search = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| curve.search(10_113_607, &Budget::default()).unwrap())
    };
    let points = search(1);
    assert_eq!(points, search(3));
    assert_eq!(points.len(), 4 + 3 * 8);
    assert!(points.contains(&"(7776485 : 2639802 : 10113607 : 4319999)".parse().unwrap()));
}

/// No small prime is of good reduction.
#[test]
fn two_quadrics_are_searched_whatever_their_bad_primes() {
    let product = (3..400).filter(|n| (2..*n).all(|d| n % d != 0)).join("*");
    let curve: GenusOneCurve<Integer> =
        format!("a^2 + 6({product}*b)^2 = c^2; a^2 - 6({product}*b)^2 = d^2").parse().unwrap();
    assert_eq!(curve.search(40, &Budget::default()).unwrap().len(), 4);
}
