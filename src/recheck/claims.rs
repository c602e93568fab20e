//! The fields of a stored record, and which of them have been rechecked.

use itertools::Itertools;
use serde_json::Value as Json;

use super::fields::{self, Fields};
use super::verdict::{Check, Remark, demand, in_field, refuted};
use crate::budget::{Budget, Limit};
use crate::text::problem::{Name, Naming, Source};
use crate::text::read::{self, Reader};
use crate::variety::Space;

pub(super) const NO_PROOF: &str = "it does not rule out a solution";
pub(super) const NOT_A_SOLUTION: &str = "the equation does not hold there";
const MISSING: &str = "the record lacks it";

/// The fields that are objects or lists of objects, with the keys in them that are checked.
const INNER_KEYS: [(&str, &[&str]); 6] = [
    ("parametrization", &["parameters", "map", "inverse", "centre", "misses"]),
    ("obstruction", &["place", "at", "rank", "pencil", "by", "parameter", "fibres", "genus"]),
    ("no_section", &["parameter", "place", "at"]),
    ("rank", &["lower", "upper"]),
    ("torsion", &["structure", "points"]),
    ("basis_proof", &["index_bound", "height_bound", "multiplier", "good_at"]),
];

/// What a record says of its question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Solved,
    None,
    Unknown,
    Error,
}

/// A field leaves `rest` when it is taken up, so one that no check knows is reported as unchecked.
pub(super) struct Claims<'a> {
    pub input: &'a str,
    pub status: Status,
    pub budget: &'a Budget,
    pub read: Reader<'a>,
    /// The names that the input was read with.
    pub variables: Vec<Name>,
    rest: Fields<'a>,
    checked: Vec<String>,
    unchecked: Vec<Remark>,
}

impl<'a> Claims<'a> {
    pub(super) fn new(input: &'a str, status: Status, rest: Fields<'a>, read: Reader<'a>) -> Self {
        let (variables, checked, unchecked) = Default::default();
        Self { input, status, budget: read.budget, read, variables, rest, checked, unchecked }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.rest.get(key).is_some_and(|value| value.get() != "null")
    }

    pub(super) fn is(&self, key: &str, expected: &Json) -> bool {
        self.rest.get(key).is_some_and(|value| fields::tree(value).is_ok_and(|value| value == *expected))
    }

    pub(super) fn take(&mut self, key: &str) -> Check<Option<Json>> {
        let value = self.rest.remove(key).map(fields::tree).transpose().map_err(in_field(key))?;
        if let (Some(value), Some((_, known))) = (&value, INNER_KEYS.iter().find(|(outer, _)| *outer == key))
        {
            let objects = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            let keys = objects.iter().filter_map(Json::as_object).flat_map(|object| object.keys());
            let novel = keys.filter(|inner| !known.contains(&inner.as_str())).unique();
            self.unchecked
                .extend(novel.map(|inner| Remark { claim: Some(format!("{key}.{inner}")), reason: None }));
        }
        Ok(value.filter(|value| !value.is_null()))
    }

    pub(super) fn require(&mut self, key: &str) -> Check<Json> {
        self.take(key)?.ok_or_else(|| refuted(key, MISSING))
    }

    /// A field that a record of this status must have, and others may.
    pub(super) fn if_status(&mut self, key: &str, status: Status) -> Check<Option<Json>> {
        self.expect(key, status)?;
        self.take(key)
    }

    /// Rejects a record of this status that lacks the field.
    pub(super) fn expect(&self, key: &str, status: Status) -> Check {
        demand(key, self.status != status || self.has(key), MISSING)
    }

    /// Takes up the names of the variables and the parameter.
    pub(super) fn take_names(&mut self) -> Check {
        self.variables = read::names(&self.require("variables")?).map_err(in_field("variables"))?;
        let parameter = self.take("parameter")?.map(|name| read::text(&name)?.parse()).transpose();
        self.read.parameter = parameter.map_err(in_field("parameter"))?;
        Ok(())
    }

    /// The input, to be read with the record's names.
    pub(super) fn source(&self) -> Check<Source> {
        let naming = Naming { variables: Some(self.variables.clone()), parameter: self.read.parameter };
        Ok(Source::new(self.input, &naming)?.within(self.budget))
    }

    /// A matrix or a list of coefficients brings its own names if it is given too few or too many.
    pub(super) fn expect_space(&self, space: &Space) -> Check {
        let is_same = self.variables.iter().map(Name::to_string).eq(space.variables.iter().cloned());
        demand("variables", is_same, "they are not those of the input")?;
        let is_same = self.read.parameter.map(|name| name.to_string()) == space.parameter;
        demand("parameter", is_same, "the question is over Q")
    }

    pub(super) fn confirm(&mut self, key: &str, holds: bool, otherwise: &str) -> Check {
        demand(key, holds, otherwise).map(|()| self.checked.push(key.into()))
    }

    /// Checks a field, if the record has it. A fault in reading it is put down to it.
    pub(super) fn check(
        &mut self,
        key: &str,
        otherwise: &str,
        holds: impl FnOnce(&Json) -> Check<bool>,
    ) -> Check {
        let Some(value) = self.take(key)? else { return Ok(()) };
        self.budget.check()?;
        self.confirm(key, holds(&value).map_err(in_field(key))?, otherwise)
    }

    /// Checks a field that has only one right value.
    pub(super) fn compare(&mut self, key: &str, right: impl Into<Json>) -> Check {
        let right = right.into();
        self.check(key, &format!("it should be {:.200}", right.to_string()), |stored| Ok(*stored == right))
    }

    /// Visits the items of a list of any length, and returns whether the record has it.
    pub(super) fn for_each(&mut self, key: &str, visit: impl FnMut(Json) -> Check) -> Check<bool> {
        let Some(list) = self.rest.remove(key).filter(|list| list.get() != "null") else { return Ok(false) };
        fields::for_each(list, visit).map_err(in_field(key)).map(|()| true)
    }

    pub(super) fn skip(&mut self, key: &str, why: &str) {
        self.unchecked.push(Remark::new(key, why));
    }

    /// Records a claim that can be proved again but not refuted. An interruption is passed on.
    pub(super) fn confirm_or_skip(&mut self, key: &str, is_proved: bool, why_not: &str) -> Check {
        match self.budget.check() {
            _ if is_proved => self.checked.push(key.into()),
            Err(Limit::Interrupted) => return Err(Limit::Interrupted.into()),
            _ => self.skip(key, why_not),
        }
        Ok(())
    }

    pub(super) fn skip_all(&mut self, why: &str) {
        self.rest.clear();
        self.unchecked.push(Remark { claim: None, reason: Some(why.into()) });
    }

    /// The fields that were confirmed, and those that were not.
    pub(super) fn finish(self) -> (Vec<String>, Vec<Remark>) {
        let rest = self.rest.into_keys().map(|key| Remark { claim: Some(key), reason: None });
        (self.checked.into_iter().unique().collect(), self.unchecked.into_iter().chain(rest).collect())
    }
}
