//! One problem of a run, and where it came from.

use std::io;

pub(super) struct Entry {
    pub text: String,
    /// Its line, if it came from a file.
    pub line: Option<u64>,
    /// The row of a table that the problem was taken from.
    pub row: Option<String>,
    /// Why the line holds no problem, if it does not.
    pub fault: Option<String>,
    /// In a family, the value of its letter.
    pub member: Option<i64>,
}

impl Entry {
    pub(super) fn new(text: String, line: Option<u64>) -> Self {
        Self { text, line, row: None, fault: None, member: None }
    }
}

pub(super) type Input = Box<dyn Iterator<Item = io::Result<Entry>> + Send>;
