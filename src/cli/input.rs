//! The problems to answer, read one at a time.

use std::fs::File;
use std::io::{self, IsTerminal, Read};

use super::arguments::Command;
use super::lines::Lines;
use super::{note, problem, verify};
use crate::text::MAX_LENGTH;
use crate::text::paste::{is_blank, is_title};

/// One problem, with its line number if it came from a file.
#[derive(Clone)]
pub(super) struct Line {
    pub text: String,
    pub number: Option<u64>,
}

/// A problem of a batch.
pub(super) struct Entry {
    pub line: Line,
    /// In a family, the value of its letter.
    pub member: Option<i64>,
}

pub(super) type Input = Box<dyn Iterator<Item = io::Result<Entry>> + Send>;

/// The problems of this shard.
pub(super) fn open(command: &Command) -> io::Result<Input> {
    let common = command.common();
    let input: Input = match (&common.problem, common.family.range) {
        (Some(problem), Some(range)) => {
            common.family.members(range, problem, matches!(command, Command::Problem { .. }))?
        }
        (Some(problem), None) => {
            let line = Line { text: problem.clone(), number: None };
            Box::new(std::iter::once(Ok(Entry { line, member: None })))
        }
        (None, _) => Box::new(ProblemFile::open(command)?),
    };
    let Some(shard) = common.shard.filter(|_| !common.is_single()) else { return Ok(input) };
    let owned = input.enumerate().filter(move |(index, entry)| entry.is_err() || shard.owns(*index));
    Ok(Box::new(owned.map(|(_, entry)| entry)))
}

struct ProblemFile {
    name: String,
    lines: std::iter::Zip<std::ops::RangeFrom<u64>, Lines>,
    is_title: fn(&str) -> bool,
    has_title: bool,
    has_problem: bool,
}

fn unreadable(name: &str, error: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("cannot read {name}: {error}"))
}

impl ProblemFile {
    fn open(command: &Command) -> io::Result<Self> {
        let (name, source): (String, io::Result<Box<dyn Read + Send>>) = match &command.common().file {
            Some(path) if path.as_os_str() != "-" => {
                (path.display().to_string(), File::open(path).map(|file| Box::new(file) as _))
            }
            None if io::stdin().is_terminal() => {
                return Err(io::Error::other("give a problem, or --file; see --help"));
            }
            _ => ("standard input".into(), Ok(Box::new(io::stdin()))),
        };
        let (limit, is_title): (usize, fn(&str) -> bool) = match command {
            Command::Verify(_) => (verify::MAX_RECORD, |_| false),
            Command::Problem { .. } => (MAX_LENGTH, |text| is_title(text) && !problem::resembles_one(text)),
            _ => (MAX_LENGTH, is_title),
        };
        let lines = source.and_then(|source| Lines::new(source, limit));
        let lines = (1..).zip(lines.map_err(|error| unreadable(&name, error))?);
        Ok(Self { name, lines, is_title, has_title: false, has_problem: false })
    }
}

impl Iterator for ProblemFile {
    type Item = io::Result<Entry>;

    fn next(&mut self) -> Option<Self::Item> {
        for (number, text) in &mut self.lines {
            match text {
                Err(error) => return Some(Err(unreadable(&self.name, error))),
                Ok(text) if is_blank(&text) => {}
                Ok(text) if !self.has_problem && (self.is_title)(&text) => {
                    note(format_args!("line {number} is taken as a title and skipped: {text:.60}"));
                    self.has_title = true;
                }
                Ok(text) => {
                    self.has_problem = true;
                    return Some(Ok(Entry { line: Line { text, number: Some(number) }, member: None }));
                }
            }
        }
        match (self.has_problem, self.has_title) {
            (false, true) => return Some(Err(unreadable(&self.name, "it holds words, but no problem"))),
            (false, false) => note(format_args!("{} is empty", self.name)),
            (true, _) => {}
        }
        None
    }
}
