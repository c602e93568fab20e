//! The problems to answer, read one at a time.

use std::fs::File;
use std::io::{self, IsTerminal, Read};

use super::arguments::Command;
use super::entry::{Entry, Input};
use super::lines::Lines;
use super::outlet::Outlet;
use super::sheet::{Sheet, error_value, resembles_classical};
use crate::request::diagnostics::note;
use crate::request::verify;
use crate::text::MAX_LENGTH;
use crate::text::paste::{is_blank, is_title};

/// Which lines of a file count as problems. A run that is resumed has to count as it began.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Counting {
    /// As in the first release: every line that is no title, and does not look like a comment.
    Lines,
    /// A header is none, a row that begins with `#N/A` is one, and a quoted cell may take several lines.
    Rows,
}

/// The most lines that one row of a table may take.
const MAX_LINES: usize = 100;

/// The problems of this shard.
pub(super) fn open(command: &Command, counting: Counting, outlet: &Outlet) -> io::Result<Input> {
    let common = command.common();
    let shard = common.shard.unwrap_or_default();
    match (&common.problem, common.family.range) {
        (Some(problem), Some(range)) => common.family.members(
            range,
            shard,
            problem,
            &common.declared(),
            matches!(command, Command::Problem { .. }),
        ),
        (Some(problem), None) => Ok(Box::new(std::iter::once(Ok(Entry::new(problem.clone(), None))))),
        (None, _) => {
            let entries = ProblemFile::open(command, counting, outlet)?.enumerate();
            let owned = entries.filter(move |(index, entry)| entry.is_err() || shard.owns(*index));
            Ok(Box::new(owned.map(|(_, entry)| entry)))
        }
    }
}

/// What the lines of a file hold.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Equations,
    ClassicalProblems,
    Records,
}

struct ProblemFile {
    name: String,
    lines: std::iter::Zip<std::ops::RangeFrom<u64>, Lines>,
    content: Content,
    counting: Counting,
    /// The header, and the table that it begins.
    sheet: Option<(String, Sheet)>,
    has_title: bool,
    has_problem: bool,
}

fn unreadable(name: &str, error: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("cannot read {name}: {error}"))
}

impl ProblemFile {
    fn open(command: &Command, counting: Counting, outlet: &Outlet) -> io::Result<Self> {
        let (name, source): (String, io::Result<Box<dyn Read + Send>>) = match &command.common().file {
            Some(path) if path.as_os_str() != "-" => {
                (path.display().to_string(), File::open(path).map(|file| Box::new(file) as _))
            }
            None if io::stdin().is_terminal() => {
                return Err(io::Error::other("give a problem, or --file; see --help"));
            }
            _ => ("standard input".into(), Ok(Box::new(io::stdin()))),
        };
        let (limit, content) = match command {
            Command::Verify(_) => (verify::MAX_RECORD, Content::Records),
            Command::Problem { .. } => (MAX_LENGTH, Content::ClassicalProblems),
            _ => (MAX_LENGTH, Content::Equations),
        };
        let lines = source.and_then(|source| Lines::new(outlet.beside(source), limit));
        let lines = (1..).zip(lines.map_err(|error| unreadable(&name, error))?);
        Ok(Self { name, lines, content, counting, sheet: None, has_title: false, has_problem: false })
    }

    fn next_entry(&mut self) -> io::Result<Option<Entry>> {
        while let Some((number, text)) = self.lines.next() {
            let text = text?;
            let is_header = self.take_header(&text)?;
            if is_header && self.counting == Counting::Rows || !self.has_problem && self.is_title(&text) {
                let kind = if is_header { "that names the columns" } else { "and skipped" };
                note(format_args!("line {number} is taken as a title {kind}: {text:.60}"));
                self.has_title = true;
            } else if !self.is_comment(number, &text) {
                self.has_problem = true;
                return self.entry(number, text).map(Some);
            }
        }
        match (self.has_problem, self.has_title) {
            (false, true) => return Err(io::Error::other("it holds words, but no problem")),
            (false, false) => note(format_args!("{} is empty", self.name)),
            (true, _) => {}
        }
        Ok(None)
    }

    /// Whether a line is the header of a table. In files that were joined, the same one comes again, or one
    /// with the coefficients in another order.
    fn take_header(&mut self, text: &str) -> io::Result<bool> {
        if self.has_problem || self.content == Content::Records {
            if self.is_row()
                && text.contains(['a', 'A'])
                && let Ok(Some(sheet)) = Sheet::new(text, self.content == Content::ClassicalProblems)
                && sheet.lists_coefficients()
            {
                self.sheet = Some((text.into(), sheet));
            }
            return Ok(self.sheet.as_ref().is_some_and(|(header, _)| header == text));
        }
        let sheet = Sheet::new(text, self.content == Content::ClassicalProblems).map_err(io::Error::other)?;
        let Some(sheet) = sheet else {
            // Excel names its delimiter in a line of its own.
            return Ok(text.len() == 5 && text.starts_with("sep=") && !text.ends_with(char::is_alphanumeric));
        };
        self.sheet = Some((text.into(), sheet));
        Ok(true)
    }

    fn is_title(&self, text: &str) -> bool {
        match self.content {
            _ if is_blank(text) || error_value(text).is_some() && self.counting == Counting::Rows => false,
            Content::Equations => is_title(text) && !self.is_row(),
            Content::ClassicalProblems => is_title(text) && !resembles_classical(text) && !self.is_row(),
            Content::Records => false,
        }
    }

    /// Whether the next line is a row of a table, however many words it has.
    fn is_row(&self) -> bool {
        self.sheet.is_some() && self.counting == Counting::Rows
    }

    /// Whether a line is blank or a comment. One that looks like a row is not skipped in silence.
    fn is_comment(&mut self, number: u64, text: &str) -> bool {
        if !is_blank(text) {
            return false;
        }
        let has_error = error_value(text).is_some() && !text.trim_start().starts_with(['/', '\\', '(']);
        if has_error && self.counting == Counting::Rows {
            return false;
        }
        if has_error || self.sheet.as_mut().is_some_and(|(_, sheet)| sheet.is_filled_by(text)) {
            note(format_args!("line {number} is taken as a comment and skipped: {text:.60}"));
        }
        true
    }

    /// The problem that begins in this line.
    fn entry(&mut self, number: u64, mut text: String) -> io::Result<Entry> {
        let Some((_, sheet)) = &mut self.sheet else {
            let error = error_value(&text).filter(|_| self.content != Content::Records);
            let fault = error.map(|error| format!("the row holds {error} in place of a value"));
            return Ok(Entry { fault, ..Entry::new(text, Some(number)) });
        };
        let mut more =
            self.lines.by_ref().take(if self.counting == Counting::Rows { MAX_LINES - 1 } else { 0 });
        let mut last = number;
        while sheet.count(&text).is_none()
            && text.len() <= MAX_LENGTH
            && let Some((number, line)) = more.next()
        {
            (last, text) = (number, format!("{text}\n{}", line?));
        }
        if last > number {
            note(format_args!("lines {number} to {last} are taken as one row, because of their quotes"));
        }
        Ok(match sheet.problem(&text) {
            Ok(problem) => Entry { row: Some(text), ..Entry::new(problem, Some(number)) },
            Err(fault) => Entry { fault: Some(fault), ..Entry::new(text, Some(number)) },
        })
    }
}

impl Iterator for ProblemFile {
    type Item = io::Result<Entry>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_entry().map_err(|error| unreadable(&self.name, error)).transpose()
    }
}
