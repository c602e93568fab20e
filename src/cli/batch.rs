//! Answers problems on all threads and writes the records in input order, in bounded memory.
//!
//! Each worker reads a line, answers it, and writes whatever has become due. The main thread only
//! watches: it writes the answers that have been held for a tick, shows progress, and answers "unknown" for a
//! problem that overstays its time limit, or a Ctrl-C, inside one long step.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::{Command, FormatName};
use super::csv;
use super::entry::{Entry, Input};
use super::journal::Journal;
use super::outlet::Outlet;
use super::tally::{Exit, Summary, Tally};
use crate::answer::record::{Record, Value};
use crate::answer::{Format, Status};
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::request::{Reply, Request, threads};

/// Workers pause while this many bytes of answers wait for an earlier one.
const MAX_WAITING: usize = 16 << 20;
/// How long a problem may overstay, so that it can report its own partial results.
const GRACE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
/// Quick work shows no progress.
const QUIET: Duration = Duration::from_secs(1);

struct Batch {
    command: Arc<Command>,
    request: Request,
    /// Each problem's is a renewal of this, which a signal cancels.
    budget: Budget,
    /// The header of the CSV file that is being resumed. It may have other columns than a new one would.
    header: Option<String>,
    /// The lines still to read, and how many have been.
    input: Mutex<(Option<Input>, usize)>,
    outlet: Outlet,
    state: Mutex<State>,
    room: Condvar,
    finished: Condvar,
}

/// A record that is ready to be written.
struct Answer {
    entry: Arc<Entry>,
    text: String,
    summary: Summary,
    is_diagnostic: bool,
}

#[derive(Default)]
struct State {
    running: BTreeMap<usize, (Instant, Arc<Entry>)>,
    waiting: BTreeMap<usize, Answer>,
    waiting_bytes: usize,
    written: Tally,
    journal: Option<Journal>,
    /// The number of problems, once the input has ended.
    total: Option<usize>,
    read_error: Option<io::Error>,
    write_error: Option<io::Error>,
    progress: Option<ProgressBar>,
}

impl State {
    fn is_finished(&self, run: &Budget) -> bool {
        self.total == Some(self.written.count)
            || (run.is_cancelled() && self.running.is_empty())
            || self.write_error.is_some()
    }

    /// Writes the answers that are due. None may follow one that failed.
    fn write(&mut self, outlet: &Outlet, run: &Budget) {
        while self.write_error.is_none()
            && let Some(Answer { entry, text, summary, is_diagnostic }) =
                self.waiting.remove(&self.written.count)
        {
            let print = || {
                if is_diagnostic { io::stderr().write_all(text.as_bytes()) } else { outlet.write(&text) }
            };
            // What Ctrl-C has cut short is shown, but not stored as if it were final.
            let written = match self.journal.as_mut().filter(|_| !run.is_cancelled()) {
                Some(journal) => journal.write(&entry, &text, &summary),
                None => self.progress.as_ref().map_or_else(print, |progress| progress.suspend(print)),
            };
            self.write_error = written.err();
            self.waiting_bytes -= text.len();
            self.written.add(entry.member, summary);
        }
    }

    fn finish(&mut self, run: &Budget) -> io::Result<Tally> {
        self.progress.take().inspect(ProgressBar::finish_and_clear);
        let stored = self.journal.as_ref().map_or(Ok(()), Journal::finish);
        if let Some(error) = self.write_error.as_ref().or(stored.as_ref().err()) {
            return Err(io::Error::new(error.kind(), format!("cannot write the answers: {error}")));
        }
        // An interrupted batch has left problems unanswered.
        if run.is_cancelled() {
            self.written.worst = self.written.worst.max(Exit::Unknown);
        }
        self.read_error.take().map_or_else(|| Ok(std::mem::take(&mut self.written)), Err)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Answers the problems that follow those already `written`.
pub(super) fn run(
    command: Arc<Command>,
    request: Request,
    budget: Budget,
    input: Input,
    outlet: Outlet,
    journal: Option<Journal>,
    written: Tally,
) -> io::Result<Tally> {
    let pool = threads(request.threads).build().map_err(io::Error::other)?;
    let input = Mutex::new((Some(input), written.count));
    let is_table = command.common().format == FormatName::Csv && written.count > 0;
    let header = journal.as_ref().filter(|_| is_table).map(Journal::first_line).transpose()?;
    let batch = Arc::new(Batch {
        command,
        request,
        budget,
        header,
        input,
        outlet,
        state: Mutex::new(State { written, journal, ..State::default() }),
        room: Condvar::new(),
        finished: Condvar::new(),
    });
    let worker = Arc::clone(&batch);
    pool.spawn_broadcast(move |_| worker.work());
    batch.watch()
}

impl Batch {
    fn work(&self) {
        while let Some((index, entry)) = self.take() {
            let reply = match &entry.fault {
                Some(fault) => {
                    self.request.failure(&entry.text, entry.line, Error::invalid(fault), Instant::now())
                }
                None => self.request.reply(&entry.text, entry.line, &self.budget),
            };
            self.deliver(index, entry, reply);
        }
    }

    /// The record as it is printed, with what comes before it: the header of a table, or a blank line.
    fn render(&self, record: &Record, is_first: bool) -> String {
        match (self.command.common().format.for_library(), &self.header) {
            (None, Some(header)) => csv::row_under(header, record),
            (None, None) if is_first => csv::header(record) + &csv::row(record),
            (None, None) => csv::row(record),
            (Some(format), _) if is_first || format == Format::Json => format.render(record),
            (Some(format), _) => format!("\n{}", format.render(record)),
        }
    }

    fn take(&self) -> Option<(usize, Arc<Entry>)> {
        drop(self.room.wait_while(lock(&self.state), |state| state.waiting_bytes > MAX_WAITING));
        let (lines, count) = &mut *lock(&self.input);
        let next = lines.as_mut()?.next();
        let mut state = lock(&self.state);
        if self.budget.is_cancelled() {
            return None;
        }
        let (index, entry) = match next {
            Some(Ok(entry)) => (*count, Arc::new(entry)),
            end => {
                (*lines, state.total, state.read_error) = (None, Some(*count), end.and_then(Result::err));
                self.finished.notify_one();
                return None;
            }
        };
        *count += 1;
        state.running.insert(index, (Instant::now(), Arc::clone(&entry)));
        Some((index, entry))
    }

    /// Queues a record, unless its problem has been answered already, and writes those that are due.
    fn deliver(&self, index: usize, entry: Arc<Entry>, reply: Reply) {
        let common = self.command.common();
        let panels = if common.is_drawn() { self.request.panels(&reply, &self.budget) } else { Vec::new() };
        let Reply { mut record, heights, .. } = reply;
        if let Some(n) = entry.member {
            record.push("member", Value::Exact(n.to_string()).hidden());
        }
        let text = self.render(&record, index == 0);
        // For a person, the error in a single problem is a diagnostic and not an answer.
        let is_diagnostic =
            common.is_single() && common.format == FormatName::Text && record.grade == Status::Error.into();
        let summary = Summary { grade: record.grade, heights };
        let state = &mut *lock(&self.state);
        if state.running.remove(&index).is_none() {
            return;
        }
        let was_full = state.waiting_bytes > MAX_WAITING;
        self.budget.report(String::new);
        state.written.panels = panels;
        state.waiting_bytes += text.len();
        state.waiting.insert(index, Answer { entry, text, summary, is_diagnostic });
        state.write(&self.outlet, &self.budget);
        if was_full {
            self.room.notify_all();
        }
        if state.is_finished(&self.budget) {
            self.finished.notify_one();
        }
    }

    fn watch(&self) -> io::Result<Tally> {
        let (start, mut interrupted) = (Instant::now(), None);
        let allowed = self.request.time_limit.saturating_add(GRACE);
        loop {
            let waited = self
                .finished
                .wait_timeout_while(lock(&self.state), TICK, |state| !state.is_finished(&self.budget));
            let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
            if state.write_error.is_none() {
                state.write_error = self.outlet.flush().err();
            }
            if state.is_finished(&self.budget) {
                return state.finish(&self.budget);
            }
            if state.running.is_empty() {
                state.progress.take().inspect(ProgressBar::finish_and_clear);
            } else if start.elapsed() > QUIET {
                let message = format!(
                    "working on problem {} ({} s) {}",
                    state.written.count + 1,
                    start.elapsed().as_secs(),
                    self.budget.progress().unwrap_or_default()
                );
                state.progress.get_or_insert_with(spinner).set_message(message);
            }
            let is_cut_off =
                self.budget.is_cancelled() && interrupted.get_or_insert_with(Instant::now).elapsed() > GRACE;
            let is_overdue = |since: &Instant| is_cut_off || since.elapsed() > allowed;
            let overdue = state.running.iter().filter(|(_, (since, _))| is_overdue(since));
            let overdue: Vec<_> = overdue.map(|(index, running)| (*index, running.clone())).collect();
            drop(state);
            for (index, (since, entry)) in overdue {
                let limit = if is_cut_off { Limit::Interrupted } else { Limit::Time };
                let reply = self.request.failure(&entry.text, entry.line, limit.into(), since);
                self.deliver(index, entry, reply);
            }
        }
    }
}

/// A line on standard error, drawn only if that is a terminal.
fn spinner() -> ProgressBar {
    ProgressBar::new_spinner()
        .with_style(ProgressStyle::with_template("{msg}").expect("the template is valid"))
}
