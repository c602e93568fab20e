//! Maps with several symbolic coefficients, and the values at which they hold.

use std::time::Duration;

use conica::answer::{Format, Status, Text, symbolic};
use conica::{
    Budget, EllipticCurve, Formula, GenusOneCurve, Integer, Limit, Model, Ring, Standing, SymbolicCurve,
    recheck,
};
use itertools::Itertools;
use serde_json::{Value, json};

use crate::common::{budget, conica, read, record};

/// Each with its parameters, and what must not vanish.
const CONICS: [[&str; 3]; 9] = [
    ["a x^2 + b y^2 = a + b @ (1, 1)", "a,b", "a + b, a, b"],
    ["a x^2 + b y^2 = (a + b) z^2 @ (1 : 1 : 1)", "a,b", "a + b, a, b"],
    ["y = a x^2 + b x + c @ (0, c)", "a,b,c", "a"],
    ["x^2/a^2 + y^2/b^2 = 1 @ (a, 0)", "a,b", "a, b"],
    ["x^2 + y^2 = p^2 + q^2 @ (p, q)", "p,q", "p^2 + q^2"],
    ["a x^2 + b x y + c y^2 = x @ (0, 0)", "a,b,c", "c"],
    ["a/x + b/y = 1 @ (0, 0)", "a,b", "a, b, x, y"],
    ["s(x^2 + y^2) = s/t^2 @ (0, 1/t)", "s,t", "s, t"],
    ["(x - a y)(x + b y) = 1 @ (a : 1 : 0)", "a,b", "a + b"],
];
const CURVES: [[&str; 3]; 7] = [
    ["a x^3 + b y^3 = a + b @ (1, 1)", "a,b", "a + b, a, b"],
    ["y^2 = a x^4 + b x^2 + e^2 @ (0, e)", "a,b,e", "a, e, 4*a*e^2 - b^2"],
    ["y^2 = x(x - 1)(x - a)(x - b) @ (0, 0)", "a,b", "a - b, a - 1, a, b - 1, b"],
    ["x^2 + m y^2 = z^2; x^2 + n y^2 = w^2 @ (1 : 1 : 0 : 1)", "m,n", "m - n, m, n"],
    ["y^2 = x^3 + A x + B @ (0 : 1 : 0)", "A,B", "4*A^3 + 27*B^2"],
    ["a(x + 1/x) = b(y + 1/y) @ (0, 0)", "a,b", "a + b, a - b, a, b, x, y"],
    ["x^3 + y^3 + X = Y x y @ (1 : -1 : 0)", "X,Y", "X, Y^3 - 27*X"],
];

fn text<'a>(problem: &'a str, parameters: &str) -> Text<'a> {
    Text::from(problem).with_parameters(parameters.split(',')).unwrap()
}

fn substituted(f: &Formula, names: &[impl AsRef<str>], values: &[Formula]) -> Option<Formula> {
    f.compose(&names.iter().map(AsRef::as_ref).zip(values).collect_vec())
}

fn all_substituted(formulas: &[Formula], names: &[impl AsRef<str>], values: &[Formula]) -> Vec<Formula> {
    formulas.iter().map(|f| substituted(f, names, values).expect("no denominator vanishes")).collect()
}

/// The values from −2 to 2 at which none of the polynomials vanishes.
fn admitted(names: &[&str], nonzero: &[Formula]) -> Vec<Vec<Formula>> {
    let all = names.iter().map(|_| (-2..=2).map(Formula::from)).multi_cartesian_product();
    let kept =
        all.filter(|values| !all_substituted(nonzero, names, values).iter().any(Ring::is_zero)).collect_vec();
    assert!(!kept.is_empty());
    kept
}

/// Left minus right of each equation.
fn equations(problem: &str) -> Vec<Formula> {
    let sides = |equation: &str| equation.split('=').map(read::<Formula>).reduce(|a, b| a - b).unwrap();
    problem.split('@').next().unwrap().split(';').map(sides).collect()
}

#[test]
fn a_parametrization_holds_at_all_values_that_its_conditions_admit() {
    for [problem, parameters, expected] in CONICS {
        let answer = symbolic::ask_conic_text(text(problem, parameters), &budget());
        assert_eq!(answer.recheck(&budget()).unwrap().standing(), Standing::Verified, "{answer}");
        let (chart, names) = (answer.into_findings().unwrap(), parameters.split(',').collect_vec());
        assert_eq!(chart.nonzero().iter().join(", "), expected, "{problem}");
        let variables = &["x", "y", "z"][..chart.point().len()];
        for values in admitted(&names, &chart.nonzero()) {
            let [equation, point, map, inverse] =
                [equations(problem), chart.point(), chart.formulas(), chart.inverse_formulas()]
                    .map(|formulas| all_substituted(&formulas, &names, &values));
            for solution in [&point, &map] {
                assert!(
                    all_substituted(&equation, variables, solution)[0].is_zero(),
                    "{problem} at {values:?}"
                );
            }
            let ratio = |parts: Vec<Formula>| parts.into_iter().reduce(|u, v| u / v).unwrap();
            let parameters = chart.parameters().iter().map(|name| Formula::variable(name)).collect();
            assert_eq!(ratio(all_substituted(&inverse, variables, &map)), ratio(parameters));
        }
    }
}

#[test]
fn a_weierstrass_map_holds_at_all_values_that_its_conditions_admit() {
    for [problem, parameters, expected] in CURVES {
        let answer = symbolic::ask_weierstrass_text(
            text(problem, parameters),
            &symbolic::Options::default(),
            &budget(),
        );
        assert_eq!(answer.recheck(&budget()).unwrap().standing(), Standing::Verified, "{answer}");
        let (map, names) = (answer.into_findings().unwrap().map, parameters.split(',').collect_vec());
        assert_eq!(map.nonzero().iter().join(", "), expected, "{problem}");
        for values in admitted(&names, &map.nonzero()).into_iter().step_by(3) {
            let [equations, model, _, _] =
                [equations(problem), map.curve().into(), map.formulas(), map.inverse_formulas()]
                    .map(|formulas| all_substituted(&formulas, &names, &values));
            let curve: GenusOneCurve<Integer> = read(&equations.iter().map(Formula::numerator).join("; "));
            let model: EllipticCurve<Integer> = read(&format!("[{}]", model.iter().join(", ")));
            assert!(
                model.isomorphism(&curve.jacobian(&budget()).unwrap(), &budget()).unwrap().is_some(),
                "{problem}"
            );
        }
    }
}

#[test]
fn the_general_quartic_has_the_classical_invariants() {
    let equation = read::<Formula>("y^2 - (a x^4 + b x^3 + c x^2 + d x + e^2)");
    let curve =
        SymbolicCurve::new(&[equation], &["x", "y"], &[Formula::zero(), Formula::variable("e")]).unwrap();
    let map = curve.to_weierstrass(Model::Short, &budget()).unwrap();
    let [.., a4, a6] = map.curve();
    assert_eq!(a4, read("-27(12a e^2 - 3b d + c^2)"));
    assert_eq!(a6, read("-27(72a c e^2 + 9b c d - 27a d^2 - 27b^2 e^2 - 2c^3)"));
    assert_eq!(map.nonzero().len(), 2);
    assert_eq!(map.nonzero()[0], Formula::variable("e"));
}

#[test]
fn a_curve_of_formulas_is_asked_and_rechecked_with_its_denominators() {
    let curve =
        SymbolicCurve::new(&[read("a/x + y/b - 1")], &["x", "y"], &[read("2a"), read("b/2")]).unwrap();
    assert_eq!((curve.variables().join(" "), curve.parameters()), ("x y".into(), vec!["a", "b"]));
    let answer = symbolic::ask_conic(&curve, &budget());
    assert_eq!(answer.recheck(&budget()).unwrap().standing(), Standing::Verified, "{answer}");
    assert_eq!(answer.findings().unwrap().nonzero().iter().join(", "), "a, b, b*x");
    assert!(SymbolicCurve::new(&[read("x y - a")], &["x", "y"], &[read("y"), read("a")]).is_err());
}

/// The places of the exact values in a record.
fn pointers(value: &Value, path: String) -> Vec<String> {
    match value {
        Value::String(_) => vec![path],
        Value::Array(items) => {
            items.iter().enumerate().flat_map(|(i, item)| pointers(item, format!("{path}/{i}"))).collect()
        }
        Value::Object(fields) => {
            fields.iter().flat_map(|(key, item)| pointers(item, format!("{path}/{key}"))).collect()
        }
        _ => Vec::new(),
    }
}

#[test]
fn an_altered_value_or_a_missing_condition_is_not_verified() {
    let runs = [
        vec!["conic", CONICS[0][0], "--param", "a,b"],
        vec!["conic", CONICS[1][0], "--param", "a,b"],
        vec!["weierstrass", CURVES[1][0], "--param", "a,b,e", "--invariants", "--model", "nagell"],
    ];
    let standing = |record: &Value| recheck(&record.to_string(), &budget()).map(|verdict| verdict.standing());
    for stored in runs.map(|arguments| record(&arguments)) {
        assert_eq!(standing(&stored), Ok(Standing::Verified));
        for pointer in pointers(&stored, String::new()).iter().filter(|pointer| *pointer != "/input") {
            let mut altered = stored.clone();
            let value = altered.pointer_mut(pointer).unwrap();
            *value = format!("{} + 1", value.as_str().unwrap()).into();
            assert_ne!(standing(&altered), Ok(Standing::Verified), "{altered}");
        }
        for i in 0..stored["nonzero"].as_array().unwrap().len() {
            let mut altered = stored.clone();
            altered["nonzero"].as_array_mut().unwrap().remove(i);
            assert_ne!(standing(&altered), Ok(Standing::Verified), "{altered}");
        }
    }
    // The same formulas from the opposite point are an isomorphism too, but not the one that was asked for.
    let mut other = record(&["weierstrass", &CURVES[1][0].replace("(0, e)", "(0, -e)"), "--param", "a,b,e"]);
    (other["input"], other["point"]) = (CURVES[1][0].into(), json!(["0", "e"]));
    assert_eq!(standing(&other), Ok(Standing::Rejected));
}

#[test]
fn what_cannot_be_done_with_several_parameters_is_refused() {
    for (arguments, cause) in [
        (&["conic", "a x^2 + b y^2 = 1"][..], "give one after the equation"),
        (&["conic", "a x^2 + b y^2 = 1 @ (1, 1)"], "not on the conic"),
        (&["conic", "a x^2 + b y^2 = 1 @ (1, 1, 1, 1)"], "one coordinate for each"),
        (&["conic", "a^2 x^2 = b^2 y^2 @ (b, a)"], "pair of lines"),
        (&["conic", "a x^2 + b y^2 = a @ (x, 0)"], "a variable cannot"),
        (&["weierstrass", "y^2 = x^2(a x + b) @ (0 : 1 : 0)"], "singular"),
        (&["weierstrass", "x^4 + a y^4 = b x @ (0, 0)"], "must be a plane cubic"),
        (&["weierstrass", CURVES[0][0], "--model", "split"], "split model"),
        (&["weierstrass", CURVES[0][0], "--map", "(1, 1)"], "several parameters"),
        (&["quadric", CONICS[0][0]], "several parameters"),
    ] {
        let run = conica(&[arguments, &["--param", "a,b"]].concat(), "");
        assert!(run.code == 2 && (run.stdout + &run.stderr).contains(cause), "{arguments:?}");
    }
}

#[test]
fn the_budget_ends_the_work() {
    let spent = Budget::new(Duration::ZERO);
    let curve =
        SymbolicCurve::new(&equations(CURVES[0][0]), &["x", "y"], &[Formula::one(), Formula::one()]).unwrap();
    let answer = symbolic::ask_weierstrass(&curve, &symbolic::Options::default(), &spent);
    assert_eq!((answer.status(), answer.limit()), (Status::Unknown, Some(&Limit::Time)));
    assert!(recheck(&answer.render(Format::Json), &budget()).is_ok());
}
