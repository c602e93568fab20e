//! The command line's contract: records, order, exit codes and limits.

use crate::common::{conica, record};
use itertools::Itertools;
use serde_json::json;

use crate::common;

const HARD: &str = "x^2 - 2y^2 = (2^521 - 1)*(2^607 - 1)";

#[test]
fn exit_codes_follow_the_worst_status() {
    let code = |input: &str| conica(&["conic", "--file", "-", "--time-limit", "0.2"], input).code;
    assert_eq!(code("x^2 + y^2 = 2\nx^2 + y^2 = 3"), 0);
    assert_eq!(code(&format!("{HARD}\nx^2 + y^2 = 2")), 3);
    assert_eq!(code(&format!("x^3\n{HARD}")), 2);
}

#[test]
fn a_batch_skips_comments_and_survives_bad_lines() {
    let input = [
        b"\xef\xbb\xbf# title\r\n\n  \nx^2 + y^2 = 2\r\nx^2 + \xff\n".as_slice(),
        &[b'1'; 3 << 20],
        b"\nx^2 + y^2 = 3",
    ]
    .concat();
    let records = conica(&["conic", "--file", "-", "--format", "json"], input).records();
    assert_eq!(
        records.iter().map(|record| record["status"].as_str().unwrap()).collect_vec(),
        ["solved", "error", "error", "none"]
    );
    assert_eq!(records[0]["input"], "x^2 + y^2 = 2");
    assert_eq!((&records[1]["line"], &records[1]["column"]), (&json!(5), &json!(7)));
}

#[test]
fn output_does_not_depend_on_the_threads() {
    let input = (1..400)
        .map(|n| format!("x^2 + {n}y^2 = {}", if n % 7 == 0 { "t^2 + 7" } else { "10^30 + 57" }))
        .join("\n");
    let [one, many] =
        ["1", "5"].map(|threads| conica(&["conic", "--format", "json", "--threads", threads], &input));
    assert_eq!((one.code, &one.stdout), (0, &many.stdout));
    assert!(one.records().iter().map(|record| record["input"].as_str().unwrap()).eq(input.lines()));
}

#[test]
fn unknown_names_its_limit_and_primes_lift_it() {
    let unknown = record(&["conic", HARD, "--time-limit", "0.2"]);
    assert_eq!((&unknown["status"], &unknown["kind"]), (&json!("unknown"), &json!("hyperbola")));
    assert!(unknown["reason"].as_str().unwrap().starts_with("time limit reached"));
    assert_eq!(record(&["conic", HARD, "--primes", "7,2^521-1"])["status"], "solved");
}

#[test]
fn a_problem_may_begin_with_a_minus_but_a_wrong_flag_is_no_problem() {
    assert_eq!(record(&["conic", "-x^2 - y^2 + 1"])["status"], "solved");
    let run = conica(&["conic", "--tarce"], "");
    assert!(run.code == 2 && run.stdout.is_empty() && run.stderr.contains("no such flag"));
}

#[test]
fn names_can_be_chosen() {
    let chosen = record(&["conic", "t^2 + s^2 = a^2 + 1", "--vars", "t,s", "--param", "a"]);
    assert_eq!((&chosen["variables"], &chosen["parameter"]), (&json!(["t", "s"]), &json!("a")));
    assert_eq!(chosen["parametrization"]["parameters"], json!(["u"]));
    assert_eq!(record(&["conic", "x^2 + t^2 = 2", "--vars", "x,t"])["parameter"], json!(null));
    assert_eq!(record(&["conic", "x^2 = 4", "--vars", "x,y"])["kind"], "pair of parallel lines");
    assert_eq!(record(&["conic", "x^2 + z^2 = 2", "--vars", "x,y"])["column"], 7);
    assert_eq!(record(&["conic", "x^2 + y^2 = 2", "--vars", "x,y", "--param", "y"])["status"], "error");
}

#[test]
fn every_format_names_a_field_with_a_parameter() {
    let lines = [
        ("text", "Q(a1)\n"),
        ("latex", "\\text{field} & \\displaystyle \\mathbf{Q}(a_{1})"),
        ("csv", ",Q(a1)"),
        ("gp", "\\\\ over Q(a1)\n"),
        ("sage", "# over Q(a1)\n"),
        ("magma", "// over Q(a1)\n"),
    ];
    let problems: [&[&str]; 4] = [
        &["quadric", "x^2 + y^2 + z^2 + a1^2 = 7"],
        &["conic", "x^2 + y^2 = a1"],
        &["form", "x^2 + y^2", "--represent", "a1"],
        &["weierstrass", "[a1, 1]"],
    ];
    for (problem, (format, line)) in problems.into_iter().cartesian_product(lines) {
        let output = conica(&[problem, &["--param", "a1", "--format", format]].concat(), "").stdout;
        assert!(output.contains(line), "{output}");
    }
    let stored = record(&["quadric", "x^2 + y^2 + z^2 + t^2 = 7"]).to_string();
    assert!(conica(&["verify", &stored], "").stdout.contains("Q(t)"));
    for (format, _) in lines {
        let output = conica(&["quadric", "x^2 + y^2 + z^2 + w^2 = 7", "--format", format], "").stdout;
        assert!(output.contains("solved") && !output.contains("Q(t)"), "{output}");
    }
}

#[test]
fn new_coordinates_avoid_the_parameter() {
    let arguments = ["weierstrass", "y^2 = x^4 + X", "--param", "X", "--trace"];
    let (text, stored) = (conica(&arguments, "").stdout, record(&arguments));
    assert!(text.contains("V^2 = U^3 - 4*X*U") && !text.contains('Y'), "{text}");
    assert_eq!(stored["curve_variables"], json!(["U", "V"]));
    assert!(record(&["verify", &stored.to_string()])["checked"].to_string().contains("from_curve"));
    assert_eq!(record(&["weierstrass", "[x, 1]", "--param", "x"])["variables"], json!(["u", "v"]));
    assert_eq!(record(&["form", "[1, 0; 0, x2]", "--param", "x2"])["variables"], json!(["y1", "y2"]));
    let trace = record(&["conic", "x^2 + y^2 = Z^2 + 1", "--param", "Z", "--trace"])["trace"].to_string();
    assert!(trace.contains("(Z^2 + 1)*W^2"), "{trace}");
}

#[test]
fn people_see_other_names_than_their_own_and_programs_see_x_and_y() {
    let [capital, small] = ["Y^2 = X^4 + 1", "y^2 = x^4 + 1"].map(|curve| ["weierstrass", curve, "--trace"]);
    let renamed = conica(&small, "").stdout.replace('X', "U").replace('Y', "V");
    let formulas = |text: &str| text.to_uppercase().lines().map(String::from).collect_vec();
    assert_eq!(formulas(&conica(&capital, "").stdout), formulas(&renamed));
    assert_eq!(record(&capital)["from_curve"], record(&small)["from_curve"]);
    let trace = record(&["conic", "X^2 + XY + Y^2 = 7", "--trace"])["trace"].to_string();
    assert!(trace.contains("substitute U = ") && !trace.contains("X^2"), "{trace}");
}

#[test]
fn extreme_limits_and_ranges_keep_their_meaning() {
    assert_eq!(record(&["conic", HARD, "--time-limit", "1e-12"])["status"], "unknown");
    assert_eq!(record(&["conic", "xy = 1", "--time-limit", "1e300"])["status"], "solved");
    let members = |flags: &str| {
        let arguments = ["conic", "xy = n", "--format", "json"].into_iter().chain(flags.split(' '));
        conica(&arguments.collect_vec(), "")
            .records()
            .iter()
            .map(|record| record["member"].as_str().unwrap())
            .join(" ")
    };
    assert_eq!(members("--for n=-2^63..12 --step 3 --only-primes"), "7");
    assert_eq!(members("--for n=-10^18..10^18 --step 2 --only-primes"), "2");
    assert_eq!(members("--for n=2^63-2..2^63-1 --step 4294967295"), "9223372036854775806");
    assert_eq!(members("--for n=1..2*10^18 --shard 7/1000000000000000000"), "7 1000000000000000007");
}

#[test]
fn a_known_point_is_checked_and_used() {
    assert_eq!(record(&["conic", "x^2 + y^2 = 25 @ (-3, 4)"])["point"], json!(["-3", "4"]));
    assert_eq!(record(&["conic", "x^2 + y^2 = z^2 @ (6, 8, 10)"])["point"], json!(["3", "4", "5"]));
    assert_eq!(record(&["conic", "x^2 + y^2 = 1 @ ((t^2 - 1)/(t^2 + 1), 2t/(t^2 + 1))"])["parameter"], "t");
    assert_eq!(record(&["conic", "xy = 1 @ (1 : 0 : 0)"])["point"], json!(["1", "1"]));
    for wrong in ["(1, 1)", "(1, 0, 0)", "(x, 0)", "1, 0"] {
        assert_eq!(record(&["conic", &format!("x^2 + y^2 = 1 @ {wrong}")])["status"], "error", "{wrong}");
    }
}

#[test]
fn obstructions_take_each_documented_shape() {
    let obstruction = |problem| record(&["conic", problem])["obstruction"].clone();
    assert_eq!(obstruction("x^2 + y^2 = -1"), json!({"place": "real"}));
    assert_eq!(obstruction("x^2 + y^2 = 3"), json!({"place": "3"}));
    assert_eq!(obstruction("x^2 + y^2 = t^2 + 2"), json!({"place": "t^2 + 2"}));
    assert_eq!(obstruction("x^2 + y^2 = 7t^2"), json!({"place": "7", "at": "1"}));
}

#[test]
fn errors_for_people_go_to_standard_error() {
    let run = conica(&["conic", "x^2 + y^2 -"], "");
    assert!(run.code == 2 && run.stdout.is_empty() && run.stderr.contains("column 12"));
    let run = conica(&["conic", "--file", "no such file"], "");
    assert!(run.code == 2 && run.stderr.contains("cannot read no such file"));
}

#[test]
fn timings_appear_only_on_request() {
    assert!(record(&["conic", "xy = 1"]).get("seconds").is_none());
    assert!(record(&["conic", "xy = 1", "--timings"])["seconds"].is_number());
}

#[test]
fn a_problem_is_given_as_words() {
    let triangle = record(&["problem", "congruent", "23", "--angle", "120"]);
    assert_eq!(triangle["solution"], serde_json::json!(["14/5", "230/7", "1202/35"]));
    assert_eq!(record(&["problem", "concordant", "-16", "-25"])["status"], "solved");
    assert_eq!(record(&["problem", "altitude", "5", "--angle", "60"])["status"], "error");
}

#[test]
fn a_known_point_is_on_the_model_given() {
    let known =
        record(&["points", "x^3 + y^3 = 9 @ (1 : -1 : 0)", "--known", "(20/7, -17/7)", "--bound", "1"]);
    assert_eq!(known["rank"]["lower"], 1);
    assert!(!known["reason"].to_string().contains("time limit"));
    assert_eq!(record(&["points", "[-25, 0]", "--known", "(1, 1)"])["status"], "error");
}

#[cfg(unix)]
#[test]
fn an_interrupt_prints_what_was_found() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    let mut command = Command::new(common::CONICA);
    command.args(["points", "--format", "json", "--threads", "2"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    // The first answer is immediate, and the second out of reach.
    child.stdin.take().unwrap().write_all(b"[-1, 0]\n[10^200 + 357, 0]\n").unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.next().unwrap().contains("solved"));
    std::thread::sleep(std::time::Duration::from_millis(500));
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    let last = lines.next().unwrap();
    assert!(last.contains("interrupted") && last.contains("torsion"), "{last}");
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

/// The input is never closed, so an answer that was held back for the next line would never come.
#[test]
fn a_program_can_wait_for_each_answer_before_it_asks_again() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};
    let mut command = Command::new(common::CONICA);
    command
        .args(["conic", "--format", "json", "--threads", "2"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut input, mut lines) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for n in 1..50 {
        writeln!(input, "x^2 + y^2 = {n}").unwrap();
        assert!(lines.next().unwrap().unwrap().starts_with(&format!(r#"{{"input":"x^2 + y^2 = {n}""#)));
    }
    drop(input);
    assert!(lines.next().is_none() && child.wait().unwrap().success());
}
