//! The fields of a record as JSON text. A tree of values takes up to 80 times the room of its text, so a
//! field becomes one only when it is checked, and a long list one item at a time.

use std::collections::BTreeMap;
use std::fmt::Formatter;

use serde::Deserializer;
use serde::de::{Error as _, MapAccess, SeqAccess, Visitor};
use serde_json::Value as Json;
use serde_json::value::RawValue;

use super::verdict::Check;
use crate::error::Error;

const MAX_FIELDS: usize = 256;
/// The most values in one tree, where an entry of an object counts for 8.
const MAX_VALUES: usize = 1 << 18;

pub(super) type Fields<'a> = BTreeMap<String, &'a RawValue>;

/// The fields of the object in `text`.
pub(super) fn split(text: &str) -> Result<Fields<'_>, Error> {
    let (mut json, mut fault) = (serde_json::Deserializer::from_str(text), None);
    let fields = json.deserialize_map(Entries(&mut fault)).and_then(|fields| json.end().map(|()| fields));
    fields.map_err(|error| {
        let unread = if error.is_eof() { "the record is cut short" } else { "this is not a JSON record" };
        Error::invalid(format!("{}; verify reads what --format json writes", fault.unwrap_or(unread)))
    })
}

/// Collects the entries of an object, or says what is wrong with them.
struct Entries<'a>(&'a mut Option<&'static str>);

impl<'de> Visitor<'de> for Entries<'_> {
    type Value = Fields<'de>;

    fn expecting(&self, f: &mut Formatter<'_>) -> std::fmt::Result {
        f.write_str("a record")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Fields<'de>, A::Error> {
        let mut fields = Fields::new();
        while let Some((key, value)) = entries.next_entry()? {
            // Of a field that is given twice, another reader might take the value that was not checked.
            if fields.insert(key, value).is_some() {
                return Err(A::Error::custom(self.0.insert("the record has a field twice")));
            } else if fields.len() > MAX_FIELDS {
                return Err(A::Error::custom(self.0.insert("the record has too many fields")));
            }
        }
        Ok(fields)
    }
}

pub(super) fn tree(value: &RawValue) -> Result<Json, Error> {
    let weight = |byte| match byte {
        b',' | b'[' => 1,
        b':' => 8,
        _ => 0,
    };
    if value.get().bytes().map(weight).sum::<usize>() > MAX_VALUES {
        return Err(Error::invalid("it has too many entries"));
    }
    let tree = serde_json::from_str(value.get()).map_err(|error| Error::invalid(error.to_string()))?;
    // Of a key that is given twice, the tree has only the last value.
    if entries_written(value.get()) != entries(&tree) {
        return Err(Error::invalid("it has a key twice"));
    }
    Ok(tree)
}

/// The colons of valid JSON that are outside its strings.
fn entries_written(text: &str) -> usize {
    let (mut bytes, mut is_in_string, mut count) = (text.bytes(), false, 0);
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'"' => is_in_string = !is_in_string,
            b':' if !is_in_string => count += 1,
            _ => {}
        }
    }
    count
}

fn entries(tree: &Json) -> usize {
    match tree {
        Json::Array(items) => items.iter().map(entries).sum(),
        Json::Object(fields) => fields.len() + fields.values().map(entries).sum::<usize>(),
        _ => 0,
    }
}

/// Visits the items of a list in turn.
pub(super) fn for_each(list: &RawValue, visit: impl FnMut(Json) -> Check) -> Check {
    let mut result = Ok(());
    let read = list.deserialize_seq(Items { visit, result: &mut result });
    result.and(read.map_err(|_| Error::invalid("expected a list").into()))
}

struct Items<'a, F> {
    visit: F,
    result: &'a mut Check,
}

impl<'de, F: FnMut(Json) -> Check> Visitor<'de> for Items<'_, F> {
    type Value = ();

    fn expecting(&self, f: &mut Formatter<'_>) -> std::fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        while self.result.is_ok()
            && let Some(item) = items.next_element()?
        {
            *self.result = tree(item).map_err(Into::into).and_then(&mut self.visit);
        }
        Ok(())
    }
}
