//! Records as the rows of a table. A command's columns are fixed, so that rows can be written as they come.

use itertools::Itertools;
use serde_json::Value;

use crate::cli::record::Record;

/// The fields of a command's table. A dot leads into an object.
fn columns(record: &Record) -> Vec<&'static str> {
    let own = match record.command {
        "conic" | "quadric" => "kind point parametrization.map obstruction",
        "surface" => "section parametrization.map obstruction",
        "form" => "determinant diagonal vector matrix planes obstruction",
        "weierstrass" => "point curve to_curve from_curve obstruction",
        "search" => "bound count points",
        "points" => "rank.lower rank.upper torsion.structure generators heights regulator obstruction",
        "problem" => "solution digits obstruction",
        _ => "line checked unchecked",
    };
    let optional = |key: &'static str| record.fields.iter().any(|(other, _)| *other == key).then_some(key);
    let all = ["input", "status"].into_iter().chain(own.split(' ')).chain(["reason", "error"]);
    optional("member").into_iter().chain(all).chain(optional("seconds")).collect()
}

/// A list is written as PARI/GP and Sage read it.
fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => format!("[{}]", items.iter().map(cell).join(", ")),
        Value::Object(fields) => {
            let present = fields.iter().filter(|(_, value)| !value.is_null());
            present.map(|(key, value)| format!("{key} {}", cell(value))).join("; ")
        }
        other => other.to_string(),
    }
}

fn line(cells: impl Iterator<Item = String>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(cells).expect("memory can be written to");
    String::from_utf8_lossy(&writer.into_inner().expect("memory can be written to")).into()
}

pub(super) fn header(record: &Record) -> String {
    line(columns(record).into_iter().map(|column| column.replace('.', "_")))
}

pub(super) fn row(record: &Record) -> String {
    let fields = serde_json::to_value(record).expect("a record is valid JSON");
    line(
        columns(record)
            .into_iter()
            .map(|column| cell(column.split('.').fold(&fields, |value, key| &value[key]))),
    )
}
