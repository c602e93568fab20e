//! One command run inside another program, such as the Python package.
//!
//! Each call has threads of its own, so nothing is shared between calls or lost in a fork.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use clap::Parser;
use serde_json::json;

use super::arguments::Command;
use super::batch::{GRACE, threads};
use super::checkpoint::{self, Saver};
use super::format::Format;
use super::input::Line;
use super::plot;
use super::record::{Fields, Record, Value};
use super::tally::Tally;
use crate::budget::{Limit, Monitor};
use crate::error::Error;

/// A command under way. Dropping it interrupts the work.
pub struct Call {
    command: &'static str,
    line: Line,
    answer: Receiver<Answer>,
    /// When to stop waiting for a computation that is caught in one long step.
    cutoff: Option<Instant>,
    monitor: Arc<Monitor>,
}

/// A record in three forms.
pub struct Answer {
    /// What `--format text` prints.
    pub text: String,
    /// What `--format json` prints.
    pub json: String,
    /// The fields as JSON in which coordinates are `values`, with their `names` or whether `projective`.
    pub fields: String,
}

impl Call {
    /// Starts on the arguments that would follow `conica`. They must include the problem.
    ///
    /// # Errors
    /// The command line's message if they are not valid, or the system's if it has no threads to give.
    pub fn start(arguments: Vec<String>) -> Result<Self, String> {
        let command = Command::try_parse_from(["conica".into()].into_iter().chain(arguments));
        let command = command.map_err(|error| error.to_string())?.with_words_joined();
        command.check()?;
        let common = command.common();
        // Without a handler, a panic would abort the host.
        let pool = threads(common)
            .panic_handler(drop)
            .build()
            .map_err(|error| format!("cannot start the threads: {error}"))?;
        let line = Line { text: common.problem.clone().unwrap_or_default(), number: None };
        let cutoff =
            common.time_limit().and_then(|limit| Instant::now().checked_add(limit.saturating_add(GRACE)));
        let (sender, answer) = mpsc::channel();
        let monitor = Arc::default();
        let saver = checkpoint::start(&command, &monitor).map_err(|error| error.to_string())?;
        let call = Self {
            command: command.name(),
            line: line.clone(),
            answer,
            cutoff,
            monitor: Arc::clone(&monitor),
        };
        pool.spawn(move || {
            let mut record = super::answer(&command, &line, &monitor);
            let tally = Tally {
                worst: record.status,
                panels: std::mem::take(&mut record.panels),
                ..Tally::default()
            };
            let draw =
                |()| command.common().plot.as_ref().map_or(Ok(()), |path| plot::save(path, &command, &tally));
            if let Err(error) = saver.map_or(Ok(()), Saver::finish).and_then(draw) {
                record.fail(&Error::invalid(error.to_string()));
            }
            _ = sender.send(Answer::new(&record));
        });
        Ok(call)
    }

    /// The answer, unless it is still not there after `time`.
    pub fn wait(&mut self, time: Duration) -> Option<Answer> {
        let limit = match self.answer.recv_timeout(time) {
            Ok(answer) => return Some(answer),
            Err(RecvTimeoutError::Disconnected) => Limit::Unverified,
            Err(RecvTimeoutError::Timeout) if self.cutoff? < Instant::now() => Limit::Time,
            Err(RecvTimeoutError::Timeout) => return None,
        };
        let mut record = Record::new(self.command, &self.line);
        record.fail(&limit.into());
        Some(Answer::new(&record))
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        self.monitor.interrupted.store(true, Ordering::Relaxed);
    }
}

impl Answer {
    fn new(record: &Record) -> Self {
        let mut fields = object(&record.fields);
        (fields["input"], fields["status"]) = (json!(record.input), json!(record.status.name()));
        Self {
            text: Format::Text.render(record),
            json: Format::Json.render(record),
            fields: fields.to_string(),
        }
    }
}

fn object(fields: &Fields) -> serde_json::Value {
    fields.iter().map(|(key, value)| (*key, shaped(value))).collect()
}

fn shaped(value: &Value) -> serde_json::Value {
    match value {
        Value::Tuple { items, projective } => json!({"values": items, "projective": projective}),
        Value::List(items) => {
            let names =
                items.iter().map(|item| if let Value::Named(name, _) = item { Some(name) } else { None });
            match names.collect::<Option<Vec<_>>>() {
                Some(names) if !names.is_empty() => json!({"values": items, "names": names}),
                _ => items.iter().map(shaped).collect(),
            }
        }
        Value::Object(fields) => object(fields),
        Value::Data(value, _) => shaped(value),
        _ => json!(value),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stuck_or_lost_computation_is_unknown() {
        let (sender, answer) = mpsc::channel();
        let line = Line { text: "x".into(), number: None };
        let mut call = Call { command: "conic", line, answer, cutoff: None, monitor: Arc::default() };
        let says = |call: &mut Call, limit: Limit| {
            let fields: serde_json::Value =
                call.wait(Duration::from_millis(1)).unwrap().fields.parse().unwrap();
            assert_eq!(
                (&fields["status"], &fields["reason"]),
                (&json!("unknown"), &json!(limit.to_string()))
            );
        };
        assert!(call.wait(Duration::ZERO).is_none());
        call.cutoff = Some(Instant::now());
        says(&mut call, Limit::Time);
        drop(sender);
        says(&mut call, Limit::Unverified);
    }
}
