//! One search that is killed and resumed, or divided into shards.
#![cfg(unix)]

mod common;

use std::process::Stdio;

use common::{Scratch, record};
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
    let (scratch, search) = (Scratch::new("generator"), "conica points '[-4*100357, 0]' --format json");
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
