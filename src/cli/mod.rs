//! The command line: arguments, batches and output formats.

mod arguments;
mod batch;
mod conic;
pub mod embedded;
mod fields;
mod form;
mod format;
mod input;
mod points;
mod problem;
mod quadric;
mod record;
mod search;
mod surface;
mod weierstrass;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Instant;

use clap::Parser;

use crate::budget::{Budget, Limit, Monitor};
use crate::error::Error;
use arguments::{Command, Common};
use format::Format;
use input::Line;
use record::{Record, Status, Value};

/// Runs the command line on the process's arguments.
pub fn main() -> ExitCode {
    let command = Command::parse().with_words_joined();
    match input::open(command.common()).and_then(|input| batch::run(command, input)) {
        Ok(status) => ExitCode::from(status.exit_code()),
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("conica: {error}");
            ExitCode::from(Status::Error.exit_code())
        }
    }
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
    let mut record = Record::new(line);
    let result = catch_unwind(AssertUnwindSafe(|| match command {
        Command::Conic(with) => conic::answer(&with.options, &task, &mut record),
        Command::Quadric(_) => quadric::answer(&task, &mut record),
        Command::Surface(_) => surface::answer(&task, &mut record),
        Command::Weierstrass(with) => weierstrass::answer(&with.options, &task, &mut record),
        Command::Search(with) => search::answer(&with.options, &task, &mut record),
        Command::Points(with) => points::answer(&with.options, &task, &mut record),
        Command::Problem { options, .. } => problem::answer(options, &task, &mut record),
        Command::Form(with) => form::answer(&with.options, &task, &mut record),
    }));
    if let Err(error) = result.unwrap_or(Err(Error::Limit(Limit::Unverified))) {
        record.fail(&error);
    }
    if common.timings {
        record.push("seconds", Value::Number(format!("{:.6}", start.elapsed().as_secs_f64())));
    }
    record
}
