//! `conica verify` accepts what conica wrote, and rejects it once it is altered.

mod common;

use common::{check, conica, record};
use itertools::Itertools;
use proptest::prelude::*;
use serde_json::{Value, json};

/// Runs whose records can be rechecked in full.
const COMPLETE: &[&[&str]] = &[
    &["conic", "x^2 + y^2 = 13", "--points", "3"],
    &["conic", "13x^2 + 17y^2 = z^2"],
    &["conic", "s^2 + t^2 = a^2 + 1", "--vars", "t,s", "--param", "a"],
    &["conic", "x^2 + y^2 = 3"],
    &["conic", "x^2 + y^2 = t^2 + 2"],
    &["conic", "x^2 + y^2 = 7t^2"],
    &["conic", "(x - 1)^2 = 2(y - 3)^2"],
    &["conic", "(x + y)^2 = t"],
    &["quadric", "x^2 + y^2 + z^2 = 2027"],
    &["quadric", "a^2 + b^2 + c^2 = 7d^2"],
    &["quadric", "x^2 + t y^2 = (t + 1)z^2 + t^3 - 2"],
    &["surface", "x^2 + y^2 = z^4 + 1"],
    &["surface", "x^2 + y^2 + z^2 = 7"],
    &["form", "x^2 + xy + 5y^2 - 3z^2"],
    &["form", "(x + y)^2 - z^2 + 3w^2 + 5v^2", "--split"],
    &["form", "[[1, 0], [0, t]]", "--represent", "t + 4"],
    &["form", "x^2 + y^2", "--represent", "3"],
    &["form", "x^2 + y^2 - z^2", "--nowhere-zero"],
    &["form", "5a^2 + 5b^2", "--equivalent", "x^2 + y^2"],
    &["form", "3x^2 + 3y^2", "--equivalent", "x^2 + y^2"],
    &["weierstrass", "x^3 + y^3 = 1729 @ (9, 10)", "--map", "(1, 12)", "--unmap", "infinity", "--invariants"],
    &["weierstrass", "y^2 = x^4 + t x + 1", "--model", "nagell"],
    &["weierstrass", "x^2 + 5y^2 = z^2; x^2 - 5y^2 = w^2", "--model", "split"],
    &["weierstrass", "x^3 + 2y^3 + 4z^3"],
    &["points", "[0, 1, 1, -2, 0]", "--bound", "100"],
    &["points", "x^3 + y^3 = 9", "--bound", "100"],
    &["problem", "congruent", "23", "--angle", "120"],
    &["problem", "concordant", "14", "-42"],
    &["problem", "progression", "2", "3", "5"],
    &["problem", "reciprocals", "11"],
    &["problem", "altitude", "5"],
];

fn verify(records: &[Value]) -> Vec<Value> {
    let verdicts = conica(&["verify", "--format", "json"], records.iter().join("\n")).records();
    assert_eq!(verdicts.len(), records.len());
    verdicts
}

#[test]
fn the_records_of_every_command_are_verified() {
    for verdict in verify(&COMPLETE.iter().map(|arguments| record(arguments)).collect_vec()) {
        assert_eq!(verdict["status"], "verified", "{verdict}");
    }
}

#[test]
fn what_is_not_rechecked_is_named() {
    let mut novel = record(&["conic", "xy = 1"]);
    novel["genus"] = 0.into();
    for (stored, status, what) in [
        (record(&["points", "[-25, 0]"]), "partial", "rank.upper"),
        (record(&["search", "y^2 = x^6 + x^2 + 1", "--bound", "50"]), "partial", "all the points"),
        (record(&["conic", "x^2 + y^2 = 2", "--trace"]), "partial", "trace"),
        (record(&["problem", "congruent", "1"]), "unchecked", "rank of 0"),
        (record(&["form", "xy", "--nowhere-zero"]), "unchecked", "no place"),
        (record(&["conic", "x^2 +"]), "unchecked", "no result"),
        (novel, "partial", "genus"),
    ] {
        let verdict = &verify(&[stored])[0];
        assert!(verdict["status"] == status && verdict["unchecked"].to_string().contains(what), "{verdict}");
    }
}

#[test]
fn an_inverse_that_holds_only_modulo_a_power_of_two_is_rejected() {
    // 481·545 = 4·2¹⁶ + 1.
    let mut stored = record(&["conic", "y = x^2"]);
    stored["parametrization"]["map"] = json!(["s^481", "s^962"]);
    stored["parametrization"]["inverse"] = json!(["x^545"]);
    let verdict = &verify(&[stored])[0];
    assert!(verdict["status"] == "rejected" && verdict.to_string().contains("inverse"), "{verdict}");
}

/// The pointers to the leaves of a value.
fn leaves(value: &Value, pointer: &str) -> Vec<String> {
    match value {
        Value::Array(items) => {
            items.iter().zip(0..).flat_map(|(item, i)| leaves(item, &format!("{pointer}/{i}"))).collect()
        }
        Value::Object(fields) => {
            fields.iter().flat_map(|(key, item)| leaves(item, &format!("{pointer}/{key}"))).collect()
        }
        _ => vec![pointer.into()],
    }
}

#[test]
fn a_change_to_any_one_value_is_rejected() {
    // The question is no claim, and another fibre, basis of the rest or bound may be just as true.
    const FREE: [&str; 10] = [
        "input",
        "command",
        "variables",
        "parameter",
        "reason",
        "question",
        "other",
        "/at",
        "/rest",
        "saturated",
    ];
    let mut altered = Vec::new();
    for stored in COMPLETE.iter().map(|arguments| record(arguments)) {
        for pointer in
            leaves(&stored, "").iter().filter(|pointer| !FREE.iter().any(|free| pointer.contains(free)))
        {
            // Scaling the only nonzero entry of a vector leaves it on its line.
            let vector = stored.pointer(pointer.rsplit_once('/').unwrap().0).and_then(Value::as_array);
            if vector
                .is_some_and(|v| v.len() > 2 && v.iter().filter(|x| *x != "0").eq(stored.pointer(pointer)))
            {
                continue;
            }
            let mut copy = stored.clone();
            let leaf = copy.pointer_mut(pointer).unwrap();
            *leaf = match leaf.clone() {
                Value::String(status) if pointer == "/status" => {
                    (if status == "solved" { "none" } else { "solved" }).into()
                }
                Value::String(_) if pointer.ends_with("place") => "1009".into(),
                Value::String(text) if text.contains('/') => format!("3*({text})").into(),
                Value::String(text) => format!("3*({text}) + 1/7").into(),
                Value::Number(n) => (n.as_u64().unwrap() + 1).into(),
                _ => continue,
            };
            altered.push((pointer.clone(), copy));
        }
    }
    let verdicts = verify(&altered.iter().map(|(_, copy)| copy.clone()).collect_vec());
    let wrong = altered.iter().zip(&verdicts).filter(|(_, verdict)| verdict["status"] != "rejected");
    assert_eq!(wrong.map(|((pointer, _), verdict)| format!("{pointer} {verdict}")).join("\n"), "");
    assert!(verdicts.len() > 250);
}

#[test]
fn plausible_forgeries_are_rejected() {
    let (curve, circle) = (&["points", "[-25, 0]"][..], &["conic", "x^2 + y^2 = 1"][..]);
    let twice = json!(["1681/144", "-62279/1728"]);
    let none = |place: &str| json!({"status": "none", "obstruction": {"place": place}});
    for (arguments, change, cause) in [
        (
            curve,
            json!({"generators": [["-4", "6"], twice], "rank": {"lower": 2, "upper": 2}}),
            "not independent",
        ),
        (curve, json!({"generators": [["0", "0"]]}), "not independent"),
        (curve, json!({"generators": [twice], "heights": null, "regulator": null}), "saturated"),
        (curve, json!({"heights": ["1.899482272532"]}), "heights"),
        (curve, json!({"torsion": {"structure": [2], "points": [["0", "1", "0"], ["0", "0"]]}}), "torsion"),
        (curve, json!({"rank": {"lower": 1, "upper": 2}}), "status"),
        (circle, none("2"), "does not rule out"),
        (circle, none("21"), "not a place"),
        (circle, json!({"input": "x^2 + y^2 = 2"}), "point"),
        (
            circle,
            json!({"parametrization": {"parameters": ["s"], "map": ["1", "0"], "inverse": ["x"], "misses": ["1", "0"]}}),
            "inverse",
        ),
        (&["conic", "x^2 + y^2 = 0"], none("real"), "does not rule out"),
        (&["weierstrass", "x^3 + y^3 = 1729 @ (9, 10)"], json!({"point": ["1", "12"]}), "to infinity"),
        (&["weierstrass", "x^3 + y^3 = 1729"], none("7"), "does not rule out"),
        (&["search", "y^2 = x^3 + 1", "--bound", "5"], json!({"points": [["0", "1"], ["0", "1"]]}), "twice"),
        (&["search", "y^2 = x^3 + 1", "--bound", "5"], json!({"points": [["0", "2"]]}), "does not hold"),
        (&["problem", "congruent", "6"], json!({"solution": ["-3", "-4", "5"]}), "solution"),
        (&["problem", "congruent", "6"], json!({"angle": 60}), "solution"),
        (&["problem", "progression", "2", "3", "5"], json!({"solution": ["1", "2"]}), "solution"),
    ] {
        let mut stored = record(arguments);
        stored.as_object_mut().unwrap().extend(change.as_object().unwrap().clone());
        let run = conica(&["verify", &stored.to_string()], "");
        assert!(run.code == 1 && run.stdout.contains(cause), "{change}: {}", run.stdout);
    }
}

#[test]
fn points_of_a_search_are_checked_against_every_equation() {
    let stored = |last: &str| {
        json!({
            "input": "a^2 + 5b^2 = c^2; a^2 - 5b^2 = d^2", "status": "solved", "command": "search",
            "variables": ["a", "b", "c", "d"], "points": [["41", "12", "49", last]],
        })
    };
    let verdicts = verify(&[stored("31"), stored("32")]);
    assert_eq!([&verdicts[0]["status"], &verdicts[1]["status"]], ["verified", "rejected"]);
}

#[test]
fn random_forms_keep_their_obstructions() {
    let entry =
        prop::sample::select(vec!["1", "-1", "2", "-3", "5", "6", "-7", "0", "t", "-t", "2t + 1", "t^2 + 1"]);
    check(6, (prop::collection::vec(entry, 3 * 21), any::<bool>()), |(entries, over_q)| {
        let form = |e: &[&str]| format!("({})x^2 + ({})y^2 + ({})z^2 + w^2", e[0], e[1], e[2]);
        let forms = entries
            .chunks(3)
            .map(form)
            .map(|form| if over_q { form.replace('t', "(3)") } else { form })
            .collect_vec();
        for flags in [&["--split"][..], &["--equivalent", &forms[0]]] {
            let arguments = [&["form", "--format", "json", "--time-limit", "0.2"], flags].concat();
            for verdict in verify(&conica(&arguments, forms.join("\n")).records()) {
                assert!(
                    verdict["status"] == "verified" || verdict["status"] == "unchecked",
                    "{flags:?} {verdict}"
                );
            }
        }
    });
}

#[test]
fn a_damaged_file_is_an_error_and_not_a_rejection() {
    let whole = record(&["conic", "xy = 1"]).to_string();
    let run = conica(&["verify", "--format", "json"], format!("input  xy = 1\n{whole}\n{}", &whole[..40]));
    let verdicts = run.records();
    assert_eq!((run.code, &verdicts[1]["status"], &verdicts[1]["line"]), (2, &json!("verified"), &json!(2)));
    assert!(verdicts[0]["error"].to_string().contains("not a JSON record"));
    assert!(verdicts[2]["error"].to_string().contains("line 3: the record is cut short"));
}
