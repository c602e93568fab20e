//! The output formats.

mod code;
pub(super) mod csv;
mod json;
mod table;

use clap::ValueEnum;

use super::record::Record;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// Short and aligned, for people
    Text,
    /// One object a line
    Json,
    /// A table of the main fields, with a header
    Csv,
    /// A PARI/GP statement that sets `answer`
    Gp,
    /// Sage statements that set `answer`
    Sage,
    /// Magma statements that set `answer`
    Magma,
    /// A displayed array
    Latex,
}

impl Format {
    /// What comes before a record in a batch: the header of a table, or a blank line after another record.
    pub(super) fn before(self, record: &Record, is_first: bool) -> String {
        match (self, is_first) {
            (Self::Csv, true) => csv::header(record),
            (Self::Csv | Self::Json, _) | (_, true) => String::new(),
            (_, false) => "\n".into(),
        }
    }

    /// The record, ending in a newline.
    pub(super) fn render(self, record: &Record) -> String {
        match self {
            Self::Text => table::text(record),
            Self::Json => json::json(record),
            Self::Csv => csv::row(record),
            Self::Gp => code::statements(record, code::System::Gp),
            Self::Sage => code::statements(record, code::System::Sage),
            Self::Magma => code::statements(record, code::System::Magma),
            Self::Latex => table::latex(record),
        }
    }
}
