//! The printed answers to the papers' examples. Review a change with `cargo insta review`.

use crate::common::conica;

fn snapshot(name: &str, arguments: &[&str], problems: &[&str]) {
    let run = conica(arguments, problems.join("\n"));
    insta::with_settings!({ snapshot_path => "../snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, run.stdout);
    });
}

/// From Hillgarter's sections 2.2.1 and B.2.
const THESIS: [&str; 12] = [
    "x^2 + y",
    "y^2 + x + 1",
    "x^2 + 2*x*y + y^2 + x + 2*y - 2",
    "x^2 - 2*x*y + 3*y^2 - 2*x - 5*y + 3",
    "x^2 - 2*x*y + 3*y^2 - 2*x - 5*y + 3/2",
    "x^2 + y^2 + 1",
    "x^2 - 4*x*y - 3*y^2 + 4*x + 8*y - 53/589",
    "52/27*x^2 + 22/47*x*y - 17/39*y^2 - 61/14*x + 41/18*y - 17/13",
    "-t/(1-t)*x^2 + 2*t*x*y - 2*t*y^2 - x + 3*y + 2",
    "x^2 - 2*x*y + 4*t/(1-t)*y - 2",
    "t*x^2 - 2*x*y + (3/t)*y - 2",
    "t/(t^2+3)*x^2 - 2*y + 3",
];

#[test]
fn the_thesis_in_every_format() {
    for format in ["text", "json", "gp", "sage", "magma", "latex"] {
        snapshot(&format!("thesis_{format}"), &["conic", "--format", format], &THESIS);
    }
}

#[test]
fn the_descent_step_by_step() {
    let problems =
        [THESIS[2], THESIS[4], THESIS[6], THESIS[8], "13x^2 + 13y^2 = z^2", "x^2 + y^2 = 3t^2 + 3"];
    snapshot("trace_text", &["conic", "--trace"], &problems);
    snapshot("trace_latex", &["conic", "--trace", "--format", "latex"], &problems[3..]);
}

#[test]
fn the_classical_surfaces() {
    let problems = [
        "x^2 + y^2 + z^2 = 1",
        "x^2 + y^2 - z^2 = 1",
        "x^2 + y^2 - z^2 = -1",
        "xy = z",
        "x^2 + y^2 = z",
        "x^2 + y^2 = z^2",
        "x^2 = y^2 z",
        "z(x^2 + y^2) = 2xy",
        "x^2 + y^2 + z^2 + xyz = 4",
        "x^2 + y^2 = z^4 + 1",
        THESIS[9],
        "x^2 + y^2 + z^2 = 7",
        "x^2 + y^2 = z^3",
        "x^3 + y^3 + z^3 = 1",
        "x^3 + y^3 + z^3 = x^2 + y^2 + z^2",
        "x^2 + y^2 = z^4(6 - z^2)",
        "x^2 + y^2 = 3z^4",
    ];
    snapshot("surfaces", &["surface"], &problems);
    snapshot("surfaces_json", &["surface", "--format", "json", "--param", "z"], &problems[..4]);
}

#[test]
fn obstructions_that_name_no_single_place() {
    let pencils = ["x^2 + 2y^2 - 10z^2 + 2t z w + 7w^2", "xy - z^2 + t(5x^2 - 2y^2 - 2xz - 2w^2)"];
    for format in ["text", "json", "gp", "latex"] {
        snapshot(&format!("pencils_{format}"), &["quadric", "--format", format], &pencils);
        snapshot(&format!("fibres_{format}"), &["surface", "--format", format], &["x^2 + y^2 = z^3 - 2"]);
    }
}

#[test]
fn quadrics_and_forms() {
    let quadrics = [
        "x^2 + y^2 + z^2 = 2027",
        "x1^2 + x2^2 + x3^2 = 7x4^2",
        "xy = zw",
        "x^2 + t y^2 = (t + 1)z^2 + t^3 - 2",
        "x^2 + y^2 + z^2 = t^2 + 2 @ (t, 1, 1)",
        "[1, 0, 0, 0; 0, 1, 0, 0; 0, 0, 1, 0; 0, 0, 0, 0]",
    ];
    snapshot("quadrics", &["quadric"], &quadrics);
    let forms = ["x^2 + xy + 5y^2 - 3z^2", "[[1, t], [t, 1/t]]", "(x + y)^2 - z^2"];
    snapshot("forms", &["form"], &forms);
    snapshot("forms_split", &["form", "--split"], &forms);
    snapshot("forms_represent", &["form", "--represent", "-3/4", "--format", "json"], &forms);
    snapshot(
        "forms_equivalent",
        &["form", "--equivalent", "x^2 + y^2"],
        &["5x^2 + 5y^2", "3x^2 + 3y^2", "x^2"],
    );
}

#[test]
fn weierstrass_forms() {
    let problems = [
        "x0^2 + 2x0x1 + 2x1^2 - 6x1x2 - 2x2x3 + 3x3^2; -2x0^2 + x1^2 + 2x2^2 - x3^2 @ (1:1:1:1)",
        "3x0^2 + x1^2 - x2^2; 2x0^2 + x1^2 - x3^2 @ (0:1:1:1)",
        "y^2 = x^4 + t x + 1",
        "5x0^2 - 2x1^2 - 3x2^2; -5x0^2 + 8x1^2 - 3x3^2 @ (1:1:1:1)",
        "x^3 + y^3 = 1729 @ (9, 10)",
        "y^2 = x^4 - 1 @ (1, 0)",
        "y^2 + y = x^3 - x",
        "(x + y + z)(xy + yz + zx) = t xyz @ (1 : -1 : 0)",
        "x^3 + 2y^3 + 4z^3",
        "3x^3 + 4y^3 + 5z^3",
    ];
    snapshot("weierstrass", &["weierstrass", "--invariants"], &problems);
    snapshot("weierstrass_trace", &["weierstrass", "--trace", "--model", "nagell"], &problems[..3]);
    let carry = ["--map", "(1, 12)", "--map", "(1 : -1 : 0)", "--unmap", "infinity"];
    snapshot(
        "weierstrass_json",
        &[&["weierstrass", "--format", "json"], &carry[..]].concat(),
        &problems[4..5],
    );
}

#[test]
fn plane_curves() {
    let problems = [
        "x^3 + y^3 = 3xy",
        "(x^2 + y^2)^2 = 2(x^2 - y^2)",
        "x^2 y^2 + x^2 + y^2",
        "y^2 z = x^2 (x + t z)",
        "x^5 + y^5 = 1",
        "(x^3 - y^3)(x + 1)^2",
        "x^3 + 2y^3 + 4 = 6xy",
        "x^31 = y",
    ];
    snapshot("curves", &["curve"], &problems);
    for format in ["json", "csv", "gp", "sage", "magma", "latex"] {
        snapshot(&format!("curves_{format}"), &["curve", "--format", format], &problems[1..5]);
    }
    let singular = [
        "x^2 + y^2 = 1 + t x^2y^2",
        "y^2 = (x - 2)^2 (x^3 + 17) @ (2, 0)",
        "x^2 y^2 + x^2 + y^2 + 2",
        problems[1],
    ];
    snapshot("weierstrass_singular", &["weierstrass", "--trace"], &singular);
}

#[test]
fn special_conics_and_errors() {
    let problems = [
        "x^2 + y^2 = z^2",
        "x^2 - y^2",
        "(x - 1)^2 = 2(y - 3)^2",
        "(x + y)^2 = 2",
        "(x + y)^2 = t",
        "(x + 2y - 1)^2",
        "x^2 - 2y^2 = t",
        "x^2 + y^2 = 1 = 2",
        "x^3 + y^2 = 1",
    ];
    snapshot("special_conics", &["conic", "--points", "3"], &problems);
}

#[test]
fn generators_on_the_model_given() {
    let problems = [
        "y^2 = x^3 + 877x",
        "[1, 0, 1, -19, 26]",
        "[0, 0, 0, -25/16, 0]",
        "y^2 + y = x^3 - x",
        "x^2 + 5y^2 = z^2; x^2 - 5y^2 = w^2",
        "y^2 = x^4 + 8x^2 + 1 @ (0, 1)",
        "y^2 = -x^4 - 1",
        "[0, 0]",
    ];
    snapshot("points", &["points", "--bound", "1000"], &problems);
    snapshot("points_json", &["points", "--format", "json", "--coverings"], &["[17, 0]", "[-25, 0]"]);
    snapshot(
        "points_strong",
        &["points", "--method", "strong", "--trace", "--coverings"],
        &["[0, -284, 0, -60492, 0]"],
    );
    snapshot("points_digits", &["points", "--digits", "50"], &["[0, 1, 1, -2, 0]", "x^3 + y^3 = 1729"]);
    snapshot("search", &["search", "--bound", "100"], &["y^2 = x^6 + x^2 + 1", "y^2 = -x^2 - 1"]);
}

#[test]
fn integer_points_in_genus_one() {
    let problems = [
        "[1, 0, 1, -118, 584]",
        "x(x + 1)(2x + 1)/6 = y^2",
        "y^2 = x^3 + 7",
        "y^2 = x^4 + 1",
        "y^2 = 2x^4 - 1",
    ];
    snapshot("integral_genus_one", &["integral"], &problems);
    snapshot("integral_genus_one_json", &["integral", "--format", "json"], &problems[3..]);
}

#[test]
fn integer_points() {
    let problems = [
        "x^2 - 61y^2 = 1",
        "x(x + 1)/2 = y^2",
        "n^2 = 3t + 1",
        "x^2 + xy + y^2 = 7",
        "8x^2 + 3xy - 9y^2 + 5x + 9y + 5",
        "1/x + 1/y = 1/2",
        "(7x + 11y - 1)(13x - 5y) = 0",
        "x^2 - 34y^2 = -1",
        "x^2 - (10^30 + 57)y^2 = 1",
        "x^2 + y^2 + z^2 = 3",
    ];
    snapshot("integral", &["integral"], &problems);
    for format in ["json", "csv", "gp", "sage", "magma", "latex"] {
        snapshot(
            &format!("integral_{format}"),
            &["integral", "--bound", "3", "--format", format],
            &problems[1..4],
        );
    }
}

#[test]
fn several_parameters_in_every_format() {
    let conics =
        ["a x^2 + \\lambda y^2 = a + \\lambda @ (1, 1)", "a/x + λ/y = 1 @ (2a, 2λ)", "a x^2 + λ y^2 = 1"];
    let curves = ["x^2 + m y^2 = z^2, x^2 + n y^2 = w^2 @ (1 : 1 : 0 : 1)", "y^2 = m x^4 + n^2 @ (0, n)"];
    for format in ["text", "json", "csv", "gp", "sage", "magma", "latex"] {
        snapshot(
            &format!("parameters_conic_{format}"),
            &["conic", "--param", "a,lambda", "--format", format],
            &conics,
        );
    }
    snapshot(
        "parameters_weierstrass",
        &["weierstrass", "--param", "m,n", "--invariants", "--trace"],
        &curves,
    );
}

#[test]
fn denominators() {
    snapshot(
        "denominators_conic",
        &["conic", "--points", "3"],
        &["1/x + 1/y = 1/z", "x/y + y/x = 0", "x/y + y/x = 3/(xy)"],
    );
    snapshot("denominators_weierstrass", &["weierstrass"], &["a/(b + c) + b/(a + c) + c/(a + b) = 4"]);
}

#[test]
fn classical_problems() {
    let problems = [
        "congruent 157",
        "congruent 1",
        "concordant 14 -42",
        "progression 2 3 5",
        "reciprocals 564",
        "altitude 79",
        "congruent five",
        "perfect 6",
    ];
    snapshot("problems", &["problem"], &problems);
}

#[test]
fn equations_as_people_have_them() {
    let problems = [
        "xyz = 13, x + y + z = 13",
        "1/x + 1/y = 1/z",
        "(x^2 + y^2 - 3)(x - y^2) = 0",
        "s^2 + t^2 = 3",
        "x^4 + y^4 = z^2",
        "x^3 + y^3 = 1",
        "y^2 = x^6 + x^2 + 1",
        "x^2 = 2",
        "1 = 1",
    ];
    snapshot("solve", &["solve", "--points", "3"], &problems);
    snapshot(
        "solve_positive",
        &["--positive"],
        &["a/(b+c) + b/(a+c) + c/(a+b) = 4", "x^2 + y^2 = 1", "x + y = -1"],
    );
    for format in ["json", "csv", "gp", "sage", "magma", "latex"] {
        snapshot(&format!("solve_{format}"), &["solve", "--points", "2", "--format", format], &problems[..4]);
    }
}
