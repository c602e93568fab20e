//! Records as two aligned columns, for people: plain text and LaTeX.

use std::fmt::Write;

use itertools::Itertools;

use crate::answer::record::{Fields, Record, Value};
use crate::text::print::{Printer, escape, tuple};

/// Longer input is shortened in the echo.
const ECHO: usize = 72;

struct Table {
    latex: bool,
    rows: Vec<(String, String)>,
}

impl Table {
    fn words(&self, marked_up: &str) -> String {
        if self.latex { format!("\\text{{{marked_up}}}") } else { marked_up.into() }
    }

    fn lines(&self, value: &Value) -> Vec<String> {
        match value {
            Value::Null | Value::Data(_, None) | Value::Object(_) => Vec::new(),
            Value::Truth(holds) => vec![self.words(if *holds { "yes" } else { "no" })],
            Value::Number(text) | Value::Exact(text) | Value::Radical(text) | Value::Quoted(text) => {
                vec![text.clone()]
            }
            Value::Text(text) if self.latex => vec![self.words(&escape(text))],
            Value::Text(text) | Value::Prose(text) | Value::Data(_, Some(text)) => vec![self.words(text)],
            Value::Rational(number) => vec![Printer { latex: self.latex, ..Printer::PLAIN }.fraction(number)],
            Value::Typed(value, _) | Value::Map(value, _) => self.lines(value),
            Value::Shown(values) => self.lines(&values[1]),
            Value::List(items) => items.iter().flat_map(|item| self.lines(item)).collect(),
            Value::Tuple { items, projective } => {
                vec![tuple(&items.iter().flat_map(|item| self.lines(item)).collect_vec(), *projective)]
            }
            Value::Named(name, value) => {
                self.lines(value).iter().map(|line| format!("{name} = {line}")).collect()
            }
        }
    }

    fn add(&mut self, key: &str, value: &Value) {
        match value {
            Value::Object(fields) => return self.add_all(fields),
            Value::List(items) if items.iter().all(|item| matches!(item, Value::Object(_))) => {
                return items.iter().for_each(|item| self.add(key, item));
            }
            _ => {}
        }
        let labels = std::iter::once(key.replace('_', " ")).chain(std::iter::repeat(String::new()));
        let lines = self.lines(value);
        self.rows.extend(labels.zip(lines));
    }

    fn add_all(&mut self, fields: &Fields) {
        fields.iter().for_each(|(key, value)| self.add(key, value));
    }
}

/// The input on one line, cut down to the part around `column`, and where that column has moved to.
fn echo(input: &str, column: usize) -> (String, usize) {
    let skipped = if column > ECHO { column - ECHO / 2 } else { 0 };
    let mut chars = input.chars().skip(skipped).map(|c| if c.is_control() { ' ' } else { c });
    let before = if skipped > 0 { "..." } else { "" };
    let shown: String = chars.by_ref().take(ECHO).collect();
    (
        format!("{before}{shown}{}", if chars.next().is_some() { "..." } else { "" }),
        before.len() + column - skipped,
    )
}

fn table(record: &Record, latex: bool, rows: Vec<(String, String)>) -> Vec<(String, String)> {
    let mut table = Table { latex, rows };
    table.add("status", &Value::Text(record.grade.name().into()));
    if let Some(parameter) = &record.parameter {
        let (rationals, name) =
            (if latex { "\\mathbf{Q}" } else { "Q" }, Printer { latex, parameter }.parameters());
        table.add("field", &Value::Exact(format!("{rationals}({name})")));
    }
    table.add_all(&record.fields);
    table.rows
}

pub(super) fn text(record: &Record) -> String {
    let (input, column) = echo(&record.input, record.column.unwrap_or(0));
    let mut rows = vec![("input".into(), input)];
    rows.extend(record.column.map(|_| (String::new(), format!("{:>column$}", "^"))));
    let rows = table(record, false, rows);
    let width = rows.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    rows.iter().fold(String::new(), |mut text, (label, line)| {
        _ = writeln!(text, "{label:width$}  {line}");
        text
    })
}

pub(super) fn latex(record: &Record) -> String {
    let label = |label: &String| if label.is_empty() { String::new() } else { format!("\\text{{{label}}} ") };
    let rows = table(record, true, Vec::new())
        .iter()
        .map(|(key, line)| format!("{}& \\displaystyle {line}", label(key)))
        .join(" \\\\\n");
    format!("% {}\n\\[\\begin{{array}}{{ll}}\n{rows}\n\\end{{array}}\\]\n", echo(&record.input, 0).0)
}
