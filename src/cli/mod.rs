//! The command line: arguments, batches and output formats.

mod arguments;
mod batch;
mod checkpoint;
mod conic;
pub mod embedded;
mod family;
mod fields;
mod form;
mod format;
mod input;
mod journal;
mod lines;
mod manual;
mod plot;
mod points;
mod problem;
mod quadric;
mod record;
mod search;
mod shard;
mod sheet;
mod signals;
mod surface;
mod tally;
mod verify;
mod weierstrass;

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Instant;

use clap::{ArgMatches, CommandFactory, FromArgMatches};

use crate::budget::{Budget, Limit, Monitor};
use crate::error::Error;
use arguments::{Command, Common, Program};
use checkpoint::Saver;
use format::Format;
use input::{Counting, Line};
use journal::{Journal, Run};
use record::{Record, Status, Value};
use tally::Tally;

/// Runs the command line on the process's arguments.
pub fn main() -> ExitCode {
    let matches = Program::command().get_matches();
    let status = match Program::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()) {
        Program::Answer(command) => answer_all(command.with_words_joined(), &matches),
        Program::Completions { shell } => manual::completions(shell).map(|()| Status::Solved),
        Program::Man { directory } => manual::man(directory.as_deref()).map(|()| Status::Solved),
    };
    match status {
        Ok(status) => ExitCode::from(status.exit_code()),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            note(format_args!("{error}"));
            ExitCode::from(Status::Error.exit_code())
        }
    }
}

/// A diagnostic. Standard error may be closed or full, and that is no reason to stop.
fn note(message: std::fmt::Arguments) {
    _ = writeln!(io::stderr(), "conica: {message}");
}

/// Answers every problem, and returns the worst status.
fn answer_all(command: Command, matches: &ArgMatches) -> io::Result<Status> {
    command.check().map_err(io::Error::other)?;
    let command = Arc::new(command);
    let common = command.common();
    let resumed = common.output.as_deref().filter(|_| common.resume);
    let mut input = input::open(&command, resumed.map_or(Counting::Rows, journal::counting))?;
    let mut tally = Tally { members: common.plot.is_some().then(Vec::new), ..Tally::default() };
    let journal = common.output.as_ref().map(|path| {
        let settings = journal::settings(&Program::command(), matches);
        let run = Run { settings, source: common.file.as_deref(), resume: common.resume };
        Journal::open(path, run, &mut input, &mut tally)
    });
    let journal = journal.transpose()?;
    signals::forward_to(&batch::MONITOR);
    let saver = checkpoint::start(&command, &batch::MONITOR)?;
    let tally = batch::run(Arc::clone(&command), input, journal, tally);
    saver.map_or(Ok(()), Saver::finish)?;
    let tally = tally?;
    if let Some(path) = &common.plot {
        plot::save(path, &command, &tally)?;
    }
    Ok(tally.worst)
}

/// What a command needs to answer one problem.
struct Task<'a> {
    text: &'a str,
    common: &'a Common,
    budget: Budget,
}

impl Task<'_> {
    fn is_latex(&self) -> bool {
        self.common.format == Format::Latex
    }

    fn is_drawn(&self) -> bool {
        self.common.plot.is_some() && self.common.is_single()
    }
}

/// Names the flag that a fault is in, since its columns are not those of the problem.
fn in_flag(flag: &str) -> impl Fn(Error) -> Error {
    move |error| {
        if let Error::Limit(_) = error { error } else { Error::invalid(format!("in {flag}: {error}")) }
    }
}

/// The record for one line. A fault in one problem does not end a batch.
fn answer(command: &Command, line: &Line, monitor: &Arc<Monitor>) -> Record {
    let (common, start) = (command.common(), Instant::now());
    let budget = common
        .time_limit()
        .map_or_else(Budget::unlimited, Budget::new)
        .with_factors(common.primes.clone())
        .watched_by(monitor);
    let task = Task { text: &line.text, common, budget };
    let mut record = Record::new(command.name(), line);
    if let Some(shard) = common.shard.filter(|_| common.is_single()) {
        record.push("shard", Value::Text(shard.to_string()));
    }
    let result = catch_unwind(AssertUnwindSafe(|| match command {
        Command::Conic(with) => conic::answer(&with.options, &task, &mut record),
        Command::Quadric(_) => quadric::answer(&task, &mut record),
        Command::Surface(_) => surface::answer(&task, &mut record),
        Command::Weierstrass(with) => weierstrass::answer(&with.options, &task, &mut record),
        Command::Search(with) => search::answer(&with.options, &task, &mut record),
        Command::Points(with) => points::answer(&with.options, &task, &mut record),
        Command::Problem { options, .. } => problem::answer(options, &task, &mut record),
        Command::Form(with) => form::answer(&with.options, &task, &mut record),
        Command::Verify(_) => verify::answer(line, &task.budget, &mut record),
    }));
    if let Err(error) = result.unwrap_or(Err(Error::Limit(Limit::Unverified))) {
        record.fail(&error);
    }
    record.time(common, start);
    record
}
