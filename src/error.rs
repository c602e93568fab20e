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

    /// The limit in an error from an inner call, whose input the crate itself has made valid.
    pub(crate) fn into_limit(self) -> Limit {
        match self {
            Self::Limit(limit) => limit,
            _ => Limit::Fault("the input of an inner step is valid"),
        }
    }
}
