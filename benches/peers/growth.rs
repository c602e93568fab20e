//! Time and memory at ten times the usual size, and the gain from a second thread.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use conica::{EllipticCurve, Integer};
use itertools::Itertools;

use crate::is_decided;
use crate::problems::{Dice, form_problem};

pub const TABLES: &[(&str, fn())] = &[("growth-size", sizes), ("growth-threads", threads)];

/// A figure is the least of so many runs.
const RUNS: usize = 3;

struct Run {
    seconds: f64,
    /// The peak of resident memory, which only Linux tells.
    megabytes: Option<f64>,
    bytes_written: usize,
}

/// The input stays open until the last record has come, so that the process can still be asked for its memory.
fn run_once(arguments: &[&str], problems: &[String]) -> Run {
    let start = Instant::now();
    let mut command = Command::new(env!("CARGO_BIN_EXE_conica"));
    command.args(arguments).args(["--format", "json"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect("conica runs");
    let (mut stdin, stdout) = child.stdin.take().zip(child.stdout.take()).expect("both are pipes");
    let input = problems.join("\n") + "\n";
    let writer = std::thread::spawn(move || stdin.write_all(input.as_bytes()).map(|()| stdin));
    let records: Vec<String> =
        BufReader::new(stdout).lines().take(problems.len()).try_collect().expect("it is text");
    let seconds = start.elapsed().as_secs_f64();
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")?.trim().parse().ok());
    drop(writer.join());
    child.wait().expect("conica ends");
    let decided = records.iter().filter(|record| is_decided(record)).count();
    assert_eq!(decided, problems.len(), "every problem is decided");
    Run {
        seconds,
        megabytes: peak.map(|kilobytes: f64| kilobytes / 1024.0),
        bytes_written: records.iter().map(String::len).sum(),
    }
}

fn quickest(arguments: &[&str], problems: &[String]) -> Run {
    let runs = (0..RUNS).map(|_| run_once(arguments, problems));
    runs.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("there is a run")
}

fn problems(count: usize, make: impl Fn(&mut Dice, usize) -> String) -> Vec<String> {
    let mut dice = Dice::new();
    (0..count).map(|i| make(&mut dice, i)).collect()
}

fn small_conics(count: usize) -> Vec<String> {
    problems(count, |dice, i| form_problem(&dice.form(3, 2 + i % 5)).text)
}

fn sizes() {
    type Family = fn(usize) -> Vec<String>;
    let families: [(&str, &str, usize, Family); 5] = [
        ("small conics in a batch", "conic", 10_000, small_conics),
        ("shears that disguise 100 conics", "conic", 200, |size| {
            problems(100, |dice, _| form_problem(&dice.disguised(size)).text)
        }),
        ("digits of the primes in 5 conics", "conic", 50, |size| {
            problems(5, |dice, _| form_problem(&dice.legendre(size)).text)
        }),
        ("degree in t of 5 conics", "conic", 4, |size| problems(5, |dice, _| dice.planted_diagonal(size))),
        ("variables of 20 quadrics", "quadric", 6, |size| {
            problems(20, |dice, _| form_problem(&dice.form(size, 2)).text)
        }),
    ];
    println!("\n| size | value | time | memory | records |\n{}|", "| --- ".repeat(5));
    for (name, command, usual, family) in families {
        for size in [usual, 10 * usual] {
            let Run { seconds, megabytes, bytes_written } =
                quickest(&[command, "--threads", "1"], &family(size));
            let memory = megabytes.map_or_else(String::new, |megabytes| format!("{megabytes:.0} MB"));
            println!("| {name} | {size} | {seconds:.4} s | {memory} | {} kB |", bytes_written / 1000);
        }
    }
}

/// The least time of a run from a file whose records nobody reads, so that no other process needs a core.
fn seconds_alone(arguments: &[&str], problems: &[String]) -> f64 {
    let input = Path::new(env!("CARGO_TARGET_TMPDIR")).join("problems.txt");
    std::fs::write(&input, problems.join("\n")).expect("the problems are written");
    let time = |_| {
        let (start, mut command) = (Instant::now(), Command::new(env!("CARGO_BIN_EXE_conica")));
        command.args(arguments).args(["--format", "json", "--file"]).arg(&input).stdout(Stdio::null());
        assert!(command.status().expect("conica runs").success(), "every problem is decided");
        start.elapsed().as_secs_f64()
    };
    (0..RUNS).map(time).fold(f64::INFINITY, f64::min)
}

fn threads() {
    let mut dice = Dice::new();
    let curves = std::iter::repeat_with(|| dice.general_curve(2));
    let curves = curves.filter(|text| text.parse::<EllipticCurve<Integer>>().is_ok()).take(2000).collect();
    let quartic = vec!["y^2 = 73*x^4 - 100*x^3 - 840*x^2 - 176*x - 588".to_string()];
    let jobs: [(&str, &[&str], Vec<String>); 3] = [
        ("50,000 small conics", &["conic"], small_conics(50_000)),
        ("2000 elliptic curves", &["points"], curves),
        ("one quartic, to height 10^6", &["search", "--bound", "10^6"], quartic),
    ];
    println!("\n| job | one thread | two threads | gain |\n{}|", "| --- ".repeat(4));
    for (name, command, problems) in jobs {
        let [one, two] =
            ["1", "2"].map(|count| seconds_alone(&[command, &["--threads", count]].concat(), &problems));
        println!("| {name} | {one:.3} s | {two:.3} s | {:.2} |", one / two);
    }
}
