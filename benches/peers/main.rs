//! Times the `conica` command beside PARI/GP and Sage on seeded problems, one thread each.
//!
//!     cargo bench --bench peers [-- NAME...]
//!
//! The variables GP and SAGE name the peers' commands (default `gp` and `sage -python`). A peer that
//! does not start is left out.

mod growth;
#[path = "../../tests/common/implicit.rs"]
mod implicit;
mod problems;
mod reach;

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

use itertools::{Itertools, izip};
use problems::{Peer, Problem, Set};

/// Seconds allowed for each problem, to conica and to the peer.
const TIME_LIMIT: u32 = 15;

/// What a command prints for this input, and how many seconds it runs.
fn run(command: &[&str], input: String) -> Option<(String, f64)> {
    let start = Instant::now();
    let mut process = Command::new(command.first()?);
    let mut child = process.args(&command[1..]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    let mut stdin = child.stdin.take()?;
    std::thread::spawn(move || stdin.write_all(input.as_bytes()));
    let output = child.wait_with_output().ok()?;
    Some((String::from_utf8_lossy(&output.stdout).into(), start.elapsed().as_secs_f64()))
}

fn is_decided(record: &str) -> bool {
    record.contains(r#""status":"solved""#) || record.contains(r#""status":"none""#)
}

/// Which problems conica decides, and its whole time with start-up, parsing and printing.
fn conica(command: &[&str], problems: &[&Problem]) -> (Vec<bool>, f64) {
    let limit = TIME_LIMIT.to_string();
    let flags = ["--format", "json", "--threads", "1", "--time-limit", &limit];
    let command = [&[env!("CARGO_BIN_EXE_conica")], command, &flags].concat();
    let input = problems.iter().map(|problem| format!("{}\n", problem.text)).collect();
    let (output, seconds) = run(&command, input).expect("conica runs");
    let decided = output.lines().map(is_decided).collect_vec();
    assert_eq!(decided.len(), problems.len(), "conica writes one record for each problem");
    (decided, seconds)
}

/// The peer's seconds for each problem that it decides. It times itself after its start-up, and its last
/// line has one number for each problem, which is negative if that is open.
fn peer(set: &Set) -> Option<Vec<Option<f64>>> {
    let calls = set.problems.iter().map(|problem| &problem.call);
    let (variable, default, flags, script) = match set.peer {
        Peer::Pari => {
            let timed = |(call, i)| format!("lap({i}, iferr(alarm({TIME_LIMIT}, {call}; 1), e, e));\n");
            let script = format!(
                "{}\ntimes = vector({}, i, -1); clock = getwalltime();\n{}print(strjoin(times, \" \"))\n",
                include_str!("peer.gp"),
                set.problems.len(),
                calls.zip(1..).map(timed).join("")
            );
            ("GP", "gp", &["-q", "-f", "-s", "1G", "-D", "nbthreads=1", "-D", "colors=no"][..], script)
        }
        Peer::Sage => {
            let calls: String = calls.map(|call| format!("{call},\n")).collect();
            (
                "SAGE",
                "sage -python",
                &["-"][..],
                format!("{}\nrace({TIME_LIMIT}, [\n{calls}])\n", include_str!("peer.py")),
            )
        }
    };
    let program = std::env::var(variable).unwrap_or_else(|_| default.into());
    let (output, _) =
        run(&program.split_whitespace().chain(flags.iter().copied()).collect::<Vec<_>>(), script)?;
    let times: Vec<f64> = output.lines().last()?.split(' ').map(str::parse).try_collect().ok()?;
    let seconds = |milliseconds: f64| (milliseconds >= 0.0).then_some(milliseconds / 1000.0);
    (times.len() == set.problems.len()).then(|| times.into_iter().map(seconds).collect())
}

/// The cells of a row, from conica's time on. Times and their ratio are over the problems that both decide.
fn race(set: &Set) -> String {
    let (ours, mut our_time) = conica(set.command, &set.problems.iter().collect_vec());
    let (our_open, name) = (ours.iter().filter(|&&is_decided| !is_decided).count(), set.peer.name());
    let Some(theirs) = peer(set) else { return format!("{our_open} | | | | {name}: not run | ") };
    let their_open = theirs.iter().filter(|time| time.is_none()).count();
    let (common, times): (Vec<&Problem>, Vec<f64>) = izip!(&set.problems, ours, theirs)
        .filter_map(|(problem, is_decided, time)| Some((problem, time.filter(|_| is_decided)?)))
        .unzip();
    if common.is_empty() {
        return format!("{our_open} | {their_open} | 0 | | {name} | ");
    } else if common.len() < set.problems.len() {
        our_time = conica(set.command, &common).1;
    }
    let their_time: f64 = times.iter().sum();
    let (count, ratio) = (common.len(), their_time / our_time);
    format!("{our_open} | {their_open} | {count} | {our_time:.3} s | {name}: {their_time:.3} s | {ratio:.1}")
}

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|part| name.contains(part));
    for (index, (name, make)) in problems::SETS.iter().filter(|(name, _)| is_wanted(name)).enumerate() {
        if index == 0 {
            println!(
                "| set | problems | open: conica | open: peer | both solve | conica | peer | speed-up |"
            );
            println!("{}|", "| --- ".repeat(8));
        }
        let set = make();
        println!("| {name} | {} | {} |", set.problems.len(), race(&set));
    }
    reach::TABLES
        .iter()
        .chain(growth::TABLES)
        .filter(|(name, _)| is_wanted(name))
        .for_each(|(_, print)| print());
}
