//! Weierstrass forms of cubics, quartics and pairs of quadrics.

mod plane;

use crate::common::{Sample, budget, check, over_both_rings, projective, read};
use conica::{
    CurvePoint, Error, Fraction, GenusOneCurve, Integer, Model, ModelChange, Obstruction, Outcome, Place,
    Point, Poly, Ring, WeierstrassMap,
};
use itertools::{Itertools, iproduct};
use proptest::prelude::*;

#[cfg(feature = "cli")]
use crate::common;

over_both_rings!(cubics, quartics, pairs_of_quadrics, the_families_land_on_their_curves);

/// Carries points there and back, taking each in turn as the base point.
///
/// The formulas fail at the base point, at its opposite on a quartic, and at the points with X = 0 in
/// step 7's model. All of those are among the points carried, as are points at infinity.
/// Returns 1, or 0 if the model is not smooth.
fn check_maps<R: Sample>(text: &str, points: &[Point<R>]) -> u32 {
    let curve = match text.parse::<GenusOneCurve<R>>() {
        Ok(curve) => curve,
        Err(Error::Limit(limit)) => panic!("{text}: {limit}"),
        Err(_) => return 0,
    };
    for (base, model) in points.iter().zip([Model::Nagell, Model::Minimal, Model::Short].into_iter().cycle())
    {
        let map = curve.to_weierstrass(base, model, &budget()).unwrap();
        let target = map.curve();
        assert!(curve.jacobian(&budget()).unwrap().isomorphism(target, &budget()).unwrap().is_some());
        assert_eq!(map.map(base), Ok(CurvePoint::Infinity));
        let mut images = points.iter().map(|point| map.map(point).unwrap()).collect_vec();
        assert_eq!(images.iter().unique().count(), points.iter().unique().count());
        let sources = images.iter().map(|image| map.unmap(image).unwrap());
        assert!(
            sources
                .zip(points)
                .all(|(found, point)| map.map(&found) == map.map(point) && curve.contains(&found))
        );
        images.extend(
            target.coefficients()[4]
                .sqrt()
                .filter(|_| model == Model::Nagell)
                .map(|y| CurvePoint::Affine(Fraction::zero(), y)),
        );
        for image in images.iter().flat_map(|image| [image.clone(), target.negate(image)]) {
            let source = map.unmap(&image).unwrap();
            assert!(curve.contains(&source));
            assert_eq!(map.map(&source), Ok(image));
        }
    }
    1
}

/// Coefficients that are often 0, so that flexes and coordinate swaps occur.
fn sparse<R: Sample, const N: usize>() -> impl Strategy<Value = [R; N]> {
    std::array::from_fn(|_| prop_oneof![1 => Just(R::zero()), 2 => R::sample(1)])
}

fn sum<R: Sample>(coefficients: &[R], monomials: &[String]) -> String {
    coefficients.iter().zip(monomials).map(|(c, monomial)| format!("({c})*{monomial}")).join(" + ")
}

/// Runs a property that counts the smooth models it met, and requires a fair number of them.
fn check_models<R: Sample, S: Strategy>(strategy: S, property: impl Fn(S::Value) -> u32) {
    let (cases, smooth) = (if R::parameter().is_some() { 15 } else { 200 }, std::cell::Cell::new(0));
    check(cases, strategy, |value| smooth.set(smooth.get() + property(value)));
    assert!(smooth.get() >= cases / 4, "only {} models were smooth", smooth.get());
}

fn axes<R: Sample>(size: usize, shear: &R) -> Vec<Point<R>> {
    let entry = |i: usize, j: usize| {
        if (i, j) == (size - 1, 0) { shear.clone() } else { R::integer(u8::from(i == j)) }
    };
    (0..size).map(|i| projective(&(0..size).map(|j| entry(i, j)).collect_vec()).unwrap()).collect()
}

fn cubics<R: Sample>() {
    check_models::<R, _>((sparse::<R, 7>(), sparse::<R, 1>()), |(coefficients, [shear])| {
        let count = |z| {
            let monomials = ["X^2y", "X^2Z", "Xy^2", "XyZ", "XZ^2", "y^2Z", "yZ^2"];
            let monomials = monomials.map(|monomial| {
                monomial.replace('X', &format!("(x - ({shear})Z)")).replace('Z', &format!("({z})"))
            });
            check_maps::<R>(&sum(&coefficients, &monomials), &axes(3, &shear))
        };
        count("z") + count("1")
    });
}

fn quartics<R: Sample>() {
    check_models::<R, _>((sparse::<R, 9>(), R::nonzero(1)), |([a, b, c, d, e, h, k, m, x], scale)| {
        // Y = scale·y + hu + k is ±a·u² at infinity and ±e at u = 0, where u = 2x − x₀.
        let (u, y) = (format!("(2x - ({x}))"), format!("(({scale})y + ({h})(2x - ({x})) + ({k}))"));
        let right = format!("({a})^2{u}^4 + ({b}){u}^3 + ({c}){u}^2 + ({d} + {m}){u} + ({e})^2");
        let finite = [e.clone(), -e].map(|e| read(&format!("(({x})/2, (({e}) - ({k}))/({scale}))")));
        let infinite =
            [a.clone(), -a.clone()].map(|a| projective(&[scale.clone(), a.scaled(4), R::zero()]).unwrap());
        let points = finite.into_iter().chain(infinite.into_iter().filter(|_| !a.is_zero())).collect_vec();
        check_maps::<R>(&format!("{y}^2 = {right}"), &points)
    });
}

fn pairs_of_quadrics<R: Sample>() {
    check_models::<R, _>((sparse::<R, 12>(), sparse::<R, 1>()), |(coefficients, [shear])| {
        let count = |last: &str| {
            let names = [format!("(a - ({shear})*{last})"), "b".into(), "c".into(), last.into()];
            let monomials = names.iter().array_combinations().map(|[x, y]| format!("{x}*{y}")).collect_vec();
            check_maps::<R>(
                &coefficients.chunks(6).map(|half| sum(half, &monomials)).join("; "),
                &axes(4, &shear),
            )
        };
        count("d") + count("1")
    });
}

fn the_families_land_on_their_curves<R: Sample>() {
    check(15, R::vector(1), |[k, l, m]| {
        let trivial = |first: i32| {
            iproduct!([1, -1], [1, -1], [1, -1])
                .map(move |(a, b, c)| projective(&[first, a, b, c].map(R::integer)).unwrap())
        };
        let count = |map: &WeierstrassMap<R>, first| {
            trivial(first).map(|point| map.map(&point).unwrap()).unique().count()
        };
        match WeierstrassMap::concordant_forms(&k, &l, &budget()) {
            Ok(map) => assert_eq!(count(&map, 0), 4),
            Err(_) => assert!((k.minus(&l) * &k * &l).is_zero()),
        }
        match WeierstrassMap::progression(&k, &l, &m, &budget()) {
            Ok(map) => assert_eq!(count(&map, 1), 8),
            Err(_) => assert!((k.plus(&l) * l.plus(&m) * (k.plus(&l) + &m) * k * l * m).is_zero()),
        }
    });
}

#[test]
fn curves_are_made_from_coefficients_and_matrices() {
    type Curve = GenusOneCurve<Integer>;
    let cubic = "x^3 + 2x^2y + 3x^2z + 4xy^2 + 5xyz + 6xz^2 + 7y^3 + 8y^2z + 9yz^2 + 10z^3";
    assert_eq!(Curve::cubic([1, 2, 3, 4, 5, 6, 7, 8, 9, 10], &budget()), Ok(read(cubic)));
    assert_eq!(Curve::quartic([1, 2, 0, 0, 3], &budget()), Ok(read("y^2 = 3x^4 + 2x + 1")));
    assert_eq!(Curve::quartic([1, 2, 0, 1, 0], &budget()), Ok(read("y^2 = x^3 + 2x + 1")));
    let over_t = [Poly::t(), Poly::zero(), Poly::zero(), Poly::zero(), Poly::one()];
    assert_eq!(GenusOneCurve::<Poly>::quartic(over_t, &budget()), Ok(read("y^2 = x^4 + t")));
    let first = [[1, 1, 0, 0], [1, 2, -3, 0], [0, -3, 0, -1], [0, 0, -1, 3]];
    let mut second = [[-2, 0, 0, 0], [0, 1, 0, 0], [0, 0, 2, 0], [0, 0, 0, -1]];
    let pair = "x1^2 + 2x1x2 + 2x2^2 - 6x2x3 - 2x3x4 + 3x4^2; -2x1^2 + x2^2 + 2x3^2 - x4^2";
    assert_eq!(Curve::quadrics(first, second, &budget()), Ok(read(pair)));
    second[0][1] = 1;
    assert!(Curve::quadrics(first, second, &budget()).unwrap_err().to_string().contains("symmetric"));
    assert!(Curve::cubic([0; 10], &budget()).is_err() && Curve::quartic([0, 0, 1, 0, 1], &budget()).is_err());
    assert!(Curve::quartic([0; 5], &budget()).is_err() && Curve::quadrics(first, first, &budget()).is_err());
}

#[test]
fn the_formulas_of_a_map_can_be_evaluated_and_composed() {
    let curve: GenusOneCurve<Poly> = read("y^2 = x^4 + t*x + 1");
    let map = curve.to_weierstrass(&read("(0, 1)"), Model::Short, &budget()).unwrap();
    let ([big_x, big_y], [x, y]) = (map.formulas(), map.inverse_formulas());
    let at_infinity = read("(1 : 1 : 0)");
    let point = map.unmap(&map.curve().negate(&map.map(&at_infinity).unwrap())).unwrap();
    let values = ["x", "y"].into_iter().zip(point.coordinates()).collect_vec();
    let [u, v] = [&big_x, &big_y].map(|formula| formula.evaluate(&values).unwrap());
    assert_eq!(map.map(&point), Ok(CurvePoint::Affine(u.clone(), v.clone())));
    let back = [&x, &y].map(|formula| formula.evaluate(&[("X", u.clone()), ("Y", v.clone())]).unwrap());
    assert_eq!(back[..], point.coordinates());
    let there_and_back = x.compose(&[("X", &big_x), ("Y", &big_y)]).unwrap();
    assert_eq!(there_and_back.evaluate(&values), Some(values[0].1.clone()));
}

#[cfg(feature = "cli")]
#[test]
fn the_papers_running_example() {
    let problem = "x0^2 + 2x0x1 + 2x1^2 - 6x1x2 - 2x2x3 + 3x3^2; -2x0^2 + x1^2 + 2x2^2 - x3^2 @ (1:1:1:1)";
    let answer = common::record(&["weierstrass", problem, "--model", "nagell", "--trace"]);
    assert_eq!(answer["curve"], serde_json::json!(["0", "5988", "0", "9222672", "2682825616"]));
    let cubic: GenusOneCurve<Integer> =
        read(answer["trace"][2].as_str().unwrap().trim_start_matches("  curve"));
    let printed = "-2X^3 + 3X^2Y + 6X^2Z + 4XY^2 - 16XYZ + 4XZ^2 - 2Y^3 - 2Y^2Z + 12YZ^2 - 8Z^3";
    assert!([read(printed), read(&format!("-({printed})"))].contains(&cubic));
    assert_eq!(answer["trace"][3], "  point  (2 : 2 : 1)");
    assert_eq!(
        common::record(&["weierstrass", problem])["curve"],
        serde_json::json!(["0", "0", "1", "-26", "5"])
    );
}

#[test]
fn the_concordant_case_three_two() {
    let family = WeierstrassMap::concordant_forms(&Integer::from(3), &Integer::from(2), &budget()).unwrap();
    let paper = family.source().to_weierstrass(&read("(0 : 1 : 1 : 1)"), Model::Nagell, &budget()).unwrap();
    assert_eq!(paper.curve().to_string(), "[0, -4, 0, 3, 0]");
    // The paper's curve is x(x + M)(x + N) shifted by M.
    let shift = ModelChange::new([1, -3, 0, 0].map(Fraction::integer)).unwrap();
    for (point, image) in [
        ("(0:1:1:1)", "infinity"),
        ("(0:1:1:-1)", "(1, 0)"),
        ("(0:1:-1:1)", "(0, 0)"),
        ("(0:1:-1:-1)", "(3, 0)"),
    ] {
        assert_eq!(paper.map(&read(point)), Ok(read(image)));
        assert_eq!(shift.point(&family.map(&read(point)).unwrap()), read(image));
    }
}

#[test]
fn the_progression_two_three_five() {
    let (k, l, m) = (2, 3, 5);
    let family =
        WeierstrassMap::progression(&Integer::from(k), &Integer::from(l), &Integer::from(m), &budget())
            .unwrap();
    let map = family.source().to_weierstrass(&read("(1:1:1:1)"), Model::Split, &budget()).unwrap();
    assert_eq!((map.curve().to_string().as_str(), map.curve()), ("[0, 50, 0, 400, 0]", family.curve()));
    let table = [
        ("(1:1:1:-1)", m * (l + m), m * (l + m) * (k + l + m)),
        ("(1:1:-1:1)", k * (k + l), -k * (k + l) * (k + l + m)),
        ("(1:1:-1:-1)", 0, 0),
        ("(1:-1:1:1)", -m * (k + l), -m * l * (k + l)),
        ("(1:-1:1:-1)", -(k + l) * (l + m), 0),
        ("(1:-1:-1:1)", -k * m, 0),
        ("(1:-1:-1:-1)", -k * (l + m), k * l * (l + m)),
    ];
    let agrees = |sign: i32| {
        table.iter().all(|(point, x, y)| map.map(&read(point)) == Ok(read(&format!("({x}, {})", sign * y))))
    };
    assert!(agrees(1) || agrees(-1));
    assert_eq!(map.map(&read("(1:1:1:1)")), Ok(CurvePoint::Infinity));
}

#[test]
fn a_huge_base_point_needs_no_factoring() {
    let curve: GenusOneCurve<Integer> = read("x^3 + y^3 = 9z^3");
    let map = curve.to_weierstrass(&read("(1 : -1 : 0)"), Model::Minimal, &budget()).unwrap();
    let huge = map
        .unmap(&map.curve().multiply(&map.map(&read("(1 : 2 : 1)")).unwrap(), &Integer::from(30)))
        .unwrap();
    assert!(huge.to_string().len() > 400);
    assert_eq!(curve.to_weierstrass(&huge, Model::Minimal, &budget()).unwrap().curve(), map.curve());
}

#[test]
fn bad_models_say_what_is_wrong() {
    for (text, fault) in [
        ("y^2z = x^3", "singular"),
        ("y^2 = x^3 + x^2", "singular"),
        ("xyz", "reducible"),
        ("x^3 + 2y^3 + 4z^3 - 6xyz", "reducible"),
        ("(x^2 + y^2 - 1)(x - 2)", "(x - 2)*(x^2 + y^2 - 1)"),
        ("y^2 = x^2(x^2 + 1)", "singular"),
        ("y^2 = 2(x^2 - 1)^2", "reducible"),
        ("ac = b^2; ad = bc", "reducible"),
        ("ab = cd; 2ab = 2cd", "reducible"),
        ("a^2 + b^2 = c^2; a^2 = d^2", "reducible"),
        ("a^2 + b^2 + c^2 = d^2; a^2 + b^2 = ad", "singular"),
        ("x^4 + y^4 = 1", "genus 3"),
        ("x^2 + y^2 = 1", "`conica conic`"),
        ("(x^2 + y^2)^2 = x^2 - y^2", "`conica curve`"),
        ("(y^2 - x^3 - 1)^2", "(x^3 - y^2 + 1)^2"),
        ("x^3 + y^3 + z^3 = 1", "expected a plane curve"),
    ] {
        let error = text.parse::<GenusOneCurve<Integer>>().unwrap_err().to_string();
        assert!(error.contains(fault), "{text}: {error}");
    }
    let curve: GenusOneCurve<Integer> = read("x^3 + y^3 = 9z^3");
    let attempt = |point, model| curve.to_weierstrass(&read(point), model, &budget());
    assert_eq!(
        attempt("(1 : 1 : 1)", Model::Minimal),
        Err(Error::Invalid("the point is not on the curve".into()))
    );
    assert!(attempt("(1 : 2 : 1)", Model::Split).is_err());
}

fn solve(text: &str) -> Outcome<Point<Integer>> {
    read::<GenusOneCurve<Integer>>(text).solve(&budget())
}

#[test]
fn obstructions_on_every_model() {
    let at = |p: i64| Outcome::None(Obstruction::Local(Place::Prime(p.into())));
    assert_eq!(solve("y^2 = -x^4 - 1"), Outcome::None(Obstruction::Local(Place::Real)));
    assert_eq!(solve("a^2 + b^2 = c^2; 2c^2 + d^2 = a^2"), Outcome::None(Obstruction::Local(Place::Real)));
    assert_eq!(solve("x^3 + 2y^3 + 4z^3"), at(2));
    assert_eq!(solve("(x + 5y)^3 + 1009(y - 7z)^3 + 1009^2z^3"), at(1009));
    assert!(matches!(
        read::<GenusOneCurve<Poly>>("y^2 = -x^4 - t^2 - 1").solve(&budget()),
        Outcome::None(Obstruction::Fibre { .. })
    ));
}

#[test]
fn counterexamples_to_the_hasse_principle_have_no_point() {
    for text in ["3x^3 + 4y^3 + 5z^3", "2y^2 = x^4 - 17", "ab = c^2; a^2 - 17b^2 = 2d^2"] {
        assert_eq!(solve(text), Outcome::None(Obstruction::RankZero), "{text}");
    }
}

#[test]
fn a_curve_with_a_point_is_never_refused() {
    let answered = std::cell::Cell::new(0);
    let coefficient = || {
        (Integer::sample(1), prop::sample::select(vec![1, 1, 1, 2, 4, 3, 9, 67]))
            .prop_map(|(c, k)| c.scaled(k))
    };
    let point = [12..17i64, 1..9, 1..9];
    check(12, (prop::collection::vec(coefficient(), 9), point), |(c, [x, y, z])| {
        // Each equation is f(X) = f(P) times a power of the last coordinate, for a point beyond the first tries.
        let planted = |f: String| {
            format!(
                "{f} = {}",
                f.replace('x', &format!("({x}/11)"))
                    .replace('y', &format!("({y})"))
                    .replace('z', &format!("({z})"))
            )
        };
        let names = |list: &[&str]| list.iter().map(ToString::to_string).collect_vec();
        let texts = [
            planted(sum(&c, &names(&["x^3", "y^3", "x^2y", "y^2", "x", "y"]))),
            planted(sum(&c, &names(&["y^2", "x^4", "x^3", "x^2", "x"]))),
            planted(sum(&c, &names(&["x^2", "y^2", "z^2", "xy"])))
                + ";"
                + &planted(sum(&c[4..], &names(&["x^2", "yz", "z^2", "y", "x"]))),
        ];
        for curve in texts.iter().filter_map(|text| text.parse::<GenusOneCurve<Integer>>().ok()) {
            assert!(curve.solve(&budget()).solved().is_some_and(|point| curve.contains(&point)), "{curve}");
            answered.set(answered.get() + 1);
        }
    });
    assert!(answered.get() >= 24, "{}", answered.get());
}

#[test]
fn the_search_finds_small_points_and_prefers_finite_ones() {
    assert_eq!(solve("x^3 + y^3 = 1729"), Outcome::Solved(read("(1, 12)")));
    assert_eq!(solve("y^2 = x^3 + 17"), Outcome::Solved(read("(0 : 1 : 0)")));
    assert_eq!(solve("x^3 + y^3 = 3"), Outcome::Solved(read("(-1 : 1 : 0)")));
    for text in [
        "y^2 = -3x^4 + 5x + 3*1234^4 - 5*1234 + 49",
        "x^2 = 2y^4 - 1",
        "5x^3 + 7y^3 = 5*311^3 + 7*500^3",
        "x^2 + y^2 = 1000^2 + 1; x^2 - 3z^2 = 1000^2 - 12",
    ] {
        assert!(solve(text).solved().is_some(), "{text}");
    }
    assert!(read::<GenusOneCurve<Poly>>("y^2 = 2x^4 + 9 - 2(t + 1)^4").solve(&budget()).solved().is_some());
}

/// A 4-covering of y² = x³ + 7877x. Its least point has five digits, and far more in these coordinates.
#[test]
fn a_large_base_point_of_two_quadrics_is_found() {
    let pair = "A^2 + AB - 3AC + AD + B^2 + 2BC + 3BD + 3C^2; -2A^2 - 2AB + 7AC - 4AD + 3B^2 + 7BC + 5BD - C^2 + 7CD + 4D^2";
    for names in [
        ["a", "b", "c", "d"],
        ["(1000003a + 77b)", "(64b - 5c)", "(3^9*c + 12345d)", "(7877d - a)"],
        ["a", "b", "c", "(101)"],
    ] {
        let text = ["A", "B", "C", "D"]
            .iter()
            .zip(names)
            .fold(pair.to_string(), |text, (old, new)| text.replace(old, new));
        let curve: GenusOneCurve<Integer> = text.parse().unwrap();
        assert!(curve.contains(&solve(&text).solved().unwrap()), "{text}");
    }
}
