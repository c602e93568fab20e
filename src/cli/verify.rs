//! `conica verify`.

use super::input::Line;
use super::record::{Record, Status, Value};
use crate::budget::Budget;
use crate::error::Error;
use crate::recheck::StoredRecord;
use crate::recheck::verdict::Standing;
use crate::text::MAX_LENGTH;

/// The longest record, in bytes.
pub(super) const MAX_RECORD: usize = 1 << 28;

pub(super) fn answer(line: &Line, budget: &Budget, record: &mut Record) -> Result<(), Error> {
    let stored = StoredRecord::new(&line.text)?;
    if stored.input().len() <= MAX_LENGTH {
        record.input = stored.input().into();
    }
    let verdict = stored.recheck(budget)?;
    record.status = match verdict.standing() {
        Standing::Verified => Status::Verified,
        Standing::Partial => Status::Partial,
        Standing::Unchecked => Status::Unchecked,
        Standing::Unknown => Status::Unknown,
        Standing::Rejected => Status::Rejected,
    };
    record.push("line", line.number.map_or(Value::Null, |number| Value::Number(number.to_string())));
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
