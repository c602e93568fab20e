//! One command run inside another program, such as the Python package.
//!
//! Each call has threads of its own, so nothing is shared between calls or lost in a fork.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use clap::Parser;
use serde_json::json;

use super::arguments::Command;
use super::batch::threads;
use super::checkpoint::{self, Saver};
use super::entry::Entry;
use super::tally::Tally;
use super::{commands, picture};
use crate::answer::Format;
use crate::answer::record::{Fields, Record, Value};
use crate::budget::{Budget, Limit};
use crate::error::Error;

/// A command under way. Dropping it interrupts the work, and waits until its threads have ended.
pub struct Call {
    command: &'static str,
    problem: String,
    answer: Receiver<Answer>,
    threads: Vec<JoinHandle<()>>,
    budget: Budget,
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
        let mut handles = Vec::new();
        // Without a handler, a panic would abort the host.
        let pool = threads(common)
            .spawn_handler(|worker| {
                let builder = thread::Builder::new().stack_size(worker.stack_size().unwrap_or_default());
                builder.spawn(|| worker.run()).map(|handle| handles.push(handle))
            })
            .panic_handler(drop)
            .build()
            .map_err(|error| format!("cannot start the threads: {error}"))?;
        let budget = Budget::unlimited().with_factors(common.primes.clone());
        let saver = checkpoint::start(&command, &budget).map_err(|error| error.to_string())?;
        let (problem, (sender, answer)) = (common.problem.clone().unwrap_or_default(), mpsc::channel());
        let entry = Entry::new(problem.clone(), None);
        let call =
            Self { command: command.name(), problem, answer, threads: handles, budget: budget.clone() };
        pool.spawn(move || {
            let commands::Reply { mut record, panels, .. } = commands::reply(&command, &entry, &budget);
            let tally = Tally { worst: record.grade.into(), panels, ..Tally::default() };
            let draw = |()| picture::save(&command, &tally);
            if let Err(error) = saver.map_or(Ok(()), Saver::finish).and_then(draw) {
                record.fail(&Error::invalid(error.to_string()));
            }
            _ = sender.send(Answer::new(&record));
        });
        Ok(call)
    }

    /// The answer, unless it is still not there after `time`. With the answer, all the threads have ended.
    pub fn wait(&mut self, time: Duration) -> Option<Answer> {
        let answer = match self.answer.recv_timeout(time) {
            Ok(answer) => answer,
            Err(RecvTimeoutError::Timeout) => return None,
            Err(RecvTimeoutError::Disconnected) => {
                let mut record = Record::new(self.command, &self.problem, false);
                record.fail(&Limit::Fault("the worker ends with an answer").into());
                Answer::new(&record)
            }
        };
        self.join();
        Some(answer)
    }

    /// Ends the work soon. Its answer is then unknown, with what has been found.
    pub fn interrupt(&self) {
        self.budget.cancel();
    }

    fn join(&mut self) {
        self.threads.drain(..).for_each(|thread| _ = thread.join());
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        self.interrupt();
        self.join();
    }
}

impl Answer {
    fn new(record: &Record) -> Self {
        let mut fields = object(&record.fields);
        (fields["input"], fields["status"]) = (json!(record.input), json!(record.grade.name()));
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
        Value::Shown(values) => shaped(&values[0]),
        _ => json!(value),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interrupted_call_answers_once_its_threads_have_ended() {
        let hard = "x^2 - 2y^2 = (2^521 - 1)*(2^607 - 1)";
        let mut call =
            Call::start(["conic", hard, "--time-limit=0", "--threads=3"].map(String::from).into()).unwrap();
        assert!(call.wait(Duration::ZERO).is_none() && call.threads.len() == 3);
        call.interrupt();
        let fields: serde_json::Value = call.wait(Duration::MAX).unwrap().fields.parse().unwrap();
        assert_eq!((&fields["status"], &fields["reason"]), (&json!("unknown"), &json!("interrupted")));
        assert!(call.threads.is_empty());
    }
}
