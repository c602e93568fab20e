//! Denominators with unknowns, names that other systems reserve, and what an error says to type next.

use std::process::Command;

use conica::{Formula, Standing, recheck};
use itertools::Itertools;
use serde_json::{Value, json};

use crate::common::{budget, conica, installed, record, run};

fn standing(record: &Value) -> Standing {
    recheck(&record.to_string(), &budget()).unwrap().standing()
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}

/// Whether the text of the equation holds, with no division by 0, when the values are written into it.
fn solves(record: &Value, point: &Value) -> bool {
    let (variables, values) = (strings(&record["variables"]), strings(point));
    let value = |c: char| {
        variables.iter().position(|name| *name == c.to_string()).map(|i| format!("({})", values[i]))
    };
    let equation = record["input"].as_str().unwrap().split('@').next().unwrap();
    let text: String = equation.chars().map(|c| value(c).unwrap_or_else(|| c.into())).collect();
    let sides: Result<Vec<Formula>, _> = text.split('=').map(str::parse).collect();
    sides.is_ok_and(|sides| sides[0] == sides[1])
}

#[test]
fn every_divisor_is_named_and_none_stays_in_the_equation() {
    for (equation, nonzero, kind) in [
        ("1/x + 1/y = 1/z", "x, y, z", "smooth conic"),
        ("1/(1/x) = y^2", "x", "parabola"),
        ("x^2 + y^2 + 0/(x - 1) = 1", "x - 1", "ellipse"),
        ("(x^4 + x^2 y^2)/x = x", "x", "ellipse"),
        ("1/(x^2 - 1) = y/(x + 1)", "x + 1, x - 1", "hyperbola"),
        ("(x^2 + y^2)/(2x + 2y)^2 = (x + y)^-2", "x + y", "ellipse"),
        (r"\frac{x}{t y} + \frac{y}{t x + t} = 0", "x + 1, y", "ellipse"),
    ] {
        let found = record(&["conic", equation]);
        assert_eq!(
            (strings(&found["nonzero"]).join(", "), &found["kind"]),
            (nonzero.into(), &json!(kind)),
            "{equation}"
        );
        assert_eq!(standing(&found), Standing::Verified, "{found}");
    }
    assert_eq!(record(&["conic", "x^2/t + y^2/2 = 1"]).get("nonzero"), None);
}

#[test]
fn no_point_that_is_offered_is_a_zero_of_a_denominator() {
    for arguments in [
        &["conic", "1/x + 1/y = 1", "--points", "12"][..],
        &["conic", "x/y + y/x = 1/(x*y) @ (1, 0)", "--points", "12"],
        &["conic", "x/y = y/x", "--points", "12"],
        &["conic", "x/y + t*y/x = 1/(x*y)", "--points", "12"],
        &["quadric", "1/x + 1/y = 1/z"],
        &["quadric", "x/y + y/x + z^2/(x*y) = 1/(x*y)"],
        &["quadric", "(x^2 + y^2 - z^2)/(x*y*(z + 1)) = 0 @ (0, 0, 0)"],
        &["quadric", "((x - y)^2 + (z - w)^2)/(x*w*(x - w)) = 0"],
        &["surface", "(x^2 + y^2 - z^2 - 1)/((x - z)*(y - z)*(x + z)*(y + z)) = 0"],
        &["search", "y^2/x = x^2 - 1 + 1/x", "--bound", "10"],
    ] {
        let found = record(arguments);
        let listed = found["points"].as_array().into_iter().flatten();
        let points = listed.chain(found.get("point")).chain(found.get("section")).collect_vec();
        assert!(!points.is_empty() && points.iter().all(|point| solves(&found, point)), "{found}");
        assert!(!arguments.contains(&"12") || points.len() == 13, "{found}");
        assert_ne!(standing(&found), Standing::Rejected, "{found}");
    }
}

#[test]
fn there_is_none_if_every_point_is_a_zero_of_a_denominator() {
    for [command, equation] in [["conic", "x/y = 2y/x"], ["quadric", "((x - y)^2 + (z - w)^2)/(x - y) = 0"]] {
        let mut found = record(&[command, equation]);
        assert_eq!((&found["status"], standing(&found)), (&json!("none"), Standing::Verified), "{found}");
        // With another denominator some vertex is a solution.
        found["input"] =
            if command == "conic" { "(x^2 - 2y^2)/(x + 1)" } else { "((x - y)^2 + (z - w)^2)/x" }.into();
        found.as_object_mut().unwrap().remove("nonzero");
        assert_eq!(standing(&found), Standing::Rejected, "{found}");
    }
}

#[test]
fn a_zero_of_a_denominator_is_not_a_missed_or_singular_solution() {
    for (command, equation, pointer, left) in [
        ("conic", "x^2 + y^2 = x", "/parametrization/misses", json!(null)),
        ("curve", "x^2 + y^2 = 3x^2 y^2", "/singular_points", json!([])),
    ] {
        let whole = record(&[command, equation]);
        let offered = whole.pointer(pointer).unwrap();
        let x = offered.pointer("/0/0").unwrap_or(&offered[0]).as_str().unwrap();
        let mut found = record(&[command, &format!("0/(x - ({x})) + {equation}")]);
        assert_eq!((found.pointer(pointer), standing(&found)), (Some(&left), Standing::Verified), "{found}");
        *found.pointer_mut(pointer).unwrap() = offered.clone();
        assert_eq!(standing(&found), Standing::Rejected, "{found}");
    }
}

#[test]
fn verify_knows_the_denominators() {
    for (arguments, key, forged) in [
        (&["conic", "1/x + 1/y = 1"][..], "point", json!(["0", "0"])),
        (&["conic", "1/x + 1/y = 1"], "nonzero", json!(["x"])),
        (&["conic", "1/x + 1/y = 1"], "nonzero", json!(["x", "y", "x - 1"])),
        (&["conic", "x/y + y/x = 3/(x y)"], "real_point", json!(["sqrt(3)", "0"])),
        (&["search", "y^2/x = x^2 + 1/x", "--bound", "1"], "points", json!([["0", "1"]])),
        (
            &["surface", "(x^2 + y^2 - z^2)/(x - z) = 1/(x - z)", "--param", "z"],
            "section",
            json!(["z", "1", "z"]),
        ),
        (&["weierstrass", "a/(b + c) + b/(a + c) + c/(a + b) = 4"], "nonzero", json!(["a + b"])),
        (&["curve", "y^2/x^2 = x + 1"], "nonzero", json!(["y"])),
        (&["points", "y^2/x = x^2 - 1"], "nonzero", json!(["y"])),
    ] {
        let mut found = record(arguments);
        assert!(found.get(key).is_some() && standing(&found) != Standing::Rejected, "{found}");
        found[key] = forged;
        assert_eq!(standing(&found), Standing::Rejected, "{found}");
    }
}

#[test]
fn the_library_types_still_refuse_what_they_cannot_hold() {
    assert!("1/x + 1/y = 1".parse::<conica::Conic<conica::Integer>>().is_err());
}

const RESERVED: [&str; 5] = ["conic", "λ^2 + gamma in^2 = 1 + gamma", "--param", "gamma", "--vars=lambda,in"];

#[test]
fn reserved_names_get_an_underscore() {
    let printed = |format| conica(&[&RESERVED[..], &["--format", format]].concat(), "").stdout;
    assert!(printed("sage").contains("gamma, lambda_, in_, s, = ring.gens()"));
    assert!(printed("magma").contains("field<gamma, lambda, in_, s>"));
    assert!(printed("latex").contains(r"\mathbf{Q}(\gamma)") && printed("latex").contains(r"\mathit{in} = "));
    let Some(gp) = installed("GP", "gp") else { return };
    let check =
        "m = mapget(mapget(answer, \"parametrization\"), \"map\"); print(m[1]^2 + gamma_*m[2]^2 - gamma_)\n";
    assert_eq!(run(Command::new(gp).args(["-q", "-f"]), printed("gp") + check).stdout, "1\n");
}

#[test]
fn a_family_leaves_declared_words_whole() {
    let run =
        conica(&["conic", "num^2 + y^2 = n", "--vars", "num,y", "--for", "n=2..3", "--format", "json"], "");
    assert_eq!(run.records().iter().map(|record| &record["status"]).collect_vec(), ["solved", "none"]);
}

#[test]
fn an_error_says_what_to_type_next() {
    for (arguments, advice) in [
        (&["conic", "x^2 + a*y^2 = 1"][..], "add --param a;"),
        (&["conic", "a x^2 + b y^2 = c z^2"], "add --param a,b,c and a point after @"),
        (&["conic", "x^2 + alpha y^2 = t @ (1, 1)"], "add --param t,alpha;"),
        (&["conic", "y^2 = x^3 - 2"], "try `conica solve`, or `conica weierstrass`"),
        (&["conic", "x^2 + y^2 + z^2 = 3"], "`conica quadric`"),
        (&["conic", "x + y = 3, x y = 2"], "`conica solve`"),
        (&["conic", "s^2 + t^2 = 2"], "add --vars s,t"),
        (&["conic", "mu^2 + nu^2 = 2"], r"mu is read as m*u, so write \mu"),
        (&["conic", "width^2 + y^2 = 2"], "list it in --vars"),
        (&["conic", "x^2 + y^2 = 1 @ (a, 0)"], "--param"),
        (&["quadric", "x^3 + y^3 + z^3 = w^3"], "`conica solve`"),
        (&["surface", "x^2 + y^2 = 1"], "`conica conic`"),
        (&["surface", "x^4 + y^4 + z^4 = 1"], "`conica solve`"),
        (&["form", "x^2 + y^2 = 1"], "`conica conic`"),
        (&["form", "1/x + 1/y + 1/z"], "`conica conic`"),
        (&["weierstrass", "x^3 + y^3 + 1 = 3k x y"], "add --param k"),
        (&["weierstrass", "x^2 + y^2 = 1"], "`conica conic`"),
        (&["points", "y^2 = x^3 + n"], "add --for n=1..10"),
        (&["points", "y^2 = x^3 + t"], "`conica weierstrass`"),
        (&["search", "x^3 + y^3 = 9"], "`conica solve`"),
        (&["curve", "x^3 = y^3"], "`conica solve`"),
        (&["integral", "x^2 + y^2 = z^2"], "`conica solve`"),
    ] {
        let found = record(arguments);
        assert!(found["error"].as_str().is_some_and(|error| error.contains(advice)), "{found}");
    }
    assert_eq!(record(&["points", "[0, 0]"])["error"], "the curve is singular");
    assert_eq!(record(&["conic", "x^2 + y^2 = 1 @ (1, 1)"])["error"], "the point is not on the conic");
}
