//! A problem that a program puts together from its own numbers.

use std::fmt::Write;

use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use super::limits::{MAX_BITS, MAX_DIGITS, MAX_LENGTH};
use super::name::Name;
use super::paste::tokenize_pasted;
use super::problem::{Naming, Source};
use super::token::{Located, Token};
use crate::error::Error;

/// The tokens of a problem, with the text that its record keeps. That text reads as the same tokens, and has the
/// same limits, but is not read.
#[derive(Debug, Default)]
pub(crate) struct Spelled {
    text: String,
    /// The bytes at its start that were typed, and the characters in them.
    typed: (usize, usize),
    /// Those of the rest.
    tokens: Vec<Located>,
    /// Whether a formula stands among them. What it means depends on its neighbours, so all is then read as typed.
    has_formula: bool,
}

impl Spelled {
    /// Begins with typed text, which is whole or ends in `@`.
    pub(crate) fn after(text: String) -> Self {
        Self { typed: (text.len(), text.chars().count()), text, ..Self::default() }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// That of the next character. All but typed text is ASCII.
    fn column(&self) -> usize {
        self.text.len() - self.typed.0 + self.typed.1 + 1
    }

    /// Appends signs and spaces.
    pub(crate) fn symbols(&mut self, symbols: &str) {
        let located = symbols.chars().zip(self.column()..).filter(|(symbol, _)| *symbol != ' ');
        self.tokens.extend(located.map(|(symbol, column)| (Token::Symbol(symbol), column)));
        self.text += symbols;
    }

    pub(crate) fn name(&mut self, name: Name) {
        self.tokens.push((Token::Name(name), self.column()));
        _ = write!(self.text, "{name}");
    }

    pub(crate) fn formula(&mut self, formula: &str) {
        self.has_formula = true;
        self.text += formula;
    }

    /// Appends |n|. One that is far too long is refused before any digit is worked out.
    pub(crate) fn size(&mut self, n: &Integer) -> Result<(), Error> {
        let (size, start, column) = (n.unsigned_abs_ref(), self.text.len(), self.column());
        _ = match size.as_limbs_asc() {
            [word] => write!(self.text, "{word}"),
            _ if size.significant_bits() > MAX_BITS => Ok(()),
            _ => write!(self.text, "{size}"),
        };
        if !(1..=MAX_DIGITS).contains(&(self.text.len() - start)) {
            return Err(Error::invalid(format!("a number is longer than the limit of {MAX_DIGITS} digits")));
        } else if self.text.len() > MAX_LENGTH {
            return Err(Error::invalid(format!(
                "the problem is longer than the limit of {MAX_LENGTH} bytes"
            )));
        }
        self.tokens.push((Token::Number(size.clone().into(), 0), column));
        Ok(())
    }

    fn tokens(&self, naming: &Naming) -> Result<Vec<Located>, Error> {
        let declared = naming.declared()?;
        if self.has_formula || self.tokens.is_empty() || self.text.len() > MAX_LENGTH {
            return tokenize_pasted(&self.text, &declared);
        }
        let mut tokens = match &self.text[..self.typed.0] {
            "" => Vec::with_capacity(self.tokens.len() + 1),
            typed => tokenize_pasted(typed, &declared)?,
        };
        tokens.pop();
        tokens.extend(self.tokens.iter().cloned().chain([(Token::End, self.column())]));
        Ok(tokens)
    }

    /// As [`Source::new`].
    pub(crate) fn source(&self, naming: &Naming) -> Result<Source, Error> {
        Source::of_tokens(self.tokens(naming)?, naming)
    }

    /// As [`Source::of_unknowns`].
    pub(crate) fn source_of_unknowns(&self, naming: &Naming) -> Result<Source, Error> {
        Source::named(self.tokens(naming)?, naming.variables.clone(), naming.parameter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::Ring;

    #[test]
    fn the_text_reads_as_the_tokens() {
        for typed in ["", "x² + α² = 2 @"] {
            let mut spelled = Spelled::after(typed.into());
            spelled.symbols("(-");
            spelled.size(&Integer::from(-7).power(61)).unwrap();
            spelled.symbols("*");
            spelled.name(Name::T);
            spelled.symbols(" : ");
            spelled.size(&Integer::zero()).unwrap();
            spelled.symbols(")");
            assert_eq!(spelled.tokens(&Naming::default()), tokenize_pasted(spelled.text(), &[]));
        }
    }

    #[test]
    fn a_number_has_the_limit_of_a_typed_one() {
        let least = Integer::from(10).power(MAX_DIGITS as u64);
        let is_taken = |n: Integer| Spelled::default().size(&n).is_ok();
        assert_eq!(
            [&least - Integer::one(), least, Integer::one() << 10_000_000].map(is_taken),
            [true, false, false]
        );
    }
}
