//! Text, LaTeX and JSON for the public types: what is written reads back, and what is false does not.

use std::cell::Cell;
use std::fmt::{Debug, Display};
use std::str::FromStr;

use crate::common::{Sample, budget, check, fractions, over_both_rings, projective, read};
use conica::*;
use proptest::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

fn json_round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    let stored = serde_json::to_string(value).unwrap();
    assert_eq!(
        &serde_json::from_str::<T>(&stored).unwrap_or_else(|error| panic!("{stored}: {error}")),
        value
    );
}

fn round_trip<T>(value: &T)
where
    T: Display + FromStr<Err = Error> + Serialize + DeserializeOwned + ToLatex + PartialEq + Debug,
{
    assert_eq!(value.to_string().parse().as_ref(), Ok(value), "{value}");
    json_round_trip(value);
    let latex = value.to_latex();
    let count = |part: &str| latex.matches(part).count();
    assert!(
        count("{") == count("}") && count("\\left") == count("\\right") && count("$") % 2 == 0,
        "{latex}"
    );
}

fn fraction<R: Sample>() -> impl Strategy<Value = Fraction<R>> {
    (R::sample(2), R::nonzero(1)).prop_map(|(top, bottom)| Fraction::new(top, bottom).unwrap())
}

/// Many of the entries are 0.
fn sparse<R: Sample, const N: usize>() -> impl Strategy<Value = [R; N]> {
    std::array::from_fn(|_| prop_oneof![Just(R::zero()), R::sample(1)])
}

fn numbers_and_points<R: Sample>() {
    check(200, ([fraction::<R>(), fraction(), fraction(), fraction()], R::nonzero(2)), |(values, d)| {
        round_trip(&values[0]);
        // The LaTeX of a number is input too.
        assert_eq!(read::<Fraction<R>>(&values[0].to_latex()), values[0]);
        let point = Point::affine(&values[..3]);
        assert_eq!(read::<Point<R>>(&point.to_latex()), point);
        round_trip(&point);
        Point::projective(&values).inspect(round_trip);
        round_trip(&CurvePoint::Affine(values[0].clone(), values[1].clone()));
        ModelChange::new(values.clone()).inspect(round_trip);
        round_trip(&d.factor(&budget()).unwrap());
        let radicand = if values[1].is_zero() { R::one() } else { d };
        round_trip(&Surd { rational: values[0].clone(), radical: values[1].clone(), radicand });
    });
    round_trip(&CurvePoint::<R>::Infinity);
    round_trip(&R::zero().factor(&budget()).unwrap());
}

fn conics_and_their_answers<R: Sample>() {
    let (charts, obstructions) = (Cell::new(0), Cell::new(0));
    check(150, (sparse::<R, 6>(), any::<bool>()), |(coefficients, is_affine)| {
        let Ok(conic) = (if is_affine { Conic::affine } else { Conic::projective })(coefficients) else {
            return;
        };
        round_trip(&conic);
        round_trip(conic.space());
        round_trip(&conic.kind());
        let outcome = conic.solve(&budget());
        round_trip(&outcome);
        obstructions.set(obstructions.get() + usize::from(matches!(outcome, Outcome::None(_))));
        if let Some(chart) = outcome.solved().and_then(|point| conic.parametrize(&point).ok()) {
            round_trip(&chart);
            charts.set(charts.get() + 1);
        }
    });
    assert!(charts.get() > 30 && obstructions.get() > 3, "{charts:?} {obstructions:?}");
}

fn quadrics_and_forms<R: Sample>() {
    let charts = Cell::new(0);
    check(40, (R::vector::<5>(1), R::nonzero(1), any::<bool>()), |([a, b, c, d, e], f, is_affine)| {
        let last = if is_affine { "" } else { "w" };
        let text = format!("({a})x^2 + ({b})xy + ({c})y^2 + ({d})z^2 + ({e})x*1{last} + ({f})yz + z*1{last}");
        let quadric: Quadric<R> = read(&text);
        round_trip(&quadric);
        if let Ok(chart) =
            quadric.parametrize(&read(if is_affine { "(0, 0, 0)" } else { "(1 : 0 : 0 : 0)" }), &budget())
        {
            round_trip(&chart);
            charts.set(charts.get() + 1);
        }
        let corner = Fraction::new(b, f).unwrap();
        round_trip(
            &QuadraticForm::new(vec![vec![a.into(), corner.clone()], vec![corner, c.into()]]).unwrap(),
        );
    });
    assert!(charts.get() > 30);
}

fn curves_and_their_maps<R: Sample>() {
    let maps = Cell::new(0);
    check(8, (R::vector::<3>(1), sparse::<R, 5>()), |([a, b, c], coefficients)| {
        EllipticCurve::new(coefficients.map(Fraction::from)).ok().inspect(round_trip);
        let [o, l] = [R::zero(), R::one()];
        for (text, point) in [
            (
                format!("x^3 + ({a})x y + ({b})y^2 + y^3 = x"),
                Point::affine(&fractions(&[o.clone(), o.clone()])),
            ),
            (
                format!("y^2 + ({c})x y = x^4 + ({a})x + 1"),
                Point::affine(&fractions(&[o.clone(), l.clone()])),
            ),
            (format!("x^2 = y^4 + ({a})y + 2"), projective(&[l.clone(), l.clone(), o.clone()]).unwrap()),
            (format!("x^3 + y^3 = ({b})z^3"), projective(&[l.clone(), -l.clone(), o.clone()]).unwrap()),
            (format!("a^2 + ({b})b^2 = c^2; a^2 + ({c})b^2 = d^2"), read("(1 : 0 : 1 : 1)")),
        ] {
            let Ok(curve) = text.parse::<GenusOneCurve<R>>() else { continue };
            round_trip(&curve);
            for model in [Model::Minimal, Model::Nagell] {
                let map = curve.to_weierstrass(&point, model, &budget()).unwrap();
                assert_eq!(format!("{map:#}").parse().as_ref(), Ok(&map));
                assert!(format!("{map:#}").ends_with(&format!("\n{map}")));
                json_round_trip(&map);
                maps.set(maps.get() + 1);
            }
        }
    });
    assert!(maps.get() > 60);
}

fn polynomials_and_functions<R: Sample>() {
    let polynomial = || {
        let term = (prop::collection::vec(0..3usize, 0..6).prop_map(Monomial::new), R::sample(1));
        prop::collection::vec(term, 0..4).prop_map(MultiPoly::new)
    };
    check(100, (polynomial(), polynomial()), |(f, g)| {
        round_trip(&f);
        f.terms().iter().for_each(|(monomial, _)| round_trip(monomial));
        let Some(function) = Fraction::new(f, g) else { return };
        round_trip(&function);
        assert_eq!(read::<RationalFunction<R>>(&function.to_latex()), function);
        round_trip(&Formula::new(&function, &["u", "x10", "x2", "X", "a"]).unwrap());
    });
}

over_both_rings!(
    polynomials_and_functions,
    numbers_and_points,
    conics_and_their_answers,
    quadrics_and_forms,
    curves_and_their_maps
);

#[test]
fn the_data_of_curves_over_q() {
    let symbols = std::cell::RefCell::new(std::collections::HashSet::new());
    let scaled = |(k, i, j): (i64, u32, u32)| Fraction::integer(k * 2i64.pow(i) * 3i64.pow(j));
    check(300, std::array::from_fn::<_, 5, _>(|_| (-3..4i64, 0..5u32, 0..5u32).prop_map(scaled)), |a| {
        let Ok(curve) = EllipticCurve::<Integer>::new(a) else { return };
        round_trip(&curve.torsion(&budget()).unwrap());
        for reduction in curve.bad_reductions(&budget()).unwrap() {
            round_trip(&reduction);
            round_trip(&reduction.kodaira);
            symbols.borrow_mut().insert(std::mem::discriminant(&reduction.kodaira));
        }
    });
    assert!(symbols.borrow().len() >= 7);
    round_trip(&read::<EllipticCurve<Integer>>("[1, 0, 0, -1070, 7812]").torsion(&budget()).unwrap());
}

#[test]
fn obstructions_with_several_places() {
    round_trip(&Obstruction::Pencil(vec![read("2")]));
    round_trip(&Obstruction::Pencil(vec![Place::Real, read("5")]));
    for (primes, at_infinity) in
        [(vec![read("t^3 - 2")], true), (vec![read("t^2 - 2"), read("t^2 - 3")], false)]
    {
        round_trip(&Obstruction::SingularFibres { variable: "z".into(), primes, at_infinity });
    }
}

#[test]
fn other_equations_over_q() {
    check(100, (sparse::<Integer, 6>(), sparse::<Integer, 6>(), -9..9i64), |(a, b, d)| {
        ConicOverQuadraticField::new(d.into(), a.clone(), b).ok().inspect(round_trip);
        let [a, b, c, ..] = a;
        for text in [format!("2y^2 + ({a})x y = ({b})x^5 + ({c})"), format!("x^2 + ({a})x = ({b})y^3 + 1")] {
            text.parse::<HyperellipticCurve>().ok().inspect(round_trip);
        }
        round_trip(&read::<conica::PlaneCurve<Integer>>(&format!("x^5 + ({a})y^2 = ({b})x y + ({c})")));
        round_trip(&read::<Surface>(&format!("x^2 + ({a})y^2 = ({b})t^3 + ({c})")));
    });
    for text in ["x^2 + y^2 = t^4 + 1", "z = x + y", "x^2 + y^2 + z^2 = 3", "x y = z^3 + 1"] {
        let solution = read::<Surface>(text).solve(None, &budget()).unwrap();
        solution.section.inspect(round_trip);
        json_round_trip(&solution.parametrization);
        // The text does not say whether the map of a quadric surface has a centre.
        let written = solution.parametrization.to_string();
        assert_eq!(read::<Outcome<Parametrization<Integer>>>(&written).to_string(), written);
    }
}

/// Each text is the one that its value is written as.
fn spelled<T>(texts: &[&str])
where
    T: Display + FromStr<Err = Error> + Serialize + DeserializeOwned + ToLatex + PartialEq + Debug,
{
    for text in texts {
        assert_eq!(read::<T>(text).to_string(), *text);
        round_trip(&read::<T>(text));
    }
}

#[test]
fn spellings() {
    spelled::<Space>(&["(x, y) over Q", "(x1 : x2 : x10) over Q(a)", "(x : ) over Q"]);
    spelled::<Conic<Integer>>(&[
        "x^2 + y^2 - 1 = 0",
        "x^2 - 2 = 0 in (x, y) over Q",
        "t^2 - s = 0 in (t, s) over Q",
    ]);
    spelled::<Conic<Poly>>(&[
        "x^2 - t*y^2 = 0 in (x : y : z) over Q(t)",
        "x^2 - a*y = 0 in (x, y) over Q(a)",
    ]);
    spelled::<Quadric<Integer>>(&["x^2 + y^2 - z^2 = 0", "x^2 + y^2 - z^2 = 0 in (x, y, z) over Q"]);
    spelled::<ConicOverQuadraticField>(&["x^2 + y^2 + (sqrt(-7) + 1)*z^2 = 0 over Q(sqrt(-7))"]);
    spelled::<Surd<Poly>>(&["(1 + (t + 1)*sqrt(t^2 + 1))/t"]);
    spelled::<Factored<Integer>>(&["-1 * 2^3 * 5", "1", "7"]);
    spelled::<Factored<Poly>>(&["1/2 * t^2 * (t^2 + 1)", "(t + 1)^3"]);
    spelled::<Torsion>(&["trivial: [infinity]", "Z/2: [infinity, (0, 0)]"]);
    spelled::<MultiPoly<Integer>>(&["x^2 - z", "x1*x4", "0"]);
    spelled::<MultiPoly<Poly>>(&["((t + 1)*x + y)/2"]);
    spelled::<Formula>(&["(s^2 - t)/(2*s)"]);
    assert_eq!(read::<Formula>("1/x + 1/y - 1/(x y)"), read("(x + y - 1)/(x y)"));
    spelled::<Place>(&["real", "2"]);
    spelled::<HomogeneousSpace>(&["[1, -5, -5]: open"]);
    spelled::<Method>(&["auto", "macleod8"]);
    spelled::<Model>(&["minimal", "split"]);
    spelled::<Problem>(&[
        "congruent 6",
        "congruent 23 at 120 degrees",
        "concordant 14 -42",
        "progression 2 3 5",
    ]);
    spelled::<Problem>(&["reciprocals 11", "altitude 5"]);
    spelled::<Outcome<Point<Poly>>>(&[
        "solved: (t, 1)",
        "none: no real point",
        "none: no point in the completion at t^2 + 2",
        "none: no point in the completion at t = infinity",
        "none: no 7-adic point on the fibre t = -1/2",
        "none: every zero has a coordinate that is 0",
        "none: the elliptic curve has rank 0, and no torsion point gives a solution",
        "unknown: time limit reached while factoring 91",
    ]);
}

#[test]
fn outcomes_are_snapshots() {
    let conic: Conic<Poly> = read("x^2 + y^2 = t^2 + 1");
    insta::assert_snapshot!(conic.solve(&budget()), @"solved: (t, 1)");
    insta::assert_snapshot!(read::<Conic<Integer>>("x^2 + y^2 = -1").solve(&budget()), @"none: no real point");
    insta::assert_snapshot!(Problem::Congruent(6.into(), Angle::Right).solve(&budget()).unwrap(), @"solved: [3, 4, 5]");
    let group =
        read::<EllipticCurve<Integer>>("[-25, 0]").points(&PointSearch::default(), &budget()).unwrap();
    insta::assert_snapshot!(group, @r"
    rank: 1
    torsion: Z/2 x Z/2: [infinity, (0, 0), (5, 0), (-5, 0)]
    generators: [(-4, 6)]
    heights: [1.899482173]
    regulator: 1.899482173
    saturated: at every prime: the basis is proved
    ");
    let torsion =
        json!({"structure": [2, 2], "points": [["0", "1", "0"], ["0", "0"], ["5", "0"], ["-5", "0"]]});
    for (key, value) in [
        ("rank", json!({"lower": 1, "upper": 1})),
        ("torsion", torsion),
        ("generators", json!([["-4", "6"]])),
        ("heights", json!(["1.899482172532"])),
    ] {
        assert_eq!(json!(group)[key], value);
    }
    insta::assert_snapshot!(read::<QuadraticForm<Integer>>("xy + z^2").split(&budget()).unwrap(), @r"
    planes: [[[0, 1, 0], [1, 0, 0]]]
    rest: [[0, 0, 1]]
    radical: []
    end: none: no real point
    ");
}

#[test]
fn latex() {
    let circle: Conic<Integer> = read("x_1^2 + x_2^2 = 1");
    assert_eq!(circle.to_latex(), "x_{1}^{2} + x_{2}^{2} - 1 = 0");
    assert_eq!(
        read::<Parametrization<Integer>>("x = s\ny = 1/s\ns = x").to_latex(),
        r"\begin{aligned} x & = s \\ y & = \frac{1}{s} \\ s & = x \end{aligned}"
    );
    assert_eq!(
        read::<QuadraticForm<Poly>>("xy + t y^2").to_latex(),
        r"\begin{pmatrix} 0 & \frac{1}{2} \\ \frac{1}{2} & t \end{pmatrix}"
    );
    assert_eq!(
        read::<Obstruction>("no point in the completion at t^2 + 2").to_latex(),
        r"\text{no point in the completion at $t^{2} + 2$}"
    );
    assert_eq!(
        read::<Space>("(x : y) over Q(t)").to_latex(),
        r"\left(x : y\right)\text{ over }\mathbb{Q}(t)"
    );
    assert_eq!(Kodaira::IStar(12).to_latex(), r"\mathrm{I}_{12}^{*}");
    assert_eq!(vec![read::<Surd<Integer>>("sqrt(3)/2")].to_latex(), r"\left[\frac{\sqrt{3}}{2}\right]");
}

fn refusal<T: FromStr<Err = Error> + Debug>(text: &str) -> String {
    text.parse::<T>().unwrap_err().to_string()
}

fn stored_refusal<T: DeserializeOwned + Debug>(stored: serde_json::Value) -> String {
    serde_json::from_value::<T>(stored).unwrap_err().to_string()
}

#[test]
fn what_is_no_such_value_is_refused() {
    let circle = read::<Conic<Integer>>("x^2 + y^2 = 1").parametrize(&read("(1, 0)")).unwrap();
    let cubic: GenusOneCurve<Integer> = read("x^3 + y^3 = 1729");
    let map = cubic.to_weierstrass(&read("(9, 10)"), Model::Minimal, &budget()).unwrap();
    let with = |mut stored: serde_json::Value, key: &str, value| {
        stored[key] = value;
        stored
    };
    for (message, cause) in [
        (refusal::<MultiPoly<Integer>>("x/2"), "not a polynomial"),
        (refusal::<MultiPoly<Poly>>("x + x2"), "not one of the variables"),
        (serde_json::to_string(&Formula::variable("ab")).unwrap_err().to_string(), "one letter"),
        (refusal::<Place>("91"), "not a place"),
        (refusal::<Obstruction>("no point in the completion at t^2 - 1"), "not a place"),
        (refusal::<Factored<Integer>>("2 * 9"), "power of a prime"),
        (refusal::<Factored<Integer>>("3 * 2"), "smallest first"),
        (refusal::<Torsion>("Z/11: [infinity]"), "Mazur"),
        (refusal::<Torsion>("Z/2: [infinity]"), "each point"),
        (refusal::<Reduction>("II at 5, conductor exponent 3, Tamagawa number 1"), "does not suit"),
        (refusal::<ModelChange<Integer>>("[0, 1, 2, 3]"), "u is not 0"),
        (refusal::<Surd<Integer>>("1/sqrt(2)"), "expected (a + b"),
        (refusal::<Surd<Integer>>("sqrt(2) + sqrt(3)"), "'sqrt'"),
        (refusal::<Space>("(x, x) over Q"), "different names"),
        (refusal::<Conic<Integer>>("x^2 = y in (x, y) over Q(t)"), "another field"),
        (refusal::<Conic<Integer>>("x^2 = y in (x : y : z) over Q"), "homogeneous"),
        (refusal::<Parametrization<Integer>>("x = s^481\ny = s^962\ns = x^545"), "does not undo"),
        (refusal::<Parametrization<Integer>>(""), "a formula for each"),
        (refusal::<WeierstrassMap<Integer>>(&map.to_string()), "{:#}"),
        (refusal::<WeierstrassMap<Integer>>("x^3 + y^3 = 2 @ (1, 1) -> [1, 0]"), "Jacobian"),
        (stored_refusal::<Fraction<Integer>>(json!("1/0")), "division by zero"),
        (stored_refusal::<Fraction<Integer>>(json!(0.5)), "expected a string"),
        (stored_refusal::<EllipticCurve<Integer>>(json!(["0", "0"])), "singular"),
        (stored_refusal::<QuadraticForm<Integer>>(json!([["1", "2"], ["3", "4"]])), "symmetric"),
        (
            stored_refusal::<Point<Integer>>(json!({"coordinates": ["0", "0"], "projective": true})),
            "all zero",
        ),
        (stored_refusal::<Obstruction>(json!({"place": "4"})), "not a place"),
        (
            stored_refusal::<Parametrization<Integer>>(with(json!(circle), "inverse", json!(["y"]))),
            "does not undo",
        ),
        (
            stored_refusal::<Parametrization<Integer>>(with(json!(circle), "centre", json!(["0", "1"]))),
            "centre",
        ),
        (
            stored_refusal::<WeierstrassMap<Integer>>(with(json!(map), "point", json!(["1", "12"]))),
            "formulas",
        ),
    ] {
        assert!(message.contains(cause), "{cause}: {message}");
    }
}
