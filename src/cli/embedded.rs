//! One command line run inside another program. It is kept for the programs that were written against it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::Parser;

use super::arguments::Command;
use super::picture;
use super::tally::Tally;
use crate::answer::Format;
use crate::budget::Budget;
use crate::error::Error;
use crate::request::checkpoint::{self, Saver};
use crate::request::{Reply, Request, Running};

/// A command under way. Dropping it interrupts the work, and waits until its threads have ended.
pub struct Call {
    request: Arc<Request>,
    problem: String,
    running: Running<Reply>,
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
        let (request, budget) = (Arc::new(command.request()), Budget::unlimited());
        let problem = command.common().problem.clone().unwrap_or_default();
        let saver = checkpoint::start(&request, &problem, &budget).map_err(|error| error.to_string())?;
        let (asked, text) = (Arc::clone(&request), problem.clone());
        let work = move |budget: &Budget| {
            let mut reply = asked.reply(&text, None, budget);
            let panels = if command.common().is_drawn() { asked.panels(&reply, budget) } else { Vec::new() };
            let tally = Tally { worst: reply.record.grade.into(), panels, ..Tally::default() };
            if let Err(error) =
                saver.map_or(Ok(()), Saver::finish).and_then(|()| picture::save(&command, &tally))
            {
                reply.record.fail(&Error::invalid(error.to_string()));
            }
            reply
        };
        let running = Running::start(request.threads, budget, work).map_err(|error| error.to_string())?;
        Ok(Self { request, problem, running })
    }

    /// The answer, unless it is still not there after `time`. With the answer, all the threads have ended.
    pub fn wait(&mut self, time: Duration) -> Option<Answer> {
        let reply = self.running.wait(time)?;
        let reply = reply
            .unwrap_or_else(|fault| self.request.failure(&self.problem, None, fault.into(), Instant::now()));
        let [text, json] = [Format::Text, Format::Json].map(|format| reply.render(format));
        Some(Answer { text, json, fields: reply.stored_fields() })
    }

    /// Ends the work soon. Its answer is then unknown, with what has been found.
    pub fn interrupt(&self) {
        self.running.interrupt();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_line_is_answered() {
        let mut call = Call::start(["conic", "x^2 + y^2 = 13"].map(String::from).into()).unwrap();
        let answer = call.wait(Duration::MAX).unwrap();
        assert!(
            answer.json.contains(r#""point":["3","2"]"#) && answer.fields.contains(r#""values":["3","2"]"#)
        );
    }
}
