//! One run of the program, from its arguments to its exit code.

use std::io;
use std::process::ExitCode;
use std::sync::Arc;

use clap::{ArgMatches, CommandFactory, FromArgMatches};

use super::arguments::{Command, Program};
use super::checkpoint::Saver;
use super::diagnostics::note;
use super::input::Counting;
use super::journal::{Journal, Run};
use super::tally::{Exit, Tally};
use super::{batch, checkpoint, input, journal, manual, picture, signals};
use crate::budget::Budget;

/// Runs the command line on the process's arguments.
pub fn main() -> ExitCode {
    let matches = Program::command().get_matches();
    let exit = match Program::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()) {
        Program::Answer(command) => answer_all(command.with_words_joined(), &matches),
        Program::Completions { shell } => manual::completions(shell).map(|()| Exit::Success),
        Program::Man { directory } => manual::man(directory.as_deref()).map(|()| Exit::Success),
    };
    match exit {
        Ok(exit) => exit.into(),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            note(format_args!("{error}"));
            Exit::Error.into()
        }
    }
}

/// Answers every problem, and returns the worst that came of any.
fn answer_all(command: Command, matches: &ArgMatches) -> io::Result<Exit> {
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
    let budget = Budget::unlimited().with_factors(common.primes.clone());
    signals::cancel(&budget);
    let saver = checkpoint::start(&command, &budget)?;
    let tally = batch::run(Arc::clone(&command), budget, input, journal, tally);
    saver.map_or(Ok(()), Saver::finish)?;
    let tally = tally?;
    picture::save(&command, &tally)?;
    Ok(tally.worst)
}
