//! Refuses text that the grammar would read, but perhaps not as its author meant.

use std::collections::HashMap;

use malachite::Integer;

use super::name::{Name, WORD};
use super::token::{Located, Token, error_at, names_in};
use crate::error::Error;

/// Words short enough to pass for products of names: functions and constants, Greek letters in the wrong case,
/// prose, and what a shell or a string literal leaves of a TeX command.
const FUNCTIONS: &str = "sqrt cbrt sin cos tan cot sec csc asin acos atan sinh cosh tanh exp log ln abs mod \
    gcd lcm max min det pi inf nan";
const WORDS: &str = "beta zeta iota eta rho tau phi chi psi and for over with frac cdot left rac imes ight";

/// What the lexer passes over, though it may carry meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    /// A tab, a line break or `\quad`.
    Gap,
    /// `$` or `$$`.
    Dollar,
    /// `\(`, `\)`, `\[` or `\]`.
    Delimiter,
}

/// How the refusal of a word begins. It would be read if it were declared as a name.
pub(crate) const UNKNOWN_WORD: &str = "unexpected word";

fn among(words: &'static str, letters: &str) -> Option<&'static str> {
    words.split(' ').find(|word| letters.eq_ignore_ascii_case(word))
}

/// The refusal of a function or a constant, if the letters are one.
pub(super) fn function_fault(letters: &str) -> Option<String> {
    let function = among(FUNCTIONS, letters)?;
    Some(format!("'{function}' is not supported: an equation is a polynomial with rational coefficients"))
}

/// Why a run of letters is not a product of names, if it is not.
pub(super) fn word_fault(letters: &str) -> Option<String> {
    let fault =
        |remedy| format!("{UNKNOWN_WORD} '{letters:.20}': a name is one letter with optional digits{remedy}");
    match letters.len() {
        1 => None,
        WORD.. => function_fault(letters).or_else(|| Some(fault(", and a comment begins with #"))),
        _ => function_fault(letters)
            .or_else(|| among(WORDS, letters).map(|_| fault("; for a product, write *"))),
    }
}

/// Refuses a comma that may not be between two equations: one in a number, or before a list of variables.
///
/// Between two full equations it cannot be either, since the whole would have two signs of equality.
pub(super) fn check_comma(before: &[Located], column: usize, after: &[Located]) -> Result<(), Error> {
    let has_equality = |tokens: &[Located]| tokens.iter().any(|(token, _)| token.is_among("="));
    let is_expression = |tokens: &[Located]| tokens.len() > 1 && names_in(tokens).next().is_some();
    let is_in_number = matches!(
        (before.last(), after.first()),
        (Some((Token::Number(..), _)), Some((Token::Number(..), next))) if *next == column + 1
    );
    let remedy = match [before, after].map(has_equality) {
        [true, true] => return Ok(()),
        _ if is_in_number => {
            "write a number without separators and with a decimal point, and ; between equations"
        }
        [false, false] if is_expression(before) && is_expression(after) => return Ok(()),
        _ => "write ; between equations, or give each its =",
    };
    Err(error_at(column, format!("expected an operator or the end, found ',': {remedy}")))
}

/// Tokens, with the way that they were written.
pub(super) struct Spelling<'a> {
    pub chars: &'a [char],
    /// They end with [`Token::End`].
    pub tokens: &'a [Located],
    /// Each with its column.
    pub marks: &'a [(Mark, usize)],
    /// Whether there is a TeX command or a dollar sign.
    pub is_tex: bool,
}

impl Spelling<'_> {
    pub(super) fn check(&self) -> Result<(), Error> {
        let in_tokens = self.tokens.iter().enumerate().find_map(|(i, (token, column))| {
            let fault = match token {
                Token::Number(..) => self.number_fault(i),
                Token::Name(name) => self.name_fault(*name, i),
                _ => None,
            };
            Some((*column, fault?))
        });
        match in_tokens
            .or_else(|| self.mark_fault())
            .or_else(|| self.index_clash())
            .or_else(|| self.shape_clash())
        {
            Some((column, fault)) => Err(error_at(column, format!("ambiguous: {fault}"))),
            None => Ok(()),
        }
    }

    /// The text from token i on.
    fn from(&self, i: usize) -> &[char] {
        &self.chars[self.tokens[i].1 - 1..]
    }

    /// The text before token i.
    fn before(&self, i: usize) -> &[char] {
        &self.chars[..self.tokens[i].1 - 1]
    }

    /// The token so many places from token i. Beyond either end it is [`Token::End`].
    fn near(&self, i: usize, places: isize) -> &Token {
        i.checked_add_signed(places).and_then(|i| self.tokens.get(i)).map_or(&Token::End, |(token, _)| token)
    }

    fn number_fault(&self, i: usize) -> Option<&'static str> {
        let (text, previous, next) = (self.from(i), self.near(i, -1), self.near(i, 1));
        let is_exponent = previous.is_among("^");
        if !text[0].is_ascii() {
            return next.is_among("^").then_some("put brackets around a power that is raised again");
        }
        if self.is_tex && is_exponent && self.from(i - 1)[0] == '^' && digits(text) > 1 {
            return Some("TeX raises only the first digit; put the exponent in braces, as in x^{23}");
        }
        if !is_exponent && self.is_proper_fraction(i + 1) && !self.is_argument(i) {
            return Some("write + for a mixed number, or \\cdot for a product");
        }
        if text[0] == '0'
            && digits(text) == 3
            && matches!(self.before(i), [.., '0'..='9', ','])
            && matches!(self.near(i, -2), Token::Number(..))
            && self.from(i - 2)[0] != '0'
        {
            return Some("write a number without separators, and a list with a space after each comma");
        }
        if previous.is_among("(")
            && next.is_among(")")
            && *self.near(i, 2) == Token::End
            && self.near(i, -2).ends_factor()
            && self.before(i - 1).ends_with(&[' ', ' '])
        {
            return Some("remove the number of the equation, or write * for a product");
        }
        None
    }

    /// Whether the number at i is a bare argument of `\frac`. No other number may follow a factor.
    fn is_argument(&self, i: usize) -> bool {
        let previous = self.near(i, -1);
        *previous == Token::Fraction || previous.ends_factor()
    }

    /// Whether a `\frac` of whole numbers, less than 1, begins at token i.
    fn is_proper_fraction(&self, i: usize) -> bool {
        let [(Token::Fraction, _), arguments @ ..] = &self.tokens[i..] else { return false };
        whole_argument(arguments)
            .is_some_and(|(top, rest)| whole_argument(rest).is_some_and(|(bottom, _)| top < bottom))
    }

    fn name_fault(&self, name: Name, i: usize) -> Option<&'static str> {
        let after_stem = || {
            let text = self.from(i);
            &text[text.iter().take_while(|&&c| c.is_alphabetic() || c == '\\').count()..]
        };
        if self.is_tex
            && name.index.is_some()
            && matches!(after_stem(), ['_', index @ ..] if digits(index) > 1)
        {
            return Some("TeX lowers only the first digit; put the index in braces, as in x_{12}");
        }
        // The parameter is a common factor, and no name of a function.
        let is_applied = self.near(i, 1).is_among("(")
            && matches!(self.near(i, 2), Token::Name(argument) if *argument != name)
            && self.near(i, 3).is_among(")")
            && !self.before(i + 1).ends_with(&[' '])
            && name != Name::T;
        is_applied.then_some("this looks like the value of a function; for a product, write *")
    }

    /// A gap between factors, or the edge of a formula in the middle of one.
    fn mark_fault(&self) -> Option<(usize, &'static str)> {
        let mut is_between_formulas = false;
        self.marks.iter().find_map(|&(mark, column)| {
            let i = self.tokens.partition_point(|(_, start)| *start <= column);
            let (previous, next) = (self.near(i, -1), self.near(i, 0));
            if mark == Mark::Gap {
                let fault = "write ; between equations, * between factors, and # before a remark";
                return (previous.ends_factor() && next.begins_factor()).then_some((column, fault));
            }
            let is_edge = |token: &Token| *token == Token::End || token.is_among(";,@");
            let closes = previous.ends_factor() && next.is_among("+-=");
            let reopens = std::mem::replace(&mut is_between_formulas, closes)
                && previous.is_among(if mark == Mark::Dollar { "+-=" } else { "+=" });
            let fault = match mark {
                Mark::Dollar => "this $ does not enclose a formula; is it a variable of the shell?",
                _ => "TeX's \\( and \\[ enclose a whole formula; write brackets without a backslash",
            };
            (!(is_edge(previous) || is_edge(next) || closes || reopens)).then_some((column, fault))
        })
    }

    /// One name from two spellings, such as x01 and x1.
    fn index_clash(&self) -> Option<(usize, &'static str)> {
        let mut lengths = HashMap::new();
        self.tokens.iter().enumerate().find_map(|(i, (token, column))| {
            let Token::Name(name @ Name { index: Some(_), .. }) = token else { return None };
            let index = self.from(i).iter().skip_while(|c| !c.is_numeric());
            let length = index.take_while(|c| matches!(c, '0'..='9' | '₀'..='₉')).count();
            (*lengths.entry(name).or_insert(length) != length)
                .then_some((*column, "indices that differ only in leading zeros are the same"))
        })
    }

    /// One name from two shapes of a Greek letter, such as `\phi` and `\varphi`.
    fn shape_clash(&self) -> Option<(usize, &'static str)> {
        let mut shapes = HashMap::new();
        self.tokens.iter().enumerate().find_map(|(i, (token, column))| {
            let Token::Name(name) = token else { return None };
            let (is_tex, is_variant) = match self.from(i) {
                ['\\', command @ ..] => (true, command.starts_with(&['v', 'a', 'r'])),
                [c, ..] if !c.is_ascii() => (false, matches!(c, 'ϵ' | 'ϑ' | 'ϱ' | 'ϕ')),
                _ => return None,
            };
            (*shapes.entry((name, is_tex)).or_insert(is_variant) != is_variant)
                .then_some((*column, "the two shapes of a Greek letter are the same name"))
        })
    }
}

/// The whole number, bare or in braces, that `tokens` begin with, and what follows it.
fn whole_argument(tokens: &[Located]) -> Option<(&Integer, &[Located])> {
    match tokens {
        [(Token::Number(n, 0), _), rest @ ..]
        | [(Token::Symbol('{'), _), (Token::Number(n, 0), _), (Token::Symbol('}'), _), rest @ ..] => {
            Some((n, rest))
        }
        _ => None,
    }
}

/// The number of digits that `text` begins with.
fn digits(text: &[char]) -> usize {
    text.iter().take_while(|c| c.is_ascii_digit()).count()
}
