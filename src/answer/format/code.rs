//! Records as statements for other systems, with the same fields as the JSON.

use itertools::Itertools;

use crate::answer::record::{Record, Value};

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

/// Python's keywords, and what the statements for Sage need to keep their meaning.
const SAGE_WORDS: &str = "False None True and as assert async await break class continue def del elif else except \
    finally for from global if import in is lambda nonlocal not or pass raise return try while with yield \
    Integer PolynomialRing QQ answer ring";
/// The same for Magma.
const MAGMA_WORDS: &str = "adj and assert assigned break by case cat catch clear cmpeq cmpne continue declare default \
    delete diff div do elif else end eq error eval exists exit false for forall forward fprintf freeze function ge \
    gt if iload import in intrinsic is join le load local lt meet mod ne not notadj notin notsubset or print \
    printf procedure quit random read readi repeat require requirege requirerange restore return save sdiff select \
    subset then time to true try until vprint vprintf vtime when where while xor \
    FunctionField Rationals answer field rec recformat";

/// A record being written for one system.
struct Writer<'a> {
    system: System,
    /// The names that get an underscore, since the system would not take them as variables.
    reserved: Vec<&'a str>,
}

pub(super) fn statements(record: &Record, system: System) -> String {
    let names = record.names.iter().map(String::as_str).unique().collect_vec();
    let reserved = names.iter().copied().filter(|name| system.reserves(name));
    let writer = Writer { system, reserved: reserved.collect() };
    let head = [
        ("input", quoted(&record.input)),
        ("status", quoted(record.grade.name())),
        ("command", quoted(record.command)),
    ];
    let fields = head.into_iter().chain(record.fields.iter().map(|(key, value)| (*key, writer.value(value))));
    let (answer, declaration) = (system.object(&fields.collect_vec(), "\n  "), writer.declaration(&names));
    let comments = writer.comments(record.parameter.as_deref());
    match system {
        System::Gp => format!("{comments}{{{declaration}answer = {answer};}}\n"),
        System::Sage => format!("{comments}{declaration}answer = {answer}\n"),
        System::Magma => format!("{comments}{declaration}answer := {answer};\n"),
    }
}

impl Writer<'_> {
    fn comments(&self, parameter: Option<&str>) -> String {
        let mark = match self.system {
            System::Gp => "\\\\",
            System::Sage => "#",
            System::Magma => "//",
        };
        let field = parameter.map(|parameter| format!("{mark} over Q({parameter})\n"));
        let renamed = self.reserved.iter().map(|name| format!("{mark} {name} is written {name}_\n"));
        field.into_iter().chain(renamed).collect()
    }

    /// Makes the names stand for variables, whatever values the user has given to them.
    fn declaration(&self, names: &[&str]) -> String {
        let list = self.spelled(&names.join(", "));
        match self.system {
            _ if names.is_empty() => String::new(),
            System::Gp => {
                let mut locals = names.iter().map(|name| format!("{0} = '{0}", self.spelled(name)));
                format!("my({}); ", locals.join(", "))
            }
            System::Sage => format!("ring = PolynomialRing(QQ, \"{list}\"); {list}, = ring.gens()\n"),
            System::Magma => format!("field<{list}> := FunctionField(Rationals(), {});\n", names.len()),
        }
    }

    /// An expression, with an underscore after each reserved name.
    fn spelled(&self, expression: &str) -> String {
        if self.reserved.is_empty() {
            return expression.into();
        }
        let runs = expression.chars().chunk_by(|&c| c.is_ascii_alphanumeric() || c == '_');
        let words = runs.into_iter().map(|(_, run)| run.collect::<String>());
        words.map(|word| if self.reserved.contains(&word.as_str()) { word + "_" } else { word }).collect()
    }

    fn value(&self, value: &Value) -> String {
        match value {
            Value::Null if self.system == System::Sage => "None".into(),
            Value::Null => "[]".into(),
            Value::Truth(holds) => match self.system {
                System::Gp => u8::from(*holds).to_string(),
                System::Sage => if *holds { "True" } else { "False" }.into(),
                System::Magma => holds.to_string(),
            },
            Value::Number(code) | Value::Exact(code) => self.spelled(code),
            Value::Radical(code) if self.system == System::Sage => self.spelled(code),
            Value::Radical(code) | Value::Quoted(code) => quoted(&self.spelled(code)),
            Value::Text(text) | Value::Prose(text) => quoted(text),
            Value::List(items) | Value::Tuple { items, .. } => {
                format!("[{}]", items.iter().map(|item| self.value(item)).join(", "))
            }
            Value::Rational(number) => number.to_string(),
            Value::Named(_, value)
            | Value::Data(value, _)
            | Value::Typed(value, _)
            | Value::Map(value, _) => self.value(value),
            Value::Shown(values) => self.value(&values[0]),
            Value::Object(fields) => {
                let fields = fields.iter().map(|(key, value)| (*key, self.value(value)));
                self.system.object(&fields.collect_vec(), " ")
            }
        }
    }
}

impl System {
    /// Whether the system may have the name for itself. Of a letter with digits gp has only I and O.
    fn reserves(self, name: &str) -> bool {
        match self {
            Self::Gp => {
                matches!(name, "I" | "O") || name.chars().filter(char::is_ascii_alphabetic).count() > 1
            }
            Self::Sage => SAGE_WORDS.split(' ').contains(&name),
            Self::Magma => MAGMA_WORDS.split(' ').contains(&name),
        }
    }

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
}
