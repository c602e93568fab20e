//! A file of results that a killed batch can go on with.
//!
//! The results are the bytes that standard output would get. `FILE.journal` has a line of JSON on the run,
//! and then one for each result, written before the result itself. Whatever moment the run ends at, the
//! results that agree with the journal are final and the rest can be cut off.

use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use clap::parser::ValueSource;
use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::entry::{Entry, Input};
use super::input::Counting;
use super::tally::{Summary, Tally};
use crate::answer::record::Grade;
use crate::request::checkpoint::beside;
use crate::request::diagnostics::{note, refuse};
use crate::share::fingerprint;

const VERSION: u64 = 1;

/// The arguments that do not change the results, or that the problems themselves stand for.
const NEUTRAL: [&str; 8] =
    ["checkpoint", "file", "output", "resume", "threads", "plot", "problem", "numbers"];

/// The defaults of the first release, whose journals do not say which flags were left out.
const FIRST_DEFAULTS: [(&str, &str); 9] = [
    ("--format", "text"),
    ("--time-limit", "60"),
    ("--step", "1"),
    ("--method", "lattice"),
    ("--method", "auto"),
    ("--model", "minimal"),
    ("--bound", "10000"),
    ("--bound", "1048576"),
    ("--saturate", "37"),
];

/// What the results depend on, apart from the problems.
#[derive(Default)]
pub(super) struct Settings {
    /// The command, and every flag by its name. The version of conica is there for the reader.
    values: Map<String, Value>,
    /// The flags among them that were left out.
    defaults: Vec<String>,
}

pub(super) fn settings(definition: &clap::Command, matches: &ArgMatches) -> Settings {
    let mut settings = Settings::default();
    let Some((name, matches)) = matches.subcommand() else { return settings };
    settings.values.insert("conica".into(), env!("CARGO_PKG_VERSION").into());
    settings.values.insert("command".into(), name.into());
    let arguments = definition.find_subcommand(name).into_iter().flat_map(clap::Command::get_arguments);
    for argument in arguments.filter(|argument| !NEUTRAL.contains(&argument.get_id().as_str())) {
        let id = argument.get_id().as_str();
        if let (Some(flag), Ok(Some(values))) = (argument.get_long(), matches.try_get_raw(id)) {
            let values = values.map(|value| value.to_string_lossy()).join(",");
            settings.values.insert(format!("--{flag}"), values.into());
            if matches.value_source(id) == Some(ValueSource::DefaultValue) {
                settings.defaults.push(format!("--{flag}"));
            }
        }
    }
    settings
}

/// How the run that left the results at `path` counted the lines of its input.
pub(super) fn counting(path: &Path) -> Counting {
    let header = || {
        let has_results = path.metadata().is_ok_and(|results| results.is_file() && results.len() > 0);
        let journal = File::open(Some(beside(path, ".journal")).filter(|_| has_results)?).ok()?;
        next_line(&mut BufReader::new(journal)).ok()?
    };
    if header().is_some_and(|header| header["defaults"].is_null()) { Counting::Lines } else { Counting::Rows }
}

/// Of the line as the file has it. Its number counts, since an error's record names it.
fn fingerprint_of_problem(Entry { text, line, row, .. }: &Entry) -> String {
    let text = row.as_ref().unwrap_or(text);
    fingerprint(line.unwrap_or(0).to_le_bytes().into_iter().chain(text.bytes()))
}

fn append_to(path: &Path) -> io::Result<File> {
    File::options().read(true).append(true).create(true).open(path)
}

/// The next line as JSON, unless it was cut short.
fn next_line(reader: &mut impl BufRead) -> io::Result<Option<Value>> {
    let mut line = Vec::new();
    reader.read_until(b'\n', &mut line)?;
    Ok(line.strip_suffix(b"\n").and_then(|line| serde_json::from_slice(line).ok()))
}

pub(super) struct Journal {
    path: PathBuf,
    results: File,
    journal: File,
}

/// The run that a file of results belongs to.
pub(super) struct Run<'a> {
    pub settings: Settings,
    /// The file of problems, if they come from one.
    pub source: Option<&'a Path>,
    pub resume: bool,
}

impl Journal {
    /// Opens the results at `path`. Those that are kept go to `tally`, and their problems are taken from `input`.
    pub(super) fn open(path: &Path, run: Run, input: &mut Input, tally: &mut Tally) -> io::Result<Self> {
        let action = if run.resume { "resume" } else { "write to" };
        Self::try_open(path, run, input, tally)
            .map_err(|error| io::Error::other(format!("cannot {action} {}: {error}", path.display())))
    }

    fn try_open(path: &Path, run: Run, input: &mut Input, tally: &mut Tally) -> io::Result<Self> {
        if path.exists() && !path.is_file() {
            return refuse("it is not a regular file");
        }
        let results = append_to(path)?;
        // Some network file systems have no locks, and the run goes on without.
        if let Err(TryLockError::WouldBlock) = results.try_lock() {
            return refuse("another run is writing to it");
        }
        let (is_new, journal) = (results.metadata()?.len() == 0, beside(path, ".journal"));
        if !is_new && !run.resume {
            return refuse("it is not empty; add --resume to go on with it, or remove it");
        } else if !is_new && !journal.exists() {
            return refuse(format!("it is not empty, and there is no {}", journal.display()));
        }
        // A pipe cannot be read twice, and is only compared problem by problem.
        let source = run.source.filter(|source| source.is_file());
        let source = source
            .map(|source| {
                BufReader::new(File::open(source)?).bytes().process_results(|bytes| fingerprint(bytes))
            })
            .transpose()?;
        let Settings { values, defaults } = run.settings;
        let header = json!({"version": VERSION, "settings": values, "defaults": defaults, "input": source});
        let mut this = Self { path: path.into(), results, journal: append_to(&journal)? };
        if is_new {
            this.journal.set_len(0)?;
            this.journal.write_all(format!("{header}\n").as_bytes())?;
            this.journal.sync_data()?;
        } else {
            this.recover(&header, input, tally)?;
        }
        Ok(this)
    }

    /// Changes nothing until everything that is kept has been compared.
    fn recover(&self, header: &Value, input: &mut Input, tally: &mut Tally) -> io::Result<()> {
        let (mut journal, mut results) = (BufReader::new(&self.journal), BufReader::new(&self.results));
        compare(&next_line(&mut journal)?.unwrap_or_default(), header)?;
        let (mut journal_end, mut results_end) = (journal.stream_position()?, 0);
        while let Some(entry) = next_line(&mut journal)?
            && let Some((length, summary)) = entry["bytes"].as_u64().zip(summary(&entry))
        {
            let (mut text, number) = (Vec::new(), tally.count + 1);
            results.by_ref().take(length).read_to_end(&mut text)?;
            // A machine that loses power can leave zeros where the last writes should be.
            if (text.len() as u64) < length || text.contains(&0) {
                break;
            } else if entry["result"] != fingerprint(text) {
                return refuse(format!("result {number} has been changed since it was written"));
            }
            let Some(problem) = input.next().transpose()? else {
                return refuse(format!("the input is different: it has no problem {number}"));
            };
            if entry["problem"] != fingerprint_of_problem(&problem) {
                return refuse(format!("the input is different, from problem {number} on"));
            }
            tally.add(problem.member, summary);
            (journal_end, results_end) = (journal.stream_position()?, results_end + length);
        }
        self.set_aside(results_end)?;
        self.results.set_len(results_end)?;
        self.journal.set_len(journal_end)?;
        note(format_args!("{} holds {} results; going on from there", self.path.display(), tally.count));
        Ok(())
    }

    /// Saves what follows `start`, which the journal does not vouch for, unless it is less than a line.
    fn set_aside(&self, start: u64) -> io::Result<()> {
        let (mut results, mut rest) = (&self.results, Vec::new());
        results.seek(SeekFrom::Start(start))?;
        results.read_to_end(&mut rest)?;
        if rest.contains(&b'\n') {
            let cut = beside(&self.path, ".cut");
            append_to(&cut)?.write_all(&rest)?;
            note(format_args!(
                "{} bytes that the journal does not confirm are moved to {}",
                rest.len(),
                cut.display()
            ));
        }
        Ok(())
    }

    /// The first line of the results.
    pub(super) fn first_line(&self) -> io::Result<String> {
        let (mut results, mut line) = (BufReader::new(&self.results), String::new());
        results.rewind()?;
        results.read_line(&mut line).map(|_| line)
    }

    pub(super) fn write(&mut self, problem: &Entry, text: &str, summary: &Summary) -> io::Result<()> {
        let entry = json!({
            "problem": fingerprint_of_problem(problem),
            "result": fingerprint(text.bytes()),
            "bytes": text.len(),
            "status": summary.grade.name(),
            "heights": summary.heights,
        });
        self.journal.write_all(format!("{entry}\n").as_bytes())?;
        self.results.write_all(text.as_bytes())
    }

    /// A network file system may report a full disk only now.
    pub(super) fn finish(&self) -> io::Result<()> {
        self.journal.sync_data().and_then(|()| self.results.sync_data())
    }
}

fn summary(entry: &Value) -> Option<Summary> {
    let heights = entry["heights"].as_array()?.iter().map(Value::as_f64).collect::<Option<_>>()?;
    Some(Summary { grade: Grade::named(entry["status"].as_str()?)?, heights })
}

/// Whether the run with this header was not given the flag.
fn is_left_out(header: &Value, flag: &str) -> bool {
    match (header["settings"][flag].as_str(), header["defaults"].as_array()) {
        (None, _) => true,
        (Some(_), Some(defaults)) => defaults.iter().any(|other| other == flag),
        (Some(value), None) => value == "false" || FIRST_DEFAULTS.contains(&(flag, value)),
    }
}

/// Refuses to go on with a run that is not the same. Releases may differ in their flags and their defaults.
fn compare(old: &Value, new: &Value) -> io::Result<()> {
    match old["version"].as_u64() {
        Some(VERSION) => {}
        Some(other) => {
            return refuse(format!("its journal has version {other}, and this conica reads {VERSION}"));
        }
        None => return refuse("its journal is damaged"),
    }
    let names =
        [old, new].into_iter().filter_map(|header| header["settings"].as_object()).flat_map(Map::keys);
    for name in ["command"].into_iter().chain(names.map(String::as_str)).filter(|name| *name != "conica") {
        let [before, now] = [old, new].map(|header| header["settings"][name].as_str().unwrap_or("not given"));
        if before != now && !(is_left_out(old, name) && is_left_out(new, name)) {
            return refuse(format!("{name} was {before} and is now {now}"));
        }
    }
    match (old["input"].as_str(), new["input"].as_str()) {
        (Some(before), Some(now)) if before != now => refuse("the input is different from when it was begun"),
        _ => Ok(()),
    }
}
