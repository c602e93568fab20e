//! The fields of a stored record, and which of them have been rechecked.

use itertools::Itertools;
use serde_json::{Map, Value as Json};

use super::read;
use crate::budget::Budget;
use crate::cli::input::Line;
use crate::cli::record::{Record, Status};
use crate::error::Error;
use crate::text::problem::Naming;

/// Fields that claim nothing.
const REMARKS: [&str; 6] = ["reason", "searched", "seconds", "lattices", "member", "shard"];

/// A field leaves `rest` when it is taken up, so one that no check knows is reported as unchecked.
pub(super) struct Claims<'a> {
    pub input: String,
    pub status: Status,
    pub command: String,
    pub budget: &'a Budget,
    rest: Map<String, Json>,
    checked: Vec<String>,
    unchecked: Vec<String>,
}

/// Rejects the record unless the claim in `key` holds.
pub(super) fn ensure(key: &str, holds: bool, otherwise: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::invalid(format!("{key}: {otherwise}"))) }
}

/// Names the field that a fault is in.
pub(super) fn in_field(key: &str) -> impl Fn(Error) -> Error {
    move |error| {
        if let Error::Invalid(fault) = error { Error::invalid(format!("{key}: {fault}")) } else { error }
    }
}

impl<'a> Claims<'a> {
    pub(super) fn new(text: &str, budget: &'a Budget) -> Result<Self, Error> {
        let mut rest: Map<String, Json> = serde_json::from_str(text).map_err(|error| {
            let fault = if error.is_eof() { "the record is cut short" } else { "this is not a JSON record" };
            Error::invalid(format!("{fault}; verify reads what --format json writes"))
        })?;
        let mut head = |key: &str| match rest.remove(key) {
            Some(Json::String(text)) => Ok(text),
            _ => Err(Error::invalid(format!("the record has no \"{key}\""))),
        };
        let (input, status, command) = (head("input")?, head("status")?, head("command")?);
        let answers = [Status::Solved, Status::None, Status::Unknown, Status::Error];
        let status = Status::named(&status).filter(|status| answers.contains(status));
        let status =
            status.ok_or_else(|| Error::invalid("the status is not solved, none, unknown or error"))?;
        rest.retain(|key, _| !REMARKS.contains(&key.as_str()));
        Ok(Self { input, status, command, budget, rest, checked: Vec::new(), unchecked: Vec::new() })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub(super) fn get(&self, key: &str) -> Option<&Json> {
        self.rest.get(key).filter(|value| !value.is_null())
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    pub(super) fn take(&mut self, key: &str) -> Option<Json> {
        self.rest.remove(key).filter(|value| !value.is_null())
    }

    pub(super) fn require(&mut self, key: &str) -> Result<Json, Error> {
        self.take(key).ok_or_else(|| Error::invalid(format!("{key}: the record lacks it")))
    }

    /// A field that a record of this status must have, and others may.
    pub(super) fn if_status(&mut self, key: &str, status: Status) -> Result<Option<Json>, Error> {
        if self.status == status { self.require(key).map(Some) } else { Ok(self.take(key)) }
    }

    /// The names that the input was read with.
    pub(super) fn naming(&mut self) -> Result<Naming, Error> {
        let variables = read::names(&self.require("variables")?).map_err(in_field("variables"))?;
        let parameter = self.take("parameter").map(|name| read::text(&name)?.parse()).transpose();
        Ok(Naming { variables: Some(variables), parameter: parameter.map_err(in_field("parameter"))? })
    }

    pub(super) fn confirm(&mut self, key: &str, holds: bool, otherwise: &str) -> Result<(), Error> {
        ensure(key, holds, otherwise).map(|()| self.checked.push(key.into()))
    }

    /// Checks a field, if the record has it. A fault in reading it is put down to it.
    pub(super) fn check(
        &mut self,
        key: &str,
        otherwise: &str,
        holds: impl FnOnce(&Json) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let Some(value) = self.take(key) else { return Ok(()) };
        self.confirm(key, holds(&value).map_err(in_field(key))?, otherwise)
    }

    /// Rejects a record of this status that lacks the field.
    pub(super) fn expect(&self, key: &str, status: Status) -> Result<(), Error> {
        ensure(key, self.status != status || self.has(key), "the record lacks it")
    }

    /// Checks the fields that `compute` works out again, which must be ones with only one right value.
    pub(super) fn compare(
        &mut self,
        compute: impl FnOnce(&mut Record) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut record = Record::new("verify", &Line { text: String::new(), number: None });
        compute(&mut record)?;
        record.fields.iter().try_for_each(|(key, value)| {
            let value = serde_json::to_value(value).expect("a value is valid JSON");
            self.check(
                key,
                &format!("it should be {:.200}", value.to_string()),
                |stored| Ok(*stored == value),
            )
        })
    }

    pub(super) fn skip(&mut self, key: &str, why: &str) {
        self.unchecked.push(format!("{key}: {why}"));
    }

    pub(super) fn skip_all(&mut self, why: &str) {
        self.rest.clear();
        self.unchecked.push(why.into());
    }

    /// The fields that were confirmed, and those that were not.
    pub(super) fn finish(self) -> (Vec<String>, Vec<String>) {
        let rest = self.rest.into_iter().map(|(key, _)| key);
        (self.checked.into_iter().unique().collect(), self.unchecked.into_iter().chain(rest).collect())
    }
}
