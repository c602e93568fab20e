//! One command run inside another program, such as the Python package.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use clap::Parser;

use super::arguments::Command;
use super::input::Line;
use crate::budget::Monitor;

/// A command with its problem and flags.
pub struct Call {
    command: Command,
    monitor: Arc<Monitor>,
}

impl Call {
    /// Reads the arguments that would follow `conica`.
    ///
    /// # Errors
    /// The command line's message, if they are not valid.
    pub fn new(arguments: Vec<String>) -> Result<Self, String> {
        let command = Command::try_parse_from(["conica".into()].into_iter().chain(arguments));
        let command = command.map_err(|error| error.to_string())?.with_words_joined();
        Ok(Self { command, monitor: Arc::default() })
    }

    /// The record, in the format asked for.
    pub fn run(&self) -> String {
        let common = self.command.common();
        let line = Line { text: common.problem.clone().unwrap_or_default(), number: None };
        common.format.render(&super::answer(&self.command, &line, &self.monitor))
    }

    /// Makes [`Call::run`] end soon, on whichever thread it is.
    pub fn interrupt(&self) {
        self.monitor.interrupted.store(true, Ordering::Relaxed);
    }
}
