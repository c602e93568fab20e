//! Errors in what the caller gave.

use crate::budget::Limit;

/// Why a request was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text cannot be read, or passes a limit on its size.
    #[error("column {column}: {message}")]
    Parse {
        /// Where the fault is, counting characters from 1.
        column: usize,
        /// What is wrong there.
        message: String,
    },
    /// The input is well formed, but is not of the kind that was asked for.
    #[error("{0}")]
    Invalid(String),
    /// The budget ran out.
    #[error(transparent)]
    Limit(#[from] Limit),
}

impl Error {
    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }
}
