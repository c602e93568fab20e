//! Records as the rows of a table. A command's columns are fixed, so that rows can be written as they come.

use csv::{QuoteStyle, WriterBuilder};
use itertools::Itertools;
use serde_json::Value;

use super::sheet::is_formula;
use crate::answer::record::Record;

/// The fields of a command's table. A dot leads into an object.
fn columns(record: &Record) -> Vec<&'static str> {
    let own = match record.command {
        "conic" | "quadric" => "kind point parametrization.map obstruction",
        "surface" => "section parametrization.map obstruction",
        "form" => "determinant diagonal vector matrix planes obstruction",
        "curve" => "genus parametrization.map conic singular_points obstruction",
        "weierstrass" => "point curve to_curve from_curve obstruction",
        "search" => "bound count points",
        "points" => "rank.lower rank.upper torsion.structure generators heights regulator obstruction",
        "integral" => "kind finite families recurrence nonzero bound count points assumes covered",
        "solve" => {
            "recognised solutions complete assumes parametrization.map curve generators from_curve obstruction"
        }
        "problem" => "solution digits obstruction",
        _ => "line checked unchecked",
    };
    let optional = |key: &'static str| record.fields.iter().any(|(other, _)| *other == key).then_some(key);
    let all = ["input", "status"].into_iter().chain(own.split(' ')).chain(["reason", "error"]);
    let last = match record.command {
        "conic" | "quadric" | "curve" | "weierstrass" | "solve" => "field nonzero",
        "surface" => "nonzero",
        "form" => "field",
        "points" => "assumes saturated basis_proved rank_proof forecast.height",
        _ => "",
    };
    optional("member")
        .into_iter()
        .chain(all)
        .chain(optional("seconds"))
        .chain(last.split_whitespace())
        .collect()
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

/// Keeps a spreadsheet from working a cell out. Text gets the apostrophe that marks it, and an expression a
/// space, with which other systems still read it.
fn inert(column: &str, cell: String) -> String {
    let is_number = |digits: &str| digits.bytes().all(|c| c.is_ascii_digit());
    match column {
        _ if !is_formula(&cell) => cell,
        "input" | "reason" | "error" => format!("'{cell}"),
        _ if cell.strip_prefix('-').is_some_and(is_number) => cell,
        _ => format!(" {cell}"),
    }
}

fn line(cells: &[String]) -> String {
    // Some spreadsheets also divide at semicolons and tabs, unless they are within quotes.
    let hides_formula = cells.iter().any(|cell| cell.split([';', '\t']).skip(1).any(is_formula));
    let quotes = if hides_formula { QuoteStyle::NonNumeric } else { QuoteStyle::Necessary };
    let mut writer = WriterBuilder::new().quote_style(quotes).from_writer(Vec::new());
    writer.write_record(cells).expect("memory can be written to");
    String::from_utf8_lossy(&writer.into_inner().expect("memory can be written to")).into()
}

fn title(column: &str) -> String {
    column.replace('.', "_")
}

pub(super) fn header(record: &Record) -> String {
    line(&columns(record).into_iter().map(title).collect_vec())
}

pub(super) fn row(record: &Record) -> String {
    row_of(columns(record), record)
}

/// The row with just the columns of `header`.
pub(super) fn row_under(header: &str, record: &Record) -> String {
    let known = columns(record);
    let column = |name| known.iter().copied().find(|column| title(column) == name).unwrap_or(name);
    row_of(header.trim_end().split(',').map(column), record)
}

fn row_of<'a>(columns: impl IntoIterator<Item = &'a str>, record: &Record) -> String {
    let mut fields = serde_json::to_value(record).expect("a record is valid JSON");
    if fields.get("variables").is_some() {
        fields["field"] =
            record.parameter.as_ref().map_or_else(|| "Q".into(), |name| format!("Q({name})")).into();
    }
    // A table that an earlier release began has no column for a hypothesis, which must not go unsaid.
    let columns = columns.into_iter().collect_vec();
    if !columns.contains(&"assumes") && fields["assumes"].get(0).is_some() {
        let reason = fields["reason"].as_str().map_or_else(String::new, |reason| format!("{reason}; "));
        fields["reason"] = format!("{reason}the upper bound assumes {}", cell(&fields["assumes"][0])).into();
    }
    let filled =
        |column: &str| inert(column, cell(column.split('.').fold(&fields, |value, key| &value[key])));
    line(&columns.into_iter().map(filled).collect_vec())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::answer::record::Value as Field;

    /// The first release's tables have no column for it.
    #[test]
    fn a_hypothesis_is_named_under_a_header_that_lacks_it() {
        let mut record = Record::new("points", "[0, 1]", false);
        record.push("assumes", Field::list([Field::Text("GRH".into())]));
        assert_eq!(row_under("status,assumes,reason", &record), "solved,[GRH],\n");
        assert_eq!(row_under("status,reason", &record), "solved,the upper bound assumes GRH\n");
    }
}
