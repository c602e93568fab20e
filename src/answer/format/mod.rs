//! The formats of an answer.

mod code;
mod json;
mod table;

use super::record::Record;

/// A way to write an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Aligned rows, for people.
    Text,
    /// One object on one line.
    Json,
    /// A PARI/GP statement that sets `answer`.
    Gp,
    /// Sage statements that set `answer`.
    Sage,
    /// Magma statements that set `answer`.
    Magma,
    /// A displayed array.
    Latex,
}

impl Format {
    /// The record, ending in a newline.
    pub(crate) fn render(self, record: &Record) -> String {
        match self {
            Self::Text => table::text(record),
            Self::Json => json::json(record),
            Self::Gp => code::statements(record, code::System::Gp),
            Self::Sage => code::statements(record, code::System::Sage),
            Self::Magma => code::statements(record, code::System::Magma),
            Self::Latex => table::latex(record),
        }
    }
}
