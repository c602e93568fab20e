//! That the sieve for y² = f(x) misses nothing, on each of its paths.

use std::cell::Cell;

use conica::{Budget, Domain, Fraction, HyperellipticCurve, Integer, Poly, Ring};
use itertools::{Itertools, iproduct};
use malachite::base::num::arithmetic::traits::CoprimeWith;
use proptest::prelude::*;

use crate::common;

/// The x = u/v that the search lists, in rising order of [u, v].
fn abscissas(curve: &HyperellipticCurve, bound: i64) -> Vec<[i64; 2]> {
    let points = curve.search(bound as u64, &Budget::unlimited()).unwrap();
    let xs = points.iter().map(|point| point.coordinates().remove(0));
    xs.map(|x| [x.numerator(), x.denominator()].map(|n| n.try_into().unwrap())).sorted().dedup().collect()
}

/// Those of the pairs that are coprime and within the bound, in the same order.
fn within(pairs: impl Iterator<Item = [i64; 2]>, bound: i64) -> Vec<[i64; 2]> {
    let is_listed = |&[u, v]: &[i64; 2]| {
        u.abs() <= bound && (1..=bound).contains(&v) && u.unsigned_abs().coprime_with(v as u64)
    };
    pairs.filter(is_listed).sorted().dedup().collect()
}

fn is_square(n: i128) -> bool {
    n >= 0 && ((n as f64).sqrt().round() as i128).pow(2) == n
}

/// The bounds are at the edges of a strip. A square at each end of f makes points likely.
#[test]
fn several_strips_have_what_brute_force_finds() {
    let (bounds, total) = (prop::sample::select(vec![127, 128, 129, 255, 256, 257, 400]), Cell::new(0));
    common::check(
        24,
        (0..4i64, prop::collection::vec(-9..10i64, 2..8), -4..5i64, bounds),
        |(c, middle, a, bound)| {
            let f = [vec![c * c], middle, vec![if a == 0 { 30 } else { a * a.abs() }]].concat();
            let form = f.iter().copied().pad_using(f.len() | 1, |_| 0).collect_vec();
            let value = |[u, v]: [i64; 2]| {
                let step = |(sum, power): (i128, i128), &c: &i64| {
                    (sum * i128::from(u) + i128::from(c) * power, power * i128::from(v))
                };
                form.iter().rev().fold((0, 1), step).0
            };
            let pairs = iproduct!(-bound..=bound, 1..=bound).map(|(u, v)| [u, v]);
            let expected = within(pairs.filter(|&pair| is_square(value(pair))), bound);
            let curve = HyperellipticCurve::from_polynomial(&Poly::from_coefficients(f)).unwrap();
            assert_eq!(abscissas(&curve, bound), expected);
            total.set(total.get() + expected.len());
        },
    );
    assert!(total.get() > 50);
}

/// f = g² + k·∏(v·x − u) has points at the u/v, which include corners of the box. With k a multiple of all
/// small primes, these tell nothing.
#[test]
fn huge_coefficients_and_high_degrees_lose_no_point() {
    let roots = prop::collection::vec((-14..15i64, 1..15i64), 1..12);
    common::check(
        30,
        (roots, prop::collection::vec(any::<i64>(), 1..8), 0..15i64, 0..300i64),
        |(roots, g, bound, k)| {
            let (g, x) = (Poly::from_coefficients(g).power(2), Poly::variable());
            let k = Poly::from_coefficients([(1..=k).map(Integer::from).product::<Integer>()]);
            let roots = roots.into_iter().chain([(-bound, 1), (bound - 1, bound.max(1))]);
            let f = g.squared() + roots.fold(k, |product, (u, v)| product * (x.scaled(v) - Poly::from(u)));
            let is_point = |&[u, v]: &[i64; 2]| {
                let value = f.evaluate(&Fraction::<Integer>::integer(u).over(&Fraction::integer(v)));
                value.numerator().times(value.denominator()).sqrt().is_some()
            };
            let pairs = iproduct!(-bound..=bound, 1..=bound).map(|(u, v)| [u, v]);
            let curve = HyperellipticCurve::from_polynomial(&f).unwrap();
            assert_eq!(abscissas(&curve, bound), within(pairs.filter(is_point), bound));
        },
    );
}

/// Conics have points in nearly every sublattice of the wheels, and Euclid's formula lists them. The three
/// are positive everywhere, about the axis, and away from it.
#[test]
fn the_wheels_find_all_pythagorean_triples() {
    let bound = 9000;
    let triples = iproduct!(0..140i64, 0..140i64).map(|(m, n)| [m * m - n * n, 2 * m * n, m * m + n * n]);
    let triples = triples.flat_map(|[a, b, c]| [[a, b, c], [b, a, c], [-b, a, c]]).collect_vec();
    for (f, u, v) in [("x^2 + 1", 0, 1), ("x^2 - 1", 2, 0), ("1 - x^2", 0, 2)] {
        let pairs = triples.iter().flat_map(|t| [[t[u], t[v]], [-t[u], t[v]]]);
        assert!(abscissas(&common::read(&format!("y^2 = {f}")), bound) == within(pairs, bound), "{f}");
    }
}

/// In odd degree only some rows are sieved: all in strips, or each by itself, or each in aligned vectors.
#[test]
fn the_rows_of_an_odd_degree_have_all_points() {
    for bound in [200i64, 6000] {
        let roots = || 0..=bound.isqrt();
        let pairs = iproduct!([[1, 6], [2, 3], [3, 2], [6, 1]], roots(), roots());
        let expected = within(pairs.map(|([a, b], m, n)| [a * m * m, b * n * n]), bound);
        assert!(abscissas(&common::read("y^2 = 6x"), bound) == expected, "{bound}");
    }
    let curve = common::read("y^2 = 1 + (25x - 299999)*(4x + 299999)*(9x - 200003)");
    let found = abscissas(&curve, 299_999);
    assert!([[299_999, 25], [-299_999, 4], [200_003, 9]].iter().all(|pair| found.contains(pair)));
}

/// h may have more than half the degree of h² + 4af, which may be constant.
#[test]
fn both_points_above_an_x_are_listed() {
    for (text, points) in [
        ("y^2 + 2x^3*y + x^6 = x", ["(1/4, 31/64)", "(1/4, -33/64)"]),
        ("x^2 + 2y^3*x + y^6 = y", ["(31/64, 1/4)", "(-33/64, 1/4)"]),
        ("(3y - x)*(y + 2) = 0", ["(2/3, 2/9)", "(2/3, -2)"]),
        ("4(y - x)^2 = 9", ["(-3/4, 3/4)", "(-3/4, -9/4)"]),
    ] {
        let found = common::read::<HyperellipticCurve>(text).search(4, &Budget::unlimited()).unwrap();
        assert!(points.iter().all(|point| found.contains(&common::read(point))), "{text}");
    }
}
