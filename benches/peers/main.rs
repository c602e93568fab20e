//! Times the `conica` command beside PARI/GP and Sage on seeded problems, one thread each.
//!
//!     cargo bench --bench peers [-- NAME...]
//!
//! The variables GP and SAGE name the peers' commands (default `gp` and `sage -python`). A peer that
//! does not start is left out.

mod problems;
mod reach;

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

use problems::{Peer, Set};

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

/// How many problems conica decides, and its whole time with start-up, parsing and printing.
fn conica(set: &Set) -> (usize, f64) {
    let limit = TIME_LIMIT.to_string();
    let flags = ["--format", "json", "--threads", "1", "--time-limit", &limit];
    let command = [&[env!("CARGO_BIN_EXE_conica")], set.command, &flags].concat();
    let input = set.problems.iter().map(|problem| format!("{}\n", problem.text)).collect();
    let (output, seconds) = run(&command, input).expect("conica runs");
    (
        output
            .lines()
            .filter(|line| line.contains(r#""status":"solved""#) || line.contains(r#""status":"none""#))
            .count(),
        seconds,
    )
}

/// The same for the peer, which times itself after its start-up and ends on the line "count seconds".
fn peer(set: &Set) -> Option<(usize, f64)> {
    let calls = set.problems.iter().map(|problem| &problem.call);
    let (variable, default, flags, script) = match set.peer {
        Peer::Pari => {
            let calls: String = calls
                .map(|call| format!("done += type(alarm({TIME_LIMIT}, {call}; 1)) != \"t_ERROR\";\n"))
                .collect();
            let script = format!(
                "{}\ndone = 0; start = getwalltime();\n{calls}print(done, \" \", getwalltime() - start, \"e-3\")\n",
                include_str!("peer.gp")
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
    let (count, seconds) = output.lines().last()?.split_once(' ')?;
    Some((count.parse().ok()?, seconds.parse().ok()?))
}

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|part| name.contains(part));
    for (index, (name, make)) in problems::SETS.iter().filter(|(name, _)| is_wanted(name)).enumerate() {
        if index == 0 {
            println!("| set | problems | conica | peer | speed-up |\n| --- | --- | --- | --- | --- |");
        }
        let set = make();
        let total = set.problems.len();
        let cell = |(count, seconds): (usize, f64)| {
            let open = if count < total { format!(", {} open", total - count) } else { String::new() };
            format!("{seconds:.3} s{open}")
        };
        let ours = conica(&set);
        let theirs = peer(&set).map_or_else(
            || "not run | ".into(),
            |theirs| format!("{} | {:.1}", cell(theirs), theirs.1 / ours.1),
        );
        println!("| {name} | {total} | {} | {}: {theirs} |", cell(ours), set.peer.name());
    }
    reach::TABLES.iter().filter(|(name, _)| is_wanted(name)).for_each(|(_, print)| print());
}
