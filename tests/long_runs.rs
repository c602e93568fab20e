//! Batches that are killed and resumed, or divided into shards.
#![cfg(unix)]

use std::fs::File;
use std::path::Path;
use std::process::{Child, Stdio};

use crate::common::{Scratch, check, conica, installed, read};
use itertools::Itertools;
use proptest::prelude::*;
use serde_json::Value;

const BATCH: &str = "conica conic --file in.txt";
const RESUME: &str = "conica conic --file in.txt --format json --output out --resume";

/// A directory with a file of conics that are solved, have no point, or are mistyped.
fn batch(name: &str, count: usize) -> Scratch {
    let line = |n: usize| match n % 50 {
        3 => "x^2 +".into(),
        7 => "# a comment".into(),
        _ => format!("x^2 + {n}y^2 = {}", n * n * n + 1_000_003),
    };
    let scratch = Scratch::new(name);
    scratch.write("in.txt", (1..=count).map(line).join("\n"));
    scratch
}

fn unbroken(scratch: &Scratch, format: &str) -> String {
    let output = scratch.shell(&format!("{BATCH} --format {format}")).stdout;
    assert!(output.contains("solved") && !output.contains("unknown"));
    output
}

fn size(scratch: &Scratch, name: &str) -> u64 {
    scratch.0.join(name).metadata().map_or(0, |metadata| metadata.len())
}

/// Starts a run, and returns when its output has this size or it has ended.
fn run_until(scratch: &Scratch, script: &str, bytes: u64) -> Child {
    let mut command = scratch.command(&format!("exec {script}"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    while size(scratch, "out") < bytes && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    child
}

#[test]
fn a_batch_that_is_killed_again_and_again_gives_the_same_bytes() {
    let scratch = batch("killed", 1500);
    for format in ["json", "text", "csv"] {
        let (expected, script) = (unbroken(&scratch, format), RESUME.replace("json", format));
        check(1, prop::collection::vec(0..expected.len() as u64, 12), |sizes| {
            scratch.write("out", "");
            for bytes in sizes.into_iter().sorted() {
                let mut child = run_until(&scratch, &script, bytes);
                child.kill().and_then(|()| child.wait()).unwrap();
                assert!(expected.starts_with(&scratch.read("out")));
            }
            assert_eq!(scratch.shell(&script).code, 2);
            assert!(scratch.read("out") == expected);
        });
    }
}

#[test]
fn either_file_may_end_anywhere() {
    let scratch = batch("cut", 12);
    for format in ["json", "sage"] {
        let (expected, script) = (unbroken(&scratch, format), RESUME.replace("json", format));
        scratch.write("out", "");
        scratch.shell(&script);
        let journal = scratch.read("out.journal");
        check(40, (0..=expected.len(), journal.find('\n').unwrap() + 1..=journal.len()), |(kept, known)| {
            scratch.write("out", &expected[..kept]);
            scratch.write("out.journal", &journal[..known]);
            assert_eq!(scratch.shell(&script).code, 2);
            assert_eq!(
                (scratch.read("out"), scratch.read("out.journal")),
                (expected.clone(), journal.clone())
            );
        });
    }
}

#[test]
fn a_full_disk_is_reported_and_the_run_goes_on_later() {
    let scratch = batch("full", 200);
    for blocks in [1, 9, 20] {
        let run = scratch.shell(&format!("trap '' XFSZ; ulimit -f {blocks}; {RESUME}"));
        assert!(run.code == 2 && run.stderr.contains("cannot write the answers"), "{}", run.stderr);
    }
    assert!(scratch.shell(RESUME).stderr.contains("going on"));
    assert_eq!(scratch.read("out"), unbroken(&scratch, "json"));
}

#[test]
fn an_interrupted_answer_is_not_stored() {
    let scratch = Scratch::new("interrupted");
    scratch.write("in.txt", "x^2 + y^2 = 2\nx^2 - 2y^2 = (2^521 - 1)*(2^607 - 1)\nx^2 + y^2 = 5");
    let child = run_until(&scratch, &format!("{RESUME} --threads 1"), 1);
    assert!(scratch.shell(RESUME).stderr.contains("another run is writing"));
    assert_eq!(scratch.shell(&format!("kill -INT {}", child.id())).code, 0);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8(output.stdout).unwrap().contains("unknown"));
    assert_eq!([scratch.read("out"), scratch.read("out.journal")].map(|file| file.lines().count()), [1, 2]);
}

#[test]
fn another_run_is_refused_and_nothing_is_destroyed() {
    let scratch = batch("refused", 20);
    scratch.shell(RESUME);
    let [input, results, journal] = ["in.txt", "out", "out.journal"].map(|name| scratch.read(name));
    let piped = RESUME.replace("in.txt", "-");
    for (script, cause) in [
        (RESUME.replace(" --resume", ""), "add --resume"),
        (format!("{RESUME} --points 3"), "--points was not given and is now 3"),
        (format!("{RESUME} --time-limit 5"), "--time-limit was 60 and is now 5"),
        (format!("{RESUME} --shard 1/2"), "--shard"),
        (RESUME.replace("json", "gp"), "--format was json and is now gp"),
        (RESUME.replace("conic ", "quadric "), "command was conic and is now quadric"),
        (format!("echo '\nxy = 1' >> in.txt; {RESUME}"), "the input is different"),
        (format!("sed 's/11y/12y/' in.txt | {piped}"), "from problem 10 on"),
        (format!("head -5 in.txt | {piped}"), "has no problem 6"),
        (format!("rm out.journal; {RESUME}"), "there is no out.journal"),
        (format!("echo '{{\"version\":2}}' > out.journal; {RESUME}"), "version 2"),
        (format!("echo nonsense > out.journal; {RESUME}"), "damaged"),
        (RESUME.replace("output out", "output in.txt"), "there is no in.txt.journal"),
    ] {
        scratch.write("in.txt", &input);
        scratch.write("out.journal", &journal);
        let run = scratch.shell(&script);
        assert!(run.code == 2 && run.stderr.contains(cause), "{script}: {}", run.stderr);
        assert_eq!(scratch.read("out"), results);
    }
    assert!(scratch.shell(&format!("{RESUME} --threads 1")).stderr.contains("holds 19 results"));
    scratch.write("out", results.replacen("ellipse", "eclipse", 1));
    assert!(scratch.shell(RESUME).stderr.contains("result 1 has been changed"));
    scratch.write("out", format!("{results}my notes\n"));
    assert!(scratch.shell(RESUME).stderr.contains("moved to out.cut"));
    assert_eq!((scratch.read("out"), scratch.read("out.cut")), (results, "my notes\n".into()));
}

#[test]
fn a_resumed_family_is_plotted_whole() {
    let scratch = Scratch::new("family");
    let script = "conica problem congruent n --for n=5..15 --format csv --output out --resume --plot out.svg";
    assert_eq!(scratch.shell(script).code, 0);
    let whole = ["out", "out.svg"].map(|name| scratch.read(name));
    File::options().write(true).open(scratch.0.join("out")).unwrap().set_len(300).unwrap();
    assert_eq!(scratch.shell(script).code, 0);
    assert_eq!(["out", "out.svg"].map(|name| scratch.read(name)), whole);
}

const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored");

/// Runs of the first release, each killed in the middle of a write. `runs.txt` has their commands.
fn stored_runs(name: &str) -> Scratch {
    let scratch = Scratch::new(name);
    for file in Path::new(STORED).join("journals-0.1.0").read_dir().unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), scratch.0.join(file.file_name())).unwrap();
    }
    scratch
}

#[test]
fn journals_of_the_first_release_resume() {
    // As the journal would be if this release had another version, or a flag more.
    let edits = [("", ""), (r#""conica":"0.1.0""#, r#""conica":"0.0.9""#), (r#""--timings":"false","#, "")];
    for (old, new) in edits {
        let scratch = stored_runs("first release");
        // How many results each has, and how many it ends with.
        let counts = [(3, 20), (5, 20), (8, 20), (6, 9), (3, 18), (4, 15), (5, 14), (7, 20)];
        for (script, (kept, total)) in scratch.read("runs.txt").lines().zip_eq(counts) {
            let output = script.split(' ').skip_while(|word| *word != "--output").nth(1).unwrap();
            let (begun, journal) = (scratch.read(output), format!("{output}.journal"));
            assert!(scratch.read(&journal).contains(old));
            scratch.write(&journal, scratch.read(&journal).replacen(old, new, 1));
            let run = scratch.shell(script);
            assert!(run.stderr.contains(&format!("holds {kept} results")), "{script}: {}", run.stderr);
            let entries = scratch.read(&journal).lines().skip(1).map(read::<Value>).collect_vec();
            let length: u64 = entries[..kept].iter().map(|entry| entry["bytes"].as_u64().unwrap()).sum();
            assert!(scratch.read(output).starts_with(&begun[..length as usize]), "{script}");
            assert!(entries.iter().all(|entry| entry["status"] != "unknown"), "{script}");
            assert!(scratch.shell(script).stderr.contains(&format!("holds {total} results")), "{script}");
        }
        // The rows that are added have the columns of the header that is there.
        let table = |name: &str| {
            let text = scratch.read(name);
            csv::Reader::from_reader(text.as_bytes()).records().map(Result::unwrap).collect_vec()
        };
        let ranks = table("ranks.csv").iter().map(|row| format!("{}:{}", &row[0], &row[2])).skip(6).join(" ");
        assert_eq!(ranks, "'-225,0:1 '-324,0:0 '-400,0:1");
        assert_eq!((table("conics.csv").len(), &table("triangles.csv")[19][1]), (20, "congruent 79"));
        let whole = scratch.shell("conica conic --file conics.txt --format json").stdout;
        assert!(scratch.read("conics.jsonl").lines().skip(3).eq(whole.lines().skip(3)));
    }
}

#[test]
fn a_journal_of_the_first_release_still_knows_its_flags() {
    let scratch = stored_runs("first flags");
    let script = scratch.read("runs.txt").lines().nth(1).unwrap().to_string();
    for (changed, cause) in [
        (script.replace("--method descent", ""), "--method was descent and is now lattice"),
        (format!("{script} --timings"), "--timings was false and is now true"),
    ] {
        assert!(scratch.shell(&changed).stderr.contains(cause), "{changed}");
    }
}

#[test]
fn a_default_may_change_between_releases() {
    let scratch = batch("defaults", 5);
    scratch.shell(RESUME);
    let journal = scratch.read("out.journal");
    scratch.write("out.journal", journal.replace(r#""--time-limit":"60""#, r#""--time-limit":"7""#));
    assert!(scratch.shell(&format!("{RESUME} --time-limit 8")).stderr.contains("was 7 and is now 8"));
    assert!(scratch.shell(RESUME).stderr.contains("holds 5 results"));
}

/// `verdicts` has what that release's own `verify` said. No claim that it confirmed may now go unconfirmed.
#[test]
fn records_of_the_first_release_are_accepted() {
    let run = conica(&["verify", &format!("{STORED}/records-0.1.0.jsonl"), "--format", "json"], "");
    let before = std::fs::read_to_string(format!("{STORED}/verdicts-0.1.0.jsonl")).unwrap();
    assert_eq!(run.code, 0, "{}", run.stdout);
    for (now, before) in run.records().iter().zip_eq(before.lines().map(read::<Value>)) {
        let [checked, expected] = [now, &before].map(|record| record["checked"].as_array().unwrap());
        assert!(expected.iter().all(|key| checked.contains(key)), "{now}");
        assert!(before["status"] != "verified" || now["status"] == "verified", "{now}");
    }
}

/// Starts a search that is far too long to finish, and returns once it has saved some progress.
fn endless_search(scratch: &Scratch, prelude: &str) -> Child {
    let search = "search 'y^2 = x^6 + x^2 + 1' --bound 10^6 --time-limit 120 --threads 1";
    let mut command =
        scratch.command(&format!("{prelude} exec conica {search} --format json --checkpoint out"));
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    wait_for_progress(scratch, &mut child);
    child
}

fn tasks_done(scratch: &Scratch) -> u64 {
    let saved: Value =
        serde_json::from_slice(&std::fs::read(scratch.0.join("out")).unwrap_or_default()).unwrap_or_default();
    saved["searches"]
        .as_object()
        .into_iter()
        .flatten()
        .filter_map(|(_, search)| search["done"].as_u64())
        .sum()
}

fn wait_for_progress(scratch: &Scratch, child: &mut Child) {
    let before = tasks_done(scratch);
    while tasks_done(scratch) == before {
        assert!(child.try_wait().unwrap().is_none(), "the search has ended");
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
}

#[test]
fn termination_reports_and_saves_as_ctrl_c_does() {
    // The tests themselves may run under `nohup`, and only Linux tells.
    let hang_up = Scratch::new("hang-up").command("kill -HUP $$").status().unwrap();
    let hang_up = (cfg!(target_os = "linux") && !hang_up.success()).then_some("HUP");
    for signal in ["INT", "TERM"].into_iter().chain(hang_up) {
        let scratch = Scratch::new("terminated");
        let child = endless_search(&scratch, "");
        assert_eq!(scratch.shell(&format!("kill -{signal} {}", child.id())).code, 0);
        let output = child.wait_with_output().unwrap();
        let record: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(
            (output.status.code(), record["reason"].as_str()),
            (Some(3), Some("interrupted")),
            "{signal}"
        );
        assert!(record["points"].is_array() && tasks_done(&scratch) > 0 && size(&scratch, "out.new") == 0);
    }
}

#[test]
fn a_run_under_nohup_outlives_a_hang_up() {
    let scratch = Scratch::new("nohup");
    let mut child = endless_search(&scratch, "trap '' HUP;");
    assert_eq!(scratch.shell(&format!("kill -HUP {}", child.id())).code, 0);
    // A run that ended would save once more, but not three times.
    (0..3).for_each(|_| wait_for_progress(&scratch, &mut child));
    child.kill().and_then(|()| child.wait()).unwrap();
}

/// As in the manual.
const MERGE: &str = "paste -d '\\n' part-1 part-2 part-3 | grep .";

#[test]
fn shards_interleave_to_the_whole() {
    let scratch = batch("shards", 102);
    scratch.shell(&format!("for k in 1 2 3; do {BATCH} --format json --shard $k/3 > part-$k; done"));
    assert_eq!(scratch.shell(MERGE).stdout, unbroken(&scratch, "json"));
    for wrong in ["0/3", "4/3", "1/0", "2", "a/b"] {
        assert!(scratch.shell(&format!("{BATCH} --shard {wrong}")).stderr.contains("K from 1 to N"));
    }
    assert!(scratch.shell("conica conic xy=1 --shard 1/2").stderr.contains("divides a batch"));
}

#[test]
fn shards_run_under_gnu_parallel() {
    let Some(parallel) = installed("GNU_PARALLEL", "parallel") else { return };
    let scratch = batch("parallel", 102);
    let job = format!("{BATCH} --format json --threads 1 --shard {{}}/3 --output part-{{}} --resume");
    let run = scratch.shell(&format!("{parallel} {job} ::: 1 2 3; {MERGE}"));
    assert_eq!(run.stdout, unbroken(&scratch, "json"), "{}", run.stderr);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let scratch = batch("pipe", 3000);
    for script in [BATCH, "conica problem congruent 5 --format csv", "conica completions zsh", "conica man"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = scratch.command(script).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{script}");
    }
}
