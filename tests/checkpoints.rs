//! One search that is killed and resumed, or divided into shards.
#![cfg(unix)]

use std::process::Stdio;

use crate::common::{Scratch, record};
use itertools::Itertools;
use serde_json::Value;

const PAIR: &str = "a^2 + 5b^2 = c^2; a^2 - 5b^2 = d^2";
/// Each kind of division: sublattices, rows of a few denominators, one task, and the tree of lattices.
const SEARCHES: [[&str; 2]; 4] = [
    ["y^2 = x^6 + x^2 + 1", "60000"],
    ["y^2 = x^3 + 17", "3000000"],
    ["y^2 = x^4 - 3x + 3", "20"],
    [PAIR, "10^8"],
];

fn points(record: &Value) -> Vec<String> {
    record["points"].as_array().unwrap().iter().map(Value::to_string).sorted().collect()
}

/// How many tasks a checkpoint has as finished.
fn done(scratch: &Scratch) -> u64 {
    let text = std::fs::read(scratch.0.join("saved")).unwrap_or_default();
    let stored: Value = serde_json::from_slice(&text).unwrap_or_default();
    stored["searches"]
        .as_object()
        .into_iter()
        .flatten()
        .map(|(_, search)| search["done"].as_u64().unwrap())
        .sum()
}

#[test]
fn the_shards_of_a_search_list_each_point_once() {
    for [problem, bound] in SEARCHES {
        let shard = |shard: &str| points(&record(&["search", problem, "--bound", bound, "--shard", shard]));
        let whole = points(&record(&["search", problem, "--bound", bound]));
        assert!(!whole.is_empty());
        assert_eq!(
            ["1/3", "2/3", "3/3"].map(shard).concat().into_iter().sorted().collect_vec(),
            whole,
            "{problem}"
        );
    }
}

#[test]
fn a_shard_finds_and_saves_the_generator_of_the_whole_search() {
    let (scratch, search) = (Scratch::new("generator"), "conica points '[-4*103837, 0]' --format json");
    let generators =
        |flags: &str| scratch.shell(&format!("{search} {flags}")).records()[0]["generators"].clone();
    let whole = generators("");
    assert_eq!(whole.as_array().unwrap().len(), 1);
    for _ in 0..2 {
        assert_eq!(generators("--shard 2/2 --checkpoint saved"), whole);
        assert!(done(&scratch) > 0);
    }
}

#[test]
fn a_search_that_is_killed_again_and_again_gives_the_same_bytes() {
    let scratch = Scratch::new("checkpoint");
    for (problem, bound) in [("y^2 = x^6 + x^2 + 1", "200000"), (PAIR, "10^9")] {
        let search = format!("conica search '{problem}' --bound {bound} --format json");
        let (expected, saving) = (scratch.shell(&search).stdout, format!("exec {search} --checkpoint saved"));
        scratch.write("saved", "");
        for _ in 0..3 {
            let (before, mut child) =
                (done(&scratch), scratch.command(&saving).stdout(Stdio::null()).spawn().unwrap());
            while done(&scratch) == before && child.try_wait().unwrap().is_none() {
                std::thread::yield_now();
            }
            child.kill().and_then(|()| child.wait()).unwrap();
            assert!(done(&scratch) >= before.max(1));
        }
        assert_eq!(scratch.shell(&saving).stdout, expected);
    }
}

/// The file has every task as done, but only one of their points, which shows that none is done again.
#[test]
fn a_checkpoint_of_version_1_is_read_and_believed() {
    let scratch = Scratch::new("version-1");
    scratch.write("saved", include_str!("stored/checkpoint-1.json"));
    let run = scratch.shell(&format!("conica search '{PAIR}' --bound 10^7 --format json --checkpoint saved"));
    assert_eq!(points(&run.records()[0]), [r#"["41","12","49","31"]"#]);
}

/// Runs of release 0.1.0 that Ctrl-C stopped: the checkpoint, the flags, and the tasks of all its
/// searches when they are finished. The last run's are kept as they are, for the fifth descent overtakes them.
const INTERRUPTED: [(&str, &str, u64); 5] = [
    (include_str!("stored/checkpoint-1-sieve.json"), "--bound 100000", 2 * 56),
    (include_str!("stored/checkpoint-1-rows.json"), "--bound 3000000", 92 + 193),
    (include_str!("stored/checkpoint-1-lattice.json"), "--bound 10^8", 725),
    (include_str!("stored/checkpoint-1-shard.json"), "--bound 700000 --shard 2/3", 2 * 160),
    (include_str!("stored/checkpoint-1-points.json"), "", 804),
];

/// What that release answered when it was left alone.
fn released_answers() -> impl Iterator<Item = Value> {
    include_str!("stored/checkpoint-1-answers.jsonl").lines().map(|line| serde_json::from_str(line).unwrap())
}

fn resume(scratch: &Scratch, stored: &Value, flags: &str) -> Value {
    let [command, input] = ["command", "input"].map(|key| stored["run"][key].as_str().unwrap());
    scratch.write("saved", stored.to_string());
    let script =
        format!("conica {command} '{input}' {flags} --time-limit 0 --format json --checkpoint saved");
    scratch.shell(&script).records().remove(0)
}

#[test]
fn interrupted_runs_of_the_first_release_are_finished() {
    let scratch = Scratch::new("interrupted");
    for ((stored, flags, tasks), expected) in INTERRUPTED.into_iter().zip_eq(released_answers()) {
        let stored: Value = serde_json::from_str(stored).unwrap();
        let answer = resume(&scratch, &stored, flags);
        for field in ["status", "points", "rank", "generators"] {
            assert_eq!(answer[field], expected[field], "{}", stored["run"]);
        }
        // It is the stored searches that went on, and not others in their place.
        let saved: Value = serde_json::from_str(&scratch.read("saved")).unwrap();
        let searches = stored["searches"].as_object().unwrap().keys();
        let finished: u64 = searches.map(|key| saved["searches"][key]["done"].as_u64().unwrap()).sum();
        assert_eq!(finished, tasks, "{}", stored["run"]);
    }
}

/// With its points struck from the file, a finished task that was done again would bring them back.
#[test]
fn the_finished_tasks_of_the_first_release_are_not_done_again() {
    let scratch = Scratch::new("honoured");
    let fnv = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    for ((stored, flags, _), expected) in INTERRUPTED.into_iter().zip(released_answers()).take(3) {
        let mut stored: Value = serde_json::from_str(stored).unwrap();
        for search in stored["searches"].as_object_mut().unwrap().values_mut() {
            search["found"] = Value::Array(Vec::new());
        }
        let hash = stored["searches"].to_string().bytes().fold(0xcbf2_9ce4_8422_2325, fnv);
        stored["hash"] = format!("{hash:016x}").into();
        let answer = resume(&scratch, &stored, flags);
        assert_eq!(answer["status"], "solved");
        assert!(points(&answer).len() < points(&expected).len(), "{}", stored["run"]);
    }
}

#[test]
fn a_file_that_is_not_this_search_is_refused_and_kept() {
    let (scratch, stored) = (Scratch::new("refused"), include_str!("stored/checkpoint-1.json"));
    let search = format!("conica search '{PAIR}' --checkpoint saved");
    for (contents, script, reason) in [
        (stored.into(), "conica search 'y^2 = x^3 + 1' --checkpoint saved".into(), "its input is"),
        (stored.into(), format!("{search} --shard 1/2"), "its shard is"),
        (stored.replace("\"version\":1", "\"version\":9"), search.clone(), "version 9"),
        (stored.replace("41", "43"), search.clone(), "changed"),
        (stored[..40].into(), search.clone(), "not a whole checkpoint"),
        (stored.into(), search.replace("saved", "."), "not a regular file"),
        (stored.into(), search.replace("saved", "missing/saved"), "cannot write"),
        (stored.into(), "conica conic 'x^2 + y^2 = 1' --checkpoint saved".into(), "one problem of search"),
    ] {
        scratch.write("saved", &contents);
        let run = scratch.shell(&script);
        assert!(run.code == 2 && run.stderr.contains(reason), "{script}: {}", run.stderr);
        assert_eq!(scratch.read("saved"), contents);
    }
}
