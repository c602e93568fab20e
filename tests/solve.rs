//! `solve`: planted solutions are found, complete lists agree with brute force, and "none" is never false.

use conica::answer::{Status, Text, solve};
use conica::{
    Fraction, Integer, MultiPoly, Obstruction, Place, Point, Poly, Ring, Solutions, SolveOptions, Standing,
    System, Variety, recheck,
};
use itertools::{Itertools, iproduct};
use proptest::prelude::*;
use serde_json::json;

use crate::common::{budget, check, read};

fn options(count: Option<usize>, positive: bool) -> SolveOptions {
    let mut options = SolveOptions::default();
    (options.count, options.positive) = (count, positive);
    options
}

/// The answer, whose record must pass the recheck.
fn solved(text: &str, count: Option<usize>, positive: bool) -> Solutions<Integer> {
    let system: System<Integer> = read(text);
    let answer = solve::ask(&system, None, &options(count, positive), &budget());
    let verdict = answer.recheck(&budget()).unwrap();
    assert!(matches!(verdict.standing(), Standing::Verified | Standing::Partial), "{text}: {verdict}");
    let solutions = answer.findings().unwrap().solutions.clone();
    assert!(
        solutions.points.iter().all(|point| system.contains(point)) && solutions.points.iter().all_unique()
    );
    solutions
}

fn complete_list(text: &str) -> String {
    let solutions = solved(text, None, false);
    assert!(solutions.is_complete, "{text}: {solutions:?}");
    solutions.points.iter().map(ToString::to_string).sorted().join(" ")
}

#[test]
fn finitely_many_solutions_are_all_listed() {
    for (text, all) in [
        ("x^3 - 7x + 6 = 0", "(-3) (1) (2)"),
        ("x^2 + y^2 = 25, xy = 12", "(-3, -4) (-4, -3) (3, 4) (4, 3)"),
        ("x^2 + y^2 = 25; x^2 + 2y^2 = 34", "(-4, -3) (-4, 3) (4, -3) (4, 3)"),
        // Too high a degree to be factored.
        ("x^122 = 1, y^121 = x", "(-1, -1) (1, 1)"),
        ("x^121 = 2", ""),
        ("x^3 + y^3 = 1", "(0, 1) (1, 0)"),
        ("x^3 + y^3 = z^3", "(-1 : 1 : 0) (0 : 1 : 1) (1 : 0 : 1)"),
        ("y^2 = x^3 + 1", "(-1, 0) (0, -1) (0, 1) (2, -3) (2, 3)"),
        // Conjugate lines, and a curve of genus 0 whose only rational point is its node.
        ("(x - 1)^2 = 2(y - 3)^2", "(1, 3)"),
        ("(x^2 + y^2)^2 + 3(x^2 + y^2)x = -3x^2 - 2y^2", "(0, 0)"),
        ("x^4 + y^4 + z^4 + x^2 = 0", "(0, 0, 0)"),
        ("(x^2 - 1)/(x - 1) = 2", ""),
        // Fermat: four squares in arithmetic progression are equal.
        (
            "a^2 + 1 = 2b^2, b^2 + c^2 = 2",
            "(-1, -1, -1) (-1, -1, 1) (-1, 1, -1) (-1, 1, 1) (1, -1, -1) (1, -1, 1) (1, 1, -1) (1, 1, 1)",
        ),
    ] {
        assert_eq!(complete_list(text), all, "{text}");
    }
}

#[test]
fn none_comes_with_its_reason() {
    let at = |p: i64| Obstruction::Local(Place::Prime(p.into()));
    for (text, obstruction) in [
        ("x^2 = 2", Obstruction::Elimination),
        ("x + y = 1, x + y = 2", Obstruction::Elimination),
        // The denominator vanishes on the whole curve, whose rank is 1.
        ("x^2 + 5 = y^2, (x^2 - 5 - z^2)/(y^2 - z^2 - 10) = 0", Obstruction::Elimination),
        ("6 = x^2/(y^2 + 1)", at(3)),
        ("x^4 + y^4 + 1 = 0", Obstruction::Local(Place::Real)),
        ("x^4 + y^4 = 3", at(2)),
        ("y^2 = 3x^6 + 3", at(2)),
        ("x - 1/x + y - 1/y = 4", Obstruction::RankZero),
        ("x^2 + 1 = y^2, x^2 - 1 = z^2", Obstruction::RankZero),
    ] {
        assert_eq!(solved(text, None, false).obstruction, Some(obstruction), "{text}");
    }
    // Lind and Reichardt's curve, and Selmer's, have points at every place.
    for text in ["2y^2 = x^4 - 17", "3x^3 + 4y^3 + 5z^3 = 0"] {
        let obstruction = solved(text, None, false).obstruction;
        assert!(
            obstruction.as_ref().is_some_and(|found| !matches!(found, Obstruction::Local(_))),
            "{obstruction:?}"
        );
    }
}

#[test]
fn each_kind_is_recognised_and_has_its_solutions() {
    let curve = |degree, genus| Variety::PlaneCurve { degree, genus: Some(genus) };
    for (text, variety, is_described) in [
        ("a/(b + c) + b/(a + c) + c/(a + b) = 4", curve(3, 1), true),
        ("xyz = 13; x + y + z = 13", curve(3, 1), true),
        ("x^3 + y^3 = 3xy", curve(3, 0), true),
        ("x^2 + 5 = y^2, x^2 - 5 = z^2", Variety::TwoQuadrics, true),
        ("x^2 + y^2 + z^2 + t^2 = 7", Variety::Hypersurface { degree: 2, dimension: 3 }, true),
        ("x^2 + y^2 = z^4 + 1", Variety::Hypersurface { degree: 4, dimension: 2 }, true),
        ("1/x + 1/y + 1/z = 1", Variety::Rational { dimension: 2 }, true),
        ("y^2 = x^6 + x^2 + 1", curve(6, 2), false),
        ("x^3 + y^3 + z^3 = w^3", Variety::Hypersurface { degree: 3, dimension: 2 }, false),
    ] {
        let Solutions { points, cases, is_complete, limit, .. } = solved(text, Some(5), false);
        assert_eq!((points.len(), is_complete, limit, cases[0].variety), (5, false, None, variety), "{text}");
        assert_eq!(cases[0].parametrization.is_some() || cases[0].elliptic.is_some(), is_described, "{text}");
    }
}

#[test]
fn solutions_and_cases_are_written_in_the_names_of_the_system() {
    let solutions = solved("a^3 + b^3 = 6", Some(1), false);
    let text = solutions.to_string();
    assert!(
        text.starts_with("solutions: [(17/21, 37/21)]\ncomplete: no\ncase:\n  recognised: a plane"),
        "{text}"
    );
    assert!(text.contains("reduced: a^3 + b^3 - 6 = 0") && text.contains("a = (Y + 27)/(3*X)"), "{text}");
    assert!(conica::ToLatex::to_latex(&solutions).contains(r"\frac{Y + 27}{3 X}"));
    let stored = serde_json::to_value(&solutions).unwrap();
    assert_eq!(stored["solutions"][0]["coordinates"][0], "17/21");
    assert_eq!(stored["cases"][0]["from_curve"][0], "(Y + 27)/(3*X)");
    assert_eq!(stored["cases"][0]["group"]["rank"]["lower"], 1);
}

/// The weights 1, 1, 2 leave an elliptic curve of rank 0, so the solutions fill the lines x = 0 and y = 0.
#[test]
fn a_weighted_equation_is_scaled() {
    let solutions = solved("x^4 + y^4 = z^2", Some(40), false);
    assert!(solutions.cases.iter().all(|case| case.is_exhausted || case.parametrization.is_some()));
    assert!(solutions.points.iter().all(|point| point.coordinates()[..2].contains(&Fraction::zero())));
}

#[test]
fn too_few_solutions_outside_the_methods_are_unknown() {
    let answer = solve::ask_text("y^2 = x^5 + 1", &options(Some(4), false), &budget());
    let solutions = &answer.findings().unwrap().q().unwrap().solutions;
    assert_eq!((answer.status(), solutions.points.len(), solutions.is_complete), (Status::Unknown, 3, false));
}

/// Bremner and MacLeod, *An unusual cubic representation problem*.
#[test]
fn the_first_positive_solution_is_found_or_ruled_out() {
    let sum = |n: u32| solved(&format!("a/(b + c) + b/(a + c) + c/(a + b) = {n}"), None, true);
    let digits = |n| sum(n).points[0].coordinates().iter().map(|x| x.to_string().len()).max();
    assert_eq!([4, 6, 10].map(digits), [Some(81), Some(134), Some(190)]);
    // For 19 the rank is 1, but the positive arcs are on the egg and no rational point is.
    assert_eq!(sum(19).obstruction, Some(Obstruction::NotPositive));
    assert_eq!(sum(5).obstruction, Some(Obstruction::RankZero));
    for text in ["(x + 5)^2 + y^2 = 1", "x + y = -1", "y^2 = -x^3 - 2x + xy - 1"] {
        assert_eq!(solved(text, None, true).obstruction, Some(Obstruction::NotPositive), "{text}");
    }
    for text in ["(x + 1000)^2 + (y + 1000)^2 = 1414^2 + 1000^2", "x + y + z = 1/1000", "x^2 + y^2 = z^2"] {
        assert_eq!(solved(text, Some(3), true).points.len(), 3, "{text}");
    }
}

#[test]
fn a_parameter_makes_it_a_problem_over_function_fields() {
    let ask = |text| {
        solve::ask_text(Text::from(text).with_parameter("a").unwrap(), &SolveOptions::default(), &budget())
    };
    for (text, status) in [
        ("x^2 + y^2 = a^2 + 1", Status::Solved),
        ("x + y = 2a, xy = a^2 - 1", Status::Solved),
        ("x^2 = a", Status::None),
        ("x^2 + y^2 = a", Status::None),
    ] {
        let answer = ask(text);
        assert_eq!(
            (answer.status(), answer.recheck(&budget()).unwrap().standing()),
            (status, Standing::Verified),
            "{text}"
        );
    }
    let system: System<Poly> = read("x/y + y = t");
    assert_eq!(read::<System<Poly>>(&system.to_string()), system);
}

#[test]
fn the_reason_of_a_part_is_not_given_for_the_whole() {
    // Both have real solutions.
    for text in ["(x^2 + 1)(x^2 - 2) = 0", "x^2 = 2y^2, z^2 + 1 = x^2"] {
        assert_eq!(solved(text, None, false).obstruction, Some(Obstruction::Elimination), "{text}");
    }
    // The point (2, -1) is a solution.
    assert_eq!(solved("x + y = 1, 2x + y = 3", None, true).obstruction, Some(Obstruction::NotPositive));
    // The second factor has 3-adic zeros, so people must see which equation has none.
    let answer = solve::ask_text("(x^2 + y^2 - 3)(x^2 - 7) = 0", &options(None, false), &budget());
    assert!(answer.to_string().contains("x^2 + y^2 - 3 = 0"), "{answer}");
}

#[test]
fn a_case_with_solutions_comes_before_an_empty_one() {
    for (text, positive) in
        [("(x^2 + y^2 - 3)(x - y) = 0", false), ("((x + 5)^2 + (y - 1)^2 - 1)(x - y) = 0", true)]
    {
        let cases = solved(text, None, positive).cases;
        let found = cases.iter().map(|case| case.obstruction.is_some()).collect_vec();
        assert!(found == [false, true] && cases[0].parametrization.is_some(), "{text}: {cases:?}");
    }
}

#[test]
fn a_curve_without_solutions_is_not_called_finite() {
    for (text, positive) in
        [("x + y = -1", true), ("x^2 + y^2 = -1", false), ("(x^2 - 2)(y^2 - 3) = 0", false)]
    {
        let record =
            serde_json::to_value(solve::ask_text(text, &options(None, positive), &budget())).unwrap();
        assert!(!record["recognised"].as_str().unwrap().contains("finitely"), "{record}");
    }
}

#[test]
fn a_chain_of_powers_stays_small() {
    // Its parametrization would have degree 1600, which no record can hold.
    assert_eq!(solved("a = b^40 + 1, b = c^40 + 1", Some(2), false).points.len(), 2);
    // Above a = 2 the last value has 10^10 bits.
    let solutions = solved("b = a^100, c = b^100, d = c^100, f = d^100, g = f^100", Some(4), false);
    assert!(
        solutions.points.len() == 3 && solutions.limit.is_some_and(|limit| limit.to_string().contains("MB"))
    );
}

#[test]
fn positive_solutions_are_found_in_many_parameters() {
    let sum = (1..=9).map(|i| format!("x{i}")).join(" + ");
    assert_eq!(solved(&format!("{sum} = 1"), None, true).points.len(), 1);
}

#[test]
fn forged_records_are_rejected() {
    let record = |text: &str, count| {
        serde_json::to_value(solve::ask_text(text, &options(count, false), &budget())).unwrap()
    };
    let (finite, infinite, conic) =
        (record("x^3 + y^3 = 1", None), record("x^3 + y^3 = 9", Some(2)), record("1/x + y = 1", Some(2)));
    for (stored, pointer, value, cause) in [
        (&finite, "/solutions", json!([["0", "1"]]), "complete"),
        (&finite, "/solutions/1", json!(["1", "1"]), "solutions"),
        (&finite, "/solutions", json!([["0", "1"], ["0", "1"]]), "twice"),
        (&finite, "/positive", json!(true), "positive"),
        (&finite, "/status", json!("none"), "status"),
        (&infinite, "/complete", json!(true), "complete"),
        (&infinite, "/from_curve/0", json!("X"), "from_curve"),
        (&infinite, "/generators/0", json!(["5", "7"]), "generators"),
        (&conic, "/input", json!("(xy + 1 - x)/(x - 1)/(x + 1) = 0"), "nonzero"),
        (&conic, "/parametrization/map/0", json!("2*s"), "map"),
        (&conic, "/parametrization/inverse/0", json!("2*x"), "inverse"),
    ] {
        let mut forged = stored.clone();
        *forged.pointer_mut(pointer).unwrap() = value;
        let failed = recheck(&forged.to_string(), &budget()).unwrap().failed;
        assert!(
            failed.as_ref().is_some_and(|remark| remark.to_string().contains(cause)),
            "{forged}: {failed:?}"
        );
    }
}

type Polynomial = MultiPoly<Integer>;

/// A polynomial in so many unknowns with a few small terms.
fn sparse(count: usize, degree: usize) -> impl Strategy<Value = Polynomial> {
    let term = (-3..=3, prop::collection::vec(0..=count, degree)).prop_map(move |(c, factors)| {
        let unknowns = factors.into_iter().filter(|&v| v < count).map(Polynomial::variable);
        unknowns.fold(Polynomial::integer(c), |product, x| product * x)
    });
    prop::collection::vec(term, 2..5)
        .prop_map(|terms| terms.into_iter().fold(Polynomial::zero(), |sum, f| sum + f))
}

/// As many equations as unknowns, through a planted point: a list that is called complete has it, and every
/// other small solution.
#[test]
fn a_complete_list_has_every_small_solution() {
    let complete = std::cell::Cell::new(0);
    let systems = (2..=3usize).prop_flat_map(|count| {
        (
            prop::collection::vec(sparse(count, 5 - count), count),
            prop::collection::vec(-2..=2, count),
            sparse(count, 1),
        )
    });
    check(60, systems, |(equations, point, divisor)| {
        let point = point.into_iter().map(Fraction::<Integer>::from).collect_vec();
        let planted = equations.iter().map(|f| f - f.evaluate(&point).unwrap().numerator());
        let all =
            (0..point.len()).fold(Polynomial::integer(7), |sum, v| sum + Polynomial::variable(v).squared());
        let system = System::new(planted, [all, divisor + 5]).unwrap();
        let solutions = system.solve(None, &options(None, false), &budget()).unwrap();
        let values = iproduct!(-4..=4, 1..=2).map(|(a, b)| Fraction::<Integer>::from(a) / b).unique();
        let small =
            std::iter::repeat_n(values, point.len()).multi_cartesian_product().map(|v| Point::affine(&v));
        if solutions.is_complete {
            complete.set(complete.get() + 1);
            assert!(
                small.filter(|point| system.contains(point)).all(|point| solutions.points.contains(&point)),
                "{system}"
            );
        } else {
            assert!(!solutions.points.is_empty() || !system.contains(&Point::affine(&point)), "{system}");
        }
    });
    assert!(complete.get() > 20, "{complete:?}");
}
