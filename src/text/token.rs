//! The tokens of a problem.

use malachite::Integer;

use super::name::Name;
use crate::error::Error;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// Digits, and how many of them follow the decimal point.
    Number(Integer, u64),
    Name(Name),
    /// One of `+ - * / ^ = ( ) [ ] { } , : ; @`.
    Symbol(char),
    /// LaTeX's `\frac`.
    Fraction,
    End,
}

impl Token {
    #[inline]
    pub(super) fn is_among(&self, symbols: &str) -> bool {
        matches!(self, Self::Symbol(symbol) if symbols.bytes().any(|byte| char::from(byte) == *symbol))
    }

    pub(super) fn begins_factor(&self) -> bool {
        matches!(self, Self::Number(..) | Self::Name(_) | Self::Fraction) || self.is_among("({")
    }

    pub(super) fn ends_factor(&self) -> bool {
        matches!(self, Self::Number(..) | Self::Name(_)) || self.is_among(")}")
    }
}

/// A token and its column, counting characters from 1.
pub(super) type Located = (Token, usize);

pub(super) fn error_at(column: usize, message: impl Into<String>) -> Error {
    Error::Parse { column, message: message.into() }
}

/// Each name with its column.
pub(super) fn names_in(tokens: &[Located]) -> impl Iterator<Item = (Name, usize)> {
    tokens.iter().filter_map(
        |(token, column)| if let Token::Name(name) = token { Some((*name, *column)) } else { None },
    )
}
