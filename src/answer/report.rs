//! What the answers to all questions have in common.

use std::fmt::{self, Display, Formatter};

use serde::{Serialize, Serializer};

use super::format::Format;
use super::record::{Record, Status};
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::outcome::{Obstruction, Outcome};
use crate::recheck::recheck;
use crate::recheck::verdict::Verdict;

/// The findings on one kind of question. It is implemented by the `Findings` of each module here.
pub trait Report {
    /// The command that asks the question.
    const COMMAND: &'static str;

    /// The proof that what was asked for does not exist, if that is so.
    fn obstruction(&self) -> Option<&Obstruction>;

    /// Adds a field to the record for each thing that was found.
    #[doc(hidden)]
    fn write(&self, record: &mut Record);
}

/// The answer to a question: its status, what was found, and the limit or error that ended the work.
///
/// It prints as the command line's text, and serializes as its JSON.
#[derive(Clone, Debug)]
#[must_use]
pub struct Answer<F> {
    input: String,
    findings: Option<F>,
    error: Option<Error>,
}

/// The findings on a problem given as text, which decides on the field.
#[derive(Clone, Debug)]
pub enum Over<Q, Qt> {
    /// The problem has no parameter.
    Q(Q),
    /// It is over Q(t).
    Qt(Qt),
}

/// The findings, and how the work on them ended. An error by itself came before there were any.
pub(super) type Work<F> = Result<(F, Result<(), Error>), Error>;

/// Runs the steps that fill `findings` in, keeping what they have found if one of them fails.
pub(super) fn fill_in<F>(mut findings: F, steps: impl FnOnce(&mut F) -> Result<(), Error>) -> Work<F> {
    let end = steps(&mut findings);
    Ok((findings, end))
}

/// Does the work over Q(t) if the problem has the parameter, and else over Q.
pub(super) fn over_either<Q, Qt>(
    has_parameter: bool,
    over_q: impl FnOnce() -> Work<Q>,
    over_qt: impl FnOnce() -> Work<Qt>,
) -> Work<Over<Q, Qt>> {
    if has_parameter {
        over_qt().map(|(findings, end)| (Over::Qt(findings), end))
    } else {
        over_q().map(|(findings, end)| (Over::Q(findings), end))
    }
}

/// The solution, if there is one. An obstruction is put in its `place`, and a limit passed on.
pub(super) fn settle<T>(outcome: Outcome<T>, place: &mut Option<Obstruction>) -> Result<Option<T>, Limit> {
    match outcome {
        Outcome::Solved(solution) => Ok(Some(solution)),
        Outcome::None(obstruction) => {
            *place = Some(obstruction);
            Ok(None)
        }
        Outcome::Unknown(limit) => Err(limit),
    }
}

impl<F: Report> Answer<F> {
    pub(super) fn new(input: impl Into<String>, work: Work<F>) -> Self {
        let (findings, error) = match work {
            Ok((findings, Ok(()))) => (Some(findings), None),
            Ok((findings, Err(error @ Error::Limit(_)))) => (Some(findings), Some(error)),
            Ok((_, Err(error))) | Err(error) => (None, Some(error)),
        };
        Self { input: input.into(), findings, error }
    }

    /// The problem as it was given, or as text that reads as the objects that were.
    pub fn input(&self) -> &str {
        &self.input
    }

    /// Whether the question was answered, and how.
    pub fn status(&self) -> Status {
        match &self.error {
            Some(Error::Limit(_)) => Status::Unknown,
            Some(_) => Status::Error,
            None if self.obstruction().is_some() => Status::None,
            None => Status::Solved,
        }
    }

    /// What was found. There is nothing after bad input, or if a limit came before the problem was read.
    pub fn findings(&self) -> Option<&F> {
        self.findings.as_ref()
    }

    /// The findings of an answer that is solved or none.
    ///
    /// # Errors
    /// What is wrong with the input, or the limit that was reached.
    pub fn into_findings(self) -> Result<F, Error> {
        match self.error {
            Some(error) => Err(error),
            None => Ok(self.findings.ok_or(Limit::Fault("an answer has findings or an error"))?),
        }
    }

    /// The witness for [`Status::None`].
    pub fn obstruction(&self) -> Option<&Obstruction> {
        self.findings.as_ref()?.obstruction()
    }

    /// The reason for [`Status::Unknown`].
    pub fn limit(&self) -> Option<&Limit> {
        if let Some(Error::Limit(limit)) = &self.error { Some(limit) } else { None }
    }

    /// The reason for [`Status::Error`].
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref().filter(|error| !matches!(error, Error::Limit(_)))
    }

    /// What the command line prints in this format, with its last newline.
    pub fn render(&self, format: Format) -> String {
        format.render(&self.record(format))
    }

    /// Checks the answer's JSON against its input, as `conica verify` would. So a homogeneous equation in
    /// three or more variables is read as projective, even if its object was affine.
    ///
    /// # Errors
    /// Those of [`recheck`].
    pub fn recheck(&self, budget: &Budget) -> Result<Verdict, Error> {
        recheck(&self.render(Format::Json), budget)
    }

    fn record(&self, format: Format) -> Record {
        let mut record = Record::new(F::COMMAND, &self.input, format == Format::Latex);
        self.write(&mut record);
        record
    }

    /// Fills in a record that the caller has begun.
    pub(crate) fn write(&self, record: &mut Record) {
        record.grade = self.status().into();
        self.findings.iter().for_each(|findings| findings.write(record));
        self.error.iter().for_each(|error| record.fail(error));
    }
}

impl<F: Report> Display for Answer<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(Format::Text).trim_end_matches('\n'))
    }
}

impl<F: Report> Serialize for Answer<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.record(Format::Json).serialize(serializer)
    }
}

impl<Q, Qt> Over<Q, Qt> {
    /// The findings, if they are over Q.
    pub fn q(&self) -> Option<&Q> {
        if let Self::Q(findings) = self { Some(findings) } else { None }
    }

    /// The findings, if they are over Q(t).
    pub fn qt(&self) -> Option<&Qt> {
        if let Self::Qt(findings) = self { Some(findings) } else { None }
    }
}

impl<Q: Report, Qt: Report> Report for Over<Q, Qt> {
    const COMMAND: &'static str = Q::COMMAND;

    fn obstruction(&self) -> Option<&Obstruction> {
        match self {
            Self::Q(findings) => findings.obstruction(),
            Self::Qt(findings) => findings.obstruction(),
        }
    }

    fn write(&self, record: &mut Record) {
        match self {
            Self::Q(findings) => findings.write(record),
            Self::Qt(findings) => findings.write(record),
        }
    }
}
