//! What is said about a run, apart from its answers.

use std::io::{self, Write};

/// A notice. Standard error may be closed or full, and that is no reason to stop.
pub(crate) fn note(message: std::fmt::Arguments) {
    _ = writeln!(io::stderr(), "conica: {message}");
}

/// Ends the run with this reason.
pub(crate) fn refuse<T>(reason: impl Into<String>) -> io::Result<T> {
    Err(io::Error::other(reason.into()))
}
