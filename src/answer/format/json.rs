//! Records as JSON.

use serde::ser::{Error, Serialize, SerializeMap, Serializer};

use crate::answer::record::{Record, Value};
use crate::ring::Ring;
use crate::text::print::Printer;

pub(super) fn json(record: &Record) -> String {
    let mut line = Vec::with_capacity(600);
    serde_json::to_writer(&mut line, record).expect("a record is valid JSON");
    line.push(b'\n');
    String::from_utf8(line).expect("JSON is UTF-8")
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("input", &self.input)?;
        map.serialize_entry("status", self.grade.name())?;
        map.serialize_entry("command", self.command)?;
        self.fields.iter().try_for_each(|(key, value)| map.serialize_entry(key, value))?;
        map.end()
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_none(),
            Self::Truth(holds) => serializer.serialize_bool(*holds),
            Self::Number(digits) => {
                digits.parse::<serde_json::Number>().map_err(S::Error::custom)?.serialize(serializer)
            }
            Self::Text(text)
            | Self::Prose(text)
            | Self::Exact(text)
            | Self::Radical(text)
            | Self::Quoted(text) => serializer.serialize_str(text),
            Self::List(items) | Self::Tuple { items, .. } => serializer.collect_seq(items),
            Self::Rational(number) => match (number.numerator().as_word(), number.denominator().is_one()) {
                (Some(word), true) => serializer.serialize_str(itoa::Buffer::new().format(word)),
                _ => serializer.serialize_str(&Printer::PLAIN.fraction(number)),
            },
            Self::Named(_, value) | Self::Data(value, _) | Self::Typed(value, _) | Self::Map(value, _) => {
                value.serialize(serializer)
            }
            Self::Shown(values) => values[0].serialize(serializer),
            Self::Object(fields) => serializer.collect_map(fields.iter().map(|(key, value)| (key, value))),
        }
    }
}
