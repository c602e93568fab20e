//! One run of the program, from its arguments to its exit code.

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;
use std::sync::Arc;

use clap::{ArgMatches, CommandFactory, FromArgMatches};

use super::arguments::{Command, Program};
use super::input::Counting;
use super::journal::{Journal, Run};
use super::outlet::Outlet;
use super::tally::{Exit, Tally};
use super::{batch, input, journal, manual, picture, signals};
use crate::budget::Budget;
use crate::request::checkpoint::{self, Saver};
use crate::request::diagnostics::note;

/// Runs the command line on the process's arguments.
pub fn main() -> ExitCode {
    let matches = Program::command().get_matches_from(with_command(std::env::args_os().collect()));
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

/// Arguments that name no command are those of `solve`. A first one that is a plain word is a command misspelt.
fn with_command(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let is_word = |text: &str| text.chars().all(char::is_alphabetic);
    let is_own_flag = |text: &str| ["-h", "--help", "-V", "--version"].contains(&text);
    let begins_well = arguments
        .get(1)
        .and_then(|first| first.to_str())
        .is_none_or(|first| is_word(first) || is_own_flag(first));
    if !begins_well
        && arguments.iter().skip(1).all(|argument| Program::command().find_subcommand(argument).is_none())
    {
        arguments.insert(1, "solve".into());
    }
    arguments
}

/// Answers every problem, and returns the worst that came of any.
fn answer_all(command: Command, matches: &ArgMatches) -> io::Result<Exit> {
    command.check().map_err(io::Error::other)?;
    let command = Arc::new(command);
    let common = command.common();
    let resumed = common.output.as_deref().filter(|_| common.resume);
    let outlet = Outlet::new();
    let mut input = input::open(&command, resumed.map_or(Counting::Rows, journal::counting), &outlet)?;
    let mut tally = Tally { members: common.plot.is_some().then(Vec::new), ..Tally::default() };
    let journal = common.output.as_ref().map(|path| {
        let settings = journal::settings(&Program::command(), matches);
        let run = Run { settings, source: common.file.as_deref(), resume: common.resume };
        Journal::open(path, run, &mut input, &mut tally)
    });
    let journal = journal.transpose()?;
    let (request, budget) = (command.request(), Budget::unlimited());
    signals::cancel(&budget);
    let saver = checkpoint::start(&request, common.problem.as_deref().unwrap_or_default(), &budget)?;
    let tally = batch::run(Arc::clone(&command), request, budget, input, outlet, journal, tally);
    saver.map_or(Ok(()), Saver::finish)?;
    let tally = tally?;
    picture::save(&command, &tally)?;
    Ok(tally.worst)
}
