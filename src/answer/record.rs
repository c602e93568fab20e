//! An answer as named fields, before it is given a format.

use std::fmt::{self, Display, Formatter};
use std::sync::Arc;

use malachite::Integer;

use super::quotient::Quotient;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::recheck::verdict::Standing;
use crate::text::MAX_LENGTH;

/// How a question was answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// The answer was checked exactly.
    Solved,
    /// There is none, and an obstruction proves it.
    None,
    /// A limit was reached.
    Unknown,
    /// The input is bad.
    Error,
}

impl Display for Status {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(Grade::from(*self).name())
    }
}

/// The `status` of a record: that of an answer, or the verdict of a recheck.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grade {
    Answer(Status),
    Verdict(Standing),
}

impl From<Status> for Grade {
    fn from(status: Status) -> Self {
        Self::Answer(status)
    }
}

impl Grade {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Answer(Status::Solved) => "solved",
            Self::Answer(Status::None) => "none",
            Self::Answer(Status::Unknown) | Self::Verdict(Standing::Unknown) => "unknown",
            Self::Answer(Status::Error) => "error",
            Self::Verdict(Standing::Verified) => "verified",
            Self::Verdict(Standing::Partial) => "partial",
            Self::Verdict(Standing::Unchecked) => "unchecked",
            Self::Verdict(Standing::Rejected) => "rejected",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        let answers = [Status::Solved, Status::None, Status::Unknown, Status::Error].map(Self::Answer);
        let verdicts = [Standing::Verified, Standing::Partial, Standing::Unchecked, Standing::Rejected];
        answers.into_iter().chain(verdicts.map(Self::Verdict)).find(|grade| grade.name() == name)
    }
}

pub(crate) type Fields = Vec<(&'static str, Value)>;

/// What a field holds.
pub enum Value {
    /// Nothing.
    Null,
    /// Yes or no.
    Truth(bool),
    /// A count or a measurement.
    Number(String),
    /// Words to be taken literally.
    Text(String),
    /// Words with formulas in them, already marked up for the format.
    Prose(String),
    /// A rational number.
    Rational(Fraction<Integer>),
    /// How a function or a number is written, and its terms for the programs that compute with it.
    Typed(Box<Value>, Arc<Quotient>),
    /// Formulas, and the map that they are for such programs.
    Map(Box<Value>, Box<Arrow>),
    /// An exact expression.
    Exact(String),
    /// An exact expression with a square root, which not every system can hold.
    Radical(String),
    /// A name or an expression that programs get as a string.
    Quoted(String),
    /// People read one item a line.
    List(Vec<Value>),
    /// A list that people read on one line, in brackets.
    Tuple {
        /// The coordinates.
        items: Vec<Value>,
        /// Whether they are homogeneous.
        projective: bool,
    },
    /// An expression that people read after `name =`.
    Named(String, Box<Value>),
    /// Fields of its own.
    Object(Fields),
    /// Data for programs, and what people read in its place, if anything.
    Data(Box<Value>, Option<String>),
    /// One value for programs, and another for people.
    Shown(Box<[Value; 2]>),
}

/// What a map takes and gives.
pub struct Arrow {
    /// The names in its formulas, in order.
    pub arguments: Vec<String>,
    /// Whether its source is projective, and whether its target is.
    pub projective: [bool; 2],
}

impl Value {
    /// The value without what only people read.
    pub fn for_programs(&self) -> &Self {
        match self {
            Self::Named(_, value) | Self::Data(value, _) => value.for_programs(),
            Self::Shown(values) => values[0].for_programs(),
            _ => self,
        }
    }

    /// The name before `=`, if there is one.
    pub fn name(&self) -> Option<&str> {
        if let Self::Named(name, _) = self { Some(name) } else { None }
    }

    pub(crate) fn integer(n: &Integer) -> Self {
        Self::Rational(n.clone().into())
    }

    /// These formulas as a map from the `arguments`.
    pub(crate) fn into_map(self, arguments: &[String], projective: [bool; 2]) -> Self {
        Self::Map(Box::new(self), Box::new(Arrow { arguments: arguments.to_vec(), projective }))
    }

    pub(crate) fn number(number: impl ToString) -> Self {
        Self::Number(number.to_string())
    }

    pub(crate) fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self::List(items.into_iter().collect())
    }

    /// For programs only.
    pub(crate) fn hidden(self) -> Self {
        Self::Data(Box::new(self), None)
    }

    /// People read these words instead.
    pub(crate) fn in_words(self, words: String) -> Self {
        Self::Data(Box::new(self), Some(words))
    }
}

/// The fields of one answer, in order. Only this crate can name the type, which seals `Report`.
pub struct Record {
    pub(crate) input: String,
    /// The input's line in its file.
    pub(crate) line: Option<u64>,
    pub(crate) grade: Grade,
    pub(crate) command: &'static str,
    pub(crate) fields: Fields,
    /// Whether the expressions are written in LaTeX.
    pub(crate) is_latex: bool,
    /// The names in the expressions, for the systems that need them declared.
    pub(crate) names: Vec<String>,
    /// The parameter of the field Q(t), if the answer is over that.
    pub(crate) parameter: Option<String>,
    /// Where in the input the error is.
    pub(crate) column: Option<usize>,
}

impl Record {
    pub(crate) fn new(command: &'static str, input: &str, is_latex: bool) -> Self {
        Self {
            input: if input.len() > MAX_LENGTH { format!("{input:.60}...") } else { input.into() },
            line: None,
            grade: Status::Solved.into(),
            command,
            fields: Vec::with_capacity(8),
            is_latex,
            names: Vec::new(),
            parameter: None,
            column: None,
        }
    }

    pub(crate) fn push(&mut self, key: &'static str, value: Value) {
        self.fields.push((key, value));
    }

    /// Adds a field for something that may not have been found.
    pub(crate) fn push_some<T>(
        &mut self,
        key: &'static str,
        found: &Option<T>,
        value: impl FnOnce(&T) -> Value,
    ) {
        self.fields.extend(found.as_ref().map(|found| (key, value(found))));
    }

    /// Ends the answer early. A limit keeps what has been found so far.
    pub(crate) fn fail(&mut self, error: &Error) {
        if let Error::Limit(limit) = error {
            self.grade = Status::Unknown.into();
            return self.push("reason", Value::Text(limit.to_string()));
        }
        (self.grade, self.fields, self.parameter) = (Status::Error.into(), Vec::new(), None);
        let place = self.line.map_or_else(String::new, |line| format!("line {line}: "));
        self.push("error", Value::Text(format!("{place}{error}")));
        if let Some(line) = self.line {
            self.push("line", Value::number(line).hidden());
        }
        if let Error::Parse { column, .. } = error {
            self.column = Some(*column);
            self.push("column", Value::number(column).hidden());
        }
    }
}
