//! Recomputes a range of Cremona's tables from the bare equations, on all cores, and compares the results.
//!
//!     cargo bench --bench tables -- FROM TO
//!
//! The rank is compared with the number of the tables' generators. PARI/GP, which the variable GP may name, reads
//! the tables, and computes the regulator of those generators and the torsion. A curve agrees only if conica's
//! basis is proved with no hypothesis. The exit code is 1 unless all do.

use std::io::{self, BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, ExitCode, Stdio};
use std::time::Instant;

use clap::Parser;
use itertools::Itertools;
use serde_json::Value;

/// The relative difference allowed between two regulators.
const TOLERANCE: f64 = 1e-10;
/// How many of the slowest curves are named.
const SLOWEST: usize = 10;

#[derive(Parser)]
struct Options {
    /// The least conductor
    from: u32,
    /// The greatest conductor
    to: u32,
    /// Take only one curve in N
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    every: u32,
    /// The folder of PARI's elldata package. Its files may be gzipped.
    #[arg(long, value_name = "FOLDER", default_value = "/usr/share/pari/elldata")]
    tables: String,
    /// The program to run
    #[arg(long, value_name = "PATH", default_value = env!("CARGO_BIN_EXE_conica"))]
    conica: PathBuf,
    /// The time limit for one curve
    #[arg(long, value_name = "SECONDS", default_value_t = 600)]
    time_limit: u32,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

/// A curve of the tables.
struct Entry {
    label: String,
    coefficients: String,
    rank: u64,
    torsion: Vec<u64>,
    regulator: f64,
}

enum Verdict {
    Agrees,
    Open(String),
    Wrong(String),
}

impl Entry {
    fn parse(line: &str) -> Option<Self> {
        let [label, coefficients, values] = line.split('\t').collect_array()?;
        let (rank, torsion, regulator) = serde_json::from_str(values).ok()?;
        Some(Self { label: label.into(), coefficients: coefficients.into(), rank, torsion, regulator })
    }

    fn judge(&self, record: &Value) -> Verdict {
        let (rank, torsion) = (&record["rank"], &record["torsion"]["structure"]);
        let [lower, upper] = ["lower", "upper"].map(|key| rank[key].as_u64());
        let regulator = record["regulator"].as_str().and_then(|text| text.parse().ok()).unwrap_or(f64::NAN);
        if record["status"] == "error" || record["input"] != self.coefficients {
            Verdict::Wrong(record.to_string())
        } else if lower > Some(self.rank) || upper.is_some_and(|upper| upper < self.rank) {
            Verdict::Wrong(format!("rank {rank}, not {}", self.rank))
        } else if !torsion.is_null() && *torsion != Value::from(self.torsion.clone()) {
            Verdict::Wrong(format!("torsion {torsion}, not {:?}", self.torsion))
        } else if record["status"] != "solved" {
            Verdict::Open(format!(
                "rank {rank} for {}, regulator {:.1}: {}",
                self.rank, self.regulator, record["reason"]
            ))
        } else if record["assumes"] != Value::Array(Vec::new()) {
            Verdict::Open(format!("the rank assumes {}", record["assumes"]))
        } else if record["basis_proved"] != true {
            Verdict::Open("the basis is not proved".into())
        } else if (regulator / self.regulator - 1.0).abs() < TOLERANCE {
            Verdict::Agrees
        } else {
            Verdict::Wrong(format!("regulator {regulator}, not {}", self.regulator))
        }
    }
}

/// Starts a command on this input, and returns it with the lines of its output.
fn start(
    command: &mut Command,
    input: String,
) -> io::Result<(Child, impl Iterator<Item = io::Result<String>> + use<>)> {
    let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child =
        started.map_err(|error| io::Error::other(format!("{:?}: {error}", command.get_program())))?;
    let (mut stdin, stdout) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
    std::thread::spawn(move || stdin.write_all(input.as_bytes()));
    Ok((child, BufReader::new(stdout).lines()))
}

fn read_tables(Options { from, to, every, tables, .. }: &Options) -> io::Result<Vec<Entry>> {
    let call = format!("list({tables:?}, {from}, {to}, {every})");
    let script = format!("{}\niferr({call}, failure, print(failure); quit(1))\n", include_str!("tables.gp"));
    let mut gp = Command::new(std::env::var("GP").unwrap_or("gp".into()));
    let (mut gp, lines) = start(gp.args(["-q", "-f", "-s", "256M", "-D", "colors=no"]), script)?;
    let entry = |line: String| Entry::parse(&line).ok_or_else(|| io::Error::other(format!("gp: {line}")));
    let entries: Vec<_> = lines.map(|line| entry(line?)).try_collect()?;
    if !gp.wait()?.success() || entries.is_empty() {
        return Err(io::Error::other("no curve was read from the tables"));
    }
    Ok(entries)
}

/// Prints each curve that does not agree as it comes, and then the totals. Tells whether all agree.
fn recompute(entries: &[Entry], options: &Options) -> io::Result<bool> {
    let (mut conica, clock) = (Command::new(&options.conica), Instant::now());
    conica.args(["points", "--file", "-", "--format", "json", "--timings", "--time-limit"]);
    let input = entries.iter().map(|entry| format!("{}\n", entry.coefficients)).collect();
    let (mut conica, lines) = start(conica.arg(options.time_limit.to_string()), input)?;
    let (mut open, mut wrong, mut index_bound, mut times) = (0, 0, 0, Vec::new());
    for (entry, line) in entries.iter().zip(lines) {
        let record: Value = serde_json::from_str(&line?)?;
        let report = |count: &mut usize, kind: &str, why: String| {
            *count += 1;
            println!("{kind}  {}  {}  {why}", entry.label, entry.coefficients);
        };
        match entry.judge(&record) {
            Verdict::Agrees => {}
            Verdict::Open(why) => report(&mut open, "open", why),
            Verdict::Wrong(why) => report(&mut wrong, "WRONG", why),
        }
        index_bound = index_bound.max(record["basis_proof"]["index_bound"].as_u64().unwrap_or(0));
        times.push((record["seconds"].as_f64().unwrap_or(0.0), entry));
    }
    conica.wait()?;
    if times.len() < entries.len() {
        return Err(io::Error::other(format!("conica ended at {}", entries[times.len()].label)));
    }

    let ranks = entries.iter().map(|entry| entry.rank).counts().into_iter().sorted();
    let ranks = ranks.map(|(rank, count)| format!("{count} of rank {rank}")).join(", ");
    println!("conductors {} to {}: {} curves, {ranks}", options.from, options.to, entries.len());
    println!("{} agree and are proved, {open} are open, {wrong} are wrong", entries.len() - open - wrong);
    println!("the largest index bound is {index_bound}");
    times.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (sum, median) = (times.iter().map(|(seconds, _)| seconds).sum::<f64>(), times[times.len() / 2].0);
    let elapsed = clock.elapsed().as_secs_f64();
    println!(
        "{elapsed:.1} s in all; the curves' times add up to {sum:.1} s, with a median of {:.2} ms",
        1e3 * median
    );
    for (seconds, Entry { label, coefficients, rank, regulator, .. }) in times.into_iter().take(SLOWEST) {
        println!("{seconds:9.3} s  {label}  {coefficients}  rank {rank}, regulator {regulator:.1}");
    }
    Ok(open + wrong == 0)
}

fn main() -> ExitCode {
    let options = Options::parse();
    match read_tables(&options).and_then(|entries| recompute(&entries, &options)) {
        Ok(all_agree) => ExitCode::from(u8::from(!all_agree)),
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
