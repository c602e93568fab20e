//! Reading equations as people type them, and writing exact answers.

mod display;
mod expand;
pub(crate) mod from_str;
mod lexer;
mod parser;
pub(crate) mod paste;
pub(crate) mod print;
pub(crate) mod problem;
pub(crate) mod prose;

use crate::error::Error;

/// The longest problem, in bytes.
pub(crate) const MAX_LENGTH: usize = 1 << 20;

fn error_at(column: usize, message: impl Into<String>) -> Error {
    Error::Parse { column, message: message.into() }
}
