//! Records as statements for other systems, with the same fields as the JSON.

use itertools::Itertools;

use crate::cli::record::{Record, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum System {
    Gp,
    Sage,
    Magma,
}

/// A string literal that all three systems read.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace(char::is_control, " "))
}

pub(super) fn statements(record: &Record, system: System) -> String {
    let head = [
        ("input", quoted(&record.input)),
        ("status", quoted(record.status.name())),
        ("command", quoted(record.command)),
    ];
    let fields = head.into_iter().chain(record.fields.iter().map(|(key, value)| (*key, system.value(value))));
    let (answer, names) =
        (system.object(&fields.collect_vec(), "\n  "), record.names.iter().unique().join(", "));
    match system {
        System::Gp => format!("{{answer = {answer};}}\n"),
        System::Sage if names.is_empty() => format!("answer = {answer}\n"),
        System::Sage => {
            format!("ring = PolynomialRing(QQ, \"{names}\"); {names}, = ring.gens()\nanswer = {answer}\n")
        }
        System::Magma if names.is_empty() => format!("answer := {answer};\n"),
        System::Magma => {
            let count = record.names.iter().unique().count();
            format!("field<{names}> := FunctionField(Rationals(), {count});\nanswer := {answer};\n")
        }
    }
}

impl System {
    /// The fields with `space` before each.
    fn object(self, fields: &[(&str, String)], space: &str) -> String {
        let joined = |separator: &str, entry: fn(&str, &str) -> String| {
            let entries =
                fields.iter().map(|(key, value)| format!("{space}{}", entry(key, value))).join(separator);
            entries.trim_start_matches(' ').to_string()
        };
        match self {
            Self::Gp => format!("Map(Mat([{}]))", joined(";", |key, value| format!("\"{key}\", {value}"))),
            Self::Sage => format!("{{{}}}", joined(",", |key, value| format!("\"{key}\": {value}"))),
            // Single quotes let a field have the name of a keyword, such as `map` or `error`.
            Self::Magma => {
                let format = fields.iter().map(|(key, _)| format!("'{key}'")).join(", ");
                format!(
                    "rec<recformat<{format}> |{}{}>",
                    if space == " " { space } else { "" },
                    joined(",", |key, value| format!("'{key}' := {value}"))
                )
            }
        }
    }

    fn value(self, value: &Value) -> String {
        match value {
            Value::Null if self == Self::Sage => "None".into(),
            Value::Null => "[]".into(),
            Value::Number(code) | Value::Exact(code) => code.clone(),
            Value::Radical(code) if self == Self::Sage => code.clone(),
            Value::Text(text) | Value::Prose(text) | Value::Radical(text) => quoted(text),
            Value::List(items) | Value::Tuple { items, .. } => {
                format!("[{}]", items.iter().map(|item| self.value(item)).join(", "))
            }
            Value::Named(_, value) | Value::Data(value, _) => self.value(value),
            Value::Object(fields) => {
                self.object(&fields.iter().map(|(key, value)| (*key, self.value(value))).collect_vec(), " ")
            }
        }
    }
}
