//! The `gp` and `sage` formats, run in those systems.
//!
//! `GP` names PARI/GP, and `SAGE` names Sage or a Python that has passagemath. Each defaults to the path.

use std::process::Command;

use crate::common::{Scratch, conica, installed, run};

/// A run, and what must then hold in gp and in Sage. `A` stands for the field that follows it.
const CASES: &[(&[&str], &str, &str)] = &[
    (
        &["conic", "x^2 + y^2 = t^2 + 1"],
        r#"norml2(substvec(mapget(A"parametrization", "map"), [s, t], [3, 5])) == 26"#,
        r#"sum(c^2 for c in A"parametrization"["map"]) == t^2 + 1"#,
    ),
    (
        &["conic", "4x^2 + 4y^2 = 1"],
        r#"norml2(A"point") == 1/4"#,
        r#"all(c in QQ for c in A"point") and sum(c^2 for c in A"point") == 1/4"#,
    ),
    (
        &["conic", "x^2 + y^2 = 3"],
        r#"mapget(A"obstruction", "place") == "3""#,
        r#"sum(c^2 for c in A"real_point") == 3"#,
    ),
    (&["conic", "x^2 = 2y^2"], r#"#A"lines" == 2"#, r#"bool(A"lines"[0]*A"lines"[1] == x^2 - 2*y^2)"#),
    (&["conic", "\"x\\ é"], r#"A"status" == "error""#, r#"A"input" == '"x\\ é'"#),
    (
        &["quadric", "x1^2 + x2^2 + x3^2 = 2027"],
        r#"norml2(A"point") == 2027"#,
        r#"sum(c^2 for c in A"parametrization"["map"]) == 2027"#,
    ),
    (
        &["curve", "x^3 + y^3 = 3xy"],
        r#"A"genus" == 0 && substvec(x^3 + y^3 - 3*x*y, [x, y], mapget(A"parametrization", "map")) == 0"#,
        r#"(x^3 + y^3 - 3*x*y).subs(dict(zip([x, y], A"parametrization"["map"]))) == 0"#,
    ),
    (
        &["surface", "x^2 + y^2 = z^4 + 1"],
        r#"A"section"[1]^2 + A"section"[2]^2 == z^4 + 1"#,
        r#"A"section"[0]^2 + A"section"[1]^2 == z^4 + 1"#,
    ),
    (
        &["conic", "I^2 + O^2 = e^2 + 1", "--param", "e"],
        r#"norml2(substvec(mapget(A"parametrization", "map"), ['s, 'e], [3, 5])) == 26
            && substvec(mapget(A"parametrization", "inverse"), [I_, O_], mapget(A"parametrization", "map")) == ['s]
            && A"variables" == ["I_", "O_"]"#,
        r#"A"parametrization"["inverse"][0].subs(dict(zip([I, O], A"parametrization"["map"]))) == s"#,
    ),
    (
        &["conic", "x^2 - 2y^2 = I", "--param", "I"],
        r#"eval(mapget(A"obstruction", "place")) == I_"#,
        r#"A"obstruction"["place"] == str(I)"#,
    ),
    (
        &["weierstrass", "y^2 = x^4 + X", "--param", "X"],
        r#"ellinit(A"curve").a4 == -4*X
            && substvec(A"from_curve"[2]^2 - A"from_curve"[1]^4, [U, V, X], [-1, 3, 5/2]) == 5/2"#,
        r#"A"curve"[3] == -4*X and A"from_curve"[0].numerator().degree(V) == 1"#,
    ),
    (&["form", "x^2 + xy + y^2"], r#"A"determinant" == 3/4"#, r#"A"determinant" == 3/4"#),
    (
        &["weierstrass", "x^3 + y^3 = 1729 @ (9, 10)", "--invariants", "--trace"],
        r#"ellisoncurve(ellinit(A"curve"), substvec(A"to_curve", [x, y], [1, 12]))"#,
        r#"EllipticCurve(A"curve").is_on_curve(*[f.subs({x: 1, y: 12}) for f in A"to_curve"])"#,
    ),
    (
        &["points", "[-25, 0]", "--coverings"],
        r#"abs(ellheight(ellinit([-25, 0]), A"generators"[1]) - A"regulator") < 1e-11"#,
        r#"EllipticCurve([-25, 0]).is_on_curve(*A"generators"[0]) and A"rank"["upper"] == 1"#,
    ),
    (
        &["solve", "x^3 + y^3 = 9"],
        r#"!A"complete" && vecsum([v^3 | v <- substvec(A"from_curve", ['X, 'Y], A"generators"[1])]) == 9"#,
        r#"not A"complete" and sum(f(0, 0, *A"generators"[0])**3 for f in A"from_curve") == 9"#,
    ),
    (
        &["integral", "x^2 - 61y^2 = 1"],
        r#"!A"finite" && substvec(A"recurrence", ['x, 'y], mapget(A"families"[1], "start")) == A"points"[3]"#,
        r#"not A"finite" and [f(*A"families"[0]["start"]) for f in A"recurrence"] == A"points"[2]"#,
    ),
    (&["search", "y^2 = x^3 + 1", "--bound", "9"], r#"#A"points" == A"count""#, r#"[2, -3] in A"points""#),
    (
        &["problem", "congruent", "5"],
        r#"A"solution"[1]*A"solution"[2] == 10"#,
        r#"prod(A"solution"[:2]) == 10"#,
    ),
];

/// A program that prints 1 for each case that holds.
fn program(format: &str, field: fn(&str) -> String, print: fn(&str) -> String) -> String {
    let case = |(arguments, gp, sage): &(&[&str], &str, &str)| {
        let mut parts = (if format == "gp" { gp } else { sage }).split("A\"");
        let start = parts.next().unwrap().to_string();
        let claim = parts
            .map(|part| part.split_once('"').unwrap())
            .fold(start, |claim, (key, rest)| claim + &field(key) + rest);
        conica(&[arguments, &["--format", format][..]].concat(), "").stdout + &print(&claim)
    };
    CASES.iter().map(case).collect()
}

#[test]
fn gp_reads_its_format() {
    let Some(gp) = installed("GP", "gp") else { return };
    let program =
        program("gp", |key| format!("mapget(answer, \"{key}\")"), |claim| format!("{{print({claim});}}\n"));
    let run = run(Command::new(gp).args(["-q", "-f", "-D", "colors=no"]), program);
    assert_eq!((run.stdout, run.stderr), ("1\n".repeat(CASES.len()), String::new()));
}

#[test]
fn gp_neither_takes_nor_changes_the_users_values() {
    let Some(gp) = installed("GP", "gp") else { return };
    let answer = conica(&["conic", "x^2 + y^2 = t^2 + 1", "--format", "gp"], "").stdout;
    let claim = r#"v = mapget(mapget(answer, "parametrization"), "map"); print([v*v~ == 't^2 + 1, poldegree(denominator(v[1], 's), 's), t, x]);"#;
    let program = format!("t = 5; x = 7; s(n) = n + 1;\n{answer}{claim}\n");
    let run = run(Command::new(gp).args(["-q", "-f", "-D", "colors=no"]), program);
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("[1, 2, 5, 7]\n", ""));
}

/// Runs a file as Sage's `load` does. A passagemath without the symbolic ring gets its roots from number fields.
const LOADER: &str = "\
try:
    from sage.all import *
except ImportError:
    from sage.all__sagemath_schemes import *
    sqrt = lambda d: QuadraticField(d).gen()
from sage.repl.preparse import preparse_file
exec(preparse_file(open('answers.sage', encoding='utf-8').read()))
";

#[test]
fn sage_reads_its_format() {
    let Some(sage) = installed("SAGE", "sage") else { return };
    let scratch = Scratch::new("sage");
    scratch.write(
        "answers.sage",
        program("sage", |key| format!("answer[\"{key}\"]"), |claim| format!("print(int(bool({claim})))\n")),
    );
    let run = run(Command::new(sage).args(["-c", LOADER]).current_dir(&scratch.0), "");
    assert_eq!(run.stdout, "1\n".repeat(CASES.len()), "{}", run.stderr);
}
