//! Answers problems on all threads and writes the records in input order, in bounded memory.
//!
//! Each worker reads a line, answers it, and writes whatever has become due. The main thread only
//! watches: it shows progress, and answers "unknown" for a problem that overstays its time limit, or a
//! Ctrl-C, inside one long step.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Condvar, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::Command;
use super::format::Format;
use super::input::{Input, Line};
use super::record::{Record, Status};
use crate::budget::{Limit, Monitor};

/// Workers pause while this many bytes of answers wait for an earlier one.
const MAX_WAITING: usize = 16 << 20;
/// How long a problem may overstay, so that it can report its own partial results.
const GRACE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
/// Quick work shows no progress.
const QUIET: Duration = Duration::from_secs(1);
const STACK: usize = 16 << 20;

static MONITOR: LazyLock<Arc<Monitor>> = LazyLock::new(Arc::default);

fn is_interrupted() -> bool {
    MONITOR.interrupted.load(Ordering::Relaxed)
}

struct Batch {
    command: Command,
    /// The lines still to read, and how many have been.
    input: Mutex<(Option<Input>, usize)>,
    state: Mutex<State>,
    room: Condvar,
    finished: Condvar,
}

#[derive(Default)]
struct State {
    running: BTreeMap<usize, (Instant, Arc<Line>)>,
    waiting: BTreeMap<usize, String>,
    waiting_bytes: usize,
    written: usize,
    /// The number of problems, once the input has ended.
    total: Option<usize>,
    worst: Status,
    read_error: Option<io::Error>,
    write_error: Option<io::Error>,
    progress: Option<ProgressBar>,
}

impl State {
    fn is_finished(&self) -> bool {
        self.total == Some(self.written)
            || (is_interrupted() && self.running.is_empty())
            || self.write_error.is_some()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Answers every problem, and returns the worst status.
pub(super) fn run(command: Command, input: Input) -> io::Result<Status> {
    let threads = command.common().threads.map_or(0, |threads| threads.get().into());
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK)
        .build()
        .map_err(io::Error::other)?;
    let input = Mutex::new((Some(input), 0));
    let batch = Arc::new(Batch {
        command,
        input,
        state: Mutex::default(),
        room: Condvar::new(),
        finished: Condvar::new(),
    });
    // Where no handler can be set, Ctrl-C just ends the process.
    ctrlc::set_handler(|| MONITOR.interrupted.store(true, Ordering::Relaxed)).ok();
    let worker = Arc::clone(&batch);
    pool.spawn_broadcast(move |_| worker.work());
    batch.watch()
}

impl Batch {
    fn work(&self) {
        while let Some((index, line)) = self.take() {
            self.deliver(index, &super::answer(&self.command, &line, &MONITOR));
        }
    }

    fn take(&self) -> Option<(usize, Arc<Line>)> {
        drop(self.room.wait_while(lock(&self.state), |state| state.waiting_bytes > MAX_WAITING));
        let (lines, count) = &mut *lock(&self.input);
        let next = lines.as_mut()?.next();
        let mut state = lock(&self.state);
        if is_interrupted() {
            return None;
        }
        let (index, line) = match next {
            Some(Ok(line)) => (*count, Arc::new(line)),
            end => {
                (*lines, state.total, state.read_error) = (None, Some(*count), end.and_then(Result::err));
                self.finished.notify_one();
                return None;
            }
        };
        *count += 1;
        state.running.insert(index, (Instant::now(), Arc::clone(&line)));
        Some((index, line))
    }

    /// Queues a record, unless its problem has been answered already, and writes those that are due.
    fn deliver(&self, index: usize, record: &Record) {
        let common = self.command.common();
        let mut text = common.format.render(record);
        if index > 0 && common.format != Format::Json {
            text.insert(0, '\n');
        }
        // For a person, the error in a single problem is a diagnostic and not an answer.
        let is_diagnostic =
            common.problem.is_some() && common.format == Format::Text && record.status == Status::Error;
        let state = &mut *lock(&self.state);
        if state.running.remove(&index).is_none() {
            return;
        }
        let was_full = state.waiting_bytes > MAX_WAITING;
        lock(&MONITOR.progress).clear();
        state.worst = state.worst.max(record.status);
        state.waiting_bytes += text.len();
        state.waiting.insert(index, text);
        while let Some(text) = state.waiting.remove(&state.written) {
            let write = || {
                if is_diagnostic {
                    io::stderr().write_all(text.as_bytes())
                } else {
                    io::stdout().write_all(text.as_bytes())
                }
            };
            if let Err(error) = state.progress.as_ref().map_or_else(write, |progress| progress.suspend(write))
            {
                state.write_error =
                    Some(io::Error::new(error.kind(), format!("cannot write the answers: {error}")));
            }
            state.waiting_bytes -= text.len();
            state.written += 1;
        }
        if was_full {
            self.room.notify_all();
        }
        if state.is_finished() {
            self.finished.notify_one();
        }
    }

    fn watch(&self) -> io::Result<Status> {
        let (start, mut interrupted) = (Instant::now(), None);
        let allowed = self.command.common().time_limit().map(|limit| limit.saturating_add(GRACE));
        loop {
            let waited =
                self.finished.wait_timeout_while(lock(&self.state), TICK, |state| !state.is_finished());
            let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
            if state.is_finished() {
                state.progress.take().inspect(ProgressBar::finish_and_clear);
                // An interrupted batch has left problems unanswered.
                let worst = if is_interrupted() { state.worst.max(Status::Unknown) } else { state.worst };
                return state.write_error.take().or(state.read_error.take()).map_or(Ok(worst), Err);
            }
            if state.running.is_empty() {
                state.progress.take().inspect(ProgressBar::finish_and_clear);
            } else if start.elapsed() > QUIET {
                let message = format!(
                    "working on problem {} ({} s) {}",
                    state.written + 1,
                    start.elapsed().as_secs(),
                    lock(&MONITOR.progress)
                );
                state.progress.get_or_insert_with(spinner).set_message(message);
            }
            let is_cut_off =
                is_interrupted() && interrupted.get_or_insert_with(Instant::now).elapsed() > GRACE;
            let is_overdue =
                |since: &Instant| is_cut_off || allowed.is_some_and(|allowed| since.elapsed() > allowed);
            let overdue = state.running.iter().filter(|(_, (since, _))| is_overdue(since));
            let overdue: Vec<_> = overdue.map(|(index, (_, line))| (*index, Record::new(line))).collect();
            drop(state);
            for (index, mut record) in overdue {
                record.fail(&if is_cut_off { Limit::Interrupted } else { Limit::Time }.into());
                self.deliver(index, &record);
            }
        }
    }
}

/// A line on standard error, drawn only if that is a terminal.
fn spinner() -> ProgressBar {
    ProgressBar::new_spinner()
        .with_style(ProgressStyle::with_template("{msg}").expect("the template is valid"))
}
