//! An answer as named fields, before it is given a format.

use std::time::Instant;

use super::arguments::Common;
use super::input::Line;
use super::plot::Panel;
use crate::error::Error;
use crate::text::MAX_LENGTH;

/// In rising order of what the exit code reports. Four are the verdicts of `verify`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    #[default]
    Solved,
    None,
    Verified,
    Partial,
    Unchecked,
    Unknown,
    Error,
    Rejected,
}

impl Status {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Solved => "solved",
            Self::None => "none",
            Self::Unknown => "unknown",
            Self::Error => "error",
            Self::Verified => "verified",
            Self::Partial => "partial",
            Self::Unchecked => "unchecked",
            Self::Rejected => "rejected",
        }
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        let verdicts = [Self::Verified, Self::Partial, Self::Unchecked, Self::Rejected];
        let mut all = [Self::Solved, Self::None, Self::Unknown, Self::Error].into_iter().chain(verdicts);
        all.find(|status| status.name() == name)
    }

    pub(super) fn exit_code(self) -> u8 {
        match self {
            Self::Solved | Self::None | Self::Verified | Self::Partial | Self::Unchecked => 0,
            Self::Rejected => 1,
            Self::Unknown => 3,
            Self::Error => 2,
        }
    }
}

pub(super) type Fields = Vec<(&'static str, Value)>;

pub(super) enum Value {
    Null,
    /// A count or a measurement.
    Number(String),
    /// Words to be taken literally.
    Text(String),
    /// Words with formulas in them, already marked up for the format.
    Prose(String),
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
        items: Vec<Value>,
        projective: bool,
    },
    /// An expression that people read after `name =`.
    Named(String, Box<Value>),
    Object(Fields),
    /// Data for programs, and what people read in its place, if anything.
    Data(Box<Value>, Option<String>),
    /// One value for programs, and another for people.
    Shown(Box<[Value; 2]>),
}

impl Value {
    pub(super) fn hidden(self) -> Self {
        Self::Data(Box::new(self), None)
    }
}

pub(super) struct Record {
    pub input: String,
    line: Option<u64>,
    pub status: Status,
    pub command: &'static str,
    pub fields: Fields,
    /// The names in the expressions, for the systems that need them declared.
    pub names: Vec<String>,
    /// The parameter of the field Q(t), if the answer is over that.
    pub parameter: Option<String>,
    /// Where in the input the error is.
    pub column: Option<usize>,
    /// The sizes of the answer, for the plot of a family.
    pub heights: Vec<f64>,
    /// Its pictures, if they are wanted.
    pub panels: Vec<Panel>,
}

impl Record {
    pub(super) fn new(command: &'static str, line: &Line) -> Self {
        let input =
            if line.text.len() > MAX_LENGTH { format!("{:.60}...", line.text) } else { line.text.clone() };
        Self {
            input,
            line: line.number,
            status: Status::Solved,
            command,
            fields: Vec::new(),
            names: Vec::new(),
            parameter: None,
            column: None,
            heights: Vec::new(),
            panels: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, key: &'static str, value: Value) {
        self.fields.push((key, value));
    }

    /// Adds the time since `start`, if timings are wanted.
    pub(super) fn time(&mut self, common: &Common, start: Instant) {
        if common.timings {
            self.push("seconds", Value::Number(format!("{:.6}", start.elapsed().as_secs_f64())));
        }
    }

    /// Ends the answer early. A limit keeps what has been found so far.
    pub(super) fn fail(&mut self, error: &Error) {
        if let Error::Limit(limit) = error {
            self.status = Status::Unknown;
            return self.push("reason", Value::Text(limit.to_string()));
        }
        (self.status, self.fields, self.parameter) = (Status::Error, Vec::new(), None);
        let place = self.line.map_or_else(String::new, |line| format!("line {line}: "));
        self.push("error", Value::Text(format!("{place}{error}")));
        if let Some(line) = self.line {
            self.push("line", Value::Number(line.to_string()).hidden());
        }
        if let Error::Parse { column, .. } = error {
            self.column = Some(*column);
            self.push("column", Value::Number(column.to_string()).hidden());
        }
    }
}
