//! `conica verify` accepts what conica wrote, and rejects it once it is altered.

mod alter;
mod truth;

use std::cell::Cell;
use std::time::Duration;

use crate::common::{budget, check, conica, record};
use conica::{Budget, Limit, Standing, Verdict, recheck};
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
    &["quadric", "x^2 + 2y^2 - 10z^2 + 2t z w + 7w^2"],
    &["quadric", "xy - z^2 + t(5x^2 - 2y^2 - 2xz - 2w^2)"],
    &["surface", "x^2 + y^2 = z^3 - 2"],
    &["surface", "x^2 + y^2 = 3z^4"],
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
    &["weierstrass", "3x^3 + 4y^3 + 5z^3"],
    &["weierstrass", "x^2 + y^2 = 1 + 3x^2y^2", "--map", "(1, 0)"],
    &["curve", "x^3 + y^3 = 3xy"],
    &["curve", "(x^2 + y^2)^2 = 2(x^2 - y^2)z^2"],
    &["curve", "y^2 = x^2 (x + t)"],
    &["curve", "x^2 y^2 + x^2 + y^2"],
    &["curve", "x^5 + y^5 = 1"],
    &["form", "xy", "--nowhere-zero"],
    &["points", "[-25, 0]"],
    &["points", "[-1, 0]"],
    &["points", "x^3 + 2y^3 + 4z^3"],
    &["problem", "congruent", "1"],
    &["points", "[0, 1, 1, -2, 0]", "--bound", "100"],
    &["points", "x^3 + y^3 = 9", "--bound", "100"],
    &["integral", "x^2 + xy + y^2 = 3"],
    &["integral", "x(x + 1) = 2y^2", "--bound", "2"],
    &["integral", "x^2 = 3y + 1", "--bound", "2"],
    &["integral", "y/x = x", "--bound", "1"],
    &["integral", "x^2 - 34y^2 = -1"],
    &["problem", "congruent", "23", "--angle", "120"],
    &["problem", "concordant", "14", "-42"],
    &["problem", "progression", "2", "3", "5"],
    &["problem", "reciprocals", "11"],
    &["problem", "altitude", "5"],
];

/// Runs whose records hold a claim that is not rechecked, or no result.
const INCOMPLETE: &[&[&str]] = &[
    &["search", "y^2 = x^6 + x^2 + 1", "--bound", "50"],
    &["search", "a^2 + 5b^2 = c^2; a^2 - 5b^2 = d^2", "--bound", "10"],
    &["conic", "x^2 + y^2 = 2", "--trace"],
    &["points", "[-36, 0]", "--coverings"],
    &["integral", "x^2 - 61y^2 = 1", "--max-digits", "3"],
    &["conic", "x^2 +"],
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
    let mut nested = novel.clone();
    (novel["genus"], nested["parametrization"]["degree"]) = (0.into(), 2.into());
    // This field is too large to do without GRH.
    let mut no_hypothesis = record(&["points", "[0, 0, 1, -16359067, 26274178986]"]);
    no_hypothesis["assumes"] = json!([]);
    for (stored, status, what) in [
        (no_hypothesis, "partial", "rank.upper"),
        (nested, "partial", "parametrization.degree"),
        (record(&["search", "y^2 = x^6 + x^2 + 1", "--bound", "50"]), "partial", "all the points"),
        (record(&["conic", "x^2 + y^2 = 2", "--trace"]), "partial", "trace"),
        (record(&["conic", "x^2 +"]), "unchecked", "no result"),
        (novel, "partial", "genus"),
    ] {
        let verdict = &verify(&[stored])[0];
        assert!(verdict["status"] == status && verdict["unchecked"].to_string().contains(what), "{verdict}");
    }
}

/// Each value of each record is altered in several ways. A copy that is not refused must still be true, by
/// checks that share no code with the recheck, in all that its verdict does not call unchecked.
#[test]
fn an_altered_record_is_rejected_or_still_true() {
    let (mut refused, mut passed, mut wrong) = (0, 0, Vec::new());
    for arguments in COMPLETE.iter().chain(INCOMPLETE) {
        let stored = record(arguments);
        for (change, altered) in alter::alterations(&stored) {
            match recheck(&altered.to_string(), &budget()) {
                Ok(verdict) if verdict.standing() != Standing::Rejected => {
                    assert_eq!(verdict.limit, None, "{altered}");
                    passed += 1;
                    let claim = truth::false_claim(arguments, &stored, &altered, &verdict);
                    wrong.extend(claim.map(|claim| format!("{arguments:?} {change}: {claim}")));
                }
                _ => refused += 1,
            }
        }
    }
    assert_eq!(wrong.join("\n"), "");
    assert!(refused > 4000 && passed > 400, "{refused} refused, {passed} passed");
}

#[test]
fn the_l_series_is_summed_again() {
    let stored = record(&["points", "[1, 1, 1, -699488, -227718719]"]);
    assert_eq!(
        (&stored["rank_proof"], verdict(&stored).standing()),
        (&json!("L-series"), Standing::Verified)
    );
    let by_descent =
        forged(&["points", "[1, 1, 1, -699488, -227718719]"], &json!({"rank_proof": "2-descent"}));
    assert_eq!(verdict(&by_descent).standing(), Standing::Partial);
}

fn verdict(record: &Value) -> Verdict {
    recheck(&record.to_string(), &budget()).unwrap()
}

fn forged(arguments: &[&str], change: &Value) -> Value {
    let mut stored = record(arguments);
    stored.as_object_mut().unwrap().extend(change.as_object().unwrap().clone());
    stored
}

fn with_chart(command: &str, input: &str, variables: &[&str], chart: Value) -> Value {
    json!({"input": input, "status": "unknown", "command": command, "variables": variables, "parametrization": chart})
}

#[test]
fn exponents_do_not_wrap() {
    // 481·545 = 4·2¹⁶ + 1.
    let chart = json!({"parameters": ["s"], "map": ["s^481", "s^962"], "inverse": ["x^545"]});
    let failed = verdict(&with_chart("conic", "y = x^2", &["x", "y"], chart)).failed.unwrap();
    assert_eq!(failed.to_string(), "parametrization: the inverse does not undo the map");
}

#[test]
fn one_component_is_no_parametrization() {
    let line = json!({"parameters": ["s"], "map": ["s", "0"], "inverse": ["x"]});
    let plane = json!({"parameters": ["u", "v"], "map": ["u", "v", "0"], "inverse": ["x", "y"]});
    for stored in [
        with_chart("conic", "x y = 0", &["x", "y"], line),
        with_chart("surface", "z (x^2 + y^2 + 1) = 0", &["x", "y", "z"], plane),
    ] {
        assert!(verdict(&stored).failed.unwrap().to_string().contains("reducible"), "{stored}");
    }
}

/// No time limit is set, so it is the size that ends these.
#[test]
fn short_texts_with_huge_values_are_given_up() {
    let section = json!({
        "input": "z = x^1000 + y", "status": "unknown", "command": "surface", "variables": ["x", "y", "z"],
        "parameter": "y", "section": ["y^9 + 10^9000", "y", "1"],
    });
    let basis = forged(&["form", "t x^2"], &json!({"basis": vec![["t^1000"]; 2000]}));
    let residue = json!({
        "input": "x^2 + y^2 = t^1000 + 2", "status": "none", "command": "conic", "variables": ["x", "y"],
        "parameter": "t", "obstruction": {"place": "t + 7^118000"},
    });
    for stored in [section, basis, residue] {
        let limit = verdict(&stored).limit;
        assert!(matches!(&limit, Some(Limit::Search(why)) if why.contains("too large")), "{limit:?}");
    }
}

#[test]
fn an_ended_budget_confirms_nothing() {
    let stored = record(&["conic", "x^2 + y^2 = 13"]).to_string();
    let verdict = recheck(&stored, &Budget::new(Duration::ZERO)).unwrap();
    assert_eq!(
        (verdict.standing(), verdict.limit, verdict.checked),
        (Standing::Unknown, Some(Limit::Time), vec![])
    );
}

#[test]
fn a_field_may_not_be_given_twice() {
    let twice = record(&["conic", "xy = 1"]).to_string().replacen('{', r#"{"point": ["0", "0"], "#, 1);
    assert!(recheck(&twice, &budget()).unwrap_err().to_string().contains("twice"));
}

#[test]
fn plausible_forgeries_are_rejected() {
    let (curve, circle) = (&["points", "[-25, 0]"][..], &["conic", "x^2 + y^2 = 1"][..]);
    let taxicab = &["weierstrass", "x^3 + y^3 = 1729 @ (9, 10)"][..];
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
        (curve, json!({"basis_proof": null}), "lacks `basis_proof`"),
        (curve, json!({"assumes": ["GRH"]}), "rests on a hypothesis"),
        (curve, json!({"torsion": {"structure": [2], "points": [["0", "1", "0"], ["0", "0"]]}}), "torsion"),
        (curve, json!({"rank": {"lower": 1, "upper": 2}}), "status"),
        (curve, json!({"heights": ["1.899482172632"]}), "heights"),
        (
            curve,
            json!({"generators": [], "heights": [], "regulator": "1.0", "rank": {"lower": 0, "upper": 0}}),
            "more independent points",
        ),
        (curve, json!({"status": "unknown", "rank": {"lower": 1, "upper": "0"}}), "rank.upper"),
        (curve, json!({"variables": ["x", "y", "z"]}), "variables"),
        (curve, json!({"rank_proof": "3-isogeny"}), "does not give that bound"),
        (&["points", "[0, 1, 1, -2, 0]"], json!({"rank_proof": "L-series"}), "does not give that bound"),
        (&["problem", "congruent", "1"], json!({"input": "congruent 5"}), "there is a solution"),
        (&["form", "xy", "--nowhere-zero"], json!({"input": "xy - x^2"}), "there is a solution"),
        (circle, json!({"points": [["0", "1"], ["0", "1"]]}), "twice"),
        (&["conic", "x^2 + y^2 = 7t^2"], json!({"obstruction": {"place": "7", "at": "0"}}), "not smooth"),
        (circle, none("2"), "does not rule out"),
        (circle, none("21"), "not a place"),
        (circle, json!({"input": "x^2 + y^2 = 2"}), "point"),
        (
            circle,
            json!({"parametrization": {"parameters": ["s"], "map": ["1", "0"], "inverse": ["x"], "misses": ["1", "0"]}}),
            "inverse",
        ),
        (&["conic", "x^2 + y^2 = 0"], none("real"), "does not rule out"),
        (taxicab, json!({"point": ["1", "12"]}), "input gives"),
        (taxicab, json!({"input": "x^3 + y^3 = 1729", "point": ["1", "12"]}), "to infinity"),
        (&["weierstrass", "x^3 + y^3 = 1729"], none("7"), "does not rule out"),
        (&["search", "y^2 = x^3 + 1", "--bound", "5"], json!({"points": [["0", "1"], ["0", "1"]]}), "twice"),
        (&["search", "y^2 = x^3 + 1", "--bound", "5"], json!({"points": [["0", "2"]]}), "does not hold"),
        (&["problem", "congruent", "6"], json!({"solution": ["-3", "-4", "5"]}), "solution"),
        (&["problem", "congruent", "6"], json!({"angle": 60}), "solution"),
        (&["problem", "progression", "2", "3", "5"], json!({"solution": ["1", "2"]}), "solution"),
    ] {
        let run = conica(&["verify", &forged(arguments, &change).to_string()], "");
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
    let obstructions = Cell::new(0);
    check(6, (prop::collection::vec(entry, 3 * 21), any::<bool>()), |(entries, over_q)| {
        let form = |e: &[&str]| format!("({})x^2 + ({})y^2 + ({})z^2 + w^2", e[0], e[1], e[2]);
        let forms = entries
            .chunks(3)
            .map(form)
            .map(|form| if over_q { form.replace('t', "(3)") } else { form })
            .collect_vec();
        for flags in [&["--split"][..], &["--equivalent", &forms[0]]] {
            let arguments = [&["form", "--format", "json", "--time-limit", "0"], flags].concat();
            let records = conica(&arguments, forms.join("\n")).records();
            for (stored, verdict) in records.iter().zip(verify(&records)) {
                let is_open = stored["status"] == "unknown" && verdict["status"] == "unchecked";
                assert!(verdict["status"] == "verified" || is_open, "{flags:?} {verdict}");
                obstructions.set(
                    obstructions.get() + usize::from(verdict["checked"].to_string().contains("obstruction")),
                );
            }
        }
    });
    assert!(obstructions.get() > 150, "{obstructions:?}");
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

#[test]
fn a_plane_has_no_obstruction_and_a_key_counts_once() {
    let plane = r#"{"input":"(x+y+z)^2=0","status":"none","command":"surface","variables":["x","y","z"],"obstruction":{"place":"7"}}"#;
    let twice = record(&["points", "[-25, 0]"]).to_string().replace(r#""lower":1"#, r#""lower":7,"lower":1"#);
    for stored in [plane, &twice] {
        assert_eq!(recheck(stored, &budget()).unwrap().standing(), Standing::Rejected, "{stored}");
    }
}

#[test]
fn pencils_and_singular_fibres_are_rechecked_place_by_place() {
    let fibres = |fibres: &[&str]| json!({"place": null, "parameter": "z", "fibres": fibres});
    let pencil = |places: &[&str]| json!({"place": null, "pencil": places});
    let bundle = ["surface", "x^2 + y^2 = z^3 - 2"];
    let hyperplanes = ["quadric", "x^2 + 2y^2 - 10z^2 + 2t z w + 7w^2"];
    let curve = ["quadric", "xy - z^2 + t(5x^2 - 2y^2 - 2xz - 2w^2)"];
    for (arguments, obstruction, standing) in [
        (bundle, fibres(&["infinity", "2z^3 - 4"]), Standing::Verified),
        (bundle, fibres(&["z^3 - 2"]), Standing::Rejected),
        (bundle, fibres(&["z^3 - 2", "2z^3 - 4"]), Standing::Rejected),
        // The fibre z = 0 has no point, but is smooth.
        (bundle, fibres(&["z^3 - 2", "z"]), Standing::Rejected),
        (bundle, json!({"place": "real"}), Standing::Rejected),
        (["surface", "x^2 + y^2 = 3z^4"], json!({"place": "5"}), Standing::Rejected),
        (hyperplanes, pencil(&["5", "real"]), Standing::Verified),
        (hyperplanes, pencil(&["real", "3"]), Standing::Rejected),
        (hyperplanes, pencil(&["real"]), Standing::Rejected),
        (curve, pencil(&["2"]), Standing::Verified),
        (curve, pencil(&["7"]), Standing::Rejected),
    ] {
        let stored = forged(&arguments, &json!({"obstruction": obstruction}));
        assert_eq!(verdict(&stored).standing(), standing, "{stored}");
    }
}

/// The heights and the regulator are made to fit, and no prime up to `saturated` divides the index.
#[test]
fn multiplied_generators_are_no_basis() {
    let curve: conica::EllipticCurve<conica::Integer> = "[0, 0, 1, -1, 0]".parse().unwrap();
    let multiple = curve.multiply(&"(0, 0)".parse().unwrap(), &41.into());
    let height = format!("{:.12}", 0.051_111_408_239_968_84 * 41.0 * 41.0);
    let change = json!({"generators": [multiple], "heights": [height], "regulator": height});
    let stored = forged(&["points", "[0, 0, 1, -1, 0]"], &change);
    for (key, value, cause) in [
        ("good_at", json!([]), "the index bound does not follow"),
        ("height_bound", json!("80"), "the bound on heights does not follow"),
        ("index_bound", json!(500), "41 divides the index"),
    ] {
        let mut stored = stored.clone();
        stored["basis_proof"][key] = value;
        assert_eq!(verdict(&stored).failed.unwrap().to_string(), format!("basis_proof: {cause}"));
    }
    let mut modest = stored;
    (modest["basis_proved"], modest["basis_proof"]) = (json!(false), Value::Null);
    assert_eq!(verdict(&modest).standing(), Standing::Verified);
}

#[test]
fn heights_are_compared_to_the_digits_given() {
    let stored = record(&["points", "[0, 1, 1, -2, 0]", "--digits", "60"]);
    assert_eq!(verdict(&stored).standing(), Standing::Verified);
    for pointer in ["/heights/1", "/regulator"] {
        let mut altered = stored.clone();
        let value = altered.pointer_mut(pointer).unwrap();
        let (start, last) = value.as_str().unwrap().split_at(61);
        *value = format!("{start}{}", (last.parse::<u8>().unwrap() + 1) % 10).into();
        assert!(verdict(&altered).failed.is_some(), "{pointer}");
    }
    assert_eq!(verdict(&record(&["points", "[877, 0]", "--digits", "1"])).standing(), Standing::Verified);
}

#[test]
fn a_missing_integer_point_of_an_elliptic_curve_is_noticed() {
    let stored = record(&["integral", "[1, 0, 1, -118, 584]"]);
    assert_eq!(verdict(&stored).standing(), Standing::Verified);
    for (index, cause) in [(0, "a small one is missing"), (9, "(507525709, -11433961056931) is missing")] {
        let mut altered = stored.clone();
        altered["points"].as_array_mut().unwrap().remove(index);
        altered["count"] = json!(9);
        assert_eq!(verdict(&altered).failed.unwrap().to_string(), format!("points: {cause}"));
    }
}
