//! Files as people save them, and problems pasted from other systems.

use crate::common::{Run, conica, record};
use itertools::Itertools;
use serde_json::Value;

const CLEAN: &str = "x² + y² = 2\nx^2 + y^2 = 3\n";

fn batch(command: &str, file: impl AsRef<[u8]>) -> Run {
    conica(&[command, "--format", "json"], file)
}

/// The records without the echo of their input.
fn answers(run: &Run) -> Vec<Value> {
    run.records().into_iter().update(|record| record["input"] = Value::Null).collect()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let expected = batch("conic", CLEAN).stdout;
    for end in ["\n", "\r\n", "\r", "\r\r\n", "\n \n,,\n"] {
        for mark in ["", "\u{feff}"] {
            let text = format!("{mark}{}", CLEAN.replace('\n', end));
            for file in [utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes), text.into_bytes()] {
                let run = batch("conic", &file);
                assert_eq!((run.stdout, run.stderr), (expected.clone(), String::new()), "{file:?}");
            }
        }
    }
    assert_eq!(batch("conic", "\r\nxy = 1\r\rx^\n").records()[1]["line"], 4);
}

#[test]
fn a_file_that_is_not_text_is_named_as_such() {
    for (file, cause) in [
        (&b"\xff\xfe\0\0x\0\0\0"[..], "UTF-32"),
        (b"PK\x03\x04\x14\0", "spreadsheet"),
        (b"\x1f\x8b\x08\0", "gzip"),
        (b"x\xb2 + y\xb2 = 2", "save it as UTF-8"),
        (b"hello world", "no problem"),
    ] {
        let run = batch("conic", file);
        assert!(run.code == 2 && (run.stdout + &run.stderr).contains(cause), "{cause}");
    }
    assert!(batch("conic", "").stderr.contains("standard input is empty"));
}

#[test]
fn a_title_is_skipped_with_a_notice() {
    for (command, title, problem) in [
        ("conic", "Conics for Tuesday (2nd try)", "xy = 1"),
        ("conic", "\"equation\"", "xy = 1"),
        ("conic", "Table 1 - small conics\nequation,", "xy = 1"),
        ("points", "a1,a2,a3,a4,a6", "0,0,0,-1,0"),
        ("points", "label\tainvs", "32.a3\t[0,0,0,-1,0]"),
        ("problem", "problem,n", "congruent,5"),
    ] {
        let run = batch(command, format!("{title}\n{problem}"));
        assert_eq!((run.code, run.stdout), (0, batch(command, problem).stdout));
        assert!(run.stderr.contains("line 1 is taken as a title"), "{title}");
    }
}

#[test]
fn a_bad_problem_is_not_a_title() {
    for (command, line) in [
        ("conic", "x^2 + y^2 = three"),
        ("conic", "sqrt(2)xy"),
        ("conic", "xyzw - 1"),
        ("conic", "x y z"),
        ("points", "EllipticCurve('37a1')"),
        ("points", "37a1"),
        ("points", "curve 0 0 1 -1"),
        ("problem", "congruent five"),
        ("problem", "congruant 5"),
    ] {
        assert_eq!(batch(command, line).records()[0]["status"], "error", "{line}");
    }
    let later = batch("conic", "xy = 1\nMore conics").records();
    assert!(later[1]["error"].as_str().unwrap().contains("a comment begins with #"));
}

/// The `input` of each record, or its error.
fn problems(command: &str, file: &str) -> Vec<String> {
    let shown = |record: &Value| record.get("error").unwrap_or(&record["input"]).as_str().unwrap().into();
    batch(command, file).records().iter().map(shown).collect()
}

#[test]
fn columns_are_read_by_their_header() {
    for (file, expected) in [
        ("a6,a4\n0,-25", "[-25, 0]"),
        ("a6 a4\n0 -25", "[-25, 0]"),
        ("# a6 a4\n0 -25", "[-25, 0]"),
        ("#,A_6,A_4\n#N/A,0,-25", "[-25, 0]"),
        ("sep=;\n\"a4\";\"a6\";\"Remarks\"\n-25;0;\"rank 1; see 2, 3\"", "[-25, 0]"),
        ("My curves\n\nRemarks\ta4\ta6\t\nfirst try\t-25\t0\t", "[-25, 0]"),
        ("a4,a6,Remarks\n-25,0,\"two\n1,2,lines\"", "[-25, 0]"),
        ("a4,a6,rank,torsion,N\n-25,0,1,4,800", "[-25, 0]"),
        ("a2,a4,a6\n1,-25,0", "[0, 1, 0, -25, 0]"),
        ("rank,Equation,Remarks\n1,y^2 = x^3 - 25x @ (-4, 6),y = 6", "y^2 = x^3 - 25x @ (-4, 6)"),
        // A row that needs no header is kept whole.
        ("a4,a6\n-25,0", "-25,0"),
        ("a4,a6\n[-25, 0]", "[-25, 0]"),
        ("# a4 a6\ny^2 = x^3 + 1", "y^2 = x^3 + 1"),
        ("# a1,a2,a3,a4,a6\n-25,0", "-25,0"),
        ("a1,a2,a3,a4,a6\n37a1,0,0,1,-1,0", "37a1,0,0,1,-1,0"),
        ("label,curve\n37a1,0,0,1,-1,0", "37a1,0,0,1,-1,0"),
        ("System 1; equations\nx^2 + 5 = y^2;x^2 - 5 = z^2", "x^2 + 5 = y^2;x^2 - 5 = z^2"),
        ("label,ainvs\n32a2,[0,0,0,-1,0]", "32a2,[0,0,0,-1,0]"),
        ("curve,model\n32a2,\"[0,0,0,-1,0]\"", "32a2,\"[0,0,0,-1,0]\""),
    ] {
        assert_eq!(problems("weierstrass", file), [expected], "{file}");
    }
    assert_eq!(problems("weierstrass", "a6,a4\n0,1\na6,a4\n0,2"), ["[1, 0]", "[2, 0]"]);
    assert_eq!(problems("weierstrass", "a4,a6\n-25,0\na6,a4\n0,-25"), ["-25,0", "[-25, 0]"]);
    let classical = "N,problem,M,Remarks\n-5,concordant,5,easy\n6,congruent,,\n,altitude 5,,hard";
    assert_eq!(problems("problem", classical), ["concordant 5 -5", "congruent 6", "altitude 5"]);
}

#[test]
fn a_row_with_a_gap_is_an_error_and_does_not_vanish() {
    for (file, cause) in [
        ("#N/A,0", "line 1: the row holds #N/A"),
        ("1,2,#REF!,4,5", "line 1: the row holds #REF!"),
        ("a4,a6\n#N/A,0", "line 2: the column a4 holds #N/A"),
        ("a1,a2,a3,a4,a6\n1,,,,3", "the column a2 is empty"),
        ("a4;a6\n1,5;2", "the column a4 holds \"1,5\""),
        ("a4;a6\n1.234;2", "the column a4 holds \"1.234\""),
        ("a4,a6\n(25),0", "the column a4 holds \"(25)\""),
        ("a6,a4\n1,000,2", "the row has 3 cells"),
        ("Curves with small a4 a6\n0 0 1 -1 0", "a curve by itself"),
        ("a4,a6\n\"1,2", "a quote is not closed"),
        ("equation,Remarks\n,to be done", "the column equation is empty"),
    ] {
        let errors = problems("weierstrass", file);
        assert!(errors.len() == 1 && errors[0].contains(cause), "{file}: {errors:?}");
    }
    for (file, cause) in
        [("a4,a4,a6\n1,2,3", "two columns called a4"), ("a2,a4\n1,2", "needs both a4 and a6")]
    {
        let run = batch("weierstrass", file);
        assert!(run.code == 2 && run.stdout.is_empty() && run.stderr.contains(cause), "{file}");
    }
    assert!(batch("weierstrass", "a4,a6\n#1,2\n3,4").stderr.contains("line 2 is taken as a comment"));
}

#[test]
fn csv_holds_no_formula_and_reads_back() {
    let inputs = [
        "-x^2 + t*y^2",
        "+x^2 - y^2",
        "=1+1",
        "@SUM(A1)",
        "\txy",
        " =2",
        "'=3",
        "x;=4",
        "\"x\", y",
        "[1, 2; 2, 1]",
    ];
    let table = conica(&["form", "--format", "csv"], inputs.join("\n")).stdout;
    let rows = csv::Reader::from_reader(table.as_bytes()).records().map(Result::unwrap).collect_vec();
    let is_inert =
        |cell: &str| !cell.starts_with(['=', '+', '-', '@', '\t', '\r']) || cell.parse::<i64>().is_ok();
    assert!(rows.iter().flatten().all(is_inert), "{table}");
    assert_eq!((&rows[0][0], &rows[0][2], &rows[1][2]), ("'-x^2 + t*y^2", " -t", "-1"));
    assert!(table.contains("\"x;=4\""));
    let again = batch("form", &table).records();
    assert_eq!(again.iter().map(|record| record["input"].as_str().unwrap()).collect_vec(), inputs);
    assert!(conica(&["form", "\rxy", "--format", "csv"], "").stdout.contains("\"'\rxy\""));
    let family = conica(&["problem", "concordant -n n", "--for", "n=5..6", "--format", "csv"], "").stdout;
    assert_eq!(problems("problem", &family), ["concordant -5 5", "concordant -6 6"]);
}

fn all_mean(command: &str, clean: &str, spellings: &[&str]) {
    let (expected, run) = (answers(&batch(command, clean)), batch(command, spellings.join("\n")));
    assert_eq!((expected[0]["status"].as_str(), run.records().len()), (Some("solved"), spellings.len()));
    for (answer, spelling) in answers(&run).iter().zip(spellings) {
        assert_eq!(*answer, expected[0], "{spelling}");
    }
}

#[test]
fn an_elliptic_curve_from_any_table_or_system() {
    let spellings = [
        "[1, 0, 1, 4, -6]",
        "1 0 1 4 -6",
        "1,0,1,4,−6,",
        "\"1\";\"0\";\"1\";\"4\";\"-6\"",
        "1\t0\t1\t4\t-6 # 14a1",
        "(1, 0, 1, 4, -6)",
        "{1,0,1,4,-6}",
        "\"[1,0,1,4,-6]\",",
        "14 a 1 [1,0,1,4,-6] 0 6",
        "14 a 1 [1,0,1,4,-6] 0 [6] [9:23:1]",
        "14a1,1,0,1,4,-6",
        "\"14.a6\"\t\"14.a\"\t14\t0\t[6]\t[1, 0, 1, 4, -6]",
        "[\"14.a6\", [6], [1, 0, 1, 4, -6]],",
        "sage: E = EllipticCurve([1, 0, 1, 4, -6])",
        "EllipticCurve(QQ, [1,0,1,4,-6])",
        "EllipticCurve(y^2 + x*y + y == x^3 + 4*x - 6)",
        "Elliptic Curve defined by y^2 + x*y + y = x^3 + 4*x - 6 over Rational Field",
        "> E := EllipticCurve([Rationals() | 1, 0, 1, 4, -6]); // 14a1",
        "? e = ellinit([1,0,1,4,-6]);",
        "%3 = [1, 0, 1, 4, -6]",
        r"\(y^2+xy+y=x^3+4x-6\) (homogenize, simplify)",
    ];
    for command in ["points", "weierstrass", "search"] {
        all_mean(command, "y^2 + xy + y = x^3 + 4x - 6", &spellings);
    }
}

#[test]
fn equations_from_other_systems() {
    all_mean(
        "conic",
        "x^2 + y^2 = 2z^2",
        &[
            "Projective Conic Curve over Rational Field defined by x^2 + y^2 - 2*z^2",
            "C = Conic(QQ, [1, 1, -2])",
            "C<x,y,z> := Conic(P2, x^2 + y^2 - 2*z^2);",
            "x^2 + y^2 eq 2*z^2;",
            "> f := x^2 + y^2 = 2*z^2:",
            "In[1]:= eqn = x^2 + y^2 == 2 z^2",
            "Out[1]= x^2 + y^2 - 2 z^2",
            "“x^2 + y^2 = 2z^2”",
            "Conic(x^2 + y^2 - 2*z^2) @ (1 : 1 : 1)",
        ],
    );
    all_mean("conic", "x1^2 + x2^2 = 2", &["$.1^2 + $.2^2 - 2", "x[1]^2 + x[2]^2 = 2"]);
    all_mean("search", "y^2 = x^5 + 1", &["HyperellipticCurve(x^5 + 1)"]);
    all_mean("form", "[1, 0; 0, 2]", &["matrix(QQ, [[1, 0], [0, 2]])", "{{1, 0}, {0, 2}}"]);
    all_mean(
        "weierstrass",
        "x^2 + 5y^2 = z^2; x^2 - 5y^2 = w^2",
        &[
            "x^2 + 5 y^2 == z^2 && x^2 - 5 y^2 == w^2",
            "{x^2 + 5*y^2 = z^2, x^2 - 5*y^2 = w^2}",
            "Curve(P3, [x^2 + 5*y^2 - z^2, x^2 - 5*y^2 - w^2]);",
        ],
    );
}

#[test]
fn what_cannot_be_read_safely_is_refused_with_its_cause() {
    for (problem, cause) in [
        ("Elliptic Curve defined by y^2 = x^3 + x over Finite Field of size 5", "must be Q or Q(t)"),
        ("EllipticCurve(GF(5), [1, 0])", "must be Q or Q(t)"),
        ("EllipticCurve([GF(5) | 1, 0])", "must be Q or Q(t)"),
        ("ellinit([1, 0], 5)", "column 15"),
        ("EllipticCurve(\"37.a1\")", "no table of curves"),
        ("Conic([1, 2, 3, 4, 5, 6])", "give the equation"),
        ("0 0 1 -1", "has 4 entries"),
        ("E := EllipticCurve([0, 0, 1, -1, ?]);", "column 34"),
        ("y^2 = x^3 + x//2", "column 15"),
        ("y^2 = x^3 + aleph", "unexpected word 'aleph'"),
    ] {
        let error = record(&["points", problem])["error"].to_string();
        assert!(error.contains(cause), "{problem}: {error}");
    }
}
