//! The record of a recheck.

use crate::answer::record::{Grade, Record, Value};
use crate::budget::Budget;
use crate::error::Error;
use crate::recheck::StoredRecord;
use crate::text::MAX_LENGTH;

/// The longest record, in bytes.
pub(crate) const MAX_RECORD: usize = 1 << 28;

/// Writes the verdict on a stored record.
pub(crate) fn write(stored: &str, budget: &Budget, record: &mut Record) -> Result<(), Error> {
    let stored = StoredRecord::new(stored)?;
    if stored.input().len() <= MAX_LENGTH {
        record.input = stored.input().into();
    }
    record.parameter = stored.parameter();
    let verdict = stored.recheck(budget)?;
    record.grade = Grade::Verdict(verdict.standing());
    record.push("line", record.line.map_or(Value::Null, Value::number));
    let words = (!verdict.checked.is_empty()).then(|| verdict.checked.join(", ").replace('_', " "));
    let checked = Value::List(verdict.checked.into_iter().map(Value::Text).collect());
    record.push("checked", Value::Data(Box::new(checked), words));
    let unchecked = verdict.unchecked.iter().map(|remark| Value::Text(remark.to_string()));
    record.push("unchecked", Value::List(unchecked.collect()));
    if let Some(remark) = verdict.failed {
        record.push("reason", Value::Text(remark.to_string()));
    }
    verdict.limit.map_or(Ok(()), |limit| Err(limit.into()))
}
