//! One search that is divided into shards, or saved as it goes.
//!
//! A checkpoint is one JSON object. It is written beside its file and then renamed, so whatever moment a
//! run ends at, the file is whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::diagnostics::{note, refuse};
use super::question::{Question, Request};
use crate::budget::Budget;
use crate::share::{Ledger, Progress, Share, fingerprint};

const VERSION: u64 = 1;
/// Every shard of `points` does the short searches whole, so that all of them find the easy generators.
const LONG_SEARCH: u64 = 16;
/// The time between two saves is a tenth of the time so far, within these limits.
const PAUSES: [Duration; 2] = [Duration::from_millis(100), Duration::from_secs(30)];

/// The thread that keeps a checkpoint up to date.
pub(crate) struct Saver {
    stop: Sender<()>,
    thread: JoinHandle<io::Result<()>>,
}

struct Checkpoint {
    path: PathBuf,
    /// What must be the same for a run to go on from another.
    run: Value,
    saved: Ledger,
}

/// Tells `budget` which share of a single problem's searches to do, and how far they had come.
pub(crate) fn start(request: &Request, problem: &str, budget: &Budget) -> io::Result<Option<Saver>> {
    if request.shard.is_none() && request.checkpoint.is_none() {
        return Ok(None);
    }
    let shard = request.shard.unwrap_or_default();
    let run = json!({"command": request.question.command(), "input": problem, "shard": shard.to_string()});
    let checkpoint = request.checkpoint.as_ref().map(|path| Checkpoint::open(path, run)).transpose()?;
    budget.divide(Share {
        shard: shard.index as u64,
        shards: shard.count as u64,
        least_tasks: if matches!(request.question, Question::Search(_)) { 0 } else { LONG_SEARCH },
        ledger: checkpoint.as_ref().map(|checkpoint| checkpoint.saved.clone()).unwrap_or_default().into(),
    });
    let Some(mut checkpoint) = checkpoint else { return Ok(None) };
    let ((stop, stopped), budget, start) = (mpsc::channel(), budget.clone(), Instant::now());
    let keep_saving = move || {
        let mut has_failed = false;
        loop {
            let pause = (start.elapsed() / 10).clamp(PAUSES[0], PAUSES[1]);
            let is_last = stopped.recv_timeout(pause) != Err(RecvTimeoutError::Timeout);
            let ledger = budget.share().map(|share| share.ledger().clone()).unwrap_or_default();
            match if ledger == checkpoint.saved { Ok(()) } else { checkpoint.save(ledger) } {
                result if is_last => return result,
                Err(error) if !std::mem::replace(&mut has_failed, true) => {
                    note(format_args!("{error}; the search goes on"))
                }
                _ => {}
            }
        }
    };
    Ok(Some(Saver { stop, thread: std::thread::Builder::new().spawn(keep_saving)? }))
}

impl Saver {
    /// Saves once more.
    pub(crate) fn finish(self) -> io::Result<()> {
        drop(self.stop);
        self.thread.join().unwrap_or_else(|_| refuse("the checkpoint was not saved"))
    }
}

impl Checkpoint {
    /// A file that is missing or empty is begun, so that a path that cannot be written shows at once.
    fn open(path: &Path, run: Value) -> io::Result<Self> {
        let ledger = read(path, &run)
            .map_err(|error| io::Error::other(format!("cannot go on from {}: {error}", path.display())))?;
        let mut checkpoint = Self { path: path.into(), run, saved: Ledger::new() };
        checkpoint.save(ledger).map(|()| checkpoint)
    }

    fn save(&mut self, ledger: Ledger) -> io::Result<()> {
        let entry = |(key, progress): (&String, &Progress)| {
            (key.clone(), json!({"done": progress.done, "found": progress.found}))
        };
        let searches: Value = ledger.iter().map(entry).collect();
        let whole = json!({"version": VERSION, "run": self.run, "hash": fingerprint(searches.to_string().bytes()), "searches": searches});
        let new = beside(&self.path, ".new");
        let write = || {
            let mut file = File::create(&new)?;
            file.write_all(format!("{whole}\n").as_bytes())?;
            file.sync_data().and_then(|()| fs::rename(&new, &self.path))
        };
        write()
            .map_err(|error| io::Error::other(format!("cannot write to {}: {error}", self.path.display())))?;
        self.saved = ledger;
        Ok(())
    }
}

/// The path with a suffix added to its name.
pub(crate) fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn read(path: &Path, run: &Value) -> io::Result<Ledger> {
    if path.exists() && !path.is_file() {
        return refuse("it is not a regular file");
    }
    let bytes = if path.exists() { fs::read(path)? } else { Vec::new() };
    if bytes.is_empty() {
        return Ok(Ledger::new());
    }
    let stored: Value = serde_json::from_slice(&bytes).unwrap_or_default();
    match stored["version"].as_u64().filter(|_| stored["run"].is_object()) {
        Some(VERSION) => {}
        Some(other) => return refuse(format!("it has version {other}, and this conica reads {VERSION}")),
        None => return refuse("it is not a whole checkpoint"),
    }
    if let Some(key) = ["command", "input", "shard"].into_iter().find(|key| stored["run"][key] != run[key]) {
        return refuse(format!("its {key} is {}", stored["run"][key]));
    }
    let entry = |(key, search): (&String, &Value)| {
        let found = serde_json::from_value(search["found"].clone()).ok()?;
        Some((key.clone(), Progress { done: search["done"].as_u64()?, found }))
    };
    let searches = stored["searches"]
        .as_object()
        .filter(|_| stored["hash"] == fingerprint(stored["searches"].to_string().bytes()));
    searches
        .and_then(|searches| searches.iter().map(entry).collect())
        .map_or_else(|| refuse("it has been changed since it was written"), Ok)
}
